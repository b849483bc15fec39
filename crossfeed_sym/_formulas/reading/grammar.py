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

from crossfeed_sym._core.spelling import SUBSCRIPTED, TRIGONOMETRIC
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.reading import limits
from crossfeed_sym._formulas.reading.cursor import Cursor
from crossfeed_sym._formulas.reading.dialects import foreign_call, is_foreign
from crossfeed_sym._formulas.reading.functions import (
    call,
    function_name,
    relation,
    scalar,
)
from crossfeed_sym._formulas.reading.signs import INEQUALITIES
from crossfeed_sym._formulas.reading.tokens import Token
from crossfeed_sym._formulas.terms import is_scalar

CLOSERS = {"(": ")", "[": "]", "{": "}"}
FENCES = {"|": ("|", "Abs"), "lvert": ("rvert", "Abs")}
FENCES |= {"lfloor": ("rfloor", "floor"), "lceil": ("rceil", "ceiling")}
FENCES |= {"langle": ("rangle", "mean"), "norm": ("norm", "norm")}


def _is_capital(factor: Any) -> bool:
    """Beside a vector or a matrix, a capital letter is one too. N is for counting."""
    symbols = factor.free_symbols if is_scalar(factor) and not factor.is_Pow else ()
    return any(x.name[0].isupper() and x.name[0] != "N" for x in symbols)


def raised(base: Any, exponent: Any) -> sp.Expr:
    if exponent != 1 and (terms.is_array(base) or terms.is_array(exponent)):
        return terms.operator("power", base, exponent)
    return limits.power(scalar(base), scalar(exponent))


def divided(top: Any, bottom: Any) -> sp.Expr:
    if terms.is_array(top) and terms.is_array(bottom):
        return terms.operator("/", top, bottom)
    return scalar(top) / scalar(bottom)


