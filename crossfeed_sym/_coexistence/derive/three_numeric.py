"""Any event of three species, given any other, by quadrature over the three columns' directions.

The second-order draws must have no atoms, so that games on the borders of cells have no chance.
"""

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from math import inf

import numpy as np
import sympy as sp
from numpy.linalg import norm

from crossfeed_sym._coexistence.derive.many_numeric import (
    Refinement,
    refined,
    tabulated_community,
    total,
)
from crossfeed_sym._coexistence.derive.sectors import cells_of
from crossfeed_sym._coexistence.model.events import EVENTS
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.rationals import as_fraction
from crossfeed_sym._laws.answer_text import Step
from crossfeed_sym._numeric.quadrature.arithmetic import Array
from crossfeed_sym._numeric.quadrature.estimates import Estimate
from crossfeed_sym._numeric.quadrature.grading import BOUNDED

WORK = 4.2e8  # Readings of a table: about eight seconds. Tree models have more kinks.
GROWTH = 20
PATTERNS = tuple(e for e in EVENTS.values() if e.holds and e.species == 3)
STEPS = (
    Step(
        "Neither a constant added to a payoff column nor a positive factor changes the portrait, so"
        " each column is a direction in a plane. Given the first-order terms, the three directions"
        " are independent"
    ),
    Step(
        "The order of each column's entries, the order of directions that are nearly opposite, and"
        " the sign of the trace at a focus cut the games into cells. One game of each cell is"
        " analysed exactly"
    ),
    Step(
        "The chances of the cells in which the event holds are integrated numerically, over the"
        " directions and then over the two gaps between the first-order terms"
    ),
)


def needs_angles(setting: Setting) -> bool:
    """Whether this route can answer, and who invades whom is not enough."""
    is_pattern = setting.event.holds and not setting.given
    return setting.species == 3 and not setting.second.atoms and not is_pattern


def cell_probability(setting: Setting, eta: sp.Rational, digits: int) -> Estimate:
    """That of a standardised setting at one positive eta, to those digits if the work allows."""
    given = cells_of(setting.given) if setting.given else None
    event = cells_of(setting.event) & (True if given is None else given)
    laws = replace(setting, event=PATTERNS[0], given=None)  # One serves all events.
    sums = partial(_refinement, laws, as_fraction(eta))
    return refined(lambda: sums().estimates(event, given), setting, digits)


class CellRefinement(Refinement):
    """Faint kinks are always passed over here, so errors scatter about their trend."""

    def change(self, new: Array, old: Array, event: Array, given: Array) -> float:
        """No less than the scatter among the cells suggests, since changes may cancel by luck."""
        size, shift, many = new[:-1], (new - old)[:-1], cells_of(EVENTS["interior"])
        unit = size[many].max()  # So that squares do not underflow.
        usual = norm(shift[many] / unit) / norm(size[many] / unit) * norm(size[event] / unit)
        scatter = unit * max(usual, norm(shift[event] / unit)) / abs(total(new, given))
        return np.max([super().change(new, old, event, given), scatter])

    def fault(self, latest: Array, before: list[Array]) -> float:
        """Also any missing mass that finer rules do not move. What they move shows as a change,
        and at a tiny eta it lies among the wide gaps, where most events have no chance."""
        whole, *earlier = (sums[:-1].sum() for sums in (latest, *before[:2]))
        moved = max((abs(whole - other) for other in earlier), default=0)
        return super().fault(latest, before) + max(abs(whole - 1) - moved, 0)

    def unsettled(self, changes: list[float]) -> float:
        if len(changes) < 3:
            return inf
        scales, (last, second, third, *_) = self.community.scales, changes
        if self.misses_kinks or not self.community.placements.is_complete:
            return 4 * last + 3 * second + third / 20
        is_averaged = self.community.first.has_mass.any()  # Over many gaps, which evens errors out.
        if not is_averaged or (not scales.analytic and scales.power < BOUNDED):
            return 4 * last + second + third / 20
        return np.max([3 * last, second / 3, third / 100])


@lru_cache(maxsize=128)  # A table asks about the same values of eta for each of its events.
def _refinement(setting: Setting, eta: Fraction) -> Refinement:
    from crossfeed_sym._coexistence.derive.angles import Angles  # It loads parts of SciPy.

    community = tabulated_community(Angles, setting, eta, PATTERNS)
    return CellRefinement(community, WORK * (1.5 if setting.model.is_tree else 1), GROWTH)
