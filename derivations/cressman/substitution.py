"""Cressman, Koller, Garay and Garay (2019), sections 2 and 3: one mutant."""

from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np
import sympy as sp

from crossfeed_sym import InputError, analyze, invade
from crossfeed_sym.claims import Finding, Found, Section
from crossfeed_sym.dynamics import fitness, rest_point, state, trajectory, vector_field

PAPER = "Cressman et al. (2019)"


def at(matrix: Any, support: list[int], growth: Any) -> Any:
    return rest_point(matrix, support, growth=growth)


one = Section("cressman", f"{PAPER}, Section 2", "A single species")
r, m_RR, m_RI, m_IR, m_II = sp.symbols("r m_RR m_RI m_IR m_II")
M = [[m_RR, m_RI], [m_IR, m_II]]

one.formula("1", -r / m_RR, lambda: at(M, [1], [r, r]).x[0], name="rho_1", verdict="proved")
one.criterion(
    "1/stable",
    (r > 0) & (m_RR < 0),
    lambda: at(M, [1], [r, r]).exists & (at(M, [1], [r, r]).eigenvalues[0] < 0),
    name="the resident has a stable equilibrium",
    verdict="proved",
)
one.criterion(
    "2",
    (m_IR > m_RR) & (m_II > m_RI),
    lambda: (at(M, [1], [r, r]).invasion_rates[2] > 0) & (at(M, [2], [r, r]).invasion_rates[1] < 0),
    name="the mutant invades, and the resident does not",
    assume=["r > 0", "m_RR < 0", "m_II < 0"],
    verdict="proved",
)

# Section 3, with N = 2: the species are resident 1, resident 2 and the mutant.
general = Section("cressman", f"{PAPER}, Section 3", "Substitution among N species")
A = sp.Matrix(3, 3, lambda i, j: sp.Symbol(f"a_{i + 1}{j + 1}"))
growth, mu = sp.Matrix(sp.symbols("r_1:4")), sp.Symbol("mu")
M_RR, M_RI, M_IR, M_II = A[:2, :2], A[:2, 2], A[2, :2], A[2:, 2:]


def rho() -> sp.Matrix:
    return sp.Matrix(at(A, [1, 2], growth).x[:2])


def mutant_rate_as_it_grows() -> sp.Expr:
    """The residents follow a slow mutant, whose density then merely shifts their growth rates."""
    followers = sp.Matrix([*at(M_RR, [1, 2], growth[:2, :] + M_RI * mu).x, mu])
    return (growth + A * followers)[2].diff(mu)


general.formula("4", lambda: -M_RR.inv() * growth[:2, :], rho, name="rho", verdict="proved")
general.formula(
    "footnote-5",
    lambda: sp.diag(*rho()) * M_RR,
    lambda: at(A, [1, 2], growth).jacobian,
    name="J",
    verdict="proved",
)
general.formula(
    "3/invasion-fitness",
    lambda: growth[2] + (M_IR * rho())[0],
    lambda: at(A, [1, 2], growth).invasion_rates[3],
    name="lambda_I",
    verdict="proved",
)
general.formula(
    "3/neutral",
    lambda: (M_II - M_IR * M_RR.inv() * M_RI)[0],
    mutant_rate_as_it_grows,
    name="the coefficient that decides for a neutral mutant",
    verdict="proved",
)


solution = sp.symbols("s_1:5")  # The paper's x*, which solves Ax + r = 0.


def lemma(size: int, i: int) -> sp.Expr:
    """The right side of (6), where the growth rates are those that make s a solution."""
    a = sp.Matrix(size, size, lambda j, k: sp.Symbol(f"a_{j + 1}{k + 1}"))
    others = [k for k in range(1, size + 1) if k != i]
    rate = at(a, others, -a * sp.Matrix(solution[:size])).invasion_rates[i]
    return sp.cancel(-a.minor(i - 1, i - 1) * rate)


