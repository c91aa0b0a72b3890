"""tvf, edac and wcsph beside PySPH's, on its own Taylor-Green example."""
import json
import math
import statistics
import subprocess
import sys
from pathlib import Path

from study import Columns, Job, Study, StudyError, listed, part, read_columns

END, NU, C0, HDX = 0.5, 0.01, 10, 1.2
JITTERS = {"lattice": 0.0, "jittered": 0.2}
SAME_STEPS, SAME_SIZE, ROUNDING = 40, 30, 1e-11
# The shipped sums in the order of PySPH's integrators. Its first evaluation has a transport velocity of 0.
KEPT = """field a : vector
field push : vector
field drift : vector
du = drift
new_push = -rho0*c0^2*sum_j(area_ij)/m
initial drift = -u
initial push = new_push
"""
AS_IN_PYSPH = {
    "tvf": KEPT + """step {
    a := if t == 0 then rate(u) else a
    u, drift := u + dt/2*a, dt/2*push
    r := r + dt*rate(r)
    a, push := rate(u), new_push
    u := u + dt/2*a
}""",
    "edac": KEPT.replace("du = drift", "du = 2*drift") + """field b : scalar
step {
    a, b := if t == 0 then rate(u) else a, if t == 0 then rate(p) else b
    r0, u0, p0 := r, u, p
    u, p, drift := u + dt/2*a, p + dt/2*b, dt/2*push
    r := r + dt/2*(rate(r) - drift)
    a, b, push := rate(u), rate(p), new_push
    u, p := u0 + dt*a, p0 + dt*b
    r := r0 + dt*(u + dt*push)
}""",
    "wcsph": "",
}


def time_step(n: int) -> float:
    return 0.25 * HDX / n / (C0 + 1)


def save_as_csv(dump: str, path: Path) -> None:
    from pysph.solver.utils import load

    fluid = load(dump)["arrays"]["fluid"]
    rows = zip(fluid.x, fluid.y, fluid.u, fluid.v, fluid.p)
    path.write_text("x,y,u_x,u_y,p\n" + "".join(",".join(f"{value:.17g}" for value in row) + "\n" for row in rows))


def run_pysph(folder: Path, scheme: str, n: int, jitter: float, end: float = END) -> None:
    """Leaves start.csv and final.csv in the folder."""
    from pysph.solver.utils import get_files

    print(f"  PySPH {folder.name}", file=sys.stderr, flush=True)
    options = {"--scheme": scheme, "--nx": n, "--hdx": HDX, "--perturb": jitter, "--tf": end,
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


def difference_from_pysph(study: Study, scheme: str) -> float:
    folder, dt = study.folder() / f"{scheme}-same", time_step(SAME_SIZE)
    if not (folder / "final.csv").exists():
        run_pysph(folder, scheme, SAME_SIZE, JITTERS["jittered"], SAME_STEPS * dt)
    twin = study.source(f"{scheme}_as_in_pysph", f"scheme twin extends {scheme}\n{AS_IN_PYSPH[scheme]}\n")
    run = study.run(Job(twin, "taylor_green", "--particles", same_start(scheme, folder), "--dt", dt,
                        "--steps", SAME_STEPS, output=True, n=SAME_SIZE))
    done = subprocess.run([study.runner.sphc, "compare", run.out, folder / "final.csv", "--fields", "u", "--json"],
                          capture_output=True, text=True, check=False)
    if not done.stdout:
        raise StudyError(done.stderr)
    found = [entry["relative"] for entry in json.loads(done.stdout)["differences"]]
    return max(found) if found and None not in found else math.inf


def same_steps(study: Study) -> None:
    differences = {scheme: difference_from_pysph(study, scheme) for scheme in AS_IN_PYSPH}
    study.text(f"""PySPH takes the stages of a step in another order for `tvf` and `edac`, which is why their errors
               differ. With that order written as a `step` over the shipped sums, the codes agree particle by particle.
               This is the largest relative difference in position or velocity after {SAME_STEPS} steps from the
               jittered start, at n = {SAME_SIZE}.""")
    study.table(["Scheme", "Difference"], [(f"`{scheme}`", found) for scheme, found in differences.items()])
    for scheme, found in differences.items():
        study.at_most(f"`{scheme}`: difference from PySPH's particles", found, ROUNDING)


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
    same_steps(study)
