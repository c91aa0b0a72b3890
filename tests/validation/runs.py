"""Solver runs, kept in a cache so that a study goes on where it stopped."""
import csv
import json
import os
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Mapping, TypeVar

from fingerprint import fingerprint, toolchain

ROOT = Path(__file__).resolve().parents[2]
RECORD_VERSION = 1
SIMULATION_FAILED = 3

Key = TypeVar("Key")
Columns = dict[str, list[float]]


class StudyError(Exception):
    """A part cannot go on."""


class Job:
    """`sphc run SCHEME CASE OPTIONS`, with --set for each keyword. SCHEME and CASE are shipped names or paths.

    With `output` the run gets --out and --format csv. With `may_fail` a blow-up is a result, not an error.
    With `timed` the solver is compiled beforehand, so that the CPU time is the run's alone.
    A run has one thread, but a `wide` one has all: that is for a long run that nothing goes on beside.
    """

    def __init__(self, scheme: str | Path, case: str | Path, *options: object, output: bool = False,
                 may_fail: bool = False, timed: bool = False, wide: bool = False, **parameters: object) -> None:
        self.scheme = scheme if isinstance(scheme, Path) else ROOT / "schemes" / f"{scheme}.sph"
        self.case = case if isinstance(case, Path) else ROOT / "examples" / f"{case}.sph"
        self.options = [str(option) for option in options]
        for name, value in sorted(parameters.items()):
            self.options += ["--set", f"{name}={value}"]
        if output and "--format" not in self.options:
            self.options += ["--format", "csv"]
        self.output, self.may_fail, self.timed, self.wide = output, may_fail, timed, wide

    def __str__(self) -> str:
        return " ".join([self.scheme.stem, self.case.stem, *self.options])


@dataclass(frozen=True)
class Run:
    out: Path  # the folder given to --out
    status: int
    summary: dict[str, Any]  # what --json printed; empty after a failure
    messages: str
    cpu_seconds: float

    @property
    def failed(self) -> bool:
        return self.status != 0

    def error(self, name: str, norm: str = "l1") -> float:
        return float(self.summary["errors"][name][norm])

    def monitor(self, name: str) -> float:
        """Its value at the end."""
        return float(self.summary["monitors"][name])

    def table(self, name: str = "final.csv") -> Columns:
        return read_columns(self.out / name)


def read_columns(path: Path) -> Columns:
    """A CSV file of numbers, by column. Lines that start with # are skipped."""
    with path.open(newline="", encoding="utf-8") as file:
        names, *rows = csv.reader(line for line in file if line.strip() and not line.startswith("#"))
    return {name.strip(): [float(row[k]) for row in rows] for k, name in enumerate(names)}


def execute(command: list[str], folder: Path) -> tuple[int, float]:
    """Gives the exit status and the CPU time; the two streams go to files in `folder`."""
    with (folder / "stdout").open("w") as out, (folder / "stderr").open("w") as err:
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
    return process.returncode, usage.ru_utime + usage.ru_stime


def load(folder: Path, tools: str | None) -> Run | None:
    """A run that other tools made does not count, unless `tools` is None."""
    try:
        record = json.loads((folder / "record.json").read_text())
    except (FileNotFoundError, json.JSONDecodeError):
        return None
    if record["version"] != RECORD_VERSION or tools not in (None, record.get("tools")):
        return None
    summary = json.loads((folder / "stdout").read_text()) if record["status"] == 0 else {}
    return Run(folder / "out", record["status"], summary, (folder / "stderr").read_text(), record["cpu_seconds"])


class Runner:
    def __init__(self, sphc: Path, cache: Path, jobs: int, fresh: bool, stale: bool = False) -> None:
        self.sphc, self.cache, self.jobs, self.fresh = sphc, cache, jobs, fresh
        self.tools, self.stale = toolchain(sphc, ROOT / "runtime" / "include"), stale
        self.locks: dict[Path, threading.Lock] = {}
        self.made: set[Path] = set()

    def folder_of(self, job: Job) -> Path:
        key = fingerprint(job.scheme, job.case, [*job.options, f"output={job.output}"], ROOT / "schemes" / "lib")
        return self.cache / f"{job.scheme.stem}-{job.case.stem}-{key}"

    def cached(self, folder: Path) -> Run | None:
        return None if self.fresh and folder not in self.made else load(folder, None if self.stale else self.tools)

    def run(self, job: Job) -> Run:
        folder = self.folder_of(job)
        with self.locks.setdefault(folder, threading.Lock()):
            run = self.cached(folder) or self.make(job, folder)
        if run.failed and not job.may_fail:
            raise StudyError(f"{job} failed:\n{run.messages}")
        return run

    def run_all(self, jobs: Mapping[Key, Job]) -> dict[Key, Run]:
        with ThreadPoolExecutor(self.jobs) as pool:
            return dict(zip(jobs, pool.map(self.run, jobs.values())))

    def command(self, job: Job, more: Iterable[str]) -> list[str]:
        threads = str(self.jobs if job.wide else 1)
        return [str(self.sphc), "run", str(job.scheme), str(job.case), *job.options, "--threads", threads, *more]

    def make(self, job: Job, folder: Path) -> Run:
        print(f"  {job}", file=sys.stderr, flush=True)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        if job.timed:
            execute(self.command(job, ["--steps", "0"]), folder)
        output = ["--out", str(folder / "out")] if job.output else []
        status, seconds = execute(self.command(job, ["--json", *output]), folder)
        # The record is written last: a run that was interrupted or refused leaves none.
        if status in (0, SIMULATION_FAILED):
            record = {"version": RECORD_VERSION, "job": str(job), "status": status, "cpu_seconds": seconds,
                      "tools": self.tools}
            (folder / "record.json").write_text(json.dumps(record))
        run = load(folder, None)
        if run is None:
            raise StudyError(f"{job} ended with status {status}:\n{(folder / 'stderr').read_text()}")
        self.made.add(folder)
        return run
