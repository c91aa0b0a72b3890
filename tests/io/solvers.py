"""Builds each solver once, and runs it in a scratch folder."""
import atexit
import csv
import functools
import json
import os
import shutil
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SPHC = Path(os.environ.get("SPHC", ROOT / "build/sphc")).resolve()


@functools.cache
def build(scheme: Path | str, case: Path | str, *options: str) -> Path:
    product = Path(tempfile.mkdtemp()) / "solver"
    atexit.register(shutil.rmtree, product.parent)
    done = subprocess.run([SPHC, "build", scheme, case, *options, "-o", product], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return product


def channel() -> Path:
    return build(HERE / "stirred.sph", HERE / "channel.sph")


def block() -> Path:
    return build(HERE / "warming.sph", HERE / "block.sph")


def columns(path: Path) -> dict[str, list[float]]:
    with open(path, newline="") as file:
        names, *rows = csv.reader(file, strict=True)
    assert all(len(row) == len(names) for row in rows)
    assert not any("nan" in row for row in rows)
    return {name: [float(row[k]) for row in rows] for k, name in enumerate(names)}


def record(folder: Path) -> dict:
    return json.loads((folder / "run.json").read_text(encoding="utf-8"))


def files(folder: Path) -> set[str]:
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


def contents(folder: Path) -> dict[str, bytes]:
    return {name: (folder / name).read_bytes() for name in files(folder)}


@functools.cache
def stand_in_library() -> Path:
    library = Path(tempfile.mkdtemp()) / "stand_ins.so"
    atexit.register(shutil.rmtree, library.parent)
    subprocess.run(["cc", "-shared", "-fPIC", "-D_GNU_SOURCE", HERE / "tools/stand_ins.c", "-o", library], check=True)
    return library


def stand_ins(**settings: object) -> dict[str, str]:
    """The environment of a solver that runs with tools/stand_ins.c."""
    return os.environ | {name: str(value) for name, value in {"LD_PRELOAD": stand_in_library(), **settings}.items()}


def wait_for(path: Path, process: subprocess.Popen) -> None:
    while not path.exists():
        assert process.poll() is None or path.exists(), "the run ended first"
        time.sleep(0.001)


class SolverTest(unittest.TestCase):
    def setUp(self) -> None:
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.out = self.scratch / "out"

    def command(self, *words: object, solver: Path | None = None) -> list[str]:
        """A word with spaces stands for several, unless it is a path."""
        parts = [part for word in words for part in (word.split() if isinstance(word, str) else [str(word)])]
        return [str(solver or channel()), "--threads", "1", *parts]

    def solve(self, *words: object, solver: Path | None = None, status: int = 0, says: str = "",
              **keywords: object) -> subprocess.CompletedProcess:
        done = subprocess.run(self.command(*words, solver=solver), capture_output=True, text=True,
                              errors="replace", **keywords)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertIn(says, done.stderr)
        return done

    def results(self, *words: object, solver: Path | None = None) -> dict:
        return json.loads(self.solve(*words, "--json", solver=solver).stdout, parse_constant=self.fail)

    def launch(self, *words: object) -> subprocess.Popen:
        process = self.enterContext(subprocess.Popen(self.command(*words), stderr=subprocess.PIPE, text=True))
        self.addCleanup(process.kill)
        return process
