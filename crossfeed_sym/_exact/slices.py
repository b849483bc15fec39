"""Signs in many variables, where shifts and changes of unit leave few that matter.

This is nondimensionalisation: a slice that every orbit of those symmetries meets has every pattern.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import prod

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from crossfeed_sym._exact.algebraic import Point
from crossfeed_sym._exact.cylinders import Pattern, cells
from crossfeed_sym._exact.projection import Projection, irreducible


def idle_values(polynomials: Sequence[fmpq_mpoly], signs: Sequence[int | None]) -> dict[int, fmpq]:
    """Variables that may be fixed: at 0 by a shift, or by a scaling at their known ``signs``."""
    variables = range(len(signs))
    slopes = ([p.derivative(i).to_dict() for i in variables] for p in polynomials)
    rows = [[d.get(m, 0) for d in each] for each in slopes for m in set().union(*each)]
    values = {i: fmpq(0) for i in _dependent(rows, variables)}
    powers = (p.subs(values).monoms() for p in polynomials)
    rows = [[a - b for a, b in zip(m, each[0], strict=True)] for each in powers for m in each]
    order = sorted((i for i in variables if i not in values), key=lambda i: bool(signs[i]))
    return values | {i: fmpq(sign) for i in _dependent(rows, order) if (sign := signs[i])}


def _dependent(rows: Sequence[Sequence[fmpq]], order: Sequence[int]) -> list[int]:
    """The columns that are combinations of earlier ones."""
    reduced, rank = fmpq_mat(len(rows), len(order), [row[i] for row in rows for i in order]).rref()
    pivots = {next(k for k, value in enumerate(row) if value) for row in reduced.tolist()[:rank]}
    return [i for k, i in enumerate(order) if k not in pivots]


def cells_of_slice(
    polynomials: Sequence[fmpq_mpoly],
    values: Mapping[int, fmpq],
    free: Sequence[int],
    admits: Callable[[Pattern], bool],
    closed: bool,
    room: int,
) -> Iterator[tuple[Pattern, Point]] | None:
    """The cells where some variables have these values. None if the polynomials are too many."""
    ring = fmpq_mpoly_ctx.get(("x", len(free)), "lex")
    images = {i: ring.constant(value) for i, value in values.items()}
    images |= dict(zip(free, ring.gens(), strict=True))
    sliced = [p.compose(*(images[i] for i in sorted(images)), ctx=ring) for p in polynomials]
    factors = irreducible(sliced)
    forms = [
        (1 if c > 0 else -1, [(factors.index(f), n) for f, n in powers])
        for c, powers in (p.factor() for p in sliced)
    ]

    def whole(signs: Pattern) -> Pattern:
        return tuple(
            None
            if any(signs[k] is None for k, _ in powers)
            else prod(((signs[k] or 0) ** n for k, n in powers), start=sign)
            for sign, powers in forms
        )

    projection = Projection(factors, len(free), closed=closed, room=room)
    if not projection.is_whole:
        return None
    found = cells(factors, projection, lambda signs: admits(whole(signs)), closed)
    return ((whole(s), {**values, **{free[k]: v for k, v in x.items()}}) for s, x in found)
