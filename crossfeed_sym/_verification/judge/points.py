"""Points of a domain that leave no piece out: inside each cell, near its ends, on boundaries."""

import random
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import sympy as sp
from flint import ctx, fmpq

from crossfeed_sym._exact.projection import simplest
from crossfeed_sym._numeric.pointwise.breakpoints import boundaries
from crossfeed_sym._numeric.pointwise.functions import as_sympy, middle
from crossfeed_sym._numeric.pointwise.values import Point, compiled, truth_at
from crossfeed_sym._verification.judge.decomposition import Decomposition
from crossfeed_sym._verification.judge.domain import Domain

PRIMES = (37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97)
Gap = tuple[Any, Any]  # An open interval between fractions; None is no bound.


class Points:
    """Points of a domain, chosen with regard to these boundaries. The choice is seeded.

    The styles of a coordinate are "simple", "small" (a whole number if one fits), "generic",
    "wide" (generic, over many scales), "edge" (near the ends) and "boundary" (on them too).
    """

    def __init__(self, domain: Domain, found: Iterable[sp.Expr]) -> None:
        self.domain, self.random = domain, random.Random(0)
        found = set(found).union(*map(boundaries, domain.conditions))
        self.space = Decomposition(domain.symbols, found, domain.integers)
        self.symbols = self.space.symbols
        self.tests = {
            x: [c for c in domain.conditions if c.free_symbols and self.space.last(c) == x]
            for x in self.symbols
        }
        self._cuts: dict[tuple[sp.Expr, ...], Any] = {}

    @cached_property
    def bounds(self) -> dict[sp.Symbol, Gap]:
        """Plain limits on single symbols, within which to scan for zeros."""
        lows: dict[sp.Symbol, list[fmpq]] = {x: [] for x in self.symbols}
        highs: dict[sp.Symbol, list[fmpq]] = {x: [] for x in self.symbols}
        for c in self.domain.conditions:
            if isinstance(c, sp.Gt | sp.Ge | sp.Lt | sp.Le):
                for x, end, ends in ((c.gts, c.lts, lows), (c.lts, c.gts, highs)):
                    if x.is_Symbol and end.is_number and end.is_real:
                        with ctx.workprec(600):
                            ends[x].append(middle(compiled(end)({})))
        return {x: (max(lows[x], default=None), min(highs[x], default=None)) for x in lows}

    def _along(self, point: Point) -> tuple[sp.Symbol, list[Any], list[Gap]]:
        x, known = self.symbols[len(point)], tuple(point.values())
        if known not in self._cuts:
            self._cuts[known] = self.space.cuts(x, point, self.bounds)
        cuts = self._cuts[known]
        gaps = zip([None, *(c.high for c in cuts)], [*(c.low for c in cuts), None], strict=True)
        return x, cuts, list(gaps)

    def _allows(self, point: Point, x: sp.Symbol, value: sp.Expr | None) -> bool:
        return value is not None and all(truth_at(c, {**point, x: value}) for c in self.tests[x])

    def every(self, style: str, most: int) -> list[Point] | None:
        """A point in each cell, or None if that is more than ``most``."""
        level: list[Point] = [{}]
        for _ in self.symbols:
            above, level = level, []
            for point in above:
                x, cuts, gaps = self._along(point)
                values = [v for gap in gaps for v in self._inside(x, gap, style)]
                values += [cut.place(x, point) for cut in cuts] if style == "boundary" else []
                level += [{**point, x: v} for v in values if self._allows(point, x, v)]
                if len(level) > most:
                    return None
        return level

    def some(self, styles: Sequence[str], count: int) -> Iterator[Point]:
        """Points in cells taken at random, each coordinate in one of the styles."""
        for _ in range(30 * count if self.symbols else min(count, 1)):
            point: dict[sp.Symbol, sp.Expr] = {}
            while len(point) < len(self.symbols):
                (x, cuts, gaps), style = self._along(point), self.random.choice(styles)
                choices: list[Any] = [*gaps, *(cuts if style == "boundary" else ())]
                for choice in self.random.sample(choices, len(choices)):
                    is_gap = isinstance(choice, tuple)
                    values = self._inside(x, choice, style) if is_gap else [choice.place(x, point)]
                    if values and self._allows(point, x, value := self.random.choice(values)):
                        point[x] = value
                        break
                else:
                    break
            else:
                yield point
                if (count := count - 1) == 0:
                    return

    def _inside(self, x: sp.Symbol, gap: Gap, style: str) -> list[sp.Expr]:
        low, high = gap
        if x in self.domain.integers:
            values = self._wholes(low, high, style)
        elif style in ("simple", "boundary"):
            values = [simplest(low, high)]
        elif style == "small":
            tries = (fmpq(self.random.randint(-6, 6)) for _ in range(6))
            values = [next((n for n in tries if _between(low, n, high)), simplest(low, high))]
        elif style == "edge":
            shares = [fmpq(1, 10**k) for k in (1, 2, 4, 12)]
            values = [self._near(gap, s) for share in shares for s in (share, 1 - share)]
        else:
            prime = self.random.choice(PRIMES) * (1009 if style == "wide" else 1)
            share = fmpq(self.random.randint(prime // 8, prime - prime // 8), prime)
            if style == "wide":
                share = fmpq(self.random.randint(1, prime - 1), prime) ** self.random.choice(
                    (1, 1, 3)
                )
                share = self.random.choice((share, 1 - share))
            values = [self._near(gap, share, exactly=True)]
        return [as_sympy(value) for value in values if _between(low, value, high)]

    def _near(self, gap: Gap, share: fmpq, exactly: bool = False) -> fmpq:
        """The place at that share of the way along an interval, finite or not."""
        low, high = gap
        if low is None and high is None:
            return (2 * share - 1) / (2 * share * (1 - share))
        if low is None:
            return -self._near((-high, None), share, exactly)

        def place(s: fmpq) -> fmpq:
            return low + (s / (1 - s) if high is None else (high - low) * s)

        if place(share).height_bits() < (100 if exactly else 45):
            return place(share)
        slack = min(share, 1 - share) / 10**6
        return simplest(place(share - slack), place(share + slack))

    def _wholes(self, low: Any, high: Any, style: str) -> list[fmpq]:
        if low is None:
            return [-n for n in self._wholes(fmpq(-1) if high is None else -high, None, style)] + (
                self._wholes(fmpq(0), None, style) if high is None else []
            )
        first = low.floor() + 1
        steps = {"simple": [0], "boundary": [0], "edge": [*range(1, 13), 20, 41, 100]}
        found = [fmpq(first + n) for n in steps.get(style, [self.random.randint(1, 9)])]
        found = [n for n in found if _between(low, n, high)] or [fmpq(first)]
        return found + ([fmpq(high.ceil() - 1)] if high is not None and style == "edge" else [])


def _between(low: Any, value: fmpq, high: Any) -> bool:
    return bool((low is None or low < value) and (high is None or value < high))
