"""Whether two formulas are equal on a domain: by numbers first, and then by proof."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import CrossfeedError, InputError, UndecidedError
from crossfeed_sym._core.factoring import cancels
from crossfeed_sym._numeric.pointwise.breakpoints import STEPS, boundaries, factors, peaks
from crossfeed_sym._numeric.pointwise.calculus import limit_of
from crossfeed_sym._numeric.pointwise.functions import has_value
from crossfeed_sym._numeric.pointwise.values import OPERATORS, value_at
from crossfeed_sym._verification.judge.comparison import (
    POINT_SECONDS,
    Comparison,
    Side,
    everywhere,
    generic,
)
from crossfeed_sym._verification.judge.decimals import spelled
from crossfeed_sym._verification.judge.domain import Domain
from crossfeed_sym._verification.judge.integers import telling
from crossfeed_sym._verification.judge.points import Points
from crossfeed_sym._verification.judge.powers import split
from crossfeed_sym._verification.judge.proof import proves
from crossfeed_sym._verification.judge.record import APART, REDUCES, Judgement, Witness


def equal(
    left: sp.Basic, right: sp.Basic, assumptions: Iterable[sp.Basic], digits: int, seconds: float
) -> Judgement:
    """``seconds`` is the time allowed for a proof."""
    if isinstance(left, sp.Tuple | sp.MatrixBase) or isinstance(right, sp.Tuple | sp.MatrixBase):
        return _entrywise(left, right, list(assumptions), digits, seconds)
    if not (isinstance(left, sp.Expr) and isinstance(right, sp.Expr)):
        raise InputError("expected a formula on each side, not a condition")
    domain = Domain([left, right], assumptions)
    left, right = (_if_infinite(domain.own(formula)) for formula in (left, right))
    if {left, right} & {sp.oo, -sp.oo}:
        return _with_infinity(left, right)
    if _is_identity(left, right, domain):
        return Judgement("proved", REDUCES)
    count = 4 if left.has(*OPERATORS) or right.has(*OPERATORS) else 16
    count *= 4 if left.has(*STEPS) or right.has(*STEPS) else 1
    judgement = numerically(left, right, domain, digits, count)
    if judgement.holds and not _has_visited_equations(sp.Tuple(left, right)):
        return Judgement(
            "undecided", "a piece holds only on an equation that has no short solution"
        )
    if judgement.holds and proves(left - right, domain, seconds):
        return Judgement("proved", REDUCES)
    return judgement


def _is_identity(left: sp.Expr, right: sp.Expr, domain: Domain) -> bool:
    """Algebra alone is exact, so the numbers need only show that the sides have a value."""
    if sp.Tuple(left, right).has(*OPERATORS):
        return False
    positive = [x for x in domain.symbols if (x > 0) in domain.conditions]
    if not (cancels(left - right) or cancels(split(left - right, positive))):
        return False
    points = Points(domain, ()).some(["generic"], 3)
    return any(has_value(value_at(left, p, 10) + value_at(right, p, 10)) for p in points)


def numerically(
    left: sp.Expr, right: sp.Expr, domain: Domain, digits: int, count: int, probe: bool = True
) -> Judgement:
    """The formulas are in the domain's own symbols. Without ``probe``, at generic points only."""
    both = sp.Tuple(left, right)
    gap = None if both.has(*OPERATORS) else side(left - right)
    # Whoever writes a number of 70 digits means all of them.
    written = min(_longest(both) + 10, 150) if probe and folds(both) < 2 else 0
    sides = (side(left, written), side(right, written))
    comparison = Comparison(*sides, domain, digits, gap, both.has(sp.I))
    points = points_for(domain, left, right)
    whole = telling(points, both, most=8 * count if gap else 6 * count, is_cheap=bool(gap))
    plan = everywhere(points, count, not both.has(sp.Derivative), whole)
    judgement = comparison.judge(plan if probe else generic(points, count, most=12))
    is_empty = not comparison.outcomes and not judgement.witness
    if is_empty and points.space.is_exact and not domain.integers:
        raise InputError("no range of values meets all the assumptions")
    return judgement


def points_for(domain: Domain, *formulas: sp.Expr) -> Points:
    signs = {x: sp.Dummy(positive=True) for x in domain.symbols if (x > 0) in domain.conditions}
    found = set().union(*map(boundaries, formulas))
    # Seeking the zeros of what is no polynomial is slow, and a positive formula has none.
    found = {b for b in found if b.is_polynomial() or not b.xreplace(signs).is_positive}
    found |= set(domain.symbols)
    if len(domain.symbols) == 1:
        found |= peaks(formulas[0] - sum(formulas[1:]), domain.symbols[0])
    return Points(domain, found)


