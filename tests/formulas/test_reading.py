from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational as R
from sympy import exp, log, oo, pi, sin, sqrt

from crossfeed_sym import InputError
from crossfeed_sym._formulas.reading.formula import (
    read_any,
    read_condition,
    read_formula,
    read_number,
)

a, b, k, n, x, y, eta, lam = sp.symbols("a b k n x y eta lam")
UNIFORM = eta * (7 - 2 * eta) / 30

READINGS = [
    ("eta(7-2eta)/30", UNIFORM),
    ("η(7−2η)/30", UNIFORM),
    ("P = eta*(7 - 2*eta)/30", UNIFORM),
    (r"$\frac{\eta}{30}\,(7 - 2\eta)$.", UNIFORM),
    (
        r"\[ P(\xi_\alpha > 0) = \frac{\eta\left(7-2\eta\right)}{30}. \quad (\text{B.35}) \]",
        UNIFORM,
    ),
    ("η² + x⁻¹ + ½", eta**2 + 1 / x + R(1, 2)),
    ("1e-30 + 0.1 + .5", R(1, 10**30) + R(3, 5)),
    ("-x^2 + 2**-1", -(x**2) + R(1, 2)),
    ("2^3^2", 512),
    ("x^2 + 2xy + y^2", x**2 + 2 * x * y + y**2),
    ("x^2y", x**2 * y),
    ("lambda + lam + λ + lamda", 4 * lam),
    ("rate*exp(-rate*x)", sp.Symbol("rate") * exp(-sp.Symbol("rate") * x)),
    ("gamma*gamma(x)", sp.Symbol("gamma") * sp.gamma(x)),
    ("x1 + x_1 + x₁", 3 * sp.Symbol("x1")),
    ("e^x + E + Ln(x) + Sqrt[x]", exp(x) + sp.E + log(x) + sqrt(x)),
    ("2e", 2 * sp.E),
    ("-inf", -oo),
    ("2|x - |y|| |a|", 2 * abs(x - abs(y)) * abs(a)),
    ("n!/(k!(n-k)!)", sp.factorial(n) / sp.factorial(k) / sp.factorial(n - k)),
    ("Piecewise((x, 0 < x <= 1), (0, True))", sp.Piecewise((x, (x > 0) & (x <= 1)), (0, True))),
    (r"\log(2-\eta)\eta", eta * log(2 - eta)),
    (r"\frac12 \sqrt[3]{x} \sqrt2", sqrt(2) * x ** R(1, 3) / 2),
    (r"\sin^2 x \cos 2x \ln 2", sin(x) ** 2 * sp.cos(2 * x) * log(2)),
    (r"\log_2 x + \log{\left(x \right)}^{2}", log(x, 2) + log(x) ** 2),
    (r"e^{-\lambda|x|} ab^2", exp(-lam * abs(x)) * a * b**2),
    (r"x^a b", x**a * b),
    (r"7.5 \times 10^{-2}", R(3, 40)),
    (r"\mathcal{E}_{\alpha\beta} \xi_\alpha", sp.Symbol("Ecal_alphabeta") * sp.Symbol("xi_alpha")),
    (r"W_{-1}(x) \Gamma(x)", sp.LambertW(x, -1) * sp.gamma(x)),
    (r"\int_0^1 x \int_0^x y \, dy \, dx", sp.Integral(x * sp.Integral(y, (y, 0, x)), (x, 0, 1))),
    (r"\int_0^\infty \frac{dx}{1+x^2}", sp.Integral(1 / (1 + x**2), (x, 0, oo))),
    (r"\int_a^b \sin x \mathrm{d}x + 1", sp.Integral(sin(x), (x, a, b)) + 1),
    (r"\sum_{k=1}^\infty \frac{1}{k^2} - \pi", sp.Sum(k**-2, (k, 1, oo)) - pi),
    (r"\frac{d^2}{dx^2} x^3", sp.Derivative(x**3, x, 2)),
    (r"\lim_{x \to 0^+} x \log x", sp.Limit(x * log(x), x, 0)),
    (
        r"\begin{cases} 0 & \text{for } x \notin [-1, 1] \\ 1 + x, & x \in [-1, 0) , \end{cases}",
        sp.Piecewise((0, (x < -1) | (x > 1)), (1 + x, (x >= -1) & (x < 0))),
    ),
]


@pytest.mark.parametrize(("text", "meaning"), READINGS, ids=[ascii(t) for t, _ in READINGS])
def test_reads_what_people_type(text, meaning):
    assert read_formula(text) == meaning


