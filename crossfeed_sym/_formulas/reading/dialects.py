"""Functions as R, MATLAB, Maple and Mathematica spell them, each with its own order of arguments.

A spelling on which the programs disagree is refused.
"""

import inspect
from collections.abc import Callable
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.reading.functions import call, function_name
from crossfeed_sym._formulas.reading.limits import power

ZERO, ONE = sp.S.Zero, sp.S.One


def _f(name: str, *arguments: Any) -> Any:
    return call(name, arguments)


def _disputed(what: str, cure: str) -> InputError:
    return InputError(f"programs disagree on the order in {what}; write {cure}")


def _normal(q: Any, mean: Any = ZERO, sd: Any = ONE) -> Any:
    return _f("erfc", (mean - q) / (sd * sp.sqrt(2))) / 2


def _normal_density(x: Any, mean: Any = ZERO, sd: Any = ONE) -> Any:
    return _f("exp", -(((x - mean) / sd) ** 2) / 2) / (sd * sp.sqrt(2 * sp.pi))


def _normal_quantile(p: Any, mean: Any = ZERO, sd: Any = ONE) -> Any:
    return mean + sd * sp.sqrt(2) * _f("erfinv", 2 * p - 1)


def _lambert(x: Any, branch: Any = ZERO) -> Any:
    """SymPy's takes the branch last, and Maple's first."""
    if x.is_Integer and not branch.is_Integer:
        return _f("LambertW", branch, x)
    if x in (0, -1) and branch != 0:
        raise _disputed("LambertW(k, x)", "W_{k}(x) as \\operatorname{W}_{k}(x)")
    return _f("LambertW", x, branch)


def _refusing(name: str, what: str, cure: str) -> Callable[..., Any]:
    def build(*arguments: Any) -> Any:
        if len(arguments) != 1 or not name:
            raise _disputed(what, cure)
        return call(name, arguments)

    return build


def _limit(body: Any, x: Any, *rest: Any) -> Any:
    """``x = 0`` and ``x -> 0`` mean both sides. After two commas, it is SymPy's: from above."""
    if isinstance(x, sp.Equality | sp.Tuple) and not rest:
        return _f("Limit", body, *x.args, "+-")
    return _f("Limit", body, x, *rest)


def _outermost_first(name: str) -> Callable[..., Any]:
    return lambda body, *ranges: _f(name, body, *reversed(ranges))


def _mathematica_d(body: Any, *variables: Any) -> Any:
    """D[i, j] is rather an entry of a matrix."""
    first = [v[0] if isinstance(v, sp.Tuple) else v for v in variables[:1]]
    if first and first[0].is_Symbol and body.has(first[0]):
        return _f("Derivative", body, *variables)
    return terms.sequence("D", body, *variables)


def _pieces(pieces: Any, default: Any = ZERO) -> Any:
    pieces = pieces if isinstance(pieces[0], sp.Tuple) else [pieces]
    return _f("Piecewise", *pieces, sp.Tuple(default, True))


