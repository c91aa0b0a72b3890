"""Columns of a frame or a series, in any format, through the runtime's own reader."""
from __future__ import annotations

import ctypes
import functools
import os
from ctypes import POINTER, c_char_p, c_int, c_int64, c_void_p
from pathlib import Path
from typing import Sequence

import numpy as np

from ._command import PACKAGE
from ._errors import InputError
from ._library import Doubles, declare
from ._values import Array


@functools.lru_cache(maxsize=None)
def _reader() -> ctypes.CDLL:
    """PyDLL keeps other threads waiting: HDF5 serves one at a time, and h5py may share it."""
    library = ctypes.PyDLL(str(PACKAGE / "libframes.so"))
    declare(library, "sph_loaded_", {"open": (c_void_p, POINTER(c_char_p), c_int)}, c_char_p)
    declare(library, "sph_loaded_",
            {"failure": (c_char_p,), "rows": (c_int64,), "copy": (None, Doubles), "close": (None,)}, c_void_p)
    return library


def read_columns(path: Path, names: Sequence[str]) -> Array:
    """A row for each of the file's, and a column for each name."""
    reader = _reader()
    loaded = reader.sph_loaded_open(os.fsencode(path), (c_char_p * len(names))(*map(str.encode, names)), len(names))
    if not loaded:
        raise MemoryError
    try:
        failure = reader.sph_loaded_failure(loaded)
        if failure:
            raise InputError(failure.decode(errors="replace"))
        table = np.empty((reader.sph_loaded_rows(loaded), len(names)))
        reader.sph_loaded_copy(loaded, table)
        return table
    finally:
        reader.sph_loaded_close(loaded)
