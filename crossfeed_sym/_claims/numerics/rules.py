"""Rules of quadrature for one smooth piece. Each compares two refinements for its error."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

from flint import acb, arb, ctx

from crossfeed_sym._claims.numerics.functions import NOTHING, tiny, widened
from crossfeed_sym._core.errors import UndecidedError

DIVERGES = "an integral does not converge"
MAX_BITS = 200_000  # of precision, to tell a node from an end
Node = tuple[int, arb, arb]  # The end to measure from, the distance and the weight.


@dataclass
class Piece:
    """An integrand as a function of the distance from end 0 or end 1, times the length."""

    at: Callable[[int, arb], acb]
    bits: int
    scale: arb = field(default_factory=arb)  # The largest term so far.

    def term(self, end: int, distance: arb, weight: arb) -> acb:
        """Near an end the integrand may cancel, so precision rises until the term is sharp."""
        value, precision = self.at(end, distance) * weight, ctx.prec
        while not (value.is_finite() and self._is_sharp(value)):
            if precision > min(MAX_BITS, 2 * ctx.prec + 6 * _depth(distance)):
                break
            before, precision = value, 2 * precision
            with ctx.workprec(precision):
                value = self.at(end, distance) * weight
            if before.is_finite() and value.rad() * 4 > before.rad():
                break
        if not value.is_finite():
            raise UndecidedError("an integrand has no value somewhere in its range")
        if (size := value.abs_lower()) > self.scale:
            self.scale = size
        return value

    def _is_sharp(self, value: acb) -> bool:
        return value.rel_accuracy_bits() > self.bits or value.rad() <= self.tolerance

    @property
    def tolerance(self) -> arb:
        return self.scale * tiny(self.bits)


def _depth(distance: arb) -> int:
    mantissa, exponent = distance.man_exp()
    return abs(int(exponent) + int(mantissa).bit_length())


@lru_cache(maxsize=64)
def _chebyshev(n: int, precision: int) -> tuple[list[Node], list[arb]]:
    """The nodes and weights of Clenshaw and Curtis, with the two ends moved just inside."""
    cosines = [(arb(k) / n).cos_pi() for k in range(2 * n)]
    nodes, weights = [], []
    for k in range(n + 1):
        distance = (1 - cosines[min(k, n - k)]) / 2 if 0 < k < n else tiny(precision - 20)
        nodes.append((int(2 * k > n), distance.mid(), arb(1)))
        series = sum(
            cosines[2 * j * k % (2 * n)] * (1 if 2 * j == n else 2) / (4 * j * j - 1)
            for j in range(1, n // 2 + 1)
        )
        weights.append((1 - series) / (n if 0 < k < n else 2 * n))
    return nodes, weights


def clenshaw_curtis(piece: Piece) -> acb | None:
    """Quick for an integrand that is analytic up to the ends; None for another."""
    values: dict[float, acb] = {}
    before, gained = NOTHING, 0.0
    for n in (4 << k for k in range(max(4, piece.bits.bit_length() - 1))):
        nodes, weights = _chebyshev(n, ctx.prec)
        total = acb(0)
        for k, (node, weight) in enumerate(zip(nodes, weights, strict=True)):
            if k / n not in values:
                values[k / n] = piece.term(*node)
            total += values[k / n] * weight
        change = total - before
        if n > 4 and change.abs_lower() <= piece.tolerance:
            return widened(total, abs(change) + piece.tolerance)
        if n > 4:
            bits = _bits_below(change, piece.scale)
            if n >= 32 and bits < 1.45 * gained:
                return None
            gained = bits
        before = total
    return None


def _bits_below(small: acb, scale: arb) -> float:
    ratio = small.abs_upper() / scale
    return -float(ratio.log()) / math.log(2) if ratio > 0 else 0.0


@lru_cache(maxsize=200_000)
def _node(kind: str, t: float, precision: int) -> Node:
    s = arb(t)
    if kind == "finite":
        distance = 1 / (1 + (arb.pi() * abs(s).sinh()).exp())
        return int(t > 0), distance.mid(), arb.pi() * s.cosh() * distance * (1 - distance)
    if kind == "power":
        distance = (arb.pi() / 2 * s.sinh()).exp()
        return 0, distance.mid(), arb.pi() / 2 * s.cosh() * distance
    distance = (s - (-s).exp()).exp()
    return 0, distance.mid(), distance * (1 + (-s).exp())


def _grows(before: acb, after: acb) -> bool:
    return bool(after.abs_upper() > before.abs_upper())


def double_exponential(piece: Piece, kind: str, levels: int, reach: int) -> acb | None:
    """Takahasi and Mori's rules, which do not mind a singular end.

    The kinds are "finite", and half-lines with a tail of a "power" or an "exponential". Nodes go
    at least ``reach`` bits towards each end. None if refining does not settle it.
    """

    def term(t: float) -> acb:
        return piece.term(*_node(kind, t, ctx.prec))

    step, terms = 0.5, {0.0: term(0.0)}
    for direction in (step, -step):
        t = 0.0
        while True:
            t += direction
            depth = _depth(_node(kind, t, ctx.prec)[1])
            terms[t] = term(t)
            if abs(t) > piece.bits or (depth > 10**6 and _grows(terms[t - direction], terms[t])):
                raise UndecidedError(DIVERGES)
            deep = depth > (reach // 8 if kind == "exponential" and t > 0 else reach)
            if deep and terms[t].abs_lower() <= piece.tolerance:
                break
    total, change = sum(terms.values(), acb(0)) * step, NOTHING
    for level in range(levels):
        large = [t for t, value in terms.items() if value.abs_lower() > piece.tolerance]
        low, high = min(large, default=-2.0) - step, max(large, default=2.0) + step
        new = {
            t: term(t) for t in (low + step * (k + 0.5) for k in range(int((high - low) / step)))
        }
        terms |= new
        step, before = step / 2, total
        total = before / 2 + sum(new.values(), acb(0)) * step
        change = total - before
        if level and change.abs_lower() <= piece.tolerance:
            return widened(total, abs(change) + 8 * piece.tolerance)
    return None


def levin(terms: list[acb], offset: int) -> acb:
    """Levin's u-transform: the sum of a series whose terms are smooth, or alternate smoothly."""
    order, partial, above, below = len(terms) - 1, acb(0), acb(0), acb(0)
    for j, term in enumerate(terms):
        partial += term
        weight = (-1) ** j * math.comb(order, j) * arb(offset + j) ** (order - 2) / term
        above, below = above + weight * partial, below + weight
    return above / below
