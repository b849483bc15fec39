"""An event as disjoint cases, each a conjunction of linear inequalities."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from math import prod
from typing import NamedTuple

import sympy as sp

from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._laws.law import Law
from crossfeed_sym._probability.signs import Signs, factors

MAX_CASES = 256
BRANCHING = (sp.Abs, sp.Max, sp.Min, sp.Piecewise)


class Inequality(NamedTuple):
    """form > 0, or form >= 0"""

    form: sp.Expr
    strict: bool = True


Case = tuple[Inequality, ...]


def _together(*choices: Iterable[Case]) -> list[Case]:
    lists = [list(choice) for choice in choices]
    if prod(map(len, lists)) > MAX_CASES:
        raise NoClosedForm
    return [sum(cases, ()) for cases in product(*lists)]


class Splitter:
    def __init__(self, laws: Mapping[sp.Symbol, Law], signs: Signs) -> None:
        self.laws, self.signs = laws, signs

    def cases(self, event: sp.Basic) -> list[Case]:
        if event in (sp.true, sp.false):
            return [()] if event else []
        if isinstance(event, sp.And):
            return _together(*map(self.cases, event.args))
        if isinstance(event, sp.Or):
            head, *rest = event.args
            return self.cases(head) + _together(self.cases(~head), self.cases(sp.Or(*rest)))
        if not event.is_Relational:
            return self.cases(event.to_nnf(simplify=False))
        if isinstance(event, sp.Eq | sp.Ne):
            gap, strict = event.lhs - event.rhs, isinstance(event, sp.Ne)
            above, below = self._positive(gap, strict), self._positive(-gap, strict)
            return above + below if strict else _together(above, below)
        return self._positive(event.gts - event.lts, event.rel_op in "<>")

    def _positive(self, formula: sp.Expr, strict: bool) -> list[Case]:
        for term in sp.Add.make_args(formula):  # The least of several is positive if each is.
            weight, node = term.as_coeff_Mul()
            if isinstance(node, sp.Min if weight > 0 else sp.Max):
                each = (formula - term + weight * value for value in node.args)
                return _together(*(self._positive(one, strict) for one in each))
        for node in sp.postorder_traversal(formula):
            if isinstance(node, BRANCHING):
                return [
                    case
                    for value, where in self._branches(node)
                    for case in _together(
                        where, self._positive(formula.xreplace({node: value}), strict)
                    )
                ]
        if formula.has(sp.oo, -sp.oo):
            raise NoClosedForm
        return list(self._by_factors(formula, strict))

    def _branches(self, node: sp.Expr) -> Iterator[tuple[sp.Expr, list[Case]]]:
        if isinstance(node, sp.Piecewise):
            for i, (value, condition) in enumerate(node.args):
                earlier = (self.cases(~before) for _, before in node.args[:i])
                yield value, _together(self.cases(condition), *earlier)
            return
        values = (node.args[0], -node.args[0]) if isinstance(node, sp.Abs) else node.args
        side = -1 if isinstance(node, sp.Min) else 1
        for i, value in enumerate(values):  # A tie goes to the first.
            wins = (
                self._positive(side * (value - v), j < i) for j, v in enumerate(values) if j != i
            )
            yield value, _together(*wins)

    def _by_factors(self, formula: sp.Expr, strict: bool) -> Iterator[Case]:
        """One case for each choice of signs for the factors whose sign is left to chance."""
        (number, _), *found = factors(formula)
        if number == 0:
            yield from [] if strict else [()]
            return
        sign, free = int(sp.sign(number)), []
        for factor, power in found:
            if known := self._sign(factor):
                sign *= known ** abs(power)
            else:
                free.append((factor, power))
        if [power for _, power in free] == [1]:
            yield (Inequality(sign * free[0][0], strict),)
            return
        if any(law.atoms and formula.has(name) for name, law in self.laws.items()) and free:
            raise NoClosedForm  # A factor might be exactly zero.
        odd = [factor for factor, power in free if power % 2]
        for sides in product((1, -1), repeat=len(odd)):
            if sign * prod(sides) > 0:
                yield tuple(Inequality(s * factor) for s, factor in zip(sides, odd, strict=True))

    def _sign(self, factor: sp.Expr) -> int:
        """The sign that an irreducible factor surely has, or 0 for a linear one that has none."""
        names = factor.free_symbols & set(self.laws)
        if not names:
            return self.signs.of(factor)
        if sign := self.signs.evident(factor.xreplace({n: _ranging(self.laws[n]) for n in names})):
            return sign
        if any(factor.diff(name).has(*names) for name in names) or not factor.is_polynomial(*names):
            raise NoClosedForm
        return 0


def _ranging(law: Law) -> sp.Expr:
    """A variable with what SymPy can be told of its support."""
    low, high = law.support
    step = sp.Dummy(nonnegative=True) if law.atoms else sp.Dummy(positive=True)
    return low + step if low.is_finite else high - step if high.is_finite else sp.Dummy(real=True)
