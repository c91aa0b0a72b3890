"""Building on a scheme or a case, and the smaller forms of the language."""
import numpy as np

from tests.language.flows import LINE, SQUARE, FlowTest

PARENT = """scheme parent
param a = 1 [1/s]
field f : scalar
field q : scalar
speed = 2*a
df/dt = speed
dq/dt = a
dq/dt += a
timestep 0.5 [s]
"""
STILL = "scheme still\nfield f : scalar\ntimestep 0.125\n"


class Extends(FlowTest):
    def test_new_meanings_reach_the_parents_formulas(self):
        self.file("parent.sph", PARENT)
        self.file("base.sph", LINE + "set a = 3\nuntil 7\nmonitor f = mean_all(f)\nmonitor q = mean_all(q)\n")
        child = 'scheme child extends "parent.sph"\nspeed = 5*a\ndf/dt += 1\ndq/dt = 4\ntimestep 0.25\ntimestep 9\n'
        case = "case own extends base\nset a = 2\nuntil 1\ndf/dt += 100\nfield dye : scalar\nddye/dt = f/111\n"
        flow = self.flow(child, case)
        self.assertEqual(flow.summary["steps"], 4)
        self.assertEqual(flow.monitors, {"f": 111, "q": 4})
        self.assert_close(flow["dye"], 0.5, 1e-15)

    def test_mistakes(self):
        self.file("parent.sph", PARENT)
        self.assert_says('scheme a\nuse "parent.sph"\n', LINE, "scheme.sph:2:6: error", 'extends "parent.sph"')
        self.assert_says("scheme a extends nothing\n", LINE, "1:18: error: there is no scheme 'nothing'")
        self.assert_says('scheme a extends "scheme.sph"\n', LINE, "in a circle")
        self.assert_says(STILL, 'case b extends "parent.sph"\n', "a case extends a case")
        self.assert_says("scheme a extends parent\ndf/dt += 1 [m]\n", LINE, "scheme.sph:2:10: error: units clash")
        self.assert_says(PARENT, LINE + "df/dt = 1\n", "case.sph:6:2: error", "df/dt += ...")
        self.assert_says(PARENT, LINE + "field f : scalar\n", "declared by another file")

    def test_statements_that_would_do_nothing(self):
        self.assert_says(STILL + "df/dt = 1\nintegrate verlet\n", LINE, "5:11: warning", "rk2", status=0)
        self.assert_says(STILL + "integrate rk4\nstep { f := 1 }\n", LINE, "4:11: warning", "advance", status=0)
        walled = LINE.replace(" periodic x", "") + "wall where x < 0 or x > 1"
        self.assert_says(STILL + "wall f for g = 0\n", walled + "\n", "no dg/dt", status=0)
        self.assert_says(STILL, walled + " hollow\n", "'hollow'", status=0)

    def test_new_words_stay_free(self):
        words = "step global solve require advance repeat extends carried tolerance on scale rotate id noise table"
        scheme = "scheme old\nfield body : scalar\n" + "".join(f"{word} = 1\n" for word in words.split())
        scheme += "dbody/dt = (" + " +\n".join(words.split()) + ")\ntimestep 1\n"
        self.assert_close(self.flow(scheme, LINE, "--steps 1")["body"], len(words.split()), 0)


