"""The events, each defined once. Most depend only on who invades whom."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import permutations, product
from typing import Any

from crossfeed_sym._core.errors import InputError, unknown

Invades = Mapping[tuple[int, int], Any]  # (i, j): whether rare i invades j; bools or arrays of them


@dataclass(frozen=True)
class Event:
    """`holds` is None for an event that needs the whole payoff matrix."""

    name: str
    meaning: str
    species: int | None = None
    holds: Callable[[Invades], Any] | None = None
    portrait: tuple[int, bool] | None = None  # Bomze's number, and whether the flow is reversed.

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
        Event("portraits", "the game has each of Bomze's portraits", 3),
    )
}
ROBUST = (7, 8, 9, 10, 11, 12, 14, 15, 17, *range(34, 44))  # Bomze's (1983) numbers.
OWN_REVERSES = (11, 39, 43)
PORTRAITS = tuple(
    Event(
        f"portrait-{number}" + "-reversed" * back,
        f"the game has Bomze's portrait {number}" + ", reversed" * back,
        3,
        portrait=(number, back),
    )
    for number in ROBUST
    for back in (False, True)
    if not (back and number in OWN_REVERSES)
)
_NAMED = EVENTS | {event.name: event for event in PORTRAITS}


def _named(name: str) -> Event:
    plain = str(name).strip().lower().replace("_", "-")
    if plain not in _NAMED and plain.startswith("portrait-"):
        raise InputError(
            f"{plain:.40} is no robust portrait. Those are {', '.join(map(str, ROBUST))}, as in"
            f" portrait-12 or portrait-12-reversed; {', '.join(map(str, OWN_REVERSES))} are their"
            " own reverses"
        )
    if plain not in _NAMED:
        raise unknown("event", name, EVENTS)
    return _NAMED[plain]


def events_named(name: str) -> tuple[Event, ...]:
    """The one event of that name, or all the portraits."""
    return PORTRAITS if _named(name).name == "portraits" else (_named(name),)


def event_named(name: str) -> Event:
    event, *others = events_named(name)
    if others:
        raise InputError("portraits is a list of events; name one here, such as portrait-17")
    return event
