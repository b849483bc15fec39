"""The result of ``mutualism`` in words and formulas."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from crossfeed_sym._formulas.printing.formula import formula_latex, formula_text
from crossfeed_sym._formulas.printing.layout import equation
from crossfeed_sym._formulas.printing.passages import (
    Display,
    Paragraph,
    Passage,
    Table,
)
from crossfeed_sym._formulas.printing.phrases import Phrase, joined

SHORT = 18  # A coordinate of more characters is shown as a decimal.


def passages(result: Any) -> list[Passage]:
    first, second = result.regimes
    regimes = first if first == second else f"{first} in species 1, {second} in species 2"
    words = Paragraph(f"The game within species: {regimes}. Rest points, as generous fractions:")
    is_exact = all(_is_short(value) for point in result.rest_points for value in point.x)
    rounding = Display(
        "" if is_exact else "Decimals are rounded; --format json gives the exact points."
    )
    return [
        [*_motion(result), words],
        [_rest_points(result), *map(_continuum, result.continua), rounding],
    ]


def _motion(result: Any) -> Iterator[Display]:
    r_x, r_y = rates = result.parameters["rates"]
    k_x, k_y = ("" if rate == 1 else rf"{formula_latex(rate)}\," for rate in rates)
    yield Display(
        f"x' = r_x x (1 - x) F and y' = r_y y (1 - y) G, with r_x = {r_x} and r_y = {r_y}",
        equation(rf"\dot x = {k_x}x (1 - x) F, \qquad \dot y = {k_y}y (1 - y) G"),
    )
    for name, advantage in zip("FG", result.advantages, strict=True):
        yield Display(f"{name} = {formula_text(advantage)}", advantage, name)


def _rest_points(result: Any) -> Table:
    rows: list[list[Phrase]] = [["x", "y", "stability", "eigenvalues"]]
    for point in result.rest_points:
        pairs = zip(point.x, point.approx, strict=True)
        place = [exact if _is_short(exact) else str(near.evalf(12)) for exact, near in pairs]
        rows.append([*place, point.stability, joined(point.eigenvalues)])
    return Table(rows)


def _continuum(continuum: Any) -> Display | Paragraph:
    if continuum.dimension == 2:
        return Paragraph("Every point is at rest.")
    text = f"Every point with {formula_text(continuum.equation)} = 0 is at rest."
    return Display(text, continuum.equation, "0", "Every point is at rest where")


def _is_short(value: sp.Expr) -> bool:
    return not value.has(sp.CRootOf) and len(formula_text(value)) <= SHORT
