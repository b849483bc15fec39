"""The exact distribution function and density of a linear combination or a ratio."""

from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError, UndecidedError
from crossfeed_sym._inequalities.question import Question
from crossfeed_sym._inequalities.routes import Exact, exact_route
from crossfeed_sym._inequalities.tidy import tidied
from crossfeed_sym._reading.formula import read_formula
from crossfeed_sym._reading.question import independent, read_variables, with_variables

LEVEL = sp.Symbol("level_0")  # No user's name: it is replaced before anyone sees it.


def distribution(formula: Any, *, let: Any = None, at: Any = "x") -> sp.Expr:
    """The chance that the formula is at most ``at``, which is a symbol or a number.

    ``let`` gives the laws of the independent variables, as for `probability`.
    """
    return _solved(_question(formula, let)).expression.subs(LEVEL, _place(at, formula, let))


def density(formula: Any, *, let: Any = None, at: Any = "x") -> sp.Expr:
    """The density of the formula at ``at``, which is a symbol or a number.

    Where the density jumps, it takes the value on one side.
    """
    question = _question(formula, let)
    if _may_have_atoms(question):
        raise InputError("this can take a single value with positive chance, so it has no density")
    found = _solved(question)
    slopes = [
        (_slope(value), condition.replace(_is_open, _closed))
        for value, condition in found.pieces
        if not any(equation.has(LEVEL) for equation in condition.atoms(sp.Eq))
    ]
    return tidied(slopes, found.assumptions).subs(LEVEL, _place(at, formula, let))


def _question(formula: Any, let: Any) -> Question:
    laws = read_variables(let)
    value = read_formula(with_variables(formula, laws), list(laws))
    if not value.has(*laws):
        raise InputError("the formula holds no random variable; declare one with let='X ~ LAW'")
    return independent(value <= LEVEL, laws, [])


def _place(at: Any, formula: Any, let: Any) -> sp.Expr:
    question = _question(formula, let)
    place = at if isinstance(at, sp.Symbol) else read_formula(at)
    if clash := place.free_symbols & question.symbols:
        raise InputError(f"{clash.pop()} is in use already; choose another symbol with at=")
    return place


def _solved(question: Question) -> Exact:
    if (found := exact_route(question)) is None:
        raise UndecidedError("no exact formula was found; probability() gives values numerically")
    return found


def _may_have_atoms(question: Question) -> bool:
    standard = question.standardised()
    laws, formula = standard.laws, standard.event.lhs - standard.event.rhs
    is_linear = not any(formula.diff(name).has(*laws) for name in laws)
    return not laws or (all if is_linear else any)(law.atoms for law in laws.values())


def _slope(value: sp.Expr) -> sp.Expr:
    real = sp.Dummy(real=True)
    slope = value.xreplace({LEVEL: real}).diff(real)
    slope = sp.simplify(slope) if value.has(sp.asin) else slope
    return min(sp.factor(slope), slope, key=sp.count_ops).xreplace({real: LEVEL})


def _is_open(node: sp.Basic) -> bool:
    return isinstance(node, sp.Lt | sp.Gt) and node.has(LEVEL)


def _closed(relation: sp.Basic) -> sp.Basic:
    return relation.weak
