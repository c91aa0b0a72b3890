"""Bodies in the air, where their motion is known exactly, and the messages about bodies."""
import math

import numpy as np

from tests.bodies.readings import history, readings
from tests.language.flows import FlowTest

SPACE = """case space
set rho0 = 1000
set c0 = 30
set g = (0, 0, -10)
domain (0, 0, 0) to (5, 1, 2)
dx = 0.1
fluid lattice where x < 0.1 and y < 0.1 and z > 1.9
wall floor where box((3.8, -0.2, -0.4), (5.2, 1.2, 0))
body top where box((0.3, 0.3, 1), (0.6, 0.7, 1.5)) mass 200 inertia (7, 6, 4) spin (0.5, 6, 0.5) locked z
body bob where box((1.3, 0.3, 1), (1.7, 0.7, 1.4)) mass 200 centre (1.5, 0.5, 1.1) inertia 8*I
    hinge (1.5, 0.4, 1.7) axis (0, 2, 0) spin 0.1
body towed where box((2.3, 0.3, 1), (2.7, 0.7, 1.4)) density 2000 velocity (0.2, 0.1, 0) locked x z roll pitch
    force (0, 512*(0.5 - position(towed).y), 0) torque (5, 5, 2)
body dropped where cylinder((4.3, 0.45, 0.3), (4.7, 0.55, 0.4), 0.2) density 2000 restitution 0.2
until 0.6
operator turned_axis(P) = position(top, position_at_start + P) - position(top)
position_at_start = (0.45, 0.5, 1.25)
operator part(P, moment) = moment*dot(spin(top), turned_axis(P))*turned_axis(P)
monitor top_momentum = part((1, 0, 0), 7) + part((0, 1, 0), 6) + part((0, 0, 1), 4)
monitor top_spin = spin(top)
monitor swing = orientation(bob)
monitor towed_at = position(towed)
monitor towed_turn = orientation(towed)
monitor lowest = min_all(z, dropped)
monitor height = position(dropped).z
"""

BLOCKS = """case blocks
param v = 1
param e = 0.5
param mu = 0
param heavy = 300
param start = 1.7
param thickness = 0.5
param g_x = 0
param g_y = 0
set rho0 = 1000
set c0 = 30
set g = (g_x, g_y)
domain (0, 0) to (3, 1)
dx = 0.05
fluid lattice where x < 0.05 and y > 0.95
wall floor where y < 0
body a where box((1, 0.1), (1.5, 0.6)) mass 100 velocity (v, 0) restitution e friction mu
body b where box((start, 0.1), (start + thickness, 0.6)) mass heavy restitution e friction mu
until 0.3
monitor va = velocity(a)
monitor vb = velocity(b)
monitor ra = position(a)
monitor rb = position(b)
monitor turning = 100*cross(position(a), velocity(a)) + heavy*cross(position(b), velocity(b)) +
                  (100*spin(a) + heavy*spin(b))/24
"""

TANK = "case tank\ndomain (0, 0) to (1, 1)\ndx = 0.1\nfluid lattice\nwall rim where outside_domain\n"
BALL = TANK + "body b where ball((0.5, 0.5), 0.25) "


class InSpace(FlowTest):
    flags = "-O1"

    def test_tumbling_hinge_locks_and_a_fall(self):
        flow = self.flow("riemann", SPACE)
        found, t = readings(flow), 0.6
        self.assert_close(found["top_momentum"], [3.5, 36, 2], 0.01)
        self.assertGreater(np.abs(found["top_spin"] - [0.5, 6, 0.5]).max(), 0.2)
        pendulum = math.sqrt(200 * 10 * 0.6 / (8 + 200 * 0.6 ** 2))
        self.assert_close(found["swing"], [0, 0.1 / pendulum * math.sin(pendulum * t), 0], 1e-5)
        self.assert_close(found["towed_at"], [2.5 + 0.2 * t, 0.5 + 0.05 * math.sin(2 * t), 1.2], 1e-4)
        self.assert_close(found["towed_turn"], [0, 0, t * t / (128 * 0.32 / 12)], 1e-3)
        self.assertGreater(history(flow)["lowest"].min(), 0)
        self.assert_close(found["height"], 0.22, 0.04)


