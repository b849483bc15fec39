"""A community too large for its boundary to be examined: the rest point of all its species."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, arb_mat, fmpq_mat

from crossfeed_sym._core.turns import workprec
from crossfeed_sym._games.algebra.permanence import Permanence
from crossfeed_sym._games.algebra.rest_points import RestPoint, strings
from crossfeed_sym._games.algebra.system import Point, System
from crossfeed_sym._numeric.flows.diagonal_guess import diagonal_guess
from crossfeed_sym._numeric.signature import midpoints, positive_count, unstable_count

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
        others = range(1, len(a))
        gain = fmpq_mat([[a[i][j] - a[i][0] - a[0][j] + a[0][0] for j in others] for i in others])
        return _is_negative_definite(gain + gain.transpose())

    def to_json(self) -> dict[str, Any]:
        return self._json(strings(self.eigenvalues))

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
    rows, right = system.equations(everyone)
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
        weights = None if system.is_game else _diagonal_weights(system)
        if point.ess or weights:
            return Permanence(True, "lyapunov", weights, rest)
    elif (-1) ** (system.size - system.is_game) * equations.det() < 0:
        return Permanence(False, "determinant", point=rest)
    trace = sum(share * system.matrix[i][i] for i, share in enumerate(rest.x))
    if trace >= (system.fitness(rest.x)[0] if system.is_game else 0):
        return Permanence(False, "trace", point=rest)
    return Permanence(None, "interior-only")


def _diagonal_weights(system: System) -> tuple[int, ...] | None:
    """Weights d for which DA + (DA)^T is negative definite (Goh 1977); or None found."""
    a = np.array([[float(entry) for entry in row] for row in system.matrix])
    if a.diagonal().max() >= 0:
        return None

    def guesses() -> Iterator[Any]:
        yield from (np.ones(len(a)), -1 / a.diagonal())
        yield from filter(None, [diagonal_guess(a.tolist())])

    for guess in guesses():
        for scale in (1, 100, 10**6):
            weights = tuple(round(scale * d / min(guess)) for d in guess)
            floats = np.array(weights, float)[:, None] * a
            if np.linalg.eigvalsh(floats + floats.T)[-1] < 0:
                pairs = zip(weights, system.matrix, strict=True)
                scaled = fmpq_mat([[d * entry for entry in row] for d, row in pairs])
                if _is_negative_definite(scaled + scaled.transpose()):
                    return weights
    return None


def _is_negative_definite(form: fmpq_mat) -> bool:
    """In balls; exactly, if an eigenvalue is too near zero for that."""
    with workprec(BITS):
        count = positive_count(arb_mat(form))
    if count is None:
        return bool(form.det()) and all(c > 0 for c in form.charpoly().coeffs())
    return count == 0
