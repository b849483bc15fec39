"""The result of ``mutualism`` as text, LaTeX and Markdown."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from crossfeed_sym._formulas.printing.formula import display_latex, formula_latex, formula_text
from crossfeed_sym._formulas.printing.passages import (
    Paragraph,
    Passage,
    Phrase,
    Table,
    as_latex,
    as_markdown,
    as_text,
    joined,
)

SHORT = 18  # A coordinate of more characters is shown as a decimal.


def text(result: Any) -> str:
    r_x, r_y = result.parameters["rates"]
    lines = [
        f"x' = r_x x (1 - x) F and y' = r_y y (1 - y) G, with r_x = {r_x} and r_y = {r_y}",
        f"F = {formula_text(result.advantages[0])}",
        f"G = {formula_text(result.advantages[1])}",
        as_text(_passages(result)),
    ]
    for continuum in result.continua:
        where = f"with {formula_text(continuum.equation)} = 0 " * (continuum.dimension == 1)
        lines.append(f"Every point {where}is at rest.")
    if not all(_is_short(value) for point in result.rest_points for value in point.x):
        lines.append("Decimals are rounded; --format json gives the exact points.")
    return "\n".join(lines)


def markdown(result: Any) -> str:
    return latex(result, as_markdown)


def latex(result: Any, setter: Callable[[Sequence[Passage]], str] = as_latex) -> str:
    r_x, r_y = ("" if r == 1 else rf"{formula_latex(r)}\," for r in result.parameters["rates"])
    motion = rf"\dot x = {r_x}x (1 - x) F, \qquad \dot y = {r_y}y (1 - y) G"
    displays = [
        f"\\begin{{equation*}}\n{motion}\n\\end{{equation*}}",
        *map(display_latex, result.advantages, "FG"),
        f"\n{setter(_passages(result))}\n",
    ]
    for continuum in result.continua:
        if continuum.dimension == 2:
            displays.append("Every point is at rest.")
        else:
            displays += ["Every point is at rest where", display_latex(continuum.equation, "0")]
    return "\n".join(displays)


def _passages(result: Any) -> list[Passage]:
    first, second = result.regimes
    regimes = first if first == second else f"{first} in species 1, {second} in species 2"
    rows: list[list[Phrase]] = [["x", "y", "stability", "eigenvalues"]]
    for point in result.rest_points:
        pairs = zip(point.x, point.approx, strict=True)
        place = [exact if _is_short(exact) else str(near.evalf(12)) for exact, near in pairs]
        rows.append([*place, point.stability, joined(point.eigenvalues)])
    words = f"The game within species: {regimes}. Rest points, as generous fractions:"
    return [Paragraph(words), Table(rows)]


def _is_short(value: sp.Expr) -> bool:
    return not value.has(sp.CRootOf) and len(formula_text(value)) <= SHORT
