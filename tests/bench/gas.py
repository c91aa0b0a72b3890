"""What a smoothing length for each particle costs. Times here are of the processor, on one thread."""
import resource
import sys
from pathlib import Path

from harness import Bench, Contender, Result, race, require_equal_work, result_of
from tables import at_least, at_most, table

TOLERANCE = 1e-4
MONITOR = "monitor kinetic_energy\n"
TUBE = """case tube
param n = 100
domain (-1, -1) to (1, 1) periodic x y
dx = 2/n
fluid lattice
initial rho = if x < 0 then 1 else 0.125
initial p   = if x < 0 then 1 else 0.1
"""
# Each case's text, dimension, half width and size, then a and b of its step a/n^b.
CASES = {"Sod, 2-D": (TUBE, 2, 1.0, 100, 0.2, 1.0),
         "Sedov, 2-D": ("case blast extends sedov\n", 2, 1.0, 100, 1.5, 2.0),
         "Sedov, 3-D": ("case blast extends sedov_3d\n", 3, 1.2, 24, 1.5, 2.5)}

# The same sums with one h, and with each particle's own.
SUMS = """scheme sums
param spread = 0
field f : scalar
field m : scalar
initial m = dx^dim*(1 + x/10)
h = {length}
rho = sum_j(m_j*W_ij)
df/dt = sum_j(m_j*((1/rho)_i + (1/rho)_j)*dot(r_ij, gradW_ij))
integrate euler
"""
MOTIONS = {"sheared": "dr/dt = (sin(pi*y), 0)\n", "fixed": ""}
LENGTHS = {"one": "1.2*dx", "own": "1.2*dx*(1 + spread*exp(-dot(r, r)/0.04))"}


def written(bench: Bench, name: str, text: str) -> Path:
    path = bench.scratch / f"{name}.sph"
    path.write_text(text)
    return path


def timed_run(bench: Bench, *words: object) -> tuple[Result, float]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = result_of(bench.sphc, "run", *words, "--until", 1000, "--threads", 1, "--json", "--quiet",
                       SPHC_CACHE=str(bench.build / "cache"))
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return result, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def ours(bench: Bench, steps: int, *words: object) -> Contender:
    """A run of no steps gives the time of compiling and setting up, which is taken off."""
    def run() -> Result:
        idle = min(timed_run(bench, *words, "--steps", 0)[1] for _ in range(2))
        result, seconds = timed_run(bench, *words, "--steps", steps)
        return result | {"ns_per_particle_step": 1e9 * (seconds - idle) / steps / result["particles"]}
    return run


def beside_pysph(bench: Bench, name: str) -> tuple[object, ...]:
    text, dim, half_width, full_size, step_factor, step_power = CASES[name]
    n, steps = bench.size(full_size), 20 if dim == 2 else 5
    dt, folder = step_factor / n**step_power, bench.scratch / f"start-{dim}-{step_power}"
    words = (written(bench, "once", "scheme once extends gas\nintegrate pec\n"),
             written(bench, "gas_case", text + MONITOR), "-n", n, "--dt", dt, "--set", f"tolerance={TOLERANCE}")
    timed_run(bench, *words, "--steps", 0, "--format", "csv", "--fields", "rho,p", "--out", folder)
    peer = (sys.executable, Path(__file__).with_name("pysph_gas.py"), folder / "final.csv", dim, half_width, dt, steps,
            TOLERANCE)
    runs = race({"ours": ours(bench, steps, *words), "theirs": lambda: result_of(*peer)}, bench.few_repeats)
    require_equal_work(runs["ours"], runs["theirs"], ("particles", "steps"))
    energies = runs["ours"].results[0]["monitors"]["kinetic_energy"] / runs["theirs"].median("kinetic_energy")
    ratio = runs["theirs"].ns / runs["ours"].ns
    return name, n, steps, energies, runs["ours"].ns, runs["theirs"].ns, ratio, at_least(ratio, 8)


def gas(bench: Bench) -> None:
    table("`gas` beside PySPH's GasDScheme",
          """The same particles in a periodic box, kernel, tolerance of h and fixed step, with one evaluation of the
          rates a step, on one thread. The schemes differ in detail, as the ratio of their kinetic energies shows.""",
          ["Case", "n", "Steps", "Kinetic energies", "sphc, ns", "PySPH, ns", "Ratio", "Target"],
          [beside_pysph(bench, name) for name in CASES])


def pair_costs(bench: Bench, n: int, motion: str) -> list[tuple[object, ...]]:
    steps, spreads = 300, (0, 4)
    rest = (written(bench, "box", TUBE.split("initial", maxsplit=1)[0]), "-n", n, "--dt", 0.05 / n)
    schemes = {name: written(bench, f"{name}_h", SUMS.format(length=length) + MOTIONS[motion])
               for name, length in LENGTHS.items()}
    contenders = {-1: ours(bench, steps, schemes["one"], *rest)}
    contenders |= {spread: ours(bench, steps, schemes["own"], *rest, "--set", f"spread={spread}") for spread in spreads}
    runs = race(contenders, bench.few_repeats)
    costs = {key: found.ns / found.median("neighbours") for key, found in runs.items()}
    return [(motion, 1 + spread, runs[spread].median("neighbours"), runs[spread].median("neighbours_listed"), costs[-1],
             costs[spread], costs[spread] / costs[-1], at_most(costs[spread] / costs[-1], 2)) for spread in spreads]


def lengths(bench: Bench) -> None:
    n = bench.size(100)
    table("The cost of a true pair",
          f"""A density sum and a force sum on {n} by {n} particles, whose h rises in a patch. With one h, fixed
          particles keep their kernel values from step to step.""",
          ["Particles", "Largest h over least", "Neighbours", "Listed", "One h, ns", "Own h, ns", "Ratio", "Target"],
          [row for motion in MOTIONS for row in pair_costs(bench, n, motion)])
