"""The grammar of formulas, by recursive descent. It builds SymPy objects and runs no text.

statement  = comparisons joined by "and", "or" and "implies"
comparison = sum {("<" | "<=" | ...) sum}
sum        = product {("+" | "-") product}
product    = signed {["*" | "/"] signed}
signed     = {"+" | "-"} atom {"!"} ["^" exponent]
"""

from collections.abc import Callable
from typing import Any, ClassVar

import sympy as sp

from crossfeed_sym._core.errors import unknown
from crossfeed_sym._core.spelling import (
    CONSTANTS,
    SUBSCRIPTED,
    TRIGONOMETRIC,
    identity,
    letters,
)
from crossfeed_sym._formulas.reading import limits
from crossfeed_sym._formulas.reading.cursor import Cursor
from crossfeed_sym._formulas.reading.functions import (
    NAMES,
    call,
    function_name,
    relation,
    scalar,
)
from crossfeed_sym._formulas.reading.tokens import Token

CLOSERS = {"(": ")", "[": "]", "{": "}"}
FENCES = {"|": ("|", "Abs"), "lvert": ("rvert", "Abs")}
FENCES |= {"lfloor": ("rfloor", "floor"), "lceil": ("rceil", "ceiling")}
# Before a bracket these letters are as likely to be functions as factors.
FUNCTION_LETTERS = (*"fghBFGHIJKPWY", "Phi", "phi", "psi", "Psi")


def is_scalar(value: Any) -> bool:
    return isinstance(value, sp.Expr) and not value.is_Matrix


