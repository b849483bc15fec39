"""Approximations: which parameter is small, and what is worth a look."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import sympy as sp

from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.judge.series import remainders
from crossfeed_sym._verification.manuscripts.judge import leads, screen
from crossfeed_sym._verification.manuscripts.judge.algebra import with_value
from crossfeed_sym._verification.manuscripts.judge.steps import Step
from crossfeed_sym._verification.manuscripts.judge.trials import Trial, letters
from crossfeed_sym._verification.manuscripts.read.usage import is_vague, unknowns
from crossfeed_sym._verification.manuscripts.record import Outcome

# Where the text names no parameter, only these are tried, or the one symbol that there is.
SMALL, LARGE = re.compile(r"s|(?:var)?epsilon|mu|delta"), re.compile(r"[Nn](?:_\w+)?")
Small = tuple[sp.Expr, ...]


def approximated(step: Step) -> Outcome:
    """A symbolic approximation never differs: its author may have another limit in mind."""
    found = []
    for trial in _trials(step):
        ((left, right),) = trial.pairs
        if not letters((left, right)):
            return _rounded(step, trial)
        has_order, is_apart = bool(remainders(sp.Tuple(left, right))), _is_apart(left, right)
        for small in _limits(step, left, right):
            judgement = step.setting.judge(left, "approx", right, small)
            if judgement.holds and _claims_more(right, small, judgement.reason):
                continue
            if judgement.holds:
                return Outcome("approximation", judgement, trial.uses)
            is_suspect = not is_apart and (
                " on the left" in judgement.reason or bool(judgement.witness)
            )
            is_suspect &= all(used.section == step.setting.scope.section for used in trial.used)
            is_suspect &= has_order or not _drops(right, small, judgement.reason)
            if not has_order or is_apart or step.role == "name":
                judgement = replace(judgement, verdict="undecided")
            found.append(Outcome("approximation", judgement, trial.uses, is_suspect))
    reason = "no small parameter is known; name one in a comment, as `crossfeed: small s`"
    unknown = Outcome("approximation", Judgement("undecided", reason))
    return max(found, key=lambda outcome: outcome.is_suspect, default=unknown)


def _claims_more(right: sp.Expr, small: Small, reason: str) -> bool:
    """Whether a polynomial in several small symbols has terms beyond those that agree."""
    reached = re.search(r"through degree (\d+)", reason)
    if not reached or not all(p.is_Symbol for p in small) or not right.is_polynomial(*small):
        return False
    return bool(sp.total_degree(right, *small) > int(reached[1]))


def _drops(right: sp.Expr, small: Small, reason: str) -> bool:
    """Whether the parameter was set to zero, and rightly: the first fault is a later term."""
    is_absent = not right.has(*sp.Tuple(*small).free_symbols)
    return bool(small) and is_absent and not reason.startswith("the constant term")


def _trials(step: Step) -> list[Trial]:
    """Each with as few definitions as give the sides the same unknowns."""
    claim, scope = step.claim, step.setting.scope
    trials = [step.plain, *(step.by(only=[own]) for own in scope.known(claim.left))]
    trials += [
        Trial([(earlier.right, claim.right)], (), earlier)
        for earlier in scope.equations[-1:]
        if earlier.left == claim.left and not scope.known(claim.left)
    ]
    trials += [step.general, step.by(), step.by(step.ahead)]
    distinct = list({tuple(trial.pairs): trial for trial in trials[::-1]}.values())[::-1]
    numbers = [trial for trial in distinct if not letters(trial.pairs[0])]
    close = [trial for trial in distinct if not _is_apart(*trial.pairs[0])]
    return close[:2] + numbers[:1] or distinct[:2]


def _is_apart(left: sp.Expr, right: sp.Expr) -> bool:
    """Whether the approximation brings in a name, or drops a term, of which nothing is known."""
    ours, theirs = (
        unknowns(side.xreplace({o: o.args[0] for o in remainders(side)})) for side in (left, right)
    )
    is_open = any(map(is_vague, ours - theirs))
    return bool(theirs - ours) or is_open or not theirs


def _limits(step: Step, left: sp.Expr, right: sp.Expr) -> Iterator[Small]:
    scope, sides = step.setting.scope, sp.Tuple(left, right)
    steered, said = (
        [p for p in named if p.free_symbols <= sides.free_symbols]
        for named in (scope.small, scope.said_small[::-1])
    )
    named = steered or said
    if remainders(sides):
        yield from [tuple(steered)] if steered else [(), *[tuple(said)] * bool(said)]
        return
    if unknowns(right) - unknowns(left) and not steered:
        return
    names = sorted((x for x in letters((left, right)) if not is_vague(x)), key=str)
    usual = [x for x in names if SMALL.fullmatch(str(x)) or len(names) == 1]
    usual += [1 / x for x in names if LARGE.fullmatch(str(x)) or len(names) == 1]
    choices = [(p,) for p in named] + [tuple(named)] * bool(named[1:])
    choices += [(p,) for p in usual if not steered and 1 / p not in named and p not in named]
    close = [small for small in choices if _draws_near(left, right, small)]
    others = [(x,) for x in names if str(x)[0].islower() and x not in (*usual, *named)]
    if not close and not steered:
        pairs = combinations(dict.fromkeys([*named, *usual, *(x for (x,) in others)]), 2)
        close = [small for small in others if _draws_near(left, right, small)]
        close = close or [
            (a, b) for a, b in pairs if a * b != 1 and _draws_near(left, right, (a, b))
        ]
    yield from close[:3] or choices[:1]


def _draws_near(left: sp.Expr, right: sp.Expr, small: Small) -> bool:
    """A series is slow, so first see that the sides' ratio tends to one."""
    point = screen.points(left, right)[0]
    gaps = []
    for scale in (1e-2, 1e-4):
        at = {x: scale if p == x else 1 / scale for p in small for x in unknowns(p)}
        a, b = (point.moved(at).value(with_value(side)) for side in (left, right))
        gaps.append(abs(a - b) / (abs(a) + abs(b) or 1))
    return not gaps[1] > 0.7 * gaps[0] + 1e-9


def _is_order_of_magnitude(left: sp.Expr, right: sp.Expr) -> bool:
    """Whether the right side has one digit, and is within a factor of three or so."""
    a, b = (screen.points(left)[0].value(side) for side in (left, right))
    return a * b > 0 and float(f"{b:.0e}") == b and 0.3 < a / b < 3.3


def _rounded(step: Step, trial: Trial) -> Outcome:
    claim, ((left, right),) = step.claim, trial.pairs
    judgement = step.setting.judge(left, "approx", right, written=claim.written)
    if judgement.holds:
        return Outcome("approximation", judgement, trial.uses)
    is_doubtful = step.role == "name" or any(used.span == "section" for used in trial.used)
    is_near = leads.is_rounding(left, right, [*trial.uses, claim])
    is_near |= _is_order_of_magnitude(left, right)
    if is_near or is_doubtful or leads.is_change_of_unit(left, right):
        judgement = replace(judgement, verdict="undecided")
    value = sp.N(with_value(left), 6)
    return Outcome("approximation", judgement, trial.uses, True, value if value.is_Float else None)
