"""Cressman, Koller, Garay and Garay (2019), appendix A2: Example 1 as a game of four."""

from functools import cache, partial
from typing import Any

import sympy as sp

from crossfeed_sym import analyze
from crossfeed_sym.claims import Section
from crossfeed_sym.dynamics import jacobian, state, to_game, vector_field, zero_diagonal

page = Section("cressman", "Cressman et al. (2019), Appendix A2", "Example 1 far from the origin")
R, x = sp.Rational, sp.Matrix(state(4))
A_7, r_7 = [[-3, 7, -4], [-1, 2, -1], [0, 7, -3]], [-4, -1, -4]
A = sp.Matrix([[0, 5, -1, -4], [2, 0, 2, -1], [3, 5, 0, -4], [3, -2, 3, 0]])
e_1, e_2, e_3, e_4 = (sp.eye(4)[:, i] for i in range(4))
POINTS = {
    **{"V_1": e_1, "V_2": e_2, "V_3": e_3, "V_4": e_4},
    **{"S": (e_2 + 2 * e_4) / 3, "Q-": (5 * e_1 + 2 * e_2) / 7, "Q+": (2 * e_2 + 5 * e_3) / 7},
    **{"P-": (e_1 + e_2 + e_4) / 3, "P+": (e_2 + e_3 + e_4) / 3},
}


@cache
def found() -> dict[str, Any]:
    """Every rest point of the game, under its printed name if it has one."""
    names = {tuple(place): name for name, place in POINTS.items()}
    return {names.get(point.x, str(point.x)): point for point in analyze(A).rest_points}


page.formula(
    "21",
    A,
    lambda: zero_diagonal(to_game(A_7, r_7).extract([1, 2, 3, 0], [1, 2, 3, 0])),
    name="A",
    verdict="proved",
)
page.formula(
    "22",
    lambda: [point[:3, :] / point[3] for point in (POINTS["P-"], POINTS["P+"], POINTS["S"])],
    lambda: [
        sp.Matrix(next(p.x for p in analyze(A_7, growth=r_7).rest_points if p.support == support))
        for support in ((1, 2), (2, 3), (2,))
    ],
    name="P-, P+ and S as densities",
    verdict="proved",
)
page.fact(
    "21/equilibria",
    dict.fromkeys(POINTS, "saddle") | {"V_1": "source", "V_4": "sink", "P+": "sink"},
    lambda: {name: point.stability for name, point in found().items()},
    name="the nine equilibria",
    verdict="proved",
)
page.formula(
    "21/jacobian",
    lambda: sp.Matrix(
        4,
        4,
        lambda i, j: (
            int(i == j) * ((A * x)[i] - x.dot(A * x))
            + x[i] * (A[i, j] - (A * x)[j] - A[:, j].dot(x))
        ),
    ),
    lambda: jacobian(A),
    name="J",
    verdict="proved",
)
page.fact(
    "21/portraits",
    [12, 12],
    lambda: [analyze(A.extract(face, face)).portrait.number for face in ([0, 1, 3], [1, 2, 3])],
    name="Bomze's type of the faces x_3 = 0 and x_1 = 0",
    verdict="proved",
)


def ratio_changes(velocity: sp.Matrix) -> sp.Expr:
    return sp.factor(velocity[2] / x[0] - x[2] * velocity[0] / x[0] ** 2)


page.formula(
    "21/ratio",
    [x[2] / x[0] * (3 * x[0] + x[2])] * 2,
    lambda: [ratio_changes(vector_field(A)), ratio_changes(vector_field(A_7, growth=r_7))],
    name="rate of change of x_3/x_1, in (21) and in (7)",
    verdict="proved",
)
page.fact(
    "footnote-16/unstable-directions",
    {"V_2": 2, "V_3": 2, "P-": 1, "Q+": 1, "S": 1, "Q-": 2},
    lambda: {
        name: sum(bool(sp.re(value) > 0) for value in point.eigenvalues)
        for name, point in found().items()
        if point.stability == "saddle"
    },
    name="eigenvalues with a positive real part, of three",
    verdict="proved",
    note="The footnote counts the orbits along the one direction that is unlike the other two.",
)
page.formula(
    "footnote-16/foci",
    [(-1 + sp.I * sp.sqrt(3)) / 6, (-1 - sp.I * sp.sqrt(3)) / 6] * 2,
    lambda: [*found()["P-"].eigenvalues[:2], *found()["P+"].eigenvalues[:2]],
    name="eigenvalues on the faces of P- and P+",
    verdict="proved",
)


def image(name: str, vector: tuple[int, ...]) -> list[sp.Expr]:
    return list(jacobian(A).subs(dict(zip(x, POINTS[name], strict=True))) * sp.Matrix(vector))


for label, name, value, vector in (
    ("P-", "P-", R(1), (-11, -2, 13, 0)),
    ("P+", "P+", R(-1, 3), (3, 2, -13, 8)),
    ("Q-/weak", "Q-", R(1, 7), (-85, 8, 0, 77)),
    ("Q-/strong", "Q-", R(15, 7), (-31, -4, 35, 0)),
    ("Q+/stable", "Q+", R(-5, 7), (-7, 4, 3, 0)),
    ("Q+/unstable", "Q+", R(1, 7), (0, 8, -85, 77)),
    ("S/first", "S", R(-1, 3), (0, 1, -9, 8)),
    ("S/second", "S", R(-1, 3), (-9, 1, 0, 8)),
):
    page.formula(
        f"footnote-16/{label}",
        [value * entry for entry in vector],
        partial(image, name, vector),
        name=f"J v at {name}, for v = {vector} and the eigenvalue {value}",
        verdict="proved",
    )
page.omit("a statement on all limit sets, given without proof", "footnote-16/limit-sets")
page.omit("the text is without its figures", "figure-1", "figure-2")
