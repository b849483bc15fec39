"""Verdicts on permanence: their certificates rechecked, and held against long trajectories."""

from fractions import Fraction

import numpy as np
import pytest

from crossfeed_sym import UndecidedError, analyze
from crossfeed_sym.dynamics import to_game, trajectory


def hypercycle(size):
    return np.roll(np.eye(size, dtype=int), 1, axis=0)


def may_leonard(alpha, beta):
    return [[-1, -alpha, -beta], [-beta, -1, -alpha], [-alpha, -beta, -1]]


def rates(a, growth, x):
    x = np.array([Fraction(str(value)) for value in x])
    fitness = np.array(a, object) @ x
    return fitness - x @ fitness if growth is None else fitness + np.array(growth, object)


def test_a_centre_is_not_permanent():
    result = analyze("0,-1,1; 1,0,-1; -1,1,0")
    assert (result.permanent, result.portrait.number) == (False, 16)
    assert result.rest_points[-1].tendency == "centre"


@pytest.mark.parametrize(("size", "stability"), [(3, "sink"), (4, "non-hyperbolic"), (5, "saddle")])
def test_hypercycles_are_permanent_whatever_their_interior_point(size, stability):
    result = analyze(hypercycle(size))
    assert result.permanent is True
    assert result.rest_points[-1].support == tuple(range(1, size + 1))
    assert result.rest_points[-1].stability == stability


@pytest.mark.parametrize(
    ("matrix", "growth", "permanent", "kind"),
    [
        ("0,1; 1,0", None, True, "average-lyapunov"),
        ("1,0; 0,1", None, False, "uninvadable"),
        ("0,0; 0,0", None, False, "interior-continuum"),
        ("0,-2,1; 1,0,-2; -2,1,0", None, False, "trace"),
        ("-1", "1", True, "average-lyapunov"),
        ("1", "-1", False, "uninvadable"),
        ("0,-1; 1,0", "1,-1", False, "trace"),  # Lotka's neutral cycles.
        ("-1,-1; 1,0", "2,-1", True, "average-lyapunov"),
        ("0,-1; 1,-1", "1,-1", True, "global-sink"),  # The prey alone is unbounded.
        ("-1,1/2; 1/2,-1", "1,1", True, "average-lyapunov"),
        ("-1,2; 2,-1", "1,1", False, "no-interior-point"),
        ("1,-2; 2,-3", "1,1", True, "global-sink"),
        ("2,-8; 1,-3", "6,2", False, "unbounded"),
        (may_leonard(0.8, 1.1), "1,1,1", True, "average-lyapunov"),
        (may_leonard(0.8, 1.3), "1,1,1", False, "attracting-cycle"),
        (may_leonard(0.8, 1.2), "1,1,1", None, "undecided"),
    ],
)
def test_textbook_systems(matrix, growth, permanent, kind):
    result = analyze(matrix, growth=growth)
    assert (result.permanent, result.certificate.kind) == (permanent, kind)


def test_a_stable_rest_point_is_not_enough_when_densities_explode():
    matrix, growth = "2,-8; 1,-3", "6,2"
    result = analyze(matrix, growth=growth)
    assert result.rest_points[-1].stability == "sink"
    assert (result.permanent, result.certificate.point) == (False, (1, 0))
    with pytest.raises(UndecidedError, match="explode"):
        trajectory(matrix, [1000, 1], 10, growth=growth)


