"""The best route for an event: an exact formula, else quadrature, else simulation."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import InputError, UndecidedError
from crossfeed_sym._exact.conditions import inequality
from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._numeric.quadrature.estimates import MAX_DIGITS, Estimate
from crossfeed_sym._numeric.sampling.wilson import Proportion, wilson
from crossfeed_sym._numeric.values import Value, counted, estimated
from crossfeed_sym._probability.conditional import UNDEFINED, quotient
from crossfeed_sym._probability.confirmation import confirmed_by
from crossfeed_sym._probability.exact import assumed_positive, exact_pieces
from crossfeed_sym._probability.linear import Piece
from crossfeed_sym._probability.piecewise import tidied
from crossfeed_sym._probability.quadrature import plane_chance
from crossfeed_sym._probability.question import Question
from crossfeed_sym._probability.sampling import SEED, count_hits
from crossfeed_sym._probability.signs import Contradiction

EXACT_SECONDS = 30
PLANE_SECONDS = 60
DRAWS = 40_000_000  # Of single variables, in a simulation that is itself the answer.
IMPOSSIBLE = (
    "the condition has probability 0, so nothing is defined given it; to fix a variable's value,"
    " declare it as constant(VALUE)"
)


class Exact(NamedTuple):
    expression: sp.Expr
    pieces: list[Piece]
    assumptions: tuple[sp.Basic, ...]
    remark: str


def exact_route(question: Question) -> Exact | None:
    """The formula, confirmed numerically in each piece that a search reaches."""
    if question.is_conditional:
        return _conditional(question)
    try:
        implied = map(inequality, assumed_positive(question))
        question = replace(question, assumptions=(*question.assumptions, *implied))
        pieces = within(EXACT_SECONDS, lambda: exact_pieces(question))
    except (NoClosedForm, OverflowError):  # SymPy overflows on a power such as (3/10)^(1000/873).
        return None
    except Contradiction:
        raise InputError("the assumptions on the symbols cannot all hold") from None
    if not pieces:
        return None
    expression = tidied(pieces, question.assumptions)
    try:
        remark = f"confirmed by {confirmed_by(expression, question)}"
    except OverflowError:
        return None
    except UndecidedError:
        if question.symbols:
            raise
        return None  # A number can still be had.
    return Exact(expression, pieces, question.assumptions, remark)


def _conditional(question: Question) -> Exact | None:
    if (given := exact_route(question.about(question.given))) and given.expression == 0:
        raise InputError(IMPOSSIBLE)
    if not given:
        return None
    both = replace(question, assumptions=given.assumptions).about(question.event & question.given)
    if not (joint := exact_route(both)):
        return None
    pieces = list(quotient(joint.pieces, given.pieces, joint.assumptions))
    expression = tidied(pieces, joint.assumptions).xreplace({UNDEFINED: sp.nan})
    pieces = [(formula.xreplace({UNDEFINED: sp.nan}), where) for formula, where in pieces]
    remark = max(joint.remark, given.remark, key=lambda text: ("simulation" in text, len(text)))
    return Exact(expression, pieces, joint.assumptions, f"a quotient of two formulas {remark}")


def numeric_route(question: Question, digits: int) -> tuple[str, Value]:
    if names := sorted(map(str, question.symbols)):
        raise InputError(f"found no exact formula in {', '.join(names)}; add --at {names[0]}=VALUE")
    standard = question.standardised()
    with suppress(NoClosedForm, UndecidedError):
        if found := within(PLANE_SECONDS, lambda: _quadrature(standard, min(digits, MAX_DIGITS))):
            is_rough = any(law.is_double_precision for law in standard.laws.values())
            return "quadrature", estimated(found, digits, is_rough)
    samples = DRAWS // max(len(standard.laws), 4)
    hits, met = count_hits(question, samples, SEED)
    if not met:
        raise UndecidedError(f"the condition never held in {samples} draws")
    return "simulation", counted(Proportion(hits, met, 0, *wilson(hits, met)), SEED)


def _quadrature(question: Question, digits: int) -> Estimate:
    if not question.is_conditional:
        return plane_chance(question, digits)
    given = plane_chance(question.about(question.given), digits + 2)
    if not given.value:
        raise InputError(IMPOSSIBLE)
    joint = plane_chance(question.about(question.event & question.given), digits + 2)
    ratio = joint.value / given.value
    return Estimate(ratio, (joint.error + ratio * given.error) / (given.value - given.error))
