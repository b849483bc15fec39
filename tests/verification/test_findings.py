"""Findings, steps and notation, as a user's derivation file has them."""

import pytest
import sympy as sp

from crossfeed_sym import InputError, report, verify

HEAD = """import sympy as sp
from crossfeed_sym.claims import Estimate, Finding, Section
a, p, x = sp.symbols("a p x")
f = sp.Function("f")
page = Section("mine", "Me (2030)", assume="x > 0", notation={p: f(2 * x), f: sp.Lambda(x, x**2)})
SLIP = Finding("misprint", "A slip in `x_1`", "Only   there.")
GRAVE = Finding("conclusion", "A grave error", "It spreads.")
REMARK = Finding("remark", "A matter of units")
"""
MIXED = (
    'formula("1", x, lambda: 2 * x, verdict="differs", finding=SLIP)',
    *(f'formula("2/{k}", x, lambda: 3 * x, verdict="differs", finding=GRAVE)' for k in "abcde"),
    'formula("3", x, lambda: x, finding=REMARK)',
    'formula("4", x, lambda: 4 * x, verdict="differs", note="Unexplained.")',
    'formula("5", 2 * x, lambda: x + x, ours=True)',
)


@pytest.fixture
def paper(tmp_path):
    def write(*claims):
        path = tmp_path / "mine.py"
        path.write_text(HEAD + "".join(f"page.{claim}\n" for claim in claims), encoding="utf-8")
        return path

    return write


def test_json_names_the_error_behind_a_difference(paper, crossfeed):
    found = {c["equation"]: c for c in crossfeed("verify", paper(*MIXED), "--format", "json").json}
    assert [found[n]["finding"] for n in ("2/e", "3", "4")] == ["A grave error", None, None]
    assert found["1"]["note"] == "Only there."
    assert [n for n, claim in found.items() if not claim["in_paper"]] == ["5"]


@pytest.mark.parametrize("form", ["text", "md", "tex"])
def test_each_finding_is_stated_once_and_the_gravest_first(form, paper, tmp_path):
    if form == "text":
        text = verify(paper(*MIXED)).to_text()
    else:
        report(tmp_path / f"out.{form}", paper(*MIXED))
        text = (tmp_path / f"out.{form}").read_text()
    assert text.count("It spreads.") == text.count("Only there.") == 1
    assert text.index("It spreads.") < text.index("Only there.") < text.rindex("A matter of units")
    assert "Unexplained." in text


def test_a_mended_claim_is_no_longer_accused(paper):
    found = verify(paper('formula("1", x, lambda: x, finding=GRAVE)'))
    assert found[0].finding is None
    assert "grave" not in found.to_text() + found.to_latex()


def test_only_the_papers_words_are_called_printed(paper):
    claims = 'step("1", x, lambda: 2 * x)', 'formula("2", x, lambda: 2 * x, ours=True)'
    found = verify(paper(*claims))
    assert "stated" in found.to_text()
    assert "printed" not in (found.to_text() + found.to_latex()).lower()


SLOPE = "evaluate=lambda side: side.diff(x)"
VERDICTS = {
    'step("1", p, lambda: 4 * x**2)': "proved",
    'step("1", p, lambda: 2 * x**2)': "differs",
    'formula("1", p, lambda: 2 * x, notation={f: sp.Lambda(x, x)})': "proved",
    'criterion("1", p > 4, lambda: x > 1)': "proved",
    'criterion("1", p > 4, lambda: x > 2)': "differs",
    f'step("1", sp.Integral(f(x), x), lambda: x**3 / 3 + 7, {SLOPE})': "proved",
    f'step("1", sp.Integral(f(x), x), lambda: x**3 / 2, {SLOPE})': "differs",
    'decimal("1", "3.1415", lambda: sp.pi, truncated=True)': "agrees",
    'decimal("1", "-3.1415", lambda: -sp.pi, truncated=True)': "agrees",
    'decimal("1", "3.1414", lambda: sp.pi, truncated=True)': "differs",
    'decimal("1", "2.719", lambda: sp.E, truncated=True)': "differs",
}


@pytest.mark.parametrize(("claim", "verdict"), VERDICTS.items())
def test_verdicts(claim, verdict, paper):
    assert verify(paper(claim))[0].verdict == verdict


