"""sphc beside its first release, and on the 3-D dam break."""
import shutil
from pathlib import Path
from typing import Optional

from harness import ROOT, Bench, BenchError, Contender, Result, Runs, output_of, race, require_equal_work, result_of
from tables import at_least, at_most, table

RELEASE = "d341d71"
CASE = "dam_break_3d"
# 80,400 fluid particles, and the case's own 205,757.
TIMED_SIZE, FULL_SIZE, TENTH_SIZE = 27, 37, 17
MID_FLOW, TIMED_SPAN = 0.3, 0.007


def has_history() -> bool:
    if not shutil.which("git"):
        return False
    try:
        output_of("git", "-C", ROOT, "cat-file", "-e", f"{RELEASE}^{{commit}}")
    except BenchError:
        return False
    return True


def released_sphc(bench: Bench) -> Optional[Path]:
    """Builds it the first time."""
    folder = bench.build / f"release-{RELEASE}"
    if not (folder / "Makefile").exists():
        if not has_history():
            print(f"\nThe comparison with the release is skipped: this copy has no git history that holds {RELEASE}.")
            return None
        folder.mkdir(parents=True, exist_ok=True)
        archive = bench.scratch / "release.tar"
        output_of("git", "-C", ROOT, "archive", "-o", archive, RELEASE)
        output_of("tar", "-xf", archive, "-C", folder)
    output_of("make", "-C", folder, "-j2", "BUILD=build", MAKEFLAGS="")
    return folder / "build" / "sphc"


def dam_break(sphc: Path, n: int, *options: object, case: object = CASE, threads: int = 1) -> Contender:
    """Each sphc runs its own `delta_sph` with its own defaults."""
    def run() -> Result:
        result = result_of(sphc, "run", "delta_sph", case, "-n", n, "--threads", threads, "--json", "--quiet", *options,
                           SPHC_CACHE=str(sphc.parent / "cache"))
        return result | {"mb": result["peak_memory_bytes"] / 1e6}
    return run


def timed_size(bench: Bench) -> int:
    return 7 if bench.quick else TIMED_SIZE


def mid_flow(bench: Bench) -> Path:
    """The particles when the wave has crossed most of the floor."""
    folder = bench.scratch / "mid-flow"
    if not folder.exists():
        dam_break(bench.sphc, timed_size(bench), "--until", MID_FLOW, "--precision", "single", "--format", "csv",
                  "--out", folder, "--monitor-every", MID_FLOW, threads=2)()
    return folder / "final.csv"


def starts(bench: Bench) -> dict[str, tuple[object, ...]]:
    span = ("--until", TIMED_SPAN)
    return {"Start": span, "Mid-flow": (*span, "--particles", mid_flow(bench))}


def time_table(bench: Bench, old: Path) -> dict[str, Runs]:
    n, rows = timed_size(bench), []
    for start, options in starts(bench).items():
        runs = race({"release": dam_break(old, n, *options),
                     "double": dam_break(bench.sphc, n, *options),
                     "single": dam_break(bench.sphc, n, *options, "--precision", "single"),
                     "marrone": dam_break(bench.sphc, n, *options, "--walls", "marrone")}, bench.few_repeats)
        seconds = {name: found.median("step_seconds") for name, found in runs.items()}
        for label, name, against, target in (("Defaults", "double", "release", 2.5),
                                             ("`--precision single`", "single", "release", 4),
                                             ("`--precision single`", "single", "double", 1.6),
                                             ("`--walls marrone`", "marrone", "release", None)):
            gain = seconds[against] / seconds[name]
            rows.append((start, label, runs[name].ns, seconds[name], against, seconds[against], gain,
                         at_least(gain, target) if target else ""))
    table("The 3-D dam break beside the release",
          f"""`delta_sph` on `{CASE}` with {runs["double"].results[0]["particles"]:,} fluid particles, on one thread:
          the seconds that {TIMED_SPAN} s of flow take, from the start and from t = {MID_FLOW} s.""",
          ["From", "Settings", "ns", "Seconds", "Against", "Its seconds", "Gain", "Target"], rows)
    return runs


