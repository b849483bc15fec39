"""Events that are orthants of a symmetric law: Sheppard's and Wendel's formulas."""

from collections import Counter

import sympy as sp

from crossfeed_sym._coexistence.derive.formula import Formula
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.symbols import eta
from crossfeed_sym._exact.gaussian import correlation, orthant
from crossfeed_sym._laws.answer_text import Step
from crossfeed_sym._laws.law import Law, Part
from crossfeed_sym._numeric.quadrature.densities import x


def orthant_formula(setting: Setting) -> Formula | None:
    first, second, event = setting.first, setting.second, setting.event.name
    if event == "interior" and first.is_constant and _is_symmetric(second):
        return _wendel(setting.species)
    if setting.model.is_tree or not (first.is_normal and second.is_normal):
        return None
    if event == "coexistence":
        return _coexistence(setting)
    return _interior(setting) if event == "interior" and setting.species <= 3 else None


def _payoffs(setting: Setting) -> sp.Matrix:
    """The payoff matrix as linear forms in independent standard normal variables."""
    n, spread = setting.species, setting.second.scale
    first = sp.symbols(f"e:{n}", cls=sp.Dummy)
    return sp.Matrix(
        n, n, lambda i, j: setting.model.payoff(first[i], first[j], spread * sp.Dummy(), eta)
    )


def _covariance(forms: list[sp.Expr]) -> sp.Matrix:
    slopes = sp.Matrix(forms).jacobian(list(sp.Tuple(*forms).atoms(sp.Dummy)))
    return (slopes * slopes.T).expand()


def _coexistence(setting: Setting) -> Formula:
    a = _payoffs(setting)
    covariance = _covariance([a[0, 1] - a[1, 1], a[1, 0] - a[0, 0]])
    steps = [
        Step(
            "The two margins are jointly normal with mean 0 and the covariance",
            covariance.as_immutable(),
            "C",
        ),
        Step(
            "Both must be positive. Sheppard's formula for that needs only their correlation",
            correlation(covariance, 0, 1),
            "rho",
        ),
    ]
    return Formula(orthant(covariance), lambda: steps)


def _interior(setting: Setting) -> Formula:
    covariance = _covariance(list(_payoffs(setting).row(0)))
    inverse = covariance.inv().applyfunc(sp.factor)
    steps = [
        Step(
            "The rows of the payoff matrix are independent and normal, with the covariance",
            covariance.as_immutable(),
            "C",
        ),
        Step(
            "A rest point is orthogonal to the differences of the rows. Its direction is therefore"
            " that of a normal vector with the inverse covariance, whose correlation is",
            correlation(inverse, 0, 1),
            "rho",
        ),
        Step("It is interior when all its entries have one sign: twice Sheppard's orthant"),
    ]
    return Formula(2 * orthant(inverse), lambda: steps)


def _wendel(species: int) -> Formula:
    step = Step(
        "Up to a constant, each column of the payoff matrix is as likely as its negative. Negating"
        " one negates that entry of the rest point, so all patterns of signs are equally likely,"
        " and two of them are interior (Wendel's argument)"
    )
    return Formula(sp.Rational(2, 2**species), lambda: [step])


def _is_symmetric(law: Law) -> bool:
    parts = law.standard.parts
    if law.standard.atoms or law.is_double_precision:
        return False
    ends = sorted({end for part in parts for end in part[1:] if end.is_number and end.is_finite})
    twice_centre = ends[0] + ends[-1] if ends else sp.S.Zero
    mirrored = [
        Part(f.xreplace({x: twice_centre - x}), twice_centre - high, twice_centre - low)
        for f, low, high in parts
    ]
    if Counter(part[1:] for part in parts) != Counter(part[1:] for part in mirrored):
        return False
    gaps = (
        sum(f for f, *on in parts if on == [a, b]) - sum(f for f, *on in mirrored if on == [a, b])
        for _, a, b in parts
    )
    return all(gap == 0 or sp.simplify(gap) == 0 for gap in gaps)
