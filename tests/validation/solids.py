"""Elastic solids: a swinging beam, a plate under water, and a gate that water opens."""
import bisect
import statistics
from typing import Sequence

from study import ROOT, Curves, Job, Particles, Run, Series, Study, part, read_columns

SWING, FREQUENCY, SAG = 0.06516, 1.0995, 6.86e-5


def value_at(times: Sequence[float], values: Sequence[float], time: float) -> float:
    k = min(max(bisect.bisect(times, time), 1), len(times) - 1)
    return values[k - 1] + (values[k] - values[k - 1]) * (time - times[k - 1]) / (times[k] - times[k - 1])


def swing_of(run: Run) -> tuple[float, float]:
    """The amplitude, and the frequency between the first two times that the tip passes the middle on its way down."""
    found = run.table("probe_tip.csv")
    t, y = found["t"], found["tip_y"]
    middle = (max(y) + min(y)) / 2
    passes = [value_at([y[k + 1], y[k]], [t[k + 1], t[k]], middle)
              for k in range(len(t) - 1) if y[k] >= middle > y[k + 1]]
    return (max(y) - min(y)) / 2, 1 / (passes[1] - passes[0])


def beam(study: Study) -> None:
    sizes = [4, 8] + [16] * study.full
    runs = study.run_all({n: Job("elastic", "cantilever", "--until", 1.25, output=True, n=n) for n in sizes})
    swings = [swing_of(runs[n]) for n in sizes]
    study.heading("A swinging beam")
    study.text("`cantilever` is CSM3 of Turek and Hron (2006), with n particles across the beam, to t = 1.25.")
    study.table(["n", "Amplitude of the tip (mm)", "Frequency (Hz)"],
                [(n, f"{1e3 * amplitude:.2f}", f"{frequency:.4f}") for n, (amplitude, frequency) in zip(sizes, swings)]
                + [("Turek and Hron", f"{1e3 * SWING:.2f}", f"{FREQUENCY:.4f}")])
    study.at_most("Beam: relative error of the amplitude", abs(swings[-1][0] / SWING - 1), 0.03)
    study.at_most("Beam: relative error of the frequency", abs(swings[-1][1] / FREQUENCY - 1), 0.03)
    study.at_most("Beam: change of amplitude between the two finest", abs(swings[-1][0] / swings[-2][0] - 1), 0.01)


def plate(study: Study) -> None:
    found = study.run(Job("riemann", "loaded_plate", output=True)).table("probe_middle.csv")
    sag = -statistics.fmean(found["middle_y"][len(found["t"]) // 2:])
    study.heading("A plate under water")
    study.text(f"""In `loaded_plate` the middle sags by {sag:.2e} m, in the mean over the second half of the run. The
               theory of thin plates gives {SAG:.2e} m, and shear adds about 3.6% to that.""")
    study.at_most("Plate: relative error of the sag", abs(sag / SAG - 1), 0.06)


def gate(study: Study) -> None:
    run = study.run(Job("riemann", "elastic_gate", output=True))
    found, water = run.table("probe_tip.csv"), run.table()
    series, rows = [], []
    for axis, sign in (("x", -1), ("y", 1)):
        measured = read_columns(ROOT / f"tests/validation/data/antoci_gate_{axis}.csv")
        ours, theirs = [sign * value for value in found[f"tip_{axis}"]], measured[f"d{axis}_m"]
        worst = max(abs(value_at(found["t"], ours, t) - value) for t, value in zip(measured["t_s"], theirs))
        series += [Series(f"{axis}", found["t"], ours), Series(f"{axis}, measured", measured["t_s"], theirs)]
        rows.append((axis, 1e3 * max(ours), 1e3 * max(theirs), 100 * worst / max(theirs)))
        study.at_most(f"Gate: largest difference along {axis}, over the peak", worst / max(theirs), 0.15)
    study.heading("An elastic gate")
    study.text("`elastic_gate` beside the experiment of Antoci, Gallati and Sibilla (2007), whose rubber is not linear.")
    study.table(["The tip along", "Peak (mm)", "Measured", "Largest difference (% of the peak)"], rows)
    study.plot("gate", "The gate's tip, and the water at the end", Curves("", "t (s)", "displacement (m)", series),
               Particles("p (Pa)", water["x"], water["y"], water["p"]))


@part("solids", "Elastic solids", position=96)
def solids(study: Study) -> None:
    study.text("The scheme [`elastic`](../solids.md), alone and with `riemann` for the water.")
    for section in (beam, plate, gate):
        section(study)
