"""Events in any laws with distribution functions, where no formula uses a variable twice.

The law of a formula is built from the inside: sums, products, extremes and maps of independent
parts. A part in one variable may use it freely, and bounds on single variables may stand beside.
"""

from collections.abc import Iterator, Mapping
from functools import partial, reduce
from itertools import pairwise

import sympy as sp
from sympy.core.relational import Relational

from crossfeed_sym._exact.rational import NoClosedForm
from crossfeed_sym._probability.change_of_variable import mapped
from crossfeed_sym._probability.components import (
    ONE,
    ZERO,
    Component,
    atom,
    components_of,
    cut,
    in_order,
    largest,
    moved,
    total,
)
from crossfeed_sym._probability.convolution import added, multiplied
from crossfeed_sym._probability.integrals import u
from crossfeed_sym._probability.question import Question, threshold_form
from crossfeed_sym._probability.signs import Signs

MAX_OPERATIONS, MAX_POWER = 300, 30  # Past these, nothing is multiplied out or solved for.
Laws = Mapping[sp.Symbol, list[Component]]


def chance_by_calculus(question: Question, signs: Signs) -> sp.Expr:
    """The question must be standardised."""
    names = list(question.laws)
    tests = {}
    for relation in question.event.atoms(Relational):
        quantity, factor, threshold = threshold_form(relation, names)
        side = signs.compare(factor, ZERO)
        if not side:
            raise NoClosedForm
        tests[relation] = quantity, side, threshold
    quantities = sorted({q for q, _, _ in tests.values()}, key=lambda q: (not q.is_Atom, str(q)))
    used = [name for q in quantities if not q.is_Atom for name in names if q.has(name)]
    if len(used) > len(set(used)):
        raise NoClosedForm

    def chance(event: sp.Basic, quantities: list[sp.Expr], laws: Laws) -> sp.Expr:
        if event in (sp.true, sp.false) or not all(laws.values()):
            return sp.Mul(*map(total, laws.values())) if event != sp.false else ZERO
        quantity, *rest = quantities
        own = {r: test[1:] for r, test in tests.items() if test[0] == quantity and event.has(r)}
        law, terms = law_of(quantity, laws, signs), []
        for low, high, truths in _cells(own, signs):
            if (left := event.xreplace(truths)) != sp.false:
                part = list(cut(law, low, high, signs))
                others = {name: laws[name] for name in laws if not quantity.has(name)}
                terms.append(chance(left, rest, {**others, quantity: part}))
        return sp.Add(*terms)

    laws = {name: components_of(law, signs) for name, law in question.laws.items()}
    return _plainest(chance(question.event, quantities, laws), signs)


def _cells(
    tests: Mapping[Relational, tuple[int, sp.Expr]], signs: Signs
) -> Iterator[tuple[sp.Expr, sp.Expr, dict[Relational, sp.Basic]]]:
    """The thresholds and the intervals between them, with what holds in each."""
    marks = in_order((threshold for _, threshold in tests.values()), signs)
    for low, high in [*pairwise([-sp.oo, *marks, sp.oo]), *((mark, mark) for mark in marks)]:
        truths = {}
        for relation, (side, threshold) in tests.items():
            above = signs.compare(low, threshold) or int(low != high)
            truths[relation] = relation.func(side * above, 0)
        yield low, high, truths


def law_of(formula: sp.Expr, laws: Laws, signs: Signs) -> list[Component]:
    if formula in laws:
        return laws[formula]
    names = [name for name in laws if name.is_Symbol and formula.has(name)]
    if not names:
        return [atom(formula)]
    random = [arg for arg in formula.args if arg.has(*names)]
    if sum(arg.has(name) for arg in random for name in names) > len(names):
        return _with_repeats(formula, names, laws, signs)
    if formula.is_Pow and not (formula.exp.is_Rational and formula.exp.q <= MAX_POWER):
        return mapped(law_of(formula.exp * sp.log(formula.base), laws, signs), sp.exp(u), signs)
    if isinstance(formula, sp.Max | sp.Min):
        side = ONE if isinstance(formula, sp.Max) else -ONE
        parts = [moved(law_of(arg, laws, signs), side, ZERO, signs) for arg in formula.args]
        return moved(largest(parts, signs), side, ZERO, signs)
    if not all(isinstance(arg, sp.Expr) for arg in random):
        raise NoClosedForm
    parts = [law_of(arg, laws, signs) for arg in random]
    if formula.is_Add:
        shift = formula - sp.Add(*random)
        return moved(reduce(partial(added, signs=signs), parts), ONE, shift, signs)
    if formula.is_Mul:
        slope = sp.Mul(*(arg for arg in formula.args if arg not in random))
        return moved(reduce(partial(multiplied, signs=signs), parts), slope, ZERO, signs)
    if len(random) > 1:
        raise NoClosedForm
    return mapped(parts[0], formula.func(*(u if a in random else a for a in formula.args)), signs)


def _with_repeats(
    formula: sp.Expr, names: list[sp.Symbol], laws: Laws, signs: Signs
) -> list[Component]:
    """A function of one part, which holds every use of the variables."""
    for part in sp.postorder_traversal(formula):
        is_whole = part != formula and isinstance(part, sp.Expr) and all(map(part.has, names))
        if is_whole and not (function := formula.xreplace({part: u})).has(*names):
            return mapped(law_of(part, laws, signs), function, signs)
    raise NoClosedForm


def _plainest(formula: sp.Expr, signs: Signs) -> sp.Expr:
    def shortest(formula: sp.Expr) -> sp.Expr:
        opened = formula.replace(sp.log, lambda inner: sp.expand_log(sp.log(inner)))
        forms = [opened.rewrite(sp.erf), opened]
        forms += [sp.expand(f, power_exp=False) for f in forms] + [sp.expand(formula)]
        return min(*forms, formula, sp.factor_terms(sp.together(formula)), key=sp.count_ops)

    powers = (abs(p.exp) for p in formula.atoms(sp.Pow) if p.exp.is_Integer)
    is_long = formula.count_ops() > MAX_OPERATIONS or max(powers, default=0) > MAX_POWER
    return formula if is_long else signs.applied(shortest, formula)
