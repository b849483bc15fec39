"""An event in independent variables, and what is known of its symbols."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._laws.law import Law


@dataclass(frozen=True)
class Question:
    event: sp.Basic
    laws: Mapping[sp.Symbol, Law]
    assumptions: tuple[sp.Basic, ...] = ()
    given: sp.Basic = sp.true

    @property
    def is_conditional(self) -> bool:
        return bool(self.given != sp.true)

    def about(self, event: sp.Basic) -> "Question":
        """Another event in the same variables, without a condition."""
        return replace(self, event=event, given=sp.true)

    @property
    def symbols(self) -> set[sp.Symbol]:
        held = set[sp.Symbol]().union(*(law.symbols for law in self.laws.values()))
        return held | (sp.Tuple(self.event, self.given).free_symbols - set(self.laws))

    def subs(self, values: Mapping[sp.Symbol, sp.Expr]) -> "Question":
        """At those values of some symbols. InputError if the question then makes no sense."""
        try:
            event, given, *assumptions = (
                sp.S(c.xreplace(values)) for c in (self.event, self.given, *self.assumptions)
            )
        except TypeError:  # SymPy refuses to compare what is not a real number.
            event = given = sp.nan
        if sp.Tuple(event, given).has(sp.nan, sp.zoo):
            raise InputError("an inequality has no real value at these values of its symbols")
        for stated, left in zip(self.assumptions, assumptions, strict=True):
            if left == sp.false:
                raise InputError(f"these values contradict the assumption {stated}")
        laws = {name: law.subs(values) for name, law in self.laws.items()}
        return Question(event, laws, tuple(left for left in assumptions if left != sp.true), given)

    def standardised(self) -> "Question":
        """In terms of each law's standard variable, with no constant and no idle variable."""
        units = {
            name: law.atoms[0][0] if law.is_constant else law.location + law.scale * name
            for name, law in self.laws.items()
        }
        try:
            event, given = (sp.S(c.xreplace(units)) for c in (self.event, self.given))
        except TypeError:
            raise InputError("an inequality has no real value at a constant of its laws") from None
        used = {name: law for name, law in self.laws.items() if event.has(name) or given.has(name)}
        laws = {name: law.in_units(law.location, law.scale) for name, law in used.items()}
        return Question(event, laws, self.assumptions, given)


def gaps(conditions: sp.Basic) -> list[sp.Expr]:
    """The left side less the right, of each relation in the conditions."""
    return [relation.lhs - relation.rhs for relation in conditions.atoms(sp.Rel)]


def linear_roots(formulas: Iterable[sp.Expr], name: sp.Symbol) -> set[sp.Expr]:
    """The zeros of those formulas whose slope in the symbol is a number."""
    return {-f.subs(name, 0) / f.diff(name) for f in formulas if f.diff(name).is_number}


def threshold_form(
    relation: sp.Basic, names: Sequence[sp.Symbol]
) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """A random quantity, a factor and a threshold: lhs - rhs = factor*(quantity - threshold)."""
    fixed, random = (relation.lhs - relation.rhs).as_independent(*names, as_Add=True)
    factor, quantity = sp.factor_terms(random).as_independent(*names, as_Add=False)
    if not random.has(*names):
        return sp.S.Zero, sp.S.One, -fixed
    if quantity.could_extract_minus_sign():
        factor, quantity = -factor, -quantity
    return quantity, factor, -fixed / factor
