"""Whether two conditions are equivalent, and whether a formula keeps its sign."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, product

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.factoring import factor_list
from crossfeed_sym._core.symbols import ALLOWED, DECLARED
from crossfeed_sym._numeric.pointwise.breakpoints import boundaries
from crossfeed_sym._numeric.pointwise.functions import sign
from crossfeed_sym._numeric.pointwise.values import OPERATORS, Point, truth_at, value_at
from crossfeed_sym._verification.judge.decimals import spelled
from crossfeed_sym._verification.judge.domain import Domain, derivatives_taken
from crossfeed_sym._verification.judge.points import Points
from crossfeed_sym._verification.judge.record import APART, Judgement, Witness

MAX_CELLS, MAX_FACTORS, SAMPLES = 4000, 12, 900


def equivalent(left: sp.Basic, right: sp.Basic, assumptions: Iterable[sp.Basic]) -> Judgement:
    """Equivalent off their boundaries. Equations are compared where they hold, too."""
    for side in (left, right):
        if not isinstance(side, sp.logic.boolalg.Boolean) or side.is_Symbol:
            raise InputError("a criterion must be a condition, such as a > 0")
    domain = Domain([left, right], assumptions)
    left, right = domain.own(left), domain.own(right)
    has_equations = left.has(sp.Eq, sp.Ne) or right.has(sp.Eq, sp.Ne)
    if left == right or _same_by_signs(left, right, domain, has_equations):
        return Judgement("proved", "the conditions match for all signs of their factors")
    found = boundaries(left) | boundaries(right)
    points = Points(domain, found)
    cells = points.every("simple", MAX_CELLS) if points.space.is_exact else None
    is_whole = bool(cells and points.space.is_exact and not domain.integers)
    strict = boundaries(
        sp.Tuple(*(r for s in (left, right) for r in s.atoms(sp.Lt, sp.Le, sp.Gt, sp.Ge)))
    )
    off_boundaries = sp.And(*(sp.Ne(boundary, 0, evaluate=False) for boundary in strict))
    count, unknown = 0, 0
    for point in _trials(points, cells if is_whole else None, has_equations, left, right):
        if not (is_whole and not has_equations) and not truth_at(off_boundaries, point):
            continue
        truths = [truth_at(side, point) for side in (left, right)]
        if None in truths:
            unknown += 1
        elif truths[0] != truths[1]:
            point = (
                _plainer(point, points, left, right, off_boundaries) if len(point) > 2 else point
            )
            shown = [str(truth_at(side, point)).lower() for side in (left, right)]
            place = {x.name: str(point[x]) for x in domain.symbols}
            return Judgement("differs", APART, witness=Witness(place, *shown))
        else:
            count += 1
    if not count or unknown > count:
        return Judgement("undecided", "the conditions have no truth value on much of the domain")
    if is_whole and not unknown and not has_equations:
        where = f"each of the {count} cells" if count > 1 else "the one cell"
        return Judgement("proved", f"it holds on {where} of the domain")
    return Judgement("agrees", f"it holds at {count} points")


def _trials(
    points: Points, cells: list[Point] | None, has_equations: bool, *sides: sp.Basic
) -> Iterator[Point]:
    samples = 30 if any(side.has(*OPERATORS) for side in sides) else SAMPLES
    if cells is not None:
        yield from sorted(cells, key=lambda cell: sum(abs(v.p) + v.q for v in cell.values()))
    else:
        samples //= 5 if len(points.symbols) == 1 else 1
        yield from points.every("simple", 200) or points.some(["small"], samples // 3)
        yield from points.every("edge", 200) or ()
        yield from chain(
            points.some(["generic"], samples // 3), points.some(["wide"], samples // 3)
        )
    if has_equations:
        yield from points.every("boundary", MAX_CELLS) or points.some(["boundary", "small"], 500)


def _plainer(
    point: Point, points: Points, left: sp.Basic, right: sp.Basic, off_boundaries: sp.Basic
) -> Point:
    """A witness in small whole numbers, if one turns up."""
    conditions = [*points.domain.conditions, off_boundaries]

    def is_witness(trial: Point) -> bool:
        differs = {truth_at(side, trial) for side in (left, right)} == {True, False}
        return differs and all(truth_at(condition, trial) for condition in conditions)

    if all(value.is_Integer and abs(value) <= 3 for value in point.values()):
        return point
    draws = (
        {x: sp.Integer(points.random.randint(-reach, reach)) for x in point}
        for reach in (2, 3, 5, 9, 20)
        for _ in range(200)
    )
    # Criteria are often homogeneous, and then a multiple of a witness is one too.
    scaled = (
        {x: sp.floor(v * 3**n / 2**n + sp.S.Half) for x, v in point.items()} for n in range(30)
    )
    found = dict(next((trial for trial in chain(draws, scaled) if is_witness(trial)), point))
    for x in [*found] * 4:
        smaller = sorted(range(-9, 10), key=lambda n: (abs(n), -n))
        trials = (
            {**found, x: sp.Integer(n)}
            for n in smaller
            if abs(n) < abs(found[x]) or not found[x].is_Integer
        )
        found = next(filter(is_witness, trials), found)
    return found


def _same_by_signs(left: sp.Basic, right: sp.Basic, domain: Domain, has_equations: bool) -> bool:
    """Whether they agree however the signs of their irreducible factors fall."""
    relations = sp.Tuple(left, right).atoms(sp.core.relational.Relational)
    if has_equations or not all((r.lhs - r.rhs).is_rational_function() for r in relations):
        return False
    split = {r: _odd_factors(r.lhs - r.rhs) for r in relations}
    factors = set().union(*(odd for _, odd in split.values()))
    if len(factors) > MAX_FACTORS:
        return False
    known = [c for c in domain.conditions if isinstance(c, sp.Lt | sp.Le | sp.Gt | sp.Ge)]
    known = [c for c in known if (c.lhs - c.rhs).is_rational_function()]
    split |= {c: parts for c in known if (parts := _odd_factors(c.lhs - c.rhs))[1] <= factors}
    for signs in product((1, -1), repeat=len(factors)):
        negative = {f for f, s in zip(factors, signs, strict=True) if s < 0}
        truths = {
            r: sp.S(constant * (-1) ** len(odd & negative) in ALLOWED[r.rel_op])
            for r, (constant, odd) in split.items()
        }
        is_allowed = all(truths.get(c, True) for c in known)
        if is_allowed and left.xreplace(truths) != right.xreplace(truths):
            return False
    return True


def _odd_factors(expr: sp.Expr) -> tuple[int, set[sp.Expr]]:
    constant, parts = factor_list(expr)
    numbers = sp.Mul(constant, *(part**n for part, n in parts if part.is_number))
    return int(sp.sign(numbers)), {part for part, n in parts if n % 2 and not part.is_number}


def keeps_sign(formula: sp.Expr, word: str, assumptions: Iterable[sp.Basic]) -> Judgement:
    assumptions = list(assumptions)
    domain = Domain([formula], assumptions)
    formula = derivatives_taken(domain.own(formula))
    if not formula.free_symbols:
        value = value_at(formula, {}, 50)
        if sign(value) is None:
            return Judgement("undecided", "the value cannot be told from zero")
        if sign(value) in ALLOWED[DECLARED[word].rel_op]:
            return Judgement(
                "agrees" if formula.has(*OPERATORS) else "proved", f"it is {spelled(value)}"
            )
        return Judgement("differs", APART, witness=Witness({}, word, spelled(value)))
    judgement = equivalent(DECLARED[word](formula, 0), sp.true, domain.conditions)
    if judgement.witness is None:
        return judgement
    point = {sp.Symbol(x): sp.Rational(value) for x, value in judgement.witness.point.items()}
    shown = replace(judgement.witness, left=word, right=spelled(value_at(formula, point, 20)))
    return Judgement("differs", APART, witness=shown)
