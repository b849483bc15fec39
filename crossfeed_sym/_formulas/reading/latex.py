"""What LaTeX adds to the grammar: fractions, roots, the operators of calculus, and tables."""

from typing import Any, ClassVar

import sympy as sp

from crossfeed_sym._formulas.reading.functions import call, scalar
from crossfeed_sym._formulas.reading.grammar import Grammar, is_scalar
from crossfeed_sym._formulas.reading.tokens import Token


class LatexGrammar(Grammar):
    ATOMS: ClassVar[dict[str, str]] = Grammar.ATOMS | {
        **{"frac": "fraction", "binom": "binomial", "root": "root", "int": "integral"},
        **{"sum": "series", "prod": "series", "lim": "limit", "cases": "cases", "matrix": "matrix"},
    }

    def __init__(self, source: str, tokens: list[Token], symbols: list[str]) -> None:
        super().__init__(source, tokens, symbols)
        self.differentials: list[Any] = []  # for each open integral, its variable once seen

    def whole(self) -> Any:
        """The whole text: one statement, or pieces written as ``formula for condition; ...``."""
        token, value, pieces = self.peek(), self.statement(), []
        while self.accept("for"):
            pieces.append(sp.Tuple(value, self.statement()))
            if self.accept(";") and not self.at("end"):
                value = self.sum()
                if self.accept("true"):
                    pieces.append(sp.Tuple(value, True))
                elif not self.at("for"):
                    raise self.error("expected the condition of this piece")
        if self.at(",") and not pieces and not is_scalar(value):  # Several conditions.
            self.take()
            return sp.Tuple(value, *self.items("end"))
        if not self.at("end"):
            raise self.unexpected()
        return self.build(token, call, "Piecewise", pieces) if pieces else value

    def at_d(self, ahead: int = 0) -> bool:
        return self.peek(ahead).kind in ("d", "name") and self.peek(ahead).text in (
            *("d", "∂", "\\partial"),
        )

    def at_differential(self) -> bool:
        return bool(self.differentials) and self.at_d() and self.peek(1).kind in ("name", "symbol")

    def at_factor(self) -> bool:
        return super().at_factor() and not self.at_differential()

    def argument(self) -> Any:
        """What a LaTeX command takes: a group in braces, or one character."""
        if self.at("{"):
            return self.group()
        if self.at("number"):
            token = self.one_digit()
            if token.text.isdigit():
                return sp.Integer(int(token.text))
        elif self.at("name", "constant"):
            return self.named(self.take())
        raise self.error("expected an argument in braces")

    def fraction(self) -> sp.Expr:
        token = self.take()
        if self.at("{") and self.at_d(1) and self.at_derivative():
            return self.derivative(token)
        top = self.numerator() if self.differentials and self.at("{") else self.argument()
        bottom = self.argument()
        return self.build(token, lambda: scalar(top) / scalar(bottom))

    def numerator(self) -> Any:
        """Under an integral sign it may hold the differential."""
        self.take()
        top = sp.S.One if self.at_differential() else self.sum()
        if self.at_differential() and self.differentials[-1] is None:
            self.take()
            self.differentials[-1] = self.named(self.take())
        self.expect("}")
        return top

    def at_derivative(self) -> bool:
        """Whether both halves of the fraction begin with a d."""
        depth = 0
        for ahead in range(12):
            depth += {"{": 1, "}": -1}.get(self.peek(ahead).kind, 0)
            if depth == 0:
                variable = self.peek(ahead + 3).kind in ("name", "symbol")
                return self.at_d(ahead + 2) and variable and self.peek(2).kind not in ("+", "-")
        return False

    def derivative(self, token: Token) -> sp.Expr:
        self.index += 2
        order = self.script() if self.accept("^") else sp.S.One
        if not self.accept("}"):
            raise self.error("write a derivative as \\frac{d}{dx} followed by the formula", token)
        self.expect("{")
        variables = []
        while self.at_d() and self.peek(1).kind in ("name", "symbol"):
            self.take()
            x = self.named(self.take())
            variables.append(sp.Tuple(x, self.script() if self.accept("^") else 1))
        self.expect("}")
        if self.build(token, lambda: sum(n for _, n in variables) != order):
            raise self.error("the orders above and below the line differ", token)
        return self.build(token, call, "Derivative", [self.product(), *variables])

    def binomial(self) -> sp.Expr:
        return self.build(self.take(), call, "binomial", [self.argument(), self.argument()])

    def root(self) -> sp.Expr:
        token = self.take()
        order = self.group() if self.at("[") else sp.Integer(2)
        if self.at("("):
            return self.build(token, call, "root", [self.group(), order])
        if self.at("number") and (token.text == "√" or self.peek().text[1:]):
            if token.text != "√":
                raise self.error("TeX takes one digit only; put the number in braces")
            return self.build(token, call, "root", [self.number(), order])
        return self.build(token, call, "root", [self.argument(), order])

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
        if len(ends) != 2:
            raise self.error("an integral needs both limits, as in \\int_0^1", token)
        self.differentials.append(None)
        bare = self.at_differential()
        body = sp.S.One if bare else self.sum()
        if self.differentials[-1] is None:
            if not self.at_differential():
                raise self.error("expected the differential, such as dx")
            self.take()
            self.differentials[-1] = self.named(self.take())
        elif body.is_Add:
            raise self.error("it is ambiguous where this integral ends; bracket it", token)
        x = self.differentials.pop()
        if bare and self.at_factor():
            raise self.error("write the integrand before the differential")
        return self.build(token, call, "Integral", [body, sp.Tuple(x, ends["_"], ends["^"])])

    def bound(self, sign: str) -> Any:
        """The variable in ``_{k =`` or ``_{x \\to``."""
        self.expect("_")
        self.expect("{")
        if not self.at("name", "symbol"):
            raise self.error("expected the name of a variable")
        x = self.named(self.take())
        self.expect(sign)
        return x

    def series(self) -> sp.Expr:
        token, raised = self.take(), self.early_superscript("")
        index, low = self.bound("="), self.sum()
        self.expect("}")
        self.tokens[self.index : self.index] = raised
        self.expect("^")
        limits = sp.Tuple(index, low, self.script())
        name = "Sum" if token.kind == "sum" else "Product"
        body = self.product()
        return self.build(token, call, name, [body, limits])

    def limit(self) -> sp.Expr:
        token, x, side = self.take(), self.bound("to"), "+-"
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

    def cases(self) -> sp.Expr:
        token, pieces = self.take(), []
        while not self.accept("done"):
            value = self.sum()
            self.accept(",")
            self.expect("cell")
            self.accept("for")
            pieces.append(sp.Tuple(value, self.statement()))
            self.accept(",", ";")
            if not self.at("done"):
                self.expect("row")
        return self.build(token, call, "Piecewise", pieces)

    def matrix(self) -> sp.Expr:
        token, rows = self.take(), []
        while not self.accept("done"):
            row = [self.sum()]
            while self.accept("cell"):
                row.append(self.sum())
            rows.append(sp.Tuple(*row))
            if not self.at("done"):
                self.expect("row")
        return self.build(token, call, "Matrix", [rows])
