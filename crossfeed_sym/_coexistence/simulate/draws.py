"""Draws from a law as floats, and the exact numbers that they stand for."""

from typing import Any

import numpy as np
import sympy as sp
from flint import fmpq

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.rationals import as_fmpq
from crossfeed_sym._laws.law import Law

BLUR = 2.0**-44  # Floats this close, relative to their size, may have been rounded together.
TINY = 1e-300
TRIAL = 4096


class Source:
    """A law without symbols. Its draws are kept in the standard variable, which has most digits."""

    def __init__(self, law: Law) -> None:
        self.draw = law.standard.draw
        self.location, self.scale = float(law.location), float(law.scale)
        ends = [end for part in law.standard.parts for end in part[1:] if end.is_finite]
        self.ends = [float(end) for end in ends]
        # An only atom ties with itself alone, so a rational beside it serves as well.
        atoms = sorted(
            (
                (float(at), _near(place) if place.is_Rational or len(law.atoms) == 1 else None)
                for (at, _), (place, _) in zip(law.standard.atoms, law.atoms, strict=True)
            ),
            key=lambda atom: atom[0],
        )
        self.atoms = np.array([at for at, _ in atoms])
        self.places = np.array([place for _, place in atoms], object)
        self.is_irrational = np.array([place is None for _, place in atoms], bool)
        low, high = map(float, law.in_units(law.location, law.scale).support)
        self.is_signed, self.reach = low < 0, max(-low, high)
        self.units = _near(law.location), _near(law.scale)
        with np.errstate(all="ignore"):
            # It also builds the sampler's tables, before any thread or process shares them.
            self._check_atoms(law, self.draw(np.random.default_rng(0), TRIAL))

    def values(self, draws: Any) -> Any:
        scaled = draws if self.scale == 1 else self.scale * draws
        return scaled if self.location == 0 else self.location + scaled

    def sizes(self, draws: Any) -> Any:
        """Bounds on the terms that the values are the sums of."""
        return abs(self.location) + max(self.scale, TINY) * np.abs(draws) + TINY

    def largest(self, draws: Any) -> Any:
        """One bound for all of `sizes`."""
        if self.reach < 1e3:
            return self.sizes(self.reach)
        return self.sizes(max(draws.max(), -draws.min()) if self.is_signed else draws.max())

    def resolved(self, draws: Any) -> Any:
        """For each column of draws, whether their floats say all that matters about them.

        Not so if a draw of the density overflowed, or was rounded onto an end or onto another,
        which would make a tie that has probability 0; or if it is irrational among atoms.
        """
        (smooth, nearest), lost = self._smooth(draws), ~np.isfinite(draws)
        lost[~smooth] |= self.is_irrational[nearest]
        for end in self.ends:
            lost |= smooth & _close(draws, end, TINY)
        ordered = np.sort(np.where(smooth, draws, np.nan), axis=0)
        return ~lost.any(axis=0) & ~_close(ordered[1:], ordered[:-1], TINY).any(axis=0)

    def exact(self, draws: Any) -> Any:
        """Resolved draws as an array of rationals, in which each atom is where the law has it."""
        values, (smooth, nearest) = np.empty(draws.shape, object), self._smooth(draws)
        values[~smooth] = self.places[nearest]
        location, scale = self.units
        values[smooth] = [location + scale * as_fmpq(draw) for draw in draws[smooth].tolist()]
        return values

    def _smooth(self, draws: Any) -> tuple[Any, Any]:
        """Which draws are no atom; then, for each of the others, which atom it is."""
        if not len(self.atoms):
            return np.ones(draws.shape, bool), np.empty(0, int)
        above = np.minimum(np.searchsorted(self.atoms, draws), len(self.atoms) - 1)
        below = np.maximum(above - 1, 0)
        nearest = np.where(draws - self.atoms[below] < self.atoms[above] - draws, below, above)
        is_atom = _close(draws, self.atoms[nearest], 0)
        return ~is_atom, nearest[is_atom]

    def _check_atoms(self, law: Law, trial: Any) -> None:
        if law.standard.size:  # A sample draws the very floats of its atoms.
            is_blurred = (np.diff(self.atoms) == 0).any()
        else:
            is_blurred = _close(self.atoms[1:], self.atoms[:-1], 0).any()
            for at, weight in law.standard.atoms:
                expected = TRIAL * float(weight)
                seen = np.count_nonzero(_close(trial, float(at), 0))
                is_blurred |= abs(seen - expected) > 6 * expected**0.5 + 6
        if is_blurred:
            raise UndecidedError(
                "floating point cannot tell an atom of this law from the values beside it"
            )


def _close(values: Any, target: Any, floor: float) -> Any:
    return np.abs(values - target) <= BLUR * np.abs(target) + floor


def _near(number: sp.Expr) -> fmpq:
    return as_fmpq(number if number.is_Rational else number.evalf(40))
