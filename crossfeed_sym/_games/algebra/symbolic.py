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
from crossfeed_sym._core.factoring import determinant, factored
from crossfeed_sym._games.algebra.equations import face_equations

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
    left, right = map(Matrix, face_equations(a.tolist(), growth, support))
    denominator = determinant(left)
    if denominator.free_symbols or not denominator.equals(0):  # Cramer's rule.
        numerators = cramer_numerators(left, right)
        values = [factored(numerator / denominator) for numerator in numerators]
        # In a game the denominator is the sum of the numerators, so it adds no condition.
        signed = numerators if growth is None else [*numerators, denominator]
        exists = _positive(signed) | _positive([-s for s in signed])
    elif solutions := sp.linsolve((left, right), [x[i] for i in support]):
        values = list(map(factored, next(iter(solutions))))
        exists = _positive(values)
    else:
        return None
    state = dict(zip(support, values, strict=True))
    return [state.get(i, sp.S.Zero) for i in range(a.rows)], exists


def cramer_numerators(left: Matrix, right: Matrix) -> list[sp.Expr]:
    columns = (left[:, :k].row_join(right).row_join(left[:, k + 1 :]) for k in range(left.cols))
    return list(map(determinant, columns))


def face_jacobian(a: Matrix, growth: Vector | None, support: Sequence[int], x: Vector) -> Matrix:
    """At a rest point. In a game the first species present is eliminated by the sum being 1."""
    if growth is not None:
        return Matrix(
            len(support), len(support), [x[i] * a[i, j] for i in support for j in support]
        )
    first, *rest = support
    step = {j: a[:, j] - a[:, first] for j in rest}
    entries = [factored(x[i] * (step[j][i] - step[j].dot(Matrix(x)))) for i in rest for j in rest]
    return Matrix(len(rest), len(rest), entries)


def eigenvalues(jacobian: Matrix) -> list[sp.Expr]:
    found = within(ROOT_SECONDS, lambda: _roots(jacobian)) if jacobian.rows else []
    if found is None or len(found) != jacobian.rows:
        raise UndecidedError("no formula was found for these eigenvalues; use the Jacobian")
    return found


def _roots(jacobian: Matrix) -> list[sp.Expr]:
    mu, roots = sp.Dummy("mu"), []
    for term in sp.Mul.make_args(determinant(mu * sp.eye(jacobian.rows) - jacobian)):
        factor, power = term.as_base_exp()
        if factor.has(mu):
            roots += irreducible_roots(factor, mu) * power
    return roots


def irreducible_roots(factor: sp.Expr, mu: sp.Symbol) -> list[sp.Expr]:
    if not factor.diff(mu, 3):
        c, b, a = (factor.coeff(mu, k) for k in range(3))
        if not a:
            return [factored(-c / b)]
        middle, spread = factored(-b / (2 * a)), _root(b**2 - 4 * a * c, 2 * a)
        return [middle + spread, middle - spread]
    polynomial = sp.Poly(factor, mu)
    is_rational = all(c.is_Rational for c in polynomial.coeffs())
    return list(polynomial.all_roots() if is_rational else sp.roots(polynomial, multiple=True))


def _root(square: sp.Expr, divisor: sp.Expr) -> sp.Expr:
    """Plus or minus sqrt(square) / divisor. As both signs are taken, squares may come out."""
    outside, inside = 1 / divisor, sp.S.One
    for term in sp.Mul.make_args(factored(square)):
        base, power = term.as_base_exp()
        whole = power // 2 if power.is_Integer else 0
        outside, inside = outside * base**whole, inside * base ** (power - 2 * whole)
    return factored(outside) * sp.sqrt(inside)


def _positive(values: Vector) -> Boolean:
    return sp.And(*((value > 0).canonical for value in values))
