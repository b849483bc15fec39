"""Integrals to infinity that oscillate: each frequency is summed half a period at a time."""

from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache, partial

import sympy as sp
from flint import acb, arb, ctx, fmpq
from sympy.simplify.fu import TR8

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._numeric.pointwise.breakpoints import STEPS, factors
from crossfeed_sym._numeric.pointwise.compiler import GOAL, Scope, compiled, key
from crossfeed_sym._numeric.pointwise.functions import middle, tiny, widened
from crossfeed_sym._numeric.pointwise.integrals import Integrand
from crossfeed_sym._numeric.pointwise.roots import Root, refined, zeros
from crossfeed_sym._numeric.pointwise.rules import DIVERGES, levin

ALTERNATING = (sp.sin, sp.cos, sp.besselj, sp.bessely, sp.Ci, sp.exp)
OSCILLATING = (*ALTERNATING, sp.tan, sp.cot, sp.sec, sp.csc, sp.sinc, sp.Si, *STEPS)


def phases(body: sp.Expr, x: sp.Symbol) -> set[sp.Expr]:
    """The angles, in radians, with which the formula oscillates."""
    found = set()
    for factor in body.atoms(*OSCILLATING):
        angle = factor.args[-1]
        if isinstance(factor, sp.exp):
            angle = sp.expand(angle).coeff(sp.I)
        elif isinstance(factor, STEPS):
            angle = 2 * sp.pi * factor.args[0] / (angle if factor.args[1:] else 1)
        if angle.has(x) and angle.free_symbols <= body.free_symbols:
            angle = sp.expand(angle).as_independent(x, as_Add=True)[1]
            found.add(-angle if angle.could_extract_minus_sign() else angle)
    return found


def oscillates(body: sp.Expr, x: sp.Symbol, near: sp.Expr) -> bool:
    """Whether it oscillates without end, judged by its phases at a place near an end."""
    for phase in phases(body, x):
        at = phase.xreplace({x: near})
        with ctx.workprec(1000):
            scope = {key(s): fmpq(37, 53) for s in at.free_symbols} | {GOAL: 30}
            if acb(compiled(at)(scope)).abs_lower() > 10**6:
                return True
    return False


@lru_cache(maxsize=256)
def _separated(body: sp.Expr, x: sp.Symbol) -> list[tuple[Integrand, sp.Expr | None, bool]]:
    """Parts of the integrand, each with its phase (None if it is smooth) and if it alternates."""
    body = body.replace(sp.sinc, lambda u: sp.sin(u) / u)
    parts = defaultdict(list)
    for term in sp.Add.make_args(_linearised(body, x)):
        periodic = [f for f in sp.Mul.make_args(term) if oscillates(f, x, sp.S(10) ** 60)]
        if not periodic:
            parts[None, False].append(term)
        else:
            alone = len(periodic) == 1 and isinstance(periodic[0], ALTERNATING)
            angles = phases(sp.Mul(*periodic), x)
            alternates = alone and len(angles) == 1 and not phases(periodic[0].args[-1], x)
            parts[_common(angles), alternates].append(term)
    if any(phase is not None and not alternates for phase, alternates in parts):
        return [(Integrand(body, x), _common(phases(body, x)), False)]  # Its parts may diverge.
    return [(Integrand(sp.Add(*terms), x), *how) for how, terms in parts.items()]


