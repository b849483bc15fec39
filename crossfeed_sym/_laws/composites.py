"""Laws made from other laws: mixtures, truncations and shifts."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._exact.measures import Segment, mass, monomials
from crossfeed_sym._exact.powers import power_mass
from crossfeed_sym._laws.families import ONE, ZERO, normal, ordered, positive
from crossfeed_sym._laws.law import Law, Part, Standard
from crossfeed_sym._laws.sample import resampling
from crossfeed_sym._numeric.quadrature.densities import x
from crossfeed_sym._numeric.sampling.inversion import inverse_sampler


def closed_mass(part: Part) -> sp.Expr | None:
    """The integral in closed form, if an exact route has it. ArithmeticError if it diverges."""
    terms = monomials(part.density, x)
    if terms is not None and all(end.is_Rational or end.is_infinite for end in part[1:]):
        return mass(Segment(terms, part.low, part.high))
    return power_mass(part.density, x, part.low, part.high)


def mixture(*arguments: Any) -> Standard:
    weights, laws = arguments[::2], arguments[1::2]
    if not laws or len(weights) != len(laws) or any(isinstance(w, Law) for w in weights):
        raise InputError(
            "give weights and laws in turn, as in mixture(1/3, uniform, 2/3, gamma(2))"
        )
    if any(weight.is_negative for weight in weights):
        raise InputError("no weight may be negative")
    if sp.simplify(sum(weights) - 1) != 0:
        raise InputError(f"the weights sum to {sum(weights)}, not 1")
    chosen = [(weight, law) for weight, law in zip(weights, laws, strict=True) if weight != 0]
    location, scale = _common_units([law for _, law in chosen])
    parts: list[Part] = []
    primitives: list[sp.Expr | None] = []
    atoms: dict[sp.Expr, sp.Expr] = {}
    units = [
        (sp.cancel((law.location - location) / scale), sp.cancel(law.scale / scale))
        for _, law in chosen
    ]
    for (weight, law), (shift, stretch) in zip(chosen, units, strict=True):
        for part, primitive in law.standard.with_primitives():
            density, low, high = part.moved(shift, stretch)
            parts.append(Part(weight * density, low, high))
            primitives.append(primitive and weight * primitive.xreplace({x: (x - shift) / stretch}))
        for at, share in law.standard.atoms:
            place = shift + stretch * at if at != 0 else shift
            atoms[place] = atoms.get(place, sp.S.Zero) + weight * share

    def draw(rng: Any, shape: Any) -> Any:
        bounds = np.cumsum([float(weight) for weight, _ in chosen])[:-1]
        picks, values = np.searchsorted(bounds, rng.random(shape), side="right"), np.empty(shape)
        for i, ((_, law), (shift, stretch)) in enumerate(zip(chosen, units, strict=True)):
            mine = picks == i
            values[mine] = float(shift) + float(stretch) * law.standard.draw(rng, int(mine.sum()))
        return values

    return Standard(
        tuple(parts), draw, location, scale, tuple(atoms.items()), primitives=tuple(primitives)
    )


def _common_units(laws: list[Law]) -> tuple[sp.Expr, sp.Expr]:
    """Those of the first continuous component, so that a symbol that all share comes out."""
    for law in laws:
        if law.standard.parts:
            return law.location, law.scale
    gaps = [law.location - laws[0].location for law in laws if law.location != laws[0].location]
    return laws[0].location, sp.Abs(gaps[0]) if gaps else laws[0].scale


def truncated(law: Law, low: sp.Expr = -sp.oo, high: sp.Expr = sp.oo) -> Standard:
    return _between(law.standard, low, high)


def truncnormal(
    mean: sp.Expr = ZERO, sd: sp.Expr = ONE, low: sp.Expr = -sp.oo, high: sp.Expr = sp.oo
) -> Standard:
    """The mean and sd are those of the normal law before it is cut."""
    return _between(normal(mean, sd), low, high)


def _between(whole: Standard, low: sp.Expr, high: sp.Expr) -> Standard:
    ordered(low=low, high=high)
    location, scale = whole.location, whole.scale
    start, stop = (e if e.is_infinite else sp.cancel((e - location) / scale) for e in (low, high))
    if (
        start.free_symbols
        or stop.free_symbols
        or any(end.free_symbols for part in whole.parts for end in part[1:])
        or any(at.free_symbols for at, _ in whole.atoms)
    ):
        raise InputError(
            "the ends must be numbers, or follow the law's symbolic location and scale"
        )
    clipped = [
        (Part(f, sp.Max(a, start), sp.Min(b, stop)), primitive)
        for (f, a, b), primitive in whole.with_primitives()
        if sp.Max(a, start) < sp.Min(b, stop)
    ]
    parts = [part for part, _ in clipped]
    atoms = [(at, weight) for at, weight in whole.atoms if start <= at <= stop]
    if not parts and not atoms:
        raise InputError(f"the law has no mass between {low} and {high}")
    if parts == list(whole.parts) and len(atoms) == len(whole.atoms):
        return whole
    if whole.size:
        counts = Counter({at: int(weight * whole.size) for at, weight in atoms})
        return replace(resampling(counts), location=location, scale=scale)
    total = sp.Add(*(_mass(part, whole) for part in parts), *(weight for _, weight in atoms))
    kept = tuple(Part(density / total, a, b) for density, a, b in parts)
    shares = tuple((at, weight / total) for at, weight in atoms)
    primitives = tuple(primitive and primitive / total for _, primitive in clipped)
    draw = inverse_sampler(kept, shares)
    return Standard(kept, draw, location, scale, shares, primitives=primitives)


def shifted(law: Law, location: sp.Expr = sp.S.Zero, scale: sp.Expr = sp.S.One) -> Standard:
    """The law of location + scale*X."""
    positive(scale=scale)
    return replace(law.standard, location=location + scale * law.location, scale=scale * law.scale)


def _mass(part: Part, whole: Standard) -> sp.Expr:
    closed, s = closed_mass(part), sp.Symbol("s_0")
    if closed is not None:
        return closed
    if whole.survival is not None:
        ends = {whole.parts[0].low: sp.S.One, whole.parts[0].high: sp.S.Zero}
        start, stop = (ends[e] if e in ends else whole.survival.xreplace({x: e}) for e in part[1:])
        return start - stop
    return sp.Integral(part.density.xreplace({x: s}), (s, part.low, part.high))
