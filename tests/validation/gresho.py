"""The Gresho vortex: how well each scheme keeps a steady inviscid flow, and its momentum."""
import math
import re

from schemes import COMPARISON, SECOND_ORDER
from study import Columns, Curves, Job, Run, Series, Study, beside_paper, largest, part

SIZE = 100
PAPER = {"l_ipst_c": "keeps the profile", "pe_ipst_c": "keeps the profile", "l_pst_c": "keeps the profile",
         "l_rr_c": "fails", "tv_c": "fails", "e_c": "fails", "ewcsph": "fails",
         "tvf": "diffuses", "edac": "diffuses", "delta_plus": "diffuses"}
EXACT = Series("exact", [0, 0.2, 0.4, 0.5], [0, 1, 0, 0], "guide")


def gresho_size(study: Study) -> int:
    return study.size(SIZE, quick=50)


def gresho_job(scheme: str, end: float, n: int = SIZE) -> Job:
    return Job(scheme, "gresho", "--until", end, n=n, output=True, may_fail=True)


def drift(history: Columns, *names: str) -> list[float]:
    """How far a quantity with these components is from its start value."""
    rows = list(zip(*(history[name] for name in names)))
    return [math.dist(row, rows[0]) for row in rows]


def linear_drift(history: Columns) -> list[float]:
    return drift(history, "linear_momentum_x", "linear_momentum_y")


def angular_drift(history: Columns) -> list[float]:
    return [change / abs(history["angular_momentum"][0]) for change in drift(history, "angular_momentum")]


def outcome(run: Run) -> str:
    """A blow-up's time comes from the solver's message."""
    if not run.failed:
        return "finishes"
    time = re.search(r"\bt = ([-+.\de]*\d)", run.messages)
    return f"exit 3 at t = {float(time[1]):.2f}" if time else "exit 3"


def conservation_row(scheme: str, run: Run) -> list[object]:
    if run.failed:
        return [f"`{scheme}`", outcome(run), "", "", "", "", ""]
    history = run.table("monitors.csv")
    energy = history["kinetic_energy"]
    return [f"`{scheme}`", outcome(run), run.error("u"), history["max_speed"][-1], energy[-1] / energy[0],
            largest(linear_drift(history)), largest(angular_drift(history))]


CONSERVATION_HEADS = ["Scheme", "Outcome", "Velocity error", "Largest speed", "Energy kept", "Linear momentum",
                      "Angular momentum"]


def profile(scheme: str, run: Run) -> Curves:
    final = run.table()
    radii = [math.hypot(x, y) for x, y in zip(final["x"], final["y"])]
    speeds = [math.hypot(u, v) for u, v in zip(final["u_x"], final["u_y"])]
    step = len(radii) // 2500 | 1
    return Curves(scheme, "radius", "speed", [Series("", radii[::step], speeds[::step], "dots"), EXACT], key="off",
                  x_range=(0, 0.5), y_range=(0, 1.2), x_ticks=[0, 0.2, 0.4])


def drift_panels(runs: dict[str, Run]) -> list[Curves]:
    histories = {scheme: run.table("monitors.csv") for scheme, run in runs.items()}
    measures = [("Linear momentum", "change", linear_drift, (1e-18, 1.0)),
                ("Angular momentum", "relative change", angular_drift, (1e-7, 10.0))]
    return [Curves(title, "t", label, [Series(scheme, history["t"], measure(history), "lines")
                                       for scheme, history in histories.items()], log="y", y_range=span)
            for title, label, measure, span in measures]


@part("gresho", "The Gresho vortex", position=30)
def gresho(study: Study) -> None:
    n = gresho_size(study)
    runs = study.run_all({scheme: gresho_job(scheme, 3, n) for scheme in SECOND_ORDER + COMPARISON})
    study.text(f"""At n = {n}{beside_paper(n, SIZE)}, from a lattice to t = 3, with no viscosity and delta = 0.1. The flow
        should not change, and its largest speed is 1. The momentum columns are the largest changes during the run:
        linear in kg m/s, for a fluid of 1 kg, and angular as a share of its start value. For its second-order schemes
        the paper has changes of up to 1e-4 in linear momentum, and of about 5e-4 in angular momentum, whose start value
        is 0.059.""")
    study.table([*CONSERVATION_HEADS, "In the paper"],
                [[*conservation_row(scheme, run), PAPER.get(scheme, "")] for scheme, run in runs.items()])
    study.text("""With no viscosity the three `l_ipst` schemes are the same. Linear momentum starts at round-off in every
        scheme because the flow and the lattice are symmetric, and changes as that symmetry is lost.""")
    for scheme, run in [item for item in runs.items() if item[1].failed][:1]:
        study.text(f"A blow-up ends as that of `{scheme}` does: `{run.messages.splitlines()[-1]}`.")
    finished = {scheme: run for scheme, run in runs.items() if not run.failed}
    study.plot("profiles", "Speed against radius at t = 3", *(profile(*item) for item in finished.items()),
               columns=4, size=(260, 220))
    for name, group in [("second-order", SECOND_ORDER), ("established", COMPARISON)]:
        study.plot(name, f"Changes of momentum for the {name} schemes",
                   *drift_panels({scheme: runs[scheme] for scheme in group}), size=(520, 300))
    for scheme in (scheme for scheme, verdict in PAPER.items() if verdict == "keeps the profile"):
        study.target(f"`{scheme}` reaches t = 3, as in the paper", "finishes", outcome(runs[scheme]), scheme in finished)
