"""The paper's kernel study: how the choice of kernel and of h bears on sums over a lattice and over packed particles."""
import math

from approximation import ARRANGEMENTS, BOX, bare_scheme, particle_options
from study import Curves, Job, Run, Series, Study, fitted_order, listed, part, slope_guide, with_order

SUPPORT = {"quintic_spline": 3, "gaussian": 3, "cubic_spline": 2, "wendland_c2": 2, "wendland_c4": 2, "wendland_c6": 2}
QUANTITIES = {"value": "smoothed(f)", "plain": "grad(f)", "corrected": "grad_c(f)"}
SHOWN_RADIUS = 3.6

CASE = BOX + """\
wave = sin(4*pi*(x + y))
monitor density    = mean_all(abs(dx^dim/V - 1))
monitor value      = relative_error(smoothed(wave), wave)
monitor plain      = relative_error(grad(wave).x, gradient(wave).x)
monitor corrected  = relative_error(grad_c(wave).x, gradient(wave).x)
"""

Runs = dict[tuple[str, float, str, int], Run]


def job(study: Study, kernel: str, radius: float, *options: object) -> Job:
    """`radius` is the support in spacings, so that all kernels see the same neighbours."""
    return Job(bare_scheme(study, kernel), study.source("waves", CASE), *options,
               hdx=round(radius / SUPPORT[kernel], 9))


def lattice_density(study: Study) -> None:
    radii = [2.1 + 0.3 * k for k in range(19)]
    runs = study.run_all({(kernel, radius): job(study, kernel, radius, "--steps", 0, "-n", 24)
                          for kernel in SUPPORT for radius in radii})
    series = [Series(kernel, [math.pi * radius**2 for radius in radii],
                     [runs[kernel, radius].monitor("density") for radius in radii]) for kernel in SUPPORT]
    study.text("""On a lattice the summed density should be 1. As in the paper, the Wendland kernels improve steadily
        with more neighbours, the quintic spline is ahead of them at small counts, and the Gaussian stalls because it is
        cut off at 3h.""")
    study.plot("density", "Error of the summed density against the number of neighbours",
               Curves("Summed density on a lattice", "neighbours, as the area of the support over dx^2", "error", series, log="y"), size=(700, 360))


def convergence_panel(runs: Runs, quantity: str, arrangement: str, sizes: list[int], is_last: bool) -> Curves:
    series = [Series(kernel, sizes, [runs[kernel, SHOWN_RADIUS, arrangement, n].monitor(quantity) for n in sizes])
              for kernel in SUPPORT]
    return Curves(f"{QUANTITIES[quantity]}, {arrangement}", "n", "relative error",
                  [*series, slope_guide(2, sizes, series[0].y[0] / 3)], log="xy", x_ticks=sizes,
                  y_range=(5e-6, 0.2), key="bottom left" if is_last else "off")


@part("kernels", "Kernels", position=10)
def kernels(study: Study) -> None:
    sizes = [50, 100, 200, 250, 400, 500] if study.full else [50, 100, 200, 500]
    radii = [3.0, SHOWN_RADIUS, 4.5, 6.0, 7.5] if study.full else [3.0, SHOWN_RADIUS, 6.0]
    lattice_density(study)
    options = particle_options(study, sizes)
    runs: Runs = study.run_all({(kernel, radius, *where): job(study, kernel, radius, *options[where])
                                for kernel in SUPPORT for radius in radii for where in options})

    def order(kernel: str, radius: float, arrangement: str, quantity: str) -> float:
        return fitted_order(sizes, [runs[kernel, radius, arrangement, n].monitor(quantity) for n in sizes])

    study.text(f"""The field is sin(4 pi (x + y)), at n = {listed(sizes)}. The error is the sum of absolute errors over
        the sum of absolute values; for a gradient, of its x component. Kernels are compared at equal support, given in
        spacings: 3.6 is the quintic spline at h = 1.2 dx. A cell holds the error at n = {sizes[-1]}, then the order.""")
    columns = [(quantity, arrangement) for quantity in QUANTITIES for arrangement in ARRANGEMENTS]
    study.table(["Kernel", "Support", *(f"`{QUANTITIES[quantity]}`, {where}" for quantity, where in columns)],
                [[f"`{kernel}`", f"{radius:g}",
                  *(with_order(runs[kernel, radius, where, sizes[-1]].monitor(quantity),
                               order(kernel, radius, where, quantity)) for quantity, where in columns)]
                 for kernel in SUPPORT for radius in radii])
    panels = [convergence_panel(runs, quantity, where, sizes, (quantity, where) == columns[-1])
              for where in ARRANGEMENTS for quantity in QUANTITIES]
    study.plot("convergence", "Errors against n at a support of 3.6 spacings", *panels, columns=3, size=(360, 320))
    study.text("""The paper draws its kernel results and tabulates none. It finds that uncorrected sums level off, and
        that the corrected gradient is near second order with every kernel.""")
    study.at_least("Order of `grad_c`, packed, with the quintic spline at h = 1.2 dx",
                   order("quintic_spline", SHOWN_RADIUS, "packed", "corrected"), 1.8)
