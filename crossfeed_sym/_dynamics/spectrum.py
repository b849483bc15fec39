"""The eigenvalues of a rest point: exact up to square roots, and otherwise to proved digits."""

import sympy as sp
from flint import arb, ctx, fmpq, fmpq_poly

from crossfeed_sym._dynamics.system import Point
from crossfeed_sym._exact.inertia import inertia

DIGITS = 15


def exact(number: fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))


def eigenvalues(point: Point) -> tuple[sp.Expr, ...]:
    """Those within the face, then the invasion rates of the absent species in their order."""
    _, factors = point.polynomial.factor()
    within = [root for factor, power in factors for root in _roots(factor) * power]
    return (*within, *map(exact, point.invasion_rates.values()))


def _roots(irreducible: fmpq_poly) -> list[sp.Expr]:
    monic = irreducible / irreducible.leading_coefficient()
    if monic.degree() == 1:
        return [exact(-monic[0])]
    if monic.degree() == 2:
        middle = -monic[1] / 2
        spread = sp.sqrt(exact(middle**2 - monic[0]))
        return [exact(middle) + spread, exact(middle) - spread]
    imaginary, bits = inertia(monic).zero, 64
    while True:  # A ball cannot show that a real part is zero, but the exact count can.
        with ctx.workprec(bits):
            roots = [root for root, _ in monic.complex_roots()]
        on_axis = [root.real.contains(0) for root in roots]
        parts = [
            (arb(0) if zero else root.real, root.imag)
            for root, zero in zip(roots, on_axis, strict=True)
        ]
        sharp = all(part.rel_accuracy_bits() > 60 for pair in parts for part in pair)
        if sharp and sum(on_axis) == imaginary:
            return [_decimal(real) + sp.I * _decimal(imag) for real, imag in parts]
        bits *= 2


def _decimal(ball: arb) -> sp.Expr:
    return sp.S.Zero if ball.is_zero() else sp.Float(ball.str(DIGITS, radius=False), DIGITS)
