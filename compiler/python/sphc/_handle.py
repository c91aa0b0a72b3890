"""One SphSimulation of the C API, behind calls that cannot crash."""
from __future__ import annotations

import ctypes
import enum
import itertools
import sys
import threading
import weakref
from typing import Any, Iterator, NamedTuple

import numpy as np

from ._errors import UsageError, error_for, warn
from ._library import CItem, WarningHandler
from ._values import Array

WAKING_SECONDS = 0.1


class Kind(enum.Enum):
    """SphItemKind."""
    FIELD, DEFINITION, PARAMETER, MONITOR, PROBE, EXACT, GLOBAL, MATERIAL = range(8)


class Item(NamedTuple):
    kind: Kind
    name: str
    unit: str
    shape: tuple[int, ...]


class Handle:
    def __init__(self, library: ctypes.CDLL) -> None:
        self._library = library
        self._lock = threading.Lock()
        self._pointer = library.sph_create(ctypes.byref(ctypes.c_char.in_dll(library, "sph_model")))
        if not self._pointer:
            raise MemoryError
        self._destroy = weakref.finalize(self, library.sph_destroy, self._pointer)
        self._destroy.atexit = False  # another thread may still be inside it
        # The handler is list.insert at the far end. It runs no Python code, in which a Ctrl-C would be lost.
        self._warnings: list[bytes] = []
        self._handler = WarningHandler(self._warnings.insert)
        self.ask("on_warning", self._handler, sys.maxsize)

    def close(self) -> None:
        with self._lock:
            self._destroy()

    def ask(self, function: str, *arguments: object) -> Any:
        """Gives the function's result as it is."""
        with self._lock:
            if not self._destroy.alive:
                raise UsageError("the simulation has been closed")
            return getattr(self._library, "sph_" + function)(self._pointer, *arguments)

    def do(self, function: str, *arguments: object) -> None:
        """For a function that gives a status."""
        self._conclude(self.ask(function, *arguments))

    def do_aside(self, function: str) -> None:
        """For a long call. After Ctrl-C it runs to its end in the background, and is then freed."""
        statuses: list[int] = []
        worker = threading.Thread(target=lambda: statuses.append(self.ask(function)), daemon=True)
        worker.start()
        while worker.is_alive():
            worker.join(WAKING_SECONDS)
        self._conclude(statuses[0])

    def _conclude(self, status: int) -> None:
        while self._warnings:
            warn(self._warnings.pop(0).decode(errors="replace"))
        if status:
            raise error_for(status, self.ask("message").decode(errors="replace"))

    def read(self, function: str, name: str, shape: tuple[int, ...]) -> Array:
        values = np.empty(shape)
        self.do(function, name.encode(), values, values.size)
        return values

    def items(self) -> Iterator[Item]:
        item = CItem()
        for index in itertools.count():
            if not self.ask("item", index, ctypes.byref(item)):
                return
            yield Item(Kind(item.kind), item.name.decode(), item.unit.decode(), tuple(item.extent[:item.rank]))
