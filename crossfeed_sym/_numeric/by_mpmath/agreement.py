"""The digits to which two formulas agree, when mpmath takes their integrals ever more finely.

Agreement needs no estimate of the error, since it does not come about by chance. Disagreement
does, and is declared only once the refinements have settled somewhere else.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp
from mpmath import mp, mpf
from mpmath.libmp import NoConvergence

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.progress import progress
from crossfeed_sym._numeric.by_mpmath.formulas import BeyondMpmath, compiled, is_cut_everywhere
from crossfeed_sym._numeric.by_mpmath.rules import Rule, gauss, logarithmic, tanh_sinh

FAILURES = (BeyondMpmath, NoConvergence, ArithmeticError, LookupError, TypeError, ValueError)


@dataclass(frozen=True)
class Agreement:
    """`conflict` holds the two values, as text, if they are surely different."""

    digits: int
    conflict: tuple[str, str] | None = None


def agreement(left: sp.Expr, right: sp.Expr, digits: int, seconds: float) -> Agreement | None:
    """Up to that many digits, or as many as the time allows; None if mpmath gives no value."""
    found: list[Agreement] = []

    def refine() -> None:
        for family in (gauss, logarithmic, tanh_sinh):
            if family is logarithmic and any(step.conflict for step in found):
                continue  # It could neither bear a conflict out nor clear it up.
            with suppress(*FAILURES):
                for step in progress(_refinements(left, right, family(digits), digits), "mpmath"):
                    found.append(step)
                    if step.digits == digits:
                        return

    precision = mp.prec
    within(seconds, refine)
    mp.prec = precision  # The time may have run out just as it was to be restored.
    best = max(found, key=lambda step: step.digits, default=None)
    conflicts = [step for step in found if step.conflict]
    if best and conflicts and best.digits < min(digits, conflicts[-1].digits + 3):
        return conflicts[-1] if is_cut_everywhere(left - right) else Agreement(best.digits)
    return best and Agreement(best.digits)


def _refinements(
    left: sp.Expr, right: sp.Expr, rules: Iterator[Rule], digits: int
) -> Iterator[Agreement]:
    """They end once they have settled, or if the family does not suit."""
    before, gained = None, 0
    for level, rule in enumerate(rules):
        with mp.workdps(rule.precision):
            a, b = (compiled(side, rule)({}) for side in (left, right))
            if not mp.isfinite(a - b):
                return
            agreed = min(digits, _places(a - b, abs(b) or 1))
            settled = 0 if before is None else _places(a - b - before, max(abs(a), abs(b)) or 1)
            is_apart = level > 1 and rule.cuts_at_peaks and agreed < min(digits, settled - 8)
            conflict = (mp.nstr(a, agreed + 8), mp.nstr(b, agreed + 8)) if is_apart else None
            before = a - b
        yield Agreement(agreed, conflict)
        if is_apart or agreed < rule.least or (rule.must_gain and agreed < 1.3 * gained + 2):
            return
        gained = agreed


def _places(gap: mpf, size: mpf) -> int:
    """The significant digits of the size that the gap leaves alone, but for their rounding."""
    if not gap:
        return mp.dps
    places = int(mp.floor(mp.log10(size)) + 1 - mp.log10(abs(gap) / 0.6))
    return min(max(0, places), mp.dps)
