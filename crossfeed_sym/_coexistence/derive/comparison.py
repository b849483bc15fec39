"""Several results of `derive`. Those for conditions or portraits are set as one table."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from crossfeed_sym._coexistence.derive.derivation import Derivation, as_csv, eta_latex
from crossfeed_sym._coexistence.model.events import EVENTS, event_named
from crossfeed_sym._coexistence.model.reading import eta_text
from crossfeed_sym._core.symbols import eta
from crossfeed_sym._formulas.printing.latex import decimal_latex
from crossfeed_sym._formulas.printing.passages import Paragraph, Passage, Table
from crossfeed_sym._formulas.printing.phrases import Math, Phrase
from crossfeed_sym._formulas.result import Results
from crossfeed_sym._numeric.values import Value

MAX_DIGITS = 30  # In a cell.


class Derivations(Results[Derivation]):
    """One derivation for each law, portrait and condition, in that order of nesting."""

    def to_csv(self) -> str:
        """The values, one row for each result and eta."""
        return as_csv(self)

    @property
    def _is_table(self) -> bool:
        """Whether a table can hold all that there is to say."""
        values = [value for one in self for _, value in one._values]
        has_cells = bool(values) or all(one.expression is None for one in self)
        return (
            len({(one.event, one.given) for one in self}) > 1
            and has_cells
            and all(value.digits <= MAX_DIGITS for value in values)
            and not any(one.steps or one.series is not None for one in self)
            and all(one.expression is None or one.expression.is_number for one in self)
        )

    def _passages(self, width: int) -> list[Passage]:
        if not self._is_table:
            return []
        laws = defaultdict(list)
        for one in self:
            laws[one.law].append(one)
        return [passage for results in laws.values() for passage in _one_law(results, width)]


def label(result: Derivation) -> str:
    return result.event.replace("portrait-", "portrait ").replace("-reversed", " reversed")


def _one_law(results: Sequence[Derivation], width: int) -> Iterator[Passage]:
    first = results[0]
    event = event_named(first.event) if first.event == results[-1].event else EVENTS["portraits"]
    count = "" if event.species else f" ({first.species} species)"
    condition = ", given the event above each column" if first.given else ""
    yield Paragraph(f"The probability that {event.meaning}{count}{condition}. {first._heading[-1]}")
    if any(one._values for one in results):
        yield from _tables(results, width)
    routes = sorted(dict.fromkeys(one._route for one in results), key=len)
    own = (note for one in results for note in one.notes if not note.startswith("Only "))
    notes = [f"Method: {'; '.join(routes)}.", *dict.fromkeys(own)]
    values = [value for one in results for _, value in one._values]
    if not all(value.count for value in values):
        notes.append("Each value shows only the digits that could be confirmed.")
    if seeds := [value.seed for value in values if value.count]:
        notes.append(f"Simulated values have their 95% intervals, from seed {seeds[0]}.")
    yield Paragraph(" ".join(notes))


def _tables(results: Sequence[Derivation], width: int) -> Iterator[Table]:
    """A row for each eta and event, and a column for each condition, as many as fit the line."""
    cells = {(at, label(one), one.given): v for one in results for at, v in one._values}
    etas, events = dict.fromkeys(key[0] for key in cells), list(dict.fromkeys(map(label, results)))
    rows = [(at, event) for at in etas for event in events]
    stub = Table([[eta], *([Math(eta_text(at), eta_latex(at))] for at, _ in rows)])
    stub = stub.with_column(["", *(event for _, event in rows)]) if events[1:] else stub
    table = stub
    for given in dict.fromkeys(one.given for one in results):
        column = [given or "P", *(_cell(cells.get((*row, given))) for row in rows)]
        if table is not stub and not table.with_column(column).fits(width):
            yield table
            table = stub
        table = table.with_column(column)
    yield table


def _cell(value: Value | None) -> Phrase:
    if value is None:
        return "-"
    if not value.count:
        return Math(value.text, decimal_latex(value.text))
    latex = rf"{decimal_latex(value.text)} \pm {decimal_latex(value.error_text)}"
    return Math(f"{value.text} +- {value.error_text}", latex)
