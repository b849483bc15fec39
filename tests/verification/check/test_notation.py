"""The field's notation. Each line is a formula, and after each @ an argument of `check`."""

import re
from collections import defaultdict

import pytest
import sympy as sp

from crossfeed_sym import InputError, check, latex

HOLD = r"""
\frac{b^3}{b} = b^2.
b(\Delta x)^2 = (\Delta x)^2 b
\mathrm{tr}^2 - 4\det @equals tr^2 - 4*det
1e-8 * e @equals e/10^8
Exp[s] == 1 + s + O[s]^2
\pi(p) = p(1-p) = p - p^2
\sin(\pi(x+1)) = -\sin(\pi x)
\left(\sum_i p_i\right)^2 = \sum_i p_i^2 + 2\sum_{i < j} p_i p_j
\left(\sum_i p_i\right)^2 = \sum_i p_i^2 + \sum_{i \ne j} p_i p_j
\left(\sum_{i=1}^n p_i\right)^2 = \sum_{i=1}^n p_i^2 + 2\sum_{1 \le i < j \le n} p_i p_j
\sum_{\substack{j=1 \\ j \ne i}}^n x_j = \sum_{j=1}^n x_j - x_i
\sum (x_i + y_i) = \sum x_i + \sum y_i
e*a*N*P - 2e-2*P @equals P*(e*a*N - 0.02)
(2e-1)/e @equals 2-1/e
\sum_{i=1}^n p_{fix} @equals n p_{fix}
\sum_{t=1}^n F_{st} @equals n F_{st}
Limit(S/(K_S+S), S, oo) @equals 1
\frac{d}{ds} \frac{V s}{K_s+s} @equals \frac{V K_s}{(K_s+s)^2}
I(beta*S-gamma) @equals beta*S*I - gamma*I
βSI − γI = I(βS − γ)
p(0.5) + q(0.5) @equals (p+q)/2
{d \over dx} x^2 = 2x
{\partial f \over \partial x} + 1 = 1 + \frac{\partial f}{\partial x}
e^{x \over 2} \left( 1 \over 2 \right) = {\sqrt{e^x} \over {4 \over 2}}
k_1[E][S] + k_1[S] = k_1 [S] ([E] + 1)
\det\begin{pmatrix}a&b\\c&d\end{pmatrix} = ad - bc
\sum_{i=1}^2 x_{2i} = x_2 + x_4
H_{t+1} = (1-\tfrac{1}{2N})H_t @assume H_t = H_0(1-\tfrac1{2N})^t
(x^2)' = 2x
(f(x)g(x))' = f'(x)g(x) + f(x)g'(x)
\frac{\operatorname{d}\!N}{\operatorname{d}\!t} = r N @assume N = e^{rt}
\frac{\partial}{\partial y} W(y,x)\Big|_{y=x} = x @assume W(a,b) = a b
e^s = 1 + s + O(s^2) \quad (s \to 0)
\frac{N}{N+1} \approx 1 - 1/N \text{ as } N \to \infty
(Ax)_i + (Ax)_i = 2(Ax)_i
diff(x^3, x$2) @equals 6x
\int_0^b 2ax\,dx = \left[ a x^2 \right]_0^b = ab^2
\int_0^\infty e^{-rx} dx = -\frac{e^{-rx}}{r} \Big|_0^\infty = 1/r @assume r > 0
\int_0^1 \log x \, dx = \left. x \log x - x \right|_{x=0}^{1}
\hat{N}^* + \hat N^{*} = 2\hat{N}^*
x^{(n-1)} @equals x^n/x @assume x>0
\frac{\Delta N}{\Delta} = N
\frac{d}{dt} x^2 = 2x \frac{d}{dt} x
\frac{d}{dt} x^2 = 2x \dot x
Integral(sin(m*x)*cos(3*n*x), (x,-pi,pi)) @equals 0 @assume m, n positive integers
Sum(x^k,(k,0,oo)) @equals 1/(1-x) @assume 0<=x<1
\frac{2e-1}{e} @equals 2-1/e
\int_0^1 2d \, dt @equals 2d
\int_0^1 2 d t \, dt @equals d
\int_0^1 (b - d t) dt @equals b-d/2
\int_0^1 \frac{d t}{K} dt @equals d/(2K)
2p_tq_t @equals 2*p_t*q_t
x_1x_2 @equals x_1*x_2
a - \\ - b @equals a-b
\begin{align} y &= a \times \\ &\times b - \\ & - c \end{align} @equals a*b-c
p = \frac12 \qquad q = \frac13 @assume p=1/2 @assume q=1/3
\begin{align} 1+1 &= 2 & 2+2 &= 4 \\ -3 &= 1-4 & x x &= x^2 \end{align}
Log[2, 8] @equals 3
y <- exp(-x) @equals exp(-x)
f(x) + f(x) = 2f(x)
f(2) = 4 @assume f(x) = x^2
f'(x) = 2x @assume f(x) = x^2
f''(x+1) = 6x+6 @assume f(x) = x^3
\frac{dN}{dt} = rN @assume N(t) = N_0 e^{rt}
\dot N = rN @assume N(t) = N_0 e^{rt}
dN/dt = r*N @assume N = N_0*exp(r*t)
\frac{\partial}{\partial x} f(x,y)^2 = 2 f(x,y) \frac{\partial f(x,y)}{\partial x}
\frac{\partial^2 u}{\partial x \partial y} = \frac{\partial^2 u}{\partial y \partial x}
\partial_t (uv) = u \partial_t v + v \partial_t u
p_{t+1} - p_t = -(p_t - p_{t+1})
p_{i,i-1} + p_{i,i-1} = 2p_{i,i-1}
\sum_j A_{ij} x_j = \sum_k x_k A_{ik}
\sum_j A_{ij} (x_j + y_j) = \sum_j A_{ij} x_j + \sum_j A_{ij} y_j
\sum_{i=1}^n (x_{i+1}-x_i) = x_{n+1} - x_1
\sum_{i=1}^3 x_i = x_1+x_2+x_3
\sum_{j \ne i} x_j = \sum_j x_j - x_i
\sum_i p_i(1-p_i) = 1 - \sum_i p_i^2 @assume \sum_i p_i = 1
\log\prod_{i=1}^n x_i = \sum_{i=1}^n \log x_i @assume x_i > 0
\frac{d}{dt}\sum_i x_i = \sum_i \frac{d x_i}{dt}
\overline{w} + \bar w = 2\bar{w}
\widehat{p} = \hat p
\mathbf{x} + \mathbf{x} = 2\mathbf{x}
P(A|B)P(B) = P(B) P(A \mid B)
{a \over b} + {n \choose 2} = \nicefrac{a}{b} + n(n-1)/2
{\rm e}^{x} = \exp(x)
\hbox{Var}(X) = \mathrm{Var}(X)
𝑟𝑁(1−𝑁/𝐾) @equals r*N - r*N^2/K
choose(5,2) @equals nchoosek(5,2)
pnorm(0) + lgamma(1) @equals 1/2
pnorm(1, mean=1, sd=2) @equals 1/2
x.^2 .* y ./ 2 @equals x^2*y/2
int(x^2, x=0..1) @equals 1/3
\[Alpha]^2 @equals alpha^2
Integrate[x y, {x, 0, 1}, {y, 0, x}] @equals 1/8
D[Sin[Pi x], x] @equals pi*cos(pi*x)
Limit[Sin[x]/x, x -> 0] @equals 1
log[2](8) @equals 3
besselJ(2, 1) @equals besselj(1,2)
\Gamma(x+1) = x\Gamma(x)
\frac{1-e^{-2s}}{2} = s - s^2 + O(s^3)
\frac{N}{N+1} = 1 - \frac1N + \mathcal{O}(N^{-2})
(n+1)^3 = n^3 + O(n^2)
f(x+h) = f(x) + h f'(x) + O(h^2)
e^s = 1 + s + o(s)
(1-s)^t \approx e^{-st} @small s
\frac{1-e^{-2s}}{1-e^{-2Ns}} \approx \frac{1}{N} + s(1-1/N) @small s
\log N + \log(N-2) \approx 2\log N @small 1/N
\pi \approx 3.14
e^3 \approx 20
k(2a+2b) = 2k(a+b)
n(1-n/K) = n - n^2/K
P = (x+1)^2 = x^2+2x+1
\sqrt{x^2} = x, \quad x > 0
\sqrt{x^2} = x \quad \text{for all } x > 0
\sqrt{x^2} = x \quad \text{if $x > 0$}
\left. \frac{d}{dx} x^2 \right|_{x=3} = 6
x^2=1 @equals x=1 or x=-1
2x=4 @equals x=2
Integral(exp(-x^2),(x,0,1)) = sqrt(pi)*erf(1)/2
\frac{d}{dp} pq = 1-2p @assume q = 1-p
p'(1-p') = p' - p'^2
S(t)+I(t) = I(t)+S(t)
N^2(t) = N(t)^2
N^{*2} = N^* N^*
\sum_{i=1}^n a_i + c = c + \sum_{j=1}^n a_j
\frac{d}{dt}(a x) = a \frac{dx}{dt} @assume a constant
bN - dN = (b-d)N
\frac{dN}{dt} = bN - dN = (b-d)N
\int_0^1 (f(x) + 2g(x)) dx = \int_0^1 f(y) dy + 2\int_0^1 g(x)\,dx
\sum_{k=1}^n a_k = n(n+1)/2 @assume a_k = k
p_{t+1} = (1+s) p_t @assume p_t = p_0 (1+s)^t
25\% = 1/4
1{,}000 = 10^3
\sum_{i=1}^n i = n(n+1)/2, \quad n = 1, 2, \dots
x̄ + x̄ = 2\bar x
1e-3 e^x = e^x/1000
e^2-2e+1 = (e-1)^2
\frac{1}{1+s} = 1 - s + O(s^2) = 1 + O(s)
\log(1+s) = s(1 + O(s))
s \log s + s^2 = O(s \log s)
(1+s)(1+u) \approx 1 + s + u @small s,u
x(t+\Delta t) = x(t) + \dot x(t) \Delta t + O(\Delta t^2)
\frac{1-e^{-2s}}{1-e^{-2Ns}} = \frac1N + \frac{N-1}{N} s + O(s^2)
\frac{1-e^{-2s}}{2} \approx s @small s
\sqrt{1+s} \approx 1 + s/2 - s^2/8 @small s
\int_0^s e^{-x^2} dx = s - s^3/3 + O(s^5)
\mathbb{E}[X + Y] + 1 = 1 + E[Y + X]
sum(k, k=1..n) @equals n*(n+1)/2
symsum(k, k, 1, n) @equals Sum[k, {k, 1, n}]
ArcTan[1, 0] @equals 0
Gamma[2, 0] @equals 1
E^(I Pi) @equals -1
Exp[I Pi] + Sqrt[4] @equals 1
log(8, base=2) @equals 3
LambertW(-1, x) @equals W_{-1}(x) @assume -0.3<x<0
\left\{ \begin{array}{ll} x & \mbox{if } x > 0 \\ -x & \mbox{otherwise} \end{array} \right. = |x|
\begin{cases} 1+1 = 2 \\ 2+2 = 4 \end{cases}
\begin{gather} 1+1 = 2 \\ -2-2 = -4 \end{gather}
(a+b)^2 &= a^2 + 2ab \\ &+ b^2 \\ &= (b+a)^2
(a+b)^2 = \\ = a^2+2ab+b^2
x + x = 2x \quad \text{(by addition)}
x + x = 2x \text{ and } y y = y^2
{\bf x} + {\bf x} = 2 \mathbf{x}
a^T a^T = a^{2T}
\frac{\mathrm{d}}{\mathrm{d}x} \sin x = \cos x
d/dx (x^2) = 2x
E = m c^2 @equals c^2 m
I = \int_0^1 x dx = 1/2
x_{\max} + x_\mathrm{max} = 2 x_{max}
\sum_{i=1}^n x_{\min} = n x_{\min}
\sum_{i,j} A_{ij} x_i x_j = \sum_i x_i \sum_j A_{ij} x_j
\sum_{i<j} 2 x_i x_j = 2\sum_{i<j} x_j x_i
"""
DIFFER = r"""
Integral(cos(m*x)*cos(3*n*x), (x,0,pi)) @equals 0 @assume m, n positive integers @assume n > 10
Integral(cos(m*x)*cos(n^2*x), (x,0,pi)) @equals 0 @assume m, n positive integers @assume m > 5n
\sum_{i=1}^n a_{pi} x_i = a_{pi} \sum_{i=1}^n x_i
\sum_{i=1}^n r_{\mathrm{i}} = n r_{\mathrm{i}}
(S+I)^2 = S^2 + 2*S*I - 1
\frac{d}{dt} x^2 = 2x \frac{d}{dt} x + \frac{d}{dt} x
\int_0^1 2x\,dx = \left[ x^3 + x \right]_0^1
r(1-x) = 1-x^2 = (1-x)(1+x)
\Gamma(5) = 5! @equals 120
Integral(cos(m*x)*cos(3*n*x), (x,0,pi)) @equals 0 @assume m, n positive integers
Integral(cos(7*m*x)*cos((13*n+40)*x), (x,0,pi)) @equals 0 @assume m, n positive integers
Sum((1-x)*x^k,(k,0,oo)) @equals 1 @assume 0<=x<=1
f(2) = 5 @assume f(x) = x^2
\frac{dN}{dt} = -rN @assume N(t) = N_0 e^{rt}
\sum_j A_{ij} x_j = \sum_j A_{ji} x_j
\sum_{i=1}^n x_i^2 = \left(\sum_{i=1}^n x_i\right)^2
\frac{1-e^{-2s}}{2} = s - 2s^2 + O(s^3)
\frac{1-e^{-2s}}{2} = s - s^2 + O(s^4)
e^s = 1 + o(s)
\pi \approx 3.15
(f(x)+1)^2 = f(x)^2+1
(x_t + 1)^2 = x_t^2+1
p_{t+1} = (1-s) p_t @assume p_t = p_0 (1+s)^t
s \log s = O(s)
2E[X] = E[X] + 0*x
"""
UNDECIDED = r"""
\mathrm{E}\,X^2 = X\,\mathrm{E}\,X
\sqrt{s^2} \approx s @small s
149 \approx 100
x^{(ij)} = x^{(ji)}
\sum_i p_i = p_1 + p_2
\int_0^T \dot{x}^2 \, dt = T \dot{x}^2
\lim_{t\to\infty} \dot N = \dot N
\int_0^1 y' dx = y'
\frac{d}{dx}(e^x y') = e^x y'
\frac{d}{dt}(t x') = x'
\pi(x) + \pi(y) = \pi(x+y)
\frac{\pi(i+1)}{\pi(i)} = \frac{i+1}{i}
\sum_{k=0}^\infty x^k = \frac{1}{1-x}, \quad |x| \le 1
\mathrm{E}X^2 = X\,\mathrm{E}X
\frac{\Delta^2 p}{\Delta^2 q} = \frac{p}{q}
\frac{\mathit{\Delta} N}{\mathit{\Delta} t} = \frac{N}{t}
V(X+Y) = V(X-Y) + V(Y+Y)
x^T A B x = x^T B A x
\mathrm{tr}(ABC) = \mathrm{tr}(BAC)
\sum_{i<j} x_i x_j = x_j \sum_{i<j} x_i
p^{(t+1)} = p^{(t-1)} p^2
x^{[2]} = x^2
f(1) = 1 @assume f(K) = K
\sum_i x_i = \sum_{i=1}^n x_i
2Ns = 2sN
u_t - D u_{xx} = 0 @assume u = e^{-Dt}\sin x
w_{12} p = w_{21} p @assume w_{ij} = w_{ji}
E[X^2] = E[X]^2
E(X^2) = E(X)^2
\mathbb{E}[X^2] = \mathbb{E}[X]^2
\mathrm{Var}(X+Y) = \mathrm{Var}(X-Y)+\mathrm{Var}(2Y)
Var(X+Y) = Var(X-Y)+Var(2Y)
\frac{N(t+1)}{N(t-1)} @equals (t+1)/(t-1)
\frac{N(t+1)}{N(t-1)} @equals (t+1)/(t-1) @assume N>0
a[1]+a[2] @equals a[3]
x^{(2)} @equals x^2
\frac{\Delta N}{\Delta t} = \frac{N}{t}
\frac{\delta N}{\delta t} = \frac{N}{t}
Sum(x^k,(k,0,oo)) @equals 1/(1-x) @assume -1<=x<1
p = \frac12 \qquad q = \frac13
\frac{dN}{dt} = rN(1-N/K)
\frac{df}{dt} = \frac{\partial f}{\partial t}
p_{t+1} = p_t
\sum_i (x_i - \bar x)^2 = \sum_i x_i^2 - n \bar x^2
\sum_{i=1}^n f_i(x) = n f_i(x) + 0
\sum_k x^k/k! = e^x
\int_0^T x_t dt = T x_t
\frac{d}{dt}\sum_i x_i = 0
\overline{xy} = \overline{x}\,\overline{y}
\mathbf{A}\mathbf{B} = \mathbf{B}\mathbf{A}
(AB)^T = A^T B^T + 0\cdot 1
P(A \mid B) = P(B \mid A)
P(A \cap B) = P(A) P(B)
\sqrt{P(A)^2} = P(A)
|s| = s + O(s^2)
(1-s)^t \approx e^{st} @small s
(1-s)^t \approx e^{-st}
e^s \approx 1+s+s^2 @small s
x(2) = 2x
E[X^2] = E[X]^2 = E[X]E[X]
\frac{dN}{N} = \frac{dM}{M}
[ES] = [E][S]
I(t) = I t
\text{births} = \text{deaths}+1
p_F \left(\nicefrac{1}{2N} \right) = \frac{1-e^{-s }}{1-e^{-2Ns}}
V(X+Y) = V(X-Y) + V(2Y)
\sum_{i=1}^n a_i + b_i = \sum_{i=1}^n a_i + \sum_{i=1}^n b_i
a(i-1) + b(N-i) = 3
\frac{d}{dt}(x y) = y \frac{dx}{dt}
d(xy) = x dy + y dx
\int_0^1 f(x) g(x) dx = \int_0^1 f(x) dx \int_0^1 g(x) dx
f(y) = y @assume f(x^*) = x^*
\lim_{t\to\infty} p_t = p_t + 0
f^{-1}(x) = 1/f(x)
f^{(2)}(x) = f(x)^2
\sigma^2(X+Y) = \sigma^2(X) + \sigma^2(Y)
\langle x^2 \rangle = \langle x \rangle^2
\mathrm{Cov}(X,Y) = \mathrm{Cov}(Y,X)
\operatorname{logit}(p+q) = \operatorname{logit}(p) + \operatorname{logit}(q)
Skew(X+Y) + Skew(X-Y) = Skew(X+X) + 0\,x
\Pr(X>1) = \Pr(X \ge 1)
\Delta (x y) = y \Delta x
(fg)' = f' g'
\hat{\theta}(x) = \hat\theta x
1 + O(s) = 1 + O(s^2)
\vec a \times \vec b = \vec b \times \vec a
x(y-1) = x(y+1) - x(2)
\begin{eqnarray*} f &=& \mbox{one chance} \\ && + (\mbox{the other}) \\ &=& 1 \end{eqnarray*}
"""
REFUSED = r"""
2.5 × 103 @equals 257.5
x \% 2 = x/50
2.^3.^2 @equals 512
3e^2-2e-1 @equals 3e^2 - 0.2
(1 − s)2 @equals 2 - 2s
1 − e−2Ns @equals 1
5 x 10-3 @equals 1
y = 1,000 = 10^3
x + x^2 \Big|_0^1 = 2
\left[ a x \right]_0^1 = a
lambertw(0,1) @equals 1
5 × 10−3 @equals 47
1,000 = 10^3
1+2+\dots+n = n(n+1)/2
1+1 = 2 \\ -2-2 = -4
Log(2, 8) @equals 3
y<-exp(-x) @equals exp(-x)
gammainc(1, 2) @equals 1
a - \\ + b @equals a - b
x = \pm 1
e + 1e-3 = 2
\frac{d \ln y}{d \ln x} = \frac{\ln y}{\ln x}
x \approx 1 @small y
"""


