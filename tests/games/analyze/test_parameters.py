"""Conditions on parameters, against textbooks and against the analyser of numbers."""

from functools import cache
from itertools import islice

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from crossfeed_sym import InputError, analyze, dynamics
from crossfeed_sym._exact.signs import written_out
from crossfeed_sym._games.algebra.portraits import deciding_signs, portrait, portrait_of_signs
from crossfeed_sym._games.algebra.system import System

a, b, c, C, V, alpha, beta, eta = sp.symbols("a b c C V alpha beta eta")
MAY_LEONARD = "-1,-alpha,-beta; -beta,-1,-alpha; -alpha,-beta,-1"
FAMILIES = {
    "any two": ("0,a; b,0", None),
    "hawk-dove": ("(V-C)/2,V; 0,V/2", None),
    "cycle": ("0,-1,a; b,0,-1; -1,c,0", None),
    "Zeeman": ("0,6,a; -3,0,5; -1,b,0", None),
    "ties": ("0,a,b; 0,0,1; 0,-1,a", None),
    "four": ("0,0,a,1; 1,0,0,a; a,1,0,0; 0,b,1,0", None),
    "two densities": ("a,b; -1,c", "1,1"),
    "May-Leonard": (MAY_LEONARD, "1,1,1"),
    "food chain": ("-1,-1,0; a,0,-1; 0,b,0", "2,-1,-c"),
    "mutualists": ("-1,a,0; 1,-1,b; -1,1,-1", "1,1,1"),
    "six letters": ("0,a,b; c,0,d; f,g,0", None),
    "any two densities": ("a,b; c,d", "f,g"),
    "long chain": ("-a,-1,0; b,0,-c; 0,d,0", "1,-f,-1"),
    "four with four letters": ("0,0,0,a; b,0,0,0; 0,c,0,-1; 0,d,1,0", None),
}
VALUES = [sp.Rational(n, 2) for n in (-4, -2, -1, 0, 1, 2, 3, 4, 6)]


@cache
def family(name):
    matrix, growth = FAMILIES[name]
    return analyze(matrix, growth=growth)


def hold_against_numbers(result, matrix, growth, values):
    """Every condition and formula at one point, which may lie on boundaries."""
    numbers = analyze(matrix, growth=growth, assume=[sp.Eq(x, v) for x, v in values.items()])

    def true(condition):
        return bool(condition.xreplace(values))

    if not true(result.undecided_if):
        assert true(result.permanent_if) == numbers.permanent
    elif result.simplified and not numbers.continua:
        assert numbers.permanent is None
    isolated = {point.support: point for point in numbers.rest_points}
    existing = {point.support for point in result.rest_points if true(point.exists_if)}
    assert existing == set(isolated) or (numbers.continua and existing > set(isolated))
    for point in result.rest_points:
        twin = isolated.get(point.support)
        assert true(point.sink_if) == bool(twin and twin.stability == "sink")
        assert growth or true(point.ess_if) == bool(twin and twin.ess)
        if twin:
            assert tuple(v.xreplace(values) for v in point.x) == twin.x
            roots = [complex(v.xreplace(values)) for v in point.eigenvalues]
            if point.polynomial is not None:
                roots += list(np.roots(sp.Poly(point.polynomial.xreplace(values)).all_coeffs()))
            assert np.allclose(np.poly(roots), np.poly(list(map(complex, twin.eigenvalues))))
    if result.simplified:
        (region,) = [region for region in result.regions if true(region.condition)]
        assert region.portrait == numbers.portrait
        assert set(region.sinks) == {s for s, p in isolated.items() if p.stability == "sink"}
        assert region.permanent in (numbers.permanent, None)


@pytest.mark.parametrize("name", FAMILIES)
@settings(max_examples=12)
@given(data=st.data())
def test_conditions_agree_with_the_analyser_of_numbers(name, data):
    result = family(name)
    values = {x: data.draw(st.sampled_from(VALUES)) for x in result.parameters}
    hold_against_numbers(result, *FAMILIES[name], values)


@pytest.mark.parametrize("name", ["Zeeman", "ties", "May-Leonard", "two densities"])
def test_each_region_holds_its_sample(name):
    result = family(name)
    for region in result.regions:
        assert region.condition.xreplace(region.sample) == sp.true
        if all(value.is_Rational for value in region.sample.values()):
            hold_against_numbers(result, *FAMILIES[name], region.sample)


def test_hawk_dove():
    mixed = analyze("(V-C)/2,V; 0,V/2", assume="V, C > 0").rest_points[-1]
    assert (mixed.x[0], mixed.ess_if) == (V / C, V < C)


