"""A bifurcation diagram for one parameter, and a map of the regions for two."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from crossfeed_sym._core.errors import InputError, UndecidedError
from crossfeed_sym._core.plots import COLOURS
from crossfeed_sym._formulas.printing.formula import formula_latex
from crossfeed_sym._games.analyze.conditions import Conditions, Region
from crossfeed_sym._games.analyze.conditions_text import ends, outcome
from crossfeed_sym._games.analyze.plot import labels_of
from crossfeed_sym._numeric.flows.log_flow import Array

HATCHES = ("", "//", "..", "xx", "\\\\", "oo")


def draw(axes: Any, found: Conditions) -> None:
    if len(found.parameters) > 2:
        raise InputError("a diagram shows one or two parameters; give the others values")
    if not found.regions and len(found.parameters) == 2:
        raise UndecidedError("no regions were found to draw; leave out --plot for the conditions")
    (_branches if len(found.parameters) == 1 else _map)(axes, found)
    names = [f"${formula_latex(x)}$" for x in found.parameters]
    axes.set(**dict(zip(("xlabel", "ylabel"), names, strict=False)))


def _on_grid(expr: sp.Basic, symbols: Sequence[sp.Symbol], grid: Sequence[Array]) -> NDArray[Any]:
    plain = expr.xreplace({root: root.evalf() for root in expr.atoms(sp.CRootOf)})
    function: Callable[..., Any] = sp.lambdify(symbols, plain, ["scipy", "numpy"], dummify=True)
    with np.errstate(all="ignore"):
        return np.broadcast_to(function(*grid), grid[0].shape)


def _window(found: Conditions, x: sp.Symbol, marks: list[float]) -> tuple[float, float]:
    """Past all the marks, or up to the bounds that are assumed."""
    low, high = min(marks, default=0), max(marks, default=2)
    margin = 0.4 * (high - low) or abs(high) or 1
    lows, highs = [], []
    for bound in (c for c in found.assumptions if hasattr(c, "gts")):
        if bound.gts.is_Symbol and bound.gts.name == x.name and bound.lts.is_number:
            lows.append(float(bound.lts))
        if bound.lts.is_Symbol and bound.lts.name == x.name and bound.gts.is_number:
            highs.append(float(bound.gts))
    start = max(lows, default=low - margin)
    return start, min(highs, default=max(high, start) + max(margin, 0.4 * (high - start)))


def _allowed(found: Conditions, grid: Sequence[Array]) -> NDArray[Any]:
    plain = [sp.Symbol(x.name) for x in found.parameters]  # As in the assumptions.
    return _on_grid(sp.And(*found.assumptions), plain, grid)


def _branches(axes: Any, found: Conditions) -> None:
    """Each species' abundance at each rest point: solid at a sink, and dotted elsewhere."""
    (x,), labels = found.parameters, labels_of(found.species)
    cuts = sorted({float(end) for region in found.regions for end in ends(region)})
    samples = [float(region.sample[x]) for region in found.regions]
    low, high = _window(found, x, cuts or samples)
    grid = [np.linspace(low, high, 1502)[1:-1]]
    allowed, heights = _allowed(found, grid), []
    for point in found.rest_points:
        exists, sink = (allowed & _on_grid(c, [x], grid) for c in (point.exists_if, point.sink_if))
        for i in (i - 1 for i in point.support):
            y, look = _on_grid(point.x[i], [x], grid).astype(float), {"color": COLOURS[i]}
            width = 2.6 - 0.3 * i  # So that equal abundances do not hide each other.
            axes.plot(*grid, np.where(sink, y, np.nan), linewidth=width, clip_on=True, **look)
            axes.plot(*grid, np.where(exists & ~sink, y, np.nan), ":", linewidth=1.1, **look)
            heights += list(y[exists])
    for colour, label in zip(COLOURS, labels, strict=False):
        axes.plot([], [], color=colour, linewidth=2, label=f" {label}")
    axes.plot([], [], color="black", linewidth=2, label="sink")
    axes.plot([], [], ":", color="black", linewidth=1.1, label="no sink")
    _mark_regions(axes, found, grid[0], allowed)
    for cut in cuts:
        axes.axvline(cut, color="0.6", linewidth=0.6, zorder=1)
    top = (
        1 if found._is_game else min(max(heights, default=1), 2 * np.percentile(heights or [1], 85))
    )
    kind = "frequency" if found._is_game else "density"
    axes.set(xlim=(low, high), ylim=(-0.02 * top, 1.05 * top), ylabel=f"{kind} at rest")


def _mark_regions(axes: Any, found: Conditions, values: Array, allowed: NDArray[Any]) -> None:
    """Shade where it is permanent, and write each portrait's number above its stretch."""
    permanent = allowed & _on_grid(found.permanent_if, found.parameters, [values])
    along = axes.get_xaxis_transform()
    if permanent.any():
        look = {"color": "0.92", "linewidth": 0, "zorder": 0, "label": "permanent"}
        axes.fill_between(values, 0, 1, where=permanent, transform=along, **look)
    for region in found.regions:
        inside = values[allowed & _on_grid(region.condition, found.parameters, [values])]
        if region.portrait and len(inside) > len(values) / 40:
            axes.text(
                inside.mean(),
                1.01,
                _number(region),
                transform=along,
                ha="center",
                va="bottom",
                size=8,
            )
            axes.set_title("Bomze portrait (minus: reversed)", size=8, pad=16)


def _number(region: Region) -> str:
    assert region.portrait is not None
    return "−" * region.portrait.reversed + str(region.portrait.number).replace("None", "?")


def _map(axes: Any, found: Conditions) -> None:
    from matplotlib.colors import to_rgb

    windows = [
        _window(found, x, [float(region.sample[x]) for region in found.regions])
        for x in found.parameters
    ]
    # A little askew, so that no point of the grid lies on a boundary.
    grid = np.meshgrid(
        *(
            np.linspace(a + (b - a) * 1e-5 * k, b, 900)
            for k, (a, b) in zip((2**0.5, np.pi), windows, strict=True)
        )
    )
    allowed, labels = _allowed(found, grid), labels_of(found.species)
    wide = [region for region in found.regions if not region._is_thin]
    for k, region in enumerate(wide):
        inside = (allowed & _on_grid(region.condition, found.parameters, grid)).astype(float)
        tint, hatch = 0.55 + 0.45 * np.array(to_rgb(COLOURS[k % 6])), HATCHES[k // 6 % len(HATCHES)]
        axes.contourf(*grid, inside, [0.5, 1.5], colors=[tint], hatches=[hatch or None])
        if 0 < inside.mean() < 1:
            axes.contour(*grid, inside, [0.5], colors="black", linewidths=0.7)
        axes.fill([], [], facecolor=tint, hatch=hatch, label=outcome(region, labels))
    axes.set(xlim=windows[0], ylim=windows[1])
