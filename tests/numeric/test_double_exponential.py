"""The one double-exponential rule, in each kind of number, against Euler's integrals."""

from math import gamma, pi

import numpy as np
import pytest
import sympy as sp
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

from crossfeed_sym._numeric.pointwise.values import value_at
from crossfeed_sym._numeric.quadrature.arithmetic import DOUBLE, Arithmetic
from crossfeed_sym._numeric.quadrature.rows import Grid, integrate_rows, integrate_twice
from crossfeed_sym._numeric.quadrature.tables import Goal

EIGHTHS = st.integers(1, 40).map(lambda n: n / 8)


def beta(a, b):
    return arb(a).gamma() * arb(b).gamma() / arb(a + b).gamma()


@pytest.mark.parametrize(("arithmetic", "digits"), [(DOUBLE, 12), (Arithmetic.of_digits(40), 32)])
@given(st.lists(st.tuples(EIGHTHS, EIGHTHS), min_size=1, max_size=3))
def test_rows_of_beta_integrals(arithmetic, digits, shapes):
    with arithmetic.working():
        a, b = arithmetic.array(shapes).T[:, :, None]

        def integrand(rows, odds):
            return (odds / (1 + odds)) ** a[rows] / (1 + odds) ** b[rows]

        values, _ = integrate_rows(integrand, 0 * a[:, 0], Goal(arithmetic, digits), Grid())
    with ctx.workprec(200):
        for value, shape in zip(values, shapes, strict=True):
            assert abs(arb(value) / beta(*shape) - 1) < 10.0**-digits


@given(EIGHTHS, EIGHTHS)
def test_the_ball_holds_a_beta_integral_on_an_interval_and_on_a_half_line(a, b):
    x, (p, q) = sp.Symbol("x"), map(sp.Rational, (a, b))
    for body, end in (((1 - x) ** (q - 1), 1), ((1 + x) ** -(p + q), sp.oo)):
        value = value_at(sp.Integral(x ** (p - 1) * body, (x, 0, end)), {}, 25).real
        with ctx.workprec(200):
            assert value.contains(beta(a, b)) and value.rel_accuracy_bits() > 80


@given(EIGHTHS.filter(lambda a: a > 1 / 4), st.integers(0, 30))
def test_a_double_integral_with_features_at_any_depth(a, depth):
    def integrand(x, y):
        x, y = x * 10.0**depth, y / 10.0**depth
        return x**a * y**a * np.exp(-x - y) * x / (x + y)  # The last factor has the mean 1/2.

    with DOUBLE.working():
        value, error = integrate_twice(integrand, (2.3 * depth,) * 2, 0.0, Goal(DOUBLE, 10))
    assert value == pytest.approx(gamma(a) ** 2 / 2, rel=1e-10) and error < 1e-9 * value


@pytest.mark.parametrize(
    ("integrand", "true"),
    [
        (lambda _, x: x * abs(x - 2) * np.exp(-x), 1 + 2 * np.exp(-2)),  # A kink.
        (lambda _, x: 1 / (1 + np.log(x) ** 2), pi),  # Mass beyond the last node.
    ],
)
def test_an_integral_that_does_not_settle_has_a_large_error(integrand, true):
    with DOUBLE.working():
        (value,), (error,) = integrate_rows(integrand, np.zeros(1), Goal(DOUBLE, 13), Grid())
    assert 1e-11 < abs(value - true) < 3 * error < 0.1
