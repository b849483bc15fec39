"""The ellipse around (xi_alpha, xi_beta): its axes, and where they end for uniform parameters."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import sympy as sp
from sympy import Abs, Max, cos, exp, pi, sin, sqrt

from crossfeed_sym import ellipse
from crossfeed_sym.claims import Found, Section

from .findings import NOT_BOUNDING, SLANT
from .two_species import (
    DIFFERENCES,
    ETA,
    X,
    Y,
    Z,
    coordinates,
    eta,
    extremes,
    lam,
    laplace,
    triangular,
    x,
    xi_alpha,
    y,
    z,
)

page = Section("thesis", "Vessman (2015), Appendix D", "The bounding ellipse", assume=ETA)
a, b = sp.symbols("a b", positive=True)
theta = sp.Symbol("theta")
CUBE = dict.fromkeys((X, Y, Z), (-1, 1))


def point() -> sp.Matrix:
    return sp.Matrix(coordinates(DIFFERENCES))


page.formula(
    "D.1",
    eta * X - Z,
    lambda: point()[0],
    lead="The coordinates of a pair are",
    name="xi_alpha",
    verdict="proved",
)
page.formula("D.2", eta * Y + Z, lambda: point()[1], name="xi_beta", verdict="proved")
for numbers, printed, derive, lead in (
    (("D.3", "D.4", "D.5"), Max(0, 1 - Abs(z)), triangular, "For uniform uptakes, by (B.6),"),
    (
        ("D.6", "D.7", "D.8"),
        lam / 2 * exp(-lam * Abs(z)),
        laplace,
        "For exponential ones, by (B.14),",
    ),
):
    for number, at in zip(numbers, (x, y, z), strict=True):
        page.formula(
            number,
            printed.subs(z, at),
            partial(derive, at),
            lead=lead * (at == x),
            name=f"f_{at.name.upper()}",
            verdict="proved",
        )


def slanted() -> sp.Expr:
    """The left side for an ellipse whose semi-axis a points along (cos(theta), sin(theta))."""
    along, across = sp.rot_ccw_axis3(theta)[:2, :2].inv().applyfunc(sp.simplify) * sp.Matrix([x, y])
    return (along / a) ** 2 + (across / b) ** 2


printed_form = ((x * cos(theta) - y * sin(theta)) / a) ** 2 + (
    (x * sin(theta) + y * cos(theta)) / b
) ** 2
page.formula(
    "D.9",
    printed_form,
    slanted,
    lead="An ellipse with the semi-axes `a` and `b`, slanted by `theta`, is where this form is 1.",
    name="the form that is 1 on the ellipse",
    assume="-2 < theta < 2",
    verdict="differs",
    holds_if="a = b",
    finding=SLANT,
)


# The axes are the eigenvectors of the covariance. X, Y and Z have one variance, taken as 1.
def covariance() -> sp.Matrix:
    loadings = point().jacobian([X, Y, Z])
    return loadings * loadings.T


def image(vector: tuple[int, int]) -> tuple[sp.Expr, ...]:
    return tuple(covariance() * sp.Matrix(vector))


@cache
def direction(axis: str) -> sp.Matrix:
    """The axis, with xi_alpha = 1."""
    pairs = sorted(covariance().eigenvects(), key=lambda pair: pair[0].subs(eta, 1))
    (vector,) = pairs[axis == "major"][2]
    return vector / vector[0]


def constraint(axis: str, unknown: sp.Symbol) -> sp.Expr:
    """The value that puts the point on the axis."""
    return sp.solve(point().row_join(direction(axis)).det(), unknown)[0]


def on_axis(axis: str) -> sp.Matrix:
    """The point's projection on the axis, under the constraint that it lies there."""
    unknown, along = Z if axis == "minor" else Y, direction(axis)
    projection = along * along.dot(point()) / along.dot(along)
    return projection.subs(unknown, constraint(axis, unknown)).expand()


def bounds(axis: str, index: int = 0) -> tuple[sp.Expr, sp.Expr]:
    """The corners that give them lie on the axis, with Z and Y in range."""
    return extremes(on_axis(axis)[index], CUBE)


def length(axis: str, end: sp.Expr) -> sp.Expr:
    return direction(axis).norm() * end


def slant() -> sp.Expr:
    return sp.atan(direction("major")[1])


