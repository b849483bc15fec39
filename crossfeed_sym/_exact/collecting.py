"""Sums of rational functions times logarithms or exponentials, as a person would write them."""

from collections import defaultdict
from collections.abc import Mapping
from functools import reduce

import sympy as sp

from crossfeed_sym._core.polynomials import Polynomial, Quotient, Ring, scaled
from crossfeed_sym._core.rationals import as_rational

MAX_POWER_IN_LOG = 2


def collected(ring: Ring, terms: Mapping[sp.Expr, Quotient], variables: int) -> sp.Expr:
    """The sum of key * coefficient, with one term for all keys of a kind that share a coefficient.

    The generators after the first so many are constants; a common factor of them comes out.
    """
    terms = {key: coefficient.reduced() for key, coefficient in terms.items() if coefficient}
    if len(terms) <= 1:
        return sp.Add(*(_unsigned(ring.factored(c, key)) for key, c in terms.items()))
    common = _common_constant([coefficient.top for coefficient in terms.values()], variables)
    shapes, groups = {}, defaultdict(list)
    for key, coefficient in terms.items():
        top = coefficient.top / common
        unit = top.leading_coefficient()
        name = (str(top / unit), str(coefficient.bottom), key.as_independent(sp.Function)[1].func)
        shapes[name] = Quotient(top / unit, coefficient.bottom)
        groups[name].append((as_rational(unit), key))
    parts = []
    for name, members in groups.items():
        content, combination = _combined(members)
        parts.append(ring.factored(shapes[name] * ring.quotient(content), combination))
    return ring.factored(Quotient.of(common)) * sp.Add(*parts)


def log_by_primes(number: sp.Expr) -> sp.Expr:
    """In logarithms of primes, so that what cancels is seen to."""
    powers = sp.factorrat(number, limit=1000) if number.is_Rational else {number: 1}
    return sp.Add(*(power * sp.log(prime) for prime, power in powers.items()))


def _unsigned(product: sp.Expr) -> sp.Expr:
    """With a leading minus taken into the longest bracket above the line, if there is one."""
    number, factors = product.as_coeff_mul()
    sums = [factor for factor in factors if factor.is_Add]
    if number > 0 or not product.is_Mul or not sums:
        return product
    longest = max(sums, key=lambda factor: len(factor.args))
    return scaled(-number, sp.Mul(*(-f if f == longest else f for f in factors)))


def _common_constant(polynomials: list[Polynomial], variables: int) -> Polynomial:
    divisor = reduce(lambda a, b: a.gcd(b), polynomials)
    common = divisor.context().constant(1)
    for factor, power in divisor.factor()[1]:
        if not any(factor.degrees()[:variables]):
            common *= factor**power
    return common


def _combined(members: list[tuple[sp.Rational, sp.Expr]]) -> tuple[sp.Rational, sp.Expr]:
    """The sum as a rational times one logarithm if it can be, or else times a primitive sum."""
    if len(members) == 1:
        return members[0]
    members.sort(key=lambda member: (-sp.count_ops(member[1]), sp.default_sort_key(member[1])))
    content = reduce(sp.gcd, (weight for weight, _ in members)) * sp.sign(members[0][0])
    if all(key.func is sp.log and abs(w / content) <= MAX_POWER_IN_LOG for w, key in members):
        factors = [key.args[0] ** (weight / content) for weight, key in members]
        number, rest = (
            sp.Mul(*(f for f in factors if f.is_Rational)),
            sp.Mul(*(f for f in factors if not f.is_Rational)),
        )
        return content, sp.log(number * rest)
    return content, sp.Add(*(weight / content * key for weight, key in members))
