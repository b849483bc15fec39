"""Walking through a manuscript, into the files that it includes, for its mathematics."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._verification.manuscripts.find.files import MARKDOWN, Folder
from crossfeed_sym._verification.manuscripts.find.macros import Macros
from crossfeed_sym._verification.manuscripts.find.markdown import as_latex
from crossfeed_sym._verification.manuscripts.find.pieces import (
    Break,
    Formula,
    Gap,
    Piece,
    Place,
    Steering,
)
from crossfeed_sym._verification.manuscripts.find.tokens import Stream, Token, spelled, tokens

MAX_DEPTH, WORDS = 20, 400  # Files within files; characters of prose kept beside a formula.
DISPLAY = re.compile(
    r"(?:equation|displaymath|(?:fl|x|xx)?align(?:at|ed)?|gather|multline|(?:sub|IEEE)?eqnarray"
    r"|dmath|empheq|(?:sub)?numcases)\*?"
)
ASIDE = re.compile(r"\w*(?:figure|table|tabular[xy]?|tikzpicture|algorithm|thebibliography)\*?")
CLOSERS = {"$": "$", "$$": "$$", r"\[": r"\]", r"\(": r"\)"}
INCLUDES = {r"\input", r"\include", r"\subfile", r"\import", r"\subimport", r"\InputIfFileExists"}
BREAKS = {r"\chapter": Break("chapter"), r"\par": Break("paragraph"), r"\item": Break("paragraph")}
BREAKS |= {f"\\{'sub' * depth}section": Break("section") for depth in range(3)}
# What a revision strikes out, with the number of arguments to keep before it.
STRUCK = {r"\deleted": 0, r"\sout": 0, r"\DIFdel": 0, r"\replaced": 1, r"\todo": 0, r"\index": 0}
UNSEEN = {r"\ensuremath", r"\xspace", r"\protect", r"\relax"}


def find(files: Sequence[Path]) -> tuple[list[Piece], list[Path]]:
    """The pieces in order, and the files read. Macros carry over from one file to the next."""
    macros = Macros()
    pieces: list[Piece] = []
    opened = []
    for file in files:
        walk = Walk(Folder(file), macros)
        pieces += [Break("chapter"), *walk.through(file, walk.folder.read(file))]
        opened += walk.folder.opened
    return pieces, opened


class Walk:
    def __init__(self, folder: Folder, macros: Macros) -> None:
        self.folder, self.macros = folder, macros
        self.open: list[Path] = []
        self.asides = 0
        self.words = ""  # Since the last display or heading.
        self.last: Formula | None = None
        self.faults: set[str] = set()

    def through(self, file: Path, text: str) -> Iterator[Piece]:
        is_markdown = file.suffix.lower() in MARKDOWN
        self.open.append(file)
        yield from self._prose(Stream(tokens(as_latex(text) if is_markdown else text, str(file))))
        self.open.pop()

    def _prose(self, stream: Stream) -> Iterator[Piece]:
        while token := self.macros.next(stream):
            if token.text == "$" and stream.peek() == "$":
                stream.take()
                token = token._replace(text="$$")
            if token.text in CLOSERS:
                yield from self._formula(stream, token, CLOSERS[token.text])
            elif token.kind in ("text", "space"):
                self._say(" " if token.kind == "space" else token.text)
            elif token.text == r"\endinput":
                return
            elif token.text in (r"\begin", r"\end"):
                yield from self._environment(stream, token)
            else:
                yield from self._command(stream, token)

    def _say(self, words: str) -> None:
        self.words = self.words[-WORDS:] + words
        if self.last and len(self.last.after) < WORDS:
            self.last.after += words

    def _command(self, stream: Stream, token: Token) -> Iterator[Piece]:
        name = token.text
        if token.kind == "paragraph" or name in BREAKS:
            yield (found := BREAKS.get(name, Break("paragraph")))
            self._say("\n")
            if found.level != "paragraph":
                self.words, self.last = "", None
        elif token.kind == "steering" or name == r"\crossfeed":
            yield _steering(token.place, name if token.kind == "steering" else stream.name())
        elif token.kind == "fault" and name not in self.faults:
            self.faults.add(name)
            yield Gap(token.place, name)
        elif name in INCLUDES:
            yield from self._include(stream, token)
        elif name in (r"\usepackage", r"\RequirePackage"):
            self._packages(stream)
        elif name in STRUCK:
            _strike(stream, STRUCK[name])
        elif name in (r"\caption", r"\captionof"):
            stream.optional()
            caption = stream.argument()
            caption = stream.argument() if name == r"\captionof" else caption
            begin, end = (list(tokens(f"\\{word}{{figure}}", "")) for word in ("begin", "end"))
            stream.put_back(begin + caption + end)
        elif re.fullmatch(r"\\(?:eq|auto|[cC])?ref", name):
            self._say(f"\\ref{{{stream.name()}}}")

    def _environment(self, stream: Stream, token: Token) -> Iterator[Piece]:
        name = stream.name()
        is_begin, whole = token.text == r"\begin", f"{token.text}{{{name}}}"
        if is_begin and (DISPLAY.fullmatch(name) or name == "math"):
            yield from self._formula(stream, token._replace(text=whole), f"\\end{{{name}}}")
        elif ASIDE.fullmatch(name):
            self.asides = max(0, self.asides + (1 if is_begin else -1))
        elif whole in self.macros.known:
            self.macros.expand(whole, token, stream)
        elif whole == r"\end{document}":
            while stream.take():
                pass

    def _formula(self, stream: Stream, opener: Token, closer: str) -> Iterator[Piece]:
        body, fault = self._body(stream, closer)
        is_display = closer not in ("$", r"\)", r"\end{math}")
        if fault == "unclosed":
            fault = f"{opener.text} is never closed"
            yield Gap(opener.place, fault)
        yield from (_steering(t.place, t.text) for t in body if t.kind == "steering")
        fault = fault or next((token.text for token in body if token.kind == "fault"), "")
        between = " ".join(token.text for token in body if token.kind == "words")
        body = [token for token in body if token.kind not in ("steering", "fault", "words")]
        text, places = _joined(_in_standard_form(opener, body), opener.place)
        formula = Formula(
            text, places, is_display, bool(self.asides), fault, self.words, "", between
        )
        if text.strip() or fault:
            yield formula
            if is_display:
                self.words, self.last = "", formula
            else:
                self._say(f"${text.strip() * (len(text) < 16 and '.' not in text)}$")

    def _body(self, stream: Stream, closer: str) -> tuple[list[Token], str]:
        """TeX allows no paragraph's end in a formula, so an unclosed one costs no more."""
        body: list[Token] = []
        depth = 0
        while (token := self.macros.next(stream)) and token.kind != "paragraph":
            if token.text in (r"\begin", r"\end"):
                token = token._replace(kind="text", text=f"{token.text}{{{stream.name()}}}")
                if token.text in self.macros.known and token.text != closer:
                    self.macros.expand(token.text, token, stream)
                    continue
            if token.text == closer and (depth <= 0 or closer != "$"):
                return body, ""
            if closer == "$$" and token.text == "$" and depth <= 0 and stream.accept("$"):
                return body, ""
            depth += (token.text == "{") - (token.text == "}")
            if token.text in (r"\intertext", r"\shortintertext"):
                body.append(token._replace(kind="words", text=stream.name()))
            elif token.text in STRUCK:
                _strike(stream, STRUCK[token.text])
            elif token.text == r"\ensuremath":
                stream.put_back(stream.argument())
            elif token.text not in UNSEEN:
                body.append(token)
        if token and closer.startswith(r"\end") and _closes_soon(stream, closer):
            rest, fault = self._body(stream, closer)
            return body + rest, fault
        return body, "unclosed"

    def _include(self, stream: Stream, token: Token) -> Iterator[Piece]:
        if stream.accept("{"):
            name = self._expanded(stream.until("}"))
        else:
            stream.accept(" ")
            name = _bare_name(stream)
        if token.text.endswith("import"):
            name = f"{name.rstrip('/')}/{self._expanded(stream.argument())}"
        try:
            path = self.folder.locate(name.strip('"'), ".tex", [self.open[-1].parent])
            if any(path.samefile(other) for other in self.open):
                raise InputError(f"{name} includes itself")
            if len(self.open) >= MAX_DEPTH:
                raise InputError(f"{name} is included more than {MAX_DEPTH} files deep")
            text = self.folder.read(path)
        except InputError as error:
            yield Gap(token.place, str(error))
        else:
            yield from self.through(path, text)

    def _expanded(self, found: list[Token]) -> str:
        stream = Stream(found)
        return spelled(iter(lambda: self.macros.next(stream), None))

    def _packages(self, stream: Stream) -> None:
        """The definitions of a package that the author keeps beside the manuscript."""
        stream.optional()
        for name in stream.name().split(","):
            try:
                path = self.folder.locate(name.strip().removesuffix(".sty") + ".sty", ".sty", [])
                if path.resolve() in self.folder.opened:
                    continue
                style = Stream(tokens(self.folder.read(path), str(path)))
            except InputError:
                continue
            while token := style.take():
                self.macros.define(token, style)


