"""Bodies and waves in water: short versions of the validation, restarts, and probes that ride."""
import math
from pathlib import Path

import numpy as np

from tests.bodies import hull
from tests.bodies.readings import history, readings
from tests.language.flows import LINE, FlowTest

RIDING = """case riding extends wave_flume
probe rider = x at (0, depth/2) on paddle
monitor stroke = max_all(x, paddle) + dx/2
"""


class Floating(FlowTest):
    flags = "-O1"

    def test_it_rights_itself_at_its_draft(self):
        flow = self.flow("delta_sph", "floating_box", "-n 12 --until 4")
        late = history(flow)[-60:]
        self.assert_close(late["draft"].mean(), 0.25, 0.25 / 12)
        self.assert_close(late["roll"], 0, 0.07)
        self.assert_close(history(flow, "probe_keel")["keel"][-60:].mean(), 9810 * 0.25, 400)

    def test_light_and_neutral_boxes_are_stable(self):
        for density in (50, 1000):
            flow = self.flow("delta_sph", "floating_box", f"-n 12 --until 1 --set density={density} --set heel=0.1")
            self.assert_close(history(flow)["draft"], density / 2000, 1 / 12)

    def test_the_same_bits(self):
        self.assert_reproducible("delta_sph", "floating_box", 50, "-n 12")


class Immersed(FlowTest):
    flags = "-O1"

    def test_momentum_is_constant_across_periodic_sides(self):
        flow = self.flow("riemann", "free_body", "-n 16 --set slab_mass=1 --until 1.5")
        self.assertGreater(flow.monitors["travel_x"], 1.1)
        self.assertLess(flow.monitors["travel_x"], 0.5 + 1.5 * 0.8)
        self.assert_close(history(flow)["momentum_x"], 1, 1e-13)
        self.assert_close(history(flow)["momentum_y"], 0.5, 1e-13)
        self.assertNotIn("warning", flow.messages)

    def test_a_cylinder_falls(self):
        flow = self.flow("l_ipst_c", "falling_cylinder", "-n 6 --until 0.098 --set c0=0.3")
        self.assert_close(flow.monitors["fall"], 0.0424, 0.008)

    def test_a_light_cylinder_rises_steadily(self):
        flow = self.flow("l_ipst_c", "falling_cylinder", "-n 4 --until 0.03 --set density=50 --set nu=1e-6")
        rise = -history(flow)["fall"]
        self.assertGreater(rise[-1], 0.1)
        self.assertLess(np.abs(rise).max(), 9.81 * 0.03)


class Flume(FlowTest):
    flags = "-O1"

    def test_linear_theory(self):
        case = LINE + "param T = 1\nk = wave_number(T, 2, 9.81)\nmonitor k\nmonitor piston = piston_gain(2*k)\n" \
                      "monitor flap = flap_gain(2*k)\n"
        for period in (0.5, 2, 5, 60):
            found = self.flow("scheme idle\nfield a : scalar\n", case, f"--steps 0 --set T={period}").monitors
            s = 2 * found["k"]
            self.assertAlmostEqual(9.81 * found["k"] * math.tanh(s) / (2 * math.pi / period) ** 2, 1, places=9)
            below = math.sinh(2 * s) + 2 * s
            self.assertAlmostEqual(found["piston"], 2 * (math.cosh(2 * s) - 1) / below)
            self.assertAlmostEqual(found["flap"], 4 * math.sinh(s) / s * (s * math.sinh(s) - math.cosh(s) + 1) / below)

    def test_waves_and_a_probe_on_the_paddle(self):
        flow = self.flow("delta_sph", RIDING, "-n 8 --set alpha=0.005 --until 6")
        found = history(flow)
        self.assert_close(np.ptp(found["gauge_1"][-40:]), 0.05, 0.008)
        self.assertGreater(np.ptp(found["stroke"]), 0.035)
        self.assert_close(history(flow, "probe_rider")["rider"], found["stroke"], 1e-9)


class Hull(FlowTest):
    def test_the_file_is_what_its_script_writes(self):
        self.assertEqual(Path("examples/hull.stl").read_bytes(), hull.stl())

    def test_it_is_measured_and_borne(self):
        flow = self.flow("riemann", "hull_in_waves", "-n 16 --steps 3")
        volume = np.linalg.det(np.array(hull.facets()) / 1000).sum() / 6
        self.assert_close(flow.summary["globals"]["hull.volume"] / volume, 1, 0.003)
        fall = 9.81 * flow.summary["time"] ** 2 / 2
        self.assert_close(readings(flow)["place"], [1.04, 0.011, 0.28], fall / 2)
