"""tvf, edac and wcsph beside PySPH's, on its own Taylor-Green example."""
import math
import statistics
import subprocess
import sys
from pathlib import Path

from study import Columns, Job, Study, StudyError, listed, part, read_columns

END, NU, C0, HDX = 0.5, 0.01, 10, 1.2
JITTERS = {"lattice": 0.0, "jittered": 0.2}
HELD_TO_TARGET = ("tvf", "edac")


def time_step(n: int) -> float:
    return 0.25 * HDX / n / (C0 + 1)


def save_as_csv(dump: str, path: Path) -> None:
    from pysph.solver.utils import load

    fluid = load(dump)["arrays"]["fluid"]
    rows = zip(fluid.x, fluid.y, fluid.u, fluid.v, fluid.p)
    path.write_text("x,y,u_x,u_y,p\n" + "".join(",".join(f"{value:.17g}" for value in row) + "\n" for row in rows))


def run_pysph(folder: Path, scheme: str, n: int, jitter: float) -> None:
    """Leaves start.csv and final.csv in the folder."""
    from pysph.solver.utils import get_files

    print(f"  PySPH {folder.name}", file=sys.stderr, flush=True)
    options = {"--scheme": scheme, "--nx": n, "--hdx": HDX, "--perturb": jitter, "--tf": END,
               "--timestep": time_step(n), "--pfreq": 10**6, "--directory": folder}
    program = "from pysph.examples.taylor_green import TaylorGreen; TaylorGreen().run()"
    words = [str(word) for option in options.items() for word in option]
    done = subprocess.run([sys.executable, "-c", program, "--quiet", "--no-openmp", "--fname", "dump", *words],
                          capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise StudyError(f"PySPH failed:\n{done.stderr}")
    dumps = get_files(str(folder), "dump")
    save_as_csv(dumps[0], folder / "start.csv")
    save_as_csv(dumps[-1], folder / "final.csv")


def pysph_folder(study: Study, scheme: str, n: int, start: str) -> Path:
    folder = study.folder() / f"{scheme}-{n}-{start}"
    if not (folder / "final.csv").exists():
        run_pysph(folder, scheme, n, JITTERS[start])
    return folder


def same_start(scheme: str, folder: Path) -> Path:
    """PySPH's first particles, with the columns that are fields of the scheme. Its wcsph starts at rho0."""
    start = read_columns(folder / "start.csv")
    pressure = start.pop("p")
    start |= {"tvf": {}, "edac": {"p": pressure}, "wcsph": {"rho": [1.0] * len(pressure)}}[scheme]
    path = folder / "particles.csv"
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in [start, *zip(*start.values())]))
    return path


def errors(final: Columns) -> tuple[float, float]:
    """Mean errors of the speed, and of the pressure less its mean."""
    k, decay = 2 * math.pi, math.exp(-8 * math.pi**2 * NU * END)
    mean_pressure = statistics.fmean(final["p"])
    of_speed, of_pressure = [], []
    for x, y, u, v, p in zip(*(final[name] for name in ("x", "y", "u_x", "u_y", "p"))):
        speed = decay * math.hypot(math.cos(k * x) * math.sin(k * y), math.sin(k * x) * math.cos(k * y))
        of_speed.append(abs(math.hypot(u, v) - speed))
        of_pressure.append(abs(p - mean_pressure + decay**2 / 4 * (math.cos(2 * k * x) + math.cos(2 * k * y))))
    return statistics.fmean(of_speed), statistics.fmean(of_pressure)


def compare(study: Study, scheme: str, n: int, start: str) -> tuple[float, float, float, float]:
    """Our speed error and PySPH's, then the same for the pressure."""
    folder = pysph_folder(study, scheme, n, start)
    fields = [] if scheme == "edac" else ["--fields", "p"]
    run = study.run(Job(scheme, "taylor_green", "--particles", same_start(scheme, folder), "--dt", time_step(n),
                        *fields, output=True, n=n))
    ours, theirs = errors(run.table()), errors(read_columns(folder / "final.csv"))
    return ours[0], theirs[0], ours[1], theirs[1]


@part("pysph", "Beside PySPH", position=60)
def beside_pysph(study: Study) -> None:
    sizes = [30, 50, 100] if study.full else [30, 50]
    results = {(scheme, start, n): compare(study, scheme, n, start)
               for scheme in ("tvf", "edac", "wcsph") for start in JITTERS for n in sizes}
    study.text(f"""PySPH's Taylor-Green example (Debian's `python3-pysph`) and ours, from the same particles, at
               n = {listed(sizes)}: Re = 100, c0 = {C0}, h = {HDX} dx, dt = 0.25 h/(c0 + 1), t = {END}. The jittered
               start moves each particle by up to 0.2 dx. Errors are means over the particles, and the mean
               pressure is taken off first.""")
    study.table(["Scheme", "Start", "n", "Speed error", "PySPH's", "Pressure error", "PySPH's"],
                [(f"`{scheme}`", start, n, *found) for (scheme, start, n), found in results.items()])
    for scheme in HELD_TO_TARGET:
        rows = [found for key, found in results.items() if key[0] == scheme]
        for name, ours in (("speed", 0), ("pressure", 2)):
            gap = max(abs(row[ours] / row[ours + 1] - 1) for row in rows)
            study.at_most(f"`{scheme}`: largest relative difference in the {name} error", gap, 0.2)
