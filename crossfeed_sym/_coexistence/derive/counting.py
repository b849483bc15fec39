"""Two species drawn from measured values, in the independent model: every draw is counted.

A gap z > 0 between the first-order terms lets both invade if eta*D > z and eta*D' > -z, for
independent differences D and D' of two second-order terms. So n values need their n**2 gaps in
order, and not all n**6 communities.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.rationals import as_fraction
from crossfeed_sym._laws.law import Law
from crossfeed_sym._laws.sample import MAX_VALUES
from crossfeed_sym._numeric.values import Value, exact_value

MAX_DISTINCT = 2000
MAX_BITS = 400  # Of the values, over their common denominator.
RESAMPLES = 999
BINS = 1000
SEED = 0
BLUR = 1e-14  # Floats that agree to this share are compared as whole numbers.


@dataclass(frozen=True)
class Gaps:
    """The positive gaps in order: as whole numbers of `unit`, and as floats of `unit`.

    `weights` count the pairs of draws that make each gap, and `ties` those that are equal.
    In a bootstrap both have a further axis, for the resamples.
    """

    whole: Any
    rough: Any
    unit: Fraction
    weights: Any
    ties: Any

    @cached_property
    def beyond(self) -> Any:
        """For each rank, the pairs whose gap has that rank or a higher one."""
        tails = np.zeros((len(self.weights) + 1, *self.weights.shape[1:]), self.weights.dtype)
        np.cumsum(self.weights[::-1], axis=0, out=tails[-2::-1])
        return tails

    @property
    def pairs(self) -> Any:
        return 2 * self.beyond[0] + self.ties


class Pairs:
    """The pairs of a law's atoms, in the order of their gaps."""

    def __init__(self, law: Law) -> None:
        atoms = sorted(zip(*_whole_numbers(law)[:2], strict=True))
        places = np.array([place for place, _ in atoms], object)
        self.counts = np.array([count for _, count in atoms])
        low, high = (k.astype(np.int16) for k in np.triu_indices(len(places), 1))
        whole = places[high] - places[low]
        order = np.argsort(whole.astype(float), kind="stable")
        order = order[np.argsort(whole[order], kind="stable")]  # Quick, as it is nearly in order.
        self.low, self.high, whole = low[order], high[order], whole[order]
        self.starts = np.flatnonzero(np.r_[True, whole[1:] != whole[:-1]][: len(whole)])
        whole, products = whole[self.starts], self.counts[self.low] * self.counts[self.high]
        weights = np.add.reduceat(products, self.starts) if len(whole) else products
        unit = Fraction(1, _whole_numbers(law)[2])
        self.gaps = Gaps(whole, whole.astype(float), unit, weights, self.counts @ self.counts)

    def resampled(self, rng: np.random.Generator | None) -> Gaps:
        """The gaps in bins, weighed by the sample itself and then by each resample of it."""
        size, distinct = self.counts.sum(), len(self.starts)
        drawn = rng.multinomial(size, self.counts / size, RESAMPLES) if rng else self.counts
        counts = np.vstack([self.counts, np.broadcast_to(drawn, (RESAMPLES, len(self.counts)))])
        counts = np.ascontiguousarray(counts.T, np.float32)
        # A small eta sees only the smallest gaps, so their bins are the finest.
        steps = np.r_[np.linspace(0, distinct, BINS), np.geomspace(1, distinct or 1, BINS // 4)]
        edges = np.unique(np.minimum(np.rint(steps), distinct).astype(int))
        weights = np.empty((len(edges) - 1, RESAMPLES + 1))
        for k, (a, b) in enumerate(pairwise(np.r_[self.starts, len(self.low)][edges])):
            weights[k] = np.einsum("pr,pr->r", counts[self.low[a:b]], counts[self.high[a:b]])
        middles, gaps = (edges[:-1] + edges[1:]) // 2, self.gaps
        ties = (counts.astype(float) ** 2).sum(axis=0)
        return Gaps(gaps.whole[middles], gaps.rough[middles], gaps.unit, weights, ties)


def _whole_numbers(law: Law) -> tuple[list[int], list[int], int]:
    """The atoms' places and weights over common denominators; then that of the places."""
    bottom, size = 1, law.standard.size or math.lcm(*(weight.q for _, weight in law.atoms))
    for place, _ in law.atoms:
        if (bottom := math.lcm(bottom, place.q)).bit_length() > MAX_BITS:
            raise OverflowError
    places = [place.p * (bottom // place.q) for place, _ in law.atoms]
    if size > MAX_VALUES or max(map(abs, places)).bit_length() > MAX_BITS:
        raise OverflowError
    return places, [int(weight * size) for _, weight in law.atoms], bottom


def is_countable(setting: Setting) -> bool:
    if setting.model.is_tree or setting.event.name != "coexistence" or setting.given:
        return False
    laws = (setting.first, setting.second)
    return any(law.standard.size for law in laws) and all(map(_is_finite, laws))


@lru_cache(maxsize=4)
def _is_finite(law: Law) -> bool:
    if law.standard.parts or len(law.atoms) > MAX_DISTINCT:
        return False
    try:
        return all(n.is_Rational for atom in law.atoms for n in atom) and bool(_whole_numbers(law))
    except OverflowError:
        return False


@lru_cache(maxsize=1)  # A table or a plot asks at many values of eta.
def _prepared(first: Law, second: Law) -> list[tuple[Gaps, Gaps]]:
    """The gaps of both orders; then the same for a bootstrap, which draws each sample once."""
    found = {}
    for number, law in enumerate(dict.fromkeys((first, second))):
        stream = 0 if law.standard.atoms == first.standard.atoms else number
        rng = np.random.default_rng([SEED, stream]) if law.standard.size else None
        pairs = Pairs(law)
        found[law] = pairs.gaps, pairs.resampled(rng)
    return list(zip(found[first], found[second], strict=True))


def counted_value(setting: Setting, eta: sp.Rational, digits: int) -> Value:
    """The exact probability for the sample, with a 95% interval for its population."""
    (first, second), resampled = _prepared(setting.first, setting.second)
    up, down = _invasions(first, second, eta)
    hits = 2 * _long_dot(first.weights * up, down) + int(first.ties) * int(second.beyond[0]) ** 2
    exact = sp.Rational(hits, int(first.pairs) * int(second.pairs) ** 2)
    return replace(exact_value(exact, digits), population=_interval(float(exact), *resampled, eta))


def _interval(value: float, first: Gaps, second: Gaps, eta: sp.Rational) -> tuple[float, float]:
    """The span of the basic and the percentile bootstrap. The first takes off the bias of drawing
    one observation twice, but alone it misses a skewed population far too often."""
    up, down = _invasions(first, second, eta)
    hits = 2 * np.einsum("gr,gr,gr->r", first.weights, up, down)
    own, *others = (hits + first.ties * second.beyond[0] ** 2) / (first.pairs * second.pairs**2)
    reach = np.abs(np.quantile(others, [0.025, 0.975]) - own).max()
    low, high = np.clip([value - reach, value + reach], 0, 1 / 4)
    return float(low), float(high)


def _invasions(first: Gaps, second: Gaps, eta: sp.Rational) -> tuple[Any, Any]:
    """At each gap, the pairs of second-order draws by which the weaker and the stronger invade."""
    ratio = as_fraction(eta) * second.unit / first.unit
    reach = np.append(float(ratio) * second.rough, np.inf)
    below = np.searchsorted(reach, first.rough * (1 - BLUR))
    level = below.copy()
    if len(close := np.flatnonzero(reach[below] < first.rough * (1 + BLUR))):
        scaled = first.whole[close] * ratio.denominator
        level[close] = np.searchsorted(second.whole, scaled // ratio.numerator, side="right")
        is_tie = second.whole[level[close] - 1] * ratio.numerator == scaled
        below[close] = level[close] - is_tie
    return second.beyond[level], second.pairs - second.beyond[below]


def _long_dot(left: Any, right: Any) -> int:
    """Exact past 64 bits: the right factor goes in as many bits at a time as fit."""
    bits = 63 - int(left.sum()).bit_length()
    shifts = range(0, int(right.max(initial=0)).bit_length(), bits)
    return sum(int(left @ (right >> shift & (2**bits - 1))) << shift for shift in shifts)
