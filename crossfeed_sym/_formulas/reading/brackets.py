"""What a bracket after a name holds, and the term that it makes if it is an argument."""

from typing import Any, NamedTuple

import sympy as sp

from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.reading.notation import ARGUMENT, DELAY, FORMULA, OWN, PRODUCT, SHIFT
from crossfeed_sym._formulas.terms import is_scalar

STEPS = ("h", "tau", "delta", "epsilon", "varepsilon", "dt", "dx")  # By these a symbol is shifted.


class Bracket(NamedTuple):
    """A bracket after a name: its value, what it ``holds``, and how it is written."""

    value: Any
    holds: str
    is_square: bool
    is_like_factor: bool  # It is set apart, or scaled as in N_0(1 + r) and w(1 - s)^2.

    @property
    def is_random(self) -> bool:
        return is_scalar(self.value) and any(x.name in "XYZ" for x in self.value.free_symbols)


def shape(head: sp.Expr, value: Any, inside: list[str], after: str) -> str:
    """What a bracket holds. ``inside`` has the kinds of its tokens, and ``after`` of the next."""
    if not is_scalar(value) or terms.is_operator(value, "|", "cap", "cup"):
        return ARGUMENT
    if _holds(value, head):
        return OWN
    is_single = not {"+", "-", "*", "/", "frac"} & set(inside)
    if value.is_Number and value.is_finite and after == "^":
        return FORMULA
    if value.is_Number and value.is_finite:
        is_index = inside == ["number"] and value.is_Integer
        return ARGUMENT if is_index else FORMULA if "+" in inside else PRODUCT
    if terms.kind(value) == "operator" and after == "^":
        return FORMULA  # b(Δx)^2
    if is_single and (value.is_Atom or terms.kind(value)):
        return ARGUMENT
    if not {"+", "-"} & set(inside[1:]):
        return FORMULA if after == "^" else PRODUCT
    parts = sp.Add.make_args(value)
    if terms.TIME in parts and parts[1:]:
        return DELAY
    steps = [part for part in parts if _is_step(part.as_coeff_Mul()[1])]
    others = [part for part in parts if part not in steps]
    is_shifted = steps and len(others) == 1 and others[0].is_Symbol and inside[0] != "number"
    return SHIFT if is_shifted else FORMULA


def _holds(value: sp.Expr, head: sp.Expr) -> bool:
    return value == head or (not terms.kind(value) and any(_holds(a, head) for a in value.args))


def _is_step(part: sp.Expr) -> bool:
    return part == 1 or (part.is_Symbol and part.name in STEPS) or terms.is_operator(part, "Delta")


def as_arguments(value: Any) -> list[Any]:
    return list(value) if isinstance(value, sp.Tuple) else [value]


def applied_to(head: sp.Expr, value: Any, is_square: bool) -> sp.Expr:
    arguments = as_arguments(value)
    name, whole = str(head), terms.quoted(sp.Tuple(*arguments))
    if name in ("O", "Ocal", "o") and len(arguments) == 1 and not whole.args[0].is_number:
        return terms.operator(name[0], *arguments)
    has_capital = any(x.name[0].isupper() for x in whole.free_symbols)
    is_random = has_capital or terms.is_opaque(sp.Tuple(*whole.args))
    if name in ("E", "P", "V") and ((is_square and name != "V") or is_random):
        return terms.operator(name, *arguments)
    if is_square and head.is_Symbol and "_" not in name:
        return terms.sequence(name, *whole.args)
    return terms.called(head, *arguments)
