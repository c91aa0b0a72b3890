"""Exceptions and warnings."""
from __future__ import annotations

import difflib
import inspect
import warnings
from typing import TYPE_CHECKING, Iterable

if TYPE_CHECKING:
    from ._simulation import Simulation


class Error(Exception):
    """The base of all that sphc raises."""


class InputError(Error, ValueError):
    """A file or a value cannot be used."""


class CompileError(InputError):
    """The scheme or the case was refused. The message is the compiler's."""


class UsageError(Error, ValueError):
    """A call makes no sense as it was written, or at this time."""


class UnknownNameError(UsageError, KeyError):
    """There is no value of that name."""

    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would quote it


class SimulationError(Error, RuntimeError):
    """A step failed. The fields of `simulation`, if it ran in this process, can still be read."""
    simulation: Simulation | None = None

    def __reduce__(self) -> tuple[type[SimulationError], tuple[object, ...]]:
        return type(self), self.args  # a worker process can send the message, but not the simulation


class SphcWarning(UserWarning):
    """What the command would print as a warning."""


def error_for(status: int, message: str) -> Error:
    """By the C API's status, which is also the command's."""
    return {1: InputError, 2: UsageError}.get(status, SimulationError)(message)


def unknown_name(name: object, kind: str, known: Iterable[str], otherwise: str = "") -> UnknownNameError:
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    near = difflib.get_close_matches(str(name).lower(), by_lower_case, n=1, cutoff=0.7)
    listed = f"the names are {', '.join(by_lower_case.values())}" if by_lower_case else "there are none"
    advice = f"did you mean '{by_lower_case[near[0]]}'?" if near else listed
    return UnknownNameError(f"there is no {kind} {name!r}; {advice}{otherwise}")


def warn(message: str) -> None:
    """Blames the line that called into this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, SphcWarning, stacklevel=level)
