"""Runs a scheme on a case, each given as a name, a path or its text."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

SPHC = os.environ.get("SPHC", "build/sphc")
QUICK = "-O0 -DSPH_PORTABLE"  # for solvers whose speed does not matter
SQUARE = "case square\nparam n = 12\ndomain (0, 0) to (1, 1) periodic x y\ndx = 1/n\nfluid lattice\n"
LINE = "case line\nparam n = 16\ndomain 0 to 1 periodic x\ndx = 1/n\nfluid lattice\n"
HAS_MPI = (Path(SPHC).parent / "libsphc-mpi.a").exists()


class Flow:
    def __init__(self, done, folder):
        self.summary, self.messages, self.folder = json.loads(done.stdout), done.stderr, folder
        self.monitors = self.summary["monitors"]
        self.text = (folder / "final.csv").read_text()
        self.final = np.genfromtxt(folder / "final.csv", delimiter=",", names=True, ndmin=1)

    def __getitem__(self, column):
        return self.final[column]


class FlowTest(unittest.TestCase):
    flags = QUICK

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.runs = 0

    def file(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def sphc(self, command, scheme, case, *options):
        files = [self.file(name, given) if "\n" in str(given) else given
                 for name, given in (("scheme.sph", scheme), ("case.sph", case))]
        return subprocess.run([SPHC, command, *map(str, [*files, *options])], text=True, capture_output=True,
                              env={**os.environ, "CFLAGS": self.flags})

    def attempt(self, scheme, case, options=""):
        threads = [] if "--threads" in options else ["--threads", 1]
        return self.sphc("run", scheme, case, *threads, *options.split())

    def flow(self, scheme, case, options="", out=None):
        self.runs += 1
        out = out or self.folder / f"out{self.runs}"
        done = self.attempt(scheme, case, f"{options} --json --format csv --out {out}")
        self.assertEqual(done.returncode, 0, done.stderr)
        return Flow(done, out)

    def assert_stops(self, scheme, case, options, status, *parts):
        done = self.attempt(scheme, case, options)
        self.assertEqual(done.returncode, status, done.stderr)
        for part in parts:
            self.assertIn(part, done.stderr)

    def assert_says(self, scheme, case, *parts, status=1):
        done = self.sphc("check", scheme, case)
        self.assertEqual(done.returncode, status, done.stderr)
        for part in parts:
            self.assertIn(part, done.stderr)

    def assert_close(self, found, wanted, tolerance):
        np.testing.assert_allclose(found, wanted, rtol=0, atol=tolerance, equal_nan=False)

    def assert_reproducible(self, scheme, case, steps, options=""):
        """The same bits on other threads and ranks, with frames between the steps, and across a restart."""
        whole = self.flow(scheme, case, f"{options} --steps {steps}")
        others = ["--threads 3", f"--every {whole.summary['time'] / 2.37}"] + ["--ranks 2"] * HAS_MPI
        again = [self.flow(scheme, case, f"{options} --steps {steps} {other}") for other in others]
        first = self.flow(scheme, case, f"{options} --steps {steps // 2}")
        again.append(self.flow(scheme, case, f"{options} --steps {steps} --resume", out=first.folder))
        for way, flow in zip(others + ["--resume"], again):
            self.assertTrue(flow.text == whole.text, way)
            self.assertEqual(flow.monitors, whole.monitors, way)
        return whole
