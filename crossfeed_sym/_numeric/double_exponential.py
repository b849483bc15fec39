"""Takahasi and Mori's substitution, after which the trapezoidal rule does not mind singular ends.

A point is given by its odds: its distance from the low end over that from the high end. On a
half-line they are the distance from the one end.
"""

from typing import Any

import numpy as np


def odds(t: Any, slope: Any, depth: Any) -> tuple[Any, Any]:
    """The odds at t, and the derivative of their logarithm, for arrays or balls.

    The logarithm rises at this slope until it is about `depth`, and then exponentially.
    """
    angle = t * (slope / depth)
    return np.exp(depth * np.sinh(angle)), slope * np.cosh(angle)
