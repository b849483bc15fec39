import sympy as sp
from flint import ctx
from hypothesis import given
from hypothesis import strategies as st

from crossfeed_sym._core.rationals import as_fmpq, as_fraction, as_rational
from crossfeed_sym._core.real_roots import real_roots


@given(st.lists(st.integers(-20, 20), min_size=2, max_size=7).filter(any), st.integers(-30, 30))
def test_roots_have_their_relative_accuracy_at_any_scale(coefficients, power):
    x, scale = sp.Symbol("x"), sp.S(10) ** power
    plain = sp.Poly(coefficients, x)
    expected = [r.evalf(60) * scale for r in plain.sqf_part().real_roots()]
    found = real_roots(sp.Poly(plain.as_expr().subs(x, x / scale), x))
    for root, value in zip(found, expected, strict=True):
        assert abs(as_rational(root.near(100)) - value) <= abs(value) / 2**100
        with ctx.workprec(120):
            assert value.is_zero or root.ball().contains(as_fmpq(value))


@given(st.fractions() | st.floats(allow_nan=False, allow_infinity=False))
def test_rationals_pass_between_the_types_unchanged(number):
    assert as_fraction(as_rational(as_fmpq(number))) == number
