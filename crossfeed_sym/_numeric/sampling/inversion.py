"""Draws from any density, by inverting a table of its distribution function."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from crossfeed_sym._core.turns import in_turn
from crossfeed_sym._numeric.quadrature.arithmetic import DOUBLE, Arithmetic, Unsuited
from crossfeed_sym._numeric.quadrature.densities import Arc, arcs, resolved
from crossfeed_sym._numeric.quadrature.spans import finite
from crossfeed_sym._numeric.quadrature.tables import Goal, Table

STEPS = 2048  # To a panel. Straight lines between them are off by about 1e-7 in probability.


def inverse_sampler(
    parts: Sequence[tuple[sp.Expr, sp.Expr, sp.Expr]], atoms: Sequence[tuple[sp.Expr, sp.Expr]] = ()
) -> Callable[[Any, Any], Any]:
    @cache
    @in_turn
    def curve() -> tuple[Any, Any]:
        stretches = [_quantiles(arc) for part in parts for arc in arcs(*part)]
        stretches += [
            (np.array([0, float(resolved(w, DOUBLE))]), np.full(2, float(at))) for at, w in atoms
        ]
        starts = np.cumsum([0] + [mass[-1] for mass, _ in stretches])
        masses = [start + mass for start, (mass, _) in zip(starts, stretches, strict=False)]
        return np.concatenate(masses) / starts[-1], np.concatenate([at for _, at in stretches])

    return lambda rng, shape: np.interp(rng.random(shape), *curve())


def _quantiles(arc: Arc) -> tuple[Any, Any]:
    """Masses below a fine grid of places, and those places."""
    table = _double_table(arc)
    panels = len(table.edges) - 1
    u = np.interp(np.arange(panels * STEPS + 1) / STEPS, np.arange(panels + 1), table.edges)
    with DOUBLE.working():
        points = arc.span.points(np.clip(u, -700, 700), DOUBLE)
        masses = np.maximum.accumulate(np.maximum(table.mass_below(points), 0))
    masses[0] = 0
    span = arc.span
    return masses, float(span.low) + points.left if finite(span.low) else float(
        span.high
    ) - points.right


def _double_table(arc: Arc) -> Table:
    try:
        with DOUBLE.working():
            return arc.table(Goal(DOUBLE, 10))
    except Unsuited:
        wide = Arithmetic.of_digits(20)
        with wide.working():
            table = arc.table(Goal(wide, 10))
        return Table(arc.span, DOUBLE, table.edges, table.coefficients.astype(float))
