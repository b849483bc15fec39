"""Checking a formula against another, or against the probability that a law gives."""

import re
from dataclasses import asdict, replace
from decimal import Decimal
from itertools import combinations, permutations
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.progress import progress
from crossfeed_sym._core.spelling import identity, letters
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.printing import phrases
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._formulas.reading.chains import Side
from crossfeed_sym._formulas.reading.formula import DECIMAL, read_any, read_number
from crossfeed_sym._numeric.pointwise.compiler import OPERATORS
from crossfeed_sym._verification.check.question import Link, Question, read_question
from crossfeed_sym._verification.check.result import Check, Step
from crossfeed_sym._verification.judge.equality import weakest
from crossfeed_sym._verification.judge.figures import rounds_to
from crossfeed_sym._verification.judge.judge import guarded
from crossfeed_sym._verification.judge.links import judge_sides
from crossfeed_sym._verification.judge.opaque import prepared
from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.section import Conditions, Formula
from crossfeed_sym._verification.verify import checked_digits
from crossfeed_sym._verification.write import claims_text

PROOF_SECONDS = 6


def check(
    formula: Formula,
    *,
    equals: Formula | None = None,
    law: object = None,
    model: str = "independent",
    second: object = None,
    event: str = "coexistence",
    species: int | None = None,
    eta: Formula | None = None,
    assume: Conditions | None = (),
    digits: int = 50,
    small: Conditions | None = (),
) -> Check:
    r"""Whether an equation holds, a formula equals another, or it is a law's probability.

    ``formula`` is plain text, LaTeX or a SymPy object. A chain ``A = B = C`` is judged link by
    link, and may hold ``\approx`` and ``O(...)``. Its last side is held against ``equals``, or
    against what `derive` gives for ``law`` with ``model`` (independent, tree or consumer-tree),
    ``second``, ``event`` and ``species``; then 0 < eta <= 1, unless ``eta`` gives one value.

    Symbols range over all real numbers that ``assume`` allows: one condition or several, such as
    ``"0 < p < 1"``, ``"n integer"`` or the definition ``"f(x) = x^2"``. ``small`` names the small
    parameter of an approximation: ``"s"``, or ``"1/N"`` for a large N. Numbers are compared to
    ``digits`` digits, from 10 to 1000.

    >>> [step.verdict for step in check("(1 + s)^2 = 1 + 2s + s^2 = 1 + s(2 - s)").steps]
    ['proved', 'differs']
    """
    digits = checked_digits(digits)
    setting = {"model": model, "second": second, "event": event, "species": species}
    if law is not None and equals is not None:
        raise InputError("give --law or --equals, not both")
    if law is None and tuple(setting.values()) != ("independent", None, "coexistence", None):
        raise InputError("--model, --second, --event and --species go with --law")
    question = read_question(formula, equals, assume, small, law is not None)
    if eta is not None:
        value = read_number(eta, "eta")
        if law is not None and not 0 < value <= 1:
            raise InputError(f"eta must lie in (0, 1] to be checked, not {str(eta).strip()[:40]}")
        question.assumptions += (sp.Eq(sp.Symbol("eta"), value),)
    last = [] if law is None else [_against_law(question, law, setting, digits)]
    links = question.links[: len(question.links) - len(last)]
    judged = [(link, _judged(link, question, digits)) for link in progress(links, "checking")]
    return _result([*judged, *last], question, law is not None)


def _judged(link: Link, question: Question, digits: int) -> Judgement:
    assert link.right is not None
    if link.is_definition:
        name = formula_text(link.left.value)
        remarks = (*(f"{doubt}." for doubt in link.right.doubts), *link.right.remarks)
        reason = f"this only says what {name} is; nothing else gives it"
        return Judgement("undecided", reason, remarks=remarks)
    options = {"small": question.small, "digits": digits, "seconds": PROOF_SECONDS}
    assumptions = (*question.assumptions, *link.where)
    judgement = judge_sides(link.left, link.sign, link.right, assumptions, **options)
    sides = sp.Tuple(link.left.value, link.right.value)
    named = [other.left.value for other in question.links if other.is_definition]
    if judgement.witness and (used := [name for name in named if sides.has(name)]):
        name = formula_text(used[0])
        return Judgement("undecided", f"it holds or not by the value of {name}; assume that value")
    if judgement.witness and (name := _akin(sides, assumptions)):
        return Judgement("undecided", f"an assumption may be meant to fix {name}; write it out")
    return _with_namesakes(_with_rounding(judgement, link), sides)


def _akin(sides: sp.Tuple, assumptions: tuple[sp.Basic, ...]) -> str:
    """A name such as u_t or w_12 beside an equation for u or w_ij, which leaves it free."""
    equations = [c for c in assumptions if c.is_Equality and c.lhs.is_Symbol]
    stated = sp.Tuple(*equations).free_symbols
    for equation in equations:
        stem, _, index = equation.lhs.name.partition("_")
        for x in sorted(sides.free_symbols - stated, key=str):
            own, _, subscript = x.name.partition("_")
            is_pattern = index and set(index) <= set("ijk_")
            is_slope = not index and set(subscript) <= set(map(str, equation.rhs.free_symbols))
            if own == stem and subscript and (is_pattern or is_slope):
                return str(x)
    return ""


