"""Short manuscripts. In each, <<right|wrong>> is a step as it should be and with a slip."""

import re

import pytest

from crossfeed_sym import verify

SLIP = re.compile(r"<<(.*?)\|(.*?)>>")
LOGISTIC = r"\[ \frac{dN}{dt} = rN(1 - N/K) \]"
SIR = r"\[ \dot S = \mu - \beta S I - \mu S \] \[ \dot I = \beta S I - \gamma I \]"
DECAY = r"\[ H_{t+1} = (1 - u) H_t \]"
ALIGN = r"\begin{align} %s \end{align}"
MATRICES = r"\[ A = \begin{pmatrix} a & 0 \\ 1 & a \end{pmatrix} \]"
MATRICES += r"\[ B = \begin{pmatrix} 0 & b \\ b & 1 \end{pmatrix} \]"


@pytest.fixture
def last(tmp_path):
    def relation(text, **options):
        (tmp_path / "paper.tex").write_text(text, encoding="utf-8")
        found = verify(tmp_path / "paper.tex", **options)
        return found[-2] if text.endswith("1 - p$.") else found[-1]

    return relation


def standing(relation):
    if relation.verdict in ("proved", "agrees"):
        return "holds"
    return "look" if relation.worth_a_look else relation.verdict or relation.kind


