"""Open convex cells over the rationals.

A form (a1, ..., an, c) of integers stands for the inequality a.x + c > 0. A cell keeps both its
facets and the generators of its cone (Motzkin's double description), so that one pass over the
generators tells whether a cut is empty or redundant.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from math import gcd
from operator import mul

Form = tuple[int, ...]
Ray = tuple[Form, frozenset[Form]]  # A direction, and the facets that it lies on.


def dot(a: Form, b: Form) -> int:
    return sum(map(mul, a, b))


def primitive(entries: Sequence[int]) -> Form:
    divisor = gcd(*entries) or 1
    return tuple(entry // divisor for entry in entries)


def combine(p: int, a: Form, q: int, b: Form) -> Form:
    return primitive([p * x + q * y for x, y in zip(a, b, strict=True)])


def opposite(form: Form) -> Form:
    return tuple(-entry for entry in form)


@dataclass(frozen=True)
class Cell:
    """A cell that is not empty. Its facets are irredundant, so equal cells compare equal."""

    facets: frozenset[Form]
    rays: tuple[Ray, ...] = field(compare=False)
    lines: tuple[Form, ...] = field(compare=False)

    @staticmethod
    def whole(dimension: int) -> "Cell":
        *axes, unit = (
            tuple(int(i == j) for j in range(dimension + 1)) for i in range(dimension + 1)
        )
        return Cell(frozenset([unit]), ((unit, frozenset()),), tuple(axes))

    def cut(self, forms: Iterable[Form]) -> "Cell | None":
        """The part where every form is positive, or None if there is none."""
        cell: Cell | None = self
        for form in forms:
            if cell is not None and form not in cell.facets:
                cell = _cut(cell, form)
        return cell

    def implies(self, form: Form) -> bool:
        """Whether the form is nowhere negative on the cell."""
        return not any(dot(form, line) for line in self.lines) and all(
            dot(form, ray) >= 0 for ray, _ in self.rays
        )


@lru_cache(maxsize=50_000)
def _cut(cell: Cell, form: Form) -> Cell | None:
    for line in cell.lines:
        if dot(form, line):
            return _cut_line(cell, form, line)
    heights = [dot(form, direction) for direction, _ in cell.rays]
    if max(heights) <= 0:
        return None
    if min(heights) >= 0:
        return cell
    kept = [
        (direction, on if height else on | {form})
        for (direction, on), height in zip(cell.rays, heights, strict=True)
        if height >= 0
    ]
    return _pruned(cell.facets | {form}, [*kept, *_crossings(cell, form, heights)], cell.lines)


def _cut_line(cell: Cell, form: Form, line: Form) -> Cell:
    """Half of the line survives as a ray; the other generators slide along it onto the cut."""
    half = line if dot(form, line) > 0 else opposite(line)

    def slide(vector: Form) -> Form:
        return combine(dot(form, half), vector, -dot(form, vector), half)

    rays = [(slide(direction), on | {form}) for direction, on in cell.rays]
    lines = tuple(slide(other) for other in cell.lines if other != line)
    return Cell(cell.facets | {form}, (*rays, (half, cell.facets)), lines)


def _crossings(cell: Cell, form: Form, heights: list[int]) -> Iterator[Ray]:
    """Where the cut meets the edges. Two rays span an edge if no third shares their facets."""
    above = [(ray, h) for ray, h in zip(cell.rays, heights, strict=True) if h > 0]
    below = [(ray, h) for ray, h in zip(cell.rays, heights, strict=True) if h < 0]
    for (a, on_a), height in above:
        for (b, on_b), depth in below:
            shared = on_a & on_b
            if sum(shared <= on for _, on in cell.rays) == 2:
                yield combine(-depth, a, height, b), shared | {form}


def _pruned(forms: frozenset[Form], rays: list[Ray], lines: tuple[Form, ...]) -> Cell:
    """Drop the forms whose face lies inside another's: those are no facets."""
    faces = {form: {i for i, (_, on) in enumerate(rays) if form in on} for form in forms}
    facets = frozenset(f for f in forms if not any(faces[f] < face for face in faces.values()))
    return Cell(facets, tuple((direction, on & facets) for direction, on in rays), lines)
