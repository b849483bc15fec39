"""Replicator and Lotka-Volterra equations whose coefficients may be symbols.

A payoff is a matrix or a tensor whose first index is the species affected. Species are numbered
from 0 here. Without growth rates, the system is a game.
"""

from collections.abc import Sequence
from itertools import product
from math import prod

import sympy as sp
from sympy import ImmutableMatrix as Matrix
from sympy.logic.boolalg import Boolean

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import UndecidedError

Vector = Sequence[sp.Expr]
ROOT_SECONDS = 20


def fitness(payoff: sp.Array, growth: Vector | None, x: Vector) -> Matrix:
    size, *others = payoff.shape
    groups = list(product(*map(range, others)))
    gains = [
        sp.Add(*(payoff[(i, *group)] * prod(x[j] for j in group) for group in groups))
        for i in range(size)
    ]
    return Matrix(gains) if growth is None else Matrix(gains) + Matrix(growth)


def rates(payoff: sp.Array, growth: Vector | None, x: Vector) -> Matrix:
    """The growth rate of each species per head."""
    gains = fitness(payoff, growth, x)
    mean = gains.dot(Matrix(x)) if growth is None else 0
    return Matrix([gain - mean for gain in gains])


def rest_point(
    a: Matrix, growth: Vector | None, support: Sequence[int], x: Vector
) -> tuple[list[sp.Expr], Boolean] | None:
    """The state, and the condition under which it exists; None if the equations conflict.

    Where the equations leave a continuum, its free coordinates stay as symbols of x.
    """
    if not support:
        return [sp.S.Zero] * a.rows, sp.true
    block, count = a.extract(support, support), len(support)
    if growth is None:  # The frequencies sum to 1, and all fitnesses equal the first.
        differences = [block[k, :] - block[0, :] for k in range(1, count)]
        left, right = sp.Matrix.vstack(sp.ones(1, count), *differences), sp.eye(count)[:, 0]
    else:
        left, right = block, -sp.Matrix([growth[i] for i in support])
    if (denominator := _determinant(left)) != 0:  # Cramer's rule.
        columns = [left[:, :k].row_join(right).row_join(left[:, k + 1 :]) for k in range(count)]
        numerators = [_determinant(matrix) for matrix in columns]
        values = [sp.factor(numerator / denominator) for numerator in numerators]
        # In a game the denominator is the sum of the numerators, so it adds no condition.
        signed = numerators if growth is None else [*numerators, denominator]
        exists = _positive(signed) | _positive([-s for s in signed])
    elif solutions := sp.linsolve((left, right), [x[i] for i in support]):
        values = list(map(sp.factor, next(iter(solutions))))
        exists = _positive(values)
    else:
        return None
    state = dict(zip(support, values, strict=True))
    return [state.get(i, sp.S.Zero) for i in range(a.rows)], exists


def face_jacobian(a: Matrix, growth: Vector | None, support: Sequence[int], x: Vector) -> Matrix:
    """At a rest point. In a game the first species present is eliminated by the sum being 1."""
    if growth is not None:
        return Matrix(
            len(support), len(support), [x[i] * a[i, j] for i in support for j in support]
        )
    first, *rest = support
    step = {j: a[:, j] - a[:, first] for j in rest}
    entries = [sp.factor(x[i] * (step[j][i] - step[j].dot(Matrix(x)))) for i in rest for j in rest]
    return Matrix(len(rest), len(rest), entries)


def eigenvalues(jacobian: Matrix) -> list[sp.Expr]:
    found = within(ROOT_SECONDS, lambda: _roots(jacobian)) if jacobian.rows else []
    if found is None or len(found) != jacobian.rows:
        raise UndecidedError("no formula was found for these eigenvalues; use the Jacobian")
    return found


def _roots(jacobian: Matrix) -> list[sp.Expr]:
    mu, roots = sp.Dummy("mu"), []
    characteristic = sp.Poly(jacobian.charpoly().all_coeffs(), mu).as_expr()
    for factor, power in sp.factor_list(sp.numer(sp.together(characteristic)), mu)[1]:
        polynomial = sp.Poly(factor, mu)
        if polynomial.degree() == 2:
            a, b, c = polynomial.all_coeffs()
            middle, spread = sp.factor(-b / (2 * a)), sp.sqrt(sp.factor((b**2 - 4 * a * c) / a**2))
            roots += [middle + spread / 2, middle - spread / 2] * power
        elif polynomial.degree() > 2 and all(c.is_Rational for c in polynomial.coeffs()):
            roots += polynomial.all_roots() * power
        else:
            roots += sp.roots(polynomial, multiple=True) * power
    return roots


def _positive(values: Vector) -> Boolean:
    return sp.And(*((value > 0).canonical for value in values))


def _determinant(matrix: sp.Matrix) -> sp.Expr:
    entries = matrix.to_DM()
    return sp.factor(entries.domain.to_sympy(entries.det()))
