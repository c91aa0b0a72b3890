"""The fragment that keeps each part's result, and the page that is assembled from the fragments."""
import re
from pathlib import Path
from typing import Iterable

from study import MET, MISSED, Part, Study, markdown_table

INTRODUCTION = """\
# Validation

`make validate` writes this page. "The paper" is Negi and Ramachandran, arXiv:2107.11859; its figures are quoted
beside ours. An order is the least-squares slope of log error against log spacing, over the sizes named. A missed
target is shown as missed, and fails the make. The whole takes about an hour on two cores.

| Setting | Effect |
|---|---|
| `PARTS="gresho shear_layer"` | Runs those parts. The others keep their sections, which are stored in `docs/validation/`. |
| `FULL=1` | Takes the paper's sizes, up to 500 x 500 particles. Scaled from the default, this needs two days of CPU time; it has not been run to the end. |
| `QUICK=1` | Leaves out the Taylor-Green runs to t = 0.5 above n = 100, unless the cache has them, and halves n for the Gresho vortex and the long runs. |
| `JOBS=4` | How many cores to use; by default, all. A run has one, except that the cavity and the 3-D dam break take them all. |
| `FRESH=1` | Runs the solvers again, whatever the cache holds. Use it after a change to the compiler or the runtime. |
| `ASSEMBLE=0` | Writes the parts' sections and leaves this page alone. |

Each finished run is kept in `build/validation/`, so an interrupted study goes on where it stopped. A run is repeated
when its options change, or a statement of its scheme, its case or the library that it rests on. So change one line
of a scheme, run `make validate`, and only that scheme's runs are made again. To add a part, see
`tests/validation/study.py`.
"""


def processor() -> str:
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return found[1] if found else "an unnamed processor"


def footer(part: Part, study: Study) -> str:
    runs = study.runner.used.values()
    minutes = sum(run.cpu_seconds for run in runs) / 60
    command = f"make validate PARTS={part.name}" + (" FULL=1" if study.full else "") + (" QUICK=1" if study.is_cut_short else "")
    count = "1 run" if len(runs) == 1 else f"{len(runs)} runs"
    return f"Made by `{command}`: {count}, {minutes:.1f} CPU minutes on {processor()}."


def write_fragment(part: Part, study: Study, folder: Path) -> None:
    rows = [(t.what, t.wanted, t.measured, MET if t.met else MISSED) for t in study.targets]
    targets = [markdown_table(["Target", "Wanted", "Measured", "Result"], rows)] if rows else []
    blocks = [f"## {part.title}", *study.blocks, *targets, footer(part, study)]
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob(f"{part.name}-*.png"):
        old.unlink()
    for name, png in study.pictures.items():
        (folder / name).write_bytes(png)
    (folder / f"{part.name}.md").write_text("\n\n".join(blocks) + "\n", encoding="utf-8")


def contents_row(part: Part, fragment: str | None) -> tuple[str, str, str]:
    if fragment is None:
        return part.title, f"`{part.name}`", "not run"
    met, missed = fragment.count(f"| {MET} |\n"), fragment.count(f"| {MISSED} |\n")
    anchor = re.sub(r"[^\w\- ]", "", part.title.lower()).replace(" ", "-")
    result = f"{met} met" + (f", **{missed} missed**" if missed else "") if met + missed else "none set"
    return f"[{part.title}](#{anchor})", f"`{part.name}`", result


def assemble(parts: Iterable[Part], folder: Path) -> None:
    """Writes FOLDER.md."""
    paths = {part: folder / f"{part.name}.md" for part in parts}
    fragments = {part: path.read_text(encoding="utf-8") for part, path in paths.items() if path.exists()}
    contents = markdown_table(["Section", "Part", "Targets"], [contents_row(p, fragments.get(p)) for p in paths])
    page = "\n".join([INTRODUCTION, contents + "\n", *fragments.values()])
    page = re.sub(r"\]\(([\w-]+\.png)\)", rf"]({folder.name}/\1)", page).replace("](../", "](")
    folder.with_suffix(".md").write_text(page, encoding="utf-8")
