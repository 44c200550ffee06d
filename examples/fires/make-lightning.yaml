# The source of the lightning fires in fires.csv: independent events, more of them on high ground.
kind: pattern
title: Simulated lightning fires
crs: "EPSG:32636"
window: ../cyprus/coast.geojson
seed: 11
simulations: 6
process:
  family: poisson
  lambda: 1.0e-7
  varying:
    trend: altitude
    coefficients: {altitude: 0.0016}
    covariates: {altitude: ../cyprus/altitude_1km.tif}
