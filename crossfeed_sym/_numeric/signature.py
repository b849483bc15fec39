"""How many eigenvalues of a large matrix lie on each side of the imaginary axis.

Floating point suggests a change of basis, and ball arithmetic proves the count.
"""

import warnings

import numpy as np
from flint import arb_mat
from numpy.typing import NDArray
from scipy.linalg import solve_continuous_lyapunov


def midpoints(matrix: arb_mat) -> NDArray[np.float64]:
    return np.array([float(entry) for entry in matrix.entries()]).reshape(matrix.nrows(), -1)


def positive_count(symmetric: arb_mat) -> int | None:
    """The number of positive eigenvalues, if none is zero: by Sylvester's law and Gershgorin's."""
    basis = arb_mat(np.linalg.eigh(midpoints(symmetric))[1].tolist())
    rows = (basis.transpose() * symmetric * basis).tolist()
    if all(2 * abs(row[i]) > sum(map(abs, row)) for i, row in enumerate(rows)):
        return sum(row[i] > 0 for i, row in enumerate(rows))
    return None


def unstable_count(matrix: arb_mat) -> int | None:
    """The number with a positive real part, if none is on the axis.

    If PJ + (PJ)^T is positive definite, J has the inertia of P (Ostrowski and Schneider 1962).
    """
    size = matrix.nrows()
    with warnings.catch_warnings(action="ignore"):  # A poor guess fails the proof.
        guess = solve_continuous_lyapunov(midpoints(matrix).T, np.eye(size))
    if not np.isfinite(guess).all():
        return None
    form = arb_mat((guess + guess.T).tolist())
    change = form * matrix
    return positive_count(form) if positive_count(change + change.transpose()) == size else None
