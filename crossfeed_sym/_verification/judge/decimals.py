"""Balls as decimals, and how far two of them agree."""

import math
from collections.abc import Mapping

import sympy as sp
from flint import acb, arb, ctx, fmpq

from crossfeed_sym._numeric.pointwise.functions import Number, has_value, is_real
from crossfeed_sym._verification.judge.record import Witness

SHOWN = 15


def decades(x: arb) -> float:
    """The common logarithm of a bound, however large or small."""
    with ctx.workprec(128):  # The caller's may be thousands of bits, and a float keeps 53.
        return float(x.log() / arb.const_log10()) if x > 0 else -math.inf


def spelled(value: Number, digits: int = SHOWN) -> str:
    """A short fraction as it is, and anything else to digits that hold."""
    if type(value) is acb and value.is_exact() and is_real(value) and 1e-9 < abs(value) < 1e9:
        value = value.real.fmpq()
    if type(value) is fmpq and value.height_bits() < 40:
        return str(value)
    if not has_value(value):
        return "no value"
    with ctx.workprec(4 * digits + 64):
        ball = acb(value)
        if is_real(ball):
            return _real(ball.real, digits)
        return f"{_real(ball.real, digits)} + {_real(ball.imag, digits)}*I".replace("+ -", "- ")


def _real(x: arb, digits: int) -> str:
    return "0" if x.contains(0) else str(x.str(digits, radius=False))


def witness(
    point: Mapping[sp.Symbol, sp.Expr], left: Number, right: Number, gap: Number
) -> Witness:
    """Both values, with digits enough to tell them apart if 120 will do."""
    size = max(acb(left).abs_upper(), acb(right).abs_upper())
    needed = decades(size) - decades(acb(gap).abs_lower()) + 4
    digits = max(SHOWN, int(needed)) if -math.inf < needed < 120 else SHOWN
    place = {x.name: str(value) for x, value in sorted(point.items(), key=str)}
    return Witness(place, spelled(left, digits), spelled(right, digits), spelled(gap, 6))
