"""Inlets and outlets: what they let through, their counts, their rules and their messages."""
import math
from pathlib import Path

import numpy as np

from tests.language.flows import FlowTest

CASES = Path(__file__).parent / "cases"
STRIP = "case strip\nparam n = 16\ndomain (0, 0) to (1, 4/n) periodic y\ndx = 1/n\nfluid lattice\n"
ENDS = "inlet left where x < 0 velocity (1, 0)\noutlet right where x > 1 pressure 0\n"


def series(flow, name="monitors.csv"):
    return np.genfromtxt(flow.folder / name, delimiter=",", names=True)


def order(coarse, fine, ratio):
    return math.log(coarse.summary["errors"]["u"]["l1"] / fine.summary["errors"]["u"]["l1"]) / math.log(ratio)


class Channels(FlowTest):
    flags = "-O1"

    def test_poiseuille_is_second_order(self):
        coarse, fine = (self.flow("l_ipst_c", "poiseuille_inlet", f"-n {n} --set L=1 --until 0.8") for n in (12, 18))
        self.assertGreater(order(coarse, fine, 1.5), 1.8)
        self.assertEqual(coarse.messages.count("warning"), 0, coarse.messages)
        self.assert_close([fine.monitors["inflow"], fine.monitors["outflow"]], 2 / 3, 0.015)
        self.assertAlmostEqual(fine.monitors["count"], 324, delta=8)

    def test_womersley_takes_backflow(self):
        coarse, fine = (self.flow("l_ipst_c", "womersley", f"-n {n} --set c0=10") for n in (12, 18))
        self.assertGreater(order(coarse, fine, 1.5), 1.8)
        self.assertAlmostEqual(fine.monitors["count"], 324, delta=4)

    def test_free_surface_keeps_its_level(self):
        flow = self.flow("riemann", "open_channel", "-n 10 --set L=2 --until 4")
        self.assert_close([flow.monitors[name] for name in ("depth", "inflow", "outflow")], 1, 0.02)

    def test_slanted_face_feeds_evenly(self):
        flow = self.flow("riemann", CASES / "slanted.sph", "--set speed=-1 --until 1.5")
        self.assertAlmostEqual(flow.monitors["outflow"], -2 / 3, delta=0.015)
        self.assertAlmostEqual(flow.monitors["count"], 150, delta=6)

    def test_cylinder_has_its_drag(self):
        flow = self.flow("riemann", "cylinder", "-n 4 --set Re=20 --set L=0.6 --until 3")
        self.assertAlmostEqual(series(flow)["drag"][-60:].mean(), 5.58, delta=1.2)

    def test_round_pipe_between_two_pressures(self):
        coarse, fine = (self.flow("riemann", CASES / "pipe.sph", f"-n {n} --until 0.2").monitors for n in (8, 12))
        self.assert_close([fine["inflow"], fine["outflow"]], 1, 0.12)
        self.assertLess(abs(fine["outflow"] - 1), 0.7 * abs(coarse["outflow"] - 1))


class Waves(FlowTest):
    flags = "-O1"

    def test_sound_leaves(self):
        self.assertLess(self.flow("riemann", CASES / "pulse.sph").monitors["energy"], 0.02)
        self.assertGreater(self.flow("riemann", CASES / "pulse.sph", "--set absorption=0").monitors["energy"], 0.5)

    def test_vortex_leaves(self):
        history = series(self.flow("delta_plus", CASES / "vortex.sph", "-n 20"))
        self.assertGreater(np.interp(0.3, history["t"], history["left_over"]), 0.6)
        self.assertLess(history["left_over"][-1], 0.05)


class Counts(FlowTest):
    def test_empty_tank_fills_and_is_reproducible(self):
        flow = self.assert_reproducible("riemann", "filling_tank", 240, "-n 4")
        wanted = 0.08 * 1.5 * math.cos(math.pi / 6) * flow.summary["time"]
        self.assertAlmostEqual(flow.monitors["volume"], wanted, delta=4 * 0.02**2)
        self.assertEqual(len(flow.final), flow.summary["particles"])
        self.assertEqual(len(set(flow["id"])), round(flow.monitors["volume"] / 0.02**2))
        self.assertGreater(flow["x"].min(), -0.01)

    def test_level_rises_and_falls(self):
        flow = self.assert_reproducible("riemann", CASES / "tide.sph", 200)
        history = series(self.flow("riemann", CASES / "tide.sph"))
        self.assertGreater(len(flow.final), 30)
        self.assert_close(history["depth"], history["wanted"], 0.125)  # a rise lags by about a spacing


class Schemes(FlowTest):
    def test_given_pressure_reaches_a_summed_density_and_a_projection(self):
        case = STRIP + "inlet left where x < 0 pressure 1\noutlet right where x > 1 pressure 0\n" \
                       "initial p = 1 - x\nuntil 0.4\nmonitor speed = mean_all(u.x)\n"
        for scheme, options in (("tvf", ""), ("isph", "--dt 0.04")):
            with self.subTest(scheme):
                self.assertAlmostEqual(self.flow(scheme, case, options).monitors["speed"], 0.4, delta=0.04)

    def test_rules_can_be_replaced(self):
        library = Path("schemes/lib/openings.sph").resolve()
        self.file("mine.sph", f'use "{library}"\nopen u = (2, 0)\n')
        case = STRIP + ENDS + 'openings "mine.sph"\nfield dye : scalar carried\n' \
            "open dye = if left then 1 else dye\ninitial u = (2, 0)\nuntil 0.25\nmonitor inflow = flux(left)\n" \
            "probe behind = dye at (0.2, 0.1)\nprobe ahead = dye at (0.9, 0.1)\n"
        flow = self.flow("riemann", case, "--set absorption=0 --until 0.15")
        self.assert_close(flow["u_x"], 2, 1e-6)
        entered = flow["x"] < 0.3
        self.assert_close(flow["dye"], entered, 0)
        self.assert_close(series(flow, "probe_ahead.csv")["ahead"][-1], 0, 1e-9)


class Messages(FlowTest):
    def test_what_enters_must_leave(self):
        case = STRIP + "param speed = 1\ninlet left where x < 0 velocity (speed, 0)\nwall end where x > 1\nuntil 1\n"
        self.assert_stops("edac", case, "", 3, "has no way out", "add an outlet")
        self.assert_stops("edac", case, "--set speed=-1", 3, "is not replaced")

    def test_refusals(self):
        self.assert_says("l_rr_c", STRIP + ENDS, "remeshing needs a fixed number", "l_ipst_c")
        self.assert_says("riemann", STRIP + ENDS + "open dey = 1\n", "8:6: error", "neither a field nor a definition")
        self.assert_says("riemann", STRIP + "inlet left where x < 0 velocity 1\n", "6:33: error")
        self.assert_says("scheme heat\nfield T : scalar\n", STRIP + ENDS, "6:7: error", "has no 'u'")
        self.file("empty.sph", "\n")
        self.assert_says("riemann", STRIP + ENDS + 'openings "empty.sph"\n', "lack the", "openings.sph")
