from dataclasses import replace

import pytest
import sympy as sp

from crossfeed_sym import InputError, UndecidedError, derive
from crossfeed_sym._coexistence.derive import by_mpmath, routes
from crossfeed_sym._coexistence.model.reading import read_setting


@pytest.mark.parametrize(
    ("law", "options"),
    [
        ("triangular(0, 1/2, 1)", {"eta": "1/3"}),
        ("uniform(a, b)", {"second": "uniform(0, 3*(b - a))"}),
        ("uniform(1, 2)", {"model": "tree", "eta": "25/28"}),
        ("exponential(2)", {"model": "consumer-tree", "eta": "1/3"}),
        ("mixture(1/2, constant(1/3), 1/2, uniform)", {"eta": "0,1/3,1"}),
        ("constant(1)", {"second": "beta(2, 3)", "eta": "1/2"}),
        ("uniform", {"event": "intransitive", "eta": "1/3"}),
    ],
    ids=str,
)
def test_formulas_hold_to_50_digits(law, options):
    assert derive(law, **options, validate=True).mpmath_digits == 50


def test_quadrature_is_confirmed_in_the_digits_that_it_shows():
    result = derive("lognormal", eta="25/28", digits=5, validate=True)
    assert (result.method, result.mpmath_digits) == ("quadrature", 5)
    assert "all that the value has" in str(result)


def test_the_flag(crossfeed):
    def digits(*flags):
        return crossfeed("derive", "uniform", *flags, "--format", "json").json["mpmath_digits"]

    assert [digits(), digits("--validate"), digits("--validate", 120)] == [None, 50, 120]
    with pytest.raises(InputError, match="validate must be"):
        derive("uniform", validate=0)


@pytest.mark.parametrize(
    ("law", "options"),
    [
        ("normal", {"event": "interior"}),
        ("lognormal", {}),
        ("uniform", {"event": "three-pairs", "given": "all-pairs"}),
        ("empirical(1, 2, 3, 5, 8, 13, 21)", {"eta": "1/2"}),
    ],
    ids=str,
)
def test_it_says_where_it_does_not_apply(law, options):
    result = derive(law, **options, validate=True)
    assert result.mpmath_digits is None
    assert result.notes[-1].startswith("Not validated by mpmath: ")


def test_a_formula_that_is_off_in_its_40th_digit_is_withheld(monkeypatch):
    monkeypatch.setattr(by_mpmath, "SECONDS", 1)
    right = routes.solve(read_setting("uniform", "independent", None, "coexistence", None))
    wrong = replace(right.formula, expression=right.formula.expression + sp.S(10) ** -40)
    with pytest.raises(UndecidedError, match="mpmath finds"):
        by_mpmath.validated(derive("uniform"), replace(right, formula=wrong), 50)
