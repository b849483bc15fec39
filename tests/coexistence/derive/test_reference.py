"""Values computed apart from the project, and the defining integrals to 50 digits by mpmath."""

from decimal import Decimal
from itertools import pairwise

import mpmath as mp
import pytest
import sympy as sp
from mpmath.calculus.quadrature import GaussLegendre

from crossfeed_sym import derive, eta

PAPERS = sp.Rational(25, 28)


def agrees(value, reference):
    """To the last digit that the reference gives."""
    last = Decimal(reference).as_tuple().exponent
    return abs(sp.Rational(str(value)) - sp.Rational(reference)) <= sp.Rational(10) ** last


@pytest.mark.parametrize(
    ("law", "options", "formula"),
    [
        ("uniform", {}, eta * (7 - 2 * eta) / 30),
        ("uniform(a, b)", {}, eta * (7 - 2 * eta) / 30),
        ("exponential(lam)", {}, eta * (3 + eta) / ((1 + eta) * (2 + eta)) / 4),
        ("pdf(lam*exp(-lam*x), 0, oo)", {}, eta * (3 + eta) / ((1 + eta) * (2 + eta)) / 4),
        ("normal(m, s)", {}, sp.S(1) / 4 - sp.asin(1 / (1 + eta**2)) / (2 * sp.pi)),
        (
            "normal",
            {"second": "normal(5, 2)"},
            sp.S(1) / 4 - sp.asin(1 / (1 + 4 * eta**2)) / (2 * sp.pi),
        ),
        (
            "normal",
            {"event": "interior"},
            sp.S(1) / 4 - 3 * sp.asin(1 / (2 + eta**2)) / (2 * sp.pi),
        ),
        ("uniform", {"event": "three-pairs"}, eta**2 * (74164 - 28453 * eta) / 3326400),
        ("constant(3)", {"second": "cauchy"}, sp.Rational(1, 4)),
        (
            "constant",
            {"second": "gumbel", "event": "all-pairs", "species": 5},
            sp.Rational(1, 5**5),
        ),
        ("constant", {"second": "logistic", "event": "interior", "species": 4}, sp.Rational(1, 8)),
        ("constant", {"second": "beta(3, 3)", "event": "interior"}, sp.Rational(1, 4)),
        ("lognormal", {"second": "constant"}, 0),
        ("lognormal", {"second": "constant", "model": "tree", "event": "one-pair"}, 0),
    ],
)
def test_formulas_come_out_as_printed(law, options, formula):
    result = derive(law, **options)
    assert (result.method, result.expression) == ("exact", formula)


@pytest.mark.parametrize(
    ("law", "options", "method", "reference"),
    [
        ("gamma(2)", {}, "exact", "0.157590047055796301918407772216"),
        ("chisquared(4)", {}, "exact", "0.157590047055796301918407772216"),
        ("laplace", {}, "exact", "0.157590047055796301918407772216"),
        ("beta(2, 2)", {}, "exact", "0.155467718979301586284274194924"),
        ("pdf(6x(1-x), 0, 1)", {}, "exact", "0.155467718979301586284274194924"),
        ("triangular(0, 1/2, 1)", {}, "exact", "0.155690857439944267334385884990"),
        ("pdf(1 - abs(x), -1, 1)", {}, "exact", "0.155690857439944267334385884990"),
        ("uniform", {"second": "exponential(2)"}, "exact", "0.181369943346404535859822032722"),
        ("lognormal(0, 1)", {}, "quadrature", "0.159912449055204748396268706699"),
        ("gamma(1/2)", {}, "quadrature", "0.1601902116992"),
        ("uniform", {"model": "tree"}, "exact", "0.110869897336149178230207021003"),
        ("exponential", {"model": "tree"}, "exact", "0.07591562147670096095156257"),
        ("gamma(2)", {"model": "tree"}, "exact", "0.107221774660090955074857746757"),
        ("halfnormal", {"model": "tree"}, "exact", "0.091765043766932407081347418699"),
        ("uniform", {"model": "consumer-tree"}, "exact", "0.0619234947685724811994544273245"),
        ("exponential", {"model": "consumer-tree"}, "exact", "0.0363686832076588178644646859424"),
        ("uniform", {"event": "two-pairs"}, "exact", "0.059371005620294673235"),
        ("uniform", {"event": "one-pair"}, "exact", "0.22508423183554136758"),
        ("uniform", {"event": "intransitive"}, "exact", "0.0023429090790549883115"),
        ("exponential", {"event": "three-pairs"}, "exact", "0.010332745388656600509"),
        ("exponential", {"event": "two-pairs"}, "exact", "0.061790976473400825396"),
        ("exponential", {"event": "one-pair"}, "exact", "0.22977190111406459243"),
        ("exponential", {"event": "intransitive"}, "exact", "0.0024410015478187766110"),
    ],
)
def test_values_at_the_papers_eta(law, options, method, reference):
    digits = len(Decimal(reference).as_tuple().digits)
    result = derive(law, eta=PAPERS, digits=digits, **options)
    assert (result.method, result.digits) == (method, digits)
    assert agrees(result.value, reference)


