# The model of job.yaml on a 1 km raster, clipped to the coast. The results are GeoTIFFs.
kind: bayes
title: Bioclimates of Cyprus at 1 km
data: {file: stations.csv, crs: "EPSG:32636"}
window: coast.geojson
targets: {rasters: {altitude: altitude_1km.tif}}
mcmc: {chains: 3, draws: 2000}
responses:
  - formula: log(io) ~ altitude
    classes: ombrotype
    priors:
      phi: [1.0e-5, 5.5e-4] # per metre: ranges from 1.8 to 100 km
      variance: {family: uniform-sd, range: [1, 12]}
  - formula: ic ~ altitude # and on log(io), since it comes second
    classes: continentality
    priors:
      phi: [1.0e-5, 5.5e-4]
      variance: {family: uniform-sd, range: [11, 21]}
