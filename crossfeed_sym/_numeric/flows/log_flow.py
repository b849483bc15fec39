"""Equations x_i' = x_i f_i(x), integrated in log x so that no coordinate can turn negative."""

import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crossfeed_sym._core.errors import UndecidedError

Array = NDArray[np.float64]
MAX_STEPS = 200_000


def log_flow(
    rates: Callable[[Array], Array],
    start: Array,
    times: Array,
    *,
    simplex: bool,
    ceiling: float = 1e100,
    tolerance: float = 1e-10,
) -> Array:
    """The state at each of the rising times, a row each; start is the state at time 0.

    On the simplex, states are normalised and the mean rate is subtracted. Otherwise the rows
    stop early if a coordinate passes the ceiling or blows up. Zeros stay exactly zero.
    """
    present = np.flatnonzero(start)
    if not len(present) or not times[-1]:
        return np.tile(start, (len(times), 1))
    top = np.log(ceiling)

    def state(logs: Array) -> Array:
        x = np.zeros(len(start))
        x[present] = np.exp(logs - logs.max() if simplex else np.minimum(logs, top + 1))
        return x / x.sum() if simplex else x

    def velocity(_: float, logs: Array) -> Array:
        x = state(logs)
        f = rates(x)
        return (f - x @ f if simplex else f)[present]

    rows: list[Array] = []
    with warnings.catch_warnings(action="ignore"):  # A failed step is taken again, shorter.
        for solver, speeds in _steps(velocity, np.log(start[present]), times[-1], tolerance):
            if len(due := times[len(rows) : np.searchsorted(times, solver.t, "right")]):
                rows += map(state, solver.dense_output()(due).T)
            # Just before a blow-up the steps fall below the spacing of floats: stop short of it.
            high, speed = solver.y.max(), speeds[solver.y.argmax()]
            blows_up = solver.t * speed > 1e11 and high > np.log(start.max()) + 10
            if not simplex and (high > top or blows_up):
                break
    return np.reshape(rows, (-1, len(start)))


def _steps(
    velocity: Callable[[float, Array], Array], logs: Array, end: float, tolerance: float
) -> Iterator[tuple[Any, Array]]:
    """The solver and the velocity after each sound step.

    While an orbit lingers by a saddle the logarithms are linear in time, and LSODA's steps grow
    until one leaps past the next invasion. So a step across which the velocity jumps is refused.
    """
    from scipy.integrate import LSODA  # Half a second, which pictures without orbits are spared.

    time, speeds, fastest = 0.0, velocity(0, logs), 0.0
    solver = LSODA(velocity, time, logs, end, rtol=tolerance, atol=tolerance)
    for _ in range(MAX_STEPS):
        solver.step()
        after, fastest = velocity(solver.t, solver.y), max(fastest, np.abs(speeds).max())
        jump = np.abs(after - speeds).max()
        if solver.status != "failed" and (jump * (solver.t - time) < 1 or jump < 1e-6 * fastest):
            time, logs, speeds = solver.t, solver.y.copy(), after
            yield solver, speeds
            if time >= end:
                return
            if solver.status == "running":
                continue
            stop = end
        else:
            stop = (time + (solver.t if solver.t > time else solver.t_bound)) / 2
        if stop <= time:
            break
        solver = LSODA(velocity, time, logs, stop, rtol=tolerance, atol=tolerance)
    raise UndecidedError(f"the solver could not go past time {time:.3g}; ask for a shorter time")
