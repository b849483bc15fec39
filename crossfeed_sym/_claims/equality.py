"""Whether two formulas are equal on a domain: by numbers first, and then by proof."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import sympy as sp
from flint import acb, ctx, fmpq

from crossfeed_sym._claims.decimals import decades, witness
from crossfeed_sym._claims.domain import Domain
from crossfeed_sym._claims.numerics.calculus import limit_of
from crossfeed_sym._claims.numerics.functions import Number, has_value, is_real
from crossfeed_sym._claims.numerics.values import OPERATORS, Point, bits_for, value_at
from crossfeed_sym._claims.numerics.walls import STEPS, peaks, walls
from crossfeed_sym._claims.points import Points
from crossfeed_sym._claims.proof import proves
from crossfeed_sym._claims.record import APART, REDUCES, Judgement, Witness
from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import InputError, UndecidedError

MAX_DIGITS = 1000
LEAST_DIGITS = 10  # Fewer than these are no agreement.
POINT_SECONDS, PROBE_SECONDS = 120, 15  # for a point that must be settled; for all the others
Side = Callable[[Point, int], Number]


@dataclass(frozen=True)
class Outcome:
    """What one point shows: "same", "apart", "unreal" (apart, and a side is not real), "outside"
    (neither side has a real value) or "open"."""

    kind: str
    point: Point
    digits: float = math.inf
    witness: Witness | None = None
    cause: str = ""


@dataclass
class Comparison:
    """Two sides to compare at points. ``gap`` is their difference, where it has a formula."""

    left: Side
    right: Side
    domain: Domain
    digits: int
    gap: Side | None = None
    is_complex: bool = False
    outcomes: list[Outcome] = field(default_factory=list)

    def at(self, point: Point, digits: int, seconds: float) -> Outcome:
        found = within(seconds, partial(self._twice, point, digits))
        return found or Outcome("open", point, cause="a value takes too long to compute")

    def _twice(self, point: Point, digits: int) -> Outcome:
        """An error of quadrature is an estimate, so a difference must survive a finer one."""
        first = self._once(point, digits)
        if first.kind not in ("apart", "unreal") or self.gap:
            return first
        second = self._once(point, digits + 8)
        if second.witness and first.witness and _alike(first.witness, second.witness):
            return second
        return Outcome("open", point, cause="a value does not settle as the precision rises")

    def _once(self, point: Point, digits: int) -> Outcome:
        values, cause = [], "one side has no value"
        for side in (self.left, self.right):
            try:
                values.append(side(point, digits))
            except UndecidedError as error:
                values.append(None)
                cause = str(error)
        usable = [v for v in values if v is not None and has_value(v)]
        reals = sum(map(is_real, usable))
        if len(usable) < 2:
            is_outside = not reals and not (self.is_complex and usable) and values != [None, None]
            return Outcome("outside" if is_outside else "open", point, cause=cause)
        with ctx.workprec(4 * bits_for(digits)):
            gap = usable[0] - usable[1]
            if self.gap and type(gap) is not fmpq and gap.contains(0):
                finer = self.gap(point, digits)
                gap = finer if has_value(finer) else gap
            if gap == 0 if type(gap) is fmpq else gap.contains(0):
                return _same(point, usable, acb(gap))
        kind = "apart" if reals == 2 or self.is_complex else "unreal" if reals else "outside"
        place = {**point, **{x: v.subs(point) for x, v in self.domain.solved.items()}}
        place = {x: value for x, value in place.items() if value.is_number}
        return Outcome(kind, point, witness=witness(place, usable[0], usable[1], gap))

    def judge(self, plan: Iterable[tuple[Point, bool]]) -> Judgement:
        """Each point comes with whether it must be settled; the others only look for faults."""
        blocked, spent = None, 0.0
        for point, needed in plan:
            if spent > PROBE_SECONDS and (not needed or blocked):
                continue
            start = time.process_time()
            outcome = self.at(point, self.digits, POINT_SECONDS if needed else PROBE_SECONDS)
            spent += (time.process_time() - start) * (not needed or outcome.kind == "open")
            if outcome.kind == "apart":
                return Judgement("differs", APART, witness=outcome.witness)
            if outcome.kind == "open" and needed:
                blocked = blocked or outcome
            is_weak = outcome.kind == "same" and not needed and outcome.digits < self.digits
            self.outcomes.append(replace(outcome, kind="open") if is_weak else outcome)
        return self._verdict(blocked)

    def _verdict(self, blocked: Outcome | None) -> Judgement:
        same = [o for o in self.outcomes if o.kind == "same"]
        for outcome in self.outcomes:
            if outcome.kind == "unreal" or (outcome.witness and not same):
                remark = "A side is not real there. If such values are not meant, assume a range."
                return Judgement("differs", APART, None, outcome.witness, (remark,))
        if blocked:
            where = ", ".join(f"{x} = {value}" for x, value in blocked.point.items())
            others = (
                f"They agree at {len(same)} other points; assume a range that leaves this one out."
            )
            reason = f"{blocked.cause} at {where}" if where else blocked.cause
            return Judgement("undecided", reason, remarks=(others,) * bool(same))
        if not same:
            causes = [o.cause for o in self.outcomes if o.cause]
            return Judgement("undecided", causes[0] if causes else "no point meets the assumptions")
        digits = int(min(self.digits, *(o.digits for o in same)))
        places = f" at {len(same)} points" if len(same) > 1 else ""
        return Judgement("agrees", f"equal to {digits} digits{places}", digits)


def _alike(first: Witness, second: Witness) -> bool:
    return first.difference[:4] == second.difference[:4]


def _same(point: Point, values: list[Number], gap: acb) -> Outcome:
    size = max(acb(value).abs_lower() for value in values)
    digits = (decades(size) if size > 0 else 0) - decades(gap.abs_upper())
    if digits < LEAST_DIGITS:
        return Outcome("open", point, cause="too few digits can be computed")
    return Outcome("same", point, digits)


def plan(points: Points, count: int, boundaries: bool = True) -> Iterator[tuple[Point, bool]]:
    """Simple points first, for a plain witness; then about ``count`` generic ones, at least one
    in each cell; then the ends and walls of the cells."""
    if not points.symbols:
        yield {}, True
        return
    seen = set()
    for style, needed, most in (
        ("simple", False, count),
        ("generic", True, 40 * count),
        ("edge", False, 12 * count),
        ("boundary", False, 12 * count * boundaries),
        ("wide", False, 0),
    ):
        found = points.every(style, most) if most else None
        if style == "simple":
            found = sorted(found or points.some([style], count), key=_plainness)
        elif found is None or style == "generic":
            mixed = [style] if needed else [style, style, "generic"]
            more = (count - len(found) if found else 3 * count) * (
                boundaries or style != "boundary"
            )
            found = [*(found or ()), *points.some(mixed, max(more, 0))]
        for point in found:
            if (known := tuple(point.values())) not in seen:
                seen.add(known)
                yield point, needed and points.domain.integers.isdisjoint(points.symbols)


def generic(points: Points, count: int) -> list[tuple[Point, bool]]:
    found = points.every("generic", 6 * count) or []
    more = max(count - len(found), 0) if points.symbols else 0
    return [(point, True) for point in (*found, *points.some(["generic"], more))]


def _plainness(point: Point) -> tuple[int, int]:
    return sum(bool(v <= 0) for v in point.values()), sum(abs(v.p) + v.q for v in point.values())


def points_for(domain: Domain, *formulas: sp.Expr) -> Points:
    found = set(domain.symbols).union(*map(walls, formulas))
    if len(domain.symbols) == 1:
        found |= peaks(formulas[0] - formulas[-1], domain.symbols[0])
    return Points(domain, found)


def side(formula: sp.Expr) -> Side:
    """Closed forms are cheap, so they are taken much further than was asked."""
    if formula.has(*OPERATORS):
        return lambda point, digits: value_at(formula, point, digits + 3)
    longest = max((max(abs(n.p), n.q).bit_length() for n in formula.atoms(sp.Rational)), default=0)
    return lambda point, digits: value_at(formula, point, 2 * digits + 20 + longest // 3)


def numerically(
    left: sp.Expr, right: sp.Expr, domain: Domain, digits: int, count: int, probe: bool = True
) -> Judgement:
    """The formulas are in the domain's own symbols. Without ``probe``, at generic points only."""
    is_closed = not (left.has(*OPERATORS) or right.has(*OPERATORS))
    is_complex = left.has(sp.I) or right.has(sp.I)
    gap = side(left - right) if is_closed else None
    comparison = Comparison(side(left), side(right), domain, digits, gap, is_complex)
    points = points_for(domain, left, right)
    has_kinks = any(formula.has(sp.Derivative) for formula in (left, right))
    judgement = comparison.judge(
        plan(points, count, not has_kinks) if probe else generic(points, count)
    )
    if not comparison.outcomes and not judgement.witness and points.space.is_exact:
        raise InputError("no value meets all the assumptions")
    return judgement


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
    if left.is_infinite and right.is_infinite and left.is_number and right.is_number:
        shown = Witness({}, str(left), str(right))
        return (
            Judgement("proved", "both are infinite")
            if left == right
            else Judgement("differs", APART, witness=shown)
        )
    count = 5 if left.has(*OPERATORS) or right.has(*OPERATORS) else 16
    count *= 4 if left.has(*STEPS) or right.has(*STEPS) else 1
    judgement = numerically(left, right, domain, digits, count)
    if judgement.holds and proves(left - right, domain, seconds):
        return Judgement("proved", REDUCES)
    return judgement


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
