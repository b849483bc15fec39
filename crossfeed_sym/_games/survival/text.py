"""The result of ``survival``, in words and as a figure."""

import math
import os
from collections.abc import Sequence
from typing import Any

from crossfeed_sym._core.plots import COLOURS, drawing
from crossfeed_sym._formulas.printing.passages import Paragraph, Table

FEW = 20  # A bin with fewer species says too little to be shown.


def passages(result: Any) -> list[Paragraph | Table]:
    places = max(2, 1 - math.floor(math.log10(result.error)))
    mean, low, high = (f"{v:.{places}f}" for v in (result.mean_survivors, result.low, result.high))
    stopped = "; interrupted" * result.interrupted
    details = [
        _setting(result),
        f"{result.realisations} realisations, seed {result.seed}{stopped}",
        f"a species survives if its share exceeds {result.threshold:.4g}",
        f"{result.unsettled:.1%} of the runs had reached no sink by time {result.time:g}"
        + ", and are counted as they then stood" * bool(result.unsettled),
    ]
    counts = [
        [str(k), str(n), f"{n / result.realisations:.3f}"] for k, n in result.distribution.items()
    ]
    attitudes = [
        [f"{b.low:.3g} to {b.high:.3g}", str(b.species), f"{b.probability:.3f}"]
        for b in _filled(result.attitudes)
    ]
    return [
        Paragraph(f"Mean number of survivors: {mean} (95% interval {low} to {high})", details),
        Table([["survivors", "runs", "share"], *counts]),
        Table([["mean attitude", "species", "share that survive"], *attitudes]),
    ]


def draw_survival(result: Any, path: str | os.PathLike[str]) -> None:
    with drawing(path, (7.5, 5.6)) as whole:
        figure = whole.figure
        whole.remove()
        (course, counts), (spread, chance) = figure.subplots(2, 2)
        figure.suptitle(_setting(result), fontsize="medium")
        course.semilogx(result.times, result.history, color=COLOURS[0])
        course.set(
            xlabel="time", ylabel="mean number of survivors", ylim=(0, 1.05 * result.species)
        )
        shares = [n / result.realisations for n in result.distribution.values()]
        counts.bar(list(result.distribution), shares, color=COLOURS[0])
        counts.set(xlabel="number of survivors", ylabel="share of runs")
        counts.set_xlim(min(result.distribution) - 1, max(result.distribution) + 1)
        counts.locator_params(axis="x", integer=True)
        total = result.species * result.realisations
        for bins, colour, label in (
            (result.attitudes, COLOURS[0], "$G$, towards the others"),
            (result.received_attitudes, COLOURS[1], "$R$, of the others"),
        ):
            density = [b.species / total / (b.high - b.low) for b in bins]
            spread.plot(_middles(bins), density, color=colour, label=label)
            shown = _filled(bins)
            chance.plot(_middles(shown), [b.probability for b in shown], ".-", color=colour)
        spread.set(xlabel="mean attitude", ylabel="density of species", ylim=(0, None))
        chance.set(xlabel="mean attitude", ylabel="survival probability")
        chance.set_ylim(0, 1.05 * chance.dataLim.ymax or 1)
        figure.legend(loc="outside lower center", ncols=2, frameon=False)


def _setting(result: Any) -> str:
    shape = {"band": result.band, "density": result.density, "rewiring": result.rewiring}
    given = "".join(f", {name} {value:g}" for name, value in shape.items() if value is not None)
    entries = "entries from {:g} to {:g}".format(*result.entries)
    return f"{result.species} species, {result.ensemble} ensemble{given}, {entries}"


def _filled(bins: Sequence[Any]) -> Sequence[Any]:
    return [b for b in bins if b.species >= FEW] or bins


def _middles(bins: Sequence[Any]) -> list[float]:
    return [(b.low + b.high) / 2 for b in bins]
