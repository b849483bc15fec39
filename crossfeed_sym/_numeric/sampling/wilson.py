"""Wilson's (1927) score interval for a proportion."""

from dataclasses import dataclass
from math import sqrt
from statistics import NormalDist

Z_95 = NormalDist().inv_cdf(0.975)


def wilson(hits: int, samples: int) -> tuple[float, float]:
    """The 95% interval. It has a width even where nothing, or everything, was hit."""
    middle = hits + Z_95**2 / 2
    reach = Z_95 * sqrt(hits * (samples - hits) / samples + Z_95**2 / 4)
    low, high = ((middle + step) / (samples + Z_95**2) for step in (-reach, reach))
    return (low if hits else 0.0), (high if hits < samples else 1.0)


@dataclass(frozen=True)
class Proportion:
    """So many hits in so many samples. The interval covers however the undecided would fall."""

    hits: int
    samples: int
    undecided: int
    low: float
    high: float
