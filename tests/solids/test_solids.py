"""Elastic solids, alone and in a fluid."""
import numpy as np

from tests.language.flows import FlowTest

BAR = """case bar
domain (-0.1, 0) to (1, 0.1)
dx = 0.025
solid soft where x < 0.5 using elastic
solid stiff where x > 0.5 using elastic
clamp soft where x < 0
set poisson = 0
set young for soft = 1e6
set young for stiff = 4e6
set g = (0.1, 0)
set damping = 120
probe end = displacement.x at (1, 0.1)
monitor reach = max_all(x, stiff)
"""

AFLOAT = """case afloat
param speed = 0.5
domain (0, 0) to (1, 1) periodic x y
dx = 1/24
fluid water lattice
solid block where box((0.25, 0.375), (0.625, 0.625)) using elastic
set nu = 0.01
set rho0 = 1000
set rho0 for block = 1500
set young for block = 2e6
initial u = if block then (speed, 0.2*speed) else (0, 0)
monitor momentum = sum_all(m*u) + sum_all(m*u, block)
monitor carried = sum_all(m*u, block)
monitor shift = mean_all(displacement, block)
probe middle = displacement at (0.4375, 0.5)
probe pace = u at (0.4375, 0.5) on block
"""


def vector(flow, name):
    return [flow.monitors[f"{name}_{axis}"] for axis in "xy"]


class Alone(FlowTest):
    flags = ""

    def test_cantilever_swings_as_far_and_as_fast_as_it_should(self):
        flow = self.flow("elastic", "cantilever", "-n 4 --until 0.52")
        tip = np.genfromtxt(flow.folder / "probe_tip.csv", delimiter=",", names=True)
        lowest = tip[tip["tip_y"].argmin()]
        self.assertAlmostEqual(lowest["tip_y"] / -0.12964, 1, delta=0.03)
        self.assertAlmostEqual(lowest["t"] / 0.4575, 1, delta=0.03)
        self.assertLess(flow["y"].min(), 0.09)

    def test_joined_materials_stretch_by_their_own_stiffness(self):
        flow = self.flow("riemann", BAR, "--until 0.4")
        stretch = 100 * (0.375 / 1e6 + 0.125 / 4e6)
        end = np.genfromtxt(flow.folder / "probe_end.csv", delimiter=",", names=True)["end"][-1]
        self.assertAlmostEqual(end / stretch, 1, delta=0.03)
        self.assertAlmostEqual((flow.monitors["reach"] - 0.9875) / end, 1, delta=0.01)
        self.assert_reproducible("riemann", BAR, 20)

    def test_a_tumbling_block_keeps_its_angular_momentum(self):
        case = "case c\ndomain (0, 0) to (1, 1)\ndx = 1/6\nsolid block where x > 0\n" \
               "initial u = 3*(0.5 - y, x - 0.5) + (noise(1), noise(2))\nmonitor spin = sum_all(m*cross(r, u))\n"
        first, last = (self.flow("elastic", case, f"--steps {steps}").monitors["spin"] for steps in (0, 1000))
        self.assertAlmostEqual(last / first, 1, delta=1e-11)


class InAFluid(FlowTest):
    def test_forces_are_equal_and_opposite(self):
        flow = self.assert_reproducible("riemann", AFLOAT, 24)
        start = 1500 * 0.375 * 0.25 * np.array([0.5, 0.1])
        self.assert_close(vector(flow, "momentum"), start, 1e-11)
        self.assertLess(flow.monitors["carried_x"], 0.8 * start[0])
        middle, pace = (np.genfromtxt(flow.folder / f"probe_{name}.csv", delimiter=",", names=True)[-1]
                        for name in ("middle", "pace"))
        self.assert_close([middle["middle_x"], middle["middle_y"]], vector(flow, "shift"), 1e-4)
        self.assertAlmostEqual(pace["pace_x"], 0.5 * flow.monitors["carried_x"] / start[0], delta=0.01)
        walls = np.genfromtxt(sorted(flow.folder.glob("wall*.csv"))[-1], delimiter=",", names=True)
        self.assertEqual(len(walls), 54)
        self.assertAlmostEqual(walls["displacement_x"].mean(), flow.monitors["shift_x"], delta=1e-14)

    def test_parameters_reach_the_solid(self):
        flow = self.flow("riemann", AFLOAT, "--steps 0 --set speed=2 --set rho0.block=500")
        self.assert_close(vector(flow, "carried"), [500 * 0.375 * 0.25 * 2, 500 * 0.375 * 0.25 * 0.4], 1e-11)

    def test_a_scheme_of_differences_drags_it_as_one_of_pairs_does(self):
        one, other = (self.flow(scheme, AFLOAT, "--until 0.15").monitors for scheme in ("riemann", "l_ipst_c"))
        self.assertAlmostEqual(other["shift_x"] / one["shift_x"], 1, delta=0.1)

    def test_a_solid_that_enters_a_wall_is_reported(self):
        case = AFLOAT.replace(" x y\n", " y\n").replace("water lattice", "water lattice where x < 0.1")
        self.assert_stops("riemann", case + "wall w where x > 0.7\n", "--until 0.1 --set speed=2", 0,
                          "of solids have passed into the wall 'w'")

    def test_mistakes(self):
        self.assert_says("riemann", AFLOAT.replace(" using elastic", ""), "6:7: error", "using elastic")
        self.assert_says("riemann", AFLOAT.replace("elastic", "elastik"), "no scheme 'elastik'", "sphc list")
        self.assert_says("riemann", AFLOAT + "clamp water where x < 0\n", "only a solid can be clamped")
        self.assert_says("riemann", AFLOAT + "set yung for block = 1\n", "did you mean 'young'")
        self.assert_says("elastic", BAR + "wall floor where y < 0\n", "solids do not feel walls", status=0)
        self.assert_stops("riemann", AFLOAT.replace("0.625))", "0.45))"), "--steps 1", 1, "too thin", "dx")
        self.assert_stops("riemann", AFLOAT, "--steps 1 --set young.block=-1", 3, "in the solid 'block'")
