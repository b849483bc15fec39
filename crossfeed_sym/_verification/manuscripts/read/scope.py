"""What is in force at a place in the text: definitions, equations, ranges."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.terms import without_marks
from crossfeed_sym._verification.manuscripts.read.definitions import (
    Definition,
    Expansion,
    Span,
    head,
)
from crossfeed_sym._verification.manuscripts.read.usage import Usage
from crossfeed_sym._verification.manuscripts.record import Statement

REMEMBERED = 6  # Values of one name, and equations, that are kept.


@dataclass
class Scope:
    usage: Usage
    assumed: list[sp.Basic] = field(default_factory=list)
    small: list[sp.Expr] = field(default_factory=list)  # As the author steers; then, as said.
    said_small: list[sp.Expr] = field(default_factory=list)
    ranges: dict[frozenset[sp.Basic], sp.Basic] = field(default_factory=dict)
    section: int = 0
    displayed: set[sp.Expr] = field(default_factory=set)
    # Equations that are no identities, oldest first.
    equations: list[Statement] = field(default_factory=list)
    supposed: list[Statement] = field(default_factory=list)  # Inline, in this paragraph.
    labelled: dict[str, Statement] = field(default_factory=dict)
    dynamics: dict[object, Statement] = field(default_factory=dict)
    totals: dict[object, Statement] = field(default_factory=dict)  # Sequences that add up to one.
    _definitions: dict[object, list[Definition]] = field(default_factory=lambda: defaultdict(list))

    def known(self, name: sp.Expr) -> list[Definition]:
        """The definitions in force that cover the name, newest first."""
        found = reversed(self._definitions.get(head(name), ()))
        return [d for d in found if not d.is_superseded and d.at(name) is not None]

    def define(self, definition: Definition, replaces: bool) -> None:
        """Unless it ``replaces`` them, the name's earlier values remain true beside it."""
        definition.section = self.section
        own = self._definitions[head(definition.name)]
        if replaces and definition.span == "chapter":
            for old in own:
                old.is_superseded |= old.at(definition.name) is not None or (
                    definition.at(old.name) is not None and not old.is_special
                )
        is_rough = definition.source.sign == "approx" and self.known(definition.name)
        own.insert(0 if is_rough and not replaces else len(own), definition)
        same = [old for old in own if old.name == definition.name]
        for old in same[:-REMEMBERED] or own[: -10 * REMEMBERED]:
            own.remove(old)

    def is_parameter(self, x: sp.Expr) -> bool:
        return any(equation.sides.has(x) for equation in self.dynamics.values())

    def supersede(self, name: sp.Expr) -> None:
        for old in self.known(name):
            old.is_superseded = True

    def forget(self, x: sp.Symbol) -> None:
        def is_meant(name: object) -> bool:
            return str(name).removesuffix("_") == str(x) or name == self.usage.canonical(x)

        for name in [name for name in self._definitions if is_meant(name)]:
            del self._definitions[name]
        for name in [name for name in self.dynamics if is_meant(name)]:
            self._definitions.pop(head(self.dynamics.pop(name).left), None)
        self.equations = [e for e in self.equations if not e.sides.has(x)]
        self.assumed = [c for c in self.assumed if not c.has(x)]
        self.small = [s for s in self.small if not s.has(x)]
        self.ranges = {xs: c for xs, c in self.ranges.items() if x not in xs}

    def remember(self, equation: Statement, label: str) -> None:
        self.equations = [*self.equations[1 - REMEMBERED :], equation]
        if label:
            self.labelled[label] = equation
        if (variable := evolving(equation)) is not None:
            self.dynamics.pop(head(variable), None)
            self.dynamics[head(variable)] = equation

    def end(self, span: Span) -> None:
        self.supposed = []
        ended = {"paragraph", span}
        for own in self._definitions.values():
            for definition in own:
                definition.is_superseded |= definition.span in ended
        if span == "section":
            self.section += 1
            self.ranges, self.equations = {}, self.equations[-1:]

    def expansion(
        self,
        *,
        special: bool = True,
        first: Sequence[Definition] = (),
        without: Collection[Definition] = (),
        only: Collection[Definition] | None = None,
        unrolls: bool = False,
    ) -> Expansion:
        """By the definitions in force, before which come those given as ``first``."""

        def candidates(name: sp.Expr) -> Iterator[Definition]:
            own = [d for d in self._definitions.get(head(name), ()) if not d.is_superseded]
            for definition in [*(d for d in first if head(d.name) == head(name)), *own[::-1]]:
                is_allowed = definition in first or special or not definition.is_special
                if (
                    is_allowed
                    and definition not in without
                    and (only is None or definition in only)
                ):
                    yield definition

        return Expansion(candidates, self.usage.varying, unrolls)

    def fixed(self, course: sp.Expr) -> list[Definition]:
        """The values that this section gives a function or a sequence at numbered places."""
        own = self._definitions.get(head(course), ())
        fresh = [d for d in own if d.section == self.section and not d.is_superseded]
        return list({d.name: d for d in fresh if not d.name.free_symbols}.values())

    def lapsed(self, name: sp.Expr) -> list[Definition]:
        own = reversed(self._definitions.get(head(name), ()))
        return [d for d in own if d.is_superseded and d.at(name) is not None]

    def other_values(self, definition: Definition) -> list[Definition]:
        """The name's other definitions, superseded ones too, newest first."""
        own = self._definitions.get(head(definition.name), ())
        return [other for other in reversed(own) if other is not definition]


def evolving(equation: Statement) -> sp.Expr | None:
    """The variable, if this is a differential equation or a recurrence for one."""
    sides = equation.sides
    for rate in sorted(equation.left.atoms(sp.Derivative), key=str) or sides.atoms(sp.Derivative):
        if rate.expr.is_Symbol or terms.is_applied(rate.expr):
            return rate.expr
    own = sorted(equation.left.atoms(AppliedUndef), key=str)
    for term in own:
        if terms.is_operator(term, "prime", "Delta") and equation.right.has(term.args[0]):
            return without_marks(term.args[0])[0]
        if terms.is_operator(term, "prime") and sides.xreplace({term: sp.Dummy()}).has(
            term.args[0]
        ):
            return without_marks(term)[0]
        if terms.is_applied(term) and any(
            _is_shifted(term, other) for other in sides.atoms(AppliedUndef)
        ):
            return term
    return None


def _is_shifted(term: sp.Expr, other: sp.Expr) -> bool:
    if term == other or term.func != other.func or len(term.args) != len(other.args):
        return False
    steps = [a - b for a, b in zip(term.args, other.args, strict=True) if a.free_symbols]
    return any(steps) and all(step.is_Integer for step in steps)
