"""The three angles, against routes that share nothing with them."""

from fractions import Fraction
from functools import cache
from random import Random

import numpy as np
import pytest
import scipy.stats
import sympy as sp
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from crossfeed_sym import derive, simulate
from crossfeed_sym._coexistence.derive.sectors import CELLS, cells_of
from crossfeed_sym._coexistence.derive.three_numeric import cell_probability
from crossfeed_sym._coexistence.model.events import PORTRAITS
from crossfeed_sym._coexistence.model.reading import read_setting
from crossfeed_sym._games.algebra.portraits import portrait
from crossfeed_sym._games.algebra.system import System

ETA = "25/28"
PATTERNS = ("three-pairs", "two-pairs", "one-pair", "intransitive")


@cache
def chance(event, law, model="independent", second=None, eta=ETA, digits=4):
    setting = read_setting(law, model, second, event, 3).standardised()
    return cell_probability(setting, sp.Rational(eta), digits)


def assert_holds(found, truth, digits, slack=0):
    """The error claimed is below a unit of that digit, and the truth lies within it."""
    assert found.error <= Fraction(truth) / 10 ** (digits - 1)
    assert abs(found.value - Fraction(truth)) <= found.error + slack


def test_the_cells_hold_just_the_robust_portraits():
    assert (np.sum([cells_of(event) for event in PORTRAITS], axis=0) == 1).all()
    assert all(cells_of(event).any() for event in PORTRAITS)


def is_low(cell, u):
    if cell.is_cycle:
        return np.prod([x / (1 - x) for x in u]) < 1
    own = cell.sectors[cell.pivot]
    return u[own.middle] / (1 - u[own.middle]) < u[own.start] / (1 - u[own.end])


@settings(max_examples=15)
@given(st.lists(st.integers(1, 996), min_size=3, max_size=3, unique=True), st.integers())
def test_every_game_of_a_cell_has_its_portrait(places, seed):
    random = Random(seed)
    u = [fmpq(place, 997) for place in places]
    for k, cell in enumerate(CELLS):
        if any((u[j] < u[cell.pivot]) != is_below for j, is_below in cell.sides):
            continue
        if cell.is_low is None or cell.is_low == is_low(cell, u):
            moves = [(random.randint(-9, 9), random.randint(1, 9)) for _ in u]
            columns = [
                [shift + scale * entry for entry in sector.column(x)]
                for sector, x, (shift, scale) in zip(cell.sectors, u, moves, strict=True)
            ]
            found = portrait(System.of(zip(*columns, strict=True)))
            assert [event.portrait for event in PORTRAITS if cells_of(event)[k]] == [found]


@pytest.mark.parametrize(
    ("law", "interior", "permanent"),
    [("uniform", "0.070648468", "0.016938294"), ("exponential", "0.083830053", "0.023009899")],
)
def test_reference_values(law, interior, permanent):
    for event, truth in (("interior", interior), ("permanent", permanent)):
        for digits in (2, 4, 6):
            assert_holds(chance(event, law, digits=digits), truth, digits, 1e-9)


@pytest.mark.parametrize("eta", [ETA, "1e-3"])
def test_the_normal_law_has_its_closed_form(eta):
    at = sp.Rational(eta)
    truth = Fraction(
        str(sp.N(sp.Rational(1, 4) - 3 * sp.asin(1 / (2 + at**2)) / (2 * sp.pi), 20, maxn=200))
    )
    digits = 6 if eta == ETA else 3
    assert_holds(chance("interior", "normal", eta=eta, digits=digits), truth, digits)
    assert_holds(chance("stable", "normal", eta=eta, digits=digits), truth / 4, digits)


@pytest.mark.parametrize(("law", "second"), [("uniform", None), ("exponential", "uniform")])
def test_the_cells_add_up_to_the_exact_formulas_for_pairs(law, second):
    for event in PATTERNS:
        exact = derive(law, second=second, event=event, eta=ETA, digits=20)
        assert exact.method == "exact"
        assert_holds(chance(event, law, second=second, digits=5), str(exact.value), 5)


def test_the_portraits_sum_to_one():
    found = [chance(event.name, "exponential", digits=6) for event in PORTRAITS]
    assert abs(sum(one.value for one in found) - 1) <= sum(one.error for one in found) < 1e-6


@pytest.mark.parametrize(
    ("law", "second"), [("uniform", None), ("constant", "beta(1/2, 1/2)"), ("constant", "cauchy")]
)
def test_symmetric_laws(law, second):
    options = {"second": second, "eta": ETA, "digits": 4}
    assert derive(law, event="stable", given="interior", **options).to_json()["value"] == "0.2500"
    cycles = derive(law, event="permanent", given="intransitive", **options)
    assert (cycles.to_json()["value"], cycles.method) == ("0.5000", "quadrature")


def test_the_uniform_law_is_a_cubic_down_to_a_tiny_eta():
    tiny, half, one = (
        chance("permanent", "uniform", eta=at, digits=5).value / Fraction(at) ** 2
        for at in ("1e-30", "1/2", "1")
    )
    assert abs(tiny / (2 * half - one) - 1) < 1e-5


def test_only_eta_times_the_factor_matters():
    one = chance("stable", "uniform(1, 3)", "consumer-tree", "uniform(0, 3)", "1/6")
    other = chance("stable", "uniform(7, 21)", "consumer-tree", "uniform(0, 1)", "1/2")
    assert_holds(one, other.value, 4, other.error)


@pytest.mark.parametrize(
    ("law", "model", "second"),
    [
        ("exponential", "independent", None),
        ("constant", "independent", "pareto(1/2)"),
        ("mixture(1/2, constant(0), 1/2, constant(1))", "independent", "gamma(1/2)"),
        ("normal(0, 1/4)", "independent", "triangular(0, 0.3, 1)"),
        ("uniform", "tree", None),
        ("lognormal(0, 1/2)", "tree", "exponential"),
        ("gamma(8, 8)", "consumer-tree", "beta(2, 5)"),
        (scipy.stats.fisk(4), "consumer-tree", "uniform(0, 2)"),
    ],
)
def test_simulation_agrees_on_every_portrait(law, model, second):
    options = {"model": model, "second": second, "eta": ETA, "samples": 500_000, "seed": 1}
    runs = [
        *simulate(law, event="portraits", **options),
        *(simulate(law, event=event, **options) for event in ("interior", "stable", "permanent")),
    ]
    for run in runs:
        expected = float(chance(run.event, law, model, second, digits=2).value) * run.samples
        assert abs(run.hits - expected) < 4.5 * expected**0.5 + expected / 500
