"""`derive`: the probability of an event in a random cross-feeding community."""

import os
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from crossfeed_sym._coexistence.derive.curves import plot_curves
from crossfeed_sym._coexistence.derive.derivation import Derivation, Derivations
from crossfeed_sym._coexistence.derive.routes import Solution, solve
from crossfeed_sym._coexistence.derive.values import (
    Series,
    free_symbols,
    series_of,
    tabulated,
    value_at,
)
from crossfeed_sym._coexistence.model.reading import read_etas, read_setting
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.errors import InputError, UndecidedError, whole_number
from crossfeed_sym._core.plots import require_plotting
from crossfeed_sym._laws.answer import checked_digits, shortfall
from crossfeed_sym._laws.printing import law_text

MAX_ORDER = 50
MAX_LAWS = 14


def derive(
    law: Any,
    *,
    model: str = "independent",
    second: Any = None,
    event: str = "coexistence",
    species: int | None = None,
    eta: Any = None,
    digits: int = 15,
    steps: bool = False,
    series: int | None = None,
    plot: str | os.PathLike[str] | None = None,
) -> Any:
    """The probability of an event, as a formula in eta where one can be derived.

    A law is text such as ``"gamma(2, scale=3)"``, a ``sympy.stats`` variable or a frozen
    ``scipy.stats`` distribution. A list of laws gives a tuple of results, and one plot.

    ``eta`` is a number in [0, 1], or a list or ``"start:stop:step"`` for a table. ``digits`` counts
    significant digits. ``series`` is the highest power of eta in the expansion at 0.

    The result's ``method`` names the route: ``exact``, ``quadrature`` or ``simulation``. An exact
    formula has been confirmed numerically in each of its ranges.
    """
    laws = list(law) if isinstance(law, list | tuple) else [law]
    if not 1 <= len(laws) <= MAX_LAWS:
        raise InputError(f"give from 1 to {MAX_LAWS} laws, not {len(laws)}")
    etas, digits = None if eta is None else read_etas(eta), checked_digits(digits)
    order = None if series is None else whole_number("series", series, 0, MAX_ORDER)
    if plot is not None:
        require_plotting(plot)
    settings = [read_setting(one, model, second, event, species) for one in laws]
    needs_formula = isinstance(etas, tuple) or order is not None or plot is not None
    solutions = [solve(setting, None if needs_formula else etas) for setting in settings]
    for solution in solutions:
        _check(solution, etas, digits, plot is not None)
    results = [_derivation(solution, etas, digits, steps, order) for solution in solutions]
    if plot is not None:
        plot_curves(solutions, results, plot)
    return Derivations(results) if isinstance(law, list | tuple) else results[0]


def _check(solution: Solution, etas: Any, digits: int, is_plotted: bool) -> None:
    checked_digits(digits, "exact" if etas is None else solution.method)
    if (is_plotted or isinstance(etas, tuple)) and (names := free_symbols(solution)):
        raise InputError(f"a table or a plot needs a number for {min(map(str, names))}")


def _derivation(
    solution: Solution, etas: Any, digits: int, steps: bool, order: int | None
) -> Derivation:
    try:
        return _worked_out(solution, etas, digits, steps, order)
    except UndecidedError as error:
        if solution.method != "quadrature":
            raise
        remark = f"after quadrature failed ({str(error).partition(';')[0]})"
        fallback = replace(solution, method="simulation", remark=remark)
        return _worked_out(fallback, etas, digits, steps, order)


def _worked_out(
    solution: Solution, etas: Any, digits: int, steps: bool, order: int | None
) -> Derivation:
    setting, at = solution.setting, None if isinstance(etas, tuple) else etas
    value = None if at is None else value_at(solution, at, digits)
    rows = tabulated(solution, etas, digits) if isinstance(etas, tuple) else ()
    series = Series(None) if order is None else series_of(solution, order, digits)
    worst = min((v for _, v in rows), key=lambda v: v.digits, default=value)
    notes = [*_notes(solution, etas is not None), *shortfall(worst, digits), series.note]
    first, other = law_text(setting.first), law_text(setting.second)
    return Derivation(
        expression=solution.formula.expression if solution.formula else None,
        method=solution.method,
        series=series.polynomial,
        steps=tuple(solution.steps()) if steps else (),
        notes=tuple(filter(None, notes)),
        law=first,
        second=other,
        model=setting.model.name,
        event=setting.event.name,
        species=setting.species,
        eta=at,
        _value=value,
        _rows=rows,
        _remainder=series.remainder,
        _heading=_heading(setting, first, other),
        _remark=solution.remark,
    )


def _heading(setting: Setting, first: str, second: str) -> tuple[str, ...]:
    event, role = setting.event, "factor r" if setting.model.is_tree else "second order"
    count = "" if event.species else f" ({setting.species} species)"
    return (
        f"P is the probability that {event.meaning}{count}.",
        f"Model: {setting.model.name}; first order {first}; {role} {second}.",
    )


def _notes(solution: Solution, has_eta: bool) -> Iterator[str]:
    free = free_symbols(solution)
    if gone := sorted(map(str, solution.setting.symbols - free)):
        verb = "cancel: P depends on none of them" if gone[1:] else "cancels: P is free of it"
        yield f"{', '.join(gone)} {verb}."
    if free and (has_eta or solution.method != "exact"):
        yield f"For a value, give a number for {', '.join(sorted(map(str, free)))}."
    elif solution.method != "exact" and not has_eta:
        yield "No closed form was found; --eta gives a value."
    if solution.setting.is_double_precision:
        yield "This scipy.stats law has no formula here, so it is good to double precision only."
