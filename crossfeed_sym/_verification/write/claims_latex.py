"""Judged claims as LaTeX that needs amsmath and amssymb only."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp

from crossfeed_sym._core.spelling import GREEK, name_parts
from crossfeed_sym._formulas.printing.formula import display_latex, escape_latex, formula_latex
from crossfeed_sym._formulas.printing.latex import symbol
from crossfeed_sym._formulas.printing.width import width
from crossfeed_sym._verification.judge.record import Estimate, Judged, Judgement, Witness
from crossfeed_sym._verification.write.claims_text import shown

INLINE, LONG = 150, 900  # points, and characters of LaTeX
# Bare, "gamma", "beta" and the like are more often words than symbols.
GREEK_NAME = re.compile(
    r"(?<![A-Za-z_\\:])((?:(?:eta|lambda|lam|xi|alpha|omega|theta|sigma|kappa|epsilon)(?!\w)"
    r"|[A-Z]_[0-9]{1,2}(?!\w)"
    rf"|(?:lam|{'|'.join(GREEK)})_(?:alpha|beta|[A-Za-z0-9]{{1,2}})(?!\w))(?:\^[0-9]{{1,2}}(?!\.?[0-9]))?)",
    re.ASCII,
)
NUMBER = re.compile(r"(-?\d+\.?\d*)(?:[eE]([-+]?\d+))?")


def prose(text: object) -> str:
    """Text that stays text, with places to break within long words. Greek names are typeset."""
    return " ".join(_word(word) for word in str(text).split())


def _word(word: str) -> str:
    written = []
    for place, piece in enumerate(GREEK_NAME.split(word)):
        if place % 2:
            name, _, power = piece.partition("^")
            written.append(f"${symbol(name)}" + (f"^{{{power}}}$" if power else "$"))
        elif len(word) > 24:
            pieces = re.findall(r"[^/:,*+=_-]{1,14}[/:,*+=_-]?|.", piece)
            written += [f"{escape_latex(part)}\\allowbreak{{}}" for part in pieces]
        else:
            written.append(escape_latex(piece))
    return "".join(written).removesuffix(r"\allowbreak{}")


def number(text: str) -> str:
    """A witness's value, which is a decimal, a fraction or words."""
    if match := NUMBER.fullmatch(text):
        digits = r"\allowbreak ".join(re.findall(".{1,20}", match[1]))
        return f"${digits}" + (rf" \times 10^{{{int(match[2])}}}$" if match[2] else "$")
    return f"${text}$" if re.fullmatch(r"-?\d{1,15}/\d{1,15}", text) else prose(text)


def inline(expr: sp.Basic) -> str:
    if isinstance(expr, sp.Contains):
        return rf"${formula_latex(expr.args[0])} \in \mathbb{{Z}}$"
    written = formula_latex(expr)
    return f"${written}$" if width(written) < 2 * INLINE else f"\n{display_latex(expr)}\n"


def assuming(assumptions: Iterable[sp.Basic]) -> str:
    listed = ", ".join(map(inline, assumptions))
    return f"For {listed}." if listed else ""


def place(witness: Witness) -> str:
    pairs = ((symbol(x), number(value)) for x, value in witness.point.items())
    return ", ".join(f"${x} = {v[1:]}" if v[0] == "$" else f"${x} =$ {v}" for x, v in pairs)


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
        return rf" {number(f'{value.value:.6g}')} $\pm$ {number(f'{value.error:.2g}')}. "
    return f" {number(shown(value) or 'nothing')}. "


def evidence(judged: Judged) -> str:
    witness = judged.judgement.witness
    if witness is None or not (witness.point or judged.claim.kind == "formula"):
        return ""
    where = f"At {place(witness)}, the" if witness.point else "The"
    if judged.matrix is not None:
        small = formula_latex(judged.matrix).replace("pmatrix", "smallmatrix")
        where = rf"For the matrix $\left({small}\right)$, the"
    noun = "condition" if judged.claim.kind == "criterion" else "value"
    if judged.claim.kind == "sign":
        return f"{where} derived value is {number(witness.right)}."
    printed, derived = number(witness.left), number(witness.right)
    return f"{where} printed {noun} is {printed} and the derived one {derived}."


