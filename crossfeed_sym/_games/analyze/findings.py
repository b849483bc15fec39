"""All that the exact analyser finds in a matrix of numbers."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from crossfeed_sym._games.algebra.permanence import Permanence, permanence, subcommunities
from crossfeed_sym._games.algebra.portraits import portrait
from crossfeed_sym._games.algebra.rest_points import (
    Certificate,
    Continuum,
    Portrait,
    RestPoint,
    from_one,
)
from crossfeed_sym._games.algebra.system import MAX_SPECIES, Support, System
from crossfeed_sym._games.analyze.trajectory import Trajectory

if TYPE_CHECKING:
    from crossfeed_sym._games.algebra.interior import Interior


@dataclass(frozen=True, eq=False)
class Findings:
    """What is found in a matrix of numbers. Each attribute is computed when first asked for."""

    species: tuple[str, ...]
    notes: tuple[str, ...]
    trajectory: Trajectory | None = field(repr=False)
    _system: System = field(repr=False)
    _wants_subsets: bool = field(repr=False)
    _cautions: tuple[str, ...] = field(repr=False)

    @property
    def complete(self) -> bool:
        """False if the species are so many that only the interior rest point was examined."""
        return self._system.size <= MAX_SPECIES

    @cached_property
    def rest_points(self) -> tuple[RestPoint, ...]:
        """The isolated rest points, and every vertex (or the origin) in any case."""
        if not self.complete:
            return (self._interior.point,) if self._interior.point else ()
        return tuple(map(RestPoint, self._system.rest_points))

    @cached_property
    def continua(self) -> tuple[Continuum, ...]:
        return tuple(map(Continuum.of, self._system.continua)) if self.complete else ()

    @property
    def permanent(self) -> bool | None:
        """Whether all species persist from every start at which all are present."""
        return self._permanence.permanent

    @property
    def certificate(self) -> Certificate:
        return Certificate.of(self._permanence)

    @cached_property
    def portrait(self) -> Portrait | None:
        is_triangle = self._system.is_game and self._system.size == 3
        return Portrait(*portrait(self._system)) if is_triangle else None

    @property
    def permanent_subsets(self) -> tuple[tuple[int, ...], ...] | None:
        return self._subsets_that_are(True)

    @property
    def undecided_subsets(self) -> tuple[tuple[int, ...], ...] | None:
        return self._subsets_that_are(None)

    @cached_property
    def _permanence(self) -> Permanence:
        return permanence(self._system) if self.complete else self._interior.permanence

    @cached_property
    def _interior(self) -> "Interior":
        from crossfeed_sym._games.algebra.interior import interior  # It needs SciPy.

        return interior(self._system)

    @cached_property
    def _subsets(self) -> dict[Support, bool | None]:
        return subcommunities(self._system)

    def _subsets_that_are(self, verdict: bool | None) -> tuple[tuple[int, ...], ...] | None:
        if not self._wants_subsets:
            return None
        return tuple(from_one(s) for s, found in self._subsets.items() if found is verdict)
