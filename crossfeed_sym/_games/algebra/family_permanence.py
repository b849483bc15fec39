"""When a system with parameters is permanent, and when it is not: the tests of `permanence`.

Weights are never found at one point and trusted nearby. Their existence is put as signs too.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import permutations

import sympy as sp
from sympy.logic.boolalg import Boolean

from crossfeed_sym._core.factoring import factored
from crossfeed_sym._exact.signs import Signs, every, some
from crossfeed_sym._games.algebra.equations import encounter_losses
from crossfeed_sym._games.algebra.family import Face, Family
from crossfeed_sym._games.algebra.permanence import cycles
from crossfeed_sym._games.algebra.portraits import TURNS, cycle_determinant, numerators

MAX_ROWS = 150  # Past so many inequalities, weights are given up.
Row = tuple[sp.Expr, ...]


def permanent_and_undecided(family: Family, signs: Signs) -> tuple[Boolean, Boolean]:
    """Two conditions. Where neither holds, the system is not permanent."""
    if len(family.as_game) <= 3:
        return every(_in_the_plane(family, signs)), sp.false
    if (interior := family.faces.get(tuple(range(family.size)))) is None:
        return sp.false, sp.false
    boundary = [face for face in family.faces.values() if face is not interior]
    is_open = interior.and_(signs, (~f.and_(signs, f.declines(signs)) for f in boundary))
    if is_open is sp.false:
        return sp.false, sp.false
    permanent = interior.and_(signs, _certificate(family, boundary, signs))
    if permanent is sp.true:
        return sp.true, sp.false
    return permanent, every([is_open, ~permanent, ~some(_obstacles(family, interior, signs))])


def _in_the_plane(family: Family, signs: Signs) -> Iterator[Boolean]:
    """There is an interior sink, and no orbit from inside tends to the boundary."""
    a = family.as_game
    if len(a) == 2:
        yield from (signs.test(a[0][1], ">"), signs.test(a[1][0], ">"))
        return
    yield from (signs.test(numerator, ">") for numerator in numerators(a))
    if not family.is_game and all(family.known.sign(family.matrix[i, i]) == -1 for i in (0, 1)):
        return  # Two species that limit themselves need no more.
    yield signs.test(cycle_determinant(a), ">")
    for i, j, k in TURNS:
        yield some(signs.test(entry, ">=") for entry in (a[i][j], a[j][i]))
        yield some(signs.test(entry, ">=") for entry in (a[j][i], a[k][i]))
    for i, j, k in permutations(range(3)):  # A vertex may attract at second order.
        tests = ((a[j][i], "!="), (a[k][i], ">="), (a[i][j], "<="))
        yield some(signs.test(*test) for test in tests)


def _certificate(family: Family, boundary: list[Face], signs: Signs) -> Iterator[Boolean]:
    """Jansen's weights, and a bound. A continuum lies in the hull of single rest points."""
    rows = []
    for face in boundary:
        if (exists := face.exists(signs)) is sp.false:
            continue
        if len(face.invasion_rates) == 1:
            yield some([~exists, ~every(face.declines(signs, "<="))])
        else:
            rows.append(_rates(face, range(family.size)))
    yield has_weights(signs, dict.fromkeys(rows, ">"))
    if not family.is_game:
        yield some(every(bound(family, signs)) for bound in (_biomass, _infinity_repels))


def _rates(face: Face, species: Sequence[int]) -> Row:
    return tuple(face.invasion_rates.get(i, sp.S.Zero) for i in species)


def _biomass(family: Family, signs: Signs) -> Iterator[Boolean]:
    a = family.matrix
    for i, r in enumerate(family.growth or ()):
        yield signs.test(a[i, i], "<=")
        yield some(signs.test(value, "<") for value in (a[i, i], r))
    losses = encounter_losses(a.tolist(), range(family.size))
    yield has_weights(signs, dict.fromkeys(losses, ">="))


def _infinity_repels(family: Family, signs: Signs) -> Iterator[Boolean]:
    for face in family.at_infinity.faces.values():
        yield ~face.and_(signs, _mean_payoff(face, signs, ">="))


def _mean_payoff(face: Face, signs: Signs, op: str) -> Iterator[Boolean]:
    yield signs.test(face.fitness[face.support[0]], op)


def _obstacles(family: Family, interior: Face, signs: Signs) -> Iterator[Boolean]:
    yield from _attracting_cycles(family, signs)
    yield from (signs.test(value, "<=") for value in interior.obstacles)
    for face in () if family.is_game else family.at_infinity.faces.values():
        if (grows := face.and_(signs, _mean_payoff(face, signs, ">"))) is not sp.false:
            yield every([grows, every(face.declines(signs))])


def _attracting_cycles(family: Family, signs: Signs) -> Iterator[Boolean]:
    successor = {}
    for i in range(family.size):
        face = family.faces.get((i,))
        if face is None or face.exists(signs) is not sp.true:
            continue
        if family.is_game or signs.sign(family.matrix[i, i]) == -1:
            invaders = [j for j, rate in face.invasion_rates.items() if signs.sign(rate) != -1]
            if len(invaders) == 1 and signs.sign(face.invasion_rates[invaders[0]]) == 1:
                successor[i] = invaders[0]
    for cycle in cycles(successor):
        declines = (tuple(-rate for rate in _rates(family.faces[i,], cycle)) for i in cycle)
        yield has_weights(signs, dict.fromkeys(declines, ">"))


def has_weights(signs: Signs, rows: dict[Row, str]) -> Boolean:
    """That some p > 0 has row . p > 0 (or >= 0) for every row, by Fourier-Motzkin elimination.

    If no column's signs are known, or the rows are too many, equal weights are tried instead.
    """
    simple: list[Boolean] = []
    mixed: dict[Row, str] = {}
    for row, op in rows.items():
        known = [signs.sign(entry) for entry in row]
        row = tuple(sp.S.Zero if sign == 0 else v for v, sign in zip(row, known, strict=True))
        if len(row) - known.count(0) < 2 or set(known) - {0} in ({1}, {-1}):
            simple.append(signs.test(next(filter(None, row), sp.S.Zero), op))
        elif mixed.get(row) != ">":
            mixed[row] = op
    if not mixed or sp.false in simple:
        return every(simple)
    columns = [[signs.sign(entry) for entry in column] for column in zip(*mixed, strict=True)]
    choices = [j for j, column in enumerate(columns) if None not in column and any(column)]
    if not choices or len(mixed) > MAX_ROWS:
        return every([*simple, every(signs.test(sum(row), op) for row, op in mixed.items())])
    j = min(choices, key=lambda j: columns[j].count(1) * (columns[j].count(-1) or -1))
    groups = {s: [r for r, t in zip(mixed, columns[j], strict=True) if s == t] for s in (-1, 0, 1)}
    rest = {row: mixed[row] for row in groups[0]}
    for loss in groups[-1]:
        rest[(*loss[:j], sp.S.Zero, *loss[j + 1 :])] = ">"  # The weight of j is positive.
        for gain in groups[1]:
            row = _without(gain, loss, j)
            rest[row] = ">" if ">" in (mixed[gain], mixed[loss], rest.get(row)) else ">="
    return every([*simple, has_weights(signs, rest)])


@lru_cache(maxsize=20_000)
def _without(gain: Row, loss: Row, j: int) -> Row:
    return tuple(factored(g / gain[j] - v / loss[j]) for g, v in zip(gain, loss, strict=True))
