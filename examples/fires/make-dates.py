"""Writes dated.csv: the places of the simulated fires, with simulated sizes and dates in one year. Run it in this folder."""

import csv
import datetime
import math
import random

random.seed(1)
with open("fires.csv", newline="") as file:
    fires = list(csv.DictReader(file))

# Each cause has its season, and a fire's day and size have nothing to do with its place.
PEAK_DAY = {"intentional": 150, "lightning": 230}
for fire in fires:
    fire["place"] = (float(fire["x"]), float(fire["y"]))
    fire["day"] = round(random.gauss(PEAK_DAY[fire["cause"]], 35))
    fire["size"] = "large" if random.random() < 0.2 else "small"

# But half of the large intentional fires come 1 to 5 days after the nearest small one.
intentional = [fire for fire in fires if fire["cause"] == "intentional"]
small = [fire for fire in intentional if fire["size"] == "small"]
for fire in intentional:
    if fire["size"] == "large" and random.random() < 0.5:
        nearest = min(small, key=lambda other: math.dist(other["place"], fire["place"]))
        fire["day"] = nearest["day"] + random.randint(1, 5)

with open("dated.csv", "w", newline="") as file:
    table = csv.writer(file, lineterminator="\n")
    table.writerow(["x", "y", "date", "cause", "size"])
    for fire in fires:
        date = datetime.date(2023, 1, 1) + datetime.timedelta(days=fire["day"])
        table.writerow([fire["x"], fire["y"], date, fire["cause"], fire["size"]])
