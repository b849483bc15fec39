import io
import sys
import time

import pytest

import crossfeed_sym as cf
from crossfeed_sym._core.progress import progress
from crossfeed_sym._formulas.printing.passages import (
    Details,
    Paragraph,
    Table,
    as_markdown,
    as_text,
)

CALLS = {  # Each with a piece of its answer.
    "derive": (lambda: cf.derive("uniform", eta="1/2"), "0.1000"),
    "derive, several": (lambda: cf.derive(["uniform", "exponential"], eta="1/2"), "0.11666"),
    "probability": (lambda: cf.probability("X + 1/7 < 1/3", let="X ~ uniform"), "21"),
    "simulate": (lambda: cf.simulate("uniform", eta=1, samples=777, seed=1), "777"),
    "ellipse": (lambda: cf.ellipse("uniform", eta="1/2", digits=4), "1.500"),
    "check": (lambda: cf.check("x + x", equals="3*x"), "differs"),
    "latex": (lambda: cf.latex("x/2"), r"\frac{x}{2}"),
    "analyze": (lambda: cf.analyze("0,1; 1,0"), "Permanent"),
    "invade": (lambda: cf.invade("-2,-1; -1,-2", [1], growth="1,1"), "coexistence"),
    "mutualism": (lambda: cf.mutualism(1), "saddle"),
    "survival": (lambda: cf.survival(3, "diagonal", realisations=9, seed=1), "survivors: 3"),
    "verify": (lambda: cf.verify("thesis:D.1"), "proved"),
}


@pytest.mark.parametrize("name", CALLS)
def test_python_and_jupyter_show_the_answer(name):
    call, answer = CALLS[name]
    result = call()
    assert answer in repr(result)
    assert answer in result._repr_markdown_()


def test_words_stay_words_in_markdown():
    text = as_markdown([Paragraph("*a* <b>"), Table([["x|y"], ["$1$\n# c"]])])
    assert text.splitlines() == [r"\*a\* \<b\>", "", r"| x\|y |", "|---|", r"| \$1\$ \# c |"]


def test_a_notebook_gets_a_progress_bar(monkeypatch):
    stream = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})()
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    for _ in progress(range(2), "waiting"):
        time.sleep(0.6)
    assert "waiting" in stream.getvalue()


def test_each_link_of_a_chain_is_typeset(pdflatex_if_installed):
    long = " + ".join(f"{k} x^{k}" for k in range(2, 40))
    written = cf.check(f"{long} = x + {long} - x = x (1 + y)", assume="y integer").to_latex()
    assert "link 1}: proved" in written and "link 2}: differs" in written
    assert r"$y \in \mathbb{Z}$" in written
    if pdflatex_if_installed:
        pdflatex_if_installed(written)


def test_latex_does_not_end_in_a_comment():
    lines = cf.derive("uniform").to_latex().splitlines()
    assert lines[2].startswith("% Method: exact") and lines[-1] == r"\end{equation*}"


def test_a_quotation_is_cut_short_and_has_no_control_characters():
    text = as_text([Details("a\x1b", rows=[("typed", "x" * 400), ("empty", "")], is_quoted=True)])
    assert text.splitlines() == ["a?", f"    typed     {'x' * 300} ..."]
