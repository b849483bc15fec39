"""The ends of the axes, against closed forms and mpmath."""

from decimal import Context, Decimal
from fractions import Fraction

import mpmath as mp
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from crossfeed_sym import ellipse
from crossfeed_sym._numeric.quadrature.estimates import Estimate
from crossfeed_sym._numeric.quadrature.quantiles import Bracket

ETA, ALPHA = sp.Rational(25, 28), sp.Rational(1, 1000)
xi = sp.Symbol("xi")


def assert_digits(result, name, true):
    """Every printed digit is that of the true value."""
    digits = result.digits[name]
    nearest = Context(prec=digits).create_decimal(str(sp.N(true, digits + 15)))
    assert Decimal(result.to_json()[name]) == nearest


def test_the_thesis_s_exponential_ellipse():
    found = ellipse("exponential(2)", eta=ETA, alpha=ALPHA, digits=25)
    assert found.to_json()["xi_minor"] == "1.742026771519062454030228"
    assert found.to_json()["xi_major"] == "3.706678146137016810422026"
    lambert = ETA / 4 * (-sp.LambertW(-4 * ALPHA * sp.exp(-2), -1) - 2)
    assert sp.expand(found.minor.closed_form - lambert) == 0
    assert found.major.closed_form is None
    assert_digits(found, "b", sp.sqrt(2) * lambert)
    assert_digits(found, "theta", -sp.pi / 4)


def test_at_eta_one_both_axes_have_one_law_and_a_closed_form():
    found = ellipse("exponential(2)", eta=1, alpha=ALPHA, digits=300)
    assert sp.expand(found.major.closed_form - 2 * found.minor.closed_form) == 0
    assert_digits(found, "xi_major", (-sp.LambertW(-4 * ALPHA * sp.exp(-2), -1) - 2) / 2)


@pytest.mark.parametrize("eta", [ETA, 1, sp.Rational(1, 10**30)])
def test_without_alpha_the_axes_end_with_the_support(eta):
    found = ellipse("uniform(3, 5)", second="uniform", eta=eta)
    assert (found.minor.closed_form, found.major.closed_form) == (eta, eta + 2)
    assert_digits(found, "a", sp.sqrt(2) * (eta + 2))


@pytest.mark.parametrize("alpha", [ALPHA, sp.Rational(1, 10**60)])
def test_the_sum_of_four_uniforms(alpha):
    found = ellipse("uniform", eta=ETA, alpha=alpha, digits=40)
    true = ETA / 2 * (2 - (24 * alpha) ** sp.Rational(1, 4))  # Irwin and Hall
    assert_digits(found, "xi_minor", true)
    assert abs(sp.N(found.minor.closed_form - true, 60)) < 1e-50


def test_a_narrow_normal_law_far_from_zero():
    found = ellipse("normal(1e6, 1e-3)", eta=ETA, alpha="1e-20", digits=30)
    with mp.workdps(80):
        score = sp.Float(mp.sqrt(2) * mp.erfinv(1 - 2 * mp.mpf(10) ** -20), 60)
    assert_digits(found, "xi_minor", score * ETA / 1000)
    assert_digits(found, "xi_major", score * sp.sqrt(2 + 2 * ETA**2) / 1000)
    assert found.major.closed_form.has(sp.erfcinv)


@pytest.mark.parametrize("alpha", [ALPHA, sp.Rational(1, 10**12)])
def test_an_infinite_density_by_quadrature(alpha):
    """Two gamma(1/2) variables sum to an exponential one, so X + Y is Laplace."""
    found = ellipse("gamma(1/2)", eta=1, alpha=alpha, digits=12)
    assert found.minor.method == "quadrature"
    assert found.digits["xi_minor"] >= 11
    assert_digits(found, "xi_minor", -sp.log(2 * alpha) / 2)
    assert_digits(found, "xi_major", -sp.log(2 * alpha))


def test_a_heavy_tail_by_quadrature_and_in_closed_form():
    typed = ellipse("pdf(1/(pi*(1 + x^2)), -oo, oo)", eta=ETA, alpha=ALPHA)
    named = ellipse("cauchy", eta=ETA, alpha=ALPHA)
    assert (typed.major.method, named.major.method) == ("quadrature", "exact")
    for found in (typed, named):
        assert_digits(found, "xi_major", 2 * (1 + ETA) * sp.cot(sp.pi * ALPHA))


