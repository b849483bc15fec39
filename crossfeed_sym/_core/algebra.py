"""Algebra by the rules of fractions alone, each function counting as one more symbol."""

import math
from functools import lru_cache

import sympy as sp

from crossfeed_sym._core import factoring

MAX_TERMS = 200_000


def cancels(expr: sp.Expr) -> bool:
    return not expr.has(sp.oo, -sp.oo, sp.zoo, sp.nan) and factored(expr)[0] == 0


@lru_cache(maxsize=4096)
def factored(expr: sp.Expr) -> tuple[sp.Expr, tuple[tuple[sp.Expr, int], ...]]:
    """A constant, and irreducible factors with their powers, negative below the line."""
    if any(map(_is_huge, expr.atoms(sp.Pow))):
        return sp.S.One, ((expr, 1),)
    try:
        constant, rest = factoring.factored(expr).as_coeff_Mul()
    except ZeroDivisionError:
        return sp.nan, ()
    found = []
    for factor in sp.Mul.make_args(rest) if rest != 1 else ():
        base, n = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
        content, base = base.primitive()
        if base.could_extract_minus_sign():
            content, base = -content, -base
        constant *= content**n
        found.append((base, int(n)))
    return constant, tuple(found)


def _is_huge(power: sp.Pow) -> bool:
    """FLINT cannot be interrupted, so it is not given what would take minutes to multiply out."""
    if not power.exp.is_Integer or abs(power.exp) < 4:
        return False
    n, count = abs(int(power.exp)), len(power.base.atoms(sp.Symbol, sp.Function, sp.NumberSymbol))
    return n > 500 or (power.base.is_Add and math.comb(n + count, count) > MAX_TERMS)
