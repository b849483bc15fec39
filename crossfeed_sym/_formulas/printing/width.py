"""A slightly generous estimate of how wide TeX sets our formulas, in points at 10 pt."""

import re
from collections.abc import Iterator

from crossfeed_sym._core.spelling import GREEK

TOKEN = re.compile(r"\\(?:begin|end)\{\w+\}(?:\[\w\])?|\\[A-Za-z]+|\\.|\d+|\S")
SILENT = ("mathit", "mathrm", "mathcal", "tilde", "hat", "bar", "displaystyle")
WIDTHS = {
    **dict.fromkeys("+-", 12.3),
    **dict.fromkeys(("=", "<", ">", r"\le", r"\ge", r"\ne", r"\approx", r"\times"), 13.4),
    **dict.fromkeys("()[]|!.", 3.9),
    **dict.fromkeys("mwMW", 10.0),
    **{f"\\{name}": 8.3 if name[0].isupper() else 6.2 for name in GREEK},
    **{f"\\{name}": 0.0 for name in SILENT},
    **{",": 4.5, "/": 5.0, r"\,": 1.7, r"\cdot": 7.3, r"\quad": 10.0, r"\qquad": 20.0},
    **{r"\left": 5.0, r"\right": 5.0, r"\Bigl": 2.2, r"\Bigr": 2.2, r"\Big": 4.0, r"\text": 7.0},
    **{r"\sqrt": 10.5, r"\int": 12.0, r"\sum": 16.0, r"\prod": 15.0, r"\infty": 10.0},
    **{r"\operatorname": 3.4, r"\backslash": 5.0, r"\partial": 6.0, r"\eta": 5.4},
}


def width(latex: str) -> float:
    return _run(iter(TOKEN.findall(latex)), 1.0)[0]


def _run(tokens: Iterator[str], scale: float) -> tuple[float, str]:
    """The width up to the end of the group or cell, and the token that ended it."""
    total = script = 0.0
    for token in tokens:
        if token in ("}", "&", "\\\\") or token.startswith("\\end"):
            return total + script, token
        if token in "^_":  # One stands above the other.
            script = max(script, _one(next(tokens, ""), tokens, 0.82) + 0.5)
        else:
            total, script = total + script + _one(token, tokens, scale), 0.0
    return total + script, ""


def _one(token: str, tokens: Iterator[str], scale: float) -> float:
    if token == "{":
        return _run(tokens, scale)[0]
    if token in (r"\frac", r"\binom"):
        halves = [_one(next(tokens, ""), tokens, scale) for _ in range(2)]
        return max(halves) + (3 if token == r"\frac" else 15)
    if token.startswith("\\begin"):
        return _table(tokens, scale, aligned="aligned" in token)
    if token in WIDTHS:
        return WIDTHS[token] * scale
    if token.isdigit() or token[:1] == "\\":
        return 5.0 * len(token) * scale
    return (8.5 if token.isupper() else 5.6) * scale


def _table(tokens: Iterator[str], scale: float, aligned: bool) -> float:
    columns: dict[int, float] = {}
    column, end = 0, "&"
    while end in ("&", "\\\\"):
        cell, end = _run(tokens, scale)
        columns[column] = max(columns.get(column, 0), cell)
        column = column + 1 if end == "&" else 0
    return sum(columns.values()) + (2 if aligned else 10 * len(columns) + 10)