def checked(line):
    formula, *options = line.split(" @")
    given = defaultdict(list)
    for option in options:
        name, _, value = option.partition(" ")
        given[name].append(value)
    return check(formula, equals=next(iter(given.pop("equals", ())), None), **given)


@pytest.mark.parametrize("line", HOLD.strip().splitlines())
def test_what_holds(line):
    assert checked(line).verdict in ("proved", "agrees")


@pytest.mark.parametrize("line", DIFFER.strip().splitlines())
def test_what_differs(line):
    result = checked(line)
    assert result.verdict == "differs"
    assert result.witness["left"] != result.witness["right"]


@pytest.mark.parametrize("line", UNDECIDED.strip().splitlines())
def test_what_rests_on_a_guess_is_undecided(line):
    assert checked(line).verdict == "undecided"


@pytest.mark.parametrize("line", REFUSED.strip().splitlines())
def test_what_is_ambiguous_is_refused(line):
    with pytest.raises(InputError) as refusal:
        checked(line)
    assert len(str(refusal.value).splitlines()) <= 2


def test_the_terms_in_doubt_are_named():
    assert check("E[X^2] = E[X]^2").reason.endswith("E[X], E[X**2]")


def test_both_readings_are_shown():
    note = check("a(i - 1) = 2").note
    assert "a(i - 1) against 2: undecided" in note
    assert "a*(i - 1) against 2: differs" in note


