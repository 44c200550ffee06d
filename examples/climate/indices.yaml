# Each station's indices, diagnosis and ombrothermic diagram. The normals are simulated.
kind: indices
title: Bioclimates of simulated stations in Cyprus
data: {file: normals.csv, crs: "EPSG:32636"}
window: ../cyprus/coast.geojson
