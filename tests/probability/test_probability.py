"""The engine in users' hands."""

import mpmath as mp
import pytest
import sympy as sp
import sympy.stats as rv
from hypothesis import given
from hypothesis import strategies as st

from crossfeed_sym import InputError, UndecidedError, density, distribution, eta, probability
from crossfeed_sym._probability import exact
from crossfeed_sym._probability.signs import factors

R = sp.Rational
a, b, t, x = sp.symbols("a b t x")
UNIFORM = "X, Y, Z, A, B, C, D ~ uniform"
COINS = "X, Y ~ mixture(1/2, constant(0), 1/2, constant(1))"


@pytest.mark.parametrize(
    ("formula", "let", "at", "value"),
    [
        ("X + Y", "X, Y ~ uniform(-1, 1)", 0, R(1, 2)),
        ("X - Y", UNIFORM, "1/3", R(2, 3)),
        ("X/Y", "X, Y ~ uniform(1, 2)", 1, R(3, 2)),
        ("X + Y", ["X ~ uniform(-1/2, 0)", "Y ~ uniform"], 0, 1),
        ("X/Y", "X, Y ~ uniform(-1, 1)", 0, R(1, 4)),
        ("X/Y", "X, Y ~ laplace", -1, R(1, 8)),
        ("X/Y", "X, Y ~ normal", "x", 1 / (sp.pi * (x**2 + 1))),
        ("X + Y + Z", UNIFORM, "3/2", R(3, 4)),
        ("X/(X + Y)", "X, Y ~ gamma(2)", "1/4", R(9, 8)),
        ("1/X", "X ~ laplace", 0, 0),
        ("Max(X, 0)", UNIFORM, "1/2", 1),
        ("Max(X, Y)", "X, Y ~ normal", 0, sp.sqrt(2) / (2 * sp.sqrt(sp.pi))),
        ("Abs(X)", "X ~ normal", 0, sp.sqrt(2) / sp.sqrt(sp.pi)),
        ("X/Y", ["X ~ mixture(1/2, constant(1), 1/2, uniform)", "Y ~ uniform"], 2, R(3, 16)),
    ],
)
def test_densities(formula, let, at, value):
    assert density(formula, let=let, at=at) == value
    assert density(formula, let=let).subs(x, sp.S(at)) == value


@pytest.mark.parametrize(
    ("inequalities", "let", "answer"),
    [
        (["X/(X+Y) < 1/3"], UNIFORM, R(1, 4)),
        (["eta*(B-A) > X-Y", "eta*(D-C) > Y-X", "0 < eta < 1"], UNIFORM, eta * (7 - 2 * eta) / 30),
        (["X > Y"], ["X ~ exp(a)", "Y ~ exp(b)"], b / (a + b)),
        (["a*X > b*Y"], "X, Y ~ exponential", a / (a + b)),
        (["a*X > Y", "a < 0"], UNIFORM, 0),
        (["X < Y < Z < A < B < C < D"], UNIFORM, R(1, 5040)),
        (["abs(X - Y) < 1/4"], UNIFORM, R(7, 16)),
        (["X < 1/4 or Y > 1/2"], UNIFORM, R(5, 8)),
        (["X*Y < X/2"], UNIFORM, R(1, 2)),
        (["X/Y > 1"], "X, Y ~ uniform(-1, 1)", R(1, 4)),
        (["X + Y < sqrt(2)"], UNIFORM, 2 * sp.sqrt(2) - 2),
        (["X > 0", "X + Y > 0"], "X, Y ~ normal", R(3, 8)),
        (["X >= Y"], COINS, R(3, 4)),
        (["X > Y"], COINS, R(1, 4)),
        (["Abs(X - Y) < t", "t > 0"], "X, Y ~ normal(a, b)", sp.erf(t / (2 * b))),
        (["Min(X, Y) > t"], "X, Y ~ normal", (1 - sp.erf(t / sp.sqrt(2))) ** 2 / 4),
        (["X = Y"], UNIFORM, 0),
        (["E > I + N"], "E, I, N ~ uniform", R(1, 6)),
    ],
)
def test_exact_answers(inequalities, let, answer):
    result = probability(*inequalities, let=let)
    assert result.method == "exact"
    assert sp.simplify(result.expression - answer) == 0


