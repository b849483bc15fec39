"""The grounds on which a relation may stand. Each turns it into pairs that must be equal."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._core.algebra import factored
from crossfeed_sym._core.spelling import name_parts
from crossfeed_sym._formulas import terms
from crossfeed_sym._verification.manuscripts import cues, screen
from crossfeed_sym._verification.manuscripts.algebra import solutions
from crossfeed_sym._verification.manuscripts.definitions import Definition, Expansion, head
from crossfeed_sym._verification.manuscripts.record import Statement
from crossfeed_sym._verification.manuscripts.scope import evolving
from crossfeed_sym._verification.manuscripts.setting import Setting
from crossfeed_sym._verification.manuscripts.usage import is_name, without_marks

Pair: TypeAlias = tuple[sp.Expr, sp.Expr]
AT_REST = ("e", "eq", "ss", "oo")  # Subscripts, beside every accent.
STEPS = (1, 2, 3, 4)


@dataclass(frozen=True)
class Trial:
    """The relation follows from the ``equation``, if it has one, as ``how`` says."""

    pairs: Sequence[Pair]
    used: tuple[Definition, ...] = ()
    equation: Statement | None = None
    how: str = ""
    is_sample: bool = False

    @property
    def uses(self) -> tuple[Statement, ...]:
        sources = [self.equation, *(definition.source for definition in self.used)]
        return tuple(dict.fromkeys(source for source in sources if source))

    @property
    def seems_to_hold(self) -> bool:
        return bool(self.pairs) and all(screen.seems_to_hold(*pair) for pair in self.pairs)


Ground: TypeAlias = Callable[[Statement], Trial]
NOTHING = Trial(())


def expanded(expansion: Expansion, claim: Statement) -> Trial:
    """An indefinite integral is checked by its derivative, which drops the constant."""
    sides = [expansion.of(side) for side in claim.sides]
    integrals = [t for t in sp.Tuple(*sides).atoms(AppliedUndef) if terms.is_operator(t, "int")]
    if len(variables := {integral.args[1] for integral in integrals}) == 1:
        (x,) = variables
        areas = {i: sp.Integral(i.args[0], x) for i in integrals}
        sides = [side.xreplace(areas).diff(x) for side in sides]
    return Trial([(sides[0], sides[1])], tuple(expansion.used))


def consequences(claim: Statement, setting: Setting) -> Iterator[tuple[Statement, Ground]]:
    """Each earlier equation from which the claim might follow, and how, likeliest first."""
    scope = setting.scope
    recent = [*setting.cited, *scope.equations[::-1][:3], *scope.supposed[::-1][:3]]
    dynamics = list(scope.dynamics.values())[::-1]
    for equation in dict.fromkeys([*recent, *dynamics[:4], scope.dynamics.get(head(claim.left))]):
        if equation is None:
            continue
        if evolving(equation) is not None:
            yield from ((equation, ground) for ground in _of_dynamics(equation, claim, setting))
        resting = _at_rest(equation, claim, setting)
        for form in [equation] * (equation in recent) + [resting] * (resting != equation):
            if not _letters(form) & _letters(claim):
                continue
            how = "it follows from" if form is equation else "it is a rest point of"
            if is_name(claim.left) and form.sides.has(claim.left):
                others = [_at_rest(e, claim, setting) for e in dynamics[:4] if e is not equation]
                system = others if form is resting and equation in dynamics else []
                yield form, partial(_solves, equation, form, system, how, setting)
            elif (
                not is_name(claim.left)
                or scope.known(claim.left)
                or _hides(form, claim.left, setting)
            ):
                yield form, partial(_rearranged, equation, form, how, setting)


def _hides(equation: Statement, name: sp.Expr, setting: Setting) -> bool:
    return any(setting.scope.expansion().of(side).has(name) for side in equation.sides)


def _letters(statement: Statement) -> set[object]:
    return {*statement.sides.free_symbols, *map(head, statement.sides.atoms(AppliedUndef))}


def _of_dynamics(equation: Statement, claim: Statement, setting: Setting) -> Iterator[Ground]:
    variable = evolving(equation)
    assert variable is not None
    name = claim.left
    is_course = terms.kind(name) in ("function", "sequence") and bool(name.free_symbols)
    stem = terms.stem(name) if is_course else str(name)
    times = {x for rate in equation.sides.atoms(sp.Derivative) for x in rate.variables}
    is_same = head(name) == head(variable) or (variable.is_Symbol and variable.name == stem)
    if is_same and (times or name.free_symbols) & claim.right.free_symbols:
        if not claim.right.has(variable) and evolving(claim) is None:
            yield partial(_satisfies, equation, setting)
    if (
        not times
        and terms.kind(variable) in ("function", "sequence")
        and claim.sides.has(variable.func)
    ):
        yield partial(_unrolled, equation, setting)


def _own(claim: Statement, setting: Setting) -> list[Definition]:
    return setting.scope.known(claim.left)


def _solves(
    source: Statement,
    equation: Statement,
    system: Sequence[Statement],
    how: str,
    setting: Setting,
    claim: Statement,
) -> Trial:
    """The value satisfies the equation, and every other of its system that it settles."""
    value = Definition(claim.left, claim.right, claim)
    own = [d for e in (equation, *system) if is_name(e.left) for d in _own(e, setting)]
    without = [*own, *_own(claim, setting)]
    for first in ((), (*setting.ahead, *(d for d in setting.beside if d.name != claim.left))):
        free = expanded(setting.scope.expansion(first=first, without=without), equation)
        if free.seems_to_hold or not sp.Tuple(*free.pairs[0]).has(claim.left):
            return NOTHING
        expansion = setting.scope.expansion(first=[value, *first], without=without)
        pairs = list(expanded(expansion, equation).pairs)
        if screen.seems_to_hold(*pairs[0]):
            break
    if len(expansion.used) > 1:
        for other in (other for other in system if other.sides.has(claim.left)):
            (pair,) = expanded(expansion, other).pairs
            pairs += [pair] * (not any(_mark(x) for x in sp.Tuple(*pair).free_symbols))
    used = tuple(d for d in expansion.used if d is not value)
    return Trial(pairs, used, source, "it solves" if equation is source else how)


def _rearranged(
    source: Statement, equation: Statement, how: str, setting: Setting, claim: Statement
) -> Trial:
    """One of the two equations holds wherever the other does."""
    own = _own(equation, setting) if is_name(equation.left) else []
    found = NOTHING
    for special in (None, False, True):
        only = () if special is None else None
        expansion = setting.scope.expansion(
            special=bool(special), first=setting.ahead, without=own, only=only
        )
        (old,), (new,) = (expanded(expansion, s).pairs for s in (equation, claim))
        if (special is not None and not expansion.used) or screen.seems_to_hold(*old):
            continue
        if not unknowns(new[0] - new[1]) & unknowns(old[0] - old[1]):
            continue
        trial = Trial(_on_solutions(old, new), tuple(expansion.used), source, how)
        if trial.seems_to_hold:
            return trial
        is_narrower = unknowns(new[0] - new[1]) < unknowns(old[0] - old[1]) or 0 in old
        if is_narrower and not claim.sides.has(screen.Knob):
            factor = replace(trial, pairs=_on_solutions(new, old), how="it solves")
            if factor.seems_to_hold:
                return factor
        if not found.pairs or _fit(trial) < _fit(found):
            found = trial
    return found


def _fit(trial: Trial) -> int:
    return sum(len(unknowns(a) ^ unknowns(b)) for a, b in trial.pairs)


def _on_solutions(equation: Pair, other: Pair) -> list[Pair]:
    """The other pair at the solutions of each factor of the equation but bare names."""
    gap = equation[0] - equation[1]
    factors = [f for f, power in factored(gap)[1] if power > 0 and unknowns(f)]
    compound = [f for f in factors if f.is_Add] or [f for f in factors if is_name(f)]
    pairs: list[Pair] = []
    for factor in compound:
        factor = gap if len(compound) == 1 and not gap.is_rational_function() else factor
        shared = unknowns(factor) & (unknowns(other[0]) | unknowns(other[1]))
        order = sorted(
            shared, key=lambda x: (x.is_Symbol, factor.count(x), x != equation[0], str(x))
        )
        for x in order:
            if roots := solutions(factor, x):
                pairs += [(other[0].xreplace({x: r}), other[1].xreplace({x: r})) for r in roots]
                break
        else:
            return []
    is_idle = 0 not in other and all(screen.seems_to_hold(a, sp.S.Zero) for a, _ in pairs)
    return [] if is_idle else pairs


def unknowns(expr: sp.Basic, bound: frozenset[sp.Basic] = frozenset()) -> set[sp.Expr]:
    """The free symbols and the opaque terms. A term under a sum stands for all of its kind."""
    if is_name(expr):
        if expr.free_symbols & bound:
            return set() if expr.is_Symbol else {sp.Symbol(str(expr.func))}
        return {expr}
    own = frozenset(() if isinstance(expr, sp.Derivative) else terms.variables(expr))
    parts = expr.args[:3] if isinstance(expr, sp.Limit) else expr.args
    return set().union(*(unknowns(part, bound | own) for part in parts)) - {terms.ALL}


def _satisfies(equation: Statement, setting: Setting, claim: Statement) -> Trial:
    """A course in time satisfies the equation, and starts where it says that it does."""
    variable, scope = evolving(equation), setting.scope
    assert variable is not None
    rates = equation.sides.atoms(sp.Derivative)
    times = {x for rate in rates for x in rate.variables} or claim.left.free_symbols
    time = min(times & claim.right.free_symbols or times, key=str)
    name = claim.left if terms.kind(claim.left) else terms.function(str(claim.left), time)
    values = [
        Definition(n, claim.right, claim) for n in {name, variable} if n == name or n.is_Symbol
    ]
    if variable.is_Symbol and not rates:  # Here a prime is a derivative.
        marked = [t for t in equation.sides.atoms(AppliedUndef) if without_marks(t)[0] == variable]
        values += [
            Definition(t, claim.right.diff(time, without_marks(t)[1]), claim) for t in marked
        ]
    without = [*_own(equation, setting), *_own(claim, setting)] if is_name(equation.left) else []
    without += [d for x in (time, *times) for d in scope.known(x)]
    expansion = scope.expansion(first=[*values, *setting.ahead], without=without)
    pairs = list(expanded(expansion, equation).pairs)
    if screen.seems_to_hold(*pairs[0]) or len(times) == 1:
        pairs += _starts(name, time, claim, expansion, setting)
    used = tuple(d for d in expansion.used if d not in values)
    return Trial(pairs, used, equation, "it solves")


def _starts(
    name: sp.Expr, time: sp.Symbol, claim: Statement, expansion: Expansion, setting: Setting
) -> Iterator[Pair]:
    """The value at each time at which the formula itself, or the text just before, gives it."""
    if len(name.args) != 1:
        return
    course = Definition(name, claim.right.xreplace({name.func(0): (start := sp.Dummy())}), claim)
    origin = sp.Symbol(f"{time}_0")
    origin = origin if claim.right.has(origin) else sp.S.Zero
    known = {
        term.args[0]: term
        for term in claim.right.atoms(AppliedUndef)
        if term.func == name.func and not term.has(time)
    }
    for initial in (sp.Symbol(f"{terms.stem(name)}_0"), terms.sequence(terms.stem(name), 0)):
        if claim.right.has(initial) and not known and initial not in setting.scope.dynamics_letters:
            known[origin] = initial
    for place, value in known.items():
        own = Definition(name, claim.right.xreplace({value: start}), claim).at(name.func(place))
        if own is not None:
            plain = setting.scope.expansion(
                special=False,
                only=list(expansion.used),
                without=[d for d in expansion.used if d.source is claim],
            )
            yield plain.of(own.xreplace({start: value})), plain.of(value)
    for place in {sp.S.Zero, sp.S.One} - known.keys() if not known else ():
        for stated in setting.scope.known(name.func(place))[:1]:
            is_fresh = stated.section == setting.scope.section and stated.name == name.func(place)
            own = course.at(name.func(place))
            constants = claim.right.free_symbols - setting.scope.dynamics_letters - {time}
            if is_fresh and own is not None and constants <= stated.value.free_symbols:
                expansion.used[stated] = None
                yield expansion.of(own), expansion.of(stated.value)


def _unrolled(equation: Statement, setting: Setting, claim: Statement) -> Trial:
    """The claim for the first few indices, with the recurrence applied down to its start."""
    variable = evolving(equation)
    assert variable is not None
    own = [t for t in equation.sides.atoms(AppliedUndef) if t.func == variable.func]
    last = max(own, key=lambda term: sum(arg.as_coeff_Add()[0] for arg in term.args))
    values = solutions(equation.gap, last)
    found = [t for t in claim.sides.atoms(AppliedUndef) if t.func == variable.func]
    indices = sorted(sp.Tuple(*found).free_symbols & claim.sides.free_symbols, key=str)
    if len(values) != 1 or not 0 < len(indices) <= 2:
        return NOTHING
    rule = Definition(last, values[0], equation)
    others = [d for term in {*found, *own} for d in setting.scope.known(term)]
    others += [
        d for t in claim.sides.atoms(AppliedUndef) for d in setting.scope.known(t) if d.is_special
    ]
    expansion = setting.scope.expansion(first=[rule], without=others, unrolls=True, special=False)
    pairs = []
    for numbers in product(STEPS[: 4 // len(indices)], repeat=len(indices)):
        at = claim.sides.subs(dict(zip(indices, numbers, strict=True)))
        left, right = (expansion.of(_written_out(side)) for side in at)
        pairs.append((left, right))
    used = tuple(d for d in expansion.used if d is not rule)
    return Trial(pairs, used, equation, "for the first indices, it follows from", is_sample=True)


def _written_out(expr: sp.Expr) -> sp.Expr:
    def is_short(part: sp.Basic) -> bool:
        return isinstance(part, sp.Sum | sp.Product) and all(
            (high - low).is_Integer and abs(high - low) < 20 for _, low, high in part.limits
        )

    return expr.replace(is_short, lambda series: series.doit(deep=False))


def _mark(x: sp.Basic) -> tuple[str, str] | None:
    """The accent or the subscript with which this symbol may name a value at rest."""
    parts = name_parts(x.name) if x.is_Symbol else None
    if parts and parts[1] not in ("", "cal"):
        return parts[1], ""
    return ("", parts[2]) if parts and parts[2] in AT_REST else None


def _at_rest(equation: Statement, claim: Statement, setting: Setting) -> Statement:
    """The equation with nothing changing, in the names that the claim gives to values at rest."""
    variables = [evolving(e) for e in (equation, *setting.scope.dynamics.values())]
    moving = {_plain(v) for v in variables if v is not None}
    letters = moving | equation.sides.free_symbols
    marks = [
        mark
        for x in sorted(claim.sides.free_symbols - equation.sides.free_symbols, key=str)
        if (mark := _mark(x)) and x in {_marked(y, mark) for y in letters}
    ]
    is_meant = cues.AT_REST.search(cues.lead_in(setting.formula, 2)) or 0 in claim.sides
    if not marks and not (is_meant and variables[0] is not None):
        return equation
    mark = marks[0] if marks else ("", "")
    moving |= {y for y in letters if marks and claim.sides.has(_marked(y, mark))}

    def rule(part: sp.Basic) -> sp.Basic | None:
        if isinstance(part, sp.Derivative) or terms.is_operator(part, "Delta"):
            return sp.S.Zero if variables[0] is not None else part
        if terms.is_operator(part, "prime") and not equation.right.has(part):
            return rule(part.args[0])
        if (part.is_Symbol or terms.kind(part) in ("function", "sequence")) and _plain(
            part
        ) in moving:
            return _marked(_plain(part), mark) if part.free_symbols else part
        return None

    own = _own(equation, setting) if is_name(equation.left) else []
    own += [d for v in variables if v is not None for d in setting.scope.known(v)]
    general = setting.scope.expansion(special=False, without=own)
    if not marks:
        general = setting.scope.expansion(only=())
    left, right = (
        terms.rewritten(side if is_name(side) else general.of(side), rule)
        for side in equation.sides
    )
    return replace(equation, left=left, right=right)


def _plain(variable: sp.Expr) -> sp.Symbol:
    return sp.Symbol(terms.stem(variable)) if terms.kind(variable) else variable


def _marked(x: sp.Symbol, mark: tuple[str, str]) -> sp.Symbol:
    stem, bar, subscript = x.name.partition("_")
    return sp.Symbol(stem + mark[0] + bar + subscript + f"_{mark[1]}" * bool(mark[1]))
