"""Trajectories, against closed forms, invariants and a solver with short steps."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from crossfeed_sym import InputError, UndecidedError
from crossfeed_sym.dynamics import trajectory


def test_negative_payoffs_stay_on_the_simplex():
    assert trajectory("-2,-1; -1,-2", (0.3, 0.7), 100).end == pytest.approx((0.5, 0.5), abs=1e-9)
    rng = np.random.default_rng(0)
    states = trajectory(-rng.random((32, 32)), np.full(32, 1 / 32), 1000).states
    assert states.min() >= 0
    assert np.allclose(states.sum(1), 1, rtol=0, atol=1e-14)


@pytest.mark.parametrize("start", [0.01, 5, 1e-200])
def test_logistic_growth(start):
    course = trajectory("-1", [start], 500, growth="1")
    expected = 1 / (1 + (1 / start - 1) * np.exp(-course.times))
    assert np.allclose(course.states[:, 0], expected, rtol=1e-6, atol=0)


def test_a_centre_keeps_its_constant_of_motion():
    states = trajectory("0,-1,1; 1,0,-1; -1,1,0", "0.2,0.3,0.5", 300).states
    assert np.allclose(states.prod(1), 0.03, rtol=1e-6)


def test_an_absent_species_stays_absent():
    assert trajectory("0,1,0; 1,0,0; 9,9,9", "1/4,3/4,0", 50).end == pytest.approx((0.5, 0.5, 0))


def test_a_large_common_payoff_costs_no_digits():
    shifted = [[10**30 + 0, 1], [10**30 + 3, 0]]
    assert trajectory(shifted, (0.5, 0.5), 100).end == pytest.approx((0.25, 0.75))


@pytest.mark.parametrize(
    ("matrix", "growth", "start"),
    [
        ([[2, 5, 1, 5], [5, 2, 5, 1], [3, 1, 2, 3], [1, 3, 3, 2]], [1] * 4, [0.1, 0.2, 0.15, 0.05]),
        ([[0, 2, -1], [-1, 0, 2], [2, -1, 0]], None, [0.2, 0.3, 0.5]),
    ],
)
def test_no_invasion_is_skipped_near_a_heteroclinic_cycle(matrix, growth, start):
    a = -np.array(matrix)

    def velocity(_, logs):
        x = np.exp(logs)
        return 1 + a @ x if growth else a @ x - x @ a @ x / x.sum()

    course = trajectory(a, start, 600, growth=growth, points=601)
    options = {"max_step": 1, "rtol": 1e-11, "atol": 1e-11}
    logs = solve_ivp(velocity, (0, 600), np.log(start), "DOP853", course.times, **options).y
    assert np.allclose(course.states, np.exp(logs.T), rtol=1e-3, atol=1e-300)


@pytest.mark.parametrize("matrix", ["1", "0"])
def test_an_explosion_is_reported(matrix):
    with pytest.raises(UndecidedError, match="explode"):
        trajectory(matrix, [1], 1000, growth="1")


@pytest.mark.parametrize(
    ("start", "time", "message"),
    [
        ((0.3, 0.3), 1, "sums to 0.6"),
        ((1.5, -0.5), 1, "negative"),
        ((1, 0, 0), 1, "2 values"),
        ((0.5, 0.5), 0, "time"),
        ((0.5, 0.5), float("inf"), "time"),
        ((float("nan"), 0.5), 1, "value 1 of the start"),
    ],
)
def test_bad_starts_and_times(start, time, message):
    with pytest.raises(InputError, match=message):
        trajectory("0,1; 1,0", start, time)
