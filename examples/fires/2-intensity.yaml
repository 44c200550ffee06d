kind: intensity
title: Where the simulated fires are frequent
data: {file: fires.csv, crs: "EPSG:32636"}
window: ../cyprus/coast.geojson
by: cause
bandwidth: {method: bootstrap, from: 2000, to: 20000, steps: 37}
per: 1.0e6       # events per square kilometre
exceeds: 0.1
targets: {cell: 1000}
