"""The ends of a range that the user included, which are part of the claim."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import CrossfeedError
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._formulas.terms import BINDERS, is_scalar
from crossfeed_sym._numeric.pointwise.breakpoints import boundaries
from crossfeed_sym._numeric.pointwise.functions import has_value
from crossfeed_sym._numeric.pointwise.values import value_at
from crossfeed_sym._verification.judge.domain import Domain, conjuncts
from crossfeed_sym._verification.judge.equality import numerically, points_for
from crossfeed_sym._verification.judge.record import Judgement

DIGITS = 20


def at_included_ends(
    left: Any, right: Any, assumptions: tuple[sp.Basic, ...], judgement: Judgement
) -> Judgement:
    """A sum or an integral must have its value there too. A closed form is taken as its limit."""
    if not (is_scalar(left) and is_scalar(right)):
        return judgement
    sides = sp.Tuple(left, right)
    conditions = conjuncts(assumptions)
    for end in _ends(conditions, sides.free_symbols):
        place = " = ".join(map(formula_text, end.args))
        try:
            domain = Domain(sides, [*conditions, end])
            there = [domain.own(side) for side in sides]
            points = list(points_for(domain, *there).some(["simple"], 1))
        except (CrossfeedError, TypeError, ValueError):  # No value of the range lies there.
            continue
        if points and sides.has(*BINDERS):
            found = numerically(there[0], there[1], domain, DIGITS, count=2, probe=False)
            if found.witness:
                return found
            if not found.holds:
                cure = "The sides agree inside the range. If that end is not meant, use < for <=."
                return Judgement("undecided", f"a side has no value at {place}", remarks=(cure,))
        elif points and not all(has_value(value_at(side, points[0], 10)) for side in there):
            judgement = judgement.noting(f"A side has no value at {place}, which is passed over.")
    return judgement


def _ends(conditions: list[sp.Basic], symbols: set[sp.Symbol]) -> Iterator[sp.Equality]:
    """Where an inequality that allows equality has it: x = 1 and x = -1 for |x| <= 1."""
    for relation in sorted(sp.Tuple(*conditions).atoms(sp.Ge, sp.Le), key=str):
        gap = relation.lhs - relation.rhs
        if not gap.free_symbols or not gap.free_symbols <= symbols:
            continue
        for boundary in sorted(boundaries(relation), key=str):
            x, *others = boundary.free_symbols
            if others:
                yield sp.Eq(boundary, 0)
            elif boundary.is_polynomial(x) and sp.degree(boundary) <= 2:
                yield from (
                    sp.Eq(x, r) for r in sp.solve(boundary) if r.is_real and gap.subs(x, r) == 0
                )
