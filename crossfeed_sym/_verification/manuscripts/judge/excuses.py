"""Why a step that fails may be right after all. An author stops reading false alarms."""

import re
from dataclasses import replace

import sympy as sp

from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._numeric.pointwise.compiler import OPERATORS
from crossfeed_sym._verification.manuscripts.judge import leads, screen
from crossfeed_sym._verification.manuscripts.judge.algebra import attempt, with_value
from crossfeed_sym._verification.manuscripts.judge.approximations import approximated
from crossfeed_sym._verification.manuscripts.judge.steps import (
    SEARCH_SECONDS,
    Step,
    undecided,
    witnessed,
)
from crossfeed_sym._verification.manuscripts.judge.trials import Trial, letters
from crossfeed_sym._verification.manuscripts.read import cues
from crossfeed_sym._verification.manuscripts.record import Outcome


def excuse(step: Step, trial: Trial, is_near_miss: bool) -> Outcome | None:
    """For a step with a witness against it, and the same unknowns on both sides."""
    ((left, right),) = trial.pairs
    if found := _rounded(step, trial):
        return found
    ranged = sp.Tuple(*step.setting.scope.assumed).free_symbols
    is_ranged = bool(ranged) and sp.Tuple(left, right).free_symbols <= ranged
    if not is_ranged and any(screen.matches(with_value(left), with_value(right))):
        return witnessed(step, trial, "it holds for some values only; assume their range")
    for words, (a, b) in leads.other_readings(sp.Tuple(left, right)):
        if screen.may_hold(a, b) and step.confirmed(Trial([(a, b)])).holds:
            return undecided(f"it holds if {words}", trial, is_suspect=False)
    first = trial if step.plain.lonely else step.plain
    if found := in_another_case(step, trial) or holds_if(step, first) or roughly(step, trial):
        return found
    doubt = _misreading(step, trial) or _doubt(step, trial, is_near_miss)
    return witnessed(step, trial, f"the sides differ, but {doubt}") if doubt else None


def _rounded(step: Step, trial: Trial) -> Outcome | None:
    claim, ((left, right),) = step.claim, trial.pairs
    scale = 100 if claim.written[1].endswith("%") and "." not in claim.written[1] else 1
    is_whole = (scale * right).is_Integer and (abs(right) >= 10 or scale > 1)
    if is_whole and left.is_number and not (scale * left).is_Integer:
        gap = scale * abs(screen.points(left)[0].value(left - right))
        if gap < 1:
            return undecided("the right side is rounded to a whole number", trial, gap > 0.5)
    if not leads.is_rounding(left, right, [*trial.uses, claim]):
        return None
    is_carried = re.search(r"[1-9]\.?\d\.?\d", " ".join(re.findall(r"\d*\.\d+", claim.written[0])))
    return undecided(
        "the sides are equal only up to the rounding of decimals", trial, not is_carried
    )


def _misreading(step: Step, trial: Trial) -> str:
    claim, formula = step.claim, step.setting.formula
    if terms.is_array(claim.sides):
        return "they may be matrices"
    if leads.has_open_range(claim):
        return "a sum does not say where it starts"
    if leads.may_be_differential(claim):
        return "a differential may have been read as a factor"
    is_bare = not formula.is_display and not letters(trial.pairs[0])
    return "they may be in different units" * (is_bare and leads.is_change_of_unit(*trial.pairs[0]))


def _doubt(step: Step, trial: Trial, is_near_miss: bool) -> str:
    claim, formula, count = step.claim, step.setting.formula, len(letters(trial.pairs[0]))
    if cues.DENIED.search(cues.around(formula)):
        return "the text may mean them to"
    if step.setting.is_qualified:
        return "what is written beside them may be a condition"
    is_single = count == 1 and not claim.left.has(*OPERATORS)
    is_said = count and cues.CONDITION.search(cues.lead_in(formula))
    is_linear = claim.right.as_coeff_Mul()[1].is_Symbol and claim.left.is_rational_function()
    looks_so = is_single and (step.role == "first" or is_linear)
    if (is_said and is_single) or ((is_said or looks_so) and not is_near_miss):
        return "this may be an equation to solve"
    for used in trial.used if step.plain.lonely else ():
        if used.source.sign == "approx":
            return f"{step.seen(used.source)} is an approximation"
        is_old = used.section != step.setting.scope.section or used.span == "section"
        if is_old and not is_near_miss:
            return f"{step.seen(used.source)} may no longer apply"
    return ""


def roughly(step: Step, trial: Trial) -> Outcome | None:
    """An equals sign may stand for an approximation, where the text speaks of one."""
    if not (
        step.setting.is_qualified or cues.APPROXIMATE.search(cues.around(step.setting.formula))
    ):
        return None
    rough = attempt(SEARCH_SECONDS, lambda: approximated(step))
    if rough and rough.judgement and rough.holds:
        return undecided(f"it is only an approximation: {rough.judgement.reason}", trial)
    return None


def in_another_case(step: Step, trial: Trial) -> Outcome | None:
    """It may hold for a special value, under a condition, or with a name's former value."""
    scope = step.setting.scope
    former = [old for used in trial.used for old in scope.other_values(used)]
    lapsed = [scope.lapsed(x) for x in sorted(trial.lonely, key=str)]
    former += [old for own in lapsed for old in own]
    cases = [step.by(), step.by(step.ahead), *(step.by([old]) for old in former[:8])]
    cases += [step.by([own[0] for own in lapsed if own])]
    for case in cases + [found for _, found in step.consequences]:
        lines = dict.fromkeys(step.seen(source) for source in case.uses if source not in trial.uses)
        if lines and not case.is_idle and step.suggests(case):
            verb = "apply" if len(lines) > 1 else "applies"
            found = undecided(f"it holds if {' and '.join(lines)} {verb} here", case)
            return replace(
                found, is_special=all(d.is_special or d in trial.used for d in case.used)
            )
    return None


def holds_if(step: Step, trial: Trial) -> Outcome | None:
    """A name may have been replaced by a value that the text does not state."""
    return attempt(SEARCH_SECONDS, lambda: _unstated(step, trial))


def _unstated(step: Step, trial: Trial) -> Outcome | None:
    claim, ((left, right),) = step.claim, trial.pairs
    cases = (
        (x, value, Trial([(left.xreplace({x: value}), right.xreplace({x: value}))]))
        for x, value in leads.guesses(left, right, trial.lonely)
        if not step.setting.scope.known(x)
    )
    shares = (  # An unstated q = 1 - p must go in before the derivative by p is taken.
        (
            x,
            1 - p,
            step.by(
                claim=replace(
                    claim,
                    left=claim.left.xreplace({x: 1 - p}),
                    right=claim.right.xreplace({x: 1 - p}),
                )
            ),
        )
        for rate in claim.sides.atoms(sp.Derivative)
        for p in rate.variables[:1]
        for x in sorted(rate.expr.free_symbols - {p}, key=str)
    )
    totals = ((x, sp.S.One, Trial([(a, b)])) for x, a, b in leads.as_shares(left, right))
    for source in (shares, totals, cases):
        for x, value, case in source:
            if case.seems_to_hold and not case.is_idle and step.suggests(case):
                found = undecided(f"it holds if {formula_text(x)} = {formula_text(value)}", trial)
                return replace(found, is_special=value.is_number)
    return None
