# Simulated data. It is too wide for any flat map, so distances are measured on the sphere, and cells in degrees.
kind: krige
title: A simulated anomaly over the globe
data: {file: simulated-world.csv}
responses: [anomaly ~ 1]
targets: {cell: 2}
