"""The law of one random quantity as a mixture of components with distribution functions.

Components may overlap, and their masses need not sum to 1: so a law can be cut to an event.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cmp_to_key
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._laws.law import Law
from crossfeed_sym._numeric.quadrature.densities import x
from crossfeed_sym._probability.integrals import limit, primitive, u
from crossfeed_sym._probability.signs import Signs

ZERO, ONE = sp.S.Zero, sp.S.One


class Component(NamedTuple):
    """`cdf` is its mass below u, for u between its ends. An atom has equal ends."""

    low: sp.Expr
    high: sp.Expr
    cdf: sp.Expr
    mass: sp.Expr

    @property
    def is_atom(self) -> bool:
        return bool(self.low == self.high)

    def at(self, place: sp.Expr) -> sp.Expr:
        return self.cdf.xreplace({u: place})


def atom(place: sp.Expr, mass: sp.Expr = ONE) -> Component:
    return Component(place, place, ZERO, mass)


def total(law: Iterable[Component]) -> sp.Expr:
    return sp.Add(*(part.mass for part in law))


def from_primitive(low: sp.Expr, high: sp.Expr, integral: sp.Expr, signs: Signs) -> Component:
    start, stop = limit(integral, low, "+", signs), limit(integral, high, "-", signs)
    if not (start.is_finite is not False and stop.is_finite is not False):
        raise NoClosedForm
    return Component(low, high, integral - start, stop - start)


def components_of(law: Law, signs: Signs) -> list[Component]:
    """Those of its standard variable."""
    standard = law.standard
    if law.is_double_precision:
        raise NoClosedForm
    if standard.survival is not None:
        ((_, low, high),) = standard.parts
        return [Component(low, high, 1 - standard.survival.xreplace({x: u}), ONE)]
    found = [atom(*pair) for pair in standard.atoms]
    for (density, low, high), known in standard.with_primitives():
        integral = known or primitive(density.xreplace({x: u}), low, high, signs)
        found.append(from_primitive(low, high, integral.xreplace({x: u}), signs))
    return found


def in_order(places: Iterable[sp.Expr], signs: Signs) -> list[sp.Expr]:
    ordered = sorted(sorted(set(places), key=sp.default_sort_key), key=cmp_to_key(signs.compare))
    return ordered[:1] + [b for a, b in pairwise(ordered) if signs.compare(a, b)]


def cut(law: Iterable[Component], low: sp.Expr, high: sp.Expr, signs: Signs) -> Iterator[Component]:
    """What lies strictly between the ends; or at them, if they are equal."""
    for part in law:
        if low == high:
            yield from [part] * (part.is_atom and not signs.compare(part.low, low))
        elif signs.compare(part.high, low) > 0 and signs.compare(part.low, high) < 0:
            is_late, is_early = signs.compare(low, part.low) > 0, signs.compare(high, part.high) < 0
            start = part.at(low) if is_late else ZERO
            stop = part.at(high) if is_early else part.mass
            ends = (low if is_late else part.low, high if is_early else part.high)
            yield Component(*ends, part.cdf - start, stop - start)


def moved(
    law: Iterable[Component], slope: sp.Expr, shift: sp.Expr, signs: Signs
) -> list[Component]:
    """The law of slope*U + shift."""
    if not (side := signs.compare(slope, ZERO)):
        return [atom(shift, total(law))]
    found = []
    for part in law:
        a, b = (side * end if end.is_infinite else slope * end + shift for end in part[:2])
        below = part.at((u - shift) / slope)
        found.append(
            Component(a, b, below, part.mass)
            if side > 0
            else Component(b, a, part.mass - below, part.mass)
        )
    return found


def largest(laws: Sequence[list[Component]], signs: Signs) -> list[Component]:
    """The law of the largest of independent quantities: their distribution functions multiply."""
    marks = in_order((end for law in laws for part in law for end in part[:2]), signs)
    below, found = [ZERO] * len(laws), []

    def add(low: sp.Expr, high: sp.Expr) -> None:
        parts = [list(cut(law, low, high, signs)) for law in laws]
        within = [
            mass + sp.Add(*(p.cdf for p in own)) for mass, own in zip(below, parts, strict=True)
        ]
        start = sp.Mul(*below)
        below[:] = [mass + total(own) for mass, own in zip(below, parts, strict=True)]
        if (mass := sp.Mul(*below) - start) != 0:
            found.append(Component(low, high, sp.Mul(*within) - start, mass))

    for mark, following in pairwise(marks):
        add(mark, mark)
        add(mark, following)
    add(marks[-1], marks[-1])
    return found
