"""Sentences about formulas, whose names and `formulas in backticks` are typeset in LaTeX."""

import re

from crossfeed_sym._core.spelling import GREEK
from crossfeed_sym._formulas.printing.latex import escape_latex, symbol

# Bare, "gamma", "beta" and the like are more often words than symbols.
NAME = re.compile(
    r"(?<![A-Za-z_\\:])((?:(?:eta|lambda|lam|xi|alpha|omega|theta|sigma|kappa|epsilon)(?!\w)"
    rf"|(?:[A-Za-z]|lam|{'|'.join(GREEK)})_(?:alpha|beta|[A-Za-z0-9]{{1,2}})(?!\w))"
    r"(?:\^[0-9]{1,2}(?!\.?[0-9]))?)",
    re.ASCII,
)
BREAK = r"\allowbreak{}"
TOKEN = re.compile(r"[A-Za-z]\w*|(?<=[\w)])\^\d+(?!\^)|[\d.]+|[<>]=|[-+*/=<>(),|' ]", re.ASCII)
SPELLINGS = {"*": " ", "<=": r"\le", ">=": r"\ge", "log": r"\log", "exp": r"\exp", "det": r"\det"}


def prose(text: object) -> str:
    """Text that stays text, with places to break within long words.

    Greek and subscripted names are typeset, and so are short formulas in backticks.
    """
    pieces = re.split("`([^`]{1,80})`", re.sub(r"\s+", " ", str(text)))
    return "".join(
        (_mathematics(piece) if place % 2 else "") or " ".join(map(_word, piece.split(" ")))
        for place, piece in enumerate(pieces)
    )


def _mathematics(text: str) -> str:
    """Names, numbers and signs, in the order written. Anything else is not taken for a formula."""
    tokens = TOKEN.findall(text)
    if "".join(tokens) != text or re.search(r"'\^|\^\d+'|' +'", text) or not text.strip("* "):
        return ""
    return f"${signs(''.join(map(_token, tokens))).strip()}$"


def _token(token: str) -> str:
    if token in SPELLINGS:
        return f"{SPELLINGS[token]} "
    if token[0] == "^":
        return f"{{}}^{{{token[1:]}}}"
    return f"{symbol(token)} " if token[0].isalpha() else token


def signs(written: str) -> str:
    """A symbol's name cannot hold a sign, so J_plus stands for J with the subscript +."""
    return written.replace(r"_{\mathrm{plus}}", "_{+}").replace(r"_{\mathrm{minus}}", "_{-}")


def _word(word: str) -> str:
    written = []
    for place, piece in enumerate(NAME.split(word)):
        if place % 2:
            name, _, power = piece.partition("^")
            written.append(f"${symbol(name)}" + (f"^{{{power}}}$" if power else "$"))
        elif len(word) > 24:
            pieces = re.findall(r"[^/:,*+=_-]{1,14}[/:,*+=_-]?|.", piece)
            written += [f"{escape_latex(part)}\\allowbreak{{}}" for part in pieces]
        else:
            written.append(escape_latex(piece))
    return "".join(written).removesuffix(BREAK)
