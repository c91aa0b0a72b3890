"""Schemes from the literature, written as they are printed, against known values."""
from pathlib import Path

import numpy as np

from tests.language.flows import SQUARE, FlowTest

SCHEMES = Path(__file__).parent / "schemes"


class Literature(FlowTest):
    flags = "-O1"

    def test_muscl_is_sharp_and_makes_no_new_extremes(self):
        case = "case top_hat\ndomain 0 to 1 periodic x\ndx = 1/200\nfluid lattice\nset a = 1\nuntil 1\n" \
               "exact q = if abs(x - 0.5) < 0.2 then 1 else 0\n"
        limited, first_order = (self.flow(SCHEMES / "muscl.sph", case, f"--set second_order={on}") for on in (1, 0))
        self.assertGreater(limited["q"].min(), -1e-12)
        self.assertLess(limited["q"].max(), 1 + 1e-12)
        self.assertAlmostEqual(limited["q"].mean(), 0.4, delta=1e-13)
        self.assertLess(limited.summary["errors"]["q"]["l1"], first_order.summary["errors"]["q"]["l1"] / 3)

    def test_iisph_holds_up_a_column(self):
        case = "case column\ndomain 0 to 1.5\ndx = 1/20\nfluid lattice where x < 1\nwall floor where x < 0\n" \
            "set g = -1\nset nu = 0.02\nuntil 4\nmonitor densest = max_all(rho)\n"
        flow = self.flow(SCHEMES / "iisph.sph", case)
        self.assert_close(flow.monitors["densest"], 1, 1e-3)
        self.assert_close(np.polyfit(flow["x"], flow["p"], 1), [-1, 1], 0.05)

    def test_reproducing_kernel_is_exact_for_linear_fields(self):
        points = np.random.default_rng(1).random((150, 2))
        self.file("cloud.csv", "x,y\n" + "".join(f"{x},{y}\n" for x, y in points))
        case = 'case cloud\ndomain (0, 0) to (1, 1)\ndx = 1/12\nfluid from "cloud.csv"\ninitial f = 1 + 2*x - 3*y\n'
        flow = self.flow(SCHEMES / "reproducing.sph", case, "--steps 0 --fields smoothed,slope")
        self.assert_close(flow["smoothed"], flow["f"], 1e-11)
        self.assert_close(flow["slope_x"], 2, 1e-9)
        self.assert_close(flow["slope_y"], -3, 1e-9)

    def test_sdpd_reaches_its_temperature(self):
        case = SQUARE + "global heat : scalar\ndheat/dt = if t > 0.5 then mean_all(m*dot(u, u))/(dim*kT) else 0\n" \
            "until 1.5\nmonitor temperature = heat\nmonitor momentum = norm(sum_all(m*u))\n"
        flow = self.flow(SCHEMES / "sdpd.sph", case, "-n 14 --set kT=1e-4 --set c0=1 --set nu=0.02")
        self.assertAlmostEqual(flow.monitors["temperature"], 1, delta=0.05)
        self.assertLess(flow.monitors["momentum"], 1e-14)
