"""What every exact route gives, and how its ranges become one formula in eta."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product

import sympy as sp

from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.symbols import eta, fresh
from crossfeed_sym._exact.measures import Measure
from crossfeed_sym._exact.ranges import Range, poles
from crossfeed_sym._laws.answer_text import Step

Steps = Callable[[], Iterable[Step]]  # Built only when asked for.


@dataclass(frozen=True)
class Coupling:
    """The second-order draws as k times a law with rational parameters.

    Where the law's location and scale are rational, k is eta itself.
    """

    measure: Measure
    k: sp.Symbol
    last: sp.Expr
    meaning: sp.Expr
    strength: sp.Expr  # k, or the one value of it that is asked about

    def pinned(self, value: sp.Rational) -> "Coupling":
        return replace(self, strength=value)

    def in_eta(self, formula: sp.Expr) -> sp.Expr:
        if self.k == eta:
            return formula
        formula = formula.xreplace({self.k: self.meaning})
        is_nested = sp.denom(self.meaning).free_symbols and formula.is_rational_function()
        return sp.factor(formula) if is_nested else formula

    def condition(self, relation: Callable[..., sp.Basic], value: sp.Rational) -> sp.Basic:
        slope = self.meaning / eta
        return relation(eta, value / slope) if slope.is_number else relation(self.meaning, value)

    def steps(self) -> Iterator[Step]:
        if self.k != eta:
            text = "The second order enters only through its standard form, and through"
            yield Step(text, self.meaning, self.k.name)


def coupling_of(setting: Setting) -> Coupling | None:
    second = setting.second
    # A shift of every draw cancels in a margin, unless the draws have different factors there.
    shift = second.location if setting.model.name == "consumer-tree" else sp.S.Zero
    if shift.is_Rational and second.scale.is_Rational:
        measure = second.measure(shift, second.scale)
        return Coupling(measure, eta, sp.S.One, eta, eta) if measure else None
    measure, k = second.measure(), fresh("k", setting.symbols)
    if measure is None or (shift != 0 and any(part.low < 0 for part in second.standard.parts)):
        return None
    return Coupling(measure, k, sp.oo, eta * second.scale / (1 + eta * shift), k)


@dataclass(frozen=True)
class Formula:
    """`trials` are values of `coupling`, a function of eta, that reach every piece.

    `near_zero` gives a simpler formula that has the same expansion at 0 up to an order.
    """

    expression: sp.Expr
    steps: Steps
    coupling: sp.Expr = eta
    trials: tuple[sp.Rational, ...] = (sp.Rational(5, 11),)
    near_zero: Callable[[int], sp.Expr] | None = None


Route = Callable[[Setting, Coupling], tuple[list[Range], Steps]]


def assembled(route: Route, setting: Setting, coupling: Coupling) -> Formula:
    """The route's ranges as one formula, derived anew at each point where they have no value."""
    ranges, steps = route(setting, coupling)
    k, meaning = coupling.k, coupling.meaning
    if not (reach := meaning.subs(eta, 1)).free_symbols:
        ranges = [span for span in ranges if span.low < reach]
    if setting.symbols:
        ranges = [span._replace(value=_unnested(span.value)) for span in ranges]
    special = _ties(setting, coupling)
    special |= {p for a, b, value in ranges for p in poles(value, k) if a < p <= b}
    pieces = []
    for point in sorted(special):
        (only,), _ = route(setting, coupling.pinned(point))
        general = next((value for _, high, value in ranges if point <= high), ranges[-1].value)
        if point in poles(general, k) or only.value != general.xreplace({k: point}):
            pieces.append((_short(only.value), coupling.condition(sp.Eq, point)))
    pieces += [(coupling.in_eta(f), coupling.condition(sp.Le, b)) for _, b, f in ranges[:-1]]
    expression = sp.Piecewise(*pieces, (coupling.in_eta(ranges[-1].value), True))
    trials = (*(span.inside for span in ranges), *sorted(special))
    return Formula(expression, lambda: [*coupling.steps(), *steps()], meaning, trials)


def _short(number: sp.Expr) -> sp.Expr:
    """The engine does not know how a normalising constant is related to the exponentials."""
    return min(number, within(1, lambda: sp.cancel(number)) or number, key=sp.count_ops)


def _unnested(formula: sp.Expr) -> sp.Expr:
    """Nor does it know how a weight such as 1/(1 + a) is related to a."""
    terms = (term for total in formula.atoms(sp.Add) for term in total.args)
    if formula.is_rational_function() and any(sp.denom(term).free_symbols for term in terms):
        return within(2, lambda: sp.factor(formula)) or formula
    return formula


def _ties(setting: Setting, coupling: Coupling) -> set[sp.Rational]:
    """Values of k at which atoms can make a margin exactly zero, so that P may jump there."""
    first = [place for place, _ in setting.first.atoms]
    second = [place for place, _ in coupling.measure.atoms]
    found = set()
    for rare, resident, *draws in product(first, first, second, second):
        start, end = (setting.model.margin(rare, resident, draws, k) for k in (0, 1))
        if start != end and 0 < start / (start - end) <= coupling.last:
            found.add(start / (start - end))
    return found


def invasion_step(setting: Setting) -> Step:
    """The model's own margin, in the papers' symbols."""
    letter = "r" if setting.model.is_tree else "E"
    rare, resident, *draws = sp.symbols(f"E_i E_j {letter}_ji {letter}_jj")
    margin = sp.collect(sp.expand(setting.model.margin(rare, resident, draws, eta)), eta, sp.factor)
    return Step(
        "Rare species i invades j when its payoff against j is greater than j's own", margin > 0
    )
