from itertools import product
from math import comb

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import fsolve

from crossfeed_sym import InputError, mutualism
from crossfeed_sym.multiplayer import game, snowdrift, synergy

x, y, b, c, omega = sp.symbols("x y b c omega")


def kinds(result):
    return {tuple(round(float(v), 5) for v in p.approx): p.stability for p in result.rest_points}


def test_the_game_between_species(crossfeed):
    answer = crossfeed("mutualism", "--p", 1, "--format", "json").json
    assert sp.sympify(answer["advantages"][0]) == 1 - 6 * y + 10 * y**2 - 7 * y**3 + 9 * y**4 / 5
    found = {
        tuple(round(float(sp.sympify(v)), 12) for v in point["x"]): point["stability"]
        for point in answer["rest_points"]
    }
    saddle = (0.260571072907,) * 2
    assert found == {
        **{(0, 0): "source", (1, 1): "source", (0, 1): "sink", (1, 0): "sink", saddle: "saddle"}
    }


def test_discounting_makes_a_sink():
    assert kinds(mutualism(0.5))[0.45087, 0.45087] == "sink"


@pytest.mark.parametrize(
    ("cost", "factor", "regime", "sinks"),
    [
        (3, "3/4", "defection", 1),
        (1, "3/4", "coexistence", 1),
        (1, "4/3", "cooperation", 1),
        (3, "4/3", "bistability", 4),
    ],
)
def test_four_regimes(cost, factor, regime, sinks):
    result = mutualism(0, intra_cost=cost, omega=factor)
    assert result.regimes == (regime, regime)
    assert list(kinds(result).values()).count("sink") == sinks


def advantages(point, p, size, threshold, benefit, cost, factor):
    """Equations (1)-(10) in floats, without the library."""

    def mean(share, d, payoff):
        return sum(
            comb(d - 1, k) * share**k * (1 - share) ** (d - 1 - k) * payoff(k) for k in range(d)
        )

    def advantage(i):
        m = threshold[i]

        def gain(k):
            return (benefit - 1 / (k + 1) if k + 1 >= m else -1 / m) - benefit * (k >= m)

        within = mean(point[i], 5, lambda k: 2 * factor[i] ** k - cost)
        return p * mean(point[1 - i], size[i], gain) + (1 - p) * within

    return np.array([advantage(0), advantage(1)])


def pairs(strategy):
    return st.tuples(strategy, strategy)


@given(
    st.sampled_from([0.31, 0.53, 0.79, 0.93]),
    pairs(st.integers(3, 7)),
    pairs(st.integers(1, 3)),
    st.integers(2, 9),
    st.sampled_from([0.7, 1.3, 2.3]),
    pairs(st.sampled_from([0.6, 0.9, 1.2])),
)
def test_against_newton_and_finite_differences(p, size, threshold, benefit, cost, factor):
    setting = (p, size, threshold, benefit, cost, factor)
    result = mutualism(
        p, group_size=size, threshold=threshold, benefit=benefit, intra_cost=cost, omega=factor
    )
    places = np.array([point.approx for point in result.rest_points], dtype=float)

    def field(z):
        return np.array([1 / 8, 1]) * z * (1 - z) * advantages(z, *setting)

    for point, z in zip(result.rest_points, places, strict=True):
        assert field(z) == pytest.approx([0, 0], abs=1e-12)
        jacobian = np.array([field(z + 1e-20j * step).imag / 1e-20 for step in np.eye(2)])
        expected = np.sort_complex(np.linalg.eigvals(jacobian))
        assert list(map(complex, point.eigenvalues)) == pytest.approx(expected, abs=1e-9)
        rising = int((expected.real > 0).sum())
        assert point.stability == ("sink", "saddle", "source")[rising]
    for start in product(np.linspace(0, 1, 6), repeat=2):
        z, _, converged, _ = fsolve(field, start, full_output=True, xtol=1e-12)
        if converged == 1 and abs(z - 0.5).max() < 0.5 + 1e-9:
            assert abs(places - z).max(axis=1).min() < 1e-7


def test_a_centre_is_not_called_a_sink():
    result = mutualism(1, group_size=2, threshold=(1, 2))
    centre = result.rest_points[-1]
    assert centre.x == (sp.Rational(1, 4), sp.Rational(2, 3))
    assert centre.stability == "non-hyperbolic"
    assert sp.re(centre.eigenvalues[0]) == 0 != sp.im(centre.eigenvalues[0])


def test_continua():
    def equations(*args, **options):
        result = mutualism(*args, **options)
        assert len(result.rest_points) == 4
        return {continuum.equation for continuum in result.continua}

    pairwise = {"group_size": 2, "intra_group_size": 2, "intra_benefit": 6, "omega": "1/2"}
    assert equations("1/2", **pairwise, intra_cost=3) == {3 * x + 3 * y - 2}
    assert equations(0, intra_benefit=5, omega=1) == {0}
    assert equations(0, intra_benefit=(5, 10), omega=1) == {y, y - 1}
    assert equations(1, benefit=1) == {x, y}


def test_average_fitness_in_symbols():
    for d in (2, 3, 7):
        within = synergy(d, b, c, omega=omega).advantage(x)
        assert sp.expand(within - (b / d * (1 - x + omega * x) ** (d - 1) - c)) == 0
    assert game(["S", "R"], ["P", "T"]).fitness(1) == sp.symbols("R T")
    assert snowdrift(2, b, c).fitness(0) == (b - c, 0)


def test_one_population():
    assert snowdrift(2, 2, 1).rest_points() == {
        0: "unstable",
        sp.Rational(2, 3): "stable",
        1: "unstable",
    }
    assert game([1, -1, 1], [0, 0, 0]).rest_points()[sp.S.Half] == "semi-stable"
    found = snowdrift(5, 10, 1, threshold=3).rest_points()
    assert list(found.values()) == ["stable", "unstable", "stable", "unstable"]
    with pytest.raises(InputError, match="whole numbers"):
        snowdrift(3, b, 1).rest_points()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--p 1.5", "from 0 to 1"),
        ("--p -0.1", "from 0 to 1"),
        ("--p q", "p must be"),
        ("--p 1 --threshold 6", "above the group size"),
        ("--p 1 --threshold 2,4 --group-size 5,3", "above the group size"),
        ("--p 1 --threshold 1.5", "counts players"),
        ("--p 1 --group-size 1", "from 2 to"),
        ("--p 1 --intra-group-size 1000", "from 2 to"),
        ("--p 1 --rates 0,1", "positive"),
        ("--p 1 --omega -1", "negative"),
        ("--p 1 --cost 1,2,3", "once for each"),
        ("--p 1e-40", "digits"),
        ("--p 1 --plot plane.txt", "must end in"),
    ],
)
def test_bad_parameters(crossfeed, flags, cause):
    run = crossfeed("mutualism", *flags.split())
    assert (run.status, run.out) == (2, "") and cause in run.err


@pytest.mark.parametrize("options", [{}, {"intra_benefit": 5, "omega": 1}])
def test_the_phase_plane_is_drawn(tmp_path, options):
    mutualism(0, plot=tmp_path / "plane.svg", **options)
    assert "generous fraction of species 1" in (tmp_path / "plane.svg").read_text("utf-8")
