import mpmath
import pytest
import sympy as sp

from crossfeed_sym import derive, simulate
from crossfeed_sym._numeric.balls import decimal

R = sp.Rational


@pytest.mark.parametrize(
    "value",
    [
        sp.Ei(R(-1, 3)),
        sp.polylog(3, R(1, 3)),
        sp.LambertW(R(-1, 5), -1),
        sp.binomial(R(7, 2), R(1, 3)),
        sp.catalan(R(1, 3)),
        sp.airyai(R(1, 2)) + sp.bessely(1, R(2, 3)),
        sp.zeta(R(5, 2), R(1, 3)) * sp.Catalan,
    ],
    ids=str,
)
def test_proved_digits_of_special_functions_are_mpmaths(value):
    with mpmath.workdps(50):
        expected = sp.lambdify([], value.rewrite(sp.catalan, sp.gamma), "mpmath")()
        assert abs(mpmath.mpf(decimal(value, 40)) / expected - 1) < 1e-39


def test_a_law_may_hold_any_function_that_check_evaluates():
    found = derive("pdf(-Ei(-x), 0, oo)", eta="1/2", digits=4).value
    counted = simulate("pdf(-Ei(-x), 0, oo)", eta="1/2", samples=400_000, seed=1)
    assert abs(found - counted.estimate) < counted.high - counted.low
