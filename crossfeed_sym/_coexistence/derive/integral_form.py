"""The reduced integral of two species as a SymPy Integral, in closed form as far as we have one.

It is what a reader is shown where no exact route finishes. The digits come from `two_numeric`.
"""

from collections.abc import Iterator
from itertools import product

import sympy as sp

from crossfeed_sym._coexistence.derive.formula import Formula, coupling_of
from crossfeed_sym._coexistence.derive.gaps import difference_ranges, ratio_ranges
from crossfeed_sym._coexistence.derive.kernel import Kernel, gap_symbol
from crossfeed_sym._coexistence.derive.two_exact import reduced_integrals
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.symbols import eta, fresh
from crossfeed_sym._exact.ranges import Range, joined
from crossfeed_sym._laws.answer_text import Step
from crossfeed_sym._laws.law import Law, Part
from crossfeed_sym._numeric.quadrature.densities import x

ZERO, ONE = sp.S.Zero, sp.S.One


def integral_form(setting: Setting) -> Formula | None:
    """None for atoms that no exact route handles, and for a density with no formula."""
    first, second, coupling = setting.first, setting.second, coupling_of(setting)
    if first.atoms or (second.atoms and not coupling) or setting.is_double_precision:
        return None
    gap = gap_symbol(setting)
    y, s = (fresh(name, setting.symbols) for name in "ys")
    is_ratio = setting.model.is_tree
    density = _ratio_density(first, gap, y) if is_ratio else _difference_density(first, gap, y)
    name = "ratio" if is_ratio else "difference, in units of their scale,"
    opening = Step(
        f"The first-order terms have a {name} {gap} of density", joined(density, gap), "f"
    )
    if coupling and coupling.measure.is_polynomial:
        kernel = Kernel(setting, coupling)
        found = reduced_integrals(kernel, density)
        sums = [Range(a, b, sp.Add(*(integral for _, integral in parts))) for a, b, parts in found]
        whole = joined(sums, coupling.k).xreplace({coupling.k: coupling.meaning})
        return Formula(whole, lambda: [*coupling.steps(), opening, *kernel.steps()])
    weaker, stronger = _chances(setting, gap, y, s)
    integrals = (
        2 * sp.Integral(f * weaker * stronger, (gap, a, b)) for a, b, f in density if f != 0
    )

    def steps() -> Iterator[Step]:
        yield opening
        yield Step(f"Given {gap}, the weaker species invades with the chance", weaker, "p_1")
        yield Step("and, independently of it, the stronger one with the chance", stronger, "p_2")

    return Formula(sp.Add(*integrals), steps)


def _parts(law: Law) -> list[Part]:
    """One for each interval."""
    sums: dict[tuple[sp.Expr, sp.Expr], sp.Expr] = {}
    for density, low, high in law.parts:
        sums[low, high] = sums.get((low, high), ZERO) + density
    return [Part(density, *ends) for ends, density in sums.items()]


def _at(part: Part, place: sp.Expr) -> sp.Expr:
    return part.density.xreplace({x: place})


def _overlaps(law: Law, y: sp.Symbol, other: sp.Expr, weight: sp.Expr = ONE) -> sp.Expr:
    """The integral of weight * f(y) f(other), where the other place is linear in y."""
    slope, total = other.diff(y), ZERO
    for p, q in product(_parts(law), repeat=2):
        start, stop = (e if e.is_infinite else (e - other.subs(y, 0)) / slope for e in p[1:])
        low = sp.Max(q.low, start)
        total += sp.Integral(
            weight * _at(q, y) * _at(p, other), (y, low, sp.Max(low, sp.Min(q.high, stop)))
        )
    return total


def _difference_density(law: Law, z: sp.Symbol, y: sp.Symbol) -> list[Range]:
    if exact := difference_ranges(law, z):
        return exact
    if law.standard.difference is not None:
        return [Range(ZERO, sp.oo, law.standard.difference.xreplace({x: z}))]
    (part, *others), (low, high) = _parts(law), law.support
    width = sp.oo if low.is_infinite or high.is_infinite else high - low
    if others or not (width.is_Rational or width.is_infinite):
        return [Range(ZERO, sp.oo, _overlaps(law, y, y + z))]
    density = sp.Integral(
        _at(part, y) * _at(part, y + z), (y, low, high if high.is_infinite else high - z)
    )
    return [Range(ZERO, width, density), *([Range(width, sp.oo, ZERO)] * width.is_finite)]


