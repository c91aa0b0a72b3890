"""How the cost changes with the scheme, the dimension and the size."""
import time
from itertools import count

from harness import THREADS, Bench, Result, output_of, race
from tables import at_least, at_most, table


def fixed(bench: Bench) -> None:
    rows = []
    for n in map(bench.size, (100, 300)):
        steps = bench.steps(n * n)
        for threads in THREADS:
            runs = race({"lattice": bench.ours("e_c", n, steps, threads, start="lattice"),
                         "packed": bench.ours("e_c", n, steps, threads),
                         "moving": bench.ours("l_ipst_c", n, steps, threads)}, bench.few_repeats)
            for start in ("lattice", "packed"):
                ratio = runs["moving"].ns / runs[start].ns
                rows.append((n, threads, start, runs[start].ns, runs["moving"].ns, ratio, at_least(ratio, 2)))
    table("Particles that stay put",
          """`l_ipst_c` starts from packed particles. `e_c` is meant for a lattice, where clusters share their pair
          values; on packed particles it reads them all from memory.""",
          ["n", "Threads", "Start of `e_c`", "`e_c`, ns", "`l_ipst_c`, ns", "Ratio", "Target"], rows)


def three_d(bench: Bench) -> None:
    n2, n3, rows = bench.size(512), bench.size(64), []
    for threads in THREADS:
        runs = race({2: bench.ours("l_ipst_c", n2, bench.steps(n2**2), threads),
                     3: bench.ours("l_ipst_c", n3, bench.steps(n3**3), threads, case="abc")}, bench.few_repeats)
        pair = {dim: found.ns / found.median("neighbours") for dim, found in runs.items()}
        sweeps = " and ".join(str(found.results[0]["sweeps"]) for found in runs.values())
        rows.append((threads, sweeps, runs[3].ns, runs[3].median("neighbours"), pair[2], pair[3], pair[3] / pair[2],
                     at_most(pair[3] / pair[2], 2)))
    table("Three dimensions",
          f"""`l_ipst_c` on `abc` at n = {n3}, and on `taylor_green` at n = {n2}, both packed. A pair is a
          neighbour within the kernel's support.""",
          ["Threads", "Sweeps in 2-D and 3-D", "3-D, ns", "3-D pairs a particle", "2-D, ns a pair", "3-D, ns a pair",
           "Ratio", "Target"], rows)


def size(bench: Bench) -> None:
    small, large, rows = bench.size(316), bench.size(3162), []
    for threads in THREADS:
        runs = race({n: bench.ours("l_ipst_c", n, 10, threads, start="lattice") for n in (small, large)},
                    bench.few_repeats)
        sweeps = " and ".join(str(found.results[0]["sweeps"]) for found in runs.values())
        ratio = runs[large].ns / runs[small].ns
        rows.append((threads, sweeps, runs[small].ns, runs[large].ns, ratio, at_most(ratio, 1.25)))
    table("Large runs", "`l_ipst_c`, 10 steps from a lattice.",
          ["Threads", "Sweeps", f"{small**2:,} particles, ns", f"{large**2:,}, ns", "Ratio", "Target"], rows)


def memory(bench: Bench) -> None:
    rows = []
    for case, n, target in (("taylor_green", bench.size(1000), 400), ("abc", bench.size(64), 900)):
        result = bench.ours("l_ipst_c", n, 10, max(THREADS), case=case)()
        each = result["peak_memory_bytes"] / result["particles"]
        rows.append((f"`{case}`", f"{result['particles']:,}", each, at_most(each, target)))
    table("Memory", "The whole process's peak resident memory: `l_ipst_c`, packing and 10 steps, on two threads.",
          ["Case", "Particles", "Bytes a particle", "Target"], rows)


def latency(bench: Bench) -> None:
    edits = count(1)

    def first_step(edit: bool) -> Result:
        scheme = bench.scratch / "l_ipst_c.sph"
        if edit:
            scheme = bench.edited_scheme("l_ipst_c", "timestep min(0.3*", f"timestep min({0.3 - 1e-4 * next(edits)}*")
        started = time.perf_counter()
        output_of(bench.sphc, "run", scheme, "taylor_green", "--steps", 1, SPHC_CACHE=str(bench.scratch / "cache"))
        return {"ms": 1000 * (time.perf_counter() - started)}

    for _ in range(2):  # the cache prepares the compiler's headers on its second solver
        first_step(True)
    runs = race({"After an edit": lambda: first_step(True), "Cached": lambda: first_step(False)}, bench.repeats)
    table("From an edit to the first step", "The wall time of `sphc run l_ipst_c.sph taylor_green --steps 1`.",
          ["Run", "ms", "Target"],
          [(name, found.median("ms"), at_most(found.median("ms"), target))
           for (name, found), target in zip(runs.items(), (2000, 50))])
