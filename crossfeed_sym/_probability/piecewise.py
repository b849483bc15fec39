"""Pieces as one Piecewise that a person would print."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import sympy as sp

from crossfeed_sym._core.deadline import within
from crossfeed_sym._exact.collecting import log_by_primes
from crossfeed_sym._exact.ranges import Range, between
from crossfeed_sym._probability.linear import Piece
from crossfeed_sym._probability.question import gaps, linear_roots


def tidied(pieces: Sequence[Piece], assumptions: Sequence[sp.Basic]) -> sp.Expr:
    """The last piece takes whatever is left, also where the assumptions fail."""
    pieces = [(_multiplied_out(f) if f.is_number else f, condition) for f, condition in pieces]
    pieces = [(_without_idle_logarithms(f), condition) for f, condition in pieces]
    conditions = sp.Tuple(*(condition for _, condition in pieces))
    names = conditions.free_symbols
    if len(names) == 1 and _is_linear(conditions, *names):
        pieces = list(_along(pieces, names.pop(), assumptions))
    *earlier, (last, _) = _without_repeats(pieces)
    while earlier and earlier[-1][0] == last:
        earlier.pop()
    # SymPy would join the conditions of equal neighbours, and multiply them out past reading.
    is_plain = not any(
        f == g and isinstance(c | d, sp.Or) and (c | d).has(sp.And)
        for (f, c), (g, d) in pairwise(earlier)
    )
    return sp.Piecewise(*earlier, (last, True), evaluate=is_plain)


def _without_repeats(pieces: Sequence[Piece]) -> Iterator[Piece]:
    """A condition need not deny that of an earlier piece."""
    known: set[sp.Basic] = set()
    for formula, condition in pieces:
        parts = (
            c for c in sp.And.make_args(condition) if not (c.is_Relational and c.canonical in known)
        )
        if (left := sp.And(*parts)).is_Relational:
            known.add(left.negated.canonical)
        yield formula, left


def _multiplied_out(number: sp.Expr) -> sp.Expr:
    """Where that leaves a fraction: the engine does not know how its constants are related."""
    expanded = within(1, lambda: sp.expand(number))
    return expanded if expanded is not None and expanded.is_Rational else number


def _without_idle_logarithms(formula: sp.Expr) -> sp.Expr:
    """Such as log(6) - log(2) - log(3)."""
    wholes = (term for term in formula.atoms(sp.log) if term.args[0].is_Integer)
    by_primes = {term: log_by_primes(*term.args) for term in wholes}
    return min(formula, formula.xreplace(by_primes), key=sp.count_ops) if by_primes else formula


def _along(
    pieces: Sequence[Piece], name: sp.Symbol, assumptions: Sequence[sp.Basic]
) -> Iterator[Piece]:
    """In order along one symbol, with each mark given to a neighbour whose formula holds there."""
    allowed = sp.And(*(a for a in assumptions if _is_interval(a, name)))
    conditions = sp.Tuple(allowed, *(condition for _, condition in pieces))
    marks = sorted(linear_roots(gaps(conditions), name))

    def formula_at(place: sp.Expr) -> sp.Expr | None:
        holding = (
            f for f, condition in pieces if (condition & allowed).subs(name, place) != sp.false
        )
        return next((f for f in holding if _is_finite(f.subs(name, place))), None)

    def holds_at(formula: sp.Expr, mark: sp.Expr) -> bool:
        true = formula_at(mark)
        return true is None or sp.cancel(formula.subs(name, mark) - true.subs(name, mark)) == 0

    ranges = [Range(a, b, formula_at(between(a, b))) for a, b in pairwise([-sp.oo, *marks, sp.oo])]
    ranges = [span for span in ranges if span.value is not None]
    for mark in marks:
        beside = [span.value for span in ranges if mark in span[:2]]
        if (true := formula_at(mark)) is not None and not any(holds_at(f, mark) for f in beside):
            yield true.subs(name, mark), sp.Eq(name, mark)
    for span, following in pairwise(ranges):
        if span.value != following.value:
            is_closed = holds_at(span.value, span.high) or not holds_at(following.value, span.high)
            yield span.value, (name <= span.high if is_closed else name < span.high)
    yield ranges[-1].value, sp.true


def _is_interval(assumption: sp.Basic, name: sp.Symbol) -> bool:
    """Whether it allows whole intervals with ends that we can mark. Others only narrow the use."""
    is_order = assumption.free_symbols == {name} and not assumption.has(sp.Eq, sp.Contains)
    return is_order and _is_linear(assumption, name)


def _is_linear(conditions: sp.Basic, name: sp.Symbol) -> bool:
    return all(gap.diff(name).is_number for gap in gaps(conditions))


def _is_finite(formula: sp.Expr) -> bool:
    return not formula.has(sp.nan, sp.zoo, sp.oo, -sp.oo)
