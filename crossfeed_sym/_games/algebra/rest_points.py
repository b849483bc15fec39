"""Rest points, continua, certificates and portraits as results show them: species count from 1."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import sympy as sp

from crossfeed_sym._core.rationals import as_rational
from crossfeed_sym._formulas.result import Record
from crossfeed_sym._games.algebra import system
from crossfeed_sym._games.algebra.ess import is_ess, nash_share, tendency
from crossfeed_sym._games.algebra.permanence import Permanence
from crossfeed_sym._games.algebra.spectrum import eigenvalue_strings, eigenvalues

State = tuple[sp.Rational, ...]


def from_one(species: Iterable[int]) -> tuple[int, ...]:
    return tuple(i + 1 for i in species)


def strings(numbers: Iterable[Any] | None) -> list[str] | None:
    return None if numbers is None else [str(number) for number in numbers]


@dataclass(frozen=True, repr=False)
class RestPoint:
    """A rest point. Each attribute is computed when first asked for."""

    _point: system.Point
    # These are for a matrix with parameters.
    exists_if: ClassVar[None] = None
    sink_if: ClassVar[None] = None
    ess_if: ClassVar[None] = None

    @cached_property
    def x(self) -> State:
        return tuple(map(as_rational, self._point.x))

    @property
    def support(self) -> tuple[int, ...]:
        return from_one(self._point.support)

    @cached_property
    def eigenvalues(self) -> tuple[sp.Expr, ...]:
        """Those within the face, then the invasion rates."""
        return eigenvalues(self._point)

    @property
    def invasion_rates(self) -> dict[int, sp.Rational]:
        return {i + 1: as_rational(rate) for i, rate in self._point.invasion_rates.items()}

    @property
    def stability(self) -> str:
        return self._point.stability

    @cached_property
    def tendency(self) -> str | None:
        """For a non-hyperbolic point: attracts, repels, centre or unstable, if that is known."""
        return tendency(self._point) if self._point.inertia.zero else None

    @property
    def nash(self) -> bool | None:
        return self._point.saturated if self._point.system.is_game else None

    @cached_property
    def ess(self) -> bool | None:
        return is_ess(self._point) if self._point.system.is_game else None

    def to_json(self) -> dict[str, Any]:
        """Straight from FLINT's numbers, since there can be thousands of points."""
        game = {"nash": self.nash, "ess": self.ess} if self._point.system.is_game else {}
        return {
            "x": strings(self._point.x),
            "support": list(self.support),
            "eigenvalues": self._eigenvalue_strings(),
            "invasion_rates": {str(i + 1): str(r) for i, r in self._point.invasion_rates.items()},
            "stability": self.stability,
            "tendency": self.tendency,
            **game,
        }

    def _eigenvalue_strings(self) -> list[str]:
        return eigenvalue_strings(self._point)

    def __repr__(self) -> str:
        return f"RestPoint(x={self.x}, stability={self.stability!r})"


@dataclass(frozen=True)
class Continuum(Record):
    """Rest points that fill the hull of the corners, extended without end along any directions."""

    support: tuple[int, ...]
    dimension: int
    corners: tuple[State, ...]
    directions: tuple[State, ...]
    _set: system.Continuum = field(repr=False, compare=False)

    @classmethod
    def of(cls, found: system.Continuum) -> "Continuum":
        corners = tuple(tuple(map(as_rational, corner.x)) for corner in found.corners)
        directions = tuple(tuple(map(as_rational, step)) for step in found.directions)
        return cls(from_one(found.support), found.dimension, corners, directions, found)

    @property
    def nash(self) -> str | None:
        """In a game, whether all, some or none of the points are Nash equilibria."""
        return nash_share(self._set) if self._set.centre.system.is_game else None

    def _keys(self) -> list[str]:
        return [*super()._keys(), "nash"] if self.nash else super()._keys()


@dataclass(frozen=True)
class Certificate(Record):
    """The evidence for a verdict on permanence; docs/analyze.md explains each kind."""

    kind: str
    weights: tuple[int, ...] | None
    point: State | None
    cycle: tuple[int, ...] | None
    bound: str | None
    bound_weights: tuple[int, ...] | None

    _spellings: ClassVar = dict.fromkeys(("weights", "point", "bound_weights"), strings)

    @classmethod
    def of(cls, found: Permanence) -> "Certificate":
        point = tuple(map(as_rational, found.point.x)) if found.point else None
        cycle = found.cycle and from_one(found.cycle)
        return cls(found.kind, found.weights, point, cycle, found.bound, found.bound_weights)


@dataclass(frozen=True)
class Portrait:
    """Bomze's number, or None if unclassified; and whether the flow runs the other way."""

    number: int | None
    reversed: bool
