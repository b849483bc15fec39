"""The exact probability of an event, piecewise in its symbols.

The eliminator's formulas hold on open regions and, by continuity, on most boundaries. Where a
sign matters, a denominator vanishes or atoms tie, the question is put again with that fixed.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

import sympy as sp

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import InputError
from crossfeed_sym._exact.conditions import inequality
from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._laws.families import MAX_PARTS
from crossfeed_sym._probability.calculus import chance_by_calculus
from crossfeed_sym._probability.cases import Splitter
from crossfeed_sym._probability.counting import counted_chance
from crossfeed_sym._probability.linear import Piece, linear_pieces, ties
from crossfeed_sym._probability.normal import normal_chance
from crossfeed_sym._probability.question import Question
from crossfeed_sym._probability.signs import Contradiction, Signs, SignUnknown, factors

MAX_DEPTH = 6
MAX_MARKS = 24  # The depth along one symbol, where the cases do not multiply.
SYMBOLIC_SECONDS = 10
NUMERIC_SECONDS = 2  # Without symbols, a number will do.


def assumed_positive(question: Question) -> list[sp.Expr]:
    """Scales, shapes and factors of a variable, unless an assumption gives their sign."""
    scales = [law.scale for law in question.laws.values()]
    products = (p for p in question.event.atoms(sp.Mul) if p.has(*question.laws))
    bases = {f.as_base_exp()[0] for p in [*products, *scales] for f in sp.Mul.make_args(p)}
    bases |= {shape for law in question.laws.values() for shape in law.shapes}
    names = sorted((b for b in bases if b.is_Symbol and b not in question.laws), key=str)
    signs = Signs(_stated(question.assumptions))
    found = [name for name in names if not signs.evident(name)]
    signs = Signs([*signs.positives, *found])
    spans = (sp.numer(s) * sp.denom(s) for s in map(sp.together, scales))
    return found + list(dict.fromkeys(span for span in spans if not signs.evident(span)))


def _stated(assumptions: Iterable[sp.Basic]) -> list[sp.Expr]:
    inequalities = (a for a in assumptions if a.is_Relational and a.rel_op not in ("==", "!="))
    return [a.gts - a.lts for a in inequalities]


def exact_pieces(question: Question, depth: int = 0) -> list[Piece]:
    """The assumptions must hold all that is taken to be positive."""
    if depth > (MAX_DEPTH if len(question.symbols) > 1 else MAX_MARKS):
        raise NoClosedForm
    # A weak assumption admits its own boundary, where a factor may vanish.
    edges = _stated(a for a in question.assumptions if a.is_Relational and a.rel_op in ("<=", ">="))
    try:
        signs = Signs(_stated(question.assumptions))
        pieces, special = _generic(question.standardised(), signs, depth > 0)
        boundaries = dict.fromkeys([*_undecided(special, signs), *edges])
    except SignUnknown as unknown:
        return list(_by_sign(question, unknown.args[0], depth))
    return [
        piece for boundary in boundaries for piece in _on_boundary(question, boundary, depth)
    ] + pieces


def _generic(
    question: Question, signs: Signs, is_patient: bool
) -> tuple[list[Piece], list[sp.Expr]]:
    """The pieces, and formulas at whose zeros they may not hold."""
    laws = question.laws
    if not any(len(law.atoms) > MAX_PARTS for law in laws.values()):
        with suppress(NoClosedForm):
            return _linear(question, signs)
    if laws and not question.symbols:
        with suppress(NoClosedForm):
            return [(counted_chance(question), sp.true)], []
    seconds = SYMBOLIC_SECONDS if question.symbols or is_patient else NUMERIC_SECONDS
    if (chance := within(seconds, lambda: chance_by_calculus(question, signs))) is None:
        raise NoClosedForm
    return [(chance, sp.true)], _denominators([chance])


def _linear(question: Question, signs: Signs) -> tuple[list[Piece], list[sp.Expr]]:
    laws = question.laws
    cases = Splitter(laws, signs).cases(question.event)
    if laws and all(law.is_normal for law in laws.values()):
        return [(normal_chance(cases, laws, signs), sp.true)], []
    pieces = linear_pieces(cases, laws, signs)
    jumps = sorted(ties(cases, laws), key=str)
    return pieces, [*jumps, *_denominators([formula for formula, _ in pieces])]


def _denominators(formulas: list[sp.Expr]) -> list[sp.Expr]:
    powers = sp.Tuple(*formulas).atoms(sp.Pow)
    return sorted((p.base for p in powers if p.exp.is_negative and p.base.is_polynomial()), key=str)


def _undecided(formulas: Sequence[sp.Expr], signs: Signs) -> Iterator[sp.Expr]:
    for factor in (f for formula in formulas for f, _ in factors(formula) if f.free_symbols):
        try:
            signs.of(factor)
        except SignUnknown:
            yield factor


def _by_sign(question: Question, formula: sp.Expr, depth: int) -> Iterator[Piece]:
    if not formula.free_symbols:
        raise NoClosedForm
    edge, sides = _on_boundary(question, formula, depth), {}
    for side in (formula, -formula):
        narrowed = Question(question.event, question.laws, (*question.assumptions, sp.Gt(side, 0)))
        with suppress(Contradiction):
            sides[side] = exact_pieces(narrowed, depth + 1)
    order = list(sides)
    if len(question.symbols) > 1:  # With the plainer side first, nested cases become a chain.
        order.sort(key=lambda side: (len(sides[side]), isinstance(inequality(side), sp.Gt)))
    closed = next((side for side in order if _reaches(sides[side], edge)), None)
    yield from edge if closed is None else ()
    for side in order:
        yield from ((f, c & inequality(side, strict=side != closed)) for f, c in sides[side])


def _reaches(pieces: list[Piece], edge: list[Piece]) -> bool:
    """Whether the pieces of one side also give the one formula that holds on the boundary."""
    if len(edge) != 1 or not edge[0][1].is_Equality:
        return False
    value, (name, root) = edge[0][0], edge[0][1].args
    holding = [(f, where) for f, c in pieces if (where := c.subs(name, root)) != sp.false]
    if not holding or holding[0][1] != sp.true:
        return False
    return bool(sp.expand(holding[0][0].subs(name, root) - value) == 0)


def _on_boundary(question: Question, boundary: sp.Expr, depth: int) -> list[Piece]:
    """The pieces where the boundary is zero; none if the question makes no sense there."""
    signs = Signs(_stated(question.assumptions))
    for name in sorted(boundary.free_symbols, key=str):
        slope = boundary.diff(name)
        if boundary.is_polynomial(name) and not slope.has(name) and signs.evident(slope):
            root = sp.cancel(-boundary.subs(name, 0) / slope)
            try:
                pieces = exact_pieces(question.subs({name: root}), depth + 1)
            except (InputError, Contradiction):
                return []
            return [(formula, sp.Eq(name, root) & condition) for formula, condition in pieces]
    raise NoClosedForm
