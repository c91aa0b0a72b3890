"""Runs a solver on several ranks of this machine, over shared memory and loopback alone."""
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from tests.io.solvers import SPHC, build, files

HERE = Path(__file__).resolve().parent
SECONDS_TO_HANG = 300
LOCAL = {"plm": "isolated", "pml": "ob1", "btl": "self,vader", "btl_vader_single_copy_mechanism": "none",
         "oob_tcp_if_include": "lo", "odls_base_sigkill_timeout": "0"}
ENVIRONMENT = os.environ | {f"OMPI_MCA_{name}": value for name, value in LOCAL.items()}

needs_mpi = unittest.skipUnless((SPHC.parent / "libsphc-mpi.a").exists(), "sphc was built without MPI")


def mpi_solver(scheme: Path | str, case: Path | str, *options: str) -> Path:
    return build(scheme, case, "--mpi", *options)


def mpirun(ranks: int) -> list[str]:
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return [shutil.which("mpirun.openmpi") or "mpirun", *as_root, "--quiet", "--oversubscribe", "--bind-to", "none",
            "-np", str(ranks)]


def words_of(*words: object) -> list[str]:
    """A string with spaces stands for several words."""
    return [part for word in words for part in (word.split() if isinstance(word, str) else [str(word)])]


class RanksTest(unittest.TestCase):
    def setUp(self) -> None:
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def execute(self, command: list[str], status: int = 0, **environment: str) -> subprocess.CompletedProcess:
        process = self.enterContext(subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                                     stderr=subprocess.PIPE, text=True, env=ENVIRONMENT | environment))
        self.addCleanup(process.terminate)  # mpirun then ends its ranks, which a kill would leave behind
        out, errors = process.communicate(timeout=SECONDS_TO_HANG)
        self.assertEqual(process.returncode, status, errors)
        return subprocess.CompletedProcess(command, status, out, errors)

    def launch(self, solver: Path, ranks: int, *words: object, status: int = 0) -> subprocess.CompletedProcess:
        return self.execute([*mpirun(ranks), *words_of(solver, "--threads 1 --quiet", *words)], status)

    def results(self, solver: Path, ranks: int, *words: object) -> dict:
        results = json.loads(self.launch(solver, ranks, *words, "--json").stdout)
        self.assertEqual(results["ranks"], ranks)
        return results

    def assert_same_files(self, expected: Path, found: Path) -> None:
        """The record holds times, and HDF5 may leave gaps that are not set."""
        names = {name for name in files(expected) if not name.endswith((".json", ".h5"))}
        self.assertIn("final.csv", names)
        self.assertEqual(files(expected), files(found))
        for name in sorted(names):
            self.assertTrue((expected / name).read_bytes() == (found / name).read_bytes(), f"{found / name} differs")

    def assert_same_bits(self, solver: Path, counts: tuple[int, ...], *words: object) -> dict:
        """Each count of ranks writes, into a folder named after it, the files of one rank. Gives the last results."""
        first, *others = (self.results(solver, ranks, "--overwrite --format csv,vtk --out", self.scratch / str(ranks),
                                       *words)
                          for ranks in (1, *counts))
        for ranks, results in zip(counts, others):
            self.assert_same_files(self.scratch / "1", self.scratch / str(ranks))
            for key in ("particles", "wall_particles", "steps", "time", "errors", "monitors", "sweeps", "rebuilds"):
                self.assertEqual(results[key], first[key], f"{key} on {ranks} ranks")
        return others[-1]

    def beside_warnings(self, done: subprocess.CompletedProcess) -> list[str]:
        return [line for line in done.stderr.splitlines() if not line.startswith("sphc: warning: ")]

    def assert_one_error(self, done: subprocess.CompletedProcess, *phrases: str) -> None:
        self.assertEqual(len(self.beside_warnings(done)), 1, done.stderr)
        for phrase in ("error: ", *phrases):
            self.assertIn(phrase, done.stderr)
