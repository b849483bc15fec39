"""Definite integrals of rational functions, in logarithms and arctangents (Hermite's method)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import gcd
from typing import Any

import sympy as sp
from flint import fmpq_poly

from crossfeed_sym._core.polynomials import Polynomial, Quotient, Ring
from crossfeed_sym._core.rationals import as_fmpq, as_rational
from crossfeed_sym._exact.collecting import log_by_primes

Terms = dict[sp.Expr, Quotient]  # The coefficient of 1, and of each logarithm or arctangent.


class NoClosedForm(ArithmeticError):
    """This exact route does not reach the problem."""


def add_term(ring: Ring, terms: Terms, key: sp.Expr, coefficient: Quotient) -> None:
    for part in sp.Add.make_args(key) if key != 0 else ():
        factors = sp.Mul.make_args(part)
        inside = sp.Mul(*(f for f in factors if f.is_Rational or f in ring.index))
        value = coefficient * ring.quotient(inside)
        rest = part / inside
        terms[rest] = terms[rest] + value if rest in terms else value


def integrate_rational(
    ring: Ring,
    integrand: Quotient,
    limits: tuple[sp.Symbol, sp.Expr, sp.Expr],
    near: Mapping[sp.Symbol, sp.Rational],
) -> Terms:
    """The integral between limits that are rational in the parameters, for values near those."""
    t, low, high = limits
    primitive, residues = _antiderivative(ring, integrand.reduced(), ring.index[t])
    terms: Terms = {}
    for end, sign in ((high, sp.S.One), (low, sp.S.NegativeOne)):
        add_term(ring, terms, sign, primitive.at(ring.index[t], ring.quotient(end)))
        for factor, power, coefficient in residues:
            for weight, function in _root_sum(ring, factor, power, end, near):
                add_term(
                    ring, terms, sp.expand_mul(sign * weight * function, deep=False), coefficient
                )
    return terms


def _antiderivative(
    ring: Ring, integrand: Quotient, index: int
) -> tuple[Quotient, list[tuple[fmpq_poly, int, Quotient]]]:
    """A rational part, and (q, j, c) for each c * Sum(root**j * log(t - root)) over roots of q."""
    (_, denominator), *_ = _by_parameters(integrand.bottom, index)
    t = ring.context.gen(index)

    def lifted(polynomial: fmpq_poly) -> Polynomial:
        return sum((c * t**n for n, c in enumerate(polynomial.coeffs())), 0 * t)

    outside, remainder = divmod(integrand.bottom, lifted(denominator))
    if not remainder.is_zero():
        raise NoClosedForm
    repeated = denominator.gcd(denominator.derivative())
    simple = denominator // repeated
    factors = [factor for factor, _ in simple.factor()[1]]
    top, logs = 0 * t, defaultdict[tuple[int, int], Polynomial](lambda: 0 * t)
    for monomial, numerator in _by_parameters(integrand.top, index):
        over_repeated, over_simple = _hermite(numerator, repeated, simple)
        top += monomial * lifted(over_repeated)
        for i, factor in enumerate(factors):
            residue = _divided(over_simple, simple.derivative(), factor)
            for j, c in enumerate(residue.coeffs()):
                logs[i, j] += monomial * c
    residues = [(factors[i], j, Quotient(c, outside)) for (i, j), c in logs.items()]
    return Quotient(top, outside * lifted(repeated)).reduced(), residues


def _by_parameters(polynomial: Polynomial, index: int) -> list[tuple[Polynomial, fmpq_poly]]:
    """The polynomial as a sum of monomials in the parameters times polynomials in t."""
    rows = defaultdict[tuple[Any, ...], fmpq_poly](fmpq_poly)
    for powers, value in polynomial.terms():
        rows[(*powers[:index], 0, *powers[index + 1 :])][int(powers[index])] = value
    return [(polynomial.context().from_dict({powers: 1}), row) for powers, row in rows.items()]


def _divided(a: fmpq_poly, b: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    unit, inverse, _ = b.xgcd(modulus)
    return a * inverse / unit[0] % modulus


def _hermite(a: fmpq_poly, repeated: fmpq_poly, simple: fmpq_poly) -> tuple[fmpq_poly, fmpq_poly]:
    """The g and h with a/(repeated*simple) = (g/repeated)' + h/simple, and h/simple proper."""
    g, left = fmpq_poly(), repeated
    while left.degree() > 0:
        lower = left.gcd(left.derivative())
        once, slope = left // lower, -simple * left.derivative() // left
        b = _divided(a, slope, once)
        a = (a - b * slope) // once - b.derivative() * (simple // once)
        g, left = g + b * (repeated // left), lower
    whole, h = divmod(a, simple)
    return g + whole.integral() * repeated, h


def _root_sum(
    ring: Ring, q: fmpq_poly, j: int, t: sp.Expr, near: Mapping[sp.Symbol, sp.Rational]
) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Sum(root**j * log(t - root)) over the roots of q, in real terms and up to a constant."""
    if q.degree() == 1:
        yield from _logs(ring, t + as_rational(q[0] / q[1]), near)
        return
    for radius, cosine, angle in _upper_roots(q):
        real, imaginary = radius * cosine, radius * sp.sin(angle)
        square = t**2 - 2 * real * t + radius**2
        if q.degree() == 2:
            yield from ((real**j * weight, log) for weight, log in _logs(ring, square, near))
        else:
            yield radius**j * sp.cos(j * angle), sp.log(_tidy(square))
        yield (
            -2 * radius**j * sp.sin(j * angle),
            sp.atan((sp.factor if q.degree() == 2 else _tidy)(t - real) / imaginary),
        )


def _tidy(expr: sp.Expr) -> sp.Expr:
    top, bottom = sp.together(expr).as_numer_denom()
    return sp.expand(top) / bottom


def _upper_roots(q: fmpq_poly) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    """Radius, cosine and angle of the roots above the real line: of a quadratic, or of t^n + c."""
    degree = q.degree()
    radius = sp.root(abs(as_rational(q[0] / q[degree])), degree)
    if degree == 2 and q[1] ** 2 < 4 * q[0] * q[2]:
        cosine = -as_rational(q[1] / q[2]) / (2 * radius)
        return [(radius, cosine, sp.acos(cosine))]
    if radius.is_Rational:
        unit = q(fmpq_poly([0, as_fmpq(radius)]))
        unit /= unit[degree]
        if unit.denom() == 1 and (order := int(unit.numer().is_cyclotomic())):
            angles = (2 * sp.pi * m / order for m in range(1, order // 2 + 1) if gcd(m, order) == 1)
            return [(radius, sp.cos(angle), angle) for angle in angles]
    raise NoClosedForm


def _logs(
    ring: Ring, argument: sp.Expr, near: Mapping[sp.Symbol, sp.Rational]
) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """log|argument| as multiples of the logarithms of primes and of irreducible polynomials."""
    number, irreducibles = ring.quotient(argument).factors()
    for factor, power in irreducibles:
        value = ring.expanded(factor)
        yield sp.S(power), sp.log(value if value.xreplace(near) > 0 else -value)
    yield sp.S.One, log_by_primes(as_rational(abs(number)))
