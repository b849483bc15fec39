"""The three-species game of the thesis and of Vessman, Gerlee and Lundh, derived once for both.

Nothing here is copied from a paper: it all follows from the vector field.
"""

from functools import cache

import sympy as sp

from crossfeed_sym import dynamics

eta, gamma = sp.symbols("eta gamma")
x = sp.Matrix(dynamics.state(3))
ON_SIMPLEX = {x[2]: 1 - x[0] - x[1]}
E, E2 = dynamics.uptakes(3)  # E[i] from the nutrient, and E2[j, i] from what j excretes.

l11, l12, l13, l21, l22, l23, l31, l32, l33 = sp.symbols("lam_1:4(1:4)")
# lam_ji is the payoff to i against j, as in (A.6).
A = sp.Matrix([[l11, l21, l31], [l12, l22, l32], [l13, l23, l33]])
PAIRS = (1, 2), (2, 3), (3, 1)
# Only differences within a column matter, so a criterion loses nothing by a zero diagonal.
ZERO_DIAGONAL = {l11: 0, l22: 0, l33: 0}
A0 = A.xreplace(ZERO_DIAGONAL)


def positive(*uptakes: sp.Expr) -> list[sp.Basic]:
    """So that a witness lies within the model."""
    return [uptake > 0 for uptake in uptakes]


def game() -> sp.Matrix:
    """The payoff matrix of the cross-feeding model, with its factor eta*gamma."""
    return eta * gamma * dynamics.payoff(E, E2)


def in_uptakes(formula: sp.Expr) -> sp.Expr:
    return formula.subs(dict(zip(A, dynamics.payoff(E, E2), strict=True)))


def zero_row_form() -> sp.Matrix:
    return dynamics.to_game(*dynamics.to_lotka_volterra(A))


def field_of_ratios(matrix: sp.Matrix, u: sp.Symbol, v: sp.Symbol) -> sp.Matrix:
    """How u = x_2/x_1 and v = x_3/x_1 change, on a clock that runs at the rate x_1."""
    velocity = sp.Matrix([x[1] / x[0], x[2] / x[0]]).jacobian(x) * dynamics.vector_field(matrix)
    return (velocity / x[0]).subs({x[1]: u * x[0], x[2]: v * x[0]})


@cache
def point(*support: int) -> dynamics.RestPoint:
    found = dynamics.rest_point(A, support)
    assert found is not None
    return found


def interior() -> dynamics.RestPoint:
    return point(1, 2, 3)


@cache
def ratios() -> dynamics.RestPoint:
    """The interior rest point in the Lotka-Volterra coordinates x_2/x_1 and x_3/x_1."""
    matrix, growth = dynamics.to_lotka_volterra(A)
    found = dynamics.rest_point(matrix, growth=growth)
    assert found is not None
    return found


@cache
def cofactors() -> tuple[sp.Expr, ...]:
    """The numerators and the denominator of Cramer's rule for those ratios."""
    determinant = sp.expand(dynamics.to_lotka_volterra(A)[0].det())
    return (*(sp.cancel(ratio * determinant) for ratio in ratios().x), determinant)


@cache
def trace_and_determinant() -> tuple[sp.Expr, sp.Expr]:
    """Of the replicator equation's Jacobian at the interior rest point, with a zero diagonal."""
    found = dynamics.rest_point(A0)
    assert found is not None
    (a, b), (c, d) = found.jacobian.tolist()
    return sp.factor(a + d), sp.factor(a * d - b * c)


def plain(formula: sp.Basic) -> sp.Basic:
    return formula.xreplace(ZERO_DIAGONAL)


def sink() -> sp.Basic:
    trace, determinant = trace_and_determinant()
    return plain(interior().exists) & (trace < 0) & (determinant > 0)


@cache
def eigenvalues(replicator: bool) -> tuple[sp.Expr, ...]:
    """In Bomze's terms: the ratios rest at (p, q), and their matrix has the diagonal
    (alpha, beta) and the determinant Delta_3. Its other entry, c, drops out."""
    p, q, alpha, beta, Delta_3, c = sp.symbols("p q alpha beta Delta_3 c")
    matrix = sp.Matrix([[alpha, c], [(alpha * beta - Delta_3) / c, beta]])
    growth = -matrix * sp.Matrix([p, q])
    if replicator:
        matrix, growth = dynamics.to_game(matrix, growth), None
    found = dynamics.rest_point(matrix, growth=growth)
    assert found is not None
    return found.eigenvalues


def on_bomzes_clock() -> sp.Expr:
    """The replicator equation's first eigenvalue, divided by x_1 at the rest point."""
    return eigenvalues(True)[0] * (1 + sum(sp.symbols("p q")))


def invasion_rate(i: int, j: int) -> sp.Expr:
    """Of i, when j is alone."""
    return point(j).invasion_rates[i]


def outcompetes(i: int, j: int) -> sp.Basic:
    return (invasion_rate(i, j) > 0) & (invasion_rate(j, i) < 0)


def intransitive() -> sp.Basic:
    forwards = sp.And(*(outcompetes(i, j) for i, j in PAIRS))
    return plain(forwards | sp.And(*(outcompetes(j, i) for i, j in PAIRS)))


def coexist(i: int, j: int) -> sp.Basic:
    """The edge has a rest point that attracts along it."""
    return point(i, j).exists & (point(i, j).jacobian[0] < 0)


@cache
def permanent() -> sp.Basic:
    """An interior sink, and an invader at each boundary rest point: in the plane that is all."""
    boundary = [point(*support) for support in [(1,), (2,), (3,), *PAIRS]]
    invaded = (~p.exists | sp.Or(*(r > 0 for r in p.invasion_rates.values())) for p in boundary)
    return sink() & plain(sp.And(*invaded))
