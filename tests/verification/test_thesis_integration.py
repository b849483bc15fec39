"""The exact integration behind Appendix B, against mpmath."""

import mpmath as mp
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from derivations.thesis.integration import by_cases_in, carried_out
from derivations.thesis.two_species import eta, x, y, z

small = st.integers(-3, 3)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(slope=small, shift=small, kink=small, at=small)
def test_cases_match_quadrature(slope, shift, kink, at):
    body = sp.Heaviside(x - slope * z - shift) * sp.Abs(x - kink) * sp.exp(-x)
    value = by_cases_in(z, sp.Integral(body, (x, -2, 2))).subs(z, sp.Rational(2 * at + 1, 7))
    start = min(max(slope * mp.mpf(2 * at + 1) / 7 + shift, -2), 2)
    marks = sorted({start, min(max(kink, start), 2), 2})
    expected = mp.quad(lambda u: abs(u - kink) * mp.exp(-u), marks) if start < 2 else 0
    assert abs(float(value) - expected) < 1e-12


def test_an_area_cut_by_a_line():
    assert carried_out(sp.Integral(sp.Heaviside(eta * x - y), (y, 0, 1), (x, 0, 1))) == eta / 2


def test_pieces_that_change_with_eta_are_refused():
    with pytest.raises(ArithmeticError, match="change with eta"):
        carried_out(sp.Integral(sp.Heaviside(2 * eta - x), (x, 0, 1)))
