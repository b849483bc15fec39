"""SymPy expressions in ball arithmetic, which proves every digit that it gives."""

import math
from collections.abc import Callable, Mapping
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import Any

import sympy as sp
from flint import acb, arb, ctx

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.rationals import as_fmpq, as_fraction

MAX_BITS = 2**21
_METHODS = """exp log sin cos tan cot sinh cosh tanh coth sech asin acos atan asinh acosh atanh
erf erfc erfi gamma sec csc csch sinc"""
FUNCTIONS: dict[Any, Callable[..., acb]] = {
    **{getattr(sp, name): getattr(acb, name) for name in _METHODS.split()},
    sp.Add: lambda *terms: sum(terms[1:], terms[0]),
    sp.Mul: lambda *factors: math.prod(factors[1:], start=factors[0]),
    sp.Pow: lambda base, exponent: base**exponent,
    sp.Abs: lambda z: acb(abs(z)),
    sp.acoth: lambda z: (1 / z).atanh(),
    sp.acot: lambda z: (1 / z).atan(),
    sp.factorial: lambda z: (z + 1).gamma(),
    sp.beta: lambda a, b: a.gamma() * b.gamma() / (a + b).gamma(),
    sp.catalan: lambda z: (2 * z + 1).gamma() / ((z + 1).gamma() * (z + 2).gamma()),
    sp.binomial: lambda n, k: (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma(),
    sp.zeta: lambda s, a=None: s.zeta(a),
    sp.lowergamma: lambda a, z: z.gamma_lower(a),
    sp.uppergamma: lambda a, z: z.gamma_upper(a),
    sp.besselk: lambda order, z: z.bessel_k(order),
    sp.besseli: lambda order, z: z.bessel_i(order),
    sp.besselj: lambda order, z: z.bessel_j(order),
    sp.LambertW: lambda z, branch=0: z.lambertw(int(acb(branch).real.unique_fmpz())),
}
CONSTANTS: dict[Any, Callable[[], Any]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.I: lambda: 1j,
}


def enclose(expr: sp.Expr, values: Mapping[sp.Symbol, Any] | None = None) -> acb:
    """A ball around the value, at flint's current precision. Values are balls or SymPy numbers."""
    if expr.is_Rational or expr.is_Float:
        exact = sp.Rational(expr)
        return acb(as_fmpq(exact))
    if values and expr in values:
        value = values[expr]
        return enclose(value) if isinstance(value, sp.Basic) else acb(value)
    if expr in CONSTANTS:
        return acb(CONSTANTS[expr]())
    if expr.func not in FUNCTIONS:
        name = expr if expr.is_Atom else expr.func.__name__
        raise UndecidedError(f"cannot evaluate {name} with proved digits")
    return FUNCTIONS[expr.func](*(enclose(arg, values) for arg in expr.args))


def ball(expr: sp.Expr, digits: int, values: Mapping[sp.Symbol, Any] | None = None) -> arb:
    """The real value to that many digits, at whatever precision its cancellation needs."""
    wanted = math.ceil(digits * math.log2(10))
    bits = wanted + 64
    while bits <= MAX_BITS:
        with ctx.workprec(bits):
            value = enclose(expr, values)
        if value.is_finite() and not value.imag.contains(0):
            raise UndecidedError("the value is not a real number")
        if value.is_zero() or (value.is_finite() and value.rel_accuracy_bits() > wanted):
            return value.real
        bits *= 4
    raise UndecidedError("the value cannot be told from zero or from a singularity")


def fraction(value: arb) -> Fraction:
    """The midpoint, exactly."""
    mantissa, exponent = map(int, value.mid().man_exp())
    return mantissa * Fraction(2) ** exponent


def rounded(number: Fraction, digits: int) -> Decimal:
    """The nearest decimal of that many significant digits."""
    context = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return context.divide(Decimal(number.numerator), Decimal(number.denominator))


def spelled(number: Decimal, digits: int) -> str:
    """The decimal with its trailing zeros, so that it shows how many digits hold."""
    if not number:
        return "0"
    if -6 < number.adjusted() < digits:
        return f"{number:.{digits - 1 - number.adjusted()}f}"
    return f"{number:.{digits - 1}e}"


def decimal(expr: sp.Expr, digits: int, values: Mapping[sp.Symbol, Any] | None = None) -> str:
    """The value, correctly rounded to that many significant digits."""
    if expr.is_Rational:
        return spelled(rounded(as_fraction(expr), digits), digits)
    # If 1000 more digits do not settle the rounding, it is a tie and either neighbour is right.
    for guard in (10, 100, 1000):
        value = ball(expr, digits + guard, values)
        middle, radius, power = map(int, value.mid_rad_10exp(digits + guard))
        if abs(power) > MAX_EMAX // 2:
            raise UndecidedError("the value is too small or too large to print")
        low, high = (rounded(Fraction(middle + side * radius), digits) for side in (-1, 1))
        if low == high:
            break
    sign, figures, exponent = high.as_tuple()
    return spelled(Decimal((sign, figures, int(exponent) + power)), digits)
