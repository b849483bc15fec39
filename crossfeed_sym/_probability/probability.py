"""`probability`: the exact engine, for a model of one's own."""

from collections.abc import Iterator, Mapping, Sequence

import sympy as sp

from crossfeed_sym._formulas.printing.formula import condition_text
from crossfeed_sym._formulas.reading.formula import listed
from crossfeed_sym._laws.answer import Answer, checked_digits, shortfall
from crossfeed_sym._laws.printing import law_text
from crossfeed_sym._numeric.values import exact_value
from crossfeed_sym._probability.question import Question
from crossfeed_sym._probability.reading import Conditions, Number, Variables, read_question
from crossfeed_sym._probability.routes import Exact, exact_route, numeric_route


def probability(
    *inequalities: Conditions,
    let: Variables | None = None,
    at: str | Sequence[str] | Mapping[str, Number] | Mapping[sp.Symbol, Number] | None = None,
    digits: int = 15,
    given: Conditions | None = None,
) -> Answer:
    """The probability that all the ``inequalities`` hold, for independent random variables.

    They are texts or SymPy relations. ``let`` gives the variables' laws, as ``"X, Y ~ uniform"``, a
    list of such texts, or a mapping from names to laws or to arrays of measured values;
    ``sympy.stats`` variables bring their own. ``at`` gives symbols values, as ``"t=1/2"``, a list
    of such texts, or a mapping. ``digits`` counts significant digits. ``given`` is a condition, or
    a list of conditions that all hold; in a text it may also follow the word "given".

    An inequality without a random variable is an assumption. A symbol that multiplies a variable
    is taken to be positive, unless an assumption gives its sign.

    >>> probability("X > 3/4", given="X > 1/2", let="X ~ uniform").expression
    1/2
    """
    digits = checked_digits(digits)
    question = read_question(
        [one for group in inequalities for one in listed(group)], let, at, given
    )
    read = tuple(dict.fromkeys(note for law in question.laws.values() for note in law.notes))
    heading = tuple(_heading(question))
    if found := exact_route(question):
        expression = found.expression
        value = None if expression.free_symbols else exact_value(expression, digits)
        return Answer(
            expression=expression,
            method="exact",
            notes=(*read, *_notes(found)),
            _value=value,
            _heading=heading,
            _remark=found.remark,
        )
    method, value = numeric_route(question, digits)
    notes = [*read, *shortfall(value, digits)]
    if any(law.is_double_precision for law in question.laws.values()):
        notes.append("A scipy.stats law with no formula here is good to double precision only.")
    return Answer(
        expression=None, method=method, notes=tuple(notes), _value=value, _heading=heading
    )


def _notes(found: Exact) -> Iterator[str]:
    if found.assumptions:
        texts = (condition_text(a, len(found.assumptions) > 1) for a in found.assumptions)
        yield f"It holds for {' and '.join(texts)}."
    if found.expression.has(sp.nan):
        yield "P is undefined (nan) where the condition has probability 0."
    if names := sorted(map(str, found.expression.free_symbols)):
        yield f"Not random, and free: {', '.join(names)}. For a value, add --at {names[0]}=VALUE."


def _heading(question: Question) -> Iterator[str]:
    given = f", given that {condition_text(question.given)}" if question.is_conditional else ""
    yield f"P is the probability that {condition_text(sp.S(question.event))}{given}."
    texts = {name: law_text(law) for name, law in question.laws.items()}
    for text in dict.fromkeys(texts.values()):
        yield f"{', '.join(name.name for name in texts if texts[name] == text)} ~ {text}"
