# Does Io help to predict Ic? The joint model of Barber et al. (2019) against independent ones, and against the separable one.
kind: bayes
title: Joint and independent models of Io and Ic
data: {file: stations.csv, crs: "EPSG:32636"}
window: coast.geojson
targets: {file: grid775.csv}
responses:
  - formula: log(io) ~ altitude
    classes: ombrotype
    nugget: false
    priors: {phi: [1.0e-5, 5.5e-4], variance: {family: uniform-sd, range: [1, 12]}}
  - formula: ic ~ altitude
    classes: continentality
    priors: {phi: [1.0e-5, 5.5e-4], variance: {family: uniform-sd, range: [11, 21]}}
variants:
  joint: {}
  independent: {joint: false}
  separable: {separable: true}