def test_normal_variables_with_symbols():
    m1, m2 = sp.symbols("m1 m2")
    s1, s2 = sp.symbols("s1 s2", positive=True)
    result = probability(rv.Normal("X", m1, s1) > rv.Normal("Y", m2, s2))
    value = result.expression.subs({"m1": 1, "m2": -2, "s1": 3, "s2": 4})
    assert float(value) == pytest.approx(float(mp.ncdf(0.6)), rel=1e-14)


@pytest.mark.parametrize(
    ("inequality", "let", "grid"),
    [
        ("X/(X + Y) < t", UNIFORM, {t: [-1, 0, R(1, 3), R(1, 2), 1, 2]}),
        ("X + Y <= t", COINS, {t: [-1, 0, R(1, 2), 1, 2, 3]}),
        ("X + a*Y < t", COINS, {a: [R(1, 2), 1, 2], t: [0, 1, 2]}),
        ("X + Y < t", ["X ~ exp(a)", "Y ~ exp(2)"], {a: [1, 2, 3], t: [-1, 0, 1]}),
        ("t*X + (1 - t)*Y > 1", "X, Y ~ exponential", {t: [R(1, 4), R(1, 2), 1, 2]}),
        ("max(X, Y) < t^2", UNIFORM, {t: [-2, R(-1, 2), 0, 1]}),
        ("X < t", "X ~ uniform(a, 3)", {a: [-1, 2], t: [-1, 2, 3]}),
        ("Abs(X - 1) < t", "X ~ normal(2, a)", {a: [1, 2], t: [-1, 0, 1]}),
        ("-1 < X < t", "X ~ normal(a, 2)", {a: [0, 1], t: [-2, -1, 1]}),
    ],
)
def test_a_formula_holds_on_its_boundaries_and_poles_too(inequality, let, grid):
    formula = probability(inequality, let=let).expression
    for values in (dict(zip(grid, point, strict=True)) for point in sp.cartes(*grid.values())):
        direct = probability(inequality, let=let, at=values).expression
        assert abs(sp.N(formula.subs(values) - direct, 30)) < 1e-25, values


def test_a_weak_assumption_includes_its_boundary():
    assert probability("a*X > 0", "a >= 0", let=UNIFORM).expression == sp.Piecewise(
        (0, sp.Eq(a, 0)), (1, True)
    )


rows = st.tuples(*[st.integers(-3, 3)] * 3).filter(lambda row: any(row[:2]))


@given(st.lists(rows, min_size=1, max_size=3))
def test_the_area_of_a_polygon(system):
    """Clipping the unit square gives the same number."""
    corners = [(R(0), R(0)), (R(1), R(0)), (R(1), R(1)), (R(0), R(1))]
    for p, q, r in system:
        clipped = []
        for u, v in zip(corners, corners[1:] + corners[:1], strict=True):
            here, there = p * u[0] + q * u[1] + r, p * v[0] + q * v[1] + r
            clipped += [u] * bool(here >= 0)
            if here * there < 0:
                clipped.append(
                    tuple(i + (j - i) * here / (here - there) for i, j in zip(u, v, strict=True))
                )
        corners = clipped
    edges = zip(corners, corners[1:] + corners[:1], strict=True)
    area = sum((u[0] * v[1] - v[0] * u[1] for u, v in edges), R(0)) / 2
    assert (
        probability([f"{p}*X + {q}*Y + {r} > 0" for p, q, r in system], let=UNIFORM).expression
        == area
    )


@pytest.mark.parametrize(
    ("inequalities", "let", "truth"),
    [
        (["X*Y > 1/2"], UNIFORM, (1 - sp.log(2)) / 2),
        (["X^2 + Y^2 < 1"], UNIFORM, sp.pi / 4),
        (["X^2 + Y^2 < 1"], "X, Y ~ normal", 1 - sp.exp(-R(1, 2))),
        (["(X - 1/3)^2 + (Y - 1/3)^2 < 1e-8"], UNIFORM, sp.pi / 10**8),
        (["X + Y < 1"], "X, Y ~ cauchy", R(1, 2) + sp.atan(R(1, 2)) / sp.pi),
        (["X + Y < 1"], "X, Y ~ gamma(1/2)", 1 - sp.exp(-1)),
        (["X > 100"], "X ~ gamma(1/2)", sp.erfc(10)),
        (["X^3 < 2"], "X ~ exponential", 1 - sp.exp(-sp.cbrt(2))),
        (["X > 2*Y"], "X, Y ~ lognormal", sp.erfc(sp.log(2) / 2) / 2),
    ],
)
def test_quadrature_prints_right_digits(inequalities, let, truth, monkeypatch):
    monkeypatch.setattr(exact, "chance_by_calculus", lambda *_: None)
    result = probability(*inequalities, let=let, digits=12)
    assert (result.method, result.digits) == ("quadrature", 12)
    assert abs(R(str(result.value)) - truth.evalf(30)) <= result.error


