"""pe_ipst_4: its order, its accuracy for the time it takes, and where it stops being better."""
from pathlib import Path

from gresho import CONSERVATION_HEADS, conservation_row, profile
from shear_layer import PANEL, row, vorticity_panel
from study import (ROOT, Curves, Job, Run, Series, Study, StudyError, fitted_order, listed, part, processor, shown,
                   slope_guide)

FOURTH, SECOND, PARENT = "pe_ipst_4", "l_ipst_c", "pe_ipst_c"


def error_series(runs: dict[tuple[str, int], Run], scheme: str, field: str) -> Series:
    sizes = [n for name, n in runs if name == scheme]
    return Series(scheme, sizes, [runs[scheme, n].error(field) for n in sizes])


def order_of(series: Series) -> float:
    return fitted_order(series.x, series.y)


def convergence_table(study: Study, runs: dict[tuple[str, int], Run]) -> None:
    curves = {(scheme, field): error_series(runs, scheme, field) for scheme in (FOURTH, PARENT) for field in "up"}
    sizes = curves[FOURTH, "u"].x
    study.table(["Scheme", "Field", *(f"n = {n}" for n in sizes), "Order"],
                [(f"`{scheme}`", field, *curve.y, order_of(curve)) for (scheme, field), curve in curves.items()])


def manufactured_order(study: Study) -> None:
    sizes = [24, 48, 96, 192]
    runs = study.run_all({(scheme, n): Job(scheme, "manufactured_flow", n=n)
                          for scheme in (FOURTH, PARENT) for n in sizes})
    study.heading("Order")
    study.text("`manufactured_flow` to t = 0.1, on packed particles that move and are shifted. Errors are `l1`.")
    convergence_table(study, runs)
    panels = []
    for field, title in (("u", "Velocity"), ("p", "Pressure")):
        curves = [error_series(runs, scheme, field) for scheme in (FOURTH, PARENT)]
        guide = slope_guide(4, sizes, curves[0].y[0] / 2)
        panels.append(Curves(title, "n", "error", [*curves, guide], log="xy", key="bottom left", x_ticks=sizes))
    study.plot("order", "Errors on the manufactured flow", *panels)
    study.at_least("Velocity order from n = 24 to 192", order_of(error_series(runs, FOURTH, "u")), 3.5)


def variant(study: Study, name: str, changes: dict[str, str]) -> Path:
    text = (ROOT / "schemes" / f"{FOURTH}.sph").read_text(encoding="utf-8")
    for old, new in changes.items():
        if old not in text:
            raise StudyError(f"{FOURTH} no longer has `{old}`")
        text = text.replace(old, new)
    return study.source(name, text)


def what_limits_the_order(study: Study) -> None:
    sizes = [48, 96, 192]
    schemes: dict[str, str | Path] = {
        "As shipped": FOURTH,
        "`integrate rk2`": variant(study, "rk2", {"integrate rk3": "integrate rk2"}),
        "`shift … using grad`, a first-order update": variant(study, "linear", {"using shifted": "using grad"})}
    runs = study.run_all({(label, n): Job(scheme, "manufactured_flow", n=n)
                          for label, scheme in schemes.items() for n in sizes})
    curves = [error_series(runs, label, "u") for label in schemes]
    study.text("""The operators alone do not give the order. These are the velocity errors with either the
               integrator or the update after shifting left as in `pe_ipst_c`.""")
    study.table(["Scheme", *(f"n = {n}" for n in sizes), "Order"],
                [(curve.label, *curve.y, order_of(curve)) for curve in curves])


