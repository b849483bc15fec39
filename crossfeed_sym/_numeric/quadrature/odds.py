"""Comparisons between independent variables in (0, 1), from their distribution functions.

The functions are known on one grid in the logarithm of the odds, which is even in its middle and
thins out towards its ends. The masses past the ends count as lying there, so an error needs two
variables to be that far out at once. Functions are arrays [row, node], padded with 0 and with
their totals.
"""

from math import asinh

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.ndimage import correlate1d
from scipy.sparse import csr_array, diags_array

from crossfeed_sym._numeric.quadrature.arithmetic import Array
from crossfeed_sym._numeric.quadrature.overlaps import Work
from crossfeed_sym._numeric.quadrature.stencils import interpolation

CORE = 1.5  # The grid is about even up to this logarithm of the odds.
HALF = 8  # Half the nodes of a stencil for derivatives and running integrals.
WIDTH = 10  # The nodes of a stencil for interpolation.
ROWS = 16  # At a time in a double integral, so that they stay in the processor's cache.


class OddsGrid:
    def __init__(self, reach: float, step: float, split: int, work: Work) -> None:
        """From -reach to reach. Double integrals take about that step in the middle, and single
        ones split it into so many."""
        half = split * (int(asinh(reach / CORE) * CORE / step) + 1)
        fine = asinh(reach / CORE) / half * np.arange(-half - HALF, half + HALF + 1)
        self.nodes = CORE * np.sinh(fine[HALF:-HALF])
        count = (half + HALF) // split + HALF * (split > 1)
        coarse = asinh(reach / CORE) / half * split * np.arange(-count, count + 1)
        self._to_coarse = interpolation(coarse, fine, 2 * HALF)
        self.pairs = len(coarse) ** 2
        work.add(500 * self.pairs)  # More than it takes, so as to bound the memory.

        def reading(log_odds: Array) -> csr_array:
            places = np.clip(np.arcsinh(log_odds.ravel() / CORE), fine[0], fine[-1])
            return interpolation(fine, places, WIDTH)

        z = CORE * np.sinh(coarse)
        i, k = np.indices((len(z), len(z))).reshape(2, -1)
        self._sums = i, k, reading(-z[i] - z[k])
        i, k = np.triu_indices(len(z), 1 - HALF)
        shares = diags_array(_running_shares()[np.minimum(k - i, HALF) + HALF - 1])
        self._mediants = i, k, shares @ reading(np.logaddexp(0, z[k]) - np.logaddexp(0, -z[i]))

    def blank(self, totals: Array) -> tuple[Array, Array]:
        """Functions with all their mass at 1, and the part of them that lies on the nodes."""
        below = np.zeros((len(totals), len(self.nodes) + 2 * HALF))
        below[:, -HALF:] = totals[:, None]
        return below, below[:, HALF:-HALF]

    def past_ends(self, below: Array) -> Array:
        return abs(below[:, HALF]) + abs(below[:, -1] - below[:, -1 - HALF])

    def masses(self, below: Array) -> Array:
        """Weights for integrals against the variable, by central differences."""
        k = np.arange(1, HALF + 1)
        slopes = -np.cumprod((k - 1 - HALF) / (k + HALF)) / k
        return correlate1d(below, [*-slopes[::-1], 0, *slopes], mode="nearest")

    def negative_sum(self, first: Array, second: Array, third: Array) -> Array:
        """The chance that the product of the three odds is below 1."""
        return self._double(self._sums, first, second, third)

    def below_mediant(self, low: Array, high: Array, middle: Array) -> Array:
        """The chance that low < middle, and that the odds of middle are below low/(1 - high)."""
        too_low = np.einsum("ij,ij,ij->i", middle, high[:, -1:] - high, self.masses(low))
        return self._double(self._mediants, low, high, middle) - too_low

    def _double(self, form: tuple[Array, Array, csr_array], *below: Array) -> Array:
        """The integral over the first two variables of the third function, as the form reads it."""
        i, k, reading = form
        first, second = ((self.masses(g) @ self._to_coarse).T for g in below[:2])
        total = np.empty(len(below[2]))
        for start in range(0, len(total), ROWS):
            rows = slice(start, start + ROWS)
            values = reading @ below[2][rows].T.copy()
            values *= second[:, rows].copy().take(k, axis=0)
            total[rows] = np.einsum("pr,pr->r", values, first[:, rows].copy().take(i, axis=0))
        return total


def _running_shares() -> Array:
    """The weight of a node in the integral from node 0 on, for nodes from 1 - HALF to HALF."""
    x, weights = leggauss(HALF)
    stencil = interpolation(np.arange(1 - HALF, HALF + 1.0), (1 + x) / 2, 2 * HALF)
    return np.cumsum(weights / 2 @ stencil)