def test_a_doubt_is_said_even_where_nothing_is_judged():
    assert "a may be a function or a factor" in check("f = a(i - 1) + b").note


def test_a_factor_by_default_is_said():
    assert "k(...) was read as a product" in check("k(2a+2b) = 2k(a+b)").note


def test_the_failing_link_is_named(crossfeed):
    run = crossfeed("check", "(1+x)^2 = 1+2x+x^2 = 1+x(2-x) = 1+2x-x^2", "--format", "json")
    assert [step["verdict"] for step in run.json["steps"]] == ["proved", "differs", "proved"]
    assert (run.status, run.json["verdict"]) == (1, "differs")
    assert run.json["reason"].startswith("link 2 of 3")
    assert sp.sympify(run.json["right"]).expand() == sp.sympify("1 + 2*x - x**2")


def test_separate_equations_stay_separate():
    p, q = sp.symbols("p q")
    rows = r"\begin{align} p &= \frac12 \\ q &= \frac13 \end{align}"
    for text in (r"p = \frac12 \qquad q = \frac13", rows, rows.replace(r"\\", "&")):
        read = [(step.left, step.right) for step in check(text).steps]
        assert read == [(p, sp.Rational(1, 2)), (q, sp.Rational(1, 3))]
        assert latex(text).latex == r"p = \frac{1}{2}, \qquad q = \frac{1}{3}"


