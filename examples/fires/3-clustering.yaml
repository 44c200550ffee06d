kind: envelope
title: Do the simulated fires cluster beyond their trend?
data: {file: fires.csv, crs: "EPSG:32636"}
window: ../cyprus/coast.geojson
by: cause
functions: [Linhom, pcfinhom]
r: {max: 10000}
intensity: {trend: altitude, covariates: {altitude: ../cyprus/altitude_1km.tif}}
null_model: inhomogeneous
