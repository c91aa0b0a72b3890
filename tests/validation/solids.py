"""Elastic solids: a swinging beam, a plate under water, and a gate that water opens."""
import bisect
import statistics
from typing import Sequence

from study import ROOT, Curves, Job, Run, Series, Study, part, read_columns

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
    rubbers = {"12 MPa, 0.4": (), "7.8 MPa, 0.47": ("--set", "young.gate=7.8e6", "--set", "poisson.gate=0.47")}
    runs = study.run_all({name: Job("riemann", "elastic_gate", *more, output=True) for name, more in rubbers.items()})
    panels, rows = [], []
    for axis, sign in (("x", -1), ("y", 1)):
        measured = read_columns(ROOT / f"tests/validation/data/antoci_gate_{axis}.csv")
        times, theirs = measured["t_s"], measured[f"d{axis}_m"]
        series = [Series("measured", times, theirs)]
        for name, run in runs.items():
            found = run.table("probe_tip.csv")
            ours = [sign * value for value in found[f"tip_{axis}"]]
            worst = max(abs(value_at(found["t"], ours, t) - value) for t, value in zip(times, theirs)) / max(theirs)
            series.append(Series(name, found["t"], ours))
            rows.append((axis, name, 1e3 * max(ours), 1e3 * max(theirs), 100 * worst))
            if not rubbers[name]:
                study.at_most(f"Gate: largest difference along {axis}, over the peak", worst, 0.15)
        panels.append(Curves(f"The tip along {axis}", "t (s)", "m", series))
    study.heading("An elastic gate")
    study.text("""`elastic_gate` beside the experiment of Antoci, Gallati and Sibilla (2007). Its rubber softens as it
               is strained, so a linear material is too stiff with the Young's modulus and Poisson's ratio that are
               usually quoted. The softer pair is that of SPHinXsys's example.""")
    study.table(["Along", "Rubber", "Peak (mm)", "Measured", "Largest difference (% of the peak)"], rows)
    study.plot("gate", "The gate's tip", *panels)


@part("solids", "Elastic solids", position=96)
def solids(study: Study) -> None:
    study.text("The scheme [`elastic`](../solids.md), alone and with `riemann` for the water.")
    for section in (beam, plate, gate):
        section(study)
