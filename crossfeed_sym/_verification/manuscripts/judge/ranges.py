"""The way to the judge: for all values that the author allows, or else for the usual ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._numeric.pointwise.compiler import OPERATORS
from crossfeed_sym._verification.judge.links import judge_link
from crossfeed_sym._verification.judge.powers import split
from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.manuscripts.judge import screen
from crossfeed_sym._verification.manuscripts.judge.algebra import attempt
from crossfeed_sym._verification.manuscripts.read.usage import counted

SECONDS, HARD_SECONDS, PROOF_SECONDS, WIDER_SECONDS = 1, 4, 0.3, 0.1
LATE = "no verdict was reached in the time allowed"
PLAIN = [sp.Rational(1, n) for n in (2, 3, 4, 5, 10)] + [sp.Rational(2, 3), sp.Rational(3, 4)]
Range = tuple[str, list[sp.Basic]]


@dataclass(frozen=True)
class Question:
    left: sp.Expr
    sign: str
    right: sp.Expr
    stated: tuple[sp.Basic, ...]
    small: tuple[sp.Expr, ...]
    written: tuple[str, str]
    digits: int

    @property
    def sides(self) -> sp.Tuple:
        return sp.Tuple(self.left, self.right)

    def answer(self) -> Judgement:
        return _answered(self._with_symbols())

    def _with_symbols(self) -> "Question":
        """Outside a sum, a term of a sequence is one more symbol."""
        found = self.sides.atoms(AppliedUndef)
        if self.sides.has(*OPERATORS) or terms.is_opaque(sp.Tuple(*self.stated)):
            return self
        names = {t: sp.Symbol(formula_text(t)) for t in found if terms.kind(t) == "sequence"}
        if len(names) < len(found):
            return self
        stems = {sp.Symbol(terms.stem(term)): None for term in names}
        stated = self.stated + tuple(
            condition.xreplace({sp.Symbol(terms.stem(term)): name})
            for term, name in names.items()
            for condition in self.stated
            if condition.has(*stems)
        )
        left, right, *small = sp.Tuple(*self.sides, *self.small).xreplace(names)
        return replace(self, left=left, right=right, small=tuple(small), stated=stated)

    def under(self, ranges: Sequence[sp.Basic]) -> Judgement:
        def judged() -> Judgement:
            link = (self.left, self.sign, self.right, (*self.stated, *ranges))
            try:
                return judge_link(
                    *link,
                    small=self.small,
                    digits=self.digits,
                    seconds=PROOF_SECONDS,
                    written=self.written,
                )
            except InputError as error:
                return Judgement("undecided", str(error))

        is_special = any(not isinstance(f, sp.exp | sp.log) for f in self.sides.atoms(sp.Function))
        is_hard = self.sign != "=" or is_special or self.sides.has(*OPERATORS)
        return attempt(HARD_SECONDS if is_hard else SECONDS, judged) or Judgement("undecided", LATE)


@lru_cache(maxsize=512)
def _answered(question: Question) -> Judgement:
    sides, usual = question.sides, _usual_ranges(question)
    if not usual:
        return question.under(())
    if question.sign != "=":
        return _within(question.under(usual[0][1]), usual[0][0])
    found = list(screen.matches(*sides))
    if found and not any(found) and not question.stated:
        return _at_plain_point(question, usual[0][1])
    has_branches = sides.has(sp.Function, *OPERATORS) or any(
        not power.exp.is_Integer for power in sides.atoms(sp.Pow)
    )
    if not has_branches:  # A rational identity holds everywhere, or in no range.
        return question.under(())
    return _termwise(question, usual[0][1]) or _in_some_range(question, usual, any(found))


def _within(judgement: Judgement, words: str) -> Judgement:
    return (
        replace(judgement, reason=f"{judgement.reason}, for {words}")
        if judgement.holds
        else judgement
    )


def _termwise(question: Question, positive: list[sp.Basic]) -> Judgement | None:
    """Sums and integrals that are only rewritten need not be computed."""
    sides = question.sides
    if not all(side.has(sp.Sum, sp.Integral) for side in sides) or terms.is_opaque(sides):
        return None
    parts = attempt(SECONDS, lambda: split(sides, [condition.lhs for condition in positive]))
    if parts is None or not screen.seems_to_hold(*parts):
        return None
    judgement = replace(question, left=parts[0], right=parts[1], stated=()).under(())
    return _within(judgement, "positive values at which it converges") if judgement.holds else None


def _in_some_range(question: Question, usual: list[Range], is_likely: bool) -> Judgement:
    sides, (_, positive) = question.sides, usual[0]
    above = screen.points(*sides)[2]
    a, b = map(above.value, sides)
    is_narrow = not screen.is_close(a, b) and (math.isfinite(a + b) or sides.has(sp.oo))
    failures = []
    for words, ranges in usual[
        bool(is_likely and is_narrow and usual[1:] and not question.stated) :
    ]:
        judgement = question.under(ranges)
        if judgement.holds:
            is_widest = ranges is positive and not sides.has(sp.oo)
            wider = attempt(WIDER_SECONDS, lambda: question.under(())) if is_widest else None
            return wider if wider and wider.holds else _within(judgement, words)
        failures.append(judgement)
        if judgement.reason == LATE:
            break
    return failures[0]


def _at_plain_point(question: Question, positive: list[sp.Basic]) -> Judgement:
    """A witness that a reader can check by hand. Values that are given prove nothing."""
    point = _plain_point(question.left, question.right)
    judgement = question.under([*positive, *(sp.Eq(x, value) for x, value in point.items())])
    if judgement.witness is None:
        return _within(question.under(positive) if point else judgement, "positive values")
    place = {x.name: str(value) for x, value in point.items()} | dict(judgement.witness.point)
    witness = replace(judgement.witness, point=dict(sorted(place.items())))
    return replace(judgement, witness=witness, remarks=())


def _plain_point(left: sp.Expr, right: sp.Expr) -> dict[sp.Symbol, sp.Rational]:
    sides = sp.Tuple(left, right)
    letters, start = sorted(sides.free_symbols, key=str), screen.points(left, right)[1]
    for shift in range(0 if terms.is_opaque(sides) or sides.has(sp.Derivative) else 6):
        point = {
            x: sp.S(2 + (k + shift) % 4) if x in start.whole else PLAIN[(k + shift) % len(PLAIN)]
            for k, x in enumerate(letters)
        }
        a, b = map(start.moved({x: float(value) for x, value in point.items()}).value, sides)
        if 1e-3 * max(abs(a), abs(b), 1e-6) < abs(a - b) < 1e9:
            return point
    return {}


def _usual_ranges(question: Question) -> list[Range]:
    """What may go without saying, for the symbols that have no range of their own."""
    sides = question.sides
    ranged = {x for c in question.stated if len(c.free_symbols) == 1 for x in c.free_symbols}
    stems = {  # A range for the stem is one for all its terms.
        sp.Symbol(terms.stem(term))
        for term in sides.atoms(AppliedUndef)
        if terms.kind(term) != "operator"
    }
    free = sorted((sides.free_symbols | stems) - ranged - {terms.ALL}, key=str)
    if not free:
        return []
    whole = [x for x in free if x.name in screen.COUNTERS or x in counted(sides)]
    others = [x for x in free if x not in whole]
    positive, integers = [x > 0 for x in free], [sp.Contains(x, sp.S.Integers) for x in whole]
    also = f" and whole {', '.join(map(str, whole))}" * bool(whole)
    found = [("positive values", positive)]
    found += [(f"positive values{also}", positive + integers)] * bool(whole)
    below, above = [x < 1 for x in others], [x > 1 for x in others]
    found += [(f"values between 0 and 1{also}", positive + integers + below)] * bool(others)
    found += [(f"values above 1{also}", positive + integers + above)] * bool(
        others and sides.has(sp.oo)
    )
    return found
