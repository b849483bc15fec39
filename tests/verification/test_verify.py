import subprocess
import sys
from pathlib import Path

import pytest
import sympy as sp

from crossfeed_sym import InputError, latex, report, verify
from crossfeed_sym._formulas.reading.formula import read_any

HEAD = """import sympy as sp
from crossfeed_sym.claims import Estimate, Found, Section, main
a, b, x = sp.symbols("a b x")
page = Section("mine", "Me (2030), Section 1", assume="x > 0")
"""
CLAIMS = {
    'formula("1", x**2 / 2, integral=sp.Integral(a, (a, 0, x)))': "proved",
    'formula("1", (x, 2 * x), lambda: sp.Matrix([x, x + x]))': "proved",
    'formula("1", (x, x), lambda: (x, x, x))': "differs",
    'formula("1", x, lambda: x, integral=sp.Integral(a, (a, 0, x)))': "undecided",
    'formula("1", a * x, lambda: 2 * x, holds_if="a = 2")': "differs",
    'formula("1", a * x, lambda: 2 * x, holds_if="a = 3")': "undecided",
    'formula("1", "sqrt(c^2)", lambda: sp.Symbol("c", positive=True))': "proved",
    'decimal("1", "3.1416", lambda: sp.pi)': "agrees",
    'decimal("1", "3.1415", lambda: sp.pi)': "differs",
    'decimal("1", "1.3e-1", lambda: sp.Rational(1, 8))': "agrees",
    'decimal("1", "0.12", lambda: sp.Float("0.125", 15))': "agrees",
    'decimal("1", "3.14159", lambda: sp.Float("3.14", 3))': "undecided",
    'estimate("1", "0.5039", lambda: sp.S.Half, samples=250_000)': "agrees",
    'estimate("1", "0.5042", lambda: sp.S.Half, samples=250_000)': "differs",
    'estimate("1", "2.28", lambda: Estimate(2.35, 0.04))': "agrees",
    'criterion("1", a * x > 0, lambda: a > 0)': "proved",
    'criterion("1", sp.Implies(a**2 + b**2 < 1, a * b < sp.S.Half), lambda: True)': "proved",
    'criterion("1", sp.Implies(a**2 + b**2 < 1, a * b < 0.499999), lambda: True)': "differs",
    'criterion("1", sp.Eq(a * b, 0), lambda: sp.Eq(a, 0))': "differs",
    'sign("1", "positive", lambda: x**2 - x + 1)': "proved",
    'sign("1", "positive", lambda: x - sp.log(1 + x))': "agrees",
    'sign("1", "positive", lambda: x - sp.log(x) - 1 - sp.S(10) ** -30)': "differs",
    'sign("1", "positive", lambda: (x + 1) ** 2 - x**2 - 2 * x - 1)': "differs",
    'fact("1", {"n": [1, 2]}, lambda: {"n": (sp.S(1), 2)})': "proved",
    'fact("1", "sink", lambda: Found("sink", exact=False))': "agrees",
    'fact("1", True, lambda: 1)': "differs",
    'fact("1", True, lambda: None)': "undecided",
}


