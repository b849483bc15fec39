"""`crossfeed derive` as a user meets it."""

import csv
import dataclasses
import io
import os
import subprocess
import sys

import mpmath
import numpy as np
import pytest
import sympy as sp

from crossfeed_sym import UndecidedError, check, derive, eta
from crossfeed_sym._coexistence.derive import routes, values
from crossfeed_sym._core import polynomials


def test_json_holds_a_formula_that_sympy_reads(crossfeed):
    out = crossfeed("derive", "Uni(0,1)", "--eta", "25/28", "--digits", 40, "--format", "json").json
    assert sp.sympify(out["expression"]) == eta * (7 - 2 * eta) / 30
    assert out["value"] == "0.1551870748299319727891156462585034013605"
    assert 0 < abs(sp.Rational(out["value"]) - sp.Rational(365, 2352)) <= sp.Rational(out["error"])
    assert (out["method"], out["law"]) == ("exact", "uniform(0, 1)")


def test_no_value_while_a_symbol_is_free(crossfeed):
    for words in (
        ["uniform"],
        ["gamma(k)", "--eta", "1/2"],
        ["uniform", "--second", "exp(b)", "--eta", "1"],
    ):
        out = crossfeed("derive", *words, "--format", "json").json
        assert (out["value"], out["error"]) == (None, None)
        assert sp.sympify(out["expression"]).has(eta)


def test_a_symbol_that_cancels_is_named_and_leaves_a_value(crossfeed):
    out = crossfeed("derive", "lognormal(mu, 1)", "--eta", "1").out
    assert "mu cancels" in out
    assert "0.166666666666667" in out


@pytest.mark.parametrize(
    ("law", "options"),
    [("triangular", {}), ("uniform", {"second": "exp(2)"}), ("uniform(1, 2)", {"model": "tree"})],
)
def test_the_pieces_in_the_steps_add_up_to_the_result(law, options):
    result = derive(law, steps=True, **options)
    at, total = sp.Rational(1, 3), 0
    second_range = [i for i, step in enumerate(result.steps) if step.name == "I"][1:2]
    for step in result.steps[: (*second_range, None)[0]]:
        if isinstance(step.formula, sp.Eq):
            integral, value = (side.subs(eta, at).evalf(20) for side in step.formula.args)
            assert abs(integral - value) < 1e-15
            total += value
    assert abs(total - result.expression.subs(eta, at)) < 1e-15


@pytest.mark.parametrize("style", ["text", "latex", "json"])
@pytest.mark.parametrize(
    "words",
    [
        ["exponential", "--model", "tree"],
        ["normal"],
        ["cauchy"],
        ["uniform", "--event", "one-pair"],
        ["uniform", "--second", "uniform(0, sqrt(2))"],
        ["mixture(1/2, constant(1), 1/2, uniform)"],
    ],
)
def test_steps_in_every_format(crossfeed, words, style):
    run = crossfeed("derive", *words, "--steps", "--series", 2, "--eta", "0.5", "--format", style)
    assert (run.status, run.err) == (0, "")
    assert "invades" in run.out
    assert "Dummy" not in run.out


@pytest.mark.parametrize("options", [{"model": "tree"}, {"event": "two-pairs"}])
def test_the_latex_reads_back_as_the_formula(options):
    result = derive("uniform", **options)
    assert (
        check(result.to_latex(), equals=result.expression, assume="0 < eta < 1").verdict == "proved"
    )
    assert not result.expression.has(sp.Min, sp.Max, sp.Heaviside, sp.Float)