class SmallerForms(FlowTest):
    def test_extremes_and_ids(self):
        case = SQUARE + "initial f = sin(37*id)\nwall floor where y < 0\nmost = max_j((f_j, -f_j))\n"
        case = case.replace("periodic x y", "periodic x") + "nearest = min(min_j(dist_ij, floor), 9)\n"
        flow = self.flow(STILL + "wall f = 0\n", case, "--steps 0 --fields most,nearest")
        self.assert_close(flow["f"], np.sin(37 * flow["id"]), 1e-15)
        across = (flow["x"][:, None] - flow["x"] + 0.5) % 1 - 0.5
        near = np.hypot(across, flow["y"][:, None] - flow["y"]) < 0.3
        self.assert_close(flow["most_x"], np.where(near, flow["f"], -9).max(axis=1), 0)
        self.assert_close(flow["most_y"], np.where(near, -flow["f"], -9).max(axis=1), 0)
        self.assert_close(flow["nearest"], np.where(flow["y"] + 1 / 24 < 0.3, flow["y"] + 1 / 24, 9), 1e-15)

    def test_eigenvalues(self):
        case = LINE + """a = if id < 3 then 0 else noise(1)
b = if id < 6 then 1e-9*id else noise(2)
S = 1e200*((1 + a, b, a*b), (b, 1, -b), (a*b, -b, 1 + a^2))
values = eigenvalues(S)/1e200
Q = eigenvectors(S)
miss = norm(S/1e200*Q - Q*((values.x, 0, 0), (0, values.y, 0), (0, 0, values.z))) + norm(Q*transpose(Q) - identity(3))
""".replace("values.x", "entry(values, 0)").replace("values.y", "entry(values, 1)")
        flow = self.flow(STILL, case.replace("values.z", "entry(values, 2)"), "--steps 0 --fields a,b,values,miss")
        found = np.array([flow[name] for name in flow.final.dtype.names if name.startswith("values")]).T
        matrices = [[[1 + a, b, a * b], [b, 1, -b], [a * b, -b, 1 + a * a]] for a, b in zip(flow["a"], flow["b"])]
        self.assert_close(found, np.linalg.eigvalsh(matrices), 1e-14)
        self.assert_close(flow["miss"], 0, 2e-14)

    def test_noise(self):
        walk = """scheme walk
field u : vector
field f : scalar
step {
    u, f := u + sum_j(pair_noise(1)*e_ij), f + noise(1)
    r := r + 0.1*dx*(noise(2), noise(3))
}
timestep 1
"""
        case = SQUARE + "monitor fastest = max_all(norm(u))\nmonitor momentum = norm(sum_all(u))\n"
        flow = self.assert_reproducible(walk, case, 16, "-n 41 --seed 5")
        self.assert_close([flow["f"].mean(), flow["f"].std(), np.mean(flow["f"] ** 4) / 256], [0, 4, 3], 0.4)
        self.assertLess(flow.monitors["momentum"], 1e-10)
        self.assertGreater(flow.monitors["fastest"], 20)
        other = self.flow(walk, case, "-n 41 --seed 6 --steps 16")
        self.assertLess(abs(np.corrcoef(flow["f"], other["f"])[0, 1]), 0.1)

    def test_carried_field_is_left_by_shifts(self):
        scheme = STILL + "field phase : scalar carried\nshift by (0.25*dx, 0) every 1\n"
        flow = self.flow(scheme, SQUARE + "initial f = sin(2*pi*x)\ninitial phase = sin(2*pi*x)\n", "--steps 1")
        self.assert_close(flow["phase"], np.sin(2 * np.pi * (flow["x"] - 0.25 / 12)), 1e-14)
        self.assertGreater(np.abs(flow["f"] - flow["phase"]).max(), 0.1)

    def test_table(self):
        self.file("t.csv", "A title\ns;Up;down\n0,25;1;0\n0,5;2,5;x\n0,75;2;0\n")
        flow = self.flow(STILL, LINE + 'initial f = table("t.csv", "up", x)\n', "--steps 0")
        self.assert_close(flow["f"], np.interp(flow["x"], [0.25, 0.5, 0.75], [1, 2.5, 2]), 1e-15)
        self.assert_says(STILL, LINE + 'initial f = table("t.csv", "dwon", x)\n', "case.sph:6:", "did you mean 'down'")
        self.assert_says(STILL, LINE + 'initial f = table("t.csv", "down", x)\n', "line 4", "no number")
        self.file("t.csv", "s,up\n1,1\n1,2\n")
        self.assert_says(STILL, LINE + 'initial f = table("t.csv", "up", x)\n', "must rise", "line 3")

    def test_parameter_set_to_a_formula(self):
        scheme = STILL + "param g : vector = 0\ndf/dt = sum_j(g.x*W_ij)/sum_j(W_ij)\n"
        flow = self.flow(scheme, SQUARE + "set g = (2*t*y, 0)\nuntil 1\n")
        self.assert_close(flow["f"], flow["y"], 1e-15)
