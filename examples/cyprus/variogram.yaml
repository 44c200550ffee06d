# How the three indices vary together, once altitude is allowed for: a linear model of coregionalisation.
kind: variogram
title: Spatial structure of the indices of Cyprus
data: {file: stations.csv, crs: "EPSG:32636"}
responses: [log(io) ~ altitude, ic ~ altitude, it ~ altitude]
bins: {cutoff: 60000, count: 10}
model: [nugget, linear] # the sills and slopes are fitted
