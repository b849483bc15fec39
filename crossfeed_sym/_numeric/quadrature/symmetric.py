"""The tabulated law of a difference, over the whole line, and the tail of a sum of two such."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import log

from crossfeed_sym._numeric.quadrature.arithmetic import Array, Unsuited
from crossfeed_sym._numeric.quadrature.comparisons import Comparison
from crossfeed_sym._numeric.quadrature.estimates import Estimate
from crossfeed_sym._numeric.quadrature.spans import End, Points, Span, finite
from crossfeed_sym._numeric.quadrature.tables import Goal, Table, summed, tabulate


@dataclass(frozen=True)
class Symmetric:
    """The law of scale * (A - B), in smooth pieces between marks. A's arcs have those `widths`."""

    half: Comparison
    scale: Fraction
    widths: tuple[Fraction, ...]

    @cached_property
    def marks(self) -> list[End]:
        lower = [mark * self.scale if finite(mark) else mark for mark in self.half.marks]
        return [*lower, *(-mark for mark in reversed(lower[:-1]))]

    @cached_property
    def atoms(self) -> dict[Fraction, Fraction]:
        pairs = self.half.atoms.items()
        return {side * at * self.scale: weight for at, weight in pairs for side in (-1, 1)}

    @cached_property
    def lengths(self) -> list[Fraction]:
        """The distances from a mark at which the law has features."""
        found = [_mass_distance(table) for table in self.half.tables if table.total > 0]
        return [self.scale * length for length in (*found, *self.widths)]

    @property
    def extent(self) -> End:
        """The upper end of the support."""
        return self.marks[-1 if self.has_density(0) else -2]

    def coarse(self) -> "Symmetric":
        return replace(self, half=self.half.coarse())

    def piece(self, inside: Fraction) -> int:
        return bisect_right(self.marks, inside) - 1

    def has_density(self, piece: int) -> bool:
        return bool(self.half.tables[self._mirrored(piece)].total != 0)

    def has_begun(self, piece: int) -> bool:
        return piece > 0 or self.has_density(0)

    def density(self, piece: int, points: Points) -> Array:
        table = self.half.tables[self._mirrored(piece)]
        return table.density(self._in_half(piece, points)) / table.arithmetic.number(self.scale)

    def below(self, piece: int, points: Points) -> Array:
        chance = self.half.below(self._mirrored(piece), self._in_half(piece, points))
        return chance if piece == self._mirrored(piece) else 1 - chance

    def below_place(self, z: Fraction) -> Array:
        """The chance of lying strictly below."""
        chance = self.half.below_place(-abs(z) / self.scale)
        return chance if z <= 0 else self.half.arithmetic.number(1 - self.atoms.get(z, 0)) - chance

    def _mirrored(self, piece: int) -> int:
        return min(piece, len(self.marks) - 2 - piece)

    def _in_half(self, piece: int, points: Points) -> Points:
        scale = self.half.arithmetic.number(self.scale)
        left, right = (None if d is None else d / scale for d in points)
        return Points(left, right) if piece == self._mirrored(piece) else Points(right, left)


def _mass_distance(table: Table) -> Fraction:
    """Roughly how far from the nearer end of its span the table holds most."""
    heaviest = int(table.coefficients[:, 0].argmax())
    u = min(table.edges[heaviest : heaviest + 2], key=abs)
    return table.span.length * Fraction(2) ** int(
        -(abs(u) if table.span.is_bounded else u) / log(2)
    )


def log_ratio(a: Fraction, b: Fraction) -> float:
    """log(a/b), where the quotient may be past the range of a float."""
    return log(a.numerator * b.denominator) - log(a.denominator * b.numerator)


def unseen(law: Symmetric, value: Array) -> Array:
    """The error of a chance that is due to what the tables of one of its variables miss."""
    return 2 * sum(table.spill for table in law.half.tables) + abs(value) * law.half.deficit


def sum_tail(a: Symmetric, b: Symmetric, t: Fraction, goal: Goal) -> Estimate:
    """P(A + B > t)"""
    value, error = _tail(a, b, t, goal)
    rough, _ = _tail(a.coarse(), b.coarse(), t, goal)
    error += abs(value - rough) + unseen(a, value) + unseen(b, value)
    error += abs(value) * (goal.noise / 10 + goal.tolerance / 10) + goal.tolerance * goal.floor / 10
    return Estimate(goal.arithmetic.fraction(value), goal.arithmetic.fraction(error))


def _tail(a: Symmetric, b: Symmetric, t: Fraction, goal: Goal) -> tuple[Array, Array]:
    number, (value, error) = goal.arithmetic.number, summed(_tables(a, b, t, goal))
    return sum((number(w) * b.below_place(at - t) for at, w in a.atoms.items()), value), error


def _tables(a: Symmetric, b: Symmetric, t: Fraction, goal: Goal) -> Iterator[Table]:
    """f_A(x) F_B(x - t), between the places where one of them is not smooth."""
    shifted = [mark + t if finite(mark) else mark for mark in b.marks]
    for low, high in pairwise(sorted({*a.marks, *shifted})):
        span = Span(low, high, max(a.lengths, default=Fraction(1)))
        i, j = a.piece(span.inside), b.piece(span.inside - t)
        if not (a.has_density(i) and b.has_begun(j)):
            continue

        def integrand(x: Points, span: Span = span, i: int = i, j: int = j) -> Array:
            on_a, on_b = (
                Span(marks[k], marks[k + 1]).holding(span.low, span.high, x, goal.arithmetic)
                for marks, k in ((a.marks, i), (shifted, j))
            )
            return a.density(i, on_a) * b.below(j, on_b)

        depth = max(0, log_ratio(span.length, min(a.lengths)))
        if depth + 30 > goal.arithmetic.reach:
            raise Unsuited
        yield tabulate(integrand, span, goal, goal.reach + depth)
