"""A solver from Python, with its values as NumPy arrays.

    sphc build l_ipst_c taylor_green --shared -o libvortex.so
    python3 embed.py ./libvortex.so
"""
import ctypes
import sys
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


class Simulation:
    def __init__(self, path: str) -> None:
        self.library = ctypes.CDLL(path)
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

    def call(self, name: str, *arguments: object) -> None:
        if getattr(self.library, "sph_" + name)(self.handle, *arguments) != 0:
            raise RuntimeError(self.library.sph_message(self.handle).decode(errors="replace"))

    def set(self, name: str, value: ArrayLike) -> None:
        values = np.ascontiguousarray(value, np.float64)
        self.call("set_parameter", name.encode(), values, values.size)

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        """A row for each particle, in id order, and a column for each component."""
        columns = self.library.sph_components(self.handle, name.encode())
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
