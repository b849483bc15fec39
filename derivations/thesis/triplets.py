"""The probabilities and the table layout that the numerical sections share. It states no claim."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from math import hypot
from typing import Any

import sympy as sp

import crossfeed_sym
from crossfeed_sym.claims import Estimate, Finding, Section

from .findings import TREE_ROWS

ETA = sp.Rational(25, 28)
SAMPLES = 5 * 10**6  # Five times the papers' number, so that their error is the larger.
THEIR_SAMPLES = 10**6
LAWS = {"uniform": "uniform", "exp": "exponential(2)"}
MODELS = ("independent", "tree", "consumer-tree")
PATTERNS = ("three-pairs", "two-pairs", "one-pair", "intransitive")
Column = Callable[[str, str], Any]  # (law, model) -> the value of a cell


@cache
def simulated(law: str, model: str, event: str, given: str | None, **options: Any) -> Any:
    options = {"eta": ETA, "samples": SAMPLES, "seed": 2015, **options}
    run = crossfeed_sym.simulate(law, model=model, event=event, given=given, **options)
    if run.interrupted:
        raise KeyboardInterrupt
    return run


def pattern(event: str, law: str, model: str) -> sp.Expr:
    """The chance of a pattern of invasions: exact, or by quadrature."""
    return crossfeed_sym.derive(law, model=model, event=event, eta=ETA, digits=8).value


def interior(law: str, model: str) -> Estimate:
    return Estimate.of(simulated(law, model, "stable", "interior").samples, SAMPLES)


def stable(law: str, model: str) -> Estimate:
    return Estimate.of(simulated(law, model, "stable", "interior").hits, SAMPLES)


def stable_given_interior(law: str, model: str) -> Estimate:
    run = simulated(law, model, "stable", "interior")
    return Estimate.of(run.hits, run.samples)


def permanent_given(event: str, law: str, model: str) -> Estimate:
    run = simulated(law, model, "permanent", event)
    return Estimate.of(run.hits, run.samples)


def permanent_and(event: str, law: str, model: str) -> Estimate:
    return Estimate.of(simulated(law, model, "permanent", event).hits, SAMPLES)


def share_of_stable(event: str, law: str, model: str) -> Estimate:
    """Both counts come from the same draws, and a permanent triplet has a stable point."""
    sinks = simulated(law, model, "stable", "interior").hits
    return Estimate.of(simulated(law, model, "permanent", event).hits, sinks)


def by_pattern(value: Callable[..., Any], count: int = 4, suffix: str = "") -> dict[str, Column]:
    return {event + suffix: partial(value, event) for event in PATTERNS[:count]}


def exceeds(first: Estimate, second: Estimate) -> bool | None:
    """None if they are within four standard errors of each other."""
    gap = first.value - second.value
    return gap > 0 if abs(gap) > 4 * hypot(first.error, second.error) else None


def table(
    page: Section,
    number: str,
    columns: Mapping[str, Column],
    printed: str,
    *,
    samples: int | Mapping[str, Mapping[str, int]] = THEIR_SAMPLES,
    findings: Mapping[str, Finding] | None = None,
) -> None:
    """One claim for each cell, and two for each cell of a tree row: one for either convention.

    A * marks a cell that differs under the model as defined, and ``findings`` says why, by row.
    The samples behind a conditional column are given by column and row.
    """
    reasons = {"uniform-tree": TREE_ROWS, "exp-tree": TREE_ROWS, **(findings or {})}
    for row, *cells in map(str.split, printed.strip().splitlines()):
        law, kind = row.split("-")
        for (column, value), cell in zip(columns.items(), cells, strict=True):
            count = samples if isinstance(samples, int) else samples.get(column, {}).get(row)
            for model in (kind,) if kind == "independent" else MODELS[1:]:
                differs = cell.endswith("*") and model == kind
                page.estimate(
                    f"table-{number}/{law}-{model}/{column}".rstrip("/"),
                    cell.rstrip("*"),
                    partial(value, LAWS[law], model),
                    samples=count or THEIR_SAMPLES,
                    name=column.replace("-", " ") or "permanent given intransitive",
                    verdict="differs" if differs else "agrees",
                    finding=reasons[row] if differs else None,
                )
