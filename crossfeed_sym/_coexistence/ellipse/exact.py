"""The exact law of an axis variable, and its quantile: in closed form, or to any digits."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import sympy as sp
from flint import ctx

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.rationals import as_fraction
from crossfeed_sym._exact.functions import Space
from crossfeed_sym._exact.measures import Measure, Scaled, chance
from crossfeed_sym._exact.ranges import Range, ranges_of
from crossfeed_sym._laws.law import Law
from crossfeed_sym._numeric.balls import ball, enclose, fraction
from crossfeed_sym._numeric.quadrature.densities import place_of
from crossfeed_sym._numeric.quadrature.estimates import Estimate
from crossfeed_sym._numeric.quadrature.quantiles import Bracket

xi = sp.Symbol("xi")
MAX_DEGREE, MAX_PIECES = 24, 40  # Past them the formulas fill pages, and quadrature is quicker.
SECONDS = 20
Term = tuple[Law, sp.Expr]  # factor * (A - B), for two draws of the law's standard variable


def exact_tail(*terms: Term) -> list[Range] | None:
    """P(sum of the terms > xi) from 0 upwards, if an exact route has it. Ranges begin closed."""
    varying = [(law, factor) for law, factor in terms if not law.is_constant]
    factors = [factor for _, factor in varying]
    if not varying:
        return [Range(sp.S.Zero, sp.oo, sp.S.Zero)]
    # These two families are stable: variances add in the one, and scales in the other.
    if all(law.is_normal for law, _ in varying):
        deviation = sp.sqrt(2 * sum(factor**2 for factor in factors))
        return [Range(sp.S.Zero, sp.oo, sp.erfc(xi / (sp.sqrt(2) * deviation)) / 2)]
    if all(law.family == "cauchy" for law, _ in varying):
        return [Range(sp.S.Zero, sp.oo, sp.acot(xi / (2 * sum(factors))) / sp.pi)]
    measures = [law.measure() for law, _ in varying]
    if None in measures or not all(factor.is_Rational for factor in factors):
        return None
    scaled = list(map(Scaled, filter(None, measures), factors))
    if any(_degree(law.measure) > MAX_DEGREE for law in scaled):
        return None
    return within(SECONDS, partial(_eliminated, scaled))


def _degree(measure: Measure) -> int:
    return max((m.power for segment in measure.segments for m in segment.monomials), default=0)


def _eliminated(terms: list[Scaled]) -> list[Range] | None:
    laws = {sp.Dummy(): law for law in terms for _ in range(2)}
    names = list(laws)
    constants = [constant for law in terms for constant in law.measure.constants]
    space = Space([*names, xi], constants=constants, domain=[xi])
    tail = chance(space, laws, [sum(names[::2]) - sum(names[1::2]) - xi])
    if len({sp.Rational(-f[-1], f[-2]) for f in tail.boundaries() if f[-2]} | {0}) > MAX_PIECES:
        return None
    return ranges_of(tail, xi, sp.S.Zero, sp.oo)


def exact_quantile(
    pieces: list[Range], alpha: sp.Rational, digits: int
) -> tuple[Estimate, Range | None, sp.Expr | None]:
    """The least xi whose tail is at most alpha, the piece whose equation it solves, and its closed
    form. There is no equation where two pieces meet, as the tail may jump past alpha there."""
    for piece in pieces:
        if _sign(piece.value - alpha, piece.low) <= 0:
            return _known(piece.low), None, piece.low
        if piece.high == sp.oo or _sign(piece.value - alpha, piece.high) < 0:
            break
    precision = digits + 20 + len(str(alpha.q))

    def tail(t: Fraction) -> Estimate:
        """In units of alpha. The 1 that is added spares us the digits of a tail next to 0."""
        value = ball(1 + piece.value / alpha, precision + 20, {xi: sp.Rational(t)})
        return Estimate(fraction(value) - 1, Fraction(2) * fraction(value) / 10 ** (precision + 20))

    bracket = Bracket(Fraction(1), Fraction(place_of(piece.low)), place_of(piece.high))
    root = bracket.narrow(tail, bracket.low * 2 or Fraction(1), precision)
    if root.settled(digits) < digits:
        raise UndecidedError("the quantile equation could not be solved to those digits")
    closed = next((form for form in _solutions(piece.value, alpha) if _is_near(form, root)), None)
    return _known(closed) if closed is not None and closed.is_Rational else root, piece, closed


def _sign(formula: sp.Expr, at: sp.Rational) -> int:
    with ctx.workprec(2000):
        rough = enclose(formula, {xi: at}).real
    if rough > 0 or rough < 0:
        return 1 if rough > 0 else -1
    number = sp.expand(formula.subs(xi, at))  # It may be zero, which no ball can show.
    return int(sp.sign(number)) if number.is_Rational else 1 if ball(number, 3) > 0 else -1


def _known(number: sp.Rational) -> Estimate:
    return Estimate(as_fraction(number), Fraction(0))


def _solutions(tail: sp.Expr, alpha: sp.Rational) -> Iterator[sp.Expr]:
    """Roots of tail = alpha in closed form, on every branch that may be the right one."""
    if special := tail.atoms(sp.erfc, sp.acot):
        (function,) = special
        inverse = sp.cot if function.func is sp.acot else partial(sp.erfcinv, evaluate=False)
        yield inverse(alpha * function / tail) * xi / function.args[0]
        return
    growing = {term for term in tail.atoms(sp.exp) if term.has(xi)}
    if not growing:
        yield from _radicals(sp.Poly(tail - alpha, xi))
    elif len(growing) == 1:
        (exponential,) = growing
        factor = sp.expand(
            tail.xreplace({exponential: 1}) - (rest := tail.xreplace({exponential: 0}))
        )
        shift, rate = exponential.exp.subs(xi, 0), exponential.exp.diff(xi)
        if rest.has(xi) or sp.degree(factor, xi) > 1:
            return
        level, constant, slope = alpha - rest, factor.subs(xi, 0), factor.diff(xi)
        if slope == 0:
            yield (sp.log(level / constant) - shift) / rate
            return
        # (constant + slope*xi) exp(rate*xi + shift) = level is w exp(w) = argument.
        argument = rate * level / slope * sp.exp(rate * constant / slope - shift)
        for branch in (-1, 0):
            yield sp.LambertW(argument, branch) / rate - constant / slope


def _radicals(polynomial: sp.Poly) -> Iterator[sp.Expr]:
    """The roots if it is a power of xi - c and a constant, as every quadratic is."""
    degree = polynomial.degree()
    top, *lower, constant = polynomial.all_coeffs()
    centre = -(*lower, constant)[0] / (degree * top)
    gaps = (c - top * sp.binomial(degree, n) * (-centre) ** n for n, c in enumerate(lower, 1))
    if all(gap == 0 or (abs(gap.evalf(5)) < 1e-50 and sp.cancel(gap) == 0) for gap in gaps):
        radical = sp.Abs(constant / top - (-centre) ** degree) ** sp.Rational(1, degree)
        yield from (centre - radical, centre + radical)


def _is_near(form: sp.Expr, root: Estimate) -> bool:
    def inverted(y: sp.Rational) -> sp.Expr:
        with ctx.workprec(200 + 2 * y.q.bit_length()):
            return sp.Rational(fraction(ball(y, ctx.prec).erfcinv()))

    try:
        value = fraction(ball(form.replace(sp.erfcinv, inverted), 30))
    except UndecidedError:  # A branch that is not real.
        return False
    return abs(value - root.value) <= root.error + root.value / 10**25
