"""The value of a polynomial at a point with algebraic coordinates, with its exact sign."""

from collections.abc import Mapping
from math import prod
from typing import TypeAlias

from flint import arb, fmpq, fmpq_mpoly, fmpq_poly, fmpz_poly

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.real_roots import Root
from crossfeed_sym._core.turns import workprec

Coordinate: TypeAlias = fmpq | Root
Point: TypeAlias = dict[int, Coordinate]
MAX_WORK = 2**22  # Bits of a coordinate times its degree, in a proof that a value is zero.


def sign_at(polynomial: fmpq_mpoly, point: Point) -> int:
    return sign(value_at(polynomial, point))


def sign(value: fmpq) -> int:
    return 1 if value > 0 else -1 if value else 0


def value_at(polynomial: fmpq_mpoly, point: Point, bits: int = 1, degree: int = 0) -> fmpq:
    """To a relative error of 2^-bits, by ever smaller balls. Below Liouville's bound it is zero.

    ``degree`` bounds that of the field of the coordinates, if it is known.
    """
    rest = with_fractions(polynomial, point)
    if rest.is_constant():
        return fmpq() if rest.is_zero() else rest.leading_coefficient()
    roots = {i: point[i] for i, power in enumerate(rest.degrees()) if power}
    accuracy, degrees = bits + 63, [root.degree for root in roots.values()]
    while accuracy * max(degrees) <= MAX_WORK:
        value = enclosure(rest, roots, accuracy)
        if value.rel_accuracy_bits() > bits:
            return value.mid().fmpq()
        if value.abs_upper() < arb((1, -_liouville_bits(rest, roots, degree or prod(degrees)))):
            return fmpq()
        accuracy *= 2
    raise UndecidedError("a point is too near to degenerate to settle; try a smaller system")


def enclosure(polynomial: fmpq_mpoly, roots: Mapping[int, Root], bits: int) -> arb:
    """A ball around the value, from coordinates that are good to so many bits."""
    with workprec(bits):
        balls = {i: root.ball() for i, root in roots.items()}
        terms = polynomial.terms()
        return arb(sum(prod((x ** m[i] for i, x in balls.items()), start=c) for m, c in terms))


def with_fractions(polynomial: fmpq_mpoly, point: Point) -> fmpq_mpoly:
    values = {i: value for i, value in point.items() if not isinstance(value, Root)}
    return polynomial.subs(values) if values else polynomial


def _liouville_bits(polynomial: fmpq_mpoly, roots: Mapping[int, Root], degree: int) -> int:
    """A value other than zero exceeds 2^-bits (Waldschmidt 2000, proposition 3.14)."""
    terms, powers = fmpq_poly(polynomial.coeffs()), polynomial.degrees()
    heights = (
        degree * powers[i] * length_bits(root.minimal) // root.degree + 1
        for i, root in roots.items()
    )
    return int(terms.denom().bit_length() + degree * length_bits(terms.numer()) + sum(heights))


def length_bits(polynomial: fmpz_poly) -> int:
    return int(sum(map(abs, polynomial.coeffs())).bit_length())
