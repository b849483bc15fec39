from dataclasses import replace

import pytest
import sympy as sp

from crossfeed_sym import report, verify
from crossfeed_sym._verification.judge.record import Judged, Judgement
from crossfeed_sym._verification.judging import Selection
from crossfeed_sym._verification.validation import validated


def proved(claim):
    return Judged(claim, Judgement("proved"), claim.printed(), claim.derived(), claim.assumptions())


@pytest.mark.slow
def test_every_defining_integral_holds_to_50_digits():
    claims = [claim for _, claim in Selection((), 50).claims if claim.integral]
    assert len(claims) >= 22
    assert [c.id for c in claims if validated(proved(c), 50).mpmath_digits != 50] == []


def test_the_digits_are_shown_everywhere(crossfeed, tmp_path):
    records = crossfeed("verify", "thesis:B.6", "thesis:D.1", "--format", "json").json
    assert [record["mpmath_digits"] for record in records] == [50, None]
    assert "mpmath the integral agrees to 70 digits" in str(verify("thesis:B.6", digits=70))
    assert "mpmath" in report(tmp_path / "b.tex", "thesis:B.6").to_latex()


@pytest.mark.parametrize("name", ["thesis:B.6", "thesis:B.31"])
def test_a_formula_that_is_off_in_its_30th_digit_is_not_passed(name, monkeypatch):
    monkeypatch.setattr("crossfeed_sym._verification.validation.SECONDS", 1)
    right = proved(Selection([name], 50).claims[0][1])
    wrong = validated(replace(right, derived=right.derived * (1 + sp.S(10) ** -30)), 50)
    assert (wrong.verdict, wrong.mpmath_digits) == ("undecided", None)
    assert "mpmath contradicts" in wrong.judgement.reason
