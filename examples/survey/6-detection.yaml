# Where is arsenic above 2? Cells such as <0.5 say only that the value is below that limit.
kind: bayes
title: Simulated arsenic
data: {file: sites.csv, crs: none}
family: exponential
window: [0, 100, 0, 100]
targets: {cell: 2.5}
responses:
  - formula: log(arsenic) ~ 1
    classes: {breaks: [2], names: [low, high]}
