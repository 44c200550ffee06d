# The chance that Io, averaged over a square of the lattice, reaches the dry and the subhumid ombrotype.
kind: simulate
title: Simulated Io of Cyprus
data: {file: stations.csv, crs: "EPSG:32636"}
window: coast.geojson
targets: {file: grid775.csv}
block: {width: 3445, height: 3445}
surface: {cell: 500} # a continuous map through the 775 results
responses:
  - formula: log(io) ~ altitude
    classes: {breaks: [2, 3.6], names: [semiarid, dry, wetter]}
model: [nugget, exponential]
fit: reml
realisations: 200
keep: 3