def random_systems(count, seed, is_game, sizes):
    """Systems with an interior rest point, since the others are easy."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        size = rng.choice(sizes)
        a = rng.integers(-5, 6, (size, size)) - rng.integers(0, 7) * np.eye(size, dtype=int)
        totals = a @ rng.integers(1, 3, size) if not is_game else a.sum(1)
        if is_game:
            yield (size * a - totals[:, None]).tolist(), None
        else:
            yield a.tolist(), (-totals).tolist()


@pytest.mark.parametrize("is_game", [True, False])
def test_certificates_hold_in_plain_fractions(is_game):
    seen = set()
    for a, growth in random_systems(150, 1, is_game, [2, 3, 4, 5, 6]):
        result = analyze(a, growth=growth)
        why = result.certificate
        seen.add(why.kind)
        if why.kind == "average-lyapunov":
            corners = [corner for continuum in result.continua for corner in continuum.corners]
            boundary = [x for x in [p.x for p in result.rest_points] + corners if 0 in x]
            assert min(why.weights) > 0
            assert all(rates(a, growth, x) @ why.weights > 0 for x in boundary)
        if why.kind == "uninvadable":
            assert 0 in why.point
            for value, rate in zip(why.point, rates(a, growth, why.point), strict=True):
                assert rate == 0 if value else rate < 0
    assert {"average-lyapunov", "uninvadable"} <= seen


def test_verdicts_on_random_games_agree_with_long_trajectories():
    verdicts = []
    for a, _ in random_systems(45, 2, True, [2, 3, 4]):
        result, size = analyze(a), len(a)
        why = result.certificate
        if result.permanent:
            starts = [np.where(np.arange(size) == i, 1, 1e-5) for i in range(size)]
        elif why.kind == "uninvadable":
            starts = [np.array(why.point, float) + 1e-9]
        else:
            continue
        for start in starts:
            states = trajectory(a, start / start.sum(), 400).states
            if result.permanent:
                assert states[-100:].min() > 1e-4
            else:  # The rest point may repel within its face, but first the absent species fall.
                assert states.min() < 1e-10
        verdicts.append(result.permanent)
    assert min(verdicts.count(True), verdicts.count(False)) >= 10


def test_orbits_near_an_attracting_cycle_lose_their_species():
    states = trajectory(may_leonard(0.8, 1.3), [0.1, 0.2, 0.3], 2000, growth="1,1,1").states
    assert states[-50:].min() < 1e-20


def test_lotka_volterra_verdicts_agree_with_the_game_of_the_same_orbits():
    compared = 0
    for a, growth in random_systems(200, 3, False, [1, 2, 3]):
        verdicts = {analyze(a, growth=growth).permanent, analyze(to_game(a, growth)).permanent}
        assert verdicts != {True, False}
        assert len(a) == 3 or None not in verdicts
        compared += None not in verdicts
    assert compared > 150


def test_subsets_are_the_verdicts_on_submatrices():
    for a, growth in [*random_systems(4, 4, True, [4]), *random_systems(4, 5, False, [4])]:
        expected = {True: [], None: [], False: []}
        for mask in range(1, 16):
            kept = [i for i in range(4) if mask >> i & 1]
            part = np.array(a)[np.ix_(kept, kept)]
            alone = growth is None and len(kept) == 1
            verdict = alone or analyze(part, growth=growth and np.array(growth)[kept]).permanent
            expected[verdict].append(tuple(i + 1 for i in kept))
        result = analyze(a, growth=growth, subsets=True)
        assert sorted(result.permanent_subsets) == sorted(expected[True])
        assert sorted(result.undecided_subsets) == sorted(expected[None])


def test_the_41_subsets_of_friedman_and_others(shared_data, crossfeed):
    folder = shared_data / "friedman2017"
    words = folder / "A.csv", "--growth", folder / "r.csv", "--subsets", "--format", "json"
    found = crossfeed("analyze", *words).json
    expected = [list(map(int, line.split(","))) for line in (folder / "H.dat").read_text().split()]
    assert len(expected) == 41
    assert sorted(found["permanent_subsets"]) == sorted(expected)
    assert found["undecided_subsets"] == []


def test_unequal_cycles_attract_when_the_losses_outweigh_the_gains():
    rng, verdicts = np.random.default_rng(6), set()
    for _ in range(30):
        gains, losses = rng.integers(1, 10, (2, 3))
        a = np.full((3, 3), -10)
        a[[1, 2, 0], [0, 1, 2]] += gains
        a[[2, 0, 1], [0, 1, 2]] -= losses
        result = analyze(a, growth=[10] * 3)
        if gains.prod() != losses.prod():
            assert result.permanent is bool(gains.prod() > losses.prod())
            verdicts.add(result.certificate.kind)
    assert verdicts == {"average-lyapunov", "attracting-cycle"}
