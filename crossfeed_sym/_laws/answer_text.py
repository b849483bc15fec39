"""The parts of a derived probability as passages, and as JSON."""

import textwrap
from collections.abc import Iterator
from typing import Any, NamedTuple

import sympy as sp

from crossfeed_sym._formulas.printing.formula import (
    condition_text,
    formula_json,
    formula_latex,
    formula_text,
)
from crossfeed_sym._formulas.printing.latex import decimal_latex
from crossfeed_sym._formulas.printing.layout import equation
from crossfeed_sym._formulas.printing.passages import Display
from crossfeed_sym._numeric.values import Value, outwards

WIDTH = 96
MAX_INLINE_LATEX = 600
MAX_FRACTION = 10**30  # A longer exact fraction tells a reader nothing.
DIGITS_TO_A_LINE = 50


class Step(NamedTuple):
    """A sentence, and the formula that it introduces under a name."""

    text: str
    formula: sp.Basic | None = None
    name: str = ""


def cases(name: str, formula: sp.Basic) -> Iterator[str]:
    left = f"{name} = " if name else ""
    if not isinstance(formula, sp.Piecewise):
        yield left + (condition_text if formula.is_Relational else formula_text)(formula)
        return
    for value, condition in formula.args:
        where = "otherwise" if condition == sp.true else f"if {condition_text(condition)}"
        yield f"{left}{formula_text(value)}    {where}"


def formula_display(formula: sp.Expr, is_typeset: bool) -> Display:
    lines = list(cases("P", formula))
    if not formula.is_Rational:
        is_short = sp.count_ops(formula) < MAX_INLINE_LATEX
        latex = formula_latex(formula) if is_short else ""
        lines.append(
            f"LaTeX: {latex if 0 < len(latex) <= MAX_INLINE_LATEX else 'see --format latex'}"
        )
    return Display("\n".join(lines), formula if is_typeset else None, "P")


def step_display(number: int, step: Step) -> Display:
    """Plain text leaves out the formula of the last step, which is the answer itself."""
    sentence = step.text + ("." if step.formula is None else ":")
    lines = textwrap.wrap(sentence, WIDTH, initial_indent=f"{number}. ", subsequent_indent="   ")
    if step.formula is not None and step.name != "P":
        lines += (f"     {line}" for line in cases(step.name, step.formula))
    left = sp.Symbol(step.name) if step.name else None
    return Display("\n".join(lines), step.formula, left, sentence)


def step_json(step: Step) -> dict[str, Any]:
    shown = step.formula
    return {
        "text": step.text,
        "name": step.name,
        "formula": None if shown is None else formula_json(shown),
        "latex": None if shown is None else formula_latex(shown),
    }


def _short_fraction(value: Value) -> sp.Rational | None:
    exact = value.exact
    return exact if exact is not None and 1 < exact.q < MAX_FRACTION else None


def value_text(value: Value) -> str:
    if count := value.count:
        interval = f"95% interval {count.low:.6g} to {count.high:.6g}"
        return f"{value.text} ({interval}; {count.samples} samples, seed {value.seed})"
    exact = _short_fraction(value)
    text = value.text if exact is None else f"{exact} = {value.text}"
    if value.population:
        return f"{text} (95% interval for the population {' to '.join(limits(value))})"
    return text


def limits(value: Value) -> list[str]:
    """The ends of the interval for a sample's population, if any, rounded outwards."""
    return [f"{end:f}" for end in outwards(*value.population)] if value.population else []


def interval_latex(value: Value) -> str:
    return rf" \quad [{', '.join(limits(value))}]" if value.population else ""


def decimal_lines(text: str) -> list[str]:
    """A number in LaTeX. Many digits run over several lines."""
    mantissa, mark, exponent = text.partition("e")
    *rows, last = textwrap.wrap(mantissa, DIGITS_TO_A_LINE)
    return [*rows, decimal_latex(last + mark + exponent)]


def value_latex(left: str, value: Value) -> str:
    """A display. Many digits run over several lines."""
    if (exact := _short_fraction(value)) is not None:
        left += f" = {formula_latex(exact)}"
    relation = r"\approx" if value.error else "="
    *rows, last = decimal_lines(value.text)
    if value.count:
        last += rf" \pm {decimal_latex(value.error_text)}"
    lines = [f"{left} {relation}", *rows, last] if rows else [f"{left} {relation} {last}"]
    if value.population:
        lines.append(rf"\text{{95\% interval for the population:}}{interval_latex(value)}")
    return equation(*lines)


def value_json(value: Value | None) -> dict[str, Any]:
    low, high = (value and value.interval) or (None, None)
    return {
        "value": value.text if value else None,
        "error": value.error_text if value else None,
        "digits": value.digits if value else None,
        "low": low,
        "high": high,
    }
