"""Cutting space one variable at a time: exactly along polynomials, elsewhere by a scan."""

from collections.abc import Container, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import sympy as sp
from flint import ctx, fmpq, fmpq_poly

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.polynomials import Ring
from crossfeed_sym._core.rationals import as_fmpq
from crossfeed_sym._core.real_roots import real_roots
from crossfeed_sym._exact.projection import Projection, along
from crossfeed_sym._numeric.pointwise.breakpoints import as_polynomial
from crossfeed_sym._numeric.pointwise.functions import as_sympy, has_value, middle, tiny
from crossfeed_sym._numeric.pointwise.roots import zeros
from crossfeed_sym._numeric.pointwise.values import Point, scope_of


@dataclass(frozen=True)
class Cut:
    """A zero of a boundary, between two fractions."""

    low: fmpq
    high: fmpq
    boundary: Any = None

    def place(self, x: sp.Symbol, point: Point) -> sp.Expr | None:
        """Exactly, if it is rational or has a short formula."""
        if self.low == self.high:
            return as_sympy(self.low)
        if isinstance(self.boundary, fmpq_poly):
            boundary = sp.Add(*(as_sympy(c) * x**n for n, c in enumerate(self.boundary.coeffs())))
        else:
            boundary = self.boundary.xreplace(point)
        if not boundary.is_polynomial(x) or sp.degree(boundary, x) > 2:
            return None
        near = (as_sympy(self.low) + as_sympy(self.high)) / 2
        found = [r for r in sp.roots(boundary, x) if r.is_real]
        return min(found, key=lambda root: abs(root - near).evalf(30), default=None)


class Decomposition:
    """``is_exact`` says that all boundaries are polynomials over Q, and all were projected."""

    def __init__(
        self,
        symbols: Sequence[sp.Symbol],
        boundaries: Iterable[sp.Expr],
        integers: Container[sp.Symbol],
    ) -> None:
        ring = Ring(symbols)
        self.index = ring.index
        self.is_exact = True
        self._scans: dict[tuple[sp.Expr, ...], list[Cut]] = {}
        pending, others = [], []
        for boundary in sorted(boundaries, key=sp.default_sort_key):
            terms = as_polynomial(boundary, *symbols)
            if terms is not None and (terms.domain.is_ZZ or terms.domain.is_QQ):
                pending.append(ring.polynomial(terms.as_expr()))
            else:
                others.append(boundary)
                self.is_exact = False
        early = [i for x, i in self.index.items() if x in integers]
        projection = Projection(pending, len(symbols), early)
        self.symbols = [symbols[i] for i in projection.order]
        self.polynomials = {x: projection.boundaries[i] for x, i in self.index.items()}
        self.is_exact &= projection.is_whole
        self.others = {x: [w for w in others if self.last(w) == x] for x in symbols}

    def last(self, expr: sp.Basic) -> sp.Symbol:
        """The symbol whose choice settles the expression."""
        return max(expr.free_symbols, key=self.symbols.index)

    def cuts(self, x: sp.Symbol, point: Point, bounds: Mapping[sp.Symbol, Any]) -> list[Cut]:
        """The zeros along x, in order, once the symbols before it have values."""
        is_rational = all(value.is_Rational for value in point.values())
        found = self._algebraic(x, point) if is_rational else []
        for boundary in self.others[x]:
            known = (boundary, *(value for s, value in point.items() if boundary.has(s)))
            if known not in self._scans:
                self._scans[known] = _scanned(boundary, x, point, bounds.get(x, (None, None)))
            found += self._scans[known]
        merged: list[Cut] = []
        for cut in sorted(found, key=lambda cut: (cut.low, cut.high)):
            if not merged or cut.low > merged[-1].high:
                merged.append(cut)
            elif cut.low == cut.high:
                merged[-1] = cut
        return merged

    def _algebraic(self, x: sp.Symbol, point: Point) -> list[Cut]:
        values, i = {self.index[s]: as_fmpq(value) for s, value in point.items()}, self.index[x]
        roots = real_roots(*(along(p, i, values) for p in self.polynomials[x]))
        for root in roots:  # Or points between the cuts would keep far from them.
            root.near(64)
        return [Cut(root.low, root.high, fmpq_poly(root.minimal)) for root in roots]


def _scanned(boundary: sp.Expr, x: sp.Symbol, point: Point, bounds: tuple[Any, Any]) -> list[Cut]:
    found = []
    with ctx.workprec(600), suppress(UndecidedError):  # Points are still drawn between the rest.
        for root in zeros(boundary, x, scope_of(point, 100), *bounds):
            if has_value(value := root()):
                near, blur = middle(value), _blur(value)
                found.append(Cut(near - blur, near + blur, boundary))
    return found


def _blur(root: Any) -> fmpq:
    """A ball bounds its own error, however small it is. A point from a scan does not."""
    if type(root) is fmpq:
        return fmpq(0)
    radius = root.real.rad()
    return middle((abs(middle(root)) + (0 if radius > 0 else 1)) * tiny(400) + 2 * radius)
