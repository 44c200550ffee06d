kind: ppm
title: A cluster model of the simulated intentional fires
data: {file: fires.csv, crs: "EPSG:32636", where: {cause: intentional}}
window: ../cyprus/coast.geojson
covariates: {altitude: ../cyprus/altitude_1km.tif}
trend: altitude
cluster: thomas
r: {max: 10000}
per: 1.0e6
targets: {cell: 1000}
