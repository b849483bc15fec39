"""The random payoff matrices of Bouzat and Zanette, section 4."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from crossfeed_sym._numeric.flows.log_flow import Array


@dataclass(frozen=True)
class Ensemble:
    """Entries are uniform from low to high where the pattern has them, and otherwise zero."""

    name: str
    species: int
    low: float
    high: float
    band: int | None = None
    density: float | None = None
    rewiring: float | None = None

    @property
    def scale(self) -> float:
        """The size of differences between payoffs, whose inverse is the unit of time."""
        width = self.high - self.low
        return width if self.name == "full" else max(width, abs(self.low + self.high) / 2)

    @property
    def in_band(self) -> NDArray[np.bool_]:
        i, j = np.indices((self.species, self.species))
        return np.asarray(2 * abs(i - j) < (self.band or 1))

    def matrix(self, rng: np.random.Generator) -> Array:
        entries = rng.uniform(self.low, self.high, (self.species, self.species))
        return entries if self.name == "full" else entries * self._pattern(rng)

    def _pattern(self, rng: np.random.Generator) -> NDArray[np.bool_]:
        pattern = self.in_band
        if self.density:
            pattern |= rng.random(pattern.shape) < self.density
        if self.rewiring:
            outside = np.flatnonzero(~pattern)
            moved = pattern & (rng.random(pattern.shape) < self.rewiring)
            np.fill_diagonal(moved, False)
            pattern &= ~moved
            pattern.flat[rng.choice(outside, moved.sum(), replace=False)] = True
        return pattern
