"""Real algebraic numbers: isolated exactly, and narrowed on demand."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import sympy as sp
from flint import arb, ctx, fmpq, fmpq_poly, fmpz_poly

from crossfeed_sym._core.rationals import as_fmpq


@dataclass
class Root:
    """A real root of an irreducible polynomial, counted from the left, and alone in its bracket."""

    minimal: fmpz_poly
    index: int
    low: fmpq = field(compare=False)
    high: fmpq = field(compare=False)

    @classmethod
    def of(cls, number: fmpq | int) -> "Root":
        number = fmpq(number)
        return cls(fmpz_poly([-number.p, number.q]), 0, number, number)

    @property
    def degree(self) -> int:
        return int(self.minimal.degree())

    def narrow(self, bits: int) -> None:
        """Shrink the bracket to a width of at most 2^-bits."""
        if self.degree == 2:  # By the formula, since a double integral asks for thousands of these.
            (c, b, a), side = self.minimal.coeffs(), 2 * self.index - 1
            below = ((b * b - 4 * a * c) << 2 * bits).isqrt()
            low, high = sorted((fmpq(side * (below + k), 2**bits) - b) / (2 * a) for k in (0, 1))
            self.low, self.high = max(self.low, low), min(self.high, high)
        while (width := self.high - self.low) > fmpq(1, 2**bits):
            self._step(min(3 * (width.q.bit_length() - width.p.bit_length()) // 2, bits + 2))

    def near(self, bits: int) -> fmpq:
        """A fraction that is off by at most 2^-bits of the root."""
        least = min(abs(self.low), abs(self.high))  # No bracket reaches across zero.
        self.narrow(max(0, bits + 1 + least.q.bit_length() - least.p.bit_length()))
        return (self.low + self.high) / 2

    def ball(self) -> arb:
        """At FLINT's precision of the moment."""
        return arb(self.near(ctx.prec)) + arb(0, arb(self.high - self.low).abs_upper())

    def expression(self, symbol: sp.Symbol) -> sp.Expr:
        """A fraction, a quadratic surd, or a ``CRootOf``."""
        coefficients = [sp.Integer(int(c)) for c in self.minimal.coeffs()[::-1]]
        if self.degree <= 2:
            return by_formula(*coefficients)[-1 - self.index]
        return sp.CRootOf(sp.Poly(coefficients, symbol), self.index)

    def _step(self, bits: int) -> None:
        """Halve the bracket; then take Newton's, of this many bits, if the sign changes in it."""
        middle = (self.low + self.high) / 2
        value = self.minimal(middle)
        if (value > 0) == (self.minimal(self.low) > 0):
            self.low = middle
        else:
            self.high = middle
        if bits > 8 and (slope := self.minimal.derivative()(middle)):
            guess = middle.p * value.q * slope.p - value.p * slope.q * middle.q
            nearest = guess * 2**bits // (middle.q * value.q * slope.p)
            low, high = fmpq(nearest - 1, 2**bits), fmpq(nearest + 2, 2**bits)
            inside = self.low <= low and high <= self.high
            if inside and (self.minimal(low) > 0) != (self.minimal(high) > 0):
                self.low, self.high = low, high


def by_formula(*coefficients: sp.Expr) -> list[sp.Expr]:
    """From the highest coefficient down. Only a line and a quadratic give any, the plus first."""
    if len(coefficients) != 3:
        return [-coefficients[1] / coefficients[0]] if len(coefficients) == 2 else []
    a, b, c = coefficients
    return [(-b + side * sp.sqrt(sp.expand(b * b - 4 * a * c))) / (2 * a) for side in (1, -1)]


def real_roots(*polynomials: fmpq_poly | sp.Poly) -> list[Root]:
    """The distinct real roots of polynomials, rising, in brackets that do not meet."""
    factors: dict[tuple[int, ...], fmpz_poly] = {}
    for polynomial in polynomials:
        if isinstance(polynomial, sp.Poly):
            polynomial = fmpq_poly([as_fmpq(c) for c in reversed(polynomial.all_coeffs())])
        factors |= {tuple(f.coeffs()): f for f, _ in polynomial.numer().factor()[1]}
    return _apart([root for factor in factors.values() for root in _isolate(factor)])


def cuts(polynomial: fmpq_poly) -> list[Root]:
    """0, the roots between 0 and 1, and 1."""
    return cuts_among(real_roots(polynomial))


def cuts_among(roots: list[Root]) -> list[Root]:
    zero, one = Root.of(0), Root.of(1)
    roots = _apart([zero, one, *(root for root in roots if root not in (zero, one))])
    return roots[roots.index(zero) : roots.index(one) + 1]


def between(roots: list[Root]) -> list[fmpq]:
    """A fraction in each gap between roots that were isolated together."""
    return [(left.high + right.low) / 2 for left, right in pairwise(roots)]


def _apart(roots: list[Root]) -> list[Root]:
    bits = 1
    while True:
        roots.sort(key=lambda root: root.low)
        crowded = [root for a, b in pairwise(roots) if a.high >= b.low for root in (a, b)]
        if not crowded:
            return roots
        bits *= 2
        for root in crowded:
            root.narrow(bits)


def _isolate(irreducible: fmpz_poly) -> list[Root]:
    if irreducible.degree() == 1:
        return [Root.of(fmpq(-irreducible[0], irreducible[1]))]
    brackets = []
    for sign in (1, -1):  # With x, -x and their reciprocals, the unit interval covers the line.
        turned = irreducible(fmpz_poly([0, sign]))
        brackets += [sorted((sign * a, sign * b)) for a, b in _descartes(turned)]
        brackets += [sorted((sign / a, sign / b)) for a, b in _descartes(_reversed(turned))]
    return [Root(irreducible, index, *ends) for index, ends in enumerate(sorted(brackets))]


def _descartes(irreducible: fmpz_poly) -> Iterator[tuple[fmpq, fmpq]]:
    """A bracket for each root in (0, 1), clear of 0: halve until the rule of signs is decisive.

    SymPy's isolation, which shifts polynomials in Python, takes seconds at degree 400.
    """
    shift, degree = fmpz_poly([1, 1]), irreducible.degree()
    pending = [(irreducible, fmpq(0), fmpq(1))]
    while pending:
        stretched, low, high = pending.pop()
        signs = [c > 0 for c in _reversed(stretched)(shift).coeffs() if c]
        changes = sum(a != b for a, b in pairwise(signs))
        if changes == 1 and low:
            yield low, high
        elif changes:
            left = fmpz_poly([c << (degree - k) for k, c in enumerate(stretched.coeffs())])
            middle = (low + high) / 2
            pending += [(left, low, middle), (left(shift), middle, high)]


def _reversed(polynomial: fmpz_poly) -> fmpz_poly:
    return fmpz_poly(polynomial.coeffs()[::-1])
