"""A probability law: location + scale * (a standard variable)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp

from crossfeed_sym._exact.measures import Measure, Segment, monomials
from crossfeed_sym._numeric.quadrature.densities import Distribution, arcs, place_of, x

Sampler = Callable[[Any, Any], Any]  # (a NumPy Generator, a shape) -> an array


class Part(NamedTuple):
    """A formula in x that is smooth between its ends."""

    density: sp.Expr
    low: sp.Expr
    high: sp.Expr

    def moved(self, location: sp.Expr, scale: sp.Expr) -> "Part":
        low, high = (location + scale * end if not end.is_infinite else end for end in self[1:])
        return Part(self.density.xreplace({x: (x - location) / scale}) / scale, low, high)


BELL = Part(sp.exp(-(x**2) / 2) / sp.sqrt(2 * sp.pi), -sp.oo, sp.oo)


@dataclass(frozen=True)
class Standard:
    """What a family declares. Parts and atoms (place, weight) are those of the standard variable.

    `survival` is the chance to exceed x. For two draws, `difference` is the density of X - Y and
    `tail` the chance that it exceeds x > 0; `ratio` is the density of X/Y at x < 1. These three
    only shorten the integrals that `derive` shows: it computes no value from them.

    `primitives` are integrals of the parts' densities, for a law that is made from other laws.
    `size` is the number of observations, for a law of measured values.
    """

    parts: tuple[Part, ...]
    draw: Sampler = field(compare=False)
    location: sp.Expr = sp.S.Zero
    scale: sp.Expr = sp.S.One
    atoms: tuple[tuple[sp.Expr, sp.Expr], ...] = ()
    survival: sp.Expr | None = None
    difference: sp.Expr | None = None
    tail: sp.Expr | None = None
    ratio: sp.Expr | None = None
    primitives: tuple[sp.Expr | None, ...] = field(default=(), compare=False)
    size: int = 0

    def with_primitives(self) -> list[tuple[Part, sp.Expr | None]]:
        """Each part with an integral of its density, where one is declared."""
        own = [None if self.survival is None else -self.survival] * len(self.parts)
        return list(zip(self.parts, self.primitives or own, strict=True))


@dataclass(frozen=True)
class Law:
    family: str
    arguments: tuple[tuple[str, Any], ...]  # (keyword or "", an expression or a law)
    standard: Standard = field(repr=False)
    build: Callable[..., "Law"] = field(compare=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.build, (self.family, self.arguments)

    @cached_property
    def symbols(self) -> frozenset[sp.Symbol]:
        values = [value for _, value in self.arguments if isinstance(value, Law | sp.Expr)]
        found = (v.symbols if isinstance(v, Law) else v.free_symbols for v in values)
        return frozenset[sp.Symbol]().union(*found) - {x}

    def subs(self, values: Mapping[sp.Symbol, sp.Expr]) -> "Law":
        """The law at those values of its symbols, checked anew."""
        if not self.symbols & set(values):
            return self
        return self.build(self.family, tuple((k, a.subs(values)) for k, a in self.arguments))

    def in_units(self, origin: sp.Expr, unit: sp.Expr) -> "Law":
        """The law of (X - origin)/unit. It keeps its arguments, so it serves only to compute."""
        location, scale = (sp.cancel(v / unit) for v in (self.location - origin, self.scale))
        return replace(self, standard=replace(self.standard, location=location, scale=scale))

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        """The symbols that the law depends on as it stands, in whatever units."""
        standard = self.standard
        atoms = () if standard.size else standard.atoms
        held = sp.Tuple(standard.location, standard.scale, *standard.parts, *atoms)
        return set(held.free_symbols - {x})

    @property
    def location(self) -> sp.Expr:
        return self.standard.location

    @property
    def scale(self) -> sp.Expr:
        return self.standard.scale

    @property
    def parts(self) -> list[Part]:
        return [part.moved(self.location, self.scale) for part in self.standard.parts]

    @property
    def shapes(self) -> list[sp.Expr]:
        """Its shape parameters, and those of the laws that it is made from."""
        inner = [shape for _, v in self.arguments if isinstance(v, Law) for shape in v.shapes]
        return inner + [v for key, v in self.arguments if key in ("shape", "sigma", "df", "k")]

    @property
    def notes(self) -> list[str]:
        """What was read from files."""
        held = (value for _, value in self.arguments if not isinstance(value, sp.Basic))
        return [note for value in held for note in getattr(value, "notes", ())]

    @cached_property
    def atoms(self) -> list[tuple[sp.Expr, sp.Expr]]:
        return [(self.location + self.scale * at, weight) for at, weight in self.standard.atoms]

    @property
    def is_constant(self) -> bool:
        return not self.standard.parts and len(self.standard.atoms) == 1

    @property
    def is_normal(self) -> bool:
        return self.standard.parts == (BELL,)

    @property
    def is_double_precision(self) -> bool:
        """Whether the density is known only as a floating-point function."""
        return any(p.density.atoms(sp.core.function.AppliedUndef) for p in self.standard.parts)

    @cached_property
    def support(self) -> tuple[sp.Expr, sp.Expr]:
        standard = self.standard
        places = [at for at, _ in standard.atoms]
        places = [places[0], places[-1]] if standard.size else places  # A sample's are in order.
        lows = [part.low for part in standard.parts] + places
        highs = [part.high for part in standard.parts] + places
        if self.family == "triangular":  # Its mode may be a symbol, which Min could not place.
            lows, highs = [sp.S.Zero], [sp.S.One]
        hull = Part(sp.S.One, sp.Min(*lows), sp.Max(*highs)).moved(self.location, self.scale)
        return hull.low, hull.high

    def measure(self, location: sp.Expr = sp.S.Zero, scale: sp.Expr = sp.S.One) -> Measure | None:
        """location + scale * (the standard variable) for the engine, if it is of its class."""
        segments = []
        for part in self.standard.parts:
            density, low, high = part.moved(location, scale)
            terms = monomials(density, x)
            if terms is None or not all(end.is_Rational or end.is_infinite for end in (low, high)):
                return None
            segments.append(Segment(terms, low, high))
        atoms = tuple((location + scale * at, weight) for at, weight in self.standard.atoms)
        return Measure(tuple(segments), atoms) if all(at.is_Rational for at, _ in atoms) else None

    @cached_property
    def distribution(self) -> Distribution:
        """The law for quadrature. It must hold no symbol."""

        def exact(number: sp.Expr) -> Fraction:
            return Fraction(place_of(number))

        found = tuple(arc for part in self.standard.parts for arc in arcs(*part))
        atoms = tuple((_term_by_term(at), exact(weight)) for at, weight in self.atoms)
        moved = Distribution(found).affine(exact(self.location), exact(self.scale))
        return replace(moved, atoms=atoms)

    def sample(self, rng: Any, shape: Any) -> Any:
        """Draws as floats. `standard.draw` loses no digits to a far location."""
        return float(self.location) + float(self.scale) * self.standard.draw(rng, shape)


def _term_by_term(place: sp.Expr) -> Fraction:
    """A fraction for an atom that keeps its ties: 1 + sqrt(2) stays 1 above sqrt(2)."""
    terms = sp.expand(place if place.is_Rational else sp.radsimp(place)).as_coefficients_dict()
    return sum(
        (Fraction(place_of(c)) * Fraction(place_of(sp.S(t))) for t, c in terms.items()), Fraction()
    )
