import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from crossfeed_sym import survival
from crossfeed_sym._games.survival.ensembles import Ensemble
from crossfeed_sym._games.survival.survivors import follow
from crossfeed_sym._numeric.flows.stacked_flow import advance, shares

TIMES = np.geomspace(1, 2000, 30)


@given(st.integers(0, 1000))
def test_the_stack_follows_the_plain_equations(seed):
    rng = np.random.default_rng(seed)
    games, starts = rng.uniform(-2, 0, (3, 6, 6)), rng.dirichlet(np.ones(6), 3)
    logs = np.log(starts)
    advance(games, logs, np.ones(3), 30.0)
    for a, start, end in zip(games, starts, shares(logs), strict=True):

        def velocity(_, x, a=a):
            return x * (a @ x - x @ a @ x / x.sum())

        expected = solve_ivp(velocity, (0, 30), start, "DOP853", rtol=1e-10, atol=1e-20).y[:, -1]
        assert end == pytest.approx(expected, rel=1e-3)


def test_settling_on_sinks_only():
    cycle = [[0, -2, 1], [1, 0, -2], [-2, 1, 0]]
    games = np.array([-np.diag([1, 2, 4]), cycle, -np.array(cycle), np.eye(3)], dtype=float)
    starts = np.array([[0.2, 0.3, 0.5]] * 3 + [[0.5, 0.5, 1e-9]])  # The last sits at a saddle.
    ends, settled, _ = follow(games, starts, TIMES[:15], 1e-4)
    assert settled.tolist() == [True, False, True, False]
    assert ends[0] == pytest.approx(np.array([4, 2, 1]) / 7)


def test_a_species_far_below_the_threshold_returns():
    game = np.array([[[0.0, 1], [1, 0]]])
    _, settled, history = follow(game, np.array([[1, 1e-200]]), TIMES, 1e-4)
    assert (history[20], history[-1], settled[0]) == (1, 2, True)


def test_two_species_coexist_a_quarter_of_the_time():
    result = survival(2, realisations=2000, seed=1)
    assert result.mean_survivors == pytest.approx(1.25, abs=4 * result.error)
    assert result.high - result.low == pytest.approx(2 * 1.96 * (3 / 16 / 2000) ** 0.5, rel=0.05)


def test_the_full_matrix_overcounts_at_first():
    result = survival(32, "full", time=2000, realisations=250, seed=2)
    assert np.interp(200, result.times, result.history) == pytest.approx(3.68, abs=0.4)
    assert result.mean_survivors == pytest.approx(2.4, abs=0.3) == result.history[-1]
    assert 0 < result.unsettled < 0.6 and result.simplex_error < 1e-14
    for bins in (result.attitudes, result.received_attitudes):
        assert sum(b.species for b in bins) == 32 * 250
        assert sum(b.survivors for b in bins) == sum(k * n for k, n in result.distribution.items())
    # Egoists have the better chance, and so have those that the others treat well.
    assert result.attitudes[3].probability > result.attitudes[12].probability
    assert result.received_attitudes[5].probability < result.received_attitudes[14].probability


@pytest.mark.parametrize(("low", "high", "survivors"), [("-3/2", "-1/2", 16), (0.5, 1.5, 1)])
def test_the_diagonal_ensemble(crossfeed, low, high, survivors):
    flags = f"--species 16 --ensemble diagonal --low {low} --high {high} --realisations 40"
    answer = crossfeed("survival", *flags.split(), "--seed", 1, "--format", "json").json
    assert answer["low"] <= answer["mean_survivors"] == survivors <= answer["high"]
    assert (answer["distribution"], answer["unsettled"]) == ({str(survivors): 40}, 0)


def test_the_patterns():
    def pattern(name, **shape):
        return Ensemble(name, 40, 1, 2, **shape).matrix(np.random.default_rng(0)) != 0

    distance = abs(np.subtract.outer(range(40), range(40)))
    assert pattern("full").all() and pattern("disordered", density=1).all()
    assert (pattern("diagonal") == (distance == 0)).all()
    assert (pattern("banded", band=5) == (distance <= 2)).all()
    assert (pattern("rewired", band=5, rewiring=0) == (distance <= 2)).all()
    moved = pattern("rewired", band=5, rewiring=1)
    assert moved.sum() == (distance <= 2).sum()
    assert (moved[distance <= 2] == (distance[distance <= 2] == 0)).all()
    sparse = pattern("disordered", density=0.2)
    assert sparse.diagonal().all() and sparse[distance > 0].mean() == pytest.approx(0.2, abs=0.04)


def test_the_seed_decides_and_neither_the_workers_nor_the_units():
    options = {"realisations": 300, "seed": 5, "band": 3}
    one = survival(5, "banded", time=100, **options)
    assert survival(5, "banded", time=100, workers=2, **options) == one
    assert (
        survival(5, "banded", low=-1536, high=-512, time="100/1024", **options).history
        == one.history
    )
    assert survival(5, "banded", time=100, **options | {"seed": 6}).history != one.history


def test_the_figure_and_the_latex(tmp_path):
    result = survival(4, realisations=1, seed=1, time=50, plot=tmp_path / "survival.svg")
    assert "survival probability" in (tmp_path / "survival.svg").read_text("utf-8")
    assert r"95\% interval" in result.to_latex()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--ensemble banded --band 4", "must be odd"),
        ("--ensemble banded --band 65", "from 1 to 63"),
        ("--band 3", "is for the banded"),
        ("--ensemble bandet", "did you mean 'banded'"),
        ("--ensemble disordered --density 1.5", "from 0 to 1"),
        ("--ensemble rewired --band 31", "too little room"),
        ("--low 1 --high 1", "below --high"),
        ("--low 1", "both ends"),
        ("--species 1", "from 2 to"),
        ("--realisations 0", "from 1 to"),
        ("--time -5", "time must be"),
        ("--threshold 0", "threshold must be"),
        ("--threshold 0.5", "threshold must be"),
    ],
)
def test_bad_parameters(crossfeed, flags, cause):
    run = crossfeed("survival", *flags.split())
    assert (run.status, run.out) == (2, "") and cause in run.err
