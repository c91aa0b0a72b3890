"""Free surfaces in two dimensions: a tank at rest, and the dam break of Martin and Moyce (1952)."""
import bisect
import math
from pathlib import Path

from study import Curves, Job, Particles, Run, Series, Study, largest, least, part, read_columns

SCHEMES = ("delta_sph", "delta_plus", "riemann")
GRAVITY, DENSITY = 9.81, 1000
DEPTH = 0.5
COLUMN = 0.05715
TIME_UNIT = math.sqrt(COLUMN / (2 * GRAVITY))
EXPERIMENT = Path(__file__).parent / "data" / "martin_moyce_dam_break.csv"


@part("still_tank", "Free surfaces: a tank at rest", position=80)
def still_tank(study: Study) -> None:
    n, floor_pressure = 50 if study.full else 25, DENSITY * GRAVITY * DEPTH
    runs = study.run_all({scheme: Job(scheme, "still_tank", "--fields", "p", output=True, n=n) for scheme in SCHEMES})
    monitors = {scheme: run.table("monitors.csv") for scheme, run in runs.items()}
    clearance = {scheme: least(found["clearance"]) / (DEPTH / n) for scheme, found in monitors.items()}
    study.text(f"""Water {DEPTH} m deep after 10 s, at n = {n}. Pressure errors are over all particles, relative to the
               pressure at the floor. The clearance is the least distance from a particle to a wall in any sample.""")
    study.table(["Scheme", "Mean pressure error", "Largest", "Load over weight", "Largest speed (m/s)", "Clearance (dx)"],
                [(f"`{scheme}`", run.error("p") / floor_pressure, run.error("p", "max") / floor_pressure,
                  monitors[scheme]["load"][-1] / floor_pressure, run.error("u", "max"), clearance[scheme])
                 for scheme, run in runs.items()])
    finals = {scheme: run.table() for scheme, run in runs.items()}
    series = [Series(scheme, final["p"], final["y"], "points") for scheme, final in finals.items()]
    final = finals["delta_sph"]
    study.plot("pressure", "Pressure after 10 s",
               Curves("", "p (Pa)", "y (m)", [*series, Series("hydrostatic", [floor_pressure, 0], [0, DEPTH], "guide")],
                      key="top right"),
               Particles("p, delta_sph", final["x"], final["y"], final["p"], None, 17 / n, (0, 1), (0, 0.6)))
    for scheme, run in runs.items():
        study.at_most(f"`{scheme}`: largest pressure error", run.error("p", "max") / floor_pressure, 0.02)
        study.target(f"`{scheme}`: no particle passes a wall", "clearance above 0", clearance[scheme], clearance[scheme] > 0)


def front_of(run: Run) -> tuple[list[float], list[float]]:
    """In the experiment's units."""
    found = run.table("monitors.csv")
    return [t / TIME_UNIT for t in found["t"]], [front / COLUMN for front in found["front"]]


def interpolated(xs: list[float], ys: list[float], x: float) -> float:
    k = bisect.bisect(xs, x)
    return ys[k - 1] + (ys[k] - ys[k - 1]) * (x - xs[k - 1]) / (xs[k] - xs[k - 1])


def snapshot(run: Run, scheme: str, frame: int) -> Particles:
    found = run.table(f"fluid_{frame:06}.csv")
    return Particles(f"{scheme}, t = {frame / 10:g} s", [x / COLUMN for x in found["x"]], [y / COLUMN for y in found["y"]],
                     found["p"], (0, 700), 0.2, (0, 5.5), (0, 2))


@part("dam_break", "Free surfaces: a dam break", position=81)
def dam_break(study: Study) -> None:
    n, measured = 80 if study.full else 40, read_columns(EXPERIMENT)
    runs = study.run_all({scheme: Job(scheme, "dam_break", "--every", 0.1, "--fields", "p", output=True, n=n)
                          for scheme in SCHEMES})
    fronts = {scheme: front_of(run) for scheme, run in runs.items()}
    ours = {scheme: [interpolated(*front, time) for time in measured["T"]] for scheme, front in fronts.items()}
    study.text(f"""A column of width a and height 2a collapses on a no-slip floor, at n = {n} across it. The front Z is
               the farthest particle's edge over a, and T is t sqrt(2 g/a). The experiment is figure 3 of Martin and
               Moyce (1952), as digitised by the PySPH developers.""")
    study.table(["T", "Z, experiment", *(f"`{scheme}`" for scheme in SCHEMES)], zip(measured["T"], measured["Z"], *ours.values()))
    study.plot("front", "The front against time",
               Curves("", "T", "Z", [*(Series(scheme, *front, "lines") for scheme, front in fronts.items()),
                                     Series("experiment", measured["T"], measured["Z"], "points")], key="top left"))
    study.plot("pressure", "Pressure in Pa; lengths are in units of a",
               *(snapshot(runs[scheme], scheme, frame) for scheme in SCHEMES for frame in (1, 2)), size=(560, 250))
    for scheme, found in ours.items():
        study.at_most(f"`{scheme}`: largest relative difference of the front",
                      largest(abs(z / true - 1) for z, true in zip(found, measured["Z"])), 0.15)
