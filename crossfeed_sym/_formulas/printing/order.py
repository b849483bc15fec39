"""The order in which a person writes terms and factors: simple before hard, low powers first."""

from functools import lru_cache
from typing import Any

import sympy as sp

Key = tuple[Any, ...]


@lru_cache(maxsize=4096)
def _rank(expr: sp.Basic) -> tuple[int, float]:
    """How far from a polynomial the expression is, and its degree."""
    if expr.is_Atom:
        return 0, float(expr.is_Symbol)
    if expr.is_Pow and expr.exp.is_Rational:
        kind, degree = _rank(expr.base)
        return kind, degree * abs(float(expr.exp))
    if expr.is_Add or expr.is_Mul:
        kinds, degrees = zip(*map(_rank, expr.args), strict=True)
        return max(kinds), max(degrees) if expr.is_Add else sum(degrees)
    if isinstance(expr, sp.Order):
        return 3, 0
    return (1 if expr.is_Function or expr.is_Pow else 2) + expr.is_Piecewise, 0


@lru_cache(maxsize=4096)
def _factor_key(factor: sp.Basic) -> Key:
    base, exponent = factor.args if factor.is_Pow and factor.exp.is_Rational else (factor, 1)
    if base.is_Symbol:
        return 2, base.name, -exponent
    if base.is_Number:
        return 0, exponent != 1, sp.default_sort_key(base)
    if base.is_Atom:
        return (3 if base is sp.E else 1), str(base), -exponent
    if base.is_Add:
        sizes = [abs(term.as_coeff_Mul()[0]) for term in terms(base)]
        return 4, _rank(base), sizes, [_term_key(term) for term in terms(base)], -exponent
    inner = [_factor_key(argument) for argument in base.args if isinstance(argument, sp.Expr)]
    return 5, _rank(base), not isinstance(base, sp.exp), type(base).__name__, inner, -exponent


def _term_key(term: sp.Expr) -> Key:
    keys = sorted(_factor_key(f) for f in sp.Mul.make_args(term) if not f.is_Number)
    functions = [key for key in keys if key[0] == 5]
    return _rank(term)[0], functions, _rank(term)[1], keys


def is_negative(term: sp.Expr) -> bool:
    """Whether the term is written with a minus in front."""
    first = term.args[0] if term.is_Mul else term
    return bool(first.is_Number and first.is_extended_negative)


@lru_cache(maxsize=1024)
def terms(expr: sp.Expr) -> tuple[sp.Expr, ...]:
    ordered = sorted(sp.Add.make_args(expr), key=_term_key)
    leading = next((term for term in ordered if not is_negative(term)), None)
    powers = len(ordered) > 2 and len(expr.free_symbols) == 1 and _rank(expr)[0] == 0
    if leading is not None and not powers and not leading.is_Order:  # x - 1, not -1 + x
        ordered.remove(leading)
        ordered.insert(0, leading)
    return tuple(ordered)


def quotient(expr: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The factors above and below the line, without the sign."""
    above, below = [], []
    factors = list(sp.Mul.make_args(expr))
    if is_negative(expr):
        factors[0] = -factors[0]
    for factor in factors:
        if factor.is_Rational:
            above += [sp.Integer(factor.p)] * (factor.p != 1)
            below += [sp.Integer(factor.q)] * (factor.q != 1)
        elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            flipped = sp.Pow(factor.base, -factor.exp, evaluate=False)
            below.append(factor.base if factor.exp == -1 else flipped)
        else:
            above.append(factor)
    return sorted(above, key=_factor_key) or [sp.S.One], sorted(below, key=_factor_key)


def is_quotient(expr: sp.Basic) -> bool:
    """Whether ``quotient`` takes the expression apart."""
    return bool(expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational and expr.exp < 0))


def chain(condition: sp.Basic) -> tuple[sp.Basic, sp.Basic] | None:
    """Two inequalities as the links of ``a < x < b``, if they can be."""
    if not (isinstance(condition, sp.And) and len(condition.args) == 2):
        return None
    if not all(hasattr(part, "gts") for part in condition.args):
        return None
    first, second = (p if p.rel_op[0] == "<" else p.reversed for p in condition.args)
    for low, high in ((first, second), (second, first)):
        if low.rhs == high.lhs and not low.rhs.is_number:
            return low, high
    return None


def printable(value: Any) -> sp.Basic:
    """The value as a SymPy object in which no dummy variable shares another's name."""
    if isinstance(value, list | tuple):
        return sp.Tuple(*map(printable, value))
    expr = (
        sp.ImmutableMatrix(value)
        if isinstance(value, sp.MatrixBase)
        else sp.sympify(value, strict=True)
    )
    for kind in (sp.Equivalent, sp.Xor, sp.ITE):  # Rare, and plainer with and, or and not.
        if expr.has(kind):
            expr = expr.replace(lambda e, kind=kind: isinstance(e, kind), lambda e: e.to_nnf(False))
    symbols = expr.atoms(sp.Symbol)
    taken, renamed = {s.name for s in symbols if not s.is_Dummy}, {}
    for dummy in sorted((s for s in symbols if s.is_Dummy), key=lambda s: s.dummy_index):
        names = (dummy.name, *(f"{dummy.name}_{i}" for i in range(1, len(symbols) + 1)))
        name = next(name for name in names if name not in taken)
        taken.add(name)
        renamed[dummy] = sp.Symbol(name, **dummy.assumptions0)
    return expr.xreplace(renamed) if renamed else expr
