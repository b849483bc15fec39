"""A name and its value, and formulas with such values put in."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._formulas import terms
from crossfeed_sym._verification.manuscripts.read.usage import is_name
from crossfeed_sym._verification.manuscripts.record import Statement

Span = Literal["paragraph", "section", "chapter"]
MAX_DEPTH, MAX_VALUES = 12, 300


@dataclass(eq=False)
class Definition:
    """``is_special`` marks a value for one case, such as a number or a root of an equation."""

    name: sp.Expr
    value: sp.Expr
    source: Statement
    span: Span = "chapter"
    is_special: bool = False
    where: tuple[sp.Basic, ...] = ()  # The conditions beside it, as in "for k > 0".
    is_superseded: bool = False
    section: int = 0
    # Those that refer to it as it does to them. They are equations, so only one is put in.
    rivals: set["Definition"] = field(default_factory=set)
    _values: dict[tuple[sp.Expr, bool], sp.Expr | None] = field(default_factory=dict)

    @cached_property
    def is_recurrence(self) -> bool:
        """Whether it gives a later term by earlier ones, its own or those of other sequences."""
        is_shifted = any(arg.is_Add for arg in self.name.args)
        earlier = self.value.atoms(AppliedUndef) if is_shifted else self._own_terms()
        return any(term.free_symbols & self.name.free_symbols for term in earlier)

    def _own_terms(self) -> list[sp.Expr]:
        if not terms.is_applied(self.name):
            return []
        return [term for term in self.value.atoms(AppliedUndef) if term.func == self.name.func]

    def at(self, term: sp.Expr, unrolls: bool = False) -> sp.Expr | None:
        """The value for this term, if the definition covers it.

        A recurrence covers later terms only, and numbered ones if it is to be unrolled.
        """
        if term == self.name:
            return self.value
        if (term, unrolls) not in self._values:
            self._values[term, unrolls] = self._at(term, unrolls)
        return self._values[term, unrolls]

    def _at(self, term: sp.Expr, unrolls: bool) -> sp.Expr | None:
        point = self._point(term)
        if not point or not point.keys() & self.value.free_symbols:
            return None
        if any(condition.xreplace(point) == sp.false for condition in self.where):
            return None
        if self.is_recurrence:
            steps = [given - x for x, given in point.items()]
            is_later = all(step.is_Integer and step >= 0 for step in steps)
            earlier = [a.xreplace(point) for own in self._own_terms() for a in own.args]
            if not (is_later or (unrolls and all(a.is_Integer and a >= 0 for a in earlier))):
                return None
        elif term in self._own_terms():  # The N(0) of N(t) = N(0)*exp(r*t).
            return None
        pattern = terms.function("f", *point)
        return terms.defined(pattern.func(*point.values()), pattern, self.value)

    def _point(self, term: sp.Expr) -> dict[sp.Symbol, sp.Expr] | None:
        """The values of the name's arguments, each a symbol and perhaps a shift, in this term."""
        if head(term) != self.name.func or len(term.args) != len(self.name.args):
            return None
        point: dict[sp.Symbol, sp.Expr] = {}
        for own, given in zip(self.name.args, term.args, strict=True):
            shift, x = own.as_coeff_Add()
            if x.is_Symbol and point.setdefault(x, given - shift) != given - shift:
                return None
            if not x.is_Symbol and own != given:
                return None
        return point


def gives_value(equation: Statement) -> bool:
    """Whether its left side is a name, and its right side is without that name."""
    return is_name(equation.left) and not equation.right.has(equation.left)


def last_share(equation: Statement) -> Definition | None:
    """``p + q = 1`` defines q."""
    total = equation.left
    if not (equation.right == 1 and total.is_Add and all(map(is_name, total.args))):
        return None
    share = max(total.args, key=str)
    return Definition(share, share - equation.gap, equation)


def head(name: sp.Expr) -> object:
    """What the terms that one definition may cover have in common."""
    return name.func if terms.is_applied(name) else name


