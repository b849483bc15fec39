"""Replicator and Lotka-Volterra dynamics with symbols for coefficients, and trajectories.

Entry [i, j] of a matrix is the effect on i of j. It is a game, x_i' = x_i ((Ax)_i - x.Ax), unless
``growth`` is given: then x_i' = x_i (r_i + (Ax)_i). Species are numbered from 1, and the state
is written in the symbols x_1, x_2, ... A matrix is text such as ``"0,a; b,0"``, LaTeX, nested
lists, an array or a SymPy matrix. For stability, permanence and portraits, see ``analyze``.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

import sympy as sp
from sympy import ImmutableMatrix as Matrix
from sympy.logic.boolalg import Boolean

from crossfeed_sym._core.errors import InputError, UndecidedError, whole_number
from crossfeed_sym._core.factoring import factored
from crossfeed_sym._core.symbols import eta
from crossfeed_sym._games.algebra import equations, symbolic
from crossfeed_sym._games.analyze.trajectory import Trajectory, follow
from crossfeed_sym._games.tables.entries import (
    GrowthSource,
    MatrixLike,
    MatrixSource,
    TensorLike,
    Value,
    VectorLike,
)
from crossfeed_sym._games.tables.reading import MAX_COMMUNITY, read_system
from crossfeed_sym._games.tables.tensors import MAX_ENTRIES, read_entry, read_square, read_tensor

__all__ = [
    "RestPoint",
    "Trajectory",
    "fitness",
    "jacobian",
    "payoff",
    "rest_point",
    "rest_points",
    "state",
    "to_game",
    "to_lotka_volterra",
    "trajectory",
    "uptakes",
    "vector_field",
    "zero_diagonal",
]


def state(species: int) -> tuple[sp.Symbol, ...]:
    """The symbols x_1, x_2, ... for the frequencies or densities of so many ``species``.

    >>> dynamics.state(2)
    (x_1, x_2)
    """
    return tuple(sp.symbols(f"x_1:{whole_number('species', species, 1, MAX_COMMUNITY) + 1}"))


def uptakes(species: int, *, depth: int = 2) -> tuple[sp.Array, ...]:
    """Symbols for what is gained at each step of the food chain: Ecal_i, Ecal_ji, Ecal_kji, ...

    ``species`` is their number, and ``depth`` that of the steps.

    >>> dynamics.uptakes(2)
    ([Ecal_1, Ecal_2], [[Ecal_11, Ecal_12], [Ecal_21, Ecal_22]])
    """
    size, depth = len(state(species)), whole_number("depth", depth, 1, 20)
    if size**depth > MAX_ENTRIES:
        raise InputError(f"that is over {MAX_ENTRIES} symbols; ask for fewer species or steps")
    join = "".join if size < 10 else "_".join
    labels = [str(i + 1) for i in range(size)]
    return tuple(
        sp.Array([sp.Symbol(f"Ecal_{join(c)}") for c in product(labels, repeat=k)], [size] * k)
        for k in range(1, depth + 1)
    )


def payoff(*orders: TensorLike, eta: Value = eta) -> Matrix | sp.Array:
    """The game of a cross-feeding model, without the common factor eta*gamma.

    The ``orders`` are E[i], E[j, i], E[k, j, i], ...: what i gains from the nutrient, from what j
    excretes, and from what j excretes after k. Up to two orders give the matrix
    A[i, j] = E[i] + eta*E[j, i]; more give the tensor A[i, j, k] = ... + eta**2*E[k, j, i].
    ``eta`` is the efficiency of a step: a number, or by default the symbol.

    >>> dynamics.payoff([1, 2], [[0, 3], [4, 0]]).tolist()
    [[1, 4*eta + 1], [3*eta + 2, 2]]
    """
    gains, factor = [read_tensor(order) for order in orders], read_entry(eta, "eta")
    if (
        not gains
        or not gains[0].shape
        or not len(gains[0])
        or any(g.shape != gains[0].shape[:1] * k for k, g in enumerate(gains, 1))
    ):
        raise InputError("give n first-order gains, then an n by n table, then n by n by n, ...")
    shape = gains[0].shape * max(2, len(gains))
    entries = [
        sum(factor**k * gain[index[k::-1]] for k, gain in enumerate(gains))
        for index in product(*map(range, shape))
    ]
    return Matrix(*shape, entries) if len(shape) == 2 else sp.Array(entries, shape)


def fitness(matrix: TensorLike, *, growth: VectorLike | None = None) -> Matrix:
    """The fitness of each species: the ``matrix`` (or tensor) times x, plus any ``growth`` rates.

    >>> list(dynamics.fitness("0,a; b,0"))
    [a*x_2, b*x_1]
    """
    a, r = read_square(matrix, growth, tensor=True)
    return symbolic.fitness(a, r, state(a.shape[0]))


def vector_field(matrix: TensorLike, *, growth: VectorLike | None = None) -> Matrix:
    """The right-hand sides for a ``matrix`` or tensor: a game, unless there are ``growth`` rates.

    >>> dynamics.vector_field("-r/K", growth="r")[0]
    x_1*(r - r*x_1/K)
    """
    a, r = read_square(matrix, growth, tensor=True)
    x = state(a.shape[0])
    return symbolic.rates(a, r, x).multiply_elementwise(Matrix(x))


def jacobian(matrix: TensorLike, *, growth: VectorLike | None = None) -> Matrix:
    """The derivative of the vector field of a ``matrix`` or tensor, with any ``growth`` rates.

    A game's has one eigenvalue, -x.Ax, that leaves the simplex.

    >>> dynamics.jacobian("-1", growth="r")[0]
    r - 2*x_1
    """
    velocity = vector_field(matrix, growth=growth)
    return velocity.jacobian(state(velocity.rows))


@dataclass(frozen=True)
class RestPoint:
    """The rest point ``x`` with this ``support``, which is in the state space if ``exists`` holds.

    For special values of the symbols that make its equations singular, ``exists`` is false,
    although a continuum may take its place.

    >>> dynamics.rest_point("0,a; b,0", [1]).invasion_rates
    {2: b}
    """

    support: tuple[int, ...]
    x: tuple[sp.Expr, ...]
    exists: Boolean
    _matrix: Matrix = field(repr=False)
    _growth: tuple[sp.Expr, ...] | None = field(repr=False)

    @cached_property
    def jacobian(self) -> Matrix:
        """Within the face; in a game, for the species present other than the first."""
        present = [i - 1 for i in self.support]
        return symbolic.face_jacobian(self._matrix, self._growth, present, self.x)

    @property
    def invasion_rates(self) -> dict[int, sp.Expr]:
        """The eigenvalues across the face, by absent species."""
        gains = symbolic.fitness(self._matrix, self._growth, self.x)
        mean = gains[self.support[0] - 1] if self._growth is None else 0
        return {i: factored(g - mean) for i, g in enumerate(gains, 1) if i not in self.support}

    @cached_property
    def eigenvalues(self) -> tuple[sp.Expr, ...]:
        """Those within the face, then the invasion rates."""
        return (*symbolic.eigenvalues(self.jacobian), *self.invasion_rates.values())


def rest_point(
    matrix: MatrixLike, support: Iterable[int] | None = None, *, growth: VectorLike | None = None
) -> RestPoint | None:
    """The rest point of the species in ``support`` (by default all), or None if there is none.

    The ``matrix`` is a game, unless there are ``growth`` rates. If the equations leave a
    continuum, its free coordinates stay as symbols.

    >>> dynamics.rest_point("0,-a; e*a,0", growth="r,-m").x
    (m/(a*e), r/a)
    """
    a, r = read_square(matrix, growth)
    if not isinstance(support := range(1, a.rows + 1) if support is None else support, Iterable):
        raise InputError("the support must be a list of species, such as [1, 2]")
    present = sorted({whole_number("a species", i, 1, a.rows) for i in support})
    if not present and r is None:
        raise InputError("in a game some species is present; the support cannot be empty")
    return _solved(a, r, tuple(present))


def rest_points(matrix: MatrixLike, *, growth: VectorLike | None = None) -> tuple[RestPoint, ...]:
    """The rest point of every support, smallest first, but for those that cannot exist.

    The ``matrix`` is a game, unless there are ``growth`` rates.

    >>> [point.support for point in dynamics.rest_points("0,a; b,0")]
    [(1,), (2,), (1, 2)]
    """
    a, r = read_square(matrix, growth)
    points = (_solved(a, r, s) for s in equations.supports(range(1, a.rows + 1), r is None))
    return tuple(point for point in points if point and point.exists != sp.false)


def _solved(a: Matrix, r: tuple[sp.Expr, ...] | None, support: tuple[int, ...]) -> RestPoint | None:
    found = symbolic.rest_point(a, r, [i - 1 for i in support], state(a.rows))
    return None if found is None else RestPoint(support, tuple(found[0]), found[1], a, r)


def zero_diagonal(matrix: MatrixLike) -> Matrix:
    """The game with the same dynamics as the ``matrix``, and a zero diagonal.

    >>> dynamics.zero_diagonal("R,S; T,P").tolist()
    [[0, -P + S], [-R + T, 0]]
    """
    a, _ = read_square(matrix)
    return Matrix(equations.zero_diagonal(a.tolist()))


def to_lotka_volterra(matrix: MatrixLike, *, reference: int = 1) -> tuple[Matrix, Matrix]:
    """The matrix and growth rates that the ratios x_i / x_reference obey.

    ``reference`` is the number of a species. The orbits are those of the game ``matrix``, run
    faster by the factor 1 / x_reference.

    >>> dynamics.to_lotka_volterra("0,a; b,0")
    (Matrix([[-a]]), Matrix([[b]]))
    """
    a, _ = read_square(matrix)
    k = whole_number("reference", reference, 1, a.rows) - 1
    others = [i for i in range(a.rows) if i != k]
    relative = Matrix(a.rows, a.rows, lambda i, j: a[i, j] - a[k, j])
    return relative.extract(others, others), relative.extract(others, [k])


def to_game(matrix: MatrixLike, growth: VectorLike) -> Matrix:
    """The game of one more species, put first, with the orbits of ``matrix`` and ``growth``.

    >>> dynamics.to_game("-a", "r").tolist()
    [[0, 0], [r, -a]]
    """
    a, r = read_square(matrix, () if growth is None else growth)
    return Matrix(equations.as_game(a.tolist(), r))


def trajectory(
    matrix: MatrixSource,
    start: VectorLike,
    time: Value,
    *,
    growth: GrowthSource | None = None,
    points: int = 201,
) -> Trajectory:
    """The orbit from ``start`` up to ``time``, at so many evenly spaced ``points``.

    ``matrix`` and any ``growth`` rates are numbers, or files as in ``analyze``. The orbit is
    integrated in logarithms, so no abundance turns negative and a game stays on the simplex.

    >>> round(dynamics.trajectory("0,1; 1,0", (0.1, 0.9), 100).end[0], 6)
    0.5
    """
    reading = read_system(matrix, growth=growth, limit=MAX_COMMUNITY)
    course, fault = follow(reading, start, time, points)
    if fault:
        raise UndecidedError(fault)
    return course
