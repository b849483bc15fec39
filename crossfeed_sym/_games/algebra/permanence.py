"""Permanence: a certificate for it, an obstacle to it, or neither.

The theorems are those of Hofbauer and Sigmund, Evolutionary Games and Population Dynamics
(1998), chapters 12 to 17. docs/analyze.md gives the argument for each kind of certificate.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

from crossfeed_sym._core.progress import progress
from crossfeed_sym._games.algebra.bounds import bound, explosion
from crossfeed_sym._games.algebra.equations import as_game, submatrix, supports
from crossfeed_sym._games.algebra.system import Continuum, Point, Support, System
from crossfeed_sym._games.algebra.weights import positive_weights, uninvadable


@dataclass(frozen=True)
class Permanence:
    """The verdict (None for undecided), the kind of evidence, and the evidence itself."""

    permanent: bool | None
    kind: str
    weights: tuple[int, ...] | None = None
    point: Point | None = None
    cycle: Support | None = None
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
    boundary: list[Point] = []
    for face in system.faces(members):
        if face is not interior:
            if point := uninvadable(face, members):
                return Permanence(False, "uninvadable", point=point)
            boundary += face.corners  # Invasion rates are linear along a continuum.
    if obstacle := _interior_obstacle(interior):
        return obstacle
    weights = positive_weights(len(members), [[p.rates[i] for i in members] for p in boundary])
    if system.is_game and weights:
        return Permanence(True, "average-lyapunov", weights)
    if not system.is_game and (verdict := _at_high_density(system, members, weights)):
        return verdict
    if interior.polynomial.degree() == 2:
        return _planar(interior)
    if weights:
        return Permanence(None, "no-bound", weights)
    return _attracting_cycle(system, members) or Permanence(None, "undecided")


def subcommunities(system: System) -> dict[Support, bool | None]:
    """The verdict on every set of species that is permanent or undecided."""
    every = supports(range(system.size), system.is_game)
    subsets = progress(every, "subsets", 2**system.size - system.is_game)
    verdicts = ((s, permanence(system, s).permanent) for s in subsets if s)
    return {support: verdict for support, verdict in verdicts if verdict is not False}


def _interior_obstacle(interior: Point) -> Permanence | None:
    """An attractor in the interior has the index of a sink, and shrinks volumes."""
    coefficients = interior.polynomial.coeffs()
    if coefficients[0] <= 0:
        return Permanence(False, "determinant", point=interior)
    if len(coefficients) > 1 and coefficients[-2] <= 0:
        return Permanence(False, "trace", point=interior)
    return None


def _at_high_density(
    system: System, members: Support, weights: tuple[int, ...] | None
) -> Permanence | None:
    """Jansen's weights prove a Lotka-Volterra system permanent only if its orbits are bounded."""
    if why := bound(system, members):
        if weights:
            return Permanence(True, "average-lyapunov", weights, bound=why[0], bound_weights=why[1])
    elif point := explosion(system, members):
        return Permanence(False, "unbounded", point=point)
    return None


def _planar(sink: Point) -> Permanence:
    """An interior sink in the plane. There is no limit cycle, so every interior orbit tends to
    the sink unless one tends to a boundary rest point. The only such point not yet ruled out
    is a vertex where one invader declines and the other does so at second order."""
    system, members = sink.system, sink.support
    growth = None if system.growth is None else [system.growth[i] for i in members]
    a = as_game(submatrix(system.matrix, members), growth)
    for i, j, k in permutations(range(3)):
        if a[k][i] < a[i][i] and a[j][i] == a[i][i] and a[j][j] < a[i][j]:
            if not system.is_game and i:
                return Permanence(
                    False, "unbounded", point=_alone(system.at_infinity, members[i - 1])
                )
            vertex = _alone(system, members[i]) if system.is_game else system.face(())
            assert isinstance(vertex, Point)
            return Permanence(False, "attracting-vertex", point=vertex)
    return Permanence(True, "global-sink", point=sink)


def _alone(system: System, i: int) -> Point | None:
    """The rest point of one species alone, if it has one that attracts along its axis."""
    face = system.face((i,))
    return face if isinstance(face, Point) and (system.is_game or system.matrix[i][i] < 0) else None


def _attracting_cycle(system: System, members: Support) -> Permanence | None:
    """Species that replace each other in turn, with no other invader, and ever more completely.

    Such a cycle attracts if a product of powers of its species falls at each of its rest points.
    """
    rates, successor = {}, {}
    for i in members:
        if point := _alone(system, i):
            invaders = [j for j in members if j != i and point.rates[j] >= 0]
            if len(invaders) == 1 and point.rates[invaders[0]] > 0:
                rates[i], successor[i] = point.rates, invaders[0]
    for cycle in cycles(successor):
        declines = [[-rates[i][j] for j in cycle] for i in cycle]
        if weights := positive_weights(len(cycle), declines):
            return Permanence(False, "attracting-cycle", weights, cycle=cycle)
    return None


def cycles(successor: dict[int, int]) -> Iterator[Support]:
    """Those of three or more species, each from its least."""
    for first in successor:
        cycle = [first]
        while cycle[-1] in successor and successor[cycle[-1]] not in cycle:
            cycle.append(successor[cycle[-1]])
        if len(cycle) > 2 and successor.get(cycle[-1]) == first == min(cycle):
            yield tuple(cycle)
