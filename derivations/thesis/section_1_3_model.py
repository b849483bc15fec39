"""From the chemostat to the fitness, and from the fitness to the criteria for two species."""

from functools import cache

import sympy as sp

from crossfeed_sym.claims import Section

from .findings import PER_CAPITA
from .two_species import ETA, E_a, E_aa, E_ab, E_b, E_ba, E_bb, coordinates, eta, x

kappa, gamma = sp.symbols("kappa gamma", positive=True)
paper = Section("vgl", "Vessman, Gerlee and Lundh, Section 2.1", "The chemostat", assume=ETA)
page = Section("thesis", "Vessman (2015), Section 1.3", "The model", assume=ETA)

# Three species stand for any number of them, and the first for any one.
x_1, x_2, x_3 = frequencies = sp.symbols("x_1:4")
s_0, s_1, s_2, s_3 = nutrients = sp.symbols("s_0:4")
first_order = sp.Matrix(sp.symbols("Ecal_1:4"))
second_order = sp.Matrix(3, 3, lambda j, i: sp.Symbol(f"Ecal_{j + 1}{i + 1}"))
SPECIES = range(3)
SIMPLEX = {x_3: 1 - x_1 - x_2}


def uptake(species: int, nutrient: sp.Symbol) -> sp.Expr:
    """Each individual takes a nutrient up in proportion to its concentration."""
    return kappa * nutrient * frequencies[species]


def balance(nutrient: sp.Symbol) -> sp.Expr:
    """Inflow of the primary nutrient or excretion by a species, less uptake and washout."""
    source = gamma if nutrient == s_0 else uptake(nutrients.index(nutrient) - 1, s_0)
    return source - sum(uptake(i, nutrient) for i in SPECIES) - gamma * nutrient


@cache
def steady_state() -> dict[sp.Symbol, sp.Expr]:
    (solution,) = sp.solve(
        [balance(s).subs(SIMPLEX).expand() for s in nutrients], nutrients, dict=True
    )
    return {nutrient: sp.factor(level) for nutrient, level in solution.items()}


def energy(i: int) -> sp.Expr:
    """What one individual of species i extracts in unit time."""
    yields = zip(nutrients, [first_order[i], *second_order[:, i]], strict=True)
    return sp.expand(sum(uptake(i, s) * gain for s, gain in yields) / frequencies[i])


@cache
def fitness(i: int) -> sp.Expr:
    """The energy at the steady state, with eta in place of kappa and x_3 kept by name."""
    levels = {**steady_state(), s_3: steady_state()[s_1].subs(x_1, x_3)}
    rate = sp.solve(eta - kappa * steady_state()[s_0] / gamma, kappa)[0]
    return sp.factor(energy(i).subs(levels).subs(kappa, rate))


gain = sum(second_order[j, 0] * frequencies[j] for j in SPECIES)
phi_1 = eta * gamma * first_order[0] + eta**2 * gamma * gain

paper.omit("a definition", "1", "2", "3", "5", "13", "14")
paper.omit("the same as (1.6) and (1.3) of the thesis", "4", "6")
paper.formula(
    "7",
    kappa * s_0 * x_1 * first_order[0]
    + sum(kappa * nutrients[j + 1] * x_1 * second_order[j, 0] for j in SPECIES),
    lambda: energy(0),
    name="phi_1",
    assume=["0 < x_1 <= 1", *(symbol > 0 for symbol in (*nutrients, first_order[0]))],
    verdict="differs",
    holds_if="x_1 = 1",
    finding=PER_CAPITA,
)
paper.formula(
    "8",
    -sum(kappa * s_0 * x_i for x_i in frequencies) + gamma * (1 - s_0),
    lambda: balance(s_0),
    name="rate of change of s_0",
    verdict="proved",
)
paper.formula(
    "9",
    kappa * s_0 * x_1 - sum(kappa * s_1 * x_j for x_j in frequencies) - gamma * s_1,
    lambda: balance(s_1),
    name="rate of change of s_1",
    verdict="proved",
)
for section, number in ((paper, "8/steady-state"), (page, "1.8")):
    section.formula(
        number, gamma / (gamma + kappa), lambda: steady_state()[s_0], name="s_0", verdict="proved"
    )
for section, number in ((page, "1.9"), (paper, "11")):
    section.formula(
        number,
        kappa * gamma / (gamma + kappa) ** 2 * x_1,
        lambda: steady_state()[s_1],
        name="s_1",
        verdict="proved",
    )
for section, number in ((paper, "10"), (page, "1.11")):
    section.formula(
        number,
        kappa / (kappa + gamma),
        lambda: kappa * steady_state()[s_0] / gamma,
        name="eta",
        verdict="proved",
        note="It is the share of the primary nutrient that is taken up before it is washed out.",
    )
paper.formula(
    "11/in-eta",
    eta**2 * gamma * x_1 / kappa,
    lambda: steady_state()[s_1],
    name="s_1",
    notation={eta: kappa / (kappa + gamma)},
    verdict="proved",
)
for section, number in ((page, "1.10"), (paper, "12")):
    section.formula(number, phi_1, lambda: fitness(0), name="phi_1", verdict="proved")
page.formula(
    "1.12",
    eta * gamma * first_order + eta**2 * gamma * second_order.T * sp.Matrix(frequencies),
    lambda: sp.Matrix([fitness(i) for i in SPECIES]),
    name="phi",
    verdict="proved",
)

# The replicator equation.
page.omit("a definition", "1.1", "1.2", "1.4", "1.5", "1.7", "1.22")
payoff = sp.Matrix(3, 3, lambda i, j: sp.Symbol(f"a_{i + 1}{j + 1}"))
phis = sp.symbols("phi_1:4")


