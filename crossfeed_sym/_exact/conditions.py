"""A function on cells as a SymPy Piecewise, with conditions that a person would write."""

from collections.abc import Mapping

import sympy as sp

from crossfeed_sym._exact.cells import Cell
from crossfeed_sym._exact.functions import Function, Space


def inequality(
    positive: sp.Expr, subject: sp.Symbol | None = None, strict: bool = True
) -> sp.Basic:
    """That a polynomial is positive, solved for the subject or its only symbol if that is easy."""
    greater, less = (sp.Gt, sp.Lt) if strict else (sp.Ge, sp.Le)
    positive = sp.expand(positive)
    names = (
        [subject] if subject and positive.has(subject) else sorted(positive.free_symbols, key=str)
    )
    if len(names) == 1 and (slope := positive.diff(names[0])).is_Rational and slope != 0:
        return (greater if slope > 0 else less)(names[0], sp.expand(names[0] - positive / slope))
    gains = sp.Add(*(term for term in sp.Add.make_args(positive) if term.as_coeff_Mul()[0] > 0))
    return greater(gains, gains - positive) if gains.free_symbols else less(gains - positive, gains)


def boundaries_of(space: Space, cell: Cell) -> list[sp.Expr]:
    """The linear forms that are positive on the cell, but not on the whole domain."""
    forms = sorted(form for form in cell.facets if not space.domain.implies(form))
    return [space.ring.expanded(space.linear(form)) for form in forms]


def as_piecewise(
    function: Function, meaning: Mapping[sp.Symbol, sp.Expr], subject: sp.Symbol
) -> sp.Expr:
    """The function, with coordinates replaced by what they stand for. A boundary joins one side."""
    space, pieces = function.space, []
    for cell, value in function.disjoint().pieces:
        forms = (boundary.xreplace(meaning) for boundary in boundaries_of(space, cell))
        boundaries = (inequality(form, subject, strict=False) for form in forms)
        pieces.append((space.expression(value).xreplace(meaning), sp.And(*boundaries)))
    return sp.Piecewise(*pieces, (0, True))
