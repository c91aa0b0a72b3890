"""The machinery of `make validate`: what the cache keeps, and how a part reaches the page."""
import contextlib
import io
import math
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

sys.path.insert(0, str(Path(__file__).parent))

from fingerprint import fingerprint, toolchain
from runs import ROOT, Job, Runner, StudyError
from study import Study, largest, least

SCHEME = "scheme fading\nparam limit = 1\nfield f : scalar\ndf/dt = sqrt(limit - t)*smoothed(f)\ntimestep 0.01\n"
CASE = "case line\nparam n = 16\ndomain 0 to 1 periodic x\ndx = 1/n\nfluid lattice\nuntil 0.1\nexact f = 1\n"
TRIAL = """from study import Curves, Series, fitted_order, part
@part("first", "First", 1)
def first(study):
    study.at_least("Order", fitted_order([10, 20, 40], [1, 0.5, 0.25]), 1.8)
    study.at_most("Error", float("nan"), 0.02)
    study.plot("curve", "A curve", Curves("it's `odd`", "n", "error", [Series("a", [1, 2], [2, 1])]))
@part("second", "Second", 2)
def second(study):
    study.at_most("Error", 0.01, 0.02)
"""


class StudyTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.log = self.enterContext(contextlib.redirect_stderr(io.StringIO()))
        self.study = self.new_study("first")
        self.scheme, self.case = self.study.source("fading", SCHEME), self.study.source("line", CASE)

    def new_study(self, name, fresh=False):
        return Study(name, Runner(Path(os.environ["SPHC"]), self.folder / "cache", 2, fresh), False)

    def runs_made(self):
        return self.log.getvalue().count("fading line")

    def test_the_key_follows_what_a_run_rests_on(self):
        library = shutil.copytree(ROOT / "schemes" / "lib", self.folder / "lib")

        def changes_key(path, old, new):
            before, text = fingerprint(self.scheme, self.case, [], library), path.read_text()
            self.assertIn(old, text)
            path.write_text(text.replace(old, new))
            return fingerprint(self.scheme, self.case, [], library) != before

        self.assertFalse(changes_key(self.scheme, "limit - t)*", "limit-t)   # why\n    * "))
        self.assertFalse(changes_key(library / "kernels.sph", "exp(-q^2)", "exp(-2*q^2)"))
        self.assertTrue(changes_key(library / "kernels.sph", "max(a, 0)", "max(a, 1)"))
        self.assertTrue(changes_key(library / "operators.sph", "f_j*W_ij*V_j", "f_i*W_ij*V_j"))
        self.assertTrue(changes_key(self.case, "0.1", "0.2"))
        self.assertFalse(changes_key(library / "wall_common.sph", "> 1e-6*", "> 2e-6*"))
        self.assertTrue(changes_key(self.case, "until", "wall where x < 0.1\nuntil"))
        self.assertTrue(changes_key(library / "wall_common.sph", "> 2e-6*", "> 3e-6*"))
        self.assertTrue(changes_key(library / "wall_filter.sph", "every pressure_period", "every 2"))

    def test_the_key_follows_a_parent(self):
        schemes = shutil.copytree(ROOT / "schemes", self.folder / "schemes")
        child = self.study.source("child", "scheme child extends boussinesq\n")
        before = fingerprint(child, self.case, [], schemes / "lib")
        with (schemes / "l_ipst_c.sph").open("a") as grandparent:
            grandparent.write("param more = 1\n")
        self.assertNotEqual(fingerprint(child, self.case, [], schemes / "lib"), before)

    def test_a_changed_compiler_or_runtime_repeats_a_run(self):
        files = [self.folder / name for name in ("sphc", "libsphc.a", "simd.h")]
        for path in files:
            path.write_text("old")
        stamps = {toolchain(files[0], self.folder)}
        for path in files:
            path.write_text("new")
            stamps.add(toolchain(files[0], self.folder))
        with mock.patch.dict(os.environ, CFLAGS="-O0"):
            stamps.add(toolchain(files[0], self.folder))
        self.assertEqual(len(stamps), 5)

        job, runner = Job(self.scheme, self.case), self.study.runner
        runner.run(job)
        runner.tools, runner.stale = "another build", True
        runner.run(job)
        self.assertEqual(self.runs_made(), 1)
        runner.stale = False
        runner.run(job)
        self.assertEqual(self.runs_made(), 2)

    def test_an_extreme_keeps_a_nan(self):
        self.assertEqual((largest([1, 3, 2]), least([2, 1, 3])), (3, 1))
        for values in ([math.nan, 1, 2], [1, math.nan, math.inf], [2, 1, math.nan]):
            self.assertTrue(math.isnan(largest(values)) and math.isnan(least(values)))

    def test_a_study_goes_on_where_it_stopped(self):
        jobs = {n: Job(self.scheme, self.case, n=n, output=True) for n in (16, 20)}
        first = self.study.run(jobs[16])
        again = self.new_study("first").run_all(jobs)
        self.assertEqual((again[16], self.runs_made()), (first, 2))
        self.assertEqual(len(again[20].table()["f"]), 20)
        (first.out.parent / "record.json").unlink()
        self.new_study("first").run_all(jobs)
        self.assertEqual(self.runs_made(), 3)
        self.new_study("first", fresh=True).run_all(jobs)
        self.assertEqual(self.runs_made(), 5)

    def test_a_quick_study_takes_long_runs_only_from_the_cache(self):
        job, quick = Job(self.scheme, self.case), Study("first", self.study.runner, False, quick=True)
        self.assertEqual((self.study.affords(job), quick.affords(job)), (True, False))
        self.study.run(job)
        self.assertTrue(quick.affords(job))

    def test_a_blow_up_is_a_result_only_where_it_may_be(self):
        self.assertEqual(self.study.run(Job(self.scheme, self.case, limit=0.05, may_fail=True)).status, 3)
        with self.assertRaises(StudyError):
            self.study.run(Job(self.scheme, self.case, limit=0.05))
        with self.assertRaisesRegex(StudyError, "limt"):
            self.study.run(Job(self.scheme, self.case, limt=1, may_fail=True))

    def test_a_miss_fails_the_command_and_a_part_writes_its_own_page_only(self):
        tools = shutil.copytree(Path(__file__).parent, self.folder / "tests" / "validation")
        (tools / "trial.py").write_text(TRIAL)
        pages, index = self.folder / "docs" / "validation", self.folder / "docs" / "validation.md"

        def validate(*words):
            return subprocess.run([sys.executable, tools, *words], capture_output=True, text=True, check=False)

        self.assertEqual(validate("second").returncode, 0)
        index.write_text("# Validation\n\n## Results\n\nold\n")
        missed = validate("first")
        self.assertEqual(missed.returncode, 1)
        self.assertIn("first: missed: Order: 1.00, wanted at least 1.8", missed.stderr)
        self.assertIn("first: missed: Error: nan", missed.stderr)
        self.assertEqual((pages / "first.md").read_text(), "# First\n\n![A curve](first-curve.png)\n")
        self.assertEqual((pages / "second.md").read_text(), "# Second\n")
        self.assertTrue((pages / "first-curve.png").read_bytes().startswith(b"\x89PNG"))
        self.assertIn("old", index.read_text())
        self.assertEqual(validate("--assemble-only").returncode, 0)
        self.assertEqual(index.read_text(), "# Validation\n\n## Results\n\n| Page | Part |\n|---|---|\n"
                         "| [First](validation/first.md) | `first` |\n| [Second](validation/second.md) | `second` |\n")
