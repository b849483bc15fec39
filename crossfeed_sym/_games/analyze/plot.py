"""Phase portraits: on a line, in the triangle or in the plane; beyond that, a time course."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from crossfeed_sym._core.plots import COLOURS
from crossfeed_sym._games.algebra.orbits import coefficients, orbit
from crossfeed_sym._games.algebra.system import System
from crossfeed_sym._games.analyze.streamlines import TRIANGLE, Streamlines
from crossfeed_sym._games.analyze.trajectory import Trajectory
from crossfeed_sym._numeric.flows.log_flow import Array

MARKERS = {
    "sink": {"marker": "o", "markerfacecolor": "black"},
    "source": {"marker": "o", "markerfacecolor": "white"},
    "saddle": {"marker": "X", "markerfacecolor": COLOURS[1]},
    "non-hyperbolic": {"marker": "s", "markerfacecolor": COLOURS[4]},
}
ARROW = {"arrowstyle": "-|>,head_width=0.22,head_length=0.5", "linewidth": 0}
ORBIT = "0.35"
STYLES = ("-", "--", ":")
Course = tuple[Array, Array]


def draw(axes: Any, system: System, names: Sequence[str], trajectory: Trajectory | None) -> None:
    labels, dimension, course = labels_of(names), system.size - system.is_game, None
    if trajectory:  # Again, at enough times for a smooth line.
        times = np.linspace(0, trajectory.times[-1], 5000)
        states = orbit(system, trajectory.states[0], times)
        course = times[: len(states)], states
    if dimension == 1:
        _line(axes, system, labels)
    elif dimension == 2:
        _plane(axes, system, labels, course)
    else:
        _time_course(axes, labels, course or _typical_course(system), system.is_game)


def labels_of(names: Sequence[str]) -> list[str]:
    return [f"$x_{{{n}}}$" if n.isdigit() else n.replace("$", r"\$") for n in names]


def add_legend(axes: Any) -> None:
    """Beside the axes, in a figure widened to hold it."""
    if not (count := len(axes.get_legend_handles_labels()[1])):
        return
    figure = axes.figure
    look = {"frameon": False, "fontsize": "small", "ncols": 1 + count // 23}
    legend = figure.legend(loc="outside right upper", **look)
    figure.set_figwidth(
        figure.get_figwidth() + min(legend.get_window_extent().width / figure.dpi, 12)
    )


def mark_rest_points(axes: Any, points: Sequence[Any], places: Array) -> list[Any]:
    """Each at its place, by its stability. The markers are returned for a legend."""
    markers = []
    for stability, style in MARKERS.items():
        if len(chosen := places[[point.stability == stability for point in points]]):
            look = {"markeredgecolor": "black", "markersize": 7, "zorder": 5, "clip_on": False}
            markers += axes.plot(*chosen.T, linestyle="", label=stability, **style, **look)
    return markers


def _extent(system: System) -> Array:
    """For each species, a density that is well past every rest point."""
    corners = [corner for continuum in system.continua for corner in continuum.corners]
    top = np.array([point.x for point in (*system.rest_points, *corners)], float).max(0)
    return 1.7 * np.where(top > 0, top, top.max() or 1)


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
        _arrow(axes, np.array([x[k], 0]), np.array([np.sign(speed[k]) * x[3], 0]), "black")
    points = system.rest_points
    mark_rest_points(axes, points, np.array([[point.x[0], 0] for point in points], float))
    kind = "frequency" if system.is_game else "density"
    axes.set(xlabel=f"{kind} of {labels[0]}", ylabel="rate of change")


def _plane(axes: Any, system: System, labels: Sequence[str], course: Course | None) -> None:
    is_game = system.is_game
    projection = TRIANGLE if is_game else np.eye(2)
    extent = np.ones(3) if is_game else _extent(system)
    if course and not is_game:
        extent = np.clip(1.05 * course[1].max(0), extent, 10 * extent)
    if is_game:
        _frame(axes, labels)
        _edge_arrows(axes, system)
    else:
        axes.set(xlim=(0, extent[0]), ylim=(0, extent[1]), xlabel=labels[0], ylabel=labels[1])
        _nullclines(axes, system, labels, extent)
    _flow(axes, lines := Streamlines(system, extent), projection)
    for k, continuum in enumerate(system.continua):
        corners = np.array([corner.x for corner in continuum.corners], float)
        ends = [corners[0] + 2 * extent.sum() * np.array(d, float) for d in continuum.directions]
        outline = np.array([*corners, *ends]) @ projection
        look = {"color": COLOURS[4], "zorder": 3, "label": None if k else "continuum"}
        if continuum.dimension == 1:
            axes.plot(*outline.T, linewidth=3, **look)
        else:
            axes.fill(*outline.T, alpha=0.4, **look)
    if course:
        axes.plot(*(course[1] @ projection).T, color="black", zorder=4, label="trajectory")
    mark_rest_points(axes, system.rest_points, lines.rests @ projection)


def _flow(axes: Any, lines: Streamlines, projection: Array) -> None:
    """The orbits that reach a saddle part the basins, so they are the boldest."""
    separatrices = list(lines.separatrices())
    looks = {
        True: {"color": COLOURS[1], "linewidth": 1.7, "label": "separatrix, to a saddle"},
        False: {"color": COLOURS[0], "linewidth": 1.3, "label": "separatrix, from a saddle"},
    }
    paths = [
        (path, {"color": ORBIT, "linewidth": 0.6})
        for path in lines.orbits([p for p, _ in separatrices])
    ]
    for path, reaches in separatrices:
        paths.append((path, dict(looks[reaches])))
        looks[reaches].pop("label", None)
    for path, look in paths:
        axes.plot(*(path @ projection).T, **look)
        line = path @ lines.to_picture
        lengths = np.hypot(*np.diff(line, axis=0).T).cumsum()
        if len(lengths) and lengths[-1] > 0.06:
            count = 1 + int(lengths[-1] / 0.8)
            for k in np.searchsorted(lengths, lengths[-1] * (np.arange(count) + 0.5) / count):
                if line[k].max() > 0.98:
                    continue
                step = (
                    (path[k + 1] - path[k])
                    @ projection
                    * 0.012
                    / np.hypot(*(line[k + 1] - line[k]))
                )
                _arrow(axes, path[k] @ projection, step, look["color"])


def _nullclines(axes: Any, system: System, labels: Sequence[str], extent: Array) -> None:
    """Besides the axes: where a species' growth per head is zero."""
    a, r = coefficients(system)
    for (u, v), rate, label, colour in zip(a, r, labels, COLOURS[2:], strict=False):
        corners = [rate + u * x + v * y for x in (0, extent[0]) for y in (0, extent[1])]
        if min(corners) < 0 < max(corners):
            x = np.array([0, extent[0]] if v else [-rate / u] * 2)
            y = -(rate + u * x) / v if v else [0, extent[1]]
            axes.plot(
                x, y, "--", color=colour, linewidth=1.3, zorder=3, label=f"nullcline of {label}"
            )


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
            _arrow(axes, TRIANGLE[i] + share * step, 0.012 * sign * step, "black")


def _arrow(axes: Any, place: Array, half: Array, colour: Any) -> None:
    if half.any():
        size = np.clip(4 * axes.bbox.width / axes.figure.dpi, 8, 13)  # Less in a small panel.
        look = ARROW | {"color": colour, "mutation_scale": size, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", place + half, place - half, arrowprops=look).set_in_layout(False)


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
    is_named = len(labels) <= len(STYLES) * len(COLOURS)
    for k, label in enumerate(labels):
        look = {"label": f" {label}"} if is_named else {"linewidth": 0.6}
        style = STYLES[k // len(COLOURS)] if is_named else "-"
        axes.plot(times, states[:, k], style, color=COLOURS[k % len(COLOURS)], **look)
    axes.set(xlabel="time", ylabel="frequency" if is_game else "density")
