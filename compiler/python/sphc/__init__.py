"""Smoothed particle hydrodynamics from a scheme's equations.

    run = sphc.run("l_ipst_c", "taylor_green", n=16, until=0.05)
    run["u"]        # shape (256, 2)

`Simulation` steps under your control, and `load` opens an output folder.
"""
from ._errors import CompileError, Error, InputError, SimulationError, SphcWarning, UnknownNameError, UsageError
from ._output import Frame, Output, load
from ._run import run
from ._simulation import Simulation
from ._values import Series

__version__ = "@VERSION@"
__all__ = ["CompileError", "Error", "Frame", "InputError", "Output", "Series", "Simulation", "SimulationError",
           "SphcWarning", "UnknownNameError", "UsageError", "load", "run"]
