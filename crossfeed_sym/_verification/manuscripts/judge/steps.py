"""One relation with an equals sign, and the search for a ground on which it holds."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Literal

import sympy as sp

from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._formulas.terms import Partial
from crossfeed_sym._verification.judge.equality import weakest
from crossfeed_sym._verification.judge.links import might_vary, taking_as_constant
from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.manuscripts.judge import edits, leads, screen
from crossfeed_sym._verification.manuscripts.judge.algebra import attempt, with_value
from crossfeed_sym._verification.manuscripts.judge.grounds import consequences
from crossfeed_sym._verification.manuscripts.judge.ranges import LATE
from crossfeed_sym._verification.manuscripts.judge.setting import Setting
from crossfeed_sym._verification.manuscripts.judge.trials import Ground, Trial, expanded, letters
from crossfeed_sym._verification.manuscripts.read.definitions import Definition
from crossfeed_sym._verification.manuscripts.read.usage import unknowns
from crossfeed_sym._verification.manuscripts.record import Kind, Outcome, Statement

# A later link of a chain; a first link; a relation by itself; a name and its value.
Role = Literal["link", "first", "lone", "name"]
SEARCH_SECONDS, HINT_SECONDS = 1.0, 0.15
FOLLOWS = {
    "rearranged": "it follows from",
    "root": "it solves",
    "rest": "it holds at a rest point of",
    "course": "it solves",
    "unrolled": "for the first indices, it follows from",
}


@dataclass
class Step:
    claim: Statement
    role: Role
    setting: Setting

    def by(
        self,
        first: Sequence[Definition] = (),
        only: Collection[Definition] | None = None,
        special: bool = True,
        claim: Statement | None = None,
    ) -> Trial:
        """The sides with definitions put in, chosen as `Scope.expansion` does."""
        expansion = self.setting.scope.expansion(first=first, only=only, special=special)
        return expanded(expansion, claim or self.claim)

    @cached_property
    def plain(self) -> Trial:
        return self.by(only=())

    @cached_property
    def general(self) -> Trial:
        return self.by(special=False)

    @cached_property
    def full(self) -> Trial:
        """Values for a special case come in only where a name stands on one side alone."""
        if not self.general.lonely:
            return self.general
        return min(self.general, self.by(), self.by(self.ahead), key=lambda t: len(t.lonely))

    @cached_property
    def restatements(self) -> list[Trial]:
        """The left side as each of its own values, with those of a special case if need be."""
        found = []
        for own in self.setting.scope.known(self.claim.left):
            found.append(self.by(only=[own]))
            cases = [d for x in found[-1].lonely for d in self.setting.scope.known(x)]
            found += [self.by(only=[own, *(d for d in cases if d.is_special)])] * bool(cases)
        return found

    @cached_property
    def ahead(self) -> tuple[Definition, ...]:
        found = (*self.setting.ahead, *self.setting.row * (self.role == "link"))
        return tuple(d for d in found if d.name != self.claim.left or self.role != "name")

    @cached_property
    def is_new_name(self) -> bool:
        if self.role != "name" or self.setting.scope.known(self.claim.left):
            return False
        return not self.general.pairs[0][1].has(self.claim.left)

    @cached_property
    def consequences(self) -> list[tuple[Ground, Trial]]:
        grounds = consequences(self.claim, self.setting)
        tried = ((g, attempt(SEARCH_SECONDS, partial(g, self.claim))) for g in grounds)
        return [(ground, trial) for ground, trial in tried if trial and trial.pairs]

    def seen(self, statement: Statement) -> str:
        return statement.place.seen_from(self.claim.place)

    def confirmed(self, trial: Trial) -> Judgement:
        return weakest(self.setting.judge(left, "=", right) for left, right in trial.pairs)

    def suggests(self, trial: Trial) -> bool:
        """Enough for a hint: the screen finds that it holds, and the judge no quick objection."""
        if not trial.seems_to_hold:
            return False
        found = attempt(HINT_SECONDS, lambda: self.confirmed(trial))
        return found is None or found.verdict != "differs"

    def passed(self) -> Outcome | None:
        """The first ground on which it holds; or else one on which it holds with a doubt."""
        doubted = None
        for trial in self._promising():
            if not (judgement := self.confirmed(trial)).holds:
                if judgement.reason == LATE and not trial.equation and trial.seems_to_hold:
                    return undecided(LATE, trial, is_suspect=False)
            elif fixed := self._held_fixed(trial):
                reason = "it holds only if a name that varies under the derivative is held fixed"
                doubted = doubted or undecided(reason, replace(trial, used=fixed))
            else:
                return self._pass(trial)
        return doubted

    def _promising(self) -> Iterator[Trial]:
        """As an identity, and then as a consequence of an earlier equation."""
        seen = []
        for trial in () if self.is_new_name else self._identities():
            if trial.pairs not in seen and self._is_worth_judging(trial):
                yield self._leanest(trial)
            seen.append(trial.pairs)
        if self.role != "link" or self.general.lonely:
            yield from (trial for _, trial in self.consequences if trial.seems_to_hold)

    def _held_fixed(self, trial: Trial) -> tuple[Definition, ...]:
        """The definitions, as q = 1 - p under d/dp, that a total derivative was taken without."""
        scope = self.setting.scope
        first = [*trial.used, *(d for d in self.ahead if not d.is_special)]
        for rate in sorted(self.claim.sides.atoms(sp.Derivative), key=str):
            if not isinstance(rate, Partial):
                taken = scope.expansion(first=trial.used, only=trial.used).of(rate)
                whole = scope.expansion(first=first, special=False)
                if Trial([(whole.of(taken), whole.of(rate))]).seems_to_fail:
                    return tuple(whole.used)
        return ()

    def _constants(self) -> list[sp.Symbol]:
        """Names that might vary, under a derivative beside one that is known to."""
        scope, rates = self.setting.scope, self.claim.sides.atoms(sp.Derivative)
        varying = {name for name, _, _ in scope.usage.varying}
        names = might_vary(sp.Tuple(*(rate for rate in rates if rate.expr.free_symbols & varying)))
        return [x for x in names if x not in varying and not scope.known(x)]

    def _identities(self) -> Iterator[Trial]:
        scope = self.setting.scope
        yield self.plain
        yield from self.restatements
        yield self.general
        yield self.by([d for d in self.ahead if not d.is_special], special=False)
        yield self.as_shares(self.general)
        special = bool(self.general.lonely)
        if special:
            yield from (self.by(), self.by(self.ahead))
        used = self.by(special=special).used
        for one in used:
            if self.claim.sides.has(sp.Derivative):  # It may be held fixed.
                yield self.by(only=[d for d in used if d is not one])
            for other in scope.other_values(one):
                if not other.is_superseded and (special or not other.is_special):
                    yield self.by([other], special=special)

    def as_shares(self, trial: Trial) -> Trial:
        """With the terms of a sequence scaled, if the text says that they add up to one."""
        for total, left, right in leads.as_shares(*trial.pairs[0]):
            if stated := self.setting.scope.totals.get(total.function.func):
                return Trial([(left, right)], (*trial.used, Definition(total, sp.S.One, stated)))
        return trial

    def _is_worth_judging(self, trial: Trial) -> bool:
        ((left, right),) = trial.pairs
        if any(found := list(screen.matches(left, right))):
            return True
        if found:  # The stated ranges may lie where the screen does not look.
            return bool(self.setting.stated(sp.Tuple(left, right))) and not trial.lonely
        fewer, more = sorted((unknowns(left), unknowns(right)), key=len)
        return fewer <= more and all(x.is_Symbol for x in more - fewer)

    def _leanest(self, trial: Trial) -> Trial:
        """Without the definitions that it can do without."""
        for used in trial.used[::-1] if trial.used[1:] and trial.seems_to_hold else ():
            kept = [d for d in trial.used if d is not used]
            if len(kept) < len(trial.used) and (leaner := self.by(kept, kept)).seems_to_hold:
                trial = leaner
        return trial

    def _pass(self, trial: Trial) -> Outcome:
        judgement = taking_as_constant(self.confirmed(trial), self._constants())
        if trial.equation:
            ranges = "".join(judgement.reason.partition(", for ")[1:])
            reason = f"{FOLLOWS[trial.route]} {self.seen(trial.equation)}{ranges}"
            judgement = replace(judgement, reason=reason)
        is_rough = any(source.sign == "approx" for source in trial.uses)
        if trial.route == "unrolled" or is_rough:
            judgement = replace(judgement, verdict="agrees")
        is_root = (
            trial.route in ("root", "rest") and self.claim.left in self.setting.scope.displayed
        )
        is_special = is_root or any(used.is_special for used in trial.used)
        kind: Kind = "approximation" if is_rough or self.claim.sign == "approx" else "step"
        return Outcome(kind, judgement, trial.uses, is_special=is_special)

    def near_miss(self, trial: Trial, ground: Ground | None = None) -> Outcome | None:
        """The claim with one small edit, if it then holds as the trial would have it."""

        def as_before(claim: Statement) -> Trial:
            return self.by(trial.used, trial.used, claim=claim)

        if not letters(trial.pairs[0]) and not ground:  # Any number is one edit from another.
            return None
        is_even = not (trial.lost if ground else trial.lonely)
        return attempt(
            SEARCH_SECONDS, lambda: next(self._mended(ground or as_before, is_even), None)
        )

    def _mended(self, ground: Ground, may_drop: bool) -> Iterator[Outcome]:
        names = {x for x in letters(self.claim.sides) if x.is_Symbol}
        for which in ("right", "left")[: 2 - (self.role == "name")]:
            side = getattr(self.claim, which)

            def edited(new: sp.Expr, which: str = which) -> Statement:
                return replace(self.claim, **{which: new})

            def pairs(new: sp.Expr) -> edits.Pairs:
                return [
                    (with_value(left), with_value(right))
                    for left, right in ground(edited(new)).pairs
                ]

            for kind, new in edits.mended(side, pairs, names):
                claim = edited(new)
                is_idle = claim.left == claim.right and self.role != "link" and kind == "an index"
                is_less = kind != "an index" and unknowns(new) < unknowns(side)
                if is_idle or (is_less and not (may_drop and unknowns(new))):
                    continue
                if self.suggests(replace(trial := ground(claim), pairs=pairs(new))):
                    where = "" if which == "right" else f" on the left, to {formula_text(new)}"
                    found = Judgement("undecided", f"it would hold with {kind} changed{where}")
                    yield Outcome("step", found, trial.uses, True, None if where else new)


def undecided(reason: str, trial: Trial, is_suspect: bool = True) -> Outcome:
    return Outcome("step", Judgement("undecided", reason), trial.uses, is_suspect)


def witnessed(step: Step, trial: Trial, reason: str) -> Outcome:
    """Undecided and worth a look, with a witness if one is had at once."""
    found = attempt(2 * HINT_SECONDS, lambda: step.confirmed(trial))
    judgement = Judgement("undecided", reason, witness=found.witness if found else None)
    return Outcome("step", judgement, trial.uses, True)
