"""A closed form behind the digits, by integer relations. What it finds is only a conjecture."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import mpmath
import sympy as sp
from sympy import log, pi, sqrt, zeta

from crossfeed_sym._coexistence.derive.derivation import Derivation
from crossfeed_sym._coexistence.derive.routes import Solution
from crossfeed_sym._coexistence.derive.values import value_at
from crossfeed_sym._core.progress import progress
from crossfeed_sym._numeric.values import Value

DIGITS = 45  # That quadrature is asked for.
FEWER_DIGITS = 32  # If it cannot reach those.
FURTHER_DIGITS = 15  # That the fit never sees.
LEAST_DIGITS = 10  # For a fit.
SPARE_DIGITS = 5  # A relation must be shorter by these than the digits that it fits.
MAX_COEFFICIENT = 10**5
MAX_DENOMINATOR = 10**6  # Of eta. Very near a simple eta, the digits would be those of its value.
POWERS = [pi**n for n in (1, 2, -1, -2, 3, 4)]
ROOTS = [[sqrt(n) * pi**k for k in (0, 1, -1, 2)] for n in (2, 3, 5)]
LOGARITHMS = [log(2), log(3), log(5), log(2) ** 2, log(2) / pi, log(3) / pi]
ZETAS = [zeta(3), zeta(3) / pi**2, zeta(5), sp.Catalan, sp.Catalan / pi]
BASIS = (
    "pi^-2 to pi^4, some of them times sqrt(2), sqrt(3) or sqrt(5), logarithms of 2, 3 and 5,"
    " zeta(3), zeta(5) and Catalan's constant"
)


class Search(NamedTuple):
    conjecture: sp.Expr | None
    note: str


def with_conjecture(solution: Solution, result: Derivation) -> Derivation:
    conjecture, note = _search(solution, result)
    return replace(result, conjecture=conjecture, notes=(*result.notes, note))


def _search(solution: Solution, result: Derivation) -> Search:
    value, at = result._value, result.eta
    if value is None or at is None:
        return Search(None, "No closed form was sought: there is no value.")
    if result.method == "exact" or value.exact is not None:
        return Search(None, "No conjecture is needed: the result is exact.")
    if at.q > MAX_DENOMINATOR:
        return Search(None, "No closed form was sought: it takes an eta that is a simple fraction.")
    if result.method == "quadrature" and result.species == 2 and value.digits < DIGITS:
        value = value_at(solution, at, DIGITS) or value
        if value.digits < FEWER_DIGITS:  # Out of time, it has only the digits of floats.
            value = value_at(solution, at, FEWER_DIGITS) or value
    return identified(value)


def identified(value: Value) -> Search:
    """A rational number plus rational multiples of up to three constants."""
    fitted = min(value.digits, DIGITS) - FURTHER_DIGITS
    if fitted < LEAST_DIGITS:
        least = LEAST_DIGITS + FURTHER_DIGITS
        return Search(
            None, f"No closed form was sought: it takes {least} digits, not {value.digits}."
        )
    context = mpmath.mp.clone()  # Its precision is ours alone.
    context.dps = fitted + 10
    number, candidates = sp.Rational(value.text), list(dict.fromkeys(_candidates()))
    floats = {c: str(sp.N(c, DIGITS)) for c in {sp.S.One}.union(*candidates)}
    seen = context.mpf(str(sp.N(number, fitted)))
    for constants in progress(candidates, "identifying"):
        terms = (sp.S.One, *constants)
        relation = context.pslq(
            [seen, *(context.mpf(floats[term]) for term in terms)],
            tol=context.mpf(10) ** (3 - fitted),
            maxcoeff=min(MAX_COEFFICIENT, int(10 ** ((fitted - SPARE_DIGITS) / (len(terms) + 1)))),
            maxsteps=1000,
        )
        if relation and relation[0]:
            own, *others = relation
            formula = sp.Add(
                *(sp.Rational(-n, own) * t for n, t in zip(others, terms, strict=True))
            )
            if abs(sp.N(formula, value.digits + 20) - number) <= sp.Rational(str(value.error)):
                further = value.digits - fitted
                return Search(
                    formula,
                    f"The conjecture is not proved: it was fitted to {fitted} digits, and agrees"
                    f" on {further} more.",
                )
    return Search(None, f"No closed form was found in {fitted} digits, from {BASIS}.")


def _candidates() -> Iterator[tuple[sp.Expr, ...]]:
    """The simplest first: any one or two constants, then three that are of a kind."""
    basis = [*POWERS, *(root for roots in ROOTS for root in roots), *LOGARITHMS, *ZETAS]
    for count in range(3):
        yield from combinations(basis, count)
    kinds = [
        POWERS,
        *(POWERS[:3] + roots for roots in ROOTS),
        POWERS[:2] + LOGARITHMS[:4] + ZETAS[:1],
    ]
    for kind in kinds:
        yield from combinations(kind, 3)
