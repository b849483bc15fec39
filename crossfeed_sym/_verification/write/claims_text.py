"""Judged claims in passages, and the phrases that all verdicts share."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import MAX_PREC, Context, Decimal
from itertools import groupby
from typing import Any, TypeVar

import sympy as sp

from crossfeed_sym._formulas.printing import phrases
from crossfeed_sym._formulas.printing.formula import (
    condition_text,
    formula_json,
    formula_latex,
    formula_text,
)
from crossfeed_sym._formulas.printing.latex import RELATIONS, decimal_latex, symbol
from crossfeed_sym._formulas.printing.passages import Details, Display, Paragraph, Passage, Table
from crossfeed_sym._formulas.printing.phrases import Formula, Math, Phrase, joined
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
NUMBER = re.compile(r"-?\d+\.?\d*(?:[eE][-+]?\d+)?")
SIGNS = {sign: Math(sign, latex) for sign, latex in (RELATIONS | {"=": "="}).items()}
SIGNS |= {"approx": Math("~=", r"\approx"), "like": Math("~", r"\sim")}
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


def number(text: str) -> Math | str:
    """A witness's value, which is a decimal, a fraction or words."""
    if NUMBER.fullmatch(text):
        mantissa, mark, exponent = text.lower().partition("e")
        power = decimal_latex(mark + exponent)
        return Math(text, r"\allowbreak ".join(re.findall(".{1,20}", mantissa)) + power)
    return Math(text, text) if re.fullmatch(r"-?\d{1,15}/\d{1,15}", text) else text


def _value(value: Any) -> Phrase:
    text = shown(value) or ""
    is_formula = isinstance(value, sp.Basic) and not value.is_Float
    return Formula(value, text) if is_formula else number(text)


def conditions(assumptions: Iterable[sp.Basic]) -> Phrase:
    return joined([Formula(one, condition_text(one)) for one in assumptions])


def citation(chapters: Sequence[Chapter]) -> str:
    """What the sources of one paper's sections have in common: its authors and year."""
    cited = re.match(
        r".*?\(\d{4}\w?\)|.*?(?=, (?:Sect|App|Tab|Chap|Fig|Eq|Supp|\d)|$)", chapters[0].source
    )
    return cited[0] if cited and cited[0] else chapters[0].paper


def by_paper(chapters: Sequence[Chapter]) -> dict[str, list[Chapter]]:
    papers: dict[str, list[Chapter]] = {}
    for chapter in chapters:
        papers.setdefault(chapter.paper, []).append(chapter)
    return papers


def left_out(chapters: Sequence[Chapter]) -> list[tuple[str, list[tuple[str, str]]]]:
    """The citation of each paper that has equations left out, with each reason and its list."""
    papers = []
    for own in by_paper(chapters).values():
        found: dict[str, list[str]] = {}
        for reason, equations in (pair for chapter in own for pair in chapter.omitted):
            found.setdefault(str(reason), []).extend(map(str, equations))
        if rows := [(why, ", ".join(dict.fromkeys(which))) for why, which in found.items()]:
            papers.append((citation(own), rows))
    return papers


def place(witness: Witness) -> Phrase:
    def coordinate(x: str, value: Math | str) -> Phrase:
        if isinstance(value, Math):
            return Math(f"{x} = {value.text}", f"{symbol(x)} = {value.latex}")
        return [Math(f"{x} =", f"{symbol(x)} ="), " ", value]

    return joined([coordinate(x, number(value)) for x, value in witness.point.items()])


def where(witness: Witness) -> Phrase:
    return ["at ", place(witness), ": "] if witness.point else ""


def special_case(judgement: Judgement) -> Phrase:
    special = judgement.holds_if
    return "" if special is None else ["The formula as given holds if ", conditions([special]), "."]


def remarks(judgement: Judgement, first: str = "") -> Phrase:
    return joined([p for p in (first, special_case(judgement), *judgement.remarks) if p], " ")


