"""A Lotka-Volterra system split into residents and mutants (Cressman et al. 2019)."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from flint import fmpq, fmpq_mat

from crossfeed_sym._games.algebra.bounds import bound
from crossfeed_sym._games.algebra.equations import submatrix
from crossfeed_sym._games.algebra.persistence import Step, elimination, uninvaded
from crossfeed_sym._games.algebra.system import Point, Support, System
from crossfeed_sym._games.algebra.weights import positive_weights


@dataclass(frozen=True)
class Invasion:
    """``residents`` are in the order in which the mutants are taken to stand for them."""

    before: Point
    residents: tuple[int, ...]

    @property
    def system(self) -> System:
        return self.before.system

    @property
    def everyone(self) -> Support:
        return tuple(range(self.system.size))

    @cached_property
    def mutants(self) -> Support:
        return tuple(i for i in self.everyone if i not in self.residents)

    @cached_property
    def after(self) -> Point | None:
        """The mutant equilibrium, at which each mutant has taken the place of a resident.

        Those are the first residents, unless another choice leaves a point that resists them.
        """
        choices = combinations(self.residents, min(len(self.mutants), len(self.residents)))
        points = [self.without(*replaced) for replaced in choices]
        return next((point for point in points if point and point.saturated), points[0])

    @property
    def replaced(self) -> tuple[int, ...]:
        if self.after is None:
            return self.residents[: len(self.mutants)]
        return tuple(i for i in self.residents if i not in self.after.support)

    def without(self, *absent: int) -> Point | None:
        """The isolated rest point of all the other species."""
        face = self.system.face(tuple(i for i in self.everyone if i not in absent))
        return face if isinstance(face, Point) else None

    def outcome(self, survivors: Support | None) -> str:
        """The paper's name for an end with these survivors. Other ends have none."""
        if survivors == self.before.support:
            return "no-invasion"
        if survivors is None or not set(self.mutants) <= set(survivors):
            return "undecided"
        lost = self.system.size - len(survivors)
        if not lost:
            return "coexistence"
        if lost == len(self.residents) <= len(self.mutants) and len(self.mutants) > 1:
            return "replacement"
        return "substitution" if lost == len(self.mutants) else "undecided"

    def second_order(self, mutant: int) -> fmpq:
        """c in m' = c m^2, for a mutant whose invasion rate is zero: a Schur complement."""

        def determinant(members: Support) -> fmpq:
            return fmpq_mat(submatrix(self.system.matrix, members)).det()

        return determinant((*self.residents, mutant)) / determinant(self.residents)

    @cached_property
    def dominance(self) -> dict[int, fmpq] | None:
        """Weights, as in (23), for which the mutants' mean row beats that of those they replace.

        Each row is first divided by its growth rate. The weights of each side add up to 1.
        """
        a, r = self.system.matrix, self.system.growth
        signs = {**dict.fromkeys(self.replaced, -1), **dict.fromkeys(self.mutants, 1)}
        if r is None or any(r[i] <= 0 for i in signs):
            return None
        columns = [[sign * a[i][j] / r[i] for i, sign in signs.items()] for j in self.everyone]
        balance = [[fmpq(side * sign) for sign in signs.values()] for side in (1, -1)]
        weights = positive_weights(len(signs), columns, balance)
        if weights is None:
            return None
        return {i: fmpq(2 * w, sum(weights)) for i, w in zip(signs, weights, strict=True)}

    @cached_property
    def is_bounded(self) -> bool | None:
        return True if bound(self.system, self.everyone) else None

    @cached_property
    def target(self) -> Point | None:
        """The only rest point that cannot be invaded, if there is just one."""
        points = uninvaded(self.system)
        return points[0] if len(points) == 1 else None

    @cached_property
    def steps(self) -> list[Step] | None:
        return elimination(self.target) if self.target and self.is_bounded else None
