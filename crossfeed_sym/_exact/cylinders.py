"""A point in every cell of a cylindrical decomposition, those on the boundaries included.

A coordinate is a fraction or a real algebraic number, and every sign is exact.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from flint import fmpq_mpoly, fmpq_poly

from crossfeed_sym._core.polynomials import coefficients
from crossfeed_sym._core.real_roots import Root, real_roots
from crossfeed_sym._exact.algebraic import Coordinate, Point, sign, sign_at, with_fractions
from crossfeed_sym._exact.projection import Projection, along, irreducible, simplest

Pattern: TypeAlias = tuple[int | None, ...]  # The sign of each polynomial, once it has one.


def cells(
    polynomials: Sequence[fmpq_mpoly],
    projection: Projection,
    admits: Callable[[Pattern], bool],
    closed: bool,
) -> Iterator[tuple[Pattern, Point]]:
    """In lexicographic order, but for those above a pattern that is not admitted.

    A cell whose pattern must also occur beside it may be left out, unless there is one variable.
    """
    places = {  # Two irreducible polynomials with the same zeros differ by a constant.
        i: [
            (k, n, sign(p.leading_coefficient() * q.leading_coefficient()))
            for n, q in enumerate(level)
            for k, p in enumerate(polynomials)
            if p * q.leading_coefficient() == q * p.leading_coefficient()
        ]
        for i, level in projection.boundaries.items()
    }

    def above(pattern: Pattern, point: Point, is_event: bool) -> Iterator[tuple[Pattern, Point]]:
        if len(point) == len(projection.order):
            yield pattern, point
            return
        i = projection.order[len(point)]
        level = projection.boundaries[i]
        for value, signs in _stack(level, i, point, closed):
            known, here = list(pattern), {**point, i: value}
            for k, n, factor in places[i]:
                known[k] = factor * signs[n]
            if admits(tuple(known)) and (not is_event or _is_singular(level, signs, i, here)):
                # Such a cut marks only where curves of the next level cross or turn.
                marks = not point and 0 in signs and 0 not in signs[: projection.inherited]
                yield from above(tuple(known), here, marks)

    return above((None,) * len(polynomials), {}, False)


def _is_singular(curves: list[fmpq_mpoly], signs: list[int], i: int, point: Point) -> bool:
    through = [curve for curve, side in zip(curves, signs, strict=True) if not side]
    return len(through) > 1 or any(not sign_at(curve.derivative(i), point) for curve in through)


def _stack(
    boundaries: list[fmpq_mpoly], i: int, point: Point, closed: bool
) -> Iterator[tuple[Coordinate, list[int]]]:
    """The gaps and cuts along variable i above a point, each with the signs of the boundaries."""
    fibres = [_Fibre(boundary, i, point) for boundary in boundaries]
    is_rational = not any(isinstance(value, Root) for value in point.values())
    cuts = _cuts([line for fibre in fibres for line in fibre.lines], 8 * is_rational)
    lows = [None, *(cut.high if isinstance(cut, Root) else cut for cut in cuts)]
    highs = [*(cut.low if isinstance(cut, Root) else cut for cut in cuts), None]
    gaps = [simplest(low, high) for low, high in zip(lows, highs, strict=True)]
    left = [fibre.sign(gaps[0]) for fibre in fibres]
    yield gaps[0], left
    for cut, gap in zip(cuts, gaps[1:], strict=True):
        on_cut, right = left.copy(), left.copy()
        for n, fibre in enumerate(fibres):
            if fibre.may_vanish(cut):
                right[n] = fibre.sign(gap)
                on_cut[n] = fibre.sign(cut) if fibre.roots and right[n] == left[n] else 0
        if on_cut != left:  # Or else the root belongs to a conjugate of the point.
            if closed:
                yield cut, on_cut
            yield gap, right
        left = right


def _cuts(lines: list[fmpq_poly], bits: int) -> list[Coordinate]:
    if all(line.degree() < 2 for line in lines):
        return sorted({-line[0] / line[1] for line in lines if line.degree() == 1})
    roots = real_roots(*lines)
    for root in roots:  # Or a wide bracket would hide the simple fractions beside it.
        root.narrow(bits)
    return [root.low if root.degree == 1 else root for root in roots]


class _Fibre:
    """A boundary above a point. Its zeros are among those of the ``lines``, which are rational."""

    def __init__(self, boundary: fmpq_mpoly, i: int, point: Point) -> None:
        self.i, self.rest = i, with_fractions(boundary, point)
        degrees = self.rest.degrees()
        self.roots: Point = {j: value for j, value in point.items() if degrees[j] > 0}
        if self.roots and not any(sign_at(c, self.roots) for c in coefficients(self.rest, i)):
            self.rest, self.roots = self.rest * 0, {}
        norms = [self.rest]
        for j, root in self.roots.items():
            x = self.rest.context().gen(j)
            minimal = sum(c * x**n for n, c in enumerate(root.minimal.coeffs()))
            if len(self.roots) > 1:  # A factor without variable i could vanish at a conjugate.
                norms = [p for p in irreducible(norms) if p.degrees()[i] > 0]
            norms = [p.resultant(minimal, j) if p.degrees()[j] > 0 else p for p in norms]
        self.lines = [along(p, i, {}) for p in norms]

    def sign(self, value: Coordinate) -> int:
        if self.roots:
            return sign_at(self.rest, {**self.roots, self.i: value})
        return sign(self.lines[0](value))

    def may_vanish(self, cut: Coordinate) -> bool:
        if isinstance(cut, Root):
            return any((line % cut.minimal).is_zero() for line in self.lines)
        return any(not line(cut) for line in self.lines)