def test_tree_values_at_the_ends():
    assert derive("uniform", model="tree").expression.subs(eta, 1) == sp.Rational(1, 8)
    at_one = derive("exponential", model="tree", eta=1, digits=25)
    assert agrees(at_one.value, "0.08979807359079494580084979")
    # The closed form cancels to 120 places here; its series does not.
    tiny = derive("uniform", model="tree", eta="1e-30", digits=50)
    small = sp.Rational(1, 10**30)
    assert abs(sp.Rational(str(tiny.value)) / (7 * small / 60 + small**2 / 120) - 1) < 1e-49


def uniform_below(w):
    return (1 + max(w, -1)) ** 2 / 2 if w < 0 else 1 - uniform_below(-w) if w else mp.mpf(1) / 2


def gamma2_below(w):
    return (2 - w) * mp.exp(w) / 4


RATIO_DENSITIES = {
    "uniform": lambda t: mp.mpf(1) / 2,
    "exponential": lambda t: 1 / (1 + t) ** 2,
    "gamma(3)": lambda t: 30 * t**2 / (1 + t) ** 6,
    "halfnormal": lambda t: 2 / (mp.pi * (1 + t**2)),
    "rayleigh": lambda t: 2 * t / (1 + t**2) ** 2,
    "pareto(3)": lambda t: 3 * t**2 / 2,
    "weibull(3)": lambda t: 3 * t**2 / (1 + t**3) ** 2,
    "weibull(7)": lambda t: 7 * t**6 / (1 + t**7) ** 2,
    "uniform(1, 2)": lambda t: max(0, 2 - 1 / (2 * t**2)),
}


def check_to_50_digits(result, integral):
    for at in (sp.Rational(1, 7), PAPERS, sp.S.One):
        with mp.workdps(60):
            formula = mp.mpf(str(result.expression.subs(eta, at).evalf(60)))
            assert abs(formula / integral(mp.mpf(at.p) / at.q) - 1) < 1e-50
    assert result.method == "exact"


@pytest.mark.parametrize("law", RATIO_DENSITIES)
def test_tree_to_50_digits(law):
    def integral(e):
        def integrand(t):
            both = uniform_below((t - 1) / e) * uniform_below((1 / t - 1) / e)
            return RATIO_DENSITIES[law](t) * both

        return 2 * mp.quad(integrand, sorted({1 - e, max(1 - e, 0.5), 1 / (1 + e), 1}))

    check_to_50_digits(derive(law, model="tree"), integral)


@pytest.mark.parametrize("law", RATIO_DENSITIES)
def test_consumer_tree_to_50_digits(law):
    def integral(e):
        def integrand(t):
            below = (t * (1 + e) - 1) ** 2 / (2 * t * e**2)
            return RATIO_DENSITIES[law](t) * below * (1 - below)

        return 2 * mp.quad(integrand, [1 / (1 + e), 1])

    check_to_50_digits(derive(law, model="consumer-tree"), integral)


@pytest.mark.parametrize(
    ("law", "second", "density", "below", "end"),
    [
        ("exponential", "gamma(2)", lambda z: mp.exp(-z) / 2, gamma2_below, mp.inf),
        ("uniform", "laplace", lambda z: 1 - z, gamma2_below, 1),
        (
            "normal",
            "normal",
            lambda z: mp.npdf(z, 0, mp.sqrt(2)),
            lambda w: mp.erfc(-w / 2) / 2,
            20,
        ),
        (
            "truncated(exponential, 0, 1)",
            "exponential",
            lambda z: (mp.exp(-z) - mp.exp(z - 2)) / (2 * (1 - 1 / mp.e) ** 2),
            lambda w: mp.exp(w) / 2,
            1,
        ),
    ],
)
def test_independent_to_50_digits(law, second, density, below, end):
    def integral(e):
        return 2 * mp.quad(lambda z: density(z) * below(-z / e) * (1 - below(-z / e)), [0, 1, end])

    check_to_50_digits(derive(law, second=second), integral)


@pytest.mark.parametrize(
    ("law", "density", "cuts"),
    [
        ("beta(2, 3)", lambda x: 12 * x * (1 - x) ** 2, [0, 1]),
        ("triangular(0, 1/4, 1)", lambda x: 8 * x if x < 0.25 else 8 * (1 - x) / 3, [0, 0.25, 1]),
    ],
)
def test_polynomial_densities_to_50_digits(law, density, cuts):
    """From the density alone. Gauss's rule is exact between the kinks."""
    with mp.workdps(60):
        nodes = GaussLegendre(mp.mp).calc_nodes(2, 220)
        fine = GaussLegendre(mp.mp).calc_nodes(3, 220)

    def gauss(f, marks, low, high, rule=nodes):
        marks = sorted({low, high, *(m for m in marks if low < m < high)})
        return sum(
            (b - a) / 2 * w * f((a + b + (b - a) * u) / 2)
            for a, b in pairwise(marks)
            for u, w in rule
        )

    kinks = [mp.mpf(a) - b for a in cuts for b in cuts]

    def difference(z):
        return gauss(
            lambda y: density(y) * density(y + z), [*cuts, *(c - z for c in cuts)], 0, 1 - z
        )

    def integral(e):
        def integrand(z):
            tail = gauss(difference, kinks, z / e, 1)
            return difference(z) * tail * (1 - tail)

        return 2 * gauss(integrand, [*kinks, *(e * k for k in kinks)], 0, e, fine)

    check_to_50_digits(derive(law), integral)
