"""The dam break against a box, and its speed beside PySPH's."""
import itertools
import math
import re
import statistics
import subprocess
import sys

from study import (ROOT, Columns, Curves, Job, Particles, Run, Series, Study, StudyError, largest, part, processor,
                   read_columns)

DEPTH, N = 0.55, 37
TANK = ((0, 3.22), (-0.5, 0.5), (0, 1))
OBSTACLE = ((2.42, 2.58), (-0.2, 0.2), (0, 0.161))
TOP_SPEED = 5.0
TIME_UNIT = math.sqrt(DEPTH / 9.81)
GAUGES = {"low_gauge": 0.021, "high_gauge": 0.101}
SETTLED, END, WINDOW = 2.0, 3.3, 0.1  # in TIME_UNIT
EXPERIMENT = ROOT / "tests" / "validation" / "data" / "kleefsman_dam_break.csv"
Box = tuple[tuple[float, float], ...]
Dot = tuple[float, float, float, float]  # a position, and the value that colours it

# Prints the number of fluid particles, then the time at the end of each step.
PYSPH_PROGRAM = """
import time
from pysph.examples.dam_break_3d import DamBreak3D
class Timed(DamBreak3D):
    def post_step(self, solver):
        print('step', self.particles[0].get_number_of_particles(), time.perf_counter())
Timed().run()
"""


def edge_dots(box: Box, value: float) -> list[Dot]:
    pairs = [(a, b) for a, b in itertools.combinations(itertools.product(*box), 2)
             if sum(p != q for p, q in zip(a, b)) == 1]
    return [(a[0] + (b[0] - a[0]) * k / 300, a[1] + (b[1] - a[1]) * k / 300, a[2] + (b[2] - a[2]) * k / 300, value)
            for a, b in pairs for k in range(301)]


def view(frame: Columns, time: float) -> Particles:
    """An oblique view, drawn from the back, with the edges of the tank and the box."""
    speeds = map(math.hypot, frame["u_x"], frame["u_y"], frame["u_z"])
    dots = [*zip(frame["x"], frame["y"], frame["z"], speeds), *edge_dots(TANK, 0), *edge_dots(OBSTACLE, 0)]
    dots.sort(key=lambda dot: 0.45 * dot[2] - dot[1] - 0.5 * dot[0])
    return Particles(f"Speed in m/s at t = {time:g} s", [x - 0.5 * y for x, y, _, _ in dots],
                     [z + 0.45 * y for _, y, z, _ in dots], [dot[3] for dot in dots], (0, TOP_SPEED), 0.2,
                     (-0.3, 3.5), (-0.25, 1.25))


def is_near_edge(point: tuple[float, ...], margin: float) -> bool:
    return sum(min(abs(x - low), abs(x - high)) < margin for (low, high), x in zip(OBSTACLE, point)) >= 2


def depth_in_walls(frame: Columns, margin: float = 0) -> float:
    """Of the deepest particle that is farther than `margin` from the box's edges; negative if all are clear."""
    def beyond(box: Box, point: tuple[float, ...]) -> float:
        return max(max(low - x, x - high) for (low, high), x in zip(box, point))

    return largest(largest([beyond(TANK[:2], point), -point[2], -beyond(OBSTACLE, point)])
                   for point in zip(frame["x"], frame["y"], frame["z"]) if not is_near_edge(point, margin))


def gauge(run: Run, name: str) -> tuple[list[float], list[float]]:
    """In the experiment's units."""
    found = run.table(f"probe_{name}.csv")
    return [t / TIME_UNIT for t in found["t"]], [p / (1000 * 9.81 * DEPTH) for p in found[name]]


def measured(name: str) -> list[tuple[float, float]]:
    table = read_columns(EXPERIMENT)
    return [(time, p) for height, time, p in zip(table["height"], table["T"], table["P"])
            if height == GAUGES[name] and time < END - WINDOW]


def mean_around(run: Run, name: str, time: float) -> float:
    return statistics.fmean(p for t, p in zip(*gauge(run, name)) if abs(t - time) <= WINDOW)


def gauge_panel(run: Run, name: str) -> Curves:
    times, pressures = zip(*measured(name))
    return Curves(f"z = {GAUGES[name]} m", "T", "P", [Series("delta_sph", *gauge(run, name), "lines"),
                                                      Series("experiment", times, pressures, "points")], key="top left")


