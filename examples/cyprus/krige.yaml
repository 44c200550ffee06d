# Ombrotypes by kriging with altitude as external drift. No model is given, so one is chosen.
kind: krige
title: Kriged ombrotypes of Cyprus
data: {file: stations.csv, crs: "EPSG:32636"}
window: coast.geojson
targets: {rasters: {altitude: altitude_1km.tif}}
responses:
  - formula: log(io) ~ altitude
    classes: ombrotype
