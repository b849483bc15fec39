"""What LaTeX adds to the grammar: binomials, roots and tables. This is the whole grammar."""

from typing import Any, ClassVar

import sympy as sp

from crossfeed_sym._formulas.reading.functions import call
from crossfeed_sym._formulas.reading.sums import Sums
from crossfeed_sym._formulas.terms import is_scalar


class LatexGrammar(Sums):
    ATOMS: ClassVar[dict[str, str]] = Sums.ATOMS | {
        **{"binom": "binomial", "root": "root", "cases": "cases", "matrix": "matrix"},
    }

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

    def cases(self) -> sp.Expr:
        token, pieces = self.take(), []
        while not self.accept("done"):
            value = self.sum()
            self.accept(",")
            self.expect("cell")
            while self.accept("for"):
                pass
            pieces.append(sp.Tuple(value, self.statement()))
            self.accept(",", ";", ".")
            if not self.at("done"):
                self.expect("row")
        return self.build(token, call, "Piecewise", pieces)

    def matrix(self) -> sp.Expr:
        token, rows = self.take(), []
        while not self.accept("done"):
            row = [self.sum()]
            while self.accept("cell", ","):
                row.append(self.sum())
            rows.append(sp.Tuple(*row))
            if not self.at("done"):
                self.expect("row")
        return self.build(token, call, "Matrix", [rows])
