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
DIGITS = 4  # The papers' simulations are good to two or three.
THEIR_SAMPLES = 10**6
LAWS = {"uniform": "uniform", "exp": "exponential(2)"}
MODELS = ("independent", "tree", "consumer-tree")
PATTERNS = ("three-pairs", "two-pairs", "one-pair", "intransitive")
# The one permanent portrait with each pattern, which new:three-angles/permanent-portraits checks.
PERMANENT = dict(zip(PATTERNS, (f"portrait-{n}" for n in (7, 9, 15, 17)), strict=True))
Column = Callable[[str, str], Any]  # (law, model) -> the value of a cell


@cache
def simulated(law: str, model: str, event: str, given: Any, **options: Any) -> Any:
    options = {"eta": ETA, "samples": THEIR_SAMPLES, "seed": 2015, **options}
    run = crossfeed_sym.simulate(law, model=model, event=event, given=given, **options)
    if (run[0] if isinstance(run, tuple) else run).interrupted:
        raise KeyboardInterrupt
    return run


def pattern(event: str, law: str, model: str) -> sp.Expr:
    """The chance of a pattern of invasions: exact, or by quadrature."""
    return crossfeed_sym.derive(law, model=model, event=event, eta=ETA, digits=8).value


def integrated(event: str, given: Any, law: str, model: str, **options: Any) -> Any:
    """By the three angles. One quadrature serves all the events of a law and model."""
    options = {"eta": ETA, "digits": DIGITS, **options}
    return crossfeed_sym.derive(law, model=model, event=event, given=given, **options)


def chance(event: str, given: str | None, law: str, model: str) -> sp.Float:
    return integrated(event, given, law, model).value


interior = partial(chance, "interior", None)
stable = partial(chance, "stable", None)
stable_given_interior = partial(chance, "stable", "interior")
permanent_given = partial(chance, "permanent")


def permanent_and(event: str, law: str, model: str) -> sp.Float:
    return chance(PERMANENT[event], None, law, model)


def share_of_stable(event: str, law: str, model: str) -> sp.Float:
    return chance(PERMANENT[event], "stable", law, model)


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
