"""Choosing an arithmetic for a quadrature, and the digits that its answer supports."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, log10, sqrt

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._numeric.balls import rounded
from crossfeed_sym._numeric.quadrature.arithmetic import DOUBLE, LONG_DOUBLE, Arithmetic, Unsuited
from crossfeed_sym._numeric.quadrature.tables import Goal

MAX_DIGITS = 100
SECOND_CHANCE = 4  # Seconds for each further attempt, once machine numbers have run out of time.
LAST_RESORT = 6  # Digits that even a noisy density may give.


@dataclass(frozen=True)
class Estimate:
    value: Fraction
    error: Fraction
    is_random: bool = False  # The error is then one standard error.

    @staticmethod
    def of_count(hits: int, samples: int) -> "Estimate":
        error = sqrt(min(hits, samples - hits) + 2) / samples
        return Estimate(Fraction(hits, samples), Fraction(error), is_random=True)

    def settled(self, digits: int) -> int:
        """The most digits, up to those, to which everything within the error rounds alike."""
        if self.error * 10 ** (digits + 5) <= abs(self.value):
            return digits  # If it is still open it is a tie, and either neighbour is right.
        while digits and rounded(self.value - self.error, digits) != rounded(
            self.value + self.error, digits
        ):
            digits -= 1
        return digits


def confirms(found: Estimate, exact: Fraction) -> bool:
    """Whether a numerical value agrees with an exact one, and is sharp enough to tell."""
    if found.is_random:
        return abs(found.value - exact) <= 5 * found.error
    is_sharp = found.error <= abs(exact) / 100 + Fraction(1, 10**12)
    return is_sharp and abs(found.value - exact) <= 10 * found.error + abs(exact) / 10**10


def decades_below_one(number: Fraction) -> int:
    return max(1, ceil(log10(number.denominator) - log10(number.numerator)))


def _goals(digits: int) -> list[tuple[Arithmetic, int]]:
    """What to try, cheapest first, and then what to fall back on."""
    machines = [(DOUBLE, min(digits + 3, 15))]
    if LONG_DOUBLE:
        machines.append((LONG_DOUBLE, min(digits + 3, 18)))
    enough = [machine for machine in machines if digits + 3 <= machine[0].digits]
    wide = [(Arithmetic.of_digits(digits + extra + 7), digits + extra) for extra in (3, 8)]
    rest = [machine for machine in reversed(machines) if machine not in enough]
    return enough + wide + rest + [(DOUBLE, LAST_RESORT)] * (digits > LAST_RESORT)


def estimate(
    quadrature: Callable[[Goal], Estimate], digits: int, size: Fraction, machine_only: bool = False
) -> Estimate:
    """A positive quantity of about that size, to those digits if time allows."""
    best: Estimate | None = None
    stalled, seconds = machine_only, 20 + (digits / 10) ** 2.5
    for arithmetic, aim in _goals(digits):
        if (stalled and not arithmetic.is_machine) or (best and best.settled(aim) == aim < digits):
            continue
        goal = Goal(arithmetic, aim, decades_below_one(size))
        try:
            found = within(seconds, lambda: _attempt(quadrature, goal))  # noqa: B023
        except Unsuited:
            continue
        if found is None and arithmetic.is_machine:
            seconds = SECOND_CHANCE
        stalled = (
            stalled or found is None or not (arithmetic.is_machine or found.settled(digits - 1))
        )
        if found and found.value > 0 and (best is None or found.error < best.error):
            best = found
        if best and best.settled(digits) == digits:
            break
    if best is None or not best.settled(digits):
        raise UndecidedError(
            "the quadrature does not converge; 'crossfeed simulate' gives an estimate"
        )
    return best


def _attempt(quadrature: Callable[[Goal], Estimate], goal: Goal) -> Estimate:
    """Again with a lower floor, for as long as the value turns out far below it."""
    with goal.arithmetic.working():
        for _ in range(4):
            found = quadrature(goal)
            needed = (
                decades_below_one(found.value) if found.value > 0 else 2 * goal.floor_digits + 20
            )
            if needed <= goal.floor_digits + 1:
                return found
            goal = Goal(goal.arithmetic, goal.digits, needed)
    return Estimate(found.value, abs(found.value))
