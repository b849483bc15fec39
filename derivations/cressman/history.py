"""Cressman, Koller, Garay and Garay (2019), section 4.1 and appendix A3: Theorem 4."""

from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp
from sympy.logic.boolalg import Boolean

from crossfeed_sym import InputError, invade
from crossfeed_sym.claims import Finding, Found, Section
from crossfeed_sym.dynamics import fitness, rest_point, state, trajectory, zero_diagonal

PAPER = "Cressman et al. (2019)"
b = {10 * i + j: sp.Symbol(f"b_{i}{j}") for i in range(1, 5) for j in range(1, 5) if i != j}
B = sp.Matrix(4, 4, lambda i, j: b.get(10 * i + j + 11, 0))  # (19)
POSITIVE = [b[ij] > 0 for ij in (12, 14, 21, 23, 32, 34, 41, 43)]
x, y, r_1, r_2 = sp.symbols("x y r_1 r_2")
DENSITIES = sp.symbols("rho_1 rho_2 mu_1 mu_2")

page = Section("cressman", f"{PAPER}, Section 4.1", "Historically independent replacement")
a = sp.Matrix(4, 4, lambda i, j: sp.Symbol(f"a_{i + 1}{j + 1}"))
growth = [r_1, r_2, r_1, r_2]
a_hat = sp.diag(*growth).inv() * a


def mutant_face(matrix: sp.Matrix, rates: list[Any]) -> Any:
    return rest_point(-matrix, [3, 4], growth=rates)


page.formula(
    "18",
    lambda: mutant_face(a_hat, [1] * 4).x,
    lambda: mutant_face(a, growth).x,
    name="the mutant equilibrium of (18), against that of (17)",
    ours=True,
    verdict="proved",
)
page.formula(
    "18/invasion",
    lambda: r_1 * mutant_face(a_hat, [1] * 4).invasion_rates[1],
    lambda: mutant_face(a, growth).invasion_rates[1],
    name="r_1 times the invasion rate in (18), against the rate in (17)",
    ours=True,
    verdict="proved",
)
page.omit("they state the form of the system, and of its game", "17", "19")

# Each line of (20), with the pair that is present and the phenotype that tries to invade it.
CONDITIONS = {
    "a": (b[31] * b[12] + b[32] * b[21] > b[12] * b[21], (1, 2), 3),
    "b": (b[41] * b[12] + b[42] * b[21] > b[12] * b[21], (1, 2), 4),
    "c": (b[12] * b[23] + b[13] * b[32] < b[23] * b[32], (2, 3), 1),
    "d": (b[42] * b[23] + b[43] * b[32] > b[23] * b[32], (2, 3), 4),
    "e": (b[21] * b[14] + b[24] * b[41] < b[14] * b[41], (1, 4), 2),
    "f": (b[31] * b[14] + b[34] * b[41] > b[14] * b[41], (1, 4), 3),
    "g": (b[13] * b[34] + b[14] * b[43] < b[34] * b[43], (3, 4), 1),
    "h": (b[23] * b[34] + b[24] * b[43] < b[34] * b[43], (3, 4), 2),
}
CONSEQUENCES = {"c": b[23] > b[13], "e": b[14] > b[24], "g": b[43] > b[13], "h": b[34] > b[24]}


def condition_16(letter: str) -> Boolean:
    """Mutants (3 and 4) invade each pair that lacks them, and residents do not."""
    _, pair, invader = CONDITIONS[letter]
    point: Any = rest_point(B, pair)
    return point.invasion_rates[invader] > 0 if invader > 2 else point.invasion_rates[invader] < 0


def positive_in(*formulas: sp.Basic) -> list[Boolean]:
    return [sign for sign in POSITIVE if any(f.has(sign.lhs) for f in formulas)]


for letter, (printed, pair, invader) in CONDITIONS.items():
    page.criterion(
        f"20{letter}",
        printed,
        partial(condition_16, letter),
        name=f"condition (16) on {invader}, at the pair {pair}",
        assume=positive_in(printed),
        verdict="proved",
    )
    if letter in CONSEQUENCES:
        page.criterion(
            f"20{letter}0",
            sp.Implies(printed, CONSEQUENCES[letter]),
            lambda: True,
            assume=positive_in(printed),
            verdict="proved",
        )