x = state(3)
general.formula(
    "5", solution[0], lambda: sp.cancel(lemma(3, 1) / A.det()), name="s_1", verdict="proved"
)
general.formula(
    "6",
    lambda: [A.det() * s_i for s_i in solution[:3]],
    lambda: [lemma(3, i) for i in (1, 2, 3)],
    name="det(A) s_i, for N = 2",
    verdict="proved",
)
general.formula(
    "6/three-species",
    lambda: (
        sp.Matrix(4, 4, lambda j, k: sp.Symbol(f"a_{j + 1}{k + 1}")).det("laplace") * solution[0]
    ),
    lambda: lemma(4, 1),
    name="det(A) s_1, for N = 3",
    verdict="proved",
)
general.formula(
    "appendix-A1",
    lambda: sp.Matrix.hstack(growth, A[:, 1:]).det(),
    lambda: sp.cancel(A.minor(0, 0) * at(A, [2, 3], growth).invasion_rates[1]),
    name="det(W_1)",
    verdict="proved",
)


def product_in_theorem_1() -> sp.Expr:
    back, forth = at(A, [2, 3], growth).invasion_rates[1], at(A, [1, 2], growth).invasion_rates[3]
    return A.minor(0, 0) * A.minor(2, 2) / A.det() ** 2 * back * forth


general.formula(
    "theorem-1",
    product_in_theorem_1,
    lambda: sp.prod(at(A, [1, 2, 3], growth).x[::2]),
    name="x_1 x_3",
    verdict="proved",
    note="Stability gives the two minors one sign, so the invasion conditions make this negative.",
)


def always_fitter_ratio() -> sp.Expr:
    velocity = vector_field(A, growth=growth)
    return sp.factor(velocity[0] / x[2] - x[0] * velocity[2] / x[2] ** 2)


general.formula(
    "11",
    lambda: -x[0] / x[2] * (fitness(A, growth=growth)[2] - fitness(A, growth=growth)[0]),
    always_fitter_ratio,
    name="rate of change of rho_1/mu_1",
    verdict="proved",
)


def tried(theorem: str, residents: int) -> Found:
    """Whether orbits end at the mutant equilibrium, in random systems that meet the hypotheses."""
    rng, size, ends = np.random.default_rng(2), residents + 1, list[bool]()
    while len(ends) < 12:
        a = -rng.integers(1, 10, (size, size)) - 8 * np.eye(size, dtype=int)
        a[:, -1] = a[:, 0] - rng.integers(0, 2, size)  # A mutant is much like its resident.
        a[-1] = a[0] + rng.integers(-2 if theorem != "Theorem 3" else 0, 3, size)
        try:
            result = invade(a, range(1, size), growth=[1] * size)
        except InputError:
            continue
        if result.certificate and result.certificate.theorem == theorem:
            end = trajectory(a, rng.uniform(0.01, 1, size), 10**5, growth=[1] * size).states[-1]
            ends.append(np.allclose(end, np.array(result.mutant_equilibrium.x, float), atol=1e-6))
    return Found(all(ends), f"{len(ends)} random systems of {residents} species", exact=False)


for number, residents in ((2, 2), (3, 3)):
    general.fact(
        f"theorem-{number}",
        True,
        partial(tried, f"Theorem {number}", residents),
        name="its hypotheses bring substitution",
        note="The hypotheses are checked exactly, and the conclusion on a trajectory.",
    )


def with_ties() -> Found:
    """Every order of the payoffs, equalities included."""
    agree = []
    for RR, RI, IR, II in product((-2, -1), (-3, -2, -1, 0.5), (-3, -2, -1, 0.5), (-2, -1)):
        printed = IR >= RR and II >= RI and (IR, II) != (RR, RI)
        end = trajectory([[RR, RI], [IR, II]], [-1 / RR, 0.01], 10**6, growth=[1, 1]).states[-1]
        agree.append(printed == (end[0] < 1e-3 < end[1]))
    return Found(all(agree), f"trajectories of {len(agree)} systems", exact=False)


