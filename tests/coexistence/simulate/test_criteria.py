"""The vectorised criteria against the exact analysis of each game."""

from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossfeed_sym import analyze
from crossfeed_sym._coexistence.model.events import EVENTS
from crossfeed_sym._coexistence.simulate.criteria import Games

WHOLE = ("interior", "stable", "permanent")


def judged(payoffs, name):
    with np.errstate(all="ignore"):
        return Games(payoffs.astype(float), np.abs(payoffs)).judge(EVENTS[name])


def exact(game):
    found, n = analyze(game.tolist()), len(game)
    inside = [point for point in found.rest_points if len(point.support) == n]
    return {
        "interior": bool(inside) or any(len(c.support) == n for c in found.continua),
        "stable": any(point.stability == "sink" for point in inside),
        "permanent": found.permanent,
    }


def random_games(species, count, top):
    """Whole payoffs; a weaker diagonal in every other game makes the rare events common."""
    games = np.random.default_rng(top).integers(-top, top + 1, (species, species, count))
    games[range(species), range(species), ::2] -= top
    return games


@pytest.mark.parametrize(
    ("species", "count", "top"),
    [(2, 200, 10**6), (2, 100, 2), (3, 2000, 10**6), (3, 800, 2), (4, 400, 10**6), (4, 200, 2)],
)
def test_sure_verdicts_are_those_of_analyze(species, count, top):
    games = random_games(species, count, top)
    verdicts, seen = {name: judged(games, name) for name in WHOLE}, Counter()
    for k in range(count):
        for name, truth in exact(games[..., k]).items():
            holds, sure = (column[k] for column in verdicts[name])
            assert not sure or holds == truth, (name, games[..., k])
            seen[name, truth] += 1
            # Without ties, only a candidate among four or more species is left to the exact route.
            assert sure or top == 2 or (species > 3 and name != "interior")
    assert all(seen[name, truth] >= 5 for name in WHOLE for truth in (False, True))
    assert top == 2 or all(sure.mean() > 0.6 for _, sure in verdicts.values())


@pytest.mark.parametrize("name", ["three-pairs", "two-pairs", "one-pair", "intransitive"])
def test_pair_patterns_are_those_of_the_pairs_alone(name):
    games = random_games(3, 150, 10**6)
    holds, sure = judged(games, name)
    assert sure.all() and holds.any()
    for k in range(150):
        winners = []
        for pair in ([0, 1], [1, 2], [2, 0]):
            points = analyze(games[np.ix_(pair, pair)][..., k].tolist()).rest_points
            winners.append([tuple(p.support) for p in points if p.stability == "sink"])
        coexisting = winners.count([(1, 2)]) if all(len(w) == 1 for w in winners) else None
        cycle = winners in ([[(1,)]] * 3, [[(2,)]] * 3)
        wanted = {"three-pairs": 3, "two-pairs": 2, "one-pair": 1}.get(name)
        assert holds[k] == (cycle if wanted is None else coexisting == wanted)


@given(st.integers(0, 2**32), st.integers(2, 5), st.sampled_from([*WHOLE, "all-pairs"]))
def test_events_ignore_labels_units_and_column_constants(seed, species, name):
    rng = np.random.default_rng(seed)
    games = rng.normal(size=(species, species, 300)) - np.eye(species)[..., None]
    order = rng.permutation(species)
    changed = (7 * games + rng.normal(size=(1, species, 300)))[np.ix_(order, order)]
    before, after = judged(games, name), judged(changed, name)
    both = before.sure & after.sure
    assert both.any() and (before.holds == after.holds)[both].all()


def test_a_cycle_is_permanent_in_both_directions_if_gains_outweigh_losses():
    for gain, loss in ((2, 1), (1, 2)):
        cycle = np.array([[0, gain, -loss], [-loss, 0, gain], [gain, -loss, 0]])
        games = np.stack([cycle[np.ix_(p, p)] for p in permutations(range(3))], axis=-1)
        holds, sure = judged(games, "permanent")
        assert sure.all() and (holds == (gain > loss)).all()


def test_a_tie_hidden_by_rounding_is_not_sure():
    game = np.array([[0.3, 1], [0.1 + 0.2, 0]])[..., None]
    assert not judged(game, "coexistence").sure.any()
