"""First- and second-order dynamics, and the payoff matrix that joins them."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from crossfeed_sym import analyze, dynamics
from crossfeed_sym.claims import Section

from .bomze import E2, ON_SIMPLEX, E, eta, game, gamma, positive, x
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


def on_simplex(formula: sp.Expr) -> sp.Expr:
    return formula.subs(ON_SIMPLEX)


def fitness(matrix: sp.Matrix) -> sp.Matrix:
    return on_simplex(dynamics.fitness(matrix))


def field(matrix: sp.Matrix) -> sp.Matrix:
    return on_simplex(dynamics.vector_field(matrix))


def state(number: str, printed: Any, derive: Callable[[], Any], name: str, **options: Any) -> None:
    notation = ON_SIMPLEX | options.pop("notation", {})
    page.formula(number, printed, derive, name=name, notation=notation, verdict="proved", **options)


# The fitness has a part from the nutrient, I, and a part from the metabolites, II.
phi, phibar = sp.Matrix(sp.symbols("phi_1:4")), sp.Symbol("phibar")
phi_I, phi_II = eta * gamma * first, eta**2 * gamma * second.T * x
selection = sp.Matrix([x[i] * (phi[i] - phibar) for i in range(3)])


def with_fitness(values: sp.Matrix) -> dict[sp.Symbol, sp.Expr]:
    return dict(zip(phi, values, strict=True)) | {phibar: x.dot(phi)}


state("3.1", phi_I + phi_II, lambda: fitness(game()), "phi", lead="The fitness")
state("3.2", phi_I, lambda: fitness(first_order()), "phi_I", lead="has two parts,")
state("3.3", phi_II, lambda: fitness(second_order()), "phi_II")
for number, values, derive, name, lead in (
    ("3.4", phi_I + phi_II, lambda: field(game()), "Phi", "The velocity is linear in the fitness,"),
    (
        "3.5",
        phi_I,
        lambda: field(first_order()),
        "Phi_I",
        "so it is the sum of that for `phi = phi_I`,",
    ),
    ("3.6", phi_II, lambda: field(second_order()), "Phi_II", "and that for `phi = phi_II`:"),
):
    state(
        number,
        selection,
        derive,
        name,
        lead=lead,
        notation=with_fitness(values),
    )

# 3.2.1 First-order dynamics
velocity = sp.Matrix([eta * gamma * x[i] * (E[i] - x.dot(first)) for i in range(3)])
state("3.7", velocity, lambda: field(first_order()), "Phi_I", lead="Written out, the first is")
mean = on_simplex(x.dot(first))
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
    assume=positive(E2[0, 0], E2[0, 1], E2[1, 1]),
    verdict="differs",
    finding=INDEX_ORDER,
    note="By (3.13) the payoff matrix is the transpose, so the diagonal must come from the rows.",
)
B = gamma * eta**2 * second.T
state(
    "3.13",
    selection,
    lambda: field(second_order()),
    "Phi_II",
    lead="With `phi` the transposed table times `gamma eta^2 x`, this is a game:",
    notation=with_fitness(B * x),
)

# 3.2.3 Transformation of replicator systems
effective = sp.Matrix(3, 3, lambda j, i: gamma * eta * E[i] + gamma * eta**2 * E2[j, i])


def state_transformation(section: Section, matrix: str, sums: str) -> None:
    """The payoff matrix and its fitness, which both texts print."""
    wrong: dict[str, Any] = {"verdict": "differs", "finding": INDEX_ORDER}
    section.formula(
        matrix,
        effective,
        game,
        name="the payoff matrix",
        assume=positive(E_1, E_2, E2[0, 1], E2[1, 0]),
        **wrong,
    )
    section.formula(
        sums,
        effective * x,
        lambda: fitness(game()),
        name="phi",
        assume=[*positive(*E, *second[0, :], *second[1:, 0]), x1 > 0, x2 > 0, x1 + x2 < 1],
        notation=ON_SIMPLEX,
        **wrong,
    )


state_transformation(page, "3.14", "3.15")
lead = "Transposed, as in (A.3), the matrix is right,"
state("3.14/transposed", effective.T, game, "the payoff matrix", lead=lead, ours=True)
lead = "and so is the sum over `E_ji x_j`, which the proof below (3.15) takes:"
state(
    "3.15/transposed",
    effective.T * x,
    lambda: fitness(game()),
    "phi",
    lead=lead,
    ours=True,
)