one.fact("2/ties", True, with_ties, name="the criterion with one equality allowed")
general.omit("it states the form of the systems of Theorem 2", "10")

example = Section("cressman", f"{PAPER}, Section 3, Example 1", "Invasion without substitution")
A_7, r_7 = sp.Matrix([[-3, 7, -4], [-1, 2, -1], [0, 7, -3]]), [-4, -1, -4]
rho_1, rho_2, mu_1 = x


@cache
def invasion() -> Any:
    return invade(A_7, [1, 2], growth=r_7)


def velocity(i: int) -> sp.Expr:
    return vector_field(A_7, growth=r_7)[i - 1]


example.formula(
    "7/equilibria",
    [(1, 1, 0), (0, 1, 1)],
    lambda: [invasion().resident_equilibrium.x, invasion().mutant_equilibrium.x],
    name="E_1 and E_2",
    verdict="proved",
)
example.formula(
    "7/rates",
    (-4 + 7, -4 + 7 - 4),
    lambda: (invasion().invasion_rates[3], invasion().invasion_rates[1]),
    name="lambda_I and lambda_R",
    verdict="proved",
)
example.fact(
    "7/theorem-1",
    True,
    lambda: next(check.applies for check in invasion().checked if check.theorem == "Theorem 1"),
    name="the conditions of Theorem 1 hold",
    verdict="proved",
)
example.fact(
    "7/stability",
    {"(0, 0, 0)": "sink", "(0, 1, 1)": "sink", "(1, 1, 0)": "saddle", "(0, 1/2, 0)": "saddle"},
    lambda: {str(point.x): point.stability for point in analyze(A_7, growth=r_7).rest_points},
    name="all equilibria",
    verdict="proved",
    note="The origin attracts, so not every orbit ends at E_2. Numerically, a rare mutant's does.",
)
example.formula(
    "8",
    (rho_1 * (-4 - 3 * rho_1 + 7 * rho_2), rho_2 * (-1 - rho_1 + 2 * rho_2)),
    lambda: [velocity(i).subs(mu_1, 0) for i in (1, 2)],
    name="the resident system",
    verdict="proved",
)
example.formula(
    "9",
    (mu_1 * (-4 - 3 * mu_1 + 7 * rho_2), rho_2 * (-1 - mu_1 + 2 * rho_2)),
    lambda: [velocity(i).subs(rho_1, 0) for i in (3, 2)],
    name="the mutant system",
    verdict="proved",
)


def beyond_half(i: int) -> sp.Expr:
    return sp.factor(velocity(i) + x[i - 1] / 2)


WRONG_RESIDENT = Finding(
    "misprint",
    "Footnote 10 of Cressman et al. bounds the wrong resident",
    """The bound holds for `rho_1`, which is what the argument needs. The slip may be the
    transcription's.""",
)
for label, i in (("rho_2", 2), ("rho_1", 1), ("mu_1", 3)):
    example.sign(
        f"footnote-10/{label}",
        "negative",
        partial(beyond_half, i),
        name=f"rate of change of {label}, plus half of {label}",
        assume=["x_1 > 0", "0 < x_2 < 1/2", "x_3 > 0"],
        verdict="differs" if i == 2 else "proved",
        finding=WRONG_RESIDENT if i == 2 else None,
        ours=i == 1,
        note="`x_1`, `x_2` and `x_3` are `rho_1`, `rho_2` and `mu_1`." * (i == 2),
    )
example.sign(
    "remark-2",
    "positive",
    lambda: fitness(A_7, growth=r_7)[2] - fitness(A_7, growth=r_7)[0],
    name="fitness of the mutant less that of its resident",
    assume=["x_1 > 0", "x_3 > 0"],
    verdict="proved",
)
