"""A simulation's parameters, as a mapping."""
from __future__ import annotations

from typing import TYPE_CHECKING, Any, Iterator, Mapping

from ._errors import UsageError, unknown_name
from ._handle import Handle, Kind
from ._values import as_numbers, plain

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

ALWAYS_READABLE = ("dx", "h", "until")


class Parameters(Mapping[str, Any]):
    """Assigning to one recomputes those that follow from it."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle
        self._shapes = {item.name: item.shape for item in handle.items() if item.kind is Kind.PARAMETER}

    def __getitem__(self, name: str) -> Any:
        if name not in self._shapes and name not in ALWAYS_READABLE:
            raise unknown_name(name, "parameter", self._shapes)
        return plain(self._handle.read("get_parameter", name, self._shapes.get(name, ())))

    def __setitem__(self, name: str, value: ArrayLike) -> None:
        if name in ALWAYS_READABLE and name not in self._shapes:
            raise UsageError(f"'{name}' is not a parameter; set those that it follows from")
        if name not in self._shapes:
            raise unknown_name(name, "parameter", self._shapes)
        numbers = as_numbers(name, value).ravel()
        self._handle.do("set_parameter", name.encode(), numbers, numbers.size)

    def __iter__(self) -> Iterator[str]:
        return iter(self._shapes)

    def __len__(self) -> int:
        return len(self._shapes)

    def __repr__(self) -> str:
        return repr(dict(self))
