"""The verdict on one link of a chain: an equation, or an approximation."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

import sympy as sp

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._formulas.reading.chains import Side
from crossfeed_sym._formulas.reading.signs import EQUALS
from crossfeed_sym._formulas.terms import is_opaque, is_scalar
from crossfeed_sym._verification.judge import opaque, series
from crossfeed_sym._verification.judge.criteria import equivalent
from crossfeed_sym._verification.judge.domain import Domain
from crossfeed_sym._verification.judge.ends import at_included_ends
from crossfeed_sym._verification.judge.equality import equal, special_case, weakest
from crossfeed_sym._verification.judge.figures import rounds_to
from crossfeed_sym._verification.judge.judge import guarded
from crossfeed_sym._verification.judge.record import Judgement

CRITERION_SECONDS = 30
WRITTEN_NUMBER = re.compile(
    r"(?P<digits>[-+]?(?:\d+\.?\d*|\.\d+))"
    r"(?:(?:[eE]|(?:\\times|\\cdot|[*×])10(?:\^|\*\*))[{(]?(?P<power>[-+]?\d+)[})]?)?(?P<percent>\\%)?"
)


def judge_sides(
    left: Side, sign: str, right: Side, assumptions: Iterable[sp.Basic], **options: Any
) -> Judgement:
    """`judge_link` on sides as they were read. Where they can be read in two ways, both count."""
    assumptions = tuple(assumptions)
    options["written"] = (left.text, right.text)
    first = judge_link(left.value, sign, right.value, assumptions, **options)
    first = first.noting(*left.remarks, *right.remarks)
    others = [left.read_otherwise, right.read_otherwise]
    if others == [left.value, right.value]:
        return first
    second = judge_link(others[0], sign, others[1], assumptions, **options)
    if first.holds == second.holds and bool(first.witness) == bool(second.witness):
        return weakest([first, second]) if first.holds else first
    remarks = [
        f"Read as {formula_text(a)} against {formula_text(b)}: {judgement.verdict}."
        for (a, b), judgement in (((left.value, right.value), first), (others, second))
    ]
    return Judgement("undecided", (left.doubts + right.doubts)[0], remarks=tuple(remarks))


def judge_link(
    left: Any,
    sign: str,
    right: Any,
    assumptions: Iterable[sp.Basic] = (),
    *,
    small: Sequence[sp.Expr] = (),
    digits: int = 50,
    seconds: float = 6,
    written: tuple[str, str] = ("", ""),
) -> Judgement:
    """``sign`` is "=" or "approx", and ``seconds`` the time for a proof.

    ``small`` holds symbols, or the reciprocals of large ones. ``written`` is the text of the sides,
    which tells how many digits a decimal has.
    """
    assumptions = tuple(assumptions)
    if sign not in EQUALS:
        return Judgement("undecided", "only equations and approximations are judged")

    def compare(a: Any, b: Any, conditions: tuple[sp.Basic, ...]) -> Judgement:
        if not any(isinstance(side, sp.Expr | sp.Tuple | sp.MatrixBase) for side in (a, b)):
            found = within(CRITERION_SECONDS, lambda: equivalent(a, b, conditions))
            return found or Judgement("undecided", "the conditions take too long to compare")
        return equal(a, b, conditions, digits, seconds)

    def judged() -> Judgement:
        if sign == "approx" or series.remainders(sp.Tuple(left, right)):
            return _approximation(left, right, assumptions, compare, tuple(small), written)
        return _equation(left, right, assumptions, compare)

    return guarded(judged)


def _equation(
    left: Any, right: Any, assumptions: tuple[sp.Basic, ...], compare: opaque.Compare
) -> Judgement:
    def to_the_ends(a: Any, b: Any, conditions: tuple[sp.Basic, ...]) -> Judgement:
        judgement = compare(a, b, conditions)
        return at_included_ends(a, b, conditions, judgement) if judgement.holds else judgement

    fixed = {c.lhs for c in assumptions if c.is_Equality}
    constants = [x for x in might_vary(sp.Tuple(left, right)) if x not in fixed]
    if opaque.needs_care(left, right, *assumptions):
        link, stand_ins = opaque.prepared(left, right, assumptions)
        judgement = opaque.whatever_they_mean(link, stand_ins, to_the_ends)
        left, right, assumptions = link[:3]
        constants = [x for x in constants if not link.sides.has(sp.Function(x.name))]
        is_plain = not stand_ins.terms and not is_opaque(sp.Tuple(link.sides, *assumptions))
    else:
        judgement, is_plain = to_the_ends(left, right, assumptions), True
    if judgement.verdict == "differs" and is_plain:
        judgement = replace(judgement, holds_if=special_case(left, right, assumptions))
    return taking_as_constant(judgement, constants)


def taking_as_constant(judgement: Judgement, names: Sequence[sp.Symbol]) -> Judgement:
    remark = f"Taken as constant: {', '.join(map(str, names))}."
    return judgement.noting(remark) if names else judgement


def might_vary(sides: sp.Tuple) -> list[sp.Symbol]:
    """The names of states under d/dt or an integral in time, those of means, and q."""
    found = set()
    for part in sides.atoms(sp.Derivative, sp.Integral):
        is_timed = any(str(x) in ("t", "tau") for x in part.variables)
        names = part.args[0].free_symbols - set(part.variables)
        found |= {
            x
            for x in names
            if (is_timed and re.match("[A-Znpqu-z](?:_|$)", x.name)) or "bar" in x.name
        }
        found |= {x for x in names if x.name == "q" and sp.Symbol("p") in part.variables}
    return sorted(found, key=str)


def _approximation(
    left: Any,
    right: Any,
    assumptions: tuple[sp.Basic, ...],
    compare: opaque.Compare,
    small: tuple[sp.Expr, ...],
    written: tuple[str, str],
) -> Judgement:
    if not (is_scalar(left) and is_scalar(right)):
        raise InputError("expected a formula on each side of an approximation")
    link, stand_ins = opaque.prepared(left, right, assumptions)
    small = tuple(map(stand_ins.replaced, small))
    small = tuple(p for p in small if link.sides.has(*p.free_symbols))
    if series.remainders(link.sides):
        link = series.explicit(link)
        small = small or series.parameters(link)
        return series.with_remainder(series.Expansion(link, stand_ins, compare, small))
    exactly = opaque.whatever_they_mean(link, stand_ins, compare)
    if exactly.holds:
        return exactly
    if not opaque.needs_care(*link.assumptions):
        numbers = list(map(Domain(link.sides, link.assumptions).own, link.sides))
        if not sp.Tuple(*numbers).free_symbols and not opaque.is_opaque(link.sides):
            return _rounded(numbers, written, exactly)
    if not small:
        cure = "name the small parameter, as in --small s, or --small 1/N for a large N"
        return Judgement("undecided", f"the sides are not equal; {cure}")
    return series.to_leading_order(
        series.Expansion(series.explicit(link), stand_ins, compare, small)
    )


def _rounded(numbers: list[sp.Expr], written: tuple[str, str], exactly: Judgement) -> Judgement:
    """A decimal must be the rounded value. The zeros at the end of 1200 may be mere places."""
    decimals = [(d, i) for i, text in enumerate(written) if (d := _decimal(text)) is not None]
    if not decimals or not exactly.witness:
        shown = exactly.witness
        values = f": they are {shown.left} and {shown.right}" if shown else ""
        return Judgement(
            "undecided", f"neither side is a decimal, which would say how near{values}"
        )
    decimal, place = max(decimals, key=lambda pair: (pair[0].as_tuple().exponent, pair[1]))
    judgement = rounds_to(decimal, numbers[1 - place])
    is_far = decimal.adjusted() > 0 and abs((judgement.number or 0) / float(decimal) - 1) > 0.1
    if judgement.holds and is_far:
        return Judgement("undecided", f"{judgement.number} is {decimal:f} to one digit only")
    if judgement.holds:
        return replace(judgement, reason=f"{judgement.number} rounds to {written[place].strip()}")
    value, stated = sp.S(judgement.number or 0), sp.Float(str(decimal))
    is_rough = "." not in written[place] and (not decimal or abs(value / stated - 1) < 0.1)
    if judgement.witness and (judgement.remarks or is_rough):  # Cut off, or a round number.
        reason = f"the value is {value}, which is near {decimal:f} but does not round to it"
        return Judgement("undecided", reason, remarks=judgement.remarks)
    if (witness := judgement.witness) and place == 1:
        return replace(judgement, witness=replace(witness, left=witness.right, right=witness.left))
    return judgement


def _decimal(text: str) -> Decimal | None:
    match = WRITTEN_NUMBER.fullmatch(re.sub(r"\s|\\[,;!]|\{,\}", "", text).replace("−", "-"))
    if not match:
        return None
    number = Decimal(match["digits"])
    number = number if "." in match["digits"] else number.normalize()
    return number.scaleb(int(match["power"] or 0) - 2 * bool(match["percent"]))