@cache
def systems() -> list[tuple[Any, Any, Any]]:
    """Random competitive systems that meet (16), with their growth rates and their analysis."""
    rng, found = np.random.default_rng(4), list[tuple[Any, Any, Any]]()
    while len(found) < 12:
        rates = np.tile(rng.integers(1, 4, 2), 2)
        rivalry = np.tile([[20, 9], [9, 20]], (2, 2)) + rng.integers(-3, 4, (4, 4))
        matrix = -(rivalry + np.array([[2], [2], [0], [0]])) * rates[:, None]
        try:
            result = invade(matrix, [1, 2], growth=rates)
        except InputError:
            continue
        if result.certificate and result.certificate.theorem == "Theorem 4":
            found.append((matrix, rates, result))
    return found


def games() -> list[sp.Matrix]:
    return [
        zero_diagonal(sp.diag(*r.tolist()).inv() * sp.Matrix(matrix)) for matrix, r, _ in systems()
    ]


def meet_20() -> Found:
    printed = sp.And(*POSITIVE, *(line for line, _, _ in CONDITIONS.values()))
    values = [{B[k]: game[k] for k in range(16) if B[k]} for game in games()]
    return Found(all(printed.xreplace(v) for v in values), "12 random systems", exact=False)


def end_with_the_mutants() -> Found:
    ends = [
        np.allclose(
            trajectory(matrix, [0.03, 0.02, 1e-4, 1e-5], 10**5, growth=rates).states[-1],
            np.array(result.mutant_equilibrium.x, float),
        )
        and result.interior_equilibrium is None
        for matrix, rates, result in systems()
    ]
    return Found(all(ends), "trajectories of 12 random systems", exact=False)


def have_weights() -> Found:
    margins = []
    for game, (_, _, result) in zip(games(), systems(), strict=True):
        w = result.dominance
        margins += list(sp.Matrix([[-w[1], -w[2], w[3], w[4]]]) * game)
    return Found(min(margins) > 0, "exact weights for each of 12 random systems", exact=False)


def ratio(on_residents: sp.Expr, on_mutants: sp.Expr) -> sp.Expr:
    rho_1, rho_2, mu_1, mu_2 = DENSITIES
    residents = rho_1 ** (on_residents / r_1) * rho_2 ** ((1 - on_residents) / r_2)
    return residents / (mu_1 ** (on_mutants / r_1) * mu_2 ** ((1 - on_mutants) / r_2))


def falling_ratio() -> sp.Expr:
    """The ratio whose growth rate is the left side of (23) less the right."""
    weights, shares = sp.symbols("v w"), state(4)
    logarithm = sp.expand_log(sp.log(ratio(*weights)), force=True)
    rates = zip(DENSITIES, fitness(sp.diag(*growth) * B, growth=growth), strict=True)
    change = sum(logarithm.diff(density) * density * rate for density, rate in rates)
    gap = change - (sp.Matrix([[y, 1 - y, -x, x - 1]]) * B * sp.Matrix(shares))[0]
    found = sp.solve(sp.Poly(sp.expand(gap), *shares, *b.values()).coeffs(), weights)
    return ratio(*(found[weight] for weight in weights))


EXPONENTS = Finding(
    "misprint",
    "The ratio in the proof of Theorem 4 of Cressman et al. has its weights exchanged",
    """It has `x` on the residents and `y` on the mutants, where (23) has the reverse. With those
    the proof goes through.""",
)
HEIGHT = Finding(
    "misprint",
    "Before (26), Cressman et al. have `b_23` for `b_34`",
    """Footnote 17 has the right index. The slip may be the transcription's.""",
)
page.fact("16", True, meet_20, name="a system that meets (16) has a game that meets (20)")
page.fact("theorem-4", True, end_with_the_mutants, name="conditions (16) bring replacement")
page.formula(
    "theorem-4/ratio",
    ratio(x, y),
    falling_ratio,
    name="the ratio that (23) makes fall",
    assume=["0 < x < 1", "0 < y < 1", *(positive > 0 for positive in (r_1, r_2, *DENSITIES))],
    holds_if="x = y",
    verdict="differs",
    finding=EXPONENTS,
)

