from pathlib import Path

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from crossfeed_sym import latex, verify

EXAMPLE = Path(__file__).resolve().parents[3] / "examples" / "crossfeeding.tex"


@pytest.fixture
def paper(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(text, name="paper.tex"):
        Path(name).write_text(text, encoding="utf-8")
        return name

    return write


def test_the_example_has_two_slips_and_their_corrections_hold(crossfeed, paper):
    run = crossfeed("verify", EXAMPLE, "--format", "json")
    wrong = {r["equation"]: r for r in run.json if r["verdict"] == "differs"}
    assert (run.status, list(wrong)) == (1, ["eq:mean", "eq:share"])
    J, D, T, x, b, c, k = sp.symbols("J D T x b c k")
    mean = J / D * (T + (sp.exp(-D * T) - 1) / D) / T
    assert sp.simplify(sp.sympify(wrong["eq:mean"]["derived"]) - mean) == 0
    share = x * (1 - x) * ((1 - c) - (1 + b * x - k))
    assert sp.expand(sp.sympify(wrong["eq:share"]["derived"]) - share) == 0
    assert wrong["eq:share"]["uses"][0] == "y = 1 - x (line 46)"
    text = (
        EXAMPLE.read_text()
        .replace(r"1 + \frac{1 - e", r"1 - \frac{1 - e")
        .replace("k + c", "k - c")
    )
    assert crossfeed("verify", paper(text)).status == 0


def test_the_order_of_the_lines_and_what_the_counts_own_up_to(crossfeed, paper):
    source = (
        "\\input{gone}\n\\[ y = \\odd x \\]\n\\[ (a+b)^2 = a^2 + b^2 \\]\n\\[ z = 2 + 3 = 6 \\]"
    )
    lines = crossfeed("verify", paper(source)).out.splitlines()
    heads = [line.split(": ")[:2] for line in lines[:-1] if line[0] != " "]
    assert heads == [
        ["paper.tex:4", "differs"],
        ["paper.tex:3", "undecided, worth a look"],
        ["paper.tex:1", "not read"],
        ["paper.tex:2", "unread"],
    ]
    assert "1 unread; 1 part of the source not read" in lines[-1] and r"\odd" in lines[-2]
    assert "paper.tex:4: definition" in crossfeed("verify", "paper.tex", "--all").out
    assert "gone is missing" in crossfeed("verify", "paper.tex", "--format", "json").err


@pytest.mark.parametrize(
    ("comment", "display", "before", "after"),
    [
        ("assume q = 1 - p", r"H = 2pq = 2p(1 - p)", "undecided", "proved"),
        ("assume x < 0", r"y = \sqrt{x^2} = x", "proved", "differs"),
        ("small B", r"\frac{A}{1 + B} \approx A - AB", "undecided", "agrees"),
        ("function k", r"y = 2 + k(2a + 2b) = 2 + 2k(a + b)", "proved", "undecided"),
        ("skip", r"y = 1 + 1 = 3", "differs", None),
    ],
)
def test_steering(paper, comment, display, before, after):
    assert verify(paper(rf"\[ {display} \]"))[-1].verdict == before
    assert verify(paper(f"% crossfeed: {comment}\n\\[ {display} \\]"))[-1].verdict == after
    assert (
        verify(paper(f"<!-- crossfeed: {comment} -->\n$$ {display} $$", "a.md"))[-1].verdict
        == after
    )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["verify", "gone.tex"], "gone.tex is missing"),
        (["verify", "paper.tex", "thesis:2.15"], "not both"),
        (["verify", "thesis:2.15", "--assume", "x > 0"], "goes with a manuscript"),
        (["verify", "paper.tex", "--assume", "x >"], "--assume"),
        (["verify", "paper.tex", "--assume", "x > 1", "--assume", "x < 0"], "no value"),
        (["verify", "typo.tex"], "typo.tex:1: unknown steering word 'asume'; did you mean"),
        (["report", "paper.tex", "paper.tex"], "is kept"),
        (["report", "part.tex", "paper.tex"], "is kept"),
        (["report", "paper.tex"], "is kept"),
    ],
)
def test_bad_input(crossfeed, paper, words, cause):
    source = r"\begin{document} \input{part} \end{document}"
    paper(source), paper("$y = x$", "part.tex"), paper("% crossfeed: asume x > 0", "typo.tex")
    run = crossfeed(*words)
    assert (run.status, run.out) == (2, "") and cause in run.err
    assert (Path("paper.tex").read_text(), Path("part.tex").read_text()) == (source, "$y = x$")


def test_the_report_compiles_and_keeps_the_source_as_text(crossfeed, paper, pdflatex):
    odd = r"\[ y = \write18{x} é \label{a_&#b} \] \input{a_b$}"
    odd += r" \[ p_{t+1} = E[X] \approx \text{a \& b} \]"
    source = EXAMPLE.read_text().replace(r"\end{document}", odd)
    assert crossfeed("report", "out.tex", paper(source), "--all").status == 1
    written = Path("out.tex").read_text()
    assert "What differs" in written and r"\write" not in written
    pdflatex(written)


def test_a_hard_step_does_not_hold_up_the_rest(paper, monkeypatch):
    monkeypatch.setattr("crossfeed_sym._verification.manuscripts.chains.STEP_SECONDS", 0.5)
    hard = r"\int_0^1 \int_0^1 \int_0^1 \frac{\sin(1/(xyz))}{x + y + z} dx\, dy\, dz = 0.1"
    assert [r.verdict for r in verify(paper(rf"\[{hard}\] \[1 + 1 = 2\]"))] == [
        "undecided",
        "proved",
    ]


@settings(max_examples=8)
@given(st.lists(st.integers(1, 9), min_size=4, max_size=4))
def test_a_chain_through_a_definition_differs_just_if_it_is_false(tmp_path_factory, numbers):
    (a, b, c, d), (x, y, u) = numbers, sp.symbols("x y u")
    left, value = (u + a * x) * (u - b * y), c * x + y
    right = sp.expand(left.subs(u, value))
    file = tmp_path_factory.mktemp("chain") / "paper.tex"
    for side, verdict in ((right, "proved"), (right + d * x**2, "differs")):
        typed = [latex(formula).latex for formula in (value, left, side)]
        file.write_text(r"Let $u = {}$. \[ w = {} = {} \]".format(*typed))
        found = verify(file)[-1]
        assert found.verdict == verdict
        assert sp.expand((found.derived - right).subs(u, value)) == 0
