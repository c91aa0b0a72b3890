"""Times PySPH's GasDScheme on the particles of a CSV file, in a periodic box, and prints one line of JSON.

    pysph_gas.py PARTICLES DIM HALF_WIDTH DT STEPS TOLERANCE
"""
import contextlib
import json
import sys
import tempfile
import time
from typing import Any

import numpy as np
from pysph.base.kernels import QuinticSpline
from pysph.base.nnps import DomainManager
from pysph.base.utils import get_particle_array
from pysph.solver.application import Application
from pysph.sph.scheme import GasDScheme

START = np.genfromtxt(sys.argv[1], delimiter=",", names=True)
DIM, STEPS = int(sys.argv[2]), int(sys.argv[5])
HALF_WIDTH, DT, TOLERANCE = float(sys.argv[3]), float(sys.argv[4]), float(sys.argv[6])
AXES = "xyz"[:DIM]


class Gas(Application):  # type: ignore[misc]
    def create_domain(self) -> Any:
        sides = {axis + end: sign * HALF_WIDTH for axis in AXES for end, sign in (("min", -1), ("max", 1))}
        return DomainManager(n_layers=1.2, **sides, **{f"periodic_in_{axis}": True for axis in AXES})

    def create_scheme(self) -> Any:
        return GasDScheme(["fluid"], [], DIM, gamma=1.4, kernel_factor=1.2, alpha2=0.5,
                          density_iteration_tolerance=TOLERANCE, has_ghosts=True)

    def configure_scheme(self) -> None:
        self.scheme.configure_solver(kernel=QuinticSpline(dim=DIM), dt=DT, tf=1000.0)

    def create_particles(self) -> list[Any]:
        columns = {name: START[name].copy() for name in (*AXES, "m", "h", "e", "rho", "p")}
        fluid = get_particle_array(name="fluid", h0=START["h"].copy(), **columns)
        self.scheme.setup_properties([fluid])
        return [fluid]


def main() -> None:
    stamps: list[float] = []
    with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stdout(sys.stderr):
        gas = Gas()
        gas.setup(["-q", "--disable-output", "--no-openmp", "-d", scratch, "--max-steps", str(STEPS)])
        gas.solver.add_pre_step_callback(lambda solver: stamps.append(time.process_time()))
        gas.solver.solve(show_progress=False)
        seconds = time.process_time() - stamps[0]
    fluid = gas.particles[0]
    kinetic = float(np.sum(fluid.m * (fluid.u**2 + fluid.v**2 + fluid.w**2))) / 2
    print(json.dumps({"particles": len(START), "steps": len(stamps), "kinetic_energy": kinetic,
                      "ns_per_particle_step": 1e9 * seconds / len(stamps) / len(START)}))


if __name__ == "__main__":
    main()
