"""A section of a paper: the vocabulary in which a derivation file states its claims."""

import inspect
import re
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any, TypedDict, Unpack

import sympy as sp

from crossfeed_sym._core.errors import InputError, unknown, whole_number
from crossfeed_sym._formulas.reading.formula import (
    DECIMAL,
    read_any,
    read_assumptions,
    read_condition,
)
from crossfeed_sym._verification.judge.record import VERDICTS, Chapter, Claim

SIGNS = ("positive", "negative", "nonnegative", "nonpositive")
Derivation = Callable[[], Any]


class Options(TypedDict, total=False):
    name: Any
    assume: Any
    verdict: str
    note: str


class Section:
    """The claims of one section. ``paper`` begins their IDs, and ``source`` cites the place."""

    def __init__(
        self, paper: str, source: str, title: str = "", *, assume: Any = (), about: str = ""
    ) -> None:
        if not re.fullmatch(r"[^\s:]+", paper):
            raise InputError(f"the paper {paper!r} must be one word without a colon")
        self.paper, self.source, self.title, self.about = paper, source, title, about
        self._assume = assume
        self._claims: list[Claim] = []
        self._omitted: list[tuple[str, tuple[str, ...]]] = []
        self._module = inspect.currentframe().f_back.f_globals  # type: ignore[union-attr]

    def formula(
        self,
        equation: str,
        printed: Any,
        derive: Derivation | None = None,
        *,
        integral: Any = None,
        holds_if: Any = None,
        **options: Unpack[Options],
    ) -> None:
        """A formula, matrix or tuple. Without ``derive``, SymPy does the defining integral."""
        if derive is None and integral is None:
            raise InputError(f"{equation} needs a function that derives it, or its integral")
        defining = None if integral is None else _late(integral, _formula)
        special = None if holds_if is None else _late(holds_if, read_assumptions)
        stated = _late(printed, _formula)
        self._add("formula", equation, stated, derive, options, integral=defining, holds_if=special)

    def decimal(
        self, equation: str, printed: str, derive: Derivation, **options: Unpack[Options]
    ) -> None:
        """A rounded number, given as text so that its last digit is known."""
        self._add("decimal", equation, _late(printed, _digits), derive, options)

    def estimate(
        self,
        equation: str,
        printed: Any,
        derive: Derivation,
        *,
        samples: int | None = None,
        error: float | str = 0,
        **options: Unpack[Options],
    ) -> None:
        """A simulated proportion of so many ``samples``, or a value with a standard ``error``."""
        if samples is not None:
            samples = whole_number("samples", samples, 1, 10**18)
        stated = _late(printed, lambda p: _formula(p) if isinstance(p, sp.Basic) else _digits(p))
        self._add(
            "estimate", equation, stated, derive, options, samples=samples, error=float(error)
        )

    def criterion(
        self,
        equation: str,
        printed: Any,
        derive: Derivation,
        *,
        matrix: Any = None,
        **options: Unpack[Options],
    ) -> None:
        """A condition that should be equivalent to the derived one."""
        stated = _late(printed, lambda p: read_condition(p) if isinstance(p, str) else _formula(p))
        self._add("criterion", equation, stated, derive, options, matrix=matrix)

    def sign(
        self, equation: str, printed: str, derive: Derivation, **options: Unpack[Options]
    ) -> None:
        """The sign that a derived formula is said to have throughout the domain."""
        if printed not in SIGNS:
            raise unknown("sign", printed, SIGNS)
        self._add("sign", equation, lambda: printed, derive, options)

    def fact(
        self, equation: str, printed: Any, derive: Derivation, **options: Unpack[Options]
    ) -> None:
        """A word, count or truth value, or a collection of them, that must come out the same."""
        self._add("fact", equation, _late(printed, lambda p: p), derive, options)

    def omit(self, reason: str, *equations: str) -> None:
        """Equations that are left out, and why."""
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
        assumptions = _late([self._assume, options.get("assume", ())], read_assumptions)

        def derived() -> Any:
            if derive is None:
                from crossfeed_sym._verification.judge.proof import integrated

                return integrated(details["integral"](), assumptions())
            return _formula(derive()) if kind in ("formula", "criterion", "sign") else derive()

        heading = (f"{self.paper}:{equation}", self.source, str(equation), kind)
        details |= {"name": options.get("name", ""), "note": options.get("note", "")}
        self._claims.append(
            Claim(*heading, printed, cache(derived), assumptions, verdict, **details)
        )


def _late(value: Any, read: Callable[[Any], Any]) -> Derivation:
    is_function = callable(value) and not isinstance(value, sp.Basic)
    return cache(lambda: read(value() if is_function else value))


def _formula(value: Any) -> sp.Basic:
    """A SymPy object with exact numbers. Its symbols keep their assumptions."""
    if isinstance(value, list | tuple):
        return sp.Tuple(*map(_formula, value))
    return sp.S(value) if isinstance(value, bool) else read_any(value, plain=False)


def _digits(printed: Any) -> Decimal:
    if not (isinstance(printed, str) and DECIMAL.fullmatch(printed)):
        raise InputError(f"give a printed number as text, such as '7.59e-2', not {printed!r}")
    return Decimal(printed)
