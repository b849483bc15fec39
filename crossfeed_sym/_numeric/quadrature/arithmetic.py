"""Arrays of numbers at three precisions behind one interface, and formulas compiled for them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from operator import add, mul
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, ctx

from crossfeed_sym._core.rationals import as_fmpq, as_fraction
from crossfeed_sym._numeric.balls import ball, enclose, fraction, rounded

Array = Any  # A NumPy array, or a scalar, of an Arithmetic's numbers.
Compiled = Callable[[Array], Array]
ELEMENTARY = {f: f.__name__ for f in (sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh)}
MAX_PLAIN_POWER = 100


class Unsuited(Exception):
    """This arithmetic lacks the range, or a function, that the problem needs."""


@dataclass(frozen=True)
class Arithmetic:
    """Machine floats of a NumPy type or, for `object`, FLINT's floats of any length."""

    dtype: Any
    digits: int
    reach: int  # The largest |log| of a distance that products still survive.

    @staticmethod
    def of_digits(digits: int) -> "Arithmetic":
        return Arithmetic(object, digits, 2**14)

    @property
    def is_machine(self) -> bool:
        return self.dtype is not object

    @property
    def epsilon(self) -> Array:
        return np.finfo(self.dtype).eps if self.is_machine else arb(10) ** -self.digits

    @contextmanager
    def working(self) -> Iterator[None]:
        with np.errstate(all="ignore"), ctx.workprec(int(3.33 * self.digits) + 8):
            yield

    def number(self, value: Fraction | int) -> Array:
        if self.is_machine:
            return _machine_number(value, self.dtype, self.reach)
        return arb(as_fmpq(value))

    def constant(self, expr: sp.Expr) -> Array:
        if expr.is_Rational:
            return self.number(as_fraction(expr))
        with ctx.workprec(int(3.33 * self.digits) + 64):
            if enclose(expr).is_zero():
                return self.number(0)
        return self.number(fraction(ball(expr, self.digits + 5)))

    def array(self, floats: Any) -> Array:
        floats = np.asarray(floats, dtype=float)
        return floats.astype(self.dtype) if self.is_machine else _to_arb(floats)

    def tidy(self, values: Array) -> Array:
        """Zero for what overflowed, as far tails do. A check of the mass shows any real loss."""
        return np.where(np.isfinite(values), values, 0) if self.is_machine else _midpoints(values)

    def fraction(self, value: Array) -> Fraction:
        if self.is_machine:
            if not np.isfinite(value):
                raise Unsuited
            return Fraction(*self.dtype(value).as_integer_ratio())
        return fraction(arb(value))

    def compile(self, expr: sp.Expr, x: sp.Symbol) -> Compiled:
        """A function of arrays. No code is generated: it walks the expression."""
        if not expr.has(x):
            value = self.constant(expr)
            return lambda _: value
        if expr == x:
            return lambda values: values
        if expr.is_Add:  # The constant terms are summed exactly, as they may cancel.
            offset, rest = expr.as_independent(x, as_Add=True)
            return self._fold(add, [*sp.Add.make_args(rest), *([offset] if offset != 0 else [])], x)
        if expr.func is sp.log and _log(expr.args[0], x) != expr:
            return self.compile(_log(expr.args[0], x), x)
        if expr.is_Mul or expr.is_Pow or expr.func is sp.exp:
            return self._product(expr, x)
        name = {**ELEMENTARY, sp.log: "log", _Log1p: "log1p", _Exp: "exp"}.get(expr.func)
        if name:
            function = _exp if name == "exp" and self.is_machine else getattr(np, name)
            inner = self.compile(expr.args[0], x)
            return lambda values: function(inner(values))
        return self._special(expr, x)

    def _fold(self, operation: Any, terms: Any, x: sp.Symbol) -> Compiled:
        parts = [self.compile(term, x) for term in terms]
        return lambda values: reduce(operation, (part(values) for part in parts))

    def _product(self, expr: sp.Expr, x: sp.Symbol) -> Compiled:
        """Exponentials and general powers share one exp, so that huge factors cancel in it."""
        constant, varying = expr.as_independent(x, as_Add=False)
        factors = sp.Mul.make_args(varying)
        plain = [f for f in factors if _is_plain(f)]
        exponents = [f.as_base_exp() for f in factors if not _is_plain(f)]
        if exponents:
            exponent = sp.Add(*(_spread(power, _log(base, x)) for base, power in exponents))
            if not 1e-9 < abs(float(ball(constant, 5))) < 1e9:
                sign = 1 if ball(constant, 5) > 0 else -1
                constant, exponent = sp.S(sign), exponent + sp.log(sign * constant)
            plain.append(_Exp(exponent))
        if len(plain) > 1 or constant != 1 or exponents:
            return self._fold(mul, plain if constant == 1 else [constant, *plain], x)
        base, power = self.compile(expr.base, x), int(expr.exp)
        if power < 0:
            return lambda values: 1 / _power(base(values), -power)
        return lambda values: _power(base(values), power)

    def _special(self, expr: sp.Expr, x: sp.Symbol) -> Compiled:
        given = getattr(expr.func, "_imp_", None)  # A density known only as a float function.
        if given and self.dtype is np.float64:
            inner = self.compile(expr.args[0], x)
            return lambda values: given(inner(values))
        if given or self.is_machine:
            raise Unsuited
        return np.frompyfunc(lambda value: enclose(expr, {x: value}).real, 1, 1)


class _Exp(sp.Function):
    """An exp that SymPy will not take apart again."""


class _Log1p(sp.Function):
    """log(1 + x)"""


def _is_plain(factor: sp.Expr) -> bool:
    _, power = factor.as_base_exp()
    return factor.func is not sp.exp and power.is_Integer and abs(power) <= MAX_PLAIN_POWER


def _log(base: sp.Expr, x: sp.Symbol) -> sp.Expr:
    offset, rest = base.as_independent(x, as_Add=True)
    if rest != 0 and offset.is_positive:
        return sp.log(offset) + _Log1p(rest / offset)
    return sp.log(base)


def _spread(factor: sp.Expr, terms: sp.Expr) -> sp.Expr:
    return sp.Add(*(factor * term for term in sp.Add.make_args(terms)))


def _exp(values: Array) -> Array:
    """Zero for what is near underflow, where long doubles are a hundred times slower."""
    least = np.finfo(values.dtype).minexp * 0.6
    return np.exp(values, out=np.zeros_like(values), where=values > least)


def _power(values: Array, n: int) -> Array:
    """By squaring: NumPy's own power is slow for long doubles."""
    if n == 1:
        return values
    root = _power(values, n // 2)
    return root * root * values if n % 2 else root * root


@lru_cache(maxsize=10_000)
def _machine_number(value: Fraction | int, dtype: Any, reach: int) -> Array:
    decimal = rounded(Fraction(value), 40)
    if abs(decimal.adjusted()) > reach * 0.8:
        raise Unsuited
    return dtype(str(decimal))


_to_arb = np.frompyfunc(arb, 1, 1)
_midpoints = np.frompyfunc(lambda ball: ball.mid() if ball.is_finite() else arb(0), 1, 1)

DOUBLE = Arithmetic(np.float64, 15, 256)
# On x86 a long double has 19 digits; on some platforms it is only a double.
LONG_DOUBLE = Arithmetic(np.longdouble, 19, 4096) if np.finfo(np.longdouble).eps < 1e-18 else None
