"""Whether the orbits of a Lotka-Volterra system stay bounded."""

from crossfeed_sym._games.algebra.equations import encounter_losses
from crossfeed_sym._games.algebra.system import Point, Support, System
from crossfeed_sym._games.algebra.weights import positive_weights, uninvadable


def bound(system: System, members: Support) -> tuple[str, tuple[int, ...] | None] | None:
    """Why all orbits of the members end in one bounded set, with weights if any; or None."""
    if weights := _biomass_weights(system, members):
        return "biomass", weights
    corners = (corner for face in system.at_infinity.faces(members) for corner in face.corners)
    return ("infinity-repels", None) if all(c.mean_payoff < 0 for c in corners) else None


def explosion(system: System, members: Support) -> Point | None:
    """Proportions towards which some orbit with all members present grows without bound."""
    points = (uninvadable(face, members) for face in system.at_infinity.faces(members))
    return next((point for point in points if point and point.mean_payoff > 0), None)


def _biomass_weights(system: System, members: Support) -> tuple[int, ...] | None:
    """Weights c for which no encounter adds to c.x, if each species alone is bounded."""
    a, r = system.matrix, system.growth
    assert r is not None
    if not all(a[i][i] < 0 or (a[i][i] == 0 and r[i] < 0) for i in members):
        return None
    return positive_weights(len(members), [], encounter_losses(a, members))
