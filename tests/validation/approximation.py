"""What the kernel and the operator studies share: particle arrangements, and errors on test fields."""
from pathlib import Path

from study import Job, Study

ARRANGEMENTS = ["lattice", "packed"]

BARE_SCHEME = """\
scheme bare
param hdx = 1.2
field f : scalar
kernel {kernel}
h = hdx*dx
"""

BOX = """\
case box
param n = 50
domain (0, 0) to (1, 1) periodic x y
dx = 1/n
fluid lattice
until 0
operator relative_error(value, truth) = sum_all(abs(value - truth))/sum_all(abs(truth))
"""


def bare_scheme(study: Study, kernel: str = "quintic_spline") -> Path:
    return study.source(kernel, BARE_SCHEME.format(kernel=kernel))


def particle_options(study: Study, sizes: list[int]) -> dict[tuple[str, int], list[object]]:
    """The options for each arrangement and size. Packing is done once, with the quintic spline at 1.2 dx."""
    scheme, case = bare_scheme(study), study.source("box", BOX)
    packed = study.run_all({n: Job(scheme, case, "--particles", "packed", "--steps", 0, n=n, output=True)
                            for n in sizes})
    return {(arrangement, n): ["--steps", 0, "-n", n, "--particles", particles] for n in sizes
            for arrangement, particles in zip(ARRANGEMENTS, ["lattice", packed[n].out / "final.csv"])}
