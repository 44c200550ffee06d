# How much of each part of Cyprus is semiarid, give or take? And where would five more stations help most?
kind: bayes
title: Ombrotypes of Cyprus, by region
data: {file: stations.csv, crs: "EPSG:32636"}
window: coast.geojson
targets: {rasters: {altitude: altitude_1km.tif}}
responses:
  - formula: log(io) ~ altitude
    classes: {breaks: [2, 3.6], names: [semiarid, dry, subhumid or wetter]}
zones: {file: regions.geojson, name: region}
realisations: 3
new_stations: 5
