"""A setting and a value of eta, from the arguments that commands share."""

from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._crossfeeding.setting import Setting, make_setting
from crossfeed_sym._reading.formula import read_number
from crossfeed_sym._reading.laws import read_law


def read_setting(law: Any, model: str, second: Any, event: str, species: int | None) -> Setting:
    other = None if second is None else read_law(second)
    return make_setting(read_law(law), other, model, event, species)


def read_eta(source: Any) -> sp.Rational:
    value = read_number(source, "eta")
    if not 0 <= value <= 1:
        raise InputError(f"eta must lie in [0, 1], not {str(source).strip()[:40]}")
    return value
