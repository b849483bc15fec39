"""The projection of a cylindrical decomposition (Collins 1975), and simple points between cuts.

Boundaries are polynomials over Q. Once they are projected, a point chosen between the cuts at each
level lands in a cell on which no boundary vanishes, and every such cell is reached.
"""

from collections.abc import Container, Iterable, Mapping
from itertools import combinations

from flint import fmpq, fmpq_mpoly, fmpq_poly

from crossfeed_sym._core.polynomials import coefficients

MAX_BOUNDARIES, MAX_SIZE = 40, 3000  # to project at one level: how many, and terms times degree


class Projection:
    """An ``order`` of the variables, and for each the ``boundaries`` that it is the last to enter.

    The variables in ``early`` come first. ``is_whole`` is false if some level was too large to
    project, at ``room`` times the usual limits. With ``closed``, cells on the boundaries are
    reached too, for up to three variables (Lazard 1994).
    """

    def __init__(
        self,
        boundaries: Iterable[fmpq_mpoly],
        count: int,
        early: Container[int] = (),
        *,
        closed: bool = False,
        room: int = 1,
    ) -> None:
        self.order: list[int] = []
        self.boundaries: dict[int, list[fmpq_mpoly]] = {}
        self.is_whole = True
        self.inherited = 0  # The first boundaries of the first variable owe nothing to the second.
        left, pending = list(range(count))[::-1], irreducible(boundaries)
        while left:
            i = min(left, key=lambda k: (k in early, *_cost(k, pending)))
            left.remove(i)
            self.order.insert(0, i)
            self.boundaries[i] = [p for p in pending if p.degrees()[i] > 0]
            pending = [p for p in pending if p.degrees()[i] <= 0]
            if left:
                self.inherited = len(pending)
                pending = self._projected(i, pending, closed and len(left) > 1, room)

    def _projected(
        self, i: int, rest: list[fmpq_mpoly], trailing: bool, room: int
    ) -> list[fmpq_mpoly]:
        own, most, size = self.boundaries[i], room * MAX_BOUNDARIES, room * MAX_SIZE
        if len(own) <= most and sum(len(p) * p.degrees()[i] ** 2 for p in own) <= size // 5:
            singular = [q for p in own for q in _where_roots_change(p, i, trailing)]
            crossings = [p.resultant(q, i) for p, q in combinations(own, 2)]
            new = irreducible(rest + singular + crossings)
            if len(new) <= 4 * most and sum(map(len, new)) <= size:
                return new
        self.is_whole = False
        return rest


def _cost(i: int, boundaries: list[fmpq_mpoly]) -> tuple[int, int]:
    degrees = [int(p.degrees()[i]) for p in boundaries]
    return max(degrees, default=0), sum(map(bool, degrees))


def _where_roots_change(boundary: fmpq_mpoly, i: int, trailing: bool) -> list[fmpq_mpoly]:
    """The last coefficient matters only where all vanish, and the boundary holds a whole line."""
    last, *_, leading = coefficients(boundary, i)
    found = [leading, boundary.discriminant(i)] if boundary.degrees()[i] > 1 else [leading]
    return [*found, last] if trailing and not leading.is_constant() else found


def irreducible(polynomials: Iterable[fmpq_mpoly]) -> list[fmpq_mpoly]:
    found = {str(f): f for p in polynomials if not p.is_zero() for f, _ in p.factor()[1]}
    return list(found.values())


def along(boundary: fmpq_mpoly, i: int, values: Mapping[int, fmpq]) -> fmpq_poly:
    """The boundary as a polynomial in variable i, once all its others have these values."""
    terms = {m[i]: c for m, c in (boundary.subs(values) if values else boundary).terms()}
    return fmpq_poly([terms.get(n, 0) for n in range(int(max(terms, default=0)) + 1)])


def simplest(low: fmpq | None, high: fmpq | None) -> fmpq:
    """The fraction with the least denominator strictly between the two; None is no bound."""
    if (low is None or low < 0) and (high is None or high > 0):
        return fmpq(0)
    if high is not None and high <= 0:
        return -simplest(-high, None if low is None else -low)
    assert low is not None
    wholes = []
    while high is not None and low.floor() + 1 >= high:  # By continued fractions.
        wholes.append(whole := low.floor())
        low, high = 1 / (high - whole), None if low == whole else 1 / (low - whole)
    found = fmpq(low.floor() + 1)
    for whole in reversed(wholes):
        found = whole + 1 / found
    return found
