"""Fractions and the operators of calculus, in which a d may or may not be a number."""

from typing import Any, ClassVar

import sympy as sp

from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.reading.functions import call, running, scalar
from crossfeed_sym._formulas.reading.grammar import divided
from crossfeed_sym._formulas.reading.limits import MAX_ARGUMENT
from crossfeed_sym._formulas.reading.names import ENDS_OPERAND, NAMELIKE, Names
from crossfeed_sym._formulas.reading.tokens import Token

ROUND = ("∂", "𝜕", "\\partial")


class Calculus(Names):
    ATOMS: ClassVar[dict[str, str]] = Names.ATOMS | {
        **{"frac": "fraction", "int": "integral", "d": "differential"},
        "lim": "limit",
    }
    differentials: tuple[Any, ...] = ()  # for each open integral, its variable once seen
    level = ""  # the closer of the bracket in which the innermost integral stands

    def at_d(self, ahead: int = 0) -> bool:
        token = self.peek(ahead)
        return token.kind == "d" or (token.kind == "name" and token.text == "d")

    def is_differential(self, ahead: int) -> bool:
        """Whether a d and a variable stand there, as they do not at the first d of 2d dt."""
        is_named = self.peek(ahead + 1).kind in ("name", "symbol")
        return self.at_d(ahead) and is_named and not self.is_differential(ahead + 1)

    def is_set_apart(self, ahead: int) -> bool:
        space = self.source[self.peek(ahead - 1).end : self.peek(ahead).start]
        return self.peek(ahead).kind == "d" or "\\" in space or "~" in space

    def at_differential(self) -> bool:
        """Under an integral sign ``d N`` is a product, if enough differentials follow it."""
        if not self.differentials or not self.is_differential(0):
            return False
        if self.closer != self.level and (self.closer != "}" or self.differentials[-1] is not None):
            return False
        later, ahead, is_same_term = 0, 2, True
        while (kind := self.peek(ahead).kind) not in ("end", "int", "=", "*", ")", "]"):
            is_same_term &= kind not in ("+", "-")
            is_apart = self.is_set_apart(ahead) or (is_same_term and not self.is_set_apart(0))
            later += self.is_differential(ahead) and is_apart
            ahead = self.past(ahead)
        return self.peek().kind == "d" or later < self.differentials.count(None)

    def at_factor(self) -> bool:
        return super().at_factor() and not self.at_differential() and not self.at_bar()

    def at_bar(self) -> bool:
        return (
            self.at("|", "rvert") and self.peek(1).kind == "_" and self.peek().kind != self.closer
        )

    def atom(self) -> Any:
        first = self.peek()
        value = self.slashed() if self.at_d() and self.at_slashed() else super().atom()
        is_whole = first.text == "\\left." or isinstance(value, sp.Derivative)
        if is_whole and self.at_bar():
            return self.evaluated(self.take(), value)
        is_primitive = first.kind == "[" and self.kinds(0, self.past(1) + 1)[::2] == ["_", "^"]
        return self.evaluated(first, value) if is_primitive else value

    def product(self) -> Any:
        is_first = not (self.at("+", "-") and self.peek(-1).kind in ENDS_OPERAND and self.index)
        value = super().product()
        if self.at_bar() and not is_first:
            raise self.error("it is ambiguous what this bar applies to; begin it with \\left.")
        return self.evaluated(self.take(), value) if self.at_bar() else value

    def evaluated(self, token: Token, body: Any) -> sp.Expr:
        """``f|_{x=0}``, and ``[F]_a^b``."""
        self.expect("_")
        ends = [self.script(), *([self.script()] if self.accept("^") else [])]
        stated = [end.lhs for end in ends if isinstance(end, sp.Equality) and end.lhs.is_Symbol]
        if not ends[1:]:
            place = ends[0].args if stated else ends
            return self.opaque(token, terms.operator("at" if stated else "where", body, *place))
        symbols = self.build(token, scalar, body).free_symbols
        if self.notation.integrated in symbols:
            stated.append(self.notation.integrated)
        if not stated and len(symbols) != 1:
            raise self.error("name the variable at the lower end, as in _{x=0}", token)
        x = next(iter(stated or symbols))
        low, high = (
            self.build(token, _at_end, body, x, end.rhs if end.is_Equality else end, side)
            for end, side in zip(ends, "+-", strict=True)
        )
        return high - low

    def argument(self) -> Any:
        """What a LaTeX command takes: a group in braces, or one character."""
        if self.at("{"):
            return self.group()
        if self.at("number"):
            token = self.one_digit()
            if token.text.isdigit():
                return sp.Integer(int(token.text))
        elif self.at("name", "constant"):
            return self.number_name()
        raise self.error("expected an argument in braces")

    def fraction(self) -> sp.Expr:
        token = self.take()
        if self.at("{") and self.at_derivative():
            return self.derivative(token)
        if (quotient := self.quotient_of_changes(token)) is not None:
            return quotient
        top = self.numerator() if self.differentials and self.at("{") else self.argument()
        return self.build(token, divided, top, self.argument())

    def numerator(self) -> Any:
        """Under an integral sign it may hold the differential."""
        self.take()
        outer, self.closer = self.closer, "}"
        top = sp.S.One if self.at_differential() else self.sum()
        if self.at_differential():
            self.differentials = (*self.differentials[:-1], self.variable())
        self.expect("}")
        self.closer = outer
        return top

    def variable(self) -> sp.Expr:
        """The x of ``dx``."""
        self.take()
        return self.number_name()

    def quotient_of_changes(self, token: Token) -> sp.Expr | None:
        """``\\frac{\\delta N}{\\delta t}``, in which the two deltas do not cancel."""
        below, sign = self.past(0), self.peek(1).text
        halves = [(start + 2, self.past(start) - 1) for start in (0, below)]
        if sign not in ("delta", "Delta", "D") or self.peek(below + 1).text != sign:
            return None
        if not all(start < self.past_name(start) == end for start, end in halves):
            return None
        if self.mode != "survey" and self.notation.is_alone(sp.Symbol(sign)):
            return None
        del self.tokens[self.index + below + 1], self.tokens[self.index + 1]
        top, bottom = (terms.operator(sign, self.group()) for _ in range(2))
        return self.opaque(token, top / bottom)

    def past_differentials(self, ahead: int) -> int:
        while self.at_d(ahead) and self.peek(ahead + 1).kind in ("name", "symbol"):
            ahead = self.past_name(ahead + 1)
        return ahead

    def at_derivative(self) -> bool:
        """Whether the fraction has a d above, and only differentials below."""
        below = self.past(0)
        above = self.kinds(2, below - 1)
        if not (self.at_d(1) and self.at_d(below + 1)) or {"+", "-", "_", "*"} & set(above[:1]):
            return False
        if self.peek(below + 2).kind == "function":
            raise self.error("write a derivative with respect to one variable", self.peek(below))
        is_closed = self.past_differentials(below + 1) == self.past(below) - 1
        return self.peek(below).kind == "{" and is_closed and not {"+", "-"} & set(above)

    def derivative(self, token: Token) -> sp.Expr:
        self.take()
        d, order = self.take(), self.script() if self.accept("^") else sp.S.One
        outer, self.differentials = self.differentials, ()
        body = None if self.accept("}") else self.items("}")[0]
        self.expect("{")
        variables = self.variables(token, order)
        self.expect("}")
        self.differentials = outer
        return self.derived(d, body, variables)

    def variables(self, token: Token, order: sp.Expr) -> list[sp.Tuple]:
        found: list[sp.Tuple] = []
        while self.at_d() and self.peek(1).kind in ("name", "symbol"):
            found.append(sp.Tuple(self.variable(), self.script() if self.accept("^") else 1))
            if self.build(token, lambda: sum(n for _, n in found) == order):
                return found
        raise self.error("the orders above and below the line differ", token)

    def derived(self, d: Token, body: Any, variables: list[sp.Tuple]) -> sp.Expr:
        """The derivative of the body, or else of the product that follows."""
        inside = self.kinds(1, self.past(0) - 1)
        is_placed = body is not None and self.at("(") and inside in (["name"], ["number"])
        body = super().product() if body is None else body  # A bar acts on the derivative.
        self.notation.varying.add(body)
        value = self.build(d, call, "Derivative", [body, *variables])
        if d.text in ROUND and self.notation.opaque and isinstance(value, sp.Derivative):
            value = terms.Partial(*value.args)
        if is_placed and (place := self.group()) != variables[0][0]:  # As in \frac{df}{dx}(0).
            return self.opaque(d, terms.operator("at", value, variables[0][0], place))
        return value

    def at_slashed(self) -> bool:
        """``dN/dt`` and ``d/dt``."""
        ahead = self.past_name(self.past(2) if self.peek(1).kind == "^" else 1)
        ahead = self.past(ahead) if self.peek(ahead).kind == "(" else ahead
        is_slashed = self.peek(ahead).kind == "/" and self.is_differential(ahead + 1)
        return is_slashed and (self.notation.opaque or self.at("d"))

    def slashed(self) -> sp.Expr:
        d, order = self.take(), self.script() if self.accept("^") else sp.S.One
        body = None if self.at("/") else self.operand()
        self.expect("/")
        return self.derived(d, body, self.variables(d, order))

    def differential(self) -> sp.Expr:
        """``\\partial_t u``, or an upright d outside any integral."""
        d = self.take()
        if d.text not in ROUND:
            if not self.at(*NAMELIKE, "(", "function"):
                raise self.error("expected a variable after the upright d")
            return self.opaque(d, terms.operator("d", self.operand()))
        raised = self.early_superscript("")
        self.expect("_")
        is_braced, names = self.accept("{"), [self.take()]
        while is_braced and not self.accept("}") and not self.at("end"):
            names.append(self.take())
        if any(name.kind != "name" for name in names):
            raise self.error("expected the variables of the derivative", d)
        self.tokens[self.index : self.index] = raised
        order = self.script() if self.accept("^") else sp.S.One
        variables = [sp.Tuple(sp.Symbol(self.notation.spelt(x.text)), order) for x in names]
        body = self.operand()
        if self.at(*NAMELIKE, "(", "/") and not self.at_differential():
            raise self.error("it is ambiguous where this derivative ends; bracket it")
        return self.derived(d, body, variables)

    def integral(self) -> sp.Expr:
        token, ends = self.take(), {}
        raised = self.early_superscript("")
        while self.at("_", "^") and self.peek().kind not in ends:
            kind = self.take().kind
            runs_on = self.peek(1).kind == "name" and self.peek().end == self.peek(1).start
            if self.at("number") and self.peek().text[1:] and runs_on:  # As in \int_0^12x.
                raise self.error("TeX takes one digit only; put the limit in braces")
            ends[kind] = self.script()
            self.tokens[self.index : self.index], raised = raised, []
        if len(ends) != 2 and not self.notation.opaque:
            raise self.error("an integral needs both limits, as in \\int_0^1", token)
        body, x = self.integrand(token)
        if len(ends) == 2:
            return self.build(token, call, "Integral", [body, sp.Tuple(x, ends["_"], ends["^"])])
        return self.build(token, terms.operator, "int", body, x, *ends.values())

    def integrand(self, token: Token) -> tuple[Any, sp.Expr]:
        outer, self.level = self.level, self.closer
        self.differentials += (None,)
        bare = self.at_differential()
        body = sp.S.One if bare else self.sum()
        if (x := self.differentials[-1]) is None:
            if not self.at_differential():
                raise self.error("expected the differential, such as dx")
            x = self.variable()
        elif body.is_Add:
            raise self.error("it is ambiguous where this integral ends; bracket it", token)
        self.differentials, self.level = self.differentials[:-1], outer
        self.notation.integrated = x
        if bare and self.at_factor():
            raise self.error("write the integrand before the differential")
        return body, x

    def bound(self) -> sp.Expr:
        if not self.at("name", "symbol"):
            raise self.error("expected the name of a variable")
        return self.number_name()

    def limit(self) -> sp.Expr:
        token, side = self.take(), "+-"
        self.expect("_")
        self.expect("{")
        x = self.bound()
        self.expect("to")
        for ahead in range(12):  # The side, as in 0^+ or 0^{+}, is no exponent.
            kinds = [self.peek(ahead + i).kind for i in range(3)]
            width = 4 if kinds[1] == "{" else 2
            if (
                kinds[0] == "^"
                and kinds[width // 2] in "+-"
                and self.peek(ahead + 1 + width // 2).kind == "}"
            ):
                side = kinds[width // 2]
                del self.tokens[self.index + ahead : self.index + ahead + width]
            if kinds[0] in ("^", "}"):
                break
        point = self.sum()
        self.expect("}")
        return self.build(token, call, "Limit", [self.product(), x, point, side])


def _at_end(body: sp.Expr, x: sp.Symbol, end: sp.Expr, side: str) -> sp.Expr:
    """The value of a primitive at one end of its range, or else its limit there."""
    is_large = scalar(end).is_infinite or (end.is_number and abs(end) > MAX_ARGUMENT)
    value = sp.nan if is_large else running(body, x).subs(x, end)
    return call("Limit", [body, x, end, side]) if value.has(sp.nan, sp.zoo) else value
