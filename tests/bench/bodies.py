"""What it costs to let a hull move."""
from functools import partial

from harness import ROOT, Bench, BenchError, race, result_of
from tables import at_most, table


def held_hull() -> str:
    """The example, with a fixed wall in the body's place."""
    lines = (ROOT / "examples" / "hull_in_waves.sph").read_text().splitlines()
    body = next((line for line in lines if line.startswith("body hull ")), None)
    if not body:
        raise BenchError("hull_in_waves.sph no longer has a body called hull")
    wall = body.replace("body", "wall", 1).replace("hull.stl", str(ROOT / "examples" / "hull.stl"))
    return f"case held extends hull_in_waves\n{wall}\nmonitor place = 0\nmonitor attitude = 0\n"


def hull(bench: Bench) -> None:
    held = bench.scratch / "held.sph"
    held.write_text(held_hull())
    n, steps = (16, 4) if bench.quick else (32, 60)
    rows = []
    for scheme in ("riemann", "delta_sph"):
        runs = race({name: partial(result_of, bench.sphc, "run", scheme, case, "-n", n, "--steps", steps,
                                   "--threads", 1, "--json", "--quiet", SPHC_CACHE=str(bench.build / "cache"))
                     for name, case in (("held", str(held)), ("free", "hull_in_waves"))}, bench.few_repeats)
        ratio = runs["free"].ns / runs["held"].ns
        rows.append((f"`{scheme}`", runs["held"].ns, runs["free"].ns, ratio, at_most(ratio, 1.15)))
    table("A free hull", f"`hull_in_waves` at n = {n}, for {steps} steps on one thread.",
          ["Scheme", "Held, ns", "Free, ns", "Ratio", "Target"], rows)
