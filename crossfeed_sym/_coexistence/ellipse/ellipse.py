"""`ellipse`: the ellipse around the invasion coordinates of two random species."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy as sp

from crossfeed_sym._coexistence.ellipse import text as rendering
from crossfeed_sym._coexistence.ellipse.axes import Axis, Cloud, times
from crossfeed_sym._coexistence.ellipse.numeric import OUTSIDE_DIGITS
from crossfeed_sym._coexistence.ellipse.text import AxisLaw, Figure, Figures
from crossfeed_sym._coexistence.model.reading import Eta, read_eta, read_setting
from crossfeed_sym._core.errors import InputError, whole_number
from crossfeed_sym._core.plots import require_plotting
from crossfeed_sym._formulas.printing.formula import formula_json, formula_text
from crossfeed_sym._formulas.printing.passages import Display, Passage, Remarks
from crossfeed_sym._formulas.reading.formula import read_number
from crossfeed_sym._formulas.result import Result
from crossfeed_sym._laws.families import MAX_PARTS
from crossfeed_sym._laws.printing import law_text
from crossfeed_sym._laws.reading import LawLike
from crossfeed_sym._numeric.values import estimated, exact_value

MAX_DIGITS = 4000  # Python refuses to read much longer numbers from text.
LEAST = sp.Rational(1, 10**300)
SAMPLES = 100_000


@dataclass(frozen=True)
class Ellipse(Result):
    """The numbers hold only digits that are right, and `digits` counts them. `a` and `b` are the
    semi-axes, and `theta` is the angle of `a`. `outside` is None if no digit of it is sure."""

    xi_minor: sp.Expr
    xi_major: sp.Expr
    a: sp.Expr
    b: sp.Expr
    theta: sp.Expr
    outside: sp.Expr | None
    digits: dict[str, int]
    minor: AxisLaw
    major: AxisLaw
    law: str
    second: str
    eta: sp.Rational
    alpha: sp.Rational | None
    notes: tuple[str, ...]
    _figures: Figures

    def _passages(self, width: int) -> list[Passage]:
        laws = f"First order {self.law}; second order {self.second}"
        return [
            Remarks([f"{laws}; eta = {formula_text(self.eta)}.", *rendering.MEANING]),
            list(rendering.axis_displays("minor", self.minor, self.alpha)),
            list(rendering.axis_displays("major", self.major, self.alpha)),
            list(rendering.figure_displays(self._figures)),
            [Display(rendering.OUTSIDE), Remarks(self.notes)],
        ]

    def to_json(self) -> dict[str, Any]:
        numbers = {name: f and f.spelled(formula_json) for name, f in self._figures.items()}
        return super().to_json() | numbers


def ellipse(
    law: LawLike,
    *,
    eta: Eta,
    second: LawLike | None = None,
    alpha: str | float | Fraction | Decimal | sp.Expr | None = None,
    digits: int = 15,
    plot: str | os.PathLike[str] | None = None,
) -> Ellipse:
    """The ellipse of Vessman (2015, Appendix D) around (xi_alpha, xi_beta), and what it leaves out.

    The model is the independent one. ``law`` and ``second`` are the laws of the first-order and
    second-order terms, as for ``derive``, and ``eta`` is a number above 0 and up to 1. Each axis
    ends where its variable is exceeded with probability ``alpha``, which is below 1/2; without it,
    at the bound of the support. ``digits`` counts significant digits, of which the mass outside has
    at most 8. ``plot`` names a .pdf, .png or .svg file for the scatter and its ellipse.

    >>> ellipse("exponential(2)", eta="25/28", alpha="1/1000", digits=5).xi_minor
    1.7420
    """
    setting = read_setting(law, "independent", second, "coexistence", None)
    if max(len(setting.first.atoms), len(setting.second.atoms)) > MAX_PARTS:
        raise InputError(
            f"an ellipse takes a sample of at most {MAX_PARTS} values; fit a law to it"
        )
    cloud = Cloud(setting.first, setting.second, read_eta(eta))
    level = None if alpha is None else read_number(alpha, "alpha")
    digits = whole_number("digits", digits, 1, MAX_DIGITS)
    _check(cloud, level, plot)
    minor, major = cloud.axes(level, digits)
    figures = _figures(cloud, minor, major, level, digits)
    laws = [
        rendering.axis_law(axis.tail, axis.equation, axis.closed_form) for axis in (minor, major)
    ]
    if plot is not None:
        rendering.draw(figures, cloud.sample(SAMPLES), plot)
    numbers: dict[str, Any] = {name: figure and figure.number for name, figure in figures.items()}
    return Ellipse(
        **numbers,
        digits={name: figure.value.digits if figure else 0 for name, figure in figures.items()},
        minor=laws[0],
        major=laws[1],
        law=law_text(cloud.first),
        second=law_text(cloud.second),
        eta=cloud.eta,
        alpha=level,
        notes=tuple(_notes(cloud, minor, major, figures, digits)),
        _figures=figures,
    )


def _check(cloud: Cloud, alpha: sp.Rational | None, plot: str | os.PathLike[str] | None) -> None:
    if cloud.eta < LEAST:
        raise InputError("eta must be at least 1e-300; at 0 the ellipse shrinks to a segment")
    if alpha is not None and not LEAST <= alpha < sp.S.Half:
        raise InputError("alpha is the chance beyond one end of an axis: from 1e-300 to below 1/2")
    if cloud.first.is_constant and cloud.second.is_constant:
        raise InputError("both orders are constant, so there is no scatter; let one of them vary")
    if not cloud.is_bounded and alpha is None:
        raise InputError("no ellipse bounds an unbounded law; add a level such as --alpha 1/1000")
    if plot is not None:
        require_plotting(plot)
        if free := cloud.unit.free_symbols:
            raise InputError(f"a plot needs a number for {min(map(str, free))}")
        if not all(1e-100 < factor * cloud.unit < 1e100 for _, factor in cloud.terms):
            raise InputError("a plot needs eta and the scales between 1e-100 and 1e100")


def _figures(
    cloud: Cloud, minor: Axis, major: Axis, alpha: sp.Rational | None, digits: int
) -> Figures:
    number, symbolic = (cloud.unit, sp.S.One) if cloud.unit.is_number else (sp.S.One, cloud.unit)

    def length(axis: Axis, factor: sp.Expr) -> Figure:
        value = estimated(times(axis.quantile, factor * number, digits), digits)
        return Figure(
            value, symbolic, None if axis.closed_form is None else factor * axis.closed_form
        )

    wanted = min(digits, OUTSIDE_DIGITS)
    mass = cloud.outside(minor, major, alpha, wanted)
    return {
        "xi_minor": length(minor, sp.S.One),
        "xi_major": length(major, sp.S.One),
        "a": length(major, sp.sqrt(2)),
        "b": length(minor, sp.sqrt(2)),
        "theta": Figure(exact_value(-sp.pi / 4, digits), exact=-sp.pi / 4),
        "outside": Figure(estimated(mass, wanted if mass.error else digits)) if mass else None,
    }


def _notes(cloud: Cloud, minor: Axis, major: Axis, figures: Figures, digits: int) -> Iterator[str]:
    for name, figure in figures.items():
        if figure is None:
            yield f"Quadrature could confirm no digit of {name}."
        elif figure.value.digits < digits:
            count = figure.value.digits
            yield f"Quadrature confirms {name} to {count} digit{'s' * (count > 1)}."
    if cloud.first.is_double_precision or cloud.second.is_double_precision:
        yield "This scipy.stats law has no formula here, so it is good to double precision only."
    if minor.quantile.value - minor.quantile.error > major.quantile.value + major.quantile.error:
        yield "Here b exceeds a: the axis called minor is the longer one."