DIFFERS = [
    r"\[ \sigma^2 = 2pq \] \[ V = \sigma^2 / N = <<2|4>>pq / N \]",
    r"As $\sum_i p_i = 1$, \[ w = \sum_i p_i (1 + s_i) = 1 <<+|->> \sum_i p_i s_i \]",
    r"\[ w = (a + b)^2 = a^2 + <<2|3>>ab + b^2 \]",
    r"\[ w = (a - b)^2 \] \[ = a^2 <<- 2ab +|->> b^2 \]",
    r"Let $q = 1 - p$. \[ H = 1 - p^2 - q^2 = <<2|>>pq \]",
    r"\[ H = 1 - p^2 - q^2 = <<2|4>>p(1 - p), \] where $q = 1 - p$.",
    r"As $p + q = 1$, \[ H = p^2 + pq = p<<|^2>> \]",
    r"With $p = 0.3$, \[ H = 2p(1 - p) = <<0.42|0.48>> \]",
    r"\[ \int_0^1 x^2 \, dx = \frac{1}{<<3|2>>} \]",
    r"\[ \int_0^\infty t e^{-\lambda t} dt = \frac{1}{\lambda<<^2|>>} \]",
    r"\[ \int x e^{x} dx = (x <<-|+>> 1) e^x + C \]",
    r"\[ \sum_{k=1}^n k = \frac{n(n <<+|->> 1)}{2} \]",
    r"\[ \sum_{k=0}^\infty k 2^{-k} = <<2|1>> \]",
    r"\[ \lim_{x \to 0} \frac{1 - e^{-2x}}{x} = <<2|1>> \]",
    r"\[ f(x) = x^3 - ax \] \[ f'(x) = <<3|2>>x^2 - a \]",
    r"\[ w = 1 - s q^2 \] \[ \frac{dw}{dq} = <<-|>>2sq \]",
    r"\[ f(N) = rN(1 - N/K) \] \[ \lambda = f'(K) = <<-|>>r \]",
    r"\[ V = \sum_{i=1}^n (x_i - c)^2 = \sum_{i=1}^n x_i^2 - <<2|>>c \sum_{i=1}^n x_i + nc^2 \]",
    r"\[ \frac{1}{2} + \frac{1}{3} = \frac{<<5|2>>}{6} \]",
    r"So $12 \times 12 = <<144|124>>$.",
    r"\[ \ln 2 \approx <<0.693|0.639>> \]",
    r"\[ y = \frac{1}{3} = <<0.33|0.43>> \]",
    r"\[ e^{-s} = 1 - s + \frac{s^2}{<<2|3>>} + O(s^3) \]",
    r"\[ aN - bN^2 = c N \] Solving for $N$, \[ N = \frac{a <<-|+>> c}{b} \]",
    r"\[ 2x + a = b \implies x = \frac{b <<-|+>> a}{2} \]",
    LOGISTIC + r"has the solution \[ N(t) = \frac{K N_0}{N_0 + (K - N_0) e^{<<-|>>rt}} \]",
    r"\[ \dot x = ax \] \[ \dot y = by \] \[ \frac{d}{dt}(xy) = (a <<+|->> b) xy \]",
    r"\[ y = \int \frac{dx}{1 - x} = <<-|>>\ln|1 - x| + C \]",
    r"For $e = 0.1$ and $c = 0.4$, \[ p = 1 - e/c = <<0.75|0.85>> \]",
    r"With $e = 0.1$, \[ y = (1 + e)^2 = 1 + <<2|3>>e + e^2 \]",
    r"With $e = 0.1$, \[ \int_0^\infty e^{-2t} dt = \frac{1}{<<2|3>>} \]",
    r"As $\pi = 0.001$ and $\mu = 10^{-8}$, \[ N = \frac{\pi}{4\mu} = <<25000|35000>> \]",
    r"Let $q \triangleq 1 - p$. \[ H = 1 - p^2 - q^2 = <<2|>>pq \]",
    r"\[ f(x) = x^2 \quad \text{for } x > 0 \] \[ f(2) = <<4|5>> \]",
    r"\[ \boxed{w = (a + b)^2 = a^2 + <<2|3>>ab + b^2} \]",
    r"\[ w = (a - b)^2 = a^2 \textcolor{red}{<<-|+>> 2ab} {\color{red} + b^2} \]",
    r"\[ w = \frac{\color{red} a + b}{\color{red} b} = \frac{a}{b} <<+|->> 1 \]",
    ALIGN % r"w &= (a + b)^2 && \text{by definition} \\ &= a^2 + <<2|3>>ab + b^2 && \text{by hand}",
    ALIGN % r"u &= a(a + 1) & v &= (a - b)^2 \\ &= a^2 + a & &= a^2 <<-|+>> 2ab + b^2",
    ALIGN % r"u &= 2N^* \\ v &= (1 + N^*)^2 \\ &= 1 + <<2|3>>N^* + (N^*)^2",
]
WORTH_A_LOOK = [
    r"\[ (a + b)^2 = a^2 + <<2|>>ab + b^2 \]",
    r"\[ (a + b)^2 = a^2 <<+ 2ab|>> + b^2 \]",
    r"\[ w = (1 + s)^2 \] Again, \[ w = 1 + 2s + s<<^2|>> \]",
    r"\[ \frac{x}{1 - x} = ab \] \[ x = \frac{ab}{1 <<+|->> ab} \]",
    r"\[ e^{rT} = 2 \] \[ T = \frac{\ln <<2|3>>}{r} \]",
    r"\[ ax + b = cx + d \] \[ (a <<-|+>> c)x = d - b \]",
    r"\[ x^2 + bx + c = 0 \] \[ x = \frac{-b + \sqrt{b^2 - <<4|2>>c}}{2} \]",
    r"\[ (1 - x)(a - bx) = 0 \] \[ (1 <<-|+>> x)(bx - a) = 0 \]",
    r"\[ \dot x = -kx \] \[ x = x_0 e^{<<-|>>kt} \]",
    r"\[ \dot x = -kx \] \[ x(t) = <<|2>>x(0) e^{-kt} \]",
    r"\[ y'' + \omega^2 y = 0 \] \[ y(t) = A \cos(<<|2>>\omega t) + B \sin(\omega t) \]",
    r"\[ \frac{dx}{dt} = a - x, \quad x(0) = 0 \] \[ x(t) = a(1 <<-|+>> e^{-t}) \]",
    DECAY + r"\[ H_t = (1 - u)^{t<<|+1>>} H_0 \]",
    r"\[ x_{n+1} = a x_n + b \] \[ x_n = a^n x_0 + b \frac{1 - a^n}{1 <<-|+>> a} \]",
    r"\[ N(t+1) = R N(t) \] \[ N(t) = R^{<<|2>>t} N(0) \]",
    r"\[ x_{t+1} = w_t x_t \] \[ x_T = x_0 \prod_{i=0}^{T<<-1|>>} w_i \]",
    r"\[ \dot N = rN(1 - N/K) - hN \] \[ N^* = K(1 <<-|+>> h/r) \]",
    SIR
    + r"\[ S^* = \frac{\gamma}{\beta}, \quad I^* = \frac{\mu}{\gamma} <<-|+>> \frac{\mu}{\beta} \]",
    r"\[ p' = p(1 - u) + v(1 - p) \] At equilibrium, \[ \hat p = \frac{v}{u <<+|->> v} \]",
    r"For $s \ll 1$, \[ \frac{1}{1 + s} \approx 1 <<-|+>> s \]",
    r"\[ \sin(a + b) \approx a <<+|->> b \]",
    r"\[ (1 - r)^t \approx e^{<<-|>>rt} \]",
    r"\[ \left(1 - \frac{1}{2N}\right)^t \approx 1 - \frac{t}{<<2|>>N} \]",
    r"\[ z = \frac{\sqrt{a^2 b}}{a} + c - c = \sqrt{b} <<|+ c>> \]",
    r"Let $q = 1 - p$. \[ H = 2pq \] \[ \frac{dH}{dq} = 2p <<-|+>> 2q \]",
    r"Let $q = 1 - p$. \[ g = \frac{d}{dp}(pq) = q <<- p|>> \]",
    r"\[ \dot x = ax \] \[ u = x/K \] \[ \frac{d}{dt}(ux) = <<2|>>aux \]",
]


