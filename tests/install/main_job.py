"""What an installed sphc must be able to do."""
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
OF_THIS_MAKE = ("MAKEFLAGS", "MAKELEVEL", "MFLAGS", "BUILD", "PREFIX", "DESTDIR")


def run(*command: object, cwd: Path | None = None, **variables: str) -> str:
    environment = {name: value for name, value in os.environ.items() if name not in OF_THIS_MAKE}
    done = subprocess.run([str(word) for word in command], cwd=cwd, env={**environment, **variables}, text=True,
                          capture_output=True, check=False)
    assert done.returncode == 0, f"{command} ended with {done.returncode}:\n{done.stderr}"
    return done.stdout


def run_main_job(sphc: Path, folder: Path) -> None:
    """Compiles a shipped scheme into an empty cache, runs it, and draws it."""
    printed = run(sphc, "run", "l_ipst_c", "taylor_green", "-n", "32", "--threads", "1", "--json", "--out", "vortex",
                  cwd=folder, SPHC_CACHE=str(folder / "cache"))
    error = json.loads(printed)["errors"]["u"]["l1_magnitude"]
    assert 0.008 < error < 0.012, error
    run(sphc, "report", "vortex", cwd=folder)
    assert (folder / "vortex/report_figures/field-u-0.png").stat().st_size > 10000


def run_python_job(python: object, folder: Path, **variables: str) -> None:
    """Runs a shipped scheme through a module that lies under the folder."""
    script = 'import sphc; print(sphc.run("l_ipst_c", "taylor_green", n=16, until=0.05)["u"].shape, sphc.__file__)'
    printed = run(python, "-c", script, cwd=folder, SPHC_CACHE=str(folder / "cache"), OMP_NUM_THREADS="1", **variables)
    assert printed.startswith(f"(256, 2) {folder}/"), printed
