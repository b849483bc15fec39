"""The one record that drives checking, display and LaTeX, and what judging it gives."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError

VERDICTS = ("proved", "agrees", "differs", "undecided")


@dataclass(frozen=True)
class Estimate:
    """A simulated value with one standard error."""

    value: float
    error: float

    def __post_init__(self) -> None:
        if not (math.isfinite(self.value) and 0 <= self.error < math.inf):
            raise InputError("an estimate needs a finite value and a finite error of at least 0")

    @classmethod
    def of(cls, hits: int, samples: int) -> "Estimate":
        """A proportion. Where nothing or everything was hit, the error is that of one hit."""
        if not 0 <= hits <= samples or samples < 1:
            raise InputError(f"{hits} hits in {samples} samples make no estimate")
        share = hits / samples
        return cls(share, max(math.sqrt(share * (1 - share) / samples), 1 / samples))


@dataclass(frozen=True)
class Found:
    """A derived fact with its evidence. One that is not exact can agree, but is never proved."""

    value: Any
    evidence: str = ""
    exact: bool = True


@dataclass(frozen=True)
class Claim:
    """What a paper prints and how to derive it. Every function is called late, and once."""

    id: str
    source: str
    equation: str
    kind: str
    printed: Callable[[], Any]
    derived: Callable[[], Any]
    assumptions: Callable[[], tuple[sp.Basic, ...]]
    recorded: str
    name: Any = ""
    note: str = ""
    integral: Callable[[], sp.Expr] | None = None
    holds_if: Callable[[], tuple[sp.Basic, ...]] | None = None
    matrix: Any = None
    samples: int | None = None
    error: float = 0.0


@dataclass(frozen=True)
class Witness:
    """A point at which two things differ, and both values there."""

    point: Mapping[str, str]
    left: str
    right: str


@dataclass(frozen=True)
class Judgement:
    """A verdict, the digits to which it holds if it is numerical, and how it was reached."""

    verdict: str
    reason: str = ""
    digits: int | None = None
    witness: Witness | None = None
    remarks: tuple[str, ...] = field(default=())

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "agrees")
