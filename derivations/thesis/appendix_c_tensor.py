"""A food chain of d + 1 steps is a game of d + 1 players. Shown for two species and d = 3."""

from itertools import product

import sympy as sp

from crossfeed_sym import dynamics
from crossfeed_sym.claims import Section

page = Section("thesis", "Vessman (2015), Appendix C", "Series dynamics as a tensor")
eta, gamma = sp.symbols("eta gamma")
SPECIES, d = 2, 3
x = dynamics.state(SPECIES)
E = dynamics.uptakes(SPECIES, depth=d + 1)
CASE = "Checked for species 1 of two, with d = 3."


def on_simplex(formula: sp.Expr) -> sp.Expr:
    return formula.subs(x[-1], 1 - sum(x[:-1]))


def chains(length: int) -> list[tuple[int, ...]]:
    """The multi-indices (i_length, ..., i_1)."""
    return list(product(range(SPECIES), repeat=length))


def share(chain: tuple[int, ...]) -> sp.Expr:
    return sp.prod(x[i] for i in chain)


def tensor() -> sp.Array:
    return eta * gamma * dynamics.payoff(*E)


def fitness() -> sp.Expr:
    return on_simplex(dynamics.fitness(tensor())[0])


series = sum(
    gamma * eta ** (k + 1) * sum(share(chain) * E[k][(*chain, 0)] for chain in chains(k))
    for k in range(d + 1)
)
page.formula("C.1", on_simplex(series), fitness, name="phi_1", verdict="proved", note=CASE)


def entry(chain: tuple[int, ...]) -> sp.Expr:
    return sum(gamma * eta ** (k + 1) * E[k][(*chain[d - k :], 0)] for k in range(d + 1))


page.formula(
    "C.2",
    sp.Matrix([entry(chain) for chain in chains(d)]),
    lambda: sp.Matrix([tensor()[(0, *chain[::-1])] for chain in chains(d)]),
    name="the entries of the tensor",
    verdict="proved",
    note=CASE,
)
page.formula(
    "C.3",
    on_simplex(sum(share(chain) * entry(chain) for chain in chains(d))),
    fitness,
    name="phi_1",
    verdict="proved",
    note=CASE,
)
page.formula(
    "C.4",
    1,
    lambda: on_simplex(sum(map(share, chains(d)))),
    name="the sum of all products of frequencies",
    verdict="proved",
    note=CASE,
)
