"""``invade``: what follows when rare mutants enter a resident community."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.rationals import as_rational
from crossfeed_sym._formulas.printing.passages import Passage
from crossfeed_sym._formulas.result import Result
from crossfeed_sym._games.algebra.persistence import Step
from crossfeed_sym._games.algebra.rest_points import RestPoint, State, from_one
from crossfeed_sym._games.algebra.system import Point, System
from crossfeed_sym._games.invade.invasion import Invasion
from crossfeed_sym._games.invade.text import passages
from crossfeed_sym._games.invade.theorems import Theorem, theorems
from crossfeed_sym._games.tables.entries import GrowthSource, MatrixSource
from crossfeed_sym._games.tables.reading import chosen_species, read_system


@dataclass(frozen=True)
class Check:
    """A theorem and its hypotheses, each True, False, or None if it could not be shown."""

    theorem: str
    applies: bool
    hypotheses: dict[str, bool | None]


@dataclass(frozen=True)
class Certificate:
    """The theorem that gives the survivors; ``scope`` is rare-mutants or every-start."""

    theorem: str
    scope: str
    hypotheses: dict[str, bool | None]
    weights: tuple[int, ...] | None
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Trial:
    """One numerical orbit. ``fate`` is settles, explodes or unsettled."""

    start: tuple[float, ...]
    fate: str
    limit: State | None
    suggests: str


@dataclass(frozen=True)
class InvasionOutcome(Result):
    """Species are numbered from 1. All but ``numerical`` is exact."""

    species: tuple[str, ...]
    residents: tuple[int, ...]
    mutants: tuple[int, ...]
    resident_equilibrium: RestPoint
    mutant_equilibrium: RestPoint | None
    interior_equilibrium: RestPoint | None
    invasion_rates: dict[int, sp.Rational]
    outcome: str
    survivors: tuple[int, ...] | None
    limit: State | None
    certificate: Certificate | None
    dominance: dict[int, sp.Rational] | None
    checked: tuple[Check, ...]
    numerical: tuple[Trial, ...]
    notes: tuple[str, ...]
    _cautions: tuple[str, ...] = field(default=(), repr=False)

    def _passages(self, width: int) -> Sequence[Passage]:
        return passages(self)

    def _exit_status(self) -> int:
        return 3 if self.outcome == "undecided" else 0


def invade(
    matrix: MatrixSource,
    residents: str | int | Iterable[str | int],
    *,
    growth: GrowthSource | None = None,
    transpose: bool = False,
    sheet: str | None = None,
) -> InvasionOutcome:
    """Invasion rates both ways, and the outcome if a theorem proves one (Cressman et al.).

    The system is x_i' = x_i (r_i + sum_j A_ij x_j). As for ``analyze``, ``matrix`` is a file, text,
    nested lists or an array, ``growth`` the rates, ``transpose`` turns the matrix, and ``sheet``
    names the sheet of a workbook. ``residents`` are given by number, from 1, or by name; all other
    species are mutants.

    >>> found = invade("-2,-1; -1,-2", [1], growth="1,1")
    >>> found.invasion_rates, found.outcome
    ({2: 1/2, 1: 1/2}, 'coexistence')
    """
    reading = read_system(
        matrix, growth=growth, lotka_volterra=True, transpose=transpose, sheet=sheet
    )
    chosen = tuple(chosen_species(residents, reading.species, "--residents"))
    if len(chosen) == len(reading.species):
        raise InputError("leave at least one species as a mutant")
    case = Invasion(_equilibrium(reading.system, chosen), chosen)
    checked, proof = _first_proof(case)
    end = proof.end if proof else None
    rates = case.before.invasion_rates | (case.after.invasion_rates if case.after else {})
    interior = case.without()
    return InvasionOutcome(
        species=reading.species,
        residents=from_one(case.residents),
        mutants=from_one(case.mutants),
        resident_equilibrium=RestPoint(case.before),
        mutant_equilibrium=RestPoint(case.after) if case.after else None,
        interior_equilibrium=RestPoint(interior) if interior else None,
        invasion_rates=_by_species(rates),
        outcome=case.outcome(end.support if end else None),
        survivors=from_one(end.support) if end else None,
        limit=RestPoint(end).x if end and proof and proof.converges else None,
        certificate=_certificate(proof) if proof else None,
        dominance=_by_species(case.dominance) if case.dominance else None,
        checked=tuple(Check(t.name, t.applies, t.hypotheses) for t in checked),
        numerical=() if proof else _trials(case),
        notes=reading.notes,
        _cautions=reading.cautions,
    )


def _equilibrium(system: System, residents: tuple[int, ...]) -> Point:
    face = system.face(tuple(sorted(residents)))
    if isinstance(face, Point):
        return face
    fault = "a continuum of equilibria" if face else "no equilibrium with all of them present"
    raise InputError(f"the residents have {fault}; 'crossfeed analyze' lists the rest points")


def _first_proof(case: Invasion) -> tuple[list[Theorem], Theorem | None]:
    checked = []
    for theorem in theorems(case):
        checked.append(theorem)
        if theorem.applies and theorem.end:
            return checked, theorem
    return checked, None


def _certificate(proof: Theorem) -> Certificate:
    steps = tuple(
        Step(from_one(s.species), s.persist, {i + 1: power for i, power in s.exponents.items()})
        for s in proof.steps
    )
    scope = "every-start" if proof.is_global else "rare-mutants"
    return Certificate(proof.name, scope, proof.hypotheses, proof.weights, steps)


def _trials(case: Invasion) -> tuple[Trial, ...]:
    from crossfeed_sym._games.invade.introductions import introductions

    return tuple(
        Trial(
            run.start,
            run.fate,
            RestPoint(run.limit).x if run.limit else None,
            case.outcome(run.limit.support if run.limit else None),
        )
        for run in introductions(case)
    )


def _by_species(values: dict[int, Any]) -> dict[int, sp.Rational]:
    return {i + 1: as_rational(value) for i, value in values.items()}
