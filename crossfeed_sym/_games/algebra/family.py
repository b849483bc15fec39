"""A game or a Lotka-Volterra system with parameters: when each rest point exists, and is stable.

Species are numbered from 0 here. Every condition is put as questions to a ``Signs``.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from math import prod

import sympy as sp
from sympy import ImmutableMatrix as Matrix
from sympy.logic.boolalg import Boolean

from crossfeed_sym._core.factoring import determinant, factor_list, factored
from crossfeed_sym._exact.partition import MAX_SYMBOLS
from crossfeed_sym._exact.signs import Signs, every, some
from crossfeed_sym._games.algebra import equations, symbolic
from crossfeed_sym._games.algebra.system import Support


@dataclass(frozen=True, eq=False)
class Family:
    """``known`` holds what is assumed of the parameters."""

    matrix: Matrix
    growth: Sequence[sp.Expr] | None
    known: Signs

    @property
    def size(self) -> int:
        return int(self.matrix.rows)

    @property
    def is_game(self) -> bool:
        return self.growth is None

    @cached_property
    def determinants(self) -> dict[Support, sp.Expr]:
        """Of the equations of each face."""
        a, faces = self.matrix.tolist(), equations.supports(range(self.size), self.is_game)
        sides = {s: equations.face_equations(a, self.growth, s) for s in faces}
        return {s: determinant(Matrix(left)) for s, (left, _) in sides.items()}

    @cached_property
    def faces(self) -> dict[Support, "Face"]:
        """Those that can have a single rest point, smallest first."""
        faces = (Face(self, s) for s, value in self.determinants.items() if value != 0)
        return {face.support: face for face in faces if face.exists(self.known) is not sp.false}

    @cached_property
    def at_infinity(self) -> "Family":
        return Family(self.matrix, None, self.known)

    @cached_property
    def as_game(self) -> list[list[sp.Expr]]:
        """With a zero diagonal. A Lotka-Volterra system gains a first species, for the origin."""
        return equations.zero_diagonal(equations.as_game(self.matrix.tolist(), self.growth))


@dataclass(frozen=True, eq=False)
class Face:
    """The rest point of some species. What is said of it holds where it exists."""

    family: Family
    support: Support

    @cached_property
    def _numerators(self) -> list[sp.Expr]:
        a, growth = self.family.matrix.tolist(), self.family.growth
        sides = equations.face_equations(a, growth, self.support)
        return symbolic.cramer_numerators(*map(Matrix, sides))

    @cached_property
    def _of_one_sign(self) -> list[sp.Expr]:
        """In a game the denominator is the sum of the numerators, so it adds no condition."""
        denominator = self.family.determinants[self.support]
        return self._numerators if self.family.is_game else [*self._numerators, denominator]

    @cached_property
    def x(self) -> list[sp.Expr]:
        below = self.family.determinants[self.support]
        values = dict(zip(self.support, self._numerators, strict=True))
        return [factored(values.get(i, 0) / below) for i in range(self.family.size)]

    @cached_property
    def fitness(self) -> list[sp.Expr]:
        gains = symbolic.fitness(self.family.matrix, self.family.growth, self.x)
        return list(map(factored, gains))

    @cached_property
    def invasion_rates(self) -> dict[int, sp.Expr]:
        mean = self.fitness[self.support[0]] if self.family.is_game else 0
        return {i: factored(f - mean) for i, f in enumerate(self.fitness) if i not in self.support}

    def exists(self, signs: Signs) -> Boolean:
        """With all its species present, and as the only rest point of its face."""
        return some(every(signs.test(v, op) for v in self._of_one_sign) for op in "><")

    def and_(self, signs: Signs, conditions: Iterator[Boolean]) -> Boolean:
        """That it exists and meets the conditions, which are not asked about otherwise."""
        exists = self.exists(signs)
        return exists if exists is sp.false else every([exists, every(conditions)])

    def declines(self, signs: Signs, op: str = "<") -> Iterator[Boolean]:
        return (signs.test(rate, op) for rate in self._rates.values())

    def is_sink(self, signs: Signs) -> Boolean:
        def conditions() -> Iterator[Boolean]:
            yield from self.declines(signs)
            yield from (signs.test(value, ">") for value in self.stable_if_positive)

        return self.and_(signs, conditions())

    def is_ess(self, signs: Signs) -> Boolean:
        """A Nash equilibrium, with z.Az < 0 for every step z towards another best reply."""

        def conditions() -> Iterator[Boolean]:
            yield from self.declines(signs, "<=")
            yield from (signs.test(minor, ">") for minor in self._minors)
            for count in range(1, len(self._rates) + 1):
                for ties in combinations(self._rates, count):
                    yield some(self._copositivity_tests(signs, ties))

        return self.and_(signs, conditions())

    def _copositivity_tests(self, signs: Signs, ties: Support) -> Iterator[Boolean]:
        """Ways in which a mixture of exactly these absent species is not the first to gain.

        A form that is strictly copositive on every smaller set fails on this one if, and only if,
        its determinant is not positive and its adjugate is (Cottle, Habetler and Lemke 1970).
        """
        yield from (signs.test(self._rates[i], "<") for i in ties)
        present = self.support[1:]
        form = self._losses((*present, *ties))
        yield signs.test(determinant(form), ">")
        if len(ties) > 1:
            ones = Matrix([0] * len(present) + [1] * len(ties))
            steps = symbolic.cramer_numerators(form, ones)[len(present) :]
            yield from (signs.test(step, "<=") for step in steps)

    def _losses(self, species: Support) -> Matrix:
        return Matrix(equations.loss_form(self.family.matrix.tolist(), self.support[0], species))

    @cached_property
    def _minors(self) -> list[sp.Expr]:
        others = self.support[1:]
        return [
            self._plainer(determinant(self._losses(others[: k + 1]))) for k in range(len(others))
        ]

    @cached_property
    def _rates(self) -> dict[int, sp.Expr]:
        return {i: self._plainer(rate) for i, rate in self.invasion_rates.items()}

    @cached_property
    def _shares(self) -> dict[int, sp.Symbol]:
        return {i: sp.Dummy(positive=True) for i in self.support}

    @cached_property
    def _coefficients(self) -> list[sp.Expr]:
        """Of the characteristic polynomial within the face, falling, in terms of the shares.

        Each is a sum over smaller faces: their determinant times the product of their shares.
        """
        extra, shares = int(self.family.is_game), self._shares
        return [
            (-1) ** k * sum(
                self.family.determinants[s] * prod(shares[i] for i in s)
                for s in combinations(self.support, k + extra)
            )
            for k in range(1, len(self.support) + 1 - extra)
        ]  # fmt: skip

    @cached_property
    def _swells(self) -> bool:
        """Whether multiplying out the characteristic polynomial could fill the memory."""
        symbols = set().union(*(v.free_symbols for v in (*self.x, *self._coefficients)))
        count = len(symbols) - len(self.support)
        terms = sum(sp.count_ops(v) for v in self.x)
        return len(self._coefficients) > 2 and count > MAX_SYMBOLS and terms > 15

    def _at_rest(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace({share: self.x[i] for i, share in self._shares.items()})

    def eigenvalues(self, mu: sp.Symbol) -> tuple[list[sp.Expr], sp.Expr]:
        """Those within the face that need no more than a square root; a polynomial for the rest."""
        terms = [sp.S.One, *map(self._at_rest, self._coefficients)][::-1]
        whole = sp.Add(*(c * mu**k for k, c in enumerate(terms)))
        if self._swells:
            return [], whole
        plain = []
        if len(terms) == 3:
            product, minus_sum = map(factored, terms[:2])
            spread = sp.sqrt(minus_sum**2 - 4 * product)
            plain = [(spread - minus_sum) / 2, (-spread - minus_sum) / 2]
            if sp.count_ops(plain) > 600:
                return plain, sp.S.One
        roots, rest = [], sp.S.One
        for factor, power in factor_list(whole)[1]:
            if factor.diff(mu, 3) != 0:
                rest *= sp.collect(factor, mu, factored) ** power
            elif factor.has(mu):
                roots += symbolic.irreducible_roots(factor, mu) * power
        # A discriminant may be far shorter as it stands than multiplied out.
        return (plain if plain and 1.5 * sp.count_ops(plain) < sp.count_ops(roots) else roots), rest

    @cached_property
    def obstacles(self) -> list[sp.Expr]:
        """With the signs of minus the trace, and of the determinant of minus the Jacobian."""
        return [self._signed(self._names[0]), self._signed(self._names[-1])]

    @cached_property
    def stable_if_positive(self) -> list[sp.Expr]:
        """Liénard and Chipart's criterion: every other coefficient and Hurwitz determinant."""
        degree, entries = len(self._names), dict(enumerate([1, *self._names]))
        hurwitz = Matrix(degree, degree, lambda i, j: entries.get(2 * j - i + 1, 0))
        minors = [hurwitz[:k, :k].det() for k in range(degree - 1, 0, -2)]
        return list(map(self._signed, (*self._names[::-2], *minors)))

    @cached_property
    def _names(self) -> list[sp.Symbol]:
        return [sp.Dummy() for _ in self._coefficients]

    def _signed(self, expr: sp.Expr) -> sp.Expr:
        """A formula in the parameters, with the sign of one in the names of the coefficients."""
        in_shares = expr.xreplace(dict(zip(self._names, self._coefficients, strict=True)))
        if sp.count_ops(in_shares) < 200 and self.family.known.sign(in_shares) == 1:
            return sp.S.One
        if not self._swells or expr == self._names[-1]:
            return self._plainer(self._at_rest(in_shares))
        # Time is sped up by the square of the denominator, which leaves no division.
        below, extra = self.family.determinants[self.support], int(self.family.is_game)
        above = dict(zip(self._shares.values(), self._numerators, strict=True))
        scaled = (
            c.xreplace(above) * below ** (k - extra) for k, c in enumerate(self._coefficients, 1)
        )
        return sp.UnevaluatedExpr(expr.xreplace(dict(zip(self._names, scaled, strict=True))))

    def _plainer(self, expr: sp.Expr) -> sp.Expr:
        """With the same sign: times an abundance if that is shorter, and without squares."""
        own = {base for v in self._of_one_sign for base, _ in factor_list(v)[1]}
        nonzero = own | {b for b, _ in factor_list(self.family.determinants[self.support])[1]}
        constant, factors = factor_list(expr)
        choices = []
        for scale, more in map(factor_list, [sp.S.One, *(self.x[i] for i in self.support)]):
            powers = dict(factors)
            for base, n in more:
                powers[base] = powers.get(base, 0) + n
            powers = {b: n % 2 if b in nonzero else n for b, n in powers.items()}
            sizes = [(b not in own, 1 + sp.count_ops(b)) for b, n in powers.items() if n]
            cost = sum(size for is_new, size in sizes if is_new), sum(size for _, size in sizes)
            choices.append((cost, sp.sign(constant * scale), powers))
        _, sign, powers = min(choices, key=lambda choice: choice[0])
        return sp.Mul(sign, *(base**n for base, n in powers.items()))
