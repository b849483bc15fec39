"""Three families of rules for one smooth piece, each in ever finer steps."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from mpmath import mp, mpf
from mpmath.calculus.quadrature import GaussLegendre

GUARD = 10  # digits
Integrand = Callable[[mpf], mpf]
_GAUSS = GaussLegendre(mp)


@dataclass(frozen=True)
class Rule:
    """A family that yields fewer digits than `least`, or gains too slowly, does not suit."""

    take: Callable[[Integrand, mpf, mpf], mpf]
    precision: int
    least: int = 0
    must_gain: bool = False
    cuts_at_peaks: bool = True


def gauss(digits: int) -> Iterator[Rule]:
    """Quick where the pieces are analytic up to their ends, and the tails light."""
    for degree in range(2, digits.bit_length() + 2):
        aim = min(digits + 3, 7 * 2**degree // 4)
        yield Rule(partial(_gauss, degree, aim), digits + GUARD, must_gain=degree > 3)


def logarithmic(digits: int) -> Iterator[Rule]:
    """Quick for a bell in the logarithm, such as the lognormal's, which a cut would spoil."""
    for aim in sorted({6, 12, max(12, digits // 2), max(12, digits + 2), digits + 12}):
        least = min(digits, 3 * aim // 4) - 1
        yield Rule(partial(_logarithmic, aim), aim + GUARD, least, cuts_at_peaks=False)


def tanh_sinh(digits: int) -> Iterator[Rule]:
    """For the rest. Nodes come as near an end as the precision lets them, so it is raised."""
    for degree in range(2, digits.bit_length() + 5):
        aim = min(digits, 2 ** (degree + 1))
        yield Rule(
            partial(_tanh_sinh, degree, aim + 3), 2 * aim + GUARD + 3 * degree, 2 * (degree - 4)
        )


def _logarithmic(aim: int, f: Integrand, low: mpf, high: mpf) -> mpf:
    """Equal steps in the logarithm of the distance from the ends."""

    def term(t: mpf) -> mpf:
        odds = mp.exp(t)
        if mp.isinf(low) or mp.isinf(high):
            return f(low + odds if mp.isinf(high) else high - odds) * odds
        distance = (high - low) * odds / (1 + odds)
        return f(low + distance) * distance / (1 + odds)

    step, negligible = mpf(7) / max(aim, 7), mpf(10) ** -aim
    total = middle = term(mp.zero)
    for side in (step, -step):
        last = middle
        for n in range(1, 2 * aim**2):
            total += (here := term(n * side))
            if abs(here) <= min(abs(total) * negligible, abs(last)):
                break
            last = here
    return total * step


def _gauss(degree: int, aim: int, f: Integrand, low: mpf, high: mpf) -> mpf:
    if mp.isinf(low) or mp.isinf(high):
        end, side = (low, 1) if mp.isinf(high) else (high, -1)
        if (reach := _reach(f, end, side, aim)) is None:
            return _gauss(degree, aim, lambda u: f(end + side * (1 / u - 1)) / u**2, 0, mp.one)
        (low, high), degree = sorted((end, end + side * reach)), degree + 1
    half = (high - low) / 2
    if not any(f(low + half * share) for share in (0.13, 1.01, 1.87)):
        return mp.zero  # A piece outside the support.
    nodes = _GAUSS.get_nodes(-1, 1, degree, mp.prec)
    return half * mp.fdot((weight, f(low + half * (1 + u))) for u, weight in nodes)


def _tanh_sinh(degree: int, aim: int, f: Integrand, low: mpf, high: mpf) -> mpf:
    if mp.isinf(low) or mp.isinf(high):
        end, side = (low, 1) if mp.isinf(high) else (high, -1)
        if (reach := _reach(f, end, side, aim)) is not None:
            low, high = sorted((end, end + side * reach))
    return mp.quad(f, [low, high], maxdegree=degree)


def _reach(f: Integrand, end: mpf, side: int, digits: int) -> mpf | None:
    """The distance past which a light tail adds nothing to those digits; None for a heavy one."""
    largest, negligible = mp.zero, mpf(10) ** -digits

    def mass(distance: mpf) -> mpf:
        return abs(f(end + side * distance)) * distance

    for distance in (mpf(2) ** n for n in range(-3, 14)):
        largest = max(largest, here := mass(distance))
        if here <= largest * negligible and (largest or distance > 4):
            nearer = (distance * share for share in (0.6, 0.7, 0.85))
            return next((d for d in nearer if mass(d) <= largest * negligible), distance)
    return None
