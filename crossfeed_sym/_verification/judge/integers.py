"""Whole numbers at which a formula in integers is most likely to fail.

An identity in integers can fail on a thin set, as m = 3n, which no generic point meets.
"""

import random
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, islice, product

import sympy as sp

from crossfeed_sym._numeric.pointwise.values import Point, truth_at
from crossfeed_sym._verification.judge.points import Points

LARGE = (97, 360, 1001, 5040, 100_003)
MAX_CONSTANT, MAX_FACTORS = 10**9, 4


def telling(points: Points, formula: sp.Basic, most: int, is_cheap: bool) -> Iterator[Point]:
    """Resonances first, then the formula's own numbers, small numbers and large ones."""
    whole = [x for x in points.symbols if x in points.domain.integers]
    rest = list(points.some(["generic"], 3)) if whole else []
    if not rest:
        return

    def is_allowed(point: Point) -> bool:
        return all(truth_at(condition, point) for condition in points.domain.conditions)

    numbers = _own_numbers(formula)
    small = range(-3, max(5, round(most ** (1 / len(whole)))))
    draw = random.Random(0)
    large = [
        tuple(draw.choices([*LARGE[: 5 if is_cheap else 2], 1, 2], k=len(whole))) for _ in LARGE
    ]
    stages = (
        _resonances(formula, whole, rest[0], is_allowed),
        _by_size([1, 2, *numbers], len(whole)),
        _by_size(small, len(whole)),
        [*((n,) * len(whole) for n in LARGE[: 5 if is_cheap else 2]), *large],
    )
    for stage in stages:
        found = (
            {**rest[place % len(rest)], **dict(zip(whole, map(sp.Integer, values), strict=True))}
            for place, values in enumerate(islice(stage, 20 * most))
        )
        yield from islice(filter(is_allowed, found), most)


def _by_size(values: Iterable[int], count: int) -> list[tuple[int, ...]]:
    first = list(dict.fromkeys(values))[: int(20_000 ** (1 / count))]
    return sorted(product(first, repeat=count), key=lambda row: sum(map(first.index, row)))


def _own_numbers(formula: sp.Basic) -> list[int]:
    """The numbers that it holds, then their neighbours, sums and products."""
    parts = {part for n in formula.atoms(sp.Rational) for part in (abs(n.p), n.q)}
    own = sorted((n for n in parts if 2 < n < MAX_CONSTANT), reverse=True)[:6]
    near = [m for n in own for m in (n + 1, n - 1, 2 * n, -n)]
    return [*own, *near, *(m for a, b in combinations(own, 2) for m in (a + b, a - b, a * b))]


def _resonances(
    formula: sp.Basic, whole: list[sp.Symbol], inside: Point, is_allowed: Callable[[Point], bool]
) -> Iterator[tuple[int, ...]]:
    """Where the frequencies of the factors under a sum or an integral add up to nothing."""
    for beat in _beats(formula):
        for x in sorted(beat.free_symbols & set(whole), key=str):
            others = [y for y in whole if y != x]
            line = beat.as_poly(x)
            if line is None or line.degree() != 1 or not beat.free_symbols <= set(whole):
                continue
            root = -line.TC() / line.LC()
            rows = _by_size(range(1, 100), len(others))[:200] if others else [()]
            rows += [tuple(n + inside[y] for n, y in zip(row, others, strict=True)) for row in rows]
            trials = (dict(zip(others, map(sp.Integer, row), strict=True)) for row in rows)
            met = (point | {x: root.subs(point)} for point in trials)
            allowed = (p for p in met if p[x].is_Integer and is_allowed({**inside, **p}))
            for point in islice(allowed, 2):
                yield tuple(int(point[y]) for y in whole)


def _beats(formula: sp.Basic) -> list[sp.Expr]:
    found: set[sp.Expr] = set()
    for part in formula.atoms(sp.Integral, sp.Sum):
        x, spectra = part.variables[0], []
        for factor in sorted(part.function.atoms(sp.sin, sp.cos, sp.exp), key=sp.default_sort_key):
            frequency = factor.args[0].diff(x) / (sp.I if isinstance(factor, sp.exp) else 1)
            powers = [p.exp for p in part.function.atoms(sp.Pow) if p.base == factor]
            most = int(max([1, *(n for n in powers if n.is_Integer and n < 7)]))
            if frequency != 0 and not frequency.has(x, sp.I):
                spectra.append([k * frequency for k in range(-most, most + 1)])
        found |= {sp.factor(sum(row)) for row in product(*spectra[:MAX_FACTORS]) if row}
    beats = {factor for beat in found for factor in sp.Mul.make_args(beat) if factor.free_symbols}
    return sorted(beats, key=sp.default_sort_key)
