"""Every shipped claim is derived once, and that one run serves all the checks on it."""

import re
from dataclasses import replace
from decimal import Context, Decimal
from pathlib import Path

import pytest
import sympy as sp

from crossfeed_sym._formulas.printing.passages import as_text
from crossfeed_sym._verification.derivation_files import python_files, shipped, shipped_folder
from crossfeed_sym._verification.judge.judge import compare
from crossfeed_sym._verification.judging import judged
from crossfeed_sym._verification.write import claims_text, errata
from crossfeed_sym._verification.write import document as report

ERRATA = Path(__file__).resolve().parents[2] / "docs" / "errata.md"
STALE = "docs/errata.md is stale; run: crossfeed report docs/errata.md"
FILES = [f for f in python_files(shipped_folder()) if "Section(" in f.read_text(encoding="utf-8")]
OPPOSITE = {"positive": "negative", "nonnegative": "negative"}


def nudged(formula):
    if isinstance(formula, sp.Tuple):
        return sp.Tuple(*formula[:-1], nudged(formula[-1]))
    if formula.is_Matrix:
        return sp.ImmutableMatrix(*formula.shape, list(nudged(sp.Tuple(*formula))))
    return (
        sp.S.One if formula.is_infinite else formula * (1 + sp.S(10) ** -20) + sp.S(10) ** -20 / 3
    )


def corrupted(claim):
    printed = claim.printed()
    wrong = {
        "formula": lambda: nudged(printed),
        "decimal": lambda: Context(200).add(
            printed, Decimal(2).scaleb(printed.as_tuple().exponent)
        ),
        "estimate": lambda: printed + 1 + 9 * abs(printed),
        "criterion": lambda: sp.Not(printed),
        "sign": lambda: OPPOSITE.get(printed, "positive"),
        "fact": lambda: [printed, "and more"],
    }[claim.kind]()
    return replace(claim, printed=lambda: wrong)


@pytest.mark.slow
@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_derivation_file(file, pdflatex_if_installed):
    chapters = [chapter for chapter in shipped() if chapter.file == file.resolve()]
    found = {c.id: judged(chapter, c, 50) for chapter in chapters for c in chapter.claims}
    assert found
    surprises = [f for f in found.values() if not f.as_recorded]
    assert not surprises, as_text(claims_text.listing(surprises))

    holding = [f.claim for f in found.values() if f.judgement.holds]
    assert [c.id for c in holding if compare(corrupted(c), 50).verdict != "differs"] == []

    if pdflatex_if_installed:
        pdflatex_if_installed(report.document(chapters, found, 50))

    for name, line in listed_errata().items():
        assert name not in found or errata.entry(found[name]) == line, STALE


def listed_errata():
    lines = re.finditer(r"^- \*\*(.+?)\*\*.*", ERRATA.read_text(encoding="utf-8"), re.M)
    return {line[1].replace("\\", ""): line[0] for line in lines}


def test_the_errata_hold_nothing_else():
    wrong = {c.id for chapter in shipped() for c in chapter.claims if c.recorded == "differs"}
    listed = listed_errata()
    page = errata.outline(shipped(), wrong, lambda claim: listed.get(claim.id, claim.id))
    assert page == ERRATA.read_text(encoding="utf-8"), STALE
    assert page.count("\n") < 400


@pytest.fixture(scope="module")
def claims():
    return {claim.id: claim for chapter in shipped() for claim in chapter.claims}


def test_the_known_errors_are_recorded(claims):
    assert {claims[f"thesis:{n}"].recorded for n in ("2.11", "2.33")} == {"proved"}
    assert {claims[f"thesis:{n}"].recorded for n in ("2.15", "2.16", "2.41", "4.18")} == {"differs"}


def test_released_ids_stay(claims):
    released = Path(__file__).with_name("released_claims.txt").read_text().split()
    assert len(released) == 854
    assert set(released) <= set(claims)


def test_each_difference_is_in_a_paper_and_has_an_error_behind_it(claims):
    for claim in claims.values():
        is_error = claim.finding is not None and claim.finding.rank != "remark"
        assert is_error == (claim.recorded == "differs"), claim.id
        assert not is_error or claim.origin == "paper", claim.id


def test_what_is_right_in_the_papers_is_not_accused(claims):
    right = re.compile(
        r"thesis:(3\.(23|30|32)$|table-4\.2/|table-4\.3/(uniform|exp-consumer)|figure-)"
        r"|vgl:(27|section-5)|gokhale:(2[14]/|29)"
    )
    assert {c.recorded for c in claims.values() if right.match(c.id)} == {"proved", "agrees"}


def test_a_printed_integral_stays_one(claims):
    numbers = "2.7 2.14 2.30 2.40 B.15 B.40 B.45 B.47 B.53 B.57 B.60 B.61 B.63 B.101"
    assert all(claims[f"thesis:{n}"].printed().has(sp.Integral) for n in numbers.split())


def test_every_numbered_equation_is_a_claim_or_is_left_out(claims):
    lasts = {"1.": 24, "2.": 41, "3.": 67, "4.": 21, "A.": 6, "B.": 119, "C.": 4, "D.": 33}
    lasts = {f"thesis:{part}": last for part, last in lasts.items()}
    lasts |= {"vgl:": 45, "gokhale:": 33, "cressman:": 29}
    seen = {re.sub(r"(?<=\d)[a-h]$", "", name.partition("/")[0]) for name in claims}
    seen |= {f"{c.paper}:{n}" for c in shipped() for _, numbers in c.omitted for n in numbers}
    assert {f"{part}{n + 1}" for part, last in lasts.items() for n in range(last)} <= seen
