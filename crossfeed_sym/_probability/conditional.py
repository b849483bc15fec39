"""The exact probability of an event given another: a quotient, piece by piece."""

from collections.abc import Iterator, Sequence
from itertools import product

import sympy as sp

from crossfeed_sym._core.deadline import within
from crossfeed_sym._probability.linear import Piece
from crossfeed_sym._probability.signs import Contradiction, Signs

UNDEFINED = sp.Dummy("undefined")  # Unlike nan, it is equal to itself while pieces are tidied.


def quotient(
    joint: Sequence[Piece], given: Sequence[Piece], assumptions: Sequence[sp.Basic]
) -> Iterator[Piece]:
    """In each list the first piece that holds applies, and so it does in their product."""
    for (above, one), (below, other) in product(joint, given):
        conditions = [*sp.And.make_args(one), *sp.And.make_args(other)]
        equations = [c.args for c in conditions if c.is_Equality]
        if _can_hold([c.subs(equations) for c in [*conditions, *assumptions]]):
            above, below = (sp.S(formula).subs(equations) for formula in (above, below))
            for end in _ends(conditions):
                if below != 0 and below.subs(*end) == 0:
                    yield UNDEFINED, sp.And(sp.Eq(*end), *conditions)
            yield UNDEFINED if below == 0 else _reduced(above / below), sp.And(*conditions)


def _ends(conditions: list[sp.Basic]) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
    """A symbol and its value, for each boundary that belongs to the region."""
    closed = (c for c in conditions if isinstance(c, sp.Le | sp.Ge))
    return ((c.lhs, c.rhs) for c in closed if c.lhs.is_Symbol and not c.rhs.has(c.lhs))


def _can_hold(conditions: list[sp.Basic]) -> bool:
    """Regions that only touch are left out: their neighbours' formulas hold on the boundary."""
    orders = [c.gts - c.lts for c in conditions if isinstance(c, sp.Lt | sp.Le | sp.Gt | sp.Ge)]
    try:
        Signs(orders).evident(sp.S.One)
    except Contradiction:
        return False
    return sp.false not in conditions


def _reduced(ratio: sp.Expr) -> sp.Expr:
    shorter = within(2, lambda: [sp.powsimp(sp.factor(sp.cancel(ratio))), sp.simplify(ratio)])
    return min(ratio, *(shorter or [ratio]), key=lambda formula: len(str(formula)))
