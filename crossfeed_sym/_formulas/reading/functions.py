"""The functions that a formula may name, and how each is built from its arguments."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.spelling import TRIGONOMETRIC
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.reading import limits

INVERSES = tuple(f"a{name}" for name in TRIGONOMETRIC)
TAME = (*INVERSES, "log", "sqrt", "cbrt", "Abs", "sign", "Heaviside", "Min", "Max", "atan2")
TAME += ("re", "im", "arg", "conjugate", "LambertW", "erf", "erfc", "erfinv", "erfcinv")
OSCILLATING = (*TRIGONOMETRIC[:6], "sinc", "Si", "Ci", "floor", "ceiling", "Mod")
EXPONENTIAL = (*TRIGONOMETRIC[6:], "exp", "Ei")
SPECIAL = (
    *("gamma", "loggamma", "lowergamma", "uppergamma", "digamma", "polygamma", "beta", "zeta"),
    *("factorial", "factorial2", "binomial", "harmonic", "polylog", "expint", "E1", "li", "erfi"),
    *("besseli", "besselj", "besselk", "bessely", "elliptic_k", "elliptic_e", "airyai", "airybi"),
    *("fresnels", "fresnelc", "fibonacci"),
)
LINEAR = ("Integral", "Sum", "Derivative", "Limit", "Piecewise", "And", "Or")
RELATIONS = {"Eq": "=", "Ne": "!=", "Lt": "<", "Le": "<=", "Gt": ">", "Ge": ">="}
ALIASES = {
    **{prefix + name: f"a{name}" for name in TRIGONOMETRIC for prefix in ("arc", "ar")},
    **{"ln": "log", "abs": "Abs", "sgn": "sign", "ceil": "ceiling", "min": "Min", "max": "Max"},
    **{"integrate": "Integral", "diff": "Derivative", "summation": "Sum", "RootOf": "CRootOf"},
}


def scalar(value: Any) -> sp.Expr:
    if not terms.is_scalar(value):
        raise InputError("expected a number or a formula here, not a condition or a list")
    return value


def condition(value: Any) -> Boolean:
    if not isinstance(value, Boolean) or isinstance(value, sp.Symbol):
        raise InputError("expected a condition here, such as x > 0")
    return value


def variable(value: Any) -> sp.Symbol:
    if not isinstance(value, sp.Symbol):
        raise InputError("expected the name of a variable here (e, E, I and pi are constants)")
    return value


def relation(left: Any, sign: str, right: Any) -> Boolean:
    made = sp.Rel(scalar(left), scalar(right), "==" if sign == "=" else sign)
    return made.reversed if made.is_Relational and made.lhs.is_number else made


def _ranges(ranges: Sequence[Any]) -> list[tuple[sp.Expr, ...]]:
    if not ranges or not all(isinstance(r, sp.Tuple) and len(r) == 3 for r in ranges):
        raise InputError("give each variable with its limits, as in (x, 0, 1)")
    return [(variable(x), scalar(low), scalar(high)) for x, low, high in ranges]


def running(body: sp.Expr, x: sp.Symbol, is_count: bool = False) -> sp.Expr:
    """The body as x runs: ``p_t`` runs with t, but the ``sigma_x`` beside an x is one number."""
    if is_count or x.name in ("t", "tau") or not body.has(x):
        return terms.indexed_by(body, x)
    return body


def _over_ranges(operator: type) -> Callable[..., sp.Expr]:
    def build(body: Any, *ranges: Any) -> sp.Expr:
        if len(ranges) == 3 and isinstance(ranges[0], sp.Symbol):
            ranges = (sp.Tuple(*ranges),)
        checked = _ranges(ranges)
        for index, *ends in checked:
            body = running(scalar(body), index, is_count=operator is not sp.Integral)
            is_broken = any(end.is_number and end.is_finite and not end.is_integer for end in ends)
            if is_broken and operator is not sp.Integral:
                raise InputError(f"the limits of {index} must be whole numbers")
        return operator(scalar(body), *checked)

    return build


def _derivative(body: Any, *variables: Any) -> sp.Expr:
    flat = [item for v in variables for item in (v if isinstance(v, sp.Tuple) else [v])]
    for item in flat:
        if not (item.is_Integer and 0 <= item <= 100):
            body = running(scalar(body), variable(item))
    return sp.Derivative(scalar(body), *variables)


def _piecewise(*pieces: Any) -> sp.Expr:
    if not all(isinstance(piece, sp.Tuple) and len(piece) == 2 for piece in pieces):
        raise InputError("write each piece as (formula, condition)")
    return sp.Piecewise(*[(scalar(value), condition(where)) for value, where in pieces])


def _limit(body: Any, x: Any, point: Any, side: Any = "+") -> sp.Expr:
    body = running(scalar(body), variable(x), is_count=variable(x).name in "ijkmn")
    return sp.Limit(body, x, scalar(point), str(side))


def _matrix(rows: Any) -> sp.Expr:
    cells = [[scalar(c) for c in (row if isinstance(row, sp.Tuple) else [row])] for row in rows]
    if len({len(row) for row in cells}) != 1:
        raise InputError("the rows of a matrix must be equally long")
    return sp.ImmutableMatrix(cells)


def _root_of(polynomial: Any, index: Any) -> sp.Expr:
    if limits.degree(scalar(polynomial)) > 100:
        raise InputError("the polynomial of a root may have degree at most 100")
    return sp.CRootOf(polynomial, scalar(index))


BUILDERS: dict[str, Callable[..., Any]] = {
    "Integral": _over_ranges(sp.Integral),
    "Sum": _over_ranges(sp.Sum),
    "Product": _over_ranges(sp.Product),
    "Derivative": _derivative,
    "Limit": _limit,
    "Piecewise": _piecewise,
    "Matrix": _matrix,
    "CRootOf": _root_of,
    "Rational": lambda top, bottom=sp.S.One: scalar(top) / scalar(bottom),
    "root": lambda base, order: limits.power(scalar(base), 1 / scalar(order)),
    "sqrt": lambda x: sp.sqrt(scalar(x)),
    "cbrt": lambda x: sp.cbrt(scalar(x)),
    "log2": lambda x: sp.log(scalar(x), 2),
    "log10": lambda x: sp.log(scalar(x), 10),
    "And": lambda *parts: sp.And(*map(condition, parts)),
    "Or": lambda *parts: sp.Or(*map(condition, parts)),
    "Implies": lambda given, then: sp.Implies(condition(given), condition(then)),
    "Not": lambda part: sp.Not(condition(part)),
    **{name: (lambda a, b, *, sign=sign: relation(a, sign, b)) for name, sign in RELATIONS.items()},
}
NAMES = {name: name for name in (*TAME, *OSCILLATING, *EXPONENTIAL, *SPECIAL, *BUILDERS)} | ALIASES
ANY_CASE = {spelling.lower(): name for spelling, name in NAMES.items() if len(spelling) > 2}
ANY_CASE["ln"] = "log"


def function_name(word: str, called: bool = False) -> str | None:
    """SymPy's name for the function. Before a bracket, any letter case will do."""
    if called:
        return NAMES.get(word) or ANY_CASE.get(word.lower())
    return NAMES.get(word) if (len(word) > 2 or word == "ln") and word != "root" else None


def call(name: str, arguments: Sequence[Any]) -> Any:
    """The function of that SymPy name, at these arguments."""
    if name not in (*LINEAR, "Matrix") and any(map(terms.is_array, arguments)):
        return terms.operator(name, *arguments)
    if name in BUILDERS:
        return BUILDERS[name](*arguments)
    for argument in map(scalar, arguments):
        if name in EXPONENTIAL:
            limits.require_exponent(argument)
        elif name in SPECIAL:
            for term in sp.Add.make_args(argument):
                limits.require_small(term, limits.MAX_ARGUMENT, f"an argument of {name}")
    if name == "beta" and len(arguments) == 1:
        raise InputError("the beta function takes two arguments; for a product write beta*(...)")
    return getattr(sp, name)(*arguments)