def memory_table(bench: Bench, old: Path, flowing: dict[str, Runs]) -> None:
    n = 8 if bench.quick else FULL_SIZE
    full = race({"release": dam_break(old, n, "--steps", 3),
                 "double": dam_break(bench.sphc, n, "--steps", 3),
                 "single": dam_break(bench.sphc, n, "--steps", 3, "--precision", "single")}, 1)
    rows = []
    for start, runs in (("Start", full), ("Mid-flow", flowing)):
        for name, target in (("double", 0.5), ("single", 0.333)):
            share = runs[name].median("mb") / runs["release"].median("mb")
            rows.append((start, f"{runs[name].results[0]['particles']:,}", name, runs[name].median("mb"),
                         runs["release"].median("mb"), share, at_most(share, target)))
    table("Its memory beside the release", "The whole process's peak resident memory. The release runs in double.",
          ["From", "Fluid particles", "Precision", "MB", "Release, MB", "Ratio", "Target"], rows)


def vortex_table(bench: Bench, old: Path) -> None:
    n = bench.size(200)
    steps = bench.steps(n * n)
    runs = race({"release": bench.ours("l_ipst_c", n, steps, 1, sphc=old), "now": bench.ours("l_ipst_c", n, steps, 1)},
                bench.repeats)
    require_equal_work(runs["now"], runs["release"])
    gain = runs["release"].ns / runs["now"].ns
    table("`l_ipst_c` beside the release", f"On `taylor_green` at n = {n}, packed, on one thread.",
          ["ns", "Release, ns", "Gain", "Target"], [(runs["now"].ns, runs["release"].ns, gain, at_least(gain, 1.3))])


def release(bench: Bench) -> None:
    old = released_sphc(bench)
    if old:
        memory_table(bench, old, time_table(bench, old))
        vortex_table(bench, old)


def balance(bench: Bench) -> None:
    n, rows = timed_size(bench), []
    for start, options in starts(bench).items():
        contenders = {"One thread": dam_break(bench.sphc, n, *options),
                      "Two threads": dam_break(bench.sphc, n, *options, threads=2)}
        if (bench.build / "libsphc-mpi.a").exists():
            contenders["Two ranks"] = dam_break(bench.sphc, n, *options, "--ranks", 2)
        runs = race(contenders, bench.few_repeats)
        one = runs.pop("One thread").ns
        rows += [(start, name, found.ns, one, one / found.ns, at_least(one / found.ns, 1.8))
                 for name, found in runs.items()]
    table("Two cores on the dam break", "The same runs. At the start the fluid covers a third of the floor.",
          ["From", "On", "ns", "One thread, ns", "Gain", "Target"], rows)


def long_tank(bench: Bench) -> Path:
    path = bench.scratch / "long_tank.sph"
    path.write_text(f"case long_tank extends {CASE}\ncorner = (32.2, 0.5, 1) [m]\n")
    return path


def growth(bench: Bench) -> None:
    small, large = (5, 11) if bench.quick else (TENTH_SIZE, FULL_SIZE)
    steps = ("--steps", 12)
    runs = race({"The case": dam_break(bench.sphc, small, *steps),
                 "Ten times the particles": dam_break(bench.sphc, large, *steps),
                 "A tank ten times as long": dam_break(bench.sphc, small, *steps, case=long_tank(bench))},
                bench.few_repeats)
    rows: list[tuple[object, ...]] = []
    first: dict[str, float] = {}
    for name, found in runs.items():
        fluid, walls = found.results[0]["particles"], found.results[0]["wall_particles"]
        each = found.median("peak_memory_bytes") / (fluid + walls)
        first = first or {"ns": found.ns, "bytes": each}
        worst = max(found.ns / first["ns"], each / first["bytes"])
        rows.append((name, f"{fluid:,}", f"{walls:,}", found.ns, found.median("mb"), each, worst,
                     at_most(worst, 1.25) if rows else ""))
    table("Larger and emptier", """The dam break's first steps, on one thread. Time is for each fluid particle; memory
          is for each particle of fluid or wall.""",
          ["Run", "Fluid", "Wall", "ns", "MB", "Bytes a particle", "Larger growth", "Target"], rows)
