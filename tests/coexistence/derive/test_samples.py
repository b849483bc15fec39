"""Measured values as the law."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from crossfeed_sym import InputError, derive, ellipse, eta, simulate
from crossfeed_sym._coexistence.derive import counting

FIVE = "empirical(0.2, 0.5, 0.9, 1.4, 2.3)"


def exactly(law, at, **options):
    return derive(law, eta=at, **options).expression.subs(eta, sp.Rational(at))


def by_brute_force(first, second, at):
    """Given the first-order terms, the two invasions are independent."""

    def invasions(rare, resident):
        return sum(rare + at * a > resident + at * b for a, b in product(second, repeat=2))

    hits = sum(invasions(x, y) * invasions(y, x) for x, y in product(first, repeat=2))
    return sp.Rational(hits, len(first) ** 2 * len(second) ** 4)


def test_five_values(crossfeed, pdflatex_if_installed):
    run = crossfeed("derive", FIVE, "--eta", "25/28")
    assert "2148/15625" in run.out and "population" in run.out and "Ties" in run.out
    if pdflatex_if_installed:
        for at in ("1/2", "0:1:0.5"):
            pdflatex_if_installed(derive(FIVE, eta=at).to_latex())


# Small numbers tie often, and those beside them differ by less than floats can tell.
numbers = st.builds(lambda a, b: Fraction(a, 2) + Fraction(b, 10**20), *[st.integers(-2, 3)] * 2)
samples = st.lists(numbers, min_size=2, max_size=6)


@given(samples, samples, st.sampled_from(["1", "1/2", "2/3", "1e-20", "1e-400"]))
def test_every_community_is_counted(first, second, at):
    assert exactly(first, at, second=second) == by_brute_force(first, second, Fraction(at))


def test_the_general_engine_agrees():
    mixture = "mixture(1/4, 0, 1/2, 1, 1/4, 3)"
    formula = derive(mixture, second="bernoulli(1/3)").expression
    for at in ("0", "1/2", "1"):
        assert exactly([0, 1, 1, 3], at, second="bernoulli(1/3)") == formula.subs(eta, sp.S(at))


def test_counts_past_64_bits():
    assert exactly(np.repeat([0, 1, 3], 6000), "1/2") == exactly([0, 1, 3], "1/2")


def test_the_interval_covers_the_population_and_has_the_right_width():
    rng, truth = np.random.default_rng(0), float(derive("exponential", eta=0.5).value)
    results = [derive(rng.exponential(size=40), eta=0.5) for _ in range(60)]
    assert sum(result.low < truth < result.high for result in results) >= 55
    width = np.mean([result.high - result.low for result in results])
    assert width == pytest.approx(4 * np.std([float(r.value) for r in results]), rel=0.4)


def test_binning_the_gaps_does_not_move_the_interval(monkeypatch):
    values = np.random.default_rng(1).lognormal(size=90)
    binned = derive(values, eta=0.3)
    monkeypatch.setattr(counting, "BINS", 10_000)
    counting._prepared.cache_clear()
    whole = derive(values, eta=0.3)
    assert (binned.low, binned.high) == pytest.approx((whole.low, whole.high), abs=2e-5)


def test_data_beside_a_fitted_law(tmp_path):
    values = np.random.default_rng(2).gamma(2, size=200).round(1)
    results = derive([values, "gamma(2)"], eta="0:1:0.5", plot=tmp_path / "curves.svg")
    header, *rows = (line.split(",") for line in results.to_csv().splitlines())
    assert header[-2:] == ["low", "high"] and rows[-1][-2:] == ["", ""]
    run = simulate(values, eta="1/2", seed=1, samples=100_000)
    assert run.low < results[0].table[1].value < run.high


@pytest.mark.parametrize("options", [{"model": "tree"}, {"event": "three-pairs"}])
def test_other_questions_are_simulated(options):
    quantiles = (np.arange(300) + 0.5) / 300
    result = derive(quantiles, eta=0.9, **options)
    assert result.method == "simulation"
    assert abs(result.value - derive("uniform", eta=0.9, **options).value) < 3 * result.error


def test_limits(monkeypatch):
    monkeypatch.setattr(counting, "MAX_DISTINCT", 10)
    assert derive(np.arange(11) ** 2, eta=0.5).method == "simulation"
    for values, cause in [
        (np.zeros(20_001), "at most 20000"),
        (np.array([1, np.nan]), "value 2 is missing"),
        (np.array([1, np.inf]), "value 2"),
        (np.ones((3, 2)), "one column"),
        ([1.5], "at least 2"),
    ]:
        with pytest.raises(InputError, match=cause):
            derive(values)
    with pytest.raises(InputError, match="at most 24"):
        ellipse(np.arange(25), eta=1)


def test_a_short_value_stays_on_its_line_in_latex():
    assert (
        r"\approx 0.1375 \\" in derive([0.2, 0.5, 0.9, 1.4, 2.3], eta="25/28", digits=4).to_latex()
    )
