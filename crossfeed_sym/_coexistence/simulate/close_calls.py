"""The games that floating point leaves in doubt, judged one by one in rational arithmetic."""

from collections.abc import Callable
from functools import lru_cache
from itertools import permutations
from typing import Any

import numpy as np
from flint import fmpq

from crossfeed_sym._coexistence.model.events import EVENTS, PORTRAITS, Event
from crossfeed_sym._coexistence.model.models import Model
from crossfeed_sym._games.algebra.permanence import permanence
from crossfeed_sym._games.algebra.portraits import portrait
from crossfeed_sym._games.algebra.system import MAX_SPECIES, Point, System

NO, YES, UNDECIDED = 0, 1, 2
CODES = {False: NO, True: YES, None: UNDECIDED}
# The codes of the event "portraits", which says which one a game has.
LABELS: dict[object, int] = {event.portrait: 3 + k for k, event in enumerate(PORTRAITS)}


def exact_margins(model: Model, first: Any, second: Any, eta: fmpq) -> Any:
    """m[i, j, game] from arrays of rationals. For eta = 0, at an eta that acts as the limit."""
    own = np.arange(len(first))
    rare, resident = first[:, None], first[None, :]
    draws = (second, second[own, own][None])
    if eta:
        return model.margin(rare, resident, draws, np.array(eta, object))
    gaps = model.margin(rare, resident, draws, 0)
    slopes = model.margin(rare, resident, draws, 1) - gaps
    # Once the second order cannot bridge any gap in the first, no event changes any more.
    least = np.where(gaps == 0, fmpq(1), np.abs(gaps)).min(axis=(0, 1))
    return gaps + slopes * (least / (1 + 2 * np.abs(slopes).max(axis=(0, 1))))


def exact_codes(event: Event, margins: Any) -> Any:
    species = len(margins)
    if event.holds is not None:
        return event.holds({pair: margins[pair] > 0 for pair in permutations(range(species), 2)})
    games = np.moveaxis(margins, -1, 0).tolist()
    judge = _remembered if species <= 4 else _verdict
    return np.array([judge(event.name, tuple(map(tuple, game))) for game in games])


def codes_of(event: Event, judge: Callable[[Event], Any]) -> Any:
    """The judge's codes. For a portrait it is asked to label the games, once for all portraits."""
    if not event.portrait:
        return judge(event)
    labels = judge(EVENTS["portraits"])
    return np.where(labels == UNDECIDED, UNDECIDED, labels == LABELS[event.portrait])


def _verdict(name: str, matrix: tuple[tuple[fmpq, ...], ...]) -> int:
    system = System(matrix)
    return LABELS.get(portrait(system), NO) if name == "portraits" else CODES[_holds(name, system)]


def _holds(name: str, system: System) -> bool | None:
    if system.size > MAX_SPECIES and name == "permanent":
        return None
    if name == "permanent":
        return permanence(system).permanent
    point = system.face(tuple(range(system.size)))
    if name == "interior":
        return point is not None
    return isinstance(point, Point) and point.stability == "sink"


_remembered = lru_cache(maxsize=2**13)(_verdict)  # A law of a few atoms repeats its games.
