"""Writes examples/hull.stl: python3 tests/bodies/hull.py examples/hull.stl

The hull is in millimetres, with its bow toward -x and its keel at z = 0. Its waterlines are parabolas cut off by a
transom, and its sections have a flat bottom and round bilges.
"""
import math
import struct
import sys
from pathlib import Path

LENGTH, BEAM, HEIGHT = 800, 320, 200
STATIONS, RIBS = 12, 8
Point = tuple[float, float, float]
Facet = tuple[Point, Point, Point]


def section(along: float) -> list[Point]:
    """From one edge of the deck to the other, at a fraction of the length from the bow."""
    half_beam = BEAM / 2 * (1 - 0.85 * (1 - along / 0.6) ** 2)
    depth = HEIGHT * (1 - 0.35 * max(1 - along / 0.3, 0) ** 2)
    angles = (math.pi * k / RIBS for k in range(RIBS + 1))
    return [(round(LENGTH * (along - 0.5), 2),
             round(half_beam * math.copysign(abs(math.cos(a)) ** 0.6, math.cos(a)), 2),
             round(HEIGHT - depth * abs(math.sin(a)) ** 0.6, 2)) for a in angles]


def facets() -> list[Facet]:
    sections = [section(k / STATIONS) for k in range(STATIONS + 1)]
    found: list[Facet] = []
    for fore, aft in zip(sections, sections[1:]):
        for k in range(RIBS + 1):
            found += [(fore[k - 1], aft[k - 1], aft[k]), (fore[k - 1], aft[k], fore[k])]
    for end in (sections[0], sections[-1][::-1]):
        found += [(end[0], end[k], end[k + 1]) for k in range(1, RIBS)]
    return found


def stl() -> bytes:
    records = [struct.pack("<12fH", 0, 0, 0, *a, *b, *c, 0) for a, b, c in facets()]
    return b"A hull, in millimetres".ljust(80) + struct.pack("<I", len(records)) + b"".join(records)


if __name__ == "__main__":
    Path(sys.argv[1]).write_bytes(stl())
