"""Rigid bodies and the wave flume."""
import cmath
import math
import statistics

from study import Columns, Curves, Job, Particles, Run, Series, Study, largest, part

BOX_DRAFT, TERMINAL_SPEED = 0.25, 0.0557
WAVE_HEIGHT, WAVE_PERIOD, GAUGES = 0.05, 1.2, (0.8, 0.925, 1.05, 1.175)  # the gauges' places, in wavelengths


def history(run: Run, name: str, label: str) -> Series:
    found = run.table("monitors.csv")
    return Series(label, found["t"], found[name], "lines")


def last(run: Run, name: str, seconds: float) -> list[float]:
    found = run.table("monitors.csv")
    return [value for t, value in zip(found["t"], found[name]) if t > found["t"][-1] - seconds + 1e-6]


@part("floating_box", "Bodies: a floating box", position=90)
def floating_box(study: Study) -> None:
    runs = study.run_all({(scheme, n): Job(scheme, "floating_box", output=True, n=n)
                          for scheme in ("delta_sph", "riemann") for n in (12, 20, 28)})
    errors = {key: (statistics.mean(last(run, "draft", 3)) - BOX_DRAFT) * key[1] for key, run in runs.items()}
    rolls = {key: [math.degrees(roll) for roll in last(run, "roll", 3)] for key, run in runs.items()}
    study.text("""A box 1 m by 0.5 m, of half the water's density, starts heeled by 15 degrees. Its draft should be
               0.25 m. The figures are over the last 3 s of 8.""")
    study.table(["Scheme", "Spacings across", "Error of the mean draft (dx)", "Mean roll (deg)", "Largest roll (deg)"],
                [(f"`{key[0]}`", key[1], f"{errors[key]:+.2f}", statistics.mean(rolls[key]),
                  largest(map(abs, rolls[key]))) for key in runs])
    study.plot("roll", "The box rights itself",
               *(Curves(scheme, "t (s)", "roll (rad)",
                        [history(runs[scheme, n], "roll", f"n = {n}") for n in (12, 20, 28)],
                        key="top right") for scheme in ("delta_sph", "riemann")))
    study.at_most("Error of the draft, in spacings", largest(map(abs, errors.values())), 0.25)
    study.at_most("Mean roll at the end, in degrees", largest(abs(statistics.mean(roll)) for roll in rolls.values()), 3)

    extremes = study.run_all({(scheme, density): Job(scheme, "floating_box", "--until", 4, output=True, density=density,
                                                     heel=0.08)
                              for scheme in ("delta_sph", "riemann") for density in (50, 1000)})
    swings = {key: max(last(run, "draft", 1)) - min(last(run, "draft", 1)) for key, run in extremes.items()}
    study.heading("Light and neutral boxes")
    study.text("With 20 spacings across, from a heel of 0.08 rad. The figures are over the last second of 4.")
    study.table(["Scheme", "Density ratio", "Mean draft (m)", "Range of the draft (m)", "Steps"],
                [(f"`{key[0]}`", f"{key[1] / 1000:g}", statistics.mean(last(run, "draft", 1)), swings[key],
                  run.summary["steps"]) for key, run in extremes.items()])
    study.at_most("Range of the draft at density ratios 0.05 and 1, in spacings", 20 * largest(swings.values()), 0.5)


@part("falling_cylinder", "Bodies: a falling cylinder", position=91)
def falling_cylinder(study: Study) -> None:
    jobs = {scheme: Job(scheme, "falling_cylinder", output=True) for scheme in ("l_ipst_c", "riemann")}
    runs = study.run_all({scheme: job for scheme, job in jobs.items() if scheme == "riemann" or study.affords(job)})
    speeds = {scheme: statistics.mean(last(run, "fall", 0.12)) for scheme, run in runs.items()}
    study.text(f"""The cylinder is 10 spacings across. Its published terminal speed is {TERMINAL_SPEED} m/s (Glowinski
               et al. 2001). Ours is the mean over the last 0.12 s, in which sound runs along the box and back.""")
    study.table(["Scheme", "Terminal speed (m/s)", "Error"],
                [(f"`{scheme}`", f"{speed:.4f}", f"{speed / TERMINAL_SPEED - 1:+.1%}")
                 for scheme, speed in speeds.items()])
    study.plot("speed", "The cylinder's speed",
               Curves("", "t (s)", "speed (m/s)", [*(history(run, "fall", scheme) for scheme, run in runs.items()),
                                                   Series("published", [0, 0.35], [TERMINAL_SPEED] * 2, "guide")],
                      key="bottom right"))
    for scheme, speed in speeds.items():
        study.at_most(f"Error of the terminal speed with {scheme}", abs(speed / TERMINAL_SPEED - 1), 0.05)


def momentum_drift(run: Run) -> float:
    found = run.table("monitors.csv")
    momenta = [complex(x, y) for x, y in zip(found["momentum_x"], found["momentum_y"])]
    return largest(abs(momentum / momenta[0] - 1) for momentum in momenta)


