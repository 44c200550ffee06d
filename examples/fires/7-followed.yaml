kind: envelope
title: Are small simulated fires followed by large ones?
data: {file: dated.csv, crs: "EPSG:32636", time: date}
window: ../cyprus/coast.geojson
period: [2023-01-01, 2024-01-01]
by: cause
types: {column: size, from: small, to: large}
functions: [Kst]
r: 5000
t: 20            # days
knox: {r: 2000, t: 5}
