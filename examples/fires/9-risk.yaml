kind: intensity
title: Simulated lightning fires, relative to intentional ones
data: {file: fires.csv, crs: "EPSG:32636"}
window: ../cyprus/coast.geojson
relative_risk: {column: cause, cases: lightning, controls: intentional}
bandwidth: 8000
targets: {cell: 1000}
