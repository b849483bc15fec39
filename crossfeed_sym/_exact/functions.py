"""The eliminator: sums of exponential polynomials on cells, and their integrals.

A function is known except on the boundaries of its cells, which no integral notices.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from math import lcm

import sympy as sp

from crossfeed_sym._core.polynomials import Polynomial, Quotient, Ring
from crossfeed_sym._exact.cells import Cell, Form, combine, dot, opposite, primitive
from crossfeed_sym._exact.collecting import collected
from crossfeed_sym._exact.exponentials import ExpPoly

Piece = tuple[Cell, ExpPoly]


class Space:
    """Coordinates, and the cell of them that matters.

    `factors` are the positive linear forms that may rescale a variable, and `constants` the
    irrational or symbolic weights that are carried along untouched.
    """

    def __init__(
        self,
        coordinates: Sequence[sp.Expr],
        *,
        factors: Iterable[sp.Expr] = (),
        constants: Iterable[sp.Expr] = (),
        domain: Iterable[sp.Expr] = (),
    ) -> None:
        self.coordinates = tuple(coordinates)
        self.ring = Ring(list(dict.fromkeys([*coordinates, *constants])))
        symbolic = [factor for factor in dict.fromkeys(factors) if not factor.is_Rational]
        self.denominator = self.ring.polynomial(sp.Mul(*symbolic))
        self.whole = Cell.whole(len(self.coordinates))
        cell = self.whole.cut(map(self.form, [*symbolic, *domain]))
        if cell is None:
            raise ValueError("the domain is empty")
        self.domain = cell

    def form(self, linear: sp.Expr) -> Form:
        entries = [0] * (len(self.coordinates) + 1)
        terms = list(self.ring.polynomial(linear).terms())
        scale = lcm(*(int(value.q) for _, value in terms))
        for powers, value in terms:
            entries[powers.index(1) if any(powers) else -1] = int(value * scale)
        return primitive(entries)

    def linear(self, form: Form) -> Polynomial:
        terms = (a * x for a, x in zip(form[:-1], self.ring.context.gens(), strict=False) if a)
        return sum(terms, self.ring.context.constant(form[-1]))

    def number(self, weight: sp.Expr) -> ExpPoly:
        return ExpPoly.collect([(self.ring.context.constant(0), self.ring.quotient(weight))])

    def function(self, value: ExpPoly, positive: Iterable[sp.Expr] = ()) -> "Function":
        """The value where all those linear forms are positive, and zero elsewhere."""
        return Function.collect(self, [(self.domain.cut(map(self.form, positive)), value)])

    def constant(self, weight: sp.Expr | int) -> "Function":
        return self.function(self.number(sp.S(weight)))

    def indicator(self, *positive: sp.Expr) -> "Function":
        return self.function(self.number(sp.S.One), positive)

    def terms(self, value: ExpPoly) -> dict[sp.Expr, Quotient]:
        """The coefficient of each exponential."""
        return {sp.exp(self._exponent(e)): p for e, p in value}

    def _exponent(self, top: Polynomial) -> sp.Expr:
        exponent = Quotient(top, self.denominator).reduced()
        return self.ring.expanded(exponent.top, self.ring.expanded(exponent.bottom))

    def expression(self, value: ExpPoly) -> sp.Expr:
        return collected(self.ring, self.terms(value), len(self.coordinates))


@dataclass(frozen=True, eq=False)
class Function:
    """A sum of pieces, whose cells may overlap."""

    space: Space
    pieces: tuple[Piece, ...] = ()

    @staticmethod
    def collect(space: Space, pieces: Iterable[tuple[Cell | None, ExpPoly]]) -> "Function":
        values = defaultdict(list)
        for cell, value in pieces:
            if cell is not None:
                values[cell].append(value)
        sums = ((cell, ExpPoly.collect(chain(*parts))) for cell, parts in values.items())
        return Function(space, tuple(piece for piece in sums if piece[1]))

    def __add__(self, other: "Function") -> "Function":
        return Function.collect(self.space, self.pieces + other.pieces)

    def __sub__(self, other: "Function") -> "Function":
        return self + Function(self.space, tuple((cell, -value) for cell, value in other.pieces))

    def __mul__(self, other: "Function") -> "Function":
        return Function.collect(
            self.space,
            (
                (common, p * q)
                for a, p in self.pieces
                for b, q in other.pieces
                if (common := a.cut(b.facets))
            ),
        )

    def integrate(self, variable: sp.Symbol) -> "Function":
        """The integral over the whole line, which must converge on every piece."""
        index = self.space.ring.index[variable]
        parts = chain.from_iterable(self._eliminate(*piece, index) for piece in self.pieces)
        total = Function.collect(self.space, parts)
        return Function(self.space, tuple((cell, value.reduced()) for cell, value in total.pieces))

    def _eliminate(self, cell: Cell, value: ExpPoly, index: int) -> Iterator[Piece]:
        """One piece for each choice of the greatest lower and the least upper bound."""
        space = self.space
        primitive_ = value.antiderivative(index, space.denominator)
        lower = [form for form in cell.facets if form[index] > 0]
        upper = [form for form in cell.facets if form[index] < 0]
        rest = space.whole.cut(form for form in cell.facets if not form[index])
        assert rest is not None
        if not (lower and upper) and any(e.derivative(index).is_zero() for e, _ in value):
            raise ArithmeticError("the integral diverges")
        x = space.ring.context.gen(index)
        for boundary in lower + upper:
            # The antiderivative counts on the shadow of each boundary: + above, - below.
            slope, sign = abs(boundary[index]), 1 if boundary[index] > 0 else -1
            others = (form for form in lower + upper if form != boundary)
            shadow = rest.cut(combine(slope, f, -sign * f[index], boundary) for f in others)
            if shadow is not None:
                end = primitive_.at(index, x - space.linear(boundary) / boundary[index])
                yield shadow, -end if sign > 0 else end

    def derivative(self, coordinate: sp.Symbol) -> "Function":
        """The derivative within the cells: a jump across a boundary leaves no trace."""
        index, denominator = self.space.ring.index[coordinate], self.space.denominator
        pieces = ((cell, value.derivative(index, denominator)) for cell, value in self.pieces)
        return Function.collect(self.space, pieces)

    def regions(self) -> list[Piece]:
        """Disjoint cells that fill the domain, each with the whole value there."""
        return _partition(self.space.domain, self.pieces, ExpPoly())

    def disjoint(self) -> "Function":
        return Function(self.space, tuple(piece for piece in self.regions() if piece[1]))

    def value_at(self, point: Mapping[sp.Expr, sp.Rational]) -> ExpPoly:
        """The formula that holds around a point of the domain that lies on no other boundary."""
        place = [sp.S(point.get(name, 0)) for name in self.space.coordinates] + [sp.S.One]
        scale = lcm(*(entry.q for entry in place))
        whole, domain = tuple(int(entry * scale) for entry in place), self.space.domain
        return ExpPoly.collect(
            term
            for cell, value in self.pieces
            if all(dot(form, whole) > 0 or domain.implies(form) for form in cell.facets)
            for term in value
        )

    def boundaries(self) -> set[Form]:
        return {form for cell, _ in self.pieces for form in cell.facets}


def _partition(region: Cell, pieces: Sequence[Piece], base: ExpPoly) -> list[Piece]:
    """Split the region along the boundary that most pieces share, until no piece has one inside."""
    crossing, votes = [], defaultdict[Form, int](int)
    for cell, value in pieces:
        boundaries = [form for form in cell.facets if not region.implies(form)]
        if not boundaries:
            base = base + value
        elif region.cut(boundaries):
            crossing.append((cell, value))
            for form in boundaries:
                votes[max(form, opposite(form))] += 1
    if not crossing:
        return [(region, base.reduced())]
    boundary = max(votes, key=lambda form: (votes[form], form))
    halves = filter(None, (region.cut([boundary]), region.cut([opposite(boundary)])))
    parts = [part for half in halves for part in _partition(half, crossing, base)]
    if len(parts) == 2 and not parts[0][1] - parts[1][1]:
        return [(region, parts[0][1])]
    return parts
