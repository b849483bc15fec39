"""Equations x_i' = x_i f_i(x), integrated in log x so that no coordinate can turn negative."""

import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from crossfeed_sym._core.errors import UndecidedError

Array = NDArray[np.float64]
MAX_EVALUATIONS = 1_000_000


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
    top, evaluations = np.log(ceiling), 0

    def state(logs: Array) -> Array:
        x = np.zeros(len(start))
        x[present] = np.exp(logs - logs.max() if simplex else np.minimum(logs, top + 1))
        return x / x.sum() if simplex else x

    def velocity(_: float, logs: Array) -> Array:
        nonlocal evaluations
        evaluations += 1
        if evaluations > MAX_EVALUATIONS:
            raise UndecidedError("the trajectory needs too many steps; ask for a shorter time")
        x = state(logs)
        f = rates(x)
        return (f - x @ f if simplex else f)[present]

    def escapes(time: float, logs: Array) -> float:
        # Just before a blow-up the steps fall below the spacing of floats, so stop short of it.
        return min(top - logs.max(), 1e11 - time * velocity(time, logs)[logs.argmax()])

    escapes.terminal = True  # type: ignore[attr-defined]
    with warnings.catch_warnings(action="ignore"):  # A failure is reported below.
        solution = solve_ivp(
            velocity,
            (0, times[-1]),
            np.log(start[present]),
            method="LSODA",
            t_eval=times,
            events=None if simplex else escapes,
            rtol=tolerance,
            atol=tolerance,
        )
    if not solution.success or not np.isfinite(solution.y).all():
        raise UndecidedError("the solver could not follow the trajectory; ask for a shorter time")
    return np.array([state(logs) for logs in np.transpose(solution.y)]).reshape(-1, len(start))


def streamlines(
    rates: Callable[[Array], Array], starts: Array, length: float, *, simplex: bool
) -> Array:
    """Rough orbits for a picture, indexed by start, step and coordinate; all starts are positive.

    ``rates`` takes a state in each row. The clock is slowed wherever the flow is fast, so that
    nothing explodes, and run backwards if the length is negative.
    """

    def states(logs: Array) -> Array:
        x = np.exp(logs - logs.max(-1, keepdims=True) if simplex else np.minimum(logs, 200))
        return x / x.sum(-1, keepdims=True) if simplex else x

    def velocity(_: float, logs: Array) -> Array:
        x = states(logs.reshape(starts.shape))
        f = rates(x)
        f = f - (x * f).sum(1, keepdims=True) if simplex else f
        return (f / (0.2 + np.abs(f).max(1, keepdims=True))).ravel()

    times = np.linspace(0, length, 1000)
    logs = solve_ivp(velocity, (0, length), np.log(starts).ravel(), t_eval=times, rtol=1e-5).y
    return states(logs.reshape(*starts.shape, -1).transpose(0, 2, 1))
