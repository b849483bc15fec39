"""Judged claims as the running text of a derivation, in LaTeX that needs amsmath and amssymb."""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any

import sympy as sp

from crossfeed_sym._core.spelling import GREEK, name_parts
from crossfeed_sym._formulas.printing import phrases
from crossfeed_sym._formulas.printing.formula import display_latex, escape_latex, formula_latex
from crossfeed_sym._formulas.printing.latex import symbol
from crossfeed_sym._formulas.printing.layout import ragged
from crossfeed_sym._formulas.printing.phrases import INLINE, Phrase
from crossfeed_sym._formulas.printing.prose import BREAK, NAME, prose, signs
from crossfeed_sym._formulas.printing.width import width
from crossfeed_sym._verification.judge.record import Claim, Estimate, Judged, Judgement
from crossfeed_sym._verification.write import claims_text
from crossfeed_sym._verification.write.claims_text import (
    conditions,
    evidence,
    given,
    remarks,
    shown,
    significant,
)

LONG = 600  # Characters of LaTeX.


def typeset(phrase: Phrase) -> str:
    return phrases.latex(phrase, prose)


def number(text: str) -> str:
    return typeset(claims_text.number(text))


def assuming(assumptions: Iterable[sp.Basic], opening: str = "For") -> str:
    """A full stop after a display would stand alone on its line."""
    listed = typeset(conditions(assumptions)).replace("\n, ", "\nand ")
    return f"{opening} {listed}{'.' * (not listed.endswith(chr(10)))}" if listed else ""


def left_side(name: Any) -> str:
    """The name as mathematics, if it is that and not a few words."""
    if isinstance(name, sp.Basic):
        return formula_latex(name)
    parts = name_parts(str(name))
    return symbol(name) if parts and (len(parts[0]) == 1 or parts[0] in GREEK) else ""


def stated(value: Any, left: str = "") -> str:
    """A display for a formula, and a phrase for anything else."""
    if isinstance(value, sp.Basic) and not value.is_Float:
        is_condition = isinstance(value, sp.logic.boolalg.Boolean) and not value.is_Symbol
        if value.is_Rational and not left and max(abs(value.p), value.q) < 10**15:
            rounded = (
                f" \\approx {float(value):.6f}" if value.q > 1000 and abs(value) > 1e-4 else ""
            )
            return f" ${value}{rounded}$. "
        return "\n" + display_latex(value, "" if is_condition else left) + "\n"
    if isinstance(value, Estimate):
        return " " + r" $\pm$ ".join(map(number, significant(value))) + ". "
    return f" {number(shown(value) or 'nothing')}. "


def _witness(judged: Judged) -> str:
    words = typeset(evidence(judged))
    return words and f"{words[0].upper()}{words[1:]}."


def entry(judged: Judged, known: Collection[object] = (), finding: str | None = None) -> str:
    """A claim as a passage of a derivation, with its ID and verdict at the right.

    Assumptions and integrals that are ``known`` go unsaid. ``finding`` stands for the finding.
    """
    claim, judgement = judged.claim, judged.judgement
    if finding is None and judged.finding:
        finding = " ".join(
            filter(None, (sentence(judged.finding.title), prose(judged.finding.text)))
        )
    is_routine = judgement.verdict == "proved" and claim.kind in ("criterion", "sign")
    details = [
        assuming(c for c in judged.relevant_assumptions if c not in known),
        _witness(judged),
        sentence(_reason(judgement)) * (judged.needs_reason and not is_routine),
        typeset(remarks(judgement)),
    ]
    small = " ".join(filter(None, details))
    small = f"{{\\small {small}}}" if small and r"\begin{equation" not in small else small
    closing = [small, prose(claim.note), finding or ""]
    opening, statement = _opening(claim), [part.strip() for part in _statement(judged, known)]
    if any(r"\begin{" in part for part in statement):
        is_display = statement[0].startswith(r"\begin{")
        parts = [opening, _tag(judged) + r"\\*" * (not is_display), *statement, *closing]
    else:
        words = " ".join(statement).replace(". Derived:", ", derived")
        words = re.sub(
            "^(Printed|Stated):", lambda m: m[1].lower() if opening[-1:] == ":" else m[1], words
        )
        parts = [opening, words, *closing, _tag(judged)]
    return ragged(signs("\n".join(part.strip() for part in parts if part)))


