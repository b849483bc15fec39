"""Sums and products over sequences, written out term by term at several sizes."""

import random
from collections import defaultdict
from itertools import count, islice, product
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._formulas.terms import ALL, is_opaque, kind, rewritten
from crossfeed_sym._verification.judge.definitions import Link

MAX_TERMS, MAX_TRIALS = 500, 24
SMALL, LARGE = 4, 7  # So many of the least sizes are tried, and this one.
Size = dict[sp.Symbol, sp.Integer]


class Backwards(UndecidedError):
    """A sum would run downwards, on which conventions differ."""


def written_out(expr: Any, everything: sp.Expr = ALL) -> Any:
    """Each short sum or product of opaque terms, term by term."""

    def rule(part: Any) -> Any:
        if not isinstance(part, sp.Sum | sp.Product) or not is_opaque(part.function):
            return None
        *inner, (index, low, high) = part.limits
        body = part.func(part.function, *inner) if inner else part.function
        if high == ALL and not _is_count(index, body):
            high = everything
        if not (high - low).is_Integer or high - low >= MAX_TERMS:
            return None
        if high - low < -1:
            raise Backwards("a sum runs downwards")
        each = (body.subs(index, low + step) for step in range(high - low + 1))
        return (sp.Add if isinstance(part, sp.Sum) else sp.Mul)(*(rewritten(e, rule) for e in each))

    return rewritten(expr, rule)


def _is_count(index: sp.Symbol, body: sp.Expr) -> bool:
    """Whether the index is used as a number, so that its unstated range matters."""
    blank = sp.Dummy()
    hidden = rewritten(body, lambda e: blank if kind(e) else sp.true if e.is_Relational else None)
    return bool(hidden.has(index))


def to_try(link: Link) -> list[tuple[Size, Link]]:
    """Sizes that meet the assumptions, each with the link as it is there."""
    symbols = sorted(_sizes(link) and _sizes(link) | _members(link), key=str)
    if not symbols or len(symbols) > 5:
        return []
    tried = sorted(product(*(_admitted(x, link) for x in symbols)), key=sum)
    if len(tried) > MAX_TRIALS:
        tried = tried[:8] + sorted(random.Random(0).sample(tried[8:], MAX_TRIALS - 8), key=sum)
    found = []
    for values in tried:
        size = dict(zip(symbols, map(sp.Integer, values), strict=True))
        if (instance := _at(link, size)) is not None:
            found.append((size, instance))
    return found


def _series(link: Link) -> list[sp.Expr]:
    return [part for part in link.sides.atoms(sp.Sum, sp.Product) if is_opaque(part.function)]


def _sizes(link: Link) -> set[sp.Symbol]:
    """The symbols in the limits."""
    ends = sp.Tuple(*(limit[1:] for part in _series(link) for limit in part.limits))
    return set(ends.free_symbols & link.sides.free_symbols)


def _members(link: Link) -> set[sp.Symbol]:
    """Free indices in the range of a sum: the i of j != i, or of x_i beside a sum of x_j."""
    bound = {index for part in _series(link) for index in part.variables}
    places = defaultdict(set)
    for term in link.sides.atoms(AppliedUndef):
        for place, index in enumerate(term.args if kind(term) == "sequence" else ()):
            places[term.func, place].add(index)
    found = set().union(*(indices for indices in places.values() if indices & bound))
    found = found.union(*(c.free_symbols for part in _series(link) for c in part.atoms(sp.Rel)))
    return (found & link.sides.free_symbols) - _sizes(link)


def _admitted(x: sp.Symbol, link: Link) -> list[int]:
    """The least values, a larger one, and those just past the formula's own whole numbers."""
    own = [c for c in link.assumptions if c.free_symbols == {x} and not is_opaque(c)]
    allowed = [n for n in islice(count(1), 60) if all(c.subs(x, n) != sp.false for c in own)]
    folds = max(
        len(part.limits) + len(part.function.atoms(sp.Sum, sp.Product)) for part in _series(link)
    )
    numbers = {abs(int(n)) + 1 for n in link.sides.atoms(sp.Integer)} | {LARGE}
    return allowed[:SMALL] + [n for n in allowed[SMALL:] if n in numbers and n**folds < 60]


def _at(link: Link, size: Size) -> Link | None:
    stated = {x: n for x, n in size.items() if x != ALL}
    ends = [limit[2].xreplace(size) for part in _series(link) for limit in part.limits]
    last = max((end for end in ends if end.is_Integer), default=sp.oo)
    if any(size[index] > last for index in _members(link)):
        return None
    try:
        instance = link.mapped(lambda e: written_out(e.subs(stated), size.get(ALL, ALL)))
    except Backwards:
        return None
    return None if sp.false in instance.assumptions else instance


def has_stated_length(link: Link) -> bool:
    """Whether some sum says where it ends, or a term such as p_2 hints at it."""
    named = [term for term in link.sides.atoms(AppliedUndef) if kind(term) == "sequence"]
    return any(not term.free_symbols for term in named) or any(
        high != ALL for part in _series(link) for _, _, high in part.limits
    )
