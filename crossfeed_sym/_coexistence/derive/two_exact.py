"""Two species exactly: twice the integral, over the gap, of its density times both chances."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import sympy as sp

from crossfeed_sym._coexistence.derive.formula import Coupling, Steps
from crossfeed_sym._coexistence.derive.gaps import (
    difference_density,
    difference_ranges,
    gap_atoms,
    ratio_ranges,
)
from crossfeed_sym._coexistence.derive.kernel import Kernel, gap_symbol
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.polynomials import Ring, generators
from crossfeed_sym._core.progress import progress
from crossfeed_sym._exact.collecting import collected
from crossfeed_sym._exact.measures import Measure
from crossfeed_sym._exact.ranges import Range, joined, merged, ranges_of
from crossfeed_sym._exact.rational import NoClosedForm, Terms, add_term, integrate_rational
from crossfeed_sym._exact.series import expansion
from crossfeed_sym._laws.answer_text import Step

MAX_POWER = 250  # In a ratio density.


def independent(setting: Setting, coupling: Coupling) -> tuple[list[Range], Steps]:
    """The eliminator does it all."""
    if (first := setting.first.measure()) is None:
        raise NoClosedForm
    kernel = Kernel(setting, coupling, first.constants)
    space, z = kernel.space, kernel.gap
    weaker, stronger = kernel.chances
    density = difference_density(space, first, z)
    integrand = space.constant(2) * density * (weaker * stronger)
    atoms = kernel.at_atoms(gap_atoms(setting.first, is_ratio=False))

    def piece(stretch: Range) -> sp.Expr:
        limits = [z - stretch.low, *([stretch.high - z] if stretch.high != sp.oo else [])]
        part = space.function(kernel.value(integrand, stretch.value), limits).integrate(z)
        return space.expression(kernel.value(part, stretch.value))

    def steps() -> Iterator[Step]:
        shown = difference_ranges(setting.first, z) or []
        text = f"In units of their scale, the first-order terms differ by {z} > 0 with the density"
        yield Step(text, joined(shown, z), "f")
        yield from _integral_steps(kernel, shown, piece, ranges_of(atoms, *_domain(coupling)))

    return ranges_of(integrand.integrate(z) + atoms, *_domain(coupling)), steps


def _domain(coupling: Coupling) -> tuple[sp.Symbol, sp.Expr, sp.Expr]:
    return coupling.k, sp.S.Zero, coupling.last


def tree(
    setting: Setting, coupling: Coupling, order: int | None = None
) -> tuple[list[Range], Steps]:
    """The eliminator gives a rational integrand, and partial fractions finish.

    With an order, the density is its Taylor polynomial at a tie, which is all that small eta sees.
    """
    k, t, first = coupling.k, gap_symbol(setting), setting.first
    density = ratio_ranges(first, t) if coupling.measure.is_polynomial else None
    if density is None or not all(_is_modest_rational(span.value, t) for span in density):
        raise NoClosedForm
    if order is not None:
        taylor = expansion(density[-1].value.xreplace({t: 1 - t}), t, order)
        polynomial = sp.Add(*(c * (1 - t) ** n for n, c in enumerate(taylor)))
        density = [Range(sp.S.Zero, sp.S.One, polynomial)]
    weights = [weight for _, weight in first.atoms]
    kernel = Kernel(setting, coupling, Measure((), tuple(first.atoms)).constants)
    atoms = ranges_of(kernel.at_atoms(gap_atoms(first, is_ratio=True)), *_domain(coupling))
    constants = generators(*(span.value for span in density), *weights, *coupling.measure.constants)
    ring = Ring([k, t, *(constant for constant in constants if constant != t)])

    def terms(stretch: Range) -> Terms:
        integrand = 2 * _value(density, stretch.value[1]) * kernel.formula(stretch.value)
        if integrand == 0:
            return {}
        limits = (t, stretch.low, stretch.high)
        return integrate_rational(ring, ring.quotient(integrand), limits, {k: stretch.value[0]})

    ranges = []
    for low, high, spans in progress(list(kernel.stretches(s.low for s in density)), "integrating"):
        total: Terms = {}
        for key, coefficient in (term for span in spans for term in terms(span).items()):
            add_term(ring, total, key, coefficient)
        cuts = [low, *(span.low for span in atoms if low < span.low < high), high]
        for start, stop in pairwise(cuts):
            whole = dict(total)
            add_term(ring, whole, sp.S.One, ring.quotient(_value(atoms, start)))
            ranges.append(Range(start, stop, collected(ring, whole, 2)))

    def steps() -> Iterator[Step]:
        text = (
            f"The smaller first-order term is {t} times the greater, where {t} < 1 has the density"
        )
        yield Step(text, joined(density, t), "f")
        yield from _integral_steps(kernel, density, lambda s: collected(ring, terms(s), 2), atoms)

    return merged(ranges, lambda a, b: a == b), steps


def _is_modest_rational(formula: sp.Expr, t: sp.Symbol) -> bool:
    powers = (power.exp for power in formula.atoms(sp.Pow) if power.has(t))
    return bool(formula.is_rational_function(t)) and all(abs(n) <= MAX_POWER for n in powers)


def _value(ranges: Sequence[Range], place: sp.Expr) -> sp.Expr:
    return next(value for low, high, value in ranges if low <= place < high)


def reduced_integrals(kernel: Kernel, density: Sequence[Range]) -> Iterator[Range]:
    """For each range of k, the stretches that count, each with its integral."""
    for low, high, spans in kernel.stretches(span.low for span in density):
        integrands = ((s, _value(density, s.value[1]) * kernel.formula(s.value)) for s in spans)
        cells = merged((Range(s.low, s.high, (f, s.value)) for s, f in integrands), _same_integrand)
        found = [
            (Range(a, b, point), 2 * sp.Integral(f, (kernel.gap, a, b)))
            for a, b, (f, point) in cells
            if f != 0
        ]
        yield Range(low, high, found)


def _same_integrand(a: tuple[sp.Expr, object], b: tuple[sp.Expr, object]) -> bool:
    return bool(a[0] == b[0])


def _integral_steps(
    kernel: Kernel, density: Sequence[Range], piece: Callable[[Range], sp.Expr], atoms: list[Range]
) -> Iterator[Step]:
    yield from kernel.steps()
    ranges = list(reduced_integrals(kernel, density))
    yield Step(
        "Either species may be the stronger, so P is twice the integral of the product of these"
        f" three over {kernel.gap}. It is cut wherever one of them changes form"
    )
    for low, high, integrals in ranges:
        where = f"For {low} < {kernel.k} < {high}, t" if len(ranges) > 1 else "T"
        if integrals:
            yield Step(f"{where}he reduced integral is", sp.Add(*(i for _, i in integrals)), "I")
        for number, (stretch, integral) in enumerate(integrals, 1):
            yield Step(
                f"Piece {number} of {len(integrals)}",
                sp.Eq(integral, piece(stretch), evaluate=False),
            )
    if any(span.value != 0 for span in atoms):
        yield Step("The gaps that two atoms make add", joined(atoms, kernel.k), "A")
