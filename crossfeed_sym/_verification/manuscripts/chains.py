"""One chain, link by link: which kind each link is, and what it leaves in force."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import sympy as sp

from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.reading.chains import Chain, Side, Sign
from crossfeed_sym._formulas.reading.signs import EQUALS
from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.judge.series import remainders
from crossfeed_sym._verification.manuscripts.judge import leads
from crossfeed_sym._verification.manuscripts.judge.algebra import attempt
from crossfeed_sym._verification.manuscripts.judge.approximations import approximated
from crossfeed_sym._verification.manuscripts.judge.failures import failed
from crossfeed_sym._verification.manuscripts.judge.ranges import LATE
from crossfeed_sym._verification.manuscripts.judge.setting import Setting
from crossfeed_sym._verification.manuscripts.judge.steps import Role, Step
from crossfeed_sym._verification.manuscripts.read import cues
from crossfeed_sym._verification.manuscripts.read.definitions import (
    Definition,
    Span,
    gives_value,
    last_share,
)
from crossfeed_sym._verification.manuscripts.read.formulas import cause
from crossfeed_sym._verification.manuscripts.read.scope import evolving
from crossfeed_sym._verification.manuscripts.read.usage import is_name, unknowns
from crossfeed_sym._verification.manuscripts.record import Entry, Kind, Outcome, Statement

STEP_SECONDS = 8
NO_FORMULAS = "matrices, lists and conditions are not compared"
DEFINES = (r"\equiv", "≡", "=:", r"\eqqcolon")


@dataclass
class Walk:
    """``head`` is the first side of the chain, which a later display may continue."""

    setting: Setting
    head: Side
    last: Side
    links: int = 0
    head_sign: str = "="  # Between the head and the last side.
    is_identity: bool = True
    slip: Statement | None = None  # The last link, if it differs.
    defined: list[Definition] = field(default_factory=list)

    def through(self, chain: Chain) -> Iterator[Entry]:
        formula = self.setting.formula
        equation = None
        if not self.links:
            self.head = self.last = self._settled(self.head)
        for sign, right in zip(chain.signs, chain.sides[1:], strict=True):
            right = self._settled(right)
            left, self.last = self.last, right
            place, label = formula.place(sign.start), formula.label(sign.start)
            text = " ".join(f"{left.text} {sign.text} {right.text}".split())
            claim = None
            if left.is_formula and right.is_formula:
                claim = Statement(
                    left.value, sign.kind, right.value, place, (left.text, right.text)
                )
                outcome = self._link(claim, sign, left, right, len(chain.signs))
                outcome = self._after_slip(claim, outcome)
            else:
                outcome = self._without_formulas(left, right)
            if sign.kind != "=" and self.head_sign in EQUALS:
                self.head_sign = sign.kind
            self.is_identity &= outcome.holds and not outcome.uses
            if claim and outcome.kind == "premise" and self.links and sign.kind == "=":
                equation = claim, label
            elif self.head.is_formula and right.is_formula and self.head_sign in EQUALS:
                written = (self.head.text, right.text)
                whole = Statement(self.head.value, self.head_sign, right.value, place, written)
                self._name(whole, outcome)
                equation = None if self.is_identity else (whole, label or (equation or ("", ""))[1])
            self.links += 1
            yield Entry(place, label, text, formula.is_display, claim, outcome)
        if equation and not formula.is_aside:
            self._remember(*equation)

    def _after_slip(self, claim: Statement, outcome: Outcome) -> Outcome:
        """A wrong side spoils two links, and the side after it needs no correction."""
        slip, self.slip = self.slip, claim if outcome.verdict == "differs" else None
        if not (slip and self.slip and outcome.judgement and slip.right == claim.left):
            return outcome
        across = Step(replace(claim, left=slip.left), "link", self.setting)
        if not (found := attempt(STEP_SECONDS, across.passed)) or not found.holds:
            return outcome
        reason = "the slip is in its left side: the right side agrees with the one before that"
        return replace(outcome, judgement=replace(outcome.judgement, reason=reason), corrected=None)

    def _settled(self, side: Side) -> Side:
        """A side such as f(1/2N) is no product, if the text has defined the function."""
        if terms.kind(side.other) == "function" and self.setting.scope.known(side.other):
            return replace(side, value=side.other, other=None, doubts=())
        return side

    def _without_formulas(self, left: Side, right: Side) -> Outcome:
        if self.links == 0 and left.is_formula and self.setting.formula.is_display:
            self.setting.scope.supersede(left.value)  # Its newest value is not known.
        for side in (left, right):
            if side.error or side.value is None:
                return Outcome(
                    "unread", reason=cause(side.error) if side.error else "it continues no equation"
                )
        if self.links == 0 and left.is_formula and is_name(left.value):
            return Outcome("definition")
        return Outcome("unread", reason=NO_FORMULAS)

    def _link(self, claim: Statement, sign: Sign, left: Side, right: Side, length: int) -> Outcome:
        role = self._role(claim, length)
        outcome, doubts = self._judged(claim, role, sign), left.doubts + right.doubts
        if outcome.judgement and doubts and not outcome.holds:
            a, b = left.read_otherwise, right.read_otherwise
            other = self._judged(replace(claim, left=a, right=b), role, sign)
            if other.verdict != outcome.verdict:
                said = f"read the other way, it {'holds' if other.holds else 'is undecided'}"
                is_suspect = outcome.is_suspect and not other.holds
                outcome = Outcome(outcome.kind, Judgement("undecided", said), (), is_suspect)
        if judgement := outcome.judgement:
            notes = (*left.remarks, *right.remarks, *(f"{doubt}." for doubt in doubts))
            outcome = replace(outcome, judgement=judgement.noting(*notes))
        if not self.setting.formula.is_display and outcome.verdict == "undecided":
            outcome = replace(outcome, is_suspect=outcome.corrected is not None)
        new = claim.right if self.links else claim.sides
        oddity = next(leads.oddities(new), "")
        return replace(outcome, is_suspect=True, oddity=oddity) if oddity else outcome

    def _role(self, claim: Statement, length: int) -> Role:
        name, scope = claim.left, self.setting.scope
        if gives_value(claim):
            if isinstance(name, sp.Derivative) and not scope.known(name):
                is_new = scope.expansion().of(name) == name or claim.right.has(name.expr)
            else:
                is_new = not scope.known(name) and terms.kind(name) != "operator"
                is_listed = (
                    self.head.is_formula
                    and is_name(self.head.value)
                    and terms.kind(name) in ("", "sequence")
                )
                is_new |= not self.links or (is_listed and not unknowns(claim.right))
            if is_new:
                return "name"
        return "link" if self.links else "first" if length > 1 else "lone"

    def _judged(self, claim: Statement, role: Role, sign: Sign) -> Outcome:
        is_model = role == "name" and isinstance(claim.left, sp.Derivative)
        given = Outcome("definition" if role == "name" and not is_model else "premise")
        if claim.sign not in EQUALS:
            return Outcome("premise")
        if role == "name" and not self.setting.formula.is_display and not self.setting.is_implied:
            return given
        step = Step(claim, role, self.setting)

        def work() -> Outcome:
            if found := None if remainders(claim.sides) else step.passed():
                return found
            if self._names_the_rest(step, sign):
                return Outcome("definition")
            if claim.left.is_NumberSymbol:  # It may be a variable, as the pi of genetics is.
                return rough if (rough := approximated(step)).holds else given
            is_decimal = claim.right.is_Rational and "." in claim.written[1]
            is_rough = claim.sign == "approx" or remainders(claim.sides)
            if (is_rough or is_decimal) and not step.is_new_name:
                rough = approximated(step)
                if is_rough or rough.holds:
                    return rough
            return failed(step) or given

        kind: Kind = "step" if claim.sign == "=" else "approximation"
        late = Outcome(kind, Judgement("undecided", LATE))
        return attempt(STEP_SECONDS, work) or (
            given if role == "name" and step.is_new_name else late
        )

    def _names_the_rest(self, step: Step, sign: Sign) -> bool:
        """A new name on the right, at the end of a chain or after a sign that defines."""
        claim, scope = step.claim, self.setting.scope
        name = claim.right
        is_plain = name.is_Symbol or terms.is_applied(name)
        if step.role == "name" or not is_plain or scope.known(name):
            return False
        if step.full.pairs[0][0].has(name) or not (self.links or sign.text in DEFINES):
            return False
        is_special = name in scope.displayed
        self._define(replace(claim, left=name, right=claim.left), True, is_special)
        return True

    def _name(self, whole: Statement, outcome: Outcome) -> None:
        """The head, and each name on the way, takes the newest side as its value."""
        scope = self.setting.scope
        is_first = not self.defined
        aliases = [d.value for d in self.defined if terms.kind(d.value) in ("", "function")]
        own = [x for x in aliases if all(d in self.defined for d in scope.known(x))]
        for name in dict.fromkeys([whole.left, *(x for x in own if not x.has(sp.Derivative))]):
            if not is_name(name) or whole.right.has(name) or name == whole.right:
                continue
            if isinstance(name, sp.Derivative) and not outcome.holds and whole.right.has(name.expr):
                scope.supersede(name.expr)  # A new model, which the old solution does not solve.
            replaces = is_first and not outcome.holds
            self._define(replace(whole, left=name), replaces, outcome.holds and outcome.is_special)

    def _define(
        self, source: Statement, replaces: bool, is_special: bool, written: Statement | None = None
    ) -> None:
        scope, formula = self.setting.scope, self.setting.formula
        if formula.is_aside:
            return
        name, value = source.left, source.right
        span: Span = "chapter"
        if not formula.is_display:
            is_known = name in scope.displayed or bool(
                [d for d in scope.known(name) if d not in self.defined]
            )
            is_lasting = cues.is_named(formula) or not (is_known or cues.is_supposed(formula))
            if not (unknowns(value) and is_lasting) or (is_name(value) and is_known):
                span, is_special = "paragraph", True
        elif not unknowns(value) or is_special:
            span, is_special = "section", True
        if self.defined and self.defined[0].name == name and self.defined[0].is_special:
            span, is_special = self.defined[0].span, True
        definition = Definition(
            name, value, written or source, span, is_special, self.setting.where
        )
        if not definition.is_recurrence and not isinstance(name, sp.Derivative):
            expansion = scope.expansion(special=False, without=scope.known(name))
            if expansion.of(value).has(name):
                definition.rivals = {d for d in expansion.used if d.value.has(name)}
                for rival in definition.rivals:
                    rival.rivals.add(definition)
        scope.define(definition, replaces)
        self.defined.append(definition)

    def _remember(self, equation: Statement, label: str) -> None:
        scope, formula = self.setting.scope, self.setting.formula
        share = last_share(equation)
        is_meant = formula.is_display or not cues.is_supposed(formula)
        if share and is_meant and not any(map(scope.known, equation.left.args)):
            scope.define(share, replaces=True)
        spread, power = equation.left.as_base_exp()
        if power == 2 and str(spread).startswith("sigma") and not equation.right.has(spread):
            self._define(
                replace(equation, left=spread, right=sp.sqrt(equation.right)), True, False, equation
            )
        if equation.right == 1 and isinstance(equation.left, sp.Sum):
            scope.totals[equation.left.function.func] = equation
        if equation.right == 0 and is_name(equation.left):
            values = [d for d in scope.known(equation.left) if d not in self.defined]
            equation = replace(equation, left=values[0].at(equation.left)) if values else equation
        if formula.is_display or (evolving(equation) is not None and unknowns(equation.right)):
            scope.remember(equation, label)
        elif not is_name(equation.left):
            scope.supposed.append(equation)
