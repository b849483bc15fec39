"""A setting and a value of eta, from the arguments that commands share."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any, TypeAlias

import sympy as sp

from crossfeed_sym._coexistence.model.events import event_named, events_named
from crossfeed_sym._coexistence.model.setting import Setting, make_setting
from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._formulas.reading.formula import read_number
from crossfeed_sym._laws.reading import LawLike as LawLike
from crossfeed_sym._laws.reading import read_law
from crossfeed_sym._numeric.balls import decimal

MAX_ETA_DIGITS = 1000
MAX_ROWS = 10_001
MAX_CONDITIONS = 50


Eta: TypeAlias = str | float | Fraction | Decimal | sp.Expr
Etas: TypeAlias = Eta | Iterable[Eta]
Names: TypeAlias = str | list[str] | tuple[str, ...]


def read_setting(law: Any, model: str, second: Any, event: str, species: int | None) -> Setting:
    other = None if second is None else read_law(second)
    return make_setting(read_law(law), other, model, event, species)


def read_settings(
    law: Any, model: str, second: Any, event: str, species: int | None, given: Names | None
) -> list[Setting]:
    """One for each event that the name stands for, under each of the conditions."""
    conditions = (None,) if given is None else _conditions(given)
    if species is None:  # One set of communities serves them all.
        events = [events_named(event)[0], *map(event_named, filter(None, conditions))]
        species = next((e.species for e in events if e.species), None)
    laws = read_law(law), None if second is None else read_law(second)
    return [
        make_setting(*laws, model, one.name, species, condition)
        for one in events_named(event)
        for condition in conditions
    ]


def _conditions(given: Names) -> list[str]:
    items = given if isinstance(given, list | tuple) else [given]
    names = [event_named(name).name for item in items for name in str(item).split(",")]
    if not 0 < len(names) <= MAX_CONDITIONS:
        raise InputError(f"give from 1 to {MAX_CONDITIONS} conditions, not {len(names)}")
    return names


def read_eta(source: Any) -> sp.Rational:
    value = read_number(source, "eta")
    if not 0 <= value <= 1:
        raise InputError(f"eta must lie in [0, 1], not {str(source).strip()[:40]}")
    if value.q > 10**MAX_ETA_DIGITS:
        raise InputError(f"eta may have at most {MAX_ETA_DIGITS} digits after the point")
    return value


def read_etas(source: Any) -> sp.Rational | tuple[sp.Rational, ...]:
    """One value, or several from a list, from "a,b,c" or from "start:stop:step"."""
    if isinstance(source, str) and ":" in source:
        return _grid(source)
    if isinstance(source, str) and re.fullmatch(r"\s*0,[0-9]{2,}\s*|\s*0,[2-9]\s*", source):
        raise InputError(
            f"write eta with a decimal point, as {source.strip().replace(',', '.'):.40}"
        )
    items = source.split(",") if isinstance(source, str) and "," in source else source
    if isinstance(items, str) or not isinstance(items, Iterable) or getattr(items, "ndim", 1) == 0:
        return read_eta(source)
    values = tuple(map(read_eta, islice(items, MAX_ROWS + 1)))
    if not 0 < len(values) <= MAX_ROWS:
        raise InputError(f"a table has from 1 to {MAX_ROWS} values of eta")
    return values


def _grid(text: str) -> tuple[sp.Rational, ...]:
    if text.count(":") != 2:
        raise InputError("a range of eta is start:stop:step, as in 0:1:0.05")
    first, last, stride = text.split(":")
    start, stop, step = read_eta(first), read_eta(last), read_number(stride, "the step of eta")
    if step <= 0 or stop < start:
        raise InputError("a range of eta is start:stop:step, with start <= stop and step > 0")
    if (stop - start) / step >= MAX_ROWS:
        raise InputError(f"a table has at most {MAX_ROWS} values of eta; take a larger step")
    return tuple(read_eta(start + i * step) for i in range((stop - start) // step + 1))


def eta_text(eta: sp.Rational) -> str:
    """A decimal where a short one is exact, else the fraction."""
    spellings = (decimal(eta, digits) for digits in range(1, 13))
    return next((text for text in spellings if sp.Rational(text) == eta), formula_text(eta))
