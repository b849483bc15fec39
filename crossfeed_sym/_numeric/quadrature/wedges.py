"""The law of the direction of three shifted draws: their order, and where the middle one lies.

Call the draws X, Y and Z, from bottom to top once they are shifted. Y lies below the point that
divides the other two in a given ratio if Y - X is below a bound b that depends on a = Z - X alone.
So the chance of such a wedge is one integral over a, along a path through the fixed function

    K(a, b) = Integral(f(x) * f(x + a) * F(x + b), x),

which is tabulated once. For a law of logarithms the ratio is that of the variables themselves.
"""

from dataclasses import replace
from itertools import pairwise
from math import inf

import numpy as np
from numpy.polynomial import chebyshev, legendre

from crossfeed_sym._numeric.quadrature.arithmetic import Array
from crossfeed_sym._numeric.quadrature.grading import Level, Pieces, Scales, nodes
from crossfeed_sym._numeric.quadrature.overlaps import Overlaps
from crossfeed_sym._numeric.quadrature.stencils import interpolation

DEGREE = 4  # The total degree of a patch of the table.
MAX_PATCHES = 150_000
BREAKS = 100_000  # At a time.


class Surface:
    """K, and its counterpart with 1 - F, for a > 0, in trapezoids on which they are smooth.

    They have kinks where a, b or b - a is the distance between two marks. Each trapezoid is
    mapped onto a square, with roots that open up its edges if those are singular or far away.
    """

    def __init__(self, rules: Overlaps, level: Level, is_kinked: bool) -> None:
        law, scales = rules.law, rules.law.scales
        self.kinks = _distinct(law.apart if is_kinked else law.apart[[0, 0, -1], [0, -1, 0]])
        self.unit, extent = 3 * scales.coarse, law.apart[0, -1]
        cuts = _distinct(abs(self.kinks[:, None] - self.kinks))
        is_bounded = not rules.far.any()
        self.cuts = cuts[cuts <= extent * (1 + 1e-12)] if is_bounded else np.append(cuts, inf)
        self.degree = 3 * law.degree + 2 if is_kinked else inf
        spread = max(scales.coarse, extent, rules.far.max() / 30) / scales.fine
        is_mild = scales.analytic and spread < 30
        self.roots = 0 if is_mild or self.degree < inf else 2 if scales.power > 0.4 else 3
        self.edges = np.array([e for slab in pairwise(self.cuts) for e in self._trapezoids(*slab)])
        self.degree = self.degree if is_bounded else inf
        self._tabulate(
            rules, level, (3 if is_bounded and is_mild and is_kinked else 18 if self.roots else 10)
        )

    def _trapezoids(self, low: float, high: float) -> list[Array]:
        """For each, the distances from its four edges as linear forms in 1, a and b."""
        middle = low + min(high - low, self.unit) / 2
        lines = sorted(
            ((c, slope) for c in self.kinks for slope in (0, 1)),
            key=lambda line: line[0] + line[1] * middle,
        )
        far = (self.unit, 0, 0)  # It stands in for the distance from an edge at infinity.
        floors = [far, *((-c, -slope, 1) for c, slope in lines)]
        ceilings = [*((c, slope, -1) for c, slope in lines), far]
        sides = (-low, 1, 0), (high, -1, 0) if high < inf else far
        return [[*sides, *pair] for pair in zip(floors, ceilings, strict=True)]

    def _tabulate(self, rules: Overlaps, level: Level, density: float) -> None:
        count = int(min(density * level.digits, self.degree + 1))
        most = int((MAX_PATCHES / 2 / len(self.edges)) ** 0.5)
        self.patches = 1 if 2 * self.degree <= DEGREE else min(int(14 * level.digits), most)
        rules.work.add(100 * len(self.edges) * (self.patches**2 + count**2))
        t = (1 + chebyshev.chebpts1(count)) / 2
        odds = (t / (1 - t)) ** 2**self.roots
        left, right, floor, ceiling = np.moveaxis(self.edges, 0, -1)[..., None, None]
        a = _place(left[0], left[1], right[0], right[1], odds[:, None])
        b = _place(floor[0] + floor[1] * a, floor[2], ceiling[0] + ceiling[1] * a, ceiling[2], odds)
        _, slope = self._squared(a + left[0], right[0] + right[1] * a, right[1])
        places = np.stack(np.broadcast_arrays(0, a, b), axis=-1).reshape(-1, 3)
        values = rules.joint_tails(places[:, None, :] - places[:, :, None]).reshape(2, *b.shape)
        values = np.where(slope < inf, values / slope, 0).reshape(-1, count, count)
        self.is_felt: Array = values.any(axis=(1, 2))
        self.table = _patches(values, t, self.patches, DEGREE)

    def _coordinate(self, left: Array, right: Array) -> Array:
        ratio = abs(right / left)
        for _ in range(self.roots):
            np.sqrt(ratio, out=ratio)
        ratio += 1
        return np.fmax(np.reciprocal(ratio, out=ratio), 0, out=ratio)

    def _squared(self, left: Array, right: Array, turn: Array) -> tuple[Array, Array]:
        """The coordinate across a slab, and its derivative. `turn` is that of `right`."""
        t = self._coordinate(left, right)
        if not self.roots:
            return t, (right - turn * left) / (left + right) ** 2
        return t, t * (1 - t) * (1 / abs(left) - turn / abs(right)) / 2**self.roots

    def locate(self, a: Array, b: Array, is_upper: Array) -> Array:
        """The trapezoid of each point, counting on through the second table."""
        a, b = _folded(a, b)
        slab = np.minimum(np.searchsorted(self.cuts, a, "right"), len(self.cuts) - 1) - 1
        below = np.searchsorted(self.kinks, b) + np.searchsorted(self.kinks, b - a)
        return slab * (2 * len(self.kinks) + 1) + below + is_upper * len(self.edges)

    def read(self, trapezoid: Array, a: Array, b: Array) -> Array:
        """At points [node, piece], where each piece keeps to its trapezoid."""
        a, b = _folded(a, b)
        edges = self.edges.transpose(1, 2, 0).take(trapezoid, axis=2, mode="wrap")
        (low, *_), (high, turn, _), *others = edges
        s, slope = self._squared(a + low, high + turn * a, turn)
        t = self._coordinate(*(c + along * a + up * b for c, along, up in others))
        patch = trapezoid.astype(float)
        for u in (s, t):
            u *= self.patches * (1 - 1e-15)
            whole = np.floor(u)
            u -= whole
            patch = patch * self.patches + whole
        patch, total = patch.astype(np.intp), 0
        for row in self.table:  # Horner's scheme, twice
            inner = row[0].take(patch, mode="clip")
            for coefficients in row[1:]:
                inner *= t
                inner += coefficients.take(patch, mode="clip")
            total = total * s + inner
        return np.where(slope < inf, total * slope, 0)


