"""One form for what a chapter writes in several: N and N(t), a dot and d/dt, p_t and p[t]."""

from collections.abc import Iterable
from functools import cache

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.terms import DOTS, TIME, without_marks


class Usage:
    """``equations`` are the pairs of sides in the chapter."""

    def __init__(self, equations: Iterable[tuple[sp.Expr, sp.Expr]]) -> None:
        equations = list(equations)
        self._constants = {
            (left.name, x)
            for left, right in equations
            if terms.kind(left) == "function"
            for x in right.free_symbols - left.free_symbols
        }
        pairs = [sp.Tuple(*map(self._with_derivatives, pair)) for pair in equations]
        self.indices = {sp.Symbol(letter) for letter in ("t", "tau", "T", "n")}
        self._sequences: dict[object, sp.Expr] = {}
        for pair in pairs:
            self._learn_sequences(pair)
        self._term = cache(self._as_term)
        rates = {rate for pair in pairs for rate in pair.atoms(sp.Derivative)}
        applied = {term for pair in pairs for term in pair.atoms(AppliedUndef)}
        self._courses = {
            head: course
            for rate in sorted(rates, key=str)
            if rate.expr.is_Symbol or terms.kind(rate.expr) == "function"
            if (course := terms.function(rate.expr.name, rate.variables[0])) in applied
            if (head := sp.Symbol(rate.expr.name)) not in rate.variables
            if rate.expr.is_Symbol or rate.variables[0] == TIME
        }
        self.varying = {
            (rate.expr, x, isinstance(rate, terms.Partial))
            for rate in (self.canonical(rate) for rate in rates)
            if isinstance(rate, sp.Derivative) and rate.expr not in rate.variables
            for x in rate.variables
        }

    def _learn_sequences(self, pair: sp.Tuple) -> None:
        """Those with a shifted or a summed index, and those of a rule such as q_t = 1 - p_t."""
        left = pair[0]
        found = set(pair.atoms(AppliedUndef))
        if left.is_Symbol and len(subscript := left.name.partition("_")[2]) > 0:
            index = sp.Symbol(subscript)
            if index in self.indices or subscript in tuple("ijkm"):
                rule = terms.indexed_by(pair, index)
                found |= rule.atoms(AppliedUndef) if rule[1].has(index) else set()
        for term in (term for term in found if terms.kind(term) == "sequence"):
            self._sequences[term.func, len(term.args)] = term
            self.indices |= term.free_symbols

    def _as_term(self, x: sp.Symbol) -> sp.Expr:
        """A subscript that is nowhere an index is a label, as in N_e."""
        if "_" not in x.name:
            return x
        kin = [term for term in self._sequences.values() if x.name[0] == term.name[0]]
        term = terms.as_sequences([x, *kin])[0]
        is_pair = (
            len(term.args) == 1 and term.args[0].is_Integer and term.args[0] > 10
        )  # As in w_12.
        return term if term.free_symbols <= self.indices and not is_pair else x

    def canonical(self, expr: sp.Basic) -> sp.Basic:
        expr = self._with_derivatives(expr)
        free = expr.atoms(sp.Symbol) - terms.all_variables(expr)
        expr = expr.xreplace({x: self._courses.get(x) or self._term(x) for x in free})
        marked = ((t, *without_marks(t)) for t in expr.atoms(AppliedUndef))
        return expr.xreplace(
            {
                t: course.diff(*course.args, n)
                for t, course, n in marked
                if n and course in self._courses.values()
            }
        )

    def _with_derivatives(self, expr: sp.Basic) -> sp.Basic:
        """A prime without an argument is left alone: it may mark the next generation."""

        def rule(part: sp.Basic) -> sp.Expr | None:
            if terms.is_operator(part, *DOTS) and not terms.is_operator(part.args[0], *DOTS):
                inner = self._with_derivatives(part.args[0])
                return sp.Derivative(inner, (TIME, DOTS[terms.stem(part)]))
            if not (terms.is_operator(part, "call") and len(part.args) == 2):
                return None
            head, order = without_marks(part.args[0])
            if not (order and head.is_Symbol):
                return None
            place = self._with_derivatives(part.args[1])
            is_variable = place.is_Symbol and (head.name, place) not in self._constants
            x = place if is_variable else sp.Symbol("xi")
            rate = sp.Derivative(terms.function(head.name, x), (x, order))
            return rate if x == place else terms.operator("at", rate, x, place)

        return terms.rewritten(expr, rule) if expr.has(AppliedUndef) else expr


def is_name(expr: sp.Basic) -> bool:
    """A symbol or an opaque term, or the derivative of one."""
    if isinstance(expr, sp.Derivative):
        return expr.expr not in expr.variables and is_name(expr.expr)
    return bool(expr.is_Symbol or terms.kind(expr)) and not terms.is_operator(expr, "O", "o", "int")


def unknowns(expr: sp.Basic, bound: frozenset[sp.Basic] = frozenset()) -> set[sp.Expr]:
    """The free symbols and the opaque terms. A term under a sum stands for all of its kind."""
    if is_name(expr):
        if expr.free_symbols & bound:
            numbers = "".join(f"[{arg}]" for arg in expr.args if arg.is_Integer)
            if terms.kind(expr) == "sequence":
                return {sp.Symbol(f"{terms.stem(expr)}{numbers}[...]")}
            return set() if expr.is_Symbol else {terms.prose(str(expr.func).rstrip("[]"))}
        return {expr} - {terms.ALL}
    own = frozenset(() if isinstance(expr, sp.Derivative) else terms.variables(expr))
    parts = expr.args[:3] if isinstance(expr, sp.Limit) else expr.args
    return set().union(*(unknowns(part, bound | own) for part in parts))


def is_vague(unknown: sp.Expr) -> bool:
    """Whether rules that we do not know may apply to it, as they do to Var(X) or f(x + y)."""
    return not unknown.is_Symbol and terms.kind(unknown) != "sequence"


def counted(expr: sp.Basic) -> set[sp.Symbol]:
    """The symbols in indices and in the limits of sums."""
    limits = [limit for series in expr.atoms(sp.Sum, sp.Product) for limit in series.limits]
    indexed = [term for term in expr.atoms(AppliedUndef) if terms.kind(term) == "sequence"]
    return set(sp.Tuple(*limits, *indexed).free_symbols)