proof = Section("cressman", f"{PAPER}, Appendix A3", "The weights of Theorem 4")
proof.fact("23", True, have_weights, name="dominance weights exist")

LINES = {
    1: 1 - (x * b[31] + (1 - x) * b[41]) / b[21],
    2: (x * b[32] + (1 - x) * b[42]) / b[12],
    3: (b[23] - (1 - x) * b[43]) / (b[23] - b[13]),
    4: (x * b[34] - b[24]) / (b[14] - b[24]),
}
DENOMINATORS = {1: b[21] > 0, 2: b[12] > 0, 3: CONSEQUENCES["c"], 4: CONSEQUENCES["e"]}


def margin(column: int) -> sp.Expr:
    """The right side of (23) less the left, in one column."""
    return (sp.Matrix([[-y, y - 1, x, 1 - x]]) * B)[column - 1]


def column_of_23(column: int) -> Boolean:
    return margin(column) > 0


def height(end: int, line: int) -> sp.Expr:
    """The paper's y with these two subscripts."""
    return sp.solve(margin(line).subs(x, end), y)[0]


def crossing(level: int, line: int) -> sp.Expr:
    """The paper's x with these two subscripts."""
    return sp.solve(margin(line).subs(y, level), x)[0]


for line, ell in LINES.items():
    proof.criterion(
        f"24/{line}",
        y > ell if line % 2 else y < ell,
        partial(column_of_23, line),
        name=f"column {line} of (23)",
        assume=DENOMINATORS[line],
        verdict="proved",
    )
proof.formula(
    "24/slopes",
    ((b[41] - b[31]) / b[21], (b[32] - b[42]) / b[12]),
    lambda: [height(1, line) - height(0, line) for line in (1, 2)],
    name="slopes of L_1 and L_2",
    verdict="proved",
)
proof.formula(
    "26/y14",
    (b[23] - b[24]) / (b[14] - b[24]),
    lambda: height(1, 4),
    name="y_14",
    holds_if="b_23 = b_34",
    verdict="differs",
    finding=HEIGHT,
)
proof.formula(
    "footnote-17",
    ((b[34] - b[24]) / (b[14] - b[24]), b[23] / (b[23] - b[13])),
    lambda: (height(1, 4), height(1, 3)),
    name="y_14 and y_13",
    verdict="proved",
)

# Each inequality of (25)-(27) is equivalent to one line of (20).
for equation, source, derive, given in (
    ("25/y12", CONDITIONS["a"][0], lambda: height(1, 2) > height(1, 1), ""),
    ("25/y02", CONDITIONS["b"][0], lambda: height(0, 2) > height(0, 1), ""),
    ("25/x04", CONDITIONS["h"][0], lambda: crossing(0, 4) < crossing(0, 3), ""),
    ("25/x14", CONDITIONS["g"][0], lambda: crossing(1, 4) < crossing(1, 3), ""),
    ("26/y14-positive", CONSEQUENCES["h"], lambda: height(1, 4) > 0, "e"),
    ("26/y03", CONSEQUENCES["g"], lambda: height(0, 3) < 1, "c"),
    ("27/y12", CONDITIONS["c"][0], lambda: height(1, 2) > height(1, 3), "c"),
    ("27/y01", CONDITIONS["e"][0], lambda: height(0, 1) < height(0, 4), "e"),
):
    proof.criterion(
        equation,
        source,
        derive,
        name="the line of (20), against the inequality",
        assume=[*positive_in(source), *(CONSEQUENCES[letter] for letter in given)],
        verdict="proved",
    )
proof.omit("it joins the first inequalities of (25) and (27)", "28")
proof.omit("a step in a proof by cases; a linear programme finds the weights instead", "29")
