"""Each scheme on the Taylor-Green vortex: orders, the effect of c0, the first step, and cost."""
from dataclasses import dataclass
from pathlib import Path

from schemes import COMPARISON, SECOND_ORDER, start_of
from study import (Curves, Job, Run, Series, Study, fitted_order, listed, part, processor, shown, slope_guide,
                   with_order)

PAPER_SIZES = [50, 100, 200, 250, 400, 500]
LEAST_ORDER = 1.8
COSTED_SIZE = 100


@dataclass(frozen=True)
class Published:
    """At n = 500, with the order from n = 50."""

    speed: tuple[float, float]
    pressure: tuple[float, float]
    force_ratio: float


AT_HALF_SECOND = {
    ("l_ipst_c", 20): Published((2.03e-4, 1.38), (3.66e-3, 0.93), 7.13e-5),
    ("l_ipst_c", 40): Published((7.94e-5, 1.78), (2.09e-3, 1.60), 9.31e-5),
    ("l_ipst_c", 80): Published((5.32e-5, 1.93), (2.98e-3, 1.85), 1.44e-4),
    ("l_ipst_f", 20): Published((1.80e-4, 0.85), (3.77e-3, 0.73), 7.11e-5),
    ("l_ipst_f", 40): Published((4.81e-5, 1.44), (2.54e-3, 1.31), 5.99e-5),
    ("l_ipst_f", 80): Published((1.36e-5, 1.98), (3.52e-3, 1.65), 1.66e-4),
    ("l_pst_c", 80): Published((7.31e-5, 1.84), (8.93e-3, 1.68), 2.64e-6),
    ("l_rr_c", 80): Published((3.74e-5, 1.92), (9.11e-4, 0.65), 1.51e-18),
    ("pe_ipst_c", 80): Published((5.05e-5, 1.96), (3.01e-3, 1.84), 6.17e-5),
    ("tv_c", 80): Published((1.06e-4, 2.18), (1.51e-2, 2.14), 5.01e-6),
    ("e_c", 80): Published((5.11e-5, 1.94), (1.50e-3, 0.71), 8.13e-15),
    ("ewcsph", 80): Published((3.25e-5, 1.57), (1.13e-2, -0.20), 1.07e-14),
}
AFTER_ONE_STEP = {
    "l_ipst_c": Published((1.18e-7, 1.42), (6.41e-5, 0.00), 1.34e-5),
    "tvf": Published((9.45e-4, -0.88), (2.88e-1, -0.07), 3.70e-16),
    "edac": Published((1.68e-5, -1.24), (7.00e-5, -0.07), 1.88e-7),
    "delta_plus": Published((5.69e-5, 0.00), (2.03e-1, 0.00), 2.19e-5),
    "ewcsph": Published((3.13e-7, 0.38), (2.10e-5, 0.00), 7.03e-15),
}
# The paper's run times over that of l_ipst_c, each ratio taken within one of its tables.
PAPER_TIMES = {"l_ipst_c": 1.0, "l_ipst_f": 5.46 / 3.76, "l_pst_c": 2.02 / 1.53, "l_rr_c": 1.41 / 1.53,
               "pe_ipst_c": 1.65 / 1.53, "tv_c": 1.88 / 1.53, "e_c": 1.19 / 1.53, "ewcsph": 1.00 / 1.53,
               "tvf": 1.00 / 3.36, "edac": 1.32 / 3.36, "delta_plus": 1.49 / 3.36}
# The speed errors of l_ipst_c in an independent implementation, by c0 and n.
INDEPENDENT = {20: {50: 4.12e-3, 100: 1.09e-3, 200: 3.23e-4}, 80: {50: 4.08e-3, 100: 1.03e-3, 200: 2.59e-4}}


@dataclass(frozen=True)
class Sweep:
    """One scheme at one c0, over the sizes."""

    scheme: str
    c0: int
    runs: dict[int, Run]

    def errors(self, name: str, norm: str = "l1") -> list[float]:
        return [run.error(name, norm) for run in self.runs.values()]

    def order(self, name: str, norm: str = "l1") -> float:
        return fitted_order(list(self.runs), self.errors(name, norm))

    def cell(self, name: str, norm: str = "l1") -> str:
        return with_order(self.errors(name, norm)[-1], self.order(name, norm))

    def by_size(self, sizes: list[int], norm: str) -> list[object]:
        return [self.runs[n].error("u", norm) if n in self.runs else "not run" for n in sizes]

    def mean_force_ratio(self) -> float:
        finest = self.runs[max(self.runs)]
        return finest.monitor("force_ratio") / int(finest.summary["particles"])


