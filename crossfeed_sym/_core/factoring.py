"""Algebra by the rules of fractions alone, by FLINT: SymPy's own way takes far longer.

A part such as sqrt(a) counts as one more symbol. What is too large to factor stays whole.
"""

from functools import lru_cache

import sympy as sp

from crossfeed_sym._core.polynomials import Polynomial, Quotient, Ring, TooLarge, generators
from crossfeed_sym._core.rationals import as_rational

MAX_TO_FACTOR = 5 * 10**8  # terms times a power of the degree: a few seconds at worst


def factored(expr: sp.Expr) -> sp.Expr:
    """In lowest terms, as a product of irreducible factors."""
    ring = Ring(generators(expr))
    try:
        found = ring.quotient(expr)
    except TooLarge:
        return expr
    except ZeroDivisionError:
        return sp.zoo
    cores = (side / side.term_content() for side in (found.top, found.bottom) if side)
    return _product(ring, found) if all(_can_factor(core) for core in cores) else expr


@lru_cache(maxsize=4096)
def factor_list(expr: sp.Expr) -> tuple[sp.Expr, tuple[tuple[sp.Expr, int], ...]]:
    """A constant, and irreducible factors with their powers, negative below the line."""
    (constant, rest), found = factored(expr).as_coeff_Mul(), []
    for factor in sp.Mul.make_args(rest) if rest != 1 else ():
        base, n = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
        content, base = base.primitive()
        if base.could_extract_minus_sign():
            content, base = -content, -base
        constant *= content**n
        found.append((base, int(n)))
    return constant, tuple(found)


def is_small(expr: sp.Expr, terms: int) -> bool:
    """Whether it multiplies out to at most so many terms, above and below, and can be factored."""
    try:
        found = Ring(generators(expr), terms).quotient(expr)
    except (TooLarge, ZeroDivisionError):
        return False
    return _can_factor(found.top) and _can_factor(found.bottom)


def cancels(expr: sp.Expr) -> bool:
    """Whether multiplying out is within reach, and leaves nothing."""
    try:
        found = Ring(generators(expr)).quotient(expr)
    except (TooLarge, ZeroDivisionError):
        return False
    return not (found or expr.has(sp.oo, -sp.oo, sp.zoo, sp.nan))


def determinant(matrix: sp.MatrixBase) -> sp.Expr:
    """Factored, by Bareiss's elimination on rows cleared of their denominators."""
    ring, rows = Ring(generators(*matrix)), []
    scale = pivot = one = ring.context.constant(1)
    for entries in matrix.tolist():
        row, common = list(map(ring.quotient, entries)), one
        for entry in row:
            common *= entry.bottom / common.gcd(entry.bottom)
        rows.append([entry.top * (common / entry.bottom) for entry in row])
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
    return _product(ring, Quotient(pivot, scale).reduced())


def _product(ring: Ring, quotient: Quotient) -> sp.Expr:
    number, factors = quotient.factors()
    return sp.Mul(as_rational(number), *(ring.expanded(factor) ** n for factor, n in factors))


def _can_factor(polynomial: Polynomial) -> bool:
    degrees = [int(degree) for degree in polynomial.degrees() if degree > 0]
    return len(polynomial) * max(degrees, default=0) ** (3 if degrees[1:] else 2) <= MAX_TO_FACTOR