@part("dam_break_three", "Free surfaces: a dam break in 3-D", position=84)
def dam_break_three(study: Study) -> None:
    n = N if study.full else 24
    run = study.run(Job("delta_sph", "dam_break_3d", "--until", round(END * TIME_UNIT, 3), "--every", 0.2,
                        "--monitor-every", 0.004, output=True, wide=True, n=n))
    frames = {k / 5: run.table(f"fluid_{k:06}.csv") for k in (2, 3)}
    deepest = largest(map(depth_in_walls, frames.values())) / (DEPTH / n)
    rows = [(GAUGES[name], time, p, mean_around(run, name, time))
            for name in GAUGES for time, p in measured(name) if time > max(measured(name), key=lambda row: row[1])[0]]
    study.text(f"""`delta_sph` in the tank of Kleefsman et al. (2005), at n = {n}: {run.summary["particles"]} particles
               of fluid. The two gauges are on the front of the box, which comes from `examples/obstacle.stl`. T is
               t sqrt(g/H) and P is p/(rho g H); the measurements are as digitised by the PySPH developers. The table has
               each measurement after a gauge's peak, beside our mean within {WINDOW} of that T. Our first peak is
               sound, whose height is set by c0, and it rings until about T = {SETTLED:g}. The upper gauge dips below 0
               as the first thin sheet passes it. In the two pictures, the deepest particle is {deepest:.2f} spacings
               inside the box, at an edge.""")
    study.table(["z (m)", "T", "P, experiment", "P, `delta_sph`", "Ratio"],
                [(str(height), time, p, ours, ours / p) for height, time, p, ours in rows])
    study.plot("impact", "The pressure on the box", *(gauge_panel(run, name) for name in GAUGES))
    study.plot("flow", "The wave before and after it strikes the box", *(view(frame, t) for t, frame in frames.items()),
               columns=1, size=(1040, 440))
    study.at_most("Largest relative difference once the first peak has rung out",
                  largest(abs(ours / p - 1) for _, time, p, ours in rows if time >= SETTLED), 0.2)
    study.at_most("Depth of a particle in a wall, in spacings", deepest, 0.5)
    study.at_most("Depth behind a flat face",
                  largest(depth_in_walls(frame, DEPTH / n / 2) for frame in frames.values()), 0)


def pysph_speed(study: Study, steps: int) -> tuple[int, float]:
    """The fluid particles, and the seconds for each step after the first."""
    options = ["--dx", str(DEPTH / N), "--max-steps", str(steps), "--directory", str(study.folder() / "pysph")]
    done = subprocess.run([sys.executable, "-c", PYSPH_PROGRAM, "--quiet", "--no-openmp", "--disable-output", *options],
                          capture_output=True, text=True, check=False)
    marks = re.findall(r"^step (\d+) (\S+)$", done.stdout, re.MULTILINE)
    if done.returncode != 0 or len(marks) < 2:
        raise StudyError(f"PySPH failed:\n{done.stderr}")
    return int(marks[0][0]), (float(marks[-1][1]) - float(marks[0][1])) / (len(marks) - 1)


def like_pysph(study: Study) -> Job:
    """wcsph with the kernel, the viscosity and the two evaluations a step of PySPH's example."""
    text = (ROOT / "schemes" / "wcsph.sph").read_text(encoding="utf-8")
    text = re.sub(r"^kernel \w+", "kernel wendland_c2", text, flags=re.MULTILINE)
    text = re.sub(r"^integrate \w+", "integrate rk2", text, flags=re.MULTILINE)
    return Job(study.source("wcsph_wendland", text), "dam_break_3d", "--steps", 30, alpha=0.25)


@part("dam_break_speed", "The 3-D dam break's speed beside PySPH's", position=85)
def dam_break_speed(study: Study) -> None:
    ours = {"`wcsph`, as PySPH's": study.run(like_pysph(study)).summary,
            "`delta_sph`": study.run(Job("delta_sph", "dam_break_3d", "--steps", 30)).summary}
    particles, seconds = pysph_speed(study, 5)
    theirs = 1e9 * seconds / particles
    study.text(f"""The first steps on one thread of {processor()}, beside PySPH's `dam_break_3d` example: the same tank, dx = 0.55/37,
               Wendland's C2 kernel at h = 1.3 dx, double precision, and two evaluations a step. PySPH's wall is one
               layer of particles with a density equation; ours is three layers with mirror points. We time 30 steps
               and PySPH 4. Run this part alone on a quiet machine, with `FRESH=1 JOBS=1`.""")
    study.table(["Solver", "Fluid particles", "ns a fluid particle and step", "Times PySPH's speed"],
                [("PySPH, `WCSPHScheme`", particles, round(theirs), 1),
                 *((name, found["particles"], round(found["ns_per_particle_step"]), theirs / found["ns_per_particle_step"])
                   for name, found in ours.items())])
