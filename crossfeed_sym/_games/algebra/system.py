"""A game or a Lotka-Volterra system with rational coefficients, and all its rest points.

Species are numbered from 0 here, and a support is a sorted tuple of them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly

from crossfeed_sym._core.progress import progress
from crossfeed_sym._core.rationals import as_fmpq
from crossfeed_sym._exact.inertia import Inertia, inertia
from crossfeed_sym._exact.polyhedra import Vector, dot, edges_of_cone
from crossfeed_sym._games.algebra.equations import face_equations, submatrix, supports

MAX_SPECIES = 16  # The work doubles with each species.

Support = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class System:
    """x_i' = x_i (r_i + (Ax)_i); without growth rates r, the game x_i' = x_i ((Ax)_i - x.Ax)."""

    matrix: tuple[Vector, ...]
    growth: Vector | None = None
    _faces: dict[Support, Point | Continuum | None] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, matrix: Iterable[Iterable[Any]], growth: Iterable[Any] | None = None) -> System:
        rows = tuple(tuple(map(as_fmpq, row)) for row in matrix)
        return cls(rows, None if growth is None else tuple(map(as_fmpq, growth)))

    @property
    def size(self) -> int:
        return len(self.matrix)

    @property
    def is_game(self) -> bool:
        return self.growth is None

    @cached_property
    def reversed(self) -> System:
        """The same orbits, run backwards."""
        rows = tuple(tuple(-entry for entry in row) for row in self.matrix)
        return System(rows, self.growth and tuple(-r for r in self.growth))

    @cached_property
    def at_infinity(self) -> System:
        """The game that the proportions follow as densities grow without bound."""
        return System(self.matrix)

    def fitness(self, x: Vector) -> Vector:
        payoffs = (self._matrix * fmpq_mat(self.size, 1, x)).entries()
        if self.growth is None:
            return tuple(payoffs)
        return tuple(r + payoff for r, payoff in zip(self.growth, payoffs, strict=True))

    def face(self, support: Support) -> Point | Continuum | None:
        """The rest points at which exactly these species are present."""
        if support not in self._faces:
            self._faces[support] = self._solve(support) if support else self._point((), ())
        return self._faces[support]

    def faces(self, members: Sequence[int] | None = None) -> Iterator[Point | Continuum]:
        """All rest points among the members, face by face, smallest first."""
        members = range(self.size) if members is None else members
        each: Iterable[Support] = supports(members, self.is_game)
        if len(members) == self.size:
            each = progress(each, "rest points", 2**self.size - self.is_game)
        return filter(None, map(self.face, each))

    @cached_property
    def rest_points(self) -> tuple[Point, ...]:
        """The isolated rest points, and the vertices (or the origin) in any case."""
        continua = self.continua
        return tuple(
            face
            for face in self.faces()
            if isinstance(face, Point)
            and (
                len(face.support) == int(self.is_game)
                or not any(continuum.contains(face) for continuum in continua)
            )
        )

    @cached_property
    def continua(self) -> tuple[Continuum, ...]:
        """The convex sets of rest points that are not part of the rim of a larger one."""
        largest: list[Continuum] = []
        for face in list(self.faces())[::-1]:
            if isinstance(face, Continuum) and not any(c.includes(face) for c in largest):
                largest.append(face)
        return tuple(largest[::-1])

    @cached_property
    def _matrix(self) -> fmpq_mat:
        return fmpq_mat(list(map(list, self.matrix)))

    def _solve(self, support: Support) -> Point | Continuum | None:
        rows, right = face_equations(self.matrix, self.growth, support)
        try:
            x = fmpq_mat(rows).solve(fmpq_mat(len(rows), 1, right)).entries()
        except ZeroDivisionError:
            return self._continuum(support, [[*r, -b] for r, b in zip(rows, right, strict=True)])
        return self._point(support, x) if min(x) > 0 else None

    def _continuum(self, support: Support, equations: list[list[fmpq]]) -> Continuum | None:
        """Solve in homogeneous coordinates, where a last coordinate of 0 is a direction."""
        homogeneous = fmpq_mat(equations)
        rays = edges_of_cone(homogeneous)
        if not rays:
            return None
        corners = [self._point(support, [v / ray[-1] for v in ray[:-1]]) for ray in rays if ray[-1]]
        directions = [self._point(support, ray[:-1]).x for ray in rays if not ray[-1]]
        return Continuum(
            support,
            len(support) - homogeneous.rank(),
            tuple(sorted(corners, key=lambda corner: corner.support)),
            tuple(tuple(v / max(direction) for v in direction) for direction in directions),
        )

    def _point(self, members: Support, values: Sequence[fmpq]) -> Point:
        x = [fmpq()] * self.size
        for i, value in zip(members, values, strict=True):
            x[i] = value
        return Point(self, tuple(x), tuple(i for i in members if x[i]))


@dataclass(frozen=True, eq=False)
class Point:
    """A rest point. Everything about it is computed when first asked for."""

    system: System = field(repr=False)
    x: Vector
    support: Support

    @cached_property
    def rates(self) -> Vector:
        """The growth rate of each species: 0 if it is present, its invasion rate if not."""
        fitness = self.system.fitness(self.x)
        if not self.system.is_game:
            return fitness
        mean = fitness[self.support[0]]
        return tuple(f - mean for f in fitness)

    @property
    def mean_payoff(self) -> fmpq:
        """In a game, the fitness that the species present share."""
        return self.system.fitness(self.x)[self.support[0]]

    @property
    def corners(self) -> tuple[Point, ...]:
        return (self,)

    @property
    def invasion_rates(self) -> dict[int, fmpq]:
        """The eigenvalues across the face, by absent species."""
        return {i: rate for i, rate in enumerate(self.rates) if not self.x[i]}

    @property
    def saturated(self) -> bool:
        """No absent species has a positive invasion rate. In a game, a Nash equilibrium."""
        return max(self.rates) <= 0

    @cached_property
    def polynomial(self) -> fmpq_poly:
        """The characteristic polynomial of the Jacobian within the face."""
        x = [self.x[i] for i in self.support]
        rows = submatrix(self.system.matrix, self.support)
        if len(x) == int(self.system.is_game):
            return fmpq_poly([1])
        if self.system.is_game:
            means = [dot(x, column) for column in zip(*rows, strict=True)]
            rows = [[a - mean for a, mean in zip(row, means, strict=True)] for row in rows]
        jacobian = fmpq_mat([[share * a for a in row] for share, row in zip(x, rows, strict=True)])
        # In a game the direction that leaves the simplex adds a root 0, which is dropped.
        return jacobian.charpoly().right_shift(int(self.system.is_game))

    @cached_property
    def inertia(self) -> Inertia:
        """The signs of the real parts of all eigenvalues, within the face and across it."""
        within, across = inertia(self.polynomial), self.invasion_rates.values()
        return Inertia(
            within.negative + sum(rate < 0 for rate in across),
            within.zero + sum(rate == 0 for rate in across),
            within.positive + sum(rate > 0 for rate in across),
        )

    @property
    def stability(self) -> str:
        negative, zero, positive = self.inertia
        if zero:
            return "non-hyperbolic"
        return "saddle" if negative and positive else "source" if positive else "sink"

    @property
    def is_centre(self) -> bool:
        """In the plane these equations are integrable if the eigenvalues are purely imaginary."""
        if self.polynomial.degree() != 2 or self.invasion_rates:
            return False
        determinant, minus_trace, _ = self.polynomial.coeffs()
        return bool(determinant > 0 and minus_trace == 0)


@dataclass(frozen=True, eq=False)
class Continuum:
    """Rest points that fill the hull of the corners, extended along any directions."""

    support: Support
    dimension: int
    corners: tuple[Point, ...]
    directions: tuple[Vector, ...]

    @cached_property
    def centre(self) -> Point:
        return self.mix([1] * len(self.corners))

    def mix(self, weights: Sequence[int]) -> Point:
        """A point inside: the weighted mean of the corners, plus one step in each direction."""
        columns = zip(*(corner.x for corner in self.corners), strict=True)
        x = tuple(
            dot(column, weights) / sum(weights) + sum(step[i] for step in self.directions)
            for i, column in enumerate(columns)
        )
        return Point(self.corners[0].system, x, self.support)

    def contains(self, point: Point) -> bool:
        """Whether a rest point lies in the set or on its rim."""
        return all(i in self.support for i in point.support) and not any(
            point.rates[i] for i in self.support
        )

    def includes(self, other: Continuum) -> bool:
        """Whether all of another continuum lies in the set or on its rim."""
        matrix = self.corners[0].system.matrix
        return (
            set(other.support) <= set(self.support)
            and all(map(self.contains, other.corners))
            and not any(dot(matrix[i], step) for step in other.directions for i in self.support)
        )
