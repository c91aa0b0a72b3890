"""Output folders. Values are read from the files when they are asked for."""
from __future__ import annotations

import math
from pathlib import Path
from typing import Any, Iterator, Mapping, overload

import numpy as np

from ._columns import read_columns
from ._errors import InputError, unknown_name
from ._materials import Mask, mask_of
from ._record import Json, Value, checked_text, damaged, read_record, value_of
from ._values import Array, FilePath, Norms, Series, plain

AXES = ("x", "y", "z")


def _quickest(files: list[Path]) -> Path:
    """Each holds the same frame, and the user may have deleted some."""
    return min(files, key=lambda path: (not path.exists(), path.suffix == ".csv"))


def _numbers(value: Any) -> Any:
    """JSON has null for a number that is not finite."""
    return plain(np.array(value, dtype=np.float64))


class Frame(Mapping[str, Array]):
    """The fluid at one time, in id order."""

    def __init__(self, folder: Path, entry: Json, values: Mapping[str, Value], materials: tuple[str, ...]) -> None:
        self.materials = materials
        self.time = float(entry["time"])
        self.step = int(entry["step"])
        self.count = int(entry["particles"])
        self._fluid = [folder / checked_text(name) for name in entry["fluid"]]
        self._walls = [folder / checked_text(name) for name in entry["walls"]]
        self._values = values

    def __repr__(self) -> str:
        return f"<sphc.Frame of {self.count} particles at t = {self.time:g}, step {self.step}>"

    def __getitem__(self, name: str) -> Array:
        if name not in self._values:
            raise unknown_name(name, "saved value", self._values, " (--fields saves a definition)")
        if not self._fluid:
            raise InputError(f"the frame at t = {self.time:g} has no file")
        value = self._values[name]
        table = read_columns(_quickest(self._fluid), value.columns) if self.count else np.empty(0)
        values = table.reshape(len(table), *value.shape)
        return values.astype(np.int64) if name == "id" else values

    def __contains__(self, name: object) -> bool:
        return name in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def is_of(self, material: str) -> Mask:
        """Which particles are of the named fluid."""
        return mask_of(material, self.materials, self.count, self.__getitem__)

    __eq__, __hash__ = object.__eq__, object.__hash__  # a mapping's would read and compare every array

    @property
    def walls(self) -> Array:
        """The positions of the wall particles."""
        axes = self._values["r"].columns
        return read_columns(_quickest(self._walls), axes) if self._walls else np.empty((0, len(axes)))


class Output:
    """What a run wrote, as its record stood when it was opened.

    `output[k]` is a frame, and `output[name]` a value at the end. `record` is all of run.json.
    """

    def __init__(self, folder: FilePath) -> None:
        self.record = read_record(Path(folder))
        self.folder = Path(folder).absolute()
        try:
            self._take(self.record)
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
            raise damaged(self.folder / "run.json") from None

    def _take(self, record: Json) -> None:
        self.status: str = record["status"]
        self.dim = int(record["dim"])
        if not 1 <= self.dim <= len(AXES):
            raise ValueError(record["dim"])
        self.parameters: dict[str, Any] = {entry["name"]: _numbers(entry["value"]) for entry in record["parameters"]}
        results = record["results"] or {}
        self._shared = {**self.parameters,
                        **{name: _numbers(value) for name, value in results.get("globals", {}).items()}}
        self.errors: dict[str, Norms] = {
            name: {norm: math.nan if size is None else float(size) for norm, size in norms.items()}
            for name, norms in results.get("errors", {}).items()}
        self._values = {entry["name"]: value_of(entry, self.dim) for entry in record["values"]}
        self._values.update(r=Value("r", "m", (self.dim,), AXES[:self.dim]), id=Value("id", "", (), ("id",)))
        self._monitors, self._probes = (
            {entry["name"]: (value_of(entry, self.dim), self.folder / checked_text(entry["file"]))
             for entry in record[key]}
            for key in ("monitors", "probes"))
        self.materials = tuple(checked_text(name) for name in record.get("materials", ()))
        self.frames = [Frame(self.folder, entry, self._values, self.materials) for entry in record["frames"]]
        self.units: dict[str, str] = {
            **dict.fromkeys(self._shared, ""),
            **{entry["name"]: entry["unit"] for key in ("parameters", "probes", "monitors") for entry in record[key]},
            **{name: value.unit for name, value in self._values.items()}}

    def __repr__(self) -> str:
        return f"<sphc.Output in '{self.folder}', {self.status}, with {len(self.frames)} frames>"

    def _last(self) -> Frame:
        if not self.frames:
            raise InputError(f"the run in '{self.folder}' is {self.status}, and has written no frame")
        return self.frames[-1]

    @property
    def times(self) -> Array:
        return np.array([frame.time for frame in self.frames])

    @property
    def time(self) -> float:
        return self._last().time

    @property
    def steps(self) -> int:
        return self._last().step

    @property
    def count(self) -> int:
        return self._last().count

    @property
    def walls(self) -> Array:
        return self._last().walls

    def is_of(self, material: str) -> Mask:
        """Which particles are of the named fluid, at the end."""
        return self._last().is_of(material)

    def keys(self) -> list[str]:
        """The values that each particle has."""
        return list(self._values)

    def __contains__(self, name: object) -> bool:
        return name in self.units

    def __len__(self) -> int:
        return len(self.frames)

    def __iter__(self) -> Iterator[Frame]:
        return iter(self.frames)

    @overload
    def __getitem__(self, key: int) -> Frame: ...
    @overload
    def __getitem__(self, key: slice) -> list[Frame]: ...
    @overload
    def __getitem__(self, key: str) -> Any: ...

    def __getitem__(self, key: int | slice | str) -> Any:
        if not isinstance(key, str):
            return self.frames[key]
        if key not in self:
            raise unknown_name(key, "saved value", self.units, " (--fields saves a definition)")
        if key in self._values:
            return self._last()[key]
        if key in self._monitors:
            return self._latest(_read_monitor(*self._monitors[key]))
        return self._latest(_read_probe(*self._probes[key])) if key in self._probes else self._shared[key]

    def _latest(self, series: Series) -> Any:
        if len(series.t) == 0:
            raise InputError(f"the run in '{self.folder}' is {self.status}, and has taken no sample")
        return plain(np.asarray(series.values[-1]))

    @property
    def monitors(self) -> dict[str, Series]:
        return {name: _read_monitor(*place) for name, place in self._monitors.items()}

    @property
    def probes(self) -> dict[str, Series]:
        return {name: _read_probe(*place) for name, place in self._probes.items()}


def _read_monitor(value: Value, path: Path) -> Series:
    table = read_columns(path, ("t", *value.columns))
    return Series(table[:, 0], table[:, 1:].reshape(len(table), *value.shape))


def _read_probe(value: Value, path: Path) -> Series:
    """The file has a row for each point and sample, and may be caught in the middle of a sample."""
    table = read_columns(path, ("t", "point", *value.columns))
    numbers = table[:, 1]
    points = int(np.argmax(np.append(numbers[1:], 0) == 0)) + 1
    if not np.array_equal(numbers, np.arange(len(numbers)) % points):
        raise InputError(f"the number of points changes within {path}")
    whole = table[:len(table) // points * points]
    shape = value.shape if points == 1 else (points, *value.shape)
    return Series(whole[::points, 0], whole[:, 2:].reshape(len(whole) // points, *shape))


def load(folder: FilePath) -> Output:
    """Opens the folder that `sphc run --out` wrote, in any format, even while the run goes on."""
    return Output(folder)
