import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from crossfeed_sym import check
from crossfeed_sym._core.factoring import cancels, factored, is_small

a, b, c, d = sp.symbols("a b c d")
P, Q = a + b + c + d + 1, a - b + c + 2 * d + 2
sums = st.lists(st.integers(-3, 3), min_size=3, max_size=3).map(
    lambda n: n[0] * a + n[1] * b**2 + n[2] * a * b + 1
)


@given(sums, sums, sums, st.integers(1, 4))
def test_factors_multiply_back(p, q, r, n):
    expr = p**n / q + r
    assert sp.cancel(factored(expr) - expr) == 0
    assert cancels(expr - sp.expand(p**n + q * r) / q)
    assert not cancels(expr - sp.expand(p**n + q * r + a) / q)


@given(sums, sums, st.integers(1, 6))
def test_the_bound_on_terms_is_a_bound(p, q, n):
    terms = len(sp.Add.make_args(sp.expand(p**n * q)))
    assert terms == 1 or not is_small(sp.Mul(p**n, q), terms - 1) or 1 in (p**n, q)


@pytest.mark.parametrize(
    "expr",
    [P**40 * Q**40 + 1, (a + b) ** 480 - 1, sp.prod(x + 1 for x in sp.symbols("x:40")) + 1],
    ids=["many terms", "hard to factor", "many factors"],
)
def test_what_is_too_large_stays_whole(expr):
    assert factored(expr) is expr


def test_a_product_too_large_to_multiply_out_is_still_compared():
    spread = P**39 * sum(term * Q**40 for term in P.args) + 1
    assert check(P**40 * Q**40 + 1, equals=spread).verdict == "agrees"
    assert check(P**40 * Q**40 + 1, equals=spread + a * P**39 * Q**40).verdict == "differs"
