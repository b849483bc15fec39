"""Which species every interior orbit of a Lotka-Volterra system keeps, where that can be proved.

docs/related.md gives the two arguments.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from crossfeed_sym._exact.inertia import inertia
from crossfeed_sym._games.algebra.permanence import permanence
from crossfeed_sym._games.algebra.system import Continuum, Point, Support, System
from crossfeed_sym._games.algebra.weights import diagonal_weights, positive_weights

Face = Point | Continuum


@dataclass(frozen=True)
class Step:
    """Species that persist, or one that dies out.

    The exponents are those of a product of densities whose mean growth rate is positive at
    every rest point still in play (of those that lack one of the species, if they persist).
    """

    species: Support
    persist: bool
    exponents: dict[int, int]


def is_stable_in_face(point: Point) -> bool:
    return inertia(point.polynomial).negative == len(point.support)


def attracts_face(point: Point) -> bool | None:
    """Whether a sink of its face attracts all the inside of that face; None if not known."""
    if not is_stable_in_face(point):
        return False
    if len(point.support) == 2:  # In the plane, these equations have no limit cycle.
        return permanence(point.system, point.support).permanent
    return True if diagonal_weights(point.system, point.support) else None


def uninvaded(system: System) -> list[Point]:
    """The rest points, each alone on its face, at which no invasion rate is positive."""
    return [face for face in system.faces() if isinstance(face, Point) and face.saturated]


def elimination(target: Point) -> list[Step] | None:
    """Steps which show that bounded interior orbits keep exactly the species of the target.

    The mean of an ergodic measure is a rest point with the same species. So the growth rate of
    a product of densities, which is linear, need only be checked at the rest points.
    """
    in_play = list(target.system.faces())
    unknown, steps = list(range(target.system.size)), []
    while unknown:
        step = next(_steps(in_play, unknown, target.support), None)
        if step is None:
            return None
        steps.append(step)
        unknown = [i for i in unknown if i not in step.species]
        in_play = [face for face in in_play if _holds_all(face, step.species) == step.persist]
    return steps


def _steps(in_play: list[Face], unknown: list[int], keep: Support) -> Iterator[Step]:
    """The steps that can be taken next, the simplest first."""
    staying = tuple(i for i in unknown if i in keep)
    leaving = [i for i in unknown if i not in keep]
    points = [corner for face in in_play for corner in face.corners]
    for i in leaving:
        if all(point.rates[i] < 0 for point in points):
            yield Step((i,), False, {i: -1})
    for group in [(i,) for i in staying] + [staying] * (len(staying) > 1):
        lacking = (c for face in in_play if not _holds_all(face, group) for c in face.corners)
        if weights := positive_weights(len(group), [[p.rates[i] for i in group] for p in lacking]):
            yield Step(group, True, dict(zip(group, weights, strict=True)))
    for i in leaving:  # A ratio that grows for ever, with a bounded numerator.
        signs = {j: -1 if j == i else 1 for j in unknown}
        rows = [[sign * point.rates[j] for j, sign in signs.items()] for point in points]
        if weights := positive_weights(len(signs), rows):
            yield Step((i,), False, {j: signs[j] * w for j, w in zip(signs, weights, strict=True)})


def _holds_all(face: Face, species: Support) -> bool:
    return all(i in face.support for i in species)
