"""Tables with one interaction to a row: who acts, on whom, and how strongly."""

import re
import unicodedata

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._games.tables.layout import Layout, name_key
from crossfeed_sym._games.tables.symbols import as_formula
from crossfeed_sym._tables.blocks import GROWTH
from crossfeed_sym._tables.entries import Cell
from crossfeed_sym._tables.sheets import Sheet

MAX_NAMES = 1000
_NOUN = "(?:species|sp|strain|taxon|node|name|id|otu)?"
_ACTS = re.compile(
    f"{_NOUN}(from|source|src|donor|actor|effector|sender|emitter|neighbou?r|competitor|opponent|col(umn)?)"
    f"{_NOUN}"
)
_AFFECTED = re.compile(
    f"{_NOUN}(to|target|dst|recipient|receiver|acceptor|affected|focal|player|row){_NOUN}"
)
_VALUE = re.compile(
    ".*(weight|value|effect(?!or)|strength|coef|payoff|interaction|estimate).*|alpha|a(lpha)?(ij|ji)"
)
_TWINS = re.compile(r"(.*)[1ai] \1[2bj]|i j|j i|predator prey|prey predator")
Column = list[Cell]  # Its heading first.


def long_layout(sheet: Sheet) -> Layout | None:
    """None if the table is not in long format."""
    full = [k for k, row in enumerate(sheet.rows) if sum(bool(cell.text) for cell in row) > 1]
    rows = sheet.rows[full[0] : full[-1] + 1] if full else []
    for k in range(min(3, len(rows) - 2), 0, -1):  # Titles may stand above the headings.
        if any(_ACTS.fullmatch(_key([cell])) for cell in rows[k]) and not any(
            c.is_number for c in rows[k]
        ):
            rows = rows[k:]
            break
    columns = [list(column) for column in zip(*rows, strict=True) if any(c.text for c in column)]
    if len(rows) < 2 or not 3 <= len(columns) <= 20 or _is_matrix(columns):
        return None
    acts, affected = (_headed(columns, words) for words in (_ACTS, _AFFECTED))
    if len(acts) == len(affected) == 1 and _are_species(acts[0]) and _are_species(affected[0]):
        others = [c for c in columns if c not in (*acts, *affected) and c[0].text]
        return _layout(acts[0], affected[0], others)
    headed = [column for column in columns if column[0].text]
    if len(headed) > 2 and _lists_pairs(headed):
        first, second = (column[0].column for column in headed[:2])
        raise InputError(
            f"columns {first} and {second} list pairs of species, but no heading tells which acts "
            "on which; head the acting one 'from', the affected one 'to', and the effect 'weight'"
        )
    return None


def _key(column: Column) -> str:
    return re.sub(r"[\W_]+", "", column[0].text).casefold()


def _headed(columns: list[Column], words: re.Pattern[str]) -> list[Column]:
    return [column for column in columns if words.fullmatch(_key(column))]


def _is_matrix(columns: list[Column]) -> bool:
    """Species may be called donor and recipient, but then they head the rows too."""
    headings = {cell.text for column in columns for cell in column[:1]}
    for column in columns:
        names = [cell.text for cell in column[1:] if cell.is_label]
        if len(names) > 1 and len(set(names)) == len(names) and set(names) <= headings:
            return True
    is_square = len(columns) - len(columns[0]) in (-1, 0)  # Perhaps with growth rates.
    has_numbers_only = all(cell.is_number for column in columns for cell in column[1:])
    is_plain = _headed(columns, _VALUE) or {"from", "source", "row"} & set(map(_key, columns))
    return is_square and has_numbers_only and not is_plain and bool(_headed(columns, _ACTS))


def _are_species(column: Column) -> bool:
    return all(cell.text.isdigit() or not cell.is_number for cell in column[1:])


def _lists_pairs(columns: list[Column]) -> bool:
    """Two columns of the same species beside numbers, and no other way to read them."""
    (first, second, third), width = columns[:3], len(columns)
    ones, others = ([cell.text for cell in column[1:]] for column in (first, second))
    if not (_are_species(first) and _are_species(second) and set(ones) & set(others)):
        return False
    if (
        ones == others
        or GROWTH.fullmatch(third[0].text)
        or not all(cell.is_number for cell in third[1:])
    ):
        return False
    if all(cell.is_label for cell in first + second):
        return width == 3 or bool(_VALUE.fullmatch(_key(third)))
    twins = _TWINS.fullmatch(f"{_key(first)} {_key(second)}")
    is_third = twins and _key(third) in ("k", *(f"{twins[1] or ''}{end}" for end in "3ck"))
    is_named = first[0].is_label and (_VALUE.fullmatch(_key(third)) or (twins and not is_third))
    is_long = len(ones) > 3 and len(set(zip(ones, others, strict=True))) == len(ones)
    return width == 3 and bool(is_named or (is_long and len({*ones, *others}) <= len(ones)))


def _layout(acts: Column, affected: Column, others: list[Column]) -> Layout:
    values = others if len(others) == 1 else _headed(others, _VALUE)
    if len(values) != 1:
        raise InputError("head the one column that holds the effects 'weight'")
    for heading in (c[0] for c in others if c not in values and GROWTH.fullmatch(c[0].text)):
        raise InputError(
            f"{heading.place} heads growth rates among pairs of species; "
            "move them to a file of their own, and give that as --growth"
        )
    names = _names([cell for pair in zip(acts[1:], affected[1:], strict=True) for cell in pair])
    effects: dict[tuple[str, str], Cell] = {}
    for j, i, value in zip(acts[1:], affected[1:], values[0][1:], strict=True):
        if (earlier := effects.setdefault((i.text, j.text), as_formula(value))).row != value.row:
            raise InputError(
                f"rows {earlier.row} and {value.row} both give the effect of "
                f"{j.text[:30]!r} on {i.text[:30]!r}; keep one"
            )
    zero = Cell("0", values[0][1].row, values[0][1].column)
    matrix = [[effects.get((i.text, j.text), zero) for j in names] for i in names]
    caution = (
        f"each row was read as the effect ({values[0][0].text[:30]!r}) of the species under "
        f"{acts[0].text!r} on that under {affected[0].text!r}"
    )
    if missing := len(names) ** 2 - len(effects):
        caution += (
            f"; among the {len(names)} species, the {missing} effects that are not listed are 0"
        )
    if unused := [repr(c[0].text[:30]) for c in others if c not in values]:
        caution += f"; left out: {', '.join(unused)}"
    return Layout(matrix, names, None, (caution,))


def _names(cells: list[Cell]) -> list[Cell]:
    """In the order in which they first appear, or of their numbers."""
    for cell in cells:
        if cell.is_missing:
            raise InputError(f"{cell.place} names no species")
    firsts = {cell.text: cell for cell in reversed(cells)}
    if len(firsts) > MAX_NAMES:
        raise InputError(f"the table names over {MAX_NAMES} species")
    spellings: dict[str, Cell] = {}
    for text, cell in firsts.items():  # Short names such as Aa and AA differ on purpose.
        key = name_key(unicodedata.normalize("NFKC", text)) if len(text) > 2 else text
        if (other := spellings.setdefault(key, cell)) is not cell:
            raise InputError(
                f"{text[:30]!r} in {cell.place} and {other.text[:30]!r} in {other.place} "
                "may be one species; spell them alike, or plainly apart"
            )
    if all(text.isdigit() for text in firsts):
        return sorted(firsts.values(), key=lambda cell: (len(cell.text), cell.text))
    return [firsts[text] for text in dict.fromkeys(cell.text for cell in cells)]
