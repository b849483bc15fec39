"""Solving and carrying out, to propose what the judge then confirms."""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

import sympy as sp

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import CrossfeedError
from crossfeed_sym._core.factoring import factor_list
from crossfeed_sym._core.real_roots import by_formula
from crossfeed_sym._formulas import terms
from crossfeed_sym._numeric.pointwise.compiler import OPERATORS
from crossfeed_sym._verification.judge.judge import GIVING_UP
from crossfeed_sym._verification.manuscripts.judge import screen

T = TypeVar("T")
X = sp.Dummy("x")
SECONDS = 0.7
FAILURES = (*GIVING_UP, CrossfeedError, AttributeError, LookupError, AssertionError)


def attempt(seconds: float, work: Callable[[], T]) -> T | None:
    """None if it takes too long, or SymPy gives up."""
    try:
        return within(seconds, work)
    except FAILURES:
        return None


@lru_cache(maxsize=4096)
def solutions(gap: sp.Expr, unknown: sp.Expr) -> tuple[sp.Expr, ...]:
    """Values of a symbol or a term that close the gap, where they are had without search."""
    hidden = gap.xreplace({unknown: X})
    if any(operator.has(X) for operator in hidden.atoms(*OPERATORS)):
        return ()
    return tuple(attempt(SECONDS, lambda: _solved(hidden, sp.S.Zero)) or ())


def _solved(expr: sp.Expr, value: sp.Expr) -> list[sp.Expr]:
    """Undo the operations around X from the outside in, until a polynomial is left."""
    if expr == X:
        return [value]
    inner = [arg for arg in expr.args if arg.has(X)]
    if len(inner) == 1:
        (part,) = inner
        if expr.is_Add:
            return _solved(part, value - (expr - part))
        if expr.is_Mul:
            return _solved(part, value / (expr / part))
        if expr.is_Pow and part == expr.base:
            return _solved(part, value ** (1 / expr.exp)) if value or expr.exp.is_positive else []
        if expr.is_Pow or isinstance(expr, sp.exp):
            return _solved(part, sp.log(value) / sp.log(expr.base)) if value else []
        if isinstance(expr, sp.log):
            return _solved(part, sp.exp(value))
    if not expr.is_rational_function(X):
        return _through_kernel(expr, value)
    factors = [f for f, power in factor_list(expr - value)[1] if power > 0 and f.has(X)]
    roots = [root for f in factors for root in by_formula(*sp.Poly(f, X).all_coeffs())]
    return [root for root in roots if root != 0] or roots


def _through_kernel(expr: sp.Expr, value: sp.Expr) -> list[sp.Expr]:
    """Where X stands only in one power or function, solve for that first."""
    kernels = [k for k in expr.atoms(sp.Function, sp.Pow) if not k.is_rational_function(X)]
    for kernel in sorted(kernels, key=sp.default_sort_key):
        outer = expr.xreplace({kernel: (y := sp.Dummy())})
        if outer != y and not outer.has(X) and outer.is_rational_function(y):
            return [x for v in _solved(outer.xreplace({y: X}), value) for x in _solved(kernel, v)]
    return []


@lru_cache(maxsize=1024)
def carried_out(expr: sp.Expr) -> sp.Expr:
    """With its integrals, sums and limits done for positive symbols, if that is quick."""
    if not expr.has(sp.Integral, sp.Limit, sp.Sum) or terms.is_opaque(expr):
        return expr
    if len(expr.free_symbols) > 3 and expr.has(sp.oo):
        return expr

    def work() -> sp.Expr:
        positive, back = sp.posify(expr)
        done = positive.doit().replace(sp.Piecewise, lambda *pieces: pieces[0][0])
        return done.xreplace(back)

    done = attempt(SECONDS, work)
    return expr if done is None or done.has(sp.nan, sp.zoo) else done


def with_value(expr: sp.Expr) -> sp.Expr:
    """In a form to which the screen can give a value, if there is one."""

    def rule(part: sp.Basic) -> sp.Expr | None:
        if not isinstance(part, OPERATORS):
            return None
        return part if part.has(screen.Knob) or screen.usable(part, part) else carried_out(part)

    return terms.rewritten(expr, rule) if expr.has(*OPERATORS) else expr


def tidied(expr: sp.Expr) -> sp.Expr:
    """The shortest of a few forms."""

    def forms() -> list[sp.Expr]:
        done = expr.doit() if expr.has(*OPERATORS) else expr
        return [done, sp.factor(done), sp.expand(done), sp.factor_terms(sp.expand(done))]

    return min(attempt(SECONDS, forms) or [expr], key=sp.count_ops)