@pytest.fixture
def written(tmp_path):
    def write(*lines, name="mine.py", head=HEAD):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(head + "\n".join(lines) + "\n", encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(("claim", "verdict"), CLAIMS.items())
def test_verdicts(claim, verdict, written, crossfeed):
    run = crossfeed("verify", written(f"page.{claim}"), "--format", "json")
    (found,) = run.json
    assert found["verdict"] == verdict
    assert (found["witness"] is not None) == (verdict == "differs")
    assert run.status == {"differs": 1, "undecided": 3}.get(verdict, 0)
    assert found.keys() >= {"id", "source", "equation", "printed", "derived", "note"}


def test_a_known_error_passes_until_it_is_mended(written, crossfeed):
    wrong = written('page.formula("1", a * x, lambda: 2 * x, verdict="differs")')
    run = crossfeed("verify", wrong)
    assert run.status == 0
    assert "holds if a = 2" in run.out
    mended = written('page.formula("1", 2 * x, lambda: 2 * x, verdict="differs")')
    assert crossfeed("verify", mended).status == 1


def test_only_what_is_chosen_is_derived(written):
    file = written(*(f'page.formula("{n}", x, lambda: x)' for n in ("1", "1/b")),
                   'page.formula("10", x, lambda: 1 / 0)')  # fmt: skip
    assert [claim.id for claim in verify(file, "mine:1")] == ["mine:1", "mine:1/b"]
    with pytest.raises(InputError, match=r"mine.py, line 7 \(mine:10\): ZeroDivisionError"):
        verify(file)


def test_each_folder_has_its_own_helpers(written):
    files = []
    for n in (1, 2):
        written(f"N = {n}", name=f"{n}/helper.py", head="")
        claim = f'page.fact("{n}", {n}, lambda: N)'
        files.append(written("from helper import N", claim, name=f"{n}/paper.py"))
    assert [claim.verdict for claim in verify(files)] == ["proved", "proved"]
    assert "helper" not in sys.modules


def test_a_file_runs_alone(written):
    file = written(
        'page.formula("1", x, lambda: 2 * x)', 'if __name__ == "__main__":', "    main()"
    )
    run = subprocess.run([sys.executable, file], capture_output=True, text=True)
    assert (run.returncode, run.stdout.split()[:2]) == (1, ["mine:1", "differs"])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("page.formula(", "mine.py, line 5: SyntaxError"),
        ("import nowhere", "line 5: ModuleNotFoundError"),
        ("sys = __import__('sys'); sys.exit(0)", "exits when loaded"),
        ('page.formula("1", x, x)', "must be a function"),
        ('page.formula("1", "x +", lambda: x)', "ends too early"),
        ('page.formula("1", x, lambda: None)', "expected text, a number"),
        ('page.decimal("1", "0.5", lambda: x)', "must return a number"),
        ('page.fact("1", 1, int); page.fact("1", 1, int)', "stated twice"),
        ("", "states no claims"),
    ],
)
def test_a_broken_file_gets_a_short_error(line, cause, written, crossfeed):
    run = crossfeed("verify", written(line))
    assert (run.status, run.out) == (2, "")
    assert cause in run.err
    assert len(run.err.splitlines()) <= 2


@pytest.mark.parametrize(
    ("target", "cause"),
    [("none.py", "no file"), ("thesus", "mean thesis"), ("2.11", "thesis:2.11")],
)
def test_a_wrong_target(target, cause):
    with pytest.raises(InputError, match=cause):
        verify(target)


def test_latex_of_a_claim_is_the_corrected_formula(crossfeed):
    eta = sp.Symbol("eta")
    right = eta * (3 + eta) / (4 * (1 + eta) * (2 + eta))
    for style in ("text", "latex"):
        assert (
            sp.cancel(read_any(crossfeed("latex", "thesis:2.15", "--format", style).out) - right)
            == 0
        )
    assert "corrected" in latex("thesis:2.15").note
    assert latex("P = eta/6").latex == r"P = \frac{\eta}{6}"


def test_all_latex_compiles_and_text_stays_text(written, crossfeed, pdflatex, tmp_path):
    text = r"5% a_b & \input{nowhere} $ # ~ ^ { é 漢 eta_% xi_alpha^2 " + "long" * 60
    claims = [f"page.{c}".replace('("1"', f'("{i}_%&"', 1) for i, c in enumerate(CLAIMS)]
    file = written(
        f"page = Section('m_%', {text!r}, {text!r}, about={text!r}, assume='x > 0')",
        *claims,
        f"page.fact({text!r}, {text!r}, lambda: [{text!r}], name={text!r}, note={text!r})",
        f"page.formula('s', sp.Symbol({text[:30]!r}), lambda: x, name='I_1')",
        f"page.omit({text!r}, {text!r})",
    )
    assert crossfeed("report", tmp_path / "out.tex", file).status == 1
    document = (tmp_path / "out.tex").read_text()
    assert r"\input" not in document
    pdflatex(document)
    commands = [
        ("verify", file),
        ("check", "Integral(x^a, (x, 0, 1))", "--equals", "1/(1 + a) + 1e-40", "--assume", "a > 0"),
        ("check", "Sum(1/k, (k, 1, oo))", "--equals", "n", "--assume", "n integer"),
        ("latex", str(sp.expand(read_any("(1 + 7x)^40")))),
    ]
    pdflatex("\n".join(crossfeed(*words, "--format", "latex").out for words in commands))


def test_a_failed_report_leaves_the_file(written, tmp_path):
    target = tmp_path / "out.tex"
    target.write_text("old")
    with pytest.raises(InputError):
        report(target, written('page.formula("1", x, lambda: 1 / 0)'))
    assert target.read_text() == "old"


def test_a_report_never_overwrites_a_derivation_file(written):
    file = written('page.fact("1", 1, lambda: 1)')
    with pytest.raises(InputError, match=r"ending in \.tex"):
        report(file)
    assert Path(file).read_text().startswith(HEAD)
