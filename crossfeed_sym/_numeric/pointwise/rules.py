"""Rules of quadrature for one smooth piece. Each compares refinements for its error."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

from flint import acb, arb, ctx

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._numeric.double_exponential import odds
from crossfeed_sym._numeric.pointwise.functions import NOTHING, tiny, widened

DIVERGES = "an integral does not converge"
MAX_BITS = 200_000  # of precision, to tell a node from an end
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

    def settled(self, total: acb, change: acb, earlier: acb) -> acb | None:
        """The total with its error, if the last change, or the trend of the last two, allows."""
        if change.abs_lower() <= self.tolerance:
            return widened(total, abs(change) + 8 * self.tolerance)
        if earlier.is_finite():  # Each refinement doubles the digits; half of that is trusted.
            before, now = (_bits_below(abs(c), self.scale) for c in (earlier, change))
            if now > 1.7 * before > 20 and 1.5 * now > self.bits:
                return widened(total, 8 * self.tolerance)
        return None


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
        if n > 4 and (found := piece.settled(total, change, earlier)) is not None:
            return found
        if n >= 32:
            gained, now = (_bits_below(abs(c), piece.scale) for c in (earlier, change))
            if now < 1.45 * gained:
                return None
    return None


@lru_cache(maxsize=100_000)
def _node(kind: str, t: float, precision: int) -> Node:
    with ctx.workprec(precision + int(2 * abs(t))):
        s = arb(t)
        if kind == "finite":
            ratio, slope = odds(abs(s), math.pi, math.pi)
            distance = 1 / (1 + ratio)
            weight = slope * distance * (1 - distance)
        elif kind == "power":
            distance, slope = odds(s, math.pi / 2, math.pi / 2)
            weight = slope * distance
        else:
            distance = (s - (-s).exp()).exp()
            weight = distance * (1 + (-s).exp())
    return int(kind == "finite" and t > 0), distance.mid(), weight, abs(_log2(distance))


def double_exponential(piece: Piece, kind: str, levels: int, reach: int) -> acb | None:
    """Takahasi and Mori's rules, which do not mind a singular end.

    The kinds are "finite", and half-lines with a tail of a "power" or an "exponential". Nodes go
    at least ``reach`` bits towards each end. None if refining does not settle it.
    """
    step, precision = 0.5, _working(piece.bits)
    terms = {0.0: piece.term(_node(kind, 0.0, precision))}
    for direction in (step, -step):
        t, deep = 0.0, False
        while not (deep and terms[t].abs_lower() <= piece.tolerance):
            last, t = abs(terms[t]), t + direction
            node = _node(kind, t, precision)
            terms[t] = piece.term(node, last)
            grows = node[3] > 10**6 and terms[t].abs_upper() > last.upper()
            if grows or abs(t) > piece.bits:
                raise UndecidedError(DIVERGES)
            deep = node[3] > (10 if kind == "exponential" and t > 0 else reach)
    total, change, earlier = sum(terms.values(), acb(0)) * step, NOTHING, NOTHING
    for level in range(levels):
        large = [t for t, value in terms.items() if value.abs_lower() > piece.tolerance]
        low, high = min(large, default=-2.0) - step, max(large, default=2.0) + step
        step, before, earlier, added = step / 2, total, change, acb(0)
        for t in (low + step * k for k in range(1, int((high - low) / step), 2)):
            beside = [terms.get(t + s) for s in (-step, step)] if piece.is_outer else []
            expected = max((b.abs_upper() for b in beside if b is not None), default=None)
            terms[t] = piece.term(_node(kind, t, precision), expected)
            added += terms[t]
        total = before / 2 + added * step
        change = total - before
        if level and (found := piece.settled(total, change, earlier)) is not None:
            return found
    before, now = (_bits_below(abs(c), piece.scale) for c in (earlier, change))
    is_closing = now > max(20, 1.5 * before)  # Then it has fewer digits than were asked for.
    return widened(total, 100 * abs(change)) if is_closing else None


def levin(terms: list[acb], offset: int) -> acb:
    """Levin's u-transform: the sum of a series whose terms are smooth, or alternate smoothly."""
    order, partial, above, below = len(terms) - 1, acb(0), acb(0), acb(0)
    for j, term in enumerate(terms):
        partial += term
        weight = (-1) ** j * math.comb(order, j) * arb(offset + j) ** (order - 2) / term
        above, below = above + weight * partial, below + weight
    return above / below
