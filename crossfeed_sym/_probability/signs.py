"""The signs of formulas in symbols, as far as assumptions decide them."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache

import sympy as sp

from crossfeed_sym._core.factoring import factor_list
from crossfeed_sym._exact.functions import Space


class SignUnknown(Exception):
    """The work must be done once for each sign of this formula."""


class Contradiction(Exception):
    """The assumptions cannot all hold."""


def factors(formula: sp.Expr) -> list[tuple[sp.Expr, int]]:
    """A rational number, then the irreducible factors above and below the line, with powers."""
    number, found = factor_list(formula)
    return [(number, 1), *sorted(found, key=lambda pair: pair[1] < 0)]


class Monomials:
    """Each product of symbols as a coordinate of its own, which makes polynomials linear."""

    def __init__(self) -> None:
        self.coordinates: dict[sp.Expr, sp.Symbol] = {}

    def linear(self, polynomial: sp.Expr) -> sp.Expr:
        terms = sp.expand(polynomial).as_coefficients_dict()
        for monomial in terms.keys() - self.coordinates.keys() - {1}:
            self.coordinates[monomial] = sp.Dummy()
        return sp.Add(*(c * self.coordinates.get(monomial, 1) for monomial, c in terms.items()))

    @property
    def meaning(self) -> dict[sp.Symbol, sp.Expr]:
        ordered = sorted(self.coordinates, key=sp.default_sort_key)
        return {self.coordinates[monomial]: monomial for monomial in ordered}


@lru_cache(maxsize=1000)  # The same one each time, so that SymPy's work can be remembered.
def _stand_in(name: sp.Symbol, is_positive: bool) -> sp.Dummy:
    return sp.Dummy(name.name, positive=True) if is_positive else sp.Dummy(name.name, real=True)


class Signs:
    def __init__(self, positives: Iterable[sp.Expr]) -> None:
        self.positives = [formula for formula in positives if formula.free_symbols]

    @cached_property
    def _declared(self) -> dict[sp.Symbol, sp.Expr]:
        """The symbols as SymPy should see them."""
        names = sp.Tuple(*self.positives).free_symbols
        signs = {name: self._implied(name, known=False) for name in names}
        return {n: s * _stand_in(n, True) for n, s in signs.items() if s}

    def evident(self, formula: sp.Expr) -> int:
        """The sign that SymPy infers from those of the symbols, or 0."""
        plain = {s: sp.Dummy(real=True) for s in formula.free_symbols if not s.is_real}
        value = formula.xreplace(plain | self._declared)
        return 1 if value.is_positive else -1 if value.is_negative else 0

    def simplified(self, formula: sp.Expr) -> sp.Expr:
        """With what SymPy does by itself once it knows the signs, as to the root of a square."""
        return self.applied(lambda declared: declared, formula)

    def applied(self, function: Callable[..., sp.Expr], *formulas: sp.Expr) -> sp.Expr:
        """The function of the formulas, with SymPy told the signs of their symbols."""
        names = (name for name in sp.Tuple(*formulas).free_symbols if not name.is_real)
        declared = {name: _stand_in(name, False) for name in names} | self._declared
        back = {
            value.free_symbols.pop(): name * value.as_coeff_Mul()[0]
            for name, value in declared.items()
        }
        return function(*(formula.xreplace(declared) for formula in formulas)).xreplace(back)

    def compare(self, a: sp.Expr, b: sp.Expr) -> int:
        """The sign of a - b. Either may be infinite."""
        if a == b:
            return 0
        if a.is_infinite or b.is_infinite:
            return 1 if a == sp.oo or b == -sp.oo else -1
        if sign := self.evident(gap := a - b):
            return sign
        return 0 if sp.cancel(gap) == 0 else self.of_product(gap)

    def domain(self, monomials: Monomials, known: bool = True) -> list[sp.Expr]:
        """Linear forms that are positive. Call it after the monomials have all been named."""
        forms = [monomials.linear(formula) for formula in self.positives]
        signs = ((c, self.evident(m)) for c, m in monomials.meaning.items()) if known else ()
        return forms + [sign * coordinate for coordinate, sign in signs if sign]

    def _implied(self, formula: sp.Expr, known: bool = True) -> int:
        monomials = Monomials()
        form = monomials.linear(formula)
        space = space_of(monomials, [], domain=self.domain(monomials, known))
        return next((s for s in (1, -1) if space.domain.implies(space.form(s * form))), 0)

    def of(self, formula: sp.Expr) -> int:
        """The sign of an irreducible formula."""
        sign = self.evident(formula) or (formula.free_symbols and self._implied(formula))
        if not sign:
            raise SignUnknown(formula)
        return int(sign)

    def of_product(self, formula: sp.Expr) -> int:
        return int(sp.prod(self.of(factor) ** abs(power) for factor, power in factors(formula)))


def space_of(monomials: Monomials, variables: Sequence[sp.Symbol], **parts: list[sp.Expr]) -> Space:
    try:
        return Space([*monomials.meaning, *variables], **parts)
    except ValueError:
        raise Contradiction from None
