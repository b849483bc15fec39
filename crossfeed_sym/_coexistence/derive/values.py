"""A solution at one value of eta, and near eta = 0."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from crossfeed_sym._coexistence.derive import counting, leading, symmetry
from crossfeed_sym._coexistence.derive.formula import Formula
from crossfeed_sym._coexistence.derive.routes import Solution
from crossfeed_sym._coexistence.derive.sectors import DOMINANCE, cells_of
from crossfeed_sym._coexistence.derive.three_numeric import needs_angles
from crossfeed_sym._coexistence.derive.validation import quadrature
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import InputError, UndecidedError
from crossfeed_sym._core.progress import progress
from crossfeed_sym._core.symbols import eta
from crossfeed_sym._exact.ranges import piece_at
from crossfeed_sym._exact.series import expansion
from crossfeed_sym._laws.examples import example_values
from crossfeed_sym._numeric.values import Value, counted, estimated, exact_value

SERIES_SECONDS = 30
SEED = 0
TABLE_SAMPLES = 200_000


def free_symbols(solution: Solution) -> set[sp.Symbol]:
    """The symbols, other than eta, that the probability depends on."""
    if solution.remark == symmetry.REMARK:  # Only the pieces for other eta hold them.
        return set()
    if solution.method == "exact" and solution.formula:
        return set(solution.formula.expression.free_symbols - {eta})
    setting = solution.setting.standardised()
    return setting.first.free_symbols | setting.second.free_symbols


def value_at(
    solution: Solution, at: sp.Rational, digits: int, samples: int | None = None
) -> Value | None:
    """None while a symbol is free, or if the condition is not met."""
    if counting.is_countable(solution.setting):
        return counting.counted_value(solution.setting, at, digits)
    if solution.method == "exact" and solution.formula:
        piece = piece_at(solution.formula.expression, {eta: at})
        number = piece.xreplace({eta: at}) if at else _coefficients(solution.formula, 0)[0]
        return None if number.free_symbols else exact_value(number, digits)
    if free_symbols(solution):
        return None
    if solution.method == "simulation":
        return _simulated(solution.setting, at, samples)
    setting = solution.setting
    if needs_angles(setting) and setting.first.is_constant:
        at = sp.S.One  # It only sets the unit of time.
    if not at:
        limit = _limit(setting)
        return None if limit is None else exact_value(limit, digits)
    found = quadrature(setting.standardised(), at, digits)
    return estimated(found, digits, setting.is_double_precision)


def tabulated(
    solution: Solution, etas: Sequence[sp.Rational], digits: int
) -> tuple[tuple[sp.Rational, Value], ...]:
    rows = ((at, value_at(solution, at, digits, TABLE_SAMPLES)) for at in progress(etas, "eta"))
    return tuple((at, value) for at, value in rows if value)


def _simulated(setting: Setting, at: sp.Rational, samples: int | None) -> Value | None:
    from crossfeed_sym._coexistence.simulate.simulation import affordable_samples, proportion

    setting = setting.subs(example_values(setting.symbols, setting.subs))  # They all cancel.
    most = affordable_samples(setting)
    found = proportion(setting, at, min(samples or most, most), SEED)
    return counted(found, SEED) if found else None


def _limit(setting: Setting) -> sp.Expr | None:
    """As eta falls to 0 the stronger species always wins, so only a tie leaves a chance."""
    first, second = (sum(w**2 for _, w in law.atoms) for law in (setting.first, setting.second))
    if first and setting.species > 2:
        raise UndecidedError("no limit at eta = 0 is known for these atoms; try a small eta")
    if needs_angles(setting):
        is_met = not setting.given or cells_of(setting.given)[DOMINANCE]
        return sp.Integer(int(cells_of(setting.event)[DOMINANCE])) if is_met else None
    return first * (sp.S(1 - second) / 2) ** 2


def _coefficients(formula: Formula, order: int) -> list[sp.Expr]:
    def expanded() -> list[sp.Expr]:
        near = formula.near_zero(order) if formula.near_zero else formula.expression
        if near.is_Piecewise:  # Its first range starts at 0.
            near = next(f for f, condition in near.args if not isinstance(condition, sp.Eq))
        return expansion(near, eta, order)

    try:
        found = within(SERIES_SECONDS, expanded)
    except NotImplementedError:
        found = None
    if found is None:
        raise UndecidedError(f"the expansion at eta = 0 was not found within {SERIES_SECONDS} s")
    return found


class Series(NamedTuple):
    """A polynomial with the power of its remainder, if that is known; or why there is none."""

    polynomial: sp.Expr | None
    remainder: int | None = None
    note: str = ""


def _with_positive_scales(term: sp.Expr, setting: Setting) -> sp.Expr:
    """With roots such as sqrt(t**2/s**2) drawn, where s and t are scales."""
    scales = (setting.first.scale, setting.second.scale)
    signed = {s: sp.Dummy(positive=True) for s in scales if s.is_Symbol}
    return term.xreplace(signed).xreplace({v: s for s, v in signed.items()})


def series_of(solution: Solution, order: int, digits: int) -> Series:
    if counting.is_countable(solution.setting):
        return Series(_limit(solution.setting), order + 1)  # It is constant up to its first step.
    if solution.method == "exact" and solution.formula:
        found = _coefficients(solution.formula, order)
        terms = (_with_positive_scales(term, solution.setting) for term in found)
        return Series(sp.Add(*(c * eta**n for n, c in enumerate(terms))), order + 1)
    if solution.method != "quadrature" or solution.setting.species > 2:
        return Series(
            None, note="No series: without a formula, only two species have a known leading term."
        )
    if names := free_symbols(solution):
        raise InputError(f"the leading term needs a number for {min(map(str, names))}")
    setting = solution.setting.standardised()
    if setting.first.atoms:
        return Series(
            _limit(setting), note="The series is the leading term only: first-order terms can tie."
        )
    if reason := leading.obstacle(setting):
        return Series(None, note=f"P is not linear in eta near 0: {reason}.")
    try:
        slope = estimated(leading.slope(setting, digits), min(digits, leading.MAX_DIGITS))
    except UndecidedError:
        return Series(None, note="The leading term is undecided: its integrals do not converge.")
    return Series(slope.number * eta, note="The series is the leading term only, by quadrature.")