def test_rock_paper_scissors():
    result = analyze("0,-b,a; a,0,-b; -b,a,0", assume=["a > 0", "b > 0"])
    assert (result.permanent_if, result.undecided_if) == (a > b, sp.false)
    assert {r.condition: (r.portrait.number, r.portrait.reversed) for r in result.regions} == {
        a > b: (17, False),
        a < b: (17, True),
        sp.Eq(a, b): (16, False),
    }


def test_may_and_leonard():
    result = analyze(MAY_LEONARD, growth="1,1,1", assume="alpha, beta positive")
    assert result.permanent_if == (alpha + beta < 2)
    assert result.rest_points[-1].x[0] == 1 / (1 + alpha + beta)


def test_the_four_outcomes_of_competition():
    result = analyze("1,a; b,1", growth="1,1", negate=True, assume="a, b > 0")
    assert {region.sinks: region.condition for region in result.regions[:4]} == {
        ((1, 2),): (a < 1) & (b < 1),
        ((1,),): (a <= 1) & (b > 1),
        ((2,),): (a > 1) & (b <= 1),
        ((1,), (2,)): (a > 1) & (b > 1),
    }


def test_competition_as_textbooks_write_it():
    r1, r2, k1, k2 = sp.symbols("r1 r2 K1 K2", positive=True)
    matrix = [[-r1 / k1, -a * r1 / k1], [-b * r2 / k2, -r2 / k2]]
    result = analyze(matrix, growth=[r1, r2], assume="a, b > 0")
    outcomes = [region.sinks for region in result.regions[:4]]
    assert outcomes == [((1, 2),), ((1,),), ((2,),), ((1,), (2,))]
    assert {p.canonical for p in result.permanent_if.args} == {
        (k1 > a * k2).canonical,
        (k2 > b * k1).canonical,
    }


@pytest.mark.parametrize(
    ("matrix", "growth", "assume"),
    [
        ("R,S; T,P", None, None),
        ("R,S; T,P", None, "T > R > S"),
        ("0,a^2-b*c; d-a,0", None, "a, b, c, d > 0"),
        ("-a,-b; -c,-d", "f,g", "a, b, c, d, f, g > 0"),
        ("a,b; c,d", "f,-1", ["a < 0", "d < 0", "f > 0", "c > 0"]),
        ("0,-d,a; b,0,-f; -g,c,0", None, "a, b, c, d, f, g > 0"),
    ],
)
def test_shifts_and_units_leave_few_parameters(matrix, growth, assume):
    result, draw = analyze(matrix, growth=growth, assume=assume), np.random.default_rng(0)
    assert result.simplified and len(result.parameters) > 3
    draws = ({x: VALUES[draw.integers(9)] for x in result.parameters} for _ in range(3000))
    allowed = (v for v in draws if all(c.xreplace(v) for c in result.assumptions))
    for values in [*islice(allowed, 15), *(region.sample for region in result.regions)]:
        hold_against_numbers(result, matrix, growth, values)


def test_too_many_parameters_are_not_simplified():
    result = family("any two densities")
    assert (result.simplified, result.regions) == (False, ())
    assert "not simplified" in result.to_text().split("\n\n")[1]
    assert written_out((a < b) & (a > b)) is sp.false


def test_a_minus_sign_goes_into_a_difference():
    text = analyze("-a,-b; e*b,0", growth="r,-m", assume="a, b, e, r, m > 0").to_text()
    assert "x2 = (b*e*r - a*m)/(b**2*e)" in text and "a, b, e, m, r positive" in text


def test_a_portrait_at_an_irrational_value():
    """The determinant is a**3 - 2, so the centre is at the cube root of 2."""
    result = analyze("0,-2,a; a,0,-1; -1,a,0", assume="a > 0")
    found = [(r.portrait.number, r.portrait.reversed) for r in result.regions]
    assert found == [(17, True), (16, False), (17, False)]
    assert abs(result.regions[1].sample[a].evalf(30) ** 3 - 2) < 1e-25
    assert "changes at a = 1.259921..." in result.to_text()


def test_boundaries_that_meet_at_irrational_points():
    result = analyze("0,a^2+b^2-1; b-a^2,0")
    corner = (sp.sqrt(5) - 1) / 2
    values = {a: sp.sqrt(corner), b: corner}
    inside = [r for r in result.regions if sp.simplify(r.condition.xreplace(values))]
    assert [region.sinks for region in inside] == [()]


def test_cross_feeding_with_eta_free():
    game = dynamics.payoff([3, 2, 1], [[1, 7, 4], [6, 0, 9], [5, 8, 2]])
    result = analyze(game, assume="0 < eta < 1")
    for n in range(1, 40):
        hold_against_numbers(result, game, None, {eta: sp.Rational(n, 40)})
    assert len({region.portrait for region in result.regions}) > 3


