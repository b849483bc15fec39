"""What to say of a relation that holds on no ground. An author stops reading false alarms."""

import re
from dataclasses import replace

import sympy as sp

from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.manuscripts import cues, leads, screen
from crossfeed_sym._verification.manuscripts.algebra import CALCULUS, attempt, carried_out, tidied
from crossfeed_sym._verification.manuscripts.approximations import approximated
from crossfeed_sym._verification.manuscripts.grounds import Trial, unknowns
from crossfeed_sym._verification.manuscripts.record import Outcome, Statement
from crossfeed_sym._verification.manuscripts.scope import evolving
from crossfeed_sym._verification.manuscripts.steps import SEARCH_SECONDS, Step, lonely


def failed(step: Step) -> Outcome | None:
    """None if the relation need not be a step: it may define a name, or be a premise."""
    if step.role == "name":
        return _unfollowed(step) or _restated(step)
    is_balanced = not lonely(step.plain) or not lonely(step.full)
    if step.role == "link" or (is_balanced and _is_calculation(step)):
        return _unbalanced(step) if not is_balanced else _balanced(step)
    return _unfollowed(step) or _lone(step, is_balanced)


def _undecided(reason: str, trial: Trial, is_suspect: bool = True) -> Outcome:
    return Outcome("step", Judgement("undecided", reason), trial.uses, is_suspect)


def _listed(names: set[sp.Expr]) -> str:
    return ", ".join(sorted(map(formula_text, names))[:6])


def _is_calculation(step: Step) -> bool:
    """Arithmetic, calculus carried out, or the start of a chain that is no equation to solve."""
    claim, ((left, right),) = step.claim, step.full.pairs
    if evolving(claim) is not None and claim.right.has(evolving(claim)):
        return False
    if not unknowns(left) | unknowns(right):
        return not all(map(leads.NUMBER.fullmatch, claim.written))
    has_calculus = [
        side.has(*CALCULUS) or "int[]" in str(side) or "at[]" in str(side) for side in claim.sides
    ]
    return has_calculus[0] or step.role == "first"


def _near_miss(step: Step, trial: Trial, may_swap: bool = True) -> Outcome | None:
    return step.mended(lambda claim: step.by(claim, first=trial.used, only=trial.used), may_swap)


def _balanced(step: Step) -> Outcome:
    """The sides have the same unknowns, so it differs unless there is an excuse."""
    trial = step.plain if lonely(step.full) else step.full
    ((left, right),) = trial.pairs
    judgement = step.confirmed(trial)
    near = _near_miss(step, trial)
    if judgement.verdict != "differs":
        unsure = replace(judgement, verdict="undecided")
        return near or Outcome("step", unsure, trial.uses, _fails(trial) and not _is_vague(trial))
    if excuse := _excuse(step, trial, near):
        return replace(excuse, corrected=near.corrected if near and excuse.is_suspect else None)
    corrected = near.corrected if near else None
    if corrected is None and (done := tidied(carried_out(left))) != step.claim.left:
        corrected = None if done.has(*CALCULUS) else done
    reason = near.judgement.reason if near and near.judgement else judgement.reason
    return Outcome("step", replace(judgement, reason=reason), trial.uses, True, corrected)


def _fails(trial: Trial) -> bool:
    found = list(screen.matches(*trial.pairs[0]))
    return bool(found) and not any(found)


def _is_vague(trial: Trial) -> bool:
    """Whether operators, of which nothing is known, may be what relates the sides."""
    ((left, right),) = trial.pairs
    operators = {x for x in unknowns(left) | unknowns(right) if terms.kind(x) == "operator"}
    return len(operators) > 1


