"""A LaTeX source as tokens that know their file and line."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from crossfeed_sym._verification.manuscripts.find.pieces import Place

VERBATIM = r"[BLS]?[vV]erbatim|lstlisting|minted|comment|alltt|filecontents|Sinput|Soutput|pycode"
TOKEN = re.compile(
    rf"""(?P<steering>%+[ \t]*crossfeed:[^\n]*)
    |(?P<comment>%[^\n]*(?:\n(?![ \t]*\n)[ \t]*)?)
    |(?P<verbatim>\\begin\s*\{{(?P<name>(?:{VERBATIM})\*?)\}}.*?(?P<closed>\\end\{{(?P=name)\}}|\Z))
    |(?P<code>\\(?:verb\*?|lstinline(?:\[[^\]\n]{{0,200}}\])?)(?P<bar>[^a-zA-Z\s{{])[^\n]{{0,999}}?(?P=bar)
        |\\(?:url|href|path|lstinline|mintinline\{{\w+\}})\{{[^{{}}\n]*\}})
    |(?P<command>\\(?:[a-zA-Z@]+|[^\n])?)
    |(?P<paragraph>\n(?:[ \t]*\n)+)
    |(?P<space>[ \t]+|\n)
    |(?P<text>\#+[1-9]|[a-zA-Z]+|.)""",
    re.S | re.X,
)


class Token(NamedTuple):
    kind: str
    text: str
    place: Place
    origin: frozenset[str] = frozenset()  # The macros out of whose bodies it came.


def tokens(text: str, file: str) -> Iterator[Token]:
    place = Place(file, 1)
    for match in TOKEN.finditer(text):
        kind = match.lastgroup or ""
        if kind == "verbatim" and not match["closed"]:
            yield Token("fault", f"\\begin{{{match['name']}}} is never closed", place)
        elif kind not in ("comment", "verbatim", "code"):
            yield Token(kind, match[0], place)
        if lines := match[0].count("\n"):
            place = Place(file, place.line + lines)


def spelled(found: Iterable[Token]) -> str:
    return "".join(token.text for token in found).strip()


class Stream:
    """Tokens, with room to put some back. Groups that are never closed end with a paragraph."""

    def __init__(self, source: Iterable[Token]) -> None:
        self.source = iter(source)
        self.pending: list[Token] = []
        self.is_balanced = True

    def take(self) -> Token | None:
        return self.pending.pop() if self.pending else next(self.source, None)

    def put_back(self, found: list[Token]) -> None:
        self.pending += reversed(found)

    def peek(self) -> str:
        if (token := self.take()) is None:
            return ""
        self.pending.append(token)
        return token.text

    def accept(self, text: str) -> bool:
        """Take this token if it is the next but for spaces."""
        passed = []
        while token := self.take():
            passed.append(token)
            if token.kind != "space":
                break
        if token and token.text == text:
            return True
        self.put_back(passed)
        return False

    def until(self, end: str) -> list[Token]:
        """The tokens up to this one outside braces, which is dropped."""
        found: list[Token] = []
        depth = 0
        while token := self.take():
            if depth <= 0 and token.text == end:
                return found
            found.append(token)
            depth += (token.text == "{") - (token.text == "}")
            if token.kind == "paragraph" and not (self.is_balanced and (depth > 0 or end == "}")):
                self.put_back([found.pop()])
                return found
        self.is_balanced = False  # So that the rest is searched to its end only once.
        stop = next((i for i, t in enumerate(found) if t.kind == "paragraph"), len(found))
        self.put_back(found[stop:])
        return found[:stop]

    def argument(self) -> list[Token]:
        if self.accept("{"):
            return self.until("}")
        while (token := self.take()) and token.kind == "space":
            pass
        if token is None:
            return []
        if token.kind == "paragraph" or token.text in ("}", "$"):
            self.put_back([token])
            return []
        if token.kind == "text" and token.text.isalpha() and token.text[1:]:
            self.put_back([token._replace(text=token.text[1:])])
            return [token._replace(text=token.text[0])]
        return [token]

    def optional(self) -> list[Token] | None:
        return self.until("]") if self.accept("[") else None

    def name(self) -> str:
        return spelled(self.argument())
