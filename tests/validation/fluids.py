"""Several fluids with `two_fluid`, and viscosities that depend on the shear."""
import math
from pathlib import Path

from plots import Range
from study import Columns, Curves, Job, Particles, Run, Series, Study, largest, part, read_columns

HYSING = Path(__file__).parent / "data" / "hysing_case1.csv"
PEAK_RISE = 0.24166  # between the table's rows


def fluids(title: str, found: Columns, size: float, x_range: Range, y_range: Range) -> Particles:
    return Particles(title, found["x"], found["y"], found["material"], (-0.4, 1.2), size, x_range, y_range, axes=False)


def late(found: Columns, name: str, start: float) -> list[float]:
    return [value for time, value in zip(found["t"], found[name]) if time >= start]


@part("rising_bubble", "Two fluids: a rising bubble", position=110)
def rising_bubble(study: Study) -> None:
    sizes, published = [40] if study.quick else [40, 80], read_columns(HYSING)
    runs = study.run_all({n: Job("two_fluid", "rising_bubble", output=True, n=n) for n in sizes})
    found = {n: run.table("monitors.csv") for n, run in runs.items()}
    centre = published["y_centre"][-1]
    study.text("""Case 1 of Hysing et al. (2009), beside their finest run with MooNMD. The peak is the largest of 200
               samples, so it includes the sound that rings in the box.""")
    study.table(["dx", "Centre at t = 3", "Peak speed", "Volume at t = 3, over that at first"],
                [*((f"1/{n}", f"{ours['centre'][-1]:.4f}", f"{largest(ours['rise']):.4f}",
                    f"{ours['volume'][-1] / ours['volume'][0]:.4f}") for n, ours in found.items()),
                 ("Published", f"{centre:.4f}", f"{PEAK_RISE:.4f}", "1")])
    finest = sizes[-1]
    study.plot("rise", "The bubble's speed, and its shape at t = 3",
               Curves("", "t", "speed", [*(Series(f"dx = 1/{n}", ours["t"], ours["rise"], "lines")
                                           for n, ours in found.items()),
                                         Series("published", published["t"], published["rise_velocity"], "guide")],
                      key="bottom right"),
               fluids("", runs[finest].table(), 36 / finest, (0, 1), (0.7, 1.45)))
    study.at_most("Error of the centre", abs(found[finest]["centre"][-1] / centre - 1), 0.02)
    study.at_most("Error of the peak speed", abs(largest(found[finest]["rise"]) / PEAK_RISE - 1), 0.02)


@part("laplace", "Two fluids: Laplace's drop", position=111)
def laplace(study: Study) -> None:
    sizes, rows = [32] if study.quick else [32, 64], []
    runs = study.run_all({n: Job("two_fluid", "square_drop", output=True, n=n) for n in sizes})
    for n, run in runs.items():
        found = run.table("monitors.csv")
        jumps = zip(late(found, "excess", 3), late(found, "laplace", 3))
        error = largest(abs(ours / right - 1) for ours, right in jumps)
        stray = largest(late(found, "stray", 3))
        rows.append((n, f"{found['excess'][-1]:.4f}", f"{found['laplace'][-1]:.4f}", error, stray,
                     found["max_speed"][-1]))
        study.at_most(f"Error of the jump at n = {n}", error, 0.03)
        study.at_most(f"Spacings by which a particle strays at n = {n}", stray, 0.5)
    study.text("""A square drop rounds off in a gas a thousand times as light, and stays until t = 10, which is some 9
               of its periods. The largest error and stray are over all samples from t = 3. The stray is how far any
               particle lies on the wrong side of the circle that has the drop's volume.""")
    study.table(["n", "Jump at the end", "sigma/R", "Largest error", "Largest stray (dx)", "Speed at the end"], rows)
    study.plot("drop", "The drop at t = 10",
               *(fluids(f"n = {n}", run.table(), 36 / n, (-1, 1), (-1, 1)) for n, run in runs.items()), size=(360, 360))


def relative_error(run: Run) -> float:
    return run.error("u", "max") / run.monitor("max_speed")


@part("layers", "Two fluids: layers at rest and in shear", position=112)
def layers(study: Study) -> None:
    n, gravity, depth = study.size(20, 10), 9.81, 0.5
    tank = study.run(Job("two_fluid", "air_over_water", output=True, n=n))
    speed = largest(tank.table("monitors.csv")["max_speed"]) / math.sqrt(gravity * depth)
    pressure = tank.error("p", "max") / (1000 * gravity * depth)
    study.heading("Air over water")
    study.text(f"""For 10 s, at n = {n} over the water's depth H. The speed is the largest at any time, over sqrt(g H).
               The error is the largest at the end, over the pressure at the floor. The speed is that of the two
               rows at the interface, which the drift holds out of level once they have left the lattice.""")
    study.table(["Speed", "Error of the pressure", "Level over H"], [(speed, pressure, tank.monitor("level") / depth)])
    study.at_most("Speed in the tank", speed, 0.01)
    study.at_most("Error of the pressure in the tank", pressure, 0.02)

    sizes = [20] if study.quick else [20, 40]
    flows = (("two_fluid", "two_layers"), ("herschel_bulkley", "paste_channel"))
    runs = study.run_all({(case, n): Job(scheme, case, output=True, n=n) for scheme, case in flows for n in sizes})
    study.heading("Channels")
    study.text("""Two layers whose viscosities differ tenfold, from rest; and a paste with a yield stress, from its
               exact profile. The error is the largest on any particle, over the largest speed. The viscous sum is about
               1% weak on a lattice, and a paste that thins magnifies that.""")
    study.table(["Case", "n", "Error", "Drag over the driving force"],
                [(f"`{case}`", n, relative_error(run), run.monitor("drag")) for (case, n), run in runs.items()])
    study.plot("profiles", "The profiles",
               *(Curves(case.replace("_", " "), "u", "y",
                        [Series(f"n = {n}", runs[case, n].table()["u_x"], runs[case, n].table()["y"], "points")
                         for n in sizes], key="bottom right") for _, case in flows))
    for _, case in flows:
        study.at_most(f"Error of `{case}`", relative_error(runs[case, sizes[-1]]), 0.02)


@part("dam_break_air", "Two fluids: a dam break with air", position=113)
def dam_break_air(study: Study) -> None:
    n, depth = 40 if study.full else study.size(20, 12), 0.6
    unit = math.sqrt(depth / 9.81)
    run = study.run(Job("two_fluid", "dam_break_air", "--every", unit / 2, output=True, n=n))
    found = run.table("monitors.csv")
    volume = largest(abs(value / found["water_volume"][0] - 1) for value in found["water_volume"])
    study.text(f"""Water under air, at a density ratio of 1000 and n = {n} over the column's height H. T is t sqrt(g/H).
               The wave that falls back from the far wall shuts in a pocket of air.""")
    study.table(["Largest change of the water's volume", "Least clearance from a wall (dx)",
                 "Energy at T = 8, over that at first"],
                [(volume, min(found["clearance"]), found["energy"][-1] / found["energy"][0])])
    study.plot("flow", "The water and the air",
               *(fluids(f"T = {frame / 2:g}", run.table(f"fluid_{frame:06}.csv"), 9 / n, (0, 3.22), (0, 1.5))
                 for frame in (4, 10, 13, 15)), size=(520, 280))
    study.at_most("Change of the water's volume", volume, 0.01)
    study.at_least("Clearance", min(found["clearance"]), 0)
    study.at_most("Largest energy over the first", largest(found["energy"]) / found["energy"][0], 1.005)
