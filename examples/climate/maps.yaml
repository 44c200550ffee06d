# From monthly normals to bioclimates, and what a warmer, drier climate would change. The normals are simulated.
kind: bayes
title: Bioclimates of Cyprus, from simulated normals
data: {file: normals.csv, crs: "EPSG:32636"}
window: ../cyprus/coast.geojson
targets: {file: ../cyprus/grid775.csv}
responses:
  - {formula: log(io) ~ altitude, classes: ombrotype}
  - {formula: ic ~ altitude}
  - {formula: itc ~ altitude, classes: thermotype}
what_if: {degrees: 2, rain_percent: -10}
mcmc: {draws: 1000}
