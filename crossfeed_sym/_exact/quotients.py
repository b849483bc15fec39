"""Rational functions of several symbols, on FLINT's polynomials."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from crossfeed_sym._core.factoring import rational_parts
from crossfeed_sym._core.rationals import as_fmpq, as_rational

Polynomial = Any  # flint.fmpq_mpoly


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
    return sorted(set().union(*map(rational_parts, formulas)), key=sp.default_sort_key)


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
        return Quotient(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: "Quotient") -> "Quotient":
        return Quotient(self.top * other.bottom, self.bottom * other.top)

    def reduced(self) -> "Quotient":
        if self.bottom.is_one():
            return self
        common = self.top.gcd(self.bottom) * self.bottom.leading_coefficient()
        return Quotient(self.top / common, self.bottom / common)

    def derivative(self, index: int) -> "Quotient":
        top = self.top.derivative(index) * self.bottom - self.top * self.bottom.derivative(index)
        return Quotient(top, self.bottom**2).reduced()

    def at(self, index: int, value: "Quotient") -> "Quotient":
        """The function with one generator replaced by another rational function."""
        return (_horner(self.top, index, value) / _horner(self.bottom, index, value)).reduced()


def _horner(polynomial: Polynomial, index: int, value: Quotient) -> Quotient:
    *lower, top = coefficients(polynomial, index)
    bottom = polynomial.context().constant(1)
    for coefficient in reversed(lower):
        bottom = bottom * value.bottom
        top = top * value.top + coefficient * bottom
    return Quotient(top, bottom)


class Ring:
    """Polynomials over Q whose generators are SymPy symbols, or constants treated as such."""

    def __init__(self, generators: Sequence[sp.Expr]) -> None:
        self.generators = tuple(generators)
        self.context = fmpq_mpoly_ctx.get(("g", len(self.generators)), "lex")
        self.index = {generator: i for i, generator in enumerate(self.generators)}
        self._built: dict[Any, sp.Expr] = {}

    def polynomial(self, expr: sp.Expr) -> Polynomial:
        quotient = self.quotient(expr)
        return quotient.top / quotient.bottom

    def quotient(self, expr: sp.Expr) -> Quotient:
        if expr.is_Rational:
            return Quotient.of(self.context.constant(as_fmpq(expr)))
        if expr in self.index:
            return Quotient.of(self.context.gen(self.index[expr]))
        if expr.is_Pow and expr.exp.is_Integer:
            base, power = self.quotient(expr.base), int(expr.exp)
            top, bottom = (base.top, base.bottom) if power > 0 else (base.bottom, base.top)
            return Quotient(top ** abs(power), bottom ** abs(power))
        if not (expr.is_Add or expr.is_Mul):
            raise ValueError(f"{expr} is not rational in {self.generators}")
        first, *others = map(self.quotient, expr.args)
        return sum(others, first) if expr.is_Add else prod(others, start=first)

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
        quotient = quotient.reduced()
        number, factors = fmpq(1), [times]
        for polynomial, side in ((quotient.top, 1), (quotient.bottom, -1)):
            content, irreducibles = polynomial.factor()
            number *= content**side
            for factor, power in irreducibles:
                sign = 1 if factor.coeffs()[-1] > 0 else -1
                number *= sign ** int(power)
                factors.append(self.expanded(sign * factor) ** (side * int(power)))
        return scaled(as_rational(number), sp.Mul(*factors))