def state(number: str, printed: Any, derive: Callable[[], Any], name: str, lead: str = "") -> None:
    page.formula(number, printed, derive, name=name, lead=lead, verdict="proved")


page.formula(
    "D.9/covariance",
    sp.Matrix([[1 + eta**2, -1], [-1, 1 + eta**2]]),
    covariance,
    lead="`X`, `Y` and `Z` are independent, with one variance. In that unit the covariance is",
    name="C",
    ours=True,
    verdict="proved",
)
page.sign(
    "D.9/correlation",
    "negative",
    lambda: covariance()[0, 1],
    lead="So the coordinates are negatively correlated.",
    name="C_12",
    verdict="proved",
)
for axis, vector, variance in (("minor", (1, 1), eta**2), ("major", (1, -1), 2 + eta**2)):
    page.formula(
        f"D.9/{axis}-axis",
        [variance * entry for entry in vector],
        partial(image, vector),
        lead=f"The {axis} axis is the eigenvector `v = {vector}`:",
        name=sp.Symbol("C") * sp.Symbol("v"),
        ours=True,
        verdict="proved",
    )

state("D.10", xi_alpha, lambda: xi_alpha * direction("minor")[1], "xi_beta", "On the minor axis,")
state("D.11", eta / 2 * (X - Y), lambda: constraint("minor", Z), "Z", "Solve that for `Z`,")
state(
    "D.12",
    [eta / 2 * (X + Y)] * 2,
    lambda: tuple(on_axis("minor")),
    "xi",
    "and substitute it in both coordinates:",
)
state("D.13", -xi_alpha, lambda: xi_alpha * direction("major")[1], "xi_beta", "On the major axis,")
state("D.14", -Y, lambda: constraint("major", X), "X", "Here `Z` drops out, and leaves")
state(
    "D.15",
    eta * X - Z,
    lambda: on_axis("major")[0],
    "xi_alpha",
    "Substitute that in the projection on the axis, `(xi_alpha - xi_beta)/2`:",
)
page.formula(
    "D.16",
    -xi_alpha,
    lambda: on_axis("major")[1],
    name="xi_beta",
    notation={xi_alpha: eta * X - Z},
    verdict="proved",
)

# D.1: uniform parameters.
state(
    "D.17",
    (-eta, eta),
    lambda: bounds("minor"),
    "the range on the minor axis",
    "For uniform uptakes `X`, `Y` and `Z` lie between `-1` and 1, and a linear function has its"
    " extremes at corners of that cube. On the minor axis the range of each coordinate is",
)
state(
    "D.18",
    (-(1 + eta), 1 + eta),
    lambda: bounds("major"),
    "the range of xi_alpha",
    "On the major axis that of `xi_alpha` is",
)
state(
    "D.19",
    (-(1 + eta), 1 + eta),
    lambda: bounds("major", 1),
    "the range of xi_beta",
    "and that of `xi_beta`",
)


def semi_axis(axis: str) -> sp.Expr:
    return length(axis, bounds(axis)[1])


lead = "The semi-axes are the distances of those ends from the origin,"
state("D.20", sqrt(2) * (1 + eta), partial(semi_axis, "major"), "a", lead)
state("D.21", sqrt(2) * eta, partial(semi_axis, "minor"), "b")
state("D.22", -pi / 4, slant, "theta", "and the slant is that of the major axis:")


@cache
def form_at_corner() -> sp.Expr:
    """The ellipse is convex, so it holds the support only if it holds the images of the corners."""
    form = slanted().subs({theta: slant(), a: semi_axis("major"), b: semi_axis("minor")})
    return form.subs({x: point()[0], y: point()[1]}).subs({X: 1, Y: 1, Z: 1})


def is_bounding() -> Found:
    mass = ellipse("uniform", eta="25/28", digits=3).outside
    is_outside = sp.factor(form_at_corner() - 1).is_positive
    return Found(not is_outside, f"at eta = 25/28 a mass of {mass} lies outside")


page.formula(
    "D.20/corner",
    1 + 1 / (1 + eta) ** 2,
    form_at_corner,
    lead="But at the corner `X = Y = Z = 1` the form of this ellipse exceeds 1:",
    ours=True,
    verdict="proved",
)
page.fact(
    "D.20/bounding",
    True,
    is_bounding,
    name="the ellipse bounds the scatter",
    verdict="differs",
    finding=NOT_BOUNDING,
)
