"""Measured values as a law: each observation is as likely as any other."""

import numbers
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.rationals import as_fraction
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._formulas.reading.formula import read_number
from crossfeed_sym._laws.law import Standard

MAX_VALUES = 20_000
MAX_LISTED = 12
SMALLEST, LARGEST = 1e-150, 1e150  # So that floats can hold products of two values.


@dataclass(frozen=True)
class Sample:
    """`source` names the file and column, and `notes` say what was read there."""

    values: tuple[sp.Rational, ...]
    source: str = ""
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        if self.source or len(self.values) > MAX_LISTED:
            return self.source or f"{len(self.values)} values"
        return ", ".join(map(formula_text, self.values))


def empirical(sample: Sample) -> Standard:
    require_size(len(sample.values))
    if not all(SMALLEST < abs(float(value)) < LARGEST for value in sample.values if value):
        raise InputError(f"a value other than 0 must have a size from {SMALLEST} to {LARGEST}")
    return resampling(Counter(sample.values))


def resampling(counts: Counter[sp.Rational]) -> Standard:
    """The law that draws among the values, each seen so many times."""
    places, size = sorted(counts, key=as_fraction), counts.total()
    table = np.repeat([float(place) for place in places], [counts[place] for place in places])
    atoms = tuple((place, sp.Rational(counts[place], size)) for place in places)
    return Standard((), lambda rng, n: table[rng.integers(size, size=n)], atoms=atoms, size=size)


def require_size(size: int) -> None:
    if size < 2:
        raise InputError("a sample needs at least 2 values; one value is constant(VALUE)")
    if size > MAX_VALUES:
        raise InputError(f"a sample may have at most {MAX_VALUES} values; take some at random")


def is_array(source: Any) -> bool:
    """Whether these are measured values, rather than a law or a list of laws."""
    if isinstance(source, list | tuple):
        return bool(source) and all(isinstance(v, numbers.Number | Decimal) for v in source)
    return hasattr(source, "__array__") and np.ndim(source) > 0


def sample_of(array: Iterable[Any]) -> Sample:
    """From a list, a NumPy array or a column of pandas."""
    if np.ma.is_masked(array):
        raise InputError("empirical: some values are masked; pass array.compressed()")
    values = np.asarray(array, object if isinstance(array, list | tuple) else None)
    if sum(length > 1 for length in values.shape) > 1:
        raise InputError(f"empirical: give one column of values, not an array of {values.shape}")
    require_size(values.size)
    return Sample(tuple(_number(value, k) for k, value in enumerate(values.ravel(), 1)))


def _number(value: Any, position: int) -> sp.Rational:
    if str(value).lower() in ("nan", "none", "<na>"):
        raise InputError(f"empirical: value {position} is missing ({value}); leave such values out")
    return read_number(value, f"value {position} of the sample")