@pytest.mark.parametrize("text", DIFFERS + WORTH_A_LOOK)
def test_a_right_step_holds_and_its_slip_is_shown(last, text):
    right, wrong = (last(SLIP.sub(lambda slip, k=k: slip[k], text)) for k in (1, 2))
    assert standing(right) == "holds", right
    assert standing(wrong) == ("differs" if text in DIFFERS else "look"), wrong


QUIET = [
    r"\[ \dot N = rN(1 - N/K) = 0 \]",
    r"\[ rN(1 - N/K) = hN \]",
    r"\[ x^2 = x + 1 \]",
    r"\[ \sum_i p_i = 1 \]",
    r"\[ \int_0^1 c x \, dx = 1 \]",
    r"\[ p_L = e^{(1 + s)(p_L - 1)} \]",
    r"\[ E[X^2] = E[X]^2 + V \]",
    r"\[ m = E[aX + b] = aE[X] + b \]",
    r"\[ w = 1 + s \] \section{Another model} \[ w = 1 - hq \]",
    r"\[ w = 1 + s \] If $w = 1 - s$, it is lost.",
    r"\[ w = 1 + s \] \chapter{Afresh} \[ w = 1 - s \]",
    r"\[ w = 1 + s \] % crossfeed: forget w" + "\n" + r"\[ w = 1 - s \]",
    r"% crossfeed: skip" + "\n" + r"\[ w = 1 + s = 1 - s \]",
    r"\[ z = e^{i\theta} = \cos\theta + i \sin\theta \]",
    r"\[ \log 1000 = 3 \]",
    r"\[ \pi = 0.01 \]",
    r"\[ m = \frac{1000}{3} = 333 \]",
    r"So \[ 0 = 1 \]",
    r"\[ T = 2 \times 250 = 500 \text{ years} \]",
    r"\[ y = \frac{0.123}{0.457} = 0.270 \]",
    LOGISTIC + r"\[ \frac{dN}{dt} = 0 \]",
    r"\[ \dot x = rx \] \[ x(t) = e^{rt} \] \section{Harvest} \[ \dot x = rx - hx^2 \]",
    r"\[ w = 1 + hs \] With no dominance, \[ w = 1 + s/2 \]",
    r"\[ \mathbf{A}\mathbf{B} = \mathbf{B}\mathbf{A} \]",
    MATRICES + r"\[ M = AB - BA = 0 \]",
    MATRICES + r"\[ M = (A + B)^2 = A^2 + 2AB + B^2 \]",
    r"\[ \frac{d}{dt}(x + y) = 0 \]",
    SIR + r"\[ C = \int_0^T \beta S I \, dt = \beta T S I \]",
    LOGISTIC + r"\[ y = \lim_{t \to \infty} (N + K) = N + K \]",
    r"\[ f(x) = x^2 \quad \text{for } x > 0 \] \[ f(-1) = 0 \]",
    r"\[ f(x) = x^2 \quad \text{for } x > 0 \] \[ f(-1) = 1 \]",
    r"\[ y = \frac{1}{3} = 33\% \]",
    r"With $\pi = 0.01$, \[ \int_{-\infty}^\infty e^{-x^2} dx = \sqrt{\pi} \]",
]