# With square brackets.
MATHEMATICA: dict[str, Any] = {
    "Log": lambda *base_and_x: _f("log", *reversed(base_and_x)),
    "ArcTan": lambda *x_and_y: _f("atan2" if x_and_y[1:] else "atan", *reversed(x_and_y)),
    "Gamma": lambda *a: _f("uppergamma" if a[1:] else "gamma", *a),
    "ProductLog": lambda *k_and_x: _f("LambertW", *reversed(k_and_x)),
    "PolyGamma": lambda *a: _f("polygamma" if a[1:] else "digamma", *a),
    "HarmonicNumber": lambda *a: _f("harmonic", *a),
    "Pochhammer": lambda a, n: _f("gamma", a + n) / _f("gamma", a),
    "ExpIntegralEi": lambda x: _f("Ei", x),
    "ExpIntegralE": lambda n, x: _f("expint", n, x),
    "InverseErf": lambda x: _f("erfinv", x),
    "EllipticK": lambda m: _f("elliptic_k", m),
    "UnitStep": lambda x: _f("Heaviside", x, ONE),
    "Power": power,
    "Integrate": _outermost_first("Integral"),
    "Sum": _outermost_first("Sum"),
    "Product": _outermost_first("Product"),
    "D": _mathematica_d,
    "Limit": _limit,
    "Piecewise": _pieces,
}
# With round ones. The names of the parameters are R's, and may be given as keywords.
OTHERS: dict[str, Any] = {
    **dict.fromkeys(("choose", "nchoosek", "comb"), lambda n, k: _f("binomial", n, k)),
    "lchoose": lambda n, k: _f("log", abs(_f("binomial", n, k))),
    **dict.fromkeys(("lgamma", "gammaln"), lambda x: _f("log", abs(_f("gamma", x)))),
    "lnGAMMA": lambda x: _f("loggamma", x),
    "lfactorial": lambda x: _f("loggamma", x + 1),
    **dict.fromkeys(("lbeta", "betaln"), lambda a, b: _f("log", _f("beta", a, b))),
    "trigamma": lambda x: _f("polygamma", ONE, x),
    "log": lambda x, base=None: _f("log", x) if base is None else _f("log", x, base),
    "log1p": lambda x: _f("log", 1 + x),
    "expm1": lambda x: _f("exp", x) - 1,
    **dict.fromkeys(("pow", "power"), power),
    **dict.fromkeys(("pnorm", "normcdf"), _normal),
    **dict.fromkeys(("dnorm", "normpdf"), _normal_density),
    **dict.fromkeys(("qnorm", "norminv"), _normal_quantile),
    "plogis": lambda q, location=ZERO, scale=ONE: 1 / (1 + _f("exp", (location - q) / scale)),
    "qlogis": lambda p, location=ZERO, scale=ONE: location + scale * _f("log", p / (1 - p)),
    **dict.fromkeys(
        ("dbinom", "binopdf"),
        lambda x, size, prob: _f("binomial", size, x) * power(prob, x) * power(1 - prob, size - x),
    ),
    **dict.fromkeys(
        ("dpois", "poisspdf"), lambda x, lam: _f("exp", -lam) * power(lam, x) / _f("factorial", x)
    ),
    "pexp": lambda q, rate=ONE: _pieces(sp.Tuple(1 - _f("exp", -rate * q), q >= 0)),
    "dexp": lambda x, rate=ONE: _pieces(sp.Tuple(rate * _f("exp", -rate * x), x >= 0)),
    "pmin": lambda *a: _f("Min", *a),
    "pmax": lambda *a: _f("Max", *a),
    "ifelse": lambda test, yes, no: _pieces(sp.Tuple(yes, test), no),
    **{f"bessel{k}": (lambda x, nu, *, k=k: _f(f"bessel{k.lower()}", nu, x)) for k in "IJKY"},
    "lambertW0": lambda x: _f("LambertW", x),
    "lambertWm1": lambda x: _f("LambertW", x, -ONE),
    "LambertW": _lambert,
    "lambertw": _refusing("LambertW", "lambertw(a, b)", "ProductLog[branch, x]"),
    "Log": _refusing("log", "Log(a, b)", "log(x)/log(base)"),
    "Zeta": _refusing("zeta", "Zeta(a, b)", "zeta(s, a) for Hurwitz's function"),
    "gammainc": _refusing("", "gammainc", "lowergamma(a, x)/gamma(a)"),
    **dict.fromkeys(("int", "Int"), lambda *a: _f("Integral", *a)),
    **dict.fromkeys(("symsum", "add"), lambda *a: _f("Sum", *a)),
    **dict.fromkeys(("symprod", "mul"), lambda *a: _f("Product", *a)),
    "limit": _limit,
}


def is_foreign(word: str, bracket: str) -> bool:
    return word in (MATHEMATICA if bracket == "[" else OTHERS)


def foreign_call(word: str, bracket: str, arguments: list[Any]) -> Any:
    build = (MATHEMATICA if bracket == "[" else OTHERS)[word]
    parameters = inspect.signature(build).parameters
    named = [a for a in arguments if isinstance(a, sp.Equality) and str(a.lhs) in parameters]
    named = named if function_name(word, called=True) != "Limit" else []
    return build(*(a for a in arguments if a not in named), **{str(a.lhs): a.rhs for a in named})
