"""Linear equations and inequalities in non-negative unknowns, over the rationals."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mat

Vector = tuple[fmpq, ...]


def dot(u: Sequence[fmpq], v: Sequence[fmpq]) -> fmpq:
    return sum((a * b for a, b in zip(u, v, strict=True)), fmpq())


def feasible_point(rows: Sequence[Vector], bounds: Sequence[fmpq]) -> Vector | None:
    """Some y >= 0 with row . y >= bound for every row, or None if there is none.

    The dual simplex method with Bland's rule, which cannot cycle.
    """
    size = len(rows[0])
    # Each line gives a basic variable in terms of the free ones and, last, a constant.
    table = [[*row, -bound] for row, bound in zip(rows, bounds, strict=True)]
    free, basic = list(range(size)), list(range(size, size + len(rows)))
    while negative := [i for i, line in enumerate(table) if line[-1] < 0]:
        i = min(negative, key=basic.__getitem__)
        helpful = [j for j in range(size) if table[i][j] > 0]
        if not helpful:
            return None
        j = min(helpful, key=free.__getitem__)
        _pivot(table, i, j)
        basic[i], free[j] = free[j], basic[i]
    values = {variable: line[-1] for variable, line in zip(basic, table, strict=True)}
    return tuple(values.get(j, fmpq()) for j in range(size))


def _pivot(table: list[list[fmpq]], i: int, j: int) -> None:
    inverse = 1 / table[i][j]
    solved = [-entry * inverse for entry in table[i]]
    solved[j] = inverse
    for k, line in enumerate(table):
        if k != i and (factor := line[j]):
            line[j] = fmpq()
            table[k] = [a + factor * b for a, b in zip(line, solved, strict=True)]
    table[i] = solved


def edges_of_cone(equations: fmpq_mat) -> list[Vector]:
    """The extreme rays of {y >= 0: equations * y = 0}, if it has a point y > 0; else none.

    The double description method: the free unknowns span an orthant, which each of the
    other unknowns cuts in turn.
    """
    reduced, rank = equations.rref()
    rows, size = reduced.tolist()[:rank], equations.ncols()
    if any(min(row) >= 0 for row in rows):
        return []
    solved = {next(j for j, entry in enumerate(row) if entry): row for row in rows}
    settled = [j for j in range(size) if j not in solved]
    rays = [
        tuple(-solved[j][k] if j in solved else fmpq(int(j == k)) for j in range(size))
        for k in settled
    ]
    for j in solved:
        if not any(ray[j] > 0 for ray in rays):
            return []
        rays = _cut(rays, j, settled, size - rank)
        settled.append(j)
    return rays


def _cut(rays: list[Vector], j: int, settled: list[int], dimension: int) -> list[Vector]:
    """The extreme rays of the part of a cone where coordinate j is not negative."""
    zeros = [sum(1 << k for k in settled if not ray[k]) for ray in rays]
    kept = [ray for ray in rays if ray[j] >= 0]
    below = [(ray, mask) for ray, mask in zip(rays, zeros, strict=True) if ray[j] < 0]
    for u, u_zeros in zip(rays, zeros, strict=True):
        for v, v_zeros in below if u[j] > 0 else ():
            common = u_zeros & v_zeros
            if common.bit_count() < dimension - 2:
                continue
            # Two rays are neighbours when no third lies on every facet that they share.
            if sum(mask & common == common for mask in zeros) == 2:
                share = u[j] / (u[j] - v[j])
                kept.append(tuple(a + share * (b - a) for a, b in zip(u, v, strict=True)))
    return kept
