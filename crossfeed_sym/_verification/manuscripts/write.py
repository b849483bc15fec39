"""A checked manuscript as a linter's lines, and as LaTeX. The author's text stays text."""

from collections import Counter
from collections.abc import Iterator, Sequence

import crossfeed_sym
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._verification.manuscripts.find.pieces import Gap
from crossfeed_sym._verification.manuscripts.record import Entry, Statement
from crossfeed_sym._verification.write import claims_latex, claims_text
from crossfeed_sym._verification.write.claims_latex import paragraph, prose
from crossfeed_sym._verification.write.document import PREAMBLE

SIGNS = {"approx": "~="}
LATEX_SIGNS = {"approx": r"\approx", "<=": r"\le", ">=": r"\ge", "!=": r"\ne"}
NOUNS = {  # For one and for several, in the order of the line of counts.
    "differs": ("differs", "differ"),
    "worth a look": ("worth a look",) * 2,
    "proved": ("proved",) * 2,
    "agrees": ("agrees", "agree"),
    "undecided": ("undecided",) * 2,
    "definition": ("definition", "definitions"),
    "premise": ("premise", "premises"),
    "unread": ("unread",) * 2,
}
ALWAYS_COUNTED = ("differs", "worth a look", "undecided", "unread")
LONG = 300  # Characters of a formula that are shown.


def spelled(statement: Statement) -> str:
    sign = SIGNS.get(statement.sign, statement.sign)
    return f"{formula_text(statement.left)} {sign} {formula_text(statement.right)}"


def uses(entry: Entry) -> list[str]:
    return [f"{spelled(s)} ({s.place.seen_from(entry.place)})" for s in entry.outcome.uses]


def note(entry: Entry) -> str:
    judgement = entry.outcome.judgement
    remarks = judgement.remarks if judgement else ()
    oddity = entry.outcome.oddity
    return " ".join([*remarks, *[f"{oddity[:1].upper()}{oddity[1:]}."] * bool(oddity)])


def _witness(entry: Entry) -> str:
    witness = entry.outcome.judgement and entry.outcome.judgement.witness
    if not witness:
        return ""
    where = f"at {claims_text.place(witness)}: " if witness.point else ""
    return f"{where}left {witness.left}, right {witness.right}"


def _heading(entry: Entry) -> str:
    standing = entry.standing
    if standing == "worth a look":
        standing = f"{entry.outcome.verdict or entry.outcome.kind}, {standing}"
    return ": ".join(filter(None, (entry.label, standing, entry.outcome.said)))


def lines(entry: Entry) -> str:
    corrected = entry.outcome.corrected
    rows = [
        ("read as", spelled(entry.statement)) if entry.statement else ("typed", entry.text),
        ("witness", _witness(entry)),
        ("corrected", "" if corrected is None else formula_text(corrected)),
        *(("uses", used) for used in uses(entry)),
        ("note", note(entry) * bool(entry.outcome.judgement)),
    ]
    details = (f"    {label:9} {_cut(text)}" for label, text in rows if text)
    return _printable("\n".join([f"{entry.place}: {_heading(entry)}", *details]))


def _cut(text: str) -> str:
    return text if len(text) <= LONG else f"{text[:LONG]} ..."


def _printable(text: str) -> str:
    """A source's control characters must not reach the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in text)


def _of(entries: Sequence[Entry], *standings: str) -> list[Entry]:
    return [entry for entry in entries if entry.standing in standings]


def _unread(entries: Sequence[Entry], gaps: Sequence[Gap], everything: bool) -> list[str]:
    """What was not read. Unless all is listed, each cause is given once, where it first stands."""
    causes: dict[str, list[Entry]] = {}
    for entry in [] if everything else _of(entries, "unread"):
        causes.setdefault(entry.outcome.said, []).append(entry)
    said = {gap.message for gap in gaps}
    return [f"{gap.place}: not read: {gap.message}" for gap in gaps] + [
        f"{first.place}: {_heading(first)}" + f" (and {len(more)} more)" * bool(more)
        for cause, (first, *more) in causes.items()
        if cause not in said
    ]


def counts(entries: Sequence[Entry], gaps: Sequence[Gap]) -> str:
    count = Counter(entry.standing for entry in entries)
    tally = [
        f"{count[standing]} {nouns[count[standing] != 1]}"
        for standing, nouns in NOUNS.items()
        if count[standing] or standing in ALWAYS_COUNTED
    ]
    parts = f"; {len(gaps)} part{'s' * (len(gaps) != 1)} of the source not read" * bool(gaps)
    return f"{len(entries)} relation{'s' * (len(entries) != 1)}: {', '.join(tally)}{parts}."


def listing(entries: Sequence[Entry], gaps: Sequence[Gap], everything: bool) -> str:
    first = _of(entries, "differs") + _of(entries, "worth a look")
    rest = _of(entries, *list(NOUNS)[2:]) if everything else []
    unread = map(_printable, _unread(entries, gaps, everything))
    return "\n".join([*map(lines, first + rest), *unread, counts(entries, gaps)])


def typeset(entry: Entry) -> str:
    heading = rf"\textbf{{{prose(entry.place)}}}: {prose(_heading(entry))}."
    outcome, statement = entry.outcome, entry.statement
    if statement is None:
        return paragraph(f"{heading}\n\\texttt{{{prose(_cut(entry.text))}}}")
    parts = [heading, _typeset(statement)]
    if witness := outcome.judgement and outcome.judgement.witness:
        where = f"At {claims_latex.place(witness)}, the" if witness.point else "The"
        left, right = claims_latex.number(witness.left), claims_latex.number(witness.right)
        parts.append(f"{where} left side is {left} and the right side {right}.")
    if outcome.corrected is not None:
        parts.append("Corrected, the right side is" + claims_latex.stated(outcome.corrected))
    for used in outcome.uses:
        parts.append(f"It uses {prose(used.place.seen_from(entry.place))}: {_typeset(used)}")
    return paragraph("\n".join(part.strip() for part in (*parts, prose(note(entry))) if part))


def _typeset(statement: Statement) -> str:
    left, right = map(claims_latex.inline, statement.sides)
    sign = LATEX_SIGNS.get(statement.sign, statement.sign if len(statement.sign) == 1 else r"\sim")
    return f"{left} ${sign}$ {right}" + "." * right.endswith("$")


def fragment(entries: Sequence[Entry], gaps: Sequence[Gap], everything: bool) -> Iterator[str]:
    yield paragraph(prose(counts(entries, gaps)))
    sections = {
        "What differs": _of(entries, "differs"),
        "Worth a look": _of(entries, "worth a look"),
        "What holds": _of(entries, "proved", "agrees") * everything,
        "Not judged": _of(entries, "undecided", "definition", "premise") * everything,
    }
    for title, own in sections.items():
        yield from [f"\\section*{{{title}}}", *map(typeset, own)] if own else ()
    unread = [paragraph(prose(line)) for line in _unread(entries, gaps, everything)]
    unread += map(typeset, _of(entries, "unread") * everything)
    yield from [r"\section*{Not read}", *unread] if unread else ()


def document(body: str, files: Sequence[str]) -> str:
    title = (
        f"\\begin{{center}}\n{{\\LARGE A manuscript, checked}}\\\\[2ex]\n{prose(', '.join(files))}"
        f"\\\\\nGenerated by crossfeed-sym {crossfeed_sym.__version__}\n\\end{{center}}"
    )
    return "\n\n".join([PREAMBLE, title, body, "\\end{document}\n"])
