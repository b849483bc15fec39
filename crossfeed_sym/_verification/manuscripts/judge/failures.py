"""What to say of a relation that holds on no ground."""

from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._numeric.pointwise.compiler import OPERATORS
from crossfeed_sym._verification.manuscripts.judge import excuses, leads
from crossfeed_sym._verification.manuscripts.judge.algebra import (
    carried_out,
    solutions,
    tidied,
)
from crossfeed_sym._verification.manuscripts.judge.steps import Step, undecided, witnessed
from crossfeed_sym._verification.manuscripts.judge.trials import Trial, letters
from crossfeed_sym._verification.manuscripts.read import cues
from crossfeed_sym._verification.manuscripts.read.definitions import Definition
from crossfeed_sym._verification.manuscripts.read.scope import evolving
from crossfeed_sym._verification.manuscripts.read.usage import is_vague, unknowns
from crossfeed_sym._verification.manuscripts.record import Outcome

FAILS = {"rearranged": "follow from", "unrolled": "follow from", "rest": "hold at a rest point of"}


def failed(step: Step) -> Outcome | None:
    """None if the relation need not be a step: it may define a name, or be a premise."""
    if step.role == "name" and not _is_evaluation(step):
        return _unfollowed(step) or _restated(step)
    trial = step.plain if step.full.lonely and not step.plain.lonely else step.full
    if not trial.lonely and (step.role in ("link", "name") or _is_calculation(step, trial)):
        return _balanced(step, trial)
    if step.role == "link":
        return _unbalanced(step, trial)
    return _unfollowed(step) or _lone(step, step.plain if not step.plain.lonely else trial)


def _is_evaluation(step: Step) -> bool:
    """A function of this section, worked out at a place other than the start."""
    name, scope = step.claim.left, step.setting.scope
    if terms.kind(name) != "function" or all(x.is_Symbol or x == 0 for x in name.args):
        return False
    own = scope.known(name)[:1]
    is_plain = all(
        d.name != name and d.section == scope.section and not d.is_recurrence for d in own
    )
    return bool(own) and is_plain and not step.full.lonely


def _is_calculation(step: Step, trial: Trial) -> bool:
    """Arithmetic, calculus carried out, or the start of a chain; not a differential equation."""
    claim = step.claim
    if (variable := evolving(claim)) is not None and claim.right.has(variable):
        return False
    if not letters(trial.pairs[0]):
        return not all(map(leads.NUMBER.fullmatch, claim.written))
    is_marked = any(terms.is_operator(t, "int", "at") for t in claim.left.atoms(AppliedUndef))
    return is_marked or claim.left.has(*OPERATORS) or step.role == "first"


def _is_vague(trial: Trial) -> bool:
    """Whether operators, of which nothing is known, may be what relates the sides."""
    return sum(terms.kind(x) == "operator" for x in letters(trial.pairs[0])) > 1


def _balanced(step: Step, trial: Trial) -> Outcome:
    """The sides have the same unknowns, so the step differs unless there is an excuse."""
    judgement, near = step.confirmed(step.as_shares(trial)), step.near_miss(trial)
    if judgement.verdict != "differs":
        is_suspect = (
            trial.seems_to_fail and not _is_vague(trial) and "is meant by" not in judgement.reason
        )
        return near or Outcome(
            "step", replace(judgement, verdict="undecided"), trial.uses, is_suspect
        )
    corrected = near.corrected if near else None
    if found := excuses.excuse(step, trial, bool(near)):
        return replace(found, corrected=corrected if found.is_suspect else None)
    if corrected is None and not (done := tidied(carried_out(trial.pairs[0][0]))).has(*OPERATORS):
        corrected = None if step.claim.left.has(terms.operator("int").func) else done
    if corrected is not None and corrected.is_number and "." in step.claim.written[1]:
        corrected = sp.Float(sp.N(corrected), 6)
    reason = near.said if near else judgement.reason
    return Outcome("step", replace(judgement, reason=reason), trial.uses, True, corrected)


