"""`derive --validate`: the result against mpmath's value of the integral that defines it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from crossfeed_sym._coexistence.derive.definition import defining_integral, over_first_order
from crossfeed_sym._coexistence.derive.derivation import Derivation
from crossfeed_sym._coexistence.derive.routes import Solution
from crossfeed_sym._coexistence.derive.validation import trial_etas
from crossfeed_sym._coexistence.model.reading import eta_text
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import UndecidedError, whole_number
from crossfeed_sym._core.symbols import eta
from crossfeed_sym._exact.ranges import piece_at
from crossfeed_sym._laws.examples import example_values
from crossfeed_sym._numeric.balls import decimal
from crossfeed_sym._numeric.by_mpmath.agreement import agreement

DIGITS, MAX_DIGITS = 50, 200
SECONDS = 60  # for one result, at up to 50 digits
MAX_ROWS, MAX_ATOMS = 3, 6
Values = dict[sp.Symbol, sp.Expr]


class Target(NamedTuple):
    """What we found at one eta, and the digits of it that are to be confirmed."""

    at: sp.Rational
    value: sp.Rational
    digits: int


def checked_validation(validate: bool | int | None) -> int | None:
    if validate is None or isinstance(validate, bool):
        return DIGITS if validate else None
    return whole_number("validate", validate, 1, MAX_DIGITS)


def validated(result: Derivation, solution: Solution, digits: int) -> Derivation:
    """With the digits that mpmath confirms, or the reason why there are none."""

    def noted(text: str, agreed: int | None = None) -> Derivation:
        return replace(result, notes=(*result.notes, text), mpmath_digits=agreed)

    if reason := _obstacle(result, solution.setting):
        return noted(f"Not validated by mpmath: {reason}.")
    values = example_values(solution.setting.symbols, solution.setting.subs)
    if not (targets := list(_targets(result, solution, values, digits))):
        return noted("Not validated by mpmath: it needs a value, at an eta above 0.")
    setting = solution.setting.subs(values).standardised()
    seconds = SECONDS * max(1, digits / DIGITS) / len(targets)
    agreed = min(_agreed(setting, target, seconds) for target in targets)
    if not agreed:
        return noted("Not validated by mpmath: it could not take the integral in its time.")
    where = f"eta = {', '.join(eta_text(target.at) for target in targets)}"
    where += "".join(f"; {symbol} = {value}" for symbol, value in values.items())
    if agreed < min(target.digits for target in targets):
        limit = ", and it got no further in its time"
    else:
        limit = ", which is all that the value has" * (agreed < digits)
    return noted(f"mpmath's integral agrees to {agreed} digits at {where}{limit}.", agreed)


def _obstacle(result: Derivation, setting: Setting) -> str:
    if result.method == "simulation":
        return "this value is simulated"
    if setting.is_double_precision:
        return "the density is known in double precision only"
    if setting.given or setting.event.holds is None or setting.species > 3:
        return "it integrates patterns of invasion among two or three species, without a condition"
    if max(len(law.standard.atoms) for law in (setting.first, setting.second)) > MAX_ATOMS:
        return f"a law of more than {MAX_ATOMS} separate values gives a long sum, not an integral"
    if setting.species > 2 and setting.first.atoms and setting.first.parts:
        return "three species need a first-order law that does not mix atoms with a density"
    return ""


def _targets(
    result: Derivation, solution: Solution, values: Values, digits: int
) -> Iterator[Target]:
    """At the etas asked for, or a few of them; else in each range of the formula."""
    found = {at: value for at, value in result._values if at}
    etas = list(found) or ([result.eta] if result.eta else [])
    if len(etas) > MAX_ROWS:
        etas = [etas[0], etas[len(etas) // 2], etas[-1]]
    if result.method == "exact" and solution.formula:
        for at in etas or trial_etas(solution.formula, values):
            point = {**values, eta: at}
            exact = piece_at(solution.formula.expression, point).xreplace(point)
            yield Target(at, sp.Rational(decimal(exact, digits + 10)), digits)
        return
    for at in filter(found.get, etas):
        yield Target(at, sp.Rational(found[at].text), min(digits, found[at].digits))


def _agreed(setting: Setting, target: Target, seconds: float) -> int:
    integral = within(seconds, lambda: defining_integral(setting, target.at))
    found = None if integral is None else agreement(integral, target.value, target.digits, seconds)
    if found and found.conflict:
        # If mpmath does not even find the whole mass of the law, the fault is its own.
        whole = over_first_order(setting, target.at, lambda _: sp.S.One)
        mass = agreement(whole, sp.S.One, found.digits + 3, seconds)
        if not (mass and mass.digits == found.digits + 3):
            return found.digits
        theirs, ours = found.conflict
        raise UndecidedError(
            f"the result is withheld: at eta = {eta_text(target.at)} mpmath finds {theirs}"
            f" where it has {ours}. Please report this"
        )
    return found.digits if found else 0
