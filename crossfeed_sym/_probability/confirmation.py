"""Every exact formula is held against quadrature, or else a simulation, before anyone sees it."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice, pairwise

import numpy as np
import sympy as sp
from sympy.core.relational import Relational
from sympy.utilities.iterables import connected_components

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import InputError, UndecidedError
from crossfeed_sym._exact.ranges import between, piece_at
from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._laws.examples import Values, examples
from crossfeed_sym._numeric.balls import decimal
from crossfeed_sym._numeric.quadrature.estimates import Estimate, confirms
from crossfeed_sym._probability.quadrature import plane_chance
from crossfeed_sym._probability.question import Question, gaps, linear_roots, threshold_form
from crossfeed_sym._probability.sampling import SEED, count_hits

SAMPLES = 200_000
DIGITS, SECONDS = 8, 2
ROUNDING = Fraction(1, 10**13)
MAX_CHECKS = 12


def confirmed_by(expression: sp.Expr, question: Question) -> str:
    """The routes that agree with the formula. UndecidedError if one does not."""
    routes = set()
    for values in _trials(expression, question):
        exact = Fraction(decimal(piece_at(expression, values) + 1, 15, values)) - 1
        found = _second_route(question.subs(values))
        routes.add(route := "simulation" if found.is_random else "quadrature")
        if not confirms(found, exact):
            raise UndecidedError(f"the derived formula is withheld, as {route} does not confirm it")
    return " and ".join(sorted(routes))


def _second_route(question: Question) -> Estimate:
    standard = question.standardised()
    with suppress(NoClosedForm, UndecidedError):
        if any(law.atoms for law in standard.laws.values()):
            raise NoClosedForm
        event = standard.event.replace(lambda f: f.is_Relational, lambda r: _unwrapped(r, standard))
        if found := within(SECONDS, lambda: _quadrature(replace(standard, event=event))):
            return replace(found, error=found.error + ROUNDING)
    hits, _ = count_hits(question, SAMPLES, SEED)
    return Estimate.of_count(hits, SAMPLES)


def _quadrature(question: Question) -> Estimate:
    """Parts of a conjunction or a disjunction that share no variable are integrated apart."""
    event = question.event
    if event in (sp.true, sp.false):
        return Estimate(Fraction(bool(event)), Fraction(0))
    parts = list(event.args) if isinstance(event, sp.And | sp.Or) else [event]
    links = [(a, b) for a in parts for b in parts if a.free_symbols & b.free_symbols]
    if len(groups := connected_components((parts, links))) == 1:
        laws = {name: law for name, law in question.laws.items() if event.has(name)}
        return plane_chance(Question(event, laws), DIGITS)
    found = [_quadrature(replace(question, event=event.func(*group))) for group in groups]
    every, none = math.prod(e.value for e in found), math.prod(1 - e.value for e in found)
    value = Fraction(every if isinstance(event, sp.And) else 1 - none)
    return Estimate(value, sum((one.error for one in found), Fraction(0)))


def _unwrapped(relation: Relational, question: Question) -> sp.Basic:
    """Without the extremes, exponentials, logarithms and roots around a random quantity."""
    if not relation.is_Relational or isinstance(relation, sp.Eq | sp.Ne):
        return relation
    quantity, factor, level = threshold_form(relation, list(question.laws))
    is_below = relation.func(-factor, 0) == sp.true
    order = sp.Lt if is_below else sp.Gt  # Quadrature takes no atoms, but a constant can tie.
    order = order if relation.rel_op in "<>" else sp.Le if is_below else sp.Ge
    if isinstance(quantity, sp.Max | sp.Min | sp.Abs):
        values = (*quantity.args, -quantity.args[0]) if quantity.func is sp.Abs else quantity.args
        join = sp.And if is_below != (quantity.func is sp.Min) else sp.Or
        return join(*(_unwrapped(order(value, level), question) for value in values))
    base, power = quantity.as_base_exp()
    if quantity.func is sp.log:
        return _unwrapped(order(quantity.args[0], sp.exp(level)), question)
    if not (base.is_positive or (power.is_positive and not power.is_Integer)) or quantity.is_number:
        return relation
    if level <= 0:
        return sp.S(not is_below)
    if base.is_positive:
        return _unwrapped(order(power * sp.log(base), sp.log(level)), question)
    return _unwrapped(order(base, sp.Rational(sp.N(level, 30) ** sp.N(1 / power, 30))), question)


def _trials(expression: sp.Expr, question: Question) -> Iterator[Values]:
    """Values of the symbols in each piece that the search reaches; two where there are few."""
    conditions = [condition for _, condition in expression.args] if expression.is_Piecewise else []
    pieces = [value for value, _ in expression.args] if conditions else [expression]
    wanted = [2 if piece.free_symbols and len(pieces) <= 4 else 1 for piece in pieces]
    reached: list[int] = []
    for values in _candidates(conditions, question):
        try:
            piece = next((i for i, c in enumerate(conditions) if c.xreplace(values) == sp.true), 0)
            if reached.count(piece) >= wanted[piece]:
                continue
            question.subs(values)
        except (InputError, TypeError):
            continue
        reached.append(piece)
        yield values
        if len(reached) == min(MAX_CHECKS, sum(wanted)):
            return


def _candidates(conditions: list[sp.Basic], question: Question) -> Iterator[Values]:
    """First thresholds among the values that are drawn, then between the ends of the pieces."""
    names = sorted(question.symbols | sp.Tuple(*question.assumptions).free_symbols, key=str)
    more = islice(examples(names, question.subs), 2 + 30 * len(conditions))
    plain = list(islice(more, 4))
    rng = np.random.default_rng(SEED)
    for values in plain if names else ():
        laws = question.subs(values).laws
        draws = {n: sp.Float(law.sample(rng, 1)[0]) for n, law in laws.items()}
        for name in names:
            marks = _solved_for(name, question.event, {**values, **draws})
            yield from ({**values, name: sp.Rational(str(sp.N(mark, 6)))} for mark in marks[:1])
    for name in names:
        marks = _solved_for(name, sp.Tuple(*conditions), plain[0])
        inner = [between(*ends) for ends in pairwise([-sp.oo, *marks, sp.oo])]
        inner = [p if p.is_Rational else sp.Rational(str(sp.N(p, 12))) for p in inner]
        yield from ({**plain[0], name: place} for place in [*inner, *marks])
    yield from plain
    yield from more


def _solved_for(name: sp.Symbol, conditions: sp.Basic, values: Values) -> list[sp.Expr]:
    """Where the relations that are linear in the symbol turn, at those values of the others."""
    others = {symbol: value for symbol, value in values.items() if symbol != name}
    roots = linear_roots((g.xreplace(others) for g in gaps(conditions) if g.has(name)), name)
    return sorted(
        root for root in roots if root.is_comparable and root.is_finite and abs(root) < 1e100
    )
