"""First- and second-order dynamics, and the payoff matrix that joins them."""

import sympy as sp

from crossfeed_sym import analyze, dynamics
from crossfeed_sym.claims import Section

from .bomze import E2, ON_SIMPLEX, E, eta, game, gamma, x
from .findings import INDEX_ORDER

page = Section(
    "thesis",
    "Vessman (2015), Section 3.2",
    "Comparison of replicator systems",
    assume=["0 < eta <= 1", "gamma > 0"],
)
x1, x2, x3 = x
E_1, E_2, E_3 = E
first, second = sp.Matrix(E), sp.Matrix(E2.tolist())


def first_order(*uptakes: sp.Expr) -> sp.Matrix:
    return eta * gamma * dynamics.payoff(uptakes or E)


def second_order() -> sp.Matrix:
    return eta * gamma * dynamics.payoff([0, 0, 0], E2)


def fitness(matrix: sp.Matrix) -> sp.Matrix:
    return dynamics.fitness(matrix).subs(ON_SIMPLEX)


def field(matrix: sp.Matrix) -> sp.Matrix:
    return dynamics.vector_field(matrix).subs(ON_SIMPLEX)


def selection(phi: sp.Matrix) -> sp.Matrix:
    return sp.Matrix([x[i] * (phi[i] - x.dot(phi)) for i in range(3)]).subs(ON_SIMPLEX)


phi_I = eta * gamma * first
phi_II = (eta**2 * gamma * second.T * x).subs(ON_SIMPLEX)
page.formula("3.1", phi_I + phi_II, lambda: fitness(game()), name="phi", verdict="proved")
page.formula("3.2", phi_I, lambda: fitness(first_order()), name="phi_I", verdict="proved")
page.formula("3.3", phi_II, lambda: fitness(second_order()), name="phi_II", verdict="proved")

Phi_I, Phi_II = selection(phi_I), selection(phi_II)
page.formula("3.4", Phi_I + Phi_II, lambda: field(game()), name="the field", verdict="proved")
page.formula("3.5", Phi_I, lambda: field(first_order()), name="Phi_I", verdict="proved")
page.formula("3.6", Phi_II, lambda: field(second_order()), name="Phi_II", verdict="proved")

# 3.2.1 First-order dynamics
mean = x.dot(first).subs(ON_SIMPLEX)
page.formula(
    "3.7",
    sp.Matrix([eta * gamma * x[i] * (E[i] - mean) for i in range(3)]).subs(ON_SIMPLEX),
    lambda: field(first_order()),
    name="Phi_I",
    verdict="proved",
)
page.criterion(
    "3.8",
    sp.Eq(E_1 - mean, 0) | sp.Eq(x1, 0),
    lambda: sp.Eq(field(first_order())[0], 0),
    name="species 1 is at rest",
)
page.formula(
    "3.9",
    (E_1, E_1),
    lambda: tuple(sp.solve(list(field(first_order())), [E_2, E_3]).values()),
    name="the other two uptakes, at an interior rest point",
    verdict="proved",
)
page.fact(
    "figure-3.1",
    2,
    lambda: analyze(dynamics.payoff([1, 1, 1])).continua[0].dimension,
    name="dimension of the set of rest points, with equal uptakes",
)
page.omit("Bomze's number for the trivial game; we have not seen his figure", "figure-3.1/number")
page.formula(
    "3.10",
    (E_1 - E_3) * (x1 + x2) + E_3,
    lambda: x.dot(dynamics.fitness(dynamics.payoff([E_1, E_1, E_3]))).subs(ON_SIMPLEX),
    name="the mean uptake",
    verdict="proved",
)
rates = [x1 * (E_1 - E_3), x2 * (E_1 - E_3), (x1 + x2) * (E_3 - E_1)]
page.formula(
    "3.11",
    eta * gamma * (1 - x1 - x2) * sp.Matrix(rates),
    lambda: field(first_order(E_1, E_1, E_3)),
    name="Phi_I",
    verdict="proved",
)
page.formula(
    "3.11/ratio",
    0,
    lambda: sp.Matrix([x1 / x2]).jacobian(x).dot(field(first_order(E_1, E_1, E_3))),
    name="the rate of change of x_1/x_2",
    verdict="proved",
)


def portrait(*uptakes: int) -> int | None:
    return analyze(dynamics.payoff(uptakes)).portrait.number


def is_the_reversal() -> list[object]:
    """Which of the two counts as reversed is a matter of the list; that one does is not."""
    lower, higher = (analyze(dynamics.payoff(e)).portrait for e in ((2, 2, 1), (1, 1, 2)))
    return [higher.number, "reversed" if lower.reversed != higher.reversed else "the same"]


page.fact("figure-3.2", 29, lambda: portrait(2, 2, 1), name="portrait, third uptake lower")
page.fact("figure-3.3", [29, "reversed"], is_the_reversal, name="third uptake higher, beside that")
page.fact("figure-3.4", 43, lambda: portrait(1, 2, 3), name="portrait, unequal uptakes")

# 3.2.2 Second-order dynamics
page.formula(
    "3.12",
    sp.Matrix(3, 3, lambda i, j: E2[i, j] - E2[j, j]),
    lambda: dynamics.zero_diagonal(second.T).T,
    name="the table with a zero diagonal and the same dynamics",
    verdict="differs",
    finding=INDEX_ORDER,
    note="By (3.13) the payoff matrix is the transpose, so the diagonal must come from the rows.",
)
B = gamma * eta**2 * second.T
page.formula(
    "3.13",
    sp.Matrix([x[i] * ((B * x)[i] - x.dot(B * x)) for i in range(3)]).subs(ON_SIMPLEX),
    lambda: field(second_order()),
    name="Phi_II",
    verdict="proved",
)

# 3.2.3 Transformation of replicator systems
effective = sp.Matrix(3, 3, lambda j, i: gamma * eta * E[i] + gamma * eta**2 * E2[j, i])
page.formula(
    "3.14", effective, game, name="the payoff matrix", verdict="differs", finding=INDEX_ORDER
)
page.formula(
    "3.14/transposed",
    effective.T,
    game,
    name="its transpose, as in (A.3)",
    ours=True,
    verdict="proved",
)
page.formula(
    "3.15",
    (effective * x).subs(ON_SIMPLEX),
    lambda: fitness(game()),
    name="phi",
    verdict="differs",
    finding=INDEX_ORDER,
)
page.formula(
    "3.15/transposed",
    (effective.T * x).subs(ON_SIMPLEX),
    lambda: fitness(game()),
    lead="With the sum over `E_ji x_j`, as the proof below (3.15) takes it,",
    name="phi",
    ours=True,
    verdict="proved",
)