def side(formula: sp.Expr, least: int = 0) -> Side:
    """Closed forms are cheap, so they are taken much further than was asked."""
    if formula.has(*OPERATORS):
        return lambda point, digits: value_at(formula, point, digits + max(3, least - 50))
    extra = 20 + max(least, _longest(formula))
    return lambda point, digits: value_at(formula, point, 2 * digits + extra)


def _longest(expr: sp.Basic) -> int:
    return max((max(abs(n.p), n.q).bit_length() for n in expr.atoms(sp.Rational)), default=0) // 3


def folds(expr: sp.Basic) -> int:
    """How deeply its integrals and sums are nested."""
    own = len(expr.limits) if isinstance(expr, sp.Integral | sp.Sum) else 0
    return own + max(map(folds, expr.args), default=0)


def _has_visited_equations(expr: sp.Basic) -> bool:
    """A piece such as x = 1/3 is compared only if its place can be written down."""
    found = [e for e in expr.atoms(sp.Eq, sp.Ne) if e.free_symbols <= expr.free_symbols]
    return all(
        boundary.is_polynomial() and sp.total_degree(boundary) <= 2
        for boundary in factors(e.lhs - e.rhs for e in found)
    ) or all(e.has(sp.Mod) for e in found)


def _with_infinity(left: sp.Expr, right: sp.Expr) -> Judgement:
    shown = []
    for formula in (left, right):
        if formula in (sp.oo, -sp.oo):
            shown.append(str(formula))
        elif formula.free_symbols or not has_value(value := value_at(formula, {}, 20)):
            raise UndecidedError("only a number or a limit can be compared with infinity")
        else:
            shown.append(spelled(value))
    if left == right:
        return Judgement("proved", "both are infinite")
    return Judgement("differs", APART, witness=Witness({}, *shown))


def _if_infinite(formula: sp.Expr) -> sp.Expr:
    if isinstance(formula, sp.Limit) and not formula.free_symbols:
        body, x, place, direction = formula.args
        try:
            value = within(POINT_SECONDS, lambda: limit_of(body, x, place, direction.name))
        except UndecidedError:
            return formula
        return value if value is not None and value.is_infinite else formula
    return formula


def _entrywise(
    left: sp.Basic, right: sp.Basic, assumptions: list[sp.Basic], digits: int, seconds: float
) -> Judgement:
    shapes = [_shape(value) for value in (left, right)]
    if shapes[0] != shapes[1]:
        return Judgement("differs", "the shapes differ", witness=Witness({}, *shapes))
    found = []
    for index, (a, b) in enumerate(zip(left, right, strict=True)):
        judgement = equal(a, b, assumptions, digits, seconds)
        if judgement.verdict == "differs":
            columns = getattr(left, "cols", 1)
            place = f"[{index // columns + 1}, {index % columns + 1}]" if columns > 1 else index + 1
            return replace(judgement, reason=f"entry {place} differs")
        found.append(judgement)
    return weakest(found)


def _shape(value: sp.Basic) -> str:
    if isinstance(value, sp.MatrixBase) and 1 not in value.shape:
        return f"a {value.rows} by {value.cols} matrix"
    return f"{len(value)} entries" if isinstance(value, sp.Tuple | sp.MatrixBase) else "one formula"


def weakest(judgements: Iterable[Judgement]) -> Judgement:
    order = ("differs", "undecided", "agrees", "proved")
    nothing = Judgement("proved", "there is nothing to compare")
    return min(judgements, key=lambda j: (order.index(j.verdict), j.digits or 0), default=nothing)


def special_case(left: sp.Basic, right: sp.Basic, assumptions: Sequence[sp.Basic]) -> Any:
    """A value of one parameter for which unequal formulas are equal after all, or None."""
    if not (isinstance(left, sp.Expr) and isinstance(right, sp.Expr)):
        return None
    domain = Domain([left, right], assumptions)
    difference = domain.own(left) - domain.own(right)
    if len(difference.free_symbols) < 2 or difference.has(*OPERATORS):
        return None
    for boundary in sorted(within(2, lambda: factors([difference])) or (), key=sp.default_sort_key):
        x, *others = boundary.free_symbols
        if not others and boundary.is_polynomial(x) and sp.degree(boundary) == 1 and boundary != x:
            case = sp.Eq(x, sp.solve(boundary, x)[0])
            with suppress(CrossfeedError):
                is_trivial = domain.own(right).subs(x, case.rhs) == 0
                if not is_trivial and equal(left, right, [*assumptions, case], 30, 0.01).holds:
                    return case
    return None
