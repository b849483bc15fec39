"""Each law against scipy.stats, and the grammar in which laws are typed."""

import pickle

import numpy as np
import pytest
import sympy as sp
import sympy.stats as rv
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from crossfeed_sym import CrossfeedError, InputError, UndecidedError, derive
from crossfeed_sym._laws.catalogue import DECLARATIONS, law_of, own_parameters
from crossfeed_sym._laws.families import FAMILIES
from crossfeed_sym._laws.names import LAWS
from crossfeed_sym._laws.printing import law_text
from crossfeed_sym._laws.reading import read_law
from crossfeed_sym._numeric.quadrature.densities import x

R = sp.Rational
SAME = [
    ("uniform(2, 5)", stats.uniform(2, 3), rv.Uniform("X", 2, 5)),
    ("exponential(4)", stats.expon(scale=0.25), rv.Exponential("X", 4)),
    ("gamma(5/2, 4)", stats.gamma(2.5, scale=0.25), rv.Gamma("X", R(5, 2), R(1, 4))),
    ("gamma(2, scale=3)", stats.erlang(a=2, scale=3), rv.Erlang("X", 2, R(1, 3))),
    ("chisquared(3)", stats.chi2(3), rv.ChiSquared("X", 3)),
    ("beta(1/2, 3)", stats.beta(0.5, 3), rv.Beta("X", R(1, 2), 3)),
    ("triangular(1, 2, 5)", stats.triang(0.25, 1, 4), rv.Triangular("X", 1, 5, 2)),
    ("laplace(1, 2)", stats.laplace(1, 2), rv.Laplace("X", 1, 2)),
    ("normal(1, 2)", stats.norm(1, 2), rv.Normal("X", 1, 2)),
    ("halfnormal(2)", stats.halfnorm(0, 2), None),
    ("lognormal(0, 1/2)", stats.lognorm(0.5), rv.LogNormal("X", 0, R(1, 2))),
    ("lognormal(log(3), 2)", stats.lognorm(2, scale=3), rv.LogNormal("X", sp.log(3), 2)),
    ("weibull(3, 2)", stats.weibull_min(3, scale=2), rv.Weibull("X", 2, 3)),
    ("rayleigh(2)", stats.rayleigh(scale=2), rv.Rayleigh("X", 2)),
    ("pareto(3, 2)", stats.pareto(3, scale=2), rv.Pareto("X", 2, 3)),
    ("logistic(1, 2)", stats.logistic(1, 2), rv.Logistic("X", 1, 2)),
    ("gumbel(1, 2)", stats.gumbel_r(1, 2), rv.Gumbel("X", 2, 1)),
    ("cauchy(1, 2)", stats.cauchy(1, 2), rv.Cauchy("X", 1, 2)),
    ("loguniform(1/2, 3)", stats.loguniform(0.5, 3), None),
    ("student(3, 1, 2)", stats.t(3, 1, 2), None),
    ("truncnormal(1, 2, 0, 3)", stats.truncnorm(-0.5, 1, 1, 2), None),
    ("truncated(normal(1, 2), 0, oo)", stats.truncnorm(-0.5, np.inf, 1, 2), None),
    ("truncated(exponential(1/2), 0, 6)", stats.truncexpon(3, scale=2), None),
    ("shifted(exponential, 3, 2)", stats.expon(3, 2), 2 * rv.Exponential("X", 1) + 3),
    ("pdf(sqrt(2/pi)*x^2*exp(-x^2/2), 0, oo)", stats.maxwell(), rv.Maxwell("X", 1)),
]


def density(law, place):
    parts = [part.density for part in law.parts if part.low < place <= part.high]
    return sum(float(sp.lambdify(x, f.doit(), "scipy")(place)) for f in parts)


@pytest.mark.parametrize(("text", "frozen", "variable"), SAME, ids=[row[0] for row in SAME])
def test_density_support_and_sampler_follow_scipy(text, frozen, variable):
    for law in map(read_law, [text, frozen, *([] if variable is None else [variable])]):
        assert tuple(map(float, law.support)) == pytest.approx(frozen.support())
        for place in frozen.ppf([0.05, 0.4, 0.9]):
            assert density(law, place) == pytest.approx(frozen.pdf(place), rel=1e-10)
        draws = pickle.loads(pickle.dumps(law)).sample(np.random.default_rng(2), 20_000)
        assert stats.kstest(draws, frozen.cdf).pvalue > 1e-3


