"""A decomposition must reach every pattern of signs, and give each sample its true signs."""

from itertools import product

import pytest
import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx
from hypothesis import given
from hypothesis import strategies as st

from crossfeed_sym._core.real_roots import Root
from crossfeed_sym._exact.cover import Cover
from crossfeed_sym._exact.cylinders import cells
from crossfeed_sym._exact.projection import Projection, irreducible

RING = fmpq_mpoly_ctx.get(("x", 3), "lex")
x, y, z = RING.gens()
MONOMIALS = [x**0, x, y, z, x * y, y * z, x * z, x * x, z * z]
TERMS = st.lists(
    st.tuples(st.sampled_from([-2, -1, 1, 2]), st.sampled_from(MONOMIALS)), min_size=2, max_size=3
)


def patterns(polynomials):
    projection = Projection(polynomials, 3, closed=True, room=20)
    return dict(cells(polynomials, projection, lambda _: True, closed=True))


def sign(value):
    return 0 if abs(value) < 1e-40 else 1 if value > 0 else -1


@given(st.lists(TERMS, min_size=2, max_size=3))
def test_patterns_against_a_lattice_and_sympy(sums):
    polynomials = irreducible(sum(c * m for c, m in terms) for terms in sums)
    found = patterns(polynomials)
    for point in product([fmpq(n, 2) for n in (-4, -2, -1, 0, 1, 2, 4)], repeat=3):
        assert tuple(sign(float(p(*point))) for p in polynomials) in found
    names = sp.symbols("x0:3")
    formulas = [sp.sympify(str(p)) for p in polynomials]
    for pattern, point in found.items():
        values = {
            names[i]: (v.expression(sp.Symbol("t")) if isinstance(v, Root) else sp.S(str(v))).evalf(
                60
            )
            for i, v in point.items()
        }
        assert tuple(sign(f.xreplace(values)) for f in formulas) == pattern


@pytest.mark.parametrize(
    ("polynomials", "pattern"),
    [
        ([(x * x - 2) ** 2 + (y * y - 3) ** 2 + (z - x * y) ** 2], (0,)),  # Isolated points.
        ([x * x + y * y - 3, y - x * x, z * z - y, z - x], (0, 0, 0, 0)),
        ([(x * x - 2) * z + y * y - 2, x - y, z - 7, x * x - 2], (0, 0, 0, 0)),  # A whole line.
    ],
)
def test_patterns_that_occur_only_at_irrational_points(polynomials, pattern):
    assert pattern in patterns(polynomials)


@given(st.dictionaries(st.tuples(*[st.integers(-1, 1)] * 5), st.booleans(), min_size=1))
def test_a_cover_picks_exactly_the_chosen(table):
    chosen = [n for n, is_chosen in enumerate(table.values()) if is_chosen]
    terms = Cover(list(table), [1, 2, 3, 5, 8]).terms(chosen)
    for pattern, is_chosen in table.items():
        assert is_chosen == any(all(pattern[k] in s for k, s in term.items()) for term in terms)
