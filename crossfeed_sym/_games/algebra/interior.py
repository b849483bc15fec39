"""A community too large for its boundary to be examined: the rest point of all its species."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy as sp
from flint import arb, arb_mat, fmpq_mat

from crossfeed_sym._core.turns import workprec
from crossfeed_sym._games.algebra.equations import face_equations, loss_form
from crossfeed_sym._games.algebra.permanence import Permanence
from crossfeed_sym._games.algebra.rest_points import RestPoint
from crossfeed_sym._games.algebra.system import Point, System
from crossfeed_sym._games.algebra.weights import diagonal_weights, is_negative_definite
from crossfeed_sym._numeric.signature import midpoints, unstable_count

BITS = 128
EXACT_BITS = 2000  # Species times bits of an abundance, up to which exact algebra is quick.
DIGITS = 8


@dataclass(frozen=True, repr=False)
class InteriorPoint(RestPoint):
    """The state is exact and the stability is proved, but the eigenvalues are floating point."""

    @cached_property
    def eigenvalues(self) -> tuple[sp.Expr, ...]:
        values = sorted(
            np.linalg.eigvals(midpoints(self._jacobian)), key=lambda z: (-z.real, -z.imag)
        )
        return tuple(sp.Float(z.real, DIGITS) + sp.I * sp.Float(z.imag, DIGITS) for z in values)

    @cached_property
    def stability(self) -> str:
        if self._unstable is None:
            return self._point.stability if self._is_small else "undecided"
        return {0: "sink", self._jacobian.nrows(): "source"}.get(self._unstable, "saddle")

    @cached_property
    def tendency(self) -> str | None:
        if self.stability != "non-hyperbolic":
            return None
        return "unstable" if self._point.inertia.positive else None

    @cached_property
    def ess(self) -> bool | None:
        if not self._point.system.is_game:
            return None
        a = self._point.system.matrix
        return is_negative_definite(-fmpq_mat(loss_form(a, 0, range(1, len(a)))))

    def _eigenvalue_strings(self) -> list[str]:
        return list(map(str, self.eigenvalues))

    @cached_property
    def _jacobian(self) -> arb_mat:
        """In a game the first species is eliminated by the sum being 1."""
        system = self._point.system
        with workprec(BITS):
            x, rows = list(map(arb, self._point.x)), list(map(list, system.matrix))
            if system.is_game:
                steps = arb_mat([[entry - row[0] for entry in row[1:]] for row in rows])
                means = (arb_mat([x]) * steps).entries()
                rows = [[v - m for v, m in zip(row, means, strict=True)] for row in steps.tolist()]
            pairs = list(zip(x, rows, strict=True))[system.is_game :]
            return arb_mat([[share * entry for entry in row] for share, row in pairs])

    @cached_property
    def _unstable(self) -> int | None:
        with workprec(BITS):
            return unstable_count(self._jacobian)

    @property
    def _is_small(self) -> bool:
        x, a = self._point.x, self._point.system.matrix
        bits = max(v.height_bits() for v in x) + max(v.height_bits() for row in a for v in row)
        return bool(len(x) * bits <= EXACT_BITS)


@dataclass(frozen=True)
class Interior:
    """The point if there is one; else, the species whose abundance would not be positive."""

    point: InteriorPoint | None
    permanence: Permanence
    negative: tuple[int, ...] = ()


def interior(system: System) -> Interior:
    everyone = tuple(range(system.size))
    rows, right = face_equations(system.matrix, system.growth, everyone)
    try:
        x = fmpq_mat(rows).solve(fmpq_mat(system.size, 1, right)).entries()
    except ZeroDivisionError:
        return Interior(None, Permanence(False, "singular"))
    if negative := tuple(i for i in everyone if x[i] <= 0):
        return Interior(None, Permanence(False, "no-interior-point"), negative)
    point = InteriorPoint(Point(system, tuple(x), everyone))
    return Interior(point, _permanence(point, fmpq_mat(rows)))


def _permanence(point: InteriorPoint, equations: fmpq_mat) -> Permanence:
    rest, system = point._point, point._point.system
    if point.stability == "sink":
        weights = None if system.is_game else diagonal_weights(system, rest.support)
        if point.ess or weights:
            return Permanence(True, "lyapunov", weights, rest)
    elif (-1) ** (system.size - system.is_game) * equations.det() < 0:
        return Permanence(False, "determinant", point=rest)
    trace = sum(share * system.matrix[i][i] for i, share in enumerate(rest.x))
    if trace >= (system.fitness(rest.x)[0] if system.is_game else 0):
        return Permanence(False, "trace", point=rest)
    return Permanence(None, "interior-only")
