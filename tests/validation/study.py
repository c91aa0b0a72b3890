"""What a part of the validation is written with.

A part is a function in any module of this folder. It runs solvers, and writes docs/validation/NAME.md:

    @part("decay", "A decaying vortex", position=50)
    def decay(study: Study) -> None:
        sizes = [50, 100, 200] if study.full else [25, 50]
        runs = study.run_all({n: Job("l_ipst_c", "taylor_green", "--until", 0.1, n=n, c0=20) for n in sizes})
        errors = [runs[n].error("u") for n in sizes]
        study.text(f"Run to t = 0.1 at n = {listed(sizes)}.")
        study.table(["n", "Error"], zip(sizes, errors))
        study.plot("error", "Error against n", Curves("", "n", "error", [Series("u", sizes, errors)], log="xy"))
        study.at_least("Velocity order", fitted_order(sizes, errors), 1.8)

The page gives our figures beside the published ones. Bounds, as on the last line, are checked and never printed on it.
"""
import math
import re
import statistics
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterable, Mapping, Sequence

from plots import Curves, Panel, Particles, Series, render, slope_guide
from runs import ROOT, Columns, Job, Key, Run, Runner, StudyError, read_columns

__all__ = ["ROOT", "Columns", "Curves", "Job", "Particles", "Run", "Series", "Study", "StudyError",
           "beside_paper", "fitted_order", "largest", "least", "listed", "part", "processor", "read_columns", "shown",
           "slope_guide", "with_order"]


@dataclass(frozen=True)
class Target:
    what: str
    wanted: str
    measured: str
    met: bool


def fitted_order(sizes: Sequence[float], errors: Sequence[float]) -> float:
    """The least-squares slope of log error against log spacing."""
    return -statistics.linear_regression([math.log(n) for n in sizes], [math.log(e) for e in errors]).slope


def largest(values: Iterable[float]) -> float:
    """NaN if any is; `max` would pass over it."""
    return max(values, key=lambda value: (math.isnan(value), value))


def least(values: Iterable[float]) -> float:
    return -largest(-value for value in values)


def listed(values: Iterable[object]) -> str:
    return ", ".join(map(str, values))


def beside_paper(n: int, papers: int) -> str:
    return " (as in the paper)" if n == papers else f" (the paper has {papers})"


def processor() -> str:
    """For a page that gives times."""
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return found[1] if found else "an unnamed processor"


def shown(value: object) -> str:
    if not isinstance(value, float):
        return str(value).replace("|", "\\|")
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    return f"{value:#.3g}".rstrip(".") if 0.1 <= abs(value) < 999.5 else f"{value:.2e}".replace("e-0", "e-")


def with_order(error: float, order: float) -> str:
    return f"{shown(error)} ({round(order, 2) + 0.0:.2f})"


def markdown_table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["| " + " | ".join(map(shown, row)) + " |" for row in [heads, *rows]]
    return "\n".join([lines[0], "|" + "---|" * len(heads), *lines[1:]])


class Study:
    """One part's view: the solvers, and the section so far. `full` asks for the paper's sizes."""

    def __init__(self, name: str, runner: Runner, full: bool, quick: bool = False) -> None:
        self.name, self.runner, self.full, self.quick = name, runner, full, quick
        self.blocks: list[str] = []
        self.pictures: dict[str, bytes] = {}
        self.targets: list[Target] = []

    def run(self, job: Job) -> Run:
        return self.runner.run(job)

    def run_all(self, jobs: Mapping[Key, Job]) -> dict[Key, Run]:
        """Several at a time, started in the order given."""
        return self.runner.run_all(jobs)

    def affords(self, job: Job) -> bool:
        """Whether to make a long run that the part can do without. A quick study takes it only from the cache."""
        return not self.quick or self.runner.cached(self.runner.folder_of(job)) is not None

    def size(self, usual: int, quick: int) -> int:
        return quick if self.quick else usual

    def folder(self) -> Path:
        """A folder of this part's own, which lasts as long as the cache."""
        path = self.runner.cache / "parts" / self.name
        path.mkdir(parents=True, exist_ok=True)
        return path

    def source(self, name: str, text: str) -> Path:
        """Writes a scheme or a case for this part's jobs."""
        path = self.folder() / f"{name}.sph"
        path.write_text(text, encoding="utf-8")
        return path

    def heading(self, title: str) -> None:
        self.blocks.append(f"## {title}")

    def text(self, paragraph: str) -> None:
        self.blocks.append(textwrap.fill(" ".join(paragraph.split()), 120, break_on_hyphens=False,
                                         break_long_words=False))

    def table(self, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """A float is shown to three digits."""
        self.blocks.append(markdown_table(heads, rows))

    def picture(self, name: str, caption: str, png: bytes) -> None:
        file = f"{self.name}-{name}.png"
        self.pictures[file] = png
        self.blocks.append(f"![{caption}]({file})")

    def plot(self, name: str, caption: str, *panels: Panel, columns: int = 2,
             size: tuple[int, int] = (520, 360)) -> None:
        self.picture(name, caption, render(panels, min(columns, len(panels)), size))

    def target(self, what: str, wanted: str, measured: object, met: bool) -> None:
        """A check that stays off the page. One that is missed fails the make."""
        self.targets.append(Target(what, wanted, shown(measured), met))

    def at_least(self, what: str, value: float, least: float) -> None:
        self.target(what, f"at least {least:g}", value, value >= least)

    def at_most(self, what: str, value: float, most: float) -> None:
        self.target(what, f"at most {most:g}", value, value <= most)


@dataclass(frozen=True)
class Part:
    name: str
    title: str
    position: int  # in the list of pages, lowest first
    function: Callable[[Study], None]


PARTS: dict[str, Part] = {}


def part(name: str, title: str, position: int) -> Callable[[Callable[[Study], None]], Callable[[Study], None]]:
    def register(function: Callable[[Study], None]) -> Callable[[Study], None]:
        if PARTS.setdefault(name, Part(name, title, position, function)).function is not function:
            raise StudyError(f"two parts are called {name}")
        return function

    return register
