"""A section of a paper: the vocabulary in which a derivation file states its claims."""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeAlias, TypedDict, Unpack

import sympy as sp

from crossfeed_sym._core.errors import InputError, unknown, whole_number
from crossfeed_sym._formulas.reading.formula import (
    DECIMAL,
    read_any,
    read_assumptions,
    read_condition,
)
from crossfeed_sym._verification.judge.findings import Finding
from crossfeed_sym._verification.judge.record import VERDICTS, Chapter, Claim, Estimate

SIGNS = ("positive", "negative", "nonnegative", "nonpositive")
Derivation = Callable[[], Any]
Formula: TypeAlias = str | float | sp.Basic | sp.MatrixBase | Sequence["Formula"]
Late: TypeAlias = Formula | Callable[[], Formula]  # A function costs nothing at import.
Notation = Mapping[sp.Basic, sp.Basic]
Conditions: TypeAlias = str | bool | sp.Basic | Sequence["Conditions"]


class Options(TypedDict, total=False):
    name: str | sp.Basic
    assume: Conditions
    verdict: str
    note: str
    finding: Finding | None
    lead: str
    ours: bool
    notation: Notation


class Section:
    """The claims of one section of a paper, in the order of the page.

    ``paper`` is one word that begins the claims' IDs, ``source`` cites the place, and ``title``
    heads it in the report. ``assume`` is a condition or a list of them that holds throughout, and
    ``about`` a paragraph that opens the section. ``notation`` says what the paper's abbreviations
    stand for: a formula for each symbol, and a ``Lambda`` for each function. What is printed may
    use them, and the report shows it so.

    Each method states one claim. It takes the number of the ``equation``, what is ``printed``, and
    a function of no arguments, ``derive``, that derives it. All take these options:

    - ``name``: the left-hand side, or a few words for the subject.
    - ``assume`` and ``notation``: more of each.
    - ``verdict``: the one to expect: ``"proved"``, ``"differs"`` or, by default, ``"agrees"``.
    - ``finding``: the ``Finding`` that explains a difference.
    - ``lead`` and ``note``: words that stand before and after the claim in the report.
    - ``ours``: true if the paper does not print the statement, as with a correction.

    >>> x = sp.Symbol("x")
    >>> page = Section("mine", "Me (2030), Section 1", assume="x > 0")
    >>> page.formula("1", "2*x", lambda: sp.diff(x**2), name="slope")
    """

    def __init__(
        self,
        paper: str,
        source: str,
        title: str = "",
        *,
        assume: Conditions = (),
        about: str = "",
        notation: Notation | None = None,
    ) -> None:
        if not re.fullmatch(r"[^\s:]+", paper):
            raise InputError(f"the paper {paper!r} must be one word without a colon")
        self.paper, self.source, self.title, self.about = paper, source, title, about
        self._assume, self._notation = assume, _notation(notation or {})
        self._claims: list[Claim] = []
        self._omitted: list[tuple[str, tuple[str, ...]]] = []
        self._module = inspect.currentframe().f_back.f_globals  # type: ignore[union-attr]

    def formula(
        self,
        equation: str,
        printed: Late,
        derive: Callable[[], Formula] | None = None,
        *,
        integral: Late | None = None,
        holds_if: Conditions | None = None,
        evaluate: Callable[[sp.Expr], sp.Expr] | None = None,
        **options: Unpack[Options],
    ) -> None:
        """``equation`` has a formula, matrix or tuple, ``printed``, that ``derive`` should give.

        ``integral`` is its defining integral, which is held against the derived formula by
        quadrature; without ``derive``, SymPy integrates it. ``holds_if`` is the special case in
        which a wrong formula is right. ``evaluate`` is applied to both sides before they are
        compared, so that an integral can be shown as it is printed and still be done exactly.

        >>> Section("mine", "Me (2030)").formula("2", "1/2", integral="Integral(x, (x, 0, 1))")
        """
        if derive is None and integral is None:
            raise InputError(f"{equation} needs a function that derives it, or its integral")
        defining = None if integral is None else _late(integral, _formula)
        special = None if holds_if is None else _late(holds_if, read_assumptions)
        details = {"integral": defining, "holds_if": special, "evaluate": _evaluation(evaluate)}
        self._add("formula", equation, _late(printed, _formula), derive, options, **details)

    def step(
        self,
        equation: str,
        left: Late,
        derive: Callable[[], Formula],
        *,
        evaluate: Callable[[sp.Expr], sp.Expr] | None = None,
        **options: Unpack[Options],
    ) -> None:
        """A line that the paper skips on its way to ``equation``, shown as an equation itself.

        ``left`` should equal what ``derive`` gives. ``evaluate`` is as for ``formula``.

        >>> Section("mine", "Me (2030)").step("3/expanded", "(x + 1)^2", lambda: "x^2 + 2*x + 1")
        """
        stated = _late(left, _formula)
        self._add("step", equation, stated, derive, options, evaluate=_evaluation(evaluate))

    def decimal(
        self,
        equation: str,
        printed: str | Callable[[], str],
        derive: Callable[[], float | sp.Expr],
        *,
        truncated: bool = False,
        **options: Unpack[Options],
    ) -> None:
        """``equation`` has a rounded number, which ``derive`` computes.

        ``printed`` is text, so that its last digit is known. With ``truncated``, the digits may
        be cut off instead of rounded.

        >>> Section("mine", "Me (2030)").decimal("4", "3.1415", lambda: sp.pi, truncated=True)
        """
        stated = _late(printed, _digits)
        self._add("decimal", equation, stated, derive, options, truncated=bool(truncated))

    def estimate(
        self,
        equation: str,
        printed: str | sp.Expr | Callable[[], str | sp.Expr],
        derive: Callable[[], float | sp.Expr | Estimate],
        *,
        samples: int | None = None,
        error: float | str = 0,
        **options: Unpack[Options],
    ) -> None:
        """``equation`` has a simulated figure, to be met within four standard errors.

        ``printed`` is a proportion of so many ``samples``, or a value with a standard ``error``,
        or an exact number. ``derive`` gives a number or an ``Estimate``.

        >>> Section("mine", "Me (2030)").estimate("5", "0.503", lambda: 0.5, samples=10_000)
        """
        if samples is not None:
            samples = whole_number("samples", samples, 1, 10**18)
        stated = _late(printed, lambda p: _formula(p) if isinstance(p, sp.Basic) else _digits(p))
        self._add(
            "estimate", equation, stated, derive, options, samples=samples, error=float(error)
        )

    def criterion(
        self,
        equation: str,
        printed: Late,
        derive: Callable[[], Formula],
        *,
        matrix: sp.MatrixBase | Sequence[Sequence[sp.Expr | int]] | None = None,
        **options: Unpack[Options],
    ) -> None:
        """``equation`` has a condition, ``printed``, that should be equivalent to ``derive()``.

        With a ``matrix`` of the symbols, a witness is shown as that matrix.

        >>> Section("mine", "Me (2030)").criterion("6", "x^3 > 0", lambda: sp.Symbol("x") > 0)
        """
        stated = _late(printed, lambda p: read_condition(p) if isinstance(p, str) else _formula(p))
        self._add("criterion", equation, stated, derive, options, matrix=matrix)

    def sign(
        self,
        equation: str,
        printed: str,
        derive: Callable[[], Formula],
        **options: Unpack[Options],
    ) -> None:
        """``equation`` says that the formula ``derive()`` has one sign throughout the domain.

        ``printed`` is ``"positive"``, ``"negative"``, ``"nonnegative"`` or ``"nonpositive"``.

        >>> Section("mine", "Me (2030)").sign("7", "positive", lambda: "x^2 - x + 1")
        """
        if printed not in SIGNS:
            raise unknown("sign", printed, SIGNS)
        self._add("sign", equation, lambda: printed, derive, options)

    def fact(
        self,
        equation: str,
        printed: object,
        derive: Callable[[], object],
        **options: Unpack[Options],
    ) -> None:
        """``equation`` has a word, count or truth value, or a collection of them, as ``printed``.

        ``derive`` should give the same, bare or as ``Found`` with its evidence.

        >>> Section("mine", "Me (2030)").fact("8", 4, lambda: sp.primepi(10))
        """
        self._add("fact", equation, _late(printed, lambda p: p), derive, options)

    def omit(self, reason: str, *equations: str) -> None:
        """``equations`` that are left out, and the ``reason``.

        >>> Section("mine", "Me (2030)").omit("a definition", "9", "10")
        """
        self._omitted.append((reason, equations))

    def _chapter(self, file: Path) -> Chapter:
        heading = (self.paper, self.source, self.title, self.about)
        return Chapter(*heading, file, tuple(self._claims), tuple(self._omitted))

    def _add(
        self,
        kind: str,
        equation: str,
        printed: Derivation,
        derive: Derivation | None,
        options: Options,
        **details: Any,
    ) -> None:
        for option in options.keys() - Options.__annotations__:
            raise unknown("option", option, [*Options.__annotations__, *details])
        if (verdict := options.get("verdict", "agrees")) not in VERDICTS[:3]:
            raise unknown("recorded verdict", verdict, VERDICTS[:3])
        if derive is not None and (not callable(derive) or isinstance(derive, sp.Basic)):
            raise InputError(f"the derivation of {equation} must be a function: lambda: ...")
        if not isinstance(finding := options.get("finding"), Finding | None):
            raise InputError(f"the finding of {equation} must be a Finding(rank, title, text)")
        origin = "ours" if options.get("ours", self.paper == "new") else "paper"
        kind, origin = ("formula", "step") if kind == "step" else (kind, origin)
        assumptions = _late([self._assume, options.get("assume", ())], read_assumptions)

        def derived() -> Any:
            if derive is None:
                from crossfeed_sym._verification.judge.proof import integrated

                return integrated(details["integral"](), assumptions())
            return _formula(derive()) if kind in ("formula", "criterion", "sign") else derive()

        heading = (f"{self.paper}:{equation}", self.source, str(equation), kind)
        details |= {"name": options.get("name", ""), "note": options.get("note", "")}
        details |= {"finding": finding, "lead": options.get("lead", ""), "origin": origin}
        if notation := self._notation | _notation(options.get("notation", {})):
            details["abbreviated"] = printed
            printed = _late(printed, partial(_written_out, notation=notation))
        self._claims.append(
            Claim(*heading, printed, cache(derived), assumptions, verdict, **details)
        )