@pytest.mark.parametrize(
    ("rows", "links"),
    [
        (r"1 &= 2N^* \\ 2 &= P^* & 3 &= y", "1 = 2*Nstar; 2 = Pstar; 3 = y"),
        (r"1 &= x_- \\ &- y \\ &= N^* \\ &\times y", "1 = x_minus - y; x_minus - y = Nstar*y"),
        (r"1 &= a & 2 &= b \\ &= c & &= f \\ & & &+ g", "1 = a; a = c; 2 = b; b = f + g"),
        (
            r"1 &= a && \text{by hand} \\ &+ b \quad \text{for } a > 0 \\ &= c",
            "1 = a + b; a + b = c",
        ),
        (r"1 &= a \\ &\quad \text{(by hand)} \\ &= b", "1 = a; a = b"),
        (r"1 &= a, \quad 2 = b \\ &= c", "1 = a; a = c; 2 = b"),
        (r"1 &= a, \quad 2 = b \\ &+ c", "1 = a; 2 = b + c"),
        (r"1 &= a \quad \text{and} \quad 2 = b \\ &= c", "1 = a; 2 = b; b = c"),
    ],
)
def test_a_row_continues_the_equation_above_it(rows, links):
    steps = check(rf"\begin{{align}} {rows} \end{{align}}").steps
    assert "; ".join(f"{step.left} = {step.right}" for step in steps) == links


