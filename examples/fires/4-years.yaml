kind: envelope
title: Do the simulated fires return to the same places?
data: {file: fires.csv, crs: "EPSG:32636", where: {cause: lightning}}
window: ../cyprus/coast.geojson
l_index: {column: year, lags: 3}
r: {max: 10000}
simulations: 99
