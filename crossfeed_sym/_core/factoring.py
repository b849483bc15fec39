"""Factored rational functions of many symbols, by FLINT: SymPy's own way takes far longer.

A call into FLINT cannot be interrupted, and aborts Python if memory runs out. So the size of each
product, divisor and factorisation is bounded before it is asked for.
"""

import math
from collections.abc import Iterable

import sympy as sp
from flint import fmpq_mpoly, fmpq_mpoly_ctx

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.rationals import as_fmpq, as_rational

Quotient = tuple[fmpq_mpoly, fmpq_mpoly]
MAX_TERMS = 200_000  # of one polynomial
MAX_BITS = 10**9  # of all the polynomials that are made for one expression
MAX_TO_CANCEL = 2 * 10**7  # terms times degree
MAX_TO_FACTOR = 5 * 10**8  # terms times a power of the degree: a few seconds at worst


class _TooLarge(UndecidedError):
    def __init__(self) -> None:
        super().__init__("a formula is too large to multiply out")


def factored(expr: sp.Expr) -> sp.Expr:
    """In lowest terms, as irreducible factors; or as it is, if that is out of reach.

    A part such as sqrt(a) counts as one more symbol.
    """
    field = _Field([expr])
    try:
        sides = field.quotient(expr)
    except _TooLarge:
        return expr
    cores = (side / side.term_content() for side in sides if side)
    return field.written(sides) if all(_can_factor(core) for core in cores) else expr


def is_small(expr: sp.Expr, terms: int) -> bool:
    """Whether it multiplies out to at most so many terms, above and below, and can be factored."""
    try:
        sides = _Field([expr], terms).quotient(expr)
    except (_TooLarge, ZeroDivisionError):
        return False
    return all(map(_can_factor, sides))


def is_zero(expr: sp.Expr) -> bool:
    """Whether multiplying out is within reach, and leaves nothing."""
    try:
        top, bottom = _Field([expr]).quotient(expr)
    except (_TooLarge, ZeroDivisionError):
        return False
    return bool(top.is_zero() and not bottom.is_zero())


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

    def __init__(self, expressions: Iterable[sp.Expr], most: int = MAX_TERMS) -> None:
        self.parts = list(sp.ordered(set().union(*map(rational_parts, expressions))))
        ring = fmpq_mpoly_ctx.get(("y", len(self.parts)))
        self.one, self.most, self.bits = ring.constant(1), most, 0
        self.known = {part: (y, self.one) for part, y in zip(self.parts, ring.gens(), strict=True)}

    def quotient(self, expr: sp.Expr) -> Quotient:
        if expr.is_Rational:
            return self.one * as_fmpq(expr), self.one
        if expr in self.known:
            return self.known[expr]
        if expr.is_Pow:
            top, bottom = self.quotient(expr.base)[:: 1 if expr.exp > 0 else -1]
            top, bottom = (self._power(side, abs(int(expr.exp))) for side in (top, bottom))
        else:
            (top, bottom), *others = map(self.quotient, expr.args)
            for above, below in others:
                if expr.is_Add:
                    top = self._times(top, below) + self._times(above, bottom)
                else:
                    top = self._times(top, above)
                if not (bottom := self._times(bottom, below)).is_one():
                    if (len(top) + len(bottom)) * max(bottom.degrees(), default=0) > MAX_TO_CANCEL:
                        raise _TooLarge
                    top, bottom = _cancelled(top, bottom)
        self.known[expr] = top, bottom
        return top, bottom

    def _times(self, a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
        if min(len(a), len(b)) > 1:
            degrees = [p + q for p, q in zip(a.degrees(), b.degrees(), strict=True)]
            total = a.total_degree() + b.total_degree()
            self._admit(len(a) * len(b), degrees, total, _height(a) + _height(b))
        return a * b

    def _power(self, base: fmpq_mpoly, n: int) -> fmpq_mpoly:
        if not base.is_zero():
            choices = math.comb(n + len(base) - 1, n) if min(n, len(base)) < 100 else MAX_BITS
            degrees = [n * degree for degree in base.degrees()]
            self._admit(choices, degrees, n * base.total_degree(), n * _height(base))
        return base**n

    def _admit(self, terms: int, degrees: list[int], total: int, height: int) -> None:
        """A polynomial of at most so many terms and bits, with these degrees and that total."""
        box = [int(degree) + 1 for degree in degrees if degree]
        terms = min(terms, math.prod(box), math.comb(int(total) + len(box), len(box)))
        self.bits += terms * (height + 64)
        if terms > self.most or self.bits > MAX_BITS:
            raise _TooLarge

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


def rational_parts(expr: sp.Expr) -> set[sp.Expr]:
    if expr.is_Add or expr.is_Mul:
        return set().union(*map(rational_parts, expr.args))
    if expr.is_Pow and expr.exp.is_Integer:
        return rational_parts(expr.base)
    return set() if expr.is_Rational else {expr}


def _can_factor(polynomial: fmpq_mpoly) -> bool:
    degrees = [int(degree) for degree in polynomial.degrees() if degree > 0]
    return len(polynomial) * max(degrees, default=0) ** (3 if degrees[1:] else 2) <= MAX_TO_FACTOR


def _height(polynomial: fmpq_mpoly) -> int:
    """The bits by which multiplying with it can lengthen a coefficient."""
    return int(max(c.height_bits() for c in polynomial.coeffs())) + len(polynomial).bit_length() - 1


def _cancelled(top: fmpq_mpoly, bottom: fmpq_mpoly) -> Quotient:
    common = top.gcd(bottom)
    return top / common, bottom / common
