# What is the total biomass, when many hauls are empty?
kind: bayes
title: Simulated biomass
data: {file: sites.csv, crs: none}
family: exponential
window: [0, 100, 0, 100]
targets: {cell: 2.5}
responses:
  - formula: biomass ~ 1
    distribution: hurdle
    classes: [20]
zones: {}