def _distinct(values: Array) -> Array:
    values = np.unique(values)
    return values[np.diff(values, prepend=-inf) > 1e-13 * abs(values)]


def _folded(a: Array, b: Array) -> tuple[Array, Array]:
    """K(-a, b) = K(a, b + a)."""
    return abs(a), b - np.minimum(a, 0)


def _place(left: Array, rise: Array, right: Array, turn: Array, odds: Array) -> Array:
    """The x at which (left + rise*x)/(right + turn*x) has those odds."""
    return (odds * right - left) / (rise - odds * turn)


def _patches(values: Array, t: Array, count: int, degree: int) -> list[list[Array]]:
    """The coefficients of s**p * t**q on each patch, with the highest powers first.

    They are fitted by least squares, so that their errors cancel in an integral.
    """
    x, weights = legendre.leggauss(degree + 1)
    places = (np.arange(count)[:, None] + (1 + x) / 2) / count
    sampled = interpolation(t, places.ravel(), 12).toarray().reshape(count, degree + 1, -1)
    basis = legendre.legvander(x, degree)
    projected = np.einsum(
        "kp,ikn->pin", basis * weights[:, None] * (np.arange(degree + 1) + 0.5), sampled
    )
    to_powers = np.linalg.solve(np.vander((1 + x) / 2, increasing=True), basis)
    orders = [(p, q) for p in range(degree + 1) for q in range(degree + 1 - p)]
    terms = np.array([(projected[p] @ values @ projected[q].T).ravel() for p, q in orders])
    change = np.array([[to_powers[i, p] * to_powers[k, q] for p, q in orders] for i, k in orders])
    powers = dict(zip(orders, change @ terms, strict=True))
    return [[powers[p, q] for q in range(degree - p, -1, -1)] for p in range(degree, -1, -1)]