def evidence(judged: Judged) -> Phrase:
    """The witness in a phrase, where it adds to what is printed and derived."""
    witness = judged.judgement.witness
    if witness is None or not (witness.point or judged.claim.kind == "formula"):
        return ""
    opening = where(witness)
    if (matrix := judged.matrix) is not None:
        rows = "; ".join(", ".join(map(str, row)) for row in matrix.tolist())
        small = formula_latex(matrix).replace("pmatrix", "smallmatrix")
        opening = ["for the matrix ", Math(rows, rf"\left({small}\right)"), ": "]
    if isinstance(judged.printed, sp.Implies) and judged.value is sp.true:
        # Its truth values would read as if the paper denied it, and we affirmed it.
        return [opening, "the premise holds and the conclusion fails"]
    left, right = number(witness.left), number(witness.right)
    return [opening, f"{given(judged.claim)} ", left, ", derived ", right]


def given(claim: Claim) -> str:
    """Only what the paper prints is called printed."""
    return "printed" if claim.origin == "paper" else "stated"


def whole_note(judged: Judged) -> str:
    """For a claim that is read alone, and so without the list of findings."""
    finding = judged.finding
    parts = (finding.text if finding else "", judged.claim.note, special_case(judged.judgement))
    return phrases.text(joined([part for part in parts if part], " "))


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


def listing(results: Sequence[Judged], among: Sequence[Claim] = ()) -> list[Passage]:
    """A line for each claim, the details of those that do not hold, and their findings."""
    among = among or [judged.claim for judged in results]
    entries = [entry(judged, among) for judged in results]
    if len(among) > FEW:
        rows = [(j.claim.id, j.verdict, shown(j.claim.name) or "") for j in results]
        entries.insert(0, Display("", Table([("Claim", "Verdict", "Subject"), *rows])))
    return [entries, *_findings(results)]


def entry(judged: Judged, among: Sequence[Claim]) -> Details | Display:
    claim = judged.claim
    padding = " " * (min(max(len(other.id) for other in among), 44) - len(claim.id))
    rest = f"{padding}  {judged.verdict:9}  {shown(claim.name)}".rstrip()
    if judged.mpmath_digits and len(among) > FEW:
        rest += f"  (mpmath: {judged.mpmath_digits} digits)"
    if not judged.as_recorded:
        rest += f"  UNEXPECTED: recorded as {claim.recorded}"
    elif judged.judgement.holds and len(among) > FEW:
        return Display(claim.id + rest)  # When it is typeset, its row in the table is enough.
    rows = [
        (given(claim), _value(judged.as_written)),
        ("derived", _value(judged.value)),
        ("assuming", conditions(judged.relevant_assumptions)),
        ("witness", evidence(judged)),
        ("finding", judged.finding.title if judged.finding else ""),
        ("reason", judged.judgement.reason if judged.needs_reason else ""),
        ("note", remarks(judged.judgement, claim.note.strip())),
    ]
    return Details(claim.id, rest, rows)


def _findings(results: Sequence[Judged]) -> Iterator[Passage]:
    groups = by_finding((judged.finding, judged.claim.id) for judged in results)
    for rank, findings in groupby(groups, lambda finding: finding.rank):
        told = (
            Details(f"  {one.title}", rows=[("", one.text), ("", f"In {places(groups[one])}.")])
            for one in findings
        )
        yield [Paragraph(f"{RANKS[rank]}:"), *told]


def summary(results: Sequence[Judged]) -> str:
    counts = Counter(judged.verdict for judged in results)
    tally = (f"{n} {PLURALS.get(v, v) if n > 1 else v}" for v in VERDICTS if (n := counts[v]))
    surprises = [judged.claim.id for judged in results if not judged.as_recorded]
    more = f" and {len(surprises) - 10} more" if surprises[10:] else ""
    outcome = (
        f"Not as recorded: {', '.join(surprises[:10])}{more}" if surprises else "All as recorded"
    )
    return f"{len(results)} claim{'s' * (len(results) != 1)}: {', '.join(tally)}. {outcome}."
