"""Every law in every model that admits it, against routes that share nothing with the library."""

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from scipy import integrate, stats

from crossfeed_sym import InputError, derive, eta

SCIPY = {
    "uniform(1, 3)": stats.uniform(1, 2),
    "exponential(2)": stats.expon(scale=0.5),
    "gamma(5/2, 2)": stats.gamma(2.5, scale=0.5),
    "gamma(1/2)": stats.gamma(0.5),
    "chisquared(3)": stats.chi2(3),
    "beta(1/2, 1/2)": stats.beta(0.5, 0.5),
    "beta(2, 5)": stats.beta(2, 5),
    "triangular(0, 1, 4)": stats.triang(0.25, 0, 4),
    "laplace(1, 2)": stats.laplace(1, 2),
    "normal(1e6, 1e-3)": stats.norm(1e6, 1e-3),
    "halfnormal(2)": stats.halfnorm(scale=2),
    "lognormal(0, 0.01)": stats.lognorm(0.01),
    "lognormal(1, 3)": stats.lognorm(3, scale=np.e),
    "weibull(3/2, 2)": stats.weibull_min(1.5, scale=2),
    "rayleigh(2)": stats.rayleigh(scale=2),
    "pareto(1/2, 2)": stats.pareto(0.5, scale=2),
    "logistic(1, 2)": stats.logistic(1, 2),
    "gumbel(1, 2)": stats.gumbel_r(1, 2),
    "cauchy(1, 2)": stats.cauchy(1, 2),
    "truncated(normal(1, 2), 0, 5)": stats.truncnorm(-0.5, 2, 1, 2),
    "pdf(sin(x)/2, 0, pi)": stats.anglit(np.pi / 2, 2),
}
SAMPLES = 200_000


@pytest.mark.parametrize("model", ["independent", "tree", "consumer-tree"])
@pytest.mark.parametrize("law", SCIPY)
def test_against_a_plain_simulation(law, model):
    frozen, rng, at = SCIPY[law], np.random.default_rng(1), 0.75
    if model != "independent" and frozen.support()[0] < -1e-9:
        with pytest.raises(InputError, match="negative values"):
            derive(law, model=model)
        return
    first = frozen.rvs((2, SAMPLES), random_state=rng)
    if model == "independent":
        gain = frozen.rvs((2, 2, SAMPLES), random_state=rng)
    else:
        gain = rng.random((2, 2, SAMPLES)) * (first[None] if model == "tree" else first[:, None])
    a = first[:, None] + at * gain
    share = np.mean((a[0, 1] > a[1, 1]) & (a[1, 0] > a[0, 0]))
    result = derive(law, model=model, eta=at)
    assert result.digits == 15
    assert abs(float(result.value) - share) < 4 * np.sqrt(share * (1 - share) / SAMPLES)


@pytest.mark.parametrize(
    "law",
    [
        "cauchy",
        "gamma(1/10)",
        "lognormal(0, 3)",
        "weibull(30)",
        "gamma(1000)",
        "truncated(normal, 10, oo)",
        "pdf(-log(x), 0, 1)",
        "pdf(2*sqrt(1 - x^2)/pi, -1, 1)",
        "mixture(1/2, normal, 1/2, normal(100, 1e-3))",
    ],
)
def test_one_sixth_at_one_for_awkward_laws(law):
    result = derive(law, second=f"shifted({law}, 0, 2)", eta="1/2")  # As eta = 1, by quadrature.
    assert (result.method, str(result.value)) == ("quadrature", "0.166666666666667")


@pytest.mark.parametrize("at", ["1e-30", "1e-6", "0.3"])
def test_quadrature_of_a_disguised_normal_law(at):
    typed = derive("pdf(exp(-(x - 50)^2/18)/sqrt(18*pi), -10, oo)", eta=at)
    assert typed.method == "quadrature"
    assert typed.value == derive("normal", eta=at).value


