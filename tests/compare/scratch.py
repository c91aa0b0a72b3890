"""What the tests of `sphc compare` share."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

BAD_INPUT, BAD_USAGE, DIFFER = 1, 2, 3

# A dye and a flow on particles that move. `kick` changes particle 37 from t = 0.045 on, and `limit` ends in a NaN.
SCHEME = """scheme stirred
param kick = 0
param limit = 1
field T : scalar
field u : vector
h = 1.2*dx
dT/dt = sqrt(limit - t)*sum_j((T_j - T_i)*W_ij)*dx^dim + (if id == 37 and t > 0.045 then kick else 0)
dr/dt = u
integrate euler
timestep 0.01
"""
CASE = """case box
param n = 12
param dye = 1
domain (-0.37, 0) to (0.63, 1) periodic x y
dx = 1/n
fluid lattice
until 1
initial u = (1 + sin(2*pi*y), 0.5)
initial T = dye*(2 + cos(2*pi*x)*sin(2*pi*y))
"""


def sphc(folder: Path, *words: object, **variables: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([os.environ["SPHC"], *map(str, words)], cwd=folder, capture_output=True, text=True,
                          env=os.environ | {"OMP_NUM_THREADS": "1"} | variables, check=False)


class InScratch(unittest.TestCase):
    folder: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="my run (é) & 'v2' ")))
        (cls.folder / "stirred.sph").write_text(SCHEME)
        (cls.folder / "box.sph").write_text(CASE)

    def compare(self, status: int, *words: object, **variables: str) -> dict[str, Any]:
        done = sphc(self.folder, "compare", *words, "--json", **variables)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        found: dict[str, Any] = json.loads(done.stdout)
        self.assertEqual(found["agree"], status == 0)
        return found

    def refused(self, status: int, message: str, *words: object) -> None:
        done = sphc(self.folder, *words)
        self.assertEqual((done.returncode, done.stdout), (status, ""), done.stderr)
        self.assertIn(message, done.stderr)