def _excuse(step: Step, trial: Trial, near: Outcome | None) -> Outcome | None:
    """A reason why a step that has a witness against it may be right after all."""
    claim, setting, ((left, right),) = step.claim, step.setting, trial.pairs
    if leads.is_rounding(left, right, [t for s in (*trial.uses, claim) for t in s.written], False):
        return _undecided(
            "the sides are equal only up to the rounding of decimals",
            trial,
            near is not None or not unknowns(left),
        )
    if any(screen.matches(carried_out(left), carried_out(right))):
        return _undecided("it holds for some values only; assume their range", trial)
    for words, *pair in leads.other_readings(left, right):
        if step.confirmed(Trial([(pair[0], pair[1])])).holds:
            return _undecided(f"it holds if {words}", trial, is_suspect=False)
    if found := _in_another_case(step, trial) or _holds_if(
        step, trial if lonely(step.plain) else step.plain
    ):
        return found
    if cues.APPROXIMATE.search(cues.around(setting.formula)):
        if (rough := approximated(step)).holds and rough.judgement:
            return _undecided(f"it is only an approximation: {rough.judgement.reason}", trial)
    if doubt := _doubt(step, trial, near):
        return replace(
            _undecided("", trial),
            judgement=replace(
                step.confirmed(trial), verdict="undecided", reason=f"the sides differ, but {doubt}"
            ),
        )
    return None


def _doubt(step: Step, trial: Trial, near: Outcome | None) -> str:
    claim, setting, ((left, right),) = step.claim, step.setting, trial.pairs
    words = cues.lead_in(setting.formula)
    if cues.DENIED.search(cues.around(setting.formula)):
        return "the text may mean them to"
    if any(source.sign == "approx" for source in trial.uses) and lonely(step.plain):
        return "an approximation was used"
    if terms.is_array(claim.sides):
        return "they may be matrices"
    letters = unknowns(left) | unknowns(right)
    is_condition = cues.CONDITION.search(words) and (not near or len(letters) == 1)
    if letters and (
        is_condition
        or (
            step.role == "first"
            and not near
            and len(letters) == 1
            and not claim.left.has(*CALCULUS)
        )
    ):
        return "this may be an equation to solve"
    for used in trial.used if lonely(step.plain) else ():
        is_stale = used.section != setting.scope.section or (
            used.is_special and used.span != "paragraph"
        )
        if is_stale and not near:
            return f"{used.source.place.seen_from(claim.place)} may no longer apply"
    return ""


def _in_another_case(step: Step, trial: Trial) -> Outcome | None:
    """It may hold for a special value, under a condition, or with a name's former value."""
    scope = step.setting.scope
    cases = [step.by(), step.by(first=step.ahead)]
    cases += [step.by(first=[old]) for used in trial.used for old in scope.other_values(used)]
    cases += [step.by(first=[old]) for x in lonely(trial) for old in scope.lapsed(x)]
    cases += [ground(step.claim) for _, ground in step.consequences]
    for case in cases:
        sources = [source for source in case.uses if source not in trial.uses]
        is_idle = all(screen.seems_to_hold(a, sp.S.Zero) for a, _ in case.pairs)
        if sources and not is_idle and case.seems_to_hold and step.confirmed(case).holds:
            lines = " and ".join(
                dict.fromkeys(s.place.seen_from(step.claim.place) for s in sources)
            )
            return _undecided(f"it holds if {lines} applies here", case)
    return None


def _holds_if(step: Step, trial: Trial) -> Outcome | None:
    ((left, right),) = trial.pairs

    def search() -> Outcome | None:
        for x, value in leads.unstated_values(left, right, lonely(trial)):
            if step.confirmed(
                Trial([(left.xreplace({x: value}), right.xreplace({x: value}))])
            ).holds:
                return _undecided(f"it holds if {formula_text(x)} = {formula_text(value)}", trial)
        return _shares_in_derivative(step)

    return attempt(SEARCH_SECONDS, search)


