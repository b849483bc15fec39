"""Laws as other programs and papers write them. Where these disagree, nothing is guessed.

A form is a function whose signature is that program's: its keywords, in its order.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from inspect import signature
from typing import Any, NamedTuple

import sympy as sp
from sympy import Expr, log, oo, pi, sqrt

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._laws.catalogue import Misfit, law_of, make_law, own_parameters
from crossfeed_sym._laws.families import ONE, ZERO, positive
from crossfeed_sym._laws.foreign import SCIPY, scipy_law
from crossfeed_sym._laws.law import Law
from crossfeed_sym._laws.names import FAMILY_OF, LAWS, plain
from crossfeed_sym._laws.printing import law_text

Arguments = Sequence[tuple[str, Any]]  # (keyword or "", value)
KEYWORDS = {"μ": "mu", "σ": "sigma", "α": "alpha", "β": "beta", "θ": "theta", "λ": "lambda"}
KEYWORDS |= {"std": "sd", "stdev": "sd", "variance": "var", "lower": "low", "upper": "high"}
SHAPES = {"gamma": "a k alpha", "weibull": "c k alpha", "pareto": "b k alpha"}


class Form(NamedTuple):
    """Its keywords serve under every name of the family, and its order only under `names`."""

    source: str
    build: Callable[..., Law]
    names: str = ""


def _scipy(name: str) -> Form:
    return Form("SciPy", SCIPY[name], plain(name))


def _moments(family: str, parameters: Callable[[Expr, Expr], tuple[Expr, Expr]]) -> Form:
    def build(mean: Expr, sd: Expr) -> Law:
        positive(sd=sd, **({"mean": mean} if family in ("gamma", "lognormal") else {}))
        return law_of(family, *parameters(mean, sd))

    return Form("the law's own mean and standard deviation", build)


def _lognormal(mean: Expr, sd: Expr) -> tuple[Expr, Expr]:
    variance = log(1 + (sd / mean) ** 2)
    return log(mean) - variance / 2, sqrt(variance)


def _beta(mean: Expr, sd: Expr) -> tuple[Expr, Expr]:
    size = mean * (1 - mean) / sd**2 - 1
    if size.is_positive is False:
        raise InputError("beta: the mean must lie in (0, 1), and sd^2 below mean*(1 - mean)")
    return mean * size, (1 - mean) * size


def _gumbel(mean: Expr, sd: Expr) -> tuple[Expr, Expr]:
    scale = sqrt(6) * sd / pi
    return mean - sp.EulerGamma * scale, scale


def _weibull(mean: Expr, sd: Expr) -> tuple[Expr, Expr]:
    """No formula gives them, and a rounded law would pass for the one that was asked about."""
    from scipy.optimize import brentq

    if not ((sd / mean).is_number and 1e-3 < sd / mean < 1e3 and mean.is_number):
        raise InputError("weibull: give its shape and scale")
    spread = math.log1p(float(sd / mean) ** 2)
    shape = brentq(
        lambda k: math.lgamma(1 + 2 / k) - 2 * math.lgamma(1 + 1 / k) - spread, 0.01, 1e4
    )
    scale = float(mean) / math.gamma(1 + 1 / shape)
    raise InputError(
        "weibull: no formula gives its shape from a mean and sd; to 6 digits, write"
        f" weibull(shape={shape:.6g}, scale={scale:.6g})"
    )


def _by_median(median: Expr, sigma: Expr) -> Law:
    positive(median=median)
    return law_of("lognormal", log(median), sigma)


def _gamma(shape: Expr, scale: Expr) -> Law:
    return make_law("gamma", [("shape", shape), ("scale", scale)])


def _mode_last(a: Expr = ZERO, b: Expr = ONE, c: Expr | None = None) -> Law:
    return law_of("triangular", a, (a + b) / 2 if c is None else c, b)


def _ends_first(a: Expr = -oo, b: Expr = oo, mean: Expr = ZERO, sd: Expr = ONE) -> Law:
    return law_of("truncnormal", mean, sd, a, b)


FORMS: dict[str, list[Form]] = {
    "uniform": [
        Form("SciPy", SCIPY["uniform"]),
        _moments("uniform", lambda mean, sd: (mean - sqrt(3) * sd, mean + sqrt(3) * sd)),
    ],
    "exponential": [
        _scipy("expon"),
        Form("Excel", lambda rate: law_of("exponential", rate), "expon"),
    ],
    "gamma": [
        Form("SciPy", SCIPY["gamma"], "erlang"),
        Form("SymPy", lambda shape, rate: law_of("gamma", shape, rate), "erlang"),
        Form("a scale", lambda shape, theta: _gamma(shape, theta)),
        Form("Stan", lambda shape, beta: law_of("gamma", shape, beta)),
        Form("Excel", lambda shape, beta: _gamma(shape, beta)),
        _moments("gamma", lambda mean, sd: ((mean / sd) ** 2, mean / sd**2)),
    ],
    "chisquared": [
        _scipy("chi2"),
        Form("R", lambda df, ncp=ZERO: _central("chisquared", "ncx2", df, ncp), "chisq"),
    ],
    "beta": [
        Form("SciPy", SCIPY["beta"]),
        Form("R", lambda shape1, shape2: law_of("beta", shape1, shape2)),
        _moments("beta", _beta),
    ],
    "triangular": [
        _scipy("triang"),
        Form("R", _mode_last, "triangle"),
        Form("NumPy", lambda left, mode, right: law_of("triangular", left, mode, right)),
        Form(
            "the mode in the middle",
            lambda low, mode, high: law_of("triangular", low, mode, high),
            "triang triangle",
        ),
        Form("the two ends", lambda low, high: _mode_last(low, high), "triang triangle"),
    ],
    "laplace": [
        Form("books", lambda mu, b: law_of("laplace", mu, b)),
        _moments("laplace", lambda mean, sd: (mean, sd / sqrt(2))),
    ],
    "halfnormal": [
        _scipy("halfnorm"),
        Form("a scale", lambda sd: law_of("halfnormal", sd), "halfnorm"),
    ],
    "truncnormal": [_scipy("truncnorm"), Form("R", _ends_first, "truncnorm")],
    "lognormal": [
        _scipy("lognorm"),
        Form("Excel", lambda mu, sigma: law_of("lognormal", mu, sigma), "lognorm"),
        Form("R", lambda meanlog=ZERO, sdlog=ONE: law_of("lognormal", meanlog, sdlog), "lnorm"),
        Form("NumPy", lambda mean, sigma: law_of("lognormal", mean, sigma)),
        Form(
            "the law's own mean", lambda mean, sigma: law_of("lognormal", *_lognormal(mean, sigma))
        ),
        Form("the median", _by_median),
        _moments("lognormal", _lognormal),
    ],
    "loguniform": [Form("SciPy", SCIPY["loguniform"], "reciprocal")],
    "weibull": [_scipy("weibull_min"), _moments("weibull", _weibull)],
    "rayleigh": [Form("SciPy", SCIPY["rayleigh"])],
    "pareto": [Form("SciPy", SCIPY["pareto"])],
    "logistic": [
        Form("books", lambda mu, s: law_of("logistic", mu, s)),
        _moments("logistic", lambda mean, sd: (mean, sqrt(3) * sd / pi)),
    ],
    "gumbel": [
        Form("books", lambda mu, beta: law_of("gumbel", mu, beta)),
        _moments("gumbel", _gumbel),
    ],
    "student": [_scipy("t"), Form("R", lambda df, ncp: _central("student", "nct", df, ncp), "t")],
}


def _central(family: str, noncentral: str, df: Expr, ncp: Expr) -> Law:
    return law_of(family, df) if ncp == 0 else scipy_law(noncentral, [("", df), ("", ncp)])


def spelled_law(name: str, arguments: Arguments) -> Law:
    """The law that every program which writes it so would mean by it."""
    name, family = plain(name), FAMILY_OF[plain(name)]
    forms, given = FORMS.get(family, []), _with_sd(family, arguments)
    ordered = [value for keyword, value in given if not keyword]
    named = [(keyword, value) for keyword, value in given if keyword]
    if ordered and (owners := [form for form in forms if name in form.names.split()]):
        usages = [*(_usage(name, form) for form in owners), f"{family}({LAWS[family].parameters})"]
        cure = f"write {' or '.join(dict.fromkeys(usages))}"
        try:
            return _agreed(
                name,
                _readings(family, owners, ordered, named),
                Misfit(f"{name}: the arguments do not fit"),
            )
        except Misfit as misfit:
            raise InputError(f"{misfit}; {cure}") from None
    try:
        return make_law(family, given)
    except Misfit as misfit:
        own = own_parameters(family)
        if len(ordered) > len(own):
            cure = f"; for SciPy's order write scipy.stats.{family}(...)" if family in SCIPY else ""
            raise InputError(f"{misfit}{cure}") from None
        usages = [_usage(family, form, "=") for form in forms]
        clear = " or ".join(usage for usage in usages if usages.count(usage) == 1)
        found = _readings(family, forms, [], [*zip(own, ordered, strict=False), *named])
        return _agreed(name, found, Misfit(f"{misfit}; or write {clear}") if clear else misfit)


def _with_sd(family: str, arguments: Arguments) -> Arguments:
    """With keywords in one spelling, and a variance or a coefficient of variation as sd."""
    given = [(KEYWORDS.get(key.lower(), key.lower()), value) for key, value in arguments]
    means = [value for key, value in given if key == "mean"]
    for place, (key, value) in enumerate(given):
        if (key == "var" and family != "halfnormal") or (key == "cv" and means):
            positive(**{key: value})
            given[place] = "sd", sqrt(value) if key == "var" else value * means[0]
    return given


def _usage(name: str, form: Form, mark: str = "") -> str:
    return f"{name}({', '.join(key + mark for key in signature(form.build).parameters)})"


def _readings(
    family: str, forms: list[Form], ordered: list[Any], named: Arguments
) -> Iterator[tuple[str, Law | InputError]]:
    """For each form that the arguments fit, its source and the law, or why there is none."""
    shapes = SHAPES.get(family, "").split()
    keywords = {"shape" if key in shapes else key: value for key, value in named}
    for form in forms if len(keywords) == len(named) else ():
        try:
            signature(form.build).bind(*ordered, **keywords)
        except TypeError:
            continue
        try:
            yield form.source, form.build(*ordered, **keywords)
        except InputError as error:
            yield form.source, error


def _agreed(name: str, found: Iterator[tuple[str, Law | InputError]], misfit: Misfit) -> Law:
    """The one law among the readings. Misfit if there is none."""
    readings = list(found)
    laws = {law.standard: (source, law) for source, law in readings if isinstance(law, Law)}
    if len(laws) > 1:
        choices = " or ".join(f"{law_text(law)} ({source})" for source, law in laws.values())
        raise InputError(f"programs read this {name} in different ways; write {choices}")
    if not laws:
        raise Misfit(str(readings[0][1])) if readings else misfit
    return next(law for _, law in readings if isinstance(law, Law))
