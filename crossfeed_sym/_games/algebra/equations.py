"""The algebra of games and Lotka-Volterra systems that is the same for fractions and formulas.

Species are numbered from 0 here. Without growth rates, the system is a game.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

Rows = Sequence[Sequence[Any]]


def supports(members: Sequence[int], is_game: bool) -> Iterator[tuple[int, ...]]:
    """Every support among the members, smallest first. A game has no empty one."""
    for count in range(int(is_game), len(members) + 1):
        yield from combinations(members, count)


def submatrix(a: Rows, members: Sequence[int]) -> list[list[Any]]:
    return [[a[i][j] for j in members] for i in members]


def face_equations(
    a: Rows, growth: Sequence[Any] | None, support: Sequence[int]
) -> tuple[list[list[Any]], list[Any]]:
    """The two sides of the linear equations for the abundances of the species present."""
    rows = submatrix(a, support)
    if growth is not None:
        return rows, [-growth[i] for i in support]
    # The frequencies sum to 1, and all fitnesses equal the first.
    differences = [[u - v for u, v in zip(row, rows[0], strict=True)] for row in rows[1:]]
    return [[1] * len(rows), *differences], [1] + [0] * len(differences)


def zero_diagonal(a: Rows) -> list[list[Any]]:
    """The game with the same dynamics and a zero diagonal."""
    return [[entry - a[j][j] for j, entry in enumerate(row)] for row in a]


def as_game(a: Rows, growth: Sequence[Any] | None) -> Rows:
    """The game with the same orbits. Growth rates add a first species, for the origin."""
    if growth is None:
        return a
    return [[0 * growth[0]] * (len(a) + 1), *([r, *row] for r, row in zip(growth, a, strict=True))]


def loss_form(a: Rows, base: int, species: Sequence[int]) -> list[list[Any]]:
    """The symmetric form -2 z.Az, for steps z from the base species to these."""

    def loss(i: int, j: int) -> Any:
        return a[i][base] + a[base][j] - a[i][j] - a[base][base]

    return [[loss(i, j) + loss(j, i) for j in species] for i in species]


def encounter_losses(a: Rows, members: Sequence[int]) -> list[tuple[Any, ...]]:
    """For each pair of the members, what each member loses when those two meet."""
    return [
        tuple(-a[i][j] if k == i else -a[j][i] if k == j else 0 * a[k][k] for k in members)
        for i, j in combinations(members, 2)
    ]
