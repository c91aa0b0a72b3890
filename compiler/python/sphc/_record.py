"""run.json, which lists what an output folder holds."""
from __future__ import annotations

import json
import math
from pathlib import Path
from typing import Any, Dict, NamedTuple

from ._errors import InputError

NEWEST_VERSION = 1
Json = Dict[str, Any]


class Value(NamedTuple):
    """A named tensor, and the columns that hold it."""
    name: str
    unit: str
    shape: tuple[int, ...]
    columns: tuple[str, ...]


def checked_text(text: str) -> str:
    """For a name that goes to C."""
    if b"\0" in text.encode():
        raise ValueError(text)
    return text


def value_of(entry: Json, dim: int) -> Value:
    """The columns show the shape: p; u_x; G_xy; or c_0, for axes that are not of space."""
    name, columns = checked_text(entry["name"]), tuple(map(checked_text, entry["columns"]))
    suffix = columns[0][len(name) + 1:]
    shape = (len(columns),) if suffix.isdigit() else (dim,) * len(suffix)
    if math.prod(shape) != len(columns):
        raise ValueError(columns)
    return Value(name, entry["unit"], shape, columns)


def damaged(path: Path) -> InputError:
    return InputError(f"{path} is damaged, or sphc did not write it")


def _refuse_missing(folder: Path) -> InputError:
    if not folder.is_dir():
        return InputError(f"there is no folder '{folder}'; give the one that --out named")
    inside = sorted(str(path.parent) for path in folder.glob("*/run.json"))
    advice = f"load one of the runs in it, such as '{inside[0]}'" if inside else "give the folder that --out named"
    return InputError(f"'{folder}' has no run.json; {advice}")


def read_record(folder: Path) -> Json:
    path = folder / "run.json"
    try:
        record = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        raise _refuse_missing(folder) from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError):
        raise damaged(path) from None
    if not isinstance(record, dict) or record.get("format") != "sphc run" or not isinstance(record.get("version"), int):
        raise damaged(path)
    if record["version"] > NEWEST_VERSION:
        raise InputError(f"{path} is of version {record['version']}, from a later sphc; this one reads up to "
                         f"version {NEWEST_VERSION}")
    return record
