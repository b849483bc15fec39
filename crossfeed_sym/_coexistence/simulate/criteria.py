"""The events for many games at once, in floating point, with a doubt wherever rounding could tell.

Games lie along the last axis. Subtracting a constant from a column does not change the dynamics,
so all is read off the margins m[i, j] = A[i, j] - A[j, j].
"""

from functools import cache, cached_property
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from crossfeed_sym._coexistence.model.events import EVENTS, Event
from crossfeed_sym._coexistence.simulate.close_calls import exact_codes
from crossfeed_sym._core.rationals import as_fmpq

ROUNDING = 2.0**-47  # Relative to the terms that went into a value: 64 roundings, of 30 at most.
SMALLEST = 1e-90  # No size counts as less, so that a product of three cannot underflow.
CYCLE = ((0, 1, 2), (1, 2, 0), (2, 0, 1))
_LABELS = np.zeros(2**13, np.uint8)  # The portrait of each pattern of signs that has been met.


class Verdicts(NamedTuple):
    """`holds` means nothing where `sure` is false."""

    holds: Any
    sure: Any


class Games:
    """Payoffs A[i, j, game], and bounds on the terms that each is the sum of.

    `sizes` has the shape of the payoffs, or is one number that serves for all. The payoffs
    are overwritten with the margins.
    """

    def __init__(self, payoffs: Any, sizes: Any) -> None:
        for j, own in enumerate(payoffs.diagonal().T):
            payoffs[:j, j] -= own
            payoffs[j + 1 :, j] -= own
            payoffs[j, j] = 0
        self.margins, self.species = payoffs, len(payoffs)
        self.sizes = sizes + (sizes.diagonal().T if np.ndim(sizes) else sizes) + SMALLEST

    def judge(self, event: Event) -> Verdicts:
        if event.holds is not None:
            invades, sure = _invasions(self.margins, self.sizes)
            return Verdicts(_pattern_in(event, invades), sure)
        if self.species > 3:
            return self._judge_many(event.name)
        if self.species == 3:
            return self._judge_three(event.name)
        invades, sure = _invasions(self.margins, self.sizes)
        one, other = invades[0, 1], invades[1, 0]
        return Verdicts(one == other if event.name == "interior" else one & other, sure)

    @cached_property
    def dominated(self) -> Any:
        """Whether one species surely beats another everywhere, which leaves no interior point."""
        totals = self.margins.sum(axis=1, keepdims=True)
        best, worst = totals.argmax(axis=0, keepdims=True), totals.argmin(axis=0, keepdims=True)
        errors = ROUNDING * self.sizes
        least = np.take_along_axis(self.margins - errors, best, axis=0)
        return (least > np.take_along_axis(self.margins + errors, worst, axis=0)).all(axis=(0, 1))

    def _judge_three(self, name: str) -> Verdicts:
        """The rest point is proportional to x = adj(m) 1, and the mean payoff there to det(m).

        It is a sink if x and det(m) are positive. It then attracts the whole interior unless a
        boundary point resists invasion: a vertex, or the point of a bistable pair.
        """
        m, s = self.margins, self.sizes
        s = s if np.ndim(s) else np.full((3, 3), s)
        a, b, c = (
            _positive(
                m[j, k] * (m[i, j] - m[k, j]) + m[i, k] * m[k, j],
                s[j, k] * (s[i, j] + s[k, j]) + s[i, k] * s[k, j],
            )
            for i, j, k in CYCLE
        )
        sure = a.sure & b.sure & c.sure
        if name == "portraits":
            return self._portraits([a, b, c, _positive(_determinant(m), _determinant(s))])
        if name == "interior":
            return Verdicts((a.holds == b.holds) & (b.holds == c.holds), sure)
        holds = a.holds & b.holds & c.holds
        left = np.flatnonzero(holds)
        m, s = m.take(left, axis=-1), s[..., left] if s.ndim == 3 else s[..., None]
        passes, clear = _positive(_determinant(m), _determinant(s))
        if name == "permanent":
            invades, plain = _invasions(m, s)
            clear &= plain
            for i, j, k in CYCLE:
                passes &= (invades[j, i] | invades[k, i]) & (invades[j, k] | invades[k, j])
        holds[left], sure[left] = passes, sure[left] & clear
        return Verdicts(holds, sure)

    def _portraits(self, signs: list[Verdicts]) -> Verdicts:
        """Labels. Those signs and the invasions fix them, so one game is analysed for its like."""
        invades, sure = _invasions(self.margins, self.sizes)
        sure &= np.all([sign.sure for sign in signs], axis=0)
        bits = np.array([*invades.reshape(9, -1), *(sign.holds for sign in signs)])
        kinds = np.where(sure, 2 ** np.arange(len(bits)) @ bits, -1)
        for kind, game in zip(*np.unique(kinds, return_index=True), strict=True):
            if kind >= 0 and not _LABELS[kind]:
                margins = np.vectorize(as_fmpq, [object])(self.margins[..., game, None])
                _LABELS[kind] = exact_codes(EVENTS["portraits"], margins)[0]
        return Verdicts(_LABELS[kinds], sure)

    def _judge_many(self, name: str) -> Verdicts:
        """A sink and a permanent game both have an interior point of negative trace and the
        index of a sink. Floats only rule games out; the few that are left stay in doubt."""
        holds, sure = np.zeros_like(self.dominated), self.dominated.copy()
        left = np.flatnonzero(~sure)
        margins, sizes = np.broadcast_arrays(self.margins, self.sizes)
        solution, error, index = _rest_points(margins[..., left], sizes[..., left])
        inside = (solution > error)[:, :-1].all(axis=1)
        outside = (solution < -error)[:, :-1].any(axis=1)
        if name == "interior":
            holds[left], sure[left] = inside, inside | outside
            return Verdicts(holds, sure)
        # The last unknown, the mean margin, is minus the trace of the Jacobian.
        sure[left] = outside | (solution < -error)[:, -1] | (inside & (index < 0))
        if name == "permanent":
            resists = margins < -ROUNDING * self.sizes
            sure |= (resists.sum(axis=0) == self.species - 1).any(axis=0)
        return Verdicts(holds, sure)


