"""Numbers that stay exact for as long as they can, and the functions of them."""

from collections.abc import Callable
from typing import Any

import mpmath
import sympy as sp
from flint import acb, arb, ctx, fmpq

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.rationals import as_fmpq, as_rational
from crossfeed_sym._core.spelling import TRIGONOMETRIC

Number = Any  # An fmpq, or an acb ball. A ball that is not finite stands for "no value".
NOTHING = acb(arb.nan(), arb.nan())
MAX_EXACT_BITS = 100_000


def real(x: Number) -> Any:
    """An fmpq or an arb, for comparing."""
    if type(x) is fmpq:
        return x
    return x.real if x.imag.contains(0) else arb.nan()


def is_real(x: Number) -> bool:
    return type(x) is fmpq or bool(x.is_finite() and x.imag.contains(0))


def has_value(x: Number) -> bool:
    return type(x) is fmpq or bool(x.is_finite())


def sign(x: Number) -> int | None:
    """None if the ball is too wide to tell."""
    x = real(x)
    return 1 if x > 0 else -1 if x < 0 else 0 if x == 0 else None


def middle(x: Any) -> fmpq:
    """A fraction inside the real ball."""
    if type(x) is fmpq:
        return x
    centre = acb(x).real.mid()
    if not centre.is_finite() or abs(centre.man_exp()[1]) > 10 * MAX_EXACT_BITS:
        raise UndecidedError("a number is too large or too small to place")
    return centre.fmpq()


def whole_power(base: Number, n: int) -> Number:
    if type(base) is not fmpq or base.height_bits() * abs(n) > MAX_EXACT_BITS:
        return acb(base) ** n
    return base**n if base or n >= 0 else NOTHING


def power(base: Number, exponent: Number) -> Number:
    if type(exponent) is fmpq and exponent.q == 1:
        return whole_power(base, int(exponent.p))
    return acb(base) ** exponent


def _stepped(name: str) -> Callable[[Number], Number]:
    def step(x: Number) -> Number:
        if not acb(x).abs_upper() < 1 / tiny(MAX_EXACT_BITS):
            return NOTHING
        whole = getattr(real(x), name)()
        whole = whole if type(x) is fmpq else whole.unique_fmpz()
        return NOTHING if whole is None else fmpq(whole)

    return step


def _extreme(name: str, choose: Callable[..., fmpq]) -> Callable[..., Number]:
    def extreme(*values: Number) -> Number:
        if all(type(value) is fmpq for value in values):
            return choose(values)
        best, *others = (arb(real(value)) for value in values)
        for other in others:
            best = getattr(best, name)(other)
        return acb(best)

    return extreme


def _by_sign(*values: Number) -> Callable[..., Number]:
    return lambda x, *_: NOTHING if (side := sign(x)) is None else values[side + 1]


def _heaviside(x: Number, at_zero: Number = fmpq(1, 2)) -> Number:  # noqa: B008
    """Its value at 0 is a matter of convention, unless the formula chooses one."""
    return _by_sign(fmpq(0), NOTHING if at_zero == fmpq(1, 2) else at_zero, fmpq(1))(x)


def _binomial(n: Number, k: Number) -> Number:
    if type(k) is fmpq and k.q == 1 and k < 10_000:
        if k < 0:  # With n negative too, conventions differ.
            return NOTHING if real(n) < 0 and arb(real(n)).contains_integer() else fmpq(0)
        return acb(n - k + 1).rising(k.p) / arb.fac_ui(int(k.p))
    return acb(n + 1).gamma() * acb(k + 1).rgamma() * acb(n - k + 1).rgamma()


def _harmonic(n: Number, order: Number = 1) -> Number:
    if order == 1:
        return acb(n + 1).digamma() + arb.const_euler()
    return acb(order).zeta() - acb(order).zeta(acb(n + 1))


def _method(name: str, place: int = 0) -> Callable[..., Number]:
    """FLINT's function of the argument in that place, with the others as parameters."""
    method = getattr(acb, name)
    if place == 0:
        return lambda x, *others: method(acb(x), *others)
    return lambda order, x: method(acb(x), acb(order))


def _of_reciprocal(name: str) -> Callable[[Number], Number]:
    return lambda x: getattr(1 / acb(x), name)()


