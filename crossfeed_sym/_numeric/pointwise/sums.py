"""Sums and products: term by term, and an endless tail by Gregory's or Euler's formula."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import cache, lru_cache
from itertools import pairwise

import sympy as sp
from flint import acb, arb, ctx, fmpq

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._numeric.pointwise.compiler import GOAL, Compiled, Scope, compiled, key
from crossfeed_sym._numeric.pointwise.functions import (
    NOTHING,
    Number,
    has_value,
    middle,
    tiny,
    widened,
)
from crossfeed_sym._numeric.pointwise.integrals import Integrand
from crossfeed_sym._numeric.pointwise.oscillatory import phases
from crossfeed_sym._numeric.pointwise.roots import zeros

MAX_TERMS, MAX_STEEP = 200_000, 20_000
DIVERGES = "a sum does not converge"
Terms = Callable[[int], Number]


def compiled_series(expr: sp.Sum | sp.Product) -> Compiled:
    *inner, (k, low, high) = expr.limits
    body = expr.func(expr.function, *inner) if inner else expr.function
    is_sum = isinstance(expr, sp.Sum)
    if low == -sp.oo:
        mirrored = expr.func(body.subs(k, -k), (k, 1 if high == sp.oo else -high, sp.oo))
        rest = expr.func(body, (k, 0, high)) if high == sp.oo else int(not is_sum)
        return compiled(mirrored + rest if is_sum else mirrored * rest)

    def series(scope: Scope) -> Number:
        first, last = compiled(low)(scope), None if high == sp.oo else compiled(high)(scope)
        if not _is_whole(first) or not (last is None or (_is_whole(last) and last >= first - 1)):
            return NOTHING
        term, start = _terms(body, k, scope), int(first.p)
        if last is not None:
            return _direct(term, start, int(last.p) + 1, is_sum)
        summand = body if is_sum else sp.log(body)
        calm = _past_landmarks(summand, k, scope, start)
        head = _direct(term, start, calm, is_sum)
        tail = _endless(summand, k, scope, calm) if has_value(head) else NOTHING
        return head + tail if is_sum else head * tail.exp()

    return series


def _is_whole(x: Number) -> bool:
    return type(x) is fmpq and x.q == 1


def _terms(body: sp.Expr, k: sp.Symbol, scope: Scope) -> Terms:
    function, name = compiled(body), key(k)
    return lambda n: function(scope | {name: fmpq(n)})


def _direct(term: Terms, start: int, stop: int, is_sum: bool = True) -> Number:
    if stop - start > MAX_TERMS:
        raise UndecidedError(f"a sum or product needs more than {MAX_TERMS} terms")
    terms = map(term, range(start, stop))
    terms = map(acb, terms) if stop - start > 200 else terms  # Long exact sums are slow.
    return sum(terms, fmpq(0)) if is_sum else math.prod(terms, start=fmpq(1))


def _past_landmarks(body: sp.Expr, k: sp.Symbol, scope: Scope, start: int) -> int:
    """An index after which the terms have no kink, pole or peak."""
    boundaries = [
        w for w in Integrand(body, k).boundaries if not (phases(w, k) or _has_signs(w, k))
    ]
    places = [middle(root()) for w in boundaries for root in zeros(w, k, scope, fmpq(start), None)]
    return max([start, *(int(place.floor()) + 2 for place in places)])


def _has_signs(expr: sp.Expr, k: sp.Symbol) -> bool:
    return any(p.exp.has(k) and p.base.is_negative for p in expr.atoms(sp.Pow))


def _endless(body: sp.Expr, k: sp.Symbol, scope: Scope, start: int) -> acb:
    term, goal = _terms(body, k, scope), scope[GOAL]
    stop = max(start, 0) + 3 * goal
    total, size, quiet = acb(0), arb(0), 0
    for n in range(start, stop + MAX_STEEP):
        # While the terms change fast, no formula for the tail applies and the sum goes on.
        if n >= stop and (n - stop) % 500 == 0 and not _is_steep(term, n):
            break
        value = acb(term(n))
        if not value.is_finite():
            return NOTHING
        total, size = total + value, max(size, value.abs_lower())
        quiet = quiet + 1 if value.abs_upper() <= size * tiny(goal + 30) else 0
        if quiet >= 12 and _stays_quiet(term, n, size * tiny(goal + 20)):
            return widened(total, size * tiny(goal + 10))
    else:
        raise UndecidedError(DIVERGES)
    with ctx.workprec(2 * ctx.prec + 100):
        for turn, amplitude in _by_frequency(body, k).items():
            total += _tail(amplitude, acb(compiled(turn)(scope)), k, scope, n, size)
    return total


def _is_steep(term: Terms, n: int) -> bool:
    here, there = (sum(abs(acb(term(m + j))) for j in range(12)) for m in (n, 2 * n))
    return bool(there > here * 10**6 or there * 10**6 < here)


def _stays_quiet(term: Terms, n: int, tolerance: arb) -> bool:
    """Samples further and further out, each standing for as many terms as its index."""
    for index in (abs(n) + 2**j + i for j in range(3, 14) for i in (0, 1, 2)):
        if not abs(acb(term(index))) * index <= tolerance * 1000:
            return False
    return True


@lru_cache(maxsize=256)
def _by_frequency(body: sp.Expr, k: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    """The term as a sum of z**k times a smooth amplitude, with each z on the unit circle."""
    periodic = {f: f.rewrite(sp.exp) for f in body.atoms(sp.sin, sp.cos) if _is_line(f.args[0], k)}
    if periodic or _has_signs(body, k):
        top, bottom = sp.fraction(body.xreplace(periodic))
        terms = [term / bottom for term in sp.Add.make_args(sp.expand(top, power_exp=False))]
    else:
        terms = [body]
    found: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for term in terms:
        turn, amplitude = sp.S.One, sp.S.One
        for factor in sp.Mul.make_args(term):
            base, exponent = factor.as_base_exp()
            if not base.has(k) and _is_line(exponent, k):
                ratio = base ** exponent.diff(k)
                turn *= ratio / abs(ratio)
                factor = abs(ratio) ** k * base ** exponent.subs(k, 0)
            amplitude *= factor
        found[turn] += amplitude
    if any(phases(a, k) or _has_signs(a, k) for a in found.values()):
        raise UndecidedError("the terms of a sum oscillate in a way that cannot be extrapolated")
    return found


def _is_line(expr: sp.Expr, k: sp.Symbol) -> bool:
    return bool(expr.has(k) and expr.is_polynomial(k) and not expr.diff(k).has(k))


def _tail(amplitude: sp.Expr, z: acb, k: sp.Symbol, scope: Scope, start: int, size: arb) -> acb:
    goal, smooth = scope[GOAL], _terms(amplitude, k, scope)
    if (z - 1).contains(0):
        try:
            total = Integrand(amplitude, k).between(scope, lambda: fmpq(start), None)
        except UndecidedError:
            raise UndecidedError(DIVERGES) from None
        weights = (_gregory(j) for j in range(1, goal))
    else:
        near, far = (abs(acb(smooth(10**n))) for n in (15, 30))
        if not far.upper() <= 0.9 * near.upper():
            raise UndecidedError(DIVERGES)
        later = start + int((6 * goal / middle(abs(1 - z))).floor())
        total = _direct(lambda n: z**n * smooth(n), start, later)
        start, weights = later, (z ** (later + j) / (1 - z) ** (j + 1) for j in range(goal))
    differences, small = [acb(smooth(start + j)) for j in range(goal // 2 + 10)], 0
    for weight, _ in zip(weights, range(len(differences)), strict=False):
        correction = differences[0] * weight
        total += correction
        small = small + 1 if correction.abs_lower() <= size * tiny(goal) else 0
        if small == 3:
            return widened(total, size * tiny(goal - 4))
        differences = [b - a for a, b in pairwise(differences)]
    raise UndecidedError(DIVERGES)


@cache
def _gregory(n: int) -> fmpq:
    """The coefficients of z/log(1 + z)."""
    if n == 0:
        return fmpq(1)
    return sum((_gregory(n - j) * fmpq((-1) ** (j + 1), j + 1) for j in range(1, n + 1)), fmpq(0))
