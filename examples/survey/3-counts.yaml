# How many birds are counted in an hour?
kind: bayes
title: Simulated counts
data: {file: sites.csv, crs: none}
family: exponential
window: [0, 100, 0, 100]
targets: {cell: 2.5}
responses:
  - formula: birds ~ 1
    distribution: poisson
    exposure: hours
    classes: [5]
