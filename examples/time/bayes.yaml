# Simulated data. The mean of the whole map at each time, and where the class has changed.
kind: bayes
title: Simulated ozone, with an index
data: {file: simulated-stations.csv, crs: none, time: date}
family: exponential
responses: [{formula: ozone ~ 1, classes: {breaks: [85], names: [low, high]}}]
targets: {cell: 5000, times: [2024-07-01, 2024-07-05, 2024-07-10]}
zones: {realisations: 300}
validate: {last: 1}
