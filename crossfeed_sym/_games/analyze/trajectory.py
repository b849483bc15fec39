"""The course of a community in time, in floating point."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from crossfeed_sym._core.errors import InputError, UndecidedError, whole_number
from crossfeed_sym._formulas.reading.formula import read_number
from crossfeed_sym._games.tables.entries import read_numbers
from crossfeed_sym._games.tables.reading import Reading
from crossfeed_sym._games.tables.sources import start_entries

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MAX_TIME = 10**12
MAX_POINTS = 100_000


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Evenly spaced times from 0, and the state at each, a row each.

    >>> dynamics.trajectory("0,1; 1,0", (0.1, 0.9), 10, points=3).times.tolist()
    [0.0, 5.0, 10.0]
    """

    times: "NDArray[np.float64]"
    states: "NDArray[np.float64]"

    @property
    def end(self) -> tuple[float, ...]:
        return tuple(self.states[-1].tolist())


def follow(reading: Reading, start: Any, time: Any, points: int = 201) -> tuple[Trajectory, str]:
    """The orbit as far as it goes, and why it ends early if it does."""
    import numpy as np

    from crossfeed_sym._games.algebra.orbits import orbit  # SciPy takes a second to import.

    system, x = reading.system, read_numbers(start_entries(start, reading.species))
    if min(x) < 0:
        raise InputError("the start has a negative value; abundances must be 0 or more")
    if any(value and not 1e-300 < float(value) < 1e50 for value in x):
        raise InputError("each value of the start must be 0, or between 1e-300 and 1e50")
    if system.is_game and abs(sum(x) - 1) > 1e-6:  # Floats of single precision pass.
        raise InputError(
            f"the start sums to {float(sum(x)):.7g}, and frequencies must sum to 1; "
            "divide by the sum, or type fractions such as 1/3"
        )
    if not 1 / MAX_TIME <= (end := read_number(time, "the time")) <= MAX_TIME:
        raise InputError(f"the time must be from {1 / MAX_TIME:.0e} to {MAX_TIME:.0e}")
    times = np.linspace(0, float(end), whole_number("points", points, 2, MAX_POINTS))
    first = np.array([float(value) for value in x])
    try:
        states = orbit(system, first, times)
    except UndecidedError as error:
        return Trajectory(times[:1], first[None]), str(error)
    if len(states) == len(times):
        return Trajectory(times, states), ""
    for _ in range(8):  # Again over less time, so that the rise shows.
        if 2 * len(states) > len(times):
            break
        times = np.linspace(0, times[len(states)], len(times))
        states = orbit(system, first, times)[: len(times) - 1]
    fault = f"the densities explode before time {times[len(states)]:.6g}; ask for a shorter time"
    return Trajectory(times[: len(states)], states), fault
