"""Where to cut an iterated integral over positive variables that is smooth between hyperplanes."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np

from crossfeed_sym._numeric.quadrature.arithmetic import Array

Plane = tuple[Fraction, ...]  # c[0] + c[1]*g[1] + ... + c[k]*g[k] = 0


class Cuts(NamedTuple):
    """For each variable, rows of coefficients that give its cuts from 1 and the earlier ones."""

    rows: list[Array]
    is_complete: bool


def cuts(planes: Iterable[Plane], pins: Sequence[Plane | None], most: int) -> Cuts:
    """Integrating out a variable leaves a kink wherever two planes cross.

    A variable with a pin is not integrated over, but lies on that plane. Where there would be more
    than `most` crossings they are left out: the integrand is smoother there than on the planes.
    """
    rows, is_complete, remaining = [], True, set(planes)
    for k, pin in reversed(list(enumerate(pins, 1))):
        floor = (Fraction(0),) * k
        roots = {_root(plane) for plane in remaining if plane[k]} | {floor}
        remaining = {plane[:k] for plane in remaining if not plane[k]}
        rows.append(np.array([floor] if pin else sorted(roots), dtype=float))
        if pin:
            remaining |= {_minus(root, _root(pin)) for root in roots}
        elif k > 1:
            inside = [root for root in roots if max(root) > 0]
            crossings = _crossings(inside, most)
            remaining |= roots | (crossings or set())
            is_complete &= crossings is not None
    return Cuts(rows[::-1], is_complete)


def _root(plane: Plane) -> Plane:
    """The last variable on the plane, in terms of the others."""
    return tuple(-c / plane[-1] for c in plane[:-1])


def _minus(one: Plane, other: Plane) -> Plane:
    return tuple(a - b for a, b in zip(one, other, strict=True))


def _crossings(roots: Sequence[Plane], most: int) -> set[Plane] | None:
    """Where two roots are equal and positive, or None if that is in too many places."""
    found = set()
    for one, other in combinations(roots, 2):
        plane = _minus(one, other)
        if not min(plane) < 0 < max(plane):
            continue
        last = max(k for k, c in enumerate(plane) if c)
        plane = tuple(c / plane[last] for c in plane)
        if max(a - one[last] * c for a, c in zip(one, plane, strict=True)) > 0:
            found.add(plane)
        if len(found) > most:
            return None
    return found
