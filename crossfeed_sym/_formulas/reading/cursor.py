"""A place in the tokens of a formula, and the errors that point at it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas.reading.limits import MAX_NESTING
from crossfeed_sym._formulas.reading.notation import Notation
from crossfeed_sym._formulas.reading.signs import CLOSING, OPENING
from crossfeed_sym._formulas.reading.tokens import Token, depths, error_at, is_latex

INFIX = {"over": "frac", "choose": "binom"}
WANTED = {"rvert": "|", "done": "\\end", "to": "\\to", "rfloor": "\\rfloor", "rceil": "\\rceil"}
WANTED |= {"rangle": "\\rangle", "norm": "\\|", "cell": "&", "row": "\\\\"}


class Cursor:
    """``mode`` is "survey" while the notation is being learnt, and "other" for the reading in
    which every doubt is settled the other way."""

    def __init__(
        self, source: str, tokens: list[Token], notation: Notation, mode: str = ""
    ) -> None:
        end = tokens[-1].end if tokens else len(source.rstrip())
        self.source, self.tokens = source, [*_prefixed(tokens, source), Token("end", "", end, end)]
        self.notation, self.mode, self.latex = notation, mode, notation.latex or is_latex(source)
        self.index = self.depth = 0
        self.doubts: list[str] = []
        self.remarks: list[str] = []

    def past(self, ahead: int) -> int:
        """How far ahead the token is that follows this one, or the bracket that it opens."""
        depth = 0
        while True:
            kind = self.peek(ahead).kind
            depth += (kind in OPENING) - (kind in CLOSING)
            if kind == "end":
                return ahead
            ahead += 1
            if depth <= 0:
                return ahead

    def past_name(self, ahead: int) -> int:
        """The same for a name with its accents and scripts. Where there is none, ``ahead``."""
        start = ahead
        while self.peek(ahead).kind == "accent":
            ahead += 1
        if ahead == start and self.peek(ahead).kind not in ("name", "symbol", "prose", "operator"):
            return ahead
        ahead = self.past(ahead)
        while (kind := self.peek(ahead).kind) in ("_", "^", "prime"):
            ahead = ahead + 1 if kind == "prime" else self.past(ahead + 1)
            ahead += 2 * ((self.peek(ahead).kind, self.peek(ahead + 1).kind) == ("{", "}"))
        return ahead

    def kinds(self, start: int, stop: int) -> list[str]:
        """The kinds of the tokens so far ahead, a bracket with all it holds counting as one."""
        found = []
        while start < stop and self.peek(start).kind != "end":
            found.append(self.peek(start).kind)
            start = self.past(start)
        return found

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[max(0, min(self.index + ahead, len(self.tokens) - 1))]

    def at(self, *kinds: str) -> bool:
        return self.peek().kind in kinds

    def take(self) -> Token:
        token = self.peek()
        self.index += 1
        return token

    def accept(self, *kinds: str) -> bool:
        found = self.at(*kinds)
        self.index += found
        return found

    def expect(self, kind: str) -> None:
        if not self.accept(kind):
            if kind == "end":
                raise self.unexpected()
            raise self.error(f"expected '{WANTED.get(kind, kind)}'")

    def gap(self) -> str:
        """The text between the last token and the next."""
        return self.source[self.peek(-1).end : self.peek().start]

    def one_digit(self) -> Token:
        """The first digit of a number, as TeX takes it in ``\\frac12``."""
        token = self.peek()
        if token.kind != "number" or len(token.text) == 1 or not token.text.isdigit():
            return self.take()
        self.tokens[self.index] = token._replace(text=token.text[1:], start=token.start + 1)
        return token._replace(text=token.text[0])

    def error(self, message: str, token: Token | None = None) -> InputError:
        return error_at(self.source, (token or self.peek()).start, message)

    def unexpected(self) -> InputError:
        if self.at("end"):
            return self.error("the formula ends too early")
        if self.at("="):
            return self.error("unexpected '='; give one side of the equation at a time")
        if self.at("dots"):
            return self.error("dots leave terms to be guessed; write a sum or a product")
        return self.error(f"unexpected '{self.peek().text[:40]}'")

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.error(f"a formula may be nested at most {MAX_NESTING} deep")
        yield
        self.depth -= 1

    def build(self, token: Token, make: Callable[..., Any], *arguments: Any) -> Any:
        """``make(*arguments)``, with any refusal pointing at the token."""
        try:
            value = make(*arguments)
        except InputError as error:
            raise self.error(str(error), token) from None
        except Exception:  # SymPy refuses bad arguments with errors of many kinds.
            raise self.error(f"'{token.text[:40]}' cannot take these arguments", token) from None
        if value is sp.nan or value is sp.zoo or isinstance(value, sp.AccumBounds):
            raise self.error("this has no value (a division by zero, or the like)", token)
        return value


def _prefixed(tokens: list[Token], source: str) -> list[Token]:
    """``{a \\over b}`` as ``{\\frac{a}{b}}``, and ``\\choose`` likewise."""
    place = 0
    while (
        place := next((i for i in range(place, len(tokens)) if tokens[i].kind in INFIX), -1)
    ) >= 0:
        levels, sign = depths(tokens), tokens[place]
        outside = [i for i, level in enumerate(levels) if level < levels[place]]
        start = max((i for i in outside if i < place), default=-1)
        end = min((i for i in outside if i > place), default=len(tokens))
        is_brace = start >= 0 and tokens[start].kind == "{"
        if start >= 0 and not (is_brace or source.startswith("\\left", tokens[start].start)):
            place += 1  # For TeX a plain bracket is no group, so this is left to be refused.
            continue
        top, bottom = tokens[start + 1 : place], tokens[place + 1 : end]
        opening, closing = (sign._replace(kind=kind, text="") for kind in "{}")
        made = [sign._replace(kind=INFIX[sign.kind])]
        made += [opening, *top, closing, opening, *bottom, closing]
        is_operator = is_brace and top[:1] and top[0].text in ("d", "\\partial", "∂")
        is_operator = is_operator and (not top[1:] or (top[1].kind == "^" and len(top) < 4))
        outer = int(bool(is_operator))  # {d \over dx} acts on what follows its braces.
        tokens = [*tokens[: start + 1 - outer], *made, *tokens[end + outer :]]
    return tokens