def test_quadrature_beyond_machine_precision():
    """The difference of two Gumbel variables is logistic."""
    found = ellipse("gumbel", second="constant", eta=ETA, alpha=ALPHA, digits=20)
    assert found.digits["xi_major"] == 20
    assert_digits(found, "xi_major", sp.log(1 / ALPHA - 1))


def test_two_different_laws_against_mpmath():
    found = ellipse("gumbel(0, 2)", second="exponential(3)", eta="1/2", alpha="1/50")
    with mp.workdps(25):

        def excess(t):
            def term(x):
                return 3 * mp.exp(-3 * abs(x)) / 2 / (1 + mp.exp((t - x / 2) / 2))

            return mp.quad(term, [-40, -4, 0, 4, 40], method="gauss-legendre") - mp.mpf(1) / 50

        assert_digits(found, "xi_major", sp.Float(mp.findroot(excess, (7.7, 7.9)), 25))


@pytest.mark.parametrize("place", ["1", "sqrt(2)"])
def test_a_quantile_on_an_atom(place):
    """With two equal atoms, X + Y is 2 steps up with chance 1/16 and 1 step with chance 4/16."""
    law = f"mixture(1/2, constant(0), 1/2, constant({place}))"
    for alpha, steps in (("1/20", 2), ("1/10", 1), ("2/5", 0)):
        found = ellipse(law, eta=1, alpha=alpha)
        assert float(found.xi_minor) == pytest.approx(steps * float(sp.S(place)) / 2, rel=1e-14)
        assert found.minor.equation is None


def test_a_level_that_the_tail_keeps_over_a_gap():
    found = ellipse(
        "constant",
        second="mixture(1/2, uniform, 1/2, uniform(10, 11))",
        eta=1,
        alpha="1/16",
        digits=3,
    )
    assert found.minor.closed_form == 6


def test_a_shared_scale_may_be_a_symbol():
    found, lam = ellipse("exponential(lam)", eta=ETA, alpha=ALPHA), sp.Symbol("lam")
    assert float(found.xi_minor.subs(lam, 2)) == pytest.approx(1.74202677151906)
    assert sp.sympify(found.to_json()["a"]).subs(lam, 2) == pytest.approx(5.24203450561893)
    printed = lam / (2 * (1 - ETA**2)) * (sp.exp(-lam * xi) - ETA * sp.exp(-lam * xi / ETA))
    assert sp.expand(found.major.density - printed) == 0  # (D.31)


@settings(max_examples=4)
@given(
    law=st.sampled_from(["uniform", "exponential(3)", "uniform(-2, 5)"]),
    eta=st.fractions("1/20", 1, max_denominator=20),
    alpha=st.fractions("1/100", "2/5", max_denominator=100),
)
def test_the_density_leaves_alpha_beyond_the_quantile(law, eta, alpha):
    found = ellipse(law, eta=eta, alpha=alpha, digits=12)
    for axis, end in ((found.minor, found.xi_minor), (found.major, found.xi_major)):
        kinks = [float(r.gts) for r in axis.density.atoms(sp.Lt) if r.gts > end]
        cuts = sorted([float(end), *kinks, *([] if kinks else [float(end) + 2, 20])])
        beyond = mp.quad(sp.lambdify(xi, axis.density, "mpmath"), cuts, method="gauss-legendre")
        assert float(beyond) == pytest.approx(float(alpha), rel=1e-9)


@given(power=st.integers(-40, 40), blur=st.integers(3, 30))
def test_a_bracket_holds_the_root_however_blurred_the_tail(power, blur):
    root, error = Fraction(7, 3) ** power, Fraction(1, 10**blur)

    def tail(t):
        return Estimate(root / (root + t) + error * (-1) ** t.numerator * 9 / 10, error)

    found = Bracket(Fraction(1, 2)).narrow(tail, Fraction(1), 20)
    assert abs(found.value - root) <= found.error <= root * max(200 * error, Fraction(1, 10**20))
