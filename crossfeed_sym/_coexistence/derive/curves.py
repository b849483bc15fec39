"""The plot of `derive`: the probability against eta, one curve for each law."""

import os
import textwrap
from collections.abc import Sequence
from typing import Any

import sympy as sp

from crossfeed_sym._coexistence.derive.derivation import Derivation
from crossfeed_sym._coexistence.derive.routes import Solution
from crossfeed_sym._coexistence.derive.values import tabulated
from crossfeed_sym._core.plots import COLOURS, drawing

DASHES = ("-", "--", "-.", ":")  # So that curves can be told apart in grey, too.


def plot_curves(
    solutions: Sequence[Solution], results: Sequence[Derivation], path: str | os.PathLike[str]
) -> None:
    with drawing(path) as axes:
        for i, (solution, result) in enumerate(zip(solutions, results, strict=True)):
            _curve(axes, solution, result, COLOURS[i % len(COLOURS)], DASHES[i % len(DASHES)])
        shown = results[0]
        axes.set(xlabel=r"$\eta$", ylabel=f"probability of {shown.event}", xlim=(0, 1))
        axes.set_ylim(bottom=0)
        axes.set_title(f"{shown.species} species, {shown.model} model", fontsize="medium")
        for text in axes.legend(frameon=False, fontsize="small").get_texts():
            text.set_parse_math(False)


def _curve(axes: Any, solution: Solution, result: Derivation, colour: str, dashes: str) -> None:
    count = 100 if result.method == "exact" else 40 if result.species == 2 else 20
    grid = [sp.Rational(i, count) for i in range(count + 1)]
    rows = sorted(result._rows or tabulated(solution, grid, 4), key=lambda row: row[0])
    etas = [float(at) for at, _ in rows]
    label = textwrap.shorten(result.law, 50, placeholder=" ...")
    axes.plot(etas, [float(value.text) for _, value in rows], dashes, color=colour, label=label)
    if counts := [value.count for _, value in rows if value.count]:
        lows, highs = [c.low for c in counts], [c.high for c in counts]
        axes.fill_between(etas, lows, highs, color=colour, alpha=0.25, linewidth=0)
    if result.value is not None and result.eta is not None:
        axes.plot(float(result.eta), float(result.value), "o", color=colour, clip_on=False)
