"""Algebraic numbers and plane curves, with the degenerate cases that games seldom reach."""

import pytest
import sympy as sp
from flint import fmpq, fmpq_poly, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from crossfeed_sym._core.real_roots import Root, cuts, real_roots
from crossfeed_sym._exact.plane import Place, X, Y
from crossfeed_sym._games.mutualism.two_species import TwoSpecies

U, V = 2 * X - 1, 2 * Y - 1  # Zero at the centre of the square.
t = sp.Symbol("t")


def inside(f, g):
    system = TwoSpecies((f, g), (fmpq(1), fmpq(1)))
    found = {
        (place.x.expression(t), place.y.expression(t)): system.linearise(place).stability
        for place in system.rest_points[4:]
    }
    return found, system.continua


@given(st.lists(st.integers(-30, 30), min_size=2, max_size=9).filter(lambda c: c[-1]))
def test_real_roots_are_those_of_arb(coefficients):
    balls = [z.real for z, _ in fmpz_poly(coefficients).complex_roots() if z.imag.is_zero()]
    roots = real_roots(fmpq_poly(coefficients))
    for root in roots:
        root.narrow(60)
    expected = sorted(map(float, balls))
    assert [float(root.low) for root in roots] == pytest.approx(expected, abs=1e-12)
    assert [float(root.expression(t)) for root in roots] == pytest.approx(expected, abs=1e-12)


def test_a_value_is_zero_only_if_it_is_exactly_so():
    half, eighth = (cuts(fmpq_poly([-1, 0, k]))[1] for k in (2, 8))
    place = Place(half, eighth)
    assert place.value(X - 2 * Y) == 0
    assert place.value(X - 2 * Y + fmpq(1, 10**200)) > 0
    assert place.value(X - 2 * Y - fmpq(1, 10**200)) < 0
    assert Place(Root.of(fmpq(1, 3)), Root.of(1)).value(X + Y) == fmpq(4, 3)


def test_nullclines_that_touch_and_that_nearly_do():
    parabola, centre = V - 8 * U**2, (sp.S.Half, sp.S.Half)

    def interior(gap):
        found, _ = inside(parabola, V + 8 * U**2 - gap)
        return {place: kind for place, kind in found.items() if not {0, 1} & set(place)}

    assert interior(0) == {centre: "non-hyperbolic"}
    assert interior(fmpq(-1, 10**40)) == {}
    assert sorted(interior(fmpq(1, 10**40)).values()) == ["saddle", "source"]


def test_four_points_that_share_their_coordinates():
    found, _ = inside(U**2 + V**2 - fmpq(5, 6), U**2 - V**2 - fmpq(1, 6))
    interior = [(x, y) for x, y in found if not {0, 1} & {x, y}]
    squares = [(sp.expand((2 * x - 1) ** 2), sp.expand((2 * y - 1) ** 2)) for x, y in interior]
    assert squares == [(sp.Rational(1, 2), sp.Rational(1, 3))] * 4


def test_a_shared_curve_that_is_one_point_is_no_continuum():
    dot = U**2 + V**2
    assert inside(dot, 2 * dot) == ({(sp.S.Half, sp.S.Half): "non-hyperbolic"}, [])


def test_a_lone_point_of_a_curve_that_has_an_arc_too():
    found, continua = inside(*[V**2 + U**2 - 2 * U**3] * 2)
    assert (list(found), len(continua)) == ([(sp.S.Half, sp.S.Half)], 1)


@pytest.mark.parametrize(
    "curve", [V**2 - U**3, V**2 - U**2 - U**3, U**2 + V**2 - 1, U**4 - V**4, U - V]
)
def test_points_on_an_arc_are_not_isolated(curve):
    found, continua = inside(curve, -curve)
    assert found == {} and continua


def test_a_curve_that_touches_the_square_from_outside():
    outside = (X + 1) ** 2 + V**2 - 1
    assert inside(outside, outside) == ({(0, sp.S.Half): "non-hyperbolic"}, [])