def _unbalanced(step: Step, trial: Trial) -> Outcome | None:
    """A link of a chain in which some unknown stands on one side alone."""
    claim, alone = step.claim, trial.lonely
    is_plain = not any(map(is_vague, alone))
    near = step.near_miss(trial) if is_plain else None
    if found := near or excuses.in_another_case(step, trial):
        return replace(found, is_suspect=not found.is_special)
    if is_plain and claim.right.is_Integer:  # A condition, as in dN/dt = rN(1 - N/K) = 0.
        return None
    is_suspect = is_plain and all(map(unknowns, claim.sides))
    if is_suspect and (
        found := excuses.holds_if(step, step.plain) or excuses.holds_if(step, trial)
    ):
        return found
    names = ", ".join(sorted(map(formula_text, alone))[:6])
    return undecided(f"nothing is known of {names}, on one side alone", trial, is_suspect)


def _lone(step: Step, trial: Trial) -> Outcome | None:
    """A slip must not turn a step into a premise."""
    claim, formula, ((left, _),) = step.claim, step.setting.formula, trial.pairs
    if (not formula.is_display and cues.is_supposed(formula)) or not letters(trial.pairs[0]):
        return None
    if len(trial.lonely) <= 2 and (near := step.near_miss(trial)):
        return _with_witness(step, trial, near)
    if trial.lonely or len(unknowns(left)) < 2 or not trial.seems_to_fail or _is_vague(trial):
        return None
    if evolving(claim) is not None or cues.CONDITION.search(cues.lead_in(formula)):
        return None
    reason = "it is no identity, though both sides have the same symbols"
    return excuses.holds_if(step, trial) or witnessed(step, trial, reason)


def _with_witness(step: Step, trial: Trial, near: Outcome, before: str = "") -> Outcome:
    return replace(witnessed(step, trial, before + near.said), corrected=near.corrected)


def _unfollowed(step: Step) -> Outcome | None:
    """It has the look of a consequence of an earlier equation, and is none."""
    setting, claim = step.setting, step.claim
    if not setting.formula.is_display and not setting.is_implied:
        return None
    own = [known.source for known in setting.scope.known(claim.left)]
    is_hedged = cues.APPROXIMATE.search(cues.lead_in(setting.formula, 2))
    unmended = None
    for ground, trial in step.consequences:
        is_number = step.role == "name" and not unknowns(claim.right)
        if (
            not trial.equation
            or (trial.equation in own and trial.route in ("root", "rearranged"))
            or trial.strangers
            or trial.lost > 2 - 2 * is_number
        ):
            continue
        reason = f"it does not {FAILS.get(trial.route, 'solve')} {step.seen(trial.equation)}"
        if trial.route == "course" and replace(trial, pairs=trial.pairs[:1]).seems_to_hold:
            reason = f"it solves {step.seen(trial.equation)}, but from another start"
        is_preceding = trial.equation in (*setting.cited, *setting.scope.equations[-1:])
        is_close = not trial.lost and (
            is_preceding or trial.route in ("course", "unrolled", "rest")
        )
        if near := step.near_miss(trial, ground):
            found = _with_witness(step, trial, near, f"{reason}; ")
            return _if_announced(step, trial, found) if is_preceding else found
        is_rough = any(source.sign == "approx" for source in trial.uses)
        if is_close and (is_hedged or is_rough or not trial.seems_to_fail):
            reason = f"it could not be derived from {step.seen(trial.equation)}"
            unmended = unmended or undecided(reason, trial, is_suspect=False)
        elif is_close and not (unmended and unmended.is_suspect):
            unmended = replace(witnessed(step, trial, reason), corrected=_solved(step, trial))
            unmended = _if_announced(step, trial, unmended) if is_preceding else unmended
    return unmended


def _solved(step: Step, trial: Trial) -> sp.Expr | None:
    if trial.route != "root" or not trial.equation:
        return None
    roots = solutions(trial.equation.gap, step.claim.left)
    return tidied(roots[0]) if len(roots) == 1 else None


