"""Printed decimals, simulated estimates and plain facts."""

import math
import numbers
from collections.abc import Mapping, Set
from decimal import Decimal
from typing import Any

import sympy as sp
from flint import acb, arb, ctx

from crossfeed_sym._core.errors import InputError, UndecidedError
from crossfeed_sym._core.rationals import as_fmpq
from crossfeed_sym._numeric.pointwise.functions import is_real, widened
from crossfeed_sym._numeric.pointwise.values import value_at
from crossfeed_sym._verification.judge.decimals import spelled
from crossfeed_sym._verification.judge.record import (
    APART,
    Claim,
    Estimate,
    Found,
    Judgement,
    Witness,
)

STANDARD_ERRORS = 4


def ball_of(value: Any, digits: int) -> arb:
    """A derived number. A float is trusted to its precision."""
    if isinstance(value, numbers.Real) and not isinstance(value, sp.Basic):
        value = (
            sp.Rational(value) if isinstance(value, numbers.Rational) else sp.Float(float(value))
        )
    if not isinstance(value, sp.Expr) or value.free_symbols:
        raise InputError(f"the derivation must return a number, not {str(value)[:60]}")
    found = acb(value_at(value, {}, digits))
    if floats := value.atoms(sp.Float):
        trusted = min(sp.core.numbers.prec_to_dps(number._prec) for number in floats)
        if is_real(found) and found.real.abs_lower() > 0:
            leading = math.floor(float(found.real.abs_upper().log() / arb(10).log()))
            found = widened(found, arb(10) ** (leading + 1 - trusted) / 2)
    if not is_real(found):
        raise UndecidedError("the derived value is not a real number")
    return found.real


def _unit(printed: Decimal) -> sp.Rational:
    """One unit of the last digit."""
    return sp.Rational(10) ** printed.as_tuple().exponent


def _float(value: arb, digits: int) -> sp.Float:
    """The digits down to the place of the ball's width, so that a Float is not rounded twice."""
    known = digits if value.is_exact() else 1
    if not value.is_exact() and not value.contains(0):
        leading, last = (float(x.log() / arb(10).log()) for x in (abs(value), 2 * value.rad()))
        known = max(1, min(digits, math.floor(leading) + 1 - round(last)))
    return sp.Float(value.mid().str(known, radius=False), known)


def rounds_to(printed: Decimal, derived: Any, truncated: bool = False) -> Judgement:
    digits = len(printed.as_tuple().digits)
    with ctx.workprec(4 * digits + 200):
        value = ball_of(derived, digits + 20)
        number = _float(value, digits + 3)
        gap = (as_fmpq(printed) - value) / as_fmpq(_unit(printed))
        is_tie = gap.rad() < 1e-9 and abs(gap).contains(0.5)  # Then either neighbour is right.
        if abs(gap) <= 0.5 or is_tie or (abs(gap.mid()) < 1e-9 and gap.rad() < 0.501):
            return Judgement("agrees", "", digits, number=number)
        if not abs(gap) > 0.5:
            return Judgement("undecided", "the derived value has too few digits to round")
        shown = Witness({}, str(printed), spelled(value, digits + 3))
        is_cut = abs(gap) < 1 and gap * value < 0
    remarks = ("The printed digits are cut off instead of rounded.",) * bool(is_cut)
    if is_cut and truncated:
        return Judgement("agrees", "", digits, remarks=remarks, number=number)
    return Judgement("differs", APART, witness=shown, remarks=remarks, number=number)


def within_errors(claim: Claim) -> Judgement:
    printed, derived = claim.printed(), claim.derived()
    number = None
    if not isinstance(derived, Estimate):
        with ctx.workprec(100):
            ball = ball_of(derived, 20)
            number = _float(ball, 6)
        derived = Estimate(float(ball), float(ball.rad()))
    stated, theirs = float(printed), claim.error
    if claim.samples:
        share = min(max(derived.value, 1 / claim.samples), 1 - 1 / claim.samples)
        theirs = math.sqrt(max(share * (1 - share), 0) / claim.samples)
    error = math.hypot(theirs, derived.error)
    if error <= 1e-15 * abs(derived.value):
        raise InputError("an estimate needs samples=, error=, or a derived Estimate")
    rounding = float(_unit(printed)) / 2 if isinstance(printed, Decimal) else 0
    distance = max(abs(stated - derived.value) - rounding, 0) / error
    reason = f"{distance:.1f} standard errors apart"
    if distance <= STANDARD_ERRORS:
        return Judgement("agrees", reason, number=number)
    return Judgement(
        "differs", reason, witness=Witness({}, str(printed), f"{derived.value:.6g}"), number=number
    )


def same_fact(printed: Any, derived: Any) -> Judgement:
    found = derived if isinstance(derived, Found) else Found(derived)
    if _plain(printed) == _plain(found.value):
        return Judgement("proved" if found.exact else "agrees", found.evidence)
    if found.value is None:
        return Judgement("undecided", found.evidence or "the derivation has no answer")
    shown = Witness({}, fact_text(printed), fact_text(found.value))
    return Judgement("differs", found.evidence, witness=shown)


def _plain(fact: Any) -> Any:
    """A form in which a list equals a tuple, and SymPy's and NumPy's values equal Python's."""
    fact = fact.tolist() if hasattr(fact, "tolist") else fact
    if isinstance(fact, Mapping):
        return frozenset((_plain(k), _plain(v)) for k, v in fact.items()), "mapping"
    if isinstance(fact, Set | sp.FiniteSet):
        return frozenset(map(_plain, fact))
    if isinstance(fact, list | tuple | range | sp.Tuple):
        return tuple(map(_plain, fact))
    if isinstance(fact, bool | sp.logic.boolalg.BooleanAtom):
        return "truth", bool(fact)
    return int(fact) if isinstance(fact, sp.Integer) else fact


def fact_text(fact: Any) -> str:
    fact = fact.tolist() if hasattr(fact, "tolist") else fact
    if isinstance(fact, Mapping):
        return "{" + ", ".join(f"{fact_text(k)}: {fact_text(v)}" for k, v in fact.items()) + "}"
    if isinstance(fact, Set | sp.FiniteSet):
        return "{" + ", ".join(sorted(map(fact_text, fact), key=lambda t: (len(t), t))) + "}"
    if isinstance(fact, list | tuple | range | sp.Tuple):
        return "(" + ", ".join(map(fact_text, fact)) + ")"
    return str(fact).lower() if isinstance(fact, bool | sp.logic.boolalg.BooleanAtom) else str(fact)