def replicator(phi: sp.Matrix) -> sp.Matrix:
    """(1.1)."""
    return sp.Matrix([(phi[i] - phi.dot(frequencies)) * frequencies[i] for i in SPECIES])


def flow(phi: sp.Matrix) -> sp.Matrix:
    return replicator(phi).subs(SIMPLEX)


def fitness_at_rest() -> tuple[sp.Expr, ...]:
    at_rest = sp.solve(list(flow(sp.Matrix(phis))), phis[1:])
    return tuple(at_rest[phi] for phi in phis[1:])


zero_diagonal = sp.Matrix(3, 3, lambda i, j: payoff[i, j] - payoff[j, j])
page.formula(
    "1.3",
    replicator(sp.Matrix(phis)),
    lambda: flow(payoff * sp.Matrix(frequencies)),
    name="the flow, with the diagonal taken from each column",
    notation=SIMPLEX | dict(zip(phis, zero_diagonal * sp.Matrix(frequencies), strict=True)),
    ours=True,
    verdict="proved",
)
page.formula(
    "1.6",
    (phis[0], phis[0]),
    fitness_at_rest,
    name="phi_2 and phi_3 at an interior rest point",
    verdict="proved",
)

# Two species, with frequencies x and 1 - x.
PAIR = {x_1: x, x_2: 1 - x, x_3: 0, first_order[0]: E_a, first_order[1]: E_b}
PAIR |= dict(zip(second_order[:2, :2], (E_aa, E_ab, E_ba, E_bb), strict=True))
phi_alpha = eta * gamma * E_a + eta**2 * gamma * (E_aa * x + E_ba * (1 - x))
phi_beta = eta * gamma * E_b + eta**2 * gamma * (E_ab * x + E_bb * (1 - x))
of_alpha, of_beta = sp.symbols("phi_alpha phi_beta", cls=sp.Function)
FITNESSES = {of_alpha: sp.Lambda(x, phi_alpha), of_beta: sp.Lambda(x, phi_beta)}
gap = of_alpha(x) - of_beta(x)


@cache
def growth() -> sp.Expr:
    """f(x), the rate of change of the first species."""
    return sp.factor(flow(sp.Matrix([fitness(i) for i in SPECIES]))[0].subs(PAIR))


def slope(at: sp.Expr) -> sp.Expr:
    return sp.factor(growth().diff(x).subs(x, at))


page.formula("1.13", phi_alpha, lambda: fitness(0).subs(PAIR), name="phi_alpha", verdict="proved")
page.formula("1.14", phi_beta, lambda: fitness(1).subs(PAIR), name="phi_beta", verdict="proved")
page.formula(
    "1.15",
    x * of_alpha(x) + (1 - x) * of_beta(x),
    lambda: sp.Add(*(frequencies[i] * fitness(i) for i in SPECIES)).subs(PAIR),
    name="phibar",
    notation=FITNESSES,
    verdict="proved",
)
page.formula("1.16", x * (1 - x) * gap, growth, name="f", notation=FITNESSES, verdict="proved")
page.formula(
    "1.17",
    (1 - 2 * x) * gap + x * (1 - x) * gap.diff(x),
    lambda: slope(x),
    name="slope of f",
    notation=FITNESSES,
    evaluate=lambda side: side.doit(),
    verdict="proved",
)
page.fact(
    "1.17/degree",
    2,
    lambda: int(sp.degree(slope(x), x)),
    name="degree of the slope of f",
    verdict="proved",
)
at_zero = eta * gamma * (E_a - E_b - eta * (E_bb - E_ba))
at_one = eta * gamma * (E_b - E_a - eta * (E_aa - E_ab))
page.formula("1.18", at_zero, lambda: slope(0), name="slope of f at 0", verdict="proved")
page.formula("1.19", at_one, lambda: slope(1), name="slope of f at 1", verdict="proved")
page.formula(
    "1.20",
    eta * (E_ab - E_aa) - (E_a - E_b),
    lambda: slope(1) / (eta * gamma),
    name="xi_alpha",
    verdict="proved",
)
page.formula(
    "1.21",
    eta * (E_ba - E_bb) - (E_b - E_a),
    lambda: slope(0) / (eta * gamma),
    name="xi_beta",
    verdict="proved",
)


@cache
def rest_point() -> sp.Expr:
    return sp.factor(sp.solve(sp.cancel(growth() / (x * (1 - x))), x)[0])


page.criterion(
    "1.18/stable-interior",
    (at_zero > 0) & (at_one > 0),
    lambda: (rest_point() > 0) & (sp.factor(1 - rest_point()) > 0) & (slope(rest_point()) < 0),
    name="there is a stable interior rest point",
    verdict="proved",
)
found = Section("new", "From Vessman (2015), Section 1.3.3", "The rest point of two species")
found.formula(
    "two-species-rest-point",
    lambda: coordinates()[1] / sum(coordinates()),
    rest_point,
    name="x",
    verdict="proved",
    note="The frequency of alpha is xi_beta/(xi_alpha + xi_beta).",
)

PAIR_NAMES = "With `i = alpha` and `j = beta`."
page.criterion(
    "1.23",
    E_a - E_b + eta * (E_ba - E_bb) > 0,
    lambda: slope(0) > 0,
    name="i invades j",
    verdict="proved",
    note=PAIR_NAMES,
)
page.criterion(
    "1.24",
    E_a - E_b + eta * (E_aa - E_ab) > 0,
    lambda: slope(1) < 0,
    name="j fails to invade i",
    verdict="proved",
    note=PAIR_NAMES,
)
