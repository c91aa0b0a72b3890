"""Short versions of the gas studies, walls of mirror images, and what is refused."""
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "language"))
from flows import LINE, QUICK, FlowTest  # noqa: E402

QUADRANT = """case quadrant extends sedov
param E = 0.311357/4
domain (0, 0) to (1, 1)
wall sides where outside_domain
monitor load = wall_force(sides)
"""
PISTON = """case piston
param speed = 1
domain 0 to 1
dx = 1/60
fluid lattice
wall head where x < 0 moves speed*t
wall end where x > 1
until 0.5
probe face = p at 0.52
monitor load = wall_force(head)
"""


class Gas(FlowTest):
    flags = "-O1"

    def assert_keeps_energy(self, flow, tolerance):
        energy = np.genfromtxt(flow.folder / "monitors.csv", delimiter=",", names=True)["energy"]
        self.assert_close(energy / energy[0], 1, tolerance)

    def test_sod_has_its_plateaus_and_first_order(self):
        for scheme in ("gas", "crksph"):
            coarse, fine = (self.flow(scheme, "sod", f"-n {n} --fields rho,p") for n in (200, 400))
            for low, high, rho in ((0.07, 0.14, 0.426319), (0.23, 0.31, 0.265574)):
                inside = (fine["x"] > low) & (fine["x"] < high)
                for name, exact in (("rho", rho), ("p", 0.303130), ("u_x", 0.927453)):
                    self.assert_close(fine[name][inside] / exact, 1, 0.01)
            errors = [flow.summary["errors"]["rho"]["l1"] for flow in (coarse, fine)]
            self.assert_close(np.log2(errors[0] / errors[1]), 1, 0.2)
            self.assert_keeps_energy(fine, 1e-4)

    def test_sedov_has_its_radius_and_energy(self):
        flow = self.flow("gas", "sedov", "-n 40")
        self.assert_close(flow.monitors["radius"] / 0.75, 1, 0.03)
        self.assert_keeps_energy(flow, 0.005)

    def test_crksph_copes_with_pressures_that_underflow(self):
        tails = LINE + "initial p = exp(-(60*x)^2/4.83)\ninitial u = 1e-158*x\n"
        self.assertTrue(np.isfinite(self.flow("crksph", tails, "-n 200 --steps 3")["e"]).all())

    def test_sedov_keeps_its_energy_and_symmetry_in_3d(self):
        flow = self.flow("gas", "sedov_3d", "-n 10 --until 0.3")
        self.assert_keeps_energy(flow, 0.005)
        self.assertGreater(flow["u_x"].max(), 0.1)
        self.assert_close(np.sort(flow["u_x"]), np.sort(flow["u_z"]), 1e-9)

    def test_a_quadrant_between_walls_is_a_quarter_of_the_blast(self):
        options = "-n 24 --dt 0.003 --set tolerance=1e-10"
        whole, quarter = self.flow("gas", "sedov", f"{options} --steps 30"), \
            self.assert_reproducible("gas", QUADRANT, 30, options)
        inside = (whole["x"] > 0) & (whole["y"] > 0)
        for name in ("x", "u_y", "e", "h"):
            self.assert_close(quarter[name], whole[name][inside], 1e-4)
        self.assertLess(quarter.monitors["load_x"], 0)

    def test_a_piston_holds_gas_that_is_far_denser_than_the_wall(self):
        flow = self.flow("gas", PISTON, "--fields rho")
        shocked = (flow["x"] > 0.53) & (flow["x"] < 0.57)
        self.assertGreater(flow["x"].min(), 0.5)
        self.assertLess(3 * flow["h"][shocked].max(), 0.7 / 60)
        self.assert_close(flow["rho"][shocked] / 6, 1, 0.02)
        self.assert_close(flow.monitors["load_x"] / -1.2, 1, 0.05)

    def test_a_shear_layer_starts_in_balance_and_is_not_slowed(self):
        flow = self.flow("gas", "kelvin_helmholtz", "-n 24 --until 0.2 --fields p")
        self.assert_close(flow["p"] / 2.5, 1, 0.02)
        self.assertGreater(np.abs(flow["u_x"]).max(), 0.49)
        self.assert_keeps_energy(flow, 1e-5)


class Faults(FlowTest):
    flags = QUICK

    def test_a_lone_particle_has_no_h(self):
        lone = "case lone\ndomain 0 to 1\ndx = 0.1\nfluid lattice where x < 0.1\ninitial p = 1\nuntil 1\n"
        self.assert_stops("gas", lone, "", 3, "particle 0")

    def test_only_a_pairs_own_values_can_be_replaced(self):
        scheme = "scheme a\nfield f : scalar\ndf/dt = sum_j(replaced(f_j*W_ij, f_i, 0))\n"
        self.assert_says(scheme, LINE, "'f_i' cannot be replaced")
