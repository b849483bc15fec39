"""The route for the probability of one event given another."""

from dataclasses import replace

import numpy as np
import sympy as sp

from crossfeed_sym._coexistence.derive.formula import Formula
from crossfeed_sym._coexistence.derive.routes import Solution, solve
from crossfeed_sym._coexistence.derive.sectors import cells_of
from crossfeed_sym._coexistence.derive.three_numeric import needs_angles
from crossfeed_sym._coexistence.model.events import Event
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._laws.answer_text import Step
from crossfeed_sym._laws.examples import example_values


def solve_given(setting: Setting, given: Event) -> Solution:
    """Exact where logic settles it, or where the event lies within an exact condition."""
    example_values(setting.symbols, setting.subs)  # Refuses symbols that can take no value.
    event = setting.event
    is_certain = _implies(given, event, setting)
    if (is_certain or _excludes(given, event, setting)) and _is_possible(given, setting):
        verb = "implies" if is_certain else "rules out"
        step = Step(f"The condition has a positive chance, and it {verb} the event")
        formula = Formula(sp.Integer(is_certain), lambda: [step])
        return Solution(setting, "exact", formula, f"since {given.name} {verb} {event.name}")
    if _implies(event, given, setting) and (quotient := _quotient(event, given, setting)):
        return Solution(setting, "exact", quotient, "a quotient of two confirmed formulas")
    return Solution(setting, "quadrature" if needs_angles(setting) else "simulation")


def _cases(event: Event, setting: Setting) -> set[object] | None:
    """The patterns of invasion that make up the event, if they do."""
    if setting.species == 2 and event.name in ("stable", "permanent"):
        return {(True, True)}
    if event.holds and setting.species <= 3:
        return {tuple(pattern.values()) for pattern in event.patterns(setting.species)}
    return None


def _parts(one: Event, other: Event, setting: Setting) -> tuple[set[object], set[object]] | None:
    """Both events as sets of the same cases."""
    if (first := _cases(one, setting)) and (second := _cases(other, setting)):
        return first, second
    if needs_angles(setting):
        return set(np.flatnonzero(cells_of(one))), set(np.flatnonzero(cells_of(other)))
    return None


def _implies(one: Event, other: Event, setting: Setting) -> bool:
    has_point = one.name in ("stable", "permanent") or setting.species == 2
    if one == other or (has_point and other.name == "interior"):
        return True
    parts = _parts(one, other, setting)
    return parts is not None and parts[0] <= parts[1]


def _excludes(one: Event, other: Event, setting: Setting) -> bool:
    parts = _parts(one, other, setting)
    return parts is not None and not parts[0] & parts[1]


def _is_possible(event: Event, setting: Setting) -> bool:
    """Draws without atoms give every open set of games a chance, if the first terms are close."""
    return not setting.second.atoms or _nonzero_formula(event, setting) is not None


def _nonzero_formula(event: Event, setting: Setting) -> Formula | None:
    solution = solve(replace(setting, event=event, given=None))
    if solution.method != "exact" or not solution.formula:
        return None
    found = solution.formula.expression
    pieces = [piece.expr for piece in found.args] if found.is_Piecewise else [found]
    return None if 0 in pieces else solution.formula


def _quotient(event: Event, given: Event, setting: Setting) -> Formula | None:
    formulas = {}
    for one in sorted((event, given), key=lambda e: bool(e.holds)):  # Patterns take longest.
        if not (formula := _nonzero_formula(one, setting)):
            return None
        formulas[one] = formula
    above, below = formulas[event], formulas[given]
    steps = [
        Step("The event implies the condition. Its own chance is", above.expression, "p"),
        Step("It is divided by the chance of the condition", below.expression, "q"),
    ]
    quotient = sp.piecewise_fold(above.expression / below.expression)
    return Formula(quotient if quotient.is_Piecewise else sp.factor(quotient), lambda: steps)