def test_a_heavy_tail_at_tiny_eta():
    with mp.workdps(30):

        def integrand(u):
            z = mp.exp(u)
            tail = mp.atan(2 * mp.mpf("1e-20") / z) / mp.pi
            return 4 * z / (mp.pi * (4 + z**2)) * tail * (1 - tail)

        truth = mp.quad(lambda u: 1e20 * integrand(u), mp.linspace(-100, 30, 40)) / 1e20
        result = derive("cauchy", eta="1e-20")
        assert abs(mp.mpf(str(result.value)) - truth) <= mp.mpf(str(result.error))
    assert result.digits == 15


ATOMS = "mixture(1/4, constant(0), 1/4, constant(2), 1/2, truncated(exponential, 1, 3))"


def evaluated(expr):
    """Nested integrals by SciPy."""
    if not expr.has(sp.Integral):
        return float(expr)
    if not isinstance(expr, sp.Integral):
        return float(expr.func(*map(evaluated, expr.args)))
    return compiled(expr, [])()


def compiled(expr, names):
    if isinstance(expr, sp.Integral):
        *inner, (variable, low, high) = expr.limits
        body = compiled(
            sp.Integral(expr.function, *inner) if inner else expr.function, [*names, variable]
        )
        limits = compiled(sp.Tuple(low, high), names)
        return lambda *at: integrate.quad(
            lambda v: body(*at, v), *limits(*at), epsabs=1e-6, epsrel=1e-5
        )[0]
    slots = {}
    outer = expr.replace(
        sp.Integral, lambda *args: slots.setdefault(sp.Integral(*args), sp.Dummy())
    )
    parts = [compiled(integral, names) for integral in slots]
    function = sp.lambdify([*names, *slots.values()], outer, ["scipy", "numpy"])
    return lambda *at: function(*at, *(part(*at) for part in parts))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("law", "options"),
    [
        *((law, {}) for law in ["cauchy(0, 2)", "logistic", "gumbel", "halfnormal", "gamma(5/2)"]),
        *((law, {}) for law in ["rayleigh", "pareto(3)", "lognormal(0, 1/2)", "weibull(3, 2)"]),
        ("normal", {"second": "uniform(0, 3)"}),
        ("normal", {"second": "exponential(2)"}),
        ("uniform", {"second": "normal(0, 2)"}),
        ("beta(5/2, 2)", {"second": "triangular"}),
        ("mixture(1/2, beta(3/2, 1), 1/2, uniform(1/2, 2))", {"second": "logistic"}),
        ("uniform", {"second": "beta(5/2, 2)"}),
        ("shifted(beta(5/2, 2), sqrt(2))", {"model": "tree"}),
        ("lognormal(1, 1/2)", {"model": "tree"}),
        ("gamma(3/2)", {"model": "consumer-tree"}),
        ("weibull(3/2)", {"model": "tree", "second": "halfnormal(1/2)"}),
        ("pareto(3/2)", {"model": "consumer-tree", "second": "gamma(5/2, 2)"}),
        ("truncated(normal, 1, 2)", {"model": "tree"}),
        ("exponential", {"model": "tree", "second": "exponential(2)"}),
        ("gamma(3/2)", {"model": "consumer-tree", "second": "mixture(1/2, const(1), 1/2, exp)"}),
        ("gamma(3/2)", {"model": "consumer-tree", "second": ATOMS}),
    ],
)
def test_the_integral_that_is_shown_has_the_value(law, options):
    result = derive(law, eta="3/4", digits=8, **options)
    shown = result.expression.subs(eta, sp.Rational(3, 4))
    assert result.method == "quadrature"
    assert evaluated(shown) == pytest.approx(float(result.value), abs=1e-4)


@pytest.mark.parametrize(
    ("law", "options"),
    [
        ("uniform", {"model": "tree"}),
        ("gamma(3)", {}),
        ("halfnormal", {"model": "consumer-tree"}),
        ("weibull(5)", {"model": "tree"}),
        ("normal", {"event": "interior"}),
        ("uniform", {"second": "exponential"}),
        ("truncated(exponential, 0, 1)", {}),
    ],
)
def test_the_series_leaves_a_remainder_of_the_next_order(law, options):
    result = derive(law, series=4, **options)
    small = sp.Rational(1, 10**8)
    remainder = (result.expression - result.series).subs(eta, small).evalf(200, maxn=1000)
    assert abs(remainder) < 10 * small**5
    assert sp.degree(result.series, eta) <= 4


