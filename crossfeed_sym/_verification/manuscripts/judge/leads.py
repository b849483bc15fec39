"""What would make a failing step hold, and what looks amiss without failing."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from itertools import combinations

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._verification.manuscripts.judge import screen
from crossfeed_sym._verification.manuscripts.judge.algebra import solutions, tidied, with_value
from crossfeed_sym._verification.manuscripts.read.usage import unknowns
from crossfeed_sym._verification.manuscripts.record import Statement

SHORT = 8  # Operations in a value that is worth suggesting.
OPEN_SUM = re.compile(r"\\sum(?!(?:\\limits)?\s*(?:\^(?:\{[^{}]*\}|\\?\w+))?_\{[^{}]*(?:=|\\ge))")
NUMBER = re.compile(r"(?<![\w^{.])(?:\d*\.\d+|\d+)|(?<=\{)\d*\.\d+")


def guesses(
    left: sp.Expr, right: sp.Expr, lonely: Collection[sp.Expr]
) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Names, each with a value that it may have without the text's saying so."""
    free = (unknowns(left) | unknowns(right)) - terms.all_variables(sp.Tuple(left, right))
    names = sorted(free, key=lambda x: (x not in lonely, str(x)))
    for count in (1, 2) if len(names) <= 8 else (1,):  # Shares that add up to one.
        for *others, x in combinations(sorted(names, key=str), count + 1):
            yield x, 1 - sp.Add(*others)
    for x in names:
        for own, other in ((left, right), (right, left)):
            parts = dict.fromkeys(sp.preorder_traversal(other)) if own.has(x) else {}
            for part in (part for part in parts if isinstance(part, sp.Expr) and not part.has(x)):
                if x in lonely or (part.is_Add and len(unknowns(part)) > 1):
                    yield x, part
    for x in (x for x in names if x in lonely and len(lonely) <= 3):
        for value in map(tidied, solutions(left - right, x)[:1]):
            yield from [(x, value)] * (
                sp.count_ops(value) <= SHORT and value.is_rational_function()
            )


def other_readings(sides: sp.Tuple) -> Iterator[tuple[str, sp.Tuple]]:
    """The sides under a convention that the reader does not assume."""
    for letter in map(sp.Symbol, "ij"):
        if letter in sides.free_symbols:
            yield f"{letter} is the imaginary unit", sides.xreplace({letter: sp.I})
    if (e := sp.Symbol("e")) in sides.free_symbols:
        yield "e is Euler's number", sides.xreplace({e: sp.E})
    for base in (10, 2) if sides.has(sp.log) else ():
        logarithms = {f: sp.log(f.args[0], base) for f in sides.atoms(sp.log)}
        yield f"logarithms are to base {base}", sides.xreplace(logarithms)
    if (angles := sides.atoms(sp.sin, sp.cos, sp.tan)) and not sides.free_symbols:
        yield "angles are in degrees", sides.xreplace({f: f.func(sp.rad(*f.args)) for f in angles})


def is_rounding(left: sp.Expr, right: sp.Expr, statements: Sequence[Statement]) -> bool:
    """Whether decimals that were rounded or cut off on the way explain the gap."""
    typed = [n for statement in statements for n in NUMBER.findall(" ".join(statement.written))]
    decimals = [Decimal(n) for n in typed if "." in n and float(n)]
    if not decimals:
        return False
    point = screen.points(left, right)[0]
    a, b = (point.value(with_value(side)) for side in (left, right))
    slack = sum(float(Decimal(1).scaleb(int(d.as_tuple().exponent)) / d) for d in decimals)
    is_rough = statements[-1].sign == "approx"
    return not math.isfinite(a + b) or abs(a - b) <= min(slack, 0.3 if is_rough else 0.03) * abs(a)


def is_change_of_unit(left: sp.Expr, right: sp.Expr) -> bool:
    """As in 1/2 = 50 per cent, where the unit follows the formula."""
    ratio = abs(sp.N(left / right))
    return bool(ratio.is_Float) and ratio > 0 and abs(math.remainder(math.log10(ratio), 1)) < 0.003


def oddities(side: sp.Expr) -> Iterator[str]:
    for series in sorted(side.atoms(sp.Sum, sp.Product), key=str):
        index, body = series.limits[0][0], series.function
        others = {
            x
            for t in body.atoms(AppliedUndef)
            if terms.kind(t) == "sequence"
            for x in t.free_symbols
        }
        labels = {x.name.partition("_")[2] for x in body.atoms(sp.Symbol)}
        is_used = body.has(index, sp.Sum, sp.Product) or any(index.name in x for x in labels)
        if (others or labels & set("ijk")) and not is_used:
            noun = type(series).__name__.lower()
            yield f"the {noun} runs over {index}, but its term {formula_text(body)} has no {index}"
    for power in sorted(side.atoms(sp.Pow), key=str):
        for series in (part for part in power.base.atoms(sp.Product) if len(part.limits) == 1):
            _, low, high = series.limits[0]
            count, order = high - low + 1, 1 / power.exp
            if order.free_symbols and count - order in (1, -1):
                count, order = formula_text(count), formula_text(order)
                yield f"a root of order {order} is taken of {count} factors"


def as_shares(left: sp.Expr, right: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    """The sum of a sequence's terms, and the sides with those terms scaled to add up to one."""
    sides, index = sp.Tuple(left, right), sp.Symbol("l")
    ranges = {
        term.func: series.limits[0][1:]
        for series in sorted(sides.atoms(sp.Sum), key=str)
        for term in series.function.atoms(AppliedUndef)
        if terms.kind(term) == "sequence" and term.args == series.limits[0][:1]
    }
    for family in sorted(ranges, key=str):
        total = sp.Sum(family(index), (index, *ranges[family]))
        yield total, *sides.xreplace({term: term / total for term in sides.atoms(family)})


def has_open_range(claim: Statement) -> bool:
    """Whether a sum of known terms does not say where it starts."""
    is_known = any(not terms.is_opaque(series.function) for series in claim.sides.atoms(sp.Sum))
    return is_known and bool(OPEN_SUM.search(" ".join(claim.written)))


def may_be_differential(claim: Statement) -> bool:
    """Whether a d or a delta stands in front of something in every term."""
    return any(
        re.search(rf"(?<![A-Za-z]){typed}\s*[A-Za-z(\\]", claim.written[1])
        and all(side.has(x) and side.subs(x, 0) == 0 for side in claim.sides)
        for x, typed in ((sp.Symbol("d"), "d"), (sp.Symbol("delta"), r"\\delta"))
    )