def test_simulation_is_labelled(crossfeed):
    out = crossfeed("probability", "sin(X) > Y", "--let", UNIFORM, "--format", "json").json
    assert (out["method"], out["expression"]) == ("simulation", None)
    assert abs(float(out["value"]) - (1 - mp.cos(1))) < 2 * float(out["error"]) < 1e-3


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["X > 1"], "--let"),
        (["X + 1", "--let", UNIFORM], "condition"),
        (["X > 1", "--let", "X uniform"], "~"),
        (["X > 1", "--let", "X ~ uniform", "--let", "X ~ normal"], "twice"),
        (["X > Y", "--let", "X ~ uniform", "--let", "Y ~ uniform(0, X)"], "independent"),
        (["a*X > Y", "X + Y < 1", "--let", UNIFORM], "--at a="),
        (["X > t", "--let", UNIFORM, "--at", "s=1"], "unknown symbol"),
        (["X > t", "--let", UNIFORM, "--at", "t"], "t=1/2"),
        (["X > t", "t < 1", "--let", UNIFORM, "--at", "t=2"], "contradict"),
        (["X > t", "t < 1", "t > 2", "--let", UNIFORM], "cannot all hold"),
        (["X > 1", "--let", "X ~ exp(a)", "--at", "a=-1"], "positive"),
        (["X/t > 1", "--let", UNIFORM, "--at", "t=0"], "no real value"),
        (["sqrt(X) > 1", "--let", "X ~ normal"], "no real value"),
    ],
)
def test_bad_input_gets_a_short_error(crossfeed, words, cause):
    run = crossfeed("probability", *words)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


def test_distribution_and_its_limits():
    assert distribution("X/Y", let="X, Y ~ exponential") == sp.Piecewise(
        (0, x <= 0), (x / (1 + x), True)
    )
    assert distribution("X + Y", let=COINS, at=1) == R(3, 4)
    with pytest.raises(InputError, match="no density"):
        density("X + Y", let=COINS)
    with pytest.raises(UndecidedError):
        density("X*Y + X*Z + Y*Z", let=UNIFORM)


@pytest.mark.parametrize("formula", ["Max(X, 0)", "Min(X, a)", "Abs(X)/X", "(X + Y)/(2X + 2Y)"])
def test_continuous_variables_can_make_an_atom(formula):
    with pytest.raises(InputError, match="no density"):
        density(formula, let="X, Y ~ laplace")


def test_the_ends_of_the_line():
    let = "X, Y ~ exponential"
    assert [distribution("X/Y", let=let, at=at) for at in ("-oo", "oo")] == [0, 1]
    assert density("X + Y", let=let, at=sp.oo) == 0
    with pytest.raises(InputError, match="real"):
        distribution("X", let=let, at=sp.I)


def test_a_sympy_symbol_keeps_its_sign():
    scaled = rv.Uniform("X", 0, 1) * sp.Symbol("a", negative=True)
    assert probability(scaled < -1).expression.subs(a, -4) == R(3, 4)
    assert distribution(scaled, at=-1).subs(a, -4) == R(3, 4)


@pytest.mark.parametrize("assumption", ["t^2 < 1/16", "t = 1/8", "t integer", "0 < t < oo"])
def test_an_assumption_that_is_no_interval_drops_no_piece(assumption):
    formula = probability("X < t", assumption, let=UNIFORM).expression
    assert formula.subs(t, R(1, 8)) == R(1, 8)


def test_what_is_impossible_or_certain_is_said_so():
    result = probability("X + Y > 5", let="X, Y ~ beta(1/2, 1/2)")
    assert (result.method, float(result.error)) == ("quadrature", 0)
    let = "X, Y ~ mixture(1/e, constant(1), 1 - 1/e, uniform)"
    assert probability("X + Y <= 2", let=let).expression == 1


def test_a_power_that_would_fill_the_memory_is_not_multiplied_out():
    base = sp.Add(1, *sp.symbols("a:d"))
    assert factors(-2 * base**200) == [(-2, 1), (base, 200)]
