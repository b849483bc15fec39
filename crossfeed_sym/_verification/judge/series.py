"""Approximations, judged by series in a small or a large parameter."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from flint import acb
from sympy.core.function import AppliedUndef

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._formulas.terms import BINDERS, is_opaque, is_operator
from crossfeed_sym._numeric.pointwise.functions import is_real
from crossfeed_sym._numeric.pointwise.values import OPERATORS, truth_at, value_at
from crossfeed_sym._verification.judge.definitions import Link
from crossfeed_sym._verification.judge.domain import Domain, derivatives_taken
from crossfeed_sym._verification.judge.equality import weakest
from crossfeed_sym._verification.judge.opaque import Compare, StandIns, whatever_they_mean
from crossfeed_sym._verification.judge.points import Points
from crossfeed_sym._verification.judge.proof import carried_out
from crossfeed_sym._verification.judge.record import Judgement

EPSILON, LOG = sp.Dummy("epsilon", positive=True), sp.Dummy("L", negative=True)
Order = tuple[sp.Expr, int]  # epsilon**a * log(epsilon)**b as (a, -b), so that less is larger.
CONSTANT: Order = (sp.S.Zero, 0)
DEEPEST = 7  # No approximation is followed past this order.
SECONDS = 20


def remainders(expr: sp.Basic) -> set[sp.Expr]:
    return {term for term in expr.atoms(AppliedUndef) if is_operator(term, "O", "o")}


@dataclass(frozen=True)
class Expansion:
    """Series in the parameters ``small``: symbols, or the reciprocals of large ones."""

    link: Link
    stand_ins: StandIns
    compare: Compare
    small: tuple[sp.Expr, ...]

    def scaled(self, expr: sp.Expr, epsilon: sp.Expr = EPSILON) -> sp.Expr:
        """One parameter is epsilon itself, and several are multiples of it."""
        scales = {}
        for parameter in self.small:
            (x,) = parameter.free_symbols
            scales[x] = (x if self.small[1:] else 1) * (epsilon if parameter == x else 1 / epsilon)
        return expr.subs(scales, simultaneous=True)

    def coefficients(self, expr: sp.Expr, stop: sp.Expr) -> dict[Order, sp.Expr]:
        """Those of all powers below ``stop``."""
        found: dict[Order, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for term in sp.Add.make_args(_series(self.scaled(expr), int(sp.ceiling(stop)))):
            logarithms = sp.degree(term, LOG) if term.has(LOG) and term.is_polynomial(LOG) else 0
            factor, power = sp.factor_terms(term / LOG**logarithms).as_coeff_exponent(EPSILON)
            if factor.has(EPSILON, LOG) or not power.is_Rational:
                raise UndecidedError(f"there is no series in powers of {self.named()}")
            if power < stop:
                found[power, -int(logarithms)] += factor
        return found

    def leading(self, expr: sp.Expr) -> Order:
        for stop in (2, 4, 8, 16, 32):
            found = [k for k, c in self.coefficients(expr, stop).items() if sp.simplify(c) != 0]
            if found:
                return min(found)
        raise UndecidedError("a remainder has no leading term")

    def same(self, left: sp.Expr, right: sp.Expr) -> Judgement:
        link = self.link._replace(left=left, right=right)
        return whatever_they_mean(link, self.stand_ins, self.compare)

    def first_difference(self, left: sp.Expr, right: sp.Expr, stop: Order) -> tuple[Any, Judgement]:
        """The first order before ``stop`` at which the sides fail to agree, or None."""
        ours, theirs = (self.coefficients(side, stop[0] + 1) for side in (left, right))
        found = []
        for order in sorted(order for order in {*ours, *theirs} if order < stop):
            found.append(self.same(ours[order], theirs[order]))
            if not found[-1].holds:
                a, b = (formula_text(sp.factor(side[order])) for side in (ours, theirs))
                said = f"{self.coefficient(order)} is {a} on the left and {b} on the right"
                return order, replace(found[-1], reason=said, holds_if=None)
        return None, weakest(found)

    def named(self, order: Order = (sp.S.One, 0)) -> str:
        if self.small[1:]:
            return f"degree {order[0]} in {' and '.join(map(formula_text, self.small))}"
        (x,), (parameter,) = self.small[0].free_symbols, self.small
        power = x ** (order[0] if parameter == x else -order[0])
        return formula_text(self.stand_ins.restored(power * sp.log(parameter) ** -order[1]))

    def coefficient(self, order: Order) -> str:
        return (
            "the constant term" if order == CONSTANT else f"the coefficient of {self.named(order)}"
        )

    def limit(self) -> str:
        ends = [(*p.free_symbols, "0" if p.is_Symbol else "oo") for p in self.small]
        return "as " + " and ".join(f"{x} -> {end}" for x, end in ends)

    def is_bounded(self, gap: sp.Expr, order: Order, side: int = 1) -> bool | None:
        """By numbers alone: whether the gap is of that order. None if that cannot be computed."""
        if is_opaque(gap) or gap.has(*OPERATORS):
            return None
        h = sp.Symbol("[epsilon]")
        gap = self.scaled(gap, side * h)
        ratio = gap / (h ** order[0] * sp.log(h) ** -order[1])
        mine = {x for p in self.small for x in p.free_symbols}
        stated = [c for c in self.link.assumptions if not c.has(*mine) and not is_opaque(c)]
        domain = Domain([gap.subs(h, sp.Rational(1, 997))], stated)
        points = Points(domain, domain.symbols)
        found = None
        for point in points.every("generic", 16) or points.some(["generic"], 8):
            if not domain.own(ratio).free_symbols <= {*point, h}:
                return None
            values = [
                value_at(domain.own(ratio), {**point, h: sp.S(10) ** -n}, 30) for n in (12, 60)
            ]
            if all(map(is_real, values)):
                near, nearer = (acb(value) for value in values)
                if nearer.abs_lower() > 2 * near.abs_upper():
                    return False
                found = True
        return found

    def fails_from_below(self, gap: sp.Expr, order: Order) -> bool:
        x = self.small[0]
        own = [c for c in self.link.assumptions if c.free_symbols == {x}]
        is_allowed = x.is_Symbol and all(truth_at(c, {x: -(sp.S(10) ** -12)}) for c in own)
        return is_allowed and self.is_bounded(gap, order, side=-1) is False


def _series(expr: sp.Expr, stop: int) -> sp.Expr:
    def expand() -> sp.Expr:
        try:
            found = sp.series(expr, EPSILON, 0, max(stop, 1)).removeO().doit()
        except Exception:  # SymPy gives up with errors of many kinds.
            raise UndecidedError("no series can be found") from None
        found = sp.expand(found, power_base=False, power_exp=False)
        return found.subs(sp.log(EPSILON), LOG)

    if (found := within(SECONDS, expand)) is None:
        raise UndecidedError("a series takes too long")
    return found


def explicit(link: Link) -> Link:
    """Integrals and sums carried out, since a series of them is not to be trusted."""

    def done(side: sp.Expr) -> sp.Expr:
        if not side.has(*BINDERS) or is_opaque(side):
            return derivatives_taken(side)
        domain = Domain([side], [c for c in link.assumptions if not is_opaque(c)])
        found = within(SECONDS, lambda: carried_out(domain.own(side), domain))
        if found is None or found.has(*OPERATORS):
            raise UndecidedError("an integral or a sum in it has no closed form to expand")
        return found

    return link._replace(left=done(link.left), right=done(link.right))


def with_remainder(expansion: Expansion) -> Judgement:
    """``f = g + O(h)``. A remainder on the left must be no larger than that on the right."""
    left, right = expansion.link.sides
    is_reversed = not remainders(right)
    exact, stated = (right, left) if is_reversed else (left, right)
    exact, stated = (_with_factors(side) for side in (exact, stated))
    stop = min(_allowed(expansion, stated, factor) for factor in stated[1])
    for factor in exact[1]:
        if _allowed(expansion, exact, factor) < stop:
            return Judgement("undecided", "the remainder on the left is larger than on the right")
    ours, theirs = (side.subs(dict.fromkeys(factors, 0)) for side, factors in (exact, stated))
    pair = (theirs, ours) if is_reversed else (ours, theirs)
    order, judgement = expansion.first_difference(*pair, stop)
    is_little = stop[1] > 0 and any(is_operator(term, "o") for term in stated[1].values())
    bound = (stop[0], stop[1] - is_little)
    if judgement.holds and expansion.is_bounded(ours - theirs, bound) is False:
        return Judgement("undecided", "the series agree, but the values do not bear that out")
    if judgement.holds and expansion.fails_from_below(ours - theirs, bound):
        return Judgement("undecided", f"it holds for {expansion.small[0]} > 0 only; assume that")
    if judgement.witness and order != bound and expansion.is_bounded(ours - theirs, bound):
        return Judgement("undecided", "the series differ, but the values do not bear that out")
    said = "the series agree" + f" {'through' if is_little else 'below'} {expansion.named(bound)}"
    return replace(judgement, reason=f"{judgement.reason if order else said}, {expansion.limit()}")


def _with_factors(side: sp.Expr) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """Each O(h) as h times a factor of its own. Two of them never cancel."""
    side = side.replace(  # Mathematica's O[s]^2.
        lambda e: e.is_Pow and e.base in remainders(e) and e.exp.is_positive,
        lambda e: e.base.func(e.base.args[0] ** e.exp),
    )
    factors = {sp.Dummy("c"): term for term in remainders(side)}
    return side.xreplace({term: c * term.args[0] for c, term in factors.items()}), factors


def _allowed(expansion: Expansion, side: Any, factor: sp.Symbol) -> Order:
    """The first order that this remainder leaves open, wherever in the side it stands."""
    expr, factors = side
    slope = expr.diff(factor).subs(dict.fromkeys(factors, 0))
    if slope.has(sp.nan, sp.zoo) or slope == 0:
        raise UndecidedError("cannot tell how large the remainder is")
    if not expansion.scaled(factors[factor].args[0]).has(EPSILON):
        raise UndecidedError(f"a remainder does not depend on {expansion.named()}")
    power, logarithms = expansion.leading(slope)
    return power, logarithms + is_operator(factors[factor], "o")


def parameters(link: Link) -> tuple[sp.Expr, ...]:
    """What is small, if the remainder shows it: it must be less than the terms beside it."""
    found = remainders(link.sides)
    symbols = set().union(*(term.free_symbols for term in found))
    shapes = [term.args[0].as_coeff_exponent(x) for term in found for x in symbols]
    if len(symbols) != 1 or not all(
        (n != 0 and not c.has(*symbols)) or c.has(sp.log) for c, n in shapes
    ):
        raise UndecidedError("say which parameter is small, as in --small s or --small 1/N")
    (x,), power = symbols, min(n for _, n in shapes)
    side = link.right if remainders(link.right) else link.left
    written = [t.as_coeff_exponent(x) for t in sp.Add.make_args(side) if not remainders(t)]
    powers = [n for c, n in written if n.is_Rational and not c.has(x)]
    is_ordered = len({sp.sign(n - power) for n in powers}) == 1 and power not in powers
    if is_ordered and found <= set(sp.Add.make_args(side)):
        return (1 / x if powers[0] > power else x,)
    return (1 / x if power < 0 or x.name in ("n", "N") else x,)


def to_leading_order(expansion: Expansion) -> Judgement:
    """``f ~ g`` agrees if the series do, through the first order that holds the parameter."""
    left, right = expansion.link.sides
    for stop in (2, 4, DEEPEST):
        order, judgement = expansion.first_difference(left, right, (sp.S(stop), -9))
        if order is not None:
            break
    end = order or (sp.S(DEEPEST), -9)
    series = [expansion.coefficients(side, end[0] + 1) for side in (left, right)]
    present = {k for side in series for k, c in side.items() if not expansion.same(c, 0 * c).holds}
    shared = sorted(k for k in present if k < end)
    parting = f"{judgement.reason}, {expansion.limit()}"
    if not set(shared) - {CONSTANT}:
        return Judgement("undecided", parting if order else "no term of the series depends on it")
    if order and _is_written(expansion, order):
        return Judgement("undecided", f"a term that is written is not the series': {parting}")
    if expansion.is_bounded(left - right, order or (end[0], 0)) is False:
        return Judgement("undecided", "the series agree, but the values do not bear that out")
    last = shared[-1] if end[1] or end[0] - 1 <= shared[-1][0] else (end[0] - 1, 0)
    said = f"the series agree through {expansion.named(last)}, {expansion.limit()}"
    if expansion.fails_from_below(left - right, order or (end[0], 0)):
        return Judgement("undecided", f"it holds for {expansion.small[0]} > 0 only; assume that")
    return Judgement("agrees", said, remarks=(f"Next, {judgement.reason}.",) * bool(order))


def _is_written(expansion: Expansion, order: Order) -> bool:
    """Whether the approximation is a sum of powers that has a term of that order or beyond."""
    for side in reversed(expansion.link.sides):
        parts: Sequence[Any] = [
            term.as_coeff_exponent(EPSILON) for term in sp.Add.make_args(expansion.scaled(side))
        ]
        if not any(factor.has(EPSILON) for factor, _ in parts):
            return any(power >= order[0] for _, power in parts) and order[1] == 0
    return False
