"""What must hold for every law, tried on random piecewise ones."""

import re
from fractions import Fraction
from itertools import pairwise

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from crossfeed_sym import UndecidedError, derive, distribution, eta
from crossfeed_sym._coexistence.derive import routes, two_exact
from crossfeed_sym._coexistence.derive.formula import assembled, coupling_of
from crossfeed_sym._coexistence.derive.many_exact import patterns
from crossfeed_sym._coexistence.derive.two_numeric import coexistence
from crossfeed_sym._coexistence.model.events import Event, pairs_of
from crossfeed_sym._coexistence.model.reading import read_setting
from crossfeed_sym._coexistence.model.setting import Setting

MODELS = ["independent", "tree", "consumer-tree"]
etas = st.fractions(Fraction(1, 50), 1, max_denominator=50).map(sp.Rational)


@st.composite
def pieces(draw, polynomial):
    low, width = draw(st.integers(0, 2)), draw(st.integers(1, 2))
    shapes = ["uniform", f"beta({draw(st.integers(1, 3))}, 2)", "triangular(0, 1/3, 1)"]
    shapes += [] if polynomial else ["exponential", "gamma(2)"]
    return f"shifted({draw(st.sampled_from(shapes))}, {low}, {width})"


@st.composite
def laws(draw, polynomial=False):
    weight = Fraction(draw(st.integers(1, 4)), 4)
    return (
        f"mixture({weight}, {draw(pieces(polynomial))}, {1 - weight}, {draw(pieces(polynomial))})"
    )


def number(formula, at):
    return formula.subs(eta, at).evalf(40)


def equals_quadrature(result, setting, at):
    numeric = coexistence(setting.standardised(), at, 12)
    assert result.method == "exact"
    assert abs(number(result.expression, at) / sp.Rational(numeric.value) - 1) < 1e-12


@settings(max_examples=6)
@given(laws())
def test_total_mass_is_one(law):
    far = distribution("X - Y", let={"X, Y": law}, at=1000)
    assert abs(far.evalf(30) - 1) < 1e-25


@settings(max_examples=6)
@given(laws(), st.integers(-9, 9), st.sampled_from(["3", "2/7", "sqrt(2)", "s"]))
def test_location_and_scale_do_not_matter_and_one_sixth_at_one(law, location, scale):
    formula = derive(law).expression
    assert derive(f"shifted({law}, {location}, {scale})").expression == formula
    assert abs(number(formula, 1) - sp.Rational(1, 6)) < 1e-35


@settings(max_examples=6)
@given(laws(), laws(), etas)
def test_independent_formulas_equal_quadrature(law, second, at):
    setting = read_setting(law, "independent", second, "coexistence", None)
    equals_quadrature(derive(law, second=second), setting, at)


@settings(max_examples=6)
@given(laws(polynomial=True), pieces(polynomial=True), st.sampled_from(MODELS[1:]), etas)
def test_tree_formulas_equal_quadrature(law, factor, model, at):
    setting = read_setting(law, model, factor, "coexistence", None)
    equals_quadrature(derive(law, model=model, second=factor), setting, at)


@pytest.mark.parametrize("model", MODELS)
def test_ties_are_no_invasion(model):
    """With atoms in both orders the probability jumps. Counting all cases gives it too."""
    law, second = (
        "mixture(1/3, constant(2), 2/3, constant(3))",
        "mixture(1/2, constant(0), 1/2, constant(2))",
    )
    formula = derive(law, second=second, model=model).expression
    gain = {
        "independent": lambda r, i, j: r,
        "tree": lambda r, i, j: r * j,
        "consumer-tree": lambda r, i, j: r * i,
    }[model]
    weights = {2: sp.Rational(1, 3), 3: sp.Rational(2, 3)}
    for at in (sp.Rational(n, 24) for n in range(1, 25)):

        def invades(i, j, at=at):
            wins = (i + at * gain(a, i, j) > j + at * gain(b, j, j) for a in (0, 2) for b in (0, 2))
            return sp.Rational(sum(map(bool, wins)), 4)

        counted = sum(
            p * q * invades(i, j) * invades(j, i)
            for i, p in weights.items()
            for j, q in weights.items()
        )
        assert formula.subs(eta, at) == counted