def _positive(values: Any, sizes: Any) -> Verdicts:
    """It is sure where the value is clear of zero, which a NaN is not."""
    errors = ROUNDING * sizes
    positive = values > errors
    return Verdicts(positive, positive | (values < -errors))


def _invasions(margins: Any, sizes: Any) -> Verdicts:
    """Who invades whom in each game, and whether all of that is sure."""
    invades, clear = _positive(margins, sizes)
    own = np.arange(len(margins))
    clear[own, own] = True
    return Verdicts(invades, clear.all(axis=(0, 1)))


def _pattern_in(event: Event, invades: Any) -> Any:
    assert event.holds is not None
    pairs = list(permutations(range(len(invades)), 2))
    if len(invades) > 3:
        return event.holds({pair: invades[pair] for pair in pairs})
    code = np.zeros(invades.shape[-1], np.uint8)
    for pair in reversed(pairs):
        code += code
        code += invades[pair].view(np.uint8)
    return _table(event, len(invades)).take(code)


def _determinant(m: Any) -> Any:
    return m[0, 1] * m[1, 2] * m[2, 0] + m[0, 2] * m[2, 1] * m[1, 0]


@cache
def _table(event: Event, species: int) -> Any:
    """Whether the event holds, for each pattern of invasions read as a binary number."""
    assert event.holds is not None
    pairs = list(permutations(range(species), 2))
    codes = np.arange(2 ** len(pairs))
    return event.holds({pair: (codes >> bit) & 1 == 1 for bit, pair in enumerate(pairs)})


def _rest_points(margins: Any, sizes: Any) -> tuple[Any, Any, Any]:
    """Solve m x = mean, sum(x) = 1: (x, mean), a bound on its error, and the point's index."""
    n, _, count = margins.shape
    system, bound = np.zeros((2, count, n + 1, n + 1))
    system[:, :n, :n] = np.moveaxis(-margins, -1, 0)
    bound[:, :n, :n] = np.moveaxis(sizes, -1, 0)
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
