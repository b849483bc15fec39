"""Conditions, the laws' own distribution functions, maps and products."""

from fractions import Fraction
from itertools import product

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from sympy import exp, log, sqrt

from crossfeed_sym import InputError, UndecidedError, density, distribution, probability
from crossfeed_sym._probability import exact

R = sp.Rational
t, x = sp.symbols("t x")
UNIFORM = "X, Y, Z ~ uniform"


@pytest.mark.parametrize(
    "words",
    [
        ["X>0.75 given X>0.5"],
        ["X>0.75", "--given", "X>0.5"],
        ["X>0.75", "given", "X>0.5"],
        ["P(X>0.75 | X>0.5)"],
        [r"\Pr(X > \frac{3}{4} \mid X > \frac{1}{2})"],
        [r"X>0.75 \text{ given } X>0.25", "--given", "X>0.5"],
    ],
)
def test_the_spellings_of_a_condition(crossfeed, words):
    out = crossfeed("probability", *words, "--let", UNIFORM, "--format", "json").json
    assert out["expression"] == "1/2"


def test_a_bar_between_brackets_is_still_or():
    assert probability("(X > 3/4) | (X < 1/2)", let=UNIFORM).expression == R(3, 4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("X > 0.75 when X > 0.5", "prose"),
        ("X > 0.75 sachant X > 0.5", "word"),
        ("X > 2 hours", "unit"),
        (r"X > 2\,\text{mM}", "unit"),
        ("X > NA", "missing"),
        ("P((X > 3/4) | (X > 1/2))", "write the word"),
        ("X > 1/2 given", "no condition"),
        ("X > Y given X = 1/2", "probability 0"),
        ("X > Y given X > 2", "probability 0"),
    ],
)
def test_what_is_no_question_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        probability(text, let=UNIFORM)


def test_a_word_after_a_number_is_a_factor():
    formula = probability("X > 2 cost", let=UNIFORM).expression
    assert formula.subs("cost", R(1, 8)) == R(3, 4)


def test_a_word_that_is_given_a_value_is_a_symbol():
    found = probability("gain X > 2 km", let=UNIFORM, at=["gain=2", "km=1/4"])
    assert found.expression == R(3, 4)


def test_conditions_with_symbols():
    waited = probability("X > s + t", "s > 0", "t > 0", given="X > s", let="X ~ exponential(a)")
    assert waited.expression == exp(-sp.Symbol("a") * t)
    formula = probability("X < 1/2", given="X < t", let=UNIFORM).expression
    assert [formula.subs(t, v) for v in (-1, 0, R(1, 4), R(3, 4))] == [sp.nan, sp.nan, 1, R(2, 3)]


def test_conditions_by_quadrature_and_by_simulation(monkeypatch):
    monkeypatch.setattr(exact, "chance_by_calculus", lambda *_: None)
    found = probability("X^2 + Y^2 < 1/4", given="X^2 + Y^2 < 3/4", let=UNIFORM, digits=10)
    assert (found.method, str(found.value)) == ("quadrature", "0.3333333333")
    found = probability("X^2 + Y^2 + Z^2 < 1/4", given="X^2 + Y^2 + Z^2 < 1", let=UNIFORM)
    assert found.method == "simulation" and abs(found.value - 1 / 8) < 2 * found.error


@pytest.mark.parametrize(
    ("formula", "let", "frozen"),
    [
        ("X", "X ~ logistic(1, 2)", stats.logistic(1, 2)),
        ("X", "X ~ cauchy(1, 2)", stats.cauchy(1, 2)),
        ("X", "X ~ weibull(3/2, 2)", stats.weibull_min(1.5, scale=2)),
        ("X", "X ~ lognormal(0, 1/2)", stats.lognorm(0.5)),
        ("X", "X ~ rayleigh(2)", stats.rayleigh(scale=2)),
        ("X", "X ~ t(3)", stats.t(3)),
        ("X", "X ~ truncnormal(1, 2, 0, 3)", stats.truncnorm(-0.5, 1, 1, 2)),
        ("exp(X)", "X ~ normal(0, 2)", stats.lognorm(2)),
        ("X^2", "X ~ normal", stats.chi2(1)),
        ("X^(-1/3)", UNIFORM, stats.pareto(3)),
        ("1/X", "X ~ cauchy", stats.cauchy()),
        ("log(X/(1 - X))", UNIFORM, stats.logistic()),
        ("cos(X)", "X ~ uniform(0, 2*pi)", stats.arcsine(-1, 2)),
        ("max(X, Y, Z)", "X, Y, Z ~ gumbel", stats.gumbel_r(float(log(3)))),
        ("min(X, Y)", "X, Y ~ weibull(2)", stats.weibull_min(2, scale=0.5**0.5)),
        ("X + Y", "X, Y ~ cauchy", stats.cauchy(0, 2)),
        ("X*Y", "X, Y ~ lognormal", stats.lognorm(2**0.5)),
        ("X/Y", "X, Y ~ weibull(2)", stats.fisk(2)),
    ],
)
def test_textbook_laws_against_scipy(formula, let, frozen):
    below, slope = distribution(formula, let=let), density(formula, let=let)
    for place in frozen.ppf([0.1, 0.6, 0.95]):
        assert float(below.subs(x, place)) == pytest.approx(frozen.cdf(place), rel=1e-9)
        assert float(slope.subs(x, place)) == pytest.approx(frozen.pdf(place), rel=1e-9)