class Blocks(FlowTest):
    flags = "-O1"

    def test_a_collision_keeps_momentum_and_has_its_restitution(self):
        for e, v, heavy in ((0.5, 1, 300), (0.9, 1, 100), (0.2, 2, 5000)):
            found = readings(self.flow("riemann", BLOCKS, f"--set e={e} --set v={v} --set heavy={heavy}"))
            va, vb = found["va"], found["vb"]
            self.assert_close(100 * va + heavy * vb, [100 * v, 0], 1e-10)
            self.assert_close(found["turning"], -100 * v * 0.35, 0.01)
            self.assert_close((vb - va)[0] / v, e, 0.04)

    def test_a_blow_at_a_third_of_the_speed_of_sound_does_not_pass(self):
        found = readings(self.flow("riemann", BLOCKS, "--set v=10 --until 0.06"))
        self.assertGreater(found["rb"][0] - found["ra"][0], 0.5)
        self.assertGreater(found["vb"][0], found["va"][0])

    def test_rest_and_friction(self):
        options = "--set v=0 --set e=0.2 --set g_y=-10 --set g_x=4 --set mu=0.25 --until 0.5"
        flow = self.assert_reproducible("riemann", BLOCKS, 300, options)
        self.assert_close(flow.monitors["rb_y"], 0.25 + 0.05 / 4, 0.002)
        late = history(flow)[history(flow)["t"] > 0.3]
        self.assert_close(np.polyfit(late["t"], late["vb_x"], 1)[0], 4 - 0.25 * 10, 0.01)

    def test_refusals(self):
        for option, status, message in (("start=1.3", 1, "the body 'b' starts in a wall or in another body"),
                                        ("thickness=0.1", 1, "the body 'b' is too thin for the spacing"),
                                        ("thickness=0.01", 1, "the body 'b' has no particles"),
                                        ("thickness=100", 1, "the body 'b' has no end"),
                                        ("heavy=0", 3, "mass and inertia must be positive"),
                                        ("heavy=-1", 3, "mass and inertia must be positive"),
                                        ("e=2", 3, "restitution must be"),
                                        ("v=20", 3, "raise c0")):
            with self.subTest(option):
                self.assert_stops("riemann", BLOCKS, f"--set {option}", status, message)


class Mistakes(FlowTest):
    def test_in_the_statement(self):
        self.assert_says("riemann", BALL + "\n", "either a density or a mass")
        self.assert_says("riemann", BALL + "mass 1 level 2\n", "a body has no 'level'")
        self.assert_says("riemann", BALL + "mass 1 locked w\n", "a body has no 'w'")
        self.assert_says("riemann", BALL + "mass 1\nmonitor a = position(rim)\n", "takes the name of a body")

    def test_clauses_of_the_wrong_shape_or_unit(self):
        for clause in ("mass (1, 2)", "mass 1 force 3", "mass 1 centre (1, 2, 3)", "mass 1 spin (1, 2)", "mass 1 + t",
                       "mass 1 [kg] hinge (1 [s], 1 [s])", "mass 1 force r", "mass 1 axis (0, 1)"):
            with self.subTest(clause):
                self.assert_says("riemann", BALL + clause + "\n", "case.sph:6:")

    def test_a_scheme_with_no_sound(self):
        self.assert_says("isph", BALL + "mass 1\n", "a body needs a scheme with a speed of sound")

    def test_clauses_that_are_right(self):
        for clause in ("mass 1 [kg] force (1, 0)*1 [N] torque 1 [N m] inertia 1 [kg m^2] spin 10 [deg/s]",
                       "mass 1 [kg/m] force -2 [N/m^2]*position(b) hinge (0.5 [m], 1 [m])",
                       "density 2 force sum_all(sum_j(gradW_ij, b)) torque -t*spin(b)"):
            self.assert_says("riemann", TANK + "body b where x < 0.5 [m] " + clause + "\n", status=0)
