"""Parameter space, cut until a judgement that asks only for signs is the same all over each piece.

The judge is run at a point of each cell. Any polynomial whose sign it asks for becomes a boundary,
and space is cut again, until it asks for nothing new.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import groupby
from typing import Any, Generic, TypeVar

import sympy as sp
from flint import fmpq_mpoly
from sympy.logic.boolalg import Boolean

from crossfeed_sym._core.factoring import factor_list
from crossfeed_sym._core.polynomials import Ring
from crossfeed_sym._core.progress import progress
from crossfeed_sym._core.rationals import as_rational
from crossfeed_sym._core.real_roots import Root
from crossfeed_sym._core.symbols import fresh
from crossfeed_sym._exact.algebraic import Point, sign_at
from crossfeed_sym._exact.cover import Cover
from crossfeed_sym._exact.cylinders import Pattern
from crossfeed_sym._exact.signs import ANY, Signs, SignSet
from crossfeed_sym._exact.slices import cells_of_slice, idle_values

T = TypeVar("T")
MAX_SYMBOLS = 3  # Without those that a shift or a change of unit takes out.
ROOM = 20  # The limits of the projection, as a multiple of those for checking a formula.
Cell = tuple[Pattern, Point]


@dataclass(frozen=True)
class Piece(Generic[T]):
    """Where the judge gives one answer. It is thin if it lies within the boundaries."""

    answer: T
    condition: Boolean
    sample: dict[sp.Symbol, sp.Expr]
    is_thin: bool


def partition(
    symbols: Sequence[sp.Symbol], domain: Boolean, known: Signs, judge: Callable[[Signs], T]
) -> "Partition[T] | None":
    """None if the polynomials are too many. ``known`` is what the domain plainly implies."""
    space = _Space(symbols, domain, known)
    for closed in (False, True):  # The open cells are few, and show most of the boundaries.
        count = None
        while count != (count := len(space.boundaries)):
            if (found := space.cells(closed)) is None:
                return None
            firsts = dict(reversed(found))
            answers = {p: judge(space.at(p, x)) for p, x in progress(firsts.items(), "regions")}
    return Partition(symbols, known, list(space.boundaries), found or [], answers)


class _Space:
    def __init__(self, symbols: Sequence[sp.Symbol], domain: Boolean, known: Signs) -> None:
        self.symbols, self.domain, self.known = symbols, domain, known
        self.ring = Ring(symbols)
        self.boundaries: dict[sp.Expr, fmpq_mpoly] = {}
        for relation in sp.ordered(domain.atoms(sp.Rel)):
            for base, _ in factor_list(relation.lhs - relation.rhs)[1]:
                self._polynomial(base)
        self.limits = list(self.boundaries)
        self._admits = cache(self._may_hold)

    def _polynomial(self, base: sp.Expr) -> fmpq_mpoly:
        if base not in self.boundaries:
            self.boundaries[base] = self.ring.polynomial(base)
        return self.boundaries[base]

    def _may_hold(self, pattern: Pattern) -> bool:
        signs = dict(zip(self.limits, pattern, strict=True))
        partly = Signs(lambda base: ANY if signs[base] is None else frozenset([signs[base] or 0]))
        return partly.holds(self.domain) is not sp.false

    def cells(self, closed: bool) -> list[Cell] | None:
        polynomials, count = list(self.boundaries.values()), len(self.limits)
        variables, values = range(len(self.symbols)), {}
        if len(variables) > MAX_SYMBOLS:
            values = idle_values(polynomials, list(map(self.known.sign, self.symbols)))
        free = [i for i in variables if i not in values] or [0]
        if len(free) > MAX_SYMBOLS:
            return None
        found = cells_of_slice(
            polynomials, values, free, lambda signs: self._admits(signs[:count]), closed, ROOM
        )
        return None if found is None else list(progress(found, "cells"))

    def at(self, pattern: Pattern, point: Point) -> Signs:
        signs = dict(zip(self.boundaries, pattern, strict=False))

        def of_factor(base: sp.Expr) -> SignSet:
            if (sign := signs.get(base)) is not None:
                return frozenset([sign])
            if len(plain := self.known.of_factor(base)) == 1:
                return plain
            return frozenset([sign_at(self._polynomial(base), point)])

        return Signs(of_factor)


@dataclass(frozen=True)
class Partition(Generic[T]):
    """Conditions hold within the domain, and say nothing of what lies outside it."""

    symbols: Sequence[sp.Symbol]
    known: Signs
    boundaries: list[sp.Expr]
    cells: list[Cell]
    answers: dict[Pattern, T]

    def where(self, test: Callable[[T], bool]) -> Boolean:
        if len(self.symbols) == 1:
            return self._intervals([test(self.answers[pattern]) for pattern, _ in self.cells])
        chosen = [n for n, answer in enumerate(self.answers.values()) if test(answer)]
        return sp.Or(*(
            sp.And(*(self.known.relation(self.boundaries[k], signs) for k, signs in term.items()))
            for term in self._cover.terms(chosen)
        ))  # fmt: skip

    def pieces(self, key: Callable[[T], Hashable]) -> Iterator[Piece[T]]:
        """Cells with equal keys together; on a line, only if they are neighbours."""
        keys = {pattern: key(answer) for pattern, answer in self.answers.items()}
        if len(self.symbols) == 1:
            for _, run in groupby(range(len(self.cells)), lambda n: self._stretch(n, keys)):
                members = list(run)
                flags = [members[0] <= n <= members[-1] for n in range(len(self.cells))]
                yield self._piece([self.cells[n] for n in members], self._intervals(flags))
            return
        groups: dict[Hashable, list[Cell]] = {}
        for cell in self.cells:
            groups.setdefault(keys[cell[0]], []).append(cell)
        for own, group in groups.items():
            yield self._piece(group, self.where(lambda answer: key(answer) == own))  # noqa: B023

    def _stretch(self, n: int, keys: dict[Pattern, Hashable]) -> Hashable:
        return keys[self.cells[n][0]], self._holes[n]

    def _piece(self, group: list[Cell], condition: Boolean) -> Piece[T]:
        pattern, point = min(group, key=_complexity)
        sample = {x: self._number(point[i]) for i, x in enumerate(self.symbols)}
        return Piece(self.answers[pattern], condition, sample, 0 in pattern)

    @cached_property
    def _cover(self) -> Cover:
        patterns: list[Any] = list(self.answers)
        shapes = [sp.Poly(boundary, *self.symbols) for boundary in self.boundaries]
        return Cover(patterns, [1 + p.length() * p.total_degree() for p in shapes])

    def _number(self, value: Any) -> sp.Expr:
        if not isinstance(value, Root):
            return as_rational(value)
        return value.expression(fresh("z", self.symbols))

    @cached_property
    def _line(self) -> tuple[list[sp.Expr], list[int]]:
        """All cuts of the line, and each cell's place in the row of gaps (even) and cuts (odd)."""
        space = _Space(self.symbols, sp.true, self.known)
        for boundary in self.boundaries:
            space._polynomial(boundary)
        row = [point[0] for _, point in space.cells(closed=True) or ()]
        places = [row.index(point[0]) for _, point in self.cells]
        return [self._number(cut) for cut in row[1::2]], places

    @cached_property
    def _holes(self) -> list[int]:
        """How many places before each cell are outside the domain."""
        return [place - n for n, place in enumerate(self._line[1])]

    def _intervals(self, flags: list[bool]) -> Boolean:
        """Ends at which the domain ends too are left out."""
        (x,), (cuts, places), parts = self.symbols, self._line, []
        for flag, run in groupby(range(len(flags)), flags.__getitem__):
            if not flag:
                continue
            members = list(run)
            first, last = places[members[0]], places[members[-1]]
            if first == last and first % 2:
                parts.append(sp.Eq(x, cuts[first // 2]) if len(flags) > 1 else sp.true)
                continue
            low = (sp.Ge if first % 2 else sp.Gt)(x, cuts[(first - 1) // 2]) if members[0] else True
            is_last = members[-1] == len(flags) - 1
            high = True if is_last else (sp.Le if last % 2 else sp.Lt)(x, cuts[last // 2])
            parts.append(sp.And(low, high))
        if flags.count(False) == 1 and len(parts) == 2 and (k := places[flags.index(False)]) % 2:
            return sp.Ne(x, cuts[k // 2])
        return sp.Or(*parts)


def _complexity(cell: Cell) -> tuple[bool, int, int]:
    """For a sample: off the boundaries if possible, rational, and short."""
    pattern, point = cell
    degree = sum(x.degree for x in point.values() if isinstance(x, Root))
    size = sum(int(abs(x.p) + x.q) for x in point.values() if not isinstance(x, Root))
    return 0 in pattern, degree, size
