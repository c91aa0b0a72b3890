"""The lid-driven cavity beside the table of Ghia, Ghia and Shin (1982)."""
import math
from pathlib import Path

from study import Curves, Job, Particles, Run, Series, Study, largest, part, read_columns

GHIA = Path(__file__).parent / "data" / "ghia_cavity.csv"
POINTS = 129  # of the case's probe, and of the table's grid
TARGETS = {100: (50, 0.02), 1000: (100, 0.04)}


def profile(run: Run) -> list[float]:
    """u along the vertical centre line at the last sample."""
    return run.table("probe_centre_u.csv")["centre_u"][-POINTS:]


def largest_gap(run: Run, reynolds: int) -> float:
    table, ours = read_columns(GHIA), profile(run)
    return largest(abs(ours[round(y * (POINTS - 1))] - u) for y, u in zip(table["y"], table[f"u_re{reynolds}"]))


def profile_panel(run: Run, reynolds: int) -> Curves:
    table = read_columns(GHIA)
    series = [Series("l_ipst_c", profile(run), [k / (POINTS - 1) for k in range(POINTS)], "lines"),
              Series("Ghia et al.", table[f"u_re{reynolds}"], table["y"], "points")]
    return Curves(f"Re = {reynolds}", "u", "y", series, key="bottom right")


def speed_panel(run: Run, reynolds: int) -> Particles:
    final = run.table()
    return Particles(f"Speed, Re = {reynolds}", final["x"], final["y"], list(map(math.hypot, final["u_x"], final["u_y"])),
                     (0, 1), 36 / TARGETS[reynolds][0], (0, 1), (0, 1))


@part("cavity", "Walls: the lid-driven cavity", position=73)
def cavity(study: Study) -> None:
    choices = [(reynolds, walls) for reynolds in TARGETS for walls in ("marrone", "quadratic")]
    runs = {(reynolds, walls): study.run(Job("l_ipst_c", "cavity", "--walls", walls, output=True, wide=True,
                                             n=TARGETS[reynolds][0], Re=reynolds)) for reynolds, walls in choices}
    study.text("""`l_ipst_c` from rest, against the 15 values of u on the vertical centre line in table I of Ghia, Ghia
               and Shin (1982). The case chooses the `quadratic` wall.""")
    study.table(["Re", "n", "Walls", "End time", "Largest difference"],
                [(reynolds, TARGETS[reynolds][0], f"`{walls}`", run.summary["time"], largest_gap(run, reynolds))
                 for (reynolds, walls), run in sorted(runs.items())])
    study.plot("flow", "The centre line and the speed",
               *(panel(runs[reynolds, "quadratic"], reynolds)
                 for panel in (profile_panel, speed_panel) for reynolds in TARGETS))
    for (reynolds, walls), run in runs.items():
        n, most = TARGETS[reynolds]
        study.at_most(f"Re = {reynolds}, n = {n}, `{walls}`: largest difference", largest_gap(run, reynolds), most)
