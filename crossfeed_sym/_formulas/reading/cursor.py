"""A place in the tokens of a formula, and the errors that point at it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas.reading.limits import MAX_NESTING
from crossfeed_sym._formulas.reading.tokens import Token, error_at, is_latex

WANTED = {"rvert": "|", "done": "\\end", "to": "\\to", "rfloor": "\\rfloor", "rceil": "\\rceil"}


class Cursor:
    def __init__(self, source: str, tokens: list[Token]) -> None:
        self.source, self.tokens, self.latex = source, tokens, is_latex(source)
        self.index = self.depth = 0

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
