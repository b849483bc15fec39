"""Each line of a table is a formula, what it is checked against, and any assumptions."""

import re

import mpmath
import pytest
import sympy as sp
from flint import ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from crossfeed_sym import InputError, check, latex
from crossfeed_sym._coexistence.derive import three_numeric
from crossfeed_sym._core.rationals import as_fmpq
from crossfeed_sym._exact.projection import simplest
from crossfeed_sym._numeric.pointwise.functions import FUNCTIONS, as_sympy
from crossfeed_sym._numeric.pointwise.values import value_at

x, y = sp.symbols("x y")
EQUAL = r"""
Integral(12^y,(t,0,1)) | 12^y
Integral(x^(-9/10),(x,0,1)) | 10
Integral((1-x)^(-9/10),(x,0,1)) | 10
Integral((1-x^2)^(-99/100),(x,-1,1)) | beta(1/2,1/100)
Integral((sin(pi*x)/(pi*x))^2,(x,-oo,oo)) | 1
Integral(sin(x^2),(x,0,oo)) | sqrt(pi/8)
Integral(sin(x)*log(x)/x,(x,0,oo)) | -pi*EulerGamma/2
Integral((1-cos(x))/x^2,(x,0,oo)) | pi/2
Integral(sin(x)*sin(sqrt(2)*x)/x^2,(x,0,oo)) | pi/2
Integral(sin(1/x),(x,0,1)) | sin(1)-Ci(1)
Integral((x-floor(x))/x^2,(x,1,oo)) | 1-EulerGamma
Integral(1/(x*log(x)^2),(x,2,oo)) | 1/log(2)
Integral(log(sin(x)),(x,0,pi)) | -pi*log(2)
Integral(1/sqrt(abs(x^2-2)),(x,0,2)) | pi/2+acosh(sqrt(2))
Integral(sqrt(1-cos(x)),(x,0,4pi)) | 8sqrt(2)
Integral(exp(-(x-1000)^2),(x,-oo,oo)) | sqrt(pi)
Integral(1+exp(-10^8*(x-1/3)^2),(x,0,1)) | 1+sqrt(pi)/10^4
Integral(exp(-x)+x^500*exp(-x)/500!,(x,0,oo)) | 2
Integral(floor(10x),(x,0,1)) | 9/2
Integral(x^(-x),(x,0,1)) | Sum(n^(-n),(n,1,oo))
Integral(exp(-a*x),(x,0,oo)) | 1/a | a>0
Integral(abs(x-a),(x,0,1)) | a^2-a+1/2 | 0<a<1
Integral(abs(x-y),(x,0,1),(y,0,1)) | 1/3
Integral(x*y*z,(z,0,y),(y,0,x),(x,0,1)) | 1/48
Integral(Piecewise((1,x^2+y^2<1),(0,True)),(x,0,1),(y,0,1)) | pi/4
Integral(1/t,(t,1,x)) | log(x)
Integral(sin(x),(x,-1,1)) | 0
Sum(1/k^2,(k,1,oo)) | pi^2/6
Sum((-1)^k*log(k)/k,(k,1,oo)) | EulerGamma*log(2)-log(2)^2/2
Sum(harmonic(k)/k^2,(k,1,oo)) | 2zeta(3)
Sum(sin(k)/k,(k,1,oo)) | (pi-1)/2
Sum(k,(k,1,n)) | n*(n+1)/2
Sum(k*binomial(n,k)*p^k*(1-p)^(n-k),(k,0,n)) | n*p | 0<p<1
Product(4k^2/(4k^2-1),(k,1,oo)) | pi/2
Derivative(x^x,x) | x^x*(1+log(x)) | x>0
Derivative(abs(x),x) | sign(x)
Derivative(Integral(Heaviside(x-t),(t,0,1)),x) | 1 | 0<x<1
Derivative(x^3,x) | 12 | x=2
\lim_{x\to 0}\frac{\sin x}{x} | 1
Limit(1/x,x,0) | oo
sqrt(x^2) | x | x>=0
sqrt(x^2) | abs(x)
acoth((x+2)/x) | log(1+x)/2 | x>0
atan(x)+atan(1/x) | pi/2 | x>0
Max(x,y) | (x+y+abs(x-y))/2
(x^2-1)/(x-1) | x+1
exp(I*x) | cos(x)+I*sin(x)
x^2+y^2 | 1-2x*y | x+y=1
sin(pi*n) | 0 | n integer
x^2<1 | -1<x<1
Matrix([[1,x],[x^2,2x]]) | Matrix([[1,x],[x*x,x+x]])
\int_0^\infty \lambda e^{-\lambda x} x^2 dx | \frac{2}{\lambda^2} | \lambda > 0
\sum_{k=0}^{d-1} \binom{d-1}{k} x^k (1-x)^{d-1-k} \omega^k | (1-x+\omega x)^{d-1}
Sum(1000^k/k!,(k,0,oo)) | exp(1000)
Sum((-100)^k/k!,(k,0,oo)) | exp(-100)
x>0 and y>0 implies x*y>0 | True
exp(x)>1 | x>0
"""
UNEQUAL = r"""
Integral(acoth(1/2)*exp(y),(t,0,1)) | acoth(1/2)*exp(y)+1e-40
Integral(x^(-9/10),(x,0,1)) | 10+1e-40
Integral((sin(pi*x)/(pi*x))^2,(x,-oo,oo)) | 1+1e-40
Integral(1+exp(-10^20*(x-1/3)^2),(x,0,1)) | 1
Integral(abs(x-a),(x,0,1)) | a^2-a+1/2
Sum(1/k^2,(k,1,oo)) | pi^2/6+1e-40
Sum(k^2,(k,1,n)) | n*(n+1)*(2n+1)/6+(n-1)*(n-2)*(n-3)*(n-4)
Derivative(eta*(7-2eta)/30,eta) | (7-2eta)/30
Limit(1/x,x,0) | 5
sqrt(x^2) | x
log(x^2) | 2log(x)
asin(sin(x)) | x
atan(x)+atan(1/x) | pi/2
exp(pi*sqrt(163)) | 640320^3+744
x+exp(-1000) | x
x+1e-400 | x
tanh(1000) | 1
Max(x,1e-30) | x | x>0
Piecewise((0,abs(x-0.123456)<1e-30),(x,True)) | x
Piecewise((5,x=1/3),(x,True)) | x
Piecewise((5,x^2=2),(x,True)) | x
Piecewise((5,sin(x)>0.9999999999),(x,True)) | x
Piecewise((1,(x-1/3)^2+(y-1/7)^2<1e-20),(0,True)) | 0
sqrt((x-0.999999)^2) | 0.999999-x | 0<x<1
Piecewise((1,x<1/2),(2,True)) | Piecewise((1,x<=1/2),(2,True))
floor(x)+floor(-x) | -1
LambertW(x*exp(x)) | x
x*y>0 | x>0 and y>0
x | y | 0<x<y<1e-9
Matrix([[1,x],[x^2,2x]]) | Matrix([[1,x],[x,x+x]])
Integral(exp(-1e-30x),(x,0,oo)) | 1e30+1e-40
Integral(x,(x,0,1)) | 1/2+1e-80
Integral(1e-60*x,(x,0,1)) | 0
Sum(2^(-k)+exp(-(k-5000)^2),(k,0,oo)) | 2
Sum(1,(k,1,n)) | Min(n,500)
Sum(k,(k,1,n)) | n^2/2
Derivative(abs(x),x) | 1
eta/6 | eta/6+Max(0,eta-1/2)^20 | 0<eta<=1
eta/6 | eta/6+exp(-1e9*(eta-0.3)^2) | 0<eta<=1
abs(x-3.1415927) | x-3.1415927 | x>pi
x>0 | x>0 and x!=1
Mod(n,50) | n | n positive integer
"""
WITHOUT_VALUE = r"""
Integral(sin(x),(x,0,oo)) | 1
Integral(1/x,(x,-1,1)) | 0
Integral(1/x^2,(x,-1,1)) | -2
Integral(1/x,(x,1,oo)) | 100
Integral(sin(x)^2/x,(x,0,oo)) | 1
Integral(exp(-a*x),(x,0,oo)) | 1/a
Sum((-1)^k,(k,0,oo)) | 1/2
Sum(1/sqrt(k),(k,1,oo)) | zeta(1/2)
Sum(2^(-k)+1e-90/k,(k,1,oo)) | 1
Limit(sin(1/x),x,0) | 0
Piecewise((x,x<1/2)) | x | 0<x<1
"""


