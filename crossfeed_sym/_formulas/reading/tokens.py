"""Cutting plain text or LaTeX into the same tokens, each of which knows its place."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.spelling import CONSTANTS, GREEK, SUBSCRIPTED, name_parts
from crossfeed_sym._formulas.reading.functions import function_name
from crossfeed_sym._formulas.reading.notation import Notation
from crossfeed_sym._formulas.reading.signs import (
    ACCENTS,
    CLOSING,
    EMBLEMS,
    OPENING,
    OPERATORS,
    SIGNS,
    SUFFIXES,
    letter,
)
from crossfeed_sym._formulas.reading.words import BRACKET, Words

Found = list[tuple[str, str]]


class Token(NamedTuple):
    """The kind is "number", "name", "symbol", "constant", "function", "operator", "accent",
    "prose", "end", or that of a sign. What cannot be read is "bad", with the cause as its text."""

    kind: str
    text: str
    start: int
    end: int


def error_at(text: str, place: int, message: str) -> InputError:
    """An error of two lines, the second showing the place in the formula."""
    before = ("..." if place > 40 else "") + text[max(place - 40, 0) : place]
    after = text[place : place + 25] + ("..." if len(text) > place + 25 else "")
    shown = "".join(c if c.isprintable() else " " for c in f"{before} >>> {after}")
    return InputError(f"{message}\n  at character {place + 1}: {shown.strip()}")


def is_latex(text: str) -> bool:
    """Mathematica has braces and backslashes too: ``Sum[\\[Alpha]^k, {k, 0, n}]``."""
    text = re.sub(r"\\\[[A-Z][A-Za-z]+\]|(?<=[A-Za-z])\$(?=\d+\s*[,)])", "", text)
    if re.search(r"\b(?:[A-Z][A-Za-z]{2,}|D)\[", text) and not re.search(r"[\\$]|[_^]\{", text):
        return False
    return any(mark in text for mark in "\\${")


def depths(tokens: Sequence[Token]) -> list[int]:
    """How many brackets stand around each token. A bracket is outside itself."""
    found, depth = [], 0
    for token in tokens:
        depth -= token.kind in CLOSING
        found.append(depth)
        depth += token.kind in OPENING
    return found


SPACING = (
    r"\\(?:[,;:!> \n/]|(?:(?:display|text|script)style|(?:no)?limits|nonumber|notag|noindent"
    r"|qedhere|substack|(?:thin|med|thick|en)space|allowbreak|mathop|mathord|ensuremath|xspace|boxed"
    r"|strut|middle|hfill|small|footnotesize|relax)(?![A-Za-z]))"
)
LAYOUT = (
    r"\\(?:label|tag|vspace|[hv]?phantom|(?:text)?color)\*?\{(?:[^{}]|\{[^{}]*\})*\}"
    r"|\\displaybreak(?:\[\d\])?|\\[][()]|\$"
)
# A number too long for a line goes on after a printed backslash.
CONTINUED = r"\\backslash\s*(?:\\displaybreak\[0\])?\s*\\\\\s*&\s*(?:\\quad\s*)?"
BRACED = r"(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*"
TEXT = r"text(?:rm|it|normal|sf|tt|up|sc)?|[mh]box|intertext"
TOKEN = re.compile(
    rf"""\\\[(?P<named>[A-Z][A-Za-z]+)\]
    |(?P<repeat>(?<=[A-Za-z])\$(?=\d+\s*[,)]))
    |(?P<quad>\\q?quad(?![A-Za-z])|\\hspace\*?\{{[^{{}}]*\}}|(?:~\s*){{2,}}|(?:\\[; ]\s*){{3,}})
    |(?P<skip>\s+|[\u200b\u2061\u2062\ufeff]|{SPACING}|{LAYOUT})
    |(?P<newline>\\\\\*?(?:\[-?[\d.]+[a-z]{{2}}\])?|\\cr(?![A-Za-z]))
    |(?P<brace>\\left\s*\\\{{\s*)?\\(?P<edge>begin|end)\s*\{{(?P<environment>[A-Za-z]+)\*?\}}
        (?:(?:(?<=array\}})|(?<=at\}})|(?<=at\*\}}))(?:\{{[lcr|\d ]+\}}))?
    |\\(?P<size>left|right|[bB]igg?[lrm]?)(?![A-Za-z])\s*(?P<fence>\\[A-Za-z]+|\\?.)
    |\\(?P<font>operatorname|math(?:rm|it|sf|tt)|{TEXT})(?![A-Za-z])\*?\s*
        (?:\{{(?P<words>{BRACED})\}}|(?P<initial>[A-Za-z]))
    |\{{\s*\\(?P<switch>rm|it|sf|bf|cal)(?![A-Za-z])(?P<switched>[^{{}}\\]*)\}}
    |\\(?P<accent>{"|".join(filter(str.isascii, ACCENTS))})(?![A-Za-z])
        (?:\s*\{{\s*(?P<braced>\\?[A-Za-z]+)\s*\}}|\s*(?P<bare>[A-Za-z]|\\[A-Za-z]+))?
    |Symbol\((?P<quote>['"])(?P<quoted>[^'"\\]{{1,100}})(?P=quote)\)
    |,\s*(?:dir\s*=\s*)?['"](?P<side>\+-?|-)['"]
    |(?P<number>(?:[0-9]+(?:{CONTINUED}[0-9]+|\{{,\}}[0-9]{{3}}(?![0-9]))*
        (?:\.[0-9]+|\.(?![\s\\.]))?|\.[0-9]+)(?P<scale>[eE][-+−]?[0-9]+(?![0-9]*\.[0-9]))?)
    |(?P<word>elliptic_[ke]|(?:[A-Za-z](?![\u0300-\u036f\u20d7]))(?:[A-Za-z0-9](?![\u0300-\u036f\u20d7]))*)
    |(?P<raised>[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+|[ⁿⁱᵏᵗˣ])|(?P<lowered>[₀-₉₊₋ₐₑₒₓₕ-ₜᵢⱼᵣᵤᵥ]+)
    |(?P<assign><-(?=\s))
    |(?P<other>\\[A-Za-z]+|\\.|\*\*|[<>!=:~]=|=:|->|\.\.\.?|\.[*/^]|.[\u0300-\u036f\u20d7]*)""",
    re.VERBOSE | re.DOTALL,
)
SPECIAL_SIGNS = {".": [(".", ".")], "″": [("prime", "″")] * 2}
SPECIAL_SIGNS |= {text: [("constant", "oo")] for text in ("∞", "\\infty")}
TABLES = {"cases": "cases", "dcases": "cases", "pmatrix": "matrix", "bmatrix": "matrix"}
DISPLAYS = re.compile(
    "(?:sub)?equations?|(?:d|display)?math|(?:fl)?align(?:ed)?(?:at)?|split|multlined?"
    "|gather(?:ed)?|(?:eqn)?array"
)
JOINING = (
    r"(?:for all|for every|for|if|when|where|with|as|and|or|otherwise|else|[\s,.;~]|\$[^$]*\$)*"
)


class Scanner:
    """Tokens of one text. Those of layout are kept, since they may separate equations."""

    def __init__(self, source: str, notation: Notation) -> None:
        self.source, self.notation = source, notation
        self.latex = notation.latex or is_latex(source)
        self.text = _unframed(source) if self.latex else source
        self.words = Words(self.text, notation, self.latex)
        self.environments: list[tuple[str, str]] = []  # each with what it is read as
        self.aligned = self.latex and bool(re.search(r"\\\\|&\s*=|=\s*&", source))
        self.found: list[Token] = []
        self.void: list[int | None] = []  # for each open \left, its place if it shows nothing

    def tokens(self) -> list[Token]:
        place = 0
        while match := TOKEN.match(self.text, place):
            place = match.end()
            try:
                if match["word"]:
                    self.found += self.word(match)
                elif match["scale"] and self.words.is_eulers(match[0], match.start()):
                    place = match.start("scale")
                    digits = self.text[match.start() : place]
                    self.found.append(Token("number", digits, match.start(), place))
                elif not match["skip"]:
                    read = self.read(match)
                    self.found += [Token(kind, text, *match.span()) for kind, text in read]
            except InputError as error:
                self.found.append(Token("bad", str(error), *match.span()))
        if self.environments:
            missing = f"\\end{{{self.environments[-1][0]}}} is missing"
            self.found.append(Token("bad", missing, len(self.text), len(self.text)))
        return self.found

    def word(self, match: re.Match[str]) -> Iterator[Token]:
        start, is_subscript = match.start(), bool(self.found) and self.found[-1].kind == "_"
        for kind, piece in self.words.cut(match[0], start, is_subscript):
            yield Token(kind, piece, start, start := start + len(piece))

    def read(self, match: re.Match[str]) -> Found:
        readers = {
            **{"number": self.number, "raised": self.script, "lowered": self.script},
            **{"accent": self.accented, "font": self.upright, "switch": self.upright},
            **{"edge": self.environment, "size": self.fence, "newline": self.alignment},
            "quoted": lambda m: [("symbol", m["quoted"])],
            "side": lambda m: [(",", ","), ("symbol", m["side"])],
            "repeat": lambda m: [(",", ",")],  # Maple's diff(f, x$2).
            "quad": lambda m: [("quad", m[0])],
            "assign": lambda m: [("<", "<"), ("-", "-")] if self.latex else [("=", "<-")],
            "named": self.named,
        }
        for group, reader in readers.items():
            if match[group]:
                return reader(match)
        return self.alignment(match) if match[0] == "&" else self.sign(match[0])

    def number(self, match: re.Match[str]) -> Found:
        start, end = match.span()
        self.require_intact(
            match[0], self.text[max(start - 9, 0) : start], self.text[end : end + 9]
        )
        return [("number", re.sub(rf"{CONTINUED}|\{{,\}}", "", match[0]).replace("−", "-"))]

    def require_intact(self, number: str, before: str, after: str) -> None:
        """Text copied from a PDF has its exponents on the line: 2.5 × 103, (1 − s)2, 5 × 10−3."""
        if not self.latex:
            if re.fullmatch(r"10\d\d?", number) and re.search(r"\.\d+ ?× ?$", before):
                raise InputError("a power of ten may have lost its place; write 10^3, or use *")
            if re.search(r"(?:\)|(?<![A-Za-z])e−)$", before) and " − " in self.text:
                raise InputError("an exponent may have lost its place; write ^ or * before it")
            if number == "1" and re.match(r"[ij](?!\w)", after):
                raise InputError("write I for the imaginary unit")
        is_scale = number == "10" and re.search(r"(?:[×·⋅]|\dx|\d x) ?$|^\s*$", before)
        minus = "[−–‐‑-]" if {"×", "x"} & set(before[-2:]) else "[−–‐‑]"
        if is_scale and re.match(rf"{minus}\d+(?![\w(^*/])", after):
            raise InputError("a power of ten may have lost its place; write 10^(-3), or 10 - 3")

    def script(self, match: re.Match[str]) -> Found:
        pieces = re.findall(r"\d+|.", unicodedata.normalize("NFKC", match[0]))
        inner = [(SIGNS.get(p, "number" if p.isdigit() else "name"), p) for p in pieces]
        return [("^" if match["raised"] else "_", match[0]), ("{", ""), *inner, ("}", "")]

    def named(self, match: re.Match[str]) -> Found:
        """Mathematica's \\[Alpha] and \\[CapitalGamma]."""
        word = match["named"].replace("Curly", "var")
        name = word.removeprefix("Capital") if word.startswith("Capital") else word.lower()
        if name not in GREEK and word != "Infinity":
            raise InputError(f"unknown character {match[0][:40]}")
        return [("name", name) if name in GREEK else ("constant", "oo")]

    def sign(self, text: str) -> Found:
        name = text[1:] if text[0] == "\\" else ""
        if text in SIGNS:
            return [(SIGNS[text], text)]
        if text == "~":  # In LaTeX, a space.
            return [] if self.latex else [("not", text)]
        if text in SPECIAL_SIGNS:
            return SPECIAL_SIGNS[text]
        if name in (*GREEK, *EMBLEMS, "varDelta"):
            return [("name", name.replace("varDelta", "Delta"))]
        if name in OPERATORS or function_name(name):
            return [("operator", OPERATORS[name]) if name in OPERATORS else ("function", name)]
        if name in ("rm", "it"):
            raise InputError(f"write \\math{name}{{...}} for {text}")
        if not name and (found := letter(text)):
            return _with_accents(*found)
        if unicodedata.name(text[0], "").startswith("VULGAR FRACTION"):
            top, bottom = unicodedata.normalize("NFKC", text).split("⁄")
            parts = [[("{", ""), ("number", part), ("}", "")] for part in (top, bottom)]
            return [("frac", text), *parts[0], *parts[1]]
        if text in ("±", "∓", "\\pm", "\\mp"):
            raise InputError(f"{text} stands for two formulas; give one at a time")
        raise InputError(f"unknown LaTeX command {text[:40]}" if name else f"unexpected {text!a}")

    def accented(self, match: re.Match[str]) -> Found:
        accent, inner = ACCENTS[match["accent"]], match["braced"] or match["bare"] or ""
        name = inner.lstrip("\\")
        if name in GREEK or (len(inner) == 1 and inner.isalpha()):
            return self.typeface(name, accent, match.end())
        if not inner:
            return [("accent", accent)]
        if accent == "mathbf" and name in OPERATORS:
            return [("operator", OPERATORS[name])]
        if name == inner:
            under = [("{", ""), *self.words.cut(name, match.start(), False), ("}", "")]
        elif name in ACCENTS and match["bare"]:
            under = [("accent", ACCENTS[name])]
        else:
            under = self.sign(inner)
        return [("accent", accent), *under]

    def typeface(self, name: str, accent: str, end: int) -> Found:
        """A bold E, P or V before a square bracket is an operator, and no matrix."""
        bracket = BRACKET.match(self.text[end : end + 20])
        if name in "EPV" and accent == "mathbf" and bracket and bracket[0].endswith("["):
            return [("operator", name)]
        return _with_accents(name, [accent])

    def alignment(self, match: re.Match[str]) -> Found:
        before = self.text[max(match.start() - 99, 0) : match.start()]
        if re.search(r"\\substack\s*\{[^{}]*$", before):
            return [(",", ",")]
        if self.environments and self.environments[-1][1]:
            return [("row" if match["newline"] else "cell", match[0])]
        if match["newline"]:
            return [("newline", self.environments[-1][0] if self.environments else "")]
        if self.environments or self.aligned:
            return [("amp", "&")]
        return [] if before.endswith("&") else [("and", "&")]

    def environment(self, match: re.Match[str]) -> Found:
        name, before = match["environment"], self.found[-1].kind if self.found else ""
        if match["edge"] == "end":
            if not self.environments or self.environments[-1][0] != name:
                raise InputError(f"\\begin{{{name[:40]}}} is missing")
            return [("done", match[0])] if self.environments.pop()[1] else []
        table = TABLES.get(name, "")
        if match["brace"]:
            table = "cases"
            self.void.append(None)
        elif name in ("array", "matrix") and before in ("(", "["):
            table = "matrix"
        self.environments.append((name, table))
        if not table and not DISPLAYS.fullmatch(name):
            raise InputError(f"cannot read the environment {name[:40]}")
        return [(table, match[0])] if table else []

    def fence(self, match: re.Match[str]) -> Found:
        size, fence = match["size"], match["fence"]
        opened = self.void.pop() if size == "right" and self.void else None
        if size == "left":
            self.void.append(len(self.found) if fence == "." else None)
        if fence == ".":
            return []
        is_bar = SIGNS.get(fence) in ("|", "rvert")
        if is_bar and opened is not None and self.text[match.end() :].lstrip()[:1] == "_":
            start = self.found[min(opened, len(self.found) - 1)].start if self.found else 0
            self.found.insert(opened, Token("{", "\\left.", start, start))
            return [("}", ""), ("|", fence)]  # As in \left. f \right|_{x=0}.
        if is_bar and size[-1] not in "gm":
            return [("lvert" if size == "left" or size[-1] == "l" else "rvert", fence)]
        if fence in "<>":
            return [("langle" if fence == "<" else "rangle", fence)]
        return self.sign(fence)

    def upright(self, match: re.Match[str]) -> Found:
        """What a font holds: an operator, a word that the grammar knows, a name, or prose."""
        font = match["font"] or {"rm": "mathrm", "it": "mathit"}.get(match["switch"], "")
        words = match["words"] or match["initial"] or match["switched"] or ""
        word = re.sub(r"\\[,;! ]|\\(?:rm|it|tiny|scriptsize) ", " ", words).strip(" ,~\n")
        word = word.replace("\\_", "_")
        if match["switch"] in ("bf", "cal"):
            if len(word) == 1:
                return self.typeface(word, ACCENTS[match["switch"]], match.end())
            return [("operator", OPERATORS[word]) if word in OPERATORS else ("prose", word)]
        if word[:1] == "\\" and word[1:] in GREEK:
            return [("name", word[1:])]
        if font == "mathit" and name_parts(word) and word not in OPERATORS:
            return [("symbol" if word in CONSTANTS or word == "d" else "name", word)]
        if self.is_moment(word, match.end()):
            return [("operator", word)]
        is_spaced = words.startswith(" ") and words.endswith(" ")
        return self.known(word, font) or self.name_or_prose(word, font, is_spaced)

    def is_moment(self, word: str, end: int) -> bool:
        """An upright E, P or V before a bracket, or an E before a capital."""
        following = self.text[end : end + 20]
        if word == "E" and re.match(r"(?:\s|\\[,; ])*[A-Z]", following):
            return True
        return word in ("E", "P", "V") and bool(BRACKET.match(following))

    def name_or_prose(self, word: str, font: str, is_spaced: bool) -> Found:
        """Text of three letters or more is prose, unless it is also a name outside the text."""
        is_text = bool(re.fullmatch(TEXT, font))
        is_prose = is_text and word[2:] and word not in self.notation.words and self.notation.opaque
        if name_parts(word) and not is_prose:
            return [("name", word)]
        if word in ("", "."):
            return [("quad", "")] if font == "intertext" else [(".", ".")] * len(word)
        if font == "intertext" or (is_spaced and is_text):  # It stands between two formulas.
            return [("quad", "\\qquad"), ("prose", word), ("quad", "\\qquad")]
        return [("prose", word)]

    def known(self, word: str, font: str) -> Found:
        """An upright word that the grammar has a meaning for."""
        is_operator = font == "operatorname"
        if word in SIGNS and word.isalpha():
            return [(SIGNS[word], word)]
        if word in ("for all", "for every", "for any", "provided", "provided that", "as"):
            return [("for", word)]
        if word in OPERATORS or (is_operator and word in ("E", "P")):
            is_integral = word == "E" and re.search(r"\{E\}_\{?\d", self.text)
            return [("function", word) if is_integral else ("operator", OPERATORS.get(word, word))]
        if function_name(word, is_operator) or (word in SUBSCRIPTED and is_operator):
            return [("function", word)]
        if word == "i" or (word in CONSTANTS and word != "E"):
            return [("constant", "I" if word == "i" else word)]
        if word == "d" or (re.fullmatch("d ?[A-Za-z]", word) and not is_operator):
            return [("d", "d"), *[("name", word[-1])] * bool(word[1:])]
        return [("operator", word)] if is_operator and word.isalnum() else []


def _with_accents(name: str, accents: list[str]) -> Found:
    if accents == ["mathbb"] and name in "EPV":
        return [("operator", name)]
    if accents and accents[-1] in SUFFIXES:
        name, accents = name + SUFFIXES[accents[-1]], accents[:-1]
    return [*(("accent", accent) for accent in accents), ("name", name)]


def _unframed(text: str) -> str:
    """LaTeX without its comments, and with ``\\text{if $x > 0$}`` opened. No place moves."""

    def opened(match: re.Match[str]) -> str:
        if "$" not in match["words"] or not re.fullmatch(JOINING, match["words"][:300]):
            return match[0]
        words = re.sub(" all| every", lambda word: " " * len(word[0]), match["words"])
        return f"{words} ".rjust(len(match[0]))

    text = re.sub(r"(?<![\\0-9])%.*", lambda comment: " " * len(comment[0]), text)
    return re.sub(rf"\\(?:{TEXT})\s*\{{(?P<words>{BRACED})\}}", opened, text)