def _bare_name(stream: Stream) -> str:
    name = ""
    while (token := stream.take()) and (token.kind == "text" or not name):
        name += token.text.strip()
    stream.put_back([token] if token else [])
    return name


def _strike(stream: Stream, kept: int) -> None:
    stream.optional()
    new = stream.argument() if kept else []
    stream.argument()
    stream.put_back(new)


def _closes_soon(stream: Stream, closer: str) -> bool:
    """Whether the environment ends in the next paragraph: a stray empty line is forgiven."""
    ahead = []
    while (token := stream.take()) and token.kind != "paragraph":
        ahead.append(token)
    stream.put_back(ahead + ([token] if token else []))
    inside, found, _ = spelled(ahead).partition(closer)
    return bool(found) and closer.replace("end", "begin", 1) not in inside


def _steering(place: Place, comment: str) -> Steering:
    word, _, text = comment.partition("crossfeed:")[2].strip().partition(" ")
    return Steering(place, word, text.strip())


def _in_standard_form(opener: Token, body: list[Token]) -> list[Token]:
    """The body within the plainest environment that sets its rows alike, without layout."""
    stream = Stream(body)
    name = opener.text.removeprefix(r"\begin{").rstrip("*}")
    if name in ("empheq", "dmath", "IEEEeqnarray"):
        stream.optional()
    if name.endswith("alignat") or name in ("empheq", "IEEEeqnarray"):
        stream.argument()
    rows = ("eqnarray", "align", "gather", "multline", "numcases")
    plain = next((kind for kind in rows if kind in name), "align" * (name == "empheq"))
    body = list(iter(stream.take, None))
    if not plain:
        return body
    begin, end = (opener._replace(kind="text", text=f"\\{w}{{{plain}}}") for w in ("begin", "end"))
    return [begin, *body, end._replace(place=body[-1].place if body else end.place)]


def _joined(body: list[Token], start: Place) -> tuple[str, list[tuple[int, Place]]]:
    parts, places = [], [(0, start)]
    length, is_after_command = 0, False
    for token in body:
        if token.place != places[-1][1]:
            places.append((length, token.place))
        text = " " + token.text if is_after_command and token.text[0].isalpha() else token.text
        is_after_command = token.text[0] == "\\" and token.text[-1].isalpha()
        parts.append(text)
        length += len(text)
    return "".join(parts), places
