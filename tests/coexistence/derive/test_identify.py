"""Closed forms behind digits, and the value that is proved for every law."""

import pytest
import sympy as sp
from sympy import log, pi, sqrt

from crossfeed_sym import InputError, derive
from crossfeed_sym._coexistence.derive import identify
from crossfeed_sym._numeric.values import exact_value

R = sp.Rational
LOGISTIC = R(1, 6) - pi**2 / 12 + pi**4 / 128


@pytest.mark.parametrize(
    "formula", [LOGISTIC, R(3, 17), sqrt(3) * pi / 9 - R(1, 2), log(2) / 3 - pi]
)
def test_a_formula_is_found_from_its_digits(formula):
    assert identify.identified(exact_value(formula, 45)).conjecture == formula


def test_a_fit_that_the_further_digits_refute_is_dropped(monkeypatch):
    monkeypatch.setattr(identify, "_candidates", lambda: [(pi,)])
    assert identify.identified(exact_value(pi / 8, 45)).conjecture == pi / 8
    assert identify.identified(exact_value(pi / 8 + R(1, 10**43), 45)).conjecture is None
    assert "takes 25 digits" in identify.identified(exact_value(pi / 8, 20)).note


def test_the_command_calls_it_a_conjecture(crossfeed, monkeypatch):
    monkeypatch.setattr(identify, "DIGITS", 15)  # More would take seconds.
    monkeypatch.setattr(identify, "FURTHER_DIGITS", 3)
    out = crossfeed("derive", "gumbel", "--eta", "1/2", "--identify", "--format", "json").json
    assert (out["conjecture"], out["method"], out["digits"]) == ("1/2 - pi/8", "quadrature", 15)
    assert "not proved" in out["notes"][-1]


def test_digits_from_outside_the_basis_give_no_conjecture():
    assert identify.identified(exact_value(sp.erf(R(1, 7)), 25)).conjecture is None


def test_fewer_digits_are_tried_where_quadrature_runs_out_of_time(monkeypatch):
    def quadrature(solution, at, digits):
        return exact_value(R(1, 2) - pi / 8, digits if digits < 40 else 17)

    monkeypatch.setattr(identify, "value_at", quadrature)
    assert derive("gumbel", eta="1/2", identify=True).conjecture == R(1, 2) - pi / 8


@pytest.mark.slow
def test_the_logistic_law():
    assert derive("logistic", eta="1/2", identify=True).conjecture == LOGISTIC


def test_it_needs_one_eta_and_no_formula():
    with pytest.raises(InputError, match="one value of eta"):
        derive("gumbel", identify=True)
    assert derive("uniform", eta="1/2", identify=True).conjecture is None


@pytest.mark.parametrize("law", ["gamma(k)", "lognormal", "mixture(w, cauchy, 1 - w, gumbel)"])
def test_one_sixth_for_every_continuous_law(law):
    result = derive(law, eta=1, digits=200)
    assert (result.method, result.expression.subs("eta", 1)) == ("exact", R(1, 6))
    assert abs(result.value - R(1, 6)) < 1e-199
    assert not any("give a number" in note for note in result.notes)


@pytest.mark.parametrize("law", ["cauchy", "gamma(k)"])
def test_the_formula_for_eta_one_is_the_integral_elsewhere(law):
    at_one, general = (derive(law, eta=at).expression.subs("eta", R(1, 2)) for at in (1, None))
    assert at_one == general and at_one.has(sp.Integral)


@pytest.mark.parametrize(
    "options",
    [
        {"law": "gumbel", "second": "gumbel(0, 2)"},
        {"law": "gumbel", "second": "logistic"},
        {"law": "lognormal", "model": "tree", "second": "lognormal"},
        {"law": "mixture(1/2, 0, 1/2, lognormal)"},
    ],
)
def test_it_is_not_claimed_elsewhere(options):
    result = derive(eta=1, digits=5, **options)
    assert result.method == "quadrature"
    assert abs(result.value - 1 / 6) > 1e-3
