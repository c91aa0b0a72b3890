"""Short versions of the studies of two_fluid, and of the viscosities that extend it."""
import math

import numpy as np

from tests.language.flows import FlowTest

BALL = """case ball
domain (0, 0, 0) to (1, 1, 1) periodic x y z
dx = 1/14
fluid gas lattice
fluid drop lattice where ball((0.5, 0.5, 0.5), 0.3)
set rho0 for gas = 0.001
set nu = 0.1
set sigma = 1
set c0 = 15
until 0.5
monitor ratio = (mean_all(p, drop) - mean_all(p, gas))*cbrt(3*sum_all(V, drop)/(4*pi))/2
"""
SWING = """case swing
domain (-0.5, -0.5) to (0.5, 0.5) periodic x y
dx = 1/28
fluid gas lattice
fluid drop lattice where ball((0, 0), 0.25)
set rho0 for gas = 0.001
set nu = 0.002
set sigma = 1
set c0 = 15
initial p = if drop then 4 else 0
initial u = if drop then (x, -y) else 0
until 1.3
monitor stretch = mean_all(x^2 - y^2, drop)
monitor period = 2*pi*sqrt((sum_all(V, drop)/pi)^1.5/6)
"""
OPEN_TANK = """case open_tank
domain (0, 0) to (0.5, 1.5)
dx = 1/16
fluid oil lattice where y < 1
fluid water lattice where y < 0.5
wall where y < 0 or x < 0 or x > 0.5 slip
set rho0 for water = 1000
set rho0 for oil = 800
set g = (0, -10)
set c0 = 40
until 4
monitor max_speed
monitor gap = min_all(y, oil) - max_all(y, water)
probe floor = p at (0.25, 0.125)
"""
THINNING = """case thinning
domain (0, -0.5) to (0.4, 0.5) periodic x
dx = 1/20
fluid lattice
wall where abs(y) > 0.5
set nu = 0.5
set relaxation = 3
set thinnest = 0.1
set g = (1, 0)
set c0 = 5
until 2.5
"""


def series(flow):
    return np.genfromtxt(flow.folder / "monitors.csv", delimiter=",", names=True)


class TwoFluid(FlowTest):
    flags = ""

    def test_bubble_rises_as_published(self):
        flow = self.flow("two_fluid", "rising_bubble", "-n 32 --until 1")
        self.assertAlmostEqual(flow.monitors["centre"] - 0.5, 0.1696, delta=0.008)
        self.assertAlmostEqual(series(flow)["rise"].max(), 0.2417, delta=0.012)
        self.assertAlmostEqual(flow.monitors["volume"] / series(flow)["volume"][0], 1, delta=0.02)

    def test_a_bubble_squeezed_to_many_times_its_density_rises(self):
        flow = self.flow("two_fluid", "case deep extends rising_bubble\ninitial p = 980*(2 - y)\n",
                         "-n 20 --until 0.6 --set rho0.gas=1")
        self.assertGreater(flow["rho"][flow["material"] == 1].mean(), 5)
        self.assertTrue(0.56 < flow.monitors["centre"] < 0.6, flow.monitors)

    def test_square_drop_rounds_off_with_laplaces_jump(self):
        found = self.flow("two_fluid", "square_drop", "-n 32 --until 1.5").monitors
        self.assertAlmostEqual(found["excess"] / found["laplace"], 1, delta=0.03)
        self.assertLess(found["stray"], 0)

    def test_a_ball_has_twice_the_jump(self):
        self.assertAlmostEqual(self.flow("two_fluid", BALL).monitors["ratio"], 1, delta=0.05)

    def test_a_drop_swings_and_gains_nothing(self):
        found = series(self.flow("two_fluid", SWING))
        turns = found["t"][1:][found["stretch"][1:] * found["stretch"][:-1] < 0]
        self.assertAlmostEqual((turns[-1] - turns[0]) / (len(turns) - 1) * 2 / found["period"][-1], 1, delta=0.1)
        first, last = (abs(part).max() for part in np.array_split(found["stretch"], 3)[::2])
        self.assertTrue(0.6 * first < last < first, (first, last))

    def test_air_rests_on_water(self):
        flow = self.flow("two_fluid", "air_over_water", "-n 10 --until 3")
        self.assertLess(series(flow)["max_speed"].max(), 0.01 * math.sqrt(9.81 * 0.5))
        self.assertLess(flow.summary["errors"]["p"]["max"], 0.01 * 9810 * 0.5)

    def test_layers_with_a_free_surface_settle_with_no_start_pressure(self):
        flow = self.flow("two_fluid", OPEN_TANK)
        floor = np.genfromtxt(flow.folder / "probe_floor.csv", delimiter=",", names=True)["floor"]
        self.assertAlmostEqual(floor[-50:].mean() / 7750, 1, delta=0.05)
        self.assertGreater(flow.monitors["gap"], 0)
        self.assertLess(flow.monitors["max_speed"], 0.1)

    def test_two_layers_shear(self):
        flow = self.flow("two_fluid", "two_layers", "-n 20 --until 1")
        self.assertLess(flow.summary["errors"]["u"]["max"], 0.03 * flow.monitors["max_speed"])
        self.assertAlmostEqual(flow.monitors["drag"], 1, delta=0.04)

    def test_dam_break_keeps_its_water_and_gains_no_energy(self):
        found = series(self.flow("two_fluid", "dam_break_air", "-n 7"))
        self.assert_close(found["water_volume"] / found["water_volume"][0], 1, 0.01)
        self.assertLess(found["energy"].max(), 1.005 * found["energy"][0])
        self.assertGreater(found["clearance"].min(), 0)
        self.assertGreater(found["front"].max(), 3.2)


class Viscosities(FlowTest):
    flags = ""

    def test_paste_keeps_its_plug(self):
        flow = self.flow("herschel_bulkley", "paste_channel", "-n 20 --until 0.6")
        self.assertLess(flow.summary["errors"]["u"]["l1"], 0.025 * flow.monitors["max_speed"])
        self.assertLess(np.ptp(flow["u_x"][abs(flow["y"]) < 0.1]), 0.02 * flow.monitors["max_speed"])

    def test_carreau_fluid_thins(self):
        """The stress is abs(y), which gives the rate of shear, and its integral the speed."""
        flow = self.flow("carreau", THINNING)
        rates = np.linspace(0, 10, 10001)
        stresses = 0.5 * rates * (0.1 + 0.9 * (1 + (3 * rates) ** 2) ** -0.25)
        gained = np.cumsum(rates * np.gradient(stresses))
        exact = np.interp(0.5, stresses, gained) - np.interp(abs(flow["y"]), stresses, gained)
        self.assertGreater(exact.max(), 1.5 * 0.25)  # what it would reach without thinning
        self.assertLess(abs(flow["u_x"] - exact).mean(), 0.025 * exact.max())
