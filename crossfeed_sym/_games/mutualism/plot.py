"""The flow of two species in the unit square, with nullclines and rest points."""

import os
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mpoly
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from crossfeed_sym._core.plots import COLOURS, drawing
from crossfeed_sym._exact.plane import section
from crossfeed_sym._games.analyze.plot import mark_rest_points
from crossfeed_sym._games.mutualism.two_species import TwoSpecies

STEPS = 200
GRID = np.linspace(0, 1, STEPS + 1)


def draw_phase_plane(system: TwoSpecies, result: Any, path: str | os.PathLike[str]) -> None:
    with drawing(path, (4.6, 5)) as axes:
        u, v = map(_on_grid, system.field)
        if u.any() or v.any():
            top = max(abs(u).max(), abs(v).max())
            lines = {"density": 0.8, "color": "0.6", "linewidth": 0.6, "arrowsize": 0.8}
            axes.streamplot(GRID, GRID, u / top, v / top, **lines)
        legend = []
        for advantage, colour, name in zip(system.advantages, COLOURS, "xy", strict=False):
            if _curve(axes, advantage, colors=colour, linewidths=1.3):
                legend.append(Line2D([], [], color=colour, label=f"{name}' = 0"))
        for continuum in system.continua:
            _continuum(axes, continuum)
        if system.continua:
            legend.append(Line2D([], [], color=COLOURS[2], linewidth=3.5, label="at rest"))
        places = np.array([point.approx for point in result.rest_points], float)
        legend += mark_rest_points(axes, result.rest_points, places)
        axes.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03), aspect="equal")
        # Plain text: Matplotlib's parser of formulas is slow to start.
        axes.set_xlabel("x, generous fraction of species 1")
        axes.set_ylabel("y, generous fraction of species 2")
        axes.set_title(f"p = {float(result.parameters['p']):g}")
        axes.figure.legend(handles=legend, loc="outside lower center", ncols=3, frameon=False)


def _continuum(axes: Any, equation: fmpq_mpoly) -> None:
    style = {"color": COLOURS[2], "linewidth": 3.5, "zorder": 4}
    if equation.is_zero():
        axes.fill([0, 1, 1, 0], [0, 0, 1, 1], alpha=0.3, **style)
    elif section(equation, 0, 0).is_zero() or section(equation, 0, 1).is_zero():
        axes.plot([int(equation(0, 0) != 0)] * 2, [0, 1], **style)
    elif section(equation, 1, 0).is_zero() or section(equation, 1, 1).is_zero():
        axes.plot([0, 1], [int(equation(0, 0) != 0)] * 2, **style)
    else:
        _curve(axes, equation, colors=COLOURS[2], linewidths=3.5, zorder=4)


def _curve(axes: Any, equation: fmpq_mpoly, **style: Any) -> bool:
    """Draw where the polynomial changes sign, and say whether it does."""
    values = _on_grid(equation)
    if changes := bool(values.min() < 0 < values.max()):
        axes.contour(GRID, GRID, values, [0], **style)
    return changes


def _on_grid(polynomial: fmpq_mpoly) -> NDArray[np.float64]:
    """A row for each y. The values are exact until the end: in floats, high powers cancel."""
    steps = [fmpq(k, STEPS) for k in range(STEPS + 1)]
    rows = (section(polynomial, 1, y) for y in steps)
    return np.array([[float(row(x)) for x in steps] for row in rows])
