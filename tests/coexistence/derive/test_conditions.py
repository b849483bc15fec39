"""Conditions and portraits, as `derive` and `simulate` take and print them."""

import csv
import io

import pytest
import sympy as sp

from crossfeed_sym import InputError, UndecidedError, derive, simulate

PATTERNS = "three-pairs,two-pairs,one-pair,intransitive"
TABLE = ("exponential", "--event", "permanent", "--given", PATTERNS, "--eta", "25/28")
COIN = "mixture(1/2, constant(1), 1/2, constant(2))"


def test_the_papers_table(crossfeed):
    # The reference values of permanence with each pattern, over those of the patterns.
    cells = ["0.4776", "0.1462", "0.03194", "0.6965"]
    text, latex, data, table = (
        crossfeed("derive", *TABLE, "--digits", "4", "--format", name)
        for name in ("text", "latex", "json", "csv")
    )
    assert ["25/28", *cells] in [line.split() for line in text.out.splitlines()]
    assert " & ".join(cells) in latex.out
    expected = list(zip(PATTERNS.split(","), cells, strict=True))
    assert [(one["given"], one["value"]) for one in data.json] == expected
    assert [(r["given"], r["value"]) for r in csv.DictReader(io.StringIO(table.out))] == expected


def test_a_table_leaves_out_eta_zero_and_is_plotted(tmp_path):
    options = {"event": "permanent", "given": ["one-pair", "intransitive"], "digits": 2}
    results = derive("exponential", eta=[0, "25/28"], plot=tmp_path / "p.svg", **options)
    assert [[row.eta for row in one.table] for one in results] == [[sp.Rational(25, 28)]] * 2
    assert "No value at eta = 0" in results.to_text()
    assert "given intransitive" in (tmp_path / "p.svg").read_text(encoding="utf-8")
    with pytest.raises(UndecidedError, match="larger eta"):
        derive("exponential", eta=0, **options)


def test_portraits_are_a_list(crossfeed):
    found = crossfeed("derive", "uniform", "--event", "portraits", "--eta", "0", "--format", "json")
    assert len({tuple(one["portrait"].values()) for one in found.json}) == 35
    certain = [one["portrait"] for one in found.json if float(one["value"])]
    assert certain == [{"number": 43, "reversed": False}]


@pytest.mark.parametrize(
    ("event", "condition", "options", "expected"),
    [
        ("stable", "permanent", {}, 1),
        ("interior", "intransitive", {"model": "tree"}, 1),
        ("interior", "permanent", {"species": 5}, 1),
        ("permanent", "portrait-12", {}, 0),
        ("two-pairs", "all-pairs", {}, 0),
        ("one-pair", "three-pairs", {"second": COIN}, 0),
        ("permanent", "coexistence", {}, 1),
    ],
)
def test_what_logic_settles_is_exact(event, condition, options, expected):
    result = derive("uniform", event=event, given=condition, **options)
    assert (result.method, result.expression, result.given) == ("exact", expected, condition)


def test_a_quotient_of_formulas_is_exact():
    # Each of three species has the middle entry of its column, all turning one of two ways.
    cycles = derive("constant", second="uniform", event="intransitive", given="interior")
    assert cycles.expression == sp.Rational(2, 6**3) * 4
    pair = derive("normal", event="coexistence", given="interior")
    assert pair.expression == sp.S.Half


def test_an_impossible_condition_settles_nothing():
    with pytest.raises(UndecidedError, match="condition"):
        derive("uniform", second="constant", event="interior", given="intransitive", eta=1)


def test_second_order_atoms_are_simulated():
    result = derive("constant", second=COIN, event="portrait-7", given="three-pairs", eta=1)
    assert (result.method, result.value > 0.999) == ("simulation", True)


def test_simulate_counts_under_every_condition(crossfeed):
    words = ("uniform", "--eta", "1", "--event", "permanent", "--seed", "1", "--samples", "1e5")
    run = crossfeed(
        "simulate", *words, "--given", "one-pair,two-pairs", "--given", "stable", "--format", "json"
    )
    options = {"eta": 1, "event": "permanent", "seed": 1, "samples": 10**5}
    alone = [simulate("uniform", given=c, **options) for c in ("one-pair", "two-pairs", "stable")]
    assert run.json == [one.to_json() for one in alone]


@pytest.mark.parametrize("function", [derive, simulate])
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"given": "one-pair,"}, "unknown event"),
        ({"given": []}, "conditions"),
        ({"given": "portraits"}, "name one"),
        ({"given": "portrait-13"}, "no robust portrait"),
        ({"given": "one-pair,coexistence"}, "event of 2 species"),
        ({"given": "one-pair", "species": 4}, "event of 3 species"),
    ],
)
def test_bad_conditions(function, options, cause):
    with pytest.raises(InputError, match=cause):
        function("uniform", eta=1, event="stable", **options)


def test_a_table_of_mixed_methods_names_them_in_one_sentence():
    text = derive("uniform", event="stable", given="permanent,interior", eta=1, digits=2).to_text()
    assert "Method: quadrature; exact, since permanent implies stable." in text
    assert text.count("Method:") == 1
