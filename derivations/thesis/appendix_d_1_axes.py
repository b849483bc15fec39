"""The ellipse around (xi_alpha, xi_beta): its axes, and where they end for uniform parameters."""

from functools import cache, partial

import sympy as sp
from sympy import Abs, cos, exp, pi, sin, sqrt

from crossfeed_sym import ellipse
from crossfeed_sym.claims import Found, Section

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


page.formula("D.1", eta * X - Z, lambda: point()[0], name="xi_alpha", verdict="proved")
page.formula("D.2", eta * Y + Z, lambda: point()[1], name="xi_beta", verdict="proved")
for first, second, at in (("D.3", "D.6", x), ("D.4", "D.7", y), ("D.5", "D.8", z)):
    name = f"f_{at.name.upper()}"
    page.formula(
        first, sp.Max(0, 1 - Abs(at)), partial(triangular, at), name=name, verdict="proved"
    )
    page.formula(
        second, lam / 2 * exp(-lam * Abs(at)), partial(laplace, at), name=name, verdict="proved"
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
    name="the form that is 1 on the ellipse",
    assume="-2 < theta < 2",
    verdict="differs",
    holds_if="a = b",
    note="As printed, the axis a has the slant -theta. With theta = -pi/4 it then lies along"
    " xi_alpha = xi_beta, where the text puts the minor axis. Exchange the signs of the sines.",
)


# The axes are the eigenvectors of the covariance. X, Y and Z have one variance, taken as 1.
def covariance() -> sp.Matrix:
    loadings = point().jacobian([X, Y, Z])
    return loadings * loadings.T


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
    unknown = Z if axis == "minor" else Y
    return point().subs(unknown, constraint(axis, unknown)).expand()


def bounds(axis: str, index: int = 0) -> tuple[sp.Expr, sp.Expr]:
    """The corners that give them lie on the axis, with Z and Y in range."""
    return extremes(on_axis(axis)[index], CUBE)


def length(axis: str, end: sp.Expr) -> sp.Expr:
    return direction(axis).norm() * end


def slant() -> sp.Expr:
    return sp.atan(direction("major")[1])


page.sign(
    "D.9/correlation",
    "negative",
    lambda: covariance()[0, 1],
    name="the covariance",
    verdict="proved",
)
for number, printed, derived, name in (
    ("D.10", xi_alpha, lambda: xi_alpha * direction("minor")[1], "xi_beta on the minor axis"),
    ("D.11", eta / 2 * (X - Y), lambda: constraint("minor", Z), "Z"),
    (
        "D.12",
        [eta / 2 * (X + Y)] * 2,
        lambda: tuple(on_axis("minor")),
        "the point on the minor axis",
    ),
    ("D.13", -xi_alpha, lambda: xi_alpha * direction("major")[1], "xi_beta on the major axis"),
    ("D.14", -Y, lambda: constraint("major", X), "X"),
    ("D.15", eta * X - Z, lambda: on_axis("major")[0], "xi_alpha"),
    ("D.16", -(eta * X - Z), lambda: on_axis("major")[1], "xi_beta"),
    # Uniform parameters, so that X, Y and Z lie between -1 and 1.
    ("D.17", (-eta, eta), lambda: bounds("minor"), "the range on the minor axis"),
    ("D.18", (-(1 + eta), 1 + eta), lambda: bounds("major"), "the range of xi_alpha"),
    ("D.19", (-(1 + eta), 1 + eta), lambda: bounds("major", 1), "the range of xi_beta"),
    ("D.20", sqrt(2) * (1 + eta), lambda: length("major", bounds("major")[1]), "a"),
    ("D.21", sqrt(2) * eta, lambda: length("minor", bounds("minor")[1]), "b"),
    ("D.22", -pi / 4, slant, "theta"),
):
    page.formula(number, printed, derived, name=name, verdict="proved")


def is_bounding() -> Found:
    """The ellipse is convex, so it holds the support if it holds the images of the corners."""
    axes = {a: length("major", bounds("major")[1]), b: length("minor", bounds("minor")[1])}
    form = slanted().subs({theta: slant(), **axes}).subs({x: point()[0], y: point()[1]})
    corner = sp.factor(form.subs({X: 1, Y: 1, Z: 1}))
    mass = ellipse("uniform", eta="25/28", digits=3).outside
    evidence = f"at X = Y = Z = 1 the form exceeds 1 by {sp.factor(corner - 1)}"
    return Found(
        not sp.factor(corner - 1).is_positive,
        f"{evidence}; at eta = 25/28 a mass of {mass} lies outside",
    )


page.fact(
    "D.20/bounding",
    True,
    is_bounding,
    name="the ellipse bounds the scatter",
    verdict="differs",
    note="The support is a hexagon. The ellipse passes through two of its corners and the middles"
    " of two sides, and cuts off the other four corners.",
)
