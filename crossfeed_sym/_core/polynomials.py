"""Rational functions of several symbols, on FLINT's polynomials.

A call into FLINT cannot be interrupted, and aborts Python if memory runs out. So while a formula is
multiplied out, the size of each product and divisor is bounded before it is asked for.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.rationals import as_fmpq, as_rational

Polynomial = Any  # flint.fmpq_mpoly
MAX_TERMS = 200_000  # of one polynomial
MAX_BITS = 10**9  # of all the polynomials that one ring multiplies out
MAX_TO_CANCEL = 2 * 10**7  # terms times degree
MAX_DENSE_BITS = 27 * 10**8  # of one product, for which FLINT takes nearly as many bytes


class TooLarge(UndecidedError):
    def __init__(self) -> None:
        super().__init__("a formula is too large to multiply out")


def scaled(number: sp.Rational, formula: sp.Expr) -> sp.Expr:
    if formula.is_Add and number.q != 1:  # SymPy would spread the denominator over the sum.
        return sp.Mul(number, formula, evaluate=False)
    return number * formula


def coefficients(polynomial: Polynomial, index: int) -> list[Polynomial]:
    """The coefficients of the powers of one generator, lowest first."""
    rows: list[dict[Any, fmpq]] = [{} for _ in range(max(polynomial.degrees()[index], 0) + 1)]
    for powers, value in polynomial.terms():
        rows[powers[index]][(*powers[:index], 0, *powers[index + 1 :])] = value
    return [polynomial.context().from_dict(row) for row in rows]


def replaced(polynomial: Polynomial, index: int, value: Polynomial) -> Polynomial:
    if polynomial.degrees()[index] <= 0:
        return polynomial
    generators = list(polynomial.context().gens())
    generators[index] = value
    return polynomial.compose(*generators)


def generators(*formulas: sp.Expr) -> list[sp.Expr]:
    """The symbols and irrational parts in which the formulas are rational functions."""
    found: set[sp.Expr] = set()
    for part in formulas:
        if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer):
            found.update(generators(*part.args))
        elif not part.is_Rational:
            found.add(part)
    return list(sp.ordered(found))


@dataclass(frozen=True, eq=False)
class Quotient:
    """A quotient of polynomials. It is in lowest terms only after `reduced`, which costs a gcd."""

    top: Polynomial
    bottom: Polynomial

    @staticmethod
    def of(polynomial: Polynomial) -> "Quotient":
        return Quotient(polynomial, polynomial.context().constant(1))

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __add__(self, other: "Quotient") -> "Quotient":
        if self.bottom == other.bottom:
            return Quotient(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        return Quotient(self.top * theirs + other.top * mine, self.bottom * theirs)

    def __neg__(self) -> "Quotient":
        return Quotient(-self.top, self.bottom)

    def __sub__(self, other: "Quotient") -> "Quotient":
        return self + -other

    def __mul__(self, other: "Quotient") -> "Quotient":
        return Quotient(_product(self.top, other.top), _product(self.bottom, other.bottom))

    def __truediv__(self, other: "Quotient") -> "Quotient":
        return Quotient(self.top * other.bottom, self.bottom * other.top)

    def reduced(self) -> "Quotient":
        if self.bottom.is_one():
            return self
        common = self.top.gcd(self.bottom) * self.bottom.leading_coefficient()
        return Quotient(self.top / common, self.bottom / common)

    def factors(self) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
        """A number, and irreducible factors with their powers, negative below the line."""
        (a, above), (b, below) = self.top.factor(), self.bottom.factor()
        return a / b, [(f, int(n)) for f, n in above] + [(f, -int(n)) for f, n in below]

    def derivative(self, index: int) -> "Quotient":
        top = self.top.derivative(index) * self.bottom - self.top * self.bottom.derivative(index)
        return Quotient(top, self.bottom**2).reduced()

    def at(self, index: int, value: "Quotient") -> "Quotient":
        """The function with one generator replaced by another rational function."""
        return (_horner(self.top, index, value) / _horner(self.bottom, index, value)).reduced()


def _product(a: Polynomial, b: Polynomial) -> Polynomial:
    """Where many pairs of terms meet, FLINT lays out a place for every monomial."""
    if (pairs := len(a) * len(b)) > 10**6:
        places = math.prod(int(p + q) + 1 for p, q in zip(a.degrees(), b.degrees(), strict=True))
        if 32 * places < pairs and places * (_height(a) + _height(b)) > MAX_DENSE_BITS:
            raise TooLarge
    return a * b


def _horner(polynomial: Polynomial, index: int, value: Quotient) -> Quotient:
    *lower, top = coefficients(polynomial, index)
    bottom = polynomial.context().constant(1)
    for coefficient in reversed(lower):
        bottom = bottom * value.bottom
        top = top * value.top + coefficient * bottom
    return Quotient(top, bottom)


class Ring:
    """Polynomials over Q whose generators are SymPy symbols, or constants treated as such."""

    def __init__(self, generators: Sequence[sp.Expr], most_terms: int = MAX_TERMS) -> None:
        self.generators = tuple(generators)
        self.context = fmpq_mpoly_ctx.get(("g", len(self.generators)), "lex")
        self.index = {generator: i for i, generator in enumerate(self.generators)}
        self._read = {g: Quotient.of(self.context.gen(i)) for g, i in self.index.items()}
        self._built: dict[Any, sp.Expr] = {}
        self._most_terms, self._bits = most_terms, 0

    def polynomial(self, expr: sp.Expr) -> Polynomial:
        quotient = self.quotient(expr)
        return quotient.top / quotient.bottom

    def quotient(self, expr: sp.Expr) -> Quotient:
        """Multiplied out, in lowest terms."""
        if expr.is_Rational:
            return Quotient.of(self.context.constant(as_fmpq(expr)))
        if expr in self._read:
            return self._read[expr]
        if expr.is_Pow and expr.exp.is_Integer:
            base, n = self.quotient(expr.base), int(expr.exp)
            if n < 0 and not base:
                raise ZeroDivisionError
            sides = (base.top, base.bottom) if n > 0 else (base.bottom, base.top)
            found = Quotient(*(self._power(side, abs(n)) for side in sides))
        elif expr.is_Add or expr.is_Mul:
            found, *others = map(self.quotient, expr.args)
            for other in others:
                found = self._joined(found, other, expr.is_Add)
        else:
            raise ValueError(f"{expr} is not rational in {self.generators}")
        self._read[expr] = found
        return found

    def _joined(self, a: Quotient, b: Quotient, is_sum: bool) -> Quotient:
        if is_sum:
            top = self._times(a.top, b.bottom) + self._times(b.top, a.bottom)
        else:
            top = self._times(a.top, b.top)
        bottom = self._times(a.bottom, b.bottom)
        if bottom.is_one():
            return Quotient(top, bottom)
        if (len(top) + len(bottom)) * max(bottom.degrees(), default=0) > MAX_TO_CANCEL:
            raise TooLarge
        return Quotient(top, bottom).reduced()

    def _times(self, a: Polynomial, b: Polynomial) -> Polynomial:
        if min(len(a), len(b)) > 1:
            degrees = [p + q for p, q in zip(a.degrees(), b.degrees(), strict=True)]
            total = a.total_degree() + b.total_degree()
            self._admit(len(a) * len(b), degrees, total, _height(a) + _height(b))
        return a * b

    def _power(self, base: Polynomial, n: int) -> Polynomial:
        if not base.is_zero():
            choices = math.comb(n + len(base) - 1, n) if min(n, len(base)) < 100 else MAX_BITS
            degrees = [n * degree for degree in base.degrees()]
            self._admit(choices, degrees, n * base.total_degree(), n * _height(base))
        return base**n

    def _admit(self, terms: int, degrees: list[int], total: int, height: int) -> None:
        """A polynomial of at most so many terms and bits, with these degrees and that total."""
        box = [int(degree) + 1 for degree in degrees if degree]
        terms = min(terms, math.prod(box), math.comb(int(total) + len(box), len(box)))
        self._bits += terms * (height + 64)
        if terms > self._most_terms or self._bits > MAX_BITS:
            raise TooLarge

    def expanded(self, polynomial: Polynomial, over: sp.Expr = sp.S.One) -> sp.Expr:
        """Term by term, each divided by the same formula."""
        key = (str(polynomial), over)  # Factors recur, and SymPy is slow to build them.
        if key not in self._built:
            terms = (as_rational(c) * self._monomial(n) for n, c in polynomial.terms())
            self._built[key] = sp.Add(*(terms if over == 1 else (term / over for term in terms)))
        return self._built[key]

    def _monomial(self, powers: tuple[Any, ...]) -> sp.Expr:
        if powers not in self._built:
            pairs = zip(self.generators, map(int, powers), strict=True)
            self._built[powers] = sp.Mul(*(generator**n for generator, n in pairs if n))
        return self._built[powers]

    def factored(self, quotient: Quotient, times: sp.Expr = sp.S.One) -> sp.Expr:
        """As a person would write it: factored, each factor positive near the origin."""
        (number, irreducibles), factors = quotient.reduced().factors(), [times]
        for factor, power in irreducibles:
            sign = 1 if factor.coeffs()[-1] > 0 else -1
            number *= sign ** abs(power)
            factors.append(self.expanded(sign * factor) ** power)
        return scaled(as_rational(number), sp.Mul(*factors))


def _height(polynomial: Polynomial) -> int:
    """The bits by which multiplying with it can lengthen a coefficient."""
    return int(max(c.height_bits() for c in polynomial.coeffs())) + len(polynomial).bit_length() - 1
