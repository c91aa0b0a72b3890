"""Gas dynamics: Sod's tube, Sedov's blast and the Kelvin-Helmholtz instability."""
import math
import statistics

from study import Columns, Curves, Job, Particles, Run, Series, Study, fitted_order, largest, listed, part

SCHEMES = ("gas", "crksph")
SHOWN = ("--fields", "rho,p")

# The middle of each plateau at t = 0.2, and the exact values there.
PLATEAUS = {"left": ((0.06, 0.14), {"rho": 0.426319, "p": 0.303130, "u_x": 0.927453}),
            "right": ((0.23, 0.31), {"rho": 0.265574, "p": 0.303130, "u_x": 0.927453})}
BLAST_RADII = {"sedov": 0.75, "sedov_3d": 1.0}


def energy_drift(run: Run) -> float:
    energy = run.table("monitors.csv")["energy"]
    return largest(abs(value / energy[0] - 1) for value in energy)


def plateau_error(final: Columns) -> float:
    """Of the worst particle and quantity."""
    return largest(abs(value / exact - 1) for (low, high), values in PLATEAUS.values() for name, exact in values.items()
                   for x, value in zip(final["x"], final[name]) if low < x < high)


@part("sod", "Sod's shock tube", position=80)
def sod(study: Study) -> None:
    sizes = [200, 400, 800, 1600] if study.full else [200, 400, 800]
    runs = study.run_all({(scheme, n): Job(scheme, "sod", *SHOWN, n=n, output=True)
                          for scheme in SCHEMES for n in sizes})
    finals = {scheme: runs[scheme, sizes[-1]].table() for scheme in SCHEMES}
    study.text(f"""Between walls, from a plain lattice of n = {listed(sizes)} particles, to t = 0.2. Orders are of the
        L1 errors. The rest is at n = {sizes[-1]}. The plateaus' error is that of the worst particle in density,
        pressure or speed, for x from 0.06 to 0.14 and from 0.23 to 0.31. The spacing jumps fivefold at the contact,
        and the few particles there are far off.""")
    rows = []
    for scheme in SCHEMES:
        orders = [fitted_order(sizes, [runs[scheme, n].error(name) for n in sizes]) for name in ("rho", "p", "u")]
        finest = runs[scheme, sizes[-1]]
        rows.append([f"`{scheme}`", plateau_error(finals[scheme]), finest.error("rho"), *orders, energy_drift(finest)])
        study.at_most(f"{scheme}: error of the plateaus", plateau_error(finals[scheme]), 0.01)
        study.at_least(f"{scheme}: least L1 order", min(orders), 0.8)
    study.table(["Scheme", "Plateaus", "L1 of rho", "Order of rho", "Of p", "Of u", "Drift of energy"], rows)
    study.plot("profiles", "Density, pressure and speed",
               *(Curves(name, "x", "", [Series(scheme, final["x"], final[name], "dots")
                                        for scheme, final in finals.items()],
                        key="top left" if name == "u_x" else "top right")
                 for name in ("rho", "p", "u_x")), columns=3, size=(400, 320))


def radii(final: Columns) -> list[float]:
    return [math.hypot(*position) for position in zip(*(final[axis] for axis in "xyz" if axis in final))]


def front_radius(final: Columns, peak_radius: float) -> float:
    """Where the density has risen half way to its peak."""
    rise = max(final["rho"]) - 1
    return statistics.mean(radius for radius, rho in zip(radii(final), final["rho"])
                           if radius > peak_radius and 0.35 < (rho - 1) / rise < 0.65)


def blast(study: Study, case: str, n: int, schemes: tuple[str, ...] = SCHEMES) -> None:
    runs = study.run_all({scheme: Job(scheme, case, *SHOWN, n=n, output=True) for scheme in schemes})
    finals, exact, rows = {scheme: run.table() for scheme, run in runs.items()}, BLAST_RADII[case], []
    study.text(f"""From a plain lattice of n = {n} a side, to t = 1, when the exact shock has a radius of {exact:g} and
        a density of 6. The peak's radius is the mean over the particles within 10% of the greatest density. The front
        is where the density has risen half way to that: a shock is smeared forward over about a kernel.""")
    for scheme, run in runs.items():
        radius, final = run.monitor("radius"), finals[scheme]
        rows.append([f"`{scheme}`", radius, front_radius(final, radius), max(final["rho"]), energy_drift(run)])
        study.at_most(f"{scheme}: error of the radius", abs(radius / exact - 1), 0.03)
        study.at_most(f"{scheme}: drift of energy", energy_drift(run), 0.005)
    study.table(["Scheme", "Radius of the peak", "Of the front", "Greatest density", "Drift of energy"], rows)
    study.plot("density", "The density of every particle",
               *(Curves(scheme, "radius", "density", [Series(scheme, radii(final), final["rho"], "dots"),
                                                      Series("exact shock", [exact, exact], [0, 6], "guide")],
                        key="top left", x_range=(0, 1.3 * exact)) for scheme, final in finals.items()))


@part("sedov", "Sedov's blast in 2-D", position=81)
def sedov(study: Study) -> None:
    blast(study, "sedov", 200 if study.full else study.size(100, 64))


@part("sedov_3d", "Sedov's blast in 3-D", position=82)
def sedov_3d(study: Study) -> None:
    blast(study, "sedov_3d", 64 if study.full else study.size(32, 24), SCHEMES if study.full else ("gas",))


@part("kelvin_helmholtz", "The Kelvin-Helmholtz instability", position=83)
def kelvin_helmholtz(study: Study) -> None:
    n = 256 if study.full else 96
    runs = study.run_all({scheme: Job(scheme, "kelvin_helmholtz", *SHOWN, n=n, output=True) for scheme in SCHEMES})
    finals = {scheme: run.table() for scheme, run in runs.items()}
    histories = {scheme: run.table("monitors.csv") for scheme, run in runs.items()}
    growths = {scheme: history["mode"][-1] / history["mode"][0] for scheme, history in histories.items()}
    study.text(f"""A band of twice the density, from a plain lattice of n = {n} a side, to t = 1.5. The mode is the
        amplitude of the seeded wave in the cross-stream speed.""")
    study.table(["Scheme", "Mode at the end", "Growth", "Drift of energy"],
                [(f"`{scheme}`", run.monitor("mode"), growths[scheme], energy_drift(run))
                 for scheme, run in runs.items()])
    study.plot("rolls", "Density at the end, and the mode's growth",
               *(Particles(scheme, final["x"], final["y"], final["rho"], (0.9, 2.1), 50 / n, (0, 1), (0, 1))
                 for scheme, final in finals.items()),
               Curves("", "t", "mode", [Series(scheme, history["t"], history["mode"], "lines")
                                        for scheme, history in histories.items()], log="y", key="top left"),
               columns=3, size=(420, 380))
    for scheme, growth in growths.items():
        study.at_least(f"{scheme}: growth of the mode", growth, 3)