@dataclass
class Expansion:
    """Puts definitions in, takes derivatives, and remembers which definitions were ``used``."""

    candidates: Callable[[sp.Expr], Iterable[Definition]]
    varying: Collection[tuple[sp.Expr, sp.Symbol, bool]]
    unrolls: bool = False

    def __post_init__(self) -> None:
        self.used: dict[Definition, None] = {}
        self._open: list[Definition] = []
        self._count = 0

    def of(
        self, expr: sp.Expr, bound: frozenset[sp.Basic] = frozenset(), depth: int = 0
    ) -> sp.Expr:
        if expr in bound or (expr.is_Atom and not expr.is_Symbol) or depth > MAX_DEPTH:
            return expr
        if isinstance(expr, sp.Derivative):
            return self._derivative(expr, bound, depth)
        if terms.is_operator(expr, "at"):
            return self._at(expr, bound, depth)
        if expr.is_Symbol or terms.kind(expr):
            if (value := self._value(expr, bound, depth)) is not None:
                return value
            if terms.is_closed(expr) and not terms.is_operator(expr, "int"):
                return expr
        own = expr.args[1:] if terms.is_operator(expr, "int") else terms.variables(expr)
        parts = tuple(self.of(part, bound | frozenset(own), depth) for part in expr.args)
        if own and not isinstance(expr, sp.Sum | sp.Product):
            parts = (self._as_functions(parts[0], own), *parts[1:])
        return expr if parts == expr.args else expr.func(*parts)

    def _as_functions(self, body: sp.Expr, variables: Collection[sp.Basic]) -> sp.Expr:
        """Under an integral or a limit in t, the N of dN/dt is N(t), and no constant."""
        names = body.free_symbols - terms.all_variables(body) - set(variables)
        varying = sorted(
            {(y, x) for y, x, _ in self.varying if y in names and x in variables}, key=str
        )
        return body.xreplace({y: terms.function(y.name, x) for y, x in varying})

    def is_whole(self, x: sp.Symbol) -> bool:
        """Whether its value could be an index: a time that was solved for is none."""
        values = [d.value for d in self.candidates(x)][:1]
        return all(
            value.is_polynomial() and (value.is_Integer or not value.is_number) for value in values
        )

    def _value(self, name: sp.Expr, bound: frozenset[sp.Basic], depth: int) -> sp.Expr | None:
        for definition in self.candidates(name):
            is_open = definition in self._open and not definition.is_recurrence
            if is_open or definition.rivals & self.used.keys() or self._count > MAX_VALUES:
                continue
            if (value := definition.at(name, self.unrolls)) is not None:
                self.used[definition] = None
                self._open.append(definition)
                self._count += 1
                value = self.of(value, bound | {name}, depth + 1)
                self._open.pop()
                return value
        return None

    def _derivative(self, rate: sp.Expr, bound: frozenset[sp.Basic], depth: int) -> sp.Expr:
        """A name whose value does not show the variable may still depend on it, and is kept."""
        variables = frozenset(rate.variables)
        before = dict(self.used)
        body = self._in_terms_of(variables, self.of(rate.expr, bound | variables, depth))
        is_partial = isinstance(rate, terms.Partial)
        courses = {
            y: sp.Function(f"varying {y}")(*sorted(variables, key=str))
            for y, x, partly in self.varying
            if x in variables and y.is_Symbol and y not in variables and (partly or not is_partial)
        }
        if rate.expr.is_Symbol and not body.xreplace(courses).has(*variables):
            self.used, body = before, rate.expr
        is_implicit = not is_partial and not body.xreplace(courses).has(*variables)
        if is_implicit and body.free_symbols and not is_name(body):
            return rate.func(body, *rate.variable_count)  # Which of its names vary is not known.
        if body == rate.expr and (body.is_Symbol or terms.kind(body)) and body not in variables:
            return self._rate(rate, bound, depth)
        courses |= {
            term: sp.Function(f"varying {term}")(*sorted(variables, key=str))
            for term in body.atoms(AppliedUndef)
            if terms.kind(term) == "operator"
            or any((term, x, is_partial) in self.varying for x in variables)
            if not term.has(*variables)
        }
        done = sp.diff(body.xreplace(courses), *rate.variable_count)
        names = {course: y for y, course in courses.items()}
        rates = {
            d: self._rate(rate.func(names.get(d.expr, d.expr), *d.variable_count), bound, depth)
            for d in done.atoms(sp.Derivative)
            if d not in {s.expr for s in done.atoms(sp.Subs)}
        }
        done = done.xreplace(rates | names)
        return done if done.has(sp.Derivative) else self.of(done, bound, depth + 1)

    def _in_terms_of(self, variables: Collection[sp.Symbol], body: sp.Expr) -> sp.Expr:
        """With q = 1 - p, the p under d/dq is 1 - q."""
        for x in sorted(variables, key=str):
            for definition in [d for d in self.candidates(x) if not d.is_special][:1]:
                line = definition.value
                (y,) = line.free_symbols if len(line.free_symbols) == 1 else (None,)
                if y in body.free_symbols - set(variables) and (slope := line.diff(y)).is_Rational:
                    self.used[definition] = None
                    body = body.subs(y, (x - line.subs(y, 0)) / slope)
        return body

    def _rate(self, rate: sp.Expr, bound: frozenset[sp.Basic], depth: int) -> sp.Expr:
        """The derivative of a name, from its differential equation if it has one."""
        value = None if rate in bound else self._value(rate, bound, depth)
        if value is None and len(rate.variables) > 1:
            first = self._value(rate.func(rate.expr, rate.variables[0]), bound, depth)
            if first is not None and not first.has(sp.Derivative):
                return self.of(rate.func(first, *rate.variables[1:]), bound, depth + 1)
        return rate if value is None else value

    def _at(self, term: sp.Expr, bound: frozenset[sp.Basic], depth: int) -> sp.Expr:
        """A formula at a point, once it is known how it depends on the variable."""
        if (value := self._value(term, bound, depth)) is not None:
            return value
        body, x, place = term.args if len(term.args) == 3 else (term, None, None)
        if x is None or not x.is_Symbol:
            return term
        body = self.of(body, bound | {x}, depth)
        if body.has(sp.Derivative) or any(
            y in body.free_symbols for y, v, _ in self.varying if v == x
        ):
            return term
        return self.of(body.subs(x, place), bound, depth + 1)
