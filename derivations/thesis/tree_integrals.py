"""The integrals over (s, t) that both laws of the tree model need, and their steps.

Given S = s and T = t, the chance that T > S*X is J_minus(s, t) from X < 1 and J_plus(s, t) from
X > 1. Both depend on t/s alone, so the plane falls into wedges on which they are rational.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import groupby, pairwise

import sympy as sp
from sympy import Integral, Piecewise

from crossfeed_sym.claims import Section

from .integration import Point, by_sympy, carried_out, evaluated, near
from .two_species import eta, s, scaled_triangular, t, x, y

rho = sp.Symbol("rho", positive=True)
RAYS = (sp.S.Zero, 1 - eta, 1 / (1 + eta), sp.S.One)  # The values of t/s, below the diagonal.
SWAP = {s: t, t: s}


def swapped(formula: sp.Basic) -> sp.Basic:
    return formula.xreplace(SWAP)


@cache
def _below_ratio(low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """The chance that low < X < high and X < t/s, from the library's density."""
    density = near(scaled_triangular(x), {x: (low + high) / 2})
    part, whole = (evaluated(Integral(density, (x, low, end))) for end in (t / s, high))
    return Piecewise((0, t < low * s), (part, t < high * s), (whole, True))


chance_minus = partial(_below_ratio, 1 - eta, sp.S.One)
chance_plus = partial(_below_ratio, sp.S.One, 1 + eta)


@cache
def products() -> dict[int, sp.Expr]:
    """The integrands of I_1 to I_4, numbered as in (B.106)-(B.109)."""
    minus, plus = chance_minus(), chance_plus()
    pairs = ((plus, plus), (minus, plus), (minus, minus), (plus, minus))
    return {k: first * swapped(second) for k, (first, second) in enumerate(pairs, 1)}


def around(integrand: sp.Expr, point: Point) -> sp.Expr:
    """The integrand around a point (s, t), with its integrals over x and y done."""
    done = {}
    for one in integrand.atoms(Integral):  # One over y is one over x, with s and t exchanged.
        is_over_y = one.variables == [y]
        same = swapped(one).xreplace({y: x}) if is_over_y else one
        value = carried_out(same, {s: point[t], t: point[s]} if is_over_y else point)
        done[one] = swapped(value) if is_over_y else value
    return near(integrand.xreplace(done), point)


