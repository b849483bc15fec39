"""Formulas as quotients of FLINT's polynomials, each function counting as one more symbol."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import fmpq_mpoly_ctx

from crossfeed_sym._claims.numerics.functions import as_sympy, exact

MAX_TERMS = 200_000
MAX_POWER = 5_000


class TooLarge(Exception):
    """Multiplying out would take too long."""


def _is_algebra(expr: sp.Expr) -> bool:
    is_power = expr.is_Pow and expr.exp.is_Integer and abs(expr.exp) <= MAX_POWER
    return bool(expr.is_Add or expr.is_Mul or is_power)


def _generators(expr: sp.Expr) -> Iterator[sp.Expr]:
    if _is_algebra(expr):
        for part in expr.args:
            yield from _generators(part)
    elif not expr.is_Rational:
        yield expr


class Quotient:
    """``top`` over ``bottom``, without a common factor."""

    def __init__(self, expr: sp.Expr) -> None:
        self.generators = sorted(set(_generators(expr)), key=sp.default_sort_key)
        self.ring = fmpq_mpoly_ctx.get(("x", len(self.generators) or 1), "lex")
        one = self.ring.constant(1)
        self._known = {g: (x, one) for g, x in zip(self.generators, self.ring.gens(), strict=False)}
        self.top, self.bottom = self._of(expr)

    def _of(self, expr: sp.Expr) -> tuple[Any, Any]:
        if expr.is_Rational:
            return self.ring.constant(exact(expr)), self.ring.constant(1)
        if expr not in self._known:
            self._known[expr] = self._power(expr) if expr.is_Pow else self._folded(expr)
        return self._known[expr]

    def _power(self, expr: sp.Pow) -> tuple[Any, Any]:
        (top, bottom), n = self._of(expr.base), abs(int(expr.exp))
        for part in (top, bottom):
            if math.comb(len(part) + n, n) > MAX_TERMS and _room(part, n) > MAX_TERMS:
                raise TooLarge
        if expr.exp < 0 and top.is_zero():
            raise ZeroDivisionError
        return (top**n, bottom**n) if expr.exp > 0 else (bottom**n, top**n)

    def _folded(self, expr: sp.Expr) -> tuple[Any, Any]:
        (top, bottom), *others = map(self._of, expr.args)
        for above, below in others:
            if (len(top) + len(bottom)) * (len(above) + len(below)) > 100 * MAX_TERMS:
                raise TooLarge
            if expr.is_Mul:
                top, bottom = top * above, bottom * below
            else:
                shared = bottom.gcd(below)
                top, bottom = (
                    top * (below / shared) + above * (bottom / shared),
                    bottom * (below / shared),
                )
        shared = top.gcd(bottom)
        return top / shared, bottom / shared

    def formula(self, polynomial: Any) -> sp.Expr:
        terms = (
            sp.Mul(
                as_sympy(c), *(g ** int(n) for g, n in zip(self.generators, m, strict=False) if n)
            )
            for m, c in polynomial.terms()
        )
        return sp.Add(*terms)


def _room(polynomial: Any, n: int) -> int:
    return math.prod(n * int(degree) + 1 for degree in polynomial.degrees())


def cancels(expr: sp.Expr) -> bool:
    """Whether it is zero by the rules of fractions alone."""
    if expr.has(sp.oo, -sp.oo, sp.zoo, sp.nan):
        return False
    try:
        return bool(Quotient(expr).top.is_zero())
    except (TooLarge, ZeroDivisionError):
        return False


@lru_cache(maxsize=4096)
def factored(expr: sp.Expr) -> tuple[sp.Rational, tuple[tuple[sp.Expr, int], ...]]:
    """A constant, and irreducible factors with their powers, negative below the line."""
    try:
        quotient = Quotient(expr)
    except (TooLarge, ZeroDivisionError):
        return sp.S.One, ((expr, 1),)
    if quotient.top.is_zero():
        return sp.S.Zero, ()
    constant, found = sp.S.One, []
    for polynomial, side in ((quotient.top, 1), (quotient.bottom, -1)):
        content, factors = polynomial.factor()
        constant *= as_sympy(content) ** side
        found += [(quotient.formula(factor), side * int(n)) for factor, n in factors]
    return constant, tuple(found)
