"""An ensemble of random games, from the flags of ``survival``."""

from typing import Any

from crossfeed_sym._core.errors import InputError, unknown, whole_number
from crossfeed_sym._formulas.reading.formula import read_number
from crossfeed_sym._games.survival.ensembles import Ensemble
from crossfeed_sym._games.survival.names import ENSEMBLES

MAX_SPECIES = 512
BAND, REWIRING, INTERVAL = 7, 0.5, (-1.5, -0.5)
OWNERS = {"band": ("banded", "rewired"), "density": ("disordered",), "rewiring": ("rewired",)}


def read_ensemble(name: Any, species: Any, low: Any, high: Any, **shape: Any) -> Ensemble:
    """``shape`` holds band, density and rewiring, each None unless it was given."""
    if name not in ENSEMBLES:
        raise unknown("ensemble", name, ENSEMBLES)
    size = whole_number("species", species, 2, MAX_SPECIES)
    for flag, owners in OWNERS.items():
        if shape[flag] is not None and name not in owners:
            raise InputError(f"--{flag} is for the {' or '.join(owners)} ensemble, not {name}")
    ensemble = Ensemble(
        name,
        size,
        *_interval(low, high),
        _band(shape["band"], size) if name in OWNERS["band"] else None,
        _chance(shape, "density", 2 / size) if name == "disordered" else None,
        _chance(shape, "rewiring", REWIRING) if name == "rewired" else None,
    )
    if ensemble.rewiring and ensemble.in_band.sum() - size > (~ensemble.in_band).sum():
        raise InputError(
            f"a band of {ensemble.band} leaves too little room outside it for the entries "
            "that move; narrow the band, or add species"
        )
    return ensemble


def read_between(value: Any, name: str, low: float, high: float) -> float:
    number = float(read_number(value, name))
    if not low <= number <= high:
        raise InputError(f"{name} must be from {low:g} to {high:g}, not {number:g}")
    return number


def _interval(low: Any, high: Any) -> tuple[float, float]:
    if low is None and high is None:
        return INTERVAL
    if low is None or high is None:
        raise InputError("give both ends of the interval of the entries, --low and --high")
    low, high = (read_between(end, "an end of the interval", -1e30, 1e30) for end in (low, high))
    if high <= low:
        raise InputError(f"--low must be below --high, but they are {low:g} and {high:g}")
    if high - low < max(1e-30, 1e-9 * abs(high)):
        raise InputError("the interval of the entries is too narrow for floating point; widen it")
    return low, high


def _band(band: Any, size: int) -> int:
    if band is None:
        return min(BAND, 2 * size - 1)
    width = whole_number("the band width", band, 1, 2 * size - 1)
    if width % 2 == 0:
        raise InputError(
            f"the band width counts diagonals about the main one, so it must be odd, not {width}"
        )
    return width


def _chance(shape: dict[str, Any], name: str, default: float) -> float:
    return default if shape[name] is None else read_between(shape[name], f"the {name}", 0, 1)