def test_abbreviations_are_typeset_and_written_out_for_programs(paper):
    (claim,) = verify(paper('step("1", p, lambda: 4 * x**2, lead="Since `f(x) = x^2`,")'))
    assert claim.printed == 4 * sp.Symbol("x") ** 2
    assert "p = 4 x^{2}" in claim.to_latex()
    assert "`" not in claim.to_latex()


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ('formula("1", x, lambda: x, finding="a slip")', "must be a Finding"),
        ('formula("1", x, lambda: x, finding=Finding("typo", "A"))', "unknown rank"),
        ('formula("1", x, lambda: x, finding=Finding("remark", " "))', "needs a title"),
        ('formula("1", a, lambda: x, notation={a: a + 1})', "by itself"),
        ('formula("1", a, lambda: x, notation={"a": "x"})', "notation must map"),
        ('formula("1", f(x), lambda: x, notation={f: x})', "notation must map"),
        ('formula("1", a, lambda: x, notation="a = x")', "notation must map"),
        ('formula("1", x, lambda: x, evaluate=True)', "must be a function"),
    ],
)
def test_bad_options(claim, cause, paper):
    with pytest.raises(InputError, match=cause):
        verify(paper(claim))


def test_words_in_backticks_compile_and_stay_harmless(paper, pdflatex, tmp_path):
    text = r"`\input{a}` `x^2^3` `x'^2` `x^2'` `^2` `a_%` `$` `J_plus(s) <= 2*xstar^2` `' '` ` ` `"
    finding = f'Finding("formula", {text!r}, {text!r})'
    claim = f'formula("1", x, lambda: 2 * x, lead={text!r}, finding={finding})'
    report(tmp_path / "out.tex", paper(claim, *MIXED[1:]))
    document = (tmp_path / "out.tex").read_text()
    assert r"\input" not in document
    assert "J_{+}" in document
    pdflatex(document)


def test_a_long_assumption_leaves_no_stop_alone(paper):
    long = "sum(x**k / (k + a**2) for k in range(1, 16)) > 0"
    written = verify(paper(f'formula("1", x, lambda: x, assume=[{long}])')).to_latex()
    assert "align*" in written
    assert not any(line.strip("} ") in (".", ",") for line in written.splitlines())


@pytest.mark.parametrize(
    ("derived", "shown"),
    [
        ("Estimate(0.3162994, 3e-5)", "0.316299 +- 0.000030"),
        ("Estimate(0.773912, 0.00094)", "0.77391 +- 0.00094"),
        ("Estimate(1234.5678, 12.3)", "1235 +- 12"),
        ('sp.Float("0.001700", 4)', "0.001700"),
        ('sp.Float("0.02345", 4)', "0.02345"),
    ],
)
def test_a_derived_number_shows_the_digits_that_it_has(derived, shown, paper):
    file = paper(f'estimate("1", "9.0", lambda: {derived}, error=0.1, verdict="differs")')
    assert f"derived   {shown}\n" in verify(file).to_text()


@pytest.mark.parametrize("name", ["out.md", "out.tex"])
def test_a_false_implication_is_not_said_to_be_derived(name, paper, tmp_path):
    file = paper('criterion("1", sp.Implies(x > 1, x > 2), lambda: True, verdict="differs")')
    report(tmp_path / name, file)
    assert "the premise holds and the conclusion fails" in (tmp_path / name).read_text()


def test_text_shows_what_is_printed_in_the_papers_notation(paper):
    file = paper('formula("1", p + 1, lambda: 4 * x**2, verdict="differs")')
    assert "printed   1 + p\n" in verify(file).to_text().replace("p + 1", "1 + p")


def test_a_figure_within_its_rounding_is_not_said_to_be_no_distance_away(paper):
    written = verify(paper('estimate("1", "0.50", lambda: sp.S(501) / 1000, error=0.1)')).to_latex()
    assert "Less than 0.1 standard errors apart" in written


def test_markdown_has_a_table_of_many_claims_and_the_details_of_surprises(paper):
    surprise = 'formula("6", x, lambda: x, verdict="differs")'
    shown = verify(paper(*MIXED, surprise))._repr_markdown_()
    assert "| mine:5 | proved |" in shown and "**mine:5**" not in shown
    assert "**mine:6**: proved: UNEXPECTED" in shown
