"""The ellipse in words and formulas, and as a plot."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import sympy as sp

from crossfeed_sym._coexistence.ellipse.exact import xi
from crossfeed_sym._core.plots import COLOURS, drawing
from crossfeed_sym._exact.ranges import Range
from crossfeed_sym._formulas.printing.formula import (
    formula_latex,
    formula_text,
)
from crossfeed_sym._formulas.printing.latex import decimal_latex
from crossfeed_sym._formulas.printing.layout import equation
from crossfeed_sym._formulas.printing.passages import Display, Table, as_text
from crossfeed_sym._formulas.printing.phrases import Math
from crossfeed_sym._laws.answer_text import value_latex
from crossfeed_sym._numeric.values import Value

MEANING = (
    "xi_alpha = eta*X - Z and xi_beta = eta*Y + Z, where X and Y are differences of two",
    "second-order terms, and Z is the difference of the first-order terms.",
)
OUTSIDE = "outside is the probability of lying outside the ellipse."
# For each axis: index, line, variable, and the variable's tail in f_X and F = 1 - tail of Y or Z.
AXES = {
    "minor": (
        "m",
        "xi_alpha = xi_beta",
        Math("eta*(X + Y)/2", r"\tfrac{\eta}{2}(X + Y)"),
        Math("F_Y(x - 2*xi/eta)", r"F_Y(x - 2\xi/\eta)"),
    ),
    "major": (
        "M",
        "xi_alpha = -xi_beta",
        Math("eta*X - Z", r"\eta X - Z"),
        Math("F_Z(eta*x - xi)", r"F_Z(\eta x - \xi)"),
    ),
}
SYMBOLS = {"xi_minor": r"\xi_m", "xi_major": r"\xi_M", "a": "a", "b": "b", "theta": r"\theta"}
SYMBOLS |= {"outside": r"P(\text{outside})"}


@dataclass(frozen=True)
class AxisLaw:
    """An axis variable, which is symmetric: its `density` off the atoms and its `tail`, both at
    xi >= 0, the `equation` of its quantile and that quantile's `closed_form`. Each may be None."""

    method: str
    density: sp.Expr | None
    tail: sp.Expr | None
    equation: sp.Expr | None
    closed_form: sp.Expr | None


@dataclass(frozen=True)
class Figure:
    """A number times a symbolic unit, with its exact form if it has one."""

    value: Value
    unit: sp.Expr = sp.S.One
    exact: sp.Expr | None = None

    @property
    def number(self) -> sp.Expr:
        return self.value.number * self.unit

    def spelled(self, printer: Callable[[sp.Expr], str]) -> str:
        unit = printer(self.unit)
        if self.unit == 1 or unit.startswith("1/"):
            return self.value.text + unit[1:]
        return self.value.text + (f"*({unit})" if self.unit.is_Add else f"*{unit}")

    def latex(self, name: str) -> str:
        per = "" if self.unit == 1 else rf" / \left({formula_latex(self.unit)}\right)"
        return value_latex(name + per, self.value)


Figures: TypeAlias = Mapping[str, Figure | None]


def axis_law(tail: Sequence[Range] | None, equation: sp.Expr, closed_form: sp.Expr) -> AxisLaw:
    if tail is None:
        method = "quadrature" if closed_form is None else "exact"
        return AxisLaw(method, None, None, None, closed_form)

    def joined(formulas: list[sp.Expr]) -> sp.Expr:
        conditions = [xi < piece.high for piece in tail[:-1]]
        return sp.Piecewise(*zip(formulas, [*conditions, True], strict=True))

    densities = [_slope(-piece.value) for piece in tail]
    return AxisLaw(
        "exact", joined(densities), joined([p.value for p in tail]), equation, closed_form
    )


def _slope(formula: sp.Expr) -> sp.Expr:
    """The derivative, with one factored coefficient for each exponential."""
    slope = formula.diff(xi)
    marks = {term: sp.Dummy() for term in slope.atoms(sp.exp) if term.has(xi)}
    if not marks:
        return sp.factor(slope)
    marked = slope.xreplace(marks)
    parts = [sp.factor(marked.diff(mark)) * term for term, mark in marks.items()]
    return sp.Add(*parts, sp.factor(marked.xreplace(dict.fromkeys(marks.values(), sp.S.Zero))))


