"""The earlier equations from which a relation may follow: solved, rearranged, or at rest."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import sympy as sp

from crossfeed_sym._core.factoring import factor_list
from crossfeed_sym._formulas.terms import all_variables
from crossfeed_sym._verification.manuscripts.judge import dynamics, screen
from crossfeed_sym._verification.manuscripts.judge.algebra import solutions
from crossfeed_sym._verification.manuscripts.judge.setting import Setting
from crossfeed_sym._verification.manuscripts.judge.trials import (
    NOTHING,
    Ground,
    Pair,
    Route,
    Trial,
    expanded,
    letters,
)
from crossfeed_sym._verification.manuscripts.read.definitions import Definition, head
from crossfeed_sym._verification.manuscripts.read.scope import evolving
from crossfeed_sym._verification.manuscripts.read.usage import is_name, unknowns
from crossfeed_sym._verification.manuscripts.record import Statement

RECENT, SYSTEM = 3, 4  # Equations that are tried: the last few, and those of the dynamics.


def consequences(claim: Statement, setting: Setting) -> Iterator[Ground]:
    """Likeliest first."""
    scope = setting.scope
    recent = [*setting.cited, *scope.equations[::-1][:RECENT], *scope.supposed[::-1][:RECENT]]
    system = list(scope.dynamics.values())[::-1][:SYSTEM]
    own = [scope.dynamics[key]] if (key := head(claim.left)) in scope.dynamics else []
    for source in dict.fromkeys([*recent, *system, *own]):
        if evolving(source) is not None:
            yield from dynamics.grounds(source, claim, setting)
        resting = dynamics.at_rest(source, claim, setting)
        for equation in [source] * (source in recent) + [resting] * (resting != source):
            variable = evolving(equation)
            is_own = variable is not None and head(variable) == head(claim.left)
            if is_own or (is_name(claim.left) and claim.right.has(claim.left)):
                yield partial(_rearranged, source, equation, setting)
            elif is_name(claim.left) and equation.sides.has(claim.left):
                others = [e for e in system if e != source != equation and source in system]
                rest = [dynamics.at_rest(other, claim, setting) for other in others]
                yield partial(_root, source, equation, rest, setting)
            elif _bears_on(equation, claim, setting):
                yield partial(_rearranged, source, equation, setting)


def _bears_on(equation: Statement, claim: Statement, setting: Setting) -> bool:
    if is_name(claim.left):  # It cannot have been solved for, unless a definition hides it.
        return any(setting.scope.expansion().of(side).has(claim.left) for side in equation.sides)
    return bool(letters(equation.sides) & letters(claim.sides))


def _root(
    source: Statement,
    equation: Statement,
    system: Sequence[Statement],
    setting: Setting,
    claim: Statement,
) -> Trial:
    """The value satisfies the equation, and every other of its system that it settles."""
    scope, value = setting.scope, Definition(claim.left, claim.right, claim)
    without = [d for stated in (equation, *system, claim) for d in scope.known(stated.left)]
    beside = [d for d in (*setting.ahead, *setting.beside) if d.name != claim.left]
    trials = []
    for first in [[], *[beside] * bool(beside)]:
        free = expanded(scope.expansion(first=first, without=without), equation)
        if free.seems_to_hold or not sp.Tuple(*free.pairs[0]).has(claim.left):
            continue
        old = letters(free.pairs[0])
        new = letters(expanded(scope.expansion(first=first, without=without), claim).pairs[0])
        expansion = scope.expansion(first=[value, *first], without=without)
        pairs = list(expanded(expansion, equation).pairs)
        for other in system if len(expansion.used) > 1 else ():
            if other.sides.has(claim.left):
                (pair,) = expanded(expansion, other).pairs
                pairs += [pair] * (not any(map(dynamics.mark, letters(pair))))
        used = tuple(d for d in expansion.used if d is not value)
        route: Route = "root" if equation == source else "rest"
        trials.append(Trial(pairs, used, source, route, len(new - old), len(old - new)))
    return _best(trials)


def _best(trials: Sequence[Trial]) -> Trial:
    return min(trials, key=lambda t: (not t.seems_to_hold, t.strangers + t.lost), default=NOTHING)


def _rearranged(
    source: Statement, equation: Statement, setting: Setting, claim: Statement
) -> Trial:
    """One of the two equations holds wherever the other does."""
    scope, trials = setting.scope, []
    choose = partial(scope.expansion, first=setting.ahead, without=scope.known(equation.left))
    seen = set()
    for expansion in (choose(only=()), choose(special=False), choose()):
        (old,), (new,) = (expanded(expansion, stated).pairs for stated in (equation, claim))
        if (old, new) in seen or screen.seems_to_hold(*old):
            continue
        seen.add((old, new))
        apart = len(letters(new) - letters(old)), len(letters(old) - letters(new))
        route: Route = "rearranged" if equation == source else "rest"
        alike = _in_proportion(old, new)
        pairs = alike if Trial(alike).seems_to_hold else _on_solutions(old, new) or alike
        trial = Trial(pairs, tuple(expansion.used), source, route, *apart)
        is_narrower = not apart[0] and (apart[1] or 0 in old) and not claim.sides.has(screen.Knob)
        if is_narrower and not trial.seems_to_hold:  # It may be one factor of the equation.
            factor = replace(trial, pairs=_on_solutions(new, old))
            trial = factor if factor.seems_to_hold else trial
        if trial.seems_to_hold:
            return trial
        trials += [trial] * bool(trial.pairs)
    return _best(trials)


def _in_proportion(equation: Pair, other: Pair) -> list[Pair]:
    """The simplest way to follow: a side is kept, or terms are moved across."""
    for mine, theirs in product((0, 1), repeat=2):
        if equation[mine] == other[theirs] and unknowns(other[theirs]):
            return [(equation[1 - mine], other[1 - theirs])]
    pairs = [(equation[0] + other[k], equation[1] + other[1 - k]) for k in (0, 1)]
    return [pair for pair in pairs if screen.seems_to_hold(*pair)][:1]


def _on_solutions(equation: Pair, other: Pair) -> list[Pair]:
    """The other pair at the solutions of each factor of the equation but bare names."""
    gap = equation[0] - equation[1]
    factors = [f for f, power in factor_list(gap)[1] if power > 0 and unknowns(f)]
    compound = [f for f in factors if f.is_Add] or [
        f for f in factors if is_name(f) and 0 in equation
    ]
    pairs: list[Pair] = []
    for factor in compound:
        factor = gap if len(compound) == 1 and not gap.is_rational_function() else factor
        shared = (unknowns(factor) & letters(other)) - all_variables(sp.Tuple(*other))
        order = sorted(
            shared, key=lambda x: (x != equation[0], x.is_Symbol, factor.count(x), str(x))
        )
        x = next((x for x in order if solutions(factor, x)), None)
        if x is None:
            return []
        pairs += [
            (other[0].xreplace({x: r}), other[1].xreplace({x: r})) for r in solutions(factor, x)
        ]
    return [] if 0 not in other and Trial(pairs).is_idle else pairs
