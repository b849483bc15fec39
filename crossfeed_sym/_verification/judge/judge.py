"""The verdict on a claim, computed afresh from what is printed and what is derived."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError, UndecidedError
from crossfeed_sym._verification.judge.criteria import equivalent, keeps_sign
from crossfeed_sym._verification.judge.domain import Domain
from crossfeed_sym._verification.judge.equality import equal, folds, numerically, special_case
from crossfeed_sym._verification.judge.figures import rounds_to, same_fact, within_errors
from crossfeed_sym._verification.judge.record import Claim, Judgement

# Seconds for a proof. A claim recorded as proved must not fail because the machine is busy.
PATIENT, BRIEF = 120, 1
GIVING_UP = (
    ArithmeticError,
    MemoryError,
    RuntimeError,
    TypeError,
    ValueError,
    sp.polys.BasePolynomialError,
)


def judge(claim: Claim, digits: int) -> Judgement:
    return guarded(lambda: _judged(claim, digits))


def guarded(work: Callable[[], Judgement]) -> Judgement:
    """Where no route leads to a verdict, or SymPy gives up on the way, it is undecided."""
    try:
        return work()
    except InputError:
        raise
    except UndecidedError as error:
        return Judgement("undecided", str(error))
    except GIVING_UP as error:
        return Judgement("undecided", f"the formula cannot be evaluated ({type(error).__name__})")


def _judged(claim: Claim, digits: int) -> Judgement:
    judgement = compare(claim, digits)
    if claim.integral is not None and judgement.verdict != "undecided":
        judgement = _validated(claim, judgement, digits)
    if claim.kind == "formula" and judgement.verdict == "differs":
        judgement = _special_case(claim, judgement, digits)
    return judgement


def compare(claim: Claim, digits: int) -> Judgement:
    """Printed against derived, and no more."""
    printed, derived = _sides(claim)
    if claim.kind == "formula":
        seconds = PATIENT if claim.recorded == "proved" else BRIEF
        return equal(printed, derived, claim.assumptions(), digits, seconds)
    if claim.kind == "criterion":
        return equivalent(printed, derived, claim.assumptions())
    if claim.kind == "sign":
        return keeps_sign(derived, printed, claim.assumptions())
    if claim.kind == "decimal":
        return rounds_to(printed, derived, claim.truncated)
    return within_errors(claim) if claim.kind == "estimate" else same_fact(printed, derived)


def _sides(claim: Claim) -> tuple[Any, Any]:
    """As they are compared: what is printed is shown as it stands, and evaluated only here."""
    printed, derived = claim.printed(), claim.derived()
    if claim.evaluate is None:
        return printed, derived
    return claim.evaluate(printed), claim.evaluate(derived)


def _validated(claim: Claim, judgement: Judgement, digits: int) -> Judgement:
    """A derived formula counts only if quadrature of its defining integral gives the same."""
    assert claim.integral is not None
    integral, derived = claim.integral(), _sides(claim)[1]
    domain = Domain([integral, derived], claim.assumptions())
    count = 2 if folds(integral) < 2 else 1  # And a point in each piece, if there are more.
    check = numerically(
        domain.own(integral), domain.own(derived), domain, digits, count=count, probe=False
    )
    if check.holds:
        return judgement.noting(
            f"Quadrature confirms the derived integral to {check.digits} digits."
        )
    reason = f"quadrature does not confirm the derived formula: {check.reason}"
    if shown := check.witness:
        where = ", ".join(f"{x} = {value}" for x, value in shown.point.items())
        reason += f" ({shown.left} against {shown.right}{' at ' * bool(where)}{where})"
    return Judgement("undecided", reason)


def _special_case(claim: Claim, judgement: Judgement, digits: int) -> Judgement:
    if claim.holds_if is None:
        found = special_case(*_sides(claim), claim.assumptions())
        return replace(judgement, holds_if=found)
    narrower = (*claim.assumptions(), *claim.holds_if())
    special = equal(*_sides(claim), narrower, digits, BRIEF)
    if not special.holds:
        return Judgement("undecided", "the printed formula fails in its recorded special case too")
    return replace(judgement, holds_if=sp.And(*claim.holds_if()))