class Wedges:
    def __init__(self, rules: Overlaps, level: Level, is_kinked: bool) -> None:
        self.rules, self.surface = replace(rules, level=level), Surface(rules, level, is_kinked)
        law = rules.law
        self.warp: np.ufunc = np.expm1 if law.is_log else np.positive
        self.unwarp: np.ufunc = np.log1p if law.is_log else np.positive
        scales = law.scales | Scales(1, 0, 4) if law.is_log else law.scales
        self.scales = replace(scales.smoothed(), degree=self.surface.degree)
        self.far = rules.far.max() * (1.3 if rules.far.all() else 1)
        self.reach = law.apart[0, -1] + self.far
        cuts = self.surface.cuts[self.surface.cuts < self.reach]
        self.cuts = np.concatenate([-cuts[:0:-1], cuts])

    def chances(self, shifts: Array, log_odds: Array) -> Array:
        """[row, k]: the chance that the shifted draws rise in their order, with the logarithm of
        (middle - bottom)/(top - middle) below the k-th value. `shifts` are as for `Overlaps`."""
        log_odds = np.append(-inf, log_odds)
        total = np.empty((len(shifts), len(log_odds)))
        breaks = len(self.cuts) + 2 * len(self.surface.kinks) + 2
        batch = 1 + BREAKS // (breaks * len(log_odds))
        for i in range(0, len(shifts), batch):
            total[i : i + batch] = self._along_paths(shifts[i : i + batch], log_odds)
        return total[:, 1:] - total[:, :1]

    def _along_paths(self, shifts: Array, log_odds: Array) -> Array:
        """The integrals of K, or of K less its limit where that is the smaller."""
        shape = len(shifts), len(log_odds)
        shifts = np.clip(shifts, -300, 300) if self.rules.law.is_log else shifts
        start, bottom, top = (
            np.repeat(shifts[:, k, m], shape[1]) for k, m in ((0, 2), (0, 1), (2, 1))
        )
        u, v = np.tile(1 / (1 + np.exp([-log_odds, log_odds])), shape[0])
        base = v * self.warp(bottom)

        def bound(path: Array, a: Array) -> Array:
            return self.unwarp(base[path] + u[path] * self.warp(a + top[path]))

        kinks = self.warp(self.surface.kinks)[:, None]
        crossings = (
            self.unwarp((kinks - base) / u) - top,
            bottom - self.unwarp((kinks - u * self.warp(top)) / v),
        )
        path, low, high, pieces = self._cut(start, np.concatenate(crossings).T)
        near: Array = np.where(low < 0, high, low)  # Far out, rounding would lose b - a.
        middle = near + np.sign(low + high) * np.minimum(
            (high - low) / 2, abs(near) + self.surface.unit
        )
        trapezoid = self.surface.locate(middle, bound(path, middle), bottom[path] > 0)
        felt = np.flatnonzero(self.surface.is_felt.take(trapezoid))
        sums = np.zeros(len(path))
        for chosen, *columns in nodes(
            pieces.take(felt), self.scales, self.rules.level, [self.far] * 2
        ):
            left, right, weights = (column.T.copy() for column in columns)
            self.rules.work.add(5000 + 4 * weights.size)
            at = felt[chosen]
            a = np.where(left <= right, low[at] + left, high[at] - right)
            values = self.surface.read(trapezoid[at], a, bound(path[at], a))
            sums[at] = np.einsum("ij,ij->j", values, weights)
        return (np.bincount(path, sums, len(start)) * np.where(bottom > 0, -1, 1)).reshape(shape)

    def _cut(self, start: Array, crossings: Array) -> tuple[Array, Array, Array, Pieces]:
        """The pieces of all paths between their kinks: the path of each, and its two ends."""
        fixed = np.concatenate([[-inf], self.cuts, [inf]])
        breaks = np.column_stack([np.broadcast_to(fixed, (len(start), len(fixed))), crossings])
        self.rules.work.add(10_000 + 2 * breaks.size)
        breaks = np.fmin(np.fmax(breaks, np.maximum(start, -self.reach)[:, None]), self.reach)
        breaks.sort(axis=1)
        path, piece = np.nonzero(breaks[:, 1:] > breaks[:, :-1])
        low, high = breaks[path, piece], breaks[path, piece + 1]
        opens = (1 * (high == self.reach) - (low == -self.reach)) * (self.far > 0)
        length = np.where(opens, inf, high - low)
        is_first = np.diff(path, prepend=-1, append=-1) != 0
        before = np.where(is_first[:-1], abs(low), np.roll(length, 1))
        after = np.where(is_first[1:], inf, np.roll(length, -1))
        return path, low, high, Pieces(length, before, after, opens)
