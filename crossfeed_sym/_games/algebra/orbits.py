"""Numerical orbits of a game or a Lotka-Volterra system."""

import numpy as np
from numpy.typing import ArrayLike

from crossfeed_sym._games.algebra.equations import zero_diagonal
from crossfeed_sym._games.algebra.system import System
from crossfeed_sym._numeric.flows.log_flow import Array, log_flow


def coefficients(system: System) -> tuple[Array, Array]:
    """The matrix and the growth rates as floats.

    A game is first given a zero diagonal, exactly, so that a large common payoff costs no digits.
    """
    matrix = zero_diagonal(system.matrix) if system.is_game else system.matrix
    return np.array(matrix, float), np.array(system.growth or [0] * system.size, float)


def orbit(system: System, start: ArrayLike, times: ArrayLike) -> Array:
    """The state at each time, a row each. The rows stop early if the densities explode."""
    matrix, growth = coefficients(system)
    x, t = np.asarray(start, dtype=float), np.asarray(times, dtype=float)
    return log_flow(lambda x: growth + matrix @ x, x, t, simplex=system.is_game)
