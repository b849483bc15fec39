"""Every exact formula is held against a numerical route before anyone sees it."""

from collections.abc import Iterator

import sympy as sp

from crossfeed_sym._coexistence.derive.formula import Formula
from crossfeed_sym._coexistence.derive.many_numeric import pattern_probability
from crossfeed_sym._coexistence.derive.three_numeric import cell_probability, needs_angles
from crossfeed_sym._coexistence.derive.two_numeric import coexistence
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.progress import progress
from crossfeed_sym._core.symbols import eta
from crossfeed_sym._exact.ranges import piece_at
from crossfeed_sym._laws.examples import example_values
from crossfeed_sym._numeric.balls import ball, fraction
from crossfeed_sym._numeric.quadrature.estimates import Estimate, confirms

SAMPLES = 400_000


def quadrature(setting: Setting, at: sp.Rational, digits: int) -> Estimate:
    """The probability in a setting that is standardised."""
    if setting.species == 2:
        return coexistence(setting, at, digits)
    return (cell_probability if needs_angles(setting) else pattern_probability)(setting, at, digits)


def validate(formula: Formula, setting: Setting) -> str:
    """Say what the formula agrees with, or raise an error."""
    values = example_values(setting.symbols, setting.subs)
    example, points = setting.subs(values), list(trial_etas(formula, values))
    for at in progress(points, "validating"):
        point = {**values, eta: at}
        exact = fraction(ball(piece_at(formula.expression, point), 20, point))
        if not confirms(_second_route(example, at), exact):
            raise UndecidedError(
                f"the derived formula is withheld: a numerical check at eta = {at} does not confirm"
                " it. Please report this; 'crossfeed simulate' gives an estimate"
            )
    route = "quadrature" if setting.event.holds else "simulation"
    return f"confirmed by {route}" + (f" at {len(points)} values of eta" if points[1:] else "")


def trial_etas(formula: Formula, values: dict[sp.Symbol, sp.Expr]) -> Iterator[sp.Rational]:
    """Values of eta that reach every piece. Where symbols are fixed, some may lie past 1."""
    coupling = formula.coupling.xreplace(values)
    for trial in formula.trials:
        line = sp.expand(sp.numer(sp.together(coupling - trial)))
        if line.has(eta) and (at := -line.subs(eta, 0) / line.diff(eta)) > 0:
            yield at if at.is_Rational else sp.Rational(str(sp.N(at, 8)))


def _second_route(setting: Setting, at: sp.Rational) -> Estimate:
    if setting.event.holds:
        return quadrature(setting.standardised(), at, {2: 7, 3: 5}.get(setting.species, 3))
    from crossfeed_sym._coexistence.simulate.simulation import proportion

    counted = proportion(setting, at, max(SAMPLES * 9 // setting.species**3, 1000), 0)
    assert counted  # There is no condition to fail.
    return Estimate.of_count(counted.hits, counted.samples)
