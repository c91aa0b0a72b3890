"""What the tests of the module share."""
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np

from tests.io.solvers import HERE as IO

CHANNEL = IO / "stirred.sph", IO / "channel.sph"
DECAY = """
    scheme decay
    param a = 1
    param dt0 = 0.01
    field f : scalar
    df/dt = -a*f
    global total : scalar
    dtotal/dt = mean_all(f)
    doubled = 2*total + 0*f
    jitter = noise(1)
    timestep dt0
"""
LINE = """
    case line
    param n = 16
    domain 0 to 1 periodic x
    dx = 1/n
    fluid lattice
    initial f = 1
    monitor mean_f = mean_all(f)
"""


def assert_allclose(found, expected, **tolerances):
    """NumPy's own takes NaN as equal to NaN."""
    np.testing.assert_allclose(found, expected, equal_nan=False, **tolerances)


def assert_array_equal(found, expected, name="", strict=False):
    assert_allclose(found, expected, rtol=0, err_msg=name)
    assert not strict or np.shape(found) == np.shape(expected), name


class ModuleTest(unittest.TestCase):
    def setUp(self):
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.out = self.scratch / "my run (é) & 'v2'"

    def start_python(self, script, *words):
        """The script finds the schemes above as CHANNEL, DECAY and LINE."""
        opening = "import sphc, sys\nfrom tests.python.cases import *\n"
        process = self.enterContext(subprocess.Popen([sys.executable, "-u", "-c", opening + script, *words], text=True,
                                                     stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        self.addCleanup(process.kill)
        return process

    def enter_scratch(self):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.scratch)