@pytest.mark.parametrize("text", QUIET)
def test_neither_a_pass_nor_an_alarm(last, text):
    found = last(text)
    assert standing(found) not in ("holds", "differs", "look"), found


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (r"\[ w = p^2 + 2pq + q^2 - pq = 1 - pq \]", "holds if q = 1 - p"),
        (r"\[ H = 2pq = 2p(1 - p) \]", "holds if q = 1 - p"),
        (r"\[ D = \frac{d}{dp}(pq) = q - p \]", "holds if q = 1 - p"),
        (r"\[ D = \frac{ap - wp}{w} = \frac{ap - (ap + bq)p}{w} \]", "holds if w = a*p + b*q"),
        (r"If $s = 0$, nothing changes. \[ w = (1 + s)^2 = 1 + s + s^2 \]", "line 1 applies"),
        ("\\[ w = 1 + s \\]\n\\[ w = 1 + 2s \\]", "another value than on line 1"),
        (r"Ignoring small terms, \[ w = (1 + s)^2 = 1 + 2s \]", "only an approximation"),
        (r"At equilibrium \[ p' = 3p(1 - p) = p \]", "equation to solve"),
        (r"Let $x < 0$. \[ y = \sqrt{x^2} = x \]", ""),
        (r"\[ y = \sqrt{(a - b)^2} = a - b \]", ""),
        (r"\[ w = \sum_i p_i (1 + s_i) = 1 + \sum_i p_i s_i \]", "holds if Sum(p[l]"),
        (r"\[ \sum_n^\infty r^n = \frac{1}{1 - r} \]", "where it starts"),
        (r"\[ Q = \delta(xy) = x \delta y + y \delta x \]", "differential"),
        (r"\[ g(x) = x^3 = 4x \]", "equation to solve"),
        (r"\[ 4.8 \times 10^{-4} \approx 10^{-3} \]", ""),
        (r"\[ y = \prod_{k=1}^{n} g_j \]", "has no k"),
        (r"\[ g = \sqrt[n]{\prod_{i=0}^{n} w_i} \]", "root of order n"),
        (r"For $s \ll 1$, \[ w = (1 + s)^2 = 1 + 2s \]", "only an approximation"),
        (r"\[ w = (1 + s)^2 = 1 + 2s \quad (s \ll 1) \]", "only an approximation"),
        (r"\[ w = (1 + s)^2 = 1 + 2s \quad \text{to first order} \]", "only an approximation"),
        (ALIGN % r"w &= (1 + s)^2 \\ \intertext{or roughly} &= 1 + 2s", "only an approximation"),
        (ALIGN % r"w &= (a + b)^2 \\ \intertext{so for $a = b$} &= 4ab", "may be a condition"),
        (ALIGN % r"w &= a + b && \text{in males} \\ &= a - b && \text{in females}", "a condition"),
        (ALIGN % r"w &= a^2 && \text{if } x > 0 \\ &= 2a^2 && \text{if } y > 0", "a condition"),
        (r"\[ y = a^2 b + b = a + b \quad \text{if } ab = 1 \]", "may be a condition"),
        (r"\[ w = a + b \quad \text{if } b = a \] \[ v = (a + b)^2 = 4ab \]", "line 1 applies"),
    ],
)
def test_what_may_be_right_is_worth_a_look(last, text, reason):
    found = last(text)
    assert standing(found) == "look" and reason in found.reason, found


@pytest.mark.parametrize(
    "before",
    [
        "Take $p = 1/2$.\n\nIn general,",
        r"Take $p = 1/2$: \[ a = b \] In general,",
        r"\caption{Here $p = 1/2$.}",
        r"\[ p = 1/2 \] \chapter{Next}",
    ],
)
def test_an_example_does_not_make_a_false_step_pass(last, before):
    assert standing(last(before + r"\[ H = 2p(1 - p) = 1/2 \]")) != "holds"


def test_the_side_after_a_wrong_one_is_not_corrected(last):
    found = last(r"\[ z = \frac{1}{1 - c} - 1 = \frac{c}{1 + c} = \frac{c}{1 - c} \]")
    assert (found.verdict, found.derived) == ("differs", found.left)
    assert "left side" in found.reason


def test_a_name_taken_as_constant_is_said(last):
    assert last(r"\[ \dot x = ax \] \[ \frac{d}{dt}(x + y) = ax \]").note == "Taken as constant: y."


def test_a_display_of_conditions_is_counted(last):
    assert last(r"\[ x = 0 \quad \text{or} \quad x = K \]").kind == "unread"
