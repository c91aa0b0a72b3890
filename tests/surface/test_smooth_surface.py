"""smooth_surface against exact flows, coarsely. The validation has the same studies at full size."""
import math

import numpy as np

from tests.language.flows import QUICK, FlowTest

SCHEME = "smooth_surface"
TANK = """case tank
param n = 10
param H = 0.5
param slope = 1e6
set g = (0, -1)
domain (0, 0) to (2, 0.8)
dx = 0.5/n
fluid lattice where box((0, 0), (2, H))
wall bed where y < 0 or y < slope*(x - 0.7)
wall side where x < 0
initial p = H - y
monitor load = wall_force(wall)
monitor turn = wall_torque(wall, (0, 0))
"""
BALL = """case ball
param n = 5
set g = -r
domain (-2, -2, -2) to (2, 2, 2)
dx = 1/n
fluid lattice where ball((0, 0, 0), 1)
initial u = (x, y, -2*z)/4
initial p = (1 + 1/8)*(1 - dot(r, r))/2
monitor stretching = mean_all(z*rate(u).z)/mean_all(z^2)
"""


def energy_peaks(flow):
    series = np.genfromtxt(flow.folder / "monitors.csv", delimiter=",", names=True)
    t, energy = series["t"], series["kinetic_energy"] / series["kinetic_energy"][0]
    tops = [k for k in range(1, len(t) - 1) if energy[k - 1] < energy[k] >= energy[k + 1]]
    parabolas = [np.polyfit(t[k - 1:k + 2] - t[k], energy[k - 1:k + 2], 2) for k in tops]
    return t[tops], np.array([c - b * b / (4 * a) for a, b, c in parabolas])


class Waves(FlowTest):
    flags = ""

    def test_a_standing_wave_converges_with_its_surface_inside_a_cell(self):
        options = [f"-n {n} --set c0=8 --set periods=0.625 --set H={0.5 + 0.4 / n}" for n in (16, 24)]
        coarse, fine = (self.flow(SCHEME, "standing_wave", given).summary["errors"]["u"]["l1"] for given in options)
        self.assertGreater(math.log(coarse / fine) / math.log(24 / 16), 1.8)
        self.assertLess(fine, 5e-8)

    def test_viscosity_damps_it_at_the_rate_of_lamb(self):
        flow = self.flow(SCHEME, "standing_wave", "-n 32 --set nu=0.002 --set c0=4 --set amplitude=0.003 "
                                                  "--set periods=1.05 --monitor-every 0.03")
        times, heights = energy_peaks(flow)
        self.assertAlmostEqual(math.log(heights[0] / heights[1]) / (2 * (times[1] - times[0])), 0.138, delta=0.007)

    def test_sloshing_keeps_its_energy(self):
        flow = self.flow(SCHEME, "sloshing", "-n 16 --set periods=1.05 --monitor-every 0.015")
        self.assert_close(energy_peaks(flow)[1], [1, 1], 1e-3)
        self.assertEqual(flow.messages.count("warning"), 0, flow.messages)

    def test_a_wave_that_breaks_stops_the_run_and_names_other_schemes(self):
        self.assert_stops(SCHEME, "sloshing", "-n 10 --set ka=1.5 --set periods=2", 3, "riemann", "delta_plus")

    def test_a_drop_swings_back(self):
        monitors = self.flow(SCHEME, "oscillating_drop", "-n 8 --set c0=10").monitors
        self.assertAlmostEqual(monitors["true_axis"], 1, delta=1e-4)
        self.assertAlmostEqual(monitors["axis"], 1, delta=4e-3)


class Shapes(FlowTest):
    flags = QUICK

    def test_water_rests_on_a_shore_and_only_the_top_of_its_box_is_a_surface(self):
        for depth in (0.48, 0.5, 0.52):
            flow = self.flow(SCHEME, TANK, f"--steps 10 --set H={depth} --set slope=0.5")
            self.assert_close(flow["immersion"], depth - flow["y"], 1e-12)
            self.assert_close(np.hypot(flow["u_x"], flow["u_y"]), 0, 1e-12)
            self.assertAlmostEqual(flow.monitors["load_y"] / (0.7 * depth + depth**2), -1, delta=0.02)

    def test_the_load_on_a_tank_is_the_weight_at_its_centre(self):
        monitors = self.flow(SCHEME, TANK, "--steps 0").monitors
        self.assert_close([monitors["load_x"], monitors["load_y"], monitors["turn"]], [0, -0.35, -0.35**2], 3e-3)

    def test_particles_from_a_file_have_their_surface_half_a_spacing_beyond_them(self):
        rows = [f"{(i + 0.5) / 20},{(j + 0.5) / 20}" for i in range(14) for j in range(8)]
        flow = self.flow(SCHEME, TANK, f"--steps 0 --particles {self.file('p.csv', chr(10).join(['x,y', *rows]))}")
        self.assert_close(flow["immersion"], 0.4 - flow["y"], 0.05 / 20)

    def test_a_ball_stretches_as_an_ellipsoid_does(self):
        flows = [self.flow(SCHEME, BALL, f"--steps 0 -n {n}") for n in (4, 8)]
        coarse, fine = (abs(flow.monitors["stretching"] - 1 / 8) for flow in flows)
        self.assertGreater(math.log2(coarse / fine), 1.8)
        self.assertLess(fine, 0.02)
        self.assert_close(flows[0]["immersion"], 1 - np.sqrt(sum(flows[0][axis]**2 for axis in "xyz")), 1e-12)