def _late(value: Any, read: Callable[[Any], Any]) -> Derivation:
    is_function = callable(value) and not isinstance(value, sp.Basic)
    return cache(lambda: read(value() if is_function else value))


def _notation(given: Notation) -> dict[sp.Basic, sp.Basic]:
    def is_defined(name: object, meaning: object) -> bool:
        if isinstance(name, sp.FunctionClass):
            return isinstance(meaning, sp.Lambda)
        return isinstance(name, sp.Symbol) and isinstance(meaning, sp.Expr | int)

    if not (isinstance(given, Mapping) and all(is_defined(*pair) for pair in given.items())):
        raise InputError("notation must map a Symbol to a formula, or a Function to a Lambda")
    return {name: sp.S(meaning) for name, meaning in given.items()}


def _written_out(value: Any, notation: Notation) -> Any:
    """Abbreviations may be defined by others."""
    functions = {name: meaning for name, meaning in notation.items() if isinstance(name, type)}
    for _ in range(len(notation) + 1):
        if not (isinstance(value, sp.Basic) and value.has(*notation)):
            return value
        value = value.xreplace({name: notation[name] for name in notation.keys() - functions})
        for name, meaning in functions.items():
            value = value.replace(name, meaning)
    raise InputError("the notation defines a name by itself")


def _evaluation(evaluate: Callable[[Any], Any] | None) -> Callable[[Any], Any] | None:
    if evaluate is not None and not callable(evaluate):
        raise InputError("evaluate must be a function of a formula, such as lambda f: f.doit()")
    return evaluate and cache(lambda formula: _formula(evaluate(formula)))


def _formula(value: Any) -> sp.Basic:
    """A SymPy object with exact numbers. Its symbols keep their assumptions."""
    if isinstance(value, list | tuple):
        return sp.Tuple(*map(_formula, value))
    return sp.S(value) if isinstance(value, bool) else read_any(value, plain=False)


def _digits(printed: Any) -> Decimal:
    if not (isinstance(printed, str) and DECIMAL.fullmatch(printed)):
        raise InputError(f"give a printed number as text, such as '7.59e-2', not {printed!r}")
    return Decimal(printed)