def _shares_in_derivative(step: Step) -> Outcome | None:
    """An unstated q = 1 - p must go in before the derivative by p is taken."""
    claim = step.claim
    for rate in claim.sides.atoms(sp.Derivative):
        for x in sorted(rate.expr.free_symbols - set(rate.variables), key=str):
            value = 1 - rate.variables[0]
            left, right = claim.sides.xreplace({x: value})
            trial = step.by(replace(claim, left=left, right=right))
            if trial.seems_to_hold and step.confirmed(trial).holds:
                return _undecided(f"it holds if {formula_text(x)} = {formula_text(value)}", trial)
    return None


def _unbalanced(step: Step) -> Outcome | None:
    """A link of a chain in which some unknown stands on one side alone."""
    claim, trial = step.claim, step.full
    alone = lonely(trial)
    is_vague = any(terms.kind(x) == "operator" or isinstance(x, sp.Derivative) for x in alone)
    is_number = not all(map(unknowns, claim.sides))
    near = _near_miss(step, trial, may_swap=False) if not is_vague else None
    if found := near or _in_another_case(step, trial):
        return found
    if claim.right == 0 or (is_number and not is_vague and claim.right.is_Integer):
        return None
    found = None if is_vague or is_number else _holds_if(step, step.plain) or _holds_if(step, trial)
    reason = f"nothing is known of {_listed(alone)}, on one side alone"
    is_symbolic = all(x.is_Symbol for x in alone)
    return found or _undecided(reason, trial, is_symbolic and not is_number and not is_vague)


def _lone(step: Step, is_balanced: bool) -> Outcome | None:
    """A slip must not turn a step into a premise."""
    claim, formula = step.claim, step.setting.formula
    if not formula.is_display and cues.is_supposed(formula):
        return None
    trial = step.plain if not lonely(step.plain) else step.full
    ((left, right),) = trial.pairs
    if not unknowns(left) | unknowns(right):
        return None
    if len(lonely(trial)) <= 2 and (near := _near_miss(step, trial, may_swap=is_balanced)):
        return near
    if is_balanced and len(unknowns(left)) > 1 and _fails(trial) and not _is_vague(trial):
        if found := _holds_if(step, trial):
            return found
        if evolving(claim) is None and not cues.CONDITION.search(cues.lead_in(formula)):
            return _witnessed(
                step, trial, "it is no identity, though both sides have the same symbols"
            )
    return None


def _witnessed(step: Step, trial: Trial, reason: str) -> Outcome:
    judgement = replace(step.confirmed(trial), verdict="undecided", reason=reason, digits=None)
    return Outcome("step", judgement, trial.uses, True)


def _unfollowed(step: Step) -> Outcome | None:
    """It has the look of a consequence of an earlier equation, and is none."""
    if not step.setting.formula.is_display and not step.setting.is_implied:
        return None
    unmended = None
    for equation, ground in step.consequences[:4]:
        trial = ground(step.claim)
        if not trial.pairs or not trial.equation or not _restates(step, equation, trial):
            continue
        line = trial.equation.place.seen_from(step.claim.place)
        verb = "solve" if trial.how == "it solves" else "follow from"
        reason = (
            f"it is no rest point of {line}"
            if "rest" in trial.how
            else f"it does not {verb} {line}"
        )
        near = step.mended(ground, may_swap=False)
        is_close = _is_preceding(step, trial) and not _strangers(step, equation, trial, both=True)
        if near and near.judgement:
            reason += f"; {near.judgement.reason}"
        elif trial.seems_to_hold or cues.APPROXIMATE.search(cues.lead_in(step.setting.formula, 2)):
            if is_close:
                return _undecided(f"it could not be derived from {line}", trial, is_suspect=False)
            continue
        elif not is_close and not (
            trial.is_sample
            or "rest" in trial.how
            or (evolving(equation) is not None and trial.how == "it solves")
        ):
            continue
        found = replace(_witnessed(step, trial, reason), corrected=near.corrected if near else None)
        if near and _is_announced(step, trial) and step.confirmed(trial).verdict == "differs":
            return replace(found, judgement=replace(step.confirmed(trial), reason=reason))
        if near:
            return found
        unmended = unmended or found
    return unmended


