"""Arrays as they come and go."""
from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any, Dict, NamedTuple, Union

import numpy as np

from ._errors import UsageError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray
    Array = NDArray[Any]
else:
    Array = np.ndarray

FilePath = Union[str, "os.PathLike[str]"]
Norms = Dict[str, float]


class Series(NamedTuple):
    """A monitor or a probe over time: `values[k]` was sampled at `t[k]`."""
    t: Array
    values: Array


def as_numbers(name: str, value: ArrayLike) -> Array:
    """Refuses what NumPy would quietly turn into something else: None, text, and complex numbers."""
    try:
        numbers = np.asarray(value)
    except ValueError as error:
        raise UsageError(f"'{name}' takes an array of numbers: {error}") from None
    if numbers.dtype.kind not in "biuf":
        raise UsageError(f"'{name}' takes real numbers, not {value!r:.60}")
    return numbers.astype(np.float64)


def fitted(name: str, value: ArrayLike, shape: tuple[int, ...]) -> Array:
    """The value, repeated by NumPy's rules to fill the shape."""
    numbers = as_numbers(name, value)
    try:
        return np.array(np.broadcast_to(numbers, shape), order="C")
    except ValueError:
        raise UsageError(f"'{name}' has the shape {shape}, which {numbers.shape} does not fill") from None


def plain(values: Array) -> Any:
    """A float for a scalar, and otherwise the array."""
    return values if values.ndim else float(values)
