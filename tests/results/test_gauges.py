"""The library's wave gauges, on water whose surface is known."""
import json

import numpy
from numpy import pi

from tests.results.folders import InFolder, lattice, save_table

DX = 0.025
CASE = """case gauged
param foot : vector = 0 [m]
param top : vector = 0 [m]
domain {low} [m] to {high} [m]
dx = 0.025 [m]
fluid lattice
wall tank where x < 0 or entry(r, dim - 1) < 0 or (x > 1.5 [m] and entry(r, dim - 1) < 0.25 [m])
monitor level = wave_gauge(foot, top)
monitor wet = wetted_length(foot, top)
"""


def wavy(dim):
    """A jittered lattice, stretched without change of volume, under a wave of slope 0.3 about a depth of 0.5."""
    r = lattice([0] * dim, [1, *[0.25] * (dim - 2), 0.8], DX)
    r[:, -1] += 0.05 * numpy.sin(2 * pi * r[:, 0]) - 0.3
    r += numpy.random.default_rng(2).uniform(-0.15 * DX, 0.15 * DX, r.shape)
    return r[r[:, -1] > 0]


class Gauges(InFolder):
    def read(self, points, foot, top):
        dim = len(foot)
        (self.folder / "gauged.sph").write_text(
            CASE.format(low=(0,) * dim, high=(2, *[0.25] * (dim - 2), 1)))
        save_table(self.folder / "water.csv", "xyz"[:dim], points)
        done = self.sphc("run", "delta_sph", "gauged.sph", "--particles", "water.csv", "--steps", 0, "--threads", 1,
                         "--set", f"foot={','.join(map(str, foot))}", "--set", f"top={','.join(map(str, top))}",
                         "--json")
        return json.loads(done.stdout)["monitors"]

    def test_a_disordered_wave_is_read_to_a_fraction_of_a_spacing(self):
        for dim, places in ((2, numpy.linspace(0.1, 0.9, 12)), (3, (0.31, 0.5))):
            for x in places:
                across = [0.12] * (dim - 2)
                read = self.read(wavy(dim), (x, *across, 0), (x, *across, 1))
                self.assertAlmostEqual(read["level"], 0.5 + 0.05 * numpy.sin(2 * pi * x), delta=0.2 * DX)
                self.assertAlmostEqual(read["wet"], read["level"], delta=1.2 * DX)

    def test_spray_jets_walls_and_dry_ground(self):
        parts = {"pool": ([0, 0], [1, 0.5]), "drop": ([0.2, 0.8], [0.3, 0.85]), "jet": ([0.5, 0.65], [1.3, 0.85]),
                 "film": ([1.35, 0], [1.45, DX]), "on a step": ([1.6, 0.25], [1.9, 0.325])}
        points = numpy.concatenate([lattice(*corners, DX) for corners in parts.values()])
        for name, foot, top, level, wet in (
                ("on a wall", (0, 0), (0, 1), 0.5, None), ("under a drop", (0.25, 0), (0.25, 1), 0.5, 0.55),
                ("under a jet", (0.75, 0), (0.75, 1), 0.5, 0.7), ("dry under a jet", (1.2, 0), (1.2, 1), 0, 0.2),
                ("in a film", (1.4, 0), (1.4, 1), DX, DX), ("buried", (1.75, 0), (1.75, 1), 0.325, 0.075),
                ("dry", (1.99, 0), (1.99, 1), 0, 0), ("drowned", (0.4, 0.1), (0.4, 0.33), 0.23, 0.23),
                ("level", (0, 0.3), (2, 0.3), 1, None)):
            read = self.read(points, foot, top)
            self.assertAlmostEqual(read["level"], level, delta=0.01 * DX, msg=name)
            if wet is not None:
                self.assertAlmostEqual(read["wet"], wet, delta=0.02 * DX, msg=name)
