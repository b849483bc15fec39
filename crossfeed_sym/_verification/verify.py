"""Judging the claims of derivation files."""

import warnings
from collections.abc import Callable, Collection, Sequence
from contextvars import ContextVar
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from functools import partial
from typing import ClassVar, TypeAlias

import sympy as sp

from crossfeed_sym._core.errors import InterruptedWarning, whole_number
from crossfeed_sym._formulas.printing.passages import Passage, Remarks, as_text
from crossfeed_sym._formulas.result import Result
from crossfeed_sym._verification.derivation_files import Target
from crossfeed_sym._verification.judge.comparison import LEAST_DIGITS, MAX_DIGITS
from crossfeed_sym._verification.judge.record import Claim, Estimate, Judged
from crossfeed_sym._verification.judging import Selection
from crossfeed_sym._verification.listing import Listing
from crossfeed_sym._verification.manuscripts.manuscript import Manuscript, checked, manuscripts
from crossfeed_sym._verification.write import claims_latex, claims_text

MAX_WORKERS = 256
# A formula, a printed decimal, an estimate, or the word, count or collection of a fact.
Stated: TypeAlias = sp.Basic | Decimal | Estimate | float | Collection[object] | None
# The command sets this, to print the entry of each claim as soon as those before it are done.
listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


@dataclass(frozen=True)
class VerifiedClaim(Result):
    """One claim. ``printed`` and ``derived`` are SymPy objects where they are formulas."""

    id: str
    source: str
    equation: str
    printed: Stated
    derived: Stated
    verdict: str
    recorded: str
    digits: int | None
    reason: str
    witness: dict[str, str | dict[str, str]] | None
    note: str
    finding: str | None
    in_paper: bool
    mpmath_digits: int | None
    _judged: Judged = field(repr=False, compare=False)

    _spellings: ClassVar = dict.fromkeys(
        ("printed", "derived"), partial(claims_text.shown, for_json=True)
    )

    def _passages(self, width: int) -> list[Passage]:
        return claims_text.listing([self._judged])

    def to_latex(self) -> str:
        """The claim as it stands in the report's derivation."""
        return claims_latex.entry(self._judged)


@dataclass(frozen=True)
class Verification(Listing[VerifiedClaim]):
    """The claims, in order. One can be had by its ID too."""

    _asked: tuple[Claim, ...] = field(default=(), compare=False)

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C left some claims unjudged."""
        return len(self) < len(self._asked)

    def _by_name(self) -> dict[str, VerifiedClaim]:
        return {claim.id: claim for claim in self}

    def __repr__(self) -> str:
        return f"<Verification: {self._summary}>"

    @property
    def _summary(self) -> str:
        stopped = f"Interrupted after {len(self)} of {len(self._asked)} claims. "
        return stopped * self.interrupted + claims_text.summary(self._results)

    @property
    def _results(self) -> list[Judged]:
        return [claim._judged for claim in self]

    def _passages(self, width: int) -> list[Passage]:
        return [*claims_text.listing(self._results, self._asked), Remarks([self._summary])]

    def to_latex(self) -> str:
        return "\n\n".join(claim.to_latex() for claim in self)

    def _exit_status(self) -> int:
        if self.interrupted:
            return 130
        surprises = [judged for judged in self._results if not judged.as_recorded]
        if any(
            "differs" in (f.claim.recorded, f.verdict) and f.verdict != "undecided"
            for f in surprises
        ):
            return 1
        return 3 if surprises else 0


def verify(
    *targets: Target | Sequence[Target],
    digits: int = 50,
    workers: int | None = None,
    assume: str | Sequence[str] = (),
    all: bool = False,
) -> Verification | Manuscript:
    """Check each step of a manuscript; or derive what papers print, and say whether it holds.

    ``targets`` are manuscripts (.tex, .md, .qmd or .Rmd); or else derivation files, folders of
    them, or prefixes of claim IDs; by default, every shipped claim. ``digits`` is the precision of
    numerical checks, and of mpmath's check on each defining integral. ``workers`` is the number of
    processes for claims: by default, one for each core. Ctrl-C returns the claims that were
    finished, with a warning. In a manuscript, ``assume`` gives ranges or definitions, such as
    "0 < p < 1", and ``all`` also prints what needs no attention.

    >>> claim = verify("thesis:B.6")["thesis:B.6"]
    >>> claim.verdict, claim.mpmath_digits
    ('proved', 50)
    """
    if files := manuscripts(targets, assume):
        return checked(files, assume, checked_digits(digits), all)
    found = verified(Selection(targets, checked_digits(digits)), workers)
    if found.interrupted:
        warnings.warn(f"interrupted after {len(found)} claims", InterruptedWarning, stacklevel=3)
    return found


def checked_digits(digits: int) -> int:
    return max(whole_number("digits", digits, 1, MAX_DIGITS), LEAST_DIGITS)


def verified(selection: Selection, workers: int | None) -> Verification:
    workers = None if workers is None else whole_number("workers", workers, 1, MAX_WORKERS)
    asked, done, told = tuple(claim for _, claim in selection.claims), dict[int, Judged](), 0
    tell = listener.get()
    token = listener.set(None)  # A derivation may verify something in its turn.
    try:
        for place, judged in selection.results(workers):
            done[place] = judged
            while tell and told in done:
                tell(as_text([claims_text.entry(done[told], asked)]))
                told += 1
    except KeyboardInterrupt:
        if not done:
            raise
    finally:
        listener.reset(token)
    return Verification(tuple(_public(done[place]) for place in sorted(done)), asked)


def _public(found: Judged) -> VerifiedClaim:
    claim, judgement = found.claim, found.judgement
    heading = (claim.id, claim.source, claim.equation, found.printed, found.value)
    witness = asdict(judgement.witness) if judgement.witness else None
    verdict = (judgement.verdict, claim.recorded, judgement.digits, judgement.reason, witness)
    finding = found.finding.title if found.finding and found.verdict == "differs" else None
    about = (claims_text.whole_note(found), finding, claim.origin == "paper")
    return VerifiedClaim(*heading, *verdict, *about, found.mpmath_digits, found)
