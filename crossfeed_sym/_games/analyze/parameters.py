"""The parameters of a matrix, and what is assumed of them."""

import re
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from crossfeed_sym._core.errors import InputError, unknown
from crossfeed_sym._core.factoring import factor_list
from crossfeed_sym._core.spelling import identity
from crossfeed_sym._core.symbols import declared
from crossfeed_sym._formulas.reading.formula import read_assumptions
from crossfeed_sym._games.tables.entries import with_powers_of_e
from crossfeed_sym._games.tables.reading import Reading

_NAME = r"\\?\w+(?:\{[\w,]+\})?"
_NAMES, _BOUND = rf"(?P<names>(?:\s*{_NAME}\s*,)+\s*{_NAME})\s*", r"\s*-?[\d./]+\s*"
_SEVERAL = (  # As "V, C > 0" and "0 < a, b < 1", but not "a < b, c < d".
    re.compile(rf"{_NAMES}(?:[<>]=?|[≥≤]|\\[gl]eq?){_BOUND}"),
    re.compile(rf"{_BOUND}<=?{_NAMES}(?:<=?{_BOUND})?"),
)


@dataclass(frozen=True)
class Setting:
    """The symbols are plain, and ``own`` leads back to the user's. The leading ones come first."""

    reading: Reading
    symbols: tuple[sp.Symbol, ...]
    assumptions: tuple[Boolean, ...]
    own: dict[sp.Symbol, sp.Symbol]


def setting(reading: Reading, assume: Any) -> Setting:
    """An assumption that gives a parameter a value takes it out of the matrix."""
    found = sorted({x for entry in reading.entries for x in entry.free_symbols}, key=str)
    if not found and assume not in (None, [], ()):
        raise InputError("--assume is for parameters, and the matrix has none")
    if not found:
        return Setting(reading, (), (), {})
    if any(entry.has(sp.pi) for entry in reading.entries):
        reading = reading.cautioned("pi was read as 3.14...; if it is a parameter, rename it")
    by_name = {identity(x.name): sp.Symbol(x.name) for x in found}
    plain = {x: by_name[identity(x.name)] for x in found}
    conditions = [c for pair in plain.items() for c in declared(*pair)] + _stated(assume, by_name)
    conditions += [c.xreplace(plain) for c in _defined(reading.entries)]
    reading = reading.at(plain)
    while (equation := next(filter(_gives_value, conditions), None)) is not None:
        values = {equation.lhs: equation.rhs}
        try:
            conditions = [c.xreplace(values) for c in conditions]
        except TypeError:  # SymPy will not compare 1/0.
            conditions = [sp.false]
        note = f"{equation.lhs} = {equation.rhs} was put in"
        reading = replace(reading.at(values), notes=(note, *reading.notes))
    if sp.And(*conditions) is sp.false:
        raise InputError("no values meet all the assumptions and give every entry a value")
    kept = tuple(c for c in dict.fromkeys(conditions) if c is not sp.true)
    symbols = _in_order([*reading.entries, *(c for c in kept if c.free_symbols)])
    is_numeric = not any(entry.free_symbols for entry in reading.entries)
    return Setting(reading, () if is_numeric else symbols, kept, {p: x for x, p in plain.items()})


def _stated(assume: Any, by_name: dict[object, sp.Symbol]) -> list[Boolean]:
    if isinstance(assume, list | tuple):
        return [condition for item in assume for condition in _stated(item, by_name)]
    if assume is None:
        return []
    if isinstance(assume, str):
        for found in filter(None, (form.fullmatch(assume[:200]) for form in _SEVERAL)):
            before, after = assume[: found.start("names")], assume[found.end("names") :]
            return _stated(
                [f"{before} {x} {after}" for x in re.findall(_NAME, found["names"])], by_name
            )
        assume = with_powers_of_e(assume)
    conditions = []
    for condition in read_assumptions(assume, list(by_name.values())):
        if condition.has(sp.Contains):
            raise InputError("parameters are real numbers here; assume only comparisons")
        for x in condition.free_symbols:
            if identity(x.name) not in by_name:
                raise unknown("parameter", x.name, map(str, by_name.values()))
        named = condition.xreplace({x: by_name[identity(x.name)] for x in condition.free_symbols})
        conditions += sp.And.make_args(sp.to_nnf(named, simplify=False))
    sides = [side for c in conditions for relation in c.atoms(sp.Rel) for side in relation.args]
    finite = [
        c.replace(lambda r: r.is_Relational and r.has(sp.oo, -sp.oo), _with_infinity)
        for c in conditions
    ]
    return [*finite, *_defined(sides)]


def _with_infinity(relation: sp.Rel) -> Boolean:
    return relation.func(*(side if side.is_infinite else 0 for side in relation.args))


def _defined(formulas: list[sp.Expr]) -> list[Boolean]:
    """No denominator vanishes, and no root or logarithm leaves the real numbers."""
    conditions = []
    for power in sp.ordered({p for formula in formulas for p in formula.atoms(sp.Pow, sp.log)}):
        if isinstance(power, sp.log) or not power.exp.is_Rational:
            conditions.append(power.args[0] > 0)
        elif not power.exp.is_Integer:
            conditions.append(sp.Rel(power.base, 0, ">=" if power.exp > 0 else ">"))
        elif power.exp < 0:
            constant, factors = factor_list(power.base)
            conditions += [sp.Ne(base, 0) for base, n in ((constant, 1), *factors) if n > 0]
    return conditions


def _gives_value(condition: Boolean) -> bool:
    is_equation = isinstance(condition, sp.Eq) and condition.lhs.is_Symbol
    return bool(is_equation and not condition.rhs.has(condition.lhs))


def _in_order(formulas: list[sp.Basic]) -> tuple[sp.Symbol, ...]:
    """Gains before losses, so that conditions read V < C and a > b."""
    terms = [term for formula in formulas for term in sp.Add.make_args(formula)]
    gains = [t for t in terms if isinstance(t, sp.Expr) and not t.could_extract_minus_sign()]
    return tuple(dict.fromkeys(x for t in gains + terms for x in sorted(t.free_symbols, key=str)))
