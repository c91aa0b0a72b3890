"""The paper's tables of gradients, divergences and Laplacians."""
from dataclasses import dataclass

from approximation import ARRANGEMENTS, BOX, bare_scheme, particle_options
from study import Curves, Job, Run, Series, Study, fitted_order, listed, part, shown, slope_guide, with_order


@dataclass(frozen=True)
class Row:
    """An operator, with the paper's name for it and its figures on packed particles at n = 500."""

    name: str
    paper_name: str
    error: float | None = None
    order: float = 0
    force_ratio: str = ""


GRADIENTS = [
    Row("grad", "asym", 4.02e-3, 0.07, "0.00"),
    Row("grad_c", "asym_bc", 4.45e-4, 1.98, "0.01"),
    Row("grad_sym1", "sym1", 3.06e-1, -0.55, "0.00"),
    Row("grad_sym1_bc", "sym1_bc", 3.06e-1, -0.55, "0.01"),
    Row("grad_sym1_lc", "sym1_lc", 4.45e-4, 1.98, "0.01"),
    Row("grad_sym2", "sym2", 3.06e-1, -0.55, "0.00"),
    Row("grad_sym2_bc", "sym2_bc", 3.06e-1, -0.55, "0.01"),
    Row("grad_sym2_lc", "sym2_lc", 3.06e-1, -0.55, "0.00"),
    Row("grad_sym_sl", "sym_sl", 2.59e-1, -0.56, "0.00"),
]
DIVERGENCES = [Row("div", "div"), Row("div_c", "div_bc")]
LAPLACIANS = [
    Row("lap_cleary", "Cleary", 6.54e-2, -0.84, "1.08e-10"),
    Row("lap_cleary_bc", "Cleary_bc", 6.55e-2, -0.83, "1.28"),
    Row("lap_cleary_lc", "Cleary_lc", 4.59e-2, -0.79, "0.215"),
    Row("lap_tvf", "tvf", 6.77e-2, -0.67, "1.06e-10"),
    Row("lap_tvf_bc", "tvf_bc", 6.80e-2, -0.66, "1.26"),
    Row("lap_tvf_lc", "tvf_lc", 5.01e-2, -0.56, "0.216"),
    Row("lap_fatehi", "Fatehi", 8.43e-4, 0.68, "1.30"),
    Row("lap_fatehi_c", "Fatehi_c", 2.88e-4, 1.30, "1.69"),
    Row("lap_korzilius", "Korzilius", 2.49e-4, 1.70, "1.61"),
    Row("lap_coupled", "coupled", 8.38e-4, 1.46, "1.30"),
    Row("lap", "coupled_bc", 2.54e-4, 1.95, "1.61"),
]

# Errors at n = 500 in an independent implementation: on the lattice, and the largest over its packings.
LATTICE_ERRORS = {"grad": 1.00e-3, "grad_c": 4.39e-4, "grad_sym1_lc": 4.39e-4, "lap": 2.20e-4, "lap_cleary": 6.18e-4,
                  "lap_fatehi": 6.18e-4, "lap_fatehi_c": 5.49e-5, "lap_korzilius": 1.10e-4}
PACKED_ERRORS = {"grad_c": 4.4e-4, "grad_sym1_lc": 4.4e-4, "lap": 4.2e-4, "lap_fatehi_c": 5.7e-5,
                 "lap_korzilius": 1.2e-4}

FIELDS = """\
short = sin(4*pi*(x + y))
long  = sin(2*pi*(x + y))
swirl = (-cos(2*pi*x)*sin(2*pi*y), sin(2*pi*x)*cos(2*pi*y))
operator net_force(a) = abs(sum_all(a*V))/max_all(abs(a*V))
"""

Runs = dict[tuple[str, int], Run]


def monitors(name: str, value: str, truth: str) -> str:
    return f"monitor error_{name} = relative_error({value}, {truth})\nmonitor force_{name} = net_force({value})\n"


def case_text() -> str:
    lines = [monitors(row.name, f"{row.name}(short).x", "gradient(short).x") for row in GRADIENTS]
    lines += [monitors(row.name, f"{row.name}(long)", "laplacian(long)") for row in LAPLACIANS]
    for row in DIVERGENCES:
        lines.append(monitors(row.name, f"{row.name}((short, short))", "divergence((short, short))"))
        lines.append(f"monitor swirl_{row.name} = mean_all(abs({row.name}(swirl)))\n")
    return BOX + FIELDS + "".join(lines)