_SAME = (*TRIGONOMETRIC, "exp", "log", "asin", "acos", "atan", "asinh", "acosh", "atanh", "sinc")
_SAME += ("erf", "erfc", "erfi", "gamma", "zeta", "arg", "conjugate", "elliptic_k")
_RENAMED = {"loggamma": "lgamma", "Si": "si", "Ci": "ci", "Shi": "shi", "Chi": "chi", "li": "li"}
_RENAMED |= {"Ei": "ei", "airyai": "airy_ai", "airybi": "airy_bi"}
_RENAMED |= {"fresnels": "fresnel_s", "fresnelc": "fresnel_c"}
_ORDERED = {"lowergamma": "gamma_lower", "uppergamma": "gamma_upper", "expint": "expint"}
_ORDERED |= {"polylog": "polylog", "polygamma": "polygamma"}
_ORDERED |= {f"bessel{kind}": f"bessel_{kind}" for kind in "ijky"}
_RECIPROCAL = {"acot": "atan", "asec": "acos", "acsc": "asin"}
_floor = _stepped("floor")

FUNCTIONS: dict[str, Callable[..., Number]] = {
    **{name: _method(name) for name in _SAME},
    **{name: _method(theirs) for name, theirs in _RENAMED.items()},
    **{name: _method(theirs, 1) for name, theirs in _ORDERED.items()},
    **{n + h: _of_reciprocal(f + h) for n, f in _RECIPROCAL.items() for h in ("", "h")},
    "Pow": power,
    "Abs": lambda x: abs(x) if type(x) is fmpq else acb(abs(x)),
    "sign": _by_sign(fmpq(-1), fmpq(0), fmpq(1)),
    "Heaviside": _heaviside,
    "floor": _floor,
    "ceiling": _stepped("ceil"),
    "frac": lambda x: x - _floor(x),
    "Mod": lambda x, m: x - m * _floor(x * whole_power(m, -1)),
    "Min": _extreme("min", min),
    "Max": _extreme("max", max),
    "re": lambda x: acb(acb(x).real),
    "im": lambda x: acb(acb(x).imag),
    "atan2": lambda y, x: acb(arb.atan2(arb(real(y)), arb(real(x)))),
    "erfinv": lambda x: acb(arb(real(x)).erfinv()),
    "erfcinv": lambda x: acb(arb(real(x)).erfcinv()),
    "factorial": lambda x: acb(x + 1).gamma(),
    "catalan": lambda n: acb(2 * n + 1).gamma() * acb(n + 1).rgamma() * acb(n + 2).rgamma(),
    "RisingFactorial": lambda x, n: acb(x).rising(acb(n)),
    "binomial": _binomial,
    "harmonic": _harmonic,
    "beta": lambda a, b: acb(a).gamma() * acb(b).gamma() * acb(a + b).rgamma(),
    "LambertW": lambda x, branch=0: acb(x).lambertw(int(middle(branch).floor())),
    "elliptic_e": lambda x, m=None: acb(x).elliptic_e() if m is None else acb.elliptic_e_inc(x, m),
}
CONSTANTS: dict[Any, Callable[[], Any]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
    sp.I: lambda: 1j,
    sp.oo: arb.pos_inf,
    -sp.oo: arb.neg_inf,
    sp.zoo: lambda: NOTHING,
    sp.nan: lambda: NOTHING,
}


def as_sympy(x: Number) -> sp.Expr:
    if type(x) is fmpq:
        return as_rational(x)
    parts = (mpmath.libmp.from_man_exp(*map(int, p.mid().man_exp())) for p in (x.real, x.imag))
    re, im = (sp.Float._new(part, ctx.prec) for part in parts)
    return re + sp.I * im if im else re


def through_mpmath(expr: sp.Expr) -> Number:
    """A number in functions that FLINT lacks. Its error is judged from two precisions."""
    digits, values = ctx.prec // 3, []
    for extra in (0, 20):
        try:
            parts = expr.evalf(digits + extra).as_real_imag()
        except (ArithmeticError, ValueError, TypeError, mpmath.libmp.NoConvergence):
            return NOTHING
        if not all(part.is_Number for part in parts):
            raise UndecidedError(f"cannot evaluate {type(expr).__name__}")
        if not all(part.is_finite for part in parts):
            return NOTHING
        values.append(acb(*(arb(as_fmpq(part)) for part in parts)))
    return widened(values[1], abs(values[1] - values[0]) + abs(values[1]) * tiny(ctx.prec - 20))


def tiny(bits: int) -> arb:
    return arb((1, -bits))


def widened(value: Number, error: arb) -> acb:
    """The ball with that much more radius. A real one stays real."""
    value, spread = acb(value), arb(0, error.abs_upper())
    return value + acb(spread, 0 if value.imag.is_zero() else spread)
