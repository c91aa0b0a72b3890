"""A solver in this process."""
from __future__ import annotations

import math
import operator
import os
from typing import TYPE_CHECKING, Any, Callable, Iterator, Mapping

import numpy as np

from ._errors import SimulationError, UsageError, unknown_name
from ._handle import Handle, Item, Kind
from ._library import library_for
from ._materials import Mask, mask_of
from ._parameters import Parameters
from ._schedule import Schedule, checked_steps
from ._values import Array, FilePath, Norms, Series, fitted, plain

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Callback = Callable[["Simulation"], object]
NORMS = ("l1", "l2", "max", "l1_magnitude", "l1_relative")
# Where two things share a name, the later kind has it.
PRECEDENCE = (Kind.PARAMETER, Kind.PROBE, Kind.MONITOR, Kind.GLOBAL, Kind.DEFINITION, Kind.FIELD)
READERS_OF_SHARED = {Kind.PARAMETER: "get_parameter", Kind.MONITOR: "read_monitor", Kind.GLOBAL: "read_global"}


def _clipped(number: int, bits: int) -> int:
    """ctypes would wrap a huge number into one that looks right."""
    largest = (1 << bits) - 1
    return max(-largest, min(operator.index(number), largest))


class Simulation:
    """A scheme on a case, with its particles placed and at time 0.

    Each of the two is a shipped name, a path, or source text. Other keywords set parameters; `parameters` serves for
    those whose names are taken here. `simulation[name]` gives a copy of a value, and assigning to it changes a field,
    the position "r", a global or a parameter.
    """

    def __init__(self, scheme: FilePath, case: FilePath, *, dt: float | None = None, threads: int | None = None,
                 particles: FilePath | None = None, columns: str | None = None, precision: str | None = None,
                 walls: FilePath | None = None, seed: int = 0, parameters: Mapping[str, ArrayLike] | None = None,
                 **more_parameters: ArrayLike) -> None:
        self._handle = Handle(library_for(scheme, case, precision, walls))
        self.dim: int = self._handle.ask("dimension")
        self.parameters = Parameters(self._handle)
        self._items = [*self._handle.items(), Item(Kind.FIELD, "r", "m", (self.dim,)),
                       Item(Kind.DEFINITION, "id", "", ())]
        self._named = {item.name: item for kind in PRECEDENCE for item in self._of_kind(kind)}
        self.materials = tuple(item.name for item in self._of_kind(Kind.MATERIAL))
        self._sample_times: list[float] = []
        self._samples: dict[Item, list[Array]] = {item: [] for item in self._of_kind(Kind.MONITOR, Kind.PROBE)}
        for name, value in {**(parameters or {}), **more_parameters}.items():
            self.parameters[name] = value
        self.set_dt(dt)
        if threads is not None:
            self.set_threads(threads)
        self._handle.do("set_seed", _clipped(seed, bits=63))
        self._handle.do("set_particles", None if particles is None else os.fsencode(particles))
        self._handle.do("set_columns", None if columns is None else columns.encode())
        self._handle.do_aside("start")

    def __enter__(self) -> Simulation:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        try:
            return f"<sphc.Simulation of {self.count} particles at t = {self.time:g}, step {self.steps}>"
        except UsageError:
            return "<sphc.Simulation, closed>"

    def close(self) -> None:
        """Frees the particles now, and not when the last reference goes."""
        self._handle.close()

    @property
    def time(self) -> float:
        return float(self._handle.ask("time"))

    @property
    def steps(self) -> int:
        return int(self._handle.ask("steps"))

    @property
    def count(self) -> int:
        """Of the fluid, now."""
        return int(self._handle.ask("count"))

    def set_threads(self, threads: int) -> None:
        self._handle.do("set_threads", _clipped(threads, bits=31))

    def set_dt(self, dt: float | None) -> None:
        """A fixed time step, or None for the scheme's."""
        self._handle.do("set_dt", float(dt or 0))

    def _of_kind(self, *kinds: Kind) -> list[Item]:
        return [item for item in self._items if item.kind in kinds]

    def _find(self, name: str) -> Item:
        if name not in self._named:
            raise unknown_name(name, "value", self._named)
        return self._named[name]

    def is_of(self, material: str) -> Mask:
        """Which particles are of the named fluid."""
        return mask_of(material, self.materials, self.count, self.__getitem__)

    def keys(self) -> list[str]:
        """The values that each particle has."""
        return [item.name for item in self._of_kind(Kind.FIELD, Kind.DEFINITION)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __contains__(self, name: object) -> bool:
        return name in self._named

    @property
    def units(self) -> dict[str, str]:
        return {name: item.unit for name, item in self._named.items()}

    def _read(self, item: Item) -> Array:
        if item.kind in READERS_OF_SHARED:
            return self._handle.read(READERS_OF_SHARED[item.kind], item.name, item.shape)
        if item.kind is Kind.PROBE:
            points = self._handle.ask("probe_points", item.name.encode())
            return self._handle.read("read_probe", item.name, item.shape if points == 1 else (points, *item.shape))
        values = self._handle.read("read", item.name, (self.count, *item.shape))
        return values.astype(np.int64) if item.name == "id" else values

    def __getitem__(self, name: str) -> Any:
        return plain(self._read(self._find(name)))

    def __setitem__(self, name: str, value: ArrayLike) -> None:
        item = self._find(name)
        if item.kind is Kind.PARAMETER:
            self.parameters[name] = value
        elif item.kind is Kind.GLOBAL:
            values = fitted(name, value, item.shape)
            self._handle.do("write_global", name.encode(), values, values.size)
        elif item.kind is Kind.FIELD:
            values = fitted(name, value, (self.count, *item.shape))
            self._handle.do("write", name.encode(), values, values.size)
        else:
            raise UsageError(f"'{name}' is computed; only fields, r, globals and parameters can be set")

    @property
    def walls(self) -> Array:
        """The positions of the wall particles."""
        positions = np.empty((self._handle.ask("wall_count"), self.dim))
        self._handle.do("read_walls", positions, positions.size)
        return positions

    def _norms(self, name: str) -> Norms:
        norms = np.empty(len(NORMS))
        self._handle.do("read_error", name.encode(), norms)
        return dict(zip(NORMS, norms.tolist()))

    @property
    def errors(self) -> dict[str, Norms]:
        """Against each of the case's exact values, now."""
        return {item.name: self._norms(item.name) for item in self._of_kind(Kind.EXACT)}

    def _series(self, kind: Kind) -> dict[str, Series]:
        return {item.name: Series(np.array(self._sample_times), np.array(self._samples[item]))
                for item in self._of_kind(kind)}

    @property
    def monitors(self) -> dict[str, Series]:
        """As `run` has sampled them."""
        return self._series(Kind.MONITOR)

    @property
    def probes(self) -> dict[str, Series]:
        """As `run` has sampled them."""
        return self._series(Kind.PROBE)

    def _sample(self) -> None:
        if self._sample_times[-1:] == [self.time]:
            return
        now = {item: self._read(item) for item in self._samples}
        self._sample_times.append(self.time)
        for item, value in now.items():
            self._samples[item].append(value)

    def _step_toward(self, time: float) -> None:
        """One step a call, so that Python sees Ctrl-C between them."""
        try:
            self._handle.do("step_toward", time)
        except SimulationError as error:
            error.simulation = self
            raise

    def _checked_end(self, time: float) -> float:
        if not time >= self.time:
            raise UsageError(f"cannot advance from t = {self.time:g} to t = {time:g}")
        return float(time)

    def step(self, steps: int = 1) -> None:
        """Takes whole steps, whatever the case's end time."""
        for _ in range(checked_steps(steps)):
            self._step_toward(math.inf)

    def advance(self, time: float) -> None:
        """Steps up to a time, and cuts the last step to land on it."""
        end = self._checked_end(time)
        while self.time < end:
            self._step_toward(end)

    def run(self, until: float | None = None, *, steps: int | None = None, callback: Callback | None = None,
            every: float | None = None, monitor_every: float | None = None) -> Simulation:
        """Goes on to `until`, or the case's end, for at most `steps` more steps, and samples the monitors and probes.

        `callback(self)` follows each step, or the first to reach each multiple of `every`. It may raise StopIteration.
        """
        end = self.parameters["until"] if until is None else self._checked_end(until)
        if end == math.inf and steps is None and until is None:
            raise UsageError("the case has no end time; give until or steps")
        if every is not None and callback is None:
            raise UsageError("every says how often to call back or to write a frame; give callback or out too")
        schedule = Schedule(end, steps, every, monitor_every)
        self._sample()
        self._follow(schedule, callback)
        self._sample()
        self._handle.do("review")
        return self

    def _follow(self, schedule: Schedule, callback: Callback | None) -> None:
        first = self.steps
        while not schedule.is_over(self.time, self.steps - first):
            before = self.time
            self._step_toward(schedule.until)
            if schedule.samples(before, self.time, self.steps - first):
                self._sample()
            if callback and schedule.calls_back(before, self.time):
                try:
                    callback(self)
                except StopIteration:
                    return
