import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational as R
from sympy import exp, log, oo, pi, sqrt

from crossfeed_sym._formulas.printing.formula import (
    display_latex,
    escape_latex,
    formula_json,
    formula_latex,
    formula_text,
)
from crossfeed_sym._formulas.reading.formula import read_any

d, k, x, y, eta, lam = sp.symbols("d k x y eta lam")


def polynomial(degree, digits, seed=3):
    return sp.Add(*[(-1) ** i * pow(seed, 999 + i, 10**digits) * eta**i for i in range(degree + 1)])


SHORT = [
    R(1, 4) - sp.asin(1 / (1 + eta**2)) / (2 * pi),
    eta / (2 * lam) * (-sp.LambertW(-4 * x * exp(-2), -1) - 2),
    sp.LambertW(x) + sp.besselk(0, x) ** 2 + sp.erf(x) * sp.erfc(x / sqrt(2)) + sp.polylog(2, -x),
    sp.gamma(x) + sp.uppergamma(x, y) + sp.lowergamma(x, y) + sp.beta(x, y) + sp.zeta(3),
    sp.atan(x) ** 2 + sp.acoth(x) + log(1 + x) ** 2 / log(2) + sp.elliptic_k(x),
    sp.Piecewise((eta**2 / 3, (eta > 0) & (eta <= R(1, 2))), (1 - 1 / eta, True)),
    2 * sp.Integral(exp(-x * y) / (1 + x), (x, 0, y), (y, 0, oo)),
    sp.Integral(d * x * (1 + d), (x, 0, 1)),
    sp.Sum(sp.binomial(d, k) * x**k / sp.factorial(k), (k, 0, d)) * sp.Sum(k, (k, 1, d)),
    sp.Derivative(x**2 * y, x, 2, y) + sp.Limit(x**x, x, 0, "-"),
    abs(x) * sp.floor(y) + sp.Max(x, y) + sp.Heaviside(x) + sp.sign(x),
    2**x * 3**y * x ** R(-3, 2) * (-1) ** k * sp.I + sp.EulerGamma + sp.E,
    sp.Mul(*sp.symbols("gamma beta E e I S N rate xy xi_alpha Ecal_alphabeta a_1_2 x_max")) * x * y,
    sp.Symbol("zeta") * (1 + x) + sp.Symbol("f") * (1 + y),
    sp.CRootOf(x**5 - x - 1, 0),
    sp.ImmutableMatrix([[1, x], [-y, R(1, 2)]]),
    ((x > 0) | (y < 1)) & sp.Ne(x, y),
    sp.Eq(x, 0) | sp.Eq(y, 1),
    sp.Implies((x > 0) & (y > 0) | (x < -1), x * y > 0),
]
LONG = [
    polynomial(80, 60) / polynomial(80, 60, 7),
    eta * polynomial(12, 9) / (30 * (1 + eta) ** 9) + polynomial(9, 8) * log(1 + eta) / eta**7,
    sp.Piecewise((polynomial(9, 6) / (1 + eta), eta <= R(1, 2)), (polynomial(7, 12), True)),
    sp.Piecewise((polynomial(30, 30), eta <= R(1, 2)), (-polynomial(30, 20), True)),
    sp.Integral(sqrt(polynomial(9, 9)) * exp(polynomial(19, 4, 7)), (eta, 0, 1)),
    R(3**400, 7**300),
]


def same(left, right):
    if left == right:
        return True
    at = {s: R(3 + i, 7) for i, s in enumerate(sorted(left.free_symbols, key=str))}
    if left.is_Piecewise or isinstance(left, sp.Integral):
        return all(map(same, left.args, right.args))
    if isinstance(left, sp.Tuple):
        return all(map(same, left, right))
    ours, theirs = left.evalf(40, at), right.evalf(40, at)
    return abs(ours - theirs) <= 1e-30 * (1 + abs(ours))


@pytest.mark.parametrize("expr", SHORT + LONG, ids=range(len(SHORT + LONG)))
def test_everything_printed_reads_back(expr):
    printed = [f(expr) for f in (formula_text, formula_json, formula_latex, display_latex)]
    if isinstance(expr, sp.Expr):
        printed += [display_latex(expr, left) for left in ("P", r"P(\text{a long event} > 0)")]
    for text in printed:
        assert text.isascii()
        assert same(read_any(text), expr), text
    assert same(sp.sympify(formula_json(expr)), expr)


def test_everything_printed_compiles_and_fits(pdflatex):
    pdflatex("\n".join(display_latex(expr, "P") for expr in SHORT + LONG))


def grow(parts):
    pairs = st.tuples(parts, parts)
    return st.one_of(
        pairs.map(lambda p: p[0] - p[1]),
        pairs.map(lambda p: p[0] * p[1]),
        pairs.map(lambda p: p[0] / (3 + p[1] ** 2)),
        st.tuples(parts, st.sampled_from([2, R(1, 2), R(2, 3), x])).map(lambda p: p[0] ** p[1]),
        st.tuples(st.sampled_from([sp.sin, sp.atan, abs, exp]), parts).map(lambda p: p[0](p[1])),
        parts.map(lambda p: log(2 + p**2)),
    )


@settings(max_examples=100)
@given(st.recursive(st.sampled_from([x, y, eta, pi, R(2), R(-3, 5)]), grow, max_leaves=7))
def test_random_formulas_read_back(expr):
    for printer in (formula_text, formula_latex, display_latex):
        assert same(read_any(printer(expr)), expr), printer(expr)


def test_terms_come_as_a_person_writes_them():
    assert formula_text(eta * (7 - 2 * eta) / 30) == "eta*(7 - 2*eta)/30"
    assert formula_text(eta * (eta + 3) / (eta + 2) / (eta + 1) / 4) == (
        "eta*(3 + eta)/(4*(1 + eta)*(2 + eta))"
    )
    assert formula_text(sp.expand((x + y) ** 2)) == "x**2 + 2*x*y + y**2"
    assert formula_latex(log(eta + 1) + eta - 1) == r"\eta - 1 + \log(1 + \eta)"


def test_text_stays_text():
    assert escape_latex(r"5% a_b \input{é}") == r"5\% a\_b \textbackslash{}input\{\'{e}\}"
    assert r"\input" not in formula_latex(sp.Symbol(r"\input{x}"))
