"""A scipy.stats law that has no formula here: its density is known in double precision only."""

import contextlib
import math
from itertools import count, pairwise
from typing import Any

import numpy as np
import sympy as sp
from sympy.utilities.lambdify import implemented_function

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._laws.law import Law, Part, Standard
from crossfeed_sym._numeric.quadrature.arithmetic import DOUBLE, Unsuited
from crossfeed_sym._numeric.quadrature.densities import Distribution, total_mass, x
from crossfeed_sym._numeric.quadrature.segments import cut
from crossfeed_sym._numeric.quadrature.tables import Goal

_NUMBERS = count(1)  # SymPy takes functions of one name for the same function.


def scipy_density(family: str, arguments: tuple[tuple[str, Any], ...]) -> Law:
    frozen, location, scale = _standard(arguments[0][1])
    places = [frozen.support()[0], frozen.median(), frozen.support()[1]]
    if any(np.ndim(place) or math.isnan(place) for place in places):
        raise InputError("the scipy.stats law needs one valid value for each parameter")
    low, middle, high = (sp.Rational(float(p)) if math.isfinite(p) else sp.S(p) for p in places)
    density = implemented_function(f"f_{next(_NUMBERS)}", lambda values: frozen.pdf(values))(x)

    def draw(rng: Any, shape: Any) -> Any:
        if hasattr(frozen, "rvs"):
            return frozen.rvs(size=shape, random_state=rng)
        return frozen.sample(shape, rng=rng)

    def cut_at(marks: set[sp.Expr]) -> Law:
        parts = tuple(Part(density, a, b) for a, b in pairwise(sorted({low, *marks, high})))
        return Law(family, arguments, Standard(parts, draw, location, scale), scipy_density)

    # Cut at the median, the mass is found wherever it lies. Then the kinks can be looked for.
    halves = cut_at({middle}).distribution
    _require_unit_mass(halves)
    with DOUBLE.working():
        marks, _ = cut(halves, is_log=False, negligible=1e-16)
    return cut_at(set(map(sp.Rational, marks)))


def scipy_keys(family: Any) -> list[str]:
    units = ["loc", "scale"] if hasattr(family, "pdf") else ["loc"]
    return [*(family.shapes or "").replace(",", " ").split(), *units]


def scipy_arguments(frozen: Any) -> dict[str, Any]:
    return {**dict(zip(scipy_keys(frozen.dist), frozen.args, strict=False)), **frozen.kwds}


def _standard(frozen: Any) -> tuple[Any, sp.Expr, sp.Expr]:
    """The law without its location and scale, so that they cost no digits; then those two."""
    if not hasattr(frozen, "dist"):
        return frozen, sp.S.Zero, sp.S.One
    given = scipy_arguments(frozen)
    units = given.pop("loc", 0), given.pop("scale", 1)
    if any(np.ndim(unit) or not math.isfinite(unit) for unit in units) or units[1] <= 0:
        raise InputError("the scipy.stats law needs one valid value for each parameter")
    return frozen.dist(**given), sp.Rational(str(units[0])), sp.Rational(str(units[1]))


def _require_unit_mass(law: Distribution) -> None:
    """A circular law, for one, repeats its density along the whole line."""
    with contextlib.suppress(Unsuited):
        if abs(total_mass(law.arcs, Goal(DOUBLE, 6))[0] - 1) < 1e-3:
            return
    raise InputError("the density of this scipy.stats law does not integrate to 1 on its support")