def sizes_of(study: Study) -> list[int]:
    return PAPER_SIZES if study.full else PAPER_SIZES[:3]


def vortex(scheme: str | Path, c0: int, n: int, *options: object) -> Job:
    return Job(scheme, "taylor_green", "--particles", start_of(str(scheme)), *options, n=n, c0=c0, timed=True)


def sweeps(study: Study, settings: list[tuple[str | Path, int]], sizes: list[int], *options: object) -> list[Sweep]:
    """Runs with `options` are short ones. The longest start first, so that no core waits at the end."""
    jobs = {(scheme, c0, n): vortex(scheme, c0, n, *options) for n in reversed(sizes) for scheme, c0 in settings}
    runs = study.run_all({key: job for key, job in jobs.items() if options or key[2] <= 100 or study.affords(job)})
    return [Sweep(Path(scheme).stem, c0, {n: runs[scheme, c0, n] for n in sizes if (scheme, c0, n) in runs})
            for scheme, c0 in settings]


def second_order_sweeps(study: Study) -> list[Sweep]:
    return sweeps(study, [(scheme, 80) for scheme in SECOND_ORDER], sizes_of(study))


def comparison_sweeps(study: Study) -> list[Sweep]:
    return sweeps(study, [(scheme, 80 if study.full else 10) for scheme in COMPARISON], sizes_of(study))


def side_by_side(sweep: Sweep, paper: Published | None) -> list[object]:
    return [f"`{sweep.scheme}`", sweep.c0, listed(sweep.runs), sweep.cell("u", "l1_magnitude"),
            with_order(*paper.speed) if paper else "", sweep.cell("p"), with_order(*paper.pressure) if paper else "",
            sweep.mean_force_ratio(), paper.force_ratio if paper else ""]


def compare(study: Study, rows: list[tuple[Sweep, Published | None]]) -> None:
    study.table(["Scheme", "c0", "n", "Speed", "Paper, n = 500", "Pressure", "Paper, n = 500", "Mean force", "Paper"],
                [side_by_side(*row) for row in rows])


def speed_heads(sizes: list[int]) -> list[str]:
    return [*(f"Speed, n = {n}" for n in sizes), "Order", "Pressure"]


def speed_cells(sweep: Sweep, sizes: list[int]) -> list[object]:
    return [*sweep.by_size(sizes, "l1_magnitude"), f"{sweep.order('u', 'l1_magnitude'):.2f}", sweep.cell("p")]


def expect_second_order(study: Study, found: list[Sweep]) -> None:
    for sweep in found:
        study.at_least(f"Order of `{sweep.scheme}` in speed, n = {listed(sweep.runs)}",
                       sweep.order("u", "l1_magnitude"), LEAST_ORDER)


def error_curves(title: str, series: list[Series], sizes: list[int]) -> Curves:
    guide = slope_guide(2, sizes, min(curve.y[0] for curve in series) / 2)
    return Curves(title, "n", "error", [*series, guide], log="xy", x_ticks=sizes)


def plot_errors(study: Study, labelled: dict[str, Sweep]) -> None:
    sizes = sorted({n for sweep in labelled.values() for n in sweep.runs})
    panels = []
    for title, name, norm in [("Speed", "u", "l1_magnitude"), ("Pressure", "p", "l1")]:
        series = [Series(label, list(sweep.runs), sweep.errors(name, norm)) for label, sweep in labelled.items()]
        panels.append(error_curves(title, series, sizes))
    study.plot("errors", "Speed and pressure errors against n", *panels)


def compare_at_half_second(study: Study, labelled: dict[str, Sweep]) -> None:
    compare(study, [(sweep, AT_HALF_SECOND.get((sweep.scheme, sweep.c0))) for sweep in labelled.values()])
    plot_errors(study, labelled)


