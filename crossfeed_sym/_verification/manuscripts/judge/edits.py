"""The small edits that undo a slip of the pen: a sign, a coefficient, an exponent, an index.

Building a formula is slow, and there are hundreds of edits. So each part of a side gets a knob,
the side goes through its ground once, and the knobs are turned in floating point.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import TypeAlias

import sympy as sp

from crossfeed_sym._formulas import terms
from crossfeed_sym._verification.manuscripts.judge import screen
from crossfeed_sym._verification.manuscripts.judge.screen import Knob

Pairs: TypeAlias = Sequence[tuple[sp.Expr, sp.Expr]]
TURNS = {"a coefficient": "factor", "an exponent": "power", "a term": "shift"}
MAX_PARTS = 150


def mended(
    side: sp.Expr, pairs_for: Callable[[sp.Expr], Pairs], names: set[sp.Symbol]
) -> Iterator[tuple[str, sp.Expr]]:
    """Each edit of the side after which all its pairs look equal, with the kind of edit."""
    groups: list[tuple[int, ...]] = []
    knobbed = _with_knobs(side, groups)
    pairs = pairs_for(knobbed) if len(groups) <= MAX_PARTS else []
    exponents = {p.exp.args[1] for p in knobbed.atoms(sp.Pow) if isinstance(p.exp, Knob)}
    for kind, turn in TURNS.items():
        for group in groups if turn == "factor" else [g for g in groups if len(g) == 1]:
            for number in _numbers(pairs, group, turn):
                is_sign = number == -1 and turn == "factor"
                said = "an exponent" if group[0] in exponents else kind
                yield "a sign" if is_sign else said, _turned(knobbed, group, turn, number)
    for edited in _reindexed(side, names):
        pairs = pairs_for(edited)
        if pairs and all(screen.seems_to_hold(*pair) for pair in pairs):
            yield "an index", edited


def _with_knobs(expr: sp.Expr, groups: list[tuple[int, ...]]) -> sp.Expr:
    """``groups`` gathers the knobs that are turned together, the smallest parts first."""
    if isinstance(expr, sp.Sum | sp.Product | sp.Integral) and screen.usable(expr, expr):
        expr = expr.func(_with_knobs(expr.function, groups), *expr.limits)
    elif _is_open(expr):
        parts = [_with_knobs(arg, groups) for arg in expr.args]
        if expr.is_Add and len(parts) <= 6:  # A bracket that was multiplied out as it was read.
            own = [int(part.args[1]) for part in parts]
            groups += [g for size in range(2, len(own)) for g in combinations(own, size)]
        expr = expr.func(*parts, evaluate=False)
    groups.append((number := len(groups),))
    return Knob(expr, number, 0)


def _is_open(expr: sp.Basic) -> bool:
    is_known = (
        expr.is_Add or expr.is_Mul or expr.is_Pow or (expr.is_Function and not terms.kind(expr))
    )
    return bool(is_known) and all(isinstance(arg, sp.Expr) for arg in expr.args)


def _turned(expr: sp.Expr, group: tuple[int, ...], turn: str, number: sp.Rational) -> sp.Expr:
    def rule(knob: sp.Basic) -> sp.Expr | None:
        if not isinstance(knob, Knob):
            return None
        part = _turned(knob.args[0], group, turn, number)
        if knob.args[1] not in group:
            return part
        return {"factor": sp.Mul, "power": sp.Pow, "shift": sp.Add}[turn](part, number)

    return terms.rewritten(expr, rule)


def _numbers(pairs: Pairs, group: tuple[int, ...], turn: str) -> Iterator[sp.Rational]:
    """Simple settings of these knobs at which all the pairs look equal."""
    rest = float(turn != "shift")

    def values(point: screen.Point, pair: tuple[sp.Expr, sp.Expr], c: float) -> list[float]:
        return [point.turned(side, group, turn, c) for side in pair]

    probes = [(point, pair) for pair in pairs for point in screen.usable(*pair)[:2]]
    failing = [probe for probe in probes if not screen.is_close(*values(*probe, rest))]
    if not failing:
        return

    def gap(c: float) -> float:
        left, right = values(*failing[0], c)
        return left - right

    guesses = [_root(gap, rest), -1.0, *([2.0, 0.5] if rest else [1.0])]
    for c in dict.fromkeys(Fraction(c).limit_denominator(64) for c in guesses if abs(c) < 1e4):
        if all(screen.is_close(*values(*probe, float(c))) for probe in failing + probes):
            yield sp.Rational(c)


def _root(gap: Callable[[float], float], a: float) -> float:
    b, at_a = a + 0.1, gap(a)
    for _ in range(10):
        at_b = gap(b)
        if not math.isfinite(at_b) or at_a == at_b or abs(a - b) < 1e-6 or abs(at_b) < 1e-14:
            break
        a, b, at_a = b, b - at_b * (b - a) / (at_b - at_a), at_b
    return b


def _reindexed(expr: sp.Basic, names: set[sp.Symbol]) -> Iterator[sp.Expr]:
    """With one range or index moved by one, or one name exchanged for its namesake."""
    if isinstance(expr, sp.Sum | sp.Product):
        *inner, (index, low, high) = expr.limits
        for down, up in ((-1, -1), (1, 1), (-1, 0), (1, 0), (0, -1), (0, 1)):
            yield expr.func(expr.function, *inner, (index, low + down, high + up))
    elif terms.is_applied(expr):
        for k, arg in enumerate(expr.args):
            yield from (expr.func(*expr.args[:k], arg + n, *expr.args[k + 1 :]) for n in (1, -1))
    elif expr in names:
        yield from (x for x in sorted(names - {expr}, key=str) if x.name[0] == expr.name[0])
    elif _is_open(expr):
        for k, arg in enumerate(expr.args):
            for new in _reindexed(arg, names):
                yield expr.func(*expr.args[:k], new, *expr.args[k + 1 :])
