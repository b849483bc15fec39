"""LaTeX for a formula or a claim."""

import re
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import sympy as sp

from crossfeed_sym._core.errors import InputError, UndecidedError
from crossfeed_sym._formulas.printing.formula import display_latex, formula_latex
from crossfeed_sym._formulas.printing.layout import ragged
from crossfeed_sym._formulas.printing.passages import Display, Passage
from crossfeed_sym._formulas.reading.chains import survey
from crossfeed_sym._formulas.reading.formula import read_any
from crossfeed_sym._formulas.reading.notation import Notation
from crossfeed_sym._formulas.result import Result
from crossfeed_sym._formulas.typesetting import typeset_chains
from crossfeed_sym._verification.check.question import chains_of
from crossfeed_sym._verification.judge.record import Judged
from crossfeed_sym._verification.write import claims_latex, claims_text

CLAIM_ID = re.compile(r"[\w-]+:[^\s=]\S*")


@dataclass(frozen=True)
class Latex(Result):
    """``latex`` is bare mathematics, and ``display`` a whole display that fits the page."""

    latex: str
    display: str
    note: str = ""

    def _passages(self, width: int) -> list[Passage]:
        is_broken = "\\begin{align*}" in self.display or "aligned" in self.display
        text = self._commented(self.display if is_broken else self.latex)
        return [Display(text, f"$\\displaystyle {self.latex}$", lead=self.note)]

    def to_latex(self) -> str:
        return self._commented(self.display)

    def _commented(self, text: str) -> str:
        return f"% {self.note}\n{text}" if self.note else text


def latex(formula: str | float | Fraction | sp.Basic | sp.MatrixBase) -> Latex:
    r"""Typeset a ``formula``: plain text, LaTeX or a SymPy object.

    For a claim's ID, that is the printed formula if it holds, and the corrected one if it does not.

    >>> print(latex("eta*(7 - 2*eta)/30"))
    \frac{\eta (7 - 2 \eta)}{30}
    """
    if isinstance(formula, str) and CLAIM_ID.fullmatch(formula.strip()):
        return _of_claim(formula.strip())
    if not isinstance(formula, str):
        return _typeset(read_any(formula), "")
    survey(formula, notation := Notation())
    chains = chains_of(formula, notation)
    sides = [side for chain in chains for side in (*chain.sides, *chain.where)]
    if error := next((side.error for side in sides if side.error), None):
        raise error
    note = " ".join(f"{doubt}." for side in sides for doubt in side.doubts[:1])
    if not any(chain.is_equation or chain.where or chain.comments for chain in chains):
        with suppress(InputError):  # A formula or a condition, which is broken as a whole.
            return _typeset(read_any(formula, notation), "", note)
    return Latex(*typeset_chains(chains), note)


def _typeset(value: sp.Basic, left: str, note: str = "") -> Latex:
    return Latex(formula_latex(value), display_latex(value, left), note)


def _of_claim(name: str) -> Latex:
    from crossfeed_sym._verification.derivation_files import select
    from crossfeed_sym._verification.judging import judged

    found = [(chapter, claim) for chapter in select([name]) for claim in chapter.claims]
    found = [pair for pair in found if pair[1].id == name] or found
    if found[1:]:
        some = ", ".join(claim.id for _, claim in found[:4]) + ", ..." * bool(found[4:])
        raise InputError(f"{name} has several claims; choose one of {some}")
    return _of_judged(judged(*found[0], digits=50))


def _of_judged(found: Judged) -> Latex:
    claim, holds = found.claim, found.judgement.holds
    if found.verdict == "undecided":
        raise UndecidedError(f"{claim.id}: {found.judgement.reason}")
    note = "" if holds else f"{claim.id} differs as printed; this is the corrected form."
    value = found.printed if holds else found.value
    if claim.kind == "sign" or (claim.kind == "criterion" and value == sp.true):
        value, note = found.value if claim.kind == "sign" else found.printed, ""
        note = "" if holds else f"What {claim.id} states of this is false."
    if isinstance(value, sp.Basic):
        is_formula = claim.kind != "criterion"
        return _typeset(value, claims_latex.left_side(claim.name) if is_formula else "", note)
    text = claims_latex.number(
        str(value) if isinstance(value, Decimal) else claims_text.shown(value) or ""
    )
    bare = text.strip("$") if text.count("$") == 2 and text[0] == "$" else f"\\text{{{text}}}"
    return Latex(bare, ragged(text), note)
