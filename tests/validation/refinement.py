"""Adaptive resolution: the vortex with a refined patch, and the cylinder with a refined neighbourhood."""
import statistics

from study import Job, Run, Study, fitted_order, part

SCHEME = "l_ipst_c"
PUBLISHED_DRAG = 5.58


def vortex(study: Study) -> None:
    sizes = [32, 48, 64] + [96, 128] * study.full
    forms: dict[str, tuple[str, list[str]]] = {
        "No patch": ("taylor_green", []), "A fixed patch": ("refined_vortex", []),
        "A patch that travels at 1.5 U": ("refined_vortex", ["--set", "travel=1.5"])}
    runs = study.run_all({(name, n): Job(SCHEME, case, "--until", 0.1, *options, n=n, c0=20)
                          for name, (case, options) in forms.items() for n in sizes})
    errors = {name: [runs[name, n].error("u") for n in sizes] for name in forms}
    orders = {name: fitted_order(sizes, errors[name]) for name in forms}
    study.heading("The Taylor-Green vortex")
    study.text("""`refined_vortex` at Re = 100, c0 = 20 and t = 0.1, with half the spacing in a disc of radius 0.15.
               The table gives the mean error of the velocity over the particles; n counts coarse spacings. The exact
               solution is incompressible, and at c0 = 10 that alone levels the error off from about n = 64.""")
    study.table(["", *(f"n = {n}" for n in sizes), "Order"], [(name, *errors[name], orders[name]) for name in forms])
    for name in list(forms)[1:]:
        study.at_least(f"{name}: order", orders[name], 1.8)
        study.at_most(f"{name}: error over that with no patch",
                      max(ours / plain for ours, plain in zip(errors[name], errors["No patch"])), 1)
        study.at_most(f"{name}: change of volume", max(abs(runs[name, n].monitor("volume") - 1) for n in sizes), 1e-12)


def late_drag(run: Run) -> float:
    found = run.table("monitors.csv")
    return statistics.fmean(drag for t, drag in zip(found["t"], found["drag"]) if t > 0.7 * found["t"][-1])


def cylinder(study: Study) -> None:
    runs = study.run_all({
        "Uniform": Job(SCHEME, "cylinder", output=True, timed=True, n=40, Re=20),
        "Refined fourfold": Job(SCHEME, "refined_cylinder", output=True, timed=True, n=10)})
    fine, refined = runs.values()
    study.heading("Flow past a cylinder")
    study.text(f"""Schaefer and Turek's steady case, with 40 particles across the cylinder. The drag is the mean over
               the last 30% of the run; theirs is {PUBLISHED_DRAG}.""")
    study.table(["", "Particles", "Drag", "CPU seconds"],
                [(name, run.summary["particles"], f"{late_drag(run):.3f}", round(run.cpu_seconds))
                 for name, run in runs.items()])
    study.at_most("Drag: relative difference from the uniform run", abs(late_drag(refined) / late_drag(fine) - 1), 0.01)
    study.at_most("Time over that of the uniform run", refined.cpu_seconds / fine.cpu_seconds, 0.2)


@part("refinement", "Adaptive resolution", position=95)
def refinement(study: Study) -> None:
    study.text(f"`{SCHEME}` on cases that [refine](../refinement.md).")
    vortex(study)
    if study.full:
        cylinder(study)
