"""The paper's long runs in a periodic box: Taylor-Green to t = 5, and the Gresho vortex to t = 7."""
import math

from gresho import CONSERVATION_HEADS, SIZE, conservation_row, drift_panels, gresho_job, gresho_size, outcome, profile
from study import Curves, Job, Series, Study, beside_paper, part

SCHEMES = ["l_ipst_c", "edac", "tvf"]
DECAY_RATE = 8 * math.pi**2 / 100


def exact_speed(t: float) -> float:
    return math.exp(-DECAY_RATE * t)


def exact_energy(t: float) -> float:
    return exact_speed(t) ** 2 / 4


def long_taylor_green(study: Study) -> None:
    n, end = study.size(100, quick=50), 5
    runs = study.run_all({scheme: Job(scheme, "taylor_green", "--until", end, n=n, output=True) for scheme in SCHEMES})
    histories = {scheme: run.table("monitors.csv") for scheme, run in runs.items()}
    measures = [("Largest speed", "max_speed", exact_speed), ("Kinetic energy", "kinetic_energy", exact_energy)]
    study.text(f"""Taylor-Green at Re = 100, c0 = 10 and n = {n}, from a lattice to t = {end}. In the paper the largest
        speed of `tvf` leaves the exact decay, while all three energies stay close to it.""")
    study.table(["Scheme", *(f"{title} over the exact one" for title, _, _ in measures)],
                [[f"`{scheme}`", *(history[name][-1] / exact(end) for _, name, exact in measures)]
                 for scheme, history in histories.items()])
    study.plot("decay", "The decay of the Taylor-Green vortex",
               *(Curves(title, "t", "", [*(Series(scheme, history["t"], history[name], "lines")
                                           for scheme, history in histories.items()),
                                         Series("exact", [0, end], [exact(0), exact(end)], "guide")],
                        log="y", key="top right") for title, name, exact in measures), size=(520, 300))


def long_gresho(study: Study) -> None:
    n = gresho_size(study)
    runs = study.run_all({scheme: gresho_job(scheme, 7, n) for scheme in SCHEMES})
    study.text(f"""The Gresho vortex at n = {n}{beside_paper(n, SIZE)} to t = 7, with the columns of [its own page](gresho.md). In the paper
        `l_ipst_c` keeps the profile until then and no longer, `edac` loses the peak, and `tvf` loses the vortex.""")
    study.table(CONSERVATION_HEADS, [conservation_row(*item) for item in runs.items()])
    study.plot("profiles", "Speed against radius at t = 7",
               *(profile(scheme, run) for scheme, run in runs.items() if not run.failed), columns=3, size=(300, 240))
    study.plot("momentum", "Changes of momentum to t = 7", *drift_panels(runs), size=(520, 300))
    first = runs[SCHEMES[0]]
    study.target(f"`{SCHEMES[0]}` reaches t = 7, as in the paper", "finishes", outcome(first), not first.failed)


@part("long_runs", "Long runs", position=40)
def long_runs(study: Study) -> None:
    long_taylor_green(study)
    long_gresho(study)
