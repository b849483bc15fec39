"""`derive`: the probability of an event in a random cross-feeding community."""

import os
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal, TypeAlias, TypedDict, Unpack, overload

from crossfeed_sym._coexistence.derive import symmetry
from crossfeed_sym._coexistence.derive.by_mpmath import checked_validation, validated
from crossfeed_sym._coexistence.derive.comparison import Derivations
from crossfeed_sym._coexistence.derive.conditional import solve_given
from crossfeed_sym._coexistence.derive.curves import plot_curves
from crossfeed_sym._coexistence.derive.derivation import Derivation
from crossfeed_sym._coexistence.derive.identify import with_conjecture
from crossfeed_sym._coexistence.derive.routes import Solution, solve
from crossfeed_sym._coexistence.derive.samples import sample_notes
from crossfeed_sym._coexistence.derive.three_numeric import needs_angles
from crossfeed_sym._coexistence.derive.values import (
    Series,
    free_symbols,
    series_of,
    tabulated,
    value_at,
)
from crossfeed_sym._coexistence.model.reading import (
    Etas,
    LawLike,
    Names,
    eta_text,
    read_etas,
    read_settings,
)
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.errors import InputError, UndecidedError, whole_number
from crossfeed_sym._core.plots import require_plotting
from crossfeed_sym._games.algebra.rest_points import Portrait
from crossfeed_sym._laws.answer import checked_digits, shortfall
from crossfeed_sym._laws.printing import law_text
from crossfeed_sym._laws.sample import is_array

MAX_ORDER = 50
MAX_LAWS = 14
TABLE_DIGITS = 6  # By the three angles, in a long table that asks for more than they can reach.
REACHABLE_DIGITS, SHORT_TABLE = 12, 3
UNMET = "the condition has no chance there, or never occurred in the simulation"


class _Options(TypedDict, total=False):
    model: str
    second: LawLike | None
    species: int | None
    eta: Etas | None
    digits: int
    steps: bool
    series: int | None
    plot: str | os.PathLike[str] | None
    identify: bool
    validate: bool | int | None


Laws: TypeAlias = list[str] | list[LawLike] | tuple[LawLike, ...]


@overload
def derive(
    law: Laws, *, event: str = ..., given: Names | None = None, **options: Unpack[_Options]
) -> Derivations: ...
@overload
def derive(  # type: ignore[overload-overlap]
    law: LawLike,
    *,
    event: Literal["portraits"],
    given: Names | None = None,
    **options: Unpack[_Options],
) -> Derivations: ...
@overload
def derive(
    law: LawLike,
    *,
    event: str = ...,
    given: list[str] | tuple[str, ...],
    **options: Unpack[_Options],
) -> Derivations: ...
@overload
def derive(
    law: LawLike, *, event: str = ..., given: str | None = None, **options: Unpack[_Options]
) -> Derivation: ...
def derive(
    law: LawLike | Laws,
    *,
    model: str = "independent",
    second: LawLike | None = None,
    event: str = "coexistence",
    species: int | None = None,
    eta: Etas | None = None,
    digits: int = 15,
    steps: bool = False,
    series: int | None = None,
    plot: str | os.PathLike[str] | None = None,
    given: Names | None = None,
    identify: bool = False,
    validate: bool | int | None = None,
) -> Derivation | Derivations:
    """The probability of an event, as a formula in eta where one can be derived.

    ``law``, that of the first-order terms, is text such as ``"gamma(2, scale=3)"``, a
    ``sympy.stats`` variable, a frozen ``scipy.stats`` distribution or an array of measured values.
    ``model`` is ``"independent"``, ``"tree"`` or ``"consumer-tree"``. ``second`` is the law of the
    second-order terms (by default ``law``), or in a tree model of the factor (by default uniform).

    ``event`` is ``"coexistence"`` of two species; ``"three-pairs"``, ``"two-pairs"``,
    ``"one-pair"``, ``"intransitive"`` or a portrait such as ``"portrait-12-reversed"`` of three; or
    ``"all-pairs"``, ``"interior"``, ``"stable"`` or ``"permanent"`` of any number of ``species``
    (by default three). ``given`` names an event to condition on. A list of laws, several conditions
    (a list, or with commas) and ``event="portraits"`` each give a tuple of results, and one plot.

    ``eta`` is a number in [0, 1], or a list or ``"start:stop:step"`` for a table. ``digits`` counts
    significant digits. ``steps`` adds the derivation, ``series`` the expansion at 0 up to that
    power of eta, and ``plot`` names a .pdf, .png or .svg file for the probability against eta.
    ``identify`` looks for a closed form behind the digits at one eta, and gives a ``conjecture``.

    The result's ``method`` names the route: ``exact``, ``quadrature`` or ``simulation``. An exact
    formula has been confirmed numerically in each of its ranges. ``validate`` (True for 50 digits,
    or a number of digits) has mpmath take the defining integral too: ``mpmath_digits`` counts the
    digits that agree, and a disagreement raises ``UndecidedError``.

    >>> derive("uniform").expression
    eta*(7 - 2*eta)/30
    >>> derive("exponential", event="permanent", given="intransitive", eta="25/28", digits=3).value
    0.696
    """
    are_several = isinstance(law, list | tuple) and not is_array(law)
    laws: list[Any] = list(law) if isinstance(law, list | tuple) and are_several else [law]
    if not 1 <= len(laws) <= MAX_LAWS:
        raise InputError(f"give from 1 to {MAX_LAWS} laws, not {len(laws)}")
    etas, digits = None if eta is None else read_etas(eta), checked_digits(digits)
    order = None if series is None else whole_number("series", series, 0, MAX_ORDER)
    if identify and (etas is None or isinstance(etas, tuple)):
        raise InputError("--identify needs one value of eta, as in --eta 1/2")
    validation = checked_validation(validate)
    if plot is not None:
        require_plotting(plot)
    settings = [s for one in laws for s in read_settings(one, model, second, event, species, given)]
    needs_formula = isinstance(etas, tuple) or order is not None or plot is not None
    solutions = [
        solve_given(s, s.given) if s.given else solve(s, None if needs_formula else etas)
        for s in settings
    ]
    for solution in solutions:
        _check(solution, etas, digits, plot is not None)
    results = [_derivation(solution, etas, digits, steps, order) for solution in solutions]
    if etas is not None and all(map(_is_never_met, solutions, results)):
        raise UndecidedError(f"{UNMET}, so there is nothing to work out; try a larger eta")
    if identify:
        results = list(map(with_conjecture, solutions, results))
    if validation:
        results = [validated(*pair, validation) for pair in zip(results, solutions, strict=True)]
    if plot is not None:
        plot_curves(solutions, results, plot)
    is_list = results[1:] or are_several or isinstance(given, list | tuple)
    return Derivations(results) if is_list else results[0]


