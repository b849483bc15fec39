"""A claim's integrals once more, by mpmath."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import sympy as sp

from crossfeed_sym._core.errors import CrossfeedError
from crossfeed_sym._core.rationals import as_rational
from crossfeed_sym._numeric.by_mpmath.agreement import Agreement, agreement
from crossfeed_sym._numeric.pointwise.breakpoints import as_polynomial
from crossfeed_sym._numeric.pointwise.values import Point
from crossfeed_sym._verification.judge.domain import Domain
from crossfeed_sym._verification.judge.equality import folds, points_for
from crossfeed_sym._verification.judge.judge import GIVING_UP
from crossfeed_sym._verification.judge.record import Judged, Judgement

SECONDS = 20  # for one point, at 50 digits
MAX_POINTS = 8


def validated(judged: Judged, digits: int) -> Judged:
    """With the digits that mpmath confirms, or undecided if it contradicts what was found."""
    sides = _sides(judged)
    if sides and judged.claim.kind == "decimal":
        digits = min(digits, len(judged.printed.as_tuple().digits))
    try:
        found = list(_agreements(*sides, judged, digits)) if sides else []
    except (CrossfeedError, *GIVING_UP):
        return judged
    for point, step in found:
        if step and step.conflict:
            where = ", ".join(f"{x} = {value}" for x, value in point.items())
            values = " against ".join(step.conflict) + (f" at {where}" if where else "")
            reason = f"mpmath contradicts the integral ({values}); please report this"
            return replace(judged, judgement=Judgement("undecided", reason))
    if not (least := min((step.digits if step else 0 for _, step in found), default=0)):
        return judged
    limit = ", which is as far as its rules got" * (least < digits)
    judgement = judged.judgement.noting(f"By mpmath the integral agrees to {least} digits{limit}.")
    return replace(judged, judgement=judgement, mpmath_digits=least)


def _sides(judged: Judged) -> tuple[sp.Expr, sp.Expr] | None:
    """The defining integral and what was derived from it, or an integral that was found to hold."""
    claim = judged.claim
    if claim.kind not in ("formula", "decimal") or judged.verdict == "undecided":
        return None
    if claim.integral is None and not judged.judgement.holds:
        return None
    sides = claim.integral() if claim.integral else judged.printed, judged.derived
    if claim.kind == "decimal":
        sides = judged.derived, as_rational(judged.printed)
    applies = all(isinstance(s, sp.Expr) for s in sides) and sp.Tuple(*sides).has(sp.Integral)
    if applies and claim.evaluate and not claim.integral and any(map(_takes_minutes, sides)):
        return None  # The file does it exactly, from pieces that are validated one by one.
    return sides if applies else None


def _takes_minutes(side: sp.Expr) -> bool:
    """A triple integral does, unless it is of polynomials between planes."""
    variables = {x for integral in side.atoms(sp.Integral) for x in integral.variables}
    edges = (as_polynomial(step.args[0], *variables) for step in side.atoms(sp.Heaviside))
    return folds(side) > 2 and (
        side.has(sp.exp) or any(edge is None or edge.total_degree() > 1 for edge in edges)
    )


def _agreements(
    left: sp.Expr, right: sp.Expr, judged: Judged, digits: int
) -> Iterator[tuple[Point, Agreement | None]]:
    """At a point in each piece of the formula; a multiple integral, being dear, at one only."""
    domain = Domain([left, right], judged.assumptions)
    left, right = domain.own(left), domain.own(right)
    points = points_for(domain, left, right)
    chosen = points.every("generic", MAX_POINTS) or list(points.some(["generic"], MAX_POINTS))
    if max(folds(left), folds(right)) > 1:
        chosen = list(islice((p for p in chosen if right.subs(p) != 0), 1)) or chosen[:1]
    seconds = SECONDS * max(1, digits / 50)
    for point in chosen:
        yield point, (found := agreement(left.subs(point), right.subs(point), digits, seconds))
        if found is None or found.digits < digits:
            return
