# Where are more than a fifth infected, and what is the prevalence in each half of the square?
kind: bayes
title: Simulated prevalence
data: {file: sites.csv, crs: none}
family: exponential
window: [0, 100, 0, 100]
targets: {cell: 2.5}
responses:
  - formula: infected ~ 1
    distribution: binomial
    trials: tested
    classes: {breaks: [0.2], names: [low, high]}
zones: halves.geojson