@part("orders", "Taylor-Green: the second-order schemes", position=20)
def orders(study: Study) -> None:
    found = second_order_sweeps(study)
    study.text("""Re = 100, c0 = 80, to t = 0.5, with each scheme's own time step.
        Particles start packed, or on the lattice where they stay on it. Errors are means over the particles at the end:
        of |u - exact| for velocity, of the difference in |u| for speed, which is the paper's measure, and of
        |p - exact|. A cell holds the error at the last n, then the order.""")
    study.text("""The mean force is the monitor `force_ratio` at the end, over the number of particles: the mean force on
        a particle over the largest. The paper calls its column the total over the largest, but we take it to be a
        mean: its conservative schemes have 1e-14 and less, where round-off gives its conservative operators 1e-10
        on as many particles.""")
    compare(study, [(sweep, AT_HALF_SECOND.get((sweep.scheme, sweep.c0))) for sweep in found])
    study.text("""`tv_c` and `l_pst_c` stand apart in pressure; [the study of density noise](damping.md) says why.""")
    study.table(["Scheme", *(f"Velocity, n = {n}" for n in sizes_of(study)), "Order"],
                [[f"`{sweep.scheme}`", *sweep.by_size(sizes_of(study), "l1"), f"{sweep.order('u'):.2f}"]
                 for sweep in found])
    series = [Series(sweep.scheme, list(sweep.runs), sweep.errors("u")) for sweep in found]
    study.plot("errors", "Velocity error against n", error_curves("", series, sizes_of(study)))
    expect_second_order(study, found)


def varied(study: Study, scheme: str, name: str, *lines: str) -> Path:
    return study.source(f"{scheme}_{name}", "\n".join([f"scheme {name} extends {scheme}", *lines, ""]))


def report_changes(study: Study, forms: dict[str, str | Path], sizes: list[int]) -> list[Sweep]:
    found = sweeps(study, [(form, 80) for form in forms.values()], sizes)
    study.table(["Scheme", *speed_heads(sizes)],
                [[label, *speed_cells(sweep, sizes)] for label, sweep in zip(forms, found)])
    return found


@part("damping", "Taylor-Green: density noise under a weak shift", position=21)
def damping(study: Study) -> None:
    weak = "Umax = max_all(norm(u))"
    study.text("""`tv_c` and `l_pst_c` take the `Umax` of their shift as at least c0/20. This page shows them at c0 = 80
        without that floor; [the main study](orders.md) has them with it. The shift then follows the speed of the flow,
        while the pressure that disorder causes grows with c0^2. Noise in the density grows on the scale of one spacing,
        where a corrected gradient cannot see it. At n = 50, neither a shorter step, `rk3` nor a longer packing cures
        it. A stronger shift does, and so does a narrower kernel. Of the changes on this page, only the stronger shift
        also copes with a start from the lattice.""")
    changed = report_changes(study, {
        "`l_pst_c`, no floor": varied(study, "l_pst_c", "weak", weak),
        "with 8 times the shift, as at c0 = 10": varied(study, "l_pst_c", "strong", "Umax = 8*max_all(norm(u))"),
        "with `hdx = 1`": varied(study, "l_pst_c", "narrow", weak, "param hdx = 1")}, sizes_of(study))[1:]
    study.text("""`lap`, a gradient taken twice, hardly sees that scale either, so `delta` damps it little. A compact
        Laplacian does better: here `D*lap(rho)` becomes `0.1*h*c0*lap_fatehi_c(rho)`.""")
    compact = ["D = 0*h*c0", "drho/dt += 0.1*h*c0*lap_fatehi_c(rho)"]
    forms: dict[str, str | Path] = {}
    for scheme in ("tv_c", "l_pst_c"):
        forms[f"`{scheme}`, no floor"] = varied(study, scheme, "weak", weak)
        forms[f"`{scheme}`, no floor, compact"] = varied(study, scheme, "compact", weak, *compact)
    changed += report_changes(study, forms, sizes_of(study) if study.full else [25, 35, 50])[1::2]
    expect_second_order(study, changed)


