"""Integrals done exactly, as by hand: cut where the integrand changes form, then from the inside.

The library's own route is another, so each is a check on the other.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import combinations, pairwise, product

import sympy as sp
from sympy import Integral, oo

from crossfeed_sym.claims import Section

from .two_species import HALF, eta, lam

Point = Mapping[sp.Symbol, sp.Expr | int]  # Its coordinates may depend on eta.
Range = tuple[sp.Symbol, sp.Expr | int, sp.Expr | int]
TRIED = (sp.Rational(1, 100), HALF, sp.Rational(99, 100))  # Values of eta.


def _number(formula: sp.Basic, point: Point, at: sp.Expr = HALF) -> sp.Basic:
    parameters = {eta: at, lam: sp.S.One}
    place = {variable: sp.S(value).xreplace(parameters) for variable, value in point.items()}
    return formula.xreplace(parameters | place)


def near(formula: sp.Expr, point: Point) -> sp.Expr:
    """The piece of a formula that holds around a point, which must lie inside it for every eta."""
    if not formula.has(sp.Piecewise, sp.Heaviside, sp.Abs, sp.Max):
        return formula
    if formula.is_Piecewise:
        return near(next(piece for piece, where in formula.args if _number(where, point)), point)
    if isinstance(formula, sp.Heaviside):
        return _number(formula, point)
    parts = [near(part, point) for part in formula.args]
    if isinstance(formula, sp.Abs):
        return sp.sign(_number(parts[0], point)) * parts[0]
    if isinstance(formula, sp.Max):
        return max(parts, key=partial(_number, point=point))
    return formula.func(*parts)


def _kinks(formula: sp.Expr) -> set[sp.Expr]:
    """What vanishes where the formula changes form."""
    found = {relation.lhs - relation.rhs for relation in formula.atoms(sp.Rel)}
    found |= {switch.args[0] for switch in formula.atoms(sp.Heaviside, sp.Abs)}
    found |= {larger.args[1] - larger.args[0] for larger in formula.atoms(sp.Max)}
    return {
        kink.replace(sp.Abs, lambda inside, sign=sign: sign * inside)
        for kink, sign in product(found, (1, -1))
    }


def _roots(kinks: set[sp.Expr], variable: sp.Symbol) -> set[sp.Expr]:
    """Every kink is linear in each variable."""
    own = (kink for kink in kinks if kink.has(variable))
    return {sp.cancel(-kink.subs(variable, 0) / kink.diff(variable)) for kink in own}


def _shadow(kinks: set[sp.Expr], inner: Sequence[Range]) -> set[sp.Expr]:
    """The kinks left after the inner integrals: where two cuts, or a cut and a limit, meet."""
    for variable, *ends in inner:
        cuts = _roots(kinks, variable) | {sp.S(end) for end in ends if end not in (oo, -oo)}
        kinks = {kink for kink in kinks if not kink.has(variable)}
        kinks |= {sp.numer(sp.together(a - b)) for a, b in combinations(cuts, 2)}
    return kinks


def _intervals(kinks: set[sp.Expr], limits: Range, point: Point) -> Iterator[tuple[sp.Expr, ...]]:
    """The ends of each stretch between kinks, and a value inside it."""
    variable, start, stop = map(sp.S, limits)
    roots, orders = sorted(_roots(kinks, variable), key=sp.default_sort_key), set()
    for at in TRIED:
        size = partial(_number, point=point, at=at)
        orders.add(
            tuple(sorted((r for r in roots if size(start) < size(r) < size(stop)), key=size))
        )
    if len(orders) > 1:
        raise ArithmeticError("the pieces of the integral change with eta")
    for low, high in pairwise([start, *orders.pop(), stop]):
        inside = high - 1 if low == -oo else low + 1 if high == oo else (low + high) / 2
        yield low, high, sp.S.Zero if inside.is_infinite else inside.subs(point)


def cut(integral: Integral, point: Point | None = None) -> list[Integral]:
    """Integrals without cases that sum to it. ``point`` places its free variables."""
    kinks, ranges = _kinks(integral.function), integral.limits
    shadows = [_shadow(kinks, ranges[:depth]) for depth in range(len(ranges))]

    def cells(depth: int, outer: list[Range], place: Point) -> Iterator[Integral]:
        if depth < 0:
            if (piece := near(integral.function, place)) != 0:
                yield Integral(piece, *outer)
            return
        variable = ranges[depth][0]
        for low, high, inside in _intervals(shadows[depth], ranges[depth], place):
            yield from cells(
                depth - 1, [(variable, low, high), *outer], {**place, variable: inside}
            )

    return list(cells(len(ranges) - 1, [], point or {}))


def carried_out(formula: sp.Expr, point: Point | None = None) -> sp.Expr:
    """The formula with its integrals done, around a point."""
    place = tuple((point or {}).items())
    return formula.xreplace({one: _carried_out(one, place) for one in formula.atoms(Integral)})


@cache
def _carried_out(integral: Integral, place: tuple[tuple[sp.Symbol, sp.Expr], ...]) -> sp.Expr:
    return evaluated(sp.Add(*cut(integral, dict(place))))


def by_cases_in(variable: sp.Symbol, formula: sp.Expr, point: Point | None = None) -> sp.Expr:
    """The same, for every value of one variable."""
    if not (integrals := formula.atoms(Integral)):
        return formula
    kinks = set().union(*(_shadow(_kinks(one.function), one.limits) for one in integrals))
    place = dict(point or {})
    pieces = [
        (carried_out(formula, {**place, variable: inside}), variable < high)
        for _, high, inside in _intervals(kinks, (variable, -oo, oo), place)
    ]
    return sp.Piecewise(*pieces)


def by_sympy(formula: sp.Expr) -> sp.Expr:
    """Single integrals by SymPy, which checks a step. Term by term it is quick."""

    def done(integral: Integral) -> sp.Expr:
        (limits,) = integral.limits
        constant, rest = integral.function.as_independent(limits[0], as_Add=False)
        terms = sp.Add.make_args(sp.expand_mul(rest))
        parts = (term.as_independent(limits[0], as_Add=False) for term in terms)
        return constant * sum(c * sp.integrate(sp.powsimp(part), limits) for c, part in parts)

    return formula.xreplace({one: done(one) for one in formula.atoms(Integral)})


def in_turn(
    page: Section, equation: str, first: sp.Expr, *outer: tuple[sp.Expr, Range], lead: str = ""
) -> None:
    """State a repeated integral one variable at a time.

    ``first`` is the innermost integral, and each of ``outer`` a factor and a range.
    """

    @cache
    def line(depth: int) -> sp.Expr:
        if depth == 0:
            return first
        factor, limits = outer[depth - 1]
        return Integral(factor * value(depth - 1), limits)

    def value(depth: int) -> sp.Expr:
        return evaluated(line(depth))

    variables = [min(first.atoms(Integral), key=str).variables[0], *(r[0] for _, r in outer)]
    for depth, variable in enumerate(variables):
        page.step(
            f"{equation}/over-{variable}",
            partial(line, depth),
            partial(value, depth),
            lead=f"Then over `{variable}`:" if depth else f"{lead} Over `{variable}`:",
            evaluate=by_sympy,
            verdict="proved",
        )


@cache
def evaluated(expr: sp.Expr) -> sp.Expr:
    """Integrals of polynomials times exponentials, carried out from the inside, term by term."""
    if not isinstance(expr, Integral):
        return _collected(expr.func(*map(evaluated, expr.args))) if expr.has(Integral) else expr
    body = evaluated(expr.function)
    for variable, low, high in expr.limits:
        body = sp.Add(*(_between(*term, variable, low, high) for term in _exponentials(body)))
    return _collected(body)


def _collected(expr: sp.Expr) -> sp.Expr:
    """One factored coefficient for each exponential."""
    return sp.Add(*(sp.factor(factor) * sp.exp(power) for power, factor in _exponentials(expr)))


def _exponentials(expr: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """Each exponent, with the factor of its exponential."""
    if expr.func is sp.exp:
        return [(sp.expand(expr.exp), sp.S.One)]
    if not expr.has(sp.exp):
        return [(sp.S.Zero, expr)]
    parts = [_exponentials(arg) for arg in expr.args]
    terms = [term for part in parts for term in part]
    if expr.is_Mul:
        choices = (list(zip(*choice, strict=True)) for choice in product(*parts))
        terms = [(sp.Add(*powers), sp.Mul(*factors)) for powers, factors in choices]
    powers = dict.fromkeys(power for power, _ in terms)
    return [(power, sp.Add(*(factor for own, factor in terms if own == power))) for power in powers]


def _by_parts(power: sp.Expr, polynomial: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The factor of exp(power) in the antiderivative of polynomial*exp(power)."""
    rate = sp.factor(power.diff(variable))
    if rate == 0 or polynomial == 0:
        return sp.Poly(polynomial, variable).integrate().as_expr()
    orders = range(sp.degree(polynomial, variable) + 1)
    return sum(polynomial.diff(variable, k) / rate / (-rate) ** k for k in orders)


def _between(
    power: sp.Expr, polynomial: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> sp.Expr:
    factor = _by_parts(power, polynomial, variable)

    def at(end: sp.Expr) -> sp.Expr:
        if not end.is_infinite:
            return factor.subs(variable, end) * sp.exp(sp.expand(power.subs(variable, end)))
        if factor != 0 and not _number(power.diff(variable) * end, {}).is_extended_negative:
            raise ArithmeticError("the integral diverges")
        return sp.S.Zero

    return at(high) - at(low)


def state_antiderivative(
    page: Section,
    equation: str,
    integrand: Callable[[], sp.Expr],
    variable: sp.Symbol,
    lead: str,
    assume: Sequence[str] = (),
) -> None:
    """Of polynomials times exponentials. It is checked by differentiating."""

    def derive() -> sp.Expr:
        terms = _exponentials(integrand())
        return sp.Add(*(sp.factor(_by_parts(*term, variable)) * sp.exp(term[0]) for term in terms))

    page.step(
        equation,
        lambda: Integral(integrand(), variable),
        derive,
        lead=lead,
        assume=assume,
        evaluate=lambda side: side.diff(variable),
        verdict="proved",
    )
