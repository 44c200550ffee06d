kind: csr
title: Are the simulated fires placed at random?
data: {file: fires.csv, crs: "EPSG:32636"}
window: ../cyprus/coast.geojson
by: cause
