"""The double shear layer: vorticity at the end, for each scheme."""
from gresho import outcome
from schemes import COMPARISON, SECOND_ORDER
from study import Job, Particles, Run, Study, beside_paper, largest, part

VORTICITY_SCALE = 25.0
PANEL = 260  # pixels


def vorticity_panel(scheme: str, run: Run, n: int) -> Particles:
    final = run.table()
    return Particles(scheme, final["x"], final["y"], final["vorticity"], (-VORTICITY_SCALE, VORTICITY_SCALE),
                     point_size=45 / n, x_range=(0, 1), y_range=(0, 1), axes=False)


def row(scheme: str, run: Run) -> list[object]:
    if run.failed:
        return [f"`{scheme}`", outcome(run), "", "", ""]
    history = run.table("monitors.csv")
    kept = [history[name][-1] / history[name][0] for name in ("kinetic_energy", "enstrophy")]
    return [f"`{scheme}`", outcome(run), *kept, largest(map(abs, run.table()["vorticity"]))]


@part("shear_layer", "The shear layer", position=35)
def shear_layer(study: Study) -> None:
    n = 500 if study.full else 100
    runs = study.run_all({scheme: Job(scheme, "shear_layer", "--fields", "vorticity", n=n, output=True, may_fail=True)
                          for scheme in SECOND_ORDER + COMPARISON})
    study.text(f"""Re = 10,000, at n = {n}{beside_paper(n, 500)} and t = 1. Colours run from -{VORTICITY_SCALE:g} to
        {VORTICITY_SCALE:g}. In two dimensions viscosity can only lower the enstrophy and the largest vorticity, which
        starts at 30: more than that is noise. In the paper `l_rr_c` fails, `tvf` and `delta_plus` are noisy, `edac`
        less so, and the others agree.""")
    study.plot("vorticity", "Vorticity at t = 1",
               *(vorticity_panel(scheme, run, n) for scheme, run in runs.items() if not run.failed),
               columns=4, size=(PANEL, PANEL))
    study.table(["Scheme", "Outcome", "Energy kept", "Enstrophy kept", "Largest vorticity"],
                [row(*item) for item in runs.items()])
    first = runs[SECOND_ORDER[0]]
    study.target(f"`{SECOND_ORDER[0]}` reaches t = 1, as in the paper", "finishes", outcome(first), not first.failed)
