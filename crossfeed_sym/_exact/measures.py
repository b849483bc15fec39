"""Laws that the eliminator takes, and the chance of linear inequalities in them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import product
from operator import mul
from typing import NamedTuple

import sympy as sp

from crossfeed_sym._core.polynomials import Quotient, Ring
from crossfeed_sym._core.rationals import as_fmpq, as_rational
from crossfeed_sym._exact.exponentials import ExpPoly
from crossfeed_sym._exact.functions import Function, Space

MAX_DEGREE = 100


class Monomial(NamedTuple):
    """weight * x**power * exp(rate*x + shift)"""

    weight: sp.Expr
    power: int
    rate: sp.Rational
    shift: sp.Rational


class Segment(NamedTuple):
    monomials: tuple[Monomial, ...]
    low: sp.Expr
    high: sp.Expr


@dataclass(frozen=True)
class Measure:
    """A density in segments with rational ends, and atoms given as (place, weight)."""

    segments: tuple[Segment, ...]
    atoms: tuple[tuple[sp.Rational, sp.Expr], ...] = ()

    @property
    def constants(self) -> list[sp.Expr]:
        """What a ring needs as generators to hold the weights."""
        weights = [m.weight for segment in self.segments for m in segment.monomials]
        weights += [weight for _, weight in self.atoms]
        return sorted(set().union(*map(_generators, weights)), key=sp.default_sort_key)

    @property
    def is_polynomial(self) -> bool:
        return not any(m.rate or m.shift for s in self.segments for m in s.monomials)


def _generators(weight: sp.Expr) -> set[sp.Expr]:
    if weight.is_Add or weight.is_Mul:
        return set().union(*map(_generators, weight.args))
    if weight.is_Pow and weight.exp.is_Integer and weight.exp > 0:
        return _generators(weight.base)
    return set() if weight.is_Rational else {weight}


def joint_weight(*weights: sp.Expr) -> sp.Expr:
    """Their product, left to the ring: SymPy would make exp(-2), no generator, of exp(-1)**2."""
    return sp.Mul(*weights, evaluate=False)


def _degree(expr: sp.Expr, x: sp.Symbol) -> int:
    """A bound on the terms that expanding would give; past the limit if it is not of the class."""
    if not expr.has(x):
        return 0
    if expr == x:
        return 1
    if expr.is_Add or expr.is_Mul:
        degrees = [_degree(arg, x) for arg in expr.args]
        return max(degrees) if expr.is_Add else sum(degrees)
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return int(expr.exp) * max(_degree(expr.base, x), 1)
    return 0 if expr.func is sp.exp and _degree(expr.exp, x) == 1 else MAX_DEGREE + 1


def monomials(density: sp.Expr, x: sp.Symbol) -> tuple[Monomial, ...] | None:
    """The density as an exponential polynomial with rational rates, if it is one."""
    density = density.replace(
        lambda f: f.func in (sp.sinh, sp.cosh) and f.has(x), lambda f: f.rewrite(sp.exp)
    )
    if _degree(density, x) > MAX_DEGREE:
        return None
    ring = Ring([x, *(_generators(density) - {x})])
    found = []
    for (power, *others), number in ring.polynomial(density).terms():
        weight, exponent = as_rational(number), sp.S.Zero
        for generator, n in zip(ring.generators[1:], map(int, others), strict=True):
            if generator.func is sp.exp or generator is sp.E:
                exponent += n * generator.as_base_exp()[1]
            else:
                weight *= generator**n
        offset, slope = sp.expand(exponent).as_independent(x, as_Add=True)
        shift, irrational = offset.as_coeff_Add()
        if not (slope / x).is_Rational:
            return None
        found.append(Monomial(weight * sp.exp(irrational), int(power), slope / x, shift))
    return tuple(found)


def density(space: Space, measure: Measure, at: sp.Expr, factor: sp.Expr = sp.S.One) -> Function:
    """The density of factor * X at a linear form, without the atoms."""
    ring = space.ring
    x, scale = ring.polynomial(at), ring.polynomial(factor)
    total = Function(space)
    for terms, low, high in measure.segments:
        value = ExpPoly.collect(
            (
                as_fmpq(rate) * x * (space.denominator / scale)
                + as_fmpq(shift) * space.denominator,
                Quotient(ring.polynomial(weight) * x**power, scale ** (power + 1)),
            )
            for weight, power, rate, shift in terms
        )
        bounds = [
            side * (at - end * factor) for side, end in ((1, low), (-1, high)) if end.is_finite
        ]
        total += space.function(value.reduced(), bounds)
    return total


def mass(segment: Segment) -> sp.Expr:
    """The integral over a segment. It raises ArithmeticError if there is none."""
    for term in segment.monomials:
        if (segment.high == sp.oo and term.rate >= 0) or (segment.low == -sp.oo and term.rate <= 0):
            raise ArithmeticError("the integral diverges")
    x, measure = sp.Dummy("x"), Measure((segment,))
    space = Space([x], constants=measure.constants)
    return space.expression(density(space, measure, x).integrate(x).value_at({}))


class Scaled(NamedTuple):
    """The law of factor * X."""

    measure: Measure
    factor: sp.Expr = sp.S.One


def chance(
    space: Space,
    laws: Mapping[sp.Symbol, Scaled],
    positive: Sequence[sp.Expr],
    nonnegative: Sequence[sp.Expr] = (),
) -> Function:
    """The probability that linear forms in independent variables have those signs."""
    total = Function(space)
    # Atoms go in first, while a tie can still be told from a win.
    for weight, places in _atom_choices(laws):
        weak = (sp.S(form.xreplace(places)) for form in nonnegative)
        forms = [sp.S(form.xreplace(places)) for form in positive]
        forms += [form for form in weak if sp.expand(form) != 0]
        continuous = {name: law for name, law in laws.items() if name not in places}
        total += space.constant(weight) * _integrate_all(space, continuous, forms)
    return total.disjoint()


def _atom_choices(
    laws: Mapping[sp.Symbol, Scaled],
) -> Iterator[tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]]:
    """Every way for some of the variables to sit on an atom, with its weight."""
    options = [
        [(weight, {name: place * factor}) for place, weight in measure.atoms]
        + ([(sp.S.One, {})] if measure.segments else [])
        for name, (measure, factor) in laws.items()
    ]
    for choice in product(*options):
        places = {name: place for _, chosen in choice for name, place in chosen.items()}
        yield joint_weight(*(weight for weight, _ in choice)), places


def _integrate_all(
    space: Space, laws: Mapping[sp.Symbol, Scaled], forms: Iterable[sp.Expr]
) -> Function:
    """Eliminate the least entangled variable first, from just the factors that hold it."""
    factors = [(form.free_symbols & set(laws), space.indicator(form)) for form in forms]
    waiting = list(laws)
    while waiting:
        name = min(waiting, key=lambda v: len(set().union(*(s for s, _ in factors if v in s))))
        waiting.remove(name)
        inside = [factor for factor in factors if name in factor[0]]
        factors = [factor for factor in factors if name not in factor[0]]
        start = density(space, laws[name].measure, name, laws[name].factor)
        integral = reduce(mul, (function for _, function in inside), start).integrate(name)
        factors.append((set().union(*(names for names, _ in inside)) - {name}, integral))
    return reduce(mul, (function for _, function in factors), space.constant(1))
