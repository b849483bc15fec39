"""Linear inequalities in normal variables, where the chance has a closed form."""

from collections.abc import Mapping, Sequence
from functools import partial, reduce

import sympy as sp
from sympy.utilities.iterables import connected_components

from crossfeed_sym._exact.gaussian import orthant
from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._laws.law import Law
from crossfeed_sym._probability.cases import Case
from crossfeed_sym._probability.signs import Signs, factors


def normal_chance(cases: Sequence[Case], laws: Mapping[sp.Symbol, Law], signs: Signs) -> sp.Expr:
    names = sorted(laws, key=str)
    total = sp.Add(*(_chance([form for form, _ in case], names, signs) for case in cases))
    return signs.simplified(total)


def _chance(forms: list[sp.Expr], names: list[sp.Symbol], signs: Signs) -> sp.Expr:
    """A product over the groups of forms that are uncorrelated, and so independent."""
    if not forms:
        return sp.S.One
    slopes = sp.Matrix(forms).jacobian(names)
    means = [form.xreplace(dict.fromkeys(names, sp.S.Zero)) for form in forms]
    covariance, indices = (slopes * slopes.T).expand(), range(len(forms))
    links = [(i, j) for i in indices for j in indices if covariance[i, j] != 0]
    groups = connected_components((list(indices), links))
    return sp.Mul(*(_group(covariance[g, g], [means[i] for i in g], signs) for g in groups))


def _group(covariance: sp.Matrix, means: list[sp.Expr], signs: Signs) -> sp.Expr:
    """Forms that are all multiples of one variable bound an interval; else they need mean 0."""
    slopes = [sp.cancel(entry / covariance[0, 0]) for entry in covariance.row(0)]
    gaps = (covariance[i, i] - s**2 * covariance[0, 0] for i, s in enumerate(slopes))
    if all(sp.cancel(gap) == 0 for gap in gaps):
        unit = sp.sqrt(sp.factor(2 * covariance[0, 0]))
        ends = [(signs.of_product(s), mean / s) for s, mean in zip(slopes, means, strict=True)]
        greater = partial(_greater, signs)
        low = reduce(greater, (-end for side, end in ends if side > 0))
        if not (uppers := [end for side, end in ends if side < 0]):
            return sp.S.Half + sp.erf(-low / unit) / 2
        high = greater(low, -reduce(greater, uppers))
        return (sp.erf(high / unit) - sp.erf(low / unit)) / 2
    if len(means) > 3 or any(mean != 0 for mean in means):
        raise NoClosedForm
    return orthant(covariance)


def _greater(signs: Signs, a: sp.Expr, b: sp.Expr) -> sp.Expr:
    """Where one symbol decides it, each case becomes a piece of the answer."""
    if (a - b).is_number or sp.cancel(a - b) == 0:
        return sp.Max(a, b) if (a - b).is_number else a
    unsure = [f for f, _ in factors(a - b) if not signs.evident(f)]
    names = sp.Tuple(*unsure).free_symbols
    if len(names) > 1 or any(not f.diff(*names).is_Rational for f in unsure if names):
        return sp.Max(a, b)
    return a if signs.of_product(a - b) > 0 else b
