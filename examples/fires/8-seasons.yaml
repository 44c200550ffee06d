kind: intensity
title: Where the simulated fires are frequent, through the year
data: {file: dated.csv, crs: "EPSG:32636", time: date}
window: ../cyprus/coast.geojson
period: [2023-01-01, 2024-01-01]
bandwidth: 8000
time_bandwidth: 12   # days
per: 1.0e6           # events per square kilometre, per day
targets: {cell: 1000, times: [2023-05-01, 2023-06-01, 2023-07-01, 2023-08-01, 2023-09-01, 2023-10-01]}