@part("free_body", "Bodies: momentum in a periodic box", position=92)
def free_body(study: Study) -> None:
    runs = study.run_all({scheme: Job(scheme, "free_body", output=True)
                          for scheme in ("riemann", "delta_sph", "l_ipst_c")})
    study.text("""A spinning slab is thrown through a periodic box, and gives the fluid most of its momentum. The forces
               of `l_ipst_c` do not come in pairs, so it keeps the total only to its order.""")
    study.table(["Scheme", "Largest relative change of the total momentum"],
                [(f"`{scheme}`", momentum_drift(run)) for scheme, run in runs.items()])
    for scheme in ("riemann", "delta_sph"):
        study.at_most(f"Change of momentum with {scheme}", momentum_drift(runs[scheme]), 1e-12)


def height_and_reflection(run: Run) -> tuple[float, float]:
    """The gauges cover half a wavelength evenly, so the two trains are orthogonal over them."""
    turns = [cmath.exp(2j * math.pi * t / WAVE_PERIOD) for t in last(run, "t", 3 * WAVE_PERIOD)]
    incident = reflected = 0j
    for k, place in enumerate(GAUGES, 1):
        levels = last(run, f"gauge_{k}", 3 * WAVE_PERIOD)
        mean = statistics.mean(levels)
        amplitude = 2 * sum((level - mean) * turn for level, turn in zip(levels, turns)) / len(turns)
        incident += amplitude * cmath.exp(-2j * math.pi * place) / len(GAUGES)
        reflected += amplitude * cmath.exp(2j * math.pi * place) / len(GAUGES)
    return 2 * abs(incident), abs(reflected / incident)


@part("wave_flume", "Bodies: regular waves in a flume", position=93)
def wave_flume(study: Study) -> None:
    recommended = ("delta_sph", 16, 0.005)
    runs = study.run_all({(scheme, n, alpha): Job(scheme, "wave_flume", *(["--set", f"alpha={alpha}"] if alpha else []),
                                                  output=True, n=n)
                          for scheme, n, alpha in (recommended, ("delta_sph", 12, 0.005), ("delta_sph", 24, 0),
                                                   ("delta_sph", 12, 0), ("riemann", 12, 0))})
    found = {key: height_and_reflection(run) for key, run in runs.items()}
    study.text("""A piston is asked for waves 0.05 m high with a period of 1.2 s, in 0.4 m of water. The beach is 1.25
               wavelengths long. Four gauges, about a wavelength from the piston, part the first harmonic of the last
               three periods of ten into the wave and its reflection. Artificial viscosity takes a part of the height
               on the way. Between 3% and 4% more is lost at each of these spacings; density diffusion and
               compressibility account for some of that.""")
    study.table(["Scheme", "Spacings in the depth", "Error of the height", "Reflection"],
                [(f"`{scheme}`" + (f", `alpha` = {alpha}" if alpha else ""), n, f"{height / WAVE_HEIGHT - 1:+.1%}",
                  f"{reflection:.1%}") for (scheme, n, alpha), (height, reflection) in found.items()])
    study.plot("gauge", "The surface at the third gauge",
               Curves("", "t (s)", "elevation (m)", [history(runs[recommended], "gauge_3", "")], key="off"),
               size=(1040, 300))
    height, reflection = found[recommended]
    study.at_most("Error of the height", abs(height / WAVE_HEIGHT - 1), 0.05)
    study.at_most("Reflection", reflection, 0.05)


def hull_view(fluid: Columns, walls: Columns, time: float) -> Particles:
    """An oblique view. The water is coloured by its height, and the hull, which is the third wall, lies above that."""
    dots = [(x, y, z, z) for x, y, z in zip(fluid["x"], fluid["y"], fluid["z"])]
    dots += [(x, y, z, 0.4) for x, y, z, group in zip(walls["x"], walls["y"], walls["z"], walls["group"]) if group == 3]
    dots.sort(key=lambda dot: 0.45 * dot[2] - dot[1] + 0.3 * dot[0])
    return Particles(f"t = {time:g} s", [x + 0.3 * y for x, y, _, _ in dots], [z + 0.45 * y for _, y, z, _ in dots],
                     [dot[3] for dot in dots], (0.2, 0.4), 2, (-0.2, 3), (-0.2, 0.6), axes=False)


@part("hull_in_waves", "Bodies: a hull in waves", position=94)
def hull_in_waves(study: Study) -> None:
    n = study.size(20, 16)
    run = study.run(Job("riemann", "hull_in_waves", "--every", 0.5, output=True, wide=True, n=n))
    study.text(f"""`riemann`, with {run.summary['particles']:,} fluid particles. The hull is
               `examples/hull.stl`, {n} spacings long, on a spring from its bow.
               There is no reference to compare it with.""")
    study.plot("flow", "The hull, half a period apart",
               *(hull_view(run.table(f"fluid_{k:06}.csv"), run.table(f"walls_{k:06}.csv"), k / 2) for k in (7, 8)),
               columns=1, size=(1040, 320))
    study.plot("motion", "Its motion",
               Curves("", "t (s)", "height of the centre (m)", [history(run, "place_z", "")], key="off"),
               Curves("", "t (s)", "angle (rad)", [history(run, f"attitude_{axis}", name) for axis, name in
                                                   zip("xyz", ("roll", "pitch", "yaw"))], key="top left"))
    heave = last(run, "place_z", 1)
    study.at_least("Heave from trough to crest, in m", max(heave) - min(heave), 0.01)
    study.at_most("Largest roll, in rad", largest(map(abs, history(run, "attitude_x", "").y)), 0.3)