def test_reads_the_thesis_as_it_stands():
    """Vessman (2015), (2.33) and (2.41); the second is misprinted."""
    uniform = r"""$$P(\xi_\alpha > 0, \xi_\beta > 0) = \frac{-12 + 6\eta + 14\eta^2 - 6\eta^3
    - \eta^4 + 2\eta^5}{12\eta^3(1 + \eta)} + \frac{2 - 3\eta^2 + \eta^4}{2\eta^4(1 + \eta)}
    \log(1 + \eta). \quad (2.33)$$"""
    exponential = r"""$$\begin{aligned}
    P(\xi_\alpha > 0, \xi_\beta > 0) &= \frac{-12 + 6\eta + 8\eta^2 - 3\eta^3}{4\eta^3}
    + \frac{2(2 - \eta)}{\eta^2} \coth^{-1} \left(\frac{\eta^2 - 2\eta - 4}{\eta^2} \right) \\
    &+ \frac{1}{\eta^4} \left((3 + 4\eta - \eta^2) \log(1 + \eta)
    + \eta^2(2 - \eta) \log(2 - \eta) \right. \\
    &\left. - \eta(2 - \eta)(4 + \eta) \log(2 + \eta) + 4\eta(2 - \eta) \log(2) \right)
    \end{aligned} \tag{2.41}$$"""
    at = {eta: R(25, 28)}
    assert float(read_formula(uniform).subs(at)) == pytest.approx(0.110869897336149178, rel=1e-13)
    assert float(read_formula(exponential).subs(at)) == pytest.approx(0.876, abs=5e-4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *[(t, "ambiguous") for t in ("1/2x", "1/2(1+x)", "e^2x", "f(x)", "sinx", "ax + x", "2 3")],
        *[(t, "ambiguous") for t in (r"\log 2 x", r"\sin x/2", r"2\frac{1}{2}", r"\ln(1+x)^2")],
        *[(t, "at most") for t in ("9^9^9^9", "factorial(10^9)", "(x+1)^100000", "1e999999999")],
        *[(t, "at most") for t in ("exp(exp(exp(9)))", "exp(10^9*log(1+1/10^9))", "2^(x+10^9)")],
        *[(t, "at most") for t in ("((x+1)^1000+1)^1000", "(" * 99 + "x" + ")" * 99, "x^" * 99)],
        *[(t, "no value") for t in ("1/0", "oo - oo", "log(0)", r"\frac{x}{0}")],
        ("__import__('os').getcwd()", "unexpected"),
        ("x.real", "unexpected"),
        ("sine(x)", "did you mean 'sin"),
        (r"\eta^10", "braces"),
        (r"\input{x}", "unknown LaTeX command"),
        (r"\int_0^1 x", "differential"),
        ("Integral(x, x)", "limits"),
        ("Sum(x_k, (k, 1, 3))", "subscript"),
        ("x(1 - x) = x - x^2", "one side"),
        ("x > 1", "not a condition"),
        ("", "empty"),
    ],
    ids=lambda value: value[:30],
)
def test_refuses_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_formula(text)


def test_an_error_points_at_the_place():
    with pytest.raises(InputError, match=r"character 8: 1 \+ 2\*x >>> \) \+ 3"):
        read_formula("1 + 2*x) + 3")


@pytest.mark.parametrize(
    "tenth",
    ["1/10", " 1e-1", 0.1, Fraction(1, 10), Decimal("0.1"), np.float32(0.1), sp.Float(0.1)],
    ids=repr,
)
def test_numbers_are_exact(tenth):
    assert read_number(tenth, "eta") == R(1, 10)


@pytest.mark.parametrize("bad", ["x", "pi", "0,5", "1/0", True, None, float("nan"), [1], oo])
def test_what_is_no_number_is_refused_by_name(bad):
    with pytest.raises(InputError, match="eta"):
        read_number(bad, "eta")


def test_objects_lose_their_assumptions():
    assert read_formula(0.5 * sp.Symbol("eta", positive=True)) == eta / 2


def test_a_declared_symbol_takes_the_place_of_a_constant():
    E, sign = sp.symbols("E sign")
    assert read_formula("2E + sign*sign(x)", [E, sign]) == 2 * E + sign * sp.sign(x)


def test_conditions():
    assert read_condition("0 < x < 1") == read_condition("(x>0) & (x<1)") == (x > 0) & (x < 1)
    assert read_condition(r"x \le 1 \text{ or } y = 2") == (x <= 1) | sp.Eq(y, 2)
    assert read_condition("x = 1") == sp.Eq(x, 1)
    assert read_condition("|x| < 1 and not y > 0") == (abs(x) < 1) & (y <= 0)


WORDS = r"""x y eta e 2 10 0 0.5 1e9 ( ) ( ) [ ] { } { } | + - * / ^ _ ! , = < & \\ $ . ' ; d dx oo
    sin log exp gamma sqrt Integral Sum Piecewise Derivative Limit Matrix Max LambertW CRootOf True
    and not in for \frac \sqrt \int \int_0^1 \sum_{k=1}^ \lim_{x\to \left( \right) \binom \log
    \begin{cases} \end{cases} \begin{pmatrix} \end{pmatrix} \text{ \operatorname{K} \partial ² √ W
    """.split()  # noqa: SIM905


@settings(max_examples=400)
@given(st.lists(st.sampled_from(WORDS), max_size=10).map(" ".join) | st.text(max_size=12))
def test_any_text_is_read_or_refused(text):
    try:
        assert isinstance(read_any(text), sp.Basic)
    except InputError as error:
        assert len(str(error).splitlines()) <= 2
