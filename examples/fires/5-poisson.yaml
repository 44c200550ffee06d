kind: ppm
title: A Poisson model of the simulated fires
data: {file: fires.csv, crs: "EPSG:32636"}
window: ../cyprus/coast.geojson
by: cause
covariates: {altitude: ../cyprus/altitude_1km.tif}
trend: ["1", "altitude", "poly(x, y, 2)"]
per: 1.0e6
targets: {cell: 1000}