def _ratio_density(law: Law, t: sp.Symbol, y: sp.Symbol) -> list[Range]:
    if law.standard.ratio is not None and law.location == 0:
        return [Range(ZERO, ONE, law.standard.ratio.xreplace({x: t}))]
    if exact := ratio_ranges(law, t):
        return exact
    (part, *others), (low, high) = _parts(law), law.support
    least = ZERO if high.is_infinite else low / high
    if others or not least.is_Rational:
        return [Range(ZERO, ONE, _overlaps(law, y, t * y, y))]
    density = sp.Integral(y * _at(part, y) * _at(part, t * y), (y, low / t, high))
    return [*([Range(ZERO, least, ZERO)] * bool(least)), Range(least, ONE, density)]


def _chances(
    setting: Setting, gap: sp.Symbol, y: sp.Symbol, s: sp.Symbol
) -> tuple[sp.Expr, sp.Expr]:
    """That the weaker species invades, and that the stronger does."""
    law = setting.second
    if setting.model.name == "consumer-tree":
        weaker = _exceeds(law, (1 + eta * y - gap) / (eta * gap), y, s)
        return weaker, 1 - weaker
    if setting.model.is_tree:
        return _tail(law, (1 - gap) / eta, y, s), 1 - _tail(law, (1 - gap) / (eta * gap), y, s)
    weaker = _tail(law, gap / eta, y, s)
    return weaker, 1 - weaker


def _tail(law: Law, threshold: sp.Expr, y: sp.Symbol, s: sp.Symbol) -> sp.Expr:
    """The chance that one draw exceeds another by more than a positive threshold."""
    standard, start = law.standard, threshold / law.scale
    if standard.tail is not None:
        return standard.tail.xreplace({x: start})
    if exact := difference_ranges(law, s, tail=True):
        return joined(exact, s).xreplace({s: start})
    if standard.difference is not None:
        return sp.Integral(standard.difference.xreplace({x: s}), (s, start, sp.oo))
    return _exceeds(law.in_units(law.location, law.scale), y + start, y, s)


def _exceeds(law: Law, bound: sp.Expr, y: sp.Symbol, s: sp.Symbol) -> sp.Expr:
    """The chance that a draw exceeds a bound, which is at least another draw y."""
    if (survival := law.standard.survival) is not None:
        (part,), beyond = law.parts, survival.xreplace({x: (bound - law.location) / law.scale})
        return sp.Integral(beyond * _at(part, y), (y, part.low, part.high))
    total = ZERO
    for p, q in product(_parts(law), repeat=2):
        start = sp.Min(p.high, bound if p.low == q.low else sp.Max(p.low, bound))
        total += sp.Integral(_at(p, s) * _at(q, y), (s, start, p.high), (y, q.low, q.high))
    return total + sp.Add(*_with_atoms(law, bound, y))


def _with_atoms(law: Law, bound: sp.Expr, y: sp.Symbol) -> Iterator[sp.Expr]:
    """The terms of that chance in which either draw is an atom. The bound rises linearly in y."""
    for (place, weight), part in product(law.atoms, _parts(law)):
        start = sp.Max(part.low, bound.subs(y, place))
        stop = sp.Min(part.high, sp.cancel((place - bound.subs(y, 0)) / bound.diff(y)))
        yield weight * sp.Integral(_at(part, y), (y, sp.Min(start, part.high), part.high))
        yield weight * sp.Integral(_at(part, y), (y, part.low, sp.Max(stop, part.low)))
    for (place, weight), (other, share) in product(law.atoms, repeat=2):
        if place > other:
            yield weight * share * sp.Piecewise((1, bound.subs(y, other) < place), (0, True))
