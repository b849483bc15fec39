"""``survival``: how many species of a random replicator system survive, and which."""

import os
import warnings
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from crossfeed_sym._core.errors import InterruptedWarning, whole_number
from crossfeed_sym._core.plots import require_plotting
from crossfeed_sym._formulas.printing.passages import Passage
from crossfeed_sym._formulas.result import Result
from crossfeed_sym._games.survival import text as show
from crossfeed_sym._games.survival.reading import read_between, read_ensemble
from crossfeed_sym._games.survival.survivors import Runs, checkpoints, realise
from crossfeed_sym._games.tables.entries import Value
from crossfeed_sym._numeric.sampling.batches import DaskClient, chosen_seed, run_batches

TIME, MAX_TIME = 20_000, 10**6  # In units of the inverse scale of the payoffs.
MAX_RECORDS = 5_000_000  # Species times realisations.
BATCH, BATCH_ENTRIES = 250, 2**19
BINS = 20


@dataclass(frozen=True)
class Bin:
    """The species, of all realisations, whose mean attitude is from ``low`` to ``high``."""

    low: float
    high: float
    species: int
    survivors: int
    probability: float


@dataclass(frozen=True)
class Survival(Result):
    """``low`` and ``high`` bound the mean at 95%; ``unsettled`` is a share of the realisations."""

    mean_survivors: float
    low: float
    high: float
    error: float
    distribution: dict[int, int]
    unsettled: float
    attitudes: tuple[Bin, ...]
    received_attitudes: tuple[Bin, ...]
    times: tuple[float, ...]
    history: tuple[float, ...]
    simplex_error: float
    species: int
    ensemble: str
    entries: tuple[float, float]
    band: int | None
    density: float | None
    rewiring: float | None
    threshold: float
    time: float
    realisations: int
    seed: int
    interrupted: bool

    def _passages(self, width: int) -> Sequence[Passage]:
        return show.passages(self)


def survival(
    species: int = 32,
    ensemble: str = "full",
    *,
    low: Value | None = None,
    high: Value | None = None,
    band: int | None = None,
    density: Value | None = None,
    rewiring: Value | None = None,
    threshold: Value | None = None,
    time: Value | None = None,
    realisations: int = 1000,
    seed: int | None = None,
    workers: int = 1,
    executor: Executor | DaskClient | None = None,
    plot: str | os.PathLike[str] | None = None,
) -> Survival:
    """The survivors of random games of so many ``species`` (Bouzat and Zanette).

    The ``ensemble`` is ``"full"``, ``"diagonal"``, ``"banded"`` with ``band`` diagonals (7),
    ``"disordered"`` with that ``density`` of entries off the diagonal (2 / species), or
    ``"rewired"``: a band whose entries move with the chance ``rewiring`` (1/2). Non-zero entries
    are uniform from ``low`` to ``high`` (-3/2 to -1/2).

    Each of the ``realisations`` runs from a uniformly random start until it reaches a sink, or
    until ``time``; a species survives if it then exceeds ``threshold`` (0.001 / species).
    ``seed``, ``workers``, ``executor`` and Ctrl-C work as in ``simulate``. ``plot`` names a .pdf,
    .png or .svg file for the distributions.

    >>> survival(4, "diagonal", realisations=10, seed=1).mean_survivors
    4.0
    """
    if plot is not None:
        require_plotting(plot)
    shape = {"band": band, "density": density, "rewiring": rewiring}
    games = read_ensemble(ensemble, species, low, high, **shape)
    size, unit = games.species, 1 / games.scale
    realisations = whole_number("realisations", realisations, 1, MAX_RECORDS // size)
    least, end = 1e-3 / size, TIME * unit
    if threshold is not None:  # Below the mean share, so that some species survives.
        least = read_between(threshold, "the threshold", 1e-30, 0.5 / size)
    if time is not None:
        end = read_between(time, "the time", unit / 1e6, MAX_TIME * unit)
    seed, batch = chosen_seed(seed), min(BATCH, BATCH_ENTRIES // size**2)
    work = partial(realise, games, least, end)
    tally = run_batches(
        work, realisations, batch, seed, workers=workers, executor=executor, label="realisations"
    )
    if tally.interrupted:
        warnings.warn(f"interrupted after {tally.samples} runs", InterruptedWarning, stacklevel=3)
    runs = Runs.joined(tally.total)
    counts = runs.alive.sum(1)
    result = Survival(
        *_mean(counts, size),
        distribution={k: int(n) for k, n in enumerate(np.bincount(counts)) if n},
        unsettled=float((~runs.settled).mean()),
        attitudes=_bins(runs.attitudes, runs.alive),
        received_attitudes=_bins(runs.received, runs.alive),
        times=tuple(checkpoints(games, end).tolist()),
        history=tuple((runs.history / tally.samples).tolist()),
        simplex_error=runs.drift,
        species=size,
        ensemble=games.name,
        entries=(games.low, games.high),
        band=games.band,
        density=games.density,
        rewiring=games.rewiring,
        threshold=least,
        time=end,
        realisations=tally.samples,
        seed=seed,
        interrupted=tally.interrupted,
    )
    if plot is not None:
        show.draw_survival(result, plot)
    return result


def _mean(counts: NDArray[np.int64], size: int) -> tuple[float, float, float, float]:
    """The mean, Student's interval and the standard error, which is at least one survivor's."""
    mean, runs = float(counts.mean()), len(counts)
    if runs == 1:
        return mean, 1.0, float(size), float(size)
    error = max(float(counts.std(ddof=1)) / runs**0.5, 1 / runs)
    margin = float(stdtrit(runs - 1, 0.975)) * error
    return mean, max(mean - margin, 1.0), min(mean + margin, float(size)), error


def _bins(attitudes: NDArray[np.float64], alive: NDArray[np.bool_]) -> tuple[Bin, ...]:
    """Equation (4.2): the share of survivors in each bin that holds any species."""
    species, edges = np.histogram(attitudes, BINS)
    survivors, _ = np.histogram(attitudes[alive], edges)
    rows = zip(*(v.tolist() for v in (edges[:-1], edges[1:], species, survivors)), strict=True)
    return tuple(Bin(low, high, n, kept, kept / n) for low, high, n, kept in rows if n)
