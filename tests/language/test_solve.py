"""Fields that an equation defines."""
import math

import numpy as np

from tests.language.flows import LINE, SQUARE, FlowTest


class EachParticle(FlowTest):
    def test_brackets_save_newton(self):
        """From 10, plain Newton on the arc tangent flies off."""
        scheme = """scheme roots
field a : scalar
field v : vector
field w : scalar
field seen : scalar
field total : scalar
initial a = 10
initial v = (1, 1)
initial w = 1
initial seen = a
solve w from sum_j(W_ij*exp(-w_i*dist_ij))/sum_j(W_ij) = 0.5 + 0.1*a^2 tolerance 1e-13
solve a from atan(a - x - t) = 0.1*y tolerance 1e-13
solve v from (v.x^2 + v.y^2, v.x*v.y) = (5, 2 - x) tolerance 1e-13
dtotal/dt = a
weighed = sum_j(W_ij*exp(-w_i*dist_ij))/sum_j(W_ij)
""".replace("initial v = (1, 1)", "initial v = (2, 1)")
        flow = self.assert_reproducible(scheme, SQUARE, 4, "--dt 0.05 --fields weighed")
        root = flow["x"] + np.tan(0.1 * flow["y"])
        self.assert_close(flow["seen"], root, 1e-12)
        self.assert_close(flow["a"], root + 0.2, 1e-12)
        self.assert_close(flow["total"], 0.2 * root + 0.02, 1e-12)
        self.assert_close(flow["v_x"] * flow["v_y"], 2 - flow["x"], 1e-11)
        self.assert_close(flow["weighed"], 0.5 + 0.1 * flow["a"] ** 2, 1e-12)

    def test_no_root_is_an_error(self):
        scheme = "scheme none\nfield a : scalar\nsolve a from a^2 + 0.9 = x\n"
        self.assert_stops(scheme, LINE, "--steps 0", 3, "a cannot be solved for on particle 13", "scheme.sph:3")


class Linear(FlowTest):
    flags = "-O1"

    def test_periodic_poisson_has_no_mean(self):
        scheme = """scheme poisson
field p : scalar
initial p = 7
source = sin(2*pi*(x - t))*cos(2*pi*y)
solve p from lap_cleary(p) = 5 + source tolerance 1e-11
left = lap_cleary(p) - source
dr/dt = 0.1*(sin(2*pi*y), 0)
"""
        flow = self.assert_reproducible(scheme, SQUARE, 4, "--dt 0.05 -n 24 --fields left")
        self.assert_close(flow["left"] - flow["left"].mean(), 0, 1e-9)
        self.assert_close(flow["p"].mean(), 0, 1e-15)
        exact = -np.sin(2 * np.pi * (flow["x"] - 0.2)) * np.cos(2 * np.pi * flow["y"]) / (8 * np.pi ** 2)
        self.assert_close(flow["p"], exact, 1e-3)

    def test_wall_rules_apply_to_each_iterate(self):
        scheme = """scheme held
field T : vector
solve T from T - lap(T) = (1 + 2*pi^2)*sin(pi*x)*sin(pi*y)*(1, 2) + (3, 0) tolerance 1e-10
wall T = (6, 0) - linear_value(T)
"""
        case = SQUARE.replace(" periodic x y", "") + "wall where outside_domain\n"
        case += "exact T = sin(pi*x)*sin(pi*y)*(1, 2) + (3, 0)\ninitial T = 0\n"
        coarse, fine = (self.flow(scheme, case, f"--steps 0 -n {n}").summary["errors"]["T"]["l1"] for n in (16, 32))
        self.assertGreater(math.log2(coarse / fine), 1.8)
        self.assertLess(fine, 0.02)

    def test_diagonal_evens_out_the_rows(self):
        """Rows that differ a millionfold take about as many iterations as equal ones, also with a sum within a sum."""
        scheme = "scheme rows\nparam spread = 1\nfield p : scalar\nweight = spread^sin(2*pi*x)\n" \
                 "solve p from weight*(p - lap(p)) = weight*noise(1) tolerance 1e-10\n"
        even, uneven = (self.flow(scheme, SQUARE, f"--dt 1 --steps 1 --set spread={spread}") for spread in (1, 1000))
        self.assertLess(uneven.summary["iterations"], 2 * even.summary["iterations"])
        self.assert_close(uneven["p"], even["p"], 1e-4)

    def test_refusals(self):
        start = "scheme a\nfield p : scalar\nfield q : scalar\n"
        self.assert_says(start + "solve p from p*lap(p) = 1\n", LINE, "4:14: error", "not linear in 'p'")
        self.assert_says(start + "solve p from q = 1\n", LINE, "does not depend on 'p'")
        self.assert_says(start + "w = 1\nsolve w from w = 1\n", LINE, "only a field")
        self.assert_says(start + "solve p from p = q\nsolve q from q = p^2\n", LINE, "need another's solution")
        self.assert_says(start + "solve p from p = 1 [m]\n", LINE, "units clash")
        impossible = start + "solve p from lap_cleary(p) - p = noise(1) tolerance 1e-30\n"
        self.assert_stops(impossible, LINE, "--steps 0", 3, "above the tolerance of 1e-30")
