"""Writes earth.bin from the 1:10,000,000 land and countries of Natural Earth, as the npm package world-atlas 2 has them.

Usage: python3 make_earth.py FOLDER_OF_THE_PACKAGE. Earth.cs describes the format.
"""

import json
import struct
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Path2D = list[tuple[int, int]]
SHORE, HOLE, BORDER = 0, 1, 2
STEPS = 400  # in a degree
TURN = 360 * STEPS


def arcs_of(topology: dict[str, Any]) -> list[Path2D]:
    (scale_x, scale_y), (left, bottom) = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = []
    for differences in topology["arcs"]:
        x = y = 0
        arc = []
        for dx, dy in differences:
            x += dx
            y += dy
            arc.append((round(STEPS * (left + scale_x * x)), round(STEPS * (bottom + scale_y * y))))
        arcs.append(arc)
    return arcs


def polygons_of(collection: dict[str, Any]) -> Iterator[list[list[int]]]:
    for geometry in collection["geometries"]:
        yield from [geometry["arcs"]] if geometry["type"] == "Polygon" else geometry["arcs"]


def unwrapped(path: Path2D) -> Path2D:
    """Longitudes go on counting across the 180th meridian."""
    result = [path[0]]
    for x, y in path[1:]:
        result.append((x + TURN * round((result[-1][0] - x) / TURN), y))
    return result


def ring_of(numbers: list[int], arcs: list[Path2D]) -> Path2D:
    ring = unwrapped([point for n in numbers for point in (arcs[n] if n >= 0 else arcs[~n][::-1])])
    if ring[0] != ring[-1]:
        # Antarctica goes round the pole.
        ring += [(ring[-1][0], -90 * STEPS), (ring[0][0], -90 * STEPS), ring[0]]
    return ring


def varint(number: int) -> bytes:
    rest = 2 * number if number >= 0 else -2 * number - 1
    digits = []
    while rest >= 128:
        digits.append(128 + rest % 128)
        rest //= 128
    return bytes([*digits, rest])


def record(kind: int, path: Path2D) -> bytes:
    xs, ys = zip(*path)
    steps = [(x - x0, y - y0) for (x0, y0), (x, y) in zip([(0, 0), *path], path)]
    body = b"".join(varint(dx) + varint(dy) for i, (dx, dy) in enumerate(steps) if i == 0 or dx or dy)
    return struct.pack("<B5i", kind, min(xs), max(xs), min(ys), max(ys), len(body)) + body


def records(folder: Path) -> Iterator[bytes]:
    land = json.loads((folder / "land-10m.json").read_text())
    arcs = arcs_of(land)
    for polygon in polygons_of(land["objects"]["land"]):
        rings = [ring_of(numbers, arcs) for numbers in polygon]
        # On the sphere, either ring of a polygon about the pole may come first.
        rings = [ring for ring in rings if len(set(ring)) >= 3 and max(y for _, y in ring) > -89 * STEPS]
        yield from (record(HOLE if i else SHORE, ring) for i, ring in enumerate(rings))

    # A border is an arc that two countries share.
    countries = json.loads((folder / "countries-10m.json").read_text())
    uses = Counter(max(n, ~n) for polygon in polygons_of(countries["objects"]["countries"]) for ring in polygon for n in ring)
    yield from (record(BORDER, unwrapped(arc)) for n, arc in enumerate(arcs_of(countries)) if uses[n] > 1)


if __name__ == "__main__":
    (Path(__file__).parent / "earth.bin").write_bytes(b"".join(records(Path(sys.argv[1]))))
