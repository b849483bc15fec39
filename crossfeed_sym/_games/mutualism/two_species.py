"""Two species of two strategies each: x' = r_x x (1 - x) F(x, y), y' = r_y y (1 - y) G(x, y).

This is equation (13) of Gokhale (2015). F and G are the advantages of being generous.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from flint import fmpq, fmpq_mpoly

from crossfeed_sym._core.real_roots import Root, cuts
from crossfeed_sym._exact import plane
from crossfeed_sym._exact.plane import Place, X, Y
from crossfeed_sym._games.mutualism.multiplayer import GroupGame, polynomial

Pair = tuple[fmpq_mpoly, fmpq_mpoly]
BITS = 128  # Of the trace, determinant and discriminant that eigenvalues are computed from.


@dataclass(frozen=True)
class Linearisation:
    """The Jacobian at a rest point. The signs are exact, and so is all at a rational point."""

    trace: fmpq
    determinant: fmpq
    discriminant: fmpq

    @property
    def stability(self) -> str:
        if self.determinant < 0:
            return "saddle"
        if not self.determinant or not self.trace:
            return "non-hyperbolic"
        return "sink" if self.trace < 0 else "source"


@dataclass(frozen=True)
class TwoSpecies:
    advantages: Pair
    rates: tuple[fmpq, fmpq]

    @classmethod
    def of(
        cls, p: fmpq, inter: list[GroupGame], intra: list[GroupGame], rates: list[fmpq]
    ) -> TwoSpecies:
        """Each species meets the other with weight p, and its own kind with weight 1 - p."""
        f, g = (
            p * plane.lift(polynomial(inter[own]), 1 - own)
            + (1 - p) * plane.lift(polynomial(intra[own]), own)
            for own in (0, 1)
        )
        return cls((f, g), (rates[0], rates[1]))

    @cached_property
    def field(self) -> Pair:
        (f, g), (r_x, r_y) = self.advantages, self.rates
        return r_x * X * (1 - X) * f, r_y * Y * (1 - Y) * g

    @cached_property
    def continua(self) -> list[fmpq_mpoly]:
        """The polynomials whose zeros are edges or arcs at rest; 0 if the whole square is."""
        if self._shared.is_zero():
            return [self._shared]
        return self._edges + self._arcs

    @cached_property
    def rest_points(self) -> list[Place]:
        """The corners, then the isolated rest points on the edges and inside."""
        corners = [Place(Root.of(x), Root.of(y)) for x, y in product((0, 1), repeat=2)]
        if self._shared.is_zero():
            return corners
        others: list[Place] = []
        for place in (*self._on_edges(), *self._inside()):
            if place not in others and not any(plane.on_arc(arc, place) for arc in self._arcs):
                others.append(place)
        return corners + others

    def linearise(self, place: Place) -> Linearisation:
        # A factor that vanishes here need not be differentiated, which keeps the degrees low.
        ends, rows = (Root.of(0), Root.of(1)), []
        for axis, (share, root) in enumerate(zip((X, Y), (place.x, place.y), strict=True)):
            advantage = self.rates[axis] * self.advantages[axis]
            if root in ends:
                rows.append([(1 - 2 * share) * advantage * int(k == axis) for k in (0, 1)])
            else:
                rows.append([share * (1 - share) * advantage.derivative(k) for k in (0, 1)])
        (a, b), (c, d) = rows
        invariants = (a + d, a * d - b * c, (a - d) ** 2 + 4 * b * c)
        return Linearisation(*(place.value(invariant, BITS) for invariant in invariants))

    @cached_property
    def _shared(self) -> fmpq_mpoly:
        return self.advantages[0].gcd(self.advantages[1])

    @cached_property
    def _curves(self) -> list[fmpq_mpoly]:
        return [factor for factor, _ in self._shared.factor()[1]]

    @cached_property
    def _arcs(self) -> list[fmpq_mpoly]:
        return list(filter(plane.has_arc, self._curves))

    @cached_property
    def _edges(self) -> list[fmpq_mpoly]:
        return [
            (X, Y)[axis] - end
            for axis, end in product((0, 1), repeat=2)
            if plane.section(self.advantages[1 - axis], axis, end).is_zero()
        ]

    def _on_edges(self) -> Iterator[Place]:
        for axis, end in product((0, 1), repeat=2):
            along = plane.section(self.advantages[1 - axis], axis, end)
            for root in [] if along.is_zero() else cuts(along)[1:-1]:
                yield Place(root, Root.of(end)) if axis else Place(Root.of(end), root)

    def _inside(self) -> Iterator[Place]:
        f, g = self.advantages
        yield from plane.common_zeros(f / self._shared, g / self._shared)
        for curve in self._curves:  # A shared curve may hold a real point that is on no arc.
            yield from plane.singular_points(curve)
