"""What `verify` returns for claims and for a manuscript alike: a sequence with names."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, overload

from crossfeed_sym._formulas.result import R, Result


@dataclass(frozen=True)
class Listing(Result, Sequence[R]):
    _items: tuple[R, ...]

    @abstractmethod
    def _by_name(self) -> dict[str, R]: ...

    @overload
    def __getitem__(self, place: int | str) -> R: ...
    @overload
    def __getitem__(self, place: slice) -> tuple[R, ...]: ...
    def __getitem__(self, place: int | str | slice) -> R | tuple[R, ...]:
        return self._by_name()[place] if isinstance(place, str) else self._items[place]

    def __len__(self) -> int:
        return len(self._items)

    def to_json(self) -> list[dict[str, Any]]:
        return [item.to_json() for item in self]
