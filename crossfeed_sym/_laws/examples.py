"""Numbers for symbols, so that a formula that holds them can be checked numerically."""

from collections.abc import Callable, Collection, Iterator
from random import Random

import sympy as sp

from crossfeed_sym._core.errors import InputError

ATTEMPTS = 600
Values = dict[sp.Symbol, sp.Expr]


def examples(symbols: Collection[sp.Symbol], check: Callable[[Values], object]) -> Iterator[Values]:
    """Unremarkable fractions for which the check raises no InputError. Always the same ones."""
    random, names, found = Random(0), sorted(symbols, key=str), False
    for attempt in range(ATTEMPTS):
        # Weights must be small; some parameters must be large, or negative.
        reach = (1, 4, 2, 16)[attempt % 4] * Random(attempt).choice((1, 10, 1000, 1e-2)) ** (
            attempt > 200
        )
        low = 1 if attempt % 3 < 2 else -1008
        values = {
            n: sp.Rational(random.randrange(low, 1009) or 1, 1009) * sp.Rational(str(reach))
            for n in names
        }
        try:
            check(values)
        except InputError:
            continue
        found = True
        yield values
    if not found:
        raise InputError(
            f"found no valid values for {', '.join(map(str, names))}; give them numbers"
        )


def example_values(symbols: Collection[sp.Symbol], check: Callable[[Values], object]) -> Values:
    return next(examples(symbols, check))
