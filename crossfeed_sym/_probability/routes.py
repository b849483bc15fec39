"""The best route for an event: an exact formula, else quadrature, else simulation."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

import sympy as sp

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import InputError, UndecidedError
from crossfeed_sym._exact.conditions import inequality
from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._laws.examples import examples
from crossfeed_sym._numeric.balls import decimal
from crossfeed_sym._numeric.quadrature.estimates import MAX_DIGITS, Estimate, confirms
from crossfeed_sym._numeric.sampling.wilson import wilson
from crossfeed_sym._numeric.values import Value, counted, estimated
from crossfeed_sym._probability.exact import assumed_positive, exact_pieces
from crossfeed_sym._probability.linear import Piece
from crossfeed_sym._probability.plane import plane_chance
from crossfeed_sym._probability.question import Question
from crossfeed_sym._probability.sampling import count_hits
from crossfeed_sym._probability.signs import Contradiction
from crossfeed_sym._probability.tidy import tidied

EXACT_SECONDS = 30
PLANE_SECONDS = 60
DRAWS = 40_000_000  # Of single variables, in a simulation that is itself the answer.
CHECK_SAMPLES = 200_000
MAX_CHECKS = 12
SEED = 0


class Exact(NamedTuple):
    expression: sp.Expr
    pieces: list[Piece]
    assumptions: tuple[sp.Basic, ...]


def exact_route(question: Question) -> Exact | None:
    """The formula, confirmed by simulation in each piece that a search reaches."""
    try:
        implied = map(inequality, assumed_positive(question))
        question = replace(question, assumptions=(*question.assumptions, *implied))
        pieces = within(EXACT_SECONDS, lambda: exact_pieces(question))
    except NoClosedForm:
        return None
    except Contradiction:
        raise InputError("the assumptions on the symbols cannot all hold") from None
    if not pieces:
        return None
    expression = tidied(pieces, question.assumptions)
    for values in _trials(expression, question):
        exact = Fraction(decimal(expression.xreplace(values) + 1, 15)) - 1
        hits = count_hits(question.subs(values), CHECK_SAMPLES, SEED)
        error = Fraction(math.sqrt(min(hits, CHECK_SAMPLES - hits) + 2) / CHECK_SAMPLES)
        if not confirms(Estimate(Fraction(hits, CHECK_SAMPLES), error, is_random=True), exact):
            raise UndecidedError(
                "the derived formula is withheld, as simulation does not confirm it"
            )
    return Exact(expression, pieces, question.assumptions)


def _trials(expression: sp.Expr, question: Question) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    conditions = [condition for _, condition in expression.args] if expression.is_Piecewise else []
    names = question.symbols | sp.Tuple(*question.assumptions).free_symbols
    reached: set[int] = set()
    for values in islice(examples(names, question.subs), 1 + 30 * len(conditions)):
        piece = next((i for i, c in enumerate(conditions) if c.xreplace(values) == sp.true), 0)
        if piece not in reached and len(reached) < MAX_CHECKS:
            reached.add(piece)
            yield values


def numeric_route(question: Question, digits: int) -> tuple[str, Value]:
    if names := sorted(map(str, question.symbols)):
        raise InputError(f"found no exact formula in {', '.join(names)}; add --at {names[0]}=VALUE")
    standard = question.standardised()
    try:
        found = within(PLANE_SECONDS, lambda: plane_chance(standard, min(digits, MAX_DIGITS)))
        if found:
            return "quadrature", estimated(
                found, digits, any(law.is_double_precision for law in standard.laws.values())
            )
    except (NoClosedForm, UndecidedError):
        pass
    samples = DRAWS // max(len(standard.laws), 4)
    hits = count_hits(question, samples, SEED)
    return "simulation", counted(hits, samples, *wilson(hits, samples), SEED)