def test_every_family_is_in_that_table():
    discrete = {"constant", "bernoulli", "binomial"}
    assert set(FAMILIES) - {read_law(text).family for text, _, _ in SAME} == discrete


def test_the_registry_of_names_lists_each_declaration():
    assert set(LAWS) == set(DECLARATIONS)
    for name in [*FAMILIES, "truncnormal", "truncated", "shifted"]:
        assert LAWS[name].parameters.split(", ") == own_parameters(name)


@pytest.mark.parametrize(
    "text", [row[0] for row in SAME] + ["mixture(w, constant(2), 1 - w, exp(lam))"]
)
def test_the_echo_reads_back(text):
    assert read_law(law_text(read_law(text))) == read_law(text)


@pytest.mark.parametrize(
    ("typed", "echo"),
    [
        ("Uni(0,1)", "uniform(0, 1)"),
        (" UNIFORM( −1 , 1 ) ", "uniform(-1, 1)"),
        ("U[0, 2^3]", "uniform(0, 8)"),
        ("Exp(2)", "exponential(rate=2)"),
        (r"\mathrm{Exp}(\frac{1}{2})", "exponential(rate=1/2)"),
        ("exponential(scale=0.25)", "exponential(rate=4)"),
        ("Gamma(k=2, scale=3)", "gamma(shape=2, rate=1/3)"),
        ("log-normal(sigma=1e-2)", "lognormal(mu=0, sigma=1/100)"),
        ("Tri(-1, 1)", "triangular(low=-1, mode=0, high=1)"),
        ("pdf(3x**2, 0, 1)", "pdf(3*x**2, 0, 1)"),
        ("truncated(Exp(1), high=2)", "truncated(exponential(rate=1), -oo, 2)"),
    ],
)
def test_what_people_type(typed, echo):
    assert law_text(read_law(typed)) == echo


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("", "cannot read"),
        ("uniform(0, 1", "brackets"),
        ("uniform(0,,1)", "empty"),
        ("uniform(1, 1)", "less than"),
        ("uniform(0, oo)", "finite"),
        ("uniform(0, 1, 2)", "too many"),
        ("exponential(0)", "positive"),
        ("exponential(eta)", "eta"),
        ("exponential(rate=1, scale=2)", "twice"),
        ("gamma", "shape is missing"),
        ("gamma(1e9)", "limit"),
        ("normal(0, width=2)", "no parameter"),
        ("normal(sqrt(-1), 1)", "real"),
        ("triangular(0, 2, 1)", "mode"),
        ("mixture(1/2, uniform, 1/3, normal)", "sum to 5/6"),
        ("mixture(3/2, uniform, -1/2, normal)", "negative"),
        ("truncated(uniform, 2, 3)", "no mass"),
        ("pdf(x, 0, 1)", "integrates to 1/2"),
        ("pdf(1/x, 0, 1)", "does not integrate to 1"),
        ("pdf(exp(-x^4), -oo, oo)", "not 1"),
        ("pdf(4x - 1, 0, 1)", "negative"),
        ("pdf(1 + 2*sin(2*pi*x), 0, 1)", "negative"),
        ("pdf(2t, 0, 1)", "formula in x"),
        ("pdf(x^1500, 0, 1)", "limit"),
        ("truncated(" * 20 + "uniform" + ", 0, 1)" * 20, "nested"),
        ("uniform(0, __import__('os').getpid())", "uniform"),
    ],
)
def test_bad_laws(typed, cause):
    with pytest.raises(InputError, match=cause):
        read_law(typed)


NUMBERS = ["0", "1", "2", "-1", "1/2", "oo", "-oo", "x", "a", "-a", "sqrt(2)", "1e9", "scale=2"]
words = st.sampled_from([*DECLARATIONS, *"(((())),,,=-", *NUMBERS])
values = st.sampled_from([*NUMBERS, "uniform", "normal", "constant(1)", "x^2", "exp(-x)"])
calls = st.builds(
    lambda f, a: f"{f}({', '.join(a)})",
    st.sampled_from(list(DECLARATIONS)),
    st.lists(values, max_size=4),
)


@settings(max_examples=400)
@given(calls | st.lists(words, max_size=9).map("".join))
def test_only_our_own_error_comes_out(text):
    try:
        law = read_law(text)
    except CrossfeedError:
        return
    assert read_law(law_text(law)).family == law.family


