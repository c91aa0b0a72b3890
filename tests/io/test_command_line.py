"""The options of a solver, its steps, and what it prints."""
import os
import pty
import subprocess

from tests.io.solvers import SolverTest, block, columns, record


class CommandLine(SolverTest):
    def test_bad_usage_names_the_cure(self):
        for words, advice in [
            ("--untl 1", "did you mean '--until'"),
            ("--until", "--until needs a value"),
            ("--out --json", "--out needs a value"),
            ("--until -1", "0 or more"),
            ("--dt 0", "above 0"),
            ("--dt nan", "above 0"),
            ("--dt 0,1", "not '0,1'"),
            ("--steps 1.5", "a whole number"),
            ("--threads 0", "from 1 to"),
            ("--json=1", "takes no value"),
            ("-n 8,16", "`sphc converge` takes several"),
            ("--set nu", "NAME=VALUE"),
            ("--set nu=abc", "must be a number"),
            ("--set g=(1,2", "must be a number"),
            ("--set Nu=1", "did you mean 'nu'"),
            ("--set viscosity=1", "the parameters are "),
            ("--set g=1", "takes 2 numbers, not 1"),
            ("--set nu=0,1", "takes 1 number, not 2"),
            ("--every 0.1", "add --out DIR"),
            ("--resume", "add --out DIR"),
            (f"--out {self.out} --format vtk,png", "vtk, csv and hdf5"),
            (f"--out {self.out} --fields power", "did you mean 'powers'"),
            (f"--out {self.out} --every 1e-12", "the limit is 1000000"),
            ("--precision single", "build another with --precision single"),
            ("--walls adami", "build another with --walls adami"),
            ("--ranks 2", "mpirun -n 2"),
            ("extra", "'extra' is not an option"),
        ]:
            with self.subTest(words):
                self.assertEqual(self.solve(words, status=2, says=advice).stdout, "")
        self.assertFalse(self.out.exists())

    def test_help_lists_options_and_names(self):
        text = self.solve("--help").stdout
        for word in ["--monitor-every T", "fails_at", "powers"]:
            self.assertIn(word, text)

    def test_values_are_taken_in_each_spelling(self):
        for spelling in ["--set g=0,-9.81 -n 10", "--set=g=(0,-9.81) -n10", "--set g=0 --set g=0,-9.81 -n=10"]:
            self.solve(spelling, "--steps=0 --precision double --walls marrone --ranks 1 --out", self.out)
            given = {one["name"]: one["value"] for one in record(self.out)["parameters"] if one["given"]}
            self.assertEqual(given, {"g": [0, -9.81], "n": 10})

    def test_a_run_needs_an_end(self):
        self.solve("--dt 1", solver=block(), status=2, says="give --until T or --steps K")
        self.assertEqual(self.results("--dt 0.5 --steps 3", solver=block())["time"], 1.5)

    def test_the_last_step_lands_on_the_end_with_no_sliver(self):
        for dt, until, steps in [(0.1, 1, 10), (0.1, 0.3, 3), (1 / 3, 1, 3), (0.001, 0.7, 700), (0.3, 1, 4),
                                 (0.1, 0.3001, 4), (5, 1, 1), (0.1, 0, 0)]:
            results = self.results("--dt", dt, "--until", until, "--format csv --out", self.out, solver=block())
            self.assertEqual((results["steps"], results["time"]), (steps, until))
            self.assertAlmostEqual(columns(self.out / "final.csv")["T"][0], 111 / 8 + until, delta=1e-11)

    def test_json_is_all_of_the_standard_output(self):
        results = self.results("--steps 8 --profile")
        self.assertEqual((results["particles"], results["steps"], results["dx"]), (144, 8, 1 / 12))
        self.assertLessEqual({"l1", "l2", "max", "l1_magnitude"}, set(results["errors"]["age"]))
        self.assertLess(results["errors"]["age"]["max"], 1e-12)
        self.assertAlmostEqual(results["monitors"]["mean_age"], results["time"], delta=1e-12)
        self.assertAlmostEqual(results["ns_per_particle_step"] * 144 * 8e-9, results["step_seconds"])
        self.assertLess(results["neighbours"], results["neighbours_listed"])
        self.assertIn("output", results["profile"])
        self.assertEqual(self.results("--steps 0")["ns_per_particle_step"], 0)

    def test_summary_profile_and_quiet(self):
        done = self.solve("--steps 4 --profile", says="stirred on channel: 144 particles")
        for word in ["error of age", "ns a particle-step", "list rebuilds", "output"]:
            self.assertIn(word, done.stderr)
        self.assertNotIn("\r", done.stderr)
        self.assertEqual(self.solve("--steps 4 --quiet").stderr, "")

    def test_a_terminal_shows_progress(self):
        ours, theirs = pty.openpty()
        subprocess.run(self.command("--steps 4"), stderr=theirs, check=True)
        shown = os.read(ours, 65536).decode()
        os.close(ours)
        os.close(theirs)
        self.assertRegex(shown, r"\r\[#{6} {18}\]  25%  \d+ s left")
