"""Sums and products, with their indices and ranges."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, ClassVar

import sympy as sp

from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.reading.calculus import Calculus
from crossfeed_sym._formulas.reading.functions import call, condition, running, scalar
from crossfeed_sym._formulas.reading.signs import CLOSING, INEQUALITIES, RELATIONS
from crossfeed_sym._formulas.reading.tokens import Token

ORDERS = ("!=", *INEQUALITIES)


@dataclass
class Range:
    """What stands under a sum. ``kept`` says which values of the indices count."""

    indices: list[sp.Expr] = field(default_factory=list)
    low: Any = None
    high: Any = None
    kept: Any = sp.true


class Sums(Calculus):
    ATOMS: ClassVar[dict[str, str]] = Calculus.ATOMS | {"sum": "series", "prod": "series"}

    def series(self) -> sp.Expr:
        token, raised = self.take(), self.early_superscript("")
        over = self.under() if self.accept("_") else Range([self.only_index(token)])
        self.tokens[self.index : self.index] = raised
        high = self.script() if self.accept("^") else over.high
        if (high is None or over.low is None) and not self.notation.opaque:
            raise self.error("give both limits, as in \\sum_{k=1}^n", token)
        outer, self.counted = self.counted, (*self.counted, *map(str, over.indices))
        body, self.counted = self.summand(over.indices), outer
        for index in over.indices:
            body = self.build(token, running, self.build(token, scalar, body), index, True)
        name, empty = ("Sum", 0) if token.kind == "sum" else ("Product", 1)
        body = self.build(token, sp.Piecewise, (body, over.kept), (empty, True))
        ends = (1 if over.low is None else over.low, terms.ALL if high is None else high)
        limits = [sp.Tuple(index, *ends) for index in reversed(over.indices)]
        return self.build(token, call, name, [body, *limits])

    def term(self, ahead: int) -> list[Token]:
        """The tokens from there to the end of the term."""
        end = self.past(ahead)
        while self.peek(end).kind not in ("+", "-", "end", ",", *CLOSING, *RELATIONS):
            end = self.past(end)
        return self.tokens[self.index + ahead : self.index + end]

    def only_index(self, token: Token) -> sp.Expr:
        """The i of ``\\sum x_i``."""
        term = self.term(0)
        after = (b for a, b in pairwise(term) if a.kind == "_")
        found = {t.text for t in after} - set(self.counted)
        if len(found) != 1 or not found <= set("ijk"):
            raise self.error("name the index, as in \\sum_i", token)
        return sp.Symbol(found.pop())

    def summand(self, indices: list[sp.Expr]) -> Any:
        """One term, unless those after it hold the index too: then it is in doubt."""
        token, parts = self.peek(), [self.product()]
        while self.at("+", "-") and _holds(self.term(1), set(map(str, indices))):
            self.doubts.append("the sum may or may not take in the next term; bracket its terms")
            if self.mode == "other":
                break
            parts.append(self.product())
        return self.combine(token, sp.Add, parts)

    def under(self) -> Range:
        if not self.accept("{"):
            token = self.take()
            if token.kind != "name":
                raise self.error("expected the name of a variable", token)
            return Range([sp.Symbol(self.notation.spelt(token.text))])
        is_stacked, over = self.accept("{"), Range()
        if self.at("number"):  # 1 <= i < j <= n
            over.low = self.number() + int(self.at("<"))
            self.expect("<" if self.at("<") else "<=")
        over.indices = [self.bound()]
        while self.accept(",") or self.at("name"):
            over.indices.append(self.bound())
        if self.accept("="):
            over.low = self.sum()
            if self.accept(",") or self.at("name"):  # j = 1, j != i
                over.kept = self.build(self.peek(), condition, self.comparison())
        while self.at(*ORDERS):
            self.ordered(over)
        for _ in range(1 + is_stacked):
            self.expect("}")
        return over

    def ordered(self, over: Range) -> None:
        """One more link of ``k >= 0``, ``j != i`` or ``1 <= i < j <= n``."""
        sign, other = self.take(), self.sum()
        is_last, last = not self.at(*ORDERS), over.indices[-1]
        if sign.kind in (">", ">=") and other.is_Integer:
            over.low, over.high = other + int(sign.kind == ">"), sp.oo
        elif over.low is not None and is_last and sign.kind in ("<", "<="):
            over.high = other - int(sign.kind == "<")
        else:
            over.kept &= self.build(sign, sp.Rel, last, other, sign.kind)
            if not is_last or self.is_paired(last, other):
                over.indices.append(other)

    def is_paired(self, first: sp.Expr, second: sp.Expr) -> bool:
        """Whether a sum over i < j or i != j runs over j too. One over j != i does not."""
        ahead = self.past(2) if self.peek(1).kind == "^" else 1
        name = str(second)
        if not second.is_Symbol or name in self.counted or name < str(first):
            return False
        if name not in "ijkl" or not any(token.text == name for token in self.term(ahead)):
            return False
        if self.mode != "survey" and name in self.notation.free_indices:
            self.doubts.append(f"the sum may or may not run over {name} too; write each range")
            return self.mode == "other"
        return True


def _holds(term: list[Token], indices: set[str]) -> bool:
    is_bound = any(token.kind in ("sum", "prod", "int", "lim") for token in term)
    return not is_bound and any(t.kind == "name" and t.text in indices for t in term)
