"""Permanence: a certificate for it, an obstacle to it, or neither.

The theorems are those of Hofbauer and Sigmund, Evolutionary Games and Population Dynamics
(1998), chapters 12 to 15. docs/analyze.md gives the argument for each kind of certificate.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, permutations

from flint import fmpq

from crossfeed_sym._core.progress import progress
from crossfeed_sym._dynamics.system import Continuum, Point, Support, System
from crossfeed_sym._dynamics.weights import positive_weights


@dataclass(frozen=True)
class Permanence:
    """The verdict (None for undecided), the kind of evidence, and the evidence itself."""

    permanent: bool | None
    kind: str
    weights: tuple[int, ...] | None = None
    point: Point | None = None
    bound: str | None = None  # Why Lotka-Volterra orbits are bounded.
    bound_weights: tuple[int, ...] | None = None


def permanence(system: System, members: Support | None = None) -> Permanence:
    """Whether the members (by default all species) are permanent without the others."""
    members = tuple(range(system.size)) if members is None else members
    interior = system.face(members)
    if interior is None:
        return Permanence(False, "no-interior-point")
    if isinstance(interior, Continuum):
        return Permanence(False, "interior-continuum", point=interior.centre)
    boundary = []
    for face in _faces(system, members):
        if face is not interior:
            if point := _uninvadable(face, members):
                return Permanence(False, "uninvadable", point=point)
            boundary += _corners(face)
    # An attractor in the interior has the index of a sink, and shrinks volumes.
    coefficients = interior.polynomial.coeffs()
    if coefficients[0] <= 0:
        return Permanence(False, "determinant", point=interior)
    if len(coefficients) > 1 and coefficients[-2] <= 0:
        return Permanence(False, "trace", point=interior)
    weights = positive_weights(len(members), [[p.rates[i] for i in members] for p in boundary])
    if not system.is_game:
        return _with_bound(system, members, weights)
    if weights:
        return Permanence(True, "average-lyapunov", weights)
    return _planar(interior) if len(members) == 3 else Permanence(None, "undecided")


def subcommunities(system: System) -> dict[Support, bool | None]:
    """The verdict on every set of species that is permanent or undecided."""
    supports = progress(system.supports(), "subsets", 2**system.size - system.is_game)
    verdicts = ((s, permanence(system, s).permanent) for s in supports if s)
    return {support: verdict for support, verdict in verdicts if verdict is not False}


def _faces(system: System, members: Support) -> Iterator[Point | Continuum]:
    supports = system.supports(members)
    if len(members) == system.size > 10:
        supports = iter(progress(supports, "permanence", 2**system.size - system.is_game))
    return filter(None, map(system.face, supports))


def _corners(face: Point | Continuum) -> tuple[Point, ...]:
    """Invasion rates are linear along a continuum, so its corners speak for all of it."""
    return face.corners if isinstance(face, Continuum) else (face,)


def _uninvadable(face: Point | Continuum, members: Support) -> Point | None:
    """A rest point of the face at which every absent member has a negative invasion rate."""
    absent = [i for i in members if i not in face.support]
    if isinstance(face, Continuum):
        declines = [[-corner.rates[i] for corner in face.corners] for i in absent]
        weights = positive_weights(len(face.corners), declines)
        face = face.mix(weights) if weights else face.centre
    return face if all(face.rates[i] < 0 for i in absent) else None


def _planar(sink: Point) -> Permanence:
    """Three species and an interior sink. There is no limit cycle, so every interior orbit
    tends to the sink unless one tends to a boundary rest point. The only such point not yet
    ruled out is a vertex where one invader declines and the other does so at second order."""
    a = sink.system.matrix
    for i, j, k in permutations(sink.support):
        if a[k][i] < a[i][i] and a[j][i] == a[i][i] and a[j][j] < a[i][j]:
            return Permanence(False, "attracting-vertex", point=_vertex(sink.system, i))
    return Permanence(True, "global-sink", point=sink)


def _vertex(system: System, i: int) -> Point:
    return Point(system, tuple(fmpq(int(i == j)) for j in range(system.size)), (i,))


def _with_bound(system: System, members: Support, weights: tuple[int, ...] | None) -> Permanence:
    """Jansen's weights prove a Lotka-Volterra system permanent only if its orbits are bounded."""
    found = Permanence(True, "average-lyapunov", weights) if weights else None
    if biomass := _biomass_weights(system, members):
        bounded = replace(found, bound="biomass", bound_weights=biomass) if found else None
        return bounded or Permanence(None, "undecided")
    game, repels = system.at_infinity, True
    for face in _faces(game, members):
        repels &= all(_mean_payoff(corner) < 0 for corner in _corners(face))
        point = _uninvadable(face, members)
        if point and _mean_payoff(point) > 0:
            return Permanence(False, "unbounded", point=point)
    if not found:
        return Permanence(None, "undecided")
    return replace(found, bound="infinity-repels") if repels else Permanence(None, "no-bound")


def _mean_payoff(point: Point) -> fmpq:
    return point.system.fitness(point.x)[point.support[0]]


def _biomass_weights(system: System, members: Support) -> tuple[int, ...] | None:
    """Weights c for which no encounter adds to c.x, if each species alone is bounded."""
    a, r = system.matrix, system.growth
    assert r is not None
    if not all(a[i][i] < 0 or (a[i][i] == 0 and r[i] < 0) for i in members):
        return None
    losses = [
        [-a[i][j] if k == i else -a[j][i] if k == j else fmpq() for k in members]
        for i, j in combinations(members, 2)
    ]
    return positive_weights(len(members), [], losses)
