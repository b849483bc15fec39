"""The eigenvalues of a rest point: exact up to square roots, and otherwise to proved digits."""

from typing import TypeAlias

import sympy as sp
from flint import arb, fmpq, fmpq_poly

from crossfeed_sym._core.rationals import as_rational
from crossfeed_sym._core.turns import workprec
from crossfeed_sym._exact.inertia import inertia
from crossfeed_sym._games.algebra.system import Point

DIGITS = 15
Root: TypeAlias = fmpq | sp.Expr | tuple[str, str]  # The last is a real and an imaginary part.


def eigenvalues(point: Point) -> tuple[sp.Expr, ...]:
    """Those within the face, then the invasion rates of the absent species in their order."""

    def number(root: Root) -> sp.Expr:
        if not isinstance(root, tuple):
            return as_rational(root) if isinstance(root, fmpq) else root
        real, imaginary = (sp.S.Zero if part == "0" else sp.Float(part, DIGITS) for part in root)
        return real + sp.I * imaginary

    return tuple(map(number, _spectrum(point)))


def eigenvalue_strings(point: Point) -> list[str]:
    """The same as text that SymPy reads. Its own objects would take most of the time."""

    def text(root: Root) -> str:
        if not isinstance(root, tuple):
            return str(root)
        real, imaginary = root
        return real if imaginary == "0" else f"{real} + {imaginary}*I".replace("+ -", "- ")

    return list(map(text, _spectrum(point)))


def _spectrum(point: Point) -> list[Root]:
    _, factors = point.polynomial.factor()
    within = [root for factor, power in factors for root in _roots(factor) * power]
    return [*within, *point.invasion_rates.values()]


def _roots(irreducible: fmpq_poly) -> list[Root]:
    if irreducible.degree() == 1:
        return [-irreducible[0] / irreducible[1]]
    if irreducible.degree() == 2:
        c, b, a = irreducible.coeffs()
        middle, spread = as_rational(-b / (2 * a)), sp.sqrt(as_rational((b / (2 * a)) ** 2 - c / a))
        return [middle + spread, middle - spread]
    bits = 64
    while True:
        with workprec(bits):
            roots = [root for root, _ in irreducible.complex_roots()]
        parts = [(arb(0) if root.real.contains(0) else root.real, root.imag) for root in roots]
        # A ball cannot show that a real part is zero, but the exact count can.
        on_axis = sum(real.is_zero() for real, _ in parts)
        is_sharp = all(part.rel_accuracy_bits() > 60 for pair in parts for part in pair)
        if is_sharp and (not on_axis or on_axis == inertia(irreducible).zero):
            return [(_decimal(real), _decimal(imaginary)) for real, imaginary in parts]
        bits *= 2


def _decimal(ball: arb) -> str:
    return "0" if ball.is_zero() else str(ball.str(DIGITS, radius=False))
