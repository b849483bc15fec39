"""The small edits that undo a slip of the pen: a sign, a coefficient, an exponent, an index."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._verification.manuscripts import screen

C = sp.Dummy("c")  # The number that an edit leaves to be found.
Pairs = Sequence[tuple[sp.Expr, sp.Expr]]
Change = Callable[[sp.Expr], Iterable[sp.Expr]]


def mended(
    side: sp.Expr, pairs_for: Callable[[sp.Expr], Pairs], names: set[sp.Symbol]
) -> Iterator[tuple[str, sp.Expr]]:
    """Each edit of the side after which all its pairs look equal, with the kind of edit."""
    changes: dict[str, Change] = {
        "a coefficient": _coefficients,
        "an index": _indices,
        "an exponent": _exponents,
        "a term": _constants,
        "a symbol": lambda e: sorted(names - {e}, key=str) if e in names else (),
    }
    seen = {side}
    for kind, change in changes.items():
        for edited in _anywhere(side, change):
            if edited in seen or edited.has(sp.nan, sp.zoo):
                continue
            seen.add(edited)
            pairs = pairs_for(edited)
            for number in _numbers(pairs) if edited.has(C) else [sp.S.One] * bool(pairs):
                at = {C: number}
                if all(screen.seems_to_hold(a.xreplace(at), b.xreplace(at)) for a, b in pairs):
                    is_sign = number == -1 and change is _coefficients
                    yield "a sign" if is_sign else kind, edited.xreplace(at)


def _anywhere(expr: sp.Basic, change: Change) -> Iterator[sp.Expr]:
    """The change made at one place. The deepest come first, since they are the smallest."""
    is_bound = isinstance(expr, sp.Sum | sp.Product | sp.Integral | sp.Derivative | sp.Limit)
    for place, arg in enumerate(expr.args[:1] if is_bound else expr.args):
        if isinstance(arg, sp.Expr) and not (
            arg.is_Number and (expr.is_Mul or (expr.is_Pow and place))
        ):
            for new in _anywhere(arg, change):
                with suppress(TypeError, ValueError):
                    yield expr.func(*expr.args[:place], new, *expr.args[place + 1 :])
    yield from change(expr)


def _coefficients(expr: sp.Expr) -> Iterator[sp.Expr]:
    yield C * expr
    if expr.is_Add and len(expr.args) <= 6:  # A bracket that was multiplied out as it was read.
        for count in range(2, len(expr.args)):
            for terms in combinations(expr.args, count):
                yield expr - sp.Add(*terms) + C * sp.Add(*terms)


def _exponents(expr: sp.Expr) -> Iterator[sp.Expr]:
    if expr.is_Pow:
        yield expr.base ** (expr.exp + C)
        yield expr.base ** (expr.exp * C)
    elif not expr.is_Number:
        yield expr**C


def _constants(expr: sp.Expr) -> Iterator[sp.Expr]:
    if not expr.is_Number:
        yield expr + C


def _indices(expr: sp.Expr) -> Iterator[sp.Expr]:
    for step in (1, -1):
        if isinstance(expr, sp.Sum | sp.Product):
            *inner, (index, low, high) = expr.limits
            for down, up in ((step, step), (step, 0), (0, step)):
                yield expr.func(expr.function, *inner, (index, low + down, high + up))
        elif isinstance(expr, AppliedUndef):
            for k, arg in enumerate(expr.args):
                if isinstance(arg, sp.Expr):
                    yield expr.func(*expr.args[:k], arg + step, *expr.args[k + 1 :])


def _numbers(pairs: Pairs) -> Iterator[sp.Rational]:
    """Simple values of C that close the last pair's gap at one point."""
    for left, right in [pair for pair in pairs if sp.Tuple(*pair).has(C)][-1:]:
        for point in screen.points(left, right):

            def sides(
                c: float, point: screen.Point = point, pair: tuple[sp.Expr, ...] = (left, right)
            ) -> list[float]:
                return [point.value(side, {C: c}) for side in pair]

            if math.isfinite(sum(sides(1))):
                guesses = [-1.0, 2.0, 0.5, _root(lambda c: sides(c)[0] - sides(c)[1])]
                simple = [Fraction(c).limit_denominator(64) for c in guesses if abs(c) < 1e4]
                for c in dict.fromkeys(simple):
                    if screen.is_close(*sides(float(c))):
                        yield sp.Rational(c)
                return


def _root(gap: Callable[[float], float]) -> float:
    a, b = 1.0, 1.1
    at_a = gap(a)
    for _ in range(12):
        at_b = gap(b)
        if not math.isfinite(at_b) or at_a == at_b or abs(a - b) < 1e-7:
            break
        a, b, at_a = b, b - at_b * (b - a) / (at_b - at_a), at_b
    return b
