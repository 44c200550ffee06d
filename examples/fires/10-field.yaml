kind: ppm
title: A posterior map of the simulated intentional fires
data: {file: fires.csv, crs: "EPSG:32636", where: {cause: intentional}}
window: ../cyprus/coast.geojson
covariates: {altitude: ../cyprus/altitude_1km.tif}
trend: altitude
field: true
per: 1.0e6
exceeds: [0.2]
targets: {cell: 2000}
