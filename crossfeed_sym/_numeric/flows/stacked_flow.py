"""Many equations x_i' = x_i ((Ax)_i - x.Ax) at once, each with its own matrix and step size.

The state is log x up to a constant, so no error of the solver can take x off the simplex.
"""

import numpy as np
from scipy.integrate import RK45

from crossfeed_sym._numeric.flows.log_flow import Array

TOLERANCE = 1e-6
FLOOR = -200.0  # Shares below exp(FLOOR) act on nothing, and subnormal floats are slow.
WEIGHTS = [row[:k] for k, row in enumerate([*RK45.A[1:], RK45.B], 1)]


def shares(logs: Array) -> Array:
    x: Array = logs - np.maximum.reduce(logs, -1, keepdims=True)
    np.exp(np.maximum(x, FLOOR, out=x), out=x)
    x /= np.add.reduce(x, -1, keepdims=True)
    return x


def advance(matrices: Array, logs: Array, steps: Array, duration: float) -> None:
    """Move each row of ``logs`` on by the duration, and keep its next step size in ``steps``."""
    rows, left = np.arange(len(logs)), np.full(len(logs), duration)
    slopes = _slopes(matrices, logs)
    while count := np.count_nonzero(busy := left > 0):
        if count < 0.8 * len(busy):  # Copying matrices is dear, so a few rows are left to idle.
            rows, left, matrices, slopes = rows[busy], left[busy], matrices[busy], slopes[busy]
        step = np.minimum(planned := steps[rows], left)
        new, new_slopes, error = _dormand_prince(matrices, logs[rows], slopes, step[:, None])
        good = error <= 1
        logs[rows[good]] = (new - new.max(1, keepdims=True))[good]
        slopes[good] = new_slopes[good]
        resized = step * np.clip(0.9 * (error + 1e-10) ** -0.2, 0.2, 5)
        steps[rows] = np.where(good & (step == left), planned, resized)
        left[good] -= step[good]


def _slopes(matrices: Array, logs: Array) -> Array:
    return np.asarray((matrices @ shares(logs)[..., None])[..., 0])


def _dormand_prince(
    matrices: Array, logs: Array, slopes: Array, step: Array
) -> tuple[Array, Array, Array]:
    """One step with SciPy's coefficients: the new state, its slope, and error over tolerance."""
    stages = np.empty((7, *logs.shape))
    stages[0], flat = slopes, stages.reshape(7, -1)
    for k, weights in enumerate(WEIGHTS, 1):
        new = logs + step * (weights @ flat[:k]).reshape(logs.shape)
        stages[k] = _slopes(matrices, new)
    error = step * abs(RK45.E @ flat).reshape(logs.shape)
    depth = np.minimum(-logs, new.max(1, keepdims=True) - new)
    return new, stages[6], (error / (1 + depth)).max(1) / TOLERANCE
