"""Zeros of rational polynomials in the unit square, and exact signs at them.

The curves here are factors of some U(x) + V(y), so that a polynomial which holds a variable has
a constant leading coefficient in it. No branch then escapes to infinity above a finite point.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from crossfeed_sym._core.progress import progress
from crossfeed_sym._core.real_roots import Root, between, cuts, cuts_among, real_roots
from crossfeed_sym._exact.algebraic import enclosure, length_bits, value_at
from crossfeed_sym._exact.projection import along

PLANE = fmpq_mpoly_ctx.get(("x", "y"), "lex")
X, Y = PLANE.gens()


def lift(polynomial: fmpq_poly | fmpz_poly, axis: int) -> fmpq_mpoly:
    """A polynomial in one variable as one in x (axis 0) or y (axis 1)."""
    terms = enumerate(polynomial.coeffs())
    return PLANE.from_dict({((0, k) if axis else (k, 0)): fmpq(c) for k, c in terms})


def section(polynomial: fmpq_mpoly, axis: int, value: fmpq | int) -> fmpq_poly:
    """The polynomial in the other variable, when this one has the value."""
    return along(polynomial, 1 - axis, {axis: value})


@dataclass(frozen=True)
class Place:
    """A point with algebraic coordinates. ``degree`` bounds that of their field, if it is known."""

    x: Root
    y: Root
    degree: int = field(default=0, compare=False)

    def value(self, polynomial: fmpq_mpoly, bits: int = 1) -> fmpq:
        """The value to a relative error of 2^-bits: its sign is right, and 0 is exactly 0."""
        rest = polynomial.compose(X, X) if self.x == self.y else polynomial
        if (rest % lift(self.x.minimal, 0) % lift(self.y.minimal, 1)).is_zero():
            return fmpq()
        point = {i: r.low if r.degree == 1 else r for i, r in enumerate((self.x, self.y))}
        return value_at(polynomial, point, bits, self.degree)


def common_zeros(f: fmpq_mpoly, g: fmpq_mpoly) -> Iterator[Place]:
    """The points of the open square at which two polynomials without a common factor vanish."""
    if f.is_constant() or g.is_constant():
        return
    in_x = _eliminate(f, g, 1)
    if not (xs := cuts(in_x)[1:-1]):
        return
    real_ys = real_roots(_eliminate(f, g, 0))
    ys = cuts_among(real_ys)[1:-1]
    for x in xs:
        is_simple = in_x.derivative() % fmpq_poly(x.minimal) != 0
        if is_simple and f.degrees()[1] and g.degrees()[1]:
            # Exactly one zero lies above x, so it is real: it is the last to be ruled out.
            places, bits = [Place(x, y, x.degree) for y in real_ys], 16
            while len(places) > 1:
                bits *= 2
                places = [p for p in places if _may_vanish(p, f, bits) and _may_vanish(p, g, bits)]
            yield from (place for place in places if place.y in ys)
        else:
            places = [Place(x, y) for y in ys]
            yield from (p for p in places if not p.value(f) and not p.value(g))


def resultant_bits(f: fmpq_mpoly, g: fmpq_mpoly) -> int:
    """Roughly the size of what ``common_zeros`` must factor."""
    if min(*f.degrees(), *g.degrees()) < 1:
        return 0
    m, n = f.total_degree(), g.total_degree()
    f_bits, g_bits = (length_bits(fmpq_poly(h.coeffs()).numer()) for h in (f, g))
    return int(m * n * (n * f_bits + m * g_bits))


def singular_points(curve: fmpq_mpoly) -> Iterator[Place]:
    """The points of the open square where an irreducible curve has no tangent."""
    if all(curve.degrees()):
        upright = common_zeros(curve, curve.derivative(1))
        yield from (place for place in upright if not place.value(curve.derivative(0)))


def has_arc(curve: fmpq_mpoly) -> bool:
    """Whether an irreducible curve has more than isolated points in the open square."""
    if not curve.degrees()[1]:
        return len(cuts(section(curve, 1, 0))) > 2
    if not curve.degrees()[0]:
        return len(cuts(section(curve, 0, 0))) > 2
    samples = between(cuts(_turns(curve, fmpq(0), fmpq(1))))
    return any(len(cuts(section(curve, 0, x))) > 2 for x in samples)


def on_arc(curve: fmpq_mpoly, place: Place) -> bool:
    """Whether a point is a limit of other points of an irreducible curve in the open square."""
    if place.value(curve):
        return False
    if not all(curve.degrees()):
        return (place.x if curve.degrees()[0] else place.y) not in (Root.of(0), Root.of(1))
    # Take a box so small that every branch in it runs to the point, and look down its sides.
    heights = cuts(_eliminate(curve, lift(place.x.minimal, 0), 0))
    level = heights.index(place.y)
    bottom, top = [fmpq(0), *between(heights), fmpq(1)][level : level + 2]
    turns = cuts(_turns(curve, bottom, top) * fmpq_poly(place.x.minimal))
    column = turns.index(place.x)
    sides = between(turns)[max(column - 1, 0) : column + 1]
    return any(
        len(cuts(section(curve, 0, x)(fmpq_poly([bottom, top - bottom])))) > 2 for x in sides
    )


def _turns(curve: fmpq_mpoly, bottom: fmpq, top: fmpq) -> fmpq_poly:
    """Between the roots of this, the number of branches from bottom to top cannot change."""
    folds = _eliminate(curve, curve.derivative(1), 1)
    return folds * section(curve, 1, bottom) * section(curve, 1, top)


def _eliminate(f: fmpq_mpoly, g: fmpq_mpoly, axis: int) -> fmpq_poly:
    """The resultant, by interpolation: several times as fast as FLINT's for two variables."""
    for polynomial in (f, g):
        if not polynomial.degrees()[axis]:
            return section(polynomial, axis, 0)
    f_degrees, g_degrees, other = f.degrees(), g.degrees(), 1 - axis
    degree = min(
        f.total_degree() * g.total_degree(),
        f_degrees[axis] * g_degrees[other] + g_degrees[axis] * f_degrees[other],
    )
    values = []
    for k in progress(range(degree + 1), "resultant"):
        first = section(f, other, k)
        # With one of the two monic, it does not matter if the other drops in degree.
        values.append((first / first.leading_coefficient()).resultant(section(g, other, k)))
    return _interpolate(values)


def _interpolate(values: list[fmpq]) -> fmpq_poly:
    """Newton's polynomial through the values at 0, 1, 2, ..., up to a constant factor."""
    whole = fmpq_poly(values).numer()
    row, differences = [whole[k] for k in range(len(values))], []
    while row:
        differences.append(row[0])
        row = [b - a for a, b in pairwise(row)]
    polynomial, scale = fmpz_poly(), 1
    for k in reversed(range(len(values))):
        polynomial = polynomial * fmpz_poly([-k, 1]) + differences[k] * scale
        scale *= k
    return fmpq_poly(polynomial)


def _may_vanish(place: Place, polynomial: fmpq_mpoly, bits: int) -> bool:
    return bool(enclosure(polynomial, {0: place.x, 1: place.y}, bits).contains(0))
