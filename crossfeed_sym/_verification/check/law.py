"""Holding a formula against the probability that a law gives, by whichever route there is."""

import random
from dataclasses import replace
from functools import cache
from itertools import permutations
from typing import Any

import sympy as sp
from flint import acb, arb, ctx

from crossfeed_sym._coexistence.derive.routes import Solution, solve
from crossfeed_sym._coexistence.derive.values import free_symbols, value_at
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.errors import CrossfeedError, InputError, UndecidedError
from crossfeed_sym._core.symbols import eta
from crossfeed_sym._formulas.terms import is_scalar
from crossfeed_sym._numeric.pointwise.functions import has_value, widened
from crossfeed_sym._numeric.pointwise.values import OPERATORS, Point
from crossfeed_sym._numeric.quadrature import estimates
from crossfeed_sym._numeric.values import Value
from crossfeed_sym._verification.judge.comparison import (
    LEAST_DIGITS,
    Comparison,
    everywhere,
    generic,
)
from crossfeed_sym._verification.judge.domain import Domain
from crossfeed_sym._verification.judge.equality import points_for, side
from crossfeed_sym._verification.judge.record import APART, Judgement, Witness

ROUGH_DIGITS = 10  # Quadrature gives these in machine floats, and so at many points.
STANDARD_ERRORS = 6
TRIALS = [sp.Rational(n, 6) for n in (-30, -7, -2, 0, 1, 2, 3, 5, 8, 13, 40)]


def implied_by(setting: Setting) -> tuple[sp.Basic, ...]:
    """The range of eta, and the simple conditions that the law's symbols are seen to need."""
    symbols, draw = sorted(setting.symbols, key=str), random.Random(0)
    candidates = [c for x in symbols for c in (x > 0, x < 1)]
    candidates += [a < b for a, b in permutations(symbols, 2)]
    trials = {tuple(draw.choices(TRIALS, k=len(symbols))) for _ in range(100 * len(symbols))}
    points = (dict(zip(symbols, trial, strict=True)) for trial in sorted(trials))
    valid = [point for point in points if is_law(setting, point)]
    inner = [point for point in valid if all(point.values())]
    needed = [c for c in candidates if inner and all(c.xreplace(point) for point in inner)]
    return (eta > 0) & (eta <= 1), *needed


def is_law(setting: Setting, point: Point) -> bool:
    try:
        setting.subs({x: point[x] for x in setting.symbols if x in point})
    except CrossfeedError:
        return False
    return True


def without_formula(
    formula: Any, solution: Solution, assumptions: tuple[sp.Basic, ...], digits: int
) -> Judgement:
    """Against quadrature, or failing that a simulation, which can refute but never confirm."""
    if not is_scalar(formula):
        raise InputError("expected one formula in eta, not a condition or a list")
    symbols = sorted(free_symbols(solution), key=str)
    domain = Domain([sp.Tuple(*symbols, eta), formula], assumptions)
    formula = domain.own(formula)
    points = points_for(domain, formula)

    @cache
    def solved(*values: sp.Expr) -> Solution:
        point = dict(zip(symbols, values, strict=True))
        if not is_law(solution.setting, point):
            raise UndecidedError("the law is not defined")
        return solve(solution.setting.subs(point)) if point else solution

    def law_at(point: Point, wanted: int) -> Value:
        at, *values = (domain.own(x).subs(point) for x in (eta, *symbols))
        found = at.is_Rational and value_at(solved(*values), at, min(wanted, estimates.MAX_DIGITS))
        if not found:
            raise UndecidedError("the probability has a value only for a rational eta")
        return found

    if solution.method == "simulation":
        simple = [point for point, _ in everywhere(points, 2)][:3]
        return _simulated(formula, [(point, law_at(point, 6)) for point in simple])

    def ball(point: Point, wanted: int) -> acb:
        value = law_at(point, wanted + 2)
        with ctx.workprec(4 * wanted + 64):
            return widened(arb(value.text), 2 * arb(str(value.error)))

    confirm = formula.has(*OPERATORS)  # The law's quadrature has confirmed itself.
    rough = Comparison(side(formula), ball, domain, min(digits, ROUGH_DIGITS), confirm=confirm)
    first = rough.judge(everywhere(points, 3))
    if first.verdict == "undecided":
        return first.noting(*_near_agreement(rough))
    if not first.holds or digits <= ROUGH_DIGITS or solution.setting.is_double_precision:
        return first
    fine = Comparison(side(formula), ball, domain, digits, confirm=confirm).judge(
        generic(points, 1, most=8)
    )
    if fine.verdict == "undecided" or (fine.holds and (fine.digits or 0) <= (first.digits or 0)):
        return first
    remark = f"The formula and the quadrature are also {first.reason}."
    return replace(fine, remarks=(remark,)) if fine.holds else fine


def _near_agreement(comparison: Comparison) -> list[str]:
    """What quadrature has shown, where it gives too few digits for a verdict."""
    shared = [o.digits for o in comparison.outcomes if o.is_real and not o.witness]
    if not shared or not 2 <= min(shared) < LEAST_DIGITS:
        return []
    places = f" at {len(shared)} points" * (len(shared) > 1)
    return [
        f"The sides are equal to {int(min(shared))} digits{places}, which is all that the"
        f" quadrature confirms; agreement needs {LEAST_DIGITS}."
    ]


def _simulated(formula: sp.Expr, found: list[tuple[Point, Value]]) -> Judgement:
    for point, value in found:
        ours = side(formula)(point, 15)
        if value.count and has_value(ours):
            low, high = value.count.low, value.count.high
            slack = (high - low) / 2 * (STANDARD_ERRORS / 1.96 - 1)
            stated = float(acb(ours).real)
            if not low - slack <= stated <= high + slack:
                place = {x.name: str(v) for x, v in point.items()}
                remark = (
                    f"The right side is simulated, and over {STANDARD_ERRORS} standard errors away."
                )
                shown = Witness(place, f"{stated:.6g}", value.text)
                return Judgement("differs", APART, witness=shown, remarks=(remark,))
    return Judgement("undecided", "only a simulation is within reach, and it does not refute this")
