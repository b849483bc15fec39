"""Putting in what is known of opaque terms: definitions, and which names vary with which."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.spelling import name_parts
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.terms import TIME, Partial, is_operator, kind, rewritten, without_marks
from crossfeed_sym._verification.judge.domain import conjuncts

MAX_ROUNDS = 20


class Link(NamedTuple):
    """Two sides under assumptions. ``constants`` are names that do not vary."""

    left: Any
    right: Any
    assumptions: tuple[sp.Basic, ...]
    constants: frozenset[sp.Expr] = frozenset()

    @property
    def sides(self) -> sp.Tuple:
        return sp.Tuple(self.left, self.right)

    def mapped(self, change: Any) -> "Link":
        left, right, *assumptions = map(change, (self.left, self.right, *self.assumptions))
        return Link(left, right, tuple(assumptions), self.constants)


def with_definitions(left: Any, right: Any, assumptions: Iterable[sp.Basic]) -> Link:
    """The link with the equations among its assumptions put in."""
    stated = conjuncts(assumptions)
    marks = [c for c in stated if isinstance(c, sp.Equality) and is_operator(c.lhs, "d")]
    left, right, *stated = terms.as_sequences([left, right, *(c for c in stated if c not in marks)])
    link = Link(left, right, tuple(stated), frozenset(c.lhs.args[0] for c in marks))
    stems = {terms.stem(t) for t in link.sides.atoms(AppliedUndef) if kind(t) == "sequence"}
    for part in link.sides.atoms(sp.Derivative, sp.Integral):
        if any("_" in str(x) and str(x).partition("_")[0] in stems for x in part.variables):
            raise UndecidedError("a term of a sequence is itself a variable; write the sum out")
    link = _called(link)
    definitions = [c for c in link.assumptions if _defines(c, link)]
    general = [c for c in definitions if not c.lhs.is_Symbol]
    link = link._replace(assumptions=tuple(c for c in link.assumptions if c not in general))
    others = [c for c in link.assumptions if c not in definitions]

    def put_in(expr: Any) -> Any:
        for _ in range(MAX_ROUNDS):
            before = expr
            for definition in definitions:
                expr = terms.defined(_before(expr, definition.lhs), *definition.args)
            if expr == before:
                return expr
        raise UndecidedError("the assumed definitions refer to each other")

    kept = tuple(put_in(c) if c in others else c for c in link.assumptions)
    return link._replace(left=put_in(link.left), right=put_in(link.right), assumptions=kept)


def _before(expr: Any, name: sp.Expr) -> Any:
    """A partial derivative is taken first, and a value put in afterwards."""

    def rule(part: Any) -> Any:
        is_explicit = isinstance(part, Partial) and part.expr.has(*part.variables)
        return part.doit() if is_explicit and not terms.is_opaque(part) else None

    return rewritten(expr, rule) if name.is_Symbol and expr.has(Partial) else expr


def _defines(condition: sp.Basic, link: Link) -> bool:
    """``f(x) = x^2`` holds for every x. ``f(a) = 0`` and ``f(x^*) = x^*`` speak of one place."""
    if not isinstance(condition, sp.Equality):
        return False
    name, value = condition.args
    if name.is_Symbol:
        return name not in terms.all_variables(link.sides) and not value.has(name)
    if not terms.is_applied(name) or not is_general(name):
        return False
    if value in name.args and str(value) not in "xtnk":
        return False  # f(K) = K names a fixed point.
    again = [term for term in value.atoms(AppliedUndef) if term.func == name.func]
    return value.has(*name.args) and not any(term.has(*name.args) for term in again)


def is_general(term: sp.Expr) -> bool:
    """Whether its arguments are different plain letters."""
    plain = [x for x in term.args if x.is_Symbol and not any((name_parts(x.name) or "___")[1:])]
    return len(set(plain)) == len(term.args) > 0


def _called(link: Link) -> Link:
    """``f'(x)`` as a derivative; and beside ``N(t)``, also ``\\dot N`` and the N of ``dN/dt``."""
    everything = sp.Tuple(link.sides, *link.assumptions)
    forms = defaultdict(set)
    for term in everything.atoms(AppliedUndef):
        if kind(term) == "function" and is_general(term):
            forms[sp.Symbol(term.name)].add(term)
    defining = {c.lhs for c in link.assumptions if isinstance(c, sp.Equality)}
    chosen = {name: list(found & defining or found) for name, found in forms.items()}
    calls = {name: found[0] for name, found in chosen.items() if len(found) == 1}
    variables, parts = terms.all_variables(everything), sp.preorder_traversal(everything)
    smooth = {
        x for p in parts if not isinstance(p, sp.Sum | sp.Product) for x in terms.variables(p)
    }

    def rule(part: Any) -> Any:
        head = part.args[0] if is_operator(part, "call") else part
        name, order = without_marks(head)
        if order and name.is_Symbol and head != part and len(part.args) == 2:
            x = sp.Dummy("x")
            slope = terms.called(name, x).diff(x, order)
            return slope.subs(x, rewritten(part.args[1], rule))
        if order and name in calls and len(calls[name].args) == 1 and head == part:
            return sp.Derivative(calls[name], (calls[name].args[0], order))
        if order and head == part:
            return _slope(part, rewritten(name, rule), order, smooth)
        if terms.is_closed(part):
            return part
        is_meant = part in calls and (calls[part] in defining or calls[part].has(*variables))
        return calls[part] if is_meant and part not in variables else None

    return link.mapped(lambda expr: rewritten(expr, rule))


