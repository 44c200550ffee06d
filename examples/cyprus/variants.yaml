# The 16 variants of Barber (2009, annex VI) for the ombrothermic index: four priors, two parameterisations, with and without a nugget.
kind: bayes
title: Sixteen models of the ombrotypes of Cyprus
data: {file: stations.csv, crs: "EPSG:32636"}
window: coast.geojson
targets: {file: grid775.csv}
responses: [{formula: log(io) ~ altitude, classes: ombrotype}] # the variants share these classes
variants:
  W1:
    responses:
      - formula: log(io) ~ altitude
        priors: {phi: &phi [1.0e-5, 5.5e-4], variance: {family: uniform-variance, range: &span [1, 12]}}
  W2:
    responses:
      - formula: log(io) ~ altitude
        nugget: false
        priors: {phi: *phi, variance: {family: uniform-variance, range: *span}}
  RW1:
    responses:
      - formula: log(io) ~ altitude
        priors: {phi: *phi, variance: {family: uniform-sd, range: *span}}
  RW2:
    responses:
      - formula: log(io) ~ altitude
        nugget: false
        priors: {phi: *phi, variance: {family: uniform-sd, range: *span}}
  W3:
    responses:
      - formula: log(io) ~ altitude
        priors: {phi: *phi, variance: {family: inverse-gamma, range: *span}}
  W4:
    responses:
      - formula: log(io) ~ altitude
        nugget: false
        priors: {phi: *phi, variance: {family: inverse-gamma, range: *span}}
  W5:
    responses:
      - formula: log(io) ~ altitude
        priors: {phi: *phi, variance: {family: half-cauchy, range: *span}}
  W6:
    responses:
      - formula: log(io) ~ altitude
        nugget: false
        priors: {phi: *phi, variance: {family: half-cauchy, range: *span}}
  SP1:
    responses:
      - formula: log(io) ~ altitude
        parameterisation: variances
        priors: {phi: *phi, variance: {family: uniform-variance, range: *span}}
  SP2:
    responses:
      - formula: log(io) ~ altitude
        parameterisation: variances
        nugget: false
        priors: {phi: *phi, variance: {family: uniform-variance, range: *span}}
  SP3:
    responses:
      - formula: log(io) ~ altitude
        parameterisation: variances
        priors: {phi: *phi, variance: {family: inverse-gamma, range: *span}}
  SP4:
    responses:
      - formula: log(io) ~ altitude
        parameterisation: variances
        priors: {phi: *phi, variance: {family: inverse-gamma, range: *span}, nugget: uniform-variance}
  SP5:
    responses:
      - formula: log(io) ~ altitude
        parameterisation: variances
        nugget: false
        priors: {phi: *phi, variance: {family: inverse-gamma, range: *span}}
  SP6:
    responses:
      - formula: log(io) ~ altitude
        parameterisation: variances
        priors: {phi: *phi, variance: {family: half-cauchy, range: *span}}
  SP7:
    responses:
      - formula: log(io) ~ altitude
        parameterisation: variances
        priors: {phi: *phi, variance: {family: half-cauchy, range: *span}, nugget: uniform-variance}
  SP8:
    responses:
      - formula: log(io) ~ altitude
        parameterisation: variances
        nugget: false
        priors: {phi: *phi, variance: {family: half-cauchy, range: *span}}
