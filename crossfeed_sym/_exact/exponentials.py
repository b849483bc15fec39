"""Exponential polynomials: sums of p * exp(e), with p polynomial and e linear in the variables.

Their coefficients are rational functions of the parameters. All exponents share one denominator,
the product of the symbolic factors, so that an exponent is a polynomial and equal ones are equal.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from crossfeed_sym._core.polynomials import Polynomial, Quotient, coefficients, replaced

Term = tuple[Polynomial, Quotient]  # The exponent's numerator, and the coefficient.


@dataclass(frozen=True, eq=False)
class ExpPoly:
    terms: tuple[Term, ...] = ()

    @staticmethod
    def collect(terms: Iterable[Term]) -> "ExpPoly":
        """The sum, with one term, and so one denominator, for each exponent."""
        found: dict[str, Term] = {}
        for exponent, coefficient in terms:
            key = str(exponent)
            found[key] = (exponent, found[key][1] + coefficient if key in found else coefficient)
        return ExpPoly(tuple(term for term in found.values() if term[1]))

    def __iter__(self) -> Iterator[Term]:
        return iter(self.terms)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: "ExpPoly") -> "ExpPoly":
        return ExpPoly.collect(self.terms + other.terms)

    def __neg__(self) -> "ExpPoly":
        return ExpPoly(tuple((exponent, -p) for exponent, p in self))

    def __sub__(self, other: "ExpPoly") -> "ExpPoly":
        return self + -other

    def __mul__(self, other: "ExpPoly") -> "ExpPoly":
        return ExpPoly.collect((e + f, p * q) for e, p in self for f, q in other)

    def reduced(self) -> "ExpPoly":
        return ExpPoly(tuple((exponent, p.reduced()) for exponent, p in self))

    def at(self, index: int, value: Polynomial) -> "ExpPoly":
        """With a variable replaced by a linear form. No denominator holds a variable."""
        return ExpPoly.collect(
            (replaced(e, index, value), Quotient(replaced(p.top, index, value), p.bottom))
            for e, p in self
        )

    def derivative(self, index: int, denominator: Polynomial) -> "ExpPoly":
        return ExpPoly.collect(
            (e, p.derivative(index) + p * Quotient(e, denominator).derivative(index))
            for e, p in self
        )

    def antiderivative(self, index: int, denominator: Polynomial) -> "ExpPoly":
        return ExpPoly(
            tuple(
                (e, _by_parts(p, Quotient(e.derivative(index), denominator), index))
                for e, p in self
            )
        )


def _by_parts(p: Quotient, rate: Quotient, index: int) -> Quotient:
    """The q with (q exp(rate x))' = p exp(rate x), which is p/rate - p'/rate^2 + ..."""
    if not rate:
        return Quotient(p.top.integral(index), p.bottom)
    rate = rate.reduced()
    # From the highest power down, q_n = (p_n - (n + 1) q_(n+1))/rate, over a common denominator.
    rows, x = coefficients(p.top, index), p.top.context().gen(index)
    top, last, power = 0 * x, 0 * x, x**0
    for n in reversed(range(len(rows))):
        last = rate.bottom * (rows[n] * power - (n + 1) * last)
        top, power = top + last * rate.top**n * x**n, power * rate.top
    return Quotient(top, p.bottom * power)