@given(st.lists(st.integers(-9, 9) | st.just(0), min_size=6, max_size=6))
@settings(max_examples=300)
def test_a_few_signs_fix_the_portrait(v):
    game = [[0, v[0], v[1]], [v[2], 0, v[3]], [v[4], v[5], 0]]
    signs = deciding_signs(game, lambda value: int(np.sign(value)))
    assert portrait_of_signs(signs) == portrait(System.of(game))


def test_json_conditions_are_read_by_sympy(crossfeed):
    run = crossfeed(
        "analyze",
        MAY_LEONARD,
        "--growth",
        "1,1,1",
        "--assume",
        "alpha, beta > 0",
        "--format",
        "json",
    )
    assert (run.status, run.json["parameters"]) == (0, ["alpha", "beta"])
    assert sp.sympify(run.json["permanent_if"]) == (alpha + beta < 2)
    assert set(run.json) == set(analyze("0,1; 1,0").to_json())
    for region in run.json["regions"]:
        sample = {sp.Symbol(x): sp.sympify(value) for x, value in region["sample"].items()}
        assert sp.sympify(region["condition"]).subs(sample) == sp.true


def test_latex_compiles(pdflatex):
    results = [family("hawk-dove"), family("May-Leonard"), analyze("0,-2,a; a,0,-1; -1,a,0")]
    pdflatex("\\raggedright " + "\n\n".join(result.to_latex() for result in results))


@pytest.mark.parametrize(
    ("entry", "meaning"),
    [("e*a", "e*a"), ("E", "E"), ("2e", "2*e"), ("e*e^(-a)", "e*exp(-a)"), ("1e-3*e", "e/1000")],
)
def test_e_is_a_parameter_except_as_the_base_of_a_power(entry, meaning):
    letters = {name: sp.Symbol(name) for name in "eE"}
    assert dynamics.zero_diagonal(f"0,{entry}; a,0")[0, 1] == sp.sympify(meaning, letters)


def test_the_conversion_efficiency_of_a_predator():
    e, m, r = sp.symbols("e m r")
    assert dynamics.rest_point("0,-a; e*a,0", growth="r,-m").x == (m / (a * e), r / a)


def test_one_bound_may_serve_several_parameters():
    assert set(analyze("0,a; b,0", assume="0 < a, b < 1").assumptions) == {
        a > 0,
        a < 1,
        b > 0,
        b < 1,
    }
    assert set(analyze("0,a; b,c", assume="a < b, c < 1").assumptions) == {a < b, c < 1}


def test_one_bound_for_names_in_latex():
    assert analyze("0,a_{12}; a_{21},0", assume="a_{12}, a_{21} > 0").permanent


def test_pi_is_not_taken_for_a_number_in_silence():
    assert "Note: pi was read as 3.14" in analyze("0,a; pi,0").to_text()


def test_an_entry_that_is_no_rational_function():
    result = analyze("0,1-2*e^(-a); 1,0")
    assert [result.permanent_if.subs(a, value) for value in (0.69, 0.7)] == [False, True]


def test_a_denominator_is_assumed_not_to_vanish():
    result = analyze("0,1/a^2; 1,0")
    assert (result.permanent, result.assumptions) == (True, (sp.Ne(a, 0),))
    assert [region.condition for region in result.regions] == [a < 0, a > 0]


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        ("0,a; b,0", {"assume": "c > 0"}, "unknown parameter 'c'"),
        ("0,a; b,0", {"assume": "a > b, b > a^2 + 1"}, "no values meet"),
        ("0,1/a; b,0", {"assume": "a = 0"}, "no values meet"),
        ("0,1/((a+1)^2-a^2-2*a-1); b,0", {}, "no values meet"),
        ("0,a; b,0", {"assume": "a integer"}, "only comparisons"),
        ("0,1; 1,0", {"assume": "a > 0"}, "has none"),
        ("0,a; b,0", {"start": "1,0"}, "a value for each parameter"),
        ("0,e; e^2,0", {}, "Euler"),
        ("0,e; 2e-1,0", {}, r"a number or 2\*e-1"),
        ("0,NA; 1,0", {}, "not a number"),
        ("0,(a+b+c)^900; 1,0", {}, "too large"),
        (r"2\begin{pmatrix} 0 & a \\ b & 0 \end{pmatrix}", {}, "beside the matrix"),
        (sp.eye(7) * a, {}, "--only"),
    ],
)
def test_refusals(matrix, options, message):
    with pytest.raises(InputError, match=message):
        analyze(matrix, **options)