def test_a_resonance_is_a_true_witness():
    wave = "Integral(cos(m*x)*cos(3*n*x), (x, 0, pi))"
    witness = check(wave, equals="0", assume="m, n positive integers").witness
    assert int(witness["point"]["m"]) == 3 * int(witness["point"]["n"])
    assert float(witness["left"]) == pytest.approx(float(sp.pi / 2))


def test_the_right_coefficient_is_given():
    result = check(r"\frac{1-e^{-2s}}{2} = s - s^2 + s^3 + O(s^4)")
    assert "coefficient of s**3 is 2/3 on the left and 1 on the right" in result.reason


def test_an_approximation_says_how_far_it_holds():
    result = check(r"\frac{1-e^{-2s}}{2} \approx s - s^2", small="s")
    assert result.reason.startswith("the series agree through s**2")
    assert "s**3 is 2/3 on the left and 0 on the right" in result.note


def test_a_witness_of_a_sum_has_its_indices_in_range():
    point = check(r"\sum_j A_{ij} x_j = \sum_j A_{ji} x_j").witness["point"]
    assert int(point["i"]) <= int(point["terms"]) == 2


def test_opaque_terms_in_json_are_read_by_sympy():
    result = check(r"P(X = k \mid Y) + N(t+1) + p_{t+1} + x^{(2)} = \text{all of it} + 1")
    assert [sp.sympify(result.to_json()[side]) for side in ("left", "right")] == [
        result.left,
        result.right,
    ]


