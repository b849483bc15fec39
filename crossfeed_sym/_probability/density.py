"""The exact distribution function and density of a formula in random variables."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError, UndecidedError
from crossfeed_sym._formulas.reading.formula import read_formula
from crossfeed_sym._laws.words import read_without_words
from crossfeed_sym._numeric.quadrature.densities import x
from crossfeed_sym._probability.linear import Piece
from crossfeed_sym._probability.piecewise import tidied
from crossfeed_sym._probability.question import Question
from crossfeed_sym._probability.reading import (
    Number,
    Variables,
    declared_signs,
    independent,
    read_variables,
    with_variables,
)
from crossfeed_sym._probability.routes import Exact, exact_route

LEVEL = sp.Symbol("level_0")  # No user's name: it is replaced before anyone sees it.


def distribution(
    formula: str | sp.Expr, *, let: Variables | None = None, at: Number = "x"
) -> sp.Expr:
    """The chance that the ``formula`` is at most ``at``, which is a symbol or a number.

    ``let`` gives the laws of the independent variables, as for `probability`. UndecidedError if
    no exact formula is found.

    >>> distribution("X*Y", let="X, Y ~ uniform", at="t")
    Piecewise((0, t <= 0), (-t*log(t) + t, t <= 1), (1, True))
    """
    question = _question(formula, let)
    if (place := _place(at, question)) in (sp.oo, -sp.oo):
        return sp.S(int(place == sp.oo))
    return _at(_solved(question).expression, place)


def density(formula: str | sp.Expr, *, let: Variables | None = None, at: Number = "x") -> sp.Expr:
    """The density of the ``formula`` at ``at``, which is a symbol or a number.

    ``let`` gives the laws of the independent variables, as for `probability`. Where the density
    jumps, it takes the value on one side. UndecidedError if no exact formula is found.

    >>> density("X*Y", let=["X ~ uniform(0, 1)", "Y ~ uniform(1, 2)"], at="1/2")
    log(2)
    """
    question = _question(formula, let)
    place = _place(at, question)
    if _has_atoms(question):
        raise InputError("this can take a single value with positive chance, so it has no density")
    if place in (sp.oo, -sp.oo):
        return sp.S.Zero
    whole = _declared(question)
    if whole is None:
        found = _solved(question)
        slopes = [
            (_slope(value), condition.replace(_is_open, _closed))
            for value, condition in found.pieces
            if not any(equation.has(LEVEL) for equation in condition.atoms(sp.Eq))
        ]
        whole = tidied(slopes, found.assumptions)
    if limits := list(_limits(whole)):
        whole = sp.Piecewise(*limits, *whole.args)
    return _at(whole, place)


def _declared(question: Question) -> sp.Expr | None:
    """The density of a bare variable whose law declares no distribution function to start from."""
    law = question.laws.get(question.event.lts)
    if not law or len(law.parts) > 1 or law.measure() or law.is_normal or law.is_double_precision:
        return None
    if law.standard.with_primitives()[0][1] is not None:
        return None
    ((formula, low, high),) = law.parts
    outside = [(0, low >= LEVEL)] * (low != -sp.oo) + [(0, high <= LEVEL)] * (high != sp.oo)
    return sp.Piecewise(*outside, (formula.xreplace({x: LEVEL}), True))


def _question(formula: Any, let: Any) -> Question:
    laws = read_variables(let)
    source = with_variables(formula, laws)
    value = _read(source, list(laws))
    if not value.has(*laws):
        raise InputError("the formula holds no random variable; declare one with let='X ~ LAW'")
    return independent(
        value <= LEVEL, laws, [s for s in declared_signs([source]) if not s.has(*laws)]
    )


def _read(source: Any, names: list[sp.Symbol]) -> sp.Expr:
    reader = partial(read_formula, symbols=names)
    return read_without_words(reader, source, names) if isinstance(source, str) else reader(source)


def _place(at: Any, question: Question) -> sp.Expr:
    place = at if isinstance(at, sp.Symbol) else _read(at, [])
    if clash := place.free_symbols & question.symbols:
        raise InputError(f"{clash.pop()} is in use already; choose another symbol with at=")
    if place.is_extended_real is False:
        raise InputError(f"at must be a symbol or a real number, not {place}")
    return place


def _solved(question: Question) -> Exact:
    if (found := exact_route(question)) is None:
        raise UndecidedError("no exact formula was found; probability() gives values numerically")
    return found


def _has_atoms(question: Question) -> bool:
    """Continuous variables can make one too, as in Max(X, 0)."""
    standard = question.standardised()
    laws, formula = standard.laws, standard.event.lhs - standard.event.rhs
    if formula.is_polynomial(*laws) and not any(formula.diff(name).has(*laws) for name in laws):
        return all(law.atoms for law in laws.values())
    if not any(law.atoms for law in laws.values()) and _always_varies(formula, list(laws)):
        return False
    tie = _solved(replace(question, event=sp.Eq(*question.event.args)))
    # A second equation would confine the atom to one value of another symbol.
    return any(chance != 0 and len(where.atoms(sp.Eq)) < 2 for chance, where in tie.pieces)


def _always_varies(formula: sp.Expr, names: list[sp.Symbol]) -> bool:
    """Whether each of its branches is a rational function that is not constant."""
    for node in sp.postorder_traversal(formula):
        if isinstance(node, sp.Abs | sp.Max | sp.Min):
            values = (node.args[0], -node.args[0]) if isinstance(node, sp.Abs) else node.args
            return all(_always_varies(formula.xreplace({node: v}), names) for v in values)
    return bool(formula.is_rational_function(*names) and sp.cancel(formula).has(*names))


def _at(whole: sp.Expr, place: sp.Expr) -> sp.Expr:
    if place.is_Symbol and whole.is_Piecewise:  # Its conditions stay as they were tidied.
        return sp.Piecewise(*(p.xreplace({LEVEL: place}) for p in whole.args), evaluate=False)
    return whole.subs(LEVEL, place)


def _limits(whole: sp.Expr) -> Iterator[Piece]:
    """Pieces for the ends of ranges at which a formula, such as exp(1/x)/x**2, has only a limit."""
    for formula, condition in whole.args if whole.is_Piecewise else ():
        if isinstance(condition, sp.Le | sp.Ge) and condition.lhs == LEVEL:
            end, side = condition.rhs, "-" if isinstance(condition, sp.Le) else "+"
            if formula.subs(LEVEL, end).has(sp.nan, sp.zoo):
                signed = {s: sp.Dummy(positive=True) for s in formula.free_symbols - {LEVEL}}
                limit = sp.limit(formula.xreplace(signed), LEVEL, end.xreplace(signed), side)
                yield limit.xreplace({v: k for k, v in signed.items()}), sp.Eq(LEVEL, end)


def _slope(value: sp.Expr) -> sp.Expr:
    real = sp.Dummy(real=True)
    slope = value.xreplace({LEVEL: real}).diff(real)
    slope = sp.simplify(slope) if value.has(sp.asin) else slope
    joined = sp.logcombine(slope.xreplace({real: (size := sp.Dummy(positive=True))}))
    forms = [joined.xreplace({size: real})] if slope.has(sp.log(real)) else []
    return min(*forms, sp.factor(slope), slope, key=sp.count_ops).xreplace({real: LEVEL})


def _is_open(node: sp.Basic) -> bool:
    return isinstance(node, sp.Lt | sp.Gt) and node.has(LEVEL)


def _closed(relation: sp.Basic) -> sp.Basic:
    return relation.weak
