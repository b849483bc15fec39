"""The laws of the sum and of the product of two independent quantities."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, product

import sympy as sp

from crossfeed_sym._exact.ranges import between
from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._probability.change_of_variable import mapped
from crossfeed_sym._probability.components import (
    ONE,
    ZERO,
    Component,
    atom,
    cut,
    from_primitive,
    in_order,
    moved,
    total,
)
from crossfeed_sym._probability.integrals import integral, primitive, u, w
from crossfeed_sym._probability.signs import Signs

MAX_PAIRS = 2000


def added(first: list[Component], second: list[Component], signs: Signs) -> list[Component]:
    found: list[Component] = []
    for one, other in _pairs(first, second):
        if one.is_atom:
            found += moved([_weighted(other, one.mass)], ONE, one.low, signs)
        else:
            found += _convolved(one, other, sp.Add, signs)
    return _gathered(found)


def multiplied(first: list[Component], second: list[Component], signs: Signs) -> list[Component]:
    found: list[Component] = []
    for one, other in _pairs(first, second):
        if one.is_atom:
            found += moved([_weighted(other, one.mass)], one.low, ZERO, signs)
            continue
        for (a, left), (b, right) in product(_by_sign(one, signs), _by_sign(other, signs)):
            found += moved(_positive_product(left, right, signs), sp.S(a * b), ZERO, signs)
    return _gathered(found)


def _pairs(first: list[Component], second: list[Component]) -> Iterator[list[Component]]:
    """With an atom first, if there is one."""
    if len(first) * len(second) > MAX_PAIRS:
        raise NoClosedForm
    return (sorted(pair, key=lambda part: not part.is_atom) for pair in product(first, second))


def _weighted(part: Component, weight: sp.Expr) -> Component:
    return part._replace(cdf=weight * part.cdf, mass=weight * part.mass)


def _gathered(law: list[Component]) -> list[Component]:
    groups = defaultdict(list)
    for part in law:
        groups[part[:2]].append(part)
    return [
        atom(a, total(parts))
        if a == b
        else Component(a, b, sp.Add(*(p.cdf for p in parts)), total(parts))
        for (a, b), parts in groups.items()
    ]


def _by_sign(part: Component, signs: Signs) -> Iterator[tuple[int, Component]]:
    """Each sign, with the law of the size where it has that sign."""
    for side in (1, -1):
        sizes = cut(moved([part], sp.S(side), ZERO, signs), ZERO, sp.oo, signs)
        yield from ((side, size) for size in sizes)


def _positive_product(one: Component, other: Component, signs: Signs) -> list[Component]:
    if all(any(f.has(sp.log) for f in part.cdf.atoms(sp.erfc)) for part in (one, other)):
        first, second = (mapped([part], sp.log(u), signs) for part in (one, other))  # Normal laws.
        return mapped(added(first, second, signs), sp.exp(u), signs)
    return _convolved(one, other, sp.Mul, signs)


def _convolved(
    one: Component, other: Component, join: type[sp.Expr], signs: Signs
) -> list[Component]:
    """The density at u is an integral over the first quantity w. Its limits are the ends of w, or
    the places where the second quantity is at an end: they change at the corners."""
    (a, b), (c, d) = one[:2], other[:2]
    bottom, rest = (-sp.oo, u - w) if join is sp.Add else (ZERO, u / w)
    integrand = _density(one, w) * _density(other, rest) * rest.diff(u)
    lower_corner = sp.oo if d == sp.oo else _joined(join, a, d)
    upper_corner = bottom if c == bottom else _joined(join, b, c)
    marks = [_joined(join, a, c), lower_corner, upper_corner, _joined(join, b, d)]
    found = []
    for start, stop in pairwise(in_order(marks, signs)):
        low = a if signs.compare(stop, lower_corner) <= 0 else rest.xreplace({w: d})
        high = rest.xreplace({w: c}) if signs.compare(stop, upper_corner) <= 0 else b
        density = integral(integrand, low, high, between(start, stop), signs)
        found.append(from_primitive(start, stop, primitive(density, start, stop, signs), signs))
    lost = sp.N(total(found) - one.mass * other.mass + 1, 25) - 1
    if lost.is_number and not abs(lost) < 1e-20:
        raise NoClosedForm
    return found


def _joined(join: type[sp.Expr], a: sp.Expr, b: sp.Expr) -> sp.Expr:
    return next((end for end in (a, b) if end.is_infinite), join(a, b))


def _density(part: Component, place: sp.Expr) -> sp.Expr:
    return part.cdf.diff(u).xreplace({u: place})
