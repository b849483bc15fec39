"""The reduced integral of two species as a SymPy Integral, in closed form as far as we have one.

It is what a reader is shown where no exact route finishes. The digits come from `two_numeric`.
"""

from collections.abc import Iterator

import sympy as sp

from crossfeed_sym._core.symbols import eta, fresh
from crossfeed_sym._crossfeeding.formula import Formula, Step, coupling_of
from crossfeed_sym._crossfeeding.gaps import difference_ranges, ratio_ranges
from crossfeed_sym._crossfeeding.kernel import Kernel, gap_symbol
from crossfeed_sym._crossfeeding.setting import Setting
from crossfeed_sym._crossfeeding.two_exact import reduced_integrals
from crossfeed_sym._exact.ranges import Range, joined
from crossfeed_sym._laws.law import Law
from crossfeed_sym._numeric.densities import x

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


def _density(law: Law, at: sp.Expr, *, anywhere: bool) -> sp.Expr:
    """With its conditions, unless it has one part and the place is known to lie in that."""
    terms = []
    for density, low, high in law.parts:
        inside = sp.And(
            *([at > low] * (not low.is_infinite)), *([at < high] * (not high.is_infinite))
        )
        plain = len(law.parts) == 1 and not anywhere
        terms.append(sp.Piecewise((density.xreplace({x: at}), plain or inside), (0, True)))
    return sp.Add(*terms)


def _ending(
    density: sp.Expr, gap: sp.Symbol, low: sp.Expr, high: sp.Expr, end: sp.Expr
) -> list[Range]:
    """A density that is zero outside low < gap < high, as ranges with rational ends."""
    if not all(mark.is_Rational or mark.is_infinite for mark in (low, high)):
        inside = gap > low if low != 0 else gap < high
        return [Range(ZERO, end, sp.Piecewise((density, inside), (0, True)))]
    ranges = [Range(ZERO, low, ZERO), Range(low, high, density), Range(high, end, ZERO)]
    return [span for span in ranges if span.low != span.high]


def _difference_density(law: Law, z: sp.Symbol, y: sp.Symbol) -> list[Range]:
    if exact := difference_ranges(law, z):
        return exact
    if law.standard.difference is not None:
        return [Range(ZERO, sp.oo, law.standard.difference.xreplace({x: z}))]
    low, high = law.support
    product = _density(law, y, anywhere=False) * _density(law, y + z, anywhere=False)
    top, width = (
        (high, high) if high.is_infinite else (high - z, sp.oo if low.is_infinite else high - low)
    )
    return _ending(sp.Integral(product, (y, low, top)), z, ZERO, width, sp.oo)


def _ratio_density(law: Law, t: sp.Symbol, y: sp.Symbol) -> list[Range]:
    if law.standard.ratio is not None and law.location == 0:
        return [Range(ZERO, ONE, law.standard.ratio.xreplace({x: t}))]
    if exact := ratio_ranges(law, t):
        return exact
    low, high = law.support
    product = y * _density(law, y, anywhere=False) * _density(law, t * y, anywhere=False)
    least = ZERO if high.is_infinite else low / high
    return _ending(sp.Integral(product, (y, low / t, high)), t, least, ONE, ONE)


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
    low, high = law.support
    if (survival := law.standard.survival) is not None:
        beyond = survival.xreplace({x: (bound - law.location) / law.scale})
        return sp.Integral(beyond * _density(law, y, anywhere=False), (y, low, high))
    product = _density(law, s, anywhere=not high.is_infinite) * _density(law, y, anywhere=False)
    return sp.Integral(product, (s, bound, high), (y, low, high))
