"""A file as sheets of cells, whatever its format, encoding and separator."""

import codecs
import csv
import io
import json
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress, islice
from pathlib import Path
from typing import Any

from crossfeed_sym._core.errors import InputError, unknown
from crossfeed_sym._tables.entries import Cell, tidy

MAX_TEXT, MAX_WORKBOOK, MAX_UNPACKED = 5_000_000, 10_000_000, 50_000_000  # Bytes.
MAX_ROWS, MAX_COLUMNS, MAX_CELLS, MAX_SHEETS = 50_000, 1000, 300_000, 30
SAMPLE_LINES = 100  # From each end of a file, to tell its separator.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORDS = re.compile(r'"[^"]*"|\S+')
_LATEX_MATRIX = re.compile(
    r"\\begin\{(?:(?:[pbB]?(?:small)?matrix)|(?:array|tabular|[pb]?matrix\*)\}\s*[{\[][^}\]]*)[}\]]"
    r"(?P<body>.{0,100000}?)\\end\{\w+\*?\}",
    re.S,
)
_LATEX_FRAME = re.compile(
    r"%.*|\\(?:begin|end|label)\{[^}]*\}|\\(?:left|right|q?quad|[\[\],;!])|[\s$()\[\].,&]"
)
_LATEX_WORDS = re.compile(r"^\\(?:text\w*|mathrm)\{([^{}]*)\}$")
_TERMS = re.compile(r"-\w+|(?=.*[*/])[^,;|]*[^\W\d][^,;|]*[*/][^,;|]+")
_DATE = r"\d{1,4}([-/.])\d\d?\1\d{1,4}\Z"
_RUN_TOGETHER = re.compile(rf"(?!{_DATE})[-+\u2212\d.,;|/\seE]*")


@dataclass(frozen=True)
class Sheet:
    """A rectangle of cells without its blank rows. The name is for messages."""

    name: str
    rows: list[list[Cell]]
    separator: str = ""
    note: str = ""


def sheet_of(name: str, rows: Iterable[Iterable[Any]], **how: str) -> Sheet:
    texts = {}
    for number, row in enumerate(rows, 1):
        line = ["" if value is None else tidy(value) for value in row]
        while line and not line[-1]:
            line.pop()
        if line:
            texts[number] = line
    width = max(map(len, texts.values()), default=0)
    if _is_too_large(len(texts), width):
        raise _too_large(name)
    cells = [
        [Cell(text, number, k) for k, text in enumerate(line + [""] * (width - len(line)), 1)]
        for number, line in texts.items()
    ]
    return Sheet(name, cells, **how)


def _is_too_large(height: int, width: int) -> bool:
    return height > MAX_ROWS or width > MAX_COLUMNS or height * width > MAX_CELLS


def _too_large(name: object) -> InputError:
    limits = f"{MAX_ROWS} rows, {MAX_COLUMNS} columns or {MAX_CELLS} cells"
    return InputError(f"{name} is too large: over {limits}")


