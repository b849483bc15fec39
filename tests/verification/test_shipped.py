"""Every shipped claim is derived once, and that one run serves all the checks on it."""

import re
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest
import sympy as sp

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
        "decimal": lambda: printed + Decimal((0, (2,), printed.as_tuple().exponent)),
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
    assert not surprises, claims_text.listing(surprises)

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


def test_the_known_errors_are_recorded():
    recorded = {c.id: c.recorded for chapter in shipped() for c in chapter.claims}
    assert {recorded[f"thesis:{n}"] for n in ("2.11", "2.33")} == {"proved"}
    assert {recorded[f"thesis:{n}"] for n in ("2.15", "2.16", "2.41", "4.18")} == {"differs"}
