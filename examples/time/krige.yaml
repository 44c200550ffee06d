# Simulated data. With no model named, several in space and time are compared. The last time is a forecast.
kind: krige
title: Simulated ozone through time
data: {file: simulated-stations.csv, crs: none, time: date}
responses: [{formula: ozone ~ 1, classes: {breaks: [85], names: [low, high]}}]
targets: {cell: 2500, times: [2024-07-02, 2024-07-06, 2024-07-10, 2024-07-12]}
export: [netcdf]
