"""Globals, steps of one's own, requirements, and the watch for blow-ups."""
import math

import numpy as np

from tests.language.flows import LINE, SQUARE, FlowTest

HEAT = "scheme heat\nparam kappa = 1\nfield T : scalar\ndT/dt = kappa*lap_cleary(T)\n"


class Globals(FlowTest):
    def test_integrated_with_the_fields_at_each_order(self):
        case = LINE + "initial X = 2*mean_all(x)\nuntil 1\nexact X = cos(t)\nmonitor X\n"
        for method, order in (("rk2", 2), ("rk4", 4), ("pec", 2)):
            scheme = f"scheme swing\nglobal X : scalar\nfield v : scalar\ndX/dt = mean_all(v)\ndv/dt = -X\n" \
                     f"integrate {method}\n"
            coarse, fine = (self.flow(scheme, case, f"--dt {dt}").summary["errors"]["X"]["max"] for dt in (0.05, 0.025))
            self.assertAlmostEqual(math.log2(coarse / fine), order, delta=0.15)
        flow = self.assert_reproducible(scheme, case, 20, "--dt 0.05")
        self.assertAlmostEqual(flow.monitors["X"], math.cos(1), delta=1e-3)

    def test_mistakes(self):
        self.assert_says("scheme a\nglobal X : scalar\ndX/dt = x\n", LINE, "3:9: error", "sum_all")
        self.assert_says("scheme a\nglobal X : scalar [m]\ndX/dt = X\n", LINE, "3:9: error: units clash")
        self.assert_stops("scheme a\nglobal X : scalar\ndX/dt = 1/X\n", LINE, "--dt 1 --steps 2", 3, "X is not finite")


class Steps(FlowTest):
    SCHEME = """scheme lines
field a : scalar
field b : scalar
field drift : scalar
global rounds : scalar
global fifths : scalar
ddrift/dt = 2*t
step {
    a, b := b, a + 1
    total := sum_all(a)
    root := 1
    repeat until abs(root^2 - 2 - x) < 1e-12 at most 20 {
        root := (root + (2 + x)/root)/2
    }
    repeat 3 { rounds := rounds + 1 }
    every 5 {
        fifths := fifths + total
    }
    r := r + 0*root
    require abs(root - sqrt(2 + x)) < 1e-12 else "no root"
}
timestep 0.125
"""

    def test_lines_run_in_order(self):
        case = LINE + "field dye : scalar\nddye/dt = 3\nmonitor rounds\nmonitor fifths\n"
        flow = self.assert_reproducible(self.SCHEME, case, 10)
        self.assertEqual(flow.monitors, {"rounds": 30, "fifths": 16 * (2 + 5)})
        self.assert_close([flow["a"], flow["b"]], 5, 0)
        self.assert_close(flow["drift"], 1.25 ** 2, 1e-15)
        self.assert_close(flow["dye"], 3.75, 1e-15)

    def test_advance_alone_is_the_usual_step(self):
        own = "scheme own extends l_ipst_c\nshift by 0 every 1000\nstep {\n advance\n every 10 { shift iterative }\n}\n"
        flows = [self.flow(scheme, "taylor_green", "-n 12 --steps 21") for scheme in ("l_ipst_c", own)]
        for column in ("x", "rho", "u_x"):
            self.assert_close(flows[0][column], flows[1][column], 0)

    def test_mistakes(self):
        start = "scheme a\nfield f : scalar\n"
        self.assert_says(start + "step {\n f := w\n w := 1\n}\n", LINE, "4:7: error", "no value yet")
        self.assert_says(start + "step {\n every 2 { w := x }\n f := w\n}\n", LINE, "5:2: error", "may not run")
        self.assert_says(start + "step { w := x }\ntimestep w\n", LINE, "3:8: error", "from outside")
        self.assert_says(start + "step {\n f = 1\n}\n", LINE, "4:2: error", "':='")
        self.assert_says(start + "step {\n f, w := 1\n}\n", LINE, "2 names", "1 value")
        self.assert_says(start + "step {\n f := 1\n", LINE, "3:6: error: this '{' is never closed")
        self.assert_says(start + "w = 2\nstep { w := 1 }\n", LINE, "not a field")
        self.assert_says(start + "step { f := 1 [m] }\n", LINE, "units clash")
        self.assert_says(start + "step {" + " repeat 1 {" * 1000, LINE, "limit of 16")

    def test_requirement_names_the_particle(self):
        scheme = 'scheme a\nfield f : scalar\ndf/dt = x\nrequire f < 0.9 else "100% \\ too hot"\ntimestep 0.5\n'
        self.assert_stops(scheme, LINE, "--steps 9", 3, "100% \\ too hot (particle 15 at step 2, t = 1", "scheme.sph:4")


class BlowUps(FlowTest):
    TANK = SQUARE.replace(" periodic x y", "") + """wall where outside_domain
set g = (0, -9.81)
set c0 = 40
initial p = 9.81*(0.6 - y)
until 1
"""

    def test_step_beyond_the_schemes_is_named(self):
        tank = self.TANK.replace("lattice", "lattice where y < 0.6")
        self.assert_stops("wcsph", tank, "--dt 0.02", 3, "begun to blow up", "The scheme asks for a step of 0.000")

    def test_step_that_the_scheme_itself_gets_wrong(self):
        case = LINE + "initial T = sin(2*pi*x) + 1e-3*noise(1)\nuntil 1\n"
        self.assert_stops(HEAT + "timestep 0.6*h^2/kappa\n", case, "", 3, "begun to blow up", "`timestep`")

    def test_true_growth_goes_on(self):
        scheme = HEAT + "dT/dt += 30*T\ntimestep 0.01\n"
        for options in ("", "--dt 0.02"):
            flow = self.flow(scheme, LINE + "set kappa = 0\ninitial T = x\nuntil 1\n", options)
            self.assert_close(np.log(flow["T"] / flow["x"]), 30, 1.2)
