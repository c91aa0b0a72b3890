"""Named fluids, which the field `material` numbers if there are several."""
from __future__ import annotations

from typing import Callable

import numpy as np
from numpy.typing import NDArray

from ._errors import unknown_name
from ._values import Array

Mask = NDArray[np.bool_]


def mask_of(name: str, materials: tuple[str, ...], count: int, read: Callable[[str], Array]) -> Mask:
    if name not in materials:
        raise unknown_name(name, "material", materials)
    if len(materials) == 1:
        return np.ones(count, dtype=np.bool_)
    return np.asarray(read("material") == materials.index(name))
