"""Judged claims as plain text and as Markdown."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import sympy as sp

from crossfeed_sym._formulas.printing.formula import formula_json, formula_latex, formula_text
from crossfeed_sym._formulas.printing.order import chain
from crossfeed_sym._formulas.printing.passages import escape_markdown
from crossfeed_sym._verification.judge.figures import fact_text
from crossfeed_sym._verification.judge.record import (
    VERDICTS,
    Chapter,
    Estimate,
    Finding,
    Judgement,
    Witness,
)

FEW = 5  # So few claims are all shown in full.
PLURALS = {"agrees": "agree", "differs": "differ"}


def shown(value: Any, for_json: bool = False) -> str | None:
    if isinstance(value, Estimate):
        return f"{value.value:.6g} +- {value.error:.2g}"
    if isinstance(value, sp.Basic):
        return formula_json(value) if for_json else formula_text(value)
    return None if value is None else fact_text(value)


def conditions(assumptions: Iterable[sp.Basic]) -> str:
    return ", ".join(map(_condition, assumptions))


def _condition(condition: sp.Basic) -> str:
    """As a person writes it: 0 < x <= 1, and x = 2."""
    if isinstance(condition, sp.Contains):
        return f"{condition.args[0]} integer"
    if links := chain(condition):
        return f"{_condition(links[0])} {links[1].rel_op} {formula_text(links[1].rhs)}"
    if isinstance(condition, sp.And):
        return " and ".join(
            f"({_condition(c)})" if isinstance(c, sp.Or) else _condition(c) for c in condition.args
        )
    if isinstance(condition, sp.Eq | sp.Ne):
        sign = "=" if isinstance(condition, sp.Eq) else "!="
        return f"{formula_text(condition.lhs)} {sign} {formula_text(condition.rhs)}"
    return formula_text(condition)


def citation(chapters: Sequence[Chapter]) -> str:
    """What the sources of one paper's sections have in common: its authors and year."""
    cited = re.match(
        r".*?\(\d{4}\w?\)|.*?(?=, (?:Sect|App|Tab|Chap|Fig|Eq|Supp|\d)|$)", chapters[0].source
    )
    return cited[0] if cited and cited[0] else chapters[0].paper


def omitted_by_reason(chapters: Iterable[Chapter]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for reason, equations in (pair for chapter in chapters for pair in chapter.omitted):
        found.setdefault(str(reason), []).extend(map(str, equations))
    return {reason: list(dict.fromkeys(equations)) for reason, equations in found.items()}


def place(witness: Witness) -> str:
    return ", ".join(f"{x} = {value}" for x, value in witness.point.items())


def special_case(judgement: Judgement) -> str:
    if judgement.holds_if is None:
        return ""
    return f"The formula as given holds if {conditions([judgement.holds_if])}."


def evidence(finding: Finding) -> str:
    """The witness in a phrase, where it adds to what is printed and derived."""
    witness = finding.judgement.witness
    if witness is None or not (witness.point or finding.claim.kind == "formula"):
        return ""
    where = f"at {place(witness)}: " if witness.point else ""
    if (matrix := finding.matrix) is not None:
        rows = "; ".join(", ".join(map(str, row)) for row in matrix.tolist())
        where = f"for the matrix {rows}: "
    return f"{where}printed {witness.left}, derived {witness.right}"


def details(finding: Finding) -> Iterator[tuple[str, str]]:
    judgement = finding.judgement
    yield "printed", shown(finding.printed) or ""
    yield "derived", shown(finding.value) or ""
    yield "assuming", conditions(finding.relevant_assumptions)
    yield "witness", evidence(finding)
    yield "reason", judgement.reason if finding.needs_reason else ""
    yield (
        "note",
        " ".join((finding.claim.note, special_case(judgement), *judgement.remarks)).strip(),
    )


def listing(findings: Sequence[Finding]) -> str:
    """A line for each claim, and the details of those that do not hold."""
    width = min(max(len(finding.claim.id) for finding in findings), 44)
    lines = []
    for finding in findings:
        surprise = (
            "" if finding.as_recorded else f"  UNEXPECTED: recorded as {finding.claim.recorded}"
        )
        heading = f"{finding.claim.id:{width}}  {finding.verdict:9}  {shown(finding.claim.name)}"
        lines.append(heading.rstrip() + surprise)
        if len(findings) <= FEW or not (finding.judgement.holds and finding.as_recorded):
            lines += [f"    {label:9} {text}" for label, text in details(finding) if text]
    return "\n".join(lines)


def summary(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.verdict for finding in findings)
    tally = (f"{n} {PLURALS.get(v, v) if n > 1 else v}" for v in VERDICTS if (n := counts[v]))
    surprises = [finding.claim.id for finding in findings if not finding.as_recorded]
    more = f" and {len(surprises) - 10} more" if surprises[10:] else ""
    outcome = (
        f"Not as recorded: {', '.join(surprises[:10])}{more}" if surprises else "All as recorded"
    )
    return f"{len(findings)} claim{'s' * (len(findings) != 1)}: {', '.join(tally)}. {outcome}."


def markdown_rows(heading: str, rows: Iterable[tuple[str, str]], formulas: dict[str, Any]) -> str:
    """For Jupyter, which typesets what stands between dollar signs."""
    lines = [heading, ""]
    for label, text in rows:
        if isinstance(formulas.get(label), sp.Basic):
            lines.append(f"- {label}: $\\displaystyle {formula_latex(formulas[label])}$")
        elif text:
            lines.append(f"- {label}: {escape_markdown(text)}")
    return "\n".join(lines)


def markdown(finding: Finding) -> str:
    heading = f"**{escape_markdown(finding.claim.id)}** {finding.verdict}"
    formulas = {"printed": finding.printed, "derived": finding.value}
    return markdown_rows(heading, details(finding), formulas)


def markdown_listing(findings: Sequence[Finding]) -> str:
    parts = [escape_markdown(summary(findings))]
    if len(findings) > FEW:
        rows = ((f.claim.id, f.verdict, shown(f.claim.name) or "") for f in findings)
        lines = ["Claim | Verdict | Subject", "--- | --- | ---"]
        lines += [" | ".join(map(escape_markdown, row)) for row in rows]
        parts.append("\n".join(f"| {line} |" for line in lines))
    parts += [markdown(f) for f in findings if len(findings) <= FEW or not f.judgement.holds]
    return "\n\n".join(parts)
