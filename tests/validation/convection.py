"""Natural convection in a square, beside de Vahl Davis (1983)."""
from study import Curves, Job, Particles, Series, Study, part

# By Rayleigh number: n, and the published Nusselt number.
FLOWS = {10**4: (32, 2.243), 10**5: (56, 4.519)}


@part("heated_cavity", "Natural convection", position=64)
def heated_cavity(study: Study) -> None:
    runs = study.run_all({ra: Job("boussinesq", "heated_cavity", output=True, n=n, Ra=ra)
                          for ra, (n, _) in reversed(FLOWS.items())})
    study.text("""`boussinesq` on `heated_cavity`: air in a square with a hot side and a cold one, run until it is
               steady. The Nusselt number is the mean flux of heat across the box over that of conduction alone. The
               published values are the benchmark solution of de Vahl Davis (1983).""")
    study.table(["Ra", "n", "End time", "Nusselt number", "Published"],
                [(f"{ra:,}", n, runs[ra].summary["time"], f"{runs[ra].monitor('nusselt'):.3f}", f"{published:.3f}")
                 for ra, (n, published) in FLOWS.items()])
    finals = {ra: runs[ra].table() for ra in FLOWS}
    histories = {ra: runs[ra].table("monitors.csv") for ra in FLOWS}
    fields = [Particles(f"T, Ra = {ra:,}", final["x"], final["y"], final["T"], (-0.5, 0.5), 36 / FLOWS[ra][0],
                        (0, 1), (0, 1)) for ra, final in finals.items()]
    curves = [Series(f"Ra = {ra:,}", found["t"], found["nusselt"], "lines") for ra, found in histories.items()]
    study.plot("flow", "The temperature at the end, and the Nusselt number against time", *fields,
               Curves("", "t", "Nusselt number", curves, key="bottom right"), columns=3, size=(400, 360))
    for ra, (_, published) in FLOWS.items():
        study.at_most(f"Ra = {ra}: relative difference of the Nusselt number",
                      abs(runs[ra].monitor("nusselt") / published - 1), 0.02)
