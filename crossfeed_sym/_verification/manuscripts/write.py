"""A checked manuscript as a linter's lines, and as a document. The author's text stays text."""

from collections import Counter
from collections.abc import Iterator, Sequence

from crossfeed_sym._formulas.printing.layout import ragged
from crossfeed_sym._formulas.printing.passages import Details, Passage, Remarks, as_latex, shortened
from crossfeed_sym._formulas.printing.phrases import Formula, Math, Phrase, joined
from crossfeed_sym._formulas.printing.prose import prose
from crossfeed_sym._verification.manuscripts.find.pieces import Gap, Place
from crossfeed_sym._verification.manuscripts.record import Entry, Statement
from crossfeed_sym._verification.write import claims_text

SIGNS = claims_text.SIGNS | {"like": Math("like", r"\sim")}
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


def _relation(statement: Statement) -> Phrase:
    return joined([Formula(statement.left), SIGNS[statement.sign], Formula(statement.right)], " ")


def uses(entry: Entry) -> list[Phrase]:
    return [[_relation(s), f" ({s.place.seen_from(entry.place)})"] for s in entry.outcome.uses]


def note(entry: Entry) -> str:
    judgement = entry.outcome.judgement
    remarks = judgement.remarks if judgement else ()
    oddity = entry.outcome.oddity
    return " ".join([*remarks, *[f"{oddity[:1].upper()}{oddity[1:]}."] * bool(oddity)])


def _witness(entry: Entry) -> Phrase:
    witness = entry.outcome.judgement and entry.outcome.judgement.witness
    if not witness:
        return ""
    left, right = map(claims_text.number, (witness.left, witness.right))
    return [claims_text.where(witness), "left ", left, ", right ", right]


def _heading(entry: Entry) -> str:
    standing = entry.standing
    if standing == "worth a look":
        standing = f"{entry.outcome.verdict or entry.outcome.kind}, {standing}"
    return ": ".join(filter(None, (entry.label, standing, entry.outcome.said)))


def details(entry: Entry) -> Details:
    statement, corrected = entry.statement, entry.outcome.corrected
    rows = [
        ("read as", _relation(statement)) if statement else ("typed", shortened(entry.text)),
        ("witness", _witness(entry)),
        ("corrected", "" if corrected is None else Formula(corrected)),
        *(("uses", used) for used in uses(entry)),
        ("note", note(entry) * bool(entry.outcome.judgement)),
    ]
    return _at(entry.place, _heading(entry), rows)


def _at(place: Place, words: str, rows: Sequence[tuple[str, Phrase]] = ()) -> Details:
    return Details(str(place), f": {words}", rows, is_quoted=True)


def _of(entries: Sequence[Entry], *standings: str) -> list[Entry]:
    return [entry for entry in entries if entry.standing in standings]


def _unread(entries: Sequence[Entry], gaps: Sequence[Gap], everything: bool) -> list[Details]:
    """What was not read. Unless all is listed, each cause is given once, where it first stands."""
    causes: dict[str, list[Entry]] = {}
    for entry in [] if everything else _of(entries, "unread"):
        causes.setdefault(entry.outcome.said, []).append(entry)
    said = {gap.message for gap in gaps}
    return [_at(gap.place, f"not read: {gap.message}") for gap in gaps] + [
        _at(first.place, _heading(first) + f" (and {len(more)} more)" * bool(more))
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


def listing(entries: Sequence[Entry], gaps: Sequence[Gap], everything: bool) -> Passage:
    first = _of(entries, "differs") + _of(entries, "worth a look")
    rest = _of(entries, *list(NOUNS)[2:]) if everything else []
    unread = _unread(entries, gaps, everything)
    return [*map(details, first + rest), *unread, Remarks([counts(entries, gaps)])]


def sections(entries: Sequence[Entry], gaps: Sequence[Gap], everything: bool) -> Iterator[str]:
    def each(*standings: str) -> list[Details]:
        return list(map(details, _of(entries, *standings)))

    yield ragged(prose(counts(entries, gaps)))
    for title, own in {
        "What differs": each("differs"),
        "Worth a look": each("worth a look"),
        "What holds": each("proved", "agrees") * everything,
        "Not judged": each("undecided", "definition", "premise") * everything,
        "Not read": _unread(entries, gaps, everything) + each("unread") * everything,
    }.items():
        yield from [f"\\section*{{{title}}}", as_latex(own)] if own else ()
