"""Where a falling tail crosses a level, by a bracket that only sure signs may move."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import inf, isqrt

from crossfeed_sym._numeric.balls import rounded
from crossfeed_sym._numeric.quadrature.estimates import Estimate
from crossfeed_sym._numeric.quadrature.spans import End

Tail = Callable[[Fraction], Estimate]
MAX_LEAPS = 14  # Each squares the last, so together they span 2**16383.


@dataclass
class Bracket:
    """The tail is above the level at `low` and below it at `high`."""

    level: Fraction
    low: Fraction = Fraction(0)
    high: End = inf

    @property
    def estimate(self) -> Estimate:
        if self.high == inf:
            return Estimate(Fraction(1), Fraction(1))
        return Estimate(Fraction(self.low + self.high) / 2, Fraction(self.high - self.low) / 2)

    def narrow(self, tail: Tail, start: Fraction, digits: int) -> Estimate:
        """To those digits, or as far as the errors of the tail allow."""
        excess: dict[End, Estimate] = {}

        def probe(t: Fraction) -> None:
            t = Fraction(rounded(t, digits + 5))
            if self.low < t < self.high:
                found = tail(t)
                excess[t] = self._excess(found)
                if found.value - found.error > self.level:
                    self.low = t
                elif found.value + found.error < self.level:
                    self.high = t

        if self._locate(probe, start):
            for end in {self.low, Fraction(self.high)} - set(excess):
                excess[end] = self._excess(tail(end))
            self._close_in(probe, excess, digits)
        return self.estimate

    def _excess(self, found: Estimate) -> Estimate:
        """Bounded, so that a steep tail does not throw the secant."""
        value = max(found.value, Fraction(0))
        total = value + self.level
        return Estimate((value - self.level) / total, 2 * self.level * found.error / total**2)

    def _locate(self, probe: Callable[[Fraction], None], start: Fraction) -> bool:
        """Find the order of magnitude."""
        start = min(start, Fraction(self.high) / 2) if self.high < inf else start
        for leap in (2 ** (2**k - 1) for k in range(MAX_LEAPS)):
            if self.high == inf:
                probe(start * leap)
            if not self.low:
                probe(start / leap)
        while self.low and 4 * self.low < self.high < inf:
            before = self.low, self.high
            probe(self.low * isqrt(int(self.high / self.low)))
            if before == (self.low, self.high):
                break
        return self.low > 0 and self.high < inf

    def _close_in(
        self, probe: Callable[[Fraction], None], excess: dict[End, Estimate], digits: int
    ) -> None:
        """Probe either side of the secant's root, ever closer while that keeps catching it."""
        least = self.low / 10**digits
        gain = max(4, int(self.low / Fraction(self.high - self.low) / 100))
        while (width := Fraction(self.high - self.low)) > least:
            above, below = excess[self.low], excess[self.high]
            fall = abs(above.value) + abs(below.value)
            noise = 2 * min(above.error, below.error)
            if fall <= 3 * noise:
                return
            guess = self.low + width * abs(above.value) / fall
            margin = max(width / gain, least / 3, width * noise / fall)
            probe(guess - margin)
            probe(guess + margin)
            if self.high - self.low <= min(margin * 5 / 2, width * 2 / 3):
                gain *= gain
            elif gain > 4:
                gain = max(4, isqrt(min(gain, int(width / margin))))
            else:
                probe(Fraction(self.low + self.high) / 2)
                if self.high - self.low > width * 9 / 10:
                    return
