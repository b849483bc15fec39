"""The plot of `derive`: the probability against eta, one curve for each law."""

import os
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from crossfeed_sym._coexistence.derive.comparison import label
from crossfeed_sym._coexistence.derive.derivation import Derivation
from crossfeed_sym._coexistence.derive.routes import Solution
from crossfeed_sym._coexistence.derive.three_numeric import needs_angles
from crossfeed_sym._coexistence.derive.values import tabulated
from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.plots import COLOURS, drawing
from crossfeed_sym._numeric.values import Value

DASHES = ("-", "--", "-.", ":")  # So that curves can be told apart in grey, too.
MAX_IN_FRAME = 14  # A longer legend stands beside the axes.


def plot_curves(
    solutions: Sequence[Solution], results: Sequence[Derivation], path: str | os.PathLike[str]
) -> None:
    shown, is_crowded = results[0], len(results) > MAX_IN_FRAME
    names = [_names(result) for result in results]
    varying = [k for k, column in enumerate(zip(*names, strict=True)) if len(set(column)) > 1]
    with drawing(path, (8, 5) if is_crowded else (5, 3.6)) as axes:
        for i, (solution, result) in enumerate(zip(solutions, results, strict=True)):
            name = ", ".join(names[i][k] for k in varying or [0])
            style = COLOURS[i % len(COLOURS)], DASHES[i % len(DASHES)]
            _curve(axes, solution, result, name, *style)
        event = "each portrait" if 1 in varying else label(shown)
        condition = "" if 2 in varying else f" {names[0][2]}".rstrip()
        axes.set(xlabel=r"$\eta$", ylabel=f"probability of {event}{condition}", xlim=(0, 1))
        if 1 in varying:  # Portraits differ by orders of magnitude.
            axes.set_yscale("log", nonpositive="mask")
        else:
            axes.set_ylim(bottom=0)
        law = f", {names[0][0]}" if varying and 0 not in varying else ""
        title = f"{shown.species} species, {shown.model} model{law}"
        axes.set_title(title, fontsize="medium", parse_math=False)
        beside = {"loc": "upper left", "bbox_to_anchor": (1, 1), "ncols": 2} if is_crowded else {}
        for text in axes.legend(frameon=False, fontsize="small", **beside).get_texts():
            text.set_parse_math(False)


def _names(result: Derivation) -> tuple[str, str, str]:
    law = textwrap.shorten(result.law, 50, placeholder=" ...")
    return law, label(result), f"given {result.given}" if result.given else ""


def _curve(
    axes: Any, solution: Solution, result: Derivation, name: str, colour: str, dashes: str
) -> None:
    drawn = replace(solution, method=result.method)  # Quadrature may have given way to simulation.
    rows = sorted(result._rows or _on_a_grid(drawn), key=lambda row: row[0])
    dashes = dashes if rows[1:] else "o"
    etas = [float(at) for at, _ in rows]
    axes.plot(etas, [float(value.text) for _, value in rows], dashes, color=colour, label=name)
    if intervals := [value.interval for _, value in rows if value.interval]:
        lows, highs = zip(*intervals, strict=True)
        axes.fill_between(etas, lows, highs, color=colour, alpha=0.25, linewidth=0)
    if result.value is not None and result.eta is not None:
        axes.plot(float(result.eta), float(result.value), "o", color=colour, clip_on=False)


def _on_a_grid(solution: Solution) -> Sequence[tuple[sp.Rational, Value]]:
    count = 100 if solution.method == "exact" else 40 if solution.setting.species == 2 else 20
    grid = [sp.Rational(i, count) for i in range(count + 1)]
    if solution.method != "quadrature" or not needs_angles(solution.setting):
        return tabulated(solution, grid, 4)
    try:
        return tabulated(solution, [grid[1], *grid[::2]], 3)
    except UndecidedError:
        return tabulated(replace(solution, method="simulation"), grid, 3)
