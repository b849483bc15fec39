"""From a name and arguments, as people give them, to a law."""

from collections.abc import Callable, Sequence
from inspect import Parameter, signature
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.symbols import eta
from crossfeed_sym._laws.composites import mixture, shifted, truncated, truncnormal
from crossfeed_sym._laws.families import FAMILIES, MAX_PARTS, positive
from crossfeed_sym._laws.law import Law, Standard
from crossfeed_sym._laws.sample import Sample, empirical
from crossfeed_sym._laws.user_density import pdf
from crossfeed_sym._numeric.quadrature.densities import x

DECLARATIONS: dict[str, Callable[..., Standard]] = {
    **FAMILIES,
    "mixture": mixture,
    "truncated": truncated,
    "shifted": shifted,
    "truncnormal": truncnormal,
    "pdf": pdf,
    "empirical": empirical,
}
# Other spellings of a parameter, used where the family has no parameter of that spelling.
SYNONYMS = {
    "rate": "lambda lam",
    "location": "loc mu",
    "mean": "mu loc location",
    "sd": "sigma scale",
    "scale": "sigma",
    "shape": "k alpha",
    "k": "df dof",
    "a": "low min alpha",
    "b": "high max beta",
    "low": "a min",
    "high": "b max",
    "minimum": "min xm scale",
    "df": "nu ν dof",
    "n": "size",
    "p": "prob",
}
# The shapes a and b are no ends; and beside loc and scale, SciPy's ends are in standard units.
NO_SYNONYMS = {"beta": "low high min max", "truncnormal": "loc scale"}


class Misfit(InputError):
    """The arguments are not the family's own parameters, though they may be another program's."""


def own_parameters(family: str) -> list[str]:
    return list(signature(DECLARATIONS[family]).parameters)


def takes_law(family: str, position: int, keyword: str) -> bool:
    """Whether that argument of the family is itself a law."""
    if family == "mixture":
        return position % 2 == 1
    is_first = keyword == "law" or (position == 0 and not keyword)
    return family in ("truncated", "shifted") and is_first


def make_law(family: str, arguments: Sequence[tuple[str, Any]] = ()) -> Law:
    """The law with arguments given as (keyword or "", value)."""
    try:
        bound = _bound(family, arguments)
        for keyword, value in bound:
            _check_value(family, keyword, value)
        standard = DECLARATIONS[family](*(value for _, value in bound))
    except InputError as error:
        raise type(error)(f"{family}: {error}") from None
    if len(standard.parts) + len(standard.atoms) > MAX_PARTS and not standard.size:
        raise InputError(f"{family}: the law has more than {MAX_PARTS} pieces")
    return Law(family, tuple(bound), standard, make_law)


def law_of(family: str, *values: Any) -> Law:
    """The law with its own parameters, in their order."""
    return make_law(family, [("", v if isinstance(v, Law | Sample) else sp.S(v)) for v in values])


def _bound(family: str, arguments: Sequence[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """Every parameter with its value, in order, the defaults filled in."""
    if family == "mixture":
        return [("", value) for _, value in arguments]
    parameters = signature(DECLARATIONS[family]).parameters
    names = list(parameters)
    plain = [value for keyword, value in arguments if not keyword]
    usage = f"its parameters are {', '.join(names)}"
    if len(plain) > len(names):
        raise Misfit(f"too many arguments; {usage}")
    if family == "triangular" and len(plain) == len(arguments) == 2:
        names = ["low", "high"]  # As the papers write Tri(-1, 1).
    given = dict(zip(names, plain, strict=False))
    for keyword, value in (argument for argument in arguments if argument[0]):
        name, value = _parameter(family, list(parameters), keyword, value)
        if name in given:
            raise InputError(f"{name} is given twice")
        given[name] = value
    values = {name: given.get(name, parameter.default) for name, parameter in parameters.items()}
    for name in (name for name, value in values.items() if value is Parameter.empty):
        raise Misfit(f"{name} is missing; {usage}")
    if family == "triangular" and values["mode"] is None:
        values["mode"] = (values["low"] + values["high"]) / 2
    return list(values.items())


def _parameter(family: str, names: list[str], keyword: str, value: Any) -> tuple[str, Any]:
    if keyword in names:
        return keyword, value
    if "rate" in names and (keyword == "scale" or (keyword, family) == ("mean", "exponential")):
        positive(**{keyword: value})
        return "rate", 1 / value
    for name in () if keyword in NO_SYNONYMS.get(family, "").split() else names:
        if keyword in SYNONYMS.get(name, "").split():
            return name, value
    raise Misfit(f"there is no parameter {keyword!r}; its parameters are {', '.join(names)}")


def _check_value(family: str, keyword: str, value: Any) -> None:
    if isinstance(value, Law | Sample):
        return
    name = keyword or "a weight"
    if not isinstance(value, sp.Expr) or value.has(sp.nan, sp.zoo):
        raise InputError(f"{name} is not a number or a formula")
    if value.has(eta) or (keyword != "formula" and value.has(x)):
        raise InputError(
            f"{name} may not hold {'eta' if value.has(eta) else 'x'}; use another symbol"
        )
    is_open = family in ("pdf", "truncated", "truncnormal") and keyword in ("low", "high")
    if keyword == "formula" or (is_open and value in (sp.oo, -sp.oo)):
        return
    if value.has(sp.oo, -sp.oo, sp.Integral, sp.Sum) or (value.is_number and not value.is_real):
        raise InputError(f"{name} must be a finite real number, not {value}")
