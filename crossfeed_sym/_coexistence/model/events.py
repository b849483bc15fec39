"""The events, each defined once. Most depend only on who invades whom."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import permutations, product
from typing import Any

from crossfeed_sym._core.errors import unknown

Invades = Mapping[tuple[int, int], Any]  # (i, j): whether rare i invades j; bools or arrays of them


@dataclass(frozen=True)
class Event:
    """`holds` is None for an event that needs the whole payoff matrix."""

    name: str
    meaning: str
    species: int | None = None
    holds: Callable[[Invades], Any] | None = None

    def patterns(self, species: int) -> Iterator[dict[tuple[int, int], bool]]:
        """Every pattern of invasions in which the event holds."""
        assert self.holds is not None
        pairs = list(permutations(range(species), 2))
        choices = [True] if self.holds is _all_pairs else [False, True]
        for answers in product(choices, repeat=len(pairs)):
            if self.holds(pattern := dict(zip(pairs, answers, strict=True))):
                yield pattern


def _all_pairs(invades: Invades) -> Any:
    return sum(invades.values()) == len(invades)


def pairs_of(coexisting: int, bistable: int = 0) -> Callable[[Invades], Any]:
    """So many pairs coexist and so many are bistable; in the others exactly one invades."""

    def holds(invades: Invades) -> Any:
        pairs = [(invades[i, j], invades[j, i]) for i, j in invades if i < j]
        both, one = sum(a & b for a, b in pairs), sum(a ^ b for a, b in pairs)
        return (both == coexisting) & (one == len(pairs) - coexisting - bistable)

    return holds


def _intransitive(invades: Invades) -> Any:
    in_step = (invades[0, 1] == invades[1, 2]) & (invades[1, 2] == invades[2, 0])
    return pairs_of(0)(invades) & in_step


EVENTS = {
    event.name: event
    for event in (
        Event("coexistence", "each of two species invades the other", 2, _all_pairs),
        Event("three-pairs", "all three pairs coexist", 3, pairs_of(3)),
        Event(
            "two-pairs", "two pairs coexist, and in the third exactly one invades", 3, pairs_of(2)
        ),
        Event(
            "one-pair", "one pair coexists, and in each other exactly one invades", 3, pairs_of(1)
        ),
        Event("intransitive", "three species form a cycle of dominance", 3, _intransitive),
        Event("all-pairs", "every pair coexists", None, _all_pairs),
        Event("interior", "a rest point with all species present exists"),
        Event("stable", "a rest point with all species present exists and is a sink"),
        Event("permanent", "the boundary of the simplex repels"),
    )
}


def event_named(name: str) -> Event:
    plain = str(name).strip().lower().replace("_", "-")
    if plain not in EVENTS:
        raise unknown("event", name, EVENTS)
    return EVENTS[plain]
