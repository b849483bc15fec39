"""Probabilities by counting among random communities.

Each community is judged in floating point with one error bound for its whole batch, then if
need be with bounds of its own, then exactly. So ties, tiny eta and heavy tails cost only time.
"""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
import sympy as sp

from crossfeed_sym._coexistence.model.events import PORTRAITS, Event
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._coexistence.simulate.close_calls import (
    NO,
    UNDECIDED,
    YES,
    codes_of,
    exact_codes,
    exact_margins,
)
from crossfeed_sym._coexistence.simulate.criteria import Games
from crossfeed_sym._coexistence.simulate.draws import TINY, Source
from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.rationals import as_fmpq
from crossfeed_sym._numeric.sampling.batches import Tally, run_batches
from crossfeed_sym._numeric.sampling.wilson import Proportion, wilson

DRAWS = 12 * 2**15  # Random numbers to a batch. Changing it changes the counts that a seed gives.


def share_of(counts: Any) -> Proportion:
    """From counts[code of the condition, code of the event], with some sample to divide by."""
    met, open_ = counts[YES].tolist(), counts[UNDECIDED].tolist()
    hits, samples = met[YES], sum(met)
    may_miss, may_hit = (open_[code] + open_[UNDECIDED] for code in (NO, YES))
    low, _ = wilson(hits, samples + may_miss)
    _, high = wilson(hits + met[UNDECIDED] + may_hit, samples + may_hit)
    return Proportion(hits, samples, met[UNDECIDED] + sum(open_), low, high)


def proportion(setting: Setting, eta: sp.Rational, samples: int, seed: int) -> Proportion | None:
    """The share of communities in which the event holds, among those that meet the condition."""
    events = PORTRAITS if setting.event.portrait else (setting.event,)
    settings = tuple(replace(setting, event=event) for event in events)
    counts = _counts(settings, eta, samples, seed)[events.index(setting.event)]
    return share_of(counts) if counts[YES].any() else None


@lru_cache(maxsize=256)  # All portraits are counted at once.
def _counts(settings: tuple[Setting, ...], eta: sp.Rational, samples: int, seed: int) -> Any:
    tally = count(settings, [eta], samples, seed)
    if tally.interrupted:
        raise KeyboardInterrupt
    return tally.total[:, 0]


def affordable_samples(setting: Setting) -> int:
    """A power of ten that takes a few seconds at most."""
    if setting.second.atoms and any(e and e.portrait for e in (setting.event, setting.given)):
        return 10**4  # Games with ties are analysed one by one.
    if setting.first.atoms or setting.second.atoms:
        return 10**6 if setting.species <= 3 else 10**5 if setting.species <= 20 else 10**4
    return 10 ** (7 - sum(setting.species > limit for limit in (3, 8, 30)))


def count(
    settings: Sequence[Setting],
    etas: Sequence[sp.Rational],
    samples: int,
    seed: int,
    *,
    workers: int = 1,
    executor: Executor | None = None,
) -> Tally:
    """Its total is counts[setting, eta, code of the condition, code of the event].

    The settings differ only in their events and conditions.
    """
    census = Census(settings, etas)
    return run_batches(
        census, samples, census.batch, seed, workers=workers, executor=executor, label="simulating"
    )


