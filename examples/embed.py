"""A solver from Python, with its values as NumPy arrays, by calling the C API directly.
`import sphc` does this and more: see docs/python.md.

    sphc build l_ipst_c taylor_green --shared -o libvortex.so
    python3 embed.py ./libvortex.so
"""
import ctypes
import hashlib
import os
import sys
import tempfile
from ctypes import c_char_p, c_double, c_int, c_int64, c_void_p

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = np.ctypeslib.ndpointer(np.float64, flags="C")
# The result, then the arguments that follow the simulation.
SIGNATURES = {
    "destroy": (None,),
    "message": (c_char_p,),
    "set_parameter": (c_int, c_char_p, Array, c_int),
    "start": (c_int,),
    "advance": (c_int, c_double),
    "count": (c_int64,),
    "components": (c_int, c_char_p),
    "read": (c_int, c_char_p, Array, c_int64),
    "write": (c_int, c_char_p, Array, c_int64),
}
LIBRARIES = {}


def load(path: str) -> ctypes.CDLL:
    """The loader would give its old library for a path that has been rebuilt, so it gets a copy named by contents."""
    if not os.path.isfile(path):
        return ctypes.CDLL(path)
    with open(path, "rb") as file:
        code = file.read()
    name = hashlib.sha256(code).hexdigest()
    if name not in LIBRARIES:
        home = os.path.dirname(os.path.abspath(path))
        with tempfile.NamedTemporaryFile(prefix=name, dir=home if os.access(home, os.W_OK) else None) as copy:
            copy.write(code)
            copy.flush()
            LIBRARIES[name] = ctypes.CDLL(copy.name)
    return LIBRARIES[name]


class Simulation:
    def __init__(self, path: str) -> None:
        self.library = load(path)
        for name, (result, *arguments) in SIGNATURES.items():
            function = getattr(self.library, "sph_" + name)
            function.restype, function.argtypes = result, [c_void_p, *arguments]
        self.library.sph_create.restype = c_void_p
        self.handle = self.library.sph_create(ctypes.byref(ctypes.c_char.in_dll(self.library, "sph_model")))
        if not self.handle:
            raise MemoryError

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(self, *_: object) -> None:
        self.library.sph_destroy(self.handle)
        self.handle = None

    def live_handle(self) -> c_void_p:
        if not self.handle:
            raise RuntimeError("the simulation has been closed")
        return self.handle if isinstance(self.handle, c_void_p) else c_void_p(self.handle)

    def call(self, name: str, *arguments: object) -> None:
        if getattr(self.library, "sph_" + name)(self.live_handle(), *arguments) != 0:
            raise RuntimeError(self.library.sph_message(self.handle).decode(errors="replace"))

    def set(self, name: str, value: ArrayLike) -> None:
        values = np.ascontiguousarray(value, np.float64)
        self.call("set_parameter", name.encode(), values, values.size)

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        """A row for each particle, in id order, and a column for each component."""
        columns = self.library.sph_components(self.live_handle(), name.encode())
        values = np.empty((self.library.sph_count(self.handle), columns))
        self.call("read", name.encode(), values, values.size)
        return values

    def __setitem__(self, name: str, value: ArrayLike) -> None:
        values = np.ascontiguousarray(value, np.float64)
        self.call("write", name.encode(), values, values.size)


if __name__ == "__main__":
    with Simulation(sys.argv[1]) as vortex:
        vortex.set("n", 24)
        vortex.call("start")
        vortex["u"] = vortex["u"] + (0.5, 0)  # carry the vortices along x
        vortex.call("advance", 0.1)
        print("mean velocity: %.3f %.3f" % tuple(vortex["u"].mean(axis=0)))
        print("lowest pressure at: %.3f %.3f" % tuple(vortex["r"][vortex["p"].argmin()]))