@part("sound_speed", "Taylor-Green: the speed of sound", position=22)
def sound_speed(study: Study) -> None:
    schemes = ["l_ipst_c", "l_ipst_f"] if study.full else ["l_ipst_c"]
    found = sweeps(study, [(scheme, c0) for scheme in schemes for c0 in (20, 40, 80)], sizes_of(study))
    study.text("""The [Taylor-Green runs](orders.md) at three values of c0. The exact solution is
        incompressible, so the velocity error has a floor that falls as 1/c0^2. The pressure error grows with c0, as the
        error in the divergence is multiplied by it.""")
    compare_at_half_second(study, {f"{sweep.scheme}, c0 = {sweep.c0}": sweep for sweep in found})
    for sweep in (sweep for sweep in found if sweep.scheme == "l_ipst_c" and sweep.c0 in INDEPENDENT):
        for n in sorted(INDEPENDENT[sweep.c0].keys() & sweep.runs.keys()):
            expected, error = INDEPENDENT[sweep.c0][n], sweep.runs[n].error("u", "l1_magnitude")
            study.target(f"Speed error at c0 = {sweep.c0}, n = {n}, beside an independent code",
                         f"{shown(expected)} within 5%", error, abs(error / expected - 1) <= 0.05)


@part("comparison", "Taylor-Green: the established schemes", position=24)
def comparison(study: Study) -> None:
    found = comparison_sweeps(study)
    study.text(f"""The [Taylor-Green runs](orders.md) with the schemes that the paper compares with, and classic `wcsph`, at c0 =
        {found[0].c0}. Of these the paper runs only `ewcsph` to t = 0.5, at c0 = 80:
        its errors are {with_order(*AT_HALF_SECOND["ewcsph", 80].speed)} in speed and
        {with_order(*AT_HALF_SECOND["ewcsph", 80].pressure)} in pressure.""")
    study.table(["Scheme", *speed_heads(sizes_of(study)), "Mean force"],
                [[f"`{sweep.scheme}`", *speed_cells(sweep, sizes_of(study)), sweep.mean_force_ratio()]
                 for sweep in found])
    plot_errors(study, {sweep.scheme: sweep for sweep in found})


@part("first_step", "Taylor-Green: one step", position=26)
def first_step(study: Study) -> None:
    sizes = PAPER_SIZES if study.full else [50, 100, 200, 500]
    found = sweeps(study, [(scheme, 10) for scheme in AFTER_ONE_STEP], sizes, "--steps", 1, "--dt", 6.54e-5)
    study.text("""One step of 6.54e-5 s, which shows the error of the sums alone. Our `delta_plus` starts its
        density from the exact pressure, where the paper's takes it from the positions.""")
    compare(study, [(sweep, AFTER_ONE_STEP[sweep.scheme]) for sweep in found])


def cost_row(sweep: Sweep, base: Sweep) -> list[object]:
    def nanoseconds(run: Run) -> float:
        return 1e9 * run.cpu_seconds / float(run.summary["particles"] * run.summary["steps"])

    run = sweep.runs[COSTED_SIZE]
    return [f"`{sweep.scheme}`", sweep.c0, run.cpu_seconds, round(nanoseconds(run)),
            f"{nanoseconds(run) / nanoseconds(base.runs[COSTED_SIZE]):.2f}",
            f"{PAPER_TIMES[sweep.scheme]:.2f}" if sweep.scheme in PAPER_TIMES else ""]


def cost_panel(title: str, found: list[Sweep]) -> Curves:
    series = [Series(sweep.scheme, [run.cpu_seconds for run in sweep.runs.values()], sweep.errors("u", "l1_magnitude"))
              for sweep in found]
    return Curves(title, "CPU seconds", "speed error", series, log="xy", y_range=(1e-5, 0.3))


@part("cost", "Error against cost", position=50)
def cost(study: Study) -> None:
    second_order, others = second_order_sweeps(study), comparison_sweeps(study)
    study.text(f"""The Taylor-Green runs of the [second-order](orders.md) and the [established](comparison.md) schemes,
        by their CPU time on one thread of {processor()}, set-up included. The table is for n =
        {COSTED_SIZE}. Runs share the machine, so take the times as a guide; [performance.md](../performance.md)
        has the benchmarks. The last two columns are the time of a step over that of `l_ipst_c`.""")
    study.table(["Scheme", "c0", "CPU seconds", "ns a particle-step", "Relative", "Paper"],
                [cost_row(sweep, second_order[0]) for sweep in second_order + others])
    study.plot("errors", "Speed error against CPU time", cost_panel("Second-order schemes, c0 = 80", second_order),
               cost_panel(f"Established schemes, c0 = {others[0].c0}", others))
