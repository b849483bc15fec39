"""Checking a formula against another, or against the probability that a law gives."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from itertools import combinations
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.spelling import CONSTANTS, identity, letters
from crossfeed_sym._formulas.printing.formula import formula_json, formula_text
from crossfeed_sym._formulas.reading.formula import DECIMAL, read_any, read_assumptions, read_number
from crossfeed_sym._formulas.result import Result
from crossfeed_sym._numeric.pointwise.values import OPERATORS
from crossfeed_sym._verification.judge.criteria import equivalent
from crossfeed_sym._verification.judge.equality import equal, special_case
from crossfeed_sym._verification.judge.figures import rounds_to
from crossfeed_sym._verification.judge.judge import guarded
from crossfeed_sym._verification.judge.record import Judgement
from crossfeed_sym._verification.verify import checked_digits
from crossfeed_sym._verification.write import claims_latex, claims_text

PROOF_SECONDS = 6
STATUS = {"differs": 1, "undecided": 3}


@dataclass(frozen=True)
class Check(Result):
    """``left`` is the formula as it was read, and ``right`` what it was held against.

    A ``witness`` holds a ``point``, the values ``left`` and ``right``, and their ``difference``.
    """

    verdict: str
    digits: int | None
    witness: dict[str, Any] | None
    reason: str
    left: Any
    right: Any
    assumptions: tuple[sp.Basic, ...]
    note: str
    _judgement: Judgement = field(repr=False, compare=False)
    _route: str = field(default="", repr=False)  # In words, where a law has no closed form.

    def _rows(self) -> Iterator[tuple[str, str]]:
        yield "read as", formula_text(self.left)
        if self._route:
            yield "against", self._route
        elif self.right is not None:
            yield "against", formula_text(self.right)
        yield "assuming", claims_text.conditions(self.assumptions)
        if witness := self._judgement.witness:
            yield "at", claims_text.place(witness)
            yield from (("left", witness.left), ("right", witness.right))
            yield "difference", witness.difference
        yield "note", self.note

    def to_text(self) -> str:
        rows = (f"  {label:11}{text}" for label, text in self._rows() if text)
        return "\n".join([f"{self.verdict}: {self.reason}", *rows])

    def to_latex(self) -> str:
        return claims_latex.comparison(self.left, self.right, self.assumptions, self._judgement)

    def to_json(self) -> dict[str, Any]:
        return {
            **{name: getattr(self, name) for name in ("verdict", "digits", "witness", "reason")},
            "left": formula_json(self.left),
            "right": None if self.right is None else formula_json(self.right),
            "assumptions": [claims_text.conditions([c]) for c in self.assumptions],
            "note": self.note,
        }

    def _exit_status(self) -> int:
        return STATUS.get(self.verdict, 0)

    def _repr_markdown_(self) -> str:
        heading = f"**{self.verdict}**: {claims_text.escape_markdown(self.reason)}"
        formulas = {"read as": self.left, "against": None if self._route else self.right}
        return claims_text.markdown_rows(heading, self._rows(), formulas)


def check(
    formula: Any,
    *,
    equals: Any = None,
    law: Any = None,
    model: str = "independent",
    second: Any = None,
    event: str = "coexistence",
    species: int | None = None,
    eta: Any = None,
    assume: Any = (),
    digits: int = 50,
) -> Check:
    """Whether the formula ``equals`` another, or is the probability that ``derive(law)`` gives.

    Symbols range over all real numbers that ``assume`` allows; with a law, 0 < eta <= 1.
    """
    digits = checked_digits(digits)
    setting = {"model": model, "second": second, "event": event, "species": species}
    if law is not None and equals is not None:
        raise InputError("give --law or --equals, not both")
    if law is None and tuple(setting.values()) != ("independent", None, "coexistence", None):
        raise InputError("--model, --second, --event and --species go with --law")
    left, right, assumptions = _read(formula, equals, assume, eta, law is not None)
    if law is None:
        judgement = guarded(lambda: _compared(left, right, assumptions, digits))
    else:
        right, assumptions, judgement = _against_law(left, law, setting, assumptions, digits)
    judgement = _with_rounding(judgement, (formula, equals))
    judgement = _with_namesakes(judgement, sp.Tuple(left, *([right] * (law is None))))
    witness = asdict(judgement.witness) if judgement.witness else None
    note = " ".join((claims_text.special_case(judgement), *judgement.remarks)).strip()
    verdict = (judgement.verdict, judgement.digits, witness, judgement.reason)
    is_numerical = law is not None and (right is None or right.has(*OPERATORS))
    route = "the probability, computed numerically" * is_numerical
    return Check(*verdict, left, right, assumptions, note, judgement, route)


def _read(
    formula: Any, equals: Any, assume: Any, eta: Any, has_law: bool
) -> tuple[Any, Any, tuple[sp.Basic, ...]]:
    """Each formula is read knowing the other's symbols, which settle what ``xy`` means."""
    sources, symbols = [formula, *([] if equals is None else [equals])], set()
    is_alone = equals is None and not has_law and isinstance(formula, str)
    if is_alone and len(sides := re.split("(?<![<>!])==?", formula)) == 2:
        sources = sides if read_any(formula) in (sp.true, sp.false) else sources  # As 1 + 1 = 2.
    # The I of LaTeX's \beta S I is that of beta*S*I, unless Symbol('I') sets the two apart.
    is_typed = all(isinstance(source, str) and "Symbol(" not in source for source in sources)
    constants = CONSTANTS.keys() - ({"E", "I"} if is_typed else set())
    for source in sources:
        with suppress(InputError):
            symbols |= {x for x in read_any(source).free_symbols if x.name not in constants}
    symbols |= {sp.Symbol("eta")} if has_law else set()
    names = {x.name for x in symbols}  # Beside x and y, a word xy is their product.
    symbols -= {x for x in symbols if names - {x.name} >= set(letters(x.name)) and x.name.isalpha()}
    left, *others = (read_any(source, sorted(symbols, key=str), plain=False) for source in sources)
    if not others and not has_law:
        if not isinstance(left, sp.Equality):
            raise InputError("give --law LAW or --equals FORMULA to check the formula against")
        left, *others = left.args
    symbols = left.free_symbols.union(*(other.free_symbols for other in others))
    assumptions = read_assumptions(() if assume is None else assume, sorted(symbols, key=str))
    if eta is not None:
        value = read_number(eta, "eta")
        if has_law and not 0 < value <= 1:
            raise InputError(f"eta must lie in (0, 1] to be checked, not {str(eta).strip()[:40]}")
        assumptions += (sp.Eq(sp.Symbol("eta"), value),)
    return left, others[0] if others else None, assumptions


