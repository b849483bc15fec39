"""The errata as a page of Markdown. Nothing on it depends on the speed of the machine."""

from collections.abc import Iterator, Mapping, Sequence

from crossfeed_sym._verification.judge.record import Chapter, Finding
from crossfeed_sym._verification.write import claims_text
from crossfeed_sym._verification.write.claims_text import citation, escape_markdown

INTRODUCTION = """# Errata

`crossfeed report errata.md` generates this page from the derivations. It lists each claim that
differs from what is derived, and then the equations that are not claims. The texts were
transcribed by OCR, so a slip in one formula may not be the authors'. To derive an entry afresh,
give its ID to `crossfeed verify`; `crossfeed latex` typesets its corrected form."""
LONGEST = 400  # characters of a formula


def page(chapters: Sequence[Chapter], findings: Mapping[str, Finding]) -> str:
    parts = [INTRODUCTION]
    for chapter in chapters:
        parts += chapter_errata(chapter, [findings[claim.id] for claim in chapter.claims])
    return "\n\n".join([*parts, *left_out(chapters)]) + "\n"


def chapter_errata(chapter: Chapter, findings: Sequence[Finding]) -> list[str]:
    entries = [_entry(finding) for finding in findings if finding.verdict == "differs"]
    title = ": ".join(filter(None, (chapter.source, chapter.title)))
    return [f"## {escape_markdown(title)}", *entries] if entries else []


def _entry(finding: Finding) -> str:
    name = claims_text.shown(finding.claim.name)
    lines = [
        f"**{escape_markdown(finding.claim.id)}**" + (f", {escape_markdown(name)}" if name else ""),
        "",
    ]
    for label, text in claims_text.details(finding):
        if label in ("printed", "derived", "assuming") and text:
            code = f"`{' '.join(text.replace('`', chr(39)).split())}`"
            text = code if len(text) <= LONGEST else "too long for this page"
        else:
            text = escape_markdown(text)
        lines += [f"- {label.capitalize()}: {text}"] if text else []
    return "\n".join(lines)


def left_out(chapters: Sequence[Chapter]) -> Iterator[str]:
    papers = dict.fromkeys(chapter.paper for chapter in chapters if chapter.omitted)
    yield from ["## Equations left out"] if papers else []
    for paper in papers:
        own = [chapter for chapter in chapters if chapter.paper == paper]
        rows = [
            f"| {escape_markdown(reason)} | {escape_markdown(', '.join(equations))} |"
            for reason, equations in claims_text.omitted_by_reason(own).items()
        ]
        yield f"### {escape_markdown(citation(own))}"
        yield "\n".join(["| Reason | Equations |", "| --- | --- |", *rows])
