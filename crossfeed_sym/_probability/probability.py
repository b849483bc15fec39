"""`probability`: the exact engine, for a model of one's own."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from crossfeed_sym._laws.answer import Answer, checked_digits, shortfall
from crossfeed_sym._laws.answer_text import condition_text
from crossfeed_sym._laws.printing import law_text
from crossfeed_sym._numeric.values import exact_value
from crossfeed_sym._probability.question import Question
from crossfeed_sym._probability.reading import listed, read_question
from crossfeed_sym._probability.routes import Exact, exact_route, numeric_route


def probability(*inequalities: Any, let: Any = None, at: Any = None, digits: int = 15) -> Answer:
    """The probability that all the inequalities hold, for independent random variables.

    ``let`` gives their laws, as ``"X, Y ~ uniform"``, a list of such texts, or a mapping from names
    to laws; ``sympy.stats`` variables bring their own. ``at`` gives symbols values, as ``"t=1/2"``,
    a list of such texts, or a mapping.

    An inequality without a random variable is an assumption. A symbol that multiplies a variable
    is taken to be positive, unless an assumption gives its sign.
    """
    digits = checked_digits(digits)
    question = read_question([one for given in inequalities for one in listed(given)], let, at)
    heading = tuple(_heading(question))
    if found := exact_route(question):
        expression = found.expression
        value = None if expression.free_symbols else exact_value(expression, digits)
        return Answer(
            expression=expression,
            method="exact",
            notes=tuple(_notes(found)),
            _value=value,
            _heading=heading,
            _remark="confirmed by simulation",
        )
    method, value = numeric_route(question, digits)
    notes = [*shortfall(value, digits)]
    if any(law.is_double_precision for law in question.laws.values()):
        notes.append("A scipy.stats law with no formula here is good to double precision only.")
    return Answer(
        expression=None, method=method, notes=tuple(notes), _value=value, _heading=heading
    )


def _notes(found: Exact) -> Iterator[str]:
    if found.assumptions:
        is_list = len(found.assumptions) > 1
        texts = (
            f"({condition_text(a)})" if is_list and isinstance(a, sp.Or) else condition_text(a)
            for a in found.assumptions
        )
        yield f"It holds for {' and '.join(texts)}."
    if names := sorted(map(str, found.expression.free_symbols)):
        yield f"Not random, and free: {', '.join(names)}. For a value, add --at {names[0]}=VALUE."


def _heading(question: Question) -> Iterator[str]:
    yield f"P is the probability that {condition_text(sp.S(question.event))}."
    texts = {name: law_text(law) for name, law in question.laws.items()}
    for text in dict.fromkeys(texts.values()):
        yield f"{', '.join(name.name for name in texts if texts[name] == text)} ~ {text}"
