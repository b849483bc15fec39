"""Braces that print as nothing and group nothing: those of a colour, and around an equation."""

import re
from collections.abc import Iterator

from crossfeed_sym._formulas.reading.signs import LAYOUT, RELATIONS
from crossfeed_sym._formulas.reading.tokens import Token, depths

COLOURED = re.compile(r"\\textcolor\{[^{}]*\}\s*(\{)|(\{)\s*\\color\{")
TAKE_ARGUMENTS = ("^", "_", "frac", "binom", "root", "accent", "function", "operator")


def without_idle_braces(tokens: list[Token], text: str) -> list[Token]:
    """So ``a {\\color{red} - b}`` is a difference, and ``\\boxed{a = b}`` an equation."""
    coloured = {match.start(match.lastindex or 0) for match in COLOURED.finditer(text)}
    levels, idle = depths(tokens), set()
    for start, end, kinds in _groups(tokens):
        is_first = levels[start] == 0 and (
            start == 0 or tokens[start - 1].kind in (*LAYOUT, "implies", "iff")
        )
        is_equation = is_first and not kinds.isdisjoint(RELATIONS)
        if (is_equation or tokens[start].start in coloured) and kinds.isdisjoint(
            ("over", "choose")
        ):
            idle |= {start, end}
    return [token for place, token in enumerate(tokens) if place not in idle]


def _groups(tokens: list[Token]) -> Iterator[tuple[int, int, set[str]]]:
    """The two ends of each pair of braces that is no argument, and the kinds just inside."""
    opened: list[tuple[int, set[str]]] = []
    arguments = {place + 1 for place, token in enumerate(tokens) if token.kind in TAKE_ARGUMENTS}
    for place, token in enumerate(tokens):
        if token.kind in ("{", "["):
            opened.append((place, set()))
        elif token.kind in ("}", "]") and opened:
            start, kinds = opened.pop()
            before = tokens[start - 1].kind if start else ""
            if before in ("frac", "binom") or (before, token.kind) == ("root", "]"):
                arguments.add(place + 1)
            if (tokens[start].text, token.text) == ("{", "}") and start not in arguments:
                yield start, place, kinds
        elif opened:
            opened[-1][1].add(token.kind)