class Grammar(Cursor):
    ATOMS: ClassVar[dict[str, str]] = {
        **dict.fromkeys(("name", "symbol", "constant"), "name"),
        **dict.fromkeys(CLOSERS, "group"),
        **dict.fromkeys(FENCES, "fenced"),
        **{"number": "number", "function": "function"},
    }

    def __init__(self, source: str, tokens: list[Token], symbols: list[str]) -> None:
        super().__init__(source, tokens)
        self.spellings = {identity(name): name for name in symbols}
        self.closer = ""  # of the innermost bracket

    def statement(self) -> Any:
        return self.joined("Implies", ("implies",), self.disjunction)

    def disjunction(self) -> Any:
        return self.joined("Or", ("or", "|"), self.conjunction)

    def conjunction(self) -> Any:
        return self.joined("And", ("and",), self.comparison)

    def joined(self, name: str, signs: tuple[str, ...], part: Callable[[], Any]) -> Any:
        token, parts = self.peek(), [part()]
        while self.accept(*signs):
            parts.append(part())
        return self.build(token, call, name, parts) if parts[1:] else parts[0]

    def comparison(self) -> Any:
        if self.at("true", "false"):
            return sp.true if self.take().kind == "true" else sp.false
        if self.at("not"):
            with self.nested():
                return self.build(self.take(), call, "Not", [self.comparison()])
        left, links = self.sum(), []
        if self.at("in", "notin"):
            return self.membership(left)
        while self.at("<", "<=", ">", ">=", "=", "!="):
            token, right = self.take(), self.sum()
            links.append(self.build(token, relation, left, token.kind, right))
            left = right
        return sp.And(*links) if links else left

    def membership(self, x: Any) -> Any:
        token = self.take()
        if not self.at("(", "["):
            raise self.error("expected an interval, such as (0, 1]")
        above = self.build(token, relation, x, ">" if self.take().kind == "(" else ">=", self.sum())
        self.expect(",")
        high = self.sum()
        if not self.at(")", "]"):
            raise self.error("expected ')' or ']'")
        below = self.build(token, relation, x, "<" if self.take().kind == ")" else "<=", high)
        return above & below if token.kind == "in" else ~above | ~below

    def sum(self) -> Any:
        token, terms = self.peek(), [self.product()]
        while self.at("+", "-"):
            terms.append(self.product())
        return self.combine(token, sp.Add, terms)

    def combine(self, token: Token, operation: type, parts: list[Any]) -> Any:
        if len(parts) == 1:
            return parts[0]
        return self.build(token, lambda: operation(*map(scalar, parts)))

    def product(self) -> Any:
        token, factors, divided = self.peek(), self.signed(), False
        while is_scalar(factors[-1]) and (self.at("*", "/") or self.at_factor()):
            if self.at("*", "/"):
                sign = self.take()
                *signs, factor = self.signed()
                if divided := sign.kind == "/":
                    factor = self.build(sign, lambda f: 1 / scalar(f), factor)
                factors += [*signs, factor]
            else:
                self.require_plain_product(divided)
                factors.append(self.power())
        return self.combine(token, sp.Mul, factors)

    def at_factor(self) -> bool:
        return self.peek().kind in self.ATOMS and not (self.at("|") and self.closer == "|")

    def require_plain_product(self, divided: bool) -> None:
        """Refuse an unwritten multiplication sign where people read it in two ways."""
        if divided:
            raise self.error("a/b c is ambiguous; write a/(b*c) or (a/b)*c")
        if "\\\\" in self.gap():
            raise self.error("a new line must begin with a sign, such as + or \\times")
        if self.peek(-1).kind == "number" and self.peek(-2).kind not in ("^", "_"):
            ahead = [self.peek(i).kind for i in range(7)]
            if self.at("number") or ahead == ["frac", *["{", "number", "}"] * 2]:
                raise self.error("two numbers in a row are ambiguous; put * or + between them")

    def signed(self) -> list[Any]:
        negative = False
        while self.at("+", "-"):
            negative ^= self.take().kind == "-"
        return [sp.S.NegativeOne, self.power()] if negative else [self.power()]

    def power(self) -> Any:
        if self.peek().kind not in self.ATOMS:
            raise self.unexpected()
        with self.nested():
            base = getattr(self, self.ATOMS[self.peek().kind])()
            if self.at("!"):
                token = self.take()
                base = self.build(token, call, "factorial" + "2" * self.accept("!"), [base])
            if not self.at("^"):
                return base
            token, bare = self.take(), not self.at(*CLOSERS)
            exponent = self.exponent()
        constant_base = is_scalar(base) and base.is_number
        if bare and constant_base and not self.latex and self.at("name") and not self.gap():
            raise self.error("a^b c is ambiguous; write a^(b*c) or a^b*c")
        return self.build(token, lambda: limits.power(scalar(base), scalar(exponent)))

    def exponent(self) -> Any:
        if self.at("{"):
            return self.group()
        if self.peek(-1).text == "^" and self.latex and self.at("number") and self.peek().text[1:]:
            raise self.error("TeX raises one digit only; put the exponent in braces")
        if self.latex and self.at("name") and self.peek(1).kind != "_":
            return self.named(self.take())
        return self.combine(self.peek(), sp.Mul, self.signed())

    def number(self) -> sp.Expr:
        token = self.take()
        return self.build(token, limits.exact_decimal, token.text)

    def items(self, closer: str) -> list[Any]:
        outer, self.closer = self.closer, closer
        found = [self.statement()]
        while self.accept(",") and not self.at(closer):
            found.append(self.statement())
        self.expect(closer)
        self.closer = outer
        return found

    def group(self) -> Any:
        found = self.items(CLOSERS[self.take().kind])
        return sp.Tuple(*found) if found[1:] or self.peek(-2).kind == "," else found[0]

    def fenced(self) -> sp.Expr:
        token = self.take()
        closer, name = FENCES[token.kind]
        outer, self.closer = self.closer, closer
        inside = self.sum()
        self.expect(closer)
        self.closer = outer
        return self.build(token, call, name, [inside])

    def name(self) -> sp.Expr:
        token = self.take()
        if self.at("(") and token.kind == "name" and token.text in ("Gamma", "zeta"):
            return self.applied(token, token.text.lower())
        if token.text == "W" and self.at("_") and self.peek(2).kind == "-":
            return self.function(token)
        value = self.named(token)
        if self.at("(") and token.kind == "name" and value.is_Symbol:
            self.require_factor(token, value)
        return value

    def named(self, token: Token) -> sp.Expr:
        name = "lam" if token.text in ("lambda", "lamda") else token.text
        raised, subscripts = self.early_superscript(name), []
        while self.accept("_"):
            subscripts.append(self.subscript())
        self.tokens[self.index : self.index] = raised
        if token.kind == "name" and len(letters(name)) == 1 and self.accept_star():
            name += "star"
        is_letter = token.kind == "symbol" or (self.latex and token.text in ("E", "I", "Pi"))
        if not subscripts and name in CONSTANTS and (token.kind == "constant" or not is_letter):
            return getattr(sp.S, CONSTANTS[name])
        name = "_".join([token.text if token.kind == "symbol" else name, *subscripts])
        return sp.Symbol(self.spellings.setdefault(identity(name), name))

    def early_superscript(self, name: str) -> list[Token]:
        """Take out the superscript of ``x^2_1``, which belongs after the subscript."""
        if not self.at("^") or name == "e" or (self.peek(1).kind == "name" and not self.latex):
            return []
        width, depth = 2, int(self.peek(1).kind == "{")
        while depth and self.peek(width).kind != "end":
            depth += {"{": 1, "}": -1}.get(self.peek(width).kind, 0)
            width += 1
        if self.peek(width).kind != "_" or self.peek(1).kind == "function":
            return []
        return [self.tokens.pop(self.index) for _ in range(width)]

    def accept_star(self) -> bool:
        """The mark of an equilibrium, as in ``N^*``."""
        for star in ("^*", "^{*}{}", "^{*}"):
            if self.peek().text == "^" and all(self.peek(i).kind == k for i, k in enumerate(star)):
                self.index += len(star)
                return True
        return False

    def subscript(self) -> str:
        parts = []
        if not self.accept("{"):
            parts.append(self.take())
            while not self.latex and self.at("name") and not self.gap():  # a_1b
                parts.append(self.take())
        else:
            while not self.accept("}") and not self.at("end"):
                parts.append(self.take())
        name = "".join("_" if part.kind == "," else part.text for part in parts)
        if not (name.isascii() and name.replace("_", "").isalnum()):
            raise self.error("a subscript may hold letters, digits and commas only", self.peek(-1))
        return name

    def require_factor(self, token: Token, symbol: sp.Symbol) -> None:
        """``eta(7 - 2eta)`` is a product; ``f(x)`` and ``sine(x)`` are not."""
        name = token.text[:40]
        if len(letters(name)) > 1 and name.isalpha() and not self.latex:
            hint = str(unknown("function", name, NAMES)).partition("; choose")[0]
            raise self.error(f"{hint} (for a product write {name}*(...))", token)
        lone = self.peek(1).kind == "name" and self.peek(2).kind == ")"
        if not self.gap() and (lone or name in FUNCTION_LETTERS):
            cure = f"for a product write {symbol}*(...); for a function write out its formula"
            raise self.error(f"{symbol}(...) is ambiguous: {cure}", token)

    def function(self, token: Token | None = None) -> Any:
        token = token or self.take()
        name = function_name(token.text, called=True) or SUBSCRIPTED[token.text]
        if not self.at("_", "^"):
            return self.applied(token, name)
        order = [self.script()] if self.accept("_") else []
        if order and token.text in SUBSCRIPTED:
            name = SUBSCRIPTED[token.text]
        elif order and name != "log":
            raise self.error(f"{token.text} takes no subscript", token)
        exponent = self.script() if self.accept("^") else sp.S.One
        if exponent == -1:
            if name not in (*TRIGONOMETRIC, "erf", "erfc"):
                raise self.error(f"{token.text}^-1 is ambiguous; write 1/{token.text}(...)", token)
            name, exponent = f"a{name}" if name in TRIGONOMETRIC else f"{name}inv", sp.S.One
        value = self.applied(token, name, order)
        return self.build(token, lambda: limits.power(scalar(value), scalar(exponent)))

    def script(self) -> Any:
        """A limit, an order or a base: one group, or one signed number or letter."""
        if self.at("{", "("):
            return self.group()
        sign = -1 if self.accept("-") else 1
        if not self.at("number", "name", "constant", "frac"):
            raise self.unexpected()
        if self.at("number", "frac"):
            return sign * getattr(self, self.ATOMS[self.peek().kind])()
        return sign * self.named(self.take())

    def applied(self, token: Token, name: str, order: list[Any] | None = None) -> Any:
        if self.at(*CLOSERS):
            compound = self.at("(") and self.peek(2).kind != ")"
            arguments = self.items(CLOSERS[self.take().kind])
            if compound and self.at("^") and self.source[token.start] == "\\" and name == "log":
                raise self.error("\\log(a)^b is ambiguous; write \\log^b(a) or \\log(a^b)")
        else:
            arguments = [self.bare_argument(token, name)]
        if name in ("log", "LambertW"):
            return self.build(token, call, name, [*arguments, *(order or [])])
        if token.text == "Gamma" and len(arguments) == 2:
            name = "uppergamma"
        return self.build(token, call, name, [*(order or []), *arguments])

    def bare_argument(self, token: Token, name: str) -> Any:
        """As in ``log 2`` and ``sin 2x cos x``."""
        if not self.at_factor():
            raise self.error(f"{token.text} needs an argument, as in {token.text}(x)", token)
        factors = [self.power()]
        while name in TRIGONOMETRIC and self.at_factor() and self.at("name"):
            factors.append(self.power())
        if self.at("/") or (self.at_factor() and not self.at("function", "int", "sum")):
            raise self.error(f"it is ambiguous where the argument of {token.text} ends; bracket it")
        return self.combine(token, sp.Mul, factors)
