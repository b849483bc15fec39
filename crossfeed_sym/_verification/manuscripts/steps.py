"""The verdict on a relation, and the rules that keep a false alarm from being raised."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import sympy as sp

from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._verification.judge.equality import weakest
from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.manuscripts import edits, leads, screen
from crossfeed_sym._verification.manuscripts.algebra import CALCULUS, attempt, carried_out
from crossfeed_sym._verification.manuscripts.definitions import Definition
from crossfeed_sym._verification.manuscripts.grounds import (
    Ground,
    Trial,
    consequences,
    expanded,
    unknowns,
)
from crossfeed_sym._verification.manuscripts.record import Outcome, Statement
from crossfeed_sym._verification.manuscripts.setting import Setting

# A later link of a chain; a first link; a relation by itself; a name and its value.
Role = Literal["link", "first", "lone", "name"]
SEARCH_SECONDS = 1.0


@dataclass
class Step:
    """A relation with an equals sign, and the search for a ground on which it holds."""

    claim: Statement
    role: Role
    setting: Setting

    @cached_property
    def plain(self) -> Trial:
        return self.by(only=())

    @cached_property
    def general(self) -> Trial:
        return self.by(special=False)

    @cached_property
    def full(self) -> Trial:
        """Values for a special case come in only where a name stands on one side alone."""
        trials = (self.general, self.by(), self.by(first=self.ahead))
        return min(trials, key=lambda trial: len(lonely(trial)))

    @cached_property
    def ahead(self) -> tuple[Definition, ...]:
        return tuple(
            d
            for d in (*self.setting.ahead, *self.setting.row)
            if d.name != self.claim.left or self.role != "name"
        )

    @cached_property
    def is_new_name(self) -> bool:
        if self.role != "name" or self.setting.scope.known(self.claim.left):
            return False
        return not self.general.pairs[0][1].has(self.claim.left)

    @cached_property
    def consequences(self) -> list[tuple[Statement, Ground]]:
        return list(consequences(self.claim, self.setting))

    def by(self, claim: Statement | None = None, **choice: object) -> Trial:
        return expanded(self.setting.scope.expansion(**choice), claim or self.claim)  # type: ignore[arg-type]

    def passed(self) -> Outcome | None:
        for trial in () if self.is_new_name else self._identities():
            (pair,) = trial.pairs
            if self._is_worth_judging(trial) and self.confirmed(trial).holds:
                return self._pass(self._leanest(trial) if screen.seems_to_hold(*pair) else trial)
        is_balanced = self.role == "link" and not lonely(self.general)
        for _, ground in self.consequences:
            trial = ground(self.claim)
            if trial.seems_to_hold and not is_balanced and self.confirmed(trial).holds:
                return self._pass(trial)
        return None

    def _identities(self) -> Iterator[Trial]:
        seen = []
        for trial in self._expansions():
            if trial.pairs not in seen:
                seen.append(trial.pairs)
                yield trial

    def _expansions(self) -> Iterator[Trial]:
        yield self.plain
        for own in self.setting.scope.known(self.claim.left) if self.role == "name" else ():
            yield self.by(only=[own])
        yield self.general
        yield self.by(special=False, first=[d for d in self.ahead if not d.is_special])
        trials = [self.general]
        if lonely(self.general):
            yield from (trials := [self.by(), self.by(first=self.ahead)])
        for used in trials[0].used:
            if self.claim.sides.has(sp.Derivative):  # It may be held fixed.
                yield self.by(without=[used], special=False)
            for other in self.setting.scope.other_values(used):
                if not other.is_superseded and (lonely(self.general) or not other.is_special):
                    yield self.by(first=[other], special=bool(lonely(self.general)))

    def _is_worth_judging(self, trial: Trial) -> bool:
        ((left, right),) = trial.pairs
        if not sp.Tuple(left, right).free_symbols or self.setting.stated(sp.Tuple(left, right)):
            return not lonely(trial) or screen.may_hold(left, right)
        is_apart = any(not x.is_Symbol for x in unknowns(left) ^ unknowns(right))
        return any(screen.matches(left, right)) or (not is_apart and screen.may_hold(left, right))

    def confirmed(self, trial: Trial) -> Judgement:
        return weakest(self.setting.judge(a, "=", b) for a, b in trial.pairs)

    def _leanest(self, trial: Trial) -> Trial:
        """Without the definitions that it can do without."""
        for used in trial.used[::-1] if trial.used[1:] else ():
            kept = [d for d in trial.used if d is not used]
            leaner = self.by(first=kept, only=kept)
            trial = leaner if leaner.seems_to_hold and self.confirmed(leaner).holds else trial
        return trial

    def _pass(self, trial: Trial) -> Outcome:
        judgement = self.confirmed(trial)
        if trial.equation:
            line = trial.equation.place.seen_from(self.claim.place)
            ranges = judgement.reason.partition(", for ")
            judgement = replace(judgement, reason=f"{trial.how} {line}{ranges[1]}{ranges[2]}")
        is_rough = any(source.sign == "approx" for source in trial.uses)
        if trial.is_sample or is_rough:
            judgement = replace(judgement, verdict="agrees")
        return Outcome("approximation" if is_rough else "step", judgement, trial.uses)

    def mended(self, ground: Ground, may_swap: bool) -> Outcome | None:
        """The claim with one small edit, if it then holds on this ground."""
        return attempt(SEARCH_SECONDS, lambda: next(self._mended(ground, may_swap), None))

    def _mended(self, ground: Ground, may_swap: bool) -> Iterator[Outcome]:
        names = self.claim.sides.free_symbols if may_swap else set()
        for which in ("right", "left")[: 2 - (self.role == "name")]:
            side = getattr(self.claim, which)

            def trial_for(new: sp.Expr, which: str = which) -> Trial:
                trial = ground(replace(self.claim, **{which: new}))
                return replace(trial, pairs=[tuple(map(_done, pair)) for pair in trial.pairs])

            for kind, new in edits.mended(side, lambda new: trial_for(new).pairs, names):
                claim = replace(self.claim, **{which: new})
                is_idle = claim.left == claim.right and self.role != "link" and kind == "a symbol"
                if is_idle or (unknowns(side) and not unknowns(new)):
                    continue
                if (trial := ground(claim)).pairs and self.confirmed(trial).holds:
                    where = "" if which == "right" else f" on the left, to {formula_text(new)}"
                    found = Judgement("undecided", f"it holds if {kind} is changed{where}")
                    yield Outcome(
                        "step", found, trial.uses, True, new if which == "right" else None
                    )


def _done(side: sp.Expr) -> sp.Expr:
    """With each integral, infinite sum and limit carried out by itself."""
    return terms.rewritten(
        side, lambda part: carried_out(part) if isinstance(part, CALCULUS) else None
    )


def lonely(trial: Trial) -> set[sp.Expr]:
    """The unknowns that stand on one side alone, even after what cancels has gone."""
    ((left, right),) = trial.pairs
    apart = unknowns(left) ^ unknowns(right)
    return apart and apart & (leads.that_matter(left) ^ leads.that_matter(right))