@pytest.mark.parametrize(
    "law", ["uniform", "exponential", "beta(2, 2)", "mixture(1/2, exponential, 1/2, constant(0))"]
)
def test_all_pair_patterns_sum_to_one_and_give_two_species_back(law):
    base = read_setting(law, "independent", None, "three-pairs", None).standardised()
    formulas = {}
    for both in range(4):
        for bistable in range(4 - both):
            event = Event("", "", 3, pairs_of(both, bistable))
            setting = Setting(base.first, base.second, base.model, event, 3)
            formulas[both, bistable] = assembled(patterns, setting, coupling_of(setting)).expression
    total = sp.Add(*formulas.values())
    pairs = sp.Add(*(both * f for (both, _), f in formulas.items())) - 3 * derive(law).expression
    conditions = sp.Tuple(total, pairs).atoms(sp.Le)
    for low, high in pairwise(sorted({sp.S.Zero, sp.S.One, *(c.rhs for c in conditions)})):
        branch = {c: c.subs(eta, (low + high) / 2) for c in conditions}
        assert sp.cancel(total.xreplace(branch)) == 1
        assert sp.cancel(pairs.xreplace(branch)) == 0


@pytest.mark.parametrize("at", ["1/3", "1/2", "1"])
def test_removable_singularities_have_their_values(at):
    law = "truncated(laplace, -1, 2)"
    setting = read_setting(law, "independent", None, "coexistence", None)
    equals_quadrature(derive(law), setting, sp.Rational(at))


def test_a_wrong_formula_is_withheld(monkeypatch):
    right = two_exact.independent

    def wrong_in_its_last_range(setting, coupling):
        (*ranges, last), steps = right(setting, coupling)
        return [*ranges, last._replace(value=last.value * (1 + sp.Rational(1, 10**6)))], steps

    monkeypatch.setattr(two_exact, "independent", wrong_in_its_last_range)
    with pytest.raises(UndecidedError, match="withheld"):
        derive("triangular")


def test_quadrature_takes_over_when_the_exact_route_is_too_slow(monkeypatch):
    def endless(setting, coupling):
        while True:
            pass

    monkeypatch.setattr(two_exact, "independent", endless)
    monkeypatch.setattr(routes, "EXACT_SECONDS", 0.1)
    result = derive("uniform", eta="25/28")
    assert (result.method, str(result.value)) == ("quadrature", "0.155187074829932")


@pytest.mark.parametrize(
    ("law", "options", "values"),
    [
        ("exponential(a)", {"second": "exponential(b)"}, {"a": "5/2", "b": "1/3"}),
        ("uniform", {"second": "uniform(0, c)"}, {"c": "3"}),
        ("uniform", {"second": "uniform(0, c)", "model": "tree"}, {"c": "3"}),
        ("gamma(2)", {"second": "uniform(a, b)", "model": "consumer-tree"}, {"a": "1", "b": "4"}),
        ("mixture(w, uniform, 1 - w, exponential)", {}, {"w": "1/5"}),
        ("mixture(w, uniform, 1 - w, constant(1/2))", {"model": "tree"}, {"w": "1/5"}),
        ("uniform", {"second": "exponential(k)", "event": "intransitive"}, {"k": "3"}),
    ],
)
def test_a_symbol_can_be_given_its_value_before_or_after(law, options, values):
    def filled(text):
        for name, value in values.items():
            text = re.sub(rf"\b{name}\b", f"({value})", text)
        return text

    after = derive(law, **options).expression.subs(
        {sp.Symbol(n): sp.S(v) for n, v in values.items()}
    )
    before = derive(filled(law), **{key: filled(text) for key, text in options.items()}).expression
    for at in (sp.Rational(1, 9), sp.Rational(1, 3), sp.S.One):
        assert abs(number(after - before, at)) < 1e-35
