"""Two sides held against each other at points, and the verdict that the points support."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial

from flint import acb, ctx, fmpq

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.progress import progress
from crossfeed_sym._numeric.pointwise.functions import Number, has_value, is_real
from crossfeed_sym._numeric.pointwise.values import Point, bits_for
from crossfeed_sym._verification.judge.decimals import decades, witness
from crossfeed_sym._verification.judge.domain import Domain
from crossfeed_sym._verification.judge.points import Points
from crossfeed_sym._verification.judge.record import APART, Judgement, Witness

MAX_DIGITS = 1000
LEAST_DIGITS = 10  # Fewer than these are no agreement.
POINT_SECONDS, PROBE_SECONDS = 120, 20  # for a point that must be settled, and for another
ALL_PROBES_SECONDS = 5
NO_VALUE = "one side has no value"
Side = Callable[[Point, int], Number]
Plan = Iterable[tuple[Point, bool]]  # Each point with whether it must be settled.


@dataclass(frozen=True)
class Outcome:
    """What one point shows: "same", "apart", "unreal" (apart, and a side is not real), "outside"
    (neither side has a real value) or "open"."""

    kind: str
    point: Point
    digits: float = math.inf  # to which the values are the same
    size: float = 0  # their logarithm
    witness: Witness | None = None
    cause: str = ""
    is_real: bool = False


@dataclass
class Comparison:
    """``gap`` is the difference of the sides, where both are closed forms."""

    left: Side
    right: Side
    domain: Domain
    digits: int
    gap: Side | None = None
    is_complex: bool = False
    confirm: bool = True
    outcomes: list[Outcome] = field(default_factory=list)

    def judge(self, plan: Plan) -> Judgement:
        blocked, spent = None, 0.0
        for point, needed in progress(plan, "comparing"):
            if spent > ALL_PROBES_SECONDS and (not needed or blocked):
                continue
            start = time.process_time()
            outcome = within(POINT_SECONDS if needed else PROBE_SECONDS, partial(self.at, point))
            outcome = outcome or Outcome("open", point, cause="a value takes too long to compute")
            spent += (time.process_time() - start) * (not needed or outcome.kind == "open")
            if outcome.kind == "apart":
                return Judgement("differs", APART, witness=outcome.witness)
            is_pole = outcome.cause == NO_VALUE and not self.domain.integers.isdisjoint(point)
            if outcome.kind == "open" and needed and not is_pole:
                blocked = blocked or outcome
            is_weak = outcome.kind == "same" and not needed and outcome.digits < self.digits
            self.outcomes.append(replace(outcome, kind="open") if is_weak else outcome)
        return self._verdict(blocked)

    def at(self, point: Point) -> Outcome:
        """An error of quadrature is an estimate, so a difference must survive a finer one."""
        digits, first = self.digits, self.once(point, self.digits)
        if self.gap or not self.confirm:
            return first
        # Cancellation takes digits away, and a small error hides well in a large value.
        lost = max(digits - first.digits, first.size - 5)
        if first.witness is None and lost > 0 and first.digits < math.inf:
            digits += int(min(lost + 8, 120))
            finer = self.once(point, digits)
            first = finer if finer.witness or first.digits < finer.digits < math.inf else first
        if first.kind not in ("apart", "unreal"):
            return first
        second = self.once(point, digits + 8 if first.digits < digits / 2 else 3 * digits // 2 + 8)
        if second.witness and abs(first.digits - second.digits) < 0.5:
            return second
        return Outcome("open", point, cause="a value does not settle as the precision rises")

    def once(self, point: Point, digits: int) -> Outcome:
        values, cause = [], NO_VALUE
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
        with ctx.workprec(20 * bits_for(digits)):
            gap = usable[0] - usable[1]
            if self.gap and type(gap) is not fmpq and gap.contains(0):
                finer = self.gap(point, digits)
                gap = finer if has_value(finer) else gap
            largest = max(acb(value).abs_lower() for value in usable)
            size = decades(largest) if largest > 0 else 0
            shared = size - decades(acb(gap).abs_upper())
        if gap == 0 if type(gap) is fmpq else gap.contains(0):
            kind = "same" if shared >= LEAST_DIGITS else "open"
            return Outcome(
                kind, point, shared, size, None, "too few digits can be computed", reals == 2
            )
        kind = "apart" if reals == 2 or self.is_complex else "unreal" if reals else "outside"
        place = {**point, **{x: v.subs(point) for x, v in self.domain.solved.items()}}
        place = {x: value for x, value in place.items() if value.is_number}
        return Outcome(kind, point, shared, size, witness(place, usable[0], usable[1], gap))

    def _verdict(self, blocked: Outcome | None) -> Judgement:
        same = [o for o in self.outcomes if o.kind == "same"]
        for outcome in self.outcomes:
            if outcome.kind == "unreal" or (outcome.witness and not any(o.is_real for o in same)):
                remark = "A side is not real there. If such values are not meant, assume a range."
                return Judgement("differs", APART, None, outcome.witness, (remark,))
        if blocked:
            alike = [o for o in self.outcomes if (o.kind, o.cause) == ("open", blocked.cause)]
            plain = next((o for o in alike if all(o.point.values())), blocked)
            where = ", ".join(f"{x} = {v}" for x, v in sorted(plain.point.items(), key=str))
            reason = f"{blocked.cause} at {where}" if where else blocked.cause
            others = "The sides agree at other points. If only those are meant, assume their range."
            return Judgement("undecided", reason, remarks=(others,) * bool(same))
        if not same:
            causes = [o.cause for o in self.outcomes if o.cause]
            return Judgement("undecided", causes[0] if causes else "no point meets the assumptions")
        digits = int(min(self.digits, *(o.digits for o in same)))
        places = f" at {len(same)} points" if len(same) > 1 else ""
        return Judgement("agrees", f"equal to {digits} digits{places}", digits)


def everywhere(
    points: Points, count: int, boundaries: bool = True, telling: Iterable[Point] = ()
) -> Plan:
    """Simple points first, for a plain witness; then about ``count`` generic ones, at least one
    in each cell; then the ``telling`` ones, and the boundaries and ends of the cells."""
    seen = set()
    stages = _stages(points, count, boundaries, telling) if points.symbols else [({}, True)]
    for point, needed in stages:
        if (known := tuple(point.values())) not in seen:
            seen.add(known)
            yield point, needed


def _stages(points: Points, count: int, boundaries: bool, telling: Iterable[Point]) -> Plan:
    simple = points.every("simple", 4 * count) or points.some(["simple"], count)
    yield from ((point, False) for point in sorted(simple, key=_plainness))
    yield from generic(points, count, most=max(40 * count, 400))
    yield from ((point, False) for point in telling)
    most = 40 * count if len(points.symbols) == 1 else 8 * count
    for style in ("boundary", "edge") if boundaries else ("edge",):
        found = points.every(style, most) or points.some([style, style, "generic"], 3 * count)
        yield from ((point, False) for point in found)
    yield from ((point, False) for point in points.some(["wide", "wide", "generic"], 2 * count))


def generic(points: Points, count: int, most: int) -> Plan:
    """A point in each cell if there are at ``most`` so many, and ``count`` in all at least."""
    found = points.every("generic", most)
    more = 3 * count if found is None else count - len(found) if points.symbols else 0
    return [(point, True) for point in (*(found or ()), *points.some(["generic"], max(more, 0)))]


def _plainness(point: Point) -> tuple[int, int]:
    return sum(bool(v <= 0) for v in point.values()), sum(abs(v.p) + v.q for v in point.values())
