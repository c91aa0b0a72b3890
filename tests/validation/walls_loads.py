"""What walls feel and do: a wave's pressure, walls that must not pull or leak, and the drag of a cylinder."""
import math
import statistics

from study import ROOT, Curves, Job, Particles, Run, Series, Study, largest, least, listed, part, read_columns
from walls_free_surface import SCHEMES, interpolated

BUCHNER = ROOT / "tests" / "validation" / "data" / "buchner_dam_break.csv"
CASES = ROOT / "tests" / "walls" / "cases"
TIME_UNIT = math.sqrt(0.6 / 9.81)
FIRST, LAST = 2.7, 5.0
RESISTANCE, FRACTION, VISCOSITY = 51.53, 0.2, 0.1


def gauge(run: Run) -> tuple[list[float], list[float]]:
    found = run.table("probe_gauge.csv")
    return [t / TIME_UNIT for t in found["t"]], found["gauge"]


def rms_difference(run: Run) -> float:
    measured = read_columns(BUCHNER)
    return math.sqrt(statistics.fmean((p - interpolated(measured["T"], measured["P"], time)) ** 2
                                      for time, p in zip(*gauge(run)) if FIRST <= time <= LAST))


def gauge_panel(run: Run, scheme: str) -> Curves:
    measured = read_columns(BUCHNER)
    times, pressures = zip(*((time, p) for time, p in zip(measured["T"], measured["P"]) if time <= LAST))
    return Curves(scheme, "T", "P", [Series(scheme, *gauge(run), "lines"),
                                     Series("experiment", times, pressures, "points")], key="top left")


def run_up_panel(run: Run, scheme: str) -> Particles:
    final = run.table()
    return Particles(f"p in Pa at T = {LAST:g}, {scheme}", final["x"], final["y"], final["p"], (0, 6000), 0.25,
                     (1.6, 3.3), (0, 1.2))


@part("wall_impact", "Free surfaces: a wave's pressure on a wall", position=82)
def wall_impact(study: Study) -> None:
    sizes = [30, 40, study.size(60, quick=50)]
    runs = study.run_all({(scheme, n): Job(scheme, "wall_impact", "--monitor-every", 0.004, output=True, n=n)
                          for scheme in SCHEMES for n in sizes})
    rows = [(f"`{scheme}`", n, rms_difference(run), least(gauge(run)[1]), least(run.table("monitors.csv")["clearance"]))
            for (scheme, n), run in runs.items()]
    study.text(f"""The dam break of Buchner (2002), at n = {listed(sizes)}, with the gauge on the far wall. At n = 40
               that wall cuts the lattice. T is t sqrt(g/H) and P is p/(rho g H); the measurement is as digitised by the
               PySPH developers. The difference is over T = {FIRST} to {LAST:g}, where P is about 0.55, with no
               smoothing. Before the wave arrives, the experiment's own gauge reads as low as -0.16.""")
    study.table(["Scheme", "n", "Rms difference", "Least P", "Least distance to a wall (dx)"], rows)
    study.plot("gauge", f"The gauge and the run-up, at n = {sizes[-1]}",
               *(panel(runs[scheme, sizes[-1]], scheme) for scheme in SCHEMES for panel in (gauge_panel, run_up_panel)))
    for scheme, n, difference, lowest, clearance in rows:
        study.at_most(f"{scheme}, n = {n}: rms difference", difference, 0.25)
        study.at_least(f"{scheme}, n = {n}: least P", lowest, -0.3)
        study.at_least(f"{scheme}, n = {n}: least distance to a wall", clearance, 0)


@part("wall_contact", "Free surfaces: a ceiling, a blade and free flight", position=83)
def wall_contact(study: Study) -> None:
    study.text("""A slab of water falls from a ceiling that it touches. A blade stirs a full vessel for 3 s (`mixer`).
               A lump of water stretches as it flies through empty space. Errors are relative. A particle is inside
               the blade if its whole cell is, at a distance of -0.5.""")
    rows = []
    for scheme in SCHEMES:
        fall = study.run(Job(scheme, CASES / "ceiling.sph")).monitor("speed_ratio") - 1
        stirred = study.run(Job(scheme, "mixer", "--monitor-every", 0.01, output=True))
        clearance = least(stirred.table("monitors.csv")["clearance"])
        flight = study.run(Job(scheme, CASES / "flight.sph", output=True)).table("monitors.csv")["momentum_error"]
        rows.append((f"`{scheme}`", abs(fall), clearance, largest(flight)))
        study.at_most(f"`{scheme}`: speed of the slab", abs(fall), 1e-3)
        study.at_least(f"`{scheme}`: distance to the blade", clearance, -0.5)
        study.at_most(f"`{scheme}`: momentum in flight", largest(flight), 0.01 if scheme == "delta_plus" else 1e-13)
    study.table(["Scheme", "Error of the slab's speed", "Least distance to the blade (dx)",
                 "Error of the lump's momentum"], rows)


def steady(run: Run, name: str) -> float:
    """The mean over the last fifth of the run."""
    values = run.table("monitors.csv")[name]
    return statistics.fmean(values[-len(values) // 5:])


def balance(run: Run) -> float:
    """The force over what the body force gives and the fluid does not keep, in the same fifth."""
    found = run.table("monitors.csv")
    first = -len(found["t"]) // 5
    speeds = [1 / (VISCOSITY * (1 - FRACTION) * found["resistance"][k]) for k in (first, -1)]  # over the body force
    return steady(run, "balance") / (1 - (speeds[1] - speeds[0]) / (found["t"][-1] - found["t"][first]))


@part("cylinder_array", "Walls: the drag of an array of cylinders", position=74)
def cylinder_array(study: Study) -> None:
    choices = [("l_ipst_c", "quadratic", 24), ("l_ipst_c", "quadratic", 48), ("riemann", "quadratic", 48),
               ("delta_sph", "quadratic", 24), ("tvf", "adami", 24)]
    runs = study.run_all({(scheme, walls, n): Job(scheme, "cylinder_array", "--walls", walls, output=True, n=n)
                          for scheme, walls, n in choices})
    study.text(f"""Stokes flow through a square array with a solid fraction of {FRACTION}. `wall_force` must equal the
               body force on the fluid, less the rate at which its momentum grows. Sangani and Acrivos (1982) give the
               resistance g L^2/(nu U) as {RESISTANCE}, U being the mean velocity over the whole cell of side L. Both
               are means over the last fifth of the run.""")
    study.table(["Scheme", "Walls", "n", "Force over balance", "Resistance"],
                [(f"`{scheme}`", f"`{walls}`", n, f"{balance(run):.4f}", f"{steady(run, 'resistance'):.2f}")
                 for (scheme, walls, n), run in runs.items()])
    for (scheme, walls, n), run in runs.items():
        if n == 48 or scheme != "l_ipst_c":
            study.at_most(f"`{scheme}`, n = {n}: force over balance", abs(balance(run) - 1), 0.005)
        if n == 48:
            study.at_most(f"`{scheme}`, n = {n}: resistance", abs(steady(run, "resistance") / RESISTANCE - 1), 0.02)