def axis_displays(name: str, law: AxisLaw, alpha: sp.Rational | None) -> Iterator[Display]:
    index, line, variable, factor = AXES[name]
    yield Display(
        f"On the {name} axis, {line} = Xi = {variable.text}. For xi >= 0:",
        equation(rf"\Xi_{index} = {variable.latex}, \qquad \xi \ge 0"),
    )
    tail = rf"P(\Xi_{index} > \xi)"
    if law.tail is None:
        yield Display(
            f"  P(Xi > xi) = the integral of {factor.text} over the law of X = x",
            equation(rf"{tail} = \int_{{-\infty}}^{{\infty}} {factor.latex} \, dF_X(x)"),
        )
    else:
        yield Display(_pieces("density", law.density), law.density, rf"f_{{\Xi_{index}}}(\xi)")
        yield Display(_pieces("P(Xi > xi)", law.tail), law.tail, tail)
    if alpha is None:
        yield Display(f"  xi_{name} is the bound of Xi.")
    elif law.equation is not None:
        text = f"  xi_{name} solves {formula_text(law.equation.lhs)} = {formula_text(alpha)}"
        yield Display(text, law.equation.lhs.xreplace({xi: sp.Symbol(f"xi_{index}")}), alpha)
    else:
        route = ", by quadrature" * (law.method == "quadrature")
        yield Display(
            f"  xi_{name} is the least xi with P(Xi > xi) <= {formula_text(alpha)}{route}.",
            equation(
                rf"\xi_{index} = \min\left\{{\xi : {tail} \le {formula_latex(alpha)}\right\}}"
            ),
        )
    yield Display("", law.closed_form, rf"\xi_{index}")  # Plain text has it beside its value.


def _pieces(left: str, formula: sp.Expr) -> str:
    if not formula.is_Piecewise:
        return f"  {left} = {formula_text(formula)}"
    lines = [f"  {left} ="]
    for value, condition in formula.args:
        where = "beyond" if condition is sp.true else f"up to xi = {formula_text(condition.gts)}"
        lines.append(f"    {where}: {formula_text(value)}")
    return "\n".join(lines)


def figure_displays(figures: Figures) -> Iterator[Display]:
    rows = []
    for name, figure in figures.items():
        is_new = figure and figure.exact is not None and not figure.exact.is_Integer
        exact = f"exactly {formula_text(figure.exact)}" if figure and is_new else ""
        rows.append((name, f"= {figure.spelled(formula_text)}" if figure else "undecided", exact))
    yield Display("The ellipse has the semi-axis a at the angle theta, and b across it:")
    lines = as_text([Table(rows)]).splitlines()
    for line, (name, figure) in zip(lines, figures.items(), strict=True):
        yield Display(f"  {line}", figure and figure.latex(SYMBOLS[name]))


def draw(figures: Figures, points: tuple[Any, Any], path: str | os.PathLike[str]) -> None:
    """The scatter and its ellipse. The frame follows the ellipse, not a heavy tail's outliers."""
    minor, major = (float(f.number) for f in list(figures.values())[:2] if f)
    xs, ys = points
    across, along = (xs + ys) / 2, (xs - ys) / 2
    with np.errstate(all="ignore"):
        squares = [
            np.where(d == 0, 0, (d / end) ** 2) for d, end in ((across, minor), (along, major))
        ]
    is_out = np.add(*squares) > 1 + 1e-12
    turn = np.linspace(0, 2 * np.pi, 400)
    edge = 1.25 * np.hypot(minor, major) or 1.0
    with drawing(path, (4.8, 5)) as axes:
        axes.fill([0, edge, edge, 0], [0, 0, edge, edge], color=COLOURS[2], alpha=0.1, lw=0)
        axes.text(0.97, 0.97, "coexistence", ha="right", va="top", transform=axes.transAxes)
        dots = {"ls": "", "marker": "o", "mew": 0, "rasterized": True}
        axes.plot(xs[~is_out], ys[~is_out], ms=0.8, alpha=0.2, color=COLOURS[0], **dots)
        label = f"{is_out.sum():,} of {len(xs):,} pairs outside"
        axes.plot(xs[is_out], ys[is_out], ms=1.6, color=COLOURS[1], label=label, **dots)
        u, v = minor * np.sin(turn), major * np.cos(turn)
        mass = figures["outside"]
        shown = (
            mass and rf"P(\mathrm{{outside}}) \approx {decimal_latex(f'{float(mass.number):.2g}')}"
        )
        axes.plot(
            u + v, u - v, color="black", lw=1, label=f"ellipse, ${shown}$" if shown else "ellipse"
        )
        axes.set(xlim=(-edge, edge), ylim=(-edge, edge), aspect="equal")
        axes.set(xlabel=r"$\xi_\alpha$", ylabel=r"$\xi_\beta$")
        axes.figure.legend(
            loc="outside lower center", frameon=False, markerscale=3, fontsize="small"
        )
