"""The glance in floating point that chooses which guesses are judged."""

import math

import pytest
import sympy as sp

from crossfeed_sym._verification.manuscripts.judge import screen

x, a, b = sp.symbols("x a b")


@pytest.mark.parametrize(
    ("body", "ends", "value"),
    [
        (sp.exp(-((x - a) ** 2) / b), (-sp.oo, sp.oo), sp.sqrt(sp.pi * b)),
        (x**a * sp.exp(-x / b), (0, sp.oo), sp.gamma(a + 1) * b ** (a + 1)),
        (1 / (a + x**2), (-sp.oo, 0), sp.pi / (2 * sp.sqrt(a))),
        (x**a * (1 - x), (0, 1), 1 / ((a + 1) * (a + 2))),
    ],
)
def test_an_integral_has_its_value(body, ends, value):
    integral = sp.Integral(body, (x, *ends))
    assert screen.seems_to_hold(integral, value)
    assert not screen.may_hold(integral, value * (1 + sp.Rational(1, 10**6)))


@pytest.mark.parametrize(
    ("body", "ends"), [(x**5 - b, (-sp.oo, sp.oo)), (1 / x, (0, 1)), (sp.exp(a * x), (0, sp.oo))]
)
def test_an_integral_that_diverges_has_none(body, ends):
    integral = sp.Integral(body, (x, *ends))
    assert all(math.isnan(point.value(integral)) for point in screen.points(integral))
