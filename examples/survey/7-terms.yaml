# How does length change with depth, allowing for each boat's gear and each mean's standard error?
kind: bayes
title: Simulated lengths
data: {file: sites.csv, crs: none}
family: exponential
responses:
  - formula: length ~ s(depth) + (1 | boat)
    standard_error: length_se
validate: {folds: 4}
