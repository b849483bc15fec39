"""From a name and arguments, as people give them, to a law."""

from collections.abc import Callable, Sequence
from inspect import Parameter, signature
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError, unknown
from crossfeed_sym._core.symbols import eta
from crossfeed_sym._laws.composites import MAX_PARTS, mixture, shifted, truncated
from crossfeed_sym._laws.families import FAMILIES, positive
from crossfeed_sym._laws.law import Law, Standard
from crossfeed_sym._laws.typed import pdf
from crossfeed_sym._numeric.quadrature.densities import x

DECLARATIONS: dict[str, Callable[..., Standard]] = {
    **FAMILIES,
    "mixture": mixture,
    "truncated": truncated,
    "shifted": shifted,
    "pdf": pdf,
}
SHORT_NAMES = {
    "uniform": "u uni unif",
    "exponential": "exp expo expon",
    "chisquared": "chi2 chisq chisquare χ2 χ²",
    "triangular": "tri triang triangle",
    "normal": "n norm gauss gaussian",
    "halfnormal": "halfnorm",
    "lognormal": "lognorm",
    "constant": "const",
    "mixture": "mix",
    "truncated": "trunc truncate",
    "gamma": "γ",
    "beta": "β",
    "pdf": "density",
}
# Other spellings of a parameter, used where the family has no parameter of that spelling.
SYNONYMS = {
    "rate": "lambda lam λ",
    "location": "loc mu μ",
    "mean": "mu μ loc location",
    "sd": "sigma σ std scale",
    "scale": "sigma σ",
    "mu": "μ",
    "sigma": "σ",
    "shape": "k alpha α",
    "k": "df dof",
    "a": "low min alpha α",
    "b": "high max beta β",
    "low": "a min",
    "high": "b max",
    "minimum": "min xm scale",
}


def family_name(name: str) -> str:
    plain = name.lower().replace("_", "").replace("-", "").replace(" ", "")
    for family in DECLARATIONS:
        if plain == family or plain in SHORT_NAMES.get(family, "").split():
            return family
    raise unknown("law", name, DECLARATIONS)


def takes_law(family: str, position: int, keyword: str) -> bool:
    """Whether that argument of the family is itself a law."""
    if family == "mixture":
        return position % 2 == 1
    is_first = keyword == "law" or (position == 0 and not keyword)
    return family in ("truncated", "shifted") and is_first


def make_law(name: str, arguments: Sequence[tuple[str, Any]] = ()) -> Law:
    """The law with arguments given as (keyword or "", value)."""
    family = family_name(name)
    try:
        bound = _bound(family, arguments)
        for keyword, value in bound:
            _check_value(family, keyword, value)
        standard = DECLARATIONS[family](*(value for _, value in bound))
    except InputError as error:
        raise InputError(f"{family}: {error}") from None
    if len(standard.parts) + len(standard.atoms) > MAX_PARTS:
        raise InputError(f"{family}: the law has more than {MAX_PARTS} pieces")
    return Law(family, tuple(bound), standard, make_law)


def _bound(family: str, arguments: Sequence[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """Every parameter with its value, in order, the defaults filled in."""
    if family == "mixture":
        return [("", value) for _, value in arguments]
    parameters = signature(DECLARATIONS[family]).parameters
    names = list(parameters)
    plain = [value for keyword, value in arguments if not keyword]
    usage = f"its parameters are {', '.join(names)}"
    if len(plain) > len(names):
        raise InputError(f"too many arguments; {usage}")
    if family == "triangular" and len(plain) == len(arguments) == 2:
        names = ["low", "high"]  # As the papers write Tri(-1, 1).
    given = dict(zip(names, plain, strict=False))
    for keyword, value in (argument for argument in arguments if argument[0]):
        name, value = _parameter(family, list(parameters), keyword.lower(), value)
        if name in given:
            raise InputError(f"{name} is given twice")
        given[name] = value
    values = {name: given.get(name, parameter.default) for name, parameter in parameters.items()}
    for name in (name for name, value in values.items() if value is Parameter.empty):
        raise InputError(f"{name} is missing; {usage}")
    if family == "triangular" and values["mode"] is None:
        values["mode"] = (values["low"] + values["high"]) / 2
    return list(values.items())


def _parameter(family: str, names: list[str], keyword: str, value: Any) -> tuple[str, Any]:
    if keyword in names:
        return keyword, value
    if "rate" in names and (keyword == "scale" or (keyword, family) == ("mean", "exponential")):
        positive(**{keyword: value})
        return "rate", 1 / value
    for name in names:
        if keyword in SYNONYMS.get(name, "").split():
            return name, value
    raise InputError(f"there is no parameter {keyword!r}; its parameters are {', '.join(names)}")


def _check_value(family: str, keyword: str, value: Any) -> None:
    if isinstance(value, Law):
        return
    name = keyword or "a weight"
    if not isinstance(value, sp.Expr) or value.has(sp.nan, sp.zoo):
        raise InputError(f"{name} is not a number or a formula")
    if value.has(eta) or (keyword != "formula" and value.has(x)):
        raise InputError(
            f"{name} may not hold {'eta' if value.has(eta) else 'x'}; use another symbol"
        )
    if family in ("pdf", "truncated") and (keyword == "formula" or value in (sp.oo, -sp.oo)):
        return
    if value.has(sp.oo, -sp.oo, sp.Integral, sp.Sum) or (value.is_number and not value.is_real):
        raise InputError(f"{name} must be a finite real number, not {value}")
