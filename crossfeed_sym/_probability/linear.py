"""Linear inequalities by the eliminator, once rescaling has made their coefficients rational."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import product

import sympy as sp

from crossfeed_sym._exact.conditions import boundaries_of, inequality
from crossfeed_sym._exact.functions import Function
from crossfeed_sym._exact.measures import Scaled, chance
from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._laws.law import Law
from crossfeed_sym._probability.cases import Case
from crossfeed_sym._probability.signs import Monomials, Signs, SignUnknown, factors, space_of

Piece = tuple[sp.Expr, sp.Basic]  # A formula and its condition. The first that holds applies.


def linear_pieces(
    cases: Sequence[Case], laws: Mapping[sp.Symbol, Law], signs: Signs
) -> list[Piece]:
    """The sum of the cases' chances, on closed regions of the symbols."""
    measures = {name: measure for name, law in laws.items() if (measure := law.measure())}
    if len(measures) < len(laws):
        raise NoClosedForm
    monomials, names = Monomials(), sorted(laws, key=str)
    systems = []
    for case in cases:
        scales, rows = _rescaled([form for form, _ in case], names, signs)
        forms = [monomials.linear(offset) + terms for offset, terms in rows]
        systems.append(({n: monomials.linear(c) for n, c in scales.items()}, forms))
    domain = signs.domain(monomials)
    multipliers = [factor for scales, _ in systems for factor in scales.values()]
    constants = [constant for measure in measures.values() for constant in measure.constants]
    space = space_of(monomials, names, factors=multipliers, constants=constants, domain=domain)
    total = Function(space)
    for case, (scales, forms) in zip(cases, systems, strict=True):
        scaled = {name: Scaled(measures[name], factor) for name, factor in scales.items()}
        strict = [form for form, (_, is_strict) in zip(forms, case, strict=True) if is_strict]
        weak = [form for form, (_, is_strict) in zip(forms, case, strict=True) if not is_strict]
        total += chance(space, scaled, strict, weak)
    return list(_pieces(total, monomials.meaning, signs))


def _rescaled(
    forms: Sequence[sp.Expr], names: Sequence[sp.Symbol], signs: Signs
) -> tuple[dict[sp.Symbol, sp.Expr], list[tuple[sp.Expr, sp.Expr]]]:
    """A positive factor for each variable, and each form as an offset and a rational part.

    A form may be multiplied by anything positive. Its variables then stand for themselves
    times their factors, which are polynomials in the symbols.
    """
    slopes = {
        (i, name): form.diff(name)
        for i, form in enumerate(forms)
        for name in names
        if form.has(name)
    }
    sizes = {key: signs.of_product(slope) * slope for key, slope in slopes.items()}
    scales: dict[sp.Symbol, sp.Expr] = {}
    weight: dict[int, sp.Expr] = {}
    while waiting := [(i, name) for i, name in sizes if i not in weight or name not in scales]:
        i, name = max(waiting, key=lambda key: key[0] in weight or key[1] in scales)
        if i in weight:
            scales[name] = _without_number(weight[i] * sizes[i, name], signs)
        else:
            weight[i] = sp.cancel(scales.setdefault(name, sp.S.One) / sizes[i, name])
    offsets = [
        form.xreplace(dict.fromkeys(names, 0)) * weight.get(i, 1) for i, form in enumerate(forms)
    ]
    bottom = _common_denominator([*scales.values(), *offsets], signs)
    parts = [sp.S.Zero] * len(forms)
    for (i, name), slope in slopes.items():
        if not (number := sp.cancel(slope * weight[i] / scales[name])).is_Rational:
            raise NoClosedForm
        parts[i] += number * name
    rows = [(sp.cancel(bottom * offset), part) for offset, part in zip(offsets, parts, strict=True)]
    return {name: sp.cancel(bottom * factor) for name, factor in scales.items()}, rows


def _without_number(formula: sp.Expr, signs: Signs) -> sp.Expr:
    return sp.Mul(*((signs.of(f) * f) ** power for f, power in factors(formula)[1:]))


def _common_denominator(formulas: Sequence[sp.Expr], signs: Signs) -> sp.Expr:
    powers: dict[sp.Expr, int] = {}
    for factor, power in (pair for formula in formulas for pair in factors(formula)):
        if power < 0:
            positive = signs.of(factor) * factor
            powers[positive] = max(powers.get(positive, 0), -power)
    return sp.Mul(*(factor**power for factor, power in powers.items()))


def _pieces(total: Function, meaning: Mapping[sp.Symbol, sp.Expr], signs: Signs) -> Iterator[Piece]:
    is_plain = all(monomial.is_Symbol for monomial in meaning.values())
    for cell, value in total.regions():
        boundaries = (
            _closed(boundary.xreplace(meaning), signs)
            for boundary in boundaries_of(total.space, cell)
        )
        if (condition := sp.And(*boundaries)) != sp.false:
            formula = total.space.expression(value).xreplace(meaning)
            if formula.has(sp.nan, sp.zoo):  # Products of symbols were not independent after all.
                raise NoClosedForm
            yield (
                (formula if is_plain or formula.atoms(sp.Function) else sp.factor(formula)),
                condition,
            )


def _closed(boundary: sp.Expr, signs: Signs) -> sp.Basic:
    """That the boundary is not negative, without its factors of known sign."""

    def kept(factor: sp.Expr, power: int) -> sp.Expr:
        try:
            return sp.S(signs.of(factor)) ** power
        except SignUnknown:
            return factor**power

    return inequality(reduce(sp.Mul, (kept(*pair) for pair in factors(boundary))), strict=False)


def ties(cases: Sequence[Case], laws: Mapping[sp.Symbol, Law]) -> Iterator[sp.Expr]:
    """Formulas in the symbols at whose zeros atoms make a form zero, so that the chance jumps."""
    for form in {form for case in cases for form, _ in case}:
        names = sorted(form.free_symbols & set(laws), key=str)
        for places in product(*([place for place, _ in laws[name].atoms] for name in names)):
            yield sp.S(form.xreplace(dict(zip(names, places, strict=True))))