def _against_law(
    left: Any, law: Any, options: dict[str, Any], assumptions: tuple[sp.Basic, ...], digits: int
) -> tuple[Any, tuple[sp.Basic, ...], Judgement]:
    from crossfeed_sym._coexistence.derive.routes import solve
    from crossfeed_sym._coexistence.model.reading import read_setting
    from crossfeed_sym._verification import check_law

    solution = solve(setting := read_setting(law, **options))
    right = solution.formula.expression if solution.formula else None
    assumptions = (*check_law.implied_by(setting), *assumptions)
    if solution.method == "exact":
        judgement = guarded(lambda: _compared(left, right, assumptions, digits))
    else:
        judgement = guarded(lambda: check_law.without_formula(left, solution, assumptions, digits))
    known = {identity(x.name) for x in setting.symbols} | {identity("eta")}
    others = sorted(x.name for x in left.free_symbols if identity(x.name) not in known)
    if judgement.witness and others and judgement.holds_if is None:
        remark = f"The probability is a function of eta, and does not depend on {others[0]}."
        judgement = replace(judgement, remarks=(*judgement.remarks, remark))
    if judgement.witness and setting.symbols:
        point = {sp.Symbol(x): read_any(v) for x, v in judgement.witness.point.items()}
        if not check_law.is_law(setting, point):
            judgement = Judgement(
                "undecided", "the sides differ where the law is not defined; assume its range"
            )
    return right, assumptions, judgement


def _compared(left: Any, right: Any, assumptions: tuple[sp.Basic, ...], digits: int) -> Judgement:
    if not any(isinstance(side, sp.Expr | sp.Tuple | sp.MatrixBase) for side in (left, right)):
        return equivalent(left, right, assumptions)
    judgement = equal(left, right, assumptions, digits, PROOF_SECONDS)
    if judgement.verdict == "differs":
        return replace(judgement, holds_if=special_case(left, right, assumptions))
    return judgement


def _with_namesakes(judgement: Judgement, sides: sp.Tuple) -> Judgement:
    """Point out names that may have been meant alike: gamma and gamma(1 - x), Km and K_m."""
    if not judgement.witness:
        return judgement
    names = sorted(x.name for x in sides.free_symbols)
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
    return replace(judgement, remarks=(*judgement.remarks, *remarks))


def _with_rounding(judgement: Judgement, sources: tuple[Any, Any]) -> Judgement:
    """Decimals are read exactly, so one that is only rounded differs. Say so."""
    witness = judgement.witness
    for source, other in zip(
        sources, (witness.right, witness.left) if witness else (), strict=False
    ):
        text = str(source).strip()
        if DECIMAL.fullmatch(text) and "." in text and re.fullmatch(r"[-+\d./e]+", other):
            rounding = rounds_to(Decimal(text), sp.Rational(other))
            if rounding.holds:
                remark = f"Decimals are read exactly. Rounded to its last digit, {text} is right."
                return replace(judgement, remarks=(*judgement.remarks, remark))
    return judgement
