# A first look at the stations: summaries, maps, plots, and the rows that look like errors.
kind: explore
title: The weather stations of Cyprus
data: {file: stations.csv, crs: "EPSG:32636"}
window: coast.geojson
