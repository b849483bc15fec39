"""The best route for a question: an exact formula, else quadrature, else simulation."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

import sympy as sp

from crossfeed_sym._coexistence.derive import counting, many_exact, samples, symmetry, two_exact
from crossfeed_sym._coexistence.derive.formula import Formula, assembled, coupling_of, invasion_step
from crossfeed_sym._coexistence.derive.integral_form import integral_form
from crossfeed_sym._coexistence.derive.orthants import orthant_formula
from crossfeed_sym._coexistence.derive.three_numeric import STEPS, needs_angles
from crossfeed_sym._coexistence.derive.validation import validate
from crossfeed_sym._coexistence.model.events import EVENTS
from crossfeed_sym._coexistence.model.models import MODELS
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.polynomials import TooLarge
from crossfeed_sym._core.symbols import eta
from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._laws.answer_text import Step
from crossfeed_sym._laws.catalogue import make_law
from crossfeed_sym._laws.examples import example_values

EXACT_SECONDS = 60
SYMBOLIC_SECONDS = 8  # For four species, before one eta is settled for.
DISPLAY_SECONDS = 5
MAX_SPECIES = 4  # For formulas and quadrature.
MAX_EQUAL_SPECIES = 10  # The same, where the first order is constant.


@dataclass(frozen=True)
class Solution:
    """`formula` is exact, or the integral that quadrature evaluates, or None."""

    setting: Setting
    method: str
    formula: Formula | None = None
    remark: str = ""
    caveat: str = ""

    def steps(self) -> Iterable[Step]:
        if self.setting.event.holds:
            yield invasion_step(self.setting)
        if self.formula:
            yield from self.formula.steps()
            yield Step("The result is", self.formula.expression, "P")
        elif self.method == "exact":
            yield samples.STEP
        elif self.method == "quadrature" and needs_angles(self.setting):
            yield from STEPS
        elif self.method == "quadrature":
            yield Step(
                "Given the first-order terms the columns of the payoff matrix are independent."
                " The product of their chances is integrated numerically over those terms"
            )
        else:
            yield Step("Random payoff matrices are drawn, and the event is decided for each")


def solve(setting: Setting, only: sp.Rational | None = None) -> Solution:
    """`only` is the one eta that is asked about, if the formula as a whole is not needed."""
    example_values(setting.symbols, setting.subs)  # Refuses symbols that can take no value.
    if setting.species == 2 and setting.event.name in ("all-pairs", "stable", "permanent"):
        setting = replace(setting, event=EVENTS["coexistence"])
    if counting.is_countable(setting):
        return Solution(setting, "exact", samples.formula_at(setting, only), samples.REMARK)
    if samples.is_for_simulation(setting):
        return Solution(setting, "simulation")
    standard = setting.standardised()
    pin = only if only and setting.species > 3 and not setting.symbols else None
    outcome = within(SYMBOLIC_SECONDS if pin else EXACT_SECONDS, lambda: [_exact(standard)])
    caveat = ""
    if pin and not outcome:
        outcome = within(EXACT_SECONDS, lambda: [_at_one_eta(standard, pin)])
        caveat = (
            f"This formula holds at eta = {pin} only: the one for every eta took more than"
            f" {SYMBOLIC_SECONDS} s. Without --eta it is given {EXACT_SECONDS} s."
        )
    if outcome and (formula := outcome[0]):
        return Solution(setting, "exact", formula, validate(formula, setting), caveat)
    remark = "" if outcome else f"the exact route did not finish in {EXACT_SECONDS} s"
    if not (_is_within_reach(setting) or needs_angles(setting)):
        return Solution(setting, "simulation", None, remark)
    if setting.species > 2:
        return Solution(setting, "quadrature", None, remark)
    shown = within(DISPLAY_SECONDS, lambda: integral_form(standard))
    if symmetry.applies(standard, only):
        return Solution(setting, "exact", symmetry.one_sixth(shown), symmetry.REMARK)
    return Solution(setting, "quadrature", shown, remark)


def _is_within_reach(setting: Setting) -> bool:
    limit = MAX_EQUAL_SPECIES if setting.first.is_constant else MAX_SPECIES
    return setting.event.holds is not None and setting.species <= limit


def _exact(setting: Setting) -> Formula | None:
    if formula := orthant_formula(setting):
        return formula
    if not _is_within_reach(setting):
        return None
    setting, reason = _stand_in(setting)
    if (coupling := coupling_of(setting)) is None or (
        setting.model.is_tree and setting.species > 2
    ):
        return None
    two = two_exact.tree if setting.model.is_tree else two_exact.independent
    try:
        found = assembled(two if setting.species == 2 else many_exact.patterns, setting, coupling)
    except (NoClosedForm, TooLarge):
        return None

    def near_zero(order: int) -> sp.Expr:
        return assembled(partial(two_exact.tree, order=order), setting, coupling).expression

    simpler = near_zero if setting.model.is_tree else None
    return replace(found, steps=lambda: [*reason, *found.steps()], near_zero=simpler)


def _at_one_eta(setting: Setting, at: sp.Rational) -> Formula | None:
    if (coupling := coupling_of(setting)) is None or coupling.k != eta:
        return None
    try:
        (only,), steps = many_exact.patterns(setting, coupling.pinned(at))
    except TooLarge:
        return None
    return Formula(sp.Piecewise((only.value, sp.Eq(eta, at))), steps, trials=(at,))


def _stand_in(setting: Setting) -> tuple[Setting, list[Step]]:
    """Where one order is constant, only the ranks of the other's draws matter, in every model."""
    uniform, constant = make_law("uniform"), make_law("constant")
    plain = replace(setting, model=MODELS["independent"])
    if setting.second.is_constant:
        text = "Only the ranks of the first-order terms matter, so a uniform law stands in"
        return replace(plain, first=uniform, second=constant).standardised(), [Step(text)]
    if setting.first.is_constant and not setting.second.atoms:
        text = "Only the ranks of the second-order draws matter, so a uniform law stands in"
        return replace(plain, first=constant, second=uniform).standardised(), [Step(text)]
    return (plain.standardised() if setting.first.is_constant else setting), []
