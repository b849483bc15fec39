"""A simulation in words and tables, with no more digits than its interval warrants."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from crossfeed_sym._coexistence.model.reading import eta_text
from crossfeed_sym._core.symbols import eta
from crossfeed_sym._formulas.printing.passages import Display, Paragraph, Passage, Table, as_text
from crossfeed_sym._formulas.printing.phrases import Phrase
from crossfeed_sym._numeric.values import outwards


def counts_passages(run: Any) -> list[Passage]:
    """Plain text tells a single count in sentences."""
    table, warnings = _table(run), _warnings(run)
    body = _single(run) if len(run.sweep) == 1 else [as_text([table]), _drawn(run)]
    lead = " ".join([f"{_question(run)}.", f"{_drawn(run)}.", *warnings])
    return [Display("\n".join([_question(run), *body, *warnings]), table, lead=lead)]


def comparison_passages(runs: Sequence[Any]) -> list[Passage]:
    """One table for several events or conditions."""
    rows: list[list[Phrase]] = [["", eta, "P", "95% interval", "hits", "samples", "undecided"]]
    for run in runs:
        rows += [[_chance(run), *_cells(count), str(count.undecided)] for count in run.sweep]
    doubtful = [run for run in runs if any(count.undecided for count in run.sweep)]
    words = [f"{_question(runs[0])}.", f"{_drawn(runs[0])}.", *_warnings([*doubtful, *runs][0])]
    return [Paragraph(" ".join(words)), Table([row if doubtful else row[:-1] for row in rows])]


def _question(run: Any) -> str:
    role = "second order" if run.model == "independent" else "factor"
    return f"{run.species} species, {run.model} model, first order {run.law}, {role} {run.second}"


def _chance(run: Any) -> str:
    return f"P({run.event} given {run.given})" if run.given else f"P({run.event})"


def _drawn(run: Any) -> str:
    return f"Simulated from one set of {run.drawn} communities, seed {run.seed}"


def _warnings(run: Any) -> list[str]:
    lines = list(run._notes)
    if any(count.undecided for count in run.sweep):
        lines.append("The undecided are not among the hits; the interval covers either outcome.")
    if run.interrupted:
        lines.append(f"Interrupted after {run.drawn} samples; that many repeat these counts.")
    return lines


def _single(run: Any) -> list[str]:
    estimate, low, high = _rounded(run)
    among = f" that met the condition, of {run.drawn} drawn" if run.given else ""
    lines = [
        f"{_chance(run)} ~ {estimate} at eta = {eta_text(run.eta)}, 95% interval [{low}, {high}]",
        f"{run.hits} hits in {run.samples} samples{among}, seed {run.seed}",
    ]
    if run.undecided:
        lines.append(f"{run.undecided} undecided, a share of {run.undecided / run.drawn:.2g}")
    return lines


def _table(run: Any) -> Table:
    rows: list[list[Phrase]] = [[eta, _chance(run), "95% interval", "hits", "samples"]]
    rows += map(_cells, run.sweep)
    undecided = [count.undecided for count in run.sweep]
    table = Table(rows)
    return table.with_column(["undecided", *map(str, undecided)]) if any(undecided) else table


def _cells(count: Any) -> list[Phrase]:
    estimate, low, high = _rounded(count)
    return [eta_text(count.eta), estimate, f"[{low}, {high}]", str(count.hits), str(count.samples)]


def _rounded(count: Any) -> tuple[str, str, str]:
    """The estimate and its interval, which is rounded outwards, to two digits of its width."""
    if count.estimate is None:
        return "condition never met", "0", "1"
    ends = outwards(count.low, count.high)
    values = Decimal(count.estimate).quantize(ends[0]), *ends
    estimate, low, high = (f"{value:f}" if 0 < value < 1 else f"{value:.0f}" for value in values)
    return estimate, low, high
