"""Evolutionary stability, decided exactly, ties in fitness included."""

from flint import fmpq

from crossfeed_sym._exact.polyhedra import feasible_point
from crossfeed_sym._games.algebra.equations import loss_form
from crossfeed_sym._games.algebra.system import Continuum, Point, System


def is_ess(point: Point) -> bool:
    """Whether a rest point of a game is an evolutionarily stable state.

    It must be a Nash equilibrium, with z.Az < 0 for every step z towards another best reply.
    Such a step may take from species that are present, but only add to the absent ones.
    """
    if not point.saturated:
        return False
    base, *present = point.support
    replies = present + [i for i, rate in point.invasion_rates.items() if rate == 0]
    form = loss_form(point.system.matrix, base, replies)
    for _ in present:  # Minimise over each coordinate of free sign, by completing the square.
        (pivot, *top), *rest = form
        if pivot <= 0:
            return False
        form = [[v - row[0] * t / pivot for v, t in zip(row[1:], top, strict=True)] for row in rest]
    return _strictly_copositive(form)


def nash_share(continuum: Continuum) -> str:
    """Whether all, some or none of a closed continuum is Nash: rates are linear along it."""
    corners = continuum.corners
    if all(corner.saturated for corner in corners):
        return "all"
    declines = list(zip(*([-rate for rate in corner.rates] for corner in corners), strict=True))
    bounds = [fmpq(1), *[fmpq()] * len(declines)]
    return "some" if feasible_point([(fmpq(1),) * len(corners), *declines], bounds) else "none"


def tendency(point: Point) -> str | None:
    """What is known of the orbits near a point whose eigenvalues do not settle it."""
    if point.is_centre:
        return "centre"
    if point.system.is_game and is_ess(point):
        return "attracts"
    if point.system.is_game and is_ess(Point(point.system.reversed, point.x, point.support)):
        return "repels"
    return "unstable" if point.inertia.positive else None


def _strictly_copositive(form: list[list[fmpq]]) -> bool:
    """The minimum on the simplex is at a rest point of the form, taken as a game, and at one
    that is alone on its face: along a continuum the value is constant up to the rim."""
    game = System(tuple(map(tuple, form)))
    return all(f.mean_payoff > 0 for f in game.faces() if isinstance(f, Point))