def _runs(formula: Callable[[sp.Expr], sp.Expr]) -> Iterator[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    """The first and last ray of each wedge on which a formula has one form, and is not 0."""
    for piece, run in groupby(pairwise(RAYS), lambda rays: sp.factor(formula(sum(rays) / 2))):
        low, *_, high = (ray for rays in run for ray in rays)
        if piece != 0:
            yield low, high, piece


@cache
def wedges(integrand: sp.Expr, weight: sp.Expr, end: sp.Expr) -> tuple[Integral, ...]:
    """The integral over 0 < s, t < end. What lies above the diagonal is mirrored in it."""

    def both_sides(ratio: sp.Expr) -> sp.Expr:
        below, above = ({s: 1, t: ratio}, {s: ratio, t: 1})
        return around(integrand, below) + swapped(around(integrand, above))

    return tuple(
        Integral(weight * piece, (t, low * s, high * s), (s, 0, end))
        for low, high, piece in _runs(both_sides)
    )


@cache
def in_wedges(product: sp.Expr) -> sp.Expr:
    """A product of the two chances, with one case for each wedge on which it is not 0."""
    cases = []
    for low, high, piece in _runs(lambda ratio: near(product, {s: 1, t: ratio})):
        cases.append((piece, (low * s < t) & (t <= high * s)))
    for low, high, piece in _runs(lambda ratio: near(product, {s: ratio, t: 1})):
        cases.append((piece, (low * t < s) & (s <= high * t)))
    return Piecewise(*cases, (0, True))


def over_plane(formula: sp.Expr) -> sp.Expr:
    """A formula with its integrals over a square or quadrant of (s, t) done."""
    done = {}
    for one in (one for one in formula.atoms(Integral) if s in one.variables):
        *inner, _, (_, _, end) = one.limits
        integrand = one.function
        for limits in inner:  # The parts in x and in y are separate factors.
            rest, part = integrand.as_independent(limits[0], as_Add=False)
            integrand = rest * Integral(part, limits)
        weight = sp.Mul(*(f for f in sp.Mul.make_args(integrand) if f.func is sp.exp))
        if weight != swapped(weight):
            raise ArithmeticError("only a weight that is symmetric in s and t can be mirrored")
        done[one] = by_ratio(sp.Add(*wedges(integrand / weight, weight, end)))
    return tidy(formula.xreplace(done))


@cache
def along_rays(wedge: Integral) -> Integral:
    """With t = rho*s, the integral over s is elementary and leaves a rational function of rho."""
    (_, low, high), outer = wedge.limits
    exponential = sp.Mul(*(f for f in sp.Mul.make_args(wedge.function) if f.func is sp.exp))
    rational = sp.factor(s * (wedge.function / exponential).subs(t, rho * s))
    along_ray = evaluated(Integral(rational * exponential.subs(t, rho * s), outer))
    return Integral(along_ray, (rho, sp.cancel(low / s), sp.cancel(high / s)))


@cache
def partial_fractions(rational: sp.Expr) -> sp.Expr:
    terms = (
        term.as_independent(rho, as_Add=False) for term in sp.Add.make_args(rational.apart(rho))
    )
    return sp.Add(*(sp.factor(constant) * part for constant, part in terms))


@cache
def antiderivative(rational: sp.Expr) -> sp.Expr:
    found = []
    for term in sp.Add.make_args(partial_fractions(rational)):
        constant, part = term.as_independent(rho, as_Add=False)
        base, n = part.as_base_exp() if part.has(rho) else (rho, 0)
        found.append(constant * (sp.log(base) if n == -1 else base ** (n + 1) / (n + 1)))
    return sp.Add(*found)


@cache
def by_ratio(formula: sp.Expr) -> sp.Expr:
    """A formula with its integrals over wedges done."""
    done = {}
    for wedge in formula.atoms(Integral):
        single = along_rays(wedge)
        primitive, ((_, low, high),) = antiderivative(single.function), single.limits
        done[wedge] = primitive.subs(rho, high) - primitive.subs(rho, low)
    return tidy(formula.xreplace(done))


def tidy(formula: sp.Expr) -> sp.Expr:
    """One factored coefficient for each logarithm."""
    formula = formula.replace(sp.log, lambda a: sp.expand_log(sp.log(sp.together(a)), force=True))
    marks = {logarithm: sp.Dummy() for logarithm in formula.atoms(sp.log)}
    marked = formula.xreplace(marks)
    rest = marked.xreplace(dict.fromkeys(marks.values(), sp.S.Zero))
    return sp.factor(rest) + sum(sp.factor(marked.diff(mark)) * log for log, mark in marks.items())


def state_wedge(page: Section, name: str, wedge: Callable[[], Integral], where: str) -> None:
    """The steps from the integral over one wedge to its antiderivative."""

    def over_s() -> Integral:
        integrand = sp.factor(s * wedge().function.subs(t, rho * s))
        return Integral(sp.powsimp(integrand), wedge().limits[1])

    def rational() -> sp.Expr:
        return along_rays(wedge()).function

    page.step(
        f"{name}/substitution",
        over_s,
        rational,
        lead=f"Substitute `t = rho s`, `d t = s d rho`, and integrate over `s`. For {where},",
        evaluate=by_sympy,
        verdict="proved",
    )
    page.step(
        f"{name}/partial-fractions",
        rational,
        lambda: partial_fractions(rational()),
        lead="In partial fractions,",
        verdict="proved",
    )
    page.step(
        f"{name}/antiderivative",
        lambda: Integral(rational(), rho),
        lambda: antiderivative(rational()),
        lead="and so",
        evaluate=lambda side: side.diff(rho),
        verdict="proved",
    )