class Census:
    """The work on one batch. The draws depend on the laws and species, not on eta or events."""

    def __init__(self, settings: Sequence[Setting], etas: Sequence[sp.Rational]) -> None:
        self.arguments, setting = (settings, etas), settings[0]
        standard = setting.standardised()
        self.model, self.species = setting.model, setting.species
        self.first, self.second = Source(standard.first), Source(standard.second)
        self.questions = [[one.event, *filter(None, [one.given])] for one in settings]
        # With equal first-order terms, eta only sets the unit of time.
        self.etas = [as_fmpq(1 if setting.first.is_constant else eta) for eta in etas]
        self.batch = max(64, DRAWS // (self.species * (self.species + 1)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Census, self.arguments

    def __call__(self, rng: np.random.Generator, size: int) -> Any:
        # Once it has freed a block this large, glibc keeps the arrays' pages: twice as fast.
        np.empty(8 * DRAWS)
        n = self.species
        with np.errstate(all="ignore"):  # What overflows is in doubt, and is looked at again.
            return self._count(self.first.draw(rng, (n, size)), self.second.draw(rng, (n, n, size)))

    def _count(self, first: Any, second: Any) -> Any:
        values = self.first.values(first), self.second.values(second)
        largest = self.first.largest(first), self.second.largest(second)
        counts = np.zeros((len(self.questions), len(self.etas), 3, 3), np.int64)
        for k, eta in enumerate(self.etas):
            size = self.model.payoff(largest[0], largest[0], largest[1], float(eta) + TINY)
            games = Games(self._payoffs(*values, float(eta)), size)
            judge = cache(partial(self._judge, games, (first, second), eta))
            for table, events in zip(counts[:, k], self.questions, strict=True):
                _tabulate(table, *(codes_of(event, judge) for event in events))
        return counts

    def _judge(self, games: Games, draws: tuple[Any, Any], eta: Any, event: Event) -> Any:
        holds, sure = games.judge(event)
        codes = holds.view(np.uint8)
        if not sure.all():
            left = np.flatnonzero(~sure)
            codes[left] = self._look_again(event, draws[0][..., left], draws[1][..., left], eta)
        return codes

    def _payoffs(self, first: Any, second: Any, eta: float) -> Any:
        consumer = np.broadcast_to(first[:, None], second.shape)  # So NumPy can add in place.
        return self.model.payoff(consumer, first[None, :], second, eta)

    def _look_again(self, event: Event, first: Any, second: Any, eta: Any) -> Any:
        games = Games(
            self._payoffs(self.first.values(first), self.second.values(second), float(eta)),
            self._payoffs(self.first.sizes(first), self.second.sizes(second), float(eta) + TINY),
        )
        holds, sure = games.judge(event)
        codes = np.where(sure, holds, UNDECIDED)
        if event.holds is None and event.name != "portraits":
            codes[games.dominated] = NO
        left = np.flatnonzero(codes == UNDECIDED)
        if len(left):
            codes[left] = self._judge_exactly(event, first[..., left], second[..., left], eta)
        return codes

    def _judge_exactly(self, event: Event, first: Any, second: Any, eta: Any) -> Any:
        chosen, kind = _distinct(first, second)
        first, second = first[..., chosen], second[..., chosen]
        resolved = self.first.resolved(first)
        resolved &= self.second.resolved(second.reshape(self.species**2, -1))
        if np.count_nonzero(~resolved[kind]) > 2 + self.batch / 100:
            raise UndecidedError(
                "floating point cannot settle over 1% of these communities: the law's draws"
                " overflow or round to one value, or it has irrational atoms that tie"
            )
        codes = np.full(len(resolved), UNDECIDED)
        if resolved.any():
            exact = self.first.exact(first[..., resolved]), self.second.exact(second[..., resolved])
            codes[resolved] = exact_codes(event, exact_margins(self.model, *exact, eta))
        return codes[kind]


def _distinct(first: Any, second: Any) -> tuple[Any, Any]:
    """One community of each kind, and the kind of each: a law of a few atoms repeats them."""
    draws = np.vstack([first, *second]).T.copy()
    keys = draws.view(np.dtype((np.void, draws[0].nbytes))).ravel()
    return np.unique(keys, return_index=True, return_inverse=True)[1:]


def _tabulate(table: Any, event: Any, condition: Any = None) -> None:
    if condition is None:
        groups = {YES: event}
    else:
        groups = {code: event[condition == code] for code in (YES, UNDECIDED)}
    for code, group in groups.items():
        hits, undecided = (np.count_nonzero(group == c) for c in (YES, UNDECIDED))
        table[code] = len(group) - hits - undecided, hits, undecided