def load(path: Path, sheet: str | None = None) -> list[Sheet] | dict[str, Any]:
    """The sheets of a file (one, unless it is a workbook), or the object in a JSON file."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_WORKBOOK + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    is_workbook = data.startswith(b"PK\x03\x04")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or encrypted Excel file; save it as .xlsx or CSV")
    if len(data) > (limit := MAX_WORKBOOK if is_workbook else MAX_TEXT):
        raise InputError(f"{path} is too large for a table: over {limit} bytes")
    if is_workbook:
        return _workbook(path, data, sheet)
    if sheet is not None:
        raise InputError(f"--sheet is for .xlsx workbooks, and {path} is not one")
    text, note = _decode(path, data)
    if path.suffix.lower() == ".json" or text.lstrip().startswith("{"):
        content = _json(path, text)
        return content if isinstance(content, dict) else [sheet_of(path.name, json_rows(content))]
    if _LATEX_MATRIX.search(text):
        return [sheet_of(path.name, split_typed(text), separator="typed")]
    code = re.fullmatch(r"\s*(?:\w+\s*=\s*)?(\[[^\"']*\])\s*(?:;\s*)?", text)
    if code and not re.search(r"\][^\[]*[\w]", code[1]):  # Names may be in brackets too.
        return [sheet_of(path.name, split_typed(code[1]), separator="typed")]
    return [_delimited(path.name, text, note)]


def split_typed(text: str) -> list[list[str]]:
    """The entries of "0,1; 1,0", or of the same as LaTeX, MATLAB or Python would have it."""
    if found := _LATEX_MATRIX.search(text):
        return _split_latex(text, found)
    text = re.sub(r"^\s*(?:Matrix|(?:np\.)?array)\((.*)\)\s*$", r"\1", text, flags=re.S)
    lines = re.split(r"\]\s*,?\s*\[|[;\n]", text)
    rows = [line.replace("[", " ").replace("]", " ").strip() for line in lines]
    return [row.split(",") if "," in row else row.split() for row in rows if row]


def _split_latex(text: str, found: re.Match[str]) -> list[list[str]]:
    """A name and brackets may stand round the matrix, but no factor or exponent."""
    before, after = (
        _LATEX_FRAME.sub("", part) for part in (text[: found.start()], text[found.end() :])
    )
    for rest in (re.sub(r"^[^=]{1,40}=", "", before), after):
        if rest:
            raise InputError(
                f"{rest[:30]!r} stands beside the matrix; "
                "give one matrix, with any factor in its entries"
            )
    body = re.sub(r"(?<!\\)%.*|\\(?:hline|(?:top|mid|bottom)rule)|\$", "", found["body"])
    rows = [row.split("&") for row in re.split(r"\\\\(?:\[[^\]]*\])?|\\cr\b", body) if row.strip()]
    return [[_LATEX_WORDS.sub(r"\1", cell.strip()) for cell in row] for row in rows]


def json_rows(content: Any) -> list[list[Any]]:
    """A list of rows, of records with the same keys, or of plain values, as rows."""
    if not isinstance(content, list):
        raise InputError(f"a table in JSON is a list of rows, not {str(content)[:30]!r}")
    if content and all(isinstance(record, dict) for record in content):
        keys = list(dict.fromkeys(key for record in content for key in record))
        return [keys, *([record.get(key) for key in keys] for record in content[: MAX_ROWS + 1])]
    return [row if isinstance(row, list) else [row] for row in content]


def _json(path: Path, text: str) -> Any:
    try:
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{path} is not valid JSON at {place}: {error.msg}") from None
    except RecursionError:
        raise InputError(f"{path} is nested too deeply to be a table") from None


def _decode(path: Path, data: bytes) -> tuple[str, str]:
    """The text, and a note if its encoding had to be guessed."""
    encoding, note = next((e for mark, e in _MARKS if data.startswith(mark)), "utf-8-sig"), ""
    if encoding == "utf-8-sig" and data.count(0) > len(data) / 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text, guess = data.decode("utf-8-sig", errors="replace"), "UTF-8"
        if 2 * text.count("\ufffd") >= sum(not c.isascii() for c in text):  # Not just a stray byte.
            text, guess = data.decode("cp1252", errors="replace"), "Windows-1252"
        note = f"{path.name} is not valid Unicode and was read as {guess}; check the names"
    if "\0" in text:
        raise InputError(f"{path} is not a table; save it as CSV, TSV, JSON or .xlsx")
    return re.sub(r"\r+\n|\r", "\n", text).rstrip("\x1a"), note


def _delimited(name: str, text: str, note: str) -> Sheet:
    """Split at the first separator that gives clean numbers on most lines where any does."""
    lines = [_uncommented(line).rstrip("; ") for line in text.split("\n")]
    if len(filled := [line for line in lines if line.strip()]) > MAX_ROWS:
        raise _too_large(name)
    if len(filled) == 1 and _is_typed_matrix(filled[0]):
        return sheet_of(name, split_typed(filled[0]), separator="typed")
    ends = filled[:SAMPLE_LINES] + filled[SAMPLE_LINES:][-SAMPLE_LINES:]
    if any(line.count(separator) > 2 * MAX_COLUMNS for line in ends for separator in "\t;|,"):
        raise _too_large(name)
    splits = {separator: _split(ends, separator) for separator in "\t;|, "}
    scores = {separator: sum(map(_is_clean, rows)) for separator, rows in splits.items()}
    if not any(scores.values()):  # A table of symbols, or a single column.
        scores = {s: sum(map(_is_split, splits[s])) for s in "\t;|,"}
    best = next((s for s in scores if 2 * scores[s] > max(scores.values())), ",")
    return sheet_of(name, _split(lines, best), separator=best, note=note)


def _is_typed_matrix(line: str) -> bool:
    rows = split_typed(line)
    return len(rows) > 1 and all(len(row) == len(rows) for row in rows)


def _uncommented(line: str) -> str:
    """A comment may hold the names, as NumPy writes them, but never data."""
    if re.fullmatch(r'"?sep=."?\s*', line):
        return ""
    if not re.match(r"\s*(#(?![,;\t]|N/A|[A-Z/0]+[!?])|%|//)", line):
        return line
    has_numbers = any(Cell(word, 0, 0).is_number for word in re.split(r"[\s,;|]+", line.strip("#")))
    return "" if has_numbers else line.lstrip("#%/ ")


def _split(lines: list[str], separator: str) -> list[list[str]]:
    if separator == " ":
        return _split_at_blanks(lines)
    try:
        ended = (f"{line}\n" for line in lines)
        return list(csv.reader(ended, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return []


def _split_at_blanks(lines: list[str]) -> list[list[str]]:
    """A line with more words than there are columns is split only at its wider gaps."""
    rows = [_words(line) for line in lines]
    numeric = [any(Cell(word, 0, 0).is_number for word in row) for row in rows]
    width = max(map(len, compress(rows, numeric)), default=0)
    return [
        row if has_numbers or len(row) <= width else re.split(r"\s{2,}", line.strip())
        for line, row, has_numbers in zip(lines, rows, numeric, strict=True)
    ]


def _words(line: str) -> list[str]:
    """Split at blanks, but keep together a name of several words at either end of the numbers."""
    words = [word.strip('"') for word in _WORDS.findall(line)]
    numbers = [k for k, word in enumerate(words) if Cell(word, 0, 0).is_number]
    if not numbers:
        return words
    first, end = numbers[0], numbers[-1] + 1
    return [*filter(None, [" ".join(words[:first]), *words[first:end], " ".join(words[end:])])]


def _is_clean(row: list[str]) -> bool:
    cells = [Cell(tidy(text), 0, 0) for text in row]
    glued = (c.is_label and _RUN_TOGETHER.fullmatch(c.text) and len(c.text) > 2 for c in cells)
    has_entries = any(cell.is_number or _TERMS.fullmatch(cell.text) for cell in cells)
    return _is_split(row) and has_entries and not any(glued)


def _is_split(row: list[str]) -> bool:
    """Into several cells, and not in the middle of a quotation."""
    return len(row) > 1 and not any(
        '"' in text and re.search(r'[,;|]"|"[,;|]', text) for text in row
    )


def _workbook(path: Path, data: bytes, wanted: str | None) -> list[Sheet]:
    import openpyxl

    try:
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).filelist)
            > MAX_UNPACKED
        ):
            raise InputError(f"{path} is too large; copy the table to a workbook of its own")
        with warnings.catch_warnings(action="ignore"):  # About styles and extensions.
            book, typed = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=stored)
                for stored in (True, False)
            )
            pages = {page.title: page for page in book.worksheets}
            titles = [t for t in pages if wanted is None or t.casefold() == wanted.casefold()]
            if not titles:
                raise unknown("sheet", wanted, pages)
            if len(titles) > MAX_SHEETS:
                raise InputError(f"{path} has over {MAX_SHEETS} sheets; choose one with --sheet")
            rows = {title: _contents(pages[title], typed[title]) for title in titles}
    except InputError:
        raise
    except Exception:  # A damaged archive surfaces as almost any error of zipfile, XML or openpyxl.
        raise InputError(f"{path} is not a readable .xlsx workbook; save it again") from None
    small = {title: lines for title, lines in rows.items() if lines is not None}
    if not small:
        raise _too_large(path)
    return [sheet_of(f"{path.name}, sheet {tidy(t)}", lines) for t, lines in small.items()]


def _contents(stored: Any, typed: Any) -> list[list[Any]] | None:
    """A formula without a stored value shows as typed, so that its cell does not seem empty."""
    for page in (stored, typed):
        page.reset_dimensions()  # Some programs record the wrong size.
    pairs = zip(stored.iter_rows(values_only=True), typed.iter_rows(values_only=True), strict=True)
    rows, width = [], 0
    for values, formulas in islice(pairs, 2 * MAX_ROWS):
        row = [
            getattr(f, "text", f) if v is None else v for v, f in zip(values, formulas, strict=True)
        ]
        while row and row[-1] is None:
            row.pop()
        rows.append(row)
        if row and _is_too_large(len(rows), width := max(width, len(row))):
            return None
    return rows
