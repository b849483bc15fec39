"""Bouzat and Zanette: attitudes, and survival in replicator systems with random payoffs."""

from functools import cache, partial
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from crossfeed_sym import survival
from crossfeed_sym.claims import Estimate, Finding, Found, Section
from crossfeed_sym.dynamics import fitness, rest_point, state, vector_field, zero_diagonal

PAPER = "Bouzat and Zanette"
A = sp.Matrix(3, 3, lambda i, j: sp.Symbol(f"a_{i + 1}{j + 1}"))
x = sp.Matrix(state(3))
c_1, c_2 = sp.symbols("c_1 c_2")
f = sp.Matrix(sp.symbols("f_1:4"))
ON_THE_SIMPLEX = {x[2]: 1 - x[0] - x[1]}


def fitnesses(matrix: sp.Matrix) -> dict[sp.Symbol, sp.Expr]:
    return dict(zip(f, matrix * x, strict=True))


model = Section(
    "bouzat", f"{PAPER}, Sections 1 and 2", "The model", about="Written out for three species."
)


def frequencies_change() -> sp.Matrix:
    """The chain rule for x_i = n_i / (n_1 + n_2 + n_3), where n_i grows at the rate f_i."""
    n = sp.Matrix(sp.symbols("n_1:4"))
    change = (n / sum(n)).jacobian(n) * n.multiply_elementwise(fitness(A))
    return change.subs(dict(zip(n, x, strict=True))).subs(ON_THE_SIMPLEX)


def field(matrix: sp.Matrix) -> sp.Matrix:
    return vector_field(matrix).subs(ON_THE_SIMPLEX)


equation_1_2 = sp.Matrix([x[i] * (f[i] - x.dot(f)) for i in range(3)])
model.omit("the definition of fitness", "1.1")
model.formula(
    "1.2",
    equation_1_2,
    frequencies_change,
    notation=fitnesses(A) | ON_THE_SIMPLEX,
    name="the velocity",
    verdict="proved",
)
model.formula(
    "1.3",
    equation_1_2,
    lambda: vector_field(A),
    name="the same, for linear fitness",
    notation=fitnesses(A),
    verdict="proved",
)
model.formula(
    "2.1",
    (1 - sum(x)) * x.dot(f),
    lambda: sum(vector_field(A)),
    name="rate of change of the sum",
    notation=fitnesses(A),
    verdict="proved",
    note="Where mean fitness is negative, rounding errors grow and leave the simplex.",
)
model.formula(
    "2.2",
    sp.Matrix([x[i] * sum((f[i] - f[j]) * x[j] for j in range(3)) for i in range(3)]),
    lambda: field(A),
    notation=fitnesses(A) | ON_THE_SIMPLEX,
    name="the velocity",
    verdict="proved",
)
model.formula(
    "2.2/symmetries",
    c_1 * equation_1_2,
    lambda: field(c_1 * A + c_2 * sp.ones(3)),
    notation=fitnesses(A) | ON_THE_SIMPLEX,
    name="the velocity for payoffs `c_1 a + c_2`",
    ours=True,
    verdict="proved",
)

attitudes = Section("bouzat", f"{PAPER}, Section 3", "Attitudes")
g = sp.Matrix(3, 3, lambda i, j: A[i, j] - A[j, j])
diagonal = sp.diag(*A.diagonal())


def at(matrix: sp.Matrix, *support: int) -> Any:
    return rest_point(matrix, support)


def is_stable(matrix: sp.Matrix, *support: int) -> Boolean:
    point = at(matrix, *support)
    J, across = point.jacobian, point.invasion_rates.values()
    within = [J.trace() < 0] * (J.rows > 0) + [sp.factor(J.det()) > 0] * (J.rows == 2)
    return sp.And(point.exists, *within, *(rate < 0 for rate in across))