@pytest.fixture(autouse=True)
def brief_proofs(request, monkeypatch):
    if "proof" not in request.node.name:
        monkeypatch.setattr("crossfeed_sym._verification.check.check.PROOF_SECONDS", 0.05)


def checked(line):
    left, right, *assume = line.split(" | ")
    return check(left, equals=right, assume=assume)


@pytest.mark.parametrize("line", EQUAL.strip().splitlines())
def test_what_is_equal_holds(line):
    result = checked(line)
    assert result.verdict in ("proved", "agrees"), result
    assert result.digits in (None, 50)


@pytest.mark.parametrize("line", UNEQUAL.strip().splitlines())
def test_what_is_unequal_differs(line):
    result = checked(line)
    assert result.verdict == "differs", result
    assert result.witness["left"] != result.witness["right"] or result.witness["difference"]


@pytest.mark.parametrize("line", WITHOUT_VALUE.strip().splitlines())
def test_what_diverges_is_undecided(line):
    assert checked(line).verdict == "undecided"


@pytest.mark.parametrize(
    "line",
    [
        "Integral(abs(x-a),(x,0,1)) | a^2-a+1/2 | 0<a<1",
        "log((4-x^2)/8) | log(2-x)+log(1+x/2)-log(4) | 0<x<1",
        "Max(x,y) | (x+y+abs(x-y))/2",
        "sqrt(1-2x+x^2) | 1-x | x<1",
        "x^2+y^2<1 | x^2+y^2<1 and x<1",
    ],
)
def test_a_proof_is_found(line):
    assert checked(line).verdict == "proved"


