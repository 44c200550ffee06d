# Where is the species likely to be seen? The column holds yes and no.
kind: bayes
title: Simulated presence
data: {file: sites.csv, crs: none}
family: exponential
window: [0, 100, 0, 100]
targets: {cell: 2.5}
responses:
  - formula: seen ~ x
    distribution: binomial
    classes: {breaks: [0.5], names: [unlikely, likely]}