def test_a_table_as_csv(crossfeed):
    run = crossfeed("derive", "uniform", "gumbel", "--eta", "0:1:0.25", "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(run.out)))
    assert [float(row["eta"]) for row in rows] == [0, 0.25, 0.5, 0.75, 1] * 2
    assert [float(row["value"]) for row in rows[::4]][:2] == [0, 0.166666666666667]
    assert float(rows[2]["value"]) == 0.1
    assert {row["method"] for row in rows[5:]} == {"quadrature"}


def test_an_array_of_eta_gives_a_table():
    rows = derive("uniform", eta=np.array([0.5, 1])).table
    assert [(row.eta, str(row.value)) for row in rows] == [
        (sp.S.Half, "0.100000000000000"),
        (1, "0.166666666666667"),
    ]


def test_a_plot_of_several_laws(crossfeed, tmp_path):
    assert crossfeed("derive", "uniform", "cauchy", "--plot", tmp_path / "p.svg").status == 0
    assert "cauchy" in (tmp_path / "p.svg").read_text()


def test_a_missing_matplotlib_is_named(crossfeed, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    run = crossfeed("derive", "uniform", "--plot", tmp_path / "p.pdf")
    assert (run.status, "matplotlib" in run.err, list(tmp_path.iterdir())) == (2, True, [])


def test_simulation_is_labelled_and_has_its_interval():
    result = derive("constant", second="exponential", event="interior", species=2, eta="25/28")
    assert (result.method, result.expression) == ("simulation", None)
    assert result.low < result.value < result.high
    assert abs(result.value - 1 / 2) < 2 * result.error


def test_simulation_takes_over_from_a_quadrature_that_fails(monkeypatch):
    def fails(*_):
        raise UndecidedError("the quadrature does not converge")

    monkeypatch.setattr(values, "quadrature", fails)
    result = derive("gumbel", second="gumbel(0, 2)", eta=0.5)
    assert result.method == "simulation"
    assert abs(result.value - 1 / 6) < 2 * result.error


def test_a_product_too_large_for_memory_gives_way_to_quadrature(monkeypatch):
    monkeypatch.setattr(routes, "SYMBOLIC_SECONDS", 0.02)
    monkeypatch.setattr(polynomials, "MAX_DENSE_BITS", 10**6)
    result = derive("beta(3, 3)", event="all-pairs", species=4, eta="3/7", digits=4)
    assert result.method == "quadrature"
    assert abs(result.value - 8.8345211e-5) < 1e-8  # The exact route's value, with no such bound.


def test_four_species_settle_for_one_eta_when_the_formula_is_slow(monkeypatch):
    formula = derive("beta(2, 1)", event="all-pairs", species=4).expression
    monkeypatch.setattr(routes, "SYMBOLIC_SECONDS", 0.02)
    result = derive("beta(2, 1)", event="all-pairs", species=4, eta="1/3")
    at = sp.Rational(1, 3)
    assert result.expression == sp.Piecewise((formula.subs(eta, at), sp.Eq(eta, at)))
    assert abs(result.value - formula.subs(eta, at)) < 1e-18
    assert "holds at eta = 1/3 only" in result.notes[0]


def test_results_are_frozen_typeset_and_leave_precision_alone():
    before = mpmath.mp.prec
    result = derive("exponential", model="tree", eta=0.5, digits=5000)
    assert mpmath.mp.prec == before
    assert abs(result.value - result.expression.subs(eta, sp.S.Half).evalf(5010)) < sp.Rational(
        1, 10**5000
    )
    assert r"\eta" in result._repr_latex_()
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.method = "other"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["unifrom"], "did you mean 'uniform'"),
        (["uniform", "--eta", "1.5"], "[0, 1]"),
        (["uniform", "--eta", "-0.1"], "[0, 1]"),
        (["uniform", "--eta", "0,5"], "decimal point"),
        (["uniform", "--eta", "0:1:0"], "step > 0"),
        (["uniform", "--eta", "0:1:1e-9"], "at most"),
        (["uniform", "--eta", "half"], "eta must be"),
        (["uniform", "--digits", "0"], "digits"),
        (["uniform", "--digits", "1000000000"], "digits"),
        (["lognormal", "--eta", "0.9", "--digits", "500"], "at most"),
        (["uniform", "--series", "1000"], "series"),
        (["uniform", "--model", "trees"], "did you mean 'tree'"),
        (["uniform", "--event", "three-pair"], "did you mean 'three-pairs'"),
        (["uniform", "--species", "3"], "all-pairs"),
        (["uniform", "--format", "csv"], "--eta"),
        (["gamma(k)", "--eta", "0:1:0.5"], "number for k"),
        (["normal", "--model", "tree"], "negative values"),
        (["uniform", "--model", "tree", "--second", "uniform(-1, 1)"], "negative values"),
        (["constant(0)", "--model", "tree"], "exactly 0"),
        (["constant(1)"], "--second"),
        (["uniform", "--plot", "nowhere/p.pdf"], "does not exist"),
    ],
)
def test_bad_input_gets_a_short_error(crossfeed, words, cause):
    run = crossfeed("derive", *words)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err
    assert len(run.err.splitlines()) <= 2


def command(*words, **options):
    return subprocess.Popen(
        [sys.executable, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options
    )


def test_help_loads_no_sympy():
    out, err = command("-X", "importtime", "-m", "crossfeed_sym", "derive", "--help").communicate()
    assert b"--eta" in out
    assert b"sympy" not in err


def test_output_survives_an_ascii_terminal_and_a_closed_pipe(tmp_path):
    (tmp_path / "game.csv").write_text(",α,β\nα,0,1\nβ,1,0\n", encoding="utf-8")
    plain = {**os.environ, "PYTHONIOENCODING": "ascii"}
    process = command("-m", "crossfeed_sym", "analyze", tmp_path / "game.csv", env=plain)
    assert rb"\u03b1" in process.communicate()[0]
    with command("-m", "crossfeed_sym", "derive", "uniform") as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