def _against_law(
    question: Question, law: Any, options: dict[str, Any], digits: int
) -> tuple[Link, Judgement]:
    from crossfeed_sym._coexistence.derive.routes import solve
    from crossfeed_sym._coexistence.model.reading import read_setting
    from crossfeed_sym._verification.check import law as check_law

    solution = solve(setting := read_setting(law, **options))
    link = question.links[-1]._replace(right=Side(solution.formula and solution.formula.expression))
    question.assumptions = (*check_law.implied_by(setting), *question.assumptions)
    left, assumptions = link.left.value, (*question.assumptions, *link.where)

    def by_numbers() -> Judgement:
        known, stand_ins = prepared(left, sp.S.Zero, assumptions)
        if terms.is_opaque(known.left) or stand_ins.terms or link.left.doubts:
            return Judgement("undecided", "it depends on what is meant by an opaque term")
        return check_law.without_formula(known.left, solution, known.assumptions, digits)

    if solution.method == "exact" and solution.formula:
        judgement = _judged(link, question, digits)
    else:
        judgement = _with_rounding(guarded(by_numbers), link)
    known = {identity(x.name) for x in setting.symbols} | {identity("eta")}
    others = sorted(x.name for x in left.free_symbols if identity(x.name) not in known)
    if judgement.witness and others and judgement.holds_if is None:
        remark = f"The probability is a function of eta, and does not depend on {others[0]}."
        judgement = judgement.noting(remark)
    if judgement.witness and setting.symbols:
        point = {sp.Symbol(x): read_any(v) for x, v in judgement.witness.point.items()}
        if not check_law.is_law(setting, point):
            judgement = Judgement(
                "undecided", "the sides differ where the law is not defined; assume its range"
            )
    return link, judgement


def _result(judged: list[tuple[Link, Judgement]], question: Question, has_law: bool) -> Check:
    steps = tuple(_step(link, judgement) for link, judgement in judged)
    judgements = [judgement for _, judgement in judged]
    worst = weakest(judgements)
    place = next(i for i, judgement in enumerate(judgements) if judgement is worst)
    step, remarks = steps[place], list(question.remarks)
    if steps[1:]:
        which = f"link {place + 1} of {len(steps)}"
        if worst.holds:
            which = f"all {len(steps)} links hold" + f"; {which}" * (worst.verdict != "proved")
            remarks = [*(r for j in judgements for r in j.remarks), *remarks]
        worst = replace(
            worst, reason=which if worst.verdict == "proved" else f"{which}: {worst.reason}"
        )
    worst = worst.noting(*remarks)
    assumptions = dict.fromkeys(
        (*question.assumptions, *(c for link, _ in judged for c in link.where))
    )
    is_law = has_law and place == len(steps) - 1
    is_numerical = is_law and (step.right is None or step.right.has(*OPERATORS))
    return Check(
        *(worst.verdict, worst.digits, step.witness, worst.reason, step.left, step.right),
        *(tuple(assumptions), _note(worst), steps, worst),
        "the probability, computed numerically" * is_numerical,
    )


def _step(link: Link, judgement: Judgement) -> Step:
    left, right = (_with_plain_derivatives(side and side.value) for side in (link.left, link.right))
    witness = asdict(judgement.witness) if judgement.witness else None
    verdict = (judgement.verdict, judgement.digits, witness, judgement.reason)
    return Step(*verdict, left, link.sign, right, _note(judgement))


def _with_plain_derivatives(value: Any) -> Any:
    return value.replace(terms.Partial, sp.Derivative) if isinstance(value, sp.Basic) else value


def _note(judgement: Judgement) -> str:
    return phrases.text(claims_text.remarks(judgement))


def _with_namesakes(judgement: Judgement, sides: sp.Tuple) -> Judgement:
    """Point out names that may have been meant alike: gamma and gamma(1 - x), Km and K_m."""
    if not judgement.witness:
        return judgement
    names = sorted(x.name for x in sides.free_symbols)
    words = [name for name in names if name.isalpha() and 1 < len(letters(name)) < 5]
    for a, b in permutations(words, 2):
        if sorted(a) == sorted(b) or (a.startswith(b) and a[len(b) :] in names):
            return Judgement("undecided", f"{a} and {b} may be products; write * between factors")
    remarks = [
        f"{f}(...) was read as the function; for a product write {f}*(...)."
        for f in (sp.gamma, sp.zeta)
        if sides.has(f) and str(f) in names
    ]
    remarks += [
        f"{a} and {b} were read as different symbols."
        for a, b in combinations(names, 2)
        if re.sub("^var|_", "", a) == re.sub("^var|_", "", b)
    ]
    return judgement.noting(*remarks)


def _with_rounding(judgement: Judgement, link: Link) -> Judgement:
    """Decimals are read exactly, so one that is only rounded differs. Say so."""
    witness = judgement.witness
    others = (witness.right, witness.left) if witness and link.sign == "=" else ()
    for side, other in zip((link.left, link.right), others, strict=False):
        text = side.text.strip() if side else ""
        if number := re.search(r"(?<![\d.])[2-9]e[-+]\d(?!\d)", text):
            remark = f"{number[0]} was read as one number, unless e stands alone elsewhere."
            judgement = judgement.noting(remark)
        if DECIMAL.fullmatch(text) and "." in text and re.fullmatch(r"[-+\d./e]+", other):
            rounding = rounds_to(Decimal(text), sp.Rational(other))
            if rounding.holds:
                remark = f"Decimals are read exactly. Rounded to its last digit, {text} is right."
                return judgement.noting(remark)
    return judgement
