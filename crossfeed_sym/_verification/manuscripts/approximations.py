"""Approximations: which parameter is small, and what is worth a look."""

import re
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from crossfeed_sym._formulas import terms
from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.judge.series import remainders
from crossfeed_sym._verification.manuscripts import leads, screen
from crossfeed_sym._verification.manuscripts.algebra import carried_out
from crossfeed_sym._verification.manuscripts.grounds import Trial, unknowns
from crossfeed_sym._verification.manuscripts.record import Outcome
from crossfeed_sym._verification.manuscripts.steps import Step

# Where the text names no parameter, only these are tried, or the one symbol that there is.
SMALL, LARGE = re.compile(r"s|(?:var)?epsilon|mu|delta"), re.compile(r"[Nn](?:_\w+)?")
Small = tuple[sp.Expr, ...]


def approximated(step: Step) -> Outcome:
    """A symbolic approximation never differs: its author may have another limit in mind."""
    found = None
    for trial in _trials(step):
        ((left, right),) = trial.pairs
        if not unknowns(left) | unknowns(right):
            return _rounded(step, trial)
        for small in _limits(step, left, right):
            has_order = bool(remainders(sp.Tuple(left, right)))
            judgement = step.setting.judge(left, "=" if has_order else "approx", right, small)
            if judgement.holds:
                return Outcome("approximation", judgement, trial.uses)
            if judgement.verdict == "differs" and (not has_order or _is_apart(left, right)):
                judgement = replace(judgement, verdict="undecided")
            is_suspect = not _is_apart(left, right) and (bool(small) or bool(judgement.witness))
            outcome = Outcome("approximation", judgement, trial.uses, is_suspect)
            found = outcome if not found or is_suspect > found.is_suspect else found
    if found and found.verdict == "differs" and (found.uses or step.role == "name"):
        return (
            replace(found, judgement=replace(found.judgement, verdict="undecided"))
            if step.role == "name"
            else found
        )
    reason = "no small parameter is known; name one in a comment, as `crossfeed: small s`"
    return found or Outcome("approximation", Judgement("undecided", reason))


def _trials(step: Step) -> list[Trial]:
    trials = [step.plain, step.general, step.by(), step.by(first=step.ahead)]
    distinct = {tuple(trial.pairs): trial for trial in reversed(trials)}
    return sorted(reversed(distinct.values()), key=lambda trial: _is_apart(*trial.pairs[0]))


def _is_apart(left: sp.Expr, right: sp.Expr) -> bool:
    """Whether the approximation brings in a name, or drops a term, of which nothing is known."""
    ours, theirs = (
        unknowns(side.xreplace({o: o.args[0] for o in remainders(side)})) for side in (left, right)
    )
    is_vague = any(terms.kind(x) != "sequence" and not x.is_Symbol for x in ours - theirs)
    return bool(theirs - ours) or is_vague or not theirs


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
    letters = sorted(sides.free_symbols, key=str)
    usual = [x for x in letters if SMALL.fullmatch(x.name) or len(letters) == 1]
    usual += [1 / x for x in letters if LARGE.fullmatch(x.name) or len(letters) == 1]
    choices = [(p,) for p in named] + [tuple(named)] * bool(named[1:])
    choices += [(p,) for p in usual if not steered and 1 / p not in named and p not in named]
    close = [small for small in choices if _draws_near(left, right, small)]
    yield from close[:3] or choices[:1]


def _draws_near(left: sp.Expr, right: sp.Expr, small: Small) -> bool:
    """A series is slow, so first see that the sides' ratio tends to one."""
    point = screen.points(left, right)[0]
    gaps = []
    for scale in (1e-2, 1e-4):
        at = {x: scale if p == x else 1 / scale for p in small for x in p.free_symbols}
        a, b = (point.moved(at).value(carried_out(side)) for side in (left, right))
        gaps.append(abs(a - b) / (abs(a) + abs(b) or 1))
    return not gaps[1] > 0.7 * gaps[0] + 1e-9


def _rounded(step: Step, trial: Trial) -> Outcome:
    claim, ((left, right),) = step.claim, trial.pairs
    judgement = step.setting.judge(left, "approx", right, written=claim.written)
    if judgement.holds:
        return Outcome("approximation", judgement, trial.uses)
    texts = [text for statement in (*trial.uses, claim) for text in statement.written]
    is_near = leads.is_rounding(left, right, texts, claim.sign == "approx")
    is_sure = (
        not is_near
        and step.role != "name"
        and all(d.span == "paragraph" or not d.is_special for d in trial.used)
    )
    if judgement.verdict == "differs" and not is_sure:
        judgement = replace(judgement, verdict="undecided")
    value = sp.N(carried_out(left), 6)
    return Outcome("approximation", judgement, trial.uses, True, value if value.is_Float else None)
