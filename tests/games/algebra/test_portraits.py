"""Bomze's portraits: the published list, what must not change them, and real orbits."""

import csv
import re
from collections import Counter
from functools import cache
from itertools import permutations, product

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import log_softmax, softmax

from crossfeed_sym import analyze
from crossfeed_sym._games.algebra.permanence import permanence
from crossfeed_sym._games.algebra.portrait_code import describe
from crossfeed_sym._games.algebra.portraits import NUMBERS, portrait
from crossfeed_sym._games.algebra.system import System

ROBUST = {*range(7, 13), 14, 15, 17, *range(34, 44)}


def zero_diagonal(a, b, c, d, e, f):
    return [[0, a, b], [c, 0, d], [e, f, 0]]


@cache
def sweep():
    games = (System.of(zero_diagonal(*v)) for v in product(range(-2, 3), repeat=6))
    return [(game, *portrait(game)) for game in games]


def test_the_published_list_under_every_change_that_keeps_a_portrait(shared_data):
    rng = np.random.default_rng(0)
    with (shared_data / "bomze.csv").open() as file:
        rows = [list(map(int, row)) for row in list(csv.reader(file))[1:]]
    assert len(rows) == 49
    for number, *entries in rows:
        a = np.reshape(entries, (3, 3))
        backwards = analyze(-a).portrait
        assert backwards.number == number
        for order in permutations(range(3)):
            b = a[np.ix_(order, order)] * rng.integers(1, 9, 3) + rng.integers(-9, 9, 3)
            found = analyze(b).portrait
            assert (found.number, found.reversed) == (number, False)
            assert analyze(-b).portrait == backwards


@pytest.mark.parametrize(
    ("matrix", "number", "reverse"),
    [
        ("1,1,1; 1,1,1; 2,2,2", 29, False),
        ("2,2,2; 2,2,2; 1,1,1", 29, True),
        ("0,0,-2; 0,0,-1; 0,0,0", 30, False),
        ("1,1,1; 2,2,2; 3,3,3", 43, False),
        ("1,0,0; 0,1,0; 0,0,1", 7, True),
        ("0,0,1; 1,0,0; 0,1,0", 17, False),  # The hypercycle: zero eigenvalues make no new one.
        ("0,-1,0; -1,0,0; -1,1,0", None, False),
    ],
)
def test_known_games(matrix, number, reverse):
    found = analyze(matrix).portrait
    assert (found.number, found.reversed) == (number, reverse)


def test_only_games_of_three_species_have_a_portrait():
    assert analyze("0,1; 1,0").portrait is None
    assert analyze(-np.eye(3), growth="1,1,1").portrait is None


def test_the_table_has_each_number_once():
    assert sorted(NUMBERS.values()) == list(range(49))


def test_the_unclassified_share_is_as_the_manual_gives_it():
    unclassified = [game for game, number, _ in sweep() if number is None]
    assert (len(unclassified), len(sweep())) == (156, 15625)
    assert all(any(point.inertia.zero for point in game.rest_points) for game in unclassified)


def test_hyperbolic_games_have_exactly_the_19_robust_portraits():
    rng, found = np.random.default_rng(1), Counter()
    for entries in rng.integers(-30, 31, (4000, 6)).tolist():
        game = System.of(zero_diagonal(*entries))
        if not game.continua and not any(point.inertia.zero for point in game.rest_points):
            found[portrait(game)[0]] += 1
    assert set(found) == ROBUST


def test_the_permanent_games_are_those_of_four_portraits():
    for game, number, reverse in sweep():
        assert permanence(game).permanent is (number in (7, 9, 15, 17) and not reverse)


def places_reached(a):
    """Where orbits from a lattice of starts end: the set of species that are left, for each."""
    first = np.ravel(list(product([0], [-2.6, -1.1, 0.2, 1.3, 2.9], [-2.8, -0.9, 0.1, 1.5, 2.7])))

    def velocity(_, logs):
        return (softmax(logs.reshape(-1, 3), axis=1) @ a.T).ravel()

    logs = solve_ivp(velocity, (0, 1e6), first, "LSODA", [1e4, 1e6], rtol=1e-9, atol=1e-9).y
    earlier, later = log_softmax(logs.T.reshape(2, -1, 3), axis=2)
    kept = later > earlier - 0.05
    settled = ~(kept & ((later > earlier + 0.05) | (later < -15))).any(1)  # Not merely delayed.
    return {frozenset(np.flatnonzero(row).tolist()) for row in kept[settled]}


def places_described(word):
    """The same from the word: vertices, edges and the interior that receive many orbits."""
    rim, inside = word.split()
    places = {frozenset(range(3))} if inside == "sink" or "*-" in rim or "*=" in rim else set()
    for i, (vertex, edge) in enumerate(re.findall(r"\[(.*?)\]([^\[]*)", rim)):
        if "I" in vertex:
            places.add(frozenset([i]))
        if "I" in edge or "-" in edge.replace("*-", ""):
            places.add(frozenset([i, (i + 1) % 3]))
    return places


def test_descriptions_say_where_real_orbits_end():
    """One game for each portrait in each direction, with as many zeros as it can have."""
    chosen = {}
    for game, number, reverse in sorted(sweep(), key=lambda row: -sum(row[0].matrix, ()).count(0)):
        if number not in (0, 13, 16, 17):  # These go round for ever, or stand still.
            chosen.setdefault((number, reverse), game)
    assert len(chosen) > 70
    for game in chosen.values():
        word = describe(game).replace("*=", "")
        reached = places_reached(np.array(game.matrix, float))
        assert reached == places_described(word), (game.matrix, word)