class Grammar(Cursor):
    ATOMS: ClassVar[dict[str, str]] = {
        **dict.fromkeys(CLOSERS, "group"),
        **dict.fromkeys(FENCES, "fenced"),
        **{"number": "number", "function": "function"},
    }

    closer = ""  # of the innermost bracket
    in_matrices = False  # under a trace or a determinant

    def opaque(self, token: Token, term: sp.Expr) -> sp.Expr:
        if not self.notation.opaque:
            raise self.error("this has no value here; write out its formula", token)
        return term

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
        if self.at("cap", "cup"):
            with self.nested():
                token = self.take()
                return self.opaque(token, terms.operator(token.kind, left, self.comparison()))
        if self.at("to") and self.peek().text == "->" and self.closer:
            self.take()
            return sp.Tuple(left, self.sum())
        while self.at(*INEQUALITIES, "=", "!="):
            token, right = self.take(), self.sum()
            if token.text == "<-":
                raise self.error("<- is ambiguous here; write =, or < -", token)
            if token.kind == "=" and self.accept("range"):  # Maple's x = 0..1.
                return sp.Tuple(left, right, self.sum())
            if token.kind == "=" and "dots" in self.kinds(0, 6) and self.at(","):
                return self.counting(token, left, right)
            links.append(self.build(token, relation, left, token.kind, right))
            left = right
        return sp.And(*links) if links else left

    def counting(self, token: Token, index: Any, first: Any) -> Any:
        """``i = 1, 2, ..., n``."""
        last, count = first, 0
        while self.accept(",") and not self.at("dots"):
            if self.sum() != first + (count := count + 1):
                raise self.error("expected whole numbers that rise by one", token)
        self.expect("dots")
        last = self.sum() if self.accept(",") or not self.at("end", ")") else sp.oo
        ends = [self.build(token, relation, index, *end) for end in ((">=", first), ("<=", last))]
        return sp.And(sp.Contains(index, sp.S.Integers), *ends[: 1 + (last != sp.oo)])

    def membership(self, x: Any) -> Any:
        token = self.take()
        if self.peek().text == "mathbb" and self.peek(1).text in "NZR" and token.kind == "in":
            self.take()
            whole = self.build(token, sp.Contains, x, sp.S.Integers)
            return {"R": sp.true, "Z": whole}.get(self.take().text, whole & (x >= 1))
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
        token, parts = self.peek(), [self.product()]
        while self.at("+", "-"):
            parts.append(self.product())
        return self.combine(token, sp.Add, parts)

    def combine(self, token: Token, operation: type, parts: list[Any]) -> Any:
        if len(parts) == 1:
            return parts[0]
        return self.build(token, lambda: operation(*map(scalar, parts)))

    def product(self) -> Any:
        start, token, factors, is_divided = self.index, self.peek(), self.signed(), False
        while is_scalar(factors[-1]) and (self.at("*", "/") or self.at_factor()):
            if self.at("*", "/"):
                sign = self.take()
                *signs, factor = self.signed()
                if is_divided := sign.kind == "/":
                    factor = self.build(sign, raised, factor, sp.S.NegativeOne)
                factors += [*signs, factor]
            else:
                self.require_plain_product(is_divided)
                factors.append(self.power())
        if (arrays := self.arrays(factors))[1:]:
            signs = [t.text for t in self.tokens[start : self.index] if t.kind == "*"]
            name = "cross" if {"\\times", "×"} & set(signs) else "inner" if signs else "matmul"
            factors = [*(f for f in factors if f not in arrays), terms.operator(name, *arrays)]
        return self.combine(token, sp.Mul, factors)

    def arrays(self, factors: list[Any]) -> list[Any]:
        """The factors that keep their order: by their type face, or as different matrices."""
        if self.in_matrices or any(map(terms.is_array, factors)):
            return [factor for factor in factors if terms.is_array(factor) or _is_capital(factor)]
        matrices = self.notation.matrices
        named = [f for f in factors if matrices and is_scalar(f) and f.has(*matrices)]
        return named if len(sp.Tuple(*named).free_symbols & matrices) > 1 else []

    def at_factor(self) -> bool:
        return self.peek().kind in self.ATOMS and not self.at(self.closer)

    def require_plain_product(self, is_divided: bool) -> None:
        """Refuse an unwritten multiplication sign where people read it in two ways."""
        if is_divided:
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
            base = self.atom()
            if self.peek(-1).kind == "number" and self.accept("percent"):
                base = self.build(self.peek(-1), lambda: scalar(base) / 100)
            if self.at("!"):
                token = self.take()
                base = self.build(token, call, "factorial" + "2" * self.accept("!"), [base])
            if not self.at("^"):
                return base
            token, bare = self.take(), not self.at(*CLOSERS)
            if self.source[token.start - 1 : token.end].endswith(".^") and self.peek(1).kind == "^":
                raise self.error("programs group a.^b.^c in different ways; bracket it", token)
            exponent = self.exponent()
        constant_base = is_scalar(base) and base.is_number
        if bare and constant_base and not self.latex and self.at("name") and not self.gap():
            raise self.error("a^b c is ambiguous; write a^(b*c) or a^b*c")
        return self.build(token, raised, base, exponent)

    def atom(self) -> Any:
        return getattr(self, self.ATOMS[self.peek().kind])()

    def exponent(self) -> Any:
        if self.at("{"):
            return self.group()
        is_long = self.at("number") and len(self.peek().text.removesuffix(".")) > 1
        if self.peek(-1).text == "^" and self.latex and is_long:
            raise self.error("TeX raises one digit only; put the exponent in braces")
        if self.latex and self.at("name") and self.peek(1).kind != "_":
            return self.number_name()
        return self.combine(self.peek(), sp.Mul, self.signed())

    def number(self) -> sp.Expr:
        token = self.take()
        return self.build(token, limits.exact_decimal, token.text)

    def items(self, closer: str) -> list[Any]:
        outer, self.closer = self.closer, closer
        found = self.listed()
        if self.at("mid"):
            halves = (self.take(), found, self.listed())
            given = (sp.Tuple(*half) if half[1:] else half[0] for half in halves[1:])
            found = [self.opaque(halves[0], terms.operator("|", *given))]
        self.expect(closer)
        self.closer = outer
        return found

    def listed(self) -> list[Any]:
        found = [self.statement()]
        while self.accept(",", *[";"] * (self.closer == ")")) and not self.at(self.closer):
            found.append(self.statement())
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
        if name in ("mean", "norm"):
            return self.opaque(token, terms.operator(name, inside))
        return self.build(token, call, name, [inside])

    def named(self, token: Token) -> sp.Expr:
        """A name with its subscripts."""
        raise NotImplementedError

    def number_name(self) -> sp.Expr:
        """A name where only a number can stand."""
        value = self.named(self.take())
        if self.mode == "survey":
            self.notation.alone.add(value)
        return value

    def function(self, token: Token | None = None) -> Any:
        token = token or self.take()
        name = function_name(token.text, called=True) or SUBSCRIPTED.get(token.text, "")
        is_maple = token.text in ("log", "root") and self.at("[") and not self.latex
        if is_maple and self.peek(self.past(0)).kind == "(":  # log[2](8)
            if self.kinds(1, self.past(0) - 1) != ["number"]:
                raise self.error(f"{name}[a](b) is ambiguous; use round brackets", token)
            order = self.group()
            return self.build(token, call, name, [self.group(), order])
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
        return self.build(token, raised, value, exponent)

    def script(self) -> Any:
        """A limit, an order or a base: one group, or one signed number or letter."""
        if self.at("{", "("):
            return self.group()
        sign = -1 if self.accept("-") else 1
        if not self.at("number", "name", "constant", "frac"):
            raise self.unexpected()
        if self.at("number", "frac"):
            return sign * getattr(self, self.ATOMS[self.peek().kind])()
        return sign * self.number_name()

    def applied(self, token: Token, name: str, order: list[Any] | None = None) -> Any:
        if self.at(*CLOSERS):
            compound = self.at("(") and self.peek(2).kind != ")"
            arguments = self.items(CLOSERS[bracket := self.take().kind])
            if compound and self.at("^") and self.source[token.start] == "\\" and name == "log":
                raise self.error("\\log(a)^b is ambiguous; write \\log^b(a) or \\log(a^b)")
            if is_foreign(token.text, bracket) and not order:
                return self.build(token, foreign_call, token.text, bracket, arguments)
        else:
            arguments = [self.bare_argument(token, name)]
        if name == "LambertW" and arguments[1:]:
            return self.build(token, foreign_call, "lambertw", "(", arguments)
        if name in ("log", "LambertW"):
            return self.build(token, call, name, [*arguments, *(order or [])])
        if token.text in ("Gamma", "GAMMA") and len(arguments) == 2:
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
