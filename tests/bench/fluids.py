"""What a second fluid costs."""
import sys
from pathlib import Path

from harness import THREADS, Bench, Contender, race, require_equal_work, result_of
from tables import at_most, table

BOX = """case liquid_alone
param n = 80
domain (0, 0) to (1, 2)
dx = 1/n
fluid lattice
wall ends where y < 0 or y > 2
wall sides where x < 0 or x > 1 slip
set rho0 = 1000
set nu = 0.01
set c0 = 14
set g = (0, -0.98)
initial p = 980*(2 - y)
"""
DROPLET = """case droplet
domain (0, 0) to (1, 1) periodic x y
dx = 1/80
fluid outer lattice
fluid inner lattice where box((0.35, 0.35), (0.65, 0.65))
set c0 = 20
set nu = 0.2
set sigma = 1
"""


def written(bench: Bench, name: str, text: str) -> Path:
    path = bench.scratch / f"{name}.sph"
    path.write_text(text)
    return path


def ours(bench: Bench, scheme: str, case: object, steps: int, threads: int, *options: object) -> Contender:
    return lambda: result_of(bench.sphc, "run", scheme, case, "--steps", steps, "--threads", threads, "--json",
                             "--quiet", *options, SPHC_CACHE=str(bench.build / "cache"))


def two_fluid(bench: Bench) -> None:
    n, box = bench.size(80), written(bench, "liquid_alone", BOX)
    trials = {"`riemann`, one fluid": ("riemann", box), "`two_fluid`, one fluid": ("two_fluid", box),
              "`two_fluid`, two with surface tension": ("two_fluid", "rising_bubble")}
    runs = race({name: ours(bench, scheme, case, bench.steps(2 * n * n, 1e6), 1, "-n", n)
                 for name, (scheme, case) in trials.items()}, bench.repeats)
    base = runs["`riemann`, one fluid"].ns
    table("`two_fluid` beside `riemann`",
          f"The box of `rising_bubble` at n = {n}, with and without the bubble, on one thread.",
          ["Run", "ns", "Ratio", "Target"],
          [(name, found.ns, found.ns / base, at_most(found.ns / base, 1.5)) for name, found in runs.items()])


def pysph_droplet(steps: int, threads: int) -> Contender:
    driver = Path(__file__).with_name("pysph_droplet.py")
    return lambda: result_of(sys.executable, driver, steps, OMP_NUM_THREADS=str(threads))


def droplet(bench: Bench) -> None:
    steps, case, rows = bench.steps(6400, 2e5), written(bench, "droplet", DROPLET), []
    for threads in THREADS:
        runs = race({"ours": ours(bench, "two_fluid", case, steps, threads), "theirs": pysph_droplet(steps, threads)},
                    bench.few_repeats)
        require_equal_work(runs["ours"], runs["theirs"], ("particles", "steps"))
        rows.append((threads, runs["ours"].ns, runs["theirs"].ns, runs["theirs"].ns / runs["ours"].ns))
    table("`two_fluid` beside PySPH's square droplet",
          f"""PySPH's own example with its default scheme, and the same case here: 80 by 80 particles for {steps} steps.
          The methods differ: PySPH has a wider kernel, and evaluates its rates once a step to sphc's twice.""",
          ["Threads", "sphc, ns", "PySPH, ns", "Ratio"], rows)
