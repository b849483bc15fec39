"""`verify` on a manuscript, and its result."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas.printing import phrases
from crossfeed_sym._formulas.printing.passages import Passage
from crossfeed_sym._formulas.result import Result
from crossfeed_sym._verification.listing import Listing
from crossfeed_sym._verification.manuscripts import write
from crossfeed_sym._verification.manuscripts.find.files import is_manuscript
from crossfeed_sym._verification.manuscripts.find.pieces import Gap
from crossfeed_sym._verification.manuscripts.record import Entry, Kind
from crossfeed_sym._verification.write.document import article


@dataclass(frozen=True)
class Relation(Result):
    """Two sides and a sign. ``printed`` is the right side; ``derived`` is that side corrected,
    where that could be done, and else the left side. ``equation`` is the author's label."""

    id: str
    source: str
    equation: str
    file: str
    line: int
    kind: Kind
    text: str
    left: sp.Expr | None
    printed: sp.Expr | None
    derived: sp.Expr | None
    verdict: str | None
    worth_a_look: bool
    digits: int | None
    reason: str
    witness: dict[str, str | dict[str, str]] | None
    uses: tuple[str, ...]
    note: str
    _entry: Entry = field(repr=False, compare=False)
    # What only the claims of derivation files have.
    recorded: None = None
    finding: None = None
    mpmath_digits: None = None
    in_paper: bool = True

    def _passages(self, width: int) -> list[Passage]:
        return [write.details(self._entry)]


@dataclass(frozen=True)
class Manuscript(Listing[Relation]):
    """The relations in the order of the text; one can be had by its ID or label too.

    ``not_read`` names the parts of the source that were passed over, such as a missing file.
    """

    _gaps: tuple[Gap, ...]
    _names: tuple[str, ...]
    _all: bool

    def _by_name(self) -> dict[str, Relation]:
        return {key: one for one in self for key in (one.equation, one.id) if key}

    @property
    def not_read(self) -> tuple[str, ...]:
        return tuple(map(str, self._gaps))

    @property
    def _entries(self) -> list[Entry]:
        return [relation._entry for relation in self]

    def _passages(self, width: int) -> list[Passage]:
        return [write.listing(self._entries, self._gaps, self._all)]

    def to_latex(self) -> str:
        """The sections of the report."""
        return "\n\n".join(write.sections(self._entries, self._gaps, self._all))

    @property
    def _summary(self) -> str:
        return write.counts(self._entries, self._gaps)

    def _document(self) -> str:
        return article("A manuscript, checked", [self.to_latex()], ", ".join(self._names))

    def _exit_status(self) -> int:
        return int(any(relation.verdict == "differs" for relation in self))


def manuscripts(targets: Sequence[object], assume: object) -> list[Path]:
    """The targets, if they are manuscripts."""
    words = [w for t in targets for w in (t if isinstance(t, list | tuple) else [t])]
    files = [Path(str(word)) for word in words if is_manuscript(word)]
    if files and len(files) < len(words):
        raise InputError("give manuscripts, or derivation files and claim IDs, but not both")
    if assume and not files:
        raise InputError("--assume goes with a manuscript; a derivation file states its own")
    return files


def checked(
    files: Sequence[Path],
    assume: str | Sequence[str],
    digits: int,
    all: bool,
    output: Path | None = None,
) -> Manuscript:
    """``output`` is a file that is about to be written."""
    # The claims of derivation files should not wait for these to load.
    from crossfeed_sym._verification.manuscripts.chapters import entries
    from crossfeed_sym._verification.manuscripts.find.walk import find

    conditions = list(assume) if isinstance(assume, list | tuple) else [assume] * bool(assume)
    if any(not isinstance(condition, str) for condition in conditions):
        raise InputError('give each assumption as text, such as "0 < p < 1"')
    pieces, opened = find(files)
    if output and output.exists() and any(map(output.samefile, opened)):
        raise InputError(f"{output} is part of the manuscript, and is kept; name another file")
    found = list(entries(pieces, list(map(str, conditions)), digits))
    gaps = tuple(gap for gap in found if isinstance(gap, Gap))
    seen: dict[str, int] = {}
    relations = []
    for entry in (entry for entry in found if isinstance(entry, Entry)):
        name = str(entry.place)
        seen[name] = count = seen.get(name, 0) + 1
        relations.append(_public(entry, name if count == 1 else f"{name}.{count}"))
    return Manuscript(tuple(relations), gaps, tuple(map(str, files)), all)


def _public(entry: Entry, id: str) -> Relation:
    outcome, judgement = entry.outcome, entry.outcome.judgement
    left, right = entry.statement.sides if entry.statement else (None, None)
    return Relation(
        id=id,
        source=entry.place.file,
        equation=entry.label,
        file=entry.place.file,
        line=entry.place.line,
        kind=outcome.kind,
        text=entry.text,
        left=left,
        printed=right,
        derived=(left if judgement else None) if outcome.corrected is None else outcome.corrected,
        verdict=outcome.verdict,
        worth_a_look=entry.standing == "worth a look",
        digits=judgement.digits if judgement else None,
        reason=outcome.said,
        witness=asdict(judgement.witness) if judgement and judgement.witness else None,
        uses=tuple(map(phrases.text, write.uses(entry))),
        note=write.note(entry),
        _entry=entry,
    )
