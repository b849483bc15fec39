"""What a few rare mutants do, by numerical integration. None of this is proof."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._games.algebra.orbits import coefficients
from crossfeed_sym._games.algebra.persistence import uninvaded
from crossfeed_sym._games.algebra.system import Point
from crossfeed_sym._games.invade.invasion import Invasion
from crossfeed_sym._numeric.flows.log_flow import Array, log_flow

RARE = 1e-6  # Of the least resident density.
NEAR = 1e-4
LEADERS = 3
EVALUATIONS = 15_000  # For one introduction: about half a second.


@dataclass(frozen=True)
class Introduction:
    """``fate`` is settles (at the sink ``limit``), explodes or unsettled."""

    start: tuple[float, ...]
    fate: str
    limit: Point | None = None


def introductions(case: Invasion) -> list[Introduction]:
    """The mutants together, and if there are several, each of the first few well ahead."""
    resident = np.array(case.before.x, float)
    mutants = np.array([i in case.mutants for i in case.everyone])
    rare = RARE * resident[~mutants].min() * mutants
    askew = np.sqrt(np.arange(2, len(resident) + 2)) % 1  # Off any plane that symmetry keeps.
    leaders = case.mutants[:LEADERS] if len(case.mutants) > 1 else ()
    leads = [1 + askew / 4, *(np.where(np.arange(len(rare)) == i, 1, 1e-3) for i in leaders)]
    sinks = [point for point in uninvaded(case.system) if point.stability == "sink"]
    return [_follow(case, resident * (1 + RARE * askew) + rare * lead, sinks) for lead in leads]


def _follow(case: Invasion, start: Array, sinks: list[Point]) -> Introduction:
    matrix, growth = coefficients(case.system)
    evaluations = 0

    def rates(x: Array) -> Array:
        nonlocal evaluations
        evaluations += 1
        if evaluations > EVALUATIONS:
            raise UndecidedError("the orbit does not settle")
        return np.asarray(growth + matrix @ x)

    unit, given = 1 / ((np.abs(matrix) @ start).max()), tuple(start.tolist())
    for power in range(2, 10):  # From the start each time: a density may be too small for a float.
        with suppress(UndecidedError):
            times = np.array([0, unit * 10**power])
            states = log_flow(rates, start, times, simplex=False, tolerance=1e-8)
            if len(states) < len(times):
                return Introduction(given, "explodes")
            for sink in sinks:
                x = np.array(sink.x, float)
                if (abs(states[-1] - x) <= NEAR * np.where(x, x, start)).all():
                    return Introduction(given, "settles", sink)
    return Introduction(given, "unsettled")
