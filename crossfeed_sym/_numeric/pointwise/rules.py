"""Rules of quadrature for one smooth piece. Each compares refinements for its error."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from flint import acb, arb, ctx

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._numeric.double_exponential import Array, Changes, log_odds, trapezoidal
from crossfeed_sym._numeric.pointwise.functions import NOTHING, tiny, widened

DIVERGES = "an integral does not converge"
MAX_BITS = 200_000  # of precision, to tell a node from an end
FIRST_STEP = 0.5
SUBSTITUTIONS = {
    "finite": (0.45, -0.45, 0),  # pi * sinh(t)
    "power": (-0.25, 0.25, 0),  # pi/2 * sinh(t)
    "exponential": (0, math.inf, 1),  # Such a tail falls doubly exponentially with no help.
}
Node = tuple[int, arb, arb, int]  # Its end, its distance from it, its weight, and its depth.


@dataclass
class Piece:
    """An integrand, times the length, at a distance from end 0 or 1 and to so many bits."""

    at: Callable[[int, arb, int], acb]
    bits: int
    is_outer: bool  # It holds integrals, which need fewer bits where the terms are small.
    scale: arb = field(default_factory=arb)  # The largest term so far.
    tolerance: arb = field(default_factory=arb)

    def term(self, node: Node, expected: arb | None = None) -> acb:
        """Near an end the integrand may cancel, so precision rises until the term is sharp."""
        end, distance, weight, depth = node
        precision, bits = ctx.prec, self.bits
        if not self.is_outer:
            value = self.at(end, distance, bits) * weight
        else:
            precision += min((depth + 48) // 64 * 64, MAX_BITS)
            if expected is not None:
                spare = _bits_below(expected, self.scale) // 16 * 16 - 16
                bits = min(bits, max(32, bits - spare))
            with ctx.workprec(precision):
                value = self.at(end, distance, bits) * weight
        while not (value.is_finite() and self._is_sharp(value)):
            if precision > min(MAX_BITS, 2 * ctx.prec + 16 * depth):
                break
            before, precision = value, 2 * precision
            with ctx.workprec(precision):
                value = self.at(end, distance, self.bits) * weight
            if self.is_outer and before.is_finite() and value.rad() * 4 > before.rad():
                break
        if not value.is_finite():
            raise UndecidedError("an integrand has no value somewhere in its range")
        if (size := value.abs_lower()) > self.scale:
            self.scale, self.tolerance = size, size * tiny(self.bits)
        return value

    def _is_sharp(self, value: acb) -> bool:
        return bool(value.rel_accuracy_bits() > self.bits - 8 or value.rad() <= self.tolerance)


def _log2(x: arb) -> int:
    mantissa, exponent = x.mid().man_exp()
    return int(exponent) + int(mantissa).bit_length()


def _bits_below(small: arb, scale: arb) -> int:
    if not scale > 0:
        return 0
    return min(_log2(scale) - _log2(small.abs_upper()), 10**6) if small.abs_upper() > 0 else 10**6


def _working(bits: int) -> int:
    return (bits + 100) // 64 * 64


@lru_cache(maxsize=64)
def _chebyshev(n: int, precision: int) -> tuple[list[Node], list[arb]]:
    """The nodes and weights of Clenshaw and Curtis, with the two ends moved just inside."""
    nodes, weights = [], []
    with ctx.workprec(precision + 20):
        cosines = [(arb(k) / n).cos_pi() for k in range(2 * n)]
        series = [acb(1) / (1 - 4 * min(j, n - j) ** 2) for j in range(n)]
        sums = acb.dft(series)
        for k in range(n + 1):
            distance = (1 - cosines[min(k, n - k)]) / 2 if 0 < k < n else tiny(precision - 20)
            nodes.append((int(2 * k > n), distance.mid(), arb(1), abs(_log2(distance))))
            weights.append(sums[k % n].real / (n if 0 < k < n else 2 * n))
    return nodes, weights


def clenshaw_curtis(piece: Piece) -> acb | None:
    """Quick for an integrand that is analytic up to the ends; None for another."""
    values: dict[float, acb] = {}
    total = change = NOTHING
    for n in (4 << k for k in range(max(4, piece.bits.bit_length() - 1))):
        nodes, weights = _chebyshev(n, _working(piece.bits))
        before, earlier, total = total, change, acb(0)
        for k, (node, weight) in enumerate(zip(nodes, weights, strict=True)):
            if k / n not in values:
                values[k / n] = piece.term(node)
            total += values[k / n] * weight
        change = total - before
        if piece.scale > 0 and total.rad() > piece.scale * tiny(piece.bits // 2):
            return None
        changes = Changes(abs(change), abs(earlier), piece.scale)
        if n > 4 and not changes.error > piece.tolerance:
            return widened(total, changes.error + 8 * piece.tolerance)
        if n >= 32 and not changes.gain(1.45):
            return None
    return None


@lru_cache(maxsize=100_000)
def _node(kind: str, t: float, precision: int) -> Node:
    with ctx.workprec(precision + int(2 * abs(t))):
        u, slope = log_odds(arb(-abs(t) if kind == "finite" else t), *SUBSTITUTIONS[kind])
        odds = u.exp()
        distance = odds / (1 + odds) if kind == "finite" else odds
        weight = slope * distance * (1 - distance if kind == "finite" else 1)
    return int(kind == "finite" and t > 0), distance.mid(), weight, abs(_log2(distance))


def double_exponential(piece: Piece, kind: str, halvings: int, reach: int) -> acb | None:
    """For an integrand that may be singular at an end; None if refining does not settle it.

    The kinds are "finite", and half-lines with a tail of a "power" or an "exponential". Nodes go
    at least ``reach`` bits towards each end.
    """
    known, precision = _outwards(piece, kind, reach), _working(piece.bits)

    def term(t: float) -> acb:
        if t not in known:
            expected = None
            if piece.is_outer:
                step = 1 / t.as_integer_ratio()[1]
                beside = (known[s].abs_upper() for s in (t - step, t + step) if s in known)
                expected = max(beside, default=None)
            known[t] = piece.term(_node(kind, t, precision), expected)
        return known[t]

    def terms(_: Array, places: Array) -> Array:
        return np.fromiter(map(term, places.tolist()), object)[None, :]

    grid, slack = np.array(sorted(known)), np.array([piece.tolerance])
    (total,), (error,), rows = trapezoidal(terms, grid, 0, slack, halvings)
    if not error > 8 * piece.tolerance:
        return widened(total, error + 8 * piece.tolerance)
    changes = Changes(*(row[0] for row in rows))
    is_closing = changes.gain(1.5) and changes.last < changes.size * tiny(20)
    return widened(total, 100 * changes.last) if is_closing else None  # Fewer digits than asked.


def _outwards(piece: Piece, kind: str, reach: int) -> dict[float, acb]:
    """The terms of the first grid, from its middle out to where they are negligible."""
    precision = _working(piece.bits)
    terms = {0.0: piece.term(_node(kind, 0.0, precision))}
    for step in (FIRST_STEP, -FIRST_STEP):
        t, deep = 0.0, False
        while not (deep and terms[t].abs_lower() <= piece.tolerance):
            last, t = abs(terms[t]), t + step
            node = _node(kind, t, precision)
            terms[t] = piece.term(node, last)
            grows = node[3] > 10**6 and terms[t].abs_upper() > last.upper()
            if grows or abs(t) > piece.bits:
                raise UndecidedError(DIVERGES)
            deep = node[3] > (10 if kind == "exponential" and t > 0 else reach)
    return terms


def levin(terms: list[acb], offset: int) -> acb:
    """Levin's u-transform: the sum of a series whose terms are smooth, or alternate smoothly."""
    order, partial, above, below = len(terms) - 1, acb(0), acb(0), acb(0)
    for j, term in enumerate(terms):
        partial += term
        weight = (-1) ** j * math.comb(order, j) * arb(offset + j) ** (order - 2) / term
        above, below = above + weight * partial, below + weight
    return above / below
