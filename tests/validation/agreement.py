"""Every shipped scheme beside the reference, and faults that `sphc compare` must find."""
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from study import ROOT, Study, StudyError, part

TOLERANCE = 1e-11
DIFFER = 3


@dataclass(frozen=True)
class Trial:
    scheme: str
    case: str
    options: str


VORTEX = "-n 24 --particles packed"
OWN_CASES = {
    "sound": """case sound
param n = 16
domain (0, 0) to (1, 1) periodic x y
dx = 1/n
fluid lattice
until 1
initial rho = 1 + 0.3*sin(2*pi*x)
initial p = 1
initial u = 0.3*(sin(2*pi*x), cos(2*pi*(x + y)))
""",
    "refined_vortex": "case refined_vortex extends taylor_green\nrefine 2 where norm(r - (0.5, 0.5)) < 0.2\n",
}
OWN_TRIALS = {
    "boussinesq": Trial("boussinesq", "heated_cavity", "-n 16"),
    "crksph": Trial("crksph", "sound", "-n 16"),
    "elastic": Trial("elastic", "cantilever", "-n 4"),
    "gas": Trial("gas", "sound", "-n 16"),
    # What a solve leaves is no rounding error, so it must leave next to nothing.
    "isph": Trial("isph", "taylor_green", f"{VORTEX} --set tolerance=1e-13"),
    "l_rr_c": Trial("l_rr_c", "taylor_green", "-n 24"),
    "riemann": Trial("riemann", "dam_break", "-n 10"),
    "smooth_surface": Trial("smooth_surface", "dam_break", "-n 10"),
    "two_fluid": Trial("two_fluid", "rising_bubble", "-n 16"),
}
FURTHER_TRIALS = [
    Trial("conduction", "anisotropic_heat", "-n 24"),
    Trial("l_ipst_c", "abc", "-n 8"),
    Trial("l_ipst_c", "cavity", "-n 16 --walls quadratic"),
    Trial("tvf", "taylor_couette", "-n 24 --walls adami"),
    Trial("l_ipst_c", "poiseuille_inlet", "-n 8"),
    Trial("l_ipst_c", "refined_vortex", "-n 16"),
    Trial("delta_sph", "dam_break", "-n 10"),
    Trial("delta_plus", "wave_tank", "-n 6"),
]
FAULTS = {
    "arithmetic": "Each fused product is too large by 1e-9",
    "particle": "What is stored for particle 37 is too large by 1e-6, from the end of step 6 to that of step 7",
    "lists": "The neighbour lists are never rebuilt",
}


def compare(study: Study, trial: Trial, **variables: str) -> dict[str, Any]:
    print(f"  {trial.scheme} {trial.case} {trial.options}", file=sys.stderr, flush=True)
    case = study.source(trial.case, OWN_CASES[trial.case]) if trial.case in OWN_CASES else trial.case
    command = [str(study.runner.sphc), "compare", trial.scheme, str(case), *trial.options.split(),
               "--tolerance", str(TOLERANCE), "--threads", "1", "--json"]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True, check=False)
    if done.returncode not in (0, DIFFER) or not done.stdout:
        raise StudyError(f"{' '.join(command)} failed:\n{done.stderr}")
    found: dict[str, Any] = json.loads(done.stdout)
    return found


def largest(found: dict[str, Any]) -> tuple[float, str]:
    """A difference that is not finite is null."""
    return max(((float("inf") if entry["relative"] is None else float(entry["relative"]), f"`{entry['quantity']}`")
                for entry in found["differences"]), default=(float("inf"), ""))


def shipped_schemes(study: Study) -> None:
    names = sorted(path.stem for path in (ROOT / "schemes").glob("*.sph"))
    trials = [OWN_TRIALS.get(name, Trial(name, "taylor_green", VORTEX)) for name in names] + FURTHER_TRIALS
    with ThreadPoolExecutor(study.runner.jobs) as pool:
        results = dict(zip(trials, pool.map(lambda trial: compare(study, trial), trials)))
    study.text("""[`sphc compare`](../verification.md#comparing) on each shipped scheme, for 20 steps. The difference is
               the largest in any field of any particle, over that field's largest magnitude.""")
    study.table(["Scheme", "Case", "Options", "Difference", "In"],
                [(f"`{trial.scheme}`", f"`{trial.case}`", f"`{trial.options}`", *largest(found))
                 for trial, found in results.items()])
    for trial, found in results.items():
        study.at_most(f"{trial.scheme} on {trial.case}: difference from the reference", largest(found)[0], TOLERANCE)


def planted_faults(study: Study) -> None:
    plant = ROOT / "tests" / "compare" / "plant.py"
    trial = Trial("l_ipst_c", "taylor_green", VORTEX)
    partings = {fault: compare(study, trial, CC=f"'{sys.executable}' '{plant}' {fault}")["parting"] for fault in FAULTS}
    study.heading("Planted faults")
    study.text("Each is put into the C of `l_ipst_c` on its way to the C compiler. The columns say where the two part.")
    study.table(["Fault", "Step", "Quantity", "Particle", "Difference"],
                [(FAULTS[fault], found["step"], f"`{found['column']}`", found["particle"], found["relative"])
                 for fault, found in partings.items() if found])
    for fault, found in partings.items():
        study.target(f"The planted fault '{fault}'", "found", "not found", found is not None)
    place = partings["particle"] and (partings["particle"]["step"], partings["particle"]["particle"])
    study.target("The step and particle of the planted fault 'particle'", "(6, 37)", place, place == (6, 37))


@part("agreement", "The fast path beside the reference", position=5)
def agreement(study: Study) -> None:
    shipped_schemes(study)
    planted_faults(study)