def test_all_of_it_is_typeset_and_reads_back(pdflatex):
    lines = [line.split(" @")[0] for line in (HOLD + UNDECIDED).splitlines() if line]
    typeset = [latex(line) for line in lines]
    assert [t.latex for t in typeset if latex(t.latex).latex != t.latex] == []
    pdflatex("\n".join(t.display for t in typeset))


def test_real_displays_are_read_as_their_authors_mean_them(shared_data):
    """Holsinger's note on drift: an effective size, a recurrence, and a harmonic mean."""
    text = (shared_data / "manuscripts" / "drift" / "drift.tex").read_text(encoding="utf-8")
    displays = re.findall(r"\\begin\{eqnarray\*\}.*?\\end\{eqnarray\*\}", text, re.S)
    results = [check(d) for d in displays if not re.search(r"\\half|\\quarter", d)]
    verdicts = [step.verdict for result in results for step in result.steps]
    assert "differs" not in verdicts
    assert verdicts.count("proved") >= 6
    assert results[-1].steps[0].left == sp.Rational(10000, 109)


def test_what_is_taken_as_constant_is_said():
    assert "constant: I, S." in check(r"\int_0^t \beta S I \, d\tau = \beta S I t").note


def test_sympy_objects_mean_what_they_do_in_sympy():
    x, t = sp.symbols("x t")
    a, b = sp.symbols("a b", commutative=False)
    assert check(sp.Derivative(x**2, t), equals=0).verdict == "proved"
    assert check(sp.exp(x), equals=1 + x + sp.O(x**2)).verdict == "proved"
    with pytest.raises(InputError, match="must be numbers"):
        check(a * b, equals=b * a)


@pytest.mark.parametrize(
    "equation",
    [
        r"\log \prod_{k=1}^{0} (k + x) = 0",
        r"\log \prod_{i=1}^{n-1} x_i = \sum_{i=1}^{n-1} \log x_i",
    ],
)
def test_an_empty_product_is_one_in_whatever_order_sympy_asks(equation):
    for seed in range(12):
        sp.core.cache.clear_cache()
        sp.core.random.seed(seed)
        assert check(equation, assume="x > 0").verdict in ("proved", "agrees")