def _reason(judgement: Judgement) -> str:
    """A distance that rounds to nothing does not make two numbers equal."""
    closest = "less than 0.1 standard errors apart, beyond the rounding"
    return closest if judgement.reason == "0.0 standard errors apart" else judgement.reason


def _opening(claim: Claim) -> str:
    left = left_side(claim.name)
    if claim.lead or not claim.name:
        return prose(claim.lead)
    if left:
        return f"${left}$:" * (claim.kind not in ("formula", "sign"))
    return sentence(str(claim.name)).removesuffix(".") + ":"


def label(ids: str) -> str:
    """Claim IDs, which are no prose: nothing in them is typeset as a symbol."""
    words = (BREAK.join(map(escape_latex, re.findall(".{1,40}", word))) for word in ids.split())
    return rf"{{\footnotesize\textsf{{{' '.join(words)}}}}}"


def _tag(judged: Judged) -> str:
    claim = judged.claim
    verdict = judged.verdict + ("" if judged.as_recorded else f", recorded as {claim.recorded}")
    origin = "" if claim.origin == "paper" else "ours, "
    style = "textit" if judged.judgement.holds else "textbf"
    # To the right of the line if there is room, and otherwise of the next.
    glue = r"\mbox{}\nobreak\hfill\penalty50\quad\mbox{}\nobreak\hfill"
    return rf"{glue}{label(claim.id)}~\mbox{{\footnotesize {origin}\{style}{{{verdict}}}}}"


def _statement(judged: Judged, known: Collection[object]) -> Iterator[str]:
    claim, holds, left = judged.claim, judged.judgement.holds, left_side(judged.claim.name)
    printed = judged.as_written
    defining = claim.integral() if claim.integral and claim.integral() not in known else None
    if defining is not None:
        yield stated(defining, left)
    if claim.kind == "sign":
        formula = stated(judged.value, left)
        yield f"Said to be {printed}" + (f":{formula}" if len(formula) < LONG else ".")
    elif holds and claim.kind == "criterion" and printed == sp.false:
        yield "never."
    elif holds and claim.origin == "step":
        yield _equation(left, printed, judged.value)
    elif holds and (claim.kind in ("formula", "criterion") or printed == judged.value):
        yield "which gives" * (defining is not None) + stated(printed, left)
        if claim.kind == "criterion" and not claim.lead and judged.value not in (printed, sp.true):
            derived = stated(judged.value)
            yield from ["which is equivalent to the derived" + derived] * (len(derived) < LONG / 2)
    else:
        yield f"{given(claim).capitalize()}:" + stated(printed, left)
        derived = stated(judged.value, left)
        if claim.kind == "criterion" and len(derived) > LONG:
            yield "The derived condition is long; \\texttt{crossfeed verify} prints it."
        elif not (claim.kind == "criterion" and judged.value == sp.true):
            yield "Derived:" + derived


def _equation(name: str, left: sp.Basic, right: sp.Basic) -> str:
    written = f"{name} = " * bool(name) + formula_latex(left)
    if width(written) <= INLINE:
        return display_latex(right, written)
    return f"{display_latex(left, name)}\n{display_latex(right, '{}')}"


def sentence(phrase: str) -> str:
    is_word = re.match("(?:a )?[a-z]{2,}(?:[ ,-]|$)", phrase) and not NAME.match(phrase)
    return prose((phrase[0].upper() + phrase[1:] if is_word else phrase).rstrip(".") + ".")
