"""Ties, vanishing eta and heavy tails: right, or refused."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from crossfeed_sym import UndecidedError, analyze, simulate


def near(result, expected):
    error = (expected * (1 - expected) / result.samples) ** 0.5
    return abs(result.estimate - expected) <= 4 * error + result.undecided / result.samples


def atoms(*places):
    return f"mixture({', '.join(f'1/{len(places)}, constant({place})' for place in places)})"


def enumerated(first, second, eta, gain):
    """Two species, over every outcome, in fractions."""
    first, second = ([Fraction(place) for place in law] for law in (first, second))
    outcomes = list(product(first, first, second, second, second, second))
    return np.mean(
        [
            a + eta * gain(p, a, b) > b + eta * gain(q, b, b)
            and b + eta * gain(r, b, a) > a + eta * gain(s, a, a)
            for a, b, p, q, r, s in outcomes
        ]
    )


@pytest.mark.parametrize(
    ("model", "gain"),
    [
        ("independent", lambda draw, consumer, producer: draw),
        ("tree", lambda draw, consumer, producer: draw * producer),
        ("consumer-tree", lambda draw, consumer, producer: draw * consumer),
    ],
)
@pytest.mark.parametrize("eta", ["1", "1/3", "1e-30", "0"])
def test_ties_between_atoms_that_floats_cannot_hold(model, gain, eta):
    first, second = ("0.1", "0.2", "0.3"), ("0", "0.3", "1")
    found = simulate(
        atoms(*first), second=atoms(*second), model=model, eta=eta, samples=20_000, seed=1
    )
    expected = enumerated(first, second, Fraction(eta) or Fraction(1, 10**9), gain)
    assert near(found, expected) and not found.undecided


def test_degenerate_games_of_three_species():
    games = [analyze(np.reshape(bits, (3, 3)).tolist()) for bits in product((0, 1), repeat=9)]
    inside = [any(len(x.support) == 3 for x in (*g.rest_points, *g.continua)) for g in games]
    for event, truths in (("interior", inside), ("permanent", [g.permanent for g in games])):
        options = {"second": atoms("0.1", "0.3"), "eta": 0.7, "samples": 20_000, "seed": 1}
        assert near(simulate("constant", event=event, **options), np.mean(truths))


@pytest.mark.parametrize("eta", [0, "1e-30", "1e-400"])
def test_as_eta_vanishes_only_equal_first_orders_leave_room(eta):
    options = {"second": "normal", "eta": eta, "event": "interior", "samples": 10_000, "seed": 1}
    assert simulate("uniform", **options).hits == 0
    assert simulate("uniform", species=5, **options).hits == 0
    assert near(simulate("constant(3)", **options), 1 / 4)
    assert near(simulate(atoms(1, 2), **options), 1 / 4 * 1 / 4)


@pytest.mark.parametrize("event", ["interior", "stable", "permanent", "all-pairs"])
@pytest.mark.parametrize("model", ["independent", "tree", "consumer-tree"])
def test_a_constant_second_order_leaves_one_winner(event, model):
    found = simulate("exp", second="constant(1/3)", model=model, event=event, eta=1, samples=5000)
    assert (found.hits, found.undecided) == (0, 0)


def test_a_neutral_game_rests_everywhere_and_attracts_nothing():
    for event, hits in (("interior", 50), ("stable", 0), ("permanent", 0), ("one-pair", 0)):
        assert simulate("constant", second="constant", eta=1, event=event, samples=50).hits == hits


@pytest.mark.parametrize(
    "law",
    [
        *("cauchy", "pareto(1/20)", "lognormal(0, 40)", "gamma(1/100)", "beta(1/10, 1/10)"),
        *("normal(1e30, 1e-30)", "uniform(0, 1e400)", "exponential(lam)", "pdf(2x, 0, 1)"),
    ],
)
def test_any_continuous_law_gives_one_sixth_at_eta_one(law):
    assert near(simulate(law, eta=1, samples=50_000, seed=1), 1 / 6)


def test_an_irrational_atom_beside_a_density():
    options = {"eta": 1, "event": "permanent", "samples": 5000, "seed": 1}
    found = simulate("mixture(1/2, constant(1), 1/2, lognormal(1, 1))", **options)
    nearby = simulate("mixture(1/2, constant(0.36787944117), 1/2, lognormal)", **options)
    assert (found.hits, found.undecided) == (nearby.hits, 0)


def test_a_far_location_in_a_tree():
    """Here the margins are those of the independent model, to one part in 1e20."""
    far = simulate("uniform(1e20, 1e20 + 1)", model="tree", eta="1e-20", samples=3000, seed=1)
    assert far.hits == simulate("uniform", eta=1, samples=3000, seed=1).hits


def test_only_the_ratio_of_the_two_orders_counts():
    options = {"event": "permanent", "samples": 3000, "seed": 1}
    lopsided = simulate("normal", second="normal(0, 1e400)", eta="1e-400", **options)
    assert lopsided.hits == simulate("normal", eta=1, **options).hits > 0


@pytest.mark.parametrize(
    "law",
    [
        *("lognormal(0, 500)", "gamma(1/1000)", "beta(1/100, 1/100)"),
        "mixture(1/2, normal, 1/2, normal(1e20, 1))",
        "mixture(1/2, constant(0), 1/2, gamma(1/1000))",
        atoms(0, 1, "1 + 1e-30"),
        atoms(0, 1, "sqrt(2)"),
    ],
)
def test_laws_beyond_floating_point_are_refused(law):
    with pytest.raises(UndecidedError, match="floating point"):
        simulate(law, eta=1, seed=1)


def test_repeated_games_with_ties_each_count():
    """With draws of 0 and 1, two of the 512 games are cycles. Both are permanent hypercycles."""
    options = {"second": "bernoulli(1/2)", "eta": 1, "samples": 30_000, "seed": 1}
    run = simulate("constant", event="permanent", given="intransitive", **options)
    assert run.hits == run.samples
    assert abs(run.samples - 30_000 / 256) < 45
