"""MPI ranks beside threads."""
from harness import Bench, BenchError, race, require_equal_work
from tables import at_least, at_most, table

# Runs that are alike differ by about this much.
NOISE = 0.03


def mpi(bench: Bench) -> None:
    if not (bench.build / "libsphc-mpi.a").exists():
        raise BenchError("sphc was built without MPI")
    n = bench.size(1000)
    runs = race({"threads": bench.ours("l_ipst_c", n, 10, 2),
                 "one rank": bench.ours("l_ipst_c", n, 10, 2, "--ranks", 1),
                 "two ranks": bench.ours("l_ipst_c", n, 10, 1, "--ranks", 2)}, bench.repeats)
    rows = [("No MPI, two threads", runs["threads"].ns, "", "")]
    for name, label, target in (("one rank", "One rank of two threads", 1 - NOISE),
                                ("two ranks", "Two ranks of one thread", 0.85)):
        require_equal_work(runs[name], runs["threads"])
        speed = runs["threads"].ns / runs[name].ns
        rows.append((label, runs[name].ns, speed, at_least(speed, target)))
    table("Ranks beside threads", f"`l_ipst_c` on {n * n:,} packed particles, 10 steps.",
          ["Run", "ns", "Relative speed", "Target"], rows)
    peaks = [runs["one rank"].median("peak_memory_bytes"), runs["two ranks"].median("peak_memory_bytes"),
             *(bench.ours("l_ipst_c", n, 10, 1, "--ranks", ranks)()["peak_memory_bytes"] for ranks in (3, 4))]
    table("Memory a rank", "The peak resident memory of the largest rank, in the same run.",
          ["Ranks", "MB", "Over that with one rank fewer", "Target"],
          [(1, peaks[0] / 1e6, "", ""), *((ranks, peak / 1e6, peak / before, at_most(peak / before, 1))
                                          for ranks, before, peak in zip((2, 3, 4), peaks, peaks[1:]))])
