"""The leading term of two species' probability as eta falls to 0, for any law.

Only gaps of the order of eta count, so P ~ 2*eta * f(tie) * Integral(F (1 - F)) over the lower
half, with f the density of the gap and F the distribution function of the difference of two
second-order draws. Where either factor is infinite, P is not linear in eta.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import pairwise

import numpy as np

from crossfeed_sym._coexistence.derive.two_numeric import DIFFERENCE, compared, reachable_digits
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._numeric.quadrature.arithmetic import DOUBLE, Arithmetic, Array
from crossfeed_sym._numeric.quadrature.comparisons import Comparison
from crossfeed_sym._numeric.quadrature.densities import SCOUT, Arc, Distribution
from crossfeed_sym._numeric.quadrature.estimates import Estimate, estimate
from crossfeed_sym._numeric.quadrature.spans import Points, Span, finite, stretch
from crossfeed_sym._numeric.quadrature.tables import Goal, summed, tabulate

MAX_DIGITS = 12
Integrand = Callable[..., Array]  # Of points and an arithmetic.


def obstacle(setting: Setting) -> str | None:
    """Why the probability is not linear in eta, if it is not."""
    far = (DOUBLE, 40, 1e-9) if setting.is_double_precision else (SCOUT, 4000, 1e-30)
    if any(_diverges(f, span, *far) for f, span in _ties(setting)):
        return "the density of the gap between the first-order terms is infinite at a tie"
    arcs = [arc for arc in setting.second.distribution.arcs if not arc.span.is_bounded]
    if any(_diverges(partial(_moment, arc), arc.span, *far) for arc in arcs):
        return "the second-order terms have no finite mean"
    return None


def slope(setting: Setting, digits: int) -> Estimate:
    """The limit of P/eta, for a first order without atoms."""
    hidden = sum(_rounded_away(setting)) if setting.first.is_double_precision else 0

    def quadrature(goal: Goal) -> Estimate:
        arithmetic = goal.arithmetic
        ties = (tabulate(partial(f, arithmetic=arithmetic), on, goal) for f, on in _ties(setting))
        height, doubt = summed(ties)
        width, error = _width(setting.second.distribution, goal)
        value = 2 * height * width
        error = value * ((doubt + hidden) / height + error / width + goal.noise)
        return Estimate(arithmetic.fraction(value), arithmetic.fraction(error))

    digits = min(digits, MAX_DIGITS, reachable_digits(setting))
    return estimate(quadrature, digits, Fraction(1, 10), machine_only=True)


def _rounded_away(setting: Setting) -> Iterator[float]:
    """What lies nearer to each end than a floating-point density sees, going by its trend there."""
    for arc in setting.first.distribution.arcs:
        for end, side in zip(arc.ends, (-1, 1), strict=True):
            if end == 0 or end.is_infinite:
                continue
            with DOUBLE.working():
                points = arc.span.points(side * np.array([18.0, 26.0]), DOUBLE)
                square = _square([arc], arc.span, setting.model.is_tree, points, DOUBLE)
                outer, inner = square * stretch(points)
            if inner > 0.9 * outer:
                raise UndecidedError("the density of the gap at a tie is out of reach")
            yield 8 * inner**2 / outer / np.log(outer / inner) if inner else 0


def _ties(setting: Setting) -> Iterator[tuple[Integrand, Span]]:
    """The density of the gap at a tie is the integral of f^2, or of x f^2 for a ratio."""
    arcs = setting.first.distribution.arcs
    for low, high in pairwise(
        sorted({end for arc in arcs for end in (arc.span.low, arc.span.high)})
    ):
        if here := [arc for arc in arcs if arc.span.low <= low and high <= arc.span.high]:
            span = Span(low, high, max(arc.span.length for arc in here))
            yield partial(_square, here, span, setting.model.is_tree), span


def _square(
    arcs: list[Arc], span: Span, is_ratio: bool, points: Points, arithmetic: Arithmetic
) -> Array:
    density = sum(
        a.density(a.span.holding(span.low, span.high, points, arithmetic), arithmetic) for a in arcs
    )
    return density * density * (-span.ahead(Fraction(0), points, arithmetic) if is_ratio else 1)


def _moment(arc: Arc, points: Points, arithmetic: Arithmetic) -> Array:
    return arc.density(points, arithmetic) * stretch(points)


def _diverges(
    integrand: Integrand, span: Span, arithmetic: Arithmetic, far: int, slack: float
) -> bool:
    """Whether it does not fall at all between two places that are absurdly near an end."""
    with arithmetic.working():
        points = span.points(arithmetic.array([-far, -2 * far, far, 2 * far]), arithmetic)
        values = arithmetic.tidy(integrand(points, arithmetic) * stretch(points))
        pairs = zip(values[::2], values[1::2], strict=True)
        return any(inner > 0 and inner - outer <= inner * slack for inner, outer in pairs)


def _width(law: Distribution, goal: Goal) -> tuple[Array, Array]:
    """Integral(F (1 - F)), and its error. A heavy tail counts far below the usual floor."""
    for floor in (1, 20, 80):
        noise = compared(law, DIFFERENCE, Goal(goal.arithmetic, goal.digits, floor))
        value, error = _by_parts(noise, goal)
        error += abs(value - _by_parts(noise.coarse(), goal)[0]) + value * noise.deficit
        if error < value * goal.tolerance * 100:
            break
    return value, error


def _by_parts(noise: Comparison, goal: Goal) -> tuple[Array, Array]:
    """As the mean of |z| (1 - 2F), which needs of a tail only its density."""
    arithmetic, number = goal.arithmetic, goal.arithmetic.number
    value = error = number(0)
    for index, table in enumerate(noise.tables):

        def integrand(z: Points, index: int = index) -> Array:
            own = noise.tables[index]
            distance = own.span.ahead(Fraction(0), z, arithmetic)
            return distance * own.density(z) * (1 - 2 * noise.below(index, z))

        weighted = tabulate(integrand, table.span, goal, reach=table.edges[-1])
        value, error = value + weighted.total, error + weighted.error
        if not finite(table.span.low):
            last = table.span.points(
                arithmetic.array(np.array([table.edges[0] * 0.999])), arithmetic
            )
            error += abs(integrand(last) * stretch(last))[0] * float(-table.edges[0])
    for z, weight in noise.atoms.items():
        value += number(-z * weight) * (1 - 2 * noise.below_place(z) - number(weight))
    return value, error
