"""A whole run in one call."""
from __future__ import annotations

from typing import TYPE_CHECKING, Any, Mapping, Sequence, overload

from . import _command
from ._errors import CompileError, UsageError, error_for
from ._output import Output
from ._simulation import Callback, Simulation
from ._values import FilePath, as_numbers

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

OPTIONS_OF_BOTH = ("until", "steps", "every", "monitor_every", "dt", "threads", "particles", "columns", "precision",
                   "walls", "seed")
OPTIONS_OF_FOLDERS = ("format", "fields", "ranks", "resume", "overwrite", "checkpoint_every")
OPTIONS_OF_STEPPING = ("until", "steps", "callback", "every", "monitor_every")


@overload
def run(scheme: FilePath, case: FilePath, *, out: None = None, until: float | None = None, steps: int | None = None,
        callback: Callback | None = None, every: float | None = None, monitor_every: float | None = None,
        dt: float | None = None, threads: int | None = None, particles: FilePath | None = None,
        columns: str | None = None, precision: str | None = None, walls: FilePath | None = None, seed: int = 0,
        parameters: Mapping[str, ArrayLike] | None = None, **more_parameters: ArrayLike) -> Simulation: ...


@overload
def run(scheme: FilePath, case: FilePath, *, out: FilePath, format: str | Sequence[str] | None = None,
        fields: str | Sequence[str] | None = None, ranks: int | None = None, resume: bool = False,
        overwrite: bool = False, checkpoint_every: float | None = None, **options: Any) -> Output: ...


def run(scheme: FilePath, case: FilePath, *, out: FilePath | None = None, **options: Any) -> Simulation | Output:
    """Compiles a scheme and a case, each a shipped name, a path or source text, and runs them.

    The keywords are those of `Simulation` and of its `run`; any other sets a parameter. The result is the simulation,
    which can go on. With `out`, the sphc command writes that folder instead, and the result is what `load` gives.
    """
    if out is not None:
        return _run_into(scheme, case, out, options)
    for name, value in _taken(options, OPTIONS_OF_FOLDERS).items():
        if value is not None and value is not False:
            raise UsageError(f"{name} needs out, the folder to write; a parameter of that name goes in parameters")
    stepping = _taken(options, OPTIONS_OF_STEPPING)
    return Simulation(scheme, case, **options).run(**stepping)


def _taken(options: dict[str, Any], names: Sequence[str]) -> dict[str, Any]:
    return {name: options.pop(name) for name in names if name in options}


def _setting(name: str, value: ArrayLike) -> str:
    return f"--set={name}={','.join(map(repr, as_numbers(name, value).ravel().tolist()))}"


def _run_into(scheme: FilePath, case: FilePath, out: FilePath, options: dict[str, Any]) -> Output:
    if options.pop("callback", None) is not None:
        raise UsageError("a run into a folder has a process of its own, so it cannot call back")
    named = {name: ",".join(value) if isinstance(value, (list, tuple)) else value
             for name, value in _taken(options, OPTIONS_OF_BOTH + OPTIONS_OF_FOLDERS).items()}
    parameters = {**(options.pop("parameters", None) or {}), **options}
    operands = "--", _command.operand(scheme), _command.operand(case)
    status, message = _command.call(["run", *_command.option_words(quiet=True, out=out, **named),
                                     *(_setting(name, value) for name, value in parameters.items()), *operands])
    if status == 1 and _command.call(["emit", *operands])[0]:
        raise CompileError(message)
    if status:
        raise error_for(status, message)
    return Output(out)
