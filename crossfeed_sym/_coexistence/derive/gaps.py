"""The exact law of the gap between two draws: their difference, or their ratio."""

from collections import defaultdict
from itertools import pairwise, product

import sympy as sp

from crossfeed_sym._exact.functions import Function, Space
from crossfeed_sym._exact.measures import Measure, Scaled, chance, joint_weight
from crossfeed_sym._exact.powers import power_ratio
from crossfeed_sym._exact.ranges import Range, between, ranges_of
from crossfeed_sym._laws.law import Law
from crossfeed_sym._numeric.quadrature.densities import x

DRAWS = U, V = sp.symbols("u v", cls=sp.Dummy)


def _tail(space: Space, measure: Measure, z: sp.Symbol) -> Function:
    return chance(space, dict.fromkeys(DRAWS, Scaled(measure)), [U - V - z])


def difference_density(space: Space, measure: Measure, z: sp.Symbol) -> Function:
    return Function(space) - _tail(space, measure, z).derivative(z)


def difference_ranges(law: Law, z: sp.Symbol, *, tail: bool = False) -> list[Range] | None:
    """The density of the difference of two standard draws at z > 0, or its tail beyond z."""
    if (measure := law.measure()) is None:
        return None
    space = Space([z, *DRAWS], constants=measure.constants, domain=[z])
    function = (_tail if tail else difference_density)(space, measure, z)
    return ranges_of(function, z, sp.S.Zero, sp.oo)


def ratio_ranges(law: Law, t: sp.Symbol) -> list[Range] | None:
    """The density of the ratio of two draws, at t < 1."""
    measure = law.measure(law.location, law.scale) if law.location.is_Rational else None
    if measure is None:
        return None if law.standard.atoms else _ratio_of_powers(law, t)
    space = Space([t, *DRAWS], factors=[t], constants=measure.constants, domain=[1 - t])
    below = chance(space, {U: Scaled(measure), V: Scaled(measure, t)}, [V - U])
    return ranges_of(below.derivative(t), t, sp.S.Zero, sp.S.One)


def _ratio_of_powers(law: Law, t: sp.Symbol) -> list[Range] | None:
    ends = {end for part in law.parts for end in part[1:]} - {0, sp.oo}
    marks = {a / b for a in ends for b in ends}
    if any(end.free_symbols for end in ends) or not all(mark.is_Rational for mark in marks):
        return None
    ratio, ranges = sp.Dummy(positive=True), []
    for low, high in pairwise(sorted({sp.S.Zero, sp.S.One} | {mark for mark in marks if mark < 1})):
        density = power_ratio(law.parts, x, ratio, between(low, high))
        if density is None:
            return None
        ranges.append(Range(low, high, density.xreplace({ratio: t})))
    return ranges


def gap_atoms(law: Law, is_ratio: bool) -> list[tuple[sp.Rational, sp.Expr]]:
    """The gaps that two atoms make, whichever species is the stronger, with their chances."""
    found = defaultdict[sp.Rational, list[sp.Expr]](list)
    for (a, p), (b, q) in product(law.atoms, repeat=2):
        found[min(a / b, b / a) if is_ratio else abs(a - b)].append(joint_weight(p, q))
    return [(gap, sp.Add(*weights, evaluate=False)) for gap, weights in found.items()]
