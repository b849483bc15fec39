"""The chance that each of two species invades the other, given the gap between them.

The gap is z, the greater first-order term less the smaller; in a tree model it is t, the smaller
over the greater. Given it, the two invasions are independent.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import sympy as sp

from crossfeed_sym._coexistence.derive.formula import Coupling
from crossfeed_sym._coexistence.derive.gaps import DRAWS
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.symbols import fresh
from crossfeed_sym._exact.conditions import as_piecewise
from crossfeed_sym._exact.exponentials import ExpPoly
from crossfeed_sym._exact.functions import Function, Space
from crossfeed_sym._exact.measures import Scaled, chance
from crossfeed_sym._exact.ranges import Boundary, Range, stretches
from crossfeed_sym._laws.answer_text import Step

PRODUCT = sp.Dummy("s")  # k*t, which as a coordinate of its own keeps every boundary flat


def gap_symbol(setting: Setting) -> sp.Symbol:
    return fresh("t" if setting.model.is_tree else "z", setting.symbols)


class Kernel:
    def __init__(
        self, setting: Setting, coupling: Coupling, constants: Sequence[sp.Expr] = ()
    ) -> None:
        self.model, self.coupling = setting.model, coupling
        self.k, self.gap = k, gap = coupling.k, gap_symbol(setting)
        self.end = sp.S.One if self.model.is_tree else sp.oo
        self.meaning = {PRODUCT: k * gap}
        bounds = [
            end - name for name, end in ((k, coupling.last), (gap, self.end)) if end.is_finite
        ]
        self.space = Space(
            [k, gap, PRODUCT, *DRAWS],
            factors=[k, gap, PRODUCT] if self.model.is_tree else [k],
            constants=[*constants, *coupling.measure.constants],
            domain=[gap, *bounds, *([k - PRODUCT] if self.model.is_tree else [])],
        )

    def invasions(self, gap: sp.Expr) -> tuple[Function, Function]:
        """The chances that the weaker species invades, and that the stronger does."""
        weaker, stronger = (gap, sp.S.One) if self.model.is_tree else (sp.S.Zero, gap)
        return self._invasion(weaker, stronger), self._invasion(stronger, weaker)

    def _invasion(self, rare: sp.Expr, resident: sp.Expr) -> Function:
        margin = sp.expand(self.model.margin(rare, resident, DRAWS, self.coupling.strength))
        u, v = DRAWS
        factors = (f.subs(self.k * self.gap, PRODUCT) for f in (margin.coeff(u), -margin.coeff(v)))
        laws = {d: Scaled(self.coupling.measure, f) for d, f in zip(DRAWS, factors, strict=True)}
        return chance(self.space, laws, [margin.xreplace({u: 0, v: 0}) + u - v])

    @cached_property
    def chances(self) -> tuple[Function, Function]:
        return self.invasions(self.gap)

    def at_atoms(self, atoms: Iterable[tuple[sp.Rational, sp.Expr]]) -> Function:
        """What the gaps that have a chance of their own add to the probability."""
        total = Function(self.space)
        for place, weight in atoms:
            weaker, stronger = self.invasions(place)
            total += self.space.constant(weight) * weaker * stronger
        return total

    def value(self, function: Function, point: tuple[sp.Rational, sp.Rational]) -> ExpPoly:
        k, gap = point
        inner = k * gap if self.model.is_tree else sp.S.Zero
        return function.value_at({self.k: k, self.gap: gap, PRODUCT: inner})

    def formula(self, point: tuple[sp.Rational, sp.Rational]) -> sp.Expr:
        """The chance that both invade, around a point (k, gap)."""
        factors = (self.space.expression(self.value(f, point)) for f in self.chances)
        return sp.Mul(*factors).xreplace(self.meaning)

    def stretches(self, marks: Iterable[sp.Expr]) -> Iterator[Range]:
        """The stretches of the gap on which the chances are smooth, also cut at those marks."""
        forms = (
            f for c in self.chances for f in c.boundaries() if not self.space.domain.implies(f)
        )
        boundaries = {Boundary(-f[-1], -f[0], f[1], f[2]) for f in forms if f[1] or f[2]}
        boundaries |= {Boundary(mark.p, 0, mark.q) for mark in marks if mark.is_finite}
        return stretches(boundaries, self.k, self.coupling.last, self.end)

    def steps(self) -> Iterator[Step]:
        weaker, stronger = (as_piecewise(f, self.meaning, self.gap) for f in self.chances)
        given = f"Given {self.gap}, the law of the second-order draws gives the chance that"
        yield Step(f"{given} the weaker species invades", weaker, "p_1")
        yield Step(
            "and, independently of it, the chance that the stronger one does", stronger, "p_2"
        )
