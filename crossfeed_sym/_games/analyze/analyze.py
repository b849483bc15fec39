"""The exact analysis of a game or a Lotka-Volterra system."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import sympy as sp
from sympy.logic.boolalg import Boolean

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.plots import drawing, require_plotting
from crossfeed_sym._exact.signs import assuming
from crossfeed_sym._games.algebra.system import MAX_SPECIES
from crossfeed_sym._games.analyze.conditions import conditions
from crossfeed_sym._games.analyze.parameters import Setting, setting
from crossfeed_sym._games.analyze.results import Analysis, ParametricAnalysis
from crossfeed_sym._games.analyze.trajectory import follow
from crossfeed_sym._games.tables.entries import GrowthSource, MatrixSource, Value, VectorLike
from crossfeed_sym._games.tables.reading import MAX_COMMUNITY, Reading, read_system

MAX_SUBSETS = 14  # With --subsets, the work triples with each species.
CURE = "choose some with --only"


def analyze(
    matrix: MatrixSource,
    *,
    lotka_volterra: bool = False,
    growth: GrowthSource | None = None,
    transpose: bool = False,
    sheet: str | None = None,
    subsets: bool = False,
    start: VectorLike | Value | os.PathLike[str] | None = None,
    time: Value | None = None,
    plot: str | os.PathLike[str] | None = None,
    assume: str | Boolean | Sequence[str | Boolean] | None = None,
    negate: bool = False,
    only: str | int | Iterable[str | int] | None = None,
) -> Analysis | ParametricAnalysis:
    """Rest points, their stability, permanence and the portrait, in exact arithmetic.

    ``matrix`` is a file, text such as ``"0,1; 1,0"``, a LaTeX matrix, nested lists, an array or a
    data frame; entry [i, j] is the effect on i of j, or of i on j with ``transpose``. ``sheet``
    names the sheet of a workbook. ``negate`` changes the sign of every entry, for competition
    coefficients. ``only`` keeps some species, by name or by number from 1.

    It is a game, unless there are growth rates: then x_i' = x_i (r_i + sum_j A_ij x_j).
    ``growth`` is the rates, a file or the heading of a column; ``lotka_volterra`` insists on them.

    ``subsets`` lists the permanent subcommunities. ``start`` (values, a file, or one value for
    all) adds a trajectory, up to ``time`` (100).
    ``plot`` is a .pdf, .png or .svg file for the portrait, or for the regions.

    Symbols in the matrix are parameters, and the answer is then in formulas and conditions.
    ``assume`` limits them, as ``"0 < a < 1"``, or gives them values, as ``"c = 2"``.

    >>> analyze("0,1; 1,0").permanent
    True
    >>> analyze("(V-C)/2,V; 0,V/2", assume="V, C > 0").permanent_if
    V < C
    """
    if plot is not None:
        require_plotting(plot)
    if time is not None and start is None:
        raise InputError("--time is for a trajectory; give its --start too")
    reading = read_system(
        matrix,
        growth=growth,
        lotka_volterra=lotka_volterra,
        transpose=transpose,
        sheet=sheet,
        negate=negate,
        only=only,
        symbols=True,
        limit=MAX_COMMUNITY,
        cure=CURE,
    )
    given = setting(reading, assume)
    given = replace(given, reading=given.reading.cautioned(*_explosion(given, negate)))
    analysis: Analysis | ParametricAnalysis
    if given.symbols:
        analysis = _with_parameters(given, subsets or start is not None, plot is not None)
    else:
        analysis = _with_numbers(given.reading, bool(subsets), start, time)
    if plot is not None:
        from crossfeed_sym._games.analyze.plot import add_legend

        with drawing(plot, (4.6, 4.2)) as axes:
            analysis.draw(axes)
            add_legend(axes)
    return analysis


def _with_numbers(
    reading: Reading,
    subsets: bool,
    start: VectorLike | Value | os.PathLike[str] | None,
    time: Value | None,
) -> Analysis:
    system, course = reading.system, None
    if subsets and system.size > MAX_SUBSETS:
        raise InputError(f"--subsets is limited to {MAX_SUBSETS} species; {CURE}")
    if system.size > MAX_SPECIES:
        reading = reading.cautioned(
            "the boundary was not examined, only the rest point of all species; for the others, "
            f"choose up to {MAX_SPECIES} species with --only"
        )
    if start is not None:
        course, fault = follow(reading, start, 100 if time is None else time)
        reading = reading.cautioned(f"the trajectory ends early: {fault}") if fault else reading
    return Analysis(reading.species, reading.notes, course, system, subsets, reading.cautions)


def _with_parameters(given: Setting, needs_numbers: bool, is_drawn: bool) -> ParametricAnalysis:
    example = f'--assume "{given.symbols[-1]} = 1"'
    if needs_numbers:
        raise InputError(f"--subsets and --start need a value for each parameter, as {example}")
    if is_drawn and len(given.symbols) > 2:
        raise InputError(f"--plot draws one or two parameters; give the rest values, as {example}")
    return ParametricAnalysis(**vars(conditions(given)))


def _explosion(given: Setting, is_negated: bool) -> Iterator[str]:
    """Competition coefficients have the other sign, and make every species feed on itself."""
    reading = given.reading
    diagonal = [row[i] for i, row in enumerate(reading.matrix)]

    def is_positive(value: sp.Expr) -> bool:
        if value.is_Rational:
            return bool(value.p > 0)
        return assuming(given.assumptions, given.symbols).sign(value) == 1

    if reading.growth and all(map(is_positive, diagonal)):
        cure = "leave out --negate" if is_negated else (
            "if the entries are competition coefficients, as in x_i' = x_i (r_i - sum_j A_ij x_j), "
            "give --negate"
        )  # fmt: skip
        yield f"densities explode, because each species has a positive effect on itself; {cure}"
