"""Writes sites.csv: a simulated survey of a square, 100 km a side. Run it in this folder."""

import csv
import math
import random

random.seed(1)
places = [(round(random.uniform(0, 100), 1), round(random.uniform(0, 100), 1)) for _ in range(120)]

# The Cholesky factor of an exponential correlation, whose range is 20 km.
root = []
for place in places:
    row = []
    for other, earlier in zip(places, root):
        row.append((math.exp(-math.dist(place, other) / 20) - sum(a * b for a, b in zip(row, earlier))) / earlier[-1])
    root.append(row + [math.sqrt(1 - sum(a * a for a in row))])


def field(sd):
    noise = [random.gauss(0, sd) for _ in places]
    return [sum(a * b for a, b in zip(row, noise)) for row in root]


def succeeds(logit):
    return random.random() < 1 / (1 + math.exp(-logit))


def poisson(mean):
    count, time = 0, random.expovariate(1)
    while time < mean:
        count, time = count + 1, time + random.expovariate(1)
    return count


sds = {"seen": 1, "infected": 0.8, "birds": 0.7, "fish": 0.6, "presence": 1, "biomass": 0.7, "arsenic": 0.9, "length": 1}
fields = {name: field(sd) for name, sd in sds.items()}
boats = {name: random.gauss(0, 2) for name in "ABCDEFGH"}
sites = []
for i, (x, y) in enumerate(places):
    w = {name: values[i] for name, values in fields.items()}
    site = {"x": x, "y": y, "seen": "yes" if succeeds(0.04 * (x - 50) + w["seen"]) else "no"}
    site["tested"] = random.randint(10, 60)
    site["infected"] = sum(succeeds(-1.5 + w["infected"]) for _ in range(site["tested"]))
    site["hours"] = random.choice([0.5, 1, 2, 4])
    site["birds"] = poisson(site["hours"] * math.exp(1.5 + w["birds"]))

    # A negative binomial count is a Poisson one whose mean has a gamma factor, here of shape 2.
    site["fish"] = poisson(site["hours"] * math.exp(2 + w["fish"]) * random.gammavariate(2, 1 / 2))
    site["biomass"] = round(random.lognormvariate(3 + w["biomass"], 0.3), 1) if succeeds(0.5 + w["presence"]) else 0

    # Two laboratories have different limits of detection.
    arsenic, limit = random.lognormvariate(w["arsenic"], 0.3), random.choice([0.5, 1])
    site["arsenic"] = f"<{limit}" if arsenic < limit else round(arsenic, 2)

    site["depth"] = random.randint(10, 90)
    site["boat"] = random.choice(list(boats))
    site["length_se"] = random.choice([0.2, 0.5, 1.5])
    mean_length = 30 + 3 * math.sin(site["depth"] / 15) + boats[site["boat"]] + w["length"]
    site["length"] = round(random.gauss(mean_length, site["length_se"]), 1)
    sites.append(site)

with open("sites.csv", "w", newline="") as file:
    table = csv.DictWriter(file, sites[0], lineterminator="\n")
    table.writeheader()
    table.writerows(sites)
