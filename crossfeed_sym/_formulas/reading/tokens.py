"""Cutting plain text or LaTeX into the same tokens, each of which knows its place."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.spelling import (
    ACCENTS,
    CONSTANTS,
    GREEK,
    SUBSCRIPTED,
    letters,
    may_be_product,
    name_parts,
)
from crossfeed_sym._formulas.reading.functions import function_name


class Token(NamedTuple):
    kind: str  # "number", "name", "symbol", "constant", "function", "end", or the sign itself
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
    return any(mark in text for mark in "\\${")


def _table(**spellings: str) -> dict[str, str]:
    return {word: SIGN_NAMES.get(k, k) for k, words in spellings.items() for word in words.split()}


SIGN_NAMES = {
    **{"minus": "-", "times": "*", "over": "/", "power": "^", "le": "<=", "ge": ">=", "ne": "!="},
    **{"lt": "<", "gt": ">", "eq": "=", "bar": "|", "open": "(", "close": ")"},
    **{f"{word}_": word for word in ("and", "or", "not", "in", "for")},
}
SIGNS = {sign: sign for sign in "+-*/^_()[]{}|,;!<>=&"} | _table(
    minus="− – ‐ ‑",
    times=r"× · ⋅ ∗ \cdot \times \ast \star",
    over=r"÷ ⁄ ∕ \div",
    power="**",
    le=r"<= ≤ ⩽ \le \leq \leqslant",
    ge=r">= ≥ ⩾ \ge \geq \geqslant",
    ne=r"!= ≠ \ne \neq",
    lt=r"\lt",
    gt=r"\gt",
    eq="==",
    bar=r"\vert",
    open=r"\{",
    close=r"\}",
    and_=r"and && ∧ \wedge \land",
    or_=r"or ∨ \vee \lor",
    implies=r"implies ⇒ ⟹ \Rightarrow \implies",
    not_=r"not ¬ \neg \lnot",
    in_=r"in ∈ \in",
    notin=r"∉ \notin",
    for_="for if when",
    true="True true otherwise else",
    false="False false",
    frac=r"\frac \dfrac \tfrac \cfrac",
    binom=r"\binom \dbinom \tbinom",
    root=r"√ \sqrt",
    int=r"∫ \int",
    sum=r"∑ \sum",
    prod=r"∏ \prod",
    lim=r"\lim",
    to=r"→ \to \rightarrow",
    d=r"∂ \partial",
    **{name: f"\\{name}" for name in ("lvert", "rvert", "lfloor", "rfloor", "lceil", "rceil")},
)
SPACING = (
    r"\\(?:[,;:! \n]|(?:q?quad|(?:display|text)style|(?:no)?limits|nonumber|notag)(?![A-Za-z]))"
)
LAYOUT = (
    r"\\(?:label|tag|[hv]space|[hv]?phantom)\*?\{[^{}]*\}|\\displaybreak(?:\[\d\])?|\\[][()]|\$"
)
# A number too long for a line goes on after a printed backslash.
CONTINUED = r"\\backslash\s*(?:\\displaybreak\[0\])?\s*\\\\\s*&\s*(?:\\quad\s*)?"
TOKEN = re.compile(
    rf"""(?P<skip>\s+|[\u200b\u2061\u2062\ufeff]|{SPACING}|{LAYOUT})
    |(?P<newline>\\\\(?:\[-?[\d.]+[a-z]{{2}}\])?)
    |\\(?P<edge>begin|end)\s*\{{(?P<environment>[A-Za-z]+)\*?\}}
    |\\(?P<size>left|right|[bB]igg?[lrm]?)(?![A-Za-z])\s*(?P<fence>\\[A-Za-z]+|\\?.)
    |\\(?P<font>operatorname|math(?:rm|it)|text(?:rm|it)?|mbox)\s*\{{(?P<words>[^{{}}]*)\}}
    |\\(?:wide)?(?P<accent>tilde|hat|bar|mathcal)
        (?:\s*\{{\s*(?P<braced>\\?[A-Za-z]+)\s*\}}|\s+(?P<bare>[A-Za-z])|\s*(?P<greek>\\[A-Za-z]+))
    |Symbol\((?P<quote>['"])(?P<quoted>[^'"\\]{{1,100}})(?P=quote)\)
    |,\s*(?:dir\s*=\s*)?['"](?P<side>\+-?|-)['"]
    |(?P<number>(?:[0-9]+(?:{CONTINUED}[0-9]+)*(?:\.[0-9]+|\.(?![\s\\]))?|\.[0-9]+)
        (?:[eE][-+−]?[0-9]+)?)
    |(?P<word>elliptic_[ke]|[A-Za-z][A-Za-z0-9]*)
    |(?P<raised>[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(?P<lowered>[₀-₉]+)
    |(?P<other>\\[A-Za-z]+|\\.|\*\*|[<>!=]=|&&|.)""",
    re.VERBOSE | re.DOTALL,
)
TABLES = {"cases": "cases", "dcases": "cases", "pmatrix": "matrix", "bmatrix": "matrix"}
DISPLAYS = (
    "equation",
    "displaymath",
    "align",
    "aligned",
    "split",
    "multline",
    "gather",
    "eqnarray",
)


class Scanner:
    """Tokens of one formula. ``symbols`` are names in use beside it, which tell ``xy`` apart."""

    def __init__(self, text: str, source: str, symbols: Collection[str]) -> None:
        self.text, self.source, self.latex = text, source, is_latex(source)
        self.declared = set(symbols)
        self.environments: list[str] = []
        self.aligned = bool(re.search(r"\\\\|&\s*=", source))
        words = re.findall(r"(?<![A-Za-z_])[A-Za-z]+(?!\w)", text)
        self.symbols = {*symbols, *words, *filter(None, map(_greek, set(text)))} - {"e"}

    def tokens(self) -> list[Token]:
        found: list[Token] = []
        for match in TOKEN.finditer(self.text):
            if match["word"]:
                found += self.word(match, subscript=bool(found) and found[-1].kind == "_")
            elif not match["skip"]:
                found += [Token(kind, text, *match.span()) for kind, text in self.read(match)]
        if self.environments:
            raise self.error(len(self.text), f"\\end{{{self.environments[-1]}}} is missing")
        end = len(self.text.rstrip())
        return [*found, Token("end", "", end, end)]

    def error(self, place: int, message: str) -> InputError:
        return error_at(self.source, place, message)

    def read(self, match: re.Match[str]) -> list[tuple[str, str]]:
        text = match[0]
        if match["number"]:
            return [("number", re.sub(CONTINUED, "", text).replace("−", "-"))]
        if match["raised"] or match["lowered"]:
            plain = unicodedata.normalize("NFKC", text)
            sign = [("-", "-")] if plain[0] == "−" else []
            script = ("^", text) if match["raised"] else ("_", text)
            return [script, ("{", ""), *sign, ("number", plain.lstrip("+−")), ("}", "")]
        if match["quoted"] or match["side"]:
            return (
                [("symbol", match["quoted"])]
                if match["quoted"]
                else [(",", ","), ("symbol", match["side"])]
            )
        if match["accent"]:
            stem = (match["braced"] or match["bare"] or match["greek"]).lstrip("\\")
            return [("name", stem + next(k for k, v in ACCENTS.items() if v == match["accent"]))]
        if match["font"]:
            return self.upright(match)
        if match["edge"]:
            return self.environment(match)
        if match["size"]:
            return self.fence(match)
        if match["newline"] or text == "&":
            return self.alignment(match)
        return self.sign(text, match.start())

    def sign(self, text: str, place: int) -> list[tuple[str, str]]:
        name = text[1:] if text[0] == "\\" else _greek(text)
        if text in SIGNS:
            return [(SIGNS[text], text)]
        if text == "~":
            return [] if self.latex else [("not", text)]
        if text in ("∞", "\\infty"):
            return [("constant", "oo")]
        if name in GREEK:
            return [("name", name)]
        if text[0] == "\\" and function_name(name):
            return [("function", name)]
        if unicodedata.name(text[0], "").startswith("VULGAR FRACTION"):
            top, bottom = unicodedata.normalize("NFKC", text).split("⁄")
            parts = [[("{", ""), ("number", part), ("}", "")] for part in (top, bottom)]
            return [("frac", text), *parts[0], *parts[1]]
        what = f"unknown LaTeX command {text[:40]}" if text[0] == "\\" else f"unexpected {text!a}"
        raise self.error(place, what)

    def alignment(self, match: re.Match[str]) -> list[tuple[str, str]]:
        if self.environments and self.environments[-1] in TABLES:
            return [("row" if match["newline"] else "cell", match[0])]
        if not match["newline"]:
            return [] if self.environments or self.aligned else [("and", "&")]
        return []

    def environment(self, match: re.Match[str]) -> list[tuple[str, str]]:
        name = match["environment"]
        if name not in TABLES and name not in DISPLAYS:
            raise self.error(match.start(), f"cannot read the environment {name[:40]}")
        if match["edge"] == "begin":
            self.environments.append(name)
            return [(TABLES[name], match[0])] if name in TABLES else []
        if not self.environments or self.environments.pop() != name:
            raise self.error(match.start(), f"\\begin{{{name}}} is missing")
        return [("done", match[0])] if name in TABLES else []

    def fence(self, match: re.Match[str]) -> list[tuple[str, str]]:
        size, fence = match["size"], match["fence"]
        if fence == ".":
            return []
        if SIGNS.get(fence) == "|" and size[-1] not in "gm":
            return [("lvert" if size == "left" or size[-1] == "l" else "rvert", fence)]
        return self.sign(fence, match.start("fence"))

    def upright(self, match: re.Match[str]) -> list[tuple[str, str]]:
        word = match["words"].strip(" ,~").replace("\\_", "_")
        if match["font"] == "mathit" and name_parts(word):
            return [("symbol" if word in CONSTANTS or word == "d" else "name", word)]
        if word in SIGNS and word.isalpha():
            return [(SIGNS[word], word)]
        is_operator = match["font"] == "operatorname"
        if function_name(word, is_operator) or (word in SUBSCRIPTED and is_operator):
            return [("function", word)]
        if word == "i" or word in CONSTANTS:
            return [("constant", "I" if word == "i" else word)]
        if word == "d":
            return [("d", word)]
        if name_parts(word) and not is_operator:
            return [("name", word)]
        raise self.error(match.start(), f"cannot read {word[:40]!a} as a name or a function")

    def word(self, match: re.Match[str], subscript: bool) -> Iterator[Token]:
        word, start = match["word"], match.start()
        called = self.text[match.end() : match.end() + 20].lstrip()[:1] in ("(", "[")
        if word in SIGNS and not subscript and not (self.latex and word == "in"):
            yield Token(SIGNS[word], word, *match.span())
        elif word in self.declared and word in CONSTANTS and not subscript:
            yield Token("symbol", word, *match.span())
        elif (subscript and not self.latex) or (
            word in self.declared and word[1:] and not called and not self.latex
        ):
            yield Token("name", word, *match.span())
        elif not subscript and function_name(word, called) and (called or word not in GREEK):
            yield Token("function", word, *match.span())
        else:
            for piece in self.pieces(word, start):
                kind = "number" if piece.isdigit() else "name"
                yield Token(kind, piece, start, start := start + len(piece))

    def pieces(self, word: str, place: int) -> list[str]:
        """A word as one name, or as the factors of a product."""
        if word in GREEK or word in CONSTANTS or word in ("lam", "lamda"):
            return [word]
        if self.latex:
            if len(word) == 2 and word[1].isdigit() and self.text[place - 1 : place] not in "{_^":
                raise self.error(place, f"{word} is ambiguous; write {word[0]}_{word[1]}")
            return re.findall(r"\d+|.", word)
        if may_be_product(word, self.symbols):
            factors = letters(word)
            if self.symbols.issuperset(set(factors) - {"pi", "e"}):
                return factors
            cure = f"write {'*'.join(factors)}, or Symbol('{word}') for one symbol"
            raise self.error(place, f"{word} is ambiguous; {cure}")
        for cut in range(2, min(len(word), 7)):
            head, rest = word[:cut], word[cut:]
            argument = rest in (*self.symbols, "x", "eta") or rest.isdigit()
            if argument and function_name(head) and head not in GREEK:
                raise self.error(place, f"{word} is ambiguous; write {head}({rest})")
        return [word]


def _greek(character: str) -> str:
    """The name of a Greek letter, or the empty string."""
    words = unicodedata.name(unicodedata.normalize("NFKC", character)[0], "").split()
    if words[:1] != ["GREEK"] or len(words) != 4:
        return ""
    name = words[-1].replace("LAMDA", "LAMBDA")
    return name.capitalize() if words[1] == "CAPITAL" else name.lower()
