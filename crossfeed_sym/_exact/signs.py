"""Questions about the signs of formulas, answered as far as the signs of their factors are known.

At a point, every answer is true or false. Under mere assumptions, an answer may be a condition.
So one piece of reasoning serves both to judge a point and to state when it holds.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from math import prod

import sympy as sp
from sympy.logic.boolalg import Boolean

from crossfeed_sym._core.factoring import factor_list
from crossfeed_sym._core.symbols import ALLOWED
from crossfeed_sym._exact.conditions import inequality

SignSet = frozenset[int]
ANY = frozenset((-1, 0, 1))
OPERATORS = {signs: op for op, signs in ALLOWED.items()}


class Signs:
    """``of_factor`` gives the signs that an irreducible factor may have.

    In a condition, the side that holds the first of the ``subjects`` stands on the left.
    """

    def __init__(self, of_factor: Callable[[sp.Expr], SignSet], subjects: Sequence[sp.Symbol] = ()):
        self.of_factor, self.subjects = cache(of_factor), subjects

    def possible(self, expr: sp.Expr) -> SignSet:
        """Where the formula has a value."""
        constant, factors = factor_list(expr)
        signs = {(constant.p > 0) - (constant.p < 0)}
        for base, n in factors:
            signs = {s * t ** abs(n) for s in signs for t in self.of_factor(base) if t or n > 0}
        return frozenset(signs)

    def sign(self, expr: sp.Expr) -> int | None:
        first, *others = self.possible(expr) or {0}
        return None if others else first

    def test(self, expr: sp.Expr, op: str) -> Boolean:
        """Whether the formula compares so with zero."""
        signs, allowed = self.possible(expr), ALLOWED[op]
        if signs <= allowed or not signs & allowed:
            return sp.true if signs <= allowed else sp.false
        constant, factors = factor_list(expr)
        sign, unknown = int(sp.sign(constant)), []
        for base, n in factors:
            own = {t ** abs(n) for t in self.of_factor(base) if t or n > 0}
            if len(own) == 1:
                sign *= own.pop()
            else:
                unknown.append(base if n % 2 else base**2)
        return self.relation(prod(unknown), frozenset(sign * s for s in allowed))

    def holds(self, condition: Boolean) -> Boolean:
        """The condition has no negations."""
        if condition.is_Relational:
            return self.test(condition.lhs - condition.rhs, condition.rel_op)
        if isinstance(condition, sp.And | sp.Or):
            return (every if isinstance(condition, sp.And) else some)(
                map(self.holds, condition.args)
            )
        return condition

    def relation(self, expr: sp.Expr, signs: SignSet) -> Boolean:
        """That a product has one of these signs. A sum is written without minus signs."""
        if expr.is_Pow and expr.exp == 2 and signs & {0, 1} in ({0}, {1}):
            return self.relation(expr.base, ALLOWED["==" if 0 in signs else "!="])
        if not expr.is_Add or not (split := inequality(expr)).is_Relational:
            return sp.Rel(expr, 0, OPERATORS[signs])
        found = sp.Rel(split.gts, split.lts, OPERATORS[signs])
        first = next((x for x in self.subjects if expr.has(x)), None)
        return found if found.lhs.has(first or sp.Symbol) else found.reversed


def assuming(conditions: Iterable[Boolean], subjects: Sequence[sp.Symbol]) -> Signs:
    """What the conditions say outright, and what follows for a sum from the signs of its terms."""
    stated: dict[sp.Expr, SignSet] = {}
    relations = [c for c in sp.And.make_args(sp.And(*conditions)) if c.is_Relational]
    for condition in relations:
        constant, factors = factor_list(condition.lhs - condition.rhs)
        signs = frozenset(int(sp.sign(constant)) * s for s in ALLOWED[condition.rel_op])
        for base, n in factors:
            own = signs if len(factors) == n == 1 else ANY if 0 in signs else ALLOWED["!="]
            stated[base] = stated.get(base, ANY) & own
    stand_ins = {x: _stand_in(x, stated) for x in subjects}

    def of_factor(base: sp.Expr) -> SignSet:
        if isinstance(base, sp.UnevaluatedExpr):
            return ANY
        value = base.xreplace(stand_ins)
        ruled_out = {1: value.is_nonpositive, -1: value.is_nonnegative, 0: value.is_nonzero}
        return stated.get(base, ANY) - {sign for sign, is_out in ruled_out.items() if is_out}

    return Signs(of_factor, subjects)


def _stand_in(x: sp.Symbol, stated: dict[sp.Expr, SignSet]) -> sp.Expr:
    """A symbol that SymPy knows to be on the same side of zero."""
    for base, signs in stated.items():
        if base.free_symbols == {x} and (slope := base.diff(x)).is_Rational and len(signs) < 3:
            end, sides = x - base / slope, {s * sp.sign(slope) for s in signs}
            for side in (1, -1):
                if -side not in sides and side * (end := sp.expand(end)) >= 0:
                    is_strict = bool(end) or 0 not in sides
                    return side * sp.Dummy(**{"positive" if is_strict else "nonnegative": True})
    return sp.Dummy(real=True)


def written_out(condition: Boolean) -> Boolean:
    """Without negations, and without the parts that a relation beside them settles."""
    plain = _settled(sp.to_nnf(condition, simplify=False))
    return plain.xreplace({part: part.args[0] for part in plain.atoms(sp.UnevaluatedExpr)})


def _settled(condition: Boolean) -> Boolean:
    if not isinstance(condition, sp.And | sp.Or):
        return condition
    relations = [part for part in condition.args if part.is_Relational]
    facts: dict[Boolean, Boolean] = {}
    for relation in relations if isinstance(condition, sp.And) else ():
        signs = ALLOWED[relation.rel_op]
        for op, allowed in ALLOWED.items():
            if signs <= allowed or not signs & allowed:
                facts.setdefault(sp.Rel(*relation.args, op, evaluate=False), sp.S(signs <= allowed))
    if any(facts.get(relation) is sp.false for relation in relations):
        return sp.false
    nested = (_settled(part.xreplace(facts)) for part in condition.args if not part.is_Relational)
    return condition.func(*relations, *nested)


def every(conditions: Iterable[Boolean]) -> Boolean:
    """The conjunction. Nothing is asked after a false one."""
    return _joined(conditions, sp.And, sp.false, sp.true)


def some(conditions: Iterable[Boolean]) -> Boolean:
    return _joined(conditions, sp.Or, sp.true, sp.false)


def _joined(conditions: Iterable[Boolean], join: type, end: Boolean, idle: Boolean) -> Boolean:
    kept = []
    for condition in conditions:
        if condition is end:
            return end
        if condition is not idle:
            kept.append(condition)
    return join(*kept) if kept else idle
