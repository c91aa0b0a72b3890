"""The fast path beside the reference: that they agree, and that a fault in the first is found."""
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))

from plant import PARTICLE, STEP, compiler_with  # noqa: E402
from scratch import BAD_INPUT, BAD_USAGE, DIFFER, InScratch, sphc  # noqa: E402

# One of each thing that the reference prints in its own way, in a box that a support crosses more than once.
MIXED = """scheme mixed
param off = 0
field f : scalar
global total : scalar
h = 1.3*dx
top = max_j(f_j) - min_j(f_j*dist_ij)
df/dt = top*mean_all(f) - max_all(f) + min_all(f) + total + 0.1*noise(1) + sum_j(pair_noise(2)*W_ij)*dx
    + dot(grad_ls(f, 4), entry(I, 0))/100 + table("ramp.csv", "v", t) + off*sum_j(sqrt(-1 - f_j^2))
dtotal/dt = sum_all(f)/100
dr/dt = f*entry(I, 0)/10
timestep 0.01
remesh every 4
"""
LINE = "case line\ndomain -0.37 to 0.63 periodic x\ndx = 1/3\nfluid lattice\nuntil 1\ninitial f = sin(2*pi*x)\n"


class Reference(InScratch):
    def agree(self, *words):
        found = self.compare(0, *words, "--tolerance", "1e-11")
        self.assertEqual(found["step"], 20)
        self.assertTrue(any(entry["difference"] > 0 for entry in found["differences"]), "one solver ran twice")
        return {entry["quantity"] for entry in found["differences"]}

    def test_shipped_schemes_agree(self):
        self.assertLessEqual({"t", "r", "rho", "u"}, self.agree("l_ipst_c", "taylor_green", "-n", 16))
        self.agree("delta_sph", "dam_break", "-n", 8)

    def test_every_kind_of_sum_agrees(self):
        (self.folder / "mixed.sph").write_text(MIXED)
        (self.folder / "line.sph").write_text(LINE)
        (self.folder / "ramp.csv").write_text("t,v\n0,1\n0.1,2\n")
        self.assertIn("top", self.agree("mixed.sph", "line.sph", "--fields", "top"))

    def test_a_fault_in_one_particle_is_placed(self):
        found = self.compare(DIFFER, "stirred.sph", "box.sph", CC=compiler_with("particle"))["parting"]
        self.assertEqual((found["step"], found["particle"]), (STEP, PARTICLE))
        done = sphc(self.folder, "compare", "stirred.sph", "box.sph", "--until", 0.3, CC=compiler_with("particle"))
        self.assertRegex(done.stdout, rf"They part at step {STEP} \(t = 0.07\): \w+ of particle {PARTICLE}, at")

    def test_stale_lists_are_found(self):
        found = self.compare(DIFFER, "stirred.sph", "box.sph", CC=compiler_with("lists"))["parting"]
        self.assertEqual(found["quantity"], "T")

    def test_rounding_passes_unless_a_tolerance_is_given(self):
        noise = "left = sum_j(W_ij*r_ij)*dx^dim\n"
        (self.folder / "noisy.sph").write_text(f'case noisy extends "box.sph"\n{noise}')
        words = ["stirred.sph", "noisy.sph", "--steps", 0, "--fields", "left"]
        left = self.compare(0, *words)["differences"][-1]
        self.assertGreater(left["relative"], 1e-3)
        self.assertLess(left["rounding"], 1e-14)
        self.compare(DIFFER, *words, "--tolerance", 1e-11)
        self.compare(0, *words, "--tolerance", 1e-11, "--absolute", 1e-14)

    def test_a_run_that_fails_does_not_agree(self):
        found = self.compare(DIFFER, "stirred.sph", "box.sph", "--set", "limit=0.045")["parting"]
        self.assertEqual((found["step"], found["fault"]), (6, "both fail"))

    def test_mistakes_are_refused(self):
        both = ["stirred.sph", "box.sph"]
        self.refused(BAD_USAGE, "--ranks", "run", *both, "--reference", "--ranks", 2)
        self.refused(BAD_USAGE, "--out", "compare", *both, "--out", "here")
        self.refused(BAD_USAGE, "--tolerance takes", "compare", *both, "--tolerance", "nan")
        self.refused(BAD_INPUT, "box2", "compare", "stirred.sph", "box2")
        self.assertIn("kick", sphc(self.folder, "compare", *both, "--set", "kik=1").stderr)
