"""Phase portraits: on a line, in the triangle or in the plane; beyond that, a time course."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from crossfeed_sym._core.plots import COLOURS
from crossfeed_sym._games.algebra.orbits import coefficients, orbit
from crossfeed_sym._games.algebra.system import Point, System
from crossfeed_sym._numeric.flows.log_flow import Array, streamlines

TRIANGLE = np.array([[0, 0], [1, 0], [0.5, np.sqrt(3) / 2]])  # Anticlockwise from lower left.
MARKERS = {
    "sink": {"marker": "o", "markerfacecolor": "black"},
    "source": {"marker": "o", "markerfacecolor": "white"},
    "saddle": {"marker": "X", "markerfacecolor": COLOURS[1]},
    "non-hyperbolic": {"marker": "s", "markerfacecolor": COLOURS[4]},
}
ARROW = {"arrowstyle": "-|>", "linewidth": 0, "mutation_scale": 11, "shrinkA": 0, "shrinkB": 0}
ASKEW = np.array([0, 0.11, 0.23])  # Or the orbits of a symmetric game would coincide.
MAX_INK = 24  # The length of all orbits, in widths of the picture.
Course = tuple[Array, Array]


def draw(axes: Any, system: System, names: Sequence[str], course: Course | None) -> None:
    labels = [f"$x_{{{n}}}$" if n.isdigit() else n.replace("$", r"\$") for n in names]
    dimension = system.size - system.is_game
    if course:  # Again, at enough times for a smooth line.
        times = np.linspace(0, course[0][-1], 5000)
        course = times, orbit(system, course[1][0], times)
    if dimension == 1:
        _line(axes, system, labels)
    elif dimension == 2:
        _plane(axes, system, labels, course)
    else:
        _time_course(axes, labels, course or _typical_course(system), system.is_game)


def _floats(points: Sequence[Point]) -> Array:
    return np.array([[float(value) for value in point.x] for point in points])


def _mark(axes: Any, system: System, places: Array) -> None:
    for stability, style in MARKERS.items():
        chosen = places[[point.stability == stability for point in system.rest_points]]
        if len(chosen):
            look = {"markeredgecolor": "black", "markersize": 7, "zorder": 5, "clip_on": False}
            axes.plot(*chosen.T, linestyle="", label=stability, **style, **look)


def _extent(system: System) -> Array:
    """For each species, a density that is well past every rest point."""
    corners = [corner for continuum in system.continua for corner in continuum.corners]
    top = _floats([*system.rest_points, *corners]).max(0)
    return 2 * np.where(top > 0, top, top.max() or 1)


def _line(axes: Any, system: System, labels: Sequence[str]) -> None:
    a, r = coefficients(system)
    x = np.linspace(0, 1 if system.is_game else _extent(system)[0], 200)
    if system.is_game:
        speed = x * (1 - x) * (a[0, 1] * (1 - x) - a[1, 0] * x)
    else:
        speed = x * (r[0] + a[0, 0] * x)
    axes.axhline(0, color="black", linewidth=0.8)
    axes.plot(x, speed, color=COLOURS[0])
    for k in (25, 75, 125, 175):
        _arrow(axes, np.array([x[k], 0]), np.array([np.sign(speed[k]) * x[1], 0]), "black")
    _mark(axes, system, np.array([[float(point.x[0]), 0] for point in system.rest_points]))
    kind = "frequency" if system.is_game else "density"
    axes.set(xlabel=f"{kind} of {labels[0]}", ylabel="rate of change")


def _plane(axes: Any, system: System, labels: Sequence[str], course: Course | None) -> None:
    is_game = system.is_game
    projection = TRIANGLE if is_game else np.eye(2)
    extent = np.ones(3) if is_game else _extent(system)
    if course and not is_game:
        extent = np.maximum(extent, 1.05 * course[1].max(0))
    window = np.ones(2) if is_game else extent
    if is_game:
        _frame(axes, labels)
        _edge_arrows(axes, system)
    else:
        axes.set(xlim=(0, extent[0]), ylim=(0, extent[1]), xlabel=labels[0], ylabel=labels[1])
    paths = _orbits(system, extent) @ projection
    if not any(point.is_centre for point in system.rest_points):  # A few spirals fill the picture.
        ink = np.hypot(*np.diff(paths.clip(max=window) / window, axis=1).T).sum(0)
        paths = paths[ink.cumsum() - ink < MAX_INK]
    for path in paths:
        axes.plot(*path.T, color=COLOURS[0], linewidth=0.6)
        k = len(path) // 2  # The start: the path runs backwards and forwards from it.
        _arrow(axes, path[k], (path[k + 1] - path[k]), COLOURS[0], window)
    for k, continuum in enumerate(system.continua):
        corners = _floats(continuum.corners)
        ends = [corners[0] + 2 * extent.sum() * np.array(d, float) for d in continuum.directions]
        outline = np.array([*corners, *ends]) @ projection
        look = {"color": COLOURS[4], "zorder": 3, "label": None if k else "continuum"}
        if continuum.dimension == 1:
            axes.plot(*outline.T, linewidth=3, **look)
        else:
            axes.fill(*outline.T, alpha=0.4, **look)
    if course:
        axes.plot(*(course[1] @ projection).T, color=COLOURS[2], zorder=4, label="trajectory")
    _mark(axes, system, _floats(system.rest_points) @ projection)


def _frame(axes: Any, labels: Sequence[str]) -> None:
    axes.fill(*TRIANGLE.T, fill=False, linewidth=0.8)
    for label, corner, side in zip(labels, TRIANGLE, (-1, -1, 1), strict=True):
        place = {"ha": "center", "va": "bottom" if side > 0 else "top"}
        axes.annotate(label, corner, (0, 7 * side), textcoords="offset points", **place)
    axes.set(aspect="equal", xlim=(-0.08, 1.08), ylim=(-0.1, 0.97))
    axes.set_axis_off()


def _edge_arrows(axes: Any, game: System) -> None:
    a, _ = coefficients(game)
    for i, j in ((0, 1), (1, 2), (2, 0)):
        stops = [0, a[j, i] / (a[i, j] + a[j, i]), 1] if a[i, j] * a[j, i] > 0 else [0, 1]
        for share in np.convolve(stops, [0.5, 0.5], "valid"):  # Of j, halfway between rest points.
            step = TRIANGLE[j] - TRIANGLE[i]
            sign = np.sign(a[j, i] * (1 - share) - a[i, j] * share)
            _arrow(axes, TRIANGLE[i] + share * step, sign * step, "black")


def _arrow(axes: Any, place: Array, step: Array, colour: str, window: Any = 1.0) -> None:
    if (length := np.hypot(*(step / window))) > 1e-12:
        half = 0.012 * step / length
        arrow = axes.annotate("", place + half, place - half, arrowprops=ARROW | {"color": colour})
        arrow.set_in_layout(False)


def _orbits(system: System, extent: Array) -> Array:
    """Whole orbits, through a lattice of points and past each saddle."""
    if system.is_game:
        shares = [(i, j, 5 - i - j) for i in range(1, 4) for j in range(1, 5 - i)]
        lattice = np.array([*shares, (3.9, 0.5, 0.6), (0.6, 3.9, 0.5), (0.5, 0.6, 3.9)])
        lattice = (lattice + ASKEW) / (5 + ASKEW.sum())
    else:
        lattice = extent * [(u, v) for u in (0.12, 0.37, 0.62, 0.9) for v in (0.1, 0.4, 0.8)]
    saddles = [point for point in system.rest_points if point.stability == "saddle"]
    near = [x * 0.98 + 0.02 * lattice[k] for x in _floats(saddles) for k in (0, -2)]
    starts = np.array([*lattice, *near])
    a, r = coefficients(system)
    scale = np.abs(r + starts @ a.T).max() or 1
    backwards, forwards = (
        streamlines(lambda x: (r + x @ a.T) / scale, starts, length, simplex=system.is_game)
        for length in (-40, 40)
    )
    return np.concatenate([backwards[:, :0:-1], forwards], axis=1)


def _typical_course(system: System) -> Course:
    """From abundances a little unequal, for a hundred times the usual time of a change."""
    a, r = coefficients(system)
    start = np.linspace(1, 1.5, system.size)
    start /= start.sum()
    if not system.is_game and a.any() and r.any():
        start *= np.abs(r).max() / np.abs(a).max()
    times = np.linspace(0, 100 / (np.abs(r).max() or np.abs(a).max() / system.size or 1), 600)
    states = orbit(system, start, times)
    return times[: len(states)], states


def _time_course(axes: Any, labels: Sequence[str], course: Course, is_game: bool) -> None:
    times, states = course
    for k, label in enumerate(labels):
        style = ("-", "--", ":")[k // len(COLOURS)]
        axes.plot(times, states[:, k], style, color=COLOURS[k % len(COLOURS)], label=f" {label}")
    axes.set(xlabel="time", ylabel="frequency" if is_game else "density")
