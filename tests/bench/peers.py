"""sphc beside other solvers."""
from harness import THREADS, Bench, Contender, Runs, race, require_equal_work
from tables import at_least, table

YARDSTICK_TARGETS = {100: 1.5, 200: 0.9, 300: 1.5, 1000: 1.5}
STOCK_SCHEMES = ("tvf", "edac", "wcsph")


def race_yardstick(bench: Bench, full_size: int) -> dict[tuple[str, int], Runs]:
    n = bench.size(full_size)
    steps = bench.steps(n * n)
    contenders: dict[tuple[str, int], Contender] = {}
    for threads in THREADS:
        contenders["ours", threads] = bench.ours("l_ipst_c", n, steps, threads)
        if bench.peers:
            contenders["theirs", threads] = bench.yardstick(n, steps, threads)
    return race(contenders, bench.few_repeats if full_size >= 1000 else bench.repeats)


def yardstick_table(bench: Bench, found: dict[int, dict[tuple[str, int], Runs]]) -> None:
    rows = []
    for n, runs in found.items():
        for threads in THREADS:
            ours, theirs = runs["ours", threads], runs["theirs", threads]
            require_equal_work(ours, theirs)
            ratio = theirs.ns / ours.ns
            rows.append((bench.size(n), threads, ours.results[0]["steps"], ours.results[0]["sweeps"], ours.ns,
                         theirs.ns, ratio, at_least(ratio, YARDSTICK_TARGETS[n])))
    compiler = bench.yardstick_program().name.split("-")[-1]
    table("`l_ipst_c` beside the yardstick",
          f"""Both start from particles packed by 20 sweeps, and run the same steps and shifting sweeps. The
          yardstick is built with {compiler}, the faster compiler for it here.""",
          ["n", "Threads", "Steps", "Sweeps", "sphc, ns", "Yardstick, ns", "Ratio", "Target"], rows)


def yardstick(bench: Bench) -> None:
    found = {n: race_yardstick(bench, n) for n in YARDSTICK_TARGETS}
    if bench.peers:
        yardstick_table(bench, found)
    times = [(bench.size(n), runs["ours", 1].ns, runs["ours", 2].ns) for n, runs in found.items()]
    table("Two threads", "`l_ipst_c` from packed particles.", ["n", "One thread, ns", "Two, ns", "Ratio", "Target"],
          [(n, one, two, one / two, at_least(one / two, 1.8)) for n, one, two in times])


def pysph(bench: Bench) -> None:
    rows = []
    for full_size in (100,) if bench.quick else (100, 300):
        n = bench.size(full_size)
        steps = bench.steps(n * n, 4e5)
        for threads in THREADS:
            runs = race({"ours": bench.ours("l_ipst_c", n, steps, threads),
                         "theirs": bench.pysph("l_ipst_c", n, steps, threads)}, bench.few_repeats)
            require_equal_work(runs["ours"], runs["theirs"], ("particles", "steps"))
            ratio = runs["theirs"].ns / runs["ours"].ns
            rows.append((n, threads, steps, runs["ours"].results[0]["sweeps"], runs["ours"].ns, runs["theirs"].ns,
                         ratio, at_least(ratio, 14)))
    table("`l_ipst_c` beside PySPH",
          """PySPH starts from a lattice and always makes ten sweeps a shift; sphc starts from packed particles,
          so that it makes them too.""",
          ["n", "Threads", "Steps", "Sweeps", "sphc, ns", "PySPH, ns", "Ratio", "Target"], rows)


def stock(bench: Bench) -> None:
    n = bench.size(200)
    steps, rows = bench.steps(n * n, 8e5), []
    for scheme in STOCK_SCHEMES[:1] if bench.quick else STOCK_SCHEMES:
        for threads in THREADS:
            runs = race({"ours": bench.ours(scheme, n, steps, threads, start="lattice"),
                         "theirs": bench.pysph(scheme, n, steps, threads)}, bench.few_repeats)
            require_equal_work(runs["ours"], runs["theirs"], ("particles", "steps"))
            ratio = runs["theirs"].ns / runs["ours"].ns
            rows.append((f"`{scheme}`", threads, runs["ours"].ns, runs["theirs"].ns, ratio, at_least(ratio, 10)))
    table("PySPH's own schemes", f"n = {n}, {steps} steps from a lattice. Both sides evaluate the rates once a step.",
          ["Scheme", "Threads", "sphc, ns", "PySPH, ns", "Ratio", "Target"], rows)


def references(bench: Bench) -> None:
    n, steps, rows = bench.size(32), 20, []
    for scheme in ("l_ipst_c", *STOCK_SCHEMES):
        runs = race({"ours": bench.ours(scheme, n, steps, 1, start="lattice"),
                     "theirs": bench.reference(scheme, n, steps)}, bench.few_repeats)
        rows.append((f"`{scheme}`", runs["ours"].ns, runs["theirs"].ns, runs["theirs"].ns / runs["ours"].ns))
    table("Beside the plain-C references",
          f"""n = {n}, {steps} steps from a lattice, on one thread. The references find neighbours by brute force,
          so the ratio grows with n, and no target rests on it.""", ["Scheme", "sphc, ns", "Reference, ns", "Ratio"], rows)
