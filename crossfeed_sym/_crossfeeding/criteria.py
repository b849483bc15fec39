"""The events for many games at once, in floating point, with a doubt wherever rounding could tell.

Games lie along the last axis. Subtracting a constant from a column does not change the dynamics,
so all is read off the margins m[i, j] = A[i, j] - A[j, j].
"""

from collections.abc import Mapping
from functools import cache, cached_property
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from crossfeed_sym._crossfeeding.events import Event

Entries = Mapping[tuple[int, int], Any]
ROUNDING = 2.0**-47  # Relative to the terms that went into a value: 64 roundings, of 30 at most.
SMALLEST = 1e-90  # No size counts as less, so that a product of three cannot underflow.
CYCLE = ((0, 1, 2), (1, 2, 0), (2, 0, 1))


class Verdicts(NamedTuple):
    """`holds` means nothing where `sure` is false."""

    holds: Any
    sure: Any


class Games:
    """Payoffs A[i, j, game], and bounds on the terms that each is the sum of.

    `sizes` has the shape of the payoffs, or is one number that serves for all.
    """

    def __init__(self, payoffs: Any, sizes: Any) -> None:
        self.payoffs, self.species = payoffs, len(payoffs)
        self.sizes = sizes + SMALLEST
        self.pairs = list(permutations(range(self.species), 2))

    def judge(self, event: Event) -> Verdicts:
        if event.holds is not None:
            return Verdicts(self._pattern_in(event), self._margins_sure)
        if self.species > 3:
            return self._judge_many(event.name)
        if self.species == 3:
            return self._judge_three(event.name)
        one, other = self._invades.values()
        return Verdicts(
            one == other if event.name == "interior" else one & other, self._margins_sure
        )

    @cached_property
    def dominated(self) -> Any:
        """Whether one species surely beats another everywhere, which leaves no interior point."""
        totals = self.payoffs.sum(axis=1, keepdims=True)
        best, worst = totals.argmax(axis=0, keepdims=True), totals.argmin(axis=0, keepdims=True)
        errors = ROUNDING * self.sizes
        least = np.take_along_axis(self.payoffs - errors, best, axis=0)
        return (least > np.take_along_axis(self.payoffs + errors, worst, axis=0)).all(axis=(0, 1))

    @cached_property
    def _margins(self) -> Entries:
        return {(i, j): self.payoffs[i, j] - self.payoffs[j, j] for i, j in self.pairs}

    @cached_property
    def _margin_sizes(self) -> Entries:
        if np.ndim(self.sizes) == 0:
            return dict.fromkeys(self.pairs, 2 * self.sizes)
        return {(i, j): self.sizes[i, j] + self.sizes[j, j] for i, j in self.pairs}

    @cached_property
    def _invades(self) -> Entries:
        return {pair: margin > 0 for pair, margin in self._margins.items()}

    @cached_property
    def _margins_sure(self) -> Any:
        return _signs_sure([(self._margins[p], self._margin_sizes[p]) for p in self.pairs])

    def _pattern_in(self, event: Event) -> Any:
        assert event.holds is not None
        if self.species > 3:
            return event.holds(self._invades)
        code = np.zeros(self.payoffs.shape[-1], np.uint8)
        for invades in reversed(list(self._invades.values())):
            code += code
            code += invades.view(np.uint8)
        return _table(event, self.species).take(code)

    def _judge_three(self, name: str) -> Verdicts:
        """The rest point is proportional to x = adj(m) 1, and the mean payoff there to det(m).

        It is a sink if x and det(m) are positive. It then attracts the whole interior unless a
        boundary point resists invasion: a vertex, or the point of a bistable pair.
        """
        m, s = self._margins, self._margin_sizes
        x = [m[j, k] * (m[i, j] - m[k, j]) + m[i, k] * m[k, j] for i, j, k in CYCLE]
        sizes = [s[j, k] * (s[i, j] + s[k, j]) + s[i, k] * s[k, j] for i, j, k in CYCLE]
        a, b, c = (share > 0 for share in x)
        sure = _signs_sure(list(zip(x, sizes, strict=True)))
        if name == "interior":
            return Verdicts((a == b) & (b == c), sure)
        determinant = _determinant(m)
        holds = a & b & c & (determinant > 0)
        sure &= _signs_sure([(determinant, _determinant(s))])
        if name == "stable":
            return Verdicts(holds, sure)
        invades = self._invades
        for i, j, k in CYCLE:
            holds &= (invades[j, i] | invades[k, i]) & (invades[j, k] | invades[k, j])
        return Verdicts(holds, sure & self._margins_sure)

    def _judge_many(self, name: str) -> Verdicts:
        """A sink and a permanent game both have an interior point of negative trace and the
        index of a sink. Floats only rule games out; the few that are left stay in doubt."""
        holds, sure = np.zeros_like(self.dominated), self.dominated.copy()
        left = np.flatnonzero(~sure)
        sizes = np.broadcast_to(self.sizes, self.payoffs.shape)
        solution, error, index = _rest_points(self.payoffs[..., left], sizes[..., left])
        inside = (solution > error)[:, :-1].all(axis=1)
        outside = (solution < -error)[:, :-1].any(axis=1)
        if name == "interior":
            holds[left], sure[left] = inside, inside | outside
            return Verdicts(holds, sure)
        # The last unknown, the mean margin, is minus the trace of the Jacobian.
        sure[left] = outside | (solution < -error)[:, -1] | (inside & (index < 0))
        if name == "permanent":
            errors, own = ROUNDING * sizes, np.arange(self.species)
            resists = self.payoffs + errors < (self.payoffs - errors)[own, own]
            sure |= (resists.sum(axis=0) == self.species - 1).any(axis=0)
        return Verdicts(holds, sure)


