"""A sum of double integrals in machine floats, each refined only where it needs to be.

An integrand takes the odds left/right in either direction, and is a density in their logarithms.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import asinh, ceil, pi

import numpy as np

from crossfeed_sym._core.progress import progress
from crossfeed_sym._numeric.double_exponential import odds
from crossfeed_sym._numeric.quadrature.arithmetic import Array, Unsuited
from crossfeed_sym._numeric.quadrature.tables import Goal

MAX_POINTS = 12_000_000
MAX_ENTRIES = 20_000  # In one array, which then fits in the cache.
TRUSTED_STEP = 1 / 16  # On a coarser grid, a sum that has not settled may be the flank of a peak.


@dataclass(frozen=True)
class Rule:
    """The tanh-sinh rule, with even steps as far as `depth`, where features may still lie."""

    depth: float
    step: float
    reach: float

    @staticmethod
    def first(depth: float, goal: Goal) -> "Rule":
        # Far out in a light tail, mass gathers in a peak as narrow as 1/sqrt(log(chance)).
        step = 1 / 4 if depth > 12 else min(1 / 4, goal.floor_digits**-0.5 / 2)
        return Rule(max(pi, depth), step, max(0, depth) + 2.3 * goal.digits + 5)

    @property
    def size(self) -> int:
        return 4 * ceil(self.depth / pi * asinh(self.reach / self.depth) / self.step / 2) + 1

    def nodes(self, goal: Goal) -> tuple[Array, Array]:
        """The odds and their weights."""
        t = goal.arithmetic.array(np.arange(self.size) - self.size // 2) * self.step
        places, slopes = odds(t, pi, self.depth)
        return places, slopes * self.step


@dataclass
class Patch:
    """One integral. Its errors are, for each direction, those of the step and of the reach."""

    integrand: Callable[[Array, Array], Array]
    rules: tuple[Rule, ...]
    value: Array = 0
    errors: tuple[tuple[Array, Array], ...] = ()

    @property
    def error(self) -> Array:
        return sum(map(sum, self.errors))

    def integrate(self, goal: Goal) -> None:
        (outer, outer_weights), (inner, inner_weights) = (rule.nodes(goal) for rule in self.rules)
        rows, columns = [], 0 * inner
        for chunk in np.array_split(
            np.arange(outer.size), 1 + outer.size * inner.size // MAX_ENTRIES
        ):
            terms = goal.arithmetic.tidy(self.integrand(outer[chunk, None], inner[None, :]))
            terms = terms * outer_weights[chunk, None] * inner_weights
            rows.append(terms.sum(axis=1))
            columns += terms.sum(axis=0)
        self.value = columns.sum()
        self.errors = tuple(
            (abs(2 * sums[::2].sum() - self.value), (abs(sums[0]) + abs(sums[-1])) / rule.step)
            for sums, rule in zip((np.concatenate(rows), columns), self.rules, strict=True)
        )

    def refined(self, allowed: Array, goal: Goal) -> tuple[Rule, ...]:
        rules = []
        for rule, (coarse, short) in zip(self.rules, self.errors, strict=True):
            is_flank = rule.step > TRUSTED_STEP and coarse > abs(self.value) / 10
            step = rule.step / 2 if coarse > max(allowed, 4 * short) or is_flank else rule.step
            reach = min(2 * rule.reach, goal.arithmetic.reach) if short > allowed else rule.reach
            rules.append(replace(rule, step=step, reach=reach))
        return tuple(rules)


def integrate_patches(patches: Sequence[Patch], rest: Array, goal: Goal) -> tuple[Array, Array]:
    """The sum and its error, as good as the goal beside `rest` or as MAX_POINTS allow."""
    if any(rule.reach > goal.arithmetic.reach for patch in patches for rule in patch.rules):
        raise Unsuited
    waiting, spent = [(patch, patch.rules) for patch in patches], 0
    while waiting:
        spent += sum(outer.size * inner.size for _, (outer, inner) in waiting)
        if spent > MAX_POINTS:
            if not patches[0].errors:
                raise Unsuited
            break
        for patch, rules in progress(waiting, "refining the quadrature"):
            patch.rules = rules
            patch.integrate(goal)
        size = abs(rest + sum(patch.value for patch in patches))
        allowed = size * goal.tolerance / len(patches)
        plans = ((patch, patch.refined(allowed, goal)) for patch in patches)
        waiting = [(patch, rules) for patch, rules in plans if rules != patch.rules]
    return sum(patch.value for patch in patches), sum(patch.error for patch in patches)