attitudes.formula(
    "attitude-form",
    equation_1_2,
    lambda: field(A),
    notation=fitnesses(g) | ON_THE_SIMPLEX,
    name="the velocity, with attitudes for payoffs",
    ours=True,
    verdict="proved",
)
attitudes.formula("attitudes", g, lambda: zero_diagonal(A), name="g", verdict="proved")
attitudes.formula(
    "vertex/eigenvalues",
    [(g[1, 0], g[2, 0]), (g[0, 1], g[2, 1]), (g[0, 2], g[1, 2])],
    lambda: [at(A, j).eigenvalues for j in (1, 2, 3)],
    name="eigenvalues at the three vertices",
    ours=True,
    verdict="proved",
)
attitudes.criterion(
    "vertex/stable",
    (g[1, 0] < 0) & (g[2, 0] < 0),
    lambda: is_stable(A, 1),
    name="vertex 1 is stable",
    verdict="proved",
)
attitudes.criterion(
    "figure-1/coexistence",
    (g[0, 1] > 0) & (g[1, 0] > 0),
    lambda: is_stable(A[:2, :2], 1, 2),
    name="two species coexist",
    verdict="proved",
)
attitudes.formula(
    "diagonal/point",
    [1 / a_ii / sum(1 / a_jj for a_jj in A.diagonal()) for a_ii in A.diagonal()],
    lambda: at(diagonal, 1, 2, 3).x,
    name="the coexistence point",
    verdict="proved",
    ours=True,
    note="It solves the condition that all fitnesses are equal.",
)
attitudes.criterion(
    "diagonal/vertex",
    A[0, 0] > 0,
    lambda: is_stable(diagonal, 1),
    name="vertex 1 is stable",
    verdict="proved",
)
attitudes.criterion(
    "diagonal/edge",
    False,
    lambda: is_stable(diagonal, 1, 2),
    name="a point on an edge is stable",
    verdict="proved",
)
attitudes.criterion(
    "diagonal/coexistence",
    sp.And(*(a_ii < 0 for a_ii in A.diagonal())),
    lambda: is_stable(diagonal, 1, 2, 3),
    name="the coexistence point is stable",
    verdict="proved",
)

random = Section("bouzat", f"{PAPER}, Section 4", "Random matrices")
y_1, y_2, y_3 = sp.symbols("y_1:4")
random.omit("definitions, by which the survival command groups species", "4.1", "4.2", "4.3")
START = Finding(
    "misprint",
    "Bouzat and Zanette's formula for a uniform start has its indices off by one",
    """It uses a number `y_N` that is not drawn. Each share is `y_i` less the number before it.""",
)
random.formula(
    "start",
    (y_2 - y_1, y_3 - y_2, 1 - y_2),
    lambda: [b - a for a, b in pairwise([0, y_1, y_2, 1])],
    name="a start for N = 3, from the gaps between two draws",
    verdict="differs",
    finding=START,
)


@cache
def runs(ensemble: str, species: int = 32, realisations: int = 50, **options: Any) -> Any:
    return survival(species, ensemble, realisations=realisations, seed=1, time=5000, **options)


def full_matrix(species: int, realisations: int) -> Estimate:
    result = runs("full", species, realisations)
    return Estimate(result.mean_survivors, result.error)


def diagonal_counts() -> Found:
    ends = [runs("diagonal", low=low, high=low + 1) for low in (-1.5, -0.5, 0.5)]
    counts = [sorted(result.distribution) for result in ends]
    return Found(counts, "50 realisations for each interval", exact=False)


def is_rising(*results: Any) -> Found:
    means = ", ".join(f"{result.mean_survivors:.1f}" for result in results)
    apart = all(less.high < more.low for less, more in pairwise(results))
    return Found(apart, f"means {means}, with 95% intervals that do not meet", exact=False)


for species, mean, realisations in ((32, "2.28", 1000), (128, "2.35", 250)):
    random.estimate(
        f"mean-{species}",
        mean,
        partial(full_matrix, species, realisations),
        name=f"mean number of survivors of {species} species, full matrix",
        note="The paper gives no error, so only ours is allowed for.",
    )
random.fact(
    "figure-2/diagonal", [[32], [1], [1]], diagonal_counts, name="survivors in the three intervals"
)
random.fact(
    "figure-3",
    True,
    lambda: is_rising(*(runs("banded", band=k) for k in (15, 7, 3, 1))),
    name="fewer diagonals leave more survivors",
)
random.fact(
    "figure-9",
    True,
    lambda: is_rising(runs("banded", band=3), runs("disordered", density="1/16")),
    name="disorder leaves more survivors than three diagonals",
)
random.fact(
    "figure-10",
    True,
    lambda: is_rising(runs("banded", band=7), runs("rewired", band=7, rewiring=0.5)),
    name="rewiring leaves more survivors",
)
random.omit("the text gives no values from them", *(f"figure-{k}" for k in (4, 5, 6, 7, 8)))
