"""What `analyze` returns, for numbers and for parameters. Both have the same attributes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar

import sympy as sp

from crossfeed_sym._core.progress import progress
from crossfeed_sym._formulas.printing.passages import Passage
from crossfeed_sym._formulas.result import Result
from crossfeed_sym._games.algebra.rest_points import Certificate, Portrait
from crossfeed_sym._games.analyze import conditions_text, text
from crossfeed_sym._games.analyze.conditions import Conditions, Region
from crossfeed_sym._games.analyze.findings import Findings

if TYPE_CHECKING:
    from matplotlib.axes import Axes

KEYS = (
    *("species", "permanent", "certificate", "complete", "portrait", "rest_points", "continua"),
    *("permanent_subsets", "undecided_subsets", "trajectory", "parameters", "assumptions"),
    *("regions", "permanent_if", "undecided_if", "simplified", "notes"),
)


class Analysis(Findings, Result):
    """What ``analyze`` finds in numbers. Each attribute is computed when first asked for."""

    parameters: ClassVar[tuple[sp.Symbol, ...]] = ()
    assumptions: ClassVar[tuple[sp.Basic, ...]] = ()
    regions: ClassVar[tuple[Region, ...]] = ()
    permanent_if: ClassVar[None] = None
    undecided_if: ClassVar[None] = None
    simplified: ClassVar[None] = None
    _spellings: ClassVar = {
        "rest_points": lambda points: [point.to_json() for point in progress(points, "eigenvalues")]
    }

    def draw(self, axes: "Axes") -> None:
        """The phase portrait on Matplotlib axes; beyond the plane, a trajectory against time."""
        from crossfeed_sym._games.analyze.plot import draw

        course = self.trajectory
        is_shown = course is not None and len(course.times) > 1
        draw(axes, self._system, self.species, course if is_shown else None)

    def _keys(self) -> list[str]:
        return list(KEYS)

    def _passages(self, width: int) -> Sequence[Passage]:
        return text.report(self, width)

    def _exit_status(self) -> int:
        return 3 if self.permanent is None else 0


class ParametricAnalysis(Conditions, Result):
    """What ``analyze`` finds in a matrix with parameters."""

    complete: ClassVar[bool] = True
    certificate: ClassVar[Certificate] = Certificate("conditions", None, None, None, None, None)
    permanent_subsets: ClassVar[None] = None
    undecided_subsets: ClassVar[None] = None
    trajectory: ClassVar[None] = None
    _spellings: ClassVar = {"parameters": lambda symbols: [x.name for x in symbols]}

    @property
    def permanent(self) -> bool | None:
        """None unless it is known to be the same for all values of the parameters."""
        is_settled = self.permanent_if in (sp.true, sp.false) and self.undecided_if is sp.false
        return bool(self.permanent_if) if is_settled else None

    @property
    def portrait(self) -> Portrait | None:
        """None unless all regions have the same one."""
        portraits = {region.portrait for region in self.regions}
        return portraits.pop() if len(portraits) == 1 else None

    def draw(self, axes: "Axes") -> None:
        """On Matplotlib axes: rest points against one parameter, or the regions of two."""
        from crossfeed_sym._games.analyze.bifurcation import draw

        draw(axes, self)

    def _keys(self) -> list[str]:
        return list(dict.fromkeys([*super()._keys(), *KEYS]))

    def _passages(self, width: int) -> Sequence[Passage]:
        return conditions_text.report(self)

    def _exit_status(self) -> int:
        return 3 if self.undecided_if is sp.true else 0
