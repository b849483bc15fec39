"""The one record that drives checking, display and LaTeX, and what judging it gives."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.spelling import identity
from crossfeed_sym._verification.judge.findings import Finding

VERDICTS = ("proved", "agrees", "differs", "undecided")
REDUCES, APART = "the difference reduces to zero", "the two sides differ"


@dataclass(frozen=True)
class Estimate:
    """A simulated ``value`` with one standard ``error``.

    >>> Estimate.of(2500, 10_000).value
    0.25
    """

    value: float
    error: float

    def __post_init__(self) -> None:
        if not (math.isfinite(self.value) and 0 <= self.error < math.inf):
            raise InputError("an estimate needs a finite value and a finite error of at least 0")

    @classmethod
    def of(cls, hits: int, samples: int) -> "Estimate":
        """The proportion of ``hits`` among ``samples``. For none or all, the error is one hit."""
        if not 0 <= hits <= samples or samples < 1:
            raise InputError(f"{hits} hits in {samples} samples make no estimate")
        share = hits / samples
        return cls(share, max(math.sqrt(share * (1 - share) / samples), 1 / samples))


@dataclass(frozen=True)
class Found:
    """A derived fact, ``value``, with a phrase of ``evidence`` for it.

    One that is not ``exact``, because it rests on floating point or on samples, can agree but is
    never proved. A value of None is undecided.

    >>> Found("sink", "both eigenvalues are negative").exact
    True
    """

    value: object
    evidence: str = ""
    exact: bool = True


@dataclass(frozen=True)
class Claim:
    """What a paper prints and how to derive it. Every function is called late, and once."""

    id: str
    source: str
    equation: str
    kind: str
    printed: Callable[[], Any]
    derived: Callable[[], Any]
    assumptions: Callable[[], tuple[sp.Basic, ...]]
    recorded: str
    name: Any = ""
    note: str = ""
    integral: Callable[[], sp.Expr] | None = None
    holds_if: Callable[[], tuple[sp.Basic, ...]] | None = None
    matrix: Any = None
    samples: int | None = None
    error: float = 0.0
    truncated: bool = False
    finding: Finding | None = None
    lead: str = ""
    origin: str = "paper"  # Or "ours", or "step": a line of a derivation, which is ours too.
    evaluate: Callable[[Any], Any] | None = None
    abbreviated: Callable[[], Any] | None = None  # What is printed, in the paper's notation.

    def reported(self, differs: bool) -> Finding | None:
        """Its finding: an error counts only while the claim differs, and a remark always."""
        named = self.finding
        return named if named and (differs or named.rank == "remark") else None


@dataclass(frozen=True)
class Chapter:
    """A section as it was loaded: its claims, and the equations left out, by reason."""

    paper: str
    source: str
    title: str
    about: str
    file: Path
    claims: tuple[Claim, ...]
    omitted: tuple[tuple[str, tuple[str, ...]], ...]


@dataclass(frozen=True)
class Witness:
    """A point at which two things differ, and both values there."""

    point: Mapping[str, str]
    left: str
    right: str
    difference: str = ""


@dataclass(frozen=True)
class Judgement:
    """A verdict, the digits to which it holds if it is numerical, and how it was reached."""

    verdict: str
    reason: str = ""
    digits: int | None = None
    witness: Witness | None = None
    remarks: tuple[str, ...] = ()
    holds_if: sp.Basic | None = None
    number: sp.Float | None = None  # What a printed decimal or estimate was held against.

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "agrees")

    def noting(self, *remarks: str) -> "Judgement":
        """With these remarks too, each said once."""
        return replace(self, remarks=tuple(dict.fromkeys((*self.remarks, *remarks))))


@dataclass(frozen=True)
class Judged:
    """A claim once it is derived and judged."""

    claim: Claim
    judgement: Judgement
    printed: Any
    derived: Any
    assumptions: tuple[sp.Basic, ...]
    mpmath_digits: int | None = None

    @property
    def verdict(self) -> str:
        return self.judgement.verdict

    @property
    def as_recorded(self) -> bool:
        recorded = self.claim.recorded
        return self.verdict == recorded or (recorded, self.verdict) == ("agrees", "proved")

    @property
    def finding(self) -> Finding | None:
        return self.claim.reported(self.verdict == "differs")

    @property
    def value(self) -> Any:
        """What was derived, as it is shown: a printed number stands beside a number."""
        if isinstance(self.derived, Found):
            return self.derived.value
        is_number = self.claim.kind in ("decimal", "estimate") and self.verdict != "undecided"
        if is_number and not isinstance(self.derived, Estimate):
            return self.judgement.number
        return self.derived

    @property
    def needs_reason(self) -> bool:
        """Whether the reason tells more than the verdict and the witness do."""
        reason = self.judgement.reason
        return bool(reason) and reason not in (REDUCES, APART)

    @property
    def as_written(self) -> Any:
        """What is printed, with the paper's abbreviations left in."""
        return self.claim.abbreviated() if self.claim.abbreviated else self.printed

    def concerns(self, condition: sp.Basic) -> bool:
        """Whether either side has a symbol of the condition."""
        sides = [s for s in (self.printed, self.as_written, self.value) if isinstance(s, sp.Basic)]
        names = {identity(x.name) for side in sides for x in side.free_symbols}
        return any(identity(x.name) in names for x in condition.free_symbols)

    @property
    def relevant_assumptions(self) -> list[sp.Basic]:
        return list(filter(self.concerns, self.assumptions))

    @property
    def matrix(self) -> Any:
        """The witness of a criterion as a matrix. An entry that does not matter stays a symbol."""
        witness = self.judgement.witness
        if self.claim.matrix is None or witness is None:
            return None
        values = {identity(x): v for x, v in witness.point.items() if re.fullmatch(r"[-\d/]+", v)}
        matrix = sp.ImmutableMatrix(self.claim.matrix)
        known = [x for x in matrix.free_symbols if identity(x.name) in values]
        if len(known) < len(witness.point):
            return None
        return matrix.xreplace({x: sp.Rational(values[identity(x.name)]) for x in known})
