"""The errata as a page of Markdown. Nothing on it depends on the speed of the machine."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby

from crossfeed_sym._formulas.printing import phrases
from crossfeed_sym._formulas.printing.passages import Table, as_markdown
from crossfeed_sym._formulas.printing.phrases import escape_markdown, markdown_prose
from crossfeed_sym._verification.judge.findings import RANKS
from crossfeed_sym._verification.judge.record import Chapter, Claim, Judged
from crossfeed_sym._verification.write import claims_text

INTRODUCTION = """# Errata

Each finding is one error, stated once, with the claims that suffer from it. The gravest come
first; remarks are not errors. Where a source was transcribed, a slip in one formula may not be
the authors'; where it is a manuscript, a published version may have mended it.
`crossfeed verify ID` derives a claim afresh and shows it in full, and
`crossfeed latex ID` typesets its corrected form. `crossfeed report errata.md` writes this page."""
LONGEST = 90  # characters of a formula
SHOWN = 3  # claims under one finding


def page(chapters: Sequence[Chapter], results: Mapping[str, Judged]) -> str:
    wrong = {name for name, judged in results.items() if judged.verdict == "differs"}
    return outline(chapters, wrong, lambda claim: entry(results[claim.id]))


def outline(chapters: Sequence[Chapter], wrong: set[str], line: Callable[[Claim], str]) -> str:
    """The page, given the IDs that differ and a way to write the line of one."""
    claims = [claim for chapter in chapters for claim in chapter.claims]
    groups = claims_text.by_finding((c.reported(c.id in wrong), c) for c in claims)
    parts = [INTRODUCTION, *["No claim differs."] * (not wrong)]
    for rank, findings in groupby(groups, lambda finding: finding.rank):
        parts.append(f"## {RANKS[rank]}")
        for finding in findings:
            shown = [claim for claim in groups[finding] if claim.id in wrong][:SHOWN]
            lines = list(map(line, shown))
            if others := [claim.id for claim in groups[finding] if claim not in shown]:
                listed = escape_markdown(claims_text.places(others))
                lines.append(f"- {'Also' if shown else 'On'} {listed}.")
            title, text = map(markdown_prose, (finding.title, finding.text))
            parts += filter(None, (f"### {title}", text, "\n".join(lines)))
    if alone := [line(claim) for claim in claims if claim.id in wrong and not claim.finding]:
        parts += ["## Other differences" if groups else "## Differences", "\n".join(alone)]
    return "\n\n".join([*parts, *_left_out(chapters)]) + "\n"


def entry(judged: Judged) -> str:
    """One line: both sides if they are short, or else the witness, or the entry that differs."""
    claim, name = judged.claim, claims_text.shown(judged.claim.name)
    sides = [_code(claims_text.shown(side) or "") for side in (judged.as_written, judged.value)]
    evidence = escape_markdown(phrases.text(claims_text.evidence(judged)))
    if not evidence or (claim.kind == "formula" and max(map(len, sides)) <= LONGEST):
        evidence = f"{claims_text.given(claim)} {sides[0]}, derived {sides[1]}"
    elif len(evidence) > LONGEST and judged.needs_reason and claim.kind == "formula":
        evidence = escape_markdown(judged.judgement.reason)
    if claim.kind in ("estimate", "fact") and judged.needs_reason:
        evidence += f" ({escape_markdown(judged.judgement.reason)})"
    subject = f", {markdown_prose(name)}" if name else ""
    special = phrases.text(claims_text.special_case(judged.judgement))
    note = markdown_prose(f"{claim.note} {special}".strip())
    return f"- **{escape_markdown(claim.id)}**{subject}: {evidence}. {note}".strip()


def _code(text: str) -> str:
    return f"`{' '.join(text.replace('`', chr(39)).split())}`"


def _left_out(chapters: Sequence[Chapter]) -> Iterator[str]:
    papers = claims_text.left_out(chapters)
    yield from ["## Equations left out"] if papers else []
    for source, reasons in papers:
        yield f"### {escape_markdown(source)}"
        yield as_markdown([Table([("Reason", "Equations"), *reasons])])
