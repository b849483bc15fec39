"""The positive weights of certificates: guessed in floating point, and verified exactly."""

from collections.abc import Iterator, Sequence
from math import lcm

from flint import arb_mat, fmpq, fmpq_mat

from crossfeed_sym._core.turns import workprec
from crossfeed_sym._exact.inertia import inertia
from crossfeed_sym._exact.polyhedra import Vector, dot, feasible_point
from crossfeed_sym._games.algebra.equations import Rows, submatrix
from crossfeed_sym._games.algebra.system import MAX_SPECIES, Continuum, Point, Support, System

FEW_ROWS = 24  # Up to here the exact method is quicker than a call of HiGHS.
BITS = 128


def positive_weights(
    size: int, strict: Sequence[Sequence[fmpq]], weak: Sequence[Sequence[fmpq]] = ()
) -> tuple[int, ...] | None:
    """Whole numbers p > 0 with row . p > 0 for strict rows and >= 0 for weak ones.

    None means that there are none. Floats only suggest; both answers are exact.
    """

    def holds(p: Sequence[int]) -> bool:
        return (
            min(p) > 0
            and all(dot(row, p) > 0 for row in strict)
            and all(dot(row, p) >= 0 for row in weak)
        )

    if holds([1] * size):
        return (1,) * size
    if any(max(row) <= 0 for row in strict):
        return None
    rows = [_scaled(row) for row in (*strict, *weak)]
    active = list(range(len(rows)))
    if len(rows) > FEW_ROWS:
        from crossfeed_sym._numeric.flows.margin import widest_margin

        floats = [[float(entry) for entry in row] for row in rows]
        guess, active = widest_margin(floats[: len(strict)], floats[len(strict) :])
        if guess and (found := next(filter(holds, _roundings(guess)), None)):
            return found
    exact = _solve(rows, len(strict), active or [0])
    if exact is None:
        return None
    denominator = lcm(*(int(weight.q) for weight in exact))
    whole = tuple(int(weight * denominator) for weight in exact)
    return next(filter(holds, [*_roundings([float(w / max(exact)) for w in exact]), whole]))


def uninvadable(face: Point | Continuum, members: Support) -> Point | None:
    """A rest point of the face at which every absent member has a negative invasion rate."""
    absent = [i for i in members if i not in face.support]
    if isinstance(face, Continuum):
        declines = [[-corner.rates[i] for corner in face.corners] for i in absent]
        weights = positive_weights(len(face.corners), declines)
        face = face.mix(weights) if weights else face.centre
    return face if all(face.rates[i] < 0 for i in absent) else None


def diagonal_weights(system: System, members: Support) -> tuple[int, ...] | None:
    """Weights d for which DA + (DA)^T is negative definite (Goh 1977); or None found."""
    a = submatrix(system.matrix, members)
    if not a or any(row[i] >= 0 for i, row in enumerate(a)):
        return None
    for weights in _diagonal_candidates(a):
        scaled = fmpq_mat([[d * entry for entry in row] for d, row in zip(weights, a, strict=True)])
        if is_negative_definite(scaled + scaled.transpose()):
            return weights
    return None


def is_negative_definite(form: fmpq_mat) -> bool:
    """A large form in balls, unless an eigenvalue is too near zero for that; else exactly."""
    if form.nrows() >= MAX_SPECIES:
        from crossfeed_sym._numeric.signature import positive_count  # It needs SciPy.

        with workprec(BITS):
            if (count := positive_count(arb_mat(form))) is not None:
                return count == 0
    return bool(form.det()) and all(c > 0 for c in form.charpoly().coeffs())


def _diagonal_candidates(a: Rows) -> Iterator[tuple[int, ...]]:
    yield (1,) * len(a)
    is_large = len(a) > MAX_SPECIES
    if is_large or inertia(fmpq_mat(a).charpoly()).negative == len(a):  # Weights make A stable.
        from crossfeed_sym._numeric.flows.diagonal_guess import diagonal_guesses

        yield from diagonal_guesses([[float(entry) for entry in row] for row in a], is_large)


def _scaled(row: Sequence[fmpq]) -> Vector:
    largest = max(map(abs, row)) or 1
    return tuple(fmpq(entry) / largest for entry in row)


def _roundings(weights: Sequence[float]) -> list[tuple[int, ...]]:
    """Whole numbers in nearly the same proportions, the easiest to check by hand first."""
    top = max(weights) or 1
    scales = [*range(2, 10), 20, 50, *(10**k for k in range(2, 13))]
    return [tuple(max(1, round(scale * w / top)) for w in weights) for scale in scales]


def _solve(rows: list[Vector], strict: int, active: list[int]) -> Vector | None:
    """Solve for the active rows, and bring in a violated row until there is none."""
    # The problem has no scale, so "positive" may be read as "at least 1"; put p = 1 + y.
    bounds = [int(i < strict) - sum(row) for i, row in enumerate(rows)]
    while True:
        y = feasible_point([rows[i] for i in active], [bounds[i] for i in active])
        if y is None:
            return None
        slack, worst = min((dot(row, y) - bounds[i], i) for i, row in enumerate(rows))
        if slack >= 0:
            return tuple(1 + entry for entry in y)
        active = [*active, worst]
