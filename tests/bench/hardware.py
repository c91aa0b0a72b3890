"""What the pair loops make of the processor."""
import platform
import re
import statistics
from pathlib import Path

from harness import Bench, BenchError, Contender, output_of, race, require_equal_work, result_of
from tables import table


def cpu_fact(name: str) -> str:
    found = re.search(rf"^{name}\s*: (.*)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return found[1] if found else platform.machine()


def processors() -> list[str]:
    """The values of -march to compare."""
    return ["native", "haswell"] if "avx512f" in cpu_fact("flags").split() else ["native"]


def single(bench: Bench) -> None:
    precisions, rows = ("double", "single"), []
    for case, dim, n in (("taylor_green", 2, bench.size(300)), ("abc", 3, bench.size(32))):
        steps = bench.steps(n**dim, 3e6 if dim == 2 else 3e5)
        runs = race({name: bench.ours("l_ipst_c", n, steps, 1, "--precision", name, case=case) for name in precisions},
                    bench.few_repeats)
        rows.append((f"`{case}`", n, runs["double"].ns, runs["single"].ns, runs["double"].ns / runs["single"].ns))
    table("Single precision", "`l_ipst_c` from packed particles, on one thread.",
          ["Case", "n", "Double, ns", "Single, ns", "Gain"], rows)


def single_error(bench: Bench) -> None:
    rows = []
    for n in map(bench.size, (50, 100, 200)):
        errors = [bench.ours("l_ipst_c", n, 10**9, 2, "--precision", name, "--until", 0.1)()["errors"]
                  for name in ("double", "single")]
        rows.append((n, *(f"{found[field]['l1']:.5e}" for field in ("u", "p") for found in errors)))
    table("The error of single precision", "L1 errors of `l_ipst_c` on `taylor_green` at t = 0.1.",
          ["n", "Velocity, double", "Velocity, single", "Pressure, double", "Pressure, single"], rows)


def precision(bench: Bench) -> None:
    single(bench)
    single_error(bench)


def simd(bench: Bench) -> None:
    n, rows = bench.size(300), []
    steps = bench.steps(n * n, 2e6)
    for march in processors():
        contenders = {"ours": bench.ours("l_ipst_c", n, steps, 1, march=march)}
        if bench.peers:
            contenders["theirs"] = bench.yardstick(n, steps, 1, march)
        runs = race(contenders, bench.few_repeats)
        row = [runs["ours"].results[0]["instruction_set"], f"`{march}`", runs["ours"].ns]
        if bench.peers:
            require_equal_work(runs["ours"], runs["theirs"])
            row += [runs["theirs"].ns, runs["theirs"].ns / runs["ours"].ns]
        rows.append(row)
    table("Instruction sets", f"`l_ipst_c` at n = {n} on one thread, with the same `-march` on both sides.",
          ["Instructions", "`-march`", "sphc, ns", "Yardstick, ns", "Ratio"][:len(rows[0])], rows)


def operations_by_pass(bench: Bench) -> list[int]:
    explained = output_of(bench.sphc, "explain", "l_ipst_c", "--dim", 2)
    rates = next(block for block in explained.split("\n\n") if block.startswith("rates,"))
    counts = [int(count) for count in re.findall(r"(\d+) operations per pair", rates)]
    if not counts:
        raise BenchError("`sphc explain` gave no operation counts")
    return counts


def peak_meter(bench: Bench, march: str) -> Contender:
    program = bench.compiled("cc", Path(__file__).with_name("fma_peak.c"), march, "-O2", "-ffp-contract=fast")
    return lambda: result_of(program)


def fma(bench: Bench) -> None:
    n, operations, rows, stages = bench.size(300), operations_by_pass(bench), [], 2
    steps = bench.steps(n * n, 2e6)
    for march in processors():
        runs = race({"peak": peak_meter(bench, march),
                     "ours": bench.ours("l_ipst_c", n, steps, 1, "--set", "delta=0.1", "--profile", march=march)},
                    bench.few_repeats)
        peak, results = runs["peak"].median("fma_per_second"), runs["ours"].results
        pairs = stages * steps * n * n * runs["ours"].median("neighbours_listed")
        seconds = [statistics.median(result["profile"][f"rates: pass {k + 1}"] for result in results)
                   for k in range(len(operations))]
        shares = [count * pairs / spent / peak for count, spent in zip([*operations, sum(operations)], [*seconds, sum(seconds)])]
        rows.append((results[0]["instruction_set"], peak / 1e9, *(f"{share:.0%}" for share in shares)))
    table("Share of the peak FMA rate",
          f"""`l_ipst_c` at n = {n} on one thread, with `delta=0.1` so that every sum runs. A pass's rate is its
          operations a pair (`sphc explain`) times the listed pairs, over its time (`--profile`), which includes its
          work on single particles. Any vector operation counts as one. A processor that has adders beside its FMA
          units can pass 100%.""",
          ["Instructions", "Peak, 10^9 FMA/s", *(f"Pass {k + 1} ({count} operations)" for k, count in enumerate(operations)),
           "All"], rows)
