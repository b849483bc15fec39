"""Laws as other programs write them: the right law, or a refusal whose recipe works."""

import re

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from crossfeed_sym import InputError, derive
from crossfeed_sym._laws.names import FAMILY_OF, LAWS
from crossfeed_sym._laws.printing import law_text
from crossfeed_sym._laws.reading import read_law, split_arguments
from crossfeed_sym._numeric.quadrature.densities import x


def density(law, place):
    parts = [part.density for part in law.parts if part.low < place <= part.high]
    return sum(float(sp.lambdify(x, f, "scipy")(place)) for f in parts)


def assert_same(text, frozen):
    law = read_law(text)
    for place in frozen.ppf([0.1, 0.45, 0.8]):
        assert density(law, place) == pytest.approx(frozen.pdf(place), rel=1e-9), text


def test_the_first_argument_of_lognorm_is_sigma():
    assert str(derive("lognorm(0.5)", eta="1/2", digits=8).value) == "0.11090873"


SCIPY_ALIASES = [n for n in FAMILY_OF if n not in LAWS and hasattr(getattr(stats, n, 0), "pdf")]


@pytest.mark.filterwarnings("ignore:The shape parameter")
@pytest.mark.parametrize("name", [*SCIPY_ALIASES, "weibull_min", "gumbel_r"])
def test_an_alias_never_means_another_law_than_in_scipy(name):
    family, accepted = getattr(stats, name), 0
    for count in range(family.numargs, family.numargs + 3):
        values = (0.25, 0.75, 2, 3)[:count]
        text = f"{name}({', '.join(map(str, values))})"
        try:
            assert_same(text, family(*values))
            accepted += 1
        except InputError as error:
            assert "different ways" in str(error)
    assert accepted


@pytest.mark.parametrize(
    "text",
    [
        "lognorm(s=0.5, loc=1, scale=2)",
        "gamma(a=2.5, loc=1, scale=3)",
        "uniform(loc=1, scale=2)",
        "beta(2, 3, loc=1, scale=2)",
        "triang(c=0.3, loc=1, scale=2)",
        "weibull_min(c=2, scale=3)",
        "pareto(b=3, loc=1, scale=2)",
        "rayleigh(loc=1, scale=2)",
        "truncnorm(a=-1, b=2, loc=1, scale=2)",
        "t(df=3, loc=1, scale=2)",
        "expon(loc=1, scale=2)",
    ],
)
def test_the_keywords_of_scipy(text):
    frozen = eval(f"stats.{text}", {"stats": stats})
    assert_same(text, frozen)
    assert_same(f"scipy.stats.{text}", frozen)


@pytest.mark.parametrize(
    ("text", "frozen"),
    [
        ("lnorm(1, 0.5)", stats.lognorm(0.5, scale=np.e)),
        ("lognormal(meanlog=1, sdlog=0.5)", stats.lognorm(0.5, scale=np.e)),
        ("lognormal(median=2, sigma=0.5)", stats.lognorm(0.5, scale=2)),
        ("unif(min=2, max=5)", stats.uniform(2, 3)),
        ("logis(1, 2)", stats.logistic(1, 2)),
        ("beta(shape1=2, shape2=3)", stats.beta(2, 3)),
        ("chisq(3, ncp=2)", stats.ncx2(3, 2)),
        ("triangle(0, 4, 1)", stats.triang(0.25, 0, 4)),
        ("triang(-1, 1)", stats.triang(0.5, -1, 2)),
        ("triang(0, high=2)", stats.triang(0.5, 0, 2)),
        ("truncnorm(a=0, b=Inf, mean=1, sd=2)", stats.truncnorm(-0.5, np.inf, 1, 2)),
        ("truncnorm(mean=1, sd=2, lower=0)", stats.truncnorm(-0.5, np.inf, 1, 2)),
        ("normal(1, var=4)", stats.norm(1, 2)),
        ("gamma(k=2, θ=3)", stats.gamma(2, scale=3)),
        ("stats.uniform(2, 3)", stats.uniform(2, 3)),
        ("scipy.stats.skewnorm(3, scale=2)", stats.skewnorm(3, scale=2)),
    ],
)
def test_the_spellings_of_r_and_of_papers(text, frozen):
    assert_same(text, frozen)


@pytest.mark.parametrize(
    "family", ["lognormal", "gamma", "beta", "uniform", "laplace", "logistic", "gumbel"]
)
def test_a_law_by_its_moments_has_them(family):
    draws = read_law(f"{family}(mean=0.4, cv=0.5)").sample(np.random.default_rng(1), 10**6)
    assert (draws.mean(), draws.std()) == pytest.approx((0.4, 0.2), abs=1.5e-3)


@given(st.integers(1, 23), st.fractions(0, 1, max_denominator=20))
def test_the_binomial_law(n, p):
    atoms = read_law(f"binom(size={n}, prob={p})").atoms
    assert sum(weight for _, weight in atoms) == 1
    assert sum(place * weight for place, weight in atoms) == n * sp.Rational(p)