def accuracy_for_the_time(study: Study) -> None:
    rival, entrant = (SECOND, 200), (FOURTH, 32)
    keys = [rival, (FOURTH, 24), entrant]
    runs = study.run_all({(scheme, n): Job(scheme, "taylor_green", "--particles", "packed", n=n, c0=80, timed=True)
                          for scheme, n in keys})
    study.heading("Accuracy for the time")
    study.text(f"""Taylor-Green at c0 = 80, from packed particles to t = 0.5, on one thread of {processor()}.
               Errors are `l1`.""")
    study.table(["Scheme", "n", "Velocity error", "Pressure error", "CPU seconds"],
                [(f"`{scheme}`", n, run.error("u"), run.error("p"), run.cpu_seconds)
                 for (scheme, n), run in runs.items()])
    what = f"n = {entrant[1]} over `{SECOND}` at n = {rival[1]}"
    study.at_most(f"Velocity error, {what}", runs[entrant].error("u") / runs[rival].error("u"), 1)
    study.at_most(f"Pressure error, {what}", runs[entrant].error("p") / runs[rival].error("p"), 1)
    study.at_most(f"Run time, {what}", runs[entrant].cpu_seconds / runs[rival].cpu_seconds, 0.1)


def three_dimensions(study: Study) -> None:
    sizes = [16, 24, 32, 48] if study.full else [12, 16, 24]
    abc = (ROOT / "examples" / "abc.sph").read_text(encoding="utf-8")
    case = study.source("manufactured_abc", abc.replace("\nexact ", "\nmanufactured "))
    runs = study.run_all({(scheme, n): Job(scheme, case, "--particles", "packed", "--until", 0.05, n=n, c0=10)
                          for scheme in (FOURTH, PARENT) for n in sizes})
    study.heading("Three dimensions")
    study.text(f"""The ABC flow at c0 = 10, from packed particles to t = 0.05, at n = {listed(sizes)}. It is run as a
               manufactured solution, since the error of compressibility would hide that of `{FOURTH}`.""")
    convergence_table(study, runs)


def gresho_vortex(study: Study) -> None:
    n = 100 if study.full else 50
    runs = study.run_all({scheme: Job(scheme, "gresho", n=n, output=True, may_fail=True)
                          for scheme in (FOURTH, PARENT)})
    study.heading("The Gresho vortex")
    study.text(f"Run at n = {n} to t = 3, with the columns of [its own page](gresho.md).")
    study.table(CONSERVATION_HEADS, [conservation_row(*item) for item in runs.items()])
    study.plot("gresho", "Speed against radius at t = 3",
               *(profile(scheme, run) for scheme, run in runs.items() if not run.failed), size=(360, 280))


def shear_layers(study: Study) -> None:
    n = 200 if study.full else 100
    runs = study.run_all({scheme: Job(scheme, "shear_layer", "--fields", "vorticity", n=n, output=True, may_fail=True)
                          for scheme in (FOURTH, PARENT)})
    study.heading("The shear layer")
    study.text(f"Run at n = {n} to t = 1.")
    study.table(["Scheme", "Outcome", "Energy kept", "Enstrophy kept", "Largest vorticity"],
                [row(*item) for item in runs.items()])
    study.plot("shear", "Vorticity at t = 1",
               *(vorticity_panel(scheme, run, n) for scheme, run in runs.items() if not run.failed),
               size=(PANEL, PANEL))


def limits(study: Study) -> None:
    damped, undamped = (study.run(Job(FOURTH, "taylor_green", "--particles", "packed", n=24, c0=80, delta=delta,
                                      may_fail=True)) for delta in (0.1, 0))
    without = "a blow-up" if undamped.failed else shown(undamped.error("u"))
    study.heading("Where it holds")
    study.text(f"""The order holds on smooth flows, in two and three dimensions. Against an incompressible solution
               the error stops at the floor that c0 sets, which Taylor-Green reaches by n = 32. Where the flow has
               kinks or thin layers, as in the last two cases, the scheme is stable but little better than
               `{PARENT}`, at several times the cost. The damping `D*lap(p)` adds an error of its own: on Taylor-Green
               at n = 24 and c0 = 80, delta = 0 changes the velocity error from {shown(damped.error("u"))} to
               {without}.""")


@part("fourth_order", "A fourth-order scheme", position=62)
def fourth_order(study: Study) -> None:
    manufactured_order(study)
    what_limits_the_order(study)
    accuracy_for_the_time(study)
    three_dimensions(study)
    gresho_vortex(study)
    shear_layers(study)
    limits(study)
