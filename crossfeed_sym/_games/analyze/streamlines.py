"""Orbits for a picture of the triangle or the plane: the separatrices, and others evenly spaced.

Each new orbit starts where the picture is emptiest, and ends where it nears another
(Jobard and Lefer 1997). Lengths are in widths of the picture.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from crossfeed_sym._games.algebra.orbits import coefficients
from crossfeed_sym._games.algebra.system import System
from crossfeed_sym._numeric.flows.log_flow import Array

TRIANGLE = np.array([[0, 0], [1, 0], [0.5, np.sqrt(3) / 2]])  # Anticlockwise from lower left.
STEP, MAX_STEPS = 0.005, 2500
EMPTY, CROWDED, SHORT = 0.05, 0.016, 0.09


def _is_near(tree: KDTree, distance: float, place: Array) -> bool:
    return bool(tree.query(place)[0] < distance)


class Streamlines:
    """``to_picture`` takes a state to the triangle, or to the unit square."""

    def __init__(self, system: System, extent: Array) -> None:
        self.a, self.r = coefficients(system)
        self.is_game = system.is_game
        self.to_picture = TRIANGLE if self.is_game else np.diag(1 / extent)
        self.points = system.rest_points
        self.rests = np.array([point.x for point in self.points], float)
        self.has_centre = any(point.is_centre for point in self.points)
        ticks = np.linspace(0, 1, 81)
        u, v = (side.ravel() for side in np.meshgrid(ticks, ticks))
        lattice = np.c_[1 - u - v, u, v] if self.is_game else np.c_[u, v] * extent
        lattice = lattice[lattice.min(1) > -1e-9]
        is_inside = lattice.min(1) > 1e-9 * extent.min()
        self.seeds, self.rim = lattice[is_inside], lattice[~is_inside]
        self.scale = np.abs(self.r + lattice @ self.a.T).max() or 1

    def rates(self, x: Array) -> Array:
        f = (self.r + self.a @ x) / self.scale
        return f - x @ f if self.is_game else f

    def separatrices(self) -> Iterator[tuple[Array, bool]]:
        """The interior orbits that reach a saddle or leave it, and whether they reach it."""
        for k, point in enumerate(self.points):
            if point.stability == "saddle":
                others = KDTree(np.delete(self.rests, k, axis=0) @ self.to_picture)
                for start, sense in self._branches(self.rests[k]):
                    path = self._traced(start, sense, partial(_is_near, others, STEP / 2))
                    yield path[::sense], sense < 0

    def _branches(self, saddle: Array) -> Iterator[tuple[Array, int]]:
        """A short way along each eigenvector that points inside, with the sign of its value."""
        axes = np.eye(3)[1:] - np.eye(3)[0] if self.is_game else np.linalg.inv(self.to_picture)
        changes = [self._velocity(saddle + d) - self._velocity(saddle - d) for d in 1e-6 * axes]
        values, vectors = np.linalg.eig(np.linalg.lstsq(axes.T, np.transpose(changes))[0])
        for value, step in zip(values.real, 1e-4 * vectors.real.T @ axes, strict=True):
            for start in (saddle + step, saddle - step):
                if (start / np.abs(axes).max(0)).min() > 1e-9:
                    yield start, 1 if value > 0 else -1

    def orbits(self, drawn: list[Array]) -> Iterator[Array]:
        ink = np.concatenate([self.rim, self.rests, *drawn]) @ self.to_picture
        places = self.seeds @ self.to_picture
        room = KDTree(ink).query(places)[0]
        while room.max() > EMPTY:
            k, tree = room.argmax(), KDTree(ink)

            def is_crowded(place: Array, tree: KDTree = tree) -> bool:
                is_over = place.max() > 1.02 or _is_near(tree, CROWDED, place)
                return bool(is_over) and not self.has_centre  # Closed orbits are drawn whole.

            path = self._traced(self.seeds[k], 1, is_crowded)
            if len(path) < 3 or (path[0] != path[-1]).any():
                before = self._traced(self.seeds[k], -1, is_crowded, path @ self.to_picture)
                path = np.concatenate([before[:0:-1], path])
            line = path @ self.to_picture
            room = np.minimum(room, KDTree(line).query(places)[0])
            if np.hypot(*np.diff(line, axis=0).T).sum() > SHORT:
                ink = np.concatenate([ink, line])
                yield path

    def _velocity(self, x: Array) -> Array:
        return x * self.rates(x)

    def _traced(
        self, x: Array, sense: float, ends: Callable[[Array], bool], rest: Array | None = None
    ) -> Array:
        """Until it leaves the picture, comes to rest, or comes round to itself or its ``rest``."""
        earlier = np.empty((0, 2)) if rest is None else rest[20:]
        path, places, lengths = [x], np.empty((MAX_STEPS + 1, 2)), np.zeros(MAX_STEPS + 1)
        places[0] = x @ self.to_picture
        for k in range(1, MAX_STEPS + 1):
            if (x := self._step(x, sense)) is path[-1]:
                break
            path.append(x)
            places[k] = place = x @ self.to_picture
            lengths[k] = lengths[k - 1] + np.hypot(*(place - places[k - 1]))
            if self.has_centre and lengths[k] > 6 * STEP > 6 * np.hypot(*(place - places[0])):
                return np.array([*path, path[0]])
            old = np.concatenate(
                [earlier, places[: np.searchsorted(lengths[:k], lengths[k] - SHORT)]]
            )
            is_wound = not self.has_centre and len(old) and np.hypot(*(old - place).T).min() < STEP
            if is_wound or place.max() > 2 or ends(place):
                break
        return np.array(path)

    def _step(self, x: Array, sense: float) -> Array:
        """Runge and Kutta's, in logarithms so that it stays inside."""

        def moved(change: Array) -> Array:
            y = x * np.exp(change)
            return y / y.sum() if self.is_game else y

        k1 = self.rates(x)
        speed = np.hypot(*(x * k1 @ self.to_picture))
        if speed < 1e-12:
            return x
        h = sense * min(
            STEP / speed,
            0.2 / np.abs(k1).max(),
            1 / np.abs(self.a * x / self.scale).max().clip(1e-9),
        )
        k2 = self.rates(moved(h / 2 * k1))
        k3 = self.rates(moved(h / 2 * k2))
        return moved(h / 6 * (k1 + 2 * k2 + 2 * k3 + self.rates(moved(h * k3))))