def _strangers(step: Step, equation: Statement, trial: Trial, both: bool = False) -> set[sp.Basic]:
    """The symbols of the claim that the equation lacks, and perhaps the converse too."""
    values = sp.Tuple(*(d.value for d in trial.used)).free_symbols
    names = sp.Tuple(*(d.name for d in trial.used)).free_symbols
    new, old = (unknowns(s.gap) | values for s in (step.claim, equation))
    return (new ^ old if both else new - old) - names


def _restates(step: Step, equation: Statement, trial: Trial) -> bool:
    if trial.is_sample or (evolving(equation) is not None and trial.how == "it solves"):
        known = equation.sides.free_symbols | step.claim.left.free_symbols
        new = sp.Tuple(*trial.pairs[0]).free_symbols - known
        used = sp.Tuple(*(d.value for d in trial.used)).free_symbols
        lost = {x for x in unknowns(equation.gap) if x.is_Symbol} - step.claim.sides.free_symbols
        lost -= {d.name for d in trial.used} | {evolving(equation)}
        return len(new - used) <= 2 and len(lost) <= 1
    return not _strangers(step, equation, trial) and bool(
        unknowns(step.claim.right) or step.role != "name" or len(unknowns(equation.gap)) == 1
    )


def _is_preceding(step: Step, trial: Trial) -> bool:
    return trial.equation in (*step.setting.cited, *step.setting.scope.equations[-1:])


def _is_announced(step: Step, trial: Trial) -> bool:
    """Whether the author says that it follows exactly from the equation just before."""
    setting = step.setting
    words = cues.lead_in(setting.formula, 2)
    is_first = step.claim.place.line <= setting.formula.place().line + 1
    is_said = setting.is_implied or (
        is_first and cues.SOLVING.search(cues.lead_in(setting.formula))
    )
    is_hedged = cues.APPROXIMATE.search(cues.around(setting.formula)) or cues.SPECIAL.search(words)
    is_exact = all(source.sign == "=" for source in trial.uses) and "." not in step.claim.written[1]
    return bool(is_said) and not is_hedged and is_exact and _is_preceding(step, trial)


def _restated(step: Step) -> Outcome | None:
    """A name given a new, unequal value may belong to a new model."""
    claim, trial = step.claim, step.full
    known = step.setting.scope.known(claim.left)
    if step.is_new_name or (not known and lonely(trial)):
        return None
    if not unknowns(claim.right) and (lonely(trial) or not known or known[0].value.is_number):
        return None
    if not known:
        return (
            _near_miss(step, trial)
            or _witnessed(
                step, trial, f"it does not follow from {trial.uses[0].place.seen_from(claim.place)}"
            )
            if trial.uses
            else None
        )
    old = next((d for d in trial.used if d in known), known[0])
    if (old.is_special and unknowns(claim.right)) or old.span == "paragraph":
        return None
    reason = f"{formula_text(claim.left)} has another value than on {old.source.place.seen_from(claim.place)}"
    ((left, right),) = trial.pairs
    if leads.is_rounding(left, right, claim.written, False):
        return _undecided(f"{reason}, by a rounding", trial, is_suspect=False)
    alone = lonely(trial)
    lead = _near_miss(step, trial) if len(alone) <= 2 else None
    lead = (
        lead
        or _in_another_case(step, trial)
        or (_holds_if(step, trial) if len(alone) <= 1 else None)
    )
    if lead and lead.judgement:
        is_case = (
            bool(alone)
            and lead.corrected is None
            and bool(re.search(r"= [-\d/]+$|applies here$", lead.judgement.reason))
        )
        return replace(
            lead,
            is_suspect=not is_case,
            judgement=replace(lead.judgement, reason=f"{reason}; {lead.judgement.reason}"),
        )
    if not alone:
        return _witnessed(step, trial, reason)
    is_vague = any(not x.is_Symbol and terms.kind(x) != "sequence" for x in alone)
    return _undecided(reason, trial, old.section == step.setting.scope.section and not is_vague)
