"""Events in measured values: every combination of them is counted."""

import math

import numpy as np
import sympy as sp

from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._probability.question import Question, gaps
from crossfeed_sym._probability.sampling import compiled, terms_of

MAX_COMBINATIONS = 4_000_000
MAX_CLOSE_CALLS = 20_000
BLUR = 1e-9  # Sides that agree to this share of their terms are compared exactly.


def counted_chance(question: Question) -> sp.Rational:
    """For samples in polynomial inequalities. The question must be standardised."""
    names, laws = list(question.laws), list(question.laws.values())
    shape = [len(law.atoms) for law in laws]
    if not all(law.standard.size for law in laws) or math.prod(shape) > MAX_COMBINATIONS:
        raise NoClosedForm
    grid = np.meshgrid(
        *([float(at) for at, _ in law.atoms] for law in laws), sparse=True, indexing="ij"
    )
    close = np.zeros(shape, bool)
    for gap in gaps(question.event):
        for side in sp.together(gap).as_numer_denom():
            if not side.is_polynomial(*names) or side.free_symbols - set(names):
                raise NoClosedForm
            with np.errstate(all="ignore"):
                terms = terms_of(sp.Add.make_args(sp.expand(side)), names)(grid)
                close |= np.logical_not(abs(sum(terms)) > BLUR * sum(map(abs, terms)))
    if close.sum() > MAX_CLOSE_CALLS:
        raise NoClosedForm
    with np.errstate(all="ignore"):
        holds = np.broadcast_to(compiled(question.event, names, False)(grid), shape).copy()
    for index in zip(*np.nonzero(close), strict=True):
        point = {name: law.atoms[k][0] for name, law, k in zip(names, laws, index, strict=True)}
        holds[index] = bool(Question(question.event, {}).subs(point).event)
    hits = holds.astype(object if math.prod(law.standard.size for law in laws) > 2**62 else int)
    for law in reversed(laws):
        hits = hits @ np.array([int(weight * law.standard.size) for _, weight in law.atoms])
    return sp.Rational(int(hits), math.prod(law.standard.size for law in laws))
