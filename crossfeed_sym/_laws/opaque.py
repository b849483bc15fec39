"""A scipy.stats law that has no formula here: its density is known in double precision only."""

import math
from itertools import count
from typing import Any

import numpy as np
import sympy as sp
from sympy.utilities.lambdify import implemented_function

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._laws.law import Law, Part, Standard
from crossfeed_sym._numeric.densities import x

_NUMBERS = count(1)  # SymPy takes functions of one name for the same function.


def opaque(family: str, arguments: tuple[tuple[str, Any], ...]) -> Law:
    ((_, frozen),) = arguments
    places = [frozen.support()[0], frozen.median(), frozen.support()[1]]
    if any(np.ndim(place) or math.isnan(place) for place in places):
        raise InputError("the scipy.stats law needs one valid value for each parameter")
    low, middle, high = (sp.Rational(float(p)) if math.isfinite(p) else sp.S(p) for p in places)
    density = implemented_function(f"f_{next(_NUMBERS)}", lambda values: frozen.pdf(values))(x)

    def draw(rng: Any, shape: Any) -> Any:
        if hasattr(frozen, "rvs"):
            return frozen.rvs(size=shape, random_state=rng)
        return frozen.sample(shape, rng=rng)

    # Cut at the median, the mass is found wherever it lies, and a symmetric law's kink is an end.
    parts = (Part(density, low, middle), Part(density, middle, high))
    return Law(family, arguments, Standard(parts, draw), opaque)
