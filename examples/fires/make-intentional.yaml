# The source of the intentional fires in fires.csv: clusters, more of them on low ground.
kind: pattern
title: Simulated intentional fires
crs: "EPSG:32636"
window: ../cyprus/coast.geojson
seed: 12
simulations: 6
process:
  family: thomas
  kappa: 6.0e-9
  scale: 1500
  mu: 4
  varying:
    trend: altitude
    coefficients: {altitude: -0.0012}
    covariates: {altitude: ../cyprus/altitude_1km.tif}
