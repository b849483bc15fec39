"""A relation turned into pairs that must be equal, by definitions or by an earlier equation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._formulas import terms
from crossfeed_sym._verification.manuscripts.judge import screen
from crossfeed_sym._verification.manuscripts.judge.algebra import with_value
from crossfeed_sym._verification.manuscripts.read.definitions import Definition, Expansion
from crossfeed_sym._verification.manuscripts.read.usage import counted, unknowns
from crossfeed_sym._verification.manuscripts.record import Statement

Pair: TypeAlias = tuple[sp.Expr, sp.Expr]
Route: TypeAlias = Literal["identity", "rearranged", "root", "rest", "course", "unrolled"]


@dataclass(frozen=True)
class Trial:
    """``strangers`` and ``lost`` count the unknowns that it adds to the ``equation``, and drops."""

    pairs: Sequence[Pair]
    used: tuple[Definition, ...] = ()
    equation: Statement | None = None
    route: Route = "identity"
    strangers: int = 0
    lost: int = 0

    @property
    def uses(self) -> tuple[Statement, ...]:
        sources = [self.equation, *(definition.source for definition in self.used)]
        return tuple(dict.fromkeys(source for source in sources if source))

    @property
    def seems_to_hold(self) -> bool:
        return bool(self.pairs) and all(screen.seems_to_hold(*pair) for pair in self.pairs)

    @property
    def seems_to_fail(self) -> bool:
        return any((found := list(screen.matches(*pair))) and not any(found) for pair in self.pairs)

    @property
    def is_idle(self) -> bool:
        """Whether it holds, if at all, as 0 = 0."""
        return all(screen.seems_to_hold(left, sp.S.Zero) for left, _ in self.pairs)

    @property
    def lonely(self) -> set[sp.Expr]:
        """The unknowns that stand on one side alone, even after what cancels has gone."""
        left, right = self.pairs[0]
        apart = unknowns(left) ^ unknowns(right)
        if len(apart) > 4:
            return apart
        return apart and apart & (_that_matter(left) ^ _that_matter(right))


Ground: TypeAlias = Callable[[Statement], Trial]
NOTHING = Trial(())


def _that_matter(side: sp.Expr) -> set[sp.Expr]:
    done = with_value(side)
    return {x for x in unknowns(done) if screen.depends_on(done, x)}


def expanded(expansion: Expansion, claim: Statement) -> Trial:
    """An indefinite integral is checked by its derivative, which drops the constant."""
    counts = frozenset(x for x in counted(claim.sides) if not expansion.is_whole(x))
    left, right = (expansion.of(side, counts) for side in claim.sides)
    found = sp.Tuple(left, right).atoms(AppliedUndef)
    integrals = {t: sp.Integral(*t.args) for t in found if terms.is_operator(t, "int")}
    if len(variables := {integral.args[1] for integral in integrals}) == 1:
        left, right = (_slope(side.xreplace(integrals), *variables) for side in (left, right))
    return Trial([(left, right)], tuple(expansion.used))


def _slope(side: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """SymPy takes the x of log|x| for complex."""
    return side.replace(sp.Abs, lambda inner: sp.sqrt(inner**2)).diff(x)


def letters(pair: Sequence[sp.Expr]) -> set[sp.Expr]:
    return unknowns(pair[0]) | unknowns(pair[1])