def _slope(term: sp.Expr, body: sp.Expr, order: int, variables: set[sp.Symbol]) -> sp.Expr:
    """A dot or a prime: a derivative if its variable is plain, and else unknown but no constant."""
    if is_operator(term, *terms.DOTS) and TIME in variables:
        return sp.Derivative(body, (TIME, order))
    is_formula = not body.is_Symbol and kind(body) in ("", "function")
    if is_formula and len(body.free_symbols) == 1 and str(*body.free_symbols) in "xt":
        return sp.Derivative(body, (*body.free_symbols, order))
    others = sorted(variables - term.free_symbols, key=str)
    return terms.called(term, *others) if others else term


def differentiated(link: Link) -> Link:
    """Derivatives of what is unknown, by the usual rules.

    Under d/dt, a formula without a t must depend on it through its names: they become functions.
    """
    functions = _varying(link)
    derivatives = link.sides.atoms(sp.Derivative)
    unknown = {d for d in derivatives if terms.is_opaque(d) or _names(d.expr) & functions.keys()}
    # The rules of one variable do not serve if a variable varies, or d and the round d are mixed.
    if len(set(map(type, unknown))) > 1 or _variables(link) & functions.keys():
        whole = {d: terms.operator(type(d).__name__, *d.args) for d in unknown}
        return link.mapped(lambda expr: expr.xreplace(whole))

    def as_function(part: Any) -> Any:
        name = part.func if kind(part) == "sequence" else part
        if name in functions:
            return terms.called(part, *functions[name])
        return part if kind(part) == "sequence" else None

    def rule(part: Any) -> Any:
        if is_operator(part, "at") and part.args[0].has(part.args[1]):
            body, x, place = (rewritten(argument, rule) for argument in part.args)
            return body.doit().subs(x, place)
        if isinstance(part, sp.Derivative):
            body = rewritten(part.expr, rule)
            return sp.Derivative(body, *part.variable_count, evaluate=terms.is_opaque(body))
        return part.doit() if isinstance(part, sp.Subs) else None

    return link.mapped(lambda expr: rewritten(rewritten(expr, as_function), rule))


def _varying(link: Link) -> dict[Any, list[sp.Symbol]]:
    found: dict[Any, set[sp.Symbol]] = defaultdict(set)
    for derivative in sp.Tuple(link.sides, *link.assumptions).atoms(sp.Derivative):
        fixed = link.constants | (_variables(link) if isinstance(derivative, Partial) else set())
        for x in derivative.variables:
            for name in () if derivative.expr.has(x) else _names(derivative.expr) - fixed:
                found[name].add(x)
    for term in link.sides.atoms(AppliedUndef):  # With y', y varies too.
        name, order = without_marks(term.args[0]) if is_operator(term, "call") else (term, 0)
        if order and name.is_Symbol and name not in link.constants:
            found[name].update(x for x in term.args[1:] if x.is_Symbol)
    return {name: sorted(variables, key=str) for name, variables in found.items()}


def _names(expr: sp.Basic) -> set[Any]:
    """The symbols and sequences in it, but no index."""
    if expr.is_Symbol or kind(expr) == "sequence":
        return {expr if expr.is_Symbol else expr.func}
    parts = expr.args[:1] if isinstance(expr, sp.Sum | sp.Product | sp.Derivative) else expr.args
    bound = () if isinstance(expr, sp.Derivative) else terms.variables(expr)
    return set().union(*map(_names, parts)).difference(bound)


def _variables(link: Link) -> set[sp.Symbol]:
    return {x for d in link.sides.atoms(sp.Derivative) for x in d.variables}


def for_every_term(conditions: Sequence[sp.Basic], present: Iterable[sp.Expr]) -> list[sp.Basic]:
    """``x_i > 0``, ``f(x) > 0`` and ``f > 0`` hold for every term of the sequence or function."""
    kin = defaultdict(list)
    for term in present:
        if terms.is_applied(term):
            kin[terms.stem(term)].append(term)
    found = []
    for condition in conditions:
        own = condition.atoms(AppliedUndef) or {x for x in condition.free_symbols if x.name in kin}
        name: Any = next(iter(own)) if len(own) == 1 else None
        is_pattern = name is not None and (name.is_Symbol or is_general(name))
        if is_pattern and not isinstance(condition, sp.Equality):
            rest = condition.xreplace({name: sp.Dummy()})
            if name.is_Symbol or not rest.has(*name.args):
                head = name.name if name.is_Symbol else terms.stem(name)
                found += [condition.xreplace({name: term}) for term in kin[head]]
        found.append(condition)
    return list(dict.fromkeys(found))
