"""The ellipse by quadrature: its quantiles for any law, and the mass that it leaves out."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import product
from math import inf

from crossfeed_sym._coexistence.derive.two_numeric import DIFFERENCE, compared
from crossfeed_sym._coexistence.ellipse.outside import mass_outside
from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._numeric.quadrature.arithmetic import DOUBLE, LONG_DOUBLE, Arithmetic, Unsuited
from crossfeed_sym._numeric.quadrature.densities import Distribution
from crossfeed_sym._numeric.quadrature.estimates import Estimate, decades_below_one, estimate
from crossfeed_sym._numeric.quadrature.quantiles import Bracket
from crossfeed_sym._numeric.quadrature.spans import End, finite
from crossfeed_sym._numeric.quadrature.symmetric import Symmetric, sum_tail
from crossfeed_sym._numeric.quadrature.tables import Goal

OUTSIDE_DIGITS = 8
QUICK_DIGITS = 12  # What doubles give, and what the mass outside needs of the quantiles.
SECONDS = 60
MANY_MARKS, FEW_DIGITS = 1000, 4  # The patches grow as the cube of the marks.
MACHINES = [machine for machine in (DOUBLE, LONG_DOUBLE) if machine]


@dataclass(frozen=True)
class Spread:
    """The variable scale * (A - B), for two draws from a law."""

    law: Distribution
    scale: Fraction

    @property
    def extent(self) -> End:
        ends = [end for arc in self.law.arcs for end in (arc.span.low, arc.span.high)]
        ends += [at for at, _ in self.law.atoms]
        return self.scale * (max(ends) - min(ends)) if all(map(finite, ends)) else inf

    def tabulated(self, goal: Goal) -> Symmetric:
        widths = tuple(arc.span.length for arc in self.law.arcs)
        return Symmetric(compared(self.law, DIFFERENCE, goal), self.scale, widths)


def numeric_quantiles(a: Spread, b: Spread, alpha: Fraction, digits: int) -> Iterator[Estimate]:
    """The least t with P(A + B > t) <= alpha, ever sharper, to those digits and a few more."""
    atoms = Counter[Fraction]()
    for (p, u), (q, v), (r, w), (s, y) in product(*(2 * [a.law.atoms] + 2 * [b.law.atoms])):
        atoms[a.scale * (p - q) + b.scale * (r - s)] += u * v * w * y  # type: ignore[assignment]
    if 1 - atoms[Fraction(0)] <= 2 * alpha:
        yield Estimate(Fraction(0), Fraction(0))
        return
    extents = a.extent, b.extent
    bracket = Bracket(alpha, high=sum(extents) if inf not in extents else inf)

    def quadrature(goal: Goal) -> Estimate:
        x, y = a.tabulated(goal), b.tabulated(goal)
        tail = partial(sum_tail, x, y, goal=goal)
        start = max([*x.lengths, *y.lengths, *atoms])
        found = bracket.narrow(tail, start, goal.digits + 1)
        for t in (t for t in atoms if bracket.low <= t <= bracket.high):
            beyond = tail(t)
            if beyond.value + beyond.error < alpha < beyond.value - beyond.error + atoms[t]:
                return Estimate(t, Fraction(0))
        return found

    for aim in dict.fromkeys((QUICK_DIGITS, min(digits, QUICK_DIGITS + 3), digits, digits + 3)):
        try:
            found = estimate(quadrature, aim, alpha)
        except UndecidedError:
            if not (found := bracket.estimate).settled(digits):
                raise UndecidedError(
                    "quadrature cannot place the quantile; try a larger alpha"
                ) from None
        yield found
        if found.settled(aim) < aim - 1:
            return


def confirm(a: Spread, b: Spread, alpha: Fraction, quantile: Estimate) -> None:
    """Hold an exact quantile against quadrature, where doubles can reach it."""
    goal = Goal(DOUBLE, OUTSIDE_DIGITS + 2, decades_below_one(alpha))

    def tails() -> list[Estimate]:
        with DOUBLE.working():
            x, y = a.tabulated(goal), b.tabulated(goal)
            return [
                sum_tail(x, y, quantile.value * (1 + Fraction(d, 10**6)), goal) for d in (-1, 1)
            ]

    try:
        found = within(SECONDS, tails) if quantile.value else None
    except Unsuited:
        return
    if found and not (
        found[1].value - 100 * found[1].error <= alpha <= found[0].value + 100 * found[0].error
    ):
        raise UndecidedError("the exact quantile and quadrature disagree; please report this")


def outside(
    x: Spread, z: Spread, minor: Estimate, major: Estimate, size: Fraction, digits: int
) -> Estimate | None:
    """The mass outside, which is of about that size; None if not one digit of it is sure."""
    best = None
    for machine in MACHINES:
        try:
            found = within(SECONDS, partial(_outside, x, z, minor, major, size, digits, machine))
        except Unsuited:
            continue
        if found is None:
            break
        if found.value > 0 and (best is None or found.error < best.error):
            best = found
        if best and best.error * 10 ** min(digits, FEW_DIGITS) < best.value:
            break
    return best if best and best.settled(digits) else None


def _outside(
    x: Spread,
    z: Spread,
    minor: Estimate,
    major: Estimate,
    size: Fraction,
    digits: int,
    machine: Arithmetic,
) -> Estimate:
    """Twice: for the least ellipse that may be right, and for the greatest on coarser tables."""

    def mass(goal: Goal, side: int) -> Estimate:
        laws = [spread.tabulated(goal) for spread in (x, z)]
        a, b = (law.coarse() if side > 0 else law for law in laws)
        across, along = (end.value + side * end.error for end in (minor, major))
        return mass_outside(a, b, across, along, goal)

    floor = decades_below_one(size)
    with machine.working():
        rough = [len(law.tabulated(Goal(machine, 3)).marks) for law in (x, z)]
        digits = digits if rough[0] ** 2 * rough[1] <= MANY_MARKS else min(digits, FEW_DIGITS)
        while True:
            goal = Goal(machine, digits + 2, floor)
            if floor + goal.digits > 0.7 * machine.reach:
                raise Unsuited
            most = mass(goal, -1)
            needed = decades_below_one(most.value) if most.value > most.error else 2 * floor + 20
            if needed <= floor + 1 or most.error > goal.arithmetic.fraction(goal.floor):
                break
            floor = needed
        least = mass(goal, 1)
    return Estimate(most.value, most.error + abs(most.value - least.value))
