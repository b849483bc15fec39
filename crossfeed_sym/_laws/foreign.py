"""Laws of sympy.stats and scipy.stats, translated from their parameter conventions to ours."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas.reading.formula import read_formula
from crossfeed_sym._laws.catalogue import make_law
from crossfeed_sym._laws.law import Law
from crossfeed_sym._laws.opaque import opaque
from crossfeed_sym._numeric.quadrature.densities import x


def _law(family: str, *values: Any) -> Law:
    return make_law(family, [("", v if isinstance(v, Law) else sp.S(v)) for v in values])


SYMPY: dict[str, Callable[..., Law | None]] = {
    "Uniform": lambda left, right: _law("uniform", left, right),
    "Exponential": lambda rate: _law("exponential", rate),
    "Gamma": lambda k, theta: _law("gamma", k, 1 / theta),
    "ChiSquared": lambda k: _law("chisquared", k),
    "Beta": lambda a, b: _law("beta", a, b),
    "Triangular": lambda low, high, mode: _law("triangular", low, mode, high),
    "Laplace": lambda mu, b: _law("laplace", mu, b),
    "Normal": lambda mean, sd: _law("normal", mean, sd),
    "LogNormal": lambda mu, sigma: _law("lognormal", mu, sigma),
    "Weibull": lambda scale, shape: _law("weibull", shape, scale),
    "Rayleigh": lambda sigma: _law("rayleigh", sigma),
    "Pareto": lambda minimum, shape: _law("pareto", shape, minimum),
    "Logistic": lambda mu, s: _law("logistic", mu, s),
    "Gumbel": lambda beta, mu, minimum: None if minimum else _law("gumbel", mu, beta),
    "Cauchy": lambda location, scale: _law("cauchy", location, scale),
    # SymPy gives this one the support (0, oo).
    "Kumaraswamy": lambda a, b: _law("pdf", a * b * x ** (a - 1) * (1 - x**a) ** (b - 1), 0, 1),
}
# Each takes the location, the scale and then the shapes, as SciPy orders them.
SCIPY: dict[str, Callable[..., Law]] = {
    "uniform": lambda at, s: _law("uniform", at, at + s),
    "expon": lambda at, s: _moved(_law("exponential", 1 / s), at),
    "gamma": lambda at, s, a: _moved(_law("gamma", a, 1 / s), at),
    "erlang": lambda at, s, a: _moved(_law("gamma", a, 1 / s), at),
    "chi2": lambda at, s, k: _moved(_law("chisquared", k), at, s),
    "beta": lambda at, s, a, b: _moved(_law("beta", a, b), at, s),
    "arcsine": lambda at, s: _moved(_law("beta", sp.S.Half, sp.S.Half), at, s),
    "triang": lambda at, s, c: _law("triangular", at, at + c * s, at + s),
    "laplace": lambda at, s: _law("laplace", at, s),
    "norm": lambda at, s: _law("normal", at, s),
    "halfnorm": lambda at, s: _moved(_law("halfnormal", s), at),
    "lognorm": lambda at, s, sigma: _moved(_law("lognormal", 0, sigma), at, s),
    "weibull_min": lambda at, s, c: _moved(_law("weibull", c, s), at),
    "rayleigh": lambda at, s: _moved(_law("rayleigh", s), at),
    "pareto": lambda at, s, b: _moved(_law("pareto", b, s), at),
    "logistic": lambda at, s: _law("logistic", at, s),
    "gumbel_r": lambda at, s: _law("gumbel", at, s),
    "cauchy": lambda at, s: _law("cauchy", at, s),
    "truncnorm": lambda at, s, a, b: _moved(_law("truncated", _law("normal"), a, b), at, s),
    "truncexpon": lambda at, s, b: _moved(_law("truncated", _law("exponential"), 0, b), at, s),
}
# The classes that SciPy 1.15 added, by the names of their parameters.
SCIPY_CLASSES = {"Normal": ("mu", "sigma"), "Uniform": ("a", "b")}


def _moved(law: Law, location: sp.Expr, scale: sp.Expr = sp.S.One) -> Law:
    return law if (location, scale) == (0, 1) else _law("shifted", law, location, scale)


def foreign_law(source: Any) -> Law:
    if isinstance(source, sp.Basic):
        return _from_sympy(source)
    if all(hasattr(source, name) for name in ("pdf", "support", "median")):
        return _from_scipy(source)
    raise InputError(
        "a law is text such as 'gamma(2)', a sympy.stats variable or a frozen continuous"
        f" scipy.stats distribution, not this {type(source).__name__}"
    )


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
        atoms = ((read_formula(p), _law("constant", read_formula(at))) for at, p in pairs)
        return _law("mixture", *(item for atom in atoms for item in atom))
    if not space.is_Continuous or not isinstance(getattr(distribution, "set", None), sp.Interval):
        raise InputError("a sympy.stats variable must be finite, or continuous on an interval")
    translate = SYMPY.get(type(distribution).__name__.removesuffix("Distribution"))
    values = (read_formula(v) if isinstance(v, sp.Expr) else v for v in distribution.args)
    typed = (distribution.set.inf, distribution.set.sup)
    return (translate and translate(*values)) or _law(
        "pdf", *map(read_formula, (distribution.pdf(sp.Symbol(x.name, real=True)), *typed))
    )


def _from_scipy(frozen: Any) -> Law:
    from scipy import stats

    if isinstance(frozen, stats.rv_continuous):
        if frozen.shapes:
            raise InputError(f"give scipy.stats.{frozen.name} its parameters: {frozen.shapes}")
        frozen = frozen()
    for name, keys in SCIPY_CLASSES.items():
        if isinstance(frozen, getattr(stats, name, ())):
            return _law(
                name, *(read_formula(np.asarray(getattr(frozen, k)).tolist()) for k in keys)
            )
    family: Any = getattr(frozen, "dist", None)
    name = getattr(family, "name", "")
    if name not in SCIPY or type(family) is not type(getattr(stats, name)):
        return opaque("scipy", (("", frozen),))
    shapes = (family.shapes or "").replace(",", " ").split()
    given = dict(zip([*shapes, "loc", "scale"], frozen.args, strict=False))
    given = {"loc": 0, "scale": 1, **given, **frozen.kwds}
    location, scale, *values = (read_formula(given[key]) for key in ["loc", "scale", *shapes])
    if not scale.is_positive:
        raise InputError(f"scipy.stats.{name}: scale must be positive, not {scale}")
    return SCIPY[name](location, scale, *values)