class Results:
    def __init__(self, runs: Runs, sizes: list[int]) -> None:
        self.runs, self.sizes = runs, sizes

    def series(self, monitor: str, arrangement: str) -> list[float]:
        return [self.runs[arrangement, n].monitor(monitor) for n in self.sizes]

    def order(self, monitor: str, arrangement: str) -> float:
        return fitted_order(self.sizes, self.series(monitor, arrangement))

    def cell(self, monitor: str, arrangement: str) -> str:
        return with_order(self.series(monitor, arrangement)[-1], self.order(monitor, arrangement))

    def panel(self, rows: list[Row], arrangement: str) -> Curves:
        series = [Series(row.name, self.sizes, self.series(f"error_{row.name}", arrangement)) for row in rows]
        guide = slope_guide(2, self.sizes, min(curve.y[0] for curve in series) / 2)
        return Curves(arrangement, "n", "relative error", [*series, guide], log="xy", x_ticks=self.sizes)


def compared_table(study: Study, results: Results, title: str, rows: list[Row]) -> None:
    study.heading(title)
    study.table(["Operator", "The paper's name", "Lattice", "Packed", "Packed, paper", "Force ratio", "Paper"],
                [[f"`{row.name}`", row.paper_name, *(results.cell(f"error_{row.name}", a) for a in ARRANGEMENTS),
                  with_order(row.error, row.order) if row.error else "",
                  results.series(f"force_{row.name}", "packed")[-1], row.force_ratio] for row in rows])
    study.plot(title.lower(), f"{title}: error against n", *(results.panel(rows, a) for a in ARRANGEMENTS))


def divergence_table(study: Study, results: Results) -> None:
    study.heading("Divergences")
    study.text("""The paper draws these and tabulates none. The last two columns are the mean absolute divergence of the
        Taylor-Green velocity, which should be 0. Symmetry cancels it on a lattice. On packed particles what is left
        acts as a source of sound, and is why pressure errors grow with c0.""")
    study.table(["Operator", "The paper's name", "Lattice", "Packed", "Solenoidal, lattice", "Solenoidal, packed"],
                [[f"`{row.name}`", row.paper_name, *(results.cell(f"error_{row.name}", a) for a in ARRANGEMENTS),
                  results.series(f"swirl_{row.name}", "lattice")[-1], results.cell(f"swirl_{row.name}", "packed")]
                 for row in DIVERGENCES])


def two_digits(value: float) -> str:
    return f"{value:.1e}".replace("e-0", "e-")


@part("operators", "Operators", position=15)
def operators(study: Study) -> None:
    sizes = [50, 100, 200, 250, 400, 500]
    scheme, case = bare_scheme(study), study.source("tables", case_text())
    jobs = {where: Job(scheme, case, *options) for where, options in particle_options(study, sizes).items()}
    results = Results(study.run_all(jobs), sizes)
    study.text(f"""The quintic spline at h = 1.2 dx, at the paper's sizes, n = {listed(sizes)}. Gradients and divergences
        act on sin(4 pi (x + y)), and Laplacians on sin(2 pi (x + y)): these are the fields that give the values in the
        paper's tables. A cell holds the relative error at n = 500, as in [the kernel study](kernels.md), then the order. The force
        ratio is the total of value times volume over its largest term, on packed particles: round-off for a
        conservative form. Where disorder sets the error, it depends on the packing, and ours is not the paper's.""")
    compared_table(study, results, "Gradients", GRADIENTS)
    study.text("""`grad_sym2_lc` departs from the paper, where it is no better than `grad_sym2`. In the formula as printed,
        the errors that uneven volumes cause in its two terms cancel to first order.""")
    divergence_table(study, results)
    compared_table(study, results, "Laplacians", LAPLACIANS)
    study.text("""`lap` is exact for quadratics only on a lattice, so disorder leaves it an error that does not shrink.
        Our packing leaves more of that than the paper's, and the order over these sizes is lower for it. `lap_fatehi_c`
        and `lap_korzilius` have no such floor.""")
    for name, expected in LATTICE_ERRORS.items():
        error = results.series(f"error_{name}", "lattice")[-1]
        study.target(f"`{name}` on the lattice, beside an independent code", f"{shown(expected)} within 1%", error,
                     abs(error / expected - 1) <= 0.01)
    for name, most in PACKED_ERRORS.items():
        error = results.series(f"error_{name}", "packed")[-1]
        study.target(f"`{name}` on packed particles, to two digits, beside the same", f"at most {two_digits(most)}",
                     two_digits(error), float(two_digits(error)) <= most)
