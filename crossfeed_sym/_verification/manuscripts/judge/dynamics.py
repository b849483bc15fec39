"""What follows from a differential equation or a recurrence: its course, and its rest points."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._core.spelling import name_parts
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.terms import without_marks
from crossfeed_sym._verification.judge.sizes import written_out
from crossfeed_sym._verification.manuscripts.judge.algebra import solutions
from crossfeed_sym._verification.manuscripts.judge.setting import Setting
from crossfeed_sym._verification.manuscripts.judge.trials import (
    NOTHING,
    Ground,
    Pair,
    Trial,
    expanded,
    letters,
)
from crossfeed_sym._verification.manuscripts.read import cues
from crossfeed_sym._verification.manuscripts.read.definitions import Definition, Expansion, head
from crossfeed_sym._verification.manuscripts.read.scope import evolving
from crossfeed_sym._verification.manuscripts.read.usage import is_name, unknowns
from crossfeed_sym._verification.manuscripts.record import Statement

AT_REST = ("e", "eq", "ss", "oo")  # Subscripts that may mark a value at rest, as any accent may.
STEPS = (1, 2, 3, 4)


def grounds(equation: Statement, claim: Statement, setting: Setting) -> Iterator[Ground]:
    variable, name = evolving(equation), claim.left
    if variable is None or evolving(claim) is not None:
        return
    times = {x for rate in equation.sides.atoms(sp.Derivative) for x in rate.variables}
    is_same = head(name) == head(variable) or (is_name(name) and _plain(name) == variable)
    is_timed = (times or name.free_symbols) & claim.right.free_symbols
    if is_same and is_timed and not claim.right.has(variable):
        yield partial(_course, equation, variable, times or name.free_symbols, setting)
    if not times and len(_terms_of(variable, claim)) > 1:
        yield partial(_unrolled, equation, variable, setting)


def _terms_of(variable: sp.Expr, statement: Statement) -> set[sp.Expr]:
    return {term for term in statement.sides.atoms(AppliedUndef) if term.func == variable.func}


def _parameters(pair: Pair | sp.Tuple, variable: sp.Expr) -> set[object]:
    return {head(x) for x in letters(pair) if not isinstance(x, sp.Derivative)} - {head(variable)}


def _course(
    equation: Statement,
    variable: sp.Expr,
    times: set[sp.Symbol],
    setting: Setting,
    claim: Statement,
) -> Trial:
    """The formula satisfies the equation, and starts where it says that it does."""
    scope, time = setting.scope, min(times & claim.right.free_symbols or times, key=str)
    name = claim.left if terms.kind(claim.left) else terms.function(str(claim.left), time)
    values = [Definition(name, claim.right, claim)]
    if variable.is_Symbol:  # Here a prime is a derivative.
        marked = [
            t for t in letters(equation.sides) | {variable} if without_marks(t)[0] == variable
        ]
        values += [
            Definition(t, _derivative(claim.right, time, without_marks(t)[1]), claim)
            for t in marked
        ]
    without = [d for x in (equation.left, claim.left, variable, *times) for d in scope.known(x)]
    choose = partial(scope.expansion, without=without)
    expansion = choose(first=[*values, *setting.ahead])
    pairs = [*expanded(expansion, equation).pairs, *_starts(values[0], time, expansion, setting)]
    old = _parameters(expanded(choose(first=setting.ahead), equation).pairs[0], variable)
    new = _parameters(expanded(choose(first=setting.ahead), claim).pairs[0], variable)
    lost = old - new - {d.name for d in values} - times
    used = tuple(d for d in expansion.used if d not in values)
    return Trial(
        pairs, used, equation, "course", max(0, len(new - old - times - {name.func}) - 2), len(lost)
    )


def _derivative(expr: sp.Expr, time: sp.Symbol, order: int) -> sp.Expr:
    return sp.Derivative(expr, (time, order)) if order else expr


def _starts(
    course: Definition, time: sp.Symbol, expansion: Expansion, setting: Setting
) -> Iterator[Pair]:
    """The value where the formula itself gives it, as by x_0; or else where the text just did."""
    scope, name, value = setting.scope, course.name, course.value
    if len(name.args) != 1:
        return
    origin = sp.Symbol(f"{time}_0") if value.has(sp.Symbol(f"{time}_0")) else sp.S.Zero
    initial = [sp.Symbol(f"{terms.stem(name)}_0"), terms.sequence(terms.stem(name), sp.S.Zero)]
    given = {t.args[0]: t for t in _terms_of(name, course.source) if not t.has(time)}
    constants = {x for x in unknowns(value) - {time, origin} if not scope.is_parameter(x)}
    for x in initial:  # Beside another constant, or with a sine, it may be an amplitude.
        if constants == {x} and not given and not scope.known(x) and not value.has(sp.sin):
            given[origin] = x
    plain = scope.expansion(first=setting.ahead, special=False, without=scope.known(name))
    for place, start in given.items():
        stand_in = sp.Dummy()
        own = Definition(name, value.xreplace({start: stand_in}), course.source).at(
            name.func(place)
        )
        if own is not None:
            yield plain.of(own.xreplace({stand_in: start})), plain.of(start)
    start = name.func(0)
    for earlier in (*scope.known(start), *scope.lapsed(start)):  # As a share is, by two counts.
        own, value = course.at(start), earlier.at(start)
        is_general = earlier.name != start and earlier.section == scope.section
        if is_general and own is not None and len(unknowns(own)) > 1:
            yield from [(own, value)] * (unknowns(value) == unknowns(own))
    for stated in [] if given else scope.fixed(name):
        own = course.at(stated.name)
        if own is not None and constants <= unknowns(stated.value):
            expansion.used[stated] = None
            yield plain.of(own), plain.of(stated.value)


def _unrolled(equation: Statement, variable: sp.Expr, setting: Setting, claim: Statement) -> Trial:
    """The claim for the first few indices, with the recurrence applied down to its start."""
    scope, own, found = setting.scope, _terms_of(variable, equation), _terms_of(variable, claim)
    last = max(own, key=lambda term: sum(arg.as_coeff_Add()[0] for arg in term.args))
    values = solutions(equation.gap, last)
    indices = sorted(sp.Tuple(*found).free_symbols & claim.sides.free_symbols, key=str)
    if len(values) != 1 or not 0 < len(indices) <= 2:
        return NOTHING
    rule = Definition(last, values[0], equation)
    without = [
        d for term in found | letters(equation.sides) | set(indices) for d in scope.known(term)
    ]
    choose = partial(scope.expansion, without=without, special=False)
    old, new = (
        {_family(term, variable) for term in pair.atoms(AppliedUndef)}
        | pair.free_symbols - set(indices) - last.free_symbols
        for pair in (sp.Tuple(*expanded(choose(), s).pairs[0]) for s in (equation, claim))
    )
    if new - old:
        return NOTHING
    expansion, pairs = choose(first=[rule], unrolls=True), []
    for numbers in product(STEPS[: len(STEPS) // len(indices)], repeat=len(indices)):
        left, right = claim.sides.xreplace(
            dict(zip(indices, map(sp.Integer, numbers), strict=True))
        )
        pairs.append((expansion.of(written_out(left)), expansion.of(written_out(right))))
    used = tuple(d for d in expansion.used if d is not rule)
    return Trial(pairs, used, equation, "unrolled", 0, len(old - new))


def _family(term: sp.Expr, variable: sp.Expr) -> tuple[object, ...]:
    """What w[1, t] shares with w[1, i], and not with w[2, t]."""
    is_labelled = term.func != variable.func and len(term.args) > 1
    return head(term), *(arg for arg in term.args if arg.is_Integer and is_labelled)


def mark(x: sp.Basic) -> tuple[str, str] | None:
    """The accent or the subscript with which this symbol may name a value at rest."""
    parts = name_parts(x.name) if x.is_Symbol else None
    if parts and parts[1] not in ("", "cal"):
        return parts[1], ""
    return ("", parts[2]) if parts and parts[2] in AT_REST else None


def at_rest(equation: Statement, claim: Statement, setting: Setting) -> Statement:
    """The equation with nothing changing, in the names that the claim gives to values at rest."""
    scope, is_dynamic = setting.scope, evolving(equation) is not None
    variables = [v for v in map(evolving, (equation, *scope.dynamics.values())) if v is not None]
    moving, own = set(map(_plain, variables)), equation.sides.free_symbols
    marks = [
        found
        for x in sorted(claim.sides.free_symbols - own, key=str)
        if (found := mark(x)) and x in {_marked(y, found) for y in moving | own}
    ]
    is_meant = cues.AT_REST.search(cues.lead_in(setting.formula, 2)) or 0 in claim.sides
    if not marks and not (is_meant and is_dynamic):
        return equation
    chosen = marks[0] if marks else ("", "")
    moving |= {y for y in own if marks and claim.sides.has(_marked(y, chosen))}

    def rule(part: sp.Basic) -> sp.Basic | None:
        if isinstance(part, sp.Derivative) or terms.is_operator(part, "Delta"):
            return sp.S.Zero if is_dynamic else part
        if terms.is_operator(part, "prime"):
            return rule(part.args[0])
        is_variable = part.is_Symbol or terms.is_applied(part)
        if is_variable and part.free_symbols and _plain(part) in moving:
            return _marked(_plain(part), chosen)
        return None

    without = [d for x in (equation.left, *variables) for d in scope.known(x)]
    general = scope.expansion(special=False, without=without, only=None if marks else ())
    left, right = (
        terms.rewritten(side if side.has(sp.Derivative) else general.of(side), rule)
        for side in equation.sides
    )
    return replace(equation, left=left, right=right)


def _plain(variable: sp.Expr) -> sp.Expr:
    return sp.Symbol(terms.stem(variable)) if terms.kind(variable) else variable


def _marked(x: sp.Symbol, marks: tuple[str, str]) -> sp.Symbol:
    stem, bar, subscript = x.name.partition("_")
    return sp.Symbol(stem + marks[0] + bar + subscript + f"_{marks[1]}" * bool(marks[1]))
