"""Symbolic derivation in the theory of cross-feeding microbial communities.

The names in ``__all__`` and the modules without a leading underscore are public and stay
compatible. Each name is loaded on first use, so that ``crossfeed --help`` needs no SymPy.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "analyze": "_games.analyze.analyze",
    "check": "_verification.check",
    "density": "_probability.density",
    "distribution": "_probability.density",
    "derive": "_coexistence.derive.derive",
    "ellipse": "_coexistence.ellipse.ellipse",
    "invade": "_games.invade.invade",
    "latex": "_verification.latex",
    "mutualism": "_games.mutualism.mutualism",
    "probability": "_probability.probability",
    "report": "_verification.report",
    "simulate": "_coexistence.simulate.simulate",
    "survival": "_games.survival.survival",
    "verify": "_verification.verify",
    "eta": "_core.symbols",
    "CrossfeedError": "_core.errors",
    "InputError": "_core.errors",
    "UndecidedError": "_core.errors",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
