"""Laws of sympy.stats and scipy.stats, translated from their parameter conventions to ours."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas.reading.formula import read_formula
from crossfeed_sym._laws.catalogue import law_of
from crossfeed_sym._laws.families import MAX_SHAPE, ONE, ZERO, positive
from crossfeed_sym._laws.law import Law
from crossfeed_sym._laws.scipy_density import scipy_arguments, scipy_density, scipy_keys
from crossfeed_sym._laws.suggestions import BY_VALUES, unknown_law
from crossfeed_sym._numeric.quadrature.densities import x

SYMPY: dict[str, Callable[..., Law | None]] = {
    "Uniform": lambda left, right: law_of("uniform", left, right),
    "Exponential": lambda rate: law_of("exponential", rate),
    "Gamma": lambda k, theta: law_of("gamma", k, 1 / theta),
    "ChiSquared": lambda k: law_of("chisquared", k),
    "Beta": lambda a, b: law_of("beta", a, b),
    "Triangular": lambda low, high, mode: law_of("triangular", low, mode, high),
    "Laplace": lambda mu, b: law_of("laplace", mu, b),
    "Normal": lambda mean, sd: law_of("normal", mean, sd),
    "LogNormal": lambda mu, sigma: law_of("lognormal", mu, sigma),
    "Weibull": lambda scale, shape: law_of("weibull", shape, scale),
    "Rayleigh": lambda sigma: law_of("rayleigh", sigma),
    "Pareto": lambda minimum, shape: law_of("pareto", shape, minimum),
    "Logistic": lambda mu, s: law_of("logistic", mu, s),
    "Gumbel": lambda beta, mu, minimum: None if minimum else law_of("gumbel", mu, beta),
    "Cauchy": lambda location, scale: law_of("cauchy", location, scale),
    # SymPy gives this one the support (0, oo).
    "Kumaraswamy": lambda a, b: law_of("pdf", a * b * x ** (a - 1) * (1 - x**a) ** (b - 1), 0, 1),
}
# With SciPy's order and keywords, but for `shape`, which it calls a, b or c.
SCIPY: dict[str, Callable[..., Law]] = {
    "uniform": lambda loc=ZERO, scale=ONE: law_of("uniform", loc, loc + scale),
    "expon": lambda loc=ZERO, scale=ONE: _moved(law_of("exponential", _rate(scale)), loc),
    "gamma": lambda shape, loc=ZERO, scale=ONE: _moved(law_of("gamma", shape, _rate(scale)), loc),
    "chi2": lambda df, loc=ZERO, scale=ONE: _moved(law_of("chisquared", df), loc, scale),
    "beta": lambda a, b, loc=ZERO, scale=ONE: _moved(law_of("beta", a, b), loc, scale),
    "arcsine": lambda loc=ZERO, scale=ONE: _moved(law_of("beta", ONE / 2, ONE / 2), loc, scale),
    "triang": lambda c, loc=ZERO, scale=ONE: law_of(
        "triangular", loc, loc + c * scale, loc + scale
    ),
    "laplace": lambda loc=ZERO, scale=ONE: law_of("laplace", loc, scale),
    "norm": lambda loc=ZERO, scale=ONE: law_of("normal", loc, scale),
    "halfnorm": lambda loc=ZERO, scale=ONE: _moved(law_of("halfnormal", scale), loc),
    "lognorm": lambda s, loc=ZERO, scale=ONE: _moved(law_of("lognormal", 0, s), loc, scale),
    "loguniform": lambda a, b, loc=ZERO, scale=ONE: _moved(law_of("loguniform", a, b), loc, scale),
    "weibull_min": lambda shape, loc=ZERO, scale=ONE: _moved(law_of("weibull", shape, scale), loc),
    "rayleigh": lambda loc=ZERO, scale=ONE: _moved(law_of("rayleigh", scale), loc),
    "pareto": lambda shape, loc=ZERO, scale=ONE: _moved(law_of("pareto", shape, scale), loc),
    "logistic": lambda loc=ZERO, scale=ONE: law_of("logistic", loc, scale),
    "gumbel_r": lambda loc=ZERO, scale=ONE: law_of("gumbel", loc, scale),
    "cauchy": lambda loc=ZERO, scale=ONE: law_of("cauchy", loc, scale),
    "t": lambda df, loc=ZERO, scale=ONE: law_of("student", df, loc, scale),
    "truncnorm": lambda a, b, loc=ZERO, scale=ONE: _moved(
        law_of("truncated", law_of("normal"), a, b), loc, scale
    ),
    "truncexpon": lambda b, loc=ZERO, scale=ONE: _moved(
        law_of("truncated", law_of("exponential"), 0, b), loc, scale
    ),
    "bernoulli": lambda p, loc=ZERO: _moved(law_of("bernoulli", p), loc),
    "binom": lambda n, p, loc=ZERO: _moved(law_of("binomial", n, p), loc),
}
SCIPY |= {"erlang": SCIPY["gamma"], "reciprocal": SCIPY["loguniform"]}
# The classes that SciPy 1.15 added, by the names of their parameters.
SCIPY_CLASSES = {"Normal": ("mu", "sigma"), "Uniform": ("a", "b")}


def _moved(law: Law, location: sp.Expr, scale: sp.Expr = sp.S.One) -> Law:
    return law if (location, scale) == (0, 1) else law_of("shifted", law, location, scale)


def _rate(scale: sp.Expr) -> sp.Expr:
    positive(scale=scale)
    return 1 / scale


def foreign_law(source: Any) -> Law:
    if isinstance(source, sp.Basic):
        return _from_sympy(source)
    is_translated = getattr(getattr(source, "dist", None), "name", "") in SCIPY
    if is_translated or all(hasattr(source, key) for key in ("pdf", "support", "median")):
        return _from_scipy(source)
    if hasattr(source, "pmf"):
        raise InputError(f"this discrete scipy.stats law is not read; {BY_VALUES}")
    raise InputError(
        "a law is text such as 'gamma(2)', an array of measured values, a sympy.stats variable or"
        f" a frozen continuous scipy.stats distribution, not this {type(source).__name__}"
    )


def scipy_law(name: str, arguments: Sequence[tuple[str, sp.Expr]]) -> Law:
    """The law that Python would make of scipy.stats.NAME(...)."""
    from scipy import stats

    family = vars(stats).get(name)
    if not isinstance(family, stats.rv_continuous) and name not in SCIPY:
        raise unknown_law(name)
    keys = scipy_keys(family)
    given = dict(zip(keys, (value for key, value in arguments if not key), strict=False))
    given |= {key: value for key, value in arguments if key in keys}
    if len(given) < len(arguments) or set(keys) - {"loc", "scale", *given}:
        raise InputError(f"write scipy.stats.{name}({', '.join(keys)})")
    if name in SCIPY:
        return _translated(name, keys, given)
    if not all(value.is_number and value.is_extended_real for value in given.values()):
        raise InputError(f"scipy.stats.{name} has no formula here, so it takes real numbers only")
    numbers = {
        key: int(v) if v.is_Integer and abs(v) < 1e9 else float(v) for key, v in given.items()
    }
    return scipy_density("scipy", (("", family(**numbers)),))


def _translated(name: str, keys: list[str], given: dict[str, sp.Expr]) -> Law:
    given = {"loc": ZERO, "scale": ONE, **given}
    if given["scale"].is_positive is False:
        raise InputError(f"scipy.stats.{name}: scale must be positive, not {given['scale']}")
    return SCIPY[name](*(given[key] for key in keys))


def _from_sympy(expr: sp.Basic) -> Law:
    from sympy.stats.rv import RandomSymbol

    variables = expr.atoms(RandomSymbol)
    if len(variables) != 1 or not isinstance(expr, sp.Expr):
        raise InputError("a SymPy law must be one sympy.stats variable; or type pdf(formula, a, b)")
    (variable,), y = variables, sp.Dummy()
    line = read_formula(expr.xreplace({variable: y}))
    if line.diff(y).has(y) or line.diff(y).is_positive is False:
        raise InputError(
            "a sympy.stats variable may only be shifted, or scaled by a positive factor"
        )
    return _moved(_sympy_variable(variable.pspace), line.subs(y, 0), line.diff(y))


def _sympy_variable(space: Any) -> Law:
    distribution: Any = getattr(space, "distribution", None)
    if space.is_Finite:
        pairs = distribution.dict.items()
        atoms = ((read_formula(p), law_of("constant", read_formula(at))) for at, p in pairs)
        return law_of("mixture", *(item for atom in atoms for item in atom))
    if not space.is_Continuous or not isinstance(getattr(distribution, "set", None), sp.Interval):
        raise InputError("a sympy.stats variable must be finite, or continuous on an interval")
    translate = SYMPY.get(type(distribution).__name__.removesuffix("Distribution"))
    values = (read_formula(v) if isinstance(v, sp.Expr) else v for v in distribution.args)
    typed = (distribution.set.inf, distribution.set.sup)
    return (translate and translate(*values)) or law_of(
        "pdf", *map(read_formula, (distribution.pdf(sp.Symbol(x.name, real=True)), *typed))
    )


def _from_scipy(frozen: Any) -> Law:
    from scipy import stats

    if isinstance(frozen, stats.rv_continuous):
        if frozen.shapes:
            raise InputError(f"give scipy.stats.{frozen.name} its parameters: {frozen.shapes}")
        frozen = frozen()
    for name, fields in SCIPY_CLASSES.items():
        if isinstance(frozen, getattr(stats, name, ())):
            return law_of(
                name.lower(),
                *(read_formula(np.asarray(getattr(frozen, k)).tolist()) for k in fields),
            )
    family: Any = getattr(frozen, "dist", None)
    name = getattr(family, "name", "")
    if name not in SCIPY or type(family) is not type(getattr(stats, name)):
        return scipy_density("scipy", (("", frozen),))
    values = {key: read_formula(value) for key, value in scipy_arguments(frozen).items()}
    if name == "t" and values["df"] > MAX_SHAPE:  # SciPy's floats go further than our formula.
        return scipy_density("scipy", (("", frozen),))
    return _translated(name, scipy_keys(family), values)
