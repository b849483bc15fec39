"""``mutualism``: the rest points of two species that play games between and within species."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

import sympy as sp

from crossfeed_sym._core.errors import InputError, whole_number
from crossfeed_sym._core.plots import require_plotting
from crossfeed_sym._core.polynomials import Ring
from crossfeed_sym._core.rationals import as_fmpq, as_rational
from crossfeed_sym._exact.plane import Place, X, Y, resultant_bits
from crossfeed_sym._formulas.printing.passages import Passage
from crossfeed_sym._formulas.reading.formula import read_number
from crossfeed_sym._formulas.result import Result
from crossfeed_sym._games.algebra.spectrum import DIGITS
from crossfeed_sym._games.mutualism import text as show
from crossfeed_sym._games.mutualism.multiplayer import MAX_PLAYERS, regime, snowdrift, synergy
from crossfeed_sym._games.mutualism.two_species import BITS, Linearisation, TwoSpecies
from crossfeed_sym._games.tables.entries import Value, VectorLike

T = TypeVar("T")
MAX_DIGITS = 20  # Of a numerator or denominator: resultants raise them to high powers.
MAX_BITS = 2**22  # Of a resultant, whose factorisation then takes some 20 s.
x, y = sp.symbols("x y")
OneOrTwo: TypeAlias = Value | VectorLike


@dataclass(frozen=True)
class RestPoint:
    """``x`` holds the generous fractions of the two species exactly, and ``approx`` in decimals."""

    x: tuple[sp.Expr, sp.Expr]
    approx: tuple[sp.Expr, sp.Expr]
    support: tuple[int, ...]
    eigenvalues: tuple[sp.Expr, sp.Expr]
    stability: str


@dataclass(frozen=True)
class Continuum:
    """The points of the unit square at which ``equation``, in x and y, is zero."""

    equation: sp.Expr
    dimension: int


@dataclass(frozen=True)
class Mutualism(Result):
    """``advantages`` are the gains from being generous, and ``regimes`` the games within."""

    parameters: dict[str, sp.Rational | tuple[sp.Rational | int, sp.Rational | int]]
    advantages: tuple[sp.Expr, sp.Expr]
    regimes: tuple[str, str]
    rest_points: tuple[RestPoint, ...]
    continua: tuple[Continuum, ...]

    def _passages(self, width: int) -> list[Passage]:
        return show.passages(self)


def mutualism(
    p: Value,
    *,
    group_size: OneOrTwo = 5,
    benefit: OneOrTwo = 2,
    cost: OneOrTwo = 1,
    threshold: OneOrTwo = 1,
    intra_group_size: OneOrTwo = 5,
    intra_benefit: OneOrTwo = 10,
    intra_cost: OneOrTwo = 1,
    omega: OneOrTwo = "3/4",
    rates: OneOrTwo = "1/8,1",
    plot: str | os.PathLike[str] | None = None,
) -> Mutualism:
    """Every rest point of equation (13) of Gokhale (2015), exactly, with its stability.

    With weight ``p``, from 0 to 1, the species play a snowdrift game with each other: all in a
    group of ``group_size`` gain the ``benefit`` if at least ``threshold`` are generous, and those
    share the ``cost``. With the remaining weight each plays a public goods game within itself, with
    ``intra_group_size``, ``intra_benefit``, ``intra_cost`` and the synergy ``omega``. ``rates`` are
    the speeds of their evolution. All but ``p`` take one value, or one for each species.
    ``plot`` names a .pdf, .png or .svg file for the phase plane.

    >>> [point.x for point in mutualism(1).rest_points if point.stability == "sink"]
    [(0, 1), (1, 0)]
    """
    if plot is not None:
        require_plotting(plot)
    weight = _number(p, "p")
    if not 0 <= weight <= 1:
        raise InputError(f"p weighs the two games, so it must be from 0 to 1, not {weight}")
    given = {
        "group_size": _pair(group_size, "the group size", _size),
        "benefit": _pair(benefit, "the benefit", _number),
        "cost": _pair(cost, "the cost", _number),
        "threshold": _pair(threshold, "the threshold", _count),
        "intra_group_size": _pair(intra_group_size, "the group size within species", _size),
        "intra_benefit": _pair(intra_benefit, "the benefit within species", _number),
        "intra_cost": _pair(intra_cost, "the cost within species", _number),
        "omega": _pair(omega, "omega", _number),
        "rates": _pair(rates, "the rates", _number),
    }
    _check(given)
    values = list(given.values())
    inter, intra = list(map(snowdrift, *values[:4])), list(map(synergy, *values[4:8]))
    system = TwoSpecies.of(as_fmpq(weight), inter, intra, list(map(as_fmpq, given["rates"])))
    if resultant_bits(*system.advantages) > MAX_BITS:
        raise InputError(
            "exact rest points would take too long; use smaller groups or fewer digits"
        )
    in_xy = Ring([x, y]).expanded
    result = Mutualism(
        {"p": weight, **given},
        (in_xy(system.advantages[0]), in_xy(system.advantages[1])),
        (regime(intra[0]), regime(intra[1])),
        tuple(_rest_point(place, system.linearise(place)) for place in system.rest_points),
        tuple(Continuum(in_xy(c), 2 if c.is_zero() else 1) for c in system.continua),
    )
    if plot is not None:
        from crossfeed_sym._games.mutualism.plot import draw_phase_plane

        draw_phase_plane(system, result, plot)
    return result


def _pair(value: Any, name: str, read: Callable[[Any, str], T]) -> tuple[T, T]:
    if isinstance(value, str):
        value = value.split(",")
    is_list = isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
    values = list(value) if is_list else [value]
    if len(values) not in (1, 2):
        raise InputError(f"give {name} once, or once for each of the two species")
    return read(values[0], name), read(values[-1], name)


def _number(value: Any, name: str) -> sp.Rational:
    number = read_number(value, name)
    if max(abs(number.p), number.q) > 10**MAX_DIGITS:
        raise InputError(f"{name} needs over {MAX_DIGITS} digits; round or rescale it")
    return number


def _count(value: Any, name: str) -> int:
    number = _number(value, name)
    if not number.is_Integer or number < 1:
        raise InputError(f"{name} counts players, so it must be 1, 2, 3, ..., not {number}")
    return int(number)


def _size(value: Any, name: str) -> int:
    return whole_number(name, _count(value, name), 2, MAX_PLAYERS)


def _check(given: dict[str, Any]) -> None:
    for threshold, size in zip(given["threshold"], given["group_size"], strict=True):
        if threshold > size:
            raise InputError(
                f"the threshold {threshold} is above the group size {size}; "
                "lower it, or raise --group-size"
            )
    if min(given["omega"]) < 0:
        raise InputError("omega must not be negative: below 1 is discounting, above 1 synergy")
    if min(given["rates"]) <= 0:
        raise InputError("the rates of evolution must be positive")


def _rest_point(place: Place, jacobian: Linearisation) -> RestPoint:
    approx = [as_rational(place.value(coordinate, BITS)) for coordinate in (X, Y)]
    return RestPoint(
        (place.x.expression(x), place.y.expression(x)),
        (approx[0].evalf(DIGITS), approx[1].evalf(DIGITS)),
        tuple(species for species in (1, 2) if approx[species - 1]),
        _eigenvalues(jacobian, is_rational=place.x.degree == place.y.degree == 1),
        jacobian.stability,
    )


def _eigenvalues(jacobian: Linearisation, is_rational: bool) -> tuple[sp.Expr, sp.Expr]:
    trace, discriminant = as_rational(jacobian.trace), as_rational(jacobian.discriminant)
    root = sp.sqrt(discriminant if is_rational else discriminant.evalf(2 * DIGITS))
    low, high = (trace - root) / 2, (trace + root) / 2
    if is_rational:
        return low, high
    if discriminant > 0:  # The smaller comes from the product, since the difference cancels.
        product = as_rational(jacobian.determinant)
        low, high = (low, product / low) if trace < 0 else (product / high, high)
    return low.evalf(DIGITS), high.evalf(DIGITS)
