"""The exact analysis of a game or a Lotka-Volterra system."""

import os
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.plots import drawing, require_plotting
from crossfeed_sym._core.progress import progress
from crossfeed_sym._formulas.printing.passages import Passage
from crossfeed_sym._formulas.result import Result
from crossfeed_sym._games.analyze.findings import Findings
from crossfeed_sym._games.tables.reading import read_system

MAX_SUBSETS = 14  # With --subsets, the work triples with each species.


class Analysis(Findings, Result):
    """What ``analyze`` finds. Each attribute is computed when first asked for."""

    def draw(self, axes: Any) -> None:
        """The phase portrait on Matplotlib axes; beyond the plane, a trajectory against time."""
        from crossfeed_sym._games.analyze.plot import draw

        course = (self.trajectory.times, self.trajectory.states) if self.trajectory else None
        draw(axes, self._system, self.species, course)

    def to_json(self) -> dict[str, Any]:
        permanent, undecided = self.permanent_subsets, self.undecided_subsets
        course = self.trajectory
        return {
            "species": list(self.species),
            "permanent": self.permanent,
            "certificate": self.certificate.to_json(),
            "portrait": self.portrait and asdict(self.portrait),
            "rest_points": [p.to_json() for p in progress(self.rest_points, "eigenvalues")],
            "continua": [continuum.to_json() for continuum in self.continua],
            "permanent_subsets": None if permanent is None else list(map(list, permanent)),
            "undecided_subsets": None if undecided is None else list(map(list, undecided)),
            "trajectory": course
            and {"times": course.times.tolist(), "states": course.states.tolist()},
            "notes": list(self.notes),
        }

    def _passages(self, width: int) -> Sequence[Passage]:
        from crossfeed_sym._games.analyze.text import report

        return report(self, width)

    def _exit_status(self) -> int:
        return 3 if self.permanent is None else 0


def analyze(
    matrix: Any,
    *,
    lotka_volterra: bool = False,
    growth: Any = None,
    transpose: bool = False,
    sheet: str | None = None,
    subsets: bool = False,
    start: Any = None,
    time: Any = None,
    plot: str | os.PathLike[str] | None = None,
) -> Analysis:
    """Rest points, their stability, permanence and the portrait, in exact arithmetic.

    The matrix is a file, text such as ``"0,1; 1,0"``, nested lists, an array or a data frame;
    entry [i, j] is the effect on i of j. It is a game, unless there are growth rates: then
    x_i' = x_i (r_i + sum_j A_ij x_j). ``start`` adds a trajectory, up to ``time`` (100).
    """
    if plot is not None:
        require_plotting(plot)
    if time is not None and start is None:
        raise InputError("--time is for a trajectory; give its --start too")
    reading = read_system(
        matrix, growth=growth, lotka_volterra=lotka_volterra, transpose=transpose, sheet=sheet
    )
    if subsets and reading.system.size > MAX_SUBSETS:
        raise InputError(f"--subsets is limited to {MAX_SUBSETS} species; choose fewer")
    course = None
    if start is not None:
        from crossfeed_sym._games.analyze.trajectory import follow

        course = follow(reading.system, start, 100 if time is None else time)
    analysis = Analysis(reading.species, reading.notes, course, reading.system, bool(subsets))
    if plot is not None:
        legend = max(map(len, reading.species)) / 14 if reading.system.size > 2 else 0  # Inches.
        with drawing(plot, (6 + min(legend, 5), 4.2)) as axes:
            analysis.draw(axes)
            axes.figure.legend(loc="outside right upper", frameon=False, fontsize="small")
    return analysis
