"""What is found in a source: formulas, breaks, steering comments, and what could not be read."""

import re
from bisect import bisect_right
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

LABEL = re.compile(r"\\(?:label|tag\*?)\s*\{([^{}]*)\}")


class Place(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"

    def seen_from(self, other: "Place") -> str:
        return f"line {self.line}" if self.file == other.file else str(self)


@dataclass
class Formula:
    """A display or an inline formula, with the author's macros expanded."""

    text: str
    places: list[tuple[int, Place]]  # The offsets into the text at which a new line begins.
    is_display: bool
    is_aside: bool = False  # In a caption or a table.
    fault: str = ""
    before: str = ""  # The words back to the last display, and on to the next.
    after: str = ""
    between: str = ""  # The words between its rows.

    def place(self, offset: int = 0) -> Place:
        return self.places[bisect_right(self.places, offset, key=lambda pair: pair[0]) - 1][1]

    def label(self, offset: int) -> str:
        """That of the row, or else of the first row below that ends a numbered equation."""
        labels = list(LABEL.finditer(self.text))
        if not re.match(r"\\begin\{(?:\w*align|eqnarray|gather)", self.text):
            return labels[0][1] if labels else ""
        start = 0
        for end in [row.end() for row in re.finditer(r"\\\\|$", self.text)]:
            if end > offset:
                if own := [label[1] for label in labels if start <= label.start() < end]:
                    return own[0]
                row = self.text[start:end]
                is_nested = (
                    self.text.count(r"\begin", 0, end) > self.text.count(r"\end", 0, end) + 1
                )
                if not (is_nested or re.search(r"\\no(?:number|tag)", row)):
                    break
            start = end
        return labels[0][1] if len(labels) == 1 and labels[0].start() < offset else ""


@dataclass(frozen=True)
class Break:
    level: Literal["paragraph", "section", "chapter"]


@dataclass(frozen=True)
class Steering:
    """A comment such as ``% crossfeed: small s``."""

    place: Place
    word: str
    text: str


@dataclass(frozen=True)
class Gap:
    """A part of the source that was not read."""

    place: Place
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


Piece: TypeAlias = Formula | Break | Steering | Gap
