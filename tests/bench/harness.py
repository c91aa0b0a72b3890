"""Runs sphc and its peers in turn, and takes medians."""
import json
import os
import shutil
import statistics
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Hashable, Mapping, Optional, Sequence, TypeVar

ROOT = Path(__file__).resolve().parents[2]
THREADS = (1, 2)
C0, HDX, PACKING_SWEEPS, SHIFT_EVERY = 10, 1.2, 20, 10

Result = dict[str, Any]
Contender = Callable[[], Result]
Key = TypeVar("Key", bound=Hashable)


class BenchError(Exception):
    """A part cannot be measured."""


def output_of(*words: object, **environment: str) -> str:
    command = [str(word) for word in words]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise BenchError(f"`{' '.join(command)}` ended with status {done.returncode}:\n{done.stderr}")
    return done.stdout


def result_of(*words: object, **environment: str) -> Result:
    return json.loads(output_of(*words, **environment).splitlines()[-1])


def time_step(n: int) -> float:
    return 0.3 * HDX / n / (C0 + 1)


@dataclass
class Runs:
    """The results of one contender."""
    results: list[Result] = field(default_factory=list)

    def median(self, key: str) -> float:
        return statistics.median(result[key] for result in self.results)

    @property
    def ns(self) -> float:
        return self.median("ns_per_particle_step")


def race(contenders: Mapping[Key, Contender], repeats: int) -> dict[Key, Runs]:
    """Each takes a turn in every round, so a drift in the machine's speed falls on all alike."""
    runs = {key: Runs() for key in contenders}
    for _ in range(repeats):
        for key, contender in contenders.items():
            runs[key].results.append(contender())
    return runs


@dataclass
class Bench:
    build: Path
    scratch: Path
    peers: Optional[Path]
    repeats: int
    quick: bool
    yardsticks: dict[str, Path] = field(default_factory=dict)

    @property
    def sphc(self) -> Path:
        return self.build / "sphc"

    @property
    def few_repeats(self) -> int:
        """For runs that take many seconds."""
        return (self.repeats + 1) // 2

    def size(self, n: int) -> int:
        return 12 + round(n**0.5) // 2 if self.quick else n

    def steps(self, particles: int, particle_steps: float = 3e6) -> int:
        """Whole rounds of shifting."""
        return SHIFT_EVERY * (1 if self.quick else max(1, round(particle_steps / particles / SHIFT_EVERY)))

    def ours(self, scheme: object, n: int, steps: int, threads: int, *options: object, case: str = "taylor_green",
             start: str = "packed", march: str = "native", sphc: Optional[Path] = None) -> Contender:
        program = sphc or self.sphc
        environment = {"SPHC_CACHE": str(program.parent / "cache")}
        if march != "native":
            environment["CFLAGS"] = f"-march={march}"
        return lambda: result_of(program, "run", scheme, case, "--set", f"n={n}", "--set", f"c0={C0}",
                                 "--steps", steps, "--dt", time_step(n), "--until", 1000, "--particles", start,
                                 "--threads", threads, "--json", "--quiet", *options, **environment)

    def compiled(self, compiler: str, source: Path, march: str, *flags: str) -> Path:
        program = self.scratch / f"{source.stem}-{march}-{compiler}"
        output_of(compiler, f"-march={march}", source, *flags, "-o", program)
        return program

    def fastest_yardstick(self, march: str) -> Path:
        assert self.peers
        programs = [self.compiled(compiler, self.peers / "l_ipst_c.c", march, "-O3", "-fno-math-errno", "-fopenmp", "-lm")
                    for compiler in ("gcc", "clang") if shutil.which(compiler)]
        n = self.size(200)
        runs = race({program: yardstick_run(program, n, self.steps(n * n, 1e6), 1) for program in programs},
                    self.few_repeats)
        return min(runs, key=lambda program: runs[program].ns)

    def yardstick_program(self, march: str = "native") -> Path:
        if march not in self.yardsticks:
            self.yardsticks[march] = self.fastest_yardstick(march)
        return self.yardsticks[march]

    def yardstick(self, n: int, steps: int, threads: int, march: str = "native") -> Contender:
        return yardstick_run(self.yardstick_program(march), n, steps, threads)

    def pysph(self, scheme: str, n: int, steps: int, threads: int) -> Contender:
        assert self.peers
        driver = self.peers / "pysph_peer.py"
        return lambda: result_of(sys.executable, driver, scheme, n, steps, threads)

    def reference(self, scheme: str, n: int, steps: int) -> Contender:
        return lambda: result_of(self.build / "tests" / "reference-timer", scheme, n, steps)

    def edited_scheme(self, name: str, old: str, new: str) -> Path:
        text = (ROOT / "schemes" / f"{name}.sph").read_text()
        if old not in text:
            raise BenchError(f"{name}.sph no longer holds '{old}'")
        path = self.scratch / f"{name}.sph"
        path.write_text(text.replace(old, new))
        return path


def yardstick_run(program: Path, n: int, steps: int, threads: int) -> Contender:
    """It rounds its step count up, so the end time falls just short of a whole number of steps."""
    end = steps * time_step(n) * (1 - 1e-9)
    return lambda: result_of(program, n, C0, end, steps, PACKING_SWEEPS, OMP_NUM_THREADS=str(threads))


def require_equal_work(ours: Runs, theirs: Runs, keys: Sequence[str] = ("particles", "steps", "sweeps")) -> None:
    for key in keys:
        if ours.median(key) != theirs.median(key):
            raise BenchError(f"unequal work: {ours.median(key)} {key} here, and {theirs.median(key)} in the peer")
