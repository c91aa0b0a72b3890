"""What a run's result depends on, as text.

Comments and layout are left out, and so is every library statement that the scheme and the case cannot
reach. Hours of runs then outlive a reworded comment or a new operator.
"""
import hashlib
import os
import re
import shlex
import shutil
from pathlib import Path
from typing import Iterable

NAME = re.compile(r"[A-Za-z_]\w*")
DEFINITION = re.compile(r"(?:(?:operator|kernel|param|const|default) )?(\w+) ?[(:=]")
CONTINUATION = re.compile(r"[-+*/^<>=]|(?:then|else|and|or|approximates|every)\b")
# The compiler reads these with no mention in a scheme.
IMPLICIT_FILE = "stepping.sph"
DEFAULT_KERNEL = "quintic_spline"


def is_unfinished(statement: str) -> bool:
    return statement.count("(") > statement.count(")") or statement[-1] in "+-*/^,=<>"


def statements(path: Path) -> list[str]:
    found: list[str] = []
    for line in path.read_text(encoding="utf-8").splitlines():
        code = " ".join(re.sub(r'("[^"]*")|#.*', r"\1", line).split())
        if code and found and (is_unfinished(found[-1]) or CONTINUATION.match(code)):
            found[-1] += " " + code
        elif code:
            found.append(code)
    return found


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def toolchain(sphc: Path, headers: Path) -> str:
    """Of all that makes a solver from the files: sphc, the runtime, the C compiler and its flags."""
    settings = [os.environ.get(name, "") for name in ("CC", "CFLAGS")]
    compilers = [Path(found) for word in shlex.split(settings[0]) or ["cc"] if (found := shutil.which(word))]
    files = [sphc, *sorted(sphc.parent.glob("libsphc*.a")), *sorted(headers.rglob("*.h")), *compilers]
    return hashlib.sha256("\n".join([*settings, *map(digest, files)]).encode()).hexdigest()[:16]


def with_named_files(path: Path, seen: set[Path], shelves: Iterable[Path]) -> list[str]:
    """A file's statements, then those of the files that it extends or uses and digests of its data files."""
    seen.add(path)
    found = statements(path)
    text = "\n".join(found)
    parents = [shelf / f"{name}.sph" for name in re.findall(r" extends (\w+)", text) for shelf in shelves]
    for name in [*parents, *re.findall(r'"([^"]*)"', text)]:
        other = (path.parent / name).resolve()
        if other.is_file() and other not in seen:
            found += with_named_files(other, seen, shelves) if other.suffix == ".sph" else [digest(other)]
    return found


def names_in(text: Iterable[str]) -> set[str]:
    names = set(NAME.findall(" ".join(text)))
    return names | {re.sub(r"_(ij|i|j)$", "", name) for name in names}


def reached(own: list[str], library: Path, has_walls: bool) -> set[str]:
    """The library statements that `own` may rest on. With walls, every wall rule and update counts."""
    every = [statement for path in library.rglob("*.sph") for statement in statements(path)]
    defined = {statement: match[1] for statement in every if (match := DEFINITION.match(statement))}
    found = set(statements(library / IMPLICIT_FILE))
    found |= {statement for statement in every if has_walls and statement.startswith(("wall", "update"))}
    while True:
        names = names_in([DEFAULT_KERNEL, *own, *found])
        more = {statement for statement, name in defined.items() if name in names} - found
        if not more:
            return found
        found |= more


def fingerprint(scheme: Path, case: Path, options: Iterable[str], library: Path) -> str:
    shelves = [library.parent, library.parents[1] / "examples"]
    case_text = with_named_files(case, set(), shelves)
    own = with_named_files(scheme, set(), shelves) + case_text
    has_walls = any(statement.startswith("wall ") for statement in case_text)
    lines = own + sorted(reached(own, library, has_walls))
    lines += [digest(Path(option)) if Path(option).is_file() else option for option in options]
    return hashlib.sha256("\n".join(lines).replace(" ", "").encode()).hexdigest()[:16]
