"""Judging the claims of derivation files."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from crossfeed_sym._core.errors import UndecidedError, whole_number
from crossfeed_sym._core.progress import progress
from crossfeed_sym._formulas.result import Result
from crossfeed_sym._verification.derivation_files import Target, blaming, select
from crossfeed_sym._verification.judge.comparison import LEAST_DIGITS, MAX_DIGITS
from crossfeed_sym._verification.judge.judge import judge
from crossfeed_sym._verification.judge.record import Chapter, Claim, Judged, Judgement
from crossfeed_sym._verification.write import claims_latex, claims_text


@dataclass(frozen=True)
class VerifiedClaim(Result):
    """One claim. ``printed`` and ``derived`` are SymPy objects where they are formulas."""

    id: str
    source: str
    equation: str
    printed: Any
    derived: Any
    verdict: str
    recorded: str
    digits: int | None
    reason: str
    witness: dict[str, Any] | None
    note: str
    finding: str | None
    in_paper: bool
    _judged: Judged = field(repr=False, compare=False)

    def to_text(self) -> str:
        return claims_text.listing([self._judged])

    def to_latex(self) -> str:
        return claims_latex.entry(self._judged)

    def to_json(self) -> dict[str, Any]:
        found = {f.name: getattr(self, f.name) for f in fields(self) if f.repr}
        return found | {
            k: claims_text.shown(found[k], for_json=True) for k in ("printed", "derived")
        }

    def _repr_markdown_(self) -> str:
        return claims_text.markdown(self._judged)


@dataclass(frozen=True)
class Verification(Result, Sequence[VerifiedClaim]):
    """The claims, in order. One can be had by its ID too."""

    _claims: tuple[VerifiedClaim, ...]

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, str):
            return {claim.id: claim for claim in self._claims}[place]
        return self._claims[place]

    def __len__(self) -> int:
        return len(self._claims)

    def __iter__(self) -> Iterator[VerifiedClaim]:
        return iter(self._claims)

    def __repr__(self) -> str:
        return f"<Verification: {claims_text.summary(self._results)}>"

    @property
    def _results(self) -> list[Judged]:
        return [claim._judged for claim in self._claims]

    def to_text(self) -> str:
        return f"{claims_text.listing(self._results)}\n\n{claims_text.summary(self._results)}"

    def to_latex(self) -> str:
        return "\n\n".join(map(claims_latex.entry, self._results))

    def to_json(self) -> list[dict[str, Any]]:
        return [claim.to_json() for claim in self._claims]

    def _exit_status(self) -> int:
        surprises = [judged for judged in self._results if not judged.as_recorded]
        if any(
            "differs" in (f.claim.recorded, f.verdict) and f.verdict != "undecided"
            for f in surprises
        ):
            return 1
        return 3 if surprises else 0

    def _repr_markdown_(self) -> str:
        return claims_text.markdown_listing(self._results)


def verify(*targets: Target | Sequence[Target], digits: int = 50) -> Verification:
    """Judge the claims in these derivation files, or with these ID prefixes; by default, all."""
    digits = checked_digits(digits)
    return verified(select(targets), digits)


def checked_digits(digits: int) -> int:
    return max(whole_number("digits", digits, 1, MAX_DIGITS), LEAST_DIGITS)


def verified(chapters: Sequence[Chapter], digits: int) -> Verification:
    claims = [(chapter, claim) for chapter in chapters for claim in chapter.claims]
    results = (judged(chapter, claim, digits) for chapter, claim in progress(claims, "verifying"))
    return Verification(tuple(map(_public, results)))


def judged(chapter: Chapter, claim: Claim, digits: int) -> Judged:
    with blaming(chapter.file, claim.id):
        printed, assumptions = claim.printed(), claim.assumptions()
        try:
            derived = claim.derived()
        except UndecidedError as error:
            return Judged(claim, Judgement("undecided", str(error)), printed, None, assumptions)
        return Judged(claim, judge(claim, digits), printed, derived, assumptions)


def _public(found: Judged) -> VerifiedClaim:
    claim, judgement = found.claim, found.judgement
    heading = (claim.id, claim.source, claim.equation, found.printed, found.value)
    witness = asdict(judgement.witness) if judgement.witness else None
    verdict = (judgement.verdict, claim.recorded, judgement.digits, judgement.reason, witness)
    finding = found.finding.title if found.finding and found.verdict == "differs" else None
    about = (claims_text.whole_note(found), finding, claim.origin == "paper")
    return VerifiedClaim(*heading, *verdict, *about, found)