def test_the_witness_is_true():
    witness = check("x^2 + Max(0, y - 3)", equals="x^2").witness
    assert sp.Rational(witness["point"]["y"]) - 3 == sp.Rational(witness["difference"]) > 0


def test_a_law_with_a_closed_form(crossfeed):
    assert crossfeed("check", r"\frac{\eta}{30}(7 - 2\eta)", "--law", "uniform").status == 0
    half = "Piecewise((eta*(7 - 2*eta)/30, eta <= 1/2), (eta/5, True))"
    run = crossfeed("check", half, "--law", "uniform", "--format", "json")
    assert (run.status, run.json["verdict"]) == (1, "differs")
    assert sp.Rational(run.json["witness"]["point"]["eta"]) > 0.5


def test_a_formula_that_is_right_for_one_rate():
    printed = "eta*(3 + eta)/(2*lambda*(1 + eta)*(2 + eta))"
    result = check(printed, law="exponential(lam)")
    assert result.verdict == "differs"
    assert "holds if lam = 2" in result.note
    assert check(printed, law="exponential(lam)", assume="lam = 2").verdict == "proved"


def test_a_law_without_a_closed_form():
    """With one law for both orders, P is 1/6 at eta = 1."""
    right = check("1/6", law="logistic", eta=1, digits=15)
    assert (right.verdict, right.digits) == ("agrees", 15)
    assert check("1/6 + 1e-13", law="logistic", eta=1, digits=15).verdict == "differs"
    assert check("eta/6", law="logistic").verdict == "differs"


def test_too_few_digits_of_quadrature_are_counted(monkeypatch):
    """For a symmetric law, negating the matrix pairs the permanent cycles with the others."""
    monkeypatch.setattr(three_numeric, "WORK", 5e7)
    monkeypatch.setattr(three_numeric, "_refinement", three_numeric._refinement.__wrapped__)
    cycles = "1/216"  # Half of two cycles, each of which fixes the order in all three columns.
    found = check(cycles, law="constant", second="normal", event="portrait-17", eta=1)
    assert found.verdict == "undecided"
    assert re.match("The sides are equal to [2-9] digits, which is all", found.note)


def test_a_simulation_refutes_but_never_confirms():
    options = {"law": "constant", "second": "gamma(2)", "event": "interior", "species": 2, "eta": 1}
    assert check("1/2", **options).verdict == "undecided"
    assert check("0.51", **options).verdict == "differs"


def test_a_rounded_decimal_differs_and_is_told_so():
    assert "3.14159 is right" in check("3.14159", equals="pi").note
    assert check("3.14158", equals="pi").note == ""


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "--law LAW or --equals"),
        ({"equals": "x", "law": "uniform"}, "not both"),
        ({"equals": "x", "model": "tree"}, "go with --law"),
        ({"equals": "x", "assume": ["x > 1", "x < 0"]}, "meets all the assumptions"),
        ({"equals": "x", "assume": "x + 1"}, "expected a condition"),
        ({"equals": "x > 1"}, "a formula on each side"),
        ({"law": "uniform", "eta": 0}, "eta must lie"),
        ({"equals": "x", "digits": 10**6}, "digits"),
        ({"equals": "__import__('os')"}, "unexpected"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(InputError, match=cause):
        check("x", **options)


def test_precision_is_left_as_it_was():
    before = ctx.prec, mpmath.mp.prec
    check("Integral(sin(x)/x, (x, 0, oo))", equals="1")
    assert (ctx.prec, mpmath.mp.prec) == before


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - {"LambertW"}))
def test_each_function_has_sympys_value(name):
    function = getattr(sp, name)
    binary = name in ("Pow", "Min", "Max", "beta") or 1 not in function.nargs
    formula = function(y, x) if binary else function(x)
    for place in map(sp.Rational, ("2/7", "9/4", "-3/7", "-12/5")):
        point = {x: place, y: sp.S(2 if name == "polygamma" else "4/3")}
        ours = value_at(formula, point, 30)
        if getattr(ours, "is_finite", lambda: True)():
            theirs = formula.subs(point).rewrite(sp.erfcinv, sp.erfinv).evalf(30)
            assert abs(as_sympy(ours) - theirs).evalf() <= 1e-13 * (1 + abs(theirs)), place
        else:
            assert not 0 < place < 1


