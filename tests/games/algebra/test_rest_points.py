"""Rest points, continua, stability and ESS, each against a second route."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy as sp
from flint import fmpq_poly
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.optimize import nnls

from crossfeed_sym import analyze
from crossfeed_sym._exact.inertia import inertia

R = sp.Rational


def matrices(low, high, bound):
    def square(n):
        row = st.lists(st.integers(-bound, bound), min_size=n, max_size=n)
        return st.lists(row, min_size=n, max_size=n)

    return st.integers(low, high).flatmap(square)


def lattice(size, total):
    """Every split of the total into so many whole parts."""
    heads = np.array(list(product(range(total + 1), repeat=size - 1)))
    heads = heads[heads.sum(1) <= total]
    return np.c_[heads, total - heads.sum(1)]


def at(result, *x):
    return next(point for point in result.rest_points if point.x == x)


def in_hull(continuum, x):
    columns = [[*c, 1] for c in continuum.corners] + [[*d, 0] for d in continuum.directions]
    return nnls(np.array(columns, float).T, np.array([*x, 1], float))[1] < 1e-9


def test_only_defection_is_a_sink_of_the_prisoners_dilemma():
    points = analyze("3,0; 5,1").rest_points
    assert [(p.x, p.stability, p.nash, p.ess) for p in points] == [
        ((1, 0), "source", False, False),
        ((0, 1), "sink", True, True),
    ]


@pytest.mark.parametrize(("sign", "tendency"), [(1, "repels"), (-1, "attracts")])
def test_zero_eigenvalues_make_no_sink(sign, tendency):
    vertex = at(analyze(sign * np.diag([0, 1, 1])), 1, 0, 0)
    assert vertex.eigenvalues == (0, 0)
    assert (vertex.stability, vertex.tendency) == ("non-hyperbolic", tendency)
    assert vertex.ess is (sign < 0)


@pytest.mark.parametrize("scale", [1e-5, 1e-40, 1e40])
def test_the_scale_of_payoffs_does_not_matter(scale):
    assert at(analyze(np.eye(3) * scale), R(1, 3), R(1, 3), R(1, 3)).stability == "source"


def test_the_identity_has_a_rest_point_on_every_face():
    points = analyze(np.eye(6)).rest_points
    assert len({point.support for point in points}) == len(points) == 63
    assert sum(point.stability == "sink" for point in points) == 6


def test_zeemans_sink_is_no_ess():
    result = analyze("0,6,-4; -3,0,5; -1,3,0")
    centre = at(result, R(1, 3), R(1, 3), R(1, 3))
    assert (centre.stability, centre.nash, centre.ess) == ("sink", True, False)
    assert set(centre.eigenvalues) == {(-1 + s * sp.sqrt(2) * sp.I) / 3 for s in (1, -1)}
    assert (result.permanent, result.portrait.number) == (False, 12)


def test_a_decimal_is_the_fraction_it_spells():
    # In binary, 0.1 + 0.2 is not 0.3, and the centre would be a focus.
    result = analyze([[0.1, 0, 0.4], [0.2, 0.1, 0.2], [0, 0.2, 0.3]])
    assert result.rest_points[-1].tendency == "centre"


def test_a_real_part_of_zero_is_exact_in_a_root_of_high_degree():
    skew = np.array(
        [[0, 1, 2, 0, -3], [0, 0, 4, -1, -2], [0, 0, 0, 5, 1], [0, 0, 0, 0, 4], [0] * 5]
    )
    point = analyze(skew - skew.T).rest_points[-1]
    assert len(point.support) == 5
    assert [sp.re(value) for value in point.eigenvalues] == [0] * 4
    assert point.stability == "non-hyperbolic"


def test_an_edge_of_rest_points_is_kept_when_a_line_ends_at_its_middle():
    continua = analyze("0,-1,1; 1,0,0; 1,0,0").continua
    assert [(c.support, c.dimension, c.nash) for c in continua] == [
        ((2, 3), 1, "some"),
        ((1, 2, 3), 1, "all"),
    ]


@settings(max_examples=150)
@given(matrices(2, 4, 1))
@example([[0, -1, 1], [0, 0, 0], [0, 0, 0]])
def test_no_rest_point_of_a_game_is_missed_and_none_is_made_up(a):
    result, counts = analyze(a), lattice(len(a), 12)
    fitness = counts @ np.array(a).T
    rests = ~(counts * (12 * fitness - (counts * fitness).sum(1, keepdims=True))).any(1)
    listed = {point.x for point in result.rest_points}
    for row, expected in zip(counts, rests, strict=True):
        x = tuple(R(int(count), 12) for count in row)
        inside = any(in_hull(continuum, row / 12) for continuum in result.continua)
        assert (x in listed or inside) == expected
        assert not (x in listed and inside) or 12 in row


@settings(max_examples=100)
@given(matrices(2, 3, 1), st.lists(st.integers(-1, 1), min_size=3, max_size=3))
def test_no_lotka_volterra_rest_point_is_missed_and_none_is_made_up(a, r):
    r = r[: len(a)]
    result = analyze(a, growth=r)
    listed = {tuple(2 * value for value in point.x) for point in result.rest_points}
    for doubled in product(range(5), repeat=len(a)):
        x = np.array(doubled) / 2
        found = doubled in listed or any(in_hull(continuum, x) for continuum in result.continua)
        assert found == (not (x * (r + np.array(a) @ x)).any())


@settings(max_examples=40)
@given(matrices(2, 5, 20), st.booleans())
def test_eigenvalues_are_those_of_a_numerical_jacobian(a, is_game):
    size = len(a)
    growth = None if is_game else [3 - i for i in range(size)]
    matrix = np.array(a, float)

    def field(x):
        fitness = matrix @ x
        return x * (fitness - x @ fitness if is_game else growth + fitness)

    for point in analyze(a, growth=growth).rest_points:
        x = np.array(point.x, float)
        jacobian = np.array([field(x + 1e-20j * step).imag * 1e20 for step in np.eye(size)]).T
        if is_game:
            jacobian = (jacobian - jacobian[:, -1:])[:-1, :-1]
        values = np.array([complex(value) for value in point.eigenvalues])
        assert [
            complex(sp.sympify(text)) for text in point.to_json()["eigenvalues"]
        ] == pytest.approx(values)
        expected = np.poly(jacobian)
        assert np.allclose(np.poly(values), expected, atol=1e-8 * np.abs(expected).max())
        signs = frozenset(np.sign(values.real))
        kinds = {frozenset([-1]): "sink", frozenset([1]): "source", frozenset([-1, 1]): "saddle"}
        assert point.stability == kinds.get(signs, "non-hyperbolic")


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(-2, 2), st.integers(0, 2)), min_size=1, max_size=5))
def test_root_counts_of_polynomials_built_from_their_roots(roots):
    polynomial, parts = fmpq_poly([1]), []
    for real, imaginary in roots:
        polynomial *= fmpq_poly([real**2 + imaginary**2, -2 * real, 1] if imaginary else [-real, 1])
        parts += [np.sign(real)] * (2 if imaginary else 1)
    assert inertia(polynomial) == (parts.count(-1), parts.count(0), parts.count(1))


@settings(max_examples=100)
@given(matrices(2, 3, 2))
def test_ess_against_maynard_smiths_definition(a):
    matrix, mutants = np.array(a), lattice(len(a), 60)
    for point in analyze(a).rest_points:
        scale = int(sp.ilcm(1, *(value.q for value in point.x)))
        x, y = np.array([int(60 * scale * value) for value in point.x]), scale * mutants
        y = y[(y != x).any(1)]
        first, second = (x - y) @ matrix @ x, ((x - y) * (y @ matrix.T)).sum(1)
        assert point.nash == (first >= 0).all()
        assert point.ess == ((first > 0) | ((first == 0) & (second > 0))).all()


def test_natural_objects_are_read_alike():
    forms = ["0,1/2; 2,0", [[0, Fraction(1, 2)], [2, 0]], np.array([[0, 0.5], [2, 0]])]
    forms += [sp.Matrix([[0, R(1, 2)], [2, 0]]), "[[0, 0.5], [2, 0]]", "0 .5; 2 0"]
    assert {analyze(form).rest_points[-1].x for form in forms} == {(R(1, 5), R(4, 5))}
