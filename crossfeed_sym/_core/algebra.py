"""Algebra by the rules of fractions alone, each function counting as one more symbol."""

from functools import lru_cache

import sympy as sp

from crossfeed_sym._core import factoring


def cancels(expr: sp.Expr) -> bool:
    return not expr.has(sp.oo, -sp.oo, sp.zoo, sp.nan) and factoring.is_zero(expr)


@lru_cache(maxsize=4096)
def factored(expr: sp.Expr) -> tuple[sp.Expr, tuple[tuple[sp.Expr, int], ...]]:
    """A constant, and irreducible factors with their powers, negative below the line.

    What is too large to factor stays whole.
    """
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