def body(judged: Judged, part: str = "whole") -> str:
    """A report tells a wrong claim in two parts: its "statement", and its "erratum"."""
    claim, judgement = judged.claim, judged.judgement
    parts = list(_statement(judged, is_erratum=part == "erratum"))
    if part == "statement" and judged.verdict == "differs":
        return "\n".join(part.strip() for part in (*parts, "See the errata."))
    is_routine = judgement.verdict == "proved" and claim.kind in ("criterion", "sign")
    parts += [assuming(judged.relevant_assumptions), evidence(judged)]
    parts += [sentence(judgement.reason) * (judged.needs_reason and not is_routine)]
    return "\n".join(
        part.strip() for part in (*parts, prose(claim.note), *_remarks(judgement)) if part
    )


def _statement(judged: Judged, is_erratum: bool) -> Iterator[str]:
    claim, holds, left = judged.claim, judged.judgement.holds, left_side(judged.claim.name)
    given = "Stated" if claim.id.startswith("new:") else "Printed"
    if claim.integral and not is_erratum:
        yield "Defined by" + stated(claim.integral(), left)
    if claim.kind == "sign":
        formula = stated(judged.value, left)
        yield f"Said to be {judged.printed}" + (f":{formula}" if len(formula) < LONG else ".")
    elif holds and (claim.kind == "formula" or judged.printed == judged.value):
        yield f"{given} and derived:" + stated(judged.printed, left)
    else:
        yield f"{given}:" + stated(judged.printed, left)
        derived = stated(judged.value, left)
        if claim.kind == "criterion" and is_erratum and len(derived) > LONG:
            yield "The derived condition is long, and stands with the derivations."
        elif not (claim.kind == "criterion" and judged.value == sp.true):
            yield "Derived:" + derived


def sentence(phrase: str) -> str:
    is_word = re.match("[a-z]+ ", phrase) and phrase[1] != " "
    return prose((phrase[0].upper() + phrase[1:] if is_word else phrase).rstrip(".") + ".")


def _remarks(judgement: Judgement) -> list[str]:
    special = judgement.holds_if
    holds = [] if special is None else [f"The formula as given holds if {inline(special)}."]
    return holds + [prose(remark) for remark in judgement.remarks]


def comparison(left: Any, right: Any, assumptions: Iterable[sp.Basic], judgement: Judgement) -> str:
    parts = [rf"\textit{{{judgement.verdict.capitalize()}}}: {prose(judgement.reason)}."]
    parts += ["The formula" + stated(left), "" if right is None else "against" + stated(right)]
    parts.append(assuming(assumptions))
    if witness := judgement.witness:
        where = f"At {place(witness)}, they" if witness.point else "They"
        parts.append(f"{where} are {number(witness.left)} and {number(witness.right)}.")
    return paragraph("\n".join(part.strip() for part in (*parts, *_remarks(judgement)) if part))


def _plain(name: str) -> str:
    return r"\allowbreak{}".join(escape_latex(name[i : i + 40]) for i in range(0, len(name), 40))


def heading(judged: Judged) -> str:
    name = judged.claim.name
    subject = f", {prose(name)}" if not left_side(name) and name else ""
    if left_side(name) and judged.claim.kind not in ("formula", "sign"):
        subject = f", ${left_side(name)}$"
    surprise = "" if judged.as_recorded else f" (recorded as {judged.claim.recorded})"
    return rf"\textbf{{{_plain(judged.claim.id)}}}{subject}: \textit{{{judged.verdict}}}{surprise}."


def paragraph(text: str) -> str:
    """Ragged, since IDs and long numbers leave TeX few places to break a line."""
    return f"\\begin{{flushleft}}\n{text}\n\\end{{flushleft}}"


def entry(judged: Judged) -> str:
    return paragraph(f"{heading(judged)}\n{body(judged)}")
