"""From a scheme and a case to a loaded library."""
from __future__ import annotations

import ctypes
import hashlib
import os
import tempfile
from ctypes import POINTER, c_char_p, c_double, c_int, c_int64, c_ssize_t, c_void_p
from pathlib import Path
from typing import Any, Mapping

import numpy as np

from . import _command
from ._errors import CompileError, Error, UsageError
from ._values import FilePath


class CItem(ctypes.Structure):
    _fields_ = [("kind", c_int), ("name", c_char_p), ("unit", c_char_p), ("rank", c_int), ("extent", c_int * 4)]


Doubles = np.ctypeslib.ndpointer(np.float64, flags="C")
WarningHandler = ctypes.CFUNCTYPE(None, c_ssize_t, c_char_p)

# The result of each function in sphc.h, then the arguments that follow its first.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "create": (c_void_p,),
    "destroy": (None,),
    "message": (c_char_p,),
    "on_warning": (None, WarningHandler, c_ssize_t),
    "item": (c_int, c_int, POINTER(CItem)),
    "set_parameter": (c_int, c_char_p, Doubles, c_int),
    "get_parameter": (c_int, c_char_p, Doubles, c_int),
    "set_threads": (c_int, c_int),
    "set_dt": (c_int, c_double),
    "set_seed": (c_int, c_int64),
    "set_particles": (c_int, c_char_p),
    "set_columns": (c_int, c_char_p),
    "start": (c_int,),
    "step_toward": (c_int, c_double),
    "review": (c_int,),
    "time": (c_double,),
    "steps": (c_int64,),
    "dimension": (c_int,),
    "count": (c_int64,),
    "wall_count": (c_int64,),
    "probe_points": (c_int64, c_char_p),
    "read": (c_int, c_char_p, Doubles, c_int64),
    "write": (c_int, c_char_p, Doubles, c_int64),
    "read_walls": (c_int, Doubles, c_int64),
    "read_probe": (c_int, c_char_p, Doubles, c_int64),
    "read_monitor": (c_int, c_char_p, Doubles, c_int),
    "read_global": (c_int, c_char_p, Doubles, c_int),
    "write_global": (c_int, c_char_p, Doubles, c_int),
    "read_error": (c_int, c_char_p, Doubles),
}
OMP_PAUSE_SOFT = 1

_loaded: dict[str, ctypes.CDLL] = {}


def declare(library: ctypes.CDLL, prefix: str, signatures: Mapping[str, tuple[Any, ...]], first: Any) -> None:
    for name, (result, *arguments) in signatures.items():
        function = getattr(library, prefix + name)
        function.restype, function.argtypes = result, [first, *arguments]


def _folder_for_code() -> str:
    for folder in (tempfile.gettempdir(), "/var/tmp", os.path.expanduser("~")):
        if os.access(folder, os.W_OK) and not os.statvfs(folder).f_flag & os.ST_NOEXEC:
            return folder
    raise Error("no temporary folder allows programs to run; name one in TMPDIR")


def _load(built: Path) -> ctypes.CDLL:
    """The loader knows a library by its path, and never forgets one. So the path is made from the contents."""
    digest = hashlib.sha256(built.read_bytes()).hexdigest()
    if digest not in _loaded:
        library = ctypes.CDLL(str(built.rename(built.with_name(f"sphc-{digest}.so"))))
        declare(library, "sph_", SIGNATURES, c_void_p)
        _loaded[digest] = library
    return _loaded[digest]


def library_for(scheme: FilePath, case: FilePath, precision: str | None, walls: FilePath | None) -> ctypes.CDLL:
    """Asks the compiler every time, as only it knows all the files that matter. Its cache makes that quick."""
    with tempfile.TemporaryDirectory(prefix="sphc-", dir=_folder_for_code()) as folder:
        built = Path(folder, "model.so")
        status, message = _command.call(["build", "--shared", "-o", str(built),
                                         *_command.option_words(precision=precision, walls=walls),
                                         "--", _command.operand(scheme), _command.operand(case)])
        if status:
            raise UsageError(message) if status == 2 else CompileError(message)
        return _load(built)


def _release_threads() -> None:
    """After a fork, GCC's OpenMP would wait for ever for threads that only the parent has."""
    for library in list(_loaded.values()):
        if hasattr(library, "omp_pause_resource_all"):
            library.omp_pause_resource_all(OMP_PAUSE_SOFT)


os.register_at_fork(before=_release_threads)
