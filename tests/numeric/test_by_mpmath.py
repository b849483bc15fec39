import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Abs, Integral, Piecewise, exp, oo, pi, sqrt

from crossfeed_sym._numeric.by_mpmath.agreement import Agreement, agreement

x, y = sp.symbols("x y")
R = sp.Rational
CASES = [
    (Integral(Abs(x - R(1, 3)), (x, 0, 1)), R(5, 18)),
    (Integral(x, (x, 1, 0)), R(-1, 2)),
    (Integral(exp(-((x - 1000) ** 2)), (x, -oo, oo)), sqrt(pi)),
    (Integral(1 / (1 + x**2), (x, -oo, oo)), pi),
    (Integral(1 / sqrt(1 - x**2), (x, -1, 1)), pi),
    (Integral(-sp.Ei(-x), (x, 0, oo)), sp.S.One),
    (Integral(Piecewise((1, x + 2 * y < 1), (0, True)), (x, 0, 1), (y, 0, 1)), R(1, 4)),
    (Integral(Piecewise((1, Abs(x - 7) < R(1, 10**9)), (0, True)), (x, 0, 9)), R(2, 10**9)),
]


@pytest.mark.parametrize(("integral", "value"), CASES, ids=str)
def test_the_right_value_agrees_and_a_nearly_right_one_conflicts(integral, value):
    assert agreement(integral, value, 25, 60) == Agreement(25)
    wrong = agreement(integral, value * (1 + R(1, 10**12)), 25, 60)
    assert wrong.conflict and wrong.digits in (11, 12)


@settings(max_examples=10)
@given(st.integers(0, 6), st.fractions(R(1, 9), 9, max_denominator=9))
def test_moments_of_the_exponential_law(n, rate):
    moment = Integral(x**n * rate * exp(-rate * x), (x, 0, oo))
    assert agreement(moment, sp.factorial(n) / R(rate) ** n, 50, 60) == Agreement(50)


@pytest.mark.parametrize(
    ("integral", "value"),
    [
        (Integral(x ** R(-99, 100), (x, 0, 1)), sp.S(100)),
        (
            Integral(Piecewise((1, Abs(x + exp(x) - 1) < R(1, 10**9)), (0, True)), (x, -1, 2)),
            R(1, 10**9),
        ),
        (Integral(sp.sin(x) / x, (x, 0, oo)), pi / 2),
    ],
    ids=str,
)
def test_where_mpmath_does_not_converge_it_contradicts_nothing(integral, value):
    found = agreement(integral, value, 30, 1)
    assert found.digits < 30 and not found.conflict


def test_an_unknown_function_has_no_value():
    assert agreement(Integral(sp.Function("sin")(x), (x, 0, 1)), sp.S.One, 10, 5) is None


@pytest.mark.parametrize(("low", "high"), [(-3, 2), (-1, 1), (0, 0), (sp.Rational(1, 10**9), 2)])
def test_an_integral_is_cut_at_both_zeros_of_a_quadratic(low, high):
    t = sp.Symbol("t")
    parabola = t**2 - (low + high) * t + low * high
    moved = sp.expand(parabola.subs(t, t - sp.sqrt(2)))  # So that it does not factor.
    ends = (t, sp.sqrt(2) - 4, sp.sqrt(2) + 4)
    exact = sp.integrate(parabola, (t, -4, 4)) + sp.S(high - low) ** 3 / 3
    assert agreement(sp.Integral(abs(moved), ends), exact, 30, 20).digits == 30
