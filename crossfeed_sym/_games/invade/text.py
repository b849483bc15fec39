"""The result of ``invade``, in words."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp

from crossfeed_sym._formulas.printing.passages import Paragraph, Table
from crossfeed_sym._formulas.printing.phrases import Phrase, joined

SOURCES = {"Section 2", "Theorem 2", "Theorem 3", "Theorem 4"}


def passages(result: Any) -> list[Paragraph | Table]:
    opening = f"Residents: {_names(result, result.residents)}. "
    opening += f"Mutants: {_names(result, result.mutants)}."
    notes = [note for note in result.notes if note not in result._cautions]
    found = [Paragraph(opening, [*notes, *_equilibria(result)]), _outcome(result)]
    found += [Paragraph(f"Note: {note}.") for note in result._cautions]
    if result.dominance:
        weights = _by_species(result, result.dominance)
        found.append(Paragraph(["The mutants dominate on average, with weights ", weights, "."]))
    if result.numerical:
        found.append(Paragraph("Numerical, and not proved:", list(_trials(result))))
    return list(found)


def _equilibria(result: Any) -> Iterator[Phrase]:
    for name in ("resident", "mutant"):
        point = getattr(result, f"{name}_equilibrium")
        if point is None:
            yield f"no isolated {name} equilibrium"
        else:
            rates = _by_species(result, point.invasion_rates)
            yield [f"{name} equilibrium ", _state(point.x), "; invasion rates ", rates]
    if point := result.interior_equilibrium:
        yield ["interior equilibrium ", _state(point.x), f", {point.stability}"]


def _outcome(result: Any) -> Paragraph:
    proof = result.certificate
    if proof is None:
        failures = [_failure(check) for check in result.checked]
        return Paragraph("Outcome: undecided. No theorem here settles it.", failures)
    start = (
        "rare mutants" if proof.scope == "rare-mutants" else "any start with all species present"
    )
    words: list[Phrase] = [f"Outcome: {result.outcome}"]
    if result.outcome == "undecided":
        words.append(", in that the end is known but is none of the four named ones")
    words.append(f". From {start}, the survivors are {_names(result, result.survivors) or 'none'}")
    if result.limit:
        words += [", and the densities tend to ", _state(result.limit), ". "]
    else:
        words.append("; whether their densities settle is not shown. ")
    source = " of Cressman et al." if proof.theorem in SOURCES else ""
    words.append(f"Proof: {proof.theorem}{source}, since")
    items: list[Phrase] = [*proof.hypotheses, *(_step(result, step) for step in proof.steps)]
    if proof.weights:
        items.append(["D has the diagonal ", _state(map(sp.Integer, proof.weights))])
    return Paragraph(words, items)


def _failure(check: Any) -> str:
    if check.applies:  # Theorem 1, the only one that names no outcome.
        return f"{check.theorem} holds, but only rules out an interior equilibrium."
    for verdict, words in ((False, "false"), (None, "not shown")):
        for statement, holds in check.hypotheses.items():
            if holds is verdict:
                return f"{check.theorem}: it is {words} that {statement}."
    raise AssertionError("a theorem that does not apply has a hypothesis that does not hold")


def _step(result: Any, step: Any) -> Phrase:
    verb = "dies out" if not step.persist else "persist" if step.species[1:] else "persists"
    words: list[Phrase] = [f"{_names(result, step.species)} {verb}"]
    if len(step.exponents) > 1:
        powers = {i: sp.Integer(power) for i, power in step.exponents.items()}
        words += [", by the exponents ", _by_species(result, powers)]
    return words


def _trials(result: Any) -> Iterator[Phrase]:
    ends = Counter((trial.fate, trial.limit, trial.suggests) for trial in result.numerical)
    for (fate, limit, suggests), count in ends.items():
        runs = f"in {count} of {len(result.numerical)} introductions of rare mutants, the orbit "
        if limit is None:
            yield runs + (
                "grows without bound"
                if fate == "explodes"
                else "had reached no sink when the integration stopped"
            )
        else:
            name = "" if suggests == "undecided" else f", which suggests {suggests}"
            yield [runs, "tends to ", _state(limit), name]


def _names(result: Any, species: Iterable[int]) -> str:
    return ", ".join(result.species[i - 1] for i in species)


def _by_species(result: Any, values: dict[int, sp.Expr]) -> Phrase:
    return joined([[value, f" for {result.species[i - 1]}"] for i, value in values.items()])


def _state(values: Iterable[sp.Expr]) -> Phrase:
    return ["(", joined(list(values)), ")"]
