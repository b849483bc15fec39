"""Random games, followed until their survivors are settled."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from crossfeed_sym._games.survival.ensembles import Ensemble
from crossfeed_sym._numeric.flows.log_flow import Array
from crossfeed_sym._numeric.flows.stacked_flow import advance, shares

NEAR = 0.01  # How close to a sink, relatively, each share that it holds must be.
FAINT = 0.01  # Of the threshold: a species below this may be one that the sink lacks.
CHECKS_PER_DECADE = 10


@dataclass(frozen=True)
class Runs:
    """A row for each realisation, but for ``history``: all survivors at each time, added up."""

    alive: NDArray[np.bool_]
    settled: NDArray[np.bool_]
    attitudes: Array  # G_j of equation (4.1): of each species towards the community.
    received: Array  # R_j of equation (4.3): of the community towards each species.
    history: NDArray[np.int64]
    drift: float  # The furthest that any final state is from the simplex.

    @classmethod
    def joined(cls, batches: list["Runs"]) -> "Runs":
        rows = ((b.alive, b.settled, b.attitudes, b.received) for b in batches)
        alive, settled, attitudes, received = map(np.concatenate, zip(*rows, strict=True))
        history = np.sum([b.history for b in batches], axis=0)
        return cls(alive, settled, attitudes, received, history, max(b.drift for b in batches))


def checkpoints(ensemble: Ensemble, time: float) -> Array:
    """Times in geometric progression, up to the last."""
    count = int(CHECKS_PER_DECADE * np.log10(max(time * ensemble.scale, 10)))
    return np.asarray(time * 10 ** (np.arange(-count, 1) / CHECKS_PER_DECADE))


def realise(
    ensemble: Ensemble, threshold: float, time: float, rng: np.random.Generator, count: int
) -> list[Runs]:
    """Draw games and uniform starts, and follow them. In a list, so that batches add up."""
    games = np.array([ensemble.matrix(rng) for _ in range(count)])
    games -= np.diagonal(games, axis1=1, axis2=2)[:, None, :].copy()  # g_ij = a_ij - a_jj.
    starts = rng.dirichlet(np.ones(ensemble.species), count)
    times = checkpoints(ensemble, time) * ensemble.scale
    ends, settled, history = follow(games / ensemble.scale, starts, times, threshold)
    drift = max(abs(ends.sum(1) - 1).max(), -ends.min())
    return [Runs(ends > threshold, settled, games.mean(1), games.mean(2), history, float(drift))]


def follow(
    games: Array, starts: Array, times: Array, threshold: float
) -> tuple[Array, NDArray[np.bool_], NDArray[np.int64]]:
    """The final states, which of them are sinks, and the number of survivors at each time.

    No species is removed on the way: one that is far below the threshold may yet return.
    """
    states, settled = starts.copy(), np.zeros(len(games), dtype=bool)
    rows, logs, steps = np.arange(len(games)), np.log(starts), np.ones(len(games))
    history = []
    for duration in np.diff(times, prepend=0):
        if len(rows):
            advance(games, logs, steps, duration)
            states[rows] = x = shares(logs)
            for k in np.flatnonzero(_is_slow(games, x, threshold)):
                if (sink := _sink_near(games[k], x[k], threshold)) is not None:
                    states[rows[k]], settled[rows[k]] = sink, True
            moving = ~settled[rows]
            rows, games, logs, steps = rows[moving], games[moving], logs[moving], steps[moving]
        history.append((states > threshold).sum())
    return states, settled, np.array(history)


def _is_slow(games: Array, x: Array, threshold: float) -> NDArray[np.bool_]:
    """A quick test that spares most of the linear algebra."""
    fitness = (games @ x[..., None])[..., 0]
    rates = fitness - (x * fitness).sum(1, keepdims=True)
    return np.asarray(np.where(x > FAINT * threshold, abs(rates), rates).max(1) < NEAR)


def _sink_near(game: Array, x: Array, threshold: float) -> Array | None:
    present = x > FAINT * threshold
    within, size = game[np.ix_(present, present)], present.sum()
    bordered = np.block([[within, -np.ones((size, 1))], [np.ones(size), 0]])
    try:
        solution = np.linalg.solve(bordered, np.eye(size + 1)[-1])
    except np.linalg.LinAlgError:
        return None
    share, mean = solution[:-1], solution[-1]
    if (abs(share / x[present] - 1) > NEAR).any():
        return None
    if (game[np.ix_(~present, present)] @ share >= mean).any():
        return None
    # The Jacobian on the face, with the direction off the simplex given the eigenvalue -1.
    jacobian = share[:, None] * (within - share @ within - 1)
    if np.linalg.eigvals(jacobian).real.max() >= 0:
        return None
    sink = np.zeros(len(x))
    sink[present] = share
    return sink
