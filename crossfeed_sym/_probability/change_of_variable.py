"""The law of a function of one random quantity, by inverting it where it is monotone."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._exact.ranges import between
from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._laws.law import Part
from crossfeed_sym._laws.user_density import smooth_parts, switches, zeros
from crossfeed_sym._numeric.quadrature.densities import x
from crossfeed_sym._probability.components import Component, atom, cut
from crossfeed_sym._probability.integrals import POSITIVE, limit, u
from crossfeed_sym._probability.signs import Signs

INVERTIBLE: tuple[type, ...]
INVERTIBLE = (sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.asin, sp.acos, sp.atan, sp.Abs)
INVERTIBLE += (sp.sinh, sp.cosh, sp.tanh, sp.asinh, sp.atanh)
MAX_OPERATIONS = 30  # In an inverse. Cardano's formula helps nobody.


class Branch(NamedTuple):
    """Between its ends the map is the formula, whose slope has that sign."""

    low: sp.Expr
    high: sp.Expr
    formula: sp.Expr
    slope: int


def mapped(law: list[Component], function: sp.Expr, signs: Signs) -> list[Component]:
    """The function is a formula in u, and in no symbol."""
    calls = (f for f in function.atoms(sp.Function) if f.has(u))
    if function.free_symbols != {u} or not all(isinstance(f, INVERTIBLE) for f in calls):
        raise NoClosedForm
    found = []
    for part in law:
        if part.is_atom:
            found.append(atom(_real(function.xreplace({u: part.low}), signs), part.mass))
            continue
        # A periodic function has few branches only within the component.
        low = part.low if part.low.is_number else -sp.oo
        for branch in _branches(function, low, part.high if part.high.is_number else sp.oo):
            found += (_image(p, branch, signs) for p in cut([part], branch.low, branch.high, signs))
    return found


def _real(value: sp.Expr, signs: Signs) -> sp.Expr:
    if not signs.applied(lambda declared: sp.S(bool(declared.is_real)), value):
        raise NoClosedForm
    return value


@lru_cache(maxsize=200)
def _branches(function: sp.Expr, low: sp.Expr, high: sp.Expr) -> tuple[Branch, ...]:
    try:
        parts = list(smooth_parts(Part(function.xreplace({u: x}), low, high)))
    except InputError:
        raise NoClosedForm from None
    return tuple(branch for part in parts for branch in _monotone(*part))


def _monotone(formula: sp.Expr, low: sp.Expr, high: sp.Expr) -> Iterator[Branch]:
    slope = formula.diff(x)
    poles = [sp.cos(f.args[0]) for f in formula.atoms(sp.tan)]
    critical = [sp.numer(sp.together(slope)), *switches(slope), *poles]
    turns = [zeros(f, low, high) for f in critical if f.has(x)]
    if any(places is None or not all(p.is_comparable for p in places) for places in turns):
        raise NoClosedForm
    marks = sorted({place for places in turns for place in places or ()})
    for a, b in pairwise([low, *marks, high]):
        rate = sp.N(slope.subs(x, between(a, b)))
        side = int(sp.sign(rate)) if rate.is_real else 0
        yield Branch(a, b, formula.xreplace({x: u}), side)


def _image(part: Component, branch: Branch, signs: Signs) -> Component:
    _real(branch.formula.xreplace({u: between(branch.low, branch.high)}), signs)
    if not branch.slope:
        return atom(branch.formula.xreplace({u: between(branch.low, branch.high)}), part.mass)
    a, b = limit(branch.formula, part.low, "+", signs), limit(branch.formula, part.high, "-", signs)
    below = part.at(_inverse(branch))
    if branch.slope > 0:
        return Component(a, b, below, part.mass)
    return Component(b, a, part.mass - below, part.mass)


@lru_cache(maxsize=200)
def _inverse(branch: Branch) -> sp.Expr:
    """The solution that leads back into the branch, moved by periods if need be."""
    middle = between(branch.low, branch.high)
    places = (between(branch.low, middle), middle, between(middle, branch.high))
    values = [branch.formula.xreplace({u: place}) for place in places]
    # SymPy takes real roots only of what it knows to be positive.
    sign, side = (-1 if number < 0 else 1 for number in (middle, values[1]))
    try:
        formula = branch.formula.xreplace({u: sign * x}) - side * POSITIVE[u]
        roots = sp.solve(formula, x, check=False, simplify=False, cubics=False, quartics=False)
    except NotImplementedError:
        raise NoClosedForm from None
    for root in sorted(
        (sign * r.xreplace({POSITIVE[u]: side * u}) for r in roots), key=sp.count_ops
    ):
        misses = [
            sp.N((p - root.xreplace({u: v})) / sp.pi, 30, chop=1e-25)
            for p, v in zip(places, values, strict=True)
        ]
        if (
            root.has(sp.I)
            or root.count_ops() > MAX_OPERATIONS
            or not all(m.is_real for m in misses)
        ):
            continue
        periods = round(misses[0]) if branch.formula.has(sp.sin, sp.cos, sp.tan) else 0
        if all(abs(miss - periods) < 1e-20 for miss in misses):
            return root + periods * sp.pi
    raise NoClosedForm
