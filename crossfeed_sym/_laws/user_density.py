"""A density that a user typed: cut where it is not smooth, and checked to be one."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

import numpy as np
import sympy as sp

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import InputError, UndecidedError
from crossfeed_sym._core.rationals import as_rational
from crossfeed_sym._core.real_roots import real_roots
from crossfeed_sym._exact.measures import monomials
from crossfeed_sym._exact.ranges import between
from crossfeed_sym._laws.composites import closed_mass
from crossfeed_sym._laws.families import MAX_PARTS, ordered
from crossfeed_sym._laws.law import BELL, Part, Standard
from crossfeed_sym._numeric.balls import ball
from crossfeed_sym._numeric.quadrature.arithmetic import Arithmetic
from crossfeed_sym._numeric.quadrature.densities import SCOUT, arcs, extrema, total_mass, x
from crossfeed_sym._numeric.quadrature.spans import finite
from crossfeed_sym._numeric.quadrature.tables import Goal
from crossfeed_sym._numeric.sampling.inversion import inverse_sampler

MAX_DEGREE = 1000
SECONDS = 10


def pdf(formula: sp.Expr, low: sp.Expr = -sp.oo, high: sp.Expr = sp.oo) -> Standard:
    ordered(low=low, high=high)
    if formula.has(sp.Integral, sp.Sum, sp.Derivative, sp.floor, sp.ceiling, sp.I):
        raise InputError(
            "the density must be a real formula with no integral, sum, derivative or floor"
        )
    if any(p.exp.is_number and abs(p.exp) > MAX_DEGREE for p in formula.atoms(sp.Pow) if p.has(x)):
        raise InputError(f"a power in the density is past the limit of {MAX_DEGREE}")
    standard = within(SECONDS, lambda: _checked(formula, low, high))
    if standard is None:
        raise UndecidedError(f"could not confirm within {SECONDS} s that this is a density")
    return standard


def _checked(formula: sp.Expr, low: sp.Expr, high: sp.Expr) -> Standard:
    formula = formula.replace(
        lambda f: f.is_Pow and f.base.is_positive and f.exp.has(x),
        lambda f: sp.exp(f.exp * sp.log(f.base)),
    )
    typed = Part(formula, low, high)
    location, scale, whole = _as_normal(typed) or _standardised(typed)
    parts = tuple(part for part in smooth_parts(whole) if part.density != 0)
    for part in parts:
        place = _negative_at(part)
        if place is not None:
            shown = sp.N(location + scale * place, 6)
            raise InputError(f"the density is negative or not real near x = {shown}")
    _require_unit_mass(parts)
    return Standard(parts, inverse_sampler(parts), location, scale)


def _as_normal(part: Part) -> tuple[sp.Expr, sp.Expr, Part] | None:
    """The mean and spread of a normal density, however it is written."""
    curve = sp.powsimp(part.density.as_independent(x, as_Add=False)[1])
    if part[1:] != BELL[1:] or curve.func is not sp.exp or curve.free_symbols != {x}:
        return None
    bend = -curve.exp.diff(x, 2)
    if bend.has(x) or not bend.is_positive:
        return None
    mean, sd = curve.exp.diff(x).subs(x, 0) / bend, 1 / sp.sqrt(bend)
    is_normal = sp.simplify(_in_units(part, mean, sd).density / BELL.density) == 1
    return (mean, sd, BELL) if is_normal else None


def _standardised(part: Part) -> tuple[sp.Expr, sp.Expr, Part]:
    """A location and scale that take every symbol, or an irrational end or rate, out of it."""
    density, low, high = part
    names = sorted(sp.Tuple(*part).free_symbols - {x}, key=str)
    ends = [end for end in (low, high) if not end.is_infinite]
    rates = [f.exp.diff(x) for f in density.atoms(sp.exp)]
    scales = [high - low] * (len(ends) == 2) + [1 / r for r in rates if r != 0 and not r.has(x)]
    if not names:
        odd = [s for s in scales if not s.is_Rational]
        if not odd and all(end.is_Rational for end in ends):
            return sp.S.Zero, sp.S.One, part
        location, scale = (*ends, sp.S.Zero)[0], abs((*odd, sp.S.One)[0])
        return location, scale, _in_units(part, location, scale)
    signed = {name: sp.Dummy(name.name, positive=True) for name in names}
    scales = [-s if s.xreplace(signed).is_negative else s for s in scales]
    scales += [sp.S.One, *(name**power for name in names for power in (1, -1, sp.S.Half))]
    for location in [*ends, sp.S.Zero, *names]:
        for scale in scales:
            moved = _in_units(part, location, scale)
            trial = Part(*(sp.simplify(item.xreplace(signed)) for item in moved))
            if sp.Tuple(*trial).free_symbols <= {x}:
                return location, scale, trial
    if not density.has(x):
        raise InputError("write the density as a formula in x")
    raise InputError(
        f"a symbol in a density must be a location or a scale; give {names[0]} a value"
    )


def _in_units(part: Part, location: sp.Expr, scale: sp.Expr) -> Part:
    density = (part.density.xreplace({x: location + scale * x}) * scale).replace(
        lambda f: f.func is sp.exp, lambda f: sp.exp(sp.expand(f.exp))
    )
    low, high = (e if e.is_infinite else sp.cancel((e - location) / scale) for e in part[1:])
    return Part(density, low, high)


def switches(density: sp.Expr) -> Iterator[sp.Expr]:
    """The expressions at whose zeros the density may have a kink, a jump or a pole."""
    for node in sp.preorder_traversal(density):
        if not node.has(x):
            continue
        if node.func in (sp.Abs, sp.sign, sp.Heaviside, sp.log):
            yield node.args[0]
        elif node.func in (sp.Min, sp.Max):
            yield from (a - b for i, a in enumerate(node.args) for b in node.args[:i])
        elif node.is_Relational:
            yield node.lhs - node.rhs
        elif node.is_Pow and not (node.exp.is_Integer and node.exp > 0) and node.base.has(x):
            yield node.base


def zeros(expr: sp.Expr, low: sp.Expr, high: sp.Expr) -> list[sp.Expr] | None:
    real = sp.Dummy(real=True)
    expr = expr.xreplace({x: real})
    if expr.is_positive or expr.is_negative:
        return []
    try:
        found = sp.solveset(expr, real, sp.Interval.open(low, high))
    except (NotImplementedError, TypeError, ValueError):
        return None
    return list(found) if found.is_FiniteSet or found.is_empty else None


def smooth_parts(whole: Part) -> Iterator[Part]:
    density, low, high = whole
    cuts: set[sp.Expr] = set()
    # Inner switches first: an outer one is solved once the inner ones are resolved.
    for switch in sorted(set(switches(density)), key=sp.count_ops):
        cuts = set(zeros(switch, low, high) or ())
        if cuts or (_is_branching(switch) and _branch(switch, low, high) != switch):
            break
        if zeros(switch, low, high) is None and _is_branching(density):
            raise InputError(f"cannot find where {switch} changes sign; use Piecewise with numbers")
    if len(cuts) > MAX_PARTS:
        raise InputError(f"the density has more than {MAX_PARTS} pieces")
    if cuts:
        for a, b in pairwise([low, *sorted(cuts), high]):
            yield from smooth_parts(Part(density, a, b))
    elif _is_branching(density):
        yield from smooth_parts(Part(_branch(density, low, high), low, high))
    else:
        yield whole


def _is_branching(expr: sp.Expr) -> bool:
    return any(
        f.has(x) for f in expr.atoms(sp.Abs, sp.sign, sp.Heaviside, sp.Min, sp.Max, sp.Piecewise)
    )


def _branch(expr: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """With each innermost branching replaced by the branch that holds, if one holds throughout."""
    if not _is_branching(expr):
        return expr
    at = {x: between(low, high)}
    tests = [c for _, c in expr.args] if expr.is_Piecewise else expr.args
    if any(_is_branching(test) for test in tests) or expr.is_Add or expr.is_Mul:
        return expr.func(*(_branch(arg, low, high) for arg in expr.args))
    if expr.is_Piecewise:
        return next((value for value, condition in expr.args if condition.subs(at)), sp.S.Zero)
    if expr.func in (sp.Min, sp.Max):
        return (min if expr.func is sp.Min else max)(expr.args, key=lambda arg: arg.subs(at))
    if expr.func is sp.Abs:
        return expr.args[0] * sp.sign(expr.args[0].subs(at))
    return expr.subs(at)


def _negative_at(part: Part) -> sp.Expr | None:
    """A place where the density is negative: found exactly for a polynomial, else by a search."""
    density, low, high = part
    terms = monomials(density, x)
    if terms and len({(t.rate, t.shift) for t in terms}) == 1:
        unit = terms[0].weight
        polynomial = sp.Poly(sp.Add(*(t.weight / unit * x**t.power for t in terms)), x)
        if polynomial.domain.is_QQ or polynomial.domain.is_ZZ:
            roots = (as_rational(root.near(200)) for root in real_roots(polynomial))
            marks = [low, *(root for root in roots if low < root < high), high]
            places = (between(a, b) for a, b in pairwise(marks))
            return next((p for p in places if (unit * polynomial.as_expr().subs(x, p)) < 0), None)
    return _search_negative(part)


def _search_negative(part: Part) -> sp.Expr | None:
    middle = between(part.low, part.high)
    if not sp.N(part.density.subs(x, middle)).is_real:
        return middle
    for arc in arcs(*part):
        with SCOUT.working():
            dips = np.array([u for u, _ in extrema(arc, -1)], dtype=object)
            u = np.concatenate([SCOUT.array(np.sinh(np.arange(-1200, 1201) / 300)), dips])
            points = arc.span.points(u, SCOUT)
            below = np.flatnonzero(arc.density(points, SCOUT) < 0)
            if len(below):
                left, right = points.take(below[len(below) // 2])
                if finite(arc.span.low):
                    return arc.ends[0] + sp.Rational(SCOUT.fraction(left))
                return arc.ends[1] - sp.Rational(SCOUT.fraction(right))
    return None


def _require_unit_mass(parts: tuple[Part, ...]) -> None:
    try:
        masses = [closed_mass(part) for part in parts]
    except ArithmeticError:
        raise InputError("the density does not integrate to 1: its integral diverges") from None
    if None not in masses:
        total = sp.Add(*masses)
        if sp.simplify(total - 1) != 0 and not abs(ball(total + 1, 200) - 2) < 1e-190:
            raise InputError(f"the density integrates to {total}, not 1; divide it by that")
        return
    found = [arc for part in parts for arc in arcs(*part)]
    value, error = total_mass(found, Goal(Arithmetic.of_digits(40), 25))
    if error > max(value, Fraction(1)) / 1000:
        raise InputError("the density does not integrate to 1: its integral does not converge")
    if abs(value - 1) > 100 * error + Fraction(1, 10**22):
        if abs(value - 1) < 1e-3 and any(map(_oscillates, parts)):
            raise UndecidedError("quadrature cannot follow a density that oscillates for ever")
        shown = sp.N(sp.Rational(value), 6 if abs(value - 1) > 1e-4 else 24)
        raise InputError(
            f"the density integrates to {shown}, not 1; divide it by its exact integral"
        )


def _oscillates(part: Part) -> bool:
    """Whether it oscillates out to infinity, where the error of a quadrature is not known."""
    periodic = part.density.atoms(sp.sin, sp.cos, sp.sinc, sp.besselj)
    return any(end.is_infinite for end in part[1:]) and any(f.has(x) for f in periodic)
