"""The function and the command, and every other route against them."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from crossfeed_sym import derive, simulate
from crossfeed_sym._coexistence.simulate.simulation import share_of
from crossfeed_sym._numeric.sampling.wilson import wilson

ETA = "25/28"


def agrees(found, expected, their_error=0):
    error = np.hypot((expected * (1 - expected) / found.samples) ** 0.5, their_error)
    return abs(found.estimate - expected) < 4 * error


@pytest.mark.parametrize(
    ("law", "options", "method"),
    [
        ("uniform", {}, "exact"),
        ("normal", {}, "exact"),
        ("uniform", {"second": "exponential(2)"}, "exact"),
        ("mixture(1/2, constant(0), 1/2, uniform)", {}, "exact"),
        ("exponential", {"model": "tree"}, "exact"),
        ("uniform", {"model": "consumer-tree"}, "exact"),
        ("lognormal", {}, "quadrature"),
        ("weibull(3/2)", {"model": "tree", "second": "lognormal"}, "quadrature"),
        ("uniform", {"event": "three-pairs"}, "exact"),
        ("exponential", {"event": "two-pairs"}, "exact"),
        ("uniform", {"event": "one-pair"}, "exact"),
        ("exponential", {"event": "intransitive"}, "exact"),
        ("constant", {"second": "uniform", "event": "all-pairs", "species": 4}, "exact"),
        ("uniform", {"event": "three-pairs", "model": "tree"}, "quadrature"),
        ("exponential", {"event": "one-pair", "model": "consumer-tree"}, "quadrature"),
        ("logistic", {"event": "intransitive"}, "quadrature"),
        ("normal", {"event": "interior"}, "exact"),
        ("normal", {"event": "interior", "species": 2}, "exact"),
        ("constant", {"second": "laplace", "event": "interior", "species": 4}, "exact"),
    ],
    ids=str,
)
def test_every_route_agrees_with_simulation(law, options, method):
    derived = derive(law, eta=ETA, digits=6, **options)
    samples = 10**5 if options.get("species") == 4 else 10**6
    assert derived.method == method
    assert agrees(simulate(law, eta=ETA, samples=samples, seed=1, **options), float(derived.value))


@pytest.mark.parametrize(
    ("law", "model", "values"),
    [
        ("uniform", "independent", (0.07065, 0.01766, 0.01694, 0.542, 0.498)),
        ("exponential", "independent", (0.08383, 0.02381, 0.02301, 0.476, 0.698)),
        ("uniform", "tree", (0.02345, 0.00741, 0.00717, 0.482, 0.522)),
        ("exponential", "tree", (0.00807, 0.00268, 0.00260, 0.434, 0.525)),
        ("uniform", "consumer-tree", (0.01236, 0.00311, 0.00299, 0.488, 0.535)),
        ("exponential", "consumer-tree", (0.00372, 0.00094, 0.00091, 0.476, 0.544)),
    ],
)
def test_values_of_an_independent_simulation(law, model, values):
    questions = [("interior", None), ("stable", None), ("permanent", None)]
    questions += [("permanent", "three-pairs"), ("permanent", "intransitive")]
    for (event, condition), value in zip(questions, values, strict=True):
        found = simulate(law, eta=ETA, model=model, event=event, given=condition, seed=2)
        assert agrees(found, value, 5e-4 if condition else 3e-5)


def test_a_sweep_repeats_the_single_runs():
    options = {"event": "stable", "samples": 50_000, "seed": 1}
    found = simulate("exp", eta="0:1:1/4", **options)
    assert found.estimate is None and [c.eta * 4 for c in found.sweep] == [0, 1, 2, 3, 4]
    assert found.sweep == tuple(simulate("exp", eta=k / 4, **options).sweep[0] for k in range(5))
    for etas in ("0, 0.25, 1/2, 3/4, 1", np.linspace(0, 1, 5)):
        assert simulate("exp", eta=etas, **options) == found


def test_a_condition_divides_the_same_draws():
    options = {"eta": 1, "samples": 100_000, "seed": 1}
    found = simulate("exp", event="stable", given="interior", **options)
    assert found.hits == simulate("exp", event="stable", **options).hits
    assert found.samples == simulate("exp", event="interior", **options).hits
    assert simulate("exp", event="stable", given="coexistence", **options).estimate == 1


def test_the_undecided_stay_apart_and_widen_the_interval():
    options = {"second": "normal", "eta": 1, "species": 4, "samples": 8000, "seed": 1}
    found = simulate("constant", event="permanent", **options)
    assert found.undecided > 0 and f"{found.undecided} undecided" in str(found)
    assert found.low == wilson(found.hits, 8000)[0]
    assert found.high == wilson(found.hits + found.undecided, 8000)[1]
    among = simulate("constant", event="interior", given="permanent", **options)
    assert (among.hits, among.samples, among.undecided) == (found.hits, found.hits, found.undecided)


@given(st.lists(st.integers(1, 50), min_size=6, max_size=6), st.randoms())
def test_the_interval_covers_however_the_undecided_fall(numbers, random):
    found = share_of(np.reshape([0, 0, 0, *numbers], (3, 3)))
    misses, hits, open_event, maybe_miss, maybe_hit, both_open = numbers
    joined = random.randint(0, both_open)
    added = random.randint(0, maybe_hit)
    samples = misses + hits + open_event + random.randint(0, maybe_miss) + added + joined
    low, high = wilson(hits + added + random.randint(0, open_event + joined), samples)
    assert found.low <= low and high <= found.high


@given(st.integers(1, 10**9), st.floats(0, 1))
def test_wilson_interval_is_scipys(samples, share):
    hits = round(share * samples)
    theirs = stats.binomtest(hits, samples).proportion_ci(method="wilson")
    assert wilson(hits, samples) == pytest.approx(tuple(theirs))


def test_scipy_laws_and_sympy_numbers():
    found = simulate(stats.t(3), eta=sp.S.One, samples=1e5, seed=1, workers=2)
    assert agrees(found, 1 / 6)


def test_a_fresh_seed_is_reported_and_repeats_the_run(crossfeed):
    words = ["simulate", "uniform", "--eta", ETA, "--samples", "1e4", "--format", "json"]
    first, second = crossfeed(*words).json, crossfeed(*words).json
    assert first["seed"] != second["seed"]
    assert crossfeed(*words, "--seed", first["seed"]).json == first
    assert first["low"] < first["estimate"] == first["hits"] / first["samples"] < first["high"]
    assert (first["eta"], first["samples"]) == (ETA, 10_000)


def test_the_printed_interval_holds_the_computed_one():
    found = simulate("uniform", eta=ETA, samples=12_345, seed=1)
    low, high = map(float, str(found).split("[")[1].split("]")[0].split(","))
    assert found.low - 1e-3 < low <= found.low and found.high <= high < found.high + 1e-3
    assert str(low) in found.to_latex() and "seed 1" in found.to_latex()


def test_a_condition_that_never_occurs(crossfeed):
    words = ["simulate", "uniform", "--event", "stable", "--given", "interior", "--samples", 1000]
    run = crossfeed(*words, "--eta", 0)
    assert (run.status, run.out) == (3, "") and "never occurred" in run.err
    assert "never met" in crossfeed(*words, "--eta", "0,1").out
    assert (
        crossfeed(*words, "--eta", "0,1", "--format", "json").json["sweep"][0]["estimate"] is None
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("uniform", "--eta"),
        ("uniform --eta 2", "[0, 1]"),
        ("uniform --eta 1,", "eta"),
        ("uniform --eta 1:0:0.1", "start:stop:step"),
        ("uniform --eta 0:1:1e-3", "values of eta"),
        ("uniform --eta 1 --samples 0", "samples"),
        ("uniform --eta 1 --samples 2.5", "samples"),
        ("uniform --eta 1 --samples 1e30", "samples"),
        ("uniform --eta 1 --seed -1", "seed"),
        ("uniform --eta 1 --workers 0", "workers"),
        ("uniform --eta 1 --workers 2 --scheduler nonsense://", "only one"),
        ("uniform --eta 1 --given three-pairs", "--event"),
        ("uniform --eta 1 --event stable --given interor", "'interior'"),
        ("gamma(k) --eta 1", "give k a value"),
        ("normal --eta 1 --model tree", "positive"),
    ],
)
def test_bad_input(crossfeed, words, message):
    run = crossfeed("simulate", *words.split())
    assert (run.status, run.out) == (2, "") and message in run.err
