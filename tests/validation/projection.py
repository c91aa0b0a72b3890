"""The incompressible scheme on the Taylor-Green vortex and the cavity."""
from study import Curves, Job, Series, Study, fitted_order, part, processor
from walls_cavity import largest_gap

SCHEMES = ("isph", "l_ipst_c")
CAVITY_SIZE = 50


def vortex(study: Study) -> None:
    sizes = [25, 50, 100, 200] if study.full else [25, 50, 100]
    runs = study.run_all({(scheme, n): Job(scheme, "taylor_green", "--particles", "packed", n=n, timed=True)
                          for scheme in SCHEMES for n in sizes})
    errors = {(scheme, field): [runs[scheme, n].error(field) for n in sizes] for scheme in SCHEMES for field in "up"}
    seconds = {scheme: [runs[scheme, n].cpu_seconds for n in sizes] for scheme in SCHEMES}
    study.heading("Taylor-Green")
    study.text(f"""Re = 100, from packed particles to t = 0.5; `l_ipst_c` has c0 = 10. Errors are `l1`. Times are of one
               thread of {processor()}, set-up included.""")
    study.table(["Scheme", "Field", *(f"n = {n}" for n in sizes), "Order"],
                [(f"`{scheme}`", field, *found, fitted_order(sizes, found))
                 for (scheme, field), found in errors.items()])
    study.table(["Scheme", "n", "Steps", "CPU seconds"],
                [(f"`{scheme}`", n, run.summary["steps"], run.cpu_seconds) for (scheme, n), run in runs.items()])
    study.plot("cost", "Errors against CPU time",
               *(Curves(field, "CPU seconds", "error",
                        [Series(scheme, seconds[scheme], errors[scheme, field]) for scheme in SCHEMES], log="xy")
                 for field in "up"))
    for field in "up":
        study.at_least(f"Order of `isph` in {field}", fitted_order(sizes, errors["isph", field]), 1.8)


def cavity(study: Study) -> None:
    run = study.run(Job("isph", "cavity", output=True, wide=True, n=CAVITY_SIZE))
    study.heading("The lid-driven cavity")
    study.text("Against the table of Ghia, Ghia and Shin (1982), as on [the cavity's own page](cavity.md).")
    study.table(["Re", "n", "Steps", "Largest difference"],
                [(100, CAVITY_SIZE, run.summary["steps"], largest_gap(run, 100))])
    study.at_most("`isph`: largest difference in the cavity", largest_gap(run, 100), 0.02)


@part("isph", "An incompressible scheme", position=63)
def isph(study: Study) -> None:
    vortex(study)
    cavity(study)