def test_the_formulas_as_books_print_them():
    square = probability("X^2 < t", let=UNIFORM)
    assert square.expression == sp.Piecewise((0, t <= 0), (sqrt(t), t <= 1), (1, True))
    assert "confirmed by quadrature" in square.to_text()
    assert probability("X*Y < t", "0 < t < 1", let=UNIFORM).expression == t - t * log(t)
    assert density("X*Y", let=["X ~ uniform", "Y ~ uniform(1, 2)"]) == sp.Piecewise(
        (0, x < 0), (log(2), x <= 1), (log(2 / x), x <= 2), (0, True)
    )
    k, s = sp.symbols("k s")
    weibull = sp.Piecewise((0, t <= 0), (1 - exp(-((t / s) ** k)), True))
    assert distribution("X", let="X ~ weibull(k, s)", at=t) == weibull


def test_an_atom_counts_on_the_right_side():
    let = "X ~ mixture(3/10, 0, 7/10, lognormal)"
    at_zero = [
        probability(f"sqrt(X) {sign} t", let=let).expression.subs(t, 0) for sign in ("<", "<=")
    ]
    assert at_zero == [0, R(3, 10)]


intervals = st.lists(st.integers(-3, 3), min_size=2, max_size=2, unique=True).map(sorted)


@settings(max_examples=3)
@given(intervals, intervals, st.integers(-8, 8))
def test_products_of_uniform_draws_against_a_sum(first, second, level):
    (a, b), (c, d), steps = first, second, 4000
    cuts = (level / 2 / (a + (b - a) * (k + 0.5) / steps + 1e-12) for k in range(steps))
    signs = (a + (b - a) * (k + 0.5) / steps > 0 for k in range(steps))
    shares = (min(max((cut - c) / (d - c), 0), 1) for cut in cuts)
    truth = sum(p if up else 1 - p for p, up in zip(shares, signs, strict=True)) / steps
    let = {"X": f"uniform({a}, {b})", "Y": f"uniform({c}, {d})"}
    assert float(distribution("X*Y", let=let, at=R(level, 2))) == pytest.approx(truth, abs=1e-3)


def test_a_formula_that_is_slightly_wrong_is_withheld(monkeypatch):
    right = exact.chance_by_calculus
    monkeypatch.setattr(exact, "chance_by_calculus", lambda *a: right(*a) * R(999_999, 10**6))
    with pytest.raises(UndecidedError, match="withheld"):
        probability("exp(X) < t", let="X ~ logistic(100, 1)")


def test_measured_values_are_counted_with_their_ties():
    values = [Fraction(k * k % 37, 10) for k in range(60)] + [Fraction(k, 7) for k in range(20)]
    pairs = [(a, b) for a, b in product(values, repeat=2) if a >= 1]
    found = probability("X + Y > 3.3", given="X >= 1", let={"X": values, "Y": values})
    assert found.expression == R(sum(a + b > Fraction(33, 10) for a, b in pairs), len(pairs))


def test_a_variable_in_the_wrong_case_is_no_assumption():
    with pytest.raises(InputError, match="did you mean X"):
        probability("x > 1/2", "Y < 1/2", let="X, Y ~ uniform")
    assert probability("X < Na", let="X ~ uniform", at="Na=1/4").value == 0.25


def test_formulas_are_short():
    quotient = probability("X > 1", given="X > t", let="X ~ uniform(-1, 2)").expression
    assert str(quotient.args[1].expr) == "-1/(t - 2)"
    product = probability("X*Y < t", let=["X ~ uniform(-1, 2)", "Y ~ uniform(-3, -1)"]).expression
    assert not any(piece.has(sp.log(6)) and piece.has(sp.log(2)) for piece, _ in product.args)
