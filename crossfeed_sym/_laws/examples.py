"""Numbers for symbols, so that a formula that holds them can be checked numerically."""

from collections.abc import Callable, Collection
from random import Random

import sympy as sp

from crossfeed_sym._core.errors import InputError

ATTEMPTS = 300


def example_values(
    symbols: Collection[sp.Symbol], check: Callable[[dict[sp.Symbol, sp.Expr]], object]
) -> dict[sp.Symbol, sp.Expr]:
    """Unremarkable fractions for which the check raises no InputError. Always the same ones."""
    random, names = Random(0), sorted(symbols, key=str)
    for attempt in range(ATTEMPTS):
        reach = 37 * 4 ** (attempt // 60)  # Weights must be small; some parameters must be large.
        low = 1 if attempt % 3 < 2 else -reach
        values = {name: sp.Rational(random.randrange(low, reach) or 1, 37) for name in names}
        try:
            check(values)
        except InputError:
            continue
        return values
    raise InputError(f"found no valid values for {', '.join(map(str, names))}; give them numbers")
