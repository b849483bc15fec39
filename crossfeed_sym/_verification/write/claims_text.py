"""Judged claims as plain text and as Markdown."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import MAX_PREC, Context, Decimal
from itertools import groupby
from textwrap import fill
from typing import Any, TypeVar

import sympy as sp

from crossfeed_sym._formulas.printing.formula import formula_json, formula_latex, formula_text
from crossfeed_sym._formulas.printing.order import chain
from crossfeed_sym._formulas.printing.phrases import escape_markdown
from crossfeed_sym._verification.judge.figures import fact_text
from crossfeed_sym._verification.judge.findings import RANKS, Finding
from crossfeed_sym._verification.judge.record import (
    VERDICTS,
    Chapter,
    Claim,
    Estimate,
    Judged,
    Judgement,
    Witness,
)

FEW = 5  # So few claims are all shown in full.
PLURALS = {"agrees": "agree", "differs": "differ"}
FALSE_IMPLICATION = "the premise holds and the conclusion fails"
T = TypeVar("T")


def shown(value: Any, for_json: bool = False) -> str | None:
    if isinstance(value, Estimate):
        full = f"{value.value:.6g}", f"{value.error:.2g}"
        return " +- ".join(full if for_json else significant(value))
    if isinstance(value, sp.Float) and not for_json:
        return sp.sstr(value, full_prec=True)  # Its last zeros are digits too.
    if isinstance(value, sp.Basic):
        return formula_json(value) if for_json else formula_text(value)
    return None if value is None else fact_text(value)


def significant(estimate: Estimate) -> tuple[str, str]:
    """Two digits of the error, and the value to the same place."""
    if not estimate.error:
        return repr(float(estimate.value)), "0"
    error = Decimal(f"{estimate.error:.1e}")
    value = Decimal(str(estimate.value)).quantize(error, context=Context(prec=MAX_PREC))
    return f"{value:g}", f"{error:g}"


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


def evidence(judged: Judged) -> str:
    """The witness in a phrase, where it adds to what is printed and derived."""
    witness = judged.judgement.witness
    if witness is None or not (witness.point or judged.claim.kind == "formula"):
        return ""
    where = f"at {place(witness)}: " if witness.point else ""
    if (matrix := judged.matrix) is not None:
        rows = "; ".join(", ".join(map(str, row)) for row in matrix.tolist())
        where = f"for the matrix {rows}: "
    if is_false_implication(judged):
        return where + FALSE_IMPLICATION
    return f"{where}{given(judged.claim)} {witness.left}, derived {witness.right}"


def is_false_implication(judged: Judged) -> bool:
    """Its truth values would read as if the paper denied it, and we affirmed it."""
    return isinstance(judged.printed, sp.Implies) and judged.value is sp.true


def given(claim: Claim) -> str:
    """Only what the paper prints is called printed."""
    return "printed" if claim.origin == "paper" else "stated"


def whole_note(judged: Judged) -> str:
    """For a claim that is read alone, and so without the list of findings."""
    finding = judged.finding
    parts = (finding.text if finding else "", judged.claim.note, special_case(judged.judgement))
    return " ".join(filter(None, parts))


def by_finding(pairs: Iterable[tuple[Finding | None, T]]) -> dict[Finding, list[T]]:
    """Each finding with what it explains, the gravest first."""
    groups: dict[Finding, list[T]] = {}
    for finding, item in pairs:
        if finding:
            groups.setdefault(finding, []).append(item)
    return dict(sorted(groups.items(), key=lambda group: list(RANKS).index(group[0].rank)))


def places(ids: Sequence[str]) -> str:
    """Claim IDs in short: many on one equation or table are counted."""
    groups: dict[str, list[str]] = {}
    for name in ids:
        groups.setdefault(name.partition("/")[0], []).append(name)
    return ", ".join(
        f"{head} ({len(own)} claims)" if own[2:] else ", ".join(own) for head, own in groups.items()
    )


def details(judged: Judged) -> Iterator[tuple[str, str]]:
    judgement = judged.judgement
    yield given(judged.claim), shown(judged.as_written) or ""
    yield "derived", shown(judged.value) or ""
    yield "assuming", conditions(judged.relevant_assumptions)
    yield "witness", evidence(judged)
    yield "finding", judged.finding.title if judged.finding else ""
    yield "reason", judgement.reason if judged.needs_reason else ""
    yield (
        "note",
        " ".join((judged.claim.note, special_case(judgement), *judgement.remarks)).strip(),
    )


def listing(results: Sequence[Judged], among: Sequence[Claim] = ()) -> str:
    """A line for each claim, and the details of those that do not hold."""
    among = among or [judged.claim for judged in results]
    return "\n".join([*(entry(judged, among) for judged in results), *_findings(results)])


def entry(judged: Judged, among: Sequence[Claim]) -> str:
    width = min(max(len(claim.id) for claim in among), 44)
    line = f"{judged.claim.id:{width}}  {judged.verdict:9}  {shown(judged.claim.name)}".rstrip()
    if judged.mpmath_digits and len(among) > FEW:
        line += f"  (mpmath: {judged.mpmath_digits} digits)"
    lines = [
        line if judged.as_recorded else f"{line}  UNEXPECTED: recorded as {judged.claim.recorded}"
    ]
    if len(among) <= FEW or not (judged.judgement.holds and judged.as_recorded):
        lines += [f"    {label:9} {text}" for label, text in details(judged) if text]
    return "\n".join(lines)


def _findings(results: Sequence[Judged]) -> Iterator[str]:
    groups = by_finding((judged.finding, judged.claim.id) for judged in results)
    for rank, findings in groupby(groups, lambda finding: finding.rank):
        yield f"\n{RANKS[rank]}:"
        for finding in findings:
            yield f"  {finding.title}"
            for text in filter(None, (finding.text, f"In {places(groups[finding])}.")):
                yield fill(text, 100, initial_indent=" " * 4, subsequent_indent=" " * 4,
                           break_on_hyphens=False, break_long_words=False)  # fmt: skip


def summary(results: Sequence[Judged]) -> str:
    counts = Counter(judged.verdict for judged in results)
    tally = (f"{n} {PLURALS.get(v, v) if n > 1 else v}" for v in VERDICTS if (n := counts[v]))
    surprises = [judged.claim.id for judged in results if not judged.as_recorded]
    more = f" and {len(surprises) - 10} more" if surprises[10:] else ""
    outcome = (
        f"Not as recorded: {', '.join(surprises[:10])}{more}" if surprises else "All as recorded"
    )
    return f"{len(results)} claim{'s' * (len(results) != 1)}: {', '.join(tally)}. {outcome}."


def markdown_rows(heading: str, rows: Iterable[tuple[str, str]], formulas: dict[str, Any]) -> str:
    """For Jupyter, which typesets what stands between dollar signs."""
    lines = [heading, ""]
    for label, text in rows:
        if isinstance(formulas.get(label), sp.Basic):
            lines.append(f"- {label}: $\\displaystyle {formula_latex(formulas[label])}$")
        elif text:
            lines.append(f"- {label}: {markdown_prose(text)}")
    return "\n".join(lines)


def markdown(judged: Judged) -> str:
    return "\n\n".join([_markdown_entry(judged), *markdown_findings([judged])])


def _markdown_entry(judged: Judged) -> str:
    heading = f"**{escape_markdown(judged.claim.id)}** {judged.verdict}"
    formulas = {given(judged.claim): judged.printed, "derived": judged.value}
    return markdown_rows(heading, details(judged), formulas)


def markdown_prose(text: str) -> str:
    """Text that stays text. A formula in backticks is code."""
    pieces = re.split("(`[^`]+`)", " ".join(text.split()))
    return "".join(
        piece if place % 2 else re.sub(r"\S+", lambda word: escape_markdown(word[0]), piece)
        for place, piece in enumerate(pieces)
    )


def markdown_findings(results: Sequence[Judged]) -> Iterator[str]:
    for finding in by_finding((judged.finding, judged) for judged in results):
        title, text = map(markdown_prose, (finding.title, finding.text))
        yield f"**{title}** ({finding.rank}). {text}".strip()


def markdown_listing(results: Sequence[Judged]) -> str:
    parts = [escape_markdown(summary(results))]
    if len(results) > FEW:
        rows = ((f.claim.id, f.verdict, shown(f.claim.name) or "") for f in results)
        lines = ["Claim | Verdict | Subject", "--- | --- | ---"]
        lines += [" | ".join(map(escape_markdown, row)) for row in rows]
        parts.append("\n".join(f"| {line} |" for line in lines))
    parts += [_markdown_entry(f) for f in results if len(results) <= FEW or not f.judgement.holds]
    return "\n\n".join([*parts, *markdown_findings(results)])
