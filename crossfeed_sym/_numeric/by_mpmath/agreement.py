"""The digits to which two formulas agree, when mpmath takes their integrals ever more finely.

Agreement needs no estimate of the error, since it does not come about by chance. Disagreement
does, and is declared only once the refinements have settled somewhere else.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import sympy as sp
from mpmath import mp, mpf
from mpmath.calculus.quadrature import GaussLegendre
from mpmath.libmp import NoConvergence

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.progress import progress
from crossfeed_sym._numeric.by_mpmath.formulas import BeyondMpmath, Rule, compiled

GUARD = 10  # digits
FAILURES = (BeyondMpmath, NoConvergence, ArithmeticError, TypeError, ValueError)
Integrand = Callable[[mpf], mpf]
_GAUSS = GaussLegendre(mp)


@dataclass(frozen=True)
class Agreement:
    """`conflict` holds the two values, as text, if they are surely different."""

    digits: int
    conflict: tuple[str, str] | None = None


def agreement(left: sp.Expr, right: sp.Expr, digits: int, seconds: float) -> Agreement | None:
    """Up to that many digits, or as many as the time allows; None if mpmath gives no value."""
    found: list[Agreement] = []

    def refine() -> None:
        for rules in (_gauss_rules(digits), _tanh_sinh_rules(digits)):
            with suppress(*FAILURES):
                for step in progress(_refinements(left, right, rules, digits), "mpmath"):
                    found.append(step)
                    if step.digits == digits:
                        return

    precision = mp.prec
    within(seconds, refine)
    mp.prec = precision  # The time may have run out just as it was to be restored.
    best = max(found, key=lambda step: step.digits, default=None)
    conflicts = [step for step in found if step.conflict]
    if best and conflicts and best.digits < min(digits, conflicts[-1].digits + 3):
        return conflicts[-1]
    return best and Agreement(best.digits)


def _refinements(
    left: sp.Expr, right: sp.Expr, rules: Iterator[tuple[Rule, int, bool]], digits: int
) -> Iterator[Agreement]:
    """They end once they have settled, or if a rule that must converge fast does not."""
    before, gained = None, 0
    for level, (rule, precision, must_be_fast) in enumerate(rules):
        with mp.workdps(precision):
            a, b = (compiled(side, rule)({}) for side in (left, right))
            if not mp.isfinite(a - b):
                return
            size = max(abs(a), abs(b))
            agreed = min(digits, _places(a - b, abs(b) or 1))
            settled = 0 if before is None else _places(a - b - before, size or 1)
            is_apart = level > 1 and agreed < digits and min(settled, precision) > agreed + 8
            conflict = (mp.nstr(a, agreed + 8), mp.nstr(b, agreed + 8)) if is_apart else None
            before = a - b
        yield Agreement(agreed, conflict)
        if is_apart or (must_be_fast and level > 1 and agreed < 1.3 * gained + 2):
            return
        gained = agreed


def _places(gap: mpf, size: mpf) -> int:
    """The significant digits of the size that the gap leaves alone, but for their rounding."""
    if not gap:
        return mp.dps
    return max(0, int(mp.floor(mp.log10(size)) + 1 - mp.log10(abs(gap) / 0.6)))


def _gauss_rules(digits: int) -> Iterator[tuple[Rule, int, bool]]:
    """Quick where the pieces are analytic up to their ends, and the tails light."""
    for degree in range(2, digits.bit_length() + 2):
        yield partial(_gauss, degree, min(digits + 3, 7 * 2**degree // 4)), digits + GUARD, True


def _tanh_sinh_rules(digits: int) -> Iterator[tuple[Rule, int, bool]]:
    """For the rest. Nodes come as near an end as the precision lets them, so it is raised."""
    for degree in range(2, digits.bit_length() + 5):
        aim = min(digits, 2 ** (degree + 1))
        yield partial(_tanh_sinh, degree, aim + 3), 2 * aim + GUARD + 3 * degree, False


def _gauss(degree: int, aim: int, f: Integrand, low: mpf, high: mpf) -> mpf:
    if mp.isinf(low) or mp.isinf(high):
        end, side = (low, 1) if mp.isinf(high) else (high, -1)
        if (reach := _reach(f, end, side, aim)) is None:
            return _gauss(degree, aim, lambda u: f(end + side * (1 / u - 1)) / u**2, 0, mp.one)
        (low, high), degree = sorted((end, end + side * reach)), degree + 1
    half = (high - low) / 2
    if not any(f(low + half * share) for share in (0.13, 1.01, 1.87)):
        return mp.zero  # A piece outside the support.
    nodes = _GAUSS.get_nodes(-1, 1, degree, mp.prec)
    return half * mp.fdot((weight, f(low + half * (1 + u))) for u, weight in nodes)


def _tanh_sinh(degree: int, aim: int, f: Integrand, low: mpf, high: mpf) -> mpf:
    if mp.isinf(low) or mp.isinf(high):
        end, side = (low, 1) if mp.isinf(high) else (high, -1)
        if (reach := _reach(f, end, side, aim)) is not None:
            low, high = sorted((end, end + side * reach))
    return mp.quad(f, [low, high], maxdegree=degree)


def _reach(f: Integrand, end: mpf, side: int, digits: int) -> mpf | None:
    """The distance past which a light tail adds nothing to those digits; None for a heavy one."""
    largest, negligible = mp.zero, mpf(10) ** -digits

    def mass(distance: mpf) -> mpf:
        return abs(f(end + side * distance)) * distance

    for distance in (mpf(2) ** n for n in range(-3, 14)):
        largest = max(largest, here := mass(distance))
        if here <= largest * negligible and (largest or distance > 4):
            nearer = (distance * share for share in (0.6, 0.7, 0.85))
            return next((d for d in nearer if mass(d) <= largest * negligible), distance)
    return None