def test_a_number_in_a_mixture_is_a_constant():
    assert read_law("mixture(0.5, 0, 0.5, 1)").atoms == read_law(stats.bernoulli(0.5)).atoms
    echo = "mixture(1/2, constant(sqrt(2)), 1/2, exponential(rate=2))"
    assert law_text(read_law("mixture(1/2, sqrt(2), 1/2, exp(2))")) == echo


@pytest.mark.parametrize(
    "text",
    [
        "lognorm(1, 0.5)",
        "lognormal(mean=1, sigma=0.5)",
        "gamma(alpha=2, beta=3)",
        "expon(2)",
        "halfnorm(2)",
        "erlang(2, 3)",
        "triang(0, 0.5, 1)",
        "triang(0, 1)",
        "truncnorm(0, np.inf, 1, 2)",
        "t(3, 1)",
    ],
)
def test_where_programs_disagree_both_spellings_are_shown(text):
    with pytest.raises(InputError, match="different ways") as caught:
        read_law(text)
    choices = re.sub(r" \([^()]*\)", "", str(caught.value).partition("write ")[2]).split(" or ")
    assert len({law_text(read_law(choice)) for choice in choices}) == 2


@pytest.mark.parametrize(
    "text",
    [
        "invgamma(3)",
        "wald",
        "loglogistic",
        "skewnorm(2)",
        "frechet",
        "gev",
        "halfcauchy",
        "powerlaw",
        "dirac",
        "poisson(3)",
        "nbinom",
        "logitnormal",
        "rnorm(9,0,1)",
        "np.random.normal()",
        "kumaraswamy",
        "weibull(mean=1,sd=0.5)",
        "0.5",
        "N(0,2^2)",
    ],
)
def test_a_refusal_has_a_recipe_that_works(text):
    with pytest.raises(InputError) as caught:
        read_law(text)
    message = str(caught.value)
    assert "did you mean" not in message
    start = re.search(r"(?:write|as in) ([\w.]+\(.*)", message)[1]
    ends = [k + 1 for k, c in enumerate(start) if c == ")"]
    recipe = next(start[:k] for k in ends if start[:k].count("(") == start[:k].count(")"))
    filled = re.sub(r"\b(?:[A-Z]{2,}\d?|a|loc|scale|mean|sd)\b(?!=)", "3", recipe)
    assert len(list(split_arguments(filled))) == 1
    assert read_law(filled).support


def test_the_recipe_for_a_weibull_law_has_the_moments():
    with pytest.raises(InputError) as caught:
        read_law("weibull(mean=2, sd=0.5)")
    shape, scale = map(float, re.findall(r"=([\d.]+)", str(caught.value)))
    assert stats.weibull_min(shape, scale=scale).stats() == pytest.approx((2, 0.25), rel=1e-4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("uniform(0,nan)", "missing value"),
        ("normal(NA,NA)", "missing value"),
        ("exponential(2*NaN)", "missing value"),
        ("uniform(0, N/A)", "missing value"),
        ("gamma(2, scale=None)", "missing value"),
        ("uniform(0, 5 mM)", "unit"),
        ("uniform(0, 5mM)", "unit"),
        ("normal(3 days, 1)", "unit"),
        ("exponential(2 per day)", "unit"),
        ("normal(around 3, 1)", "word"),
        ("normal(about 3, 1)", "prose"),
        ("beta(min=1, max=2)", "no parameter"),
        ("lognormal(0.5, scale=2)", "no parameter"),
        ("lognormal(mu=1, sd=0.5)", "no parameter"),
        ("mixture(0.3, 0.7, uniform, normal)", "before its law"),
        ("beta(mean=0.5, sd=0.6)", "below"),
        ("gamma(2, 0, 3)", "SciPy's order"),
        ("bernoulli(2)", r"\[0, 1\]"),
        ("unifrom", "did you mean 'uniform'"),
    ],
)
def test_what_would_be_misread_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_law(text)


def test_a_word_that_stands_alone_is_a_symbol():
    assert read_law("normal(mean, 2 sigma + k_if)").symbols == set(sp.symbols("mean sigma k_if"))


@pytest.mark.parametrize("product", ["2 cost", "2ab", "2Vmax", "(1 - a) cost"])
def test_a_word_after_a_number_is_a_factor(product):
    starred = re.sub(r"(?<=[2)]) ?", "*", product)
    assert read_law(f"uniform(0, {product})") == read_law(f"uniform(0, {starred})")


def test_the_keywords_of_books():
    assert_same("laplace(mu=1, b=2)", stats.laplace(1, 2))
    assert_same("logistic(mu=1, s=2)", stats.logistic(1, 2))
    assert_same("gumbel(mu=1, beta=2)", stats.gumbel_r(1, 2))
