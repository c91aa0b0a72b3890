"""Inlets and outlets: exact flows, a cylinder in a channel, and a free surface."""
import cmath
import math
import statistics
from typing import Sequence

from study import Curves, Job, Particles, Run, Series, Study, fitted_order, largest, listed, part, slope_guide

# Schaefer and Turek's cases, as FeatFlow computes them.
STEADY_DRAG, PEAK_DRAG, PEAK_LIFT, STROUHAL = 5.5795, 3.2274, 0.9866, 0.3018


def since(run: Run, name: str, start: float) -> list[float]:
    series = run.table("monitors.csv")
    return [value for time, value in zip(series["t"], series[name]) if time >= start]


def gap(value: float, reference: float) -> float:
    return abs(value / reference - 1)


@part("open_orders", "Open boundaries: Poiseuille and Womersley flow", position=90)
def open_orders(study: Study) -> None:
    sizes = [20, 40, 80] if study.full else [12, 18, 28]
    jobs = {("Poiseuille", n): Job("l_ipst_c", "poiseuille_inlet", "--until", 1.5, n=n, L=1) for n in sizes}
    jobs |= {("Womersley", n): Job("l_ipst_c", "womersley", n=n) for n in sizes}
    runs = study.run_all(jobs)
    errors = {(flow, name): [runs[flow, n].error(name) for n in sizes]
              for flow in ("Poiseuille", "Womersley") for name in "up"}
    study.text(f"""`l_ipst_c` at n = {listed(sizes)}, in a square channel. `poiseuille_inlet` has a given velocity and a
               given pressure, and runs to t = 1.5. `womersley` has two pressures, and runs for one period. The errors
               are L1.""")
    study.table(["Flow", "Of", *(f"n = {n}" for n in sizes), "Order"],
                [(flow, name, *row, fitted_order(sizes, row)) for (flow, name), row in errors.items()])
    series = [Series(f"{flow}, {name}", sizes, row) for (flow, name), row in errors.items()]
    study.plot("errors", "Error against n",
               Curves("", "n", "error", [*series, slope_guide(2, sizes, errors["Womersley", "u"][0])], log="xy"))
    for flow in ("Poiseuille", "Womersley"):
        study.at_least(f"{flow}: velocity order", fitted_order(sizes, errors[flow, "u"]), 1.8)


@part("open_long_run", "Open boundaries: a hundred passes", position=91)
def open_long_run(study: Study) -> None:
    n, end = 10, 150
    run = study.run(Job("l_ipst_c", "poiseuille_inlet", "--until", end, "--monitor-every", 0.1, output=True, n=n, L=1,
                        c0=10))
    counts = since(run, "count", 15)
    tenth = len(counts) // 9
    early, late = statistics.fmean(counts[:tenth]), statistics.fmean(counts[-tenth:])
    study.text(f"""`l_ipst_c` on `poiseuille_inlet` at n = {n}, until the mean flow has passed through the square
               channel 100 times. It starts with {n * n} particles. The count jumps as whole ones cross the faces.""")
    study.table(["Mean count, passes 10 to 20", "Passes 90 to 100", "Least", "Most"],
                [(f"{early:.2f}", f"{late:.2f}", int(min(counts)), int(max(counts)))])
    study.at_most("Drift of the count", gap(late, early), 0.005)


@part("open_channel", "Open boundaries: a free surface", position=92)
def open_channel(study: Study) -> None:
    n = 40 if study.full else 16
    runs = study.run_all({scheme: Job(scheme, "open_channel", output=True, n=n)
                          for scheme in ("riemann", "delta_sph", "delta_plus")})
    names = ("depth", "inflow", "outflow")
    gaps = {scheme: [largest(gap(value, 1) for value in since(run, name, 5)) for name in names]
            for scheme, run in runs.items()}
    study.text(f"""`open_channel` at n = {n}: the largest relative departure from the exact depth, at the middle, and
               from the exact flux, between t = 5 and 10.""")
    study.table(["Scheme", "Depth", "Inflow", "Outflow"], [(f"`{scheme}`", *row) for scheme, row in gaps.items()])
    for scheme, row in gaps.items():
        for name, value in zip(names, row):
            study.at_most(f"`{scheme}`: {name}", value, 0.02)


def fitted_wave(times: Sequence[float], values: Sequence[float], frequency: float) -> tuple[float, float]:
    """The mean and the amplitude at a frequency, over the last whole periods."""
    start = times[-1] - math.floor((times[-1] - times[0]) * frequency) / frequency
    samples = [(time, value) for time, value in zip(times, values) if time > start]
    mean = statistics.fmean(value for _, value in samples)
    wave = sum((value - mean) * cmath.exp(2j * math.pi * frequency * time) for time, value in samples)
    return mean, 2 * abs(wave) / len(samples)


def shedding(times: Sequence[float], drag: Sequence[float], lift: Sequence[float]) -> tuple[float, float, float]:
    """Peak drag, peak lift and the Strouhal number. The largest sample would be a peak of the particles' noise."""
    def response(frequency: float) -> float:
        return abs(sum(value * math.sin(math.pi * k / len(lift)) ** 2 * cmath.exp(2j * math.pi * frequency * times[k])
                       for k, value in enumerate(lift)))

    frequency = max((k / 500 for k in range(1000, 2000)), key=response)
    return sum(fitted_wave(times, drag, 2 * frequency)), sum(fitted_wave(times, lift, frequency)), 0.1 * frequency


@part("cylinder", "Open boundaries: a cylinder in a channel", position=93)
def cylinder(study: Study) -> None:
    n = study.size(20, 10)
    steady = study.run(Job("l_ipst_c", "cylinder", output=True, wide=True, n=n, Re=20))
    periodic = study.run(Job("l_ipst_c", "cylinder", "--monitor-every", 0.005, output=True, wide=True, n=n))
    drag, lift, strouhal = shedding(*(since(periodic, name, 2.5) for name in ("t", "drag", "lift")))
    rows = [("2D-1: drag", statistics.fmean(since(steady, "drag", 4)), STEADY_DRAG, 0.03),
            ("2D-2: peak drag", drag, PEAK_DRAG, 0.03), ("2D-2: peak lift", lift, PEAK_LIFT, 0.1),
            ("2D-2: Strouhal number", strouhal, STROUHAL, 0.03)]
    study.text(f"""`l_ipst_c` on the cases of Schaefer and Turek (1996), with {n} particles across the cylinder. The
               steady drag is the mean from t = 4 to 6. A peak is the mean plus the amplitude of the main
               harmonic, from t = 2.5 to 4.""")
    study.table(["Coefficient", "Ours", "FeatFlow"], [row[:3] for row in rows])
    final = periodic.table()
    study.plot("wake", "The wake of 2D-2", Particles("u_y", final["x"], final["y"], final["u_y"], (-1, 1), 6 / n),
               size=(1040, 260))
    for what, ours, reference, most in rows:
        study.at_most(f"{what}: relative difference", gap(ours, reference), most)
