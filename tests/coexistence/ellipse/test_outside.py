"""The mass outside the ellipse, against SciPy's quadrature, counting and plain simulation."""

from fractions import Fraction
from itertools import pairwise, product
from math import atan, cos, erfc, exp, pi, sin, sqrt

import numpy as np
import pytest
from scipy import integrate, stats

from crossfeed_sym import ellipse

ETA = 25 / 28


def assert_outside(found, true):
    assert found.digits["outside"] >= 7
    assert float(found.to_json()["outside"]) == float(f"{true:.{found.digits['outside'] - 1}e}")


def by_scipy(found, density, tail, kinks, reach):
    """Twice the tail of Z beyond the ellipse, over X + Y = s and X = x; `alpha` is the rest."""
    minor, major = 2 * float(found.xi_minor) / ETA, float(found.xi_major)

    def across(angle):
        s, w = minor * sin(angle), major * cos(angle)
        cuts = {x for k in kinks for x in (k, s + k, s / 2 + (w + k) / ETA) if abs(x) < reach}
        ends = [-reach, *sorted(cuts), reach]

        def term(x):
            return density(x) * density(s - x) * tail(w - ETA * (x - s / 2))

        parts = (integrate.quad(term, *part, epsabs=1e-17, epsrel=1e-11) for part in pairwise(ends))
        return minor * cos(angle) * sum(value for value, _ in parts)

    within, _ = integrate.quad(across, 0, pi / 2, epsabs=0, epsrel=1e-10, limit=200)
    return 4 * within + 2 * float(found.alpha or 0)


def test_the_thesis_s_bounding_ellipse_does_not_bound():
    def tail(z):
        return max(1 - z, 0) ** 2 / 2 if z > 0 else 1 - max(1 + z, 0) ** 2 / 2

    found = ellipse("uniform", eta="25/28")
    assert_outside(found, by_scipy(found, lambda x: max(1 - abs(x), 0), tail, (-1, 0, 1), 1))
    assert found.to_json()["outside"] == "0.000015801325"


@pytest.mark.parametrize("alpha", ["1/1000", "1/4"])
def test_exponential(alpha):
    def tail(z):
        return exp(-2 * z) / 2 if z > 0 else 1 - exp(2 * z) / 2

    found = ellipse("exponential(2)", eta="25/28", alpha=alpha)
    assert_outside(found, by_scipy(found, lambda x: exp(-2 * abs(x)), tail, (0,), 30))


def test_a_heavy_tail():
    found = ellipse("cauchy", eta="25/28", alpha="1/20")
    density, tail = lambda x: 2 / (pi * (4 + x * x)), lambda z: 1 / 2 - atan(z / 2) / pi
    assert_outside(found, by_scipy(found, density, tail, (0,), np.inf))


@pytest.mark.parametrize(("eta", "alpha"), [(0.5, 1e-3), (1e-9, 0.1), (1, 1e-40)])
def test_normal_coordinates_are_independent_along_the_axes(eta, alpha):
    found = ellipse("normal", eta=eta, alpha=alpha)
    score = stats.norm.isf(alpha)
    reach = score * sqrt((2 + 2 * eta**2) / (2 + eta**2))

    def term(angle):
        u = score * sin(angle)
        return stats.norm.pdf(u) * erfc(reach * cos(angle) / sqrt(2)) * score * cos(angle)

    assert_outside(
        found, 2 * alpha + 2 * integrate.quad(term, 0, pi / 2, epsabs=0, epsrel=1e-12)[0]
    )


@pytest.mark.parametrize("alpha", [None, "1/10", "1/3"])
def test_points_on_the_ellipse_are_inside(alpha):
    found = ellipse("mixture(1/2, constant(0), 1/2, constant(1))", eta=1, alpha=alpha)
    minor, major = (Fraction(str(axis.closed_form)) for axis in (found.minor, found.major))
    count = 0
    for a, b, c, d, e, f in product((0, 1), repeat=6):
        u, v = Fraction(a - b + c - d, 2), Fraction(a - b - c + d, 2) - (e - f)
        beyond = abs(u) > minor or abs(v) > major
        count += beyond or (u * major) ** 2 + (v * minor) ** 2 > (minor * major) ** 2
    assert_outside(found, count / 64)


def test_a_tiny_mass_at_the_corners_of_the_support():
    """With a narrow Z, a point is outside if 2 - |X + Y| < Z^2, which has the chance Z^8/12."""
    found = ellipse("uniform(0, 1e-7)", second="uniform", eta=1, digits=4)
    assert found.to_json()["outside"] == f"{2 / 90 / 12 * 1e-56:.3e}"


def test_constant_orders():
    assert ellipse("constant", second="uniform", eta=1).outside == 0
    assert ellipse("uniform", second="constant", eta=1).outside == 0
    flat = ellipse("uniform", second="constant", eta=1, alpha="1/8")
    assert (float(flat.xi_minor), float(flat.xi_major), float(flat.outside)) == (0, 0.5, 0.25)


def with_atom(rng, n):
    return np.where(rng.random(n) < 1 / 3, 1, rng.exponential(size=n))


DRAWS = {
    "beta(1/2, 1/2)": lambda rng, n: rng.beta(0.5, 0.5, n),
    "lognormal(1, 3)": lambda rng, n: rng.lognormal(1, 3, n),
    "pareto(1)": lambda rng, n: 1 + rng.pareto(1, n),
    "uniform": lambda rng, n: rng.random(n),
    "mixture(1/3, constant(1), 2/3, exponential)": with_atom,
    "constant": lambda rng, n: np.ones(n),
}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("beta(1/2, 1/2)", "beta(1/2, 1/2)"),
        ("lognormal(1, 3)", "pareto(1)"),
        ("uniform", "mixture(1/3, constant(1), 2/3, exponential)"),
        ("mixture(1/3, constant(1), 2/3, exponential)", "uniform"),
        ("constant", "uniform"),
    ],
)
def test_against_simulation(first, second):
    found = ellipse(first, second=second, eta="25/28", alpha="1/20", digits=6)
    rng, n = np.random.default_rng(5), 500_000
    x, y, z = (DRAWS[law](rng, n) - DRAWS[law](rng, n) for law in (second, second, first))
    xi_alpha, xi_beta, theta = ETA * x - z, ETA * y + z, float(found.theta)
    along = (xi_alpha * cos(theta) + xi_beta * sin(theta)) / float(found.a)
    across = (xi_beta * cos(theta) - xi_alpha * sin(theta)) / float(found.b)
    for hits, chance in (
        (across > 1, 0.05),
        (xi_alpha > float(found.xi_major), 0.05),
        (along**2 + across**2 > 1, float(found.outside)),
    ):
        assert abs(hits.mean() - chance) < 4 * sqrt(chance / n)


def test_far_out_in_a_heavy_tail_one_large_term_does_it():
    """eta*X and eta*Y are Cauchy with the scale 1, and Z with the scale 2."""
    found = ellipse("cauchy", eta="1/2", alpha="1e-60", digits=10)
    minor, major = float(found.xi_minor), float(found.xi_major)
    assert_outside(found, 4 / pi * (np.hypot(1 / minor, 1 / major) / 2 + 1 / major))
