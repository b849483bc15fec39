"""Factored rational functions of many symbols, by FLINT: SymPy's own way takes far longer."""

from collections.abc import Iterable

import sympy as sp
from flint import fmpq_mpoly, fmpq_mpoly_ctx

from crossfeed_sym._core.rationals import as_fmpq, as_rational

Quotient = tuple[fmpq_mpoly, fmpq_mpoly]


def factored(expr: sp.Expr) -> sp.Expr:
    """In lowest terms, as irreducible factors. A part such as sqrt(a) counts as one more symbol."""
    field = _Field([expr])
    return field.written(field.quotient(expr))


def determinant(matrix: sp.MatrixBase) -> sp.Expr:
    """Factored, by Bareiss's elimination on rows cleared of their denominators."""
    field, rows = _Field(matrix), []
    scale = pivot = field.one
    for entries in matrix.tolist():
        row, common = list(map(field.quotient, entries)), field.one
        for _, below in row:
            common *= below / common.gcd(below)
        rows.append([above * (common / below) for above, below in row])
        scale *= common
    while rows:
        k = next((k for k, row in enumerate(rows) if not row[0].is_zero()), None)
        if k is None:
            return sp.S.Zero
        (first, *top), scale = rows.pop(k), scale * (-1) ** k
        rows = [
            [(first * v - row[0] * t) / pivot for v, t in zip(row[1:], top, strict=True)]
            for row in rows
        ]
        pivot = first
    return field.written(_cancelled(pivot, scale))


class _Field:
    """Quotients of polynomials in the parts of some expressions."""

    def __init__(self, expressions: Iterable[sp.Expr]) -> None:
        self.parts = list(sp.ordered(set().union(*map(_parts, expressions))))
        ring = fmpq_mpoly_ctx.get(("y", len(self.parts)))
        self.one = ring.constant(1)
        self.known = {part: (y, self.one) for part, y in zip(self.parts, ring.gens(), strict=True)}

    def quotient(self, expr: sp.Expr) -> Quotient:
        if expr.is_Rational:
            return self.one * as_fmpq(expr), self.one
        if expr in self.known:
            return self.known[expr]
        if expr.is_Pow:
            top, bottom = self.quotient(expr.base)[:: 1 if expr.exp > 0 else -1]
            return top ** abs(int(expr.exp)), bottom ** abs(int(expr.exp))
        (top, bottom), *others = map(self.quotient, expr.args)
        for above, below in others:
            top = top * below + above * bottom if expr.is_Add else top * above
            top, bottom = _cancelled(top, bottom * below)
        self.known[expr] = top, bottom
        return top, bottom

    def written(self, quotient: Quotient) -> sp.Expr:
        top, bottom = map(self._factors, quotient)
        return sp.Mul(*top, *(1 / factor for factor in bottom))

    def _factors(self, polynomial: fmpq_mpoly) -> list[sp.Expr]:
        constant, factors = polynomial.factor()
        return [as_rational(constant), *(self._sum(factor) ** int(k) for factor, k in factors)]

    def _sum(self, polynomial: fmpq_mpoly) -> sp.Expr:
        terms = (
            sp.Mul(
                as_rational(c), *(y ** int(k) for y, k in zip(self.parts, powers, strict=True) if k)
            )
            for powers, c in polynomial.terms()
        )
        return sp.Add(*terms)


def _parts(expr: sp.Expr) -> set[sp.Expr]:
    if expr.is_Add or expr.is_Mul:
        return set().union(*map(_parts, expr.args))
    if expr.is_Pow and expr.exp.is_Integer:
        return _parts(expr.base)
    return set() if expr.is_Rational else {expr}


def _cancelled(top: fmpq_mpoly, bottom: fmpq_mpoly) -> Quotient:
    common = top.gcd(bottom)
    return top / common, bottom / common
