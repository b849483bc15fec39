"""The quadrature for patterns of invasion, against routes that share nothing with it."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pytest
import scipy.stats
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import crossfeed_sym
from crossfeed_sym._coexistence.derive import many_numeric
from crossfeed_sym._coexistence.derive.many_numeric import pattern_probability
from crossfeed_sym._coexistence.derive.two_numeric import coexistence
from crossfeed_sym._coexistence.model.events import Event
from crossfeed_sym._coexistence.model.reading import read_setting
from crossfeed_sym._core.errors import UndecidedError

EVENTS = ("three-pairs", "two-pairs", "one-pair", "intransitive")
MODELS = ("independent", "tree", "consumer-tree")
ETA = "25/28"
COIN = "mixture(1/2, constant(1), 1/2, constant(2))"
SPIKED = "mixture(1/3, constant(1), 1/6, constant(3/2), 1/2, uniform(1, 2))"
STEPS = "mixture(1/3, uniform(0, 1), 2/3, uniform(0.3, 1.7))"
REFERENCE = {
    ("uniform", "independent"): "0.011685546940734395180 0.059371005620294673235"
    " 0.22508423183554136758 0.0023429090790549883115",
    ("exponential", "independent"): "0.010332745388656600509 0.061790976473400825396"
    " 0.22977190111406459243 0.0024410015478187766110",
    ("uniform", "tree"): "0.0062283261 0.036549944 0.21041529 0.00068274768",
    ("exponential", "tree"): "0.0025943544 0.018274613 0.17083895 0.00021827732",
    ("uniform", "consumer-tree"): "0.0022085182 0.011865128 0.13891706 0.00040564647",
    ("exponential", "consumer-tree"): "0.00068714701 0.0040714248 0.093480848 0.00012065191",
}


def chance(law, model="independent", second=None, eta=ETA, event="three-pairs", n=3, digits=8):
    setting = read_setting(law, model, second, event, n).standardised()
    return pattern_probability(setting, sp.Rational(eta), digits)


def assert_holds(found, truth, digits, slack=0):
    """The error claimed is below a unit of that digit, and the truth lies within it."""
    assert found.error <= truth / 10 ** (digits - 1)
    assert abs(found.value - truth) <= found.error + slack


@pytest.mark.parametrize(("law", "model"), REFERENCE)
def test_reference_values(law, model):
    for event, text in zip(EVENTS, REFERENCE[law, model].split(), strict=True):
        digits = 12 if model == "independent" else 8
        rounding = Fraction(1, 2 * 10 ** (len(text) - 2))
        assert_holds(
            chance(law, model, event=event, digits=digits), Fraction(text), digits, rounding
        )


@pytest.mark.parametrize("eta", ["1", "1/2", "1e-6", "1e-30"])
def test_relative_digits_at_any_eta(eta):
    at = Fraction(eta)
    assert_holds(chance("uniform", eta=eta, digits=12), at**2 * (74164 - 28453 * at) / 3326400, 12)


@pytest.mark.parametrize(
    ("law", "second", "event", "n"),
    [
        ("uniform", None, "one-pair", 3),
        ("exponential", "uniform", "intransitive", 3),
        (COIN, "uniform", "two-pairs", 3),
        ("uniform", COIN, "three-pairs", 3),
    ],
)
def test_error_covers_the_exact_formula_at_every_precision(law, second, event, n):
    exact = crossfeed_sym.derive(law, second=second, event=event, species=n)
    assert exact.method == "exact"
    for eta in ("1/7", "1"):
        value = exact.expression.subs(crossfeed_sym.eta, sp.Rational(eta))
        for digits in (2, 5, 10):
            found = chance(law, second=second, eta=eta, event=event, n=n, digits=digits)
            assert_holds(found, Fraction(str(sp.N(value, 30))), digits)


class CoexistingPairs(Event):
    """Each pattern once for each coexisting pair, so that the sum is their mean number."""

    def patterns(self, species):
        for pattern in super().patterns(species):
            for i, j in combinations(range(species), 2):
                if pattern[i, j] and pattern[j, i]:
                    yield pattern


def assert_marginal(law, model, second, eta, digits=5, n=3):
    pair = read_setting(law, model, second, "coexistence", 2).standardised()
    many = replace(pair, species=n, event=CoexistingPairs("mean", "", n, lambda _: True))
    two, pairs = coexistence(pair, sp.Rational(eta), 10), n * (n - 1) // 2
    found = pattern_probability(many, sp.Rational(eta), digits)
    assert_holds(found, pairs * two.value, digits, pairs * two.error)


@pytest.mark.parametrize(
    ("law", "model", "second", "eta"),
    [
        ("triangular(0, 0.3, 1)", "tree", None, ETA),
        (STEPS, "independent", "exponential(3)", "1/2"),
        ("truncated(normal, -1, 2)", "independent", None, "1"),
        ("lognormal(0, 3)", "tree", None, ETA),
        ("lognormal(0, 0.01)", "consumer-tree", None, "1/50"),
        ("uniform(1000, 1001)", "tree", None, "1/1000"),
        ("cauchy", "independent", "uniform", ETA),
        ("pareto(2)", "tree", "pareto(3/2)", ETA),
        ("gamma(1/2)", "independent", None, "1e-6"),
        ("beta(1/2, 1/2)", "consumer-tree", "beta(1/2, 1/2)", "1"),
        ("uniform", "tree", "beta(2, 2)", "1e-30"),
        (SPIKED, "independent", None, "1/2"),
        (SPIKED, "tree", COIN, "1/2"),
        (SPIKED, "consumer-tree", "mixture(1/2, constant(0), 1/2, constant(1))", "1/2"),
        (scipy.stats.fisk(3), "tree", None, ETA),
    ],
)
def test_marginal_is_the_probability_for_two_species(law, model, second, eta):
    assert_marginal(law, model, second, eta)


@settings(max_examples=4)
@given(st.sampled_from(MODELS), st.integers(0, 5), st.integers(1, 4), st.integers(1, 20))
def test_marginal_for_any_uniform_laws(model, low, width, twentieths):
    assert_marginal(f"uniform({low}, {low + width})", model, "uniform(1/3, 1)", f"{twentieths}/20")


def simulated(law, model, second, eta, event, n, size=200_000):
    setting, rng = read_setting(law, model, second, event, n), np.random.default_rng(1)
    terms, draws = setting.first.sample(rng, (n, size)), setting.second.sample(rng, (n, n, size))
    invades = {
        (i, j): setting.model.margin(terms[i], terms[j], (draws[i, j], draws[j, j]), eta) > 0
        for i, j in permutations(range(n), 2)
    }
    return setting.event.holds(invades).mean(), size


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("law", "second"), [("gamma(8, 8)", "exponential(1/2)"), (COIN, SPIKED)])
def test_a_plain_simulation_agrees(law, model, second):
    for event in EVENTS:
        value = float(chance(law, model, second, "1/2", event, digits=3).value)
        share, size = simulated(law, model, second, 0.5, event, 3)
        assert abs(share - value) < 4.5 * (value / size) ** 0.5


@pytest.mark.parametrize("model", ["independent", "consumer-tree"])
def test_four_species_agree_with_simulation(model):
    found = chance("uniform(2, 3)", model, "uniform(0, 2)", "1", "all-pairs", 4, digits=4)
    share, size = simulated("uniform(2, 3)", model, "uniform(0, 2)", 1, "all-pairs", 4, 500_000)
    assert found.error < found.value / 10**4
    assert abs(share - found.value) < 4.5 * (found.value / size) ** 0.5


@pytest.mark.parametrize("n", [3, 4, 10, 100])
@pytest.mark.parametrize(("model", "second"), [("independent", "normal"), ("tree", "uniform")])
def test_equal_species_all_coexist_when_each_own_draw_is_least(model, second, n):
    assert_holds(chance("constant", model, second, event="all-pairs", n=n), Fraction(1, n**n), 8)


def test_a_tie_is_no_invasion():
    # In each column the resident must draw 1 and both others 2.
    assert_holds(chance("constant", second=COIN), Fraction(1, 8**3), 12)
    # At eta = 1 a draw of 2 against 1 only makes up for a weaker term, so all terms must be equal.
    assert_holds(chance(COIN, eta="1"), Fraction(1, 4 * 8**3), 12)


def test_a_near_tie_is_not_taken_for_one():
    with pytest.raises(UndecidedError, match="nearly tie"):
        chance(COIN, eta=1 - Fraction(1, 10**16))


@pytest.mark.parametrize("event", EVENTS)
def test_a_constant_second_order_leaves_only_dominance(event):
    found = chance("exponential", "tree", "constant(1/2)", event=event)
    assert (found.value, found.error) == (0, 0)


def test_only_eta_times_the_factor_matters():
    one = chance("uniform(1, 3)", "tree", "uniform(0, 3)", "1/6", "two-pairs")
    other = chance("uniform(7, 21)", "tree", "uniform(0, 1)", "1/2", "two-pairs")
    assert_holds(one, other.value, 8, other.error)


def test_the_consumer_tree_is_the_independent_model_of_logarithms():
    # 1 + r is Pareto too, and the logarithm of a Pareto variable is exponential.
    tree = chance("pareto(2)", "consumer-tree", "shifted(pareto(3), -1)", "1", "intransitive")
    plain = chance("exponential(2)", "independent", "exponential(3)", "1", "intransitive")
    assert_holds(tree, plain.value, 8, plain.error)


def test_kinks_are_found_in_a_density_known_only_by_its_values():
    formula = "mixture(4/5, pdf(exp(x/2)/2, -oo, 0), 1/5, exponential(2))"
    known = chance(formula, second="uniform", digits=10)
    opaque = chance(scipy.stats.laplace_asymmetric(2), second="uniform")
    assert_holds(opaque, known.value, 8, known.error)


def test_the_answer_does_not_depend_on_earlier_questions():
    many_numeric._refinement.cache_clear()
    rough = chance("gamma(2)", digits=3)
    chance("gamma(2)", digits=10)
    assert chance("gamma(2)", digits=3) == rough


@pytest.fixture
def allow(monkeypatch):
    """Set the work allowed, apart from whatever was worked out before or will be after."""
    many_numeric._refinement.cache_clear()
    yield lambda work: monkeypatch.setattr(many_numeric, "WORK", work)
    many_numeric._refinement.cache_clear()


@pytest.mark.parametrize("work", [3e6, 1e7])
def test_with_little_work_the_error_is_still_honest(allow, work):
    allow(work)
    found = chance("exponential", "tree", digits=15)
    assert found.settled(15) < 11
    assert_holds(found, Fraction("0.0025943544"), 2, 1e-10)


def test_kinks_passed_over_are_allowed_for(allow):
    truth = chance(STEPS, second="uniform", digits=10)
    many_numeric._refinement.cache_clear()
    allow(3e6)
    found = chance(STEPS, second="uniform", digits=10)
    assert found.error > 1000 * truth.error
    assert_holds(found, truth.value, 2)


def test_with_too_little_work_there_is_no_answer(allow):
    allow(1e3)
    with pytest.raises(UndecidedError, match="does not converge"):
        chance("uniform")


def test_what_is_out_of_reach_is_refused():
    with pytest.raises(UndecidedError, match="simulate"):
        chance("uniform", event="all-pairs", n=8)
    with pytest.raises(UndecidedError, match="simulate"):
        chance("uniform", eta="1e-400")