def _if_announced(step: Step, trial: Trial, found: Outcome) -> Outcome:
    """It differs if its author says that it follows exactly from the equation just before."""
    setting, formula = step.setting, step.setting.formula
    lead_in = cues.lead_in(formula)
    is_said = setting.is_implied or (setting.is_first and cues.SOLVING.search(lead_in))
    is_hedged = cues.APPROXIMATE.search(cues.around(formula)) or cues.SPECIAL.search(lead_in)
    if not is_said or is_hedged or setting.is_qualified:
        return found
    is_exact = all(source.sign == "=" for source in trial.uses) and "." not in step.claim.written[1]
    is_settled = all(not d.is_special and d.section == setting.scope.section for d in trial.used)
    if not (is_exact and is_settled and trial.seems_to_fail) or trial.route == "unrolled":
        return found
    judgement = step.confirmed(
        replace(trial, pairs=trial.pairs[: 1 if trial.route == "course" else None])
    )
    if judgement.verdict != "differs":
        return found
    remark = "The witness gives the two sides of what it should satisfy."
    return replace(found, judgement=replace(judgement, reason=found.said, remarks=(remark,)))


def _is_reused(step: Step) -> bool:
    """Whether the name has stood for other things before, as the f of a list of densities has."""
    lapsed = [d for d in step.setting.scope.lapsed(step.claim.left) if d.span == "chapter"]
    return len({frozenset(unknowns(d.value)) for d in lapsed}) > 1


def _restated(step: Step) -> Outcome | None:
    """A name given a new, unequal value may belong to a new model."""
    claim, scope = step.claim, step.setting.scope
    known = scope.known(claim.left)
    trial = min([*step.restatements, step.full], key=lambda t: len(t.lonely))
    alone = trial.lonely
    if step.is_new_name or not trial.used or (alone and not (known and unknowns(claim.right))):
        return None
    old = next((d for d in trial.used if d in known), trial.used[0])
    if isinstance(claim.left, sp.Derivative) and scope.known(claim.left.expr) and alone:
        return None  # A new model, after the solution of the last.
    if known and (old.value.is_number or (old.is_special and alone)):
        return None
    reason = f"it does not follow from {step.seen(old.source)}"
    if known:
        reason = f"{formula_text(claim.left)} has another value than on {step.seen(old.source)}"
    return _other_value(step, trial, old, reason)


def _other_value(step: Step, trial: Trial, old: Definition, reason: str) -> Outcome:
    claim, scope, alone = step.claim, step.setting.scope, trial.lonely
    if leads.is_rounding(*trial.pairs[0], [claim]):
        return undecided(f"{reason}, by a rounding", trial, is_suspect=False)
    if old.section != scope.section and len({d.section for d in scope.lapsed(claim.left)}) > 1:
        return undecided(reason, trial, is_suspect=False)  # Each section has its own.
    whole = step.by()
    for case in [trial] * (len(alone) <= 2) + [whole] * (whole != trial and not whole.lonely):
        if near := step.near_miss(case):
            return _with_witness(step, case, near, f"{reason}; ")
    if cues.APPROXIMATE.search(cues.lead_in(step.setting.formula)):
        return undecided(f"{reason}; it may be an approximation", trial, is_suspect=False)
    if _is_reused(step):
        return undecided(reason, trial, is_suspect=False)
    lead = excuses.in_another_case(step, trial) or (
        len(alone) <= 1 and excuses.holds_if(step, trial)
    )
    if lead:  # Most often the name is worked out for one case.
        found = undecided(f"{reason}; {lead.said}", trial, not (alone and lead.is_special))
        return replace(found, uses=lead.uses)
    if not alone:
        return witnessed(step, trial, reason)
    is_near = old.section == scope.section and len(alone) <= 2
    is_near &= not any(map(is_vague, alone))
    return undecided(reason, trial, is_near)