def test_a_scipy_law_without_a_formula_says_so():
    result = derive(stats.maxwell(), eta=0.5, digits=30)
    assert 9 <= result.digits <= 13
    assert "double precision" in result.to_text()
    typed = derive("pdf(sqrt(2/pi)*x^2*exp(-x^2/2), 0, oo)", eta=0.5, digits=16)
    assert abs(result.value - typed.value) <= result.error


def test_the_kinks_of_a_scipy_law_are_found():
    result = derive(stats.trapezoid(0.25, 0.75), eta=0.5, digits=10)
    assert result.value == derive("pdf(4*Min(4x, 1, 4 - 4x)/3, 0, 1)", eta=0.5, digits=10).value


def test_mapped_laws_keep_their_exact_route():
    assert derive(stats.gamma(2, 5, 3)).expression == derive("gamma(2)").expression
    lam = sp.Symbol("lam", positive=True)
    assert derive(rv.Exponential("X", lam)).expression == derive("exponential").expression
    assert (
        derive(rv.Die("X", 2), eta=1).value
        == derive("mixture(1/2, constant(0), 1/2, constant(1))", eta=1).value
    )


@pytest.mark.parametrize(
    "source",
    [
        stats.poisson(2),
        stats.gamma,
        stats.norm(0, -1),
        stats.t(-1),
        stats.vonmises(2),
        stats.norm([0, 1]),
        3,
        None,
        rv.Poisson("X", 2),
        sp.Symbol("x"),
    ],
)
def test_other_objects_are_refused(source):
    with pytest.raises(InputError):
        read_law(source)


@pytest.mark.parametrize(
    ("source", "twin"),
    [
        ("pdf(exp(-(x - 3)^2/8)/sqrt(8 pi))", "normal(3, 2)"),
        ("pdf(exp(-x^2)/sqrt(pi))", "normal(0, sqrt(1/2))"),
        ("pdf(2^(-x) log(2), 0, oo)", "exponential(log(2))"),
        (rv.Kumaraswamy("X", 1, 2), "beta(1, 2)"),
        (stats.arcsine(), "beta(1/2, 1/2)"),
    ],
)
def test_a_known_law_in_another_spelling(source, twin):
    found, known = read_law(source), read_law(twin)
    assert (found.location, found.scale) == (known.location, known.scale)
    for ours, theirs in zip(found.standard.parts, known.standard.parts, strict=True):
        assert ours[1:] == theirs[1:]
        assert sp.simplify(ours.density - theirs.density) == 0


@pytest.mark.skipif(not hasattr(stats, "Normal"), reason="these classes came with SciPy 1.15")
def test_the_newer_classes_of_scipy():
    assert read_law(stats.Normal(mu=1, sigma=2.5)) == read_law("normal(1, 5/2)")
    assert read_law(stats.Uniform(a=1, b=3)) == read_law("uniform(1, 3)")


@pytest.mark.parametrize(
    ("source", "digits"),
    [
        (rv.StudentT("X", 3), 15),
        ("pdf(x^2/(2 zeta(3) (exp(x) - 1)), 0, oo)", 15),
        (stats.maxwell(loc=1e6, scale=1e-3), 11),
        (stats.genpareto(-1.5), 7),  # Its pole is not at 0, so rounding shows in its density.
    ],
)
def test_one_sixth_for_special_constants_and_noisy_densities(source, digits):
    law = read_law(source)
    result = derive(law, second=law_of("shifted", law, 0, 2), eta=0.5)  # As eta = 1, by quadrature.
    assert result.digits >= digits
    assert abs(sp.Rational(str(result.value)) - sp.Rational(1, 6)) <= result.error


def test_the_units_of_a_scipy_law_are_kept():
    result = derive(stats.maxwell(1, scale=2), model="tree", eta=0.5, digits=9)
    typed = "shifted(pdf(sqrt(2/pi)*x^2*exp(-x^2/2), 0, oo), 1, 2)"
    assert result.value == derive(typed, model="tree", eta=0.5, digits=9).value


def test_endless_waves_are_not_blamed_on_the_density():
    with pytest.raises(UndecidedError, match="oscillates"):
        read_law("pdf(2 sin(x)^2/(pi x^2), 0, oo)")