def test_known_series():
    s, t = sp.symbols("s t")
    slope = sp.sqrt(2) * t / (2 * sp.pi * s)
    assert derive("normal(0, s)", second="normal(0, t)", series=2).series == slope * eta
    assert derive("uniform", model="tree", series=2).series == 7 * eta / 60 + eta**2 / 120
    assert derive("exponential", model="tree", series=2).series == 7 * eta / 120 + eta**2 / 48


@pytest.mark.parametrize(
    ("law", "options"),
    [
        ("gumbel", {}),
        ("lognormal", {}),
        ("pareto(3)", {}),
        ("gamma(4/5)", {}),
        ("lognormal", {"model": "tree"}),
        ("gamma(1/2)", {"model": "consumer-tree"}),
        ("normal", {"second": "mixture(1/2, constant(0), 1/4, constant(1), 1/4, uniform)"}),
    ],
)
def test_the_leading_term_is_the_slope_at_zero(law, options):
    result = derive(law, series=1, eta="1e-16", digits=9, **options)
    assert float(result.series / eta) == pytest.approx(float(result.value) * 1e16, rel=1e-8)


@pytest.mark.parametrize(
    "law", ["cauchy", "gamma(1/2)", "pareto(1)", "beta(2, 1/3)", "weibull(1/2)"]
)
def test_not_linear(law):
    result = derive(law, series=1)
    assert result.series is None
    assert "not linear" in result.to_text()


def test_nearly_divergent_is_not_called_divergent():
    assert "not linear" not in derive("gamma(0.5001)", series=1, digits=3).to_text()


@pytest.mark.parametrize(
    ("law", "limit"),
    [
        ("lognormal", 0),
        ("mixture(1/2, constant(1), 1/2, uniform)", sp.Rational(1, 4) * sp.Rational(3, 8) ** 2),
        ("mixture(1/2, constant(1), 1/2, normal)", sp.Rational(1, 4) * sp.Rational(3, 8) ** 2),
    ],
)
def test_zero_is_the_limit_from_above(law, limit):
    at_zero, near = derive(law, eta=[0, "1e-12"], digits=8).table
    assert float(at_zero.value) == float(limit)
    assert abs(near.value - limit) < 1e-9


def test_a_pole_that_floats_cannot_approach():
    for shape in (0.5, 1):  # The slope is infinite.
        assert derive(stats.rdist(shape), series=1, digits=2).series is None
    found = derive(stats.rdist(1.3), series=1, digits=8).series / eta
    true = derive("beta(0.65, 0.65)", series=1, digits=10).series / eta
    assert abs(found - true) < 0.5 * 10.0 ** -len(str(found).partition(".")[2])


@pytest.mark.parametrize(
    "options", [{}, {"model": "tree"}, {"event": "intransitive"}], ids=lambda o: str(list(o))
)
@pytest.mark.parametrize("weight", ["1/e", "1/pi"])
def test_an_atom_of_irrational_weight(weight, options):
    law = "mixture({0}, constant(1), 1 - {0}, uniform)".format
    general = derive(law("p"), **options).expression
    at = {eta: sp.Rational(1, 2), "p": sp.S(weight.replace("e", "E"))}
    found = derive(law(weight), eta="1/2", **options)
    assert float(found.value) == pytest.approx(float(general.subs(at)), rel=1e-13)


def test_a_truncated_mixture_with_an_atom():
    law = "truncated(mixture(1/2, constant(1), 1/2, exponential), 0, 2)"
    tie = (1 / (2 - sp.exp(-2))) ** 2
    assert float(derive(law, eta=0).value) == pytest.approx(float(tie * (1 - tie) ** 2 / 4))


def test_irrational_atoms_keep_their_ties():
    law = "mixture(1/2, const(0), 1/4, const(1), 1/8, const({0}), 1/8, const(1 + {0}))".format
    assert derive(law("sqrt(2)"), eta=1).value == derive(law("1.414"), eta=1).value


def test_a_step_holds_where_its_pieces_meet():
    (stronger,) = (s.formula for s in derive("uniform", steps=True).steps if s.name == "p_2")
    assert stronger.subs({eta: sp.S.Half, "z": sp.S.Half}) == 1