FRACTIONS = st.fractions(-5, 5, max_denominator=50).map(sp.Rational)


@given(FRACTIONS, FRACTIONS, st.integers(3, 45))
def test_a_narrow_piece_is_found_wherever_it_lies(a, b, width):
    piece = sp.Piecewise((b * x + 1, abs(x - a) < sp.S(10) ** -width), (b * x, True))
    place = sp.Rational(check(piece, equals=b * x).witness["point"]["x"])
    assert abs(place - a) < sp.S(10) ** -width


@settings(max_examples=10)
@given(FRACTIONS, st.integers(1, 19), st.integers(0, 3))
def test_quadrature_against_the_beta_function(a, twentieths, n):
    power = sp.Rational(twentieths, 20)
    integral = sp.Integral((x - a) ** (power - 1) * (a + 1 - x) ** n, (x, a, a + 1))
    value = sp.factorial(n) / sp.rf(power, n + 1)
    assert check(integral, equals=value).verdict in ("proved", "agrees")
    assert check(integral, equals=value + sp.S(10) ** -40).verdict == "differs"


@given(FRACTIONS, FRACTIONS.filter(lambda width: width > 0))
def test_no_fraction_is_simpler_than_the_simplest(low, width):
    found = as_sympy(simplest(as_fmpq(low), as_fmpq(low + width)))
    assert low < found < low + width
    assert all((sp.floor(low * q) + 1) / q >= low + width for q in range(1, found.q))


@pytest.mark.parametrize(
    ("formula", "other"),
    [
        (r"\beta S I - \gamma I", "I*(beta*S - gamma)"),
        (r"\frac{E_1 - E}{E}", "E_1/E - 1"),
        (r"\frac{\partial}{\partial x} x^2 y", "2xy"),
        (r"r N^* (1 - N^{\ast}/K)", "r*Nstar - r*Nstar^2/K"),
        (r"\sigma^2_x + x^n_i + N^*_1", "sigma_x^2 + x_i^n + Nstar_1"),
        (r"\int^b_a 2x\,dx + \sum^{3}_{k=1} k", "b^2 - a^2 + 6"),
    ],
)
def test_the_notation_of_biology_is_read_alike_on_both_sides(formula, other):
    result = check(formula, equals=other)
    assert result.verdict == "proved"
    assert check(latex(result.left).latex, equals=other).verdict == "proved"


def test_names_that_may_have_been_meant_alike_are_pointed_out():
    assert "write gamma*(...)" in check("gamma(1 - x)", equals="gamma - gamma*x").note
    assert "K_m and Km were read as different" in check("K_m", equals="Km").note


def test_an_equation_that_settles_itself_is_still_checked():
    assert [check(text).verdict for text in ("x^2 = x*x", "1 + 1 = 3")] == ["proved", "differs"]


@pytest.mark.parametrize("boundary", ["log(x) + 200", "300 - log(x)", "900 + 2*log(x/3)"])
def test_the_level_of_a_logarithm_is_visited_however_far_it_is(boundary):
    assert check(f"Abs({boundary})", equals=boundary, assume="x > 0").verdict == "differs"


def test_the_first_step_is_visited_however_far_it_is():
    result = check("n + floor(n/1000)", equals="n", assume="n positive integer")
    assert result.verdict == "differs"
    assert int(result.witness["point"]["n"]) >= 1000


@pytest.mark.parametrize(
    "text",
    ["Integral(Nstar^2, (Nstar, 0, K))", "Derivative(Nstar_1^3, Nstar_1, 2)", "Abs(exp(x))"],
)
def test_stars_and_real_parts_read_back(text):
    printed = latex(text).latex
    assert "^{*}^" not in printed
    assert latex(printed).latex == printed
