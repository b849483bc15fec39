"""The command as a user meets it."""

import shutil
import subprocess

import pytest
import sympy as sp
from scipy import stats

from crossfeed_sym import ellipse
from crossfeed_sym._numeric.quadrature.arithmetic import DOUBLE

THESIS = ("ellipse", "exponential(2)", "--eta", "25/28", "--alpha", "1/1000")


def test_json_reads_back(crossfeed):
    run = crossfeed(*THESIS, "--digits", 6, "--format", "json")
    numbers = [run.json[key] for key in ("xi_minor", "xi_major", "a", "b", "theta", "outside")]
    assert numbers == ["1.74203", "3.70668", "5.24203", "2.46360", "-0.785398", "0.00481818"]
    assert float(sp.sympify(run.json["minor"]["closed_form"])) == pytest.approx(1.742026771519)
    equation = sp.sympify(run.json["major"]["equation"])
    assert float(equation.lhs.subs("xi", 3.706678146137)) == pytest.approx(float(equation.rhs))
    assert run.json["notes"] == []


def test_it_says_where_it_gives_fewer_digits(crossfeed):
    assert "Quadrature confirms outside to 8 digits." in crossfeed(*THESIS).out


def test_a_mass_past_the_range_of_quadrature_is_not_guessed(monkeypatch):
    monkeypatch.setattr("crossfeed_sym._coexistence.ellipse.numeric.MACHINES", [DOUBLE])
    found = ellipse("normal", eta=1, alpha="1e-200", digits=5)
    assert found.outside is None
    assert found.to_json()["outside"] is None
    assert "no digit of outside" in found.to_text()


def test_a_scipy_law_without_a_formula():
    found = ellipse(stats.hypsecant(), second="constant", eta=1, alpha=0.05, digits=8)
    draws = stats.hypsecant.rvs(size=(2, 200_000), random_state=1)
    assert (draws[0] - draws[1] > float(found.xi_major)).mean() == pytest.approx(0.05, abs=0.002)
    assert "double precision" in found.to_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["exponential", "--eta", "1"], "--alpha"),
        (["uniform", "--second", "normal", "--eta", "1"], "--alpha"),
        (["uniform"], "--eta"),
        (["uniform", "--eta", "0"], "segment"),
        (["uniform", "--eta", "2"], "eta"),
        (["uniform", "--eta", "1", "--alpha", "1/2"], "below 1/2"),
        (["uniform", "--eta", "1", "--alpha", "-1"], "alpha"),
        (["uniform", "--eta", "1", "--digits", "0"], "digits"),
        (["lognormal", "--eta", "1", "--alpha", "0.1", "--digits", "101"], "at most 100"),
        (["gamma(k)", "--eta", "1", "--alpha", "0.1"], "a number for k"),
        (["uniform(0, c)", "--second", "uniform", "--eta", "1"], "a number for c"),
        (["uniform(0, c)", "--eta", "1", "--plot", "a.png"], "a number for c"),
        (["uniform", "--eta", "1", "--plot", "a.txt"], "must end in"),
        (["constant", "--second", "constant", "--eta", "1"], "both orders"),
    ],
)
def test_bad_input(crossfeed, words, cause):
    run = crossfeed("ellipse", *words)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


def test_the_plot_counts_the_points_outside(crossfeed, tmp_path):
    assert crossfeed(*THESIS, "--plot", tmp_path / "scatter.svg").status == 0
    before, _, _ = (tmp_path / "scatter.svg").read_text().partition(" of 100,000 pairs outside")
    assert int(before.split()[-1]) == pytest.approx(482, abs=4 * 22)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="TeX is not installed")
def test_latex_compiles(tmp_path):
    results = [
        ellipse("uniform", eta="25/28", alpha="1/1000", digits=120),
        ellipse("exponential(lam)", eta="25/28", alpha="1/1000"),
        ellipse("gumbel", second="normal", eta=1, alpha=0.1, digits=5),
    ]
    body = "\n".join(found.to_latex() for found in results)
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    (tmp_path / "a.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}")
    run = subprocess.run(
        ["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout
    assert "Overfull" not in run.stdout