def _linearised(body: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Products of sines and cosines as sums of them, with all else left as it is."""
    kept: dict[sp.Expr, sp.Expr] = {}

    def opened(part: sp.Expr) -> sp.Expr:
        if isinstance(part, sp.sin | sp.cos) and part.has(x) and not phases(part.args[0], x):
            return part
        is_polynomial = part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer)
        if is_polynomial and phases(part, x) and not (part.is_Pow and part.exp < 0):
            return part.func(*map(opened, part.args))
        return part if part.is_Number else kept.setdefault(part, sp.Dummy())

    before, body = None, sp.expand(opened(body))
    while body != before:
        before, body = body, sp.expand(TR8(body))
    return body.xreplace({dummy: part for part, dummy in kept.items()})


def _common(angles: set[sp.Expr]) -> sp.Expr:
    first, *_ = sorted(angles, key=sp.default_sort_key)
    ratios = [sp.cancel(angle / first) for angle in angles]
    if not all(ratio.is_Rational for ratio in ratios):
        raise UndecidedError("an integrand oscillates without a period")
    return first * sp.gcd_list(ratios)


def to_infinity(whole: Integrand, scope: Scope, low: Root) -> acb:
    x, start = whole.x, middle(low())
    parts = _separated(whole.body, x)
    # The series begins where nothing is left to happen but the oscillation.
    landmarks = {boundary for part, _, _ in parts for boundary in part.boundaries}
    landmarks |= factors(phase.diff(x) for _, phase, _ in parts if phase is not None)
    for boundary in landmarks:
        if boundary.has(x) and not phases(boundary, x):
            start = max(
                [start, *(middle(root()) for root in zeros(boundary, x, scope, start, None))]
            )
    start = fmpq((start + abs(start) / 4).floor() + 1)
    total = whole.between(scope, low, lambda: start)
    for part, phase, alternates in parts:
        if phase is None:
            total += part.between(scope, lambda: start, None)
        else:
            total += _series(part, phase, alternates, scope, start)
    return total


def _series(part: Integrand, phase: sp.Expr, alternates: bool, scope: Scope, start: fmpq) -> acb:
    goal = scope[GOAL]
    count = goal // 3 + 12
    bits = goal + 30 if alternates else 2 * goal + 80  # Extrapolating equal signs cancels.
    with ctx.workprec(bits + 200):
        place = _places(phase, part.x, scope, start, 1 if alternates else 2)

        def chunk(n: int, width: fmpq = fmpq(1)) -> acb:  # noqa: B008
            ends = (partial(place, fmpq(n)), partial(place, n + width))
            return part.between(scope | {GOAL: bits}, *ends)

        # A series can be extrapolated even if it diverges, so its far terms must be seen to fall.
        near, far = (
            abs(chunk(10**k, fmpq(2, 7))) + abs(chunk(10**k, fmpq(3, 7))) for k in (15, 30)
        )
        falls = far.upper() <= 0.9 * near.upper()
        if falls and not alternates:
            falls = abs(chunk(10**30)).lower() * 10**15 <= 0.9 * abs(chunk(10**15)).upper()
        if not falls:
            raise UndecidedError(DIVERGES)
        terms: list[acb] = []
        for n in range(count + 8):
            terms.append(chunk(n))
            size = max(term.abs_lower() for term in terms)
            if n > 3 and all(t.abs_upper() < size * tiny(goal + 20) for t in terms[-3:]):
                return widened(sum(terms, acb(0)), size * tiny(goal + 10))
        value, other = levin(terms[4:], 5) + sum(terms[:4]), levin(terms[:count], 1)
        if not abs(value - other) < size * tiny(goal // 4):
            raise UndecidedError(DIVERGES)
        return widened(value, 100 * abs(value - other))


def _places(
    phase: sp.Expr, x: sp.Symbol, scope: Scope, start: fmpq, half_turns: int
) -> Callable[[fmpq], acb]:
    """The place at which the phase has made n times so many half turns since the start."""
    function = compiled(phase)

    def turned(place: fmpq) -> arb:
        here, there = (acb(function(scope | {key(x): acb(p)})) for p in (place, start))
        return abs(here - there) / (arb.pi() * half_turns)

    @lru_cache(maxsize=8)
    def solve(n: fmpq, precision: int) -> acb:
        if not phase.diff(x).has(x):
            return acb(start + n / turned(start + 1))
        step = fmpq(1)
        while not turned(start + step) > n:
            step *= 2
        before = start + step / 2 if step > 1 else start
        return refined(lambda p: acb(turned(p) - n), before, start + step) if n else acb(start)

    return lambda n: solve(n, ctx.prec)
