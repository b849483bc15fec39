"""Symbolic dynamics, held against the exact analysis of numbers and against SymPy's own algebra."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from crossfeed_sym import InputError, analyze, dynamics, eta
from crossfeed_sym._core.factoring import determinant, factored

a, b, c = sp.symbols("a b c")


def generic(size):
    return sp.Matrix(size, size, lambda i, j: sp.Symbol(f"a_{i}{j}"))


@pytest.mark.parametrize(("size", "is_game"), [(2, True), (3, True), (2, False)])
def test_formulas_give_the_rest_points_of_any_numbers(size, is_game):
    matrix, growth = generic(size), None if is_game else sp.symbols(f"r_:{size}")
    points = dynamics.rest_points(matrix, growth=growth)
    rng = np.random.default_rng(size)
    for _ in range(6):
        values = {s: sp.Integer(rng.integers(-99, 99)) for s in [*matrix, *(growth or ())]}
        rates = growth and [values[r] for r in growth]
        exact = {p.support: p for p in analyze(matrix.xreplace(values), growth=rates).rest_points}
        assert {p.support for p in points if p.exists.xreplace(values)} == set(exact)
        for point in (p for p in points if p.support in exact):
            assert sp.Tuple(*point.x).xreplace(values) == exact[point.support].x
            found = [complex(value.xreplace(values)) for value in point.eigenvalues]
            expected = list(map(complex, exact[point.support].eigenvalues))
            assert np.allclose(np.sort_complex(found), np.sort_complex(expected))


def test_the_full_jacobian_has_one_eigenvalue_more():
    matrix, mu = sp.Matrix([[0, a, -1], [-1, 0, a], [a, -1, 0]]), sp.Symbol("mu")
    point = dynamics.rest_point(matrix)
    full = dynamics.jacobian(matrix).subs(dict(zip(dynamics.state(3), point.x, strict=True)))
    expected = sp.prod(mu - value for value in (*point.eigenvalues, (1 - a) / 3))
    assert sp.expand(full.charpoly(mu).as_expr() - expected) == 0


def test_a_continuum_keeps_its_free_coordinate():
    x_2 = dynamics.state(3)[1]
    matrix = dynamics.payoff([a, a, b])
    assert dynamics.rest_point(matrix, [1, 2]).x == (1 - x_2, x_2, 0)
    assert dynamics.rest_point(matrix, [1, 3]) is None


def test_assumptions_on_symbols_settle_existence():
    u, v = sp.symbols("u v", positive=True)
    assert dynamics.rest_point([[0, u], [v, 0]]).exists == sp.true
    assert len(dynamics.rest_points([[0, u], [-v, 0]])) == 2


def test_a_determinant_that_vanishes_by_a_square_root():
    root = sp.sqrt(2)
    assert dynamics.rest_point([[root, 1], [2, root]], growth=[1, 0]) is None


def test_the_forms_of_a_game_have_one_field():
    matrix, x = generic(4), dynamics.state(4)
    forms = dynamics.zero_diagonal(matrix), dynamics.to_game(*dynamics.to_lotka_volterra(matrix))
    values = dict(zip(x, [sp.Rational(k, 10) for k in range(1, 5)], strict=True))
    for form in forms:
        gap = dynamics.vector_field(form) - dynamics.vector_field(matrix)
        assert gap.xreplace(values).expand().is_zero_matrix


def test_lotka_volterra_rest_points_are_ratios_of_the_games():
    game = "0,6,-4; -3,0,5; -1,4,0"
    matrix, growth = dynamics.to_lotka_volterra(game, reference=2)
    x = analyze(game).rest_points[-1].x
    assert analyze(matrix, growth=growth).rest_points[-1].x == (x[0] / x[1], x[2] / x[1])


def test_payoffs_of_a_food_chain():
    first, second, third = dynamics.uptakes(2, depth=3)
    assert dynamics.payoff(first, second)[0, 1] == first[0] + eta * second[1, 0]
    tensor = dynamics.payoff(first, second, third, eta="1/2")
    assert tensor[0, 0, 1] == first[0] + second[0, 0] / 2 + third[1, 0, 0] / 4
    x_1, x_2 = dynamics.state(2)
    assert sp.expand(sum(dynamics.vector_field(tensor)).subs(x_2, 1 - x_1)) == 0


def test_letters_in_text_are_symbols():
    assert dynamics.zero_diagonal("a,e; -E,I")[0, 1] == sp.Symbol("e") - sp.Symbol("I")


@pytest.mark.parametrize(
    "call",
    [
        lambda: dynamics.vector_field("a,b; c"),
        lambda: dynamics.vector_field("x_1,0; 0,0"),
        lambda: dynamics.vector_field([[sp.I, 0], [0, 0]]),
        lambda: dynamics.vector_field([[[1, 2], [3]], [[1, 2], [3, 4]]]),
        lambda: dynamics.vector_field("__import__('os'),0; 0,0"),
        lambda: dynamics.rest_point("a,b; b,a", [0, 1]),
        lambda: dynamics.rest_point("a,b; b,a", 2),
        lambda: dynamics.rest_point("a,b; b,a", []),
        lambda: dynamics.payoff([1, 2], [1, 2]),
        lambda: dynamics.payoff(),
        lambda: dynamics.payoff(3),
        lambda: dynamics.payoff([]),
        lambda: dynamics.uptakes(10, depth=9),
        lambda: dynamics.to_game("a", None),
    ],
)
def test_bad_input(call):
    with pytest.raises(InputError):
        call()


ENTRIES = st.sampled_from([0, 0, 1, -2, a, b - a, a * c, 1 / (a + 1), b / c**2, sp.sqrt(a)])


@given(st.lists(ENTRIES, min_size=9, max_size=9))
def test_determinants_and_factors_keep_their_values(entries):
    matrix, values = sp.Matrix(3, 3, entries), {a: 49, b: sp.Rational(3, 11), c: -13}
    expected = matrix.subs(values).det()
    assert determinant(matrix).subs(values) == expected
    assert factored(matrix.det(method="laplace")).subs(values) == expected