def _signs_sure(values: list[tuple[Any, Any]]) -> Any:
    """Whether all the values, each given with its size, are clear of zero. A NaN is not."""
    (value, size), *others = values
    sure = np.abs(value) > ROUNDING * size
    for value, size in others:
        sure &= np.abs(value) > ROUNDING * size
    return sure


def _determinant(m: Entries) -> Any:
    return m[0, 1] * m[1, 2] * m[2, 0] + m[0, 2] * m[2, 1] * m[1, 0]


@cache
def _table(event: Event, species: int) -> Any:
    """Whether the event holds, for each pattern of invasions read as a binary number."""
    assert event.holds is not None
    pairs = list(permutations(range(species), 2))
    codes = np.arange(2 ** len(pairs))
    return event.holds({pair: (codes >> bit) & 1 == 1 for bit, pair in enumerate(pairs)})


def _rest_points(payoffs: Any, sizes: Any) -> tuple[Any, Any, Any]:
    """Solve m x = mean, sum(x) = 1: (x, mean), a bound on its error, and the point's index."""
    n, _, count = payoffs.shape
    own = np.arange(n)
    system, bound = np.zeros((2, count, n + 1, n + 1))
    system[:, :n, :n] = np.moveaxis(payoffs[own, own] - payoffs, -1, 0)
    bound[:, :n, :n] = np.moveaxis(sizes[own, own] + sizes, -1, 0)
    system[:, :n, n] = bound[:, :n, n] = bound[:, n, :n] = 1
    system[:, n, :n] = -1  # With these signs the determinant is positive at a sink.
    index, logarithm = np.linalg.slogdet(system)
    singular = ~np.isfinite(logarithm)
    system[singular] = np.eye(n + 1)
    inverse = np.linalg.inv(system)
    solution = -inverse[:, :, n]
    # With R = I - inverse @ (the true system), the error is R @ (the true solution).
    residual = np.abs(np.eye(n + 1) - inverse @ system) + n * ROUNDING * np.abs(inverse) @ bound
    spread = residual.sum(axis=2)
    error = 2 * spread * np.abs(solution).max(axis=1, keepdims=True)
    error[singular | ~(spread.max(axis=1) < 0.5)] = np.inf
    return solution, error, index
