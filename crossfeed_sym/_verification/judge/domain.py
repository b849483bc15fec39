"""The values that the symbols may take."""

from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache

import sympy as sp

from crossfeed_sym._core.errors import InputError, UndecidedError
from crossfeed_sym._core.spelling import identity
from crossfeed_sym._core.symbols import declared
from crossfeed_sym._numeric.pointwise.breakpoints import as_polynomial


@lru_cache(maxsize=256, typed=True)
def _renamed(expr: sp.Basic, changes: frozenset[tuple[sp.Symbol, sp.Symbol]]) -> sp.Basic:
    """SymPy is slow to rebuild a formula with cases, and each comparison asks several times."""
    return expr.xreplace(dict(changes))


def conjuncts(assumptions: Iterable[sp.Basic]) -> list[sp.Basic]:
    return [c for assumption in assumptions for c in sp.And.make_args(assumption)]


def tied_to(symbols: set[sp.Symbol], conditions: Collection[sp.Basic]) -> set[sp.Symbol]:
    """These symbols, and those that a chain of the conditions ties to them."""
    for _ in conditions:
        symbols = symbols.union(*(c.free_symbols for c in conditions if c.free_symbols & symbols))
    return symbols


def derivatives_taken(expr: sp.Basic) -> sp.Basic:
    return expr.replace(lambda e: isinstance(e, sp.Derivative), lambda e: e.doit())


class Domain:
    """Real symbols, matched by name, under assumptions. Equations among them are solved."""

    def __init__(self, formulas: Iterable[sp.Basic], assumptions: Iterable[sp.Basic]) -> None:
        formulas = list(formulas)
        self._plain: dict[object, sp.Symbol] = {}
        self.solved: dict[sp.Symbol, sp.Expr] = {}
        conditions = [self.own(c) for c in conjuncts(assumptions)]
        for formula in formulas:
            conditions += self._implied(formula)
        self.integers = {c.args[0] for c in conditions if isinstance(c, sp.Contains)}
        self.conditions = self._solving(conditions)
        needed = set().union(*(self.own(formula).free_symbols for formula in formulas))
        needed = tied_to(needed, self.conditions)
        self.conditions = [c for c in self.conditions if c.free_symbols <= needed]
        self.symbols = sorted(needed, key=str)

    def own(self, expr: sp.Basic) -> sp.Basic:
        """The expression in this domain's symbols."""
        renamed = {
            x: self._plain.setdefault(identity(x.name), sp.Symbol(x.name))
            for x in sorted(expr.atoms(sp.Symbol), key=str)
            if not x.is_Dummy
        }
        renamed |= {
            x: sp.Symbol(f"{x.name}_{x.dummy_index}") for x in expr.free_symbols if x.is_Dummy
        }
        sides = {limit.args[3] for limit in expr.atoms(sp.Limit)}
        changes = frozenset((x, new) for x, new in renamed.items() if x not in sides)
        return self._at_solutions(_renamed(expr, changes))

    def _at_solutions(self, expr: sp.Basic) -> sp.Basic:
        if not expr.free_symbols & self.solved.keys():
            return expr
        return derivatives_taken(expr).subs(self.solved)

    def _implied(self, formula: sp.Basic) -> Iterator[sp.Basic]:
        """What the symbols declare, and that a sum runs upwards over whole numbers."""
        for x in sorted(formula.free_symbols, key=str):
            if x.is_integer:
                yield sp.Contains(self.own(x), sp.S.Integers)
            yield from declared(x, self.own(x))
        for series in formula.atoms(sp.Sum, sp.Product):
            for _, low, high in series.limits:
                names = (low.free_symbols | high.free_symbols) & formula.free_symbols
                stepped = (low + high).has(sp.floor, sp.ceiling)
                yield from (sp.Contains(self.own(x), sp.S.Integers) for x in names if not stepped)
                if names and names == (high - low).free_symbols and not (high - low).has(sp.oo):
                    yield self.own(high) >= self.own(low)

    def _solving(self, conditions: list[sp.Basic]) -> list[sp.Basic]:
        while equations := [c for c in conditions if isinstance(c, sp.Equality)]:
            equation = equations[0]
            conditions = [c for c in conditions if c != equation]
            x, value = self._solution(equation, conditions)
            self.solved = {s: v.subs(x, value) for s, v in self.solved.items()} | {x: value}
            conditions = [c.subs(x, value) for c in conditions]
        if sp.false in conditions:
            raise InputError("no value meets all the assumptions")
        return list(dict.fromkeys(c for c in conditions if c != sp.true))

    def _solution(self, equation: sp.Equality, others: list[sp.Basic]) -> tuple[sp.Symbol, sp.Expr]:
        gap = sp.numer(sp.together(equation.lhs - equation.rhs))
        unknowns = sorted(
            gap.free_symbols, key=lambda x: (x in self.integers, x != equation.lhs, x.name)
        )
        for x in unknowns:
            line = as_polynomial(gap, x)
            if line is not None and line.degree() == 1:
                return x, sp.cancel(-line.TC() / line.LC())
        if len(unknowns) == 1 and gap.is_polynomial() and sp.degree(gap) == 2:
            (x,) = unknowns
            roots = [r for r in sp.roots(gap) if r.is_real]
            roots = [r for r in roots if all(c.subs(x, r) != sp.false for c in others)]
            if len(roots) == 1:
                return x, roots[0]
        raise UndecidedError("an assumed equation must give one symbol in terms of the others")
