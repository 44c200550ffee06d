# Do the catches vary more than Poisson counts would?
kind: bayes
title: Simulated catches
data: {file: sites.csv, crs: none}
family: exponential
window: [0, 100, 0, 100]
targets: {cell: 2.5}
variants:
  poisson: {responses: [{formula: fish ~ 1, distribution: poisson, exposure: hours, nugget: false}]}
  dispersed: {responses: [{formula: fish ~ 1, distribution: negative-binomial, exposure: hours}]}
