"""Nested records as plain JSON."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import sympy as sp

from crossfeed_sym._formulas.printing.formula import formula_json


def plain(value: Any) -> Any:
    """Dataclasses become dictionaries, tuples lists, and SymPy objects strings."""
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return list(map(plain, value))
    return formula_json(value) if isinstance(value, sp.Basic) else value
