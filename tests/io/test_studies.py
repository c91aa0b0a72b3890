"""`converge` with no true solution, `sweep`, and what both do with a folder that is in use."""
import json
import math
import shutil
import subprocess

from tests.io.solvers import HERE, SPHC, SolverTest, columns, contents, record

SCHEME = "scheme decay\nparam a = 1\nfield f : scalar\ndf/dt = -a*f\nintegrate rk4\ntimestep 0.01\n"
# The midpoint rule makes `square` 1/3 - dx^2/12 times the decay.
CASE = """case rod
param n = 8
param size = 1
domain 0 to 1 periodic x
dx = 1/n
fluid lattice
until 0.1
initial f = size*(2 + cos(2*pi*x))
monitor square = mean_all(x^2)*mean_all(f)/2
monitor count = sum_all(1)
monitor wave = cos(pi*n/10)/n
monitor end = t
probe crest = f at 0.0
probe along = f from 0.25 to 0.5 points 2
"""


class Studies(SolverTest):
    def setUp(self):
        super().setUp()
        (self.scratch / "decay.sph").write_text(SCHEME)
        (self.scratch / "rod.sph").write_text(CASE)

    def sphc(self, words, status=0, says="", files=("decay.sph", "rod.sph")):
        command, *options = words.split()
        done = subprocess.run([SPHC, command, *files, "--threads", "1", *options], capture_output=True, text=True,
                              cwd=self.scratch)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertIn(says, done.stderr)
        return done.stdout

    def test_richardson_finds_the_order_and_the_limit_at_any_ratios(self):
        found = json.loads(self.sphc("converge -n 50,20,10,30 --json --out out"))["richardson"]
        self.assertAlmostEqual(found["square"]["order"], 2, delta=1e-7)
        self.assertAlmostEqual(found["square"]["limit"], math.exp(-0.1) / 3, delta=1e-10)
        self.assertAlmostEqual(found["square"]["uncertainty"], 1.25 * math.exp(-0.1) / 12 / 50**2, delta=1e-10)
        self.assertLess(abs(found["crest"]["limit"] - 3 * math.exp(-0.1)), found["crest"]["uncertainty"])
        self.assertEqual([found[name]["verdict"] for name in ("count", "wave", "end")],
                         ["diverging", "oscillating", "unchanged"])
        self.assertIn("square,square_observed_order,square_limit", (self.out / "convergence.csv").read_text())

    def test_values_are_chosen_by_name(self):
        table = self.sphc("converge -n 10,20,40 --of along,square").splitlines()
        self.assertEqual([line.split()[0] for line in table[2:]], ["square", "along(0.25)", "along(0.5)"])
        self.assertRegex(table[2], r" 2\.00 +0\.3016125 +5\.9e-05$")
        self.sphc("converge -n 10,20,40 --of sqare", status=2, says="square")
        self.sphc("converge -n 10,20", status=1, says="three resolutions")

    def test_a_sweep(self):
        table = self.sphc("sweep --over a=0.5,-1e9,2 -n 10 --until 1 --out out", status=3)
        self.assertRegex(table, r"-1000000000 +failed")
        runs = json.loads((self.out / "sweep.json").read_text())["runs"]
        for run in runs[0], runs[2]:
            self.assertAlmostEqual(run["values"]["square"], (1 / 3 - 1 / 1200) * math.exp(-run["value"]), delta=1e-9)
            self.assertEqual(record(self.out / run["folder"])["results"]["monitors"], run["monitors"])
        self.assertTrue((self.out / "sweep.csv").read_text().startswith("a,particles,steps,time,square,"))
        self.sphc("sweep --over size=1,2 --resume --out out", status=1, says="differ in a, not size")

    def test_what_is_no_sweep(self):
        for words, says in [("", "needs a parameter"), ("--over a", "--over nu="), ("--over a=1,x", "numbers"),
                            ("--over ../a=1", "--over nu="), ("--over a=1,1.0", "twice"), ("--over A=1,2", "'a'"),
                            ("--over a=1 --set a=2", "would undo"), ("--over a=1 --over size=2", "one parameter")]:
            self.sphc(f"sweep {words}", status=2, says=says)

    def test_an_earlier_study_is_kept_whole(self):
        self.sphc("converge -n 8,10,12 --out out")
        first = contents(self.out)
        (self.out / "n10/notes.txt").write_text("mine")
        self.sphc("converge -n 8,16,32 --set sise=2 --overwrite --out out", status=2, says="size")
        self.sphc("converge -n 8,16,32 --out out", says="out/earlier_1")
        self.assertEqual(contents(self.out / "earlier_1"), first)
        self.sphc("converge -n 8,9,11 --overwrite --out out")
        self.assertEqual({path.name for path in self.out.iterdir()},
                         {"convergence.csv", "convergence.json", "earlier_1", "n8", "n9", "n10", "n11"})
        self.assertEqual(contents(self.out / "n10"), {"notes.txt": b"mine"})

    def test_a_resumed_study_solves_one_problem(self):
        self.sphc("converge -n 8,10,12 --set size=2 --resume --out out", says="no checkpoint")
        before = contents(self.out)
        self.sphc("converge -n 16,20,24 --set size=3 --resume --out out", status=1, says="with --set size=2")
        self.sphc("converge -n 16,20,24 --set a=3 --resume --out out", status=1, says="without --set a")
        (self.scratch / "rod.sph").write_text(CASE.replace("2 + cos", "3 + cos"))
        self.sphc("converge -n 16,20,24 --resume --out out", status=1, says="rod.sph:8: `initial f = size*(3 +")
        self.assertEqual(contents(self.out), before)
        (self.scratch / "rod.sph").write_text(CASE)
        found = json.loads(self.sphc("converge -n 16,10,12 --resume --until 0.2 --json --out out"))["richardson"]
        self.assertAlmostEqual(found["square"]["limit"], 2 * math.exp(-0.2) / 3, delta=1e-9)
        self.assertEqual(columns(self.out / "n10/monitors.csv")["t"][0], 0)

    def test_runs_of_a_scheme_that_has_been_revised_start_again(self):
        shutil.copytree(HERE / "version_1/revised", self.out / "n4")
        self.sphc("converge -n 4,5,6 --steps 5 --resume --out out", files=("wcsph", "dam_break"), says="start again")
        self.assertEqual(contents(self.out / "n4/earlier_1"), contents(HERE / "version_1/revised"))
