"""The laws of powers and logarithms, where they hold, to make an identity a matter of fractions."""

from collections import defaultdict
from collections.abc import Collection, Iterator

import sympy as sp

from crossfeed_sym._core.factoring import factor_list


def split(expr: sp.Expr, positive: Collection[sp.Symbol]) -> sp.Expr:
    """With a symbol for each simplest power, logarithm, sum and integral.

    If that is zero, so is the formula, wherever it has a value.
    """

    def is_kernel(part: sp.Basic) -> bool:
        is_power = part.is_Pow and not part.exp.is_Integer
        return is_power or isinstance(part, sp.log | sp.exp | sp.Sum | sp.Integral)

    bound = {x for whole in expr.atoms(sp.Sum, sp.Integral) for x in whole.variables}
    return expr.replace(is_kernel, _Kernels(set(positive) - bound).split)


class _Kernels:
    def __init__(self, positive: Collection[sp.Symbol]) -> None:
        self.symbols: dict[sp.Basic, sp.Dummy] = defaultdict(sp.Dummy)
        self.signs = {x: sp.Dummy(positive=True) for x in positive}
        self.logarithms = {sp.E: sp.S.One}  # Of the powers that are positive.

    def split(self, part: sp.Expr) -> sp.Expr:
        if isinstance(part, sp.Sum | sp.Integral):
            return self._termwise(part)
        if isinstance(part, sp.log):
            return sp.Add(*(n * self._log(factor) for factor, n in self._factors(part.args[0])))
        bases = [(sp.E, 1)] if isinstance(part, sp.exp) else self._factors(part.base)
        return sp.Mul(*(p for base, n in bases for p in self._powers(base, n * part.exp)))

    def _termwise(self, whole: sp.Expr) -> sp.Expr:
        running = set(whole.variables)
        for key, symbol in self.symbols.items():  # In the order in which they were made.
            running |= {symbol} if key.has(*running) else set()
        terms = sp.Add.make_args(sp.expand_mul(whole.function))
        parts = (term.as_independent(*running, as_Add=False) for term in terms)
        name = sp.Symbol(type(whole).__name__)
        return sp.Add(*(a * self.symbols[sp.Tuple(name, b, *whole.limits)] for a, b in parts))

    def _is_positive(self, part: sp.Expr) -> bool:
        return bool(part.xreplace(self.signs).is_positive)

    def _log(self, factor: sp.Expr) -> sp.Expr:
        return self.logarithms.get(factor, self.symbols[factor])

    def _factors(self, whole: sp.Expr) -> Iterator[tuple[sp.Expr, int]]:
        """The positive factors with their powers, and then all the rest as one."""
        constant, found = factor_list(whole)
        if not constant.is_Rational or constant == 0:
            constant, found = sp.S.One, ((whole, 1),)
        rest = sp.sign(constant)
        yield from ((sp.S(p), n) for p, n in sp.factorrat(abs(constant), limit=100).items())
        for factor, n in found:
            if self._is_positive(factor):
                yield factor, n
            else:
                rest *= factor**n
        yield from [(rest, 1)] * (rest != 1)

    def _powers(self, base: sp.Expr, exponent: sp.Expr) -> Iterator[sp.Expr]:
        for term in sp.Add.make_args(sp.expand_mul(exponent)):
            count, rest = term.as_coeff_Mul(rational=True)
            symbol = base if term.is_Integer else self.symbols[sp.Tuple(base, rest / count.q)]
            if not term.is_Integer and self._is_positive(base) and self._is_positive(rest):
                self.signs[symbol] = sp.Dummy(positive=True)
                self.logarithms[symbol] = rest / count.q * self._log(base)
            yield symbol**count.p
