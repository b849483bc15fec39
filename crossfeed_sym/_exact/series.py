"""Expansions at 0 from above, by arithmetic on truncated Laurent series."""

from dataclasses import dataclass
from functools import reduce

import sympy as sp

from crossfeed_sym._exact.collecting import log_by_primes

ONE = sp.S.One


class TooShort(ArithmeticError):
    """Every known term has cancelled: start again with more."""


@dataclass(frozen=True)
class Laurent:
    """Sum(terms[n] * x**(low + n)), and an unknown remainder of order `top`."""

    low: int
    terms: tuple[sp.Expr, ...]

    @staticmethod
    def of(low: int, terms: list[sp.Expr]) -> "Laurent":
        terms = [term if term.is_Rational else sp.expand(term) for term in terms]
        zeros = next((n for n, term in enumerate(terms) if term != 0), len(terms))
        return Laurent(low + zeros, tuple(terms[zeros:]))

    @property
    def top(self) -> int:
        return self.low + len(self.terms)

    def __getitem__(self, power: int) -> sp.Expr:
        return self.terms[power - self.low] if power >= self.low else sp.S.Zero

    def __add__(self, other: "Laurent") -> "Laurent":
        low, top = min(self.low, other.low), min(self.top, other.top)
        return Laurent.of(low, [self[n] + other[n] for n in range(low, top)])

    def __mul__(self, other: "Laurent") -> "Laurent":
        a, b = self.terms, other.terms
        sums = [
            sp.Add(*(a[i] * b[n - i] for i in range(n + 1))) for n in range(min(len(a), len(b)))
        ]
        return Laurent.of(self.low + other.low, sums)

    def __pow__(self, exponent: sp.Rational) -> "Laurent":
        """By J. C. P. Miller's recurrence."""
        if not self.terms:
            raise TooShort
        if not (self.low * exponent).is_Integer:
            raise NotImplementedError
        a, found = self.terms, [self.terms[0] ** exponent]
        for n in range(1, len(a)):
            steps = ((exponent * i - n + i) * a[i] * found[n - i] for i in range(1, n + 1))
            found.append(sp.expand(sp.Add(*steps) / (n * a[0])))
        return Laurent.of(int(self.low * exponent), found)

    def integral(self, start: sp.Expr) -> "Laurent":
        if self.low < 0:
            raise NotImplementedError
        return Laurent.of(0, [start, *(self[n] / (n + 1) for n in range(self.top))])


def expansion(formula: sp.Expr, x: sp.Symbol, order: int) -> list[sp.Expr]:
    """The coefficients up to x**order of a formula that is bounded as x falls to 0."""
    # A normalising constant stays whole: multiplied out, its powers would swamp the terms.
    bases = (p.base for p in formula.atoms(sp.Pow) if p.exp.is_Integer and p.exp < 0)
    hidden = {b: sp.Dummy() for b in sorted(bases, key=str) if b.is_number and b.has(sp.exp)}
    formula, shown = formula.xreplace(hidden), {name: b for b, name in hidden.items()}
    length = order + 4
    while True:
        try:
            found = _series(formula, x, length)
            if found.top > order:
                return [sp.factor(found[n]).xreplace(shown) for n in range(order + 1)]
            length += order + 1 - found.top
        except TooShort:
            length *= 2


def _series(expr: sp.Expr, x: sp.Symbol, length: int) -> Laurent:
    if not expr.has(x) or expr == x:
        low, head = (1, ONE) if expr == x else (0, expr.replace(sp.log, log_by_primes))
        return Laurent.of(low, [head, *[sp.S.Zero] * length])
    if expr.is_Add or expr.is_Mul:
        parts = [_series(arg, x, length) for arg in expr.args]
        return reduce(Laurent.__add__ if expr.is_Add else Laurent.__mul__, parts)
    inner = _series(expr.args[0], x, length)
    if expr.is_Pow and expr.exp.is_Rational:
        return inner**expr.exp
    if expr.func is sp.exp:
        return _exp(inner, length)
    if expr.func not in (sp.log, sp.atan, sp.asin) or inner.low < 0:
        raise NotImplementedError
    start = log_by_primes(inner[0]) if expr.func is sp.log else expr.func(inner[0])
    return _series(expr.diff(x), x, length).integral(start)


def _exp(exponent: Laurent, length: int) -> Laurent:
    if exponent.low < 0:  # As the formula is bounded, this vanishes faster than any power.
        if not exponent.terms:
            raise TooShort
        if exponent.terms[0].is_positive:
            raise NotImplementedError
        return Laurent(2 * length, ())
    found = [sp.exp(exponent[0])]
    for n in range(1, exponent.top):
        found.append(sp.Add(*(i * exponent[i] * found[n - i] for i in range(1, n + 1))) / n)
    return Laurent.of(0, found)
