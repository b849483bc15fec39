"""A floating-point guess, by HiGHS, at positive weights that satisfy linear inequalities."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linprog


def widest_margin(
    strict: Sequence[Sequence[float]], weak: Sequence[Sequence[float]]
) -> tuple[list[float], list[int]]:
    """Weights p in [0, 1] that maximise the least of p and strict . p, with weak . p >= 0.

    Also the rows that hold the margin down, numbered through strict and then weak. Neither
    is to be trusted unchecked, and both are empty if the solver fails.
    """
    size = len((strict or weak)[0])
    rows = np.array([*strict, *weak, *np.eye(size)])
    needs_margin = np.r_[np.ones(len(strict)), np.zeros(len(weak)), np.ones(size)]
    answer = linprog(
        np.r_[np.zeros(size), -1],
        A_ub=np.c_[-rows, needs_margin],
        b_ub=np.zeros(len(rows)),
        bounds=[(0, 1)] * size + [(None, None)],
    )
    if not answer.success:
        return [], []
    return answer.x[:size].tolist(), np.flatnonzero(answer.ineqlin.marginals[:-size]).tolist()
