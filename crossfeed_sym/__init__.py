"""Symbolic derivation in the theory of cross-feeding microbial communities.

The names in ``__all__`` and the modules without a leading underscore are public and stay
compatible. Each name is loaded on first use, so that ``crossfeed --help`` needs no SymPy.
"""

from importlib import import_module
from types import FunctionType
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_HOMES = {
    "analyze": "_games.analyze.analyze",
    "check": "_verification.check.check",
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

if TYPE_CHECKING:  # What an editor reads. It must not see __getattr__, which admits any name.
    from crossfeed_sym._coexistence.derive.derive import derive as derive
    from crossfeed_sym._coexistence.ellipse.ellipse import ellipse as ellipse
    from crossfeed_sym._coexistence.simulate.simulate import simulate as simulate
    from crossfeed_sym._core.errors import CrossfeedError as CrossfeedError
    from crossfeed_sym._core.errors import InputError as InputError
    from crossfeed_sym._core.errors import UndecidedError as UndecidedError
    from crossfeed_sym._core.symbols import eta as eta
    from crossfeed_sym._games.analyze.analyze import analyze as analyze
    from crossfeed_sym._games.invade.invade import invade as invade
    from crossfeed_sym._games.mutualism.mutualism import mutualism as mutualism
    from crossfeed_sym._games.survival.survival import survival as survival
    from crossfeed_sym._probability.density import density as density
    from crossfeed_sym._probability.density import distribution as distribution
    from crossfeed_sym._probability.probability import probability as probability
    from crossfeed_sym._verification.check.check import check as check
    from crossfeed_sym._verification.latex import latex as latex
    from crossfeed_sym._verification.report import report as report
    from crossfeed_sym._verification.verify import verify as verify
else:
    from crossfeed_sym._core.turns import in_turn

    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        found = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        if isinstance(found, FunctionType):
            found = in_turn(found)
            found.__module__ = __name__  # Where pickle will look for it.
        return globals().setdefault(name, found)

    def __dir__() -> list[str]:
        return __all__