def _is_never_met(solution: Solution, result: Derivation) -> bool:
    return result.value is None and not result.table and not free_symbols(solution)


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
    is_long = isinstance(etas, tuple) and len(etas) > SHORT_TABLE and digits > REACHABLE_DIGITS
    is_cut = is_long and solution.method == "quadrature" and needs_angles(setting)
    digits = TABLE_DIGITS if is_cut else digits
    value = None if at is None else value_at(solution, at, digits)
    rows = tabulated(solution, etas, digits) if isinstance(etas, tuple) else ()
    series = Series(None) if order is None else series_of(solution, order, digits)
    worst = min((v for _, v in rows), key=lambda v: v.digits, default=value)
    notes = [*_notes(solution, etas is not None), *shortfall(worst, digits), series.note]
    if is_cut:
        notes.append(f"This table has {digits} digits, for speed; --digits 9 asks for more.")
    if etas is not None and not free_symbols(solution):
        asked, found = (etas, dict(rows)) if at is None else ([at], {at: value})
        if missing := [eta_text(one) for one in asked if not found.get(one)]:
            notes.append(f"No value at eta = {', '.join(missing)}: {UNMET}.")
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
        given=setting.given.name if setting.given else None,
        portrait=Portrait(*setting.event.portrait) if setting.event.portrait else None,
        _value=value,
        _rows=rows,
        _remainder=series.remainder,
        _heading=_heading(setting, first, other),
        _remark=solution.remark,
    )


def _heading(setting: Setting, first: str, second: str) -> tuple[str, ...]:
    event, role = setting.event, "factor r" if setting.model.is_tree else "second order"
    count = "" if event.species else f" ({setting.species} species)"
    condition = f", given that {setting.given.meaning}" if setting.given else ""
    return (
        f"P is the probability that {event.meaning}{count}{condition}.",
        f"Model: {setting.model.name}; first order {first}; {role} {second}.",
    )


def _notes(solution: Solution, has_eta: bool) -> Iterator[str]:
    yield solution.caveat
    free = free_symbols(solution)
    if gone := sorted(map(str, solution.setting.symbols - free)):
        verb = "cancel: P depends on none of them" if gone[1:] else "cancels: P is free of it"
        where = " at this eta" if solution.remark == symmetry.REMARK else ""
        yield f"{', '.join(gone)} {verb}{where}."
    if free and (has_eta or solution.method != "exact"):
        yield f"For a value, give a number for {', '.join(sorted(map(str, free)))}."
    elif not (has_eta or (solution.method == "exact" and solution.formula)):
        yield "No closed form was found; --eta gives a value."
    yield from sample_notes(solution.setting)
    if solution.setting.is_double_precision:
        yield "This scipy.stats law has no formula here, so it is good to double precision only."
