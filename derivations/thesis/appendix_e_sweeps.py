"""Appendix E and Figure 4.8: what Sections 4.2.6 and 5.4 say of the curves in eta.

The figures give no numbers. notebooks/three_species.ipynb draws them again.
"""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise, product
from math import log
from typing import Any

import sympy as sp

from crossfeed_sym.claims import Estimate, Found, Section

from .section_4_2_classes import share
from .triplets import (
    LAWS,
    MODELS,
    PATTERNS,
    PERMANENT,
    THEIR_SAMPLES,
    exceeds,
    integrated,
    simulated,
)

GRID = (sp.Rational(1, 4), sp.Rational(5, 8), sp.S.One)
EVENTS = {"E.1": "stable"} | {f"E.{3 + k}": PERMANENT[event] for k, event in enumerate(PATTERNS)}
ON_GRID = f"at eta = {', '.join(map(str, GRID))}, by over 4 times the error"
page = Section("thesis", "Vessman (2015), Appendix E", "Three-species permanence against eta")


def sweep(event: str, law: str, model: str, etas: Sequence[Any], digits: int) -> list[Estimate]:
    rows = integrated(event, None, law, model, eta=etas, digits=digits).table
    return [Estimate(float(str(row.value)), float(row.error)) for row in rows]


def curve(figure: str, law: str, model: str) -> list[Estimate]:
    """The tree models are simulated, which is quicker. So are the thesis's own conditions."""
    if figure == "E.2":
        return [share("interior-given-cyclic", law, model, eta, 10**5) for eta in GRID]
    if model == "independent":
        return sweep(EVENTS[figure], law, model, GRID, digits=3)
    if figure == "E.1":
        run = simulated(law, model, "stable", None, eta=GRID)
    else:
        run = simulated(law, model, "permanent", PATTERNS, eta=GRID)[int(figure[-1]) - 3]
    return [Estimate.of(count.hits, run.drawn) for count in run.sweep]


def throughout(comparisons: list[bool | None], evidence: str) -> Found:
    verdict = False if False in comparisons else None if None in comparisons else True
    return Found(verdict, evidence, exact=False)


def rises(figure: str) -> Found:
    curves = [curve(figure, law, model) for law, model in product(LAWS.values(), MODELS)]
    steps = [exceeds(after, before) for points in curves for before, after in pairwise(points)]
    return throughout(steps, f"both laws and all three models, {ON_GRID}")


def higher_law(figure: str, model: str) -> Found:
    """Rare events tell simulated curves apart only at the larger eta; no point may contradict."""
    uniform, exponential = (curve(figure, law, model) for law in LAWS.values())
    told = {at: exceeds(u, e) for at, u, e in zip(GRID, uniform, exponential, strict=True)}
    told = {at: is_higher for at, is_higher in told.items() if is_higher is not None}
    laws = {"uniform" if is_higher else "exponential" for is_higher in told.values()}
    evidence = f"at eta = {', '.join(map(str, told))}, by over 4 times the error"
    return Found(" and ".join(sorted(laws)) or None, evidence, exact=False)


def stable_at_zero() -> int:
    """A permanent triplet has a stable point, so this covers the figures of permanence too."""
    rows = product(LAWS.values(), MODELS)
    return sum(simulated(*row, "stable", None, eta=0, samples=10**5).hits for row in rows)


page.fact(
    "figure-E.1/at-zero",
    0,
    lambda: Found(stable_at_zero(), "among 100000 triplets of each law and model", exact=False),
    name="stable points as eta goes to 0",
)
for figure in sorted([*EVENTS, "E.2"]):
    page.fact(f"figure-{figure}/increasing", True, partial(rises, figure), name="P rises with eta")
for figure, model in product(("E.1", "E.4", "E.5", "E.6"), MODELS):
    page.fact(
        f"figure-{figure}/{model}/order",
        "exponential" if model == "independent" else "uniform",  # Section 5.4
        partial(higher_law, figure, model),
        name="the law whose curve is the higher",
    )

crossing = Section("thesis", "Vessman (2015), Section 4.2.6", "The crossing in Figure 4.8")
BRACKET = (sp.Rational(9, 20), sp.Rational(3, 5))


def three_pairs_and_permanent(law: str) -> list[Estimate]:
    return sweep(PERMANENT["three-pairs"], law, "independent", BRACKET, digits=3)


def both_curves() -> list[tuple[Estimate, Estimate]]:
    return list(zip(*map(three_pairs_and_permanent, LAWS.values()), strict=True))


def meet_at(eta: float) -> Found:
    """Whether the thesis's 10^6 systems to a point, as in Appendix E, could tell the curves apart.

    Their logarithms are nearly straight here.
    """
    (u0, e0), (u1, e1) = both_curves()
    low, high = map(float, BRACKET)
    way = (eta - low) / (high - low)
    values = [start.value * (end.value / start.value) ** way for start, end in ((u0, u1), (e0, e1))]
    theirs = [Estimate.of(round(value * THEIR_SAMPLES), THEIR_SAMPLES) for value in values]
    before, after = log(u0.value / e0.value), log(u1.value / e1.value)
    evidence = (
        f"uniform {values[0]:.5f} and exponential {values[1]:.5f}, each +- {theirs[0].error:.5f} in"
        f" 10^6 systems; they cross near {low + (high - low) * before / (before - after):.2f}"
    )
    return Found(exceeds(*theirs) is None, evidence, exact=False)


crossing.fact(
    "figure-4.8/order",
    [False, True],
    lambda: Found([exceeds(*both) for both in both_curves()], "at eta = 0.45 and 0.6", exact=False),
    name="the uniform curve is the higher, before and after",
)
crossing.fact("figure-4.8", True, partial(meet_at, 0.55), name="the curves meet at eta = 0.55")
