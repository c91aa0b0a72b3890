"""Runs parts of the validation and remakes their pages in docs/validation. `make validate` calls it."""
import argparse
import importlib
import os
import sys
from pathlib import Path

from page import assemble, write_fragment
from runs import ROOT, Runner, StudyError
from study import PARTS, Part, Study


def discover() -> list[Part]:
    for path in sorted(Path(__file__).parent.glob("*.py")):
        if "\n@part(" in path.read_text(encoding="utf-8"):
            importlib.import_module(path.stem)
    return sorted(PARTS.values(), key=lambda part: (part.position, part.name))


def parse_arguments(parts: list[Part]) -> argparse.Namespace:
    names = " ".join(part.name for part in parts)
    parser = argparse.ArgumentParser(prog="tests/validation", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"all by default: {names}")
    parser.add_argument("--full", action="store_true", help="the paper's sizes")
    parser.add_argument("--quick", action="store_true", help="leave out the longest runs, unless they are cached")
    parser.add_argument("--fresh", action="store_true", help="ignore cached runs")
    parser.add_argument("--stale", action="store_true", help="keep cached runs that an earlier build made")
    parser.add_argument("--no-assemble", action="store_true", help="leave the list of pages alone")
    parser.add_argument("--assemble-only", action="store_true", help="run nothing, and remake the list of pages")
    parser.add_argument("--jobs", type=int, default=1, help="solvers at a time")
    parser.add_argument("--cache", type=Path, default=ROOT / "build" / "validation")
    parser.add_argument("--fragments", type=Path, default=ROOT / "docs" / "validation")
    arguments = parser.parse_args()
    for name in set(arguments.parts) - set(PARTS):
        parser.error(f"no part is called {name}; the parts are: {names}")
    if arguments.jobs < 1:
        parser.error("JOBS must be at least 1")
    return arguments


def run_part(part: Part, runner: Runner, arguments: argparse.Namespace) -> list[str]:
    """Gives what went wrong. A part that cannot finish keeps its earlier fragment."""
    print(f"{part.name}: {part.title}", file=sys.stderr, flush=True)
    study = Study(part.name, runner, arguments.full, arguments.quick)
    try:
        part.function(study)
    except StudyError as error:
        return [f"{part.name}: not finished: {error}"]
    write_fragment(part, study, arguments.fragments)
    return [f"{part.name}: missed: {t.what}: {t.measured}, wanted {t.wanted}" for t in study.targets if not t.met]


def main() -> int:
    parts = discover()
    arguments = parse_arguments(parts)
    sphc = Path(os.environ.get("SPHC", ROOT / "build" / "sphc"))
    runner = Runner(sphc, arguments.cache.resolve(), arguments.jobs, arguments.fresh, arguments.stale)
    chosen = [] if arguments.assemble_only else [PARTS[name] for name in arguments.parts] or parts
    faults = [fault for part in chosen for fault in run_part(part, runner, arguments)]
    if not arguments.no_assemble and not arguments.parts:
        assemble(parts, arguments.fragments)
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command goes on from the last finished run.")
