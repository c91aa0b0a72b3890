"""The order of each wall treatment on flows with an exact solution."""
from study import Curves, Job, Run, Series, Study, beside_paper, fitted_order, listed, part, slope_guide

TREATMENTS = ("marrone", "adami", "quadratic")
Runs = dict[tuple[str, int], Run]


def run_treatments(study: Study, case: str, sizes: list[int]) -> Runs:
    return study.run_all({(walls, n): Job("l_ipst_c", case, "--walls", walls, n=n)
                          for n in reversed(sizes) for walls in TREATMENTS})


def errors_of(runs: Runs, walls: str, sizes: list[int]) -> list[float]:
    return [runs[walls, n].error("u") for n in sizes]


def error_panel(case: str, runs: Runs, sizes: list[int]) -> Curves:
    series = [Series(walls, sizes, errors_of(runs, walls, sizes)) for walls in TREATMENTS]
    guide = slope_guide(2, sizes, 0.6 * errors_of(runs, "marrone", sizes)[0])
    return Curves(case, "n", "velocity error", [*series, guide], log="xy", x_ticks=sizes)


def report_orders(study: Study, runs_of: dict[str, Runs], sizes: list[int]) -> None:
    errors = {(case, walls): errors_of(runs, walls, sizes) for case, runs in runs_of.items() for walls in TREATMENTS}
    study.table(["Case", "Walls", *(f"n = {n}" for n in sizes), "Order"],
                [(f"`{case}`", f"`{walls}`", *found, fitted_order(sizes, found))
                 for (case, walls), found in errors.items()])
    study.plot("error", "Velocity error against n", *(error_panel(case, runs, sizes) for case, runs in runs_of.items()))
    for case in runs_of:
        study.at_least(f"`{case}`: velocity order with `marrone`", fitted_order(sizes, errors[case, "marrone"]), 1.8)


@part("channels", "Walls: Poiseuille and Couette flow", position=70)
def channels(study: Study) -> None:
    sizes = [50, 100, 200] if study.full else [20, 40, 60]
    study.text(f"""`l_ipst_c` at Re = 10 and n = {listed(sizes)}, from the exact solution: Poiseuille flow to t = 10, as
               in the paper, and Couette flow to t = 1. The error is the mean over the particles. `adami` is the
               paper's wall; here it has the same filter as the others, which the paper's lacks. `quadratic` is exact
               for Poiseuille's parabola, so what is left there is small and has no clear order.""")
    report_orders(study, {case: run_treatments(study, case, sizes) for case in ("poiseuille", "couette")}, sizes)


@part("poiseuille_long", "Walls: the long Poiseuille run", position=71)
def poiseuille_long(study: Study) -> None:
    n = study.size(50, quick=25)
    choices = [("l_ipst_c", "marrone"), ("l_ipst_c", "adami"), ("tvf", "adami"), ("edac", "adami")]
    runs = study.run_all({f"{scheme}, {walls}": Job(scheme, "poiseuille", "--walls", walls, "--until", 100,
                                                    output=True, n=n) for scheme, walls in choices})
    finals = {name: run.table() for name, run in runs.items()}
    monitors = {name: run.table("monitors.csv") for name, run in runs.items()}
    study.text(f"""Poiseuille flow to t = 100 at n = {n}{beside_paper(n, 50)}. The exact kinetic energy is 0.1067, and
               the drag on the plates 0.32. The drag is `wall_force`.""")
    study.table(["Scheme, walls", "Velocity error", "Kinetic energy", "Drag"],
                [(name, run.error("u"), monitors[name]["kinetic_energy"][-1], monitors[name]["drag"][-1])
                 for name, run in runs.items()])
    heights = [k / 50 for k in range(51)]
    exact = Series("exact", heights, [4 * y * (1 - y) for y in heights], "guide")
    study.plot("flow", "The profile at t = 100, and the kinetic energy",
               Curves("", "y", "u", [*(Series(name, final["y"], final["u_x"], "points")
                                       for name, final in finals.items()), exact], key="bottom center"),
               Curves("", "t", "kinetic energy", [Series(name, found["t"], found["kinetic_energy"], "lines")
                                                  for name, found in monitors.items()], key="center right"))
    energy = monitors["l_ipst_c, marrone"]["kinetic_energy"]
    study.at_most("`l_ipst_c`: relative change of the kinetic energy from t = 50 to 100",
                  abs(energy[-1] / energy[len(energy) // 2] - 1), 0.01)


@part("taylor_couette", "Walls: Taylor-Couette flow", position=72)
def taylor_couette(study: Study) -> None:
    sizes = [40, 80, 160, 320] if study.full else [40, 80, 120]
    study.text(f"""`l_ipst_c` between two cylinders, at n = {listed(sizes)} across the outer one, to t = 0.5: twice the
               time that the slowest error takes to settle. The wall particles lie on the square lattice, and their
               mirror points follow the true circles.""")
    report_orders(study, {"taylor_couette": run_treatments(study, "taylor_couette", sizes)}, sizes)
