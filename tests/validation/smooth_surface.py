"""The second-order scheme for free surfaces: a standing wave, its viscous decay, sloshing, and an oscillating drop."""
import math
import statistics

from study import Curves, Job, Run, Series, Study, fitted_order, listed, part

SCHEME = "smooth_surface"
LAMB_DECAY = 0.138


def energy_peaks(run: Run) -> tuple[list[float], list[float]]:
    """The times and heights of the peaks of kinetic energy, over its start, from a parabola through three samples."""
    found = run.table("monitors.csv")
    t, energy = found["t"], [value / found["kinetic_energy"][0] for value in found["kinetic_energy"]]
    times, heights = [], []
    for k in range(1, len(t) - 1):
        if energy[k - 1] < energy[k] >= energy[k + 1]:
            before, after = ((energy[m + 1] - energy[m]) / (t[m + 1] - t[m]) for m in (k - 1, k))
            bend = (after - before) / (t[k + 1] - t[k - 1])
            slope = before + bend * (t[k] - t[k - 1])
            times.append(t[k] - slope / (2 * bend))
            heights.append(energy[k] - slope**2 / (4 * bend))
    return times, heights


def standing_wave(study: Study) -> None:
    sizes = [12, 16, 24, 32] + [48] * study.full
    depths = {"on a cell's edge": 0.0, "0.1 dx over the top row": -0.4, "0.9 dx over the top row": 0.4}
    chosen = {name: sizes if cut == 0 or study.full else sizes[:3] for name, cut in depths.items()}
    runs = study.run_all({(name, n): Job(SCHEME, "standing_wave", n=n, H=0.5 + cut / n)
                          for name, cut in depths.items() for n in chosen[name]})
    errors = {name: [runs[name, n].error("u") for n in chosen[name]] for name in depths}
    orders = {name: fitted_order(chosen[name], errors[name]) for name in depths}
    study.heading("A standing wave")
    study.text("""`standing_wave` after 1.125 periods, with n spacings to a wavelength. The table gives the mean error
               of the velocity in m/s; the greatest speed is 2.5e-4 m/s. The order is above 2 because the flow is a
               potential one, which the fit's harmonic terms follow.""")
    study.table(["The surface lies", *(f"n = {n}" for n in sizes), "Order"],
                [(name, *errors[name], *["-"] * (len(sizes) - len(errors[name])), orders[name]) for name in depths])
    for name, order in orders.items():
        study.at_least(f"Order, with the surface {name}", order, 1.8)


def decay_rate(run: Run) -> float:
    times, heights = energy_peaks(run)
    return -statistics.linear_regression(times, [math.log(height) for height in heights]).slope / 2


def viscous_decay(study: Study) -> None:
    sizes = [32, 48] + [64, 100] * study.full
    runs = study.run_all({n: Job(SCHEME, "standing_wave", "--monitor-every", 0.03, output=True, n=n, nu=0.002,
                                 amplitude=0.02, c0=10, periods=2.1) for n in sizes})
    rates = [decay_rate(runs[n]) for n in sizes]
    study.heading("Viscous decay")
    study.text(f"""The same wave with nu = 0.002, an amplitude of 0.02 and c0 = 10. The rate at which the amplitude
               decays is fitted to four peaks of kinetic energy. Lamb's relation gives {LAMB_DECAY}; without the
               boundary layer under the surface it would be 0.158.""")
    study.table(["n", "Rate (1/s)", "Difference (%)"],
                [(n, f"{rate:.4f}", f"{100 * (rate / LAMB_DECAY - 1):+.1f}") for n, rate in zip(sizes, rates)])
    study.at_most("Decay: relative difference at the finest spacing", abs(rates[-1] / LAMB_DECAY - 1), 0.03)


def sloshing(study: Study) -> None:
    sizes = [16, 20] + [32] * study.full
    runs = study.run_all({n: Job(SCHEME, "sloshing", "--monitor-every", 0.015, output=True, n=n) for n in sizes})
    peaks = {n: energy_peaks(run) for n, run in runs.items()}
    worst = {n: max((height - 1 for height in heights), key=abs) for n, (_, heights) in peaks.items()}
    study.heading("Sloshing")
    study.text(f"""`sloshing` at k a = 0.19 for ten periods, at n = {listed(sizes)} across a tank of half a wavelength.
               The water is level at each peak of kinetic energy, so that is the wave's whole energy.""")
    study.table(["n", "Largest change of energy (%)"], [(n, f"{100 * worst[n]:+.2f}") for n in sizes])
    study.plot("sloshing", "The peaks of kinetic energy",
               Curves("", "t (s)", "over the start", [Series(f"n = {n}", *peaks[n]) for n in sizes], key="bottom left"))
    study.at_most("Sloshing: change of energy at the finest spacing", abs(worst[sizes[-1]]), 0.01)


def drop(study: Study) -> None:
    sizes = [8, 12, 16] + [32] * study.full
    runs = study.run_all({n: Job(SCHEME, "oscillating_drop", output=True, n=n) for n in sizes})
    found = {n: run.table("monitors.csv") for n, run in runs.items()}
    errors = {n: [abs(ours - true) for ours, true in zip(found[n]["axis"], found[n]["true_axis"])] for n in sizes}
    study.heading("An oscillating drop")
    study.text("""`oscillating_drop`, cut from the lattice with n spacings to its radius. Its semi-axis swings from 1 to
               1.414 and 0.707, and is measured by the particles' second moment.""")
    study.table(["n", "Error of the axis after a period", "Largest during it"],
                [(n, errors[n][-1], max(errors[n])) for n in sizes])
    study.at_most("Drop: error of the axis after a period, at the finest spacing", errors[sizes[-1]][-1], 1e-3)


@part("smooth_surface", "Free surfaces at second order", position=86)
def smooth_surface(study: Study) -> None:
    study.text("[`smooth_surface`](../smooth_surface.md) on particles cut from a plain lattice, with its own settings.")
    for section in (standing_wave, viscous_decay, sloshing, drop):
        section(study)
