# The ombrotypes and continentality of Cyprus, from 58 weather stations. README.md describes the data.
kind: bayes
title: Bioclimates of Cyprus
data: {file: stations.csv, crs: "EPSG:32636"}
window: coast.geojson
targets: {file: grid775.csv}
mcmc: {chains: 3, draws: 5000}
responses:
  - formula: log(io) ~ altitude
    classes: ombrotype
    priors:
      phi: [1.0e-5, 5.5e-4] # per metre: ranges from 1.8 to 100 km
      variance: {family: uniform-sd, range: [1, 12]}
  - formula: ic ~ altitude # and on log(io), since it comes second
    classes: continentality
    priors:
      phi: [1.0e-5, 5.5e-4]
      variance: {family: uniform-sd, range: [11, 21]}
