"""The real zeros of a boundary along one variable, each of which can be had to any precision."""

from collections.abc import Callable, Iterable
from functools import cache, lru_cache, partial
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq, fmpq_poly

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.real_roots import real_roots
from crossfeed_sym._numeric.pointwise.breakpoints import as_polynomial
from crossfeed_sym._numeric.pointwise.compiler import Compiled, Scope, compiled, key
from crossfeed_sym._numeric.pointwise.functions import Number, has_value, middle, sign, tiny

Root = Callable[[], Number]  # Its value at the precision of the moment.
MAX_ZEROS = 5000
GRID, FAR = 509, 40  # A scan's points within an interval, and how far it looks along a half-line.


def zeros(boundary: sp.Expr, x: sp.Symbol, scope: Scope, low: Any, high: Any) -> list[Root]:
    """All zeros of a polynomial boundary; of another, those that a scan from low to high finds.

    The ends are fractions, or None for no end.
    """
    if isinstance(boundary, sp.sin | sp.cos) and low is not None and high is not None:
        line = _coefficients(
            boundary.args[0] / sp.pi + (sp.S.Half if boundary.func is sp.cos else 0), x
        )
        if line is not None and len(line) == 2:
            return _whole_values(line[0], line[1], scope, (low, high))
    coefficients = _coefficients(boundary, x) or _coefficients(_without_log(boundary, x), x)
    if coefficients is None:
        return _scanned(boundary, x, scope, low, high)
    values = [c(scope) for c in coefficients]
    if not all(map(has_value, values)):
        return []
    if len(values) == 2:
        return [lambda: -coefficients[0](scope) / coefficients[1](scope)] if sign(values[1]) else []

    @cache
    def roots(precision: int) -> list[arb]:
        polynomial = fmpq_poly([middle(c(scope)) for c in coefficients])
        return [root.ball() for root in real_roots(polynomial)]

    def again(near: arb) -> Number:
        return acb(min(roots(ctx.prec), key=lambda root: abs(root - near).mid(), default=near))

    return [partial(again, root) for root in roots(ctx.prec)]


@lru_cache(maxsize=4096)
def _without_log(boundary: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """log(u) = c as u = exp(c), whose zero may lie further out than any scan looks."""
    constant, varying = boundary.as_independent(x, as_Add=True)
    slope, rest = varying.as_independent(x, as_Add=False)
    return rest.args[0] - sp.exp(-constant / slope) if rest.func is sp.log else boundary


def _whole_values(
    start: Compiled, slope: Compiled, scope: Scope, ends: Iterable[fmpq]
) -> list[Root]:
    """Where a linear function is a whole number."""
    first, last = sorted(int(middle(start(scope) + slope(scope) * end).floor()) for end in ends)
    if last - first > MAX_ZEROS:
        raise UndecidedError("the formula has too many pieces")
    wholes = range(first, last + 2) if sign(slope(scope)) else ()
    return [partial(lambda n: (n - start(scope)) / slope(scope), n) for n in wholes]


@lru_cache(maxsize=4096)
def _coefficients(boundary: sp.Expr, x: sp.Symbol) -> list[Compiled] | None:
    polynomial = as_polynomial(boundary, x)
    return None if polynomial is None else [compiled(c) for c in polynomial.all_coeffs()[::-1]]


def _grid(low: Any, high: Any, beyond: int) -> list[fmpq]:
    if low is None and high is None:
        return _grid(None, fmpq(1, 997), beyond) + _grid(fmpq(1, 997), None, beyond)
    if low is None:
        return [-x for x in reversed(_grid(-high, None, beyond))]
    close = [fmpq(1, 4**k) / GRID for k in range(40, 0, -1)]
    if high is None:
        far = [FAR * fmpq(5, 4) ** k for k in range(1, 60 if beyond else 1)]
        far += [FAR * 10**6 * fmpq(16) ** k for k in range(beyond)]
        return [low + d for d in (*close, *(fmpq(FAR * k, GRID) for k in range(1, GRID)), *far)]
    shares = (*close, *(fmpq(k, GRID) for k in range(1, GRID)), *(1 - d for d in close[::-1]))
    return [low + (high - low) * share for share in shares]


def _scanned(boundary: sp.Expr, x: sp.Symbol, scope: Scope, low: Any, high: Any) -> list[Root]:
    """Changes of sign. Turning points join the grid, to find close pairs and double zeros."""

    def along(expr: sp.Expr) -> Callable[[fmpq], Number]:
        function, name = compiled(expr), key(x)
        return lambda place: acb(function(scope | {name: acb(place)}))

    is_periodic = boundary.has(sp.sin, sp.cos, sp.tan, sp.besselj, sp.bessely, sp.zeta)
    grid, height, touching = _grid(low, high, 0 if is_periodic else 80), along(boundary), []
    for slope in _slopes(boundary, x):
        for turn in _crossings(along(slope), sorted(grid)):
            place = middle(turn())
            grid.append(place)
            if abs(height(place)) < tiny(ctx.prec - 40):
                touching.append(turn)
    return _crossings(height, sorted(grid)) + touching


@lru_cache(maxsize=4096)
def _slopes(boundary: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The derivative. A factor with a high power comes apart, as its flat zero is slow to find."""
    slope = sp.diff(boundary, x)
    if slope.has(sp.Derivative, sp.Subs, sp.DiracDelta):
        return []
    parts = sp.Mul.make_args(sp.factor_terms(slope))
    flat = [f for f in parts if f.is_Pow and f.exp.is_Integer and f.exp > 2 and f.has(x)]
    return [*(f.base for f in flat), sp.Mul(*(f for f in parts if f not in flat))]


def _crossings(f: Callable[[fmpq], Number], grid: Iterable[fmpq]) -> list[Root]:
    signs = [(place, side) for place in grid if (side := sign(f(place)))]
    return [partial(refined, f, a, b) for (a, s), (b, t) in pairwise(signs) if s != t]


def refined(f: Callable[[fmpq], Number], a: fmpq, b: fmpq) -> Number:
    """By the Illinois method, bisecting now and then in case the zero is a flat one or a jump."""
    left, right = arb(a).mid(), arb(b).mid()
    at_left, at_right = f(left).real.mid(), f(right).real.mid()
    for step in range(4 * ctx.prec):
        if abs(right - left) <= tiny(ctx.prec - 4) * (abs(right) + tiny(ctx.prec)):
            break
        share = at_right / (at_right - at_left)
        if step % 8 == 7 or not share.is_finite():
            share = arb(0.5)
        new = (right - share * (right - left)).mid()
        value = f(new)
        if not sign(value):
            return acb(new)
        if (value.real > 0) == (at_right > 0):
            at_left = at_left / 2
        else:
            left, at_left = right, at_right
        right, at_right = new, value.real.mid()
    return acb(right)
