"""What to write for a law that is not in the registry."""

import re
from difflib import get_close_matches

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._laws.names import FAMILY_OF, LAWS, plain

# Common names of SciPy's laws, with the arguments that it takes for them.
IN_SCIPY = {
    "inversegamma invgamma": "invgamma(SHAPE, scale=SCALE)",
    "inversegaussian inversenormal invgauss wald": "invgauss(MEAN/SHAPE, scale=SHAPE)",
    "loglogistic llogis": "fisk(SHAPE, scale=SCALE)",
    "skewnormal": "skewnorm(SHAPE, loc=LOCATION, scale=SCALE)",
    "frechet fréchet inverseweibull": "invweibull(SHAPE, scale=SCALE)",
    "gev": "genextreme(-XI, loc=LOCATION, scale=SCALE)",
    "gpd generalizedpareto generalisedpareto": "genpareto(XI, scale=SCALE)",
    "fisher snedecor": "f(DF1, DF2)",
}
OURS = {
    "powerlaw": "pareto(ALPHA - 1, MINIMUM) for a density that falls as x^-ALPHA",
    "dirac delta degenerate fixed": "constant(VALUE)",
    "doubleexponential": "laplace(LOCATION, SCALE)",
    "lorentz lorentzian": "cauchy(LOCATION, SCALE)",
    "halfcauchy": "truncated(cauchy(0, SCALE), 0, oo)",
    "halft halfstudent": "truncated(student(DF, 0, SCALE), 0, oo)",
    "log10normal": "lognormal(MU*log(10), SIGMA*log(10))",
    "kumaraswamy": "pdf(6*x*(1 - x^2)^2, 0, 1) for a = 2 and b = 3",
}
COUNTS = "pois geometric negativebinomial negbin negbinom nb hypergeometric categorical discrete"
BY_VALUES = (
    "give up to 24 values, each after its weight, as in mixture(1/4, 0, 1/2, 1, 1/4, 2),"
    " or a file of draws as empirical(FILE)"
)


def unknown_law(name: str) -> InputError:
    return InputError(f"unknown law {name[:40]!r}; {_suggestion(name)}")


def _suggestion(name: str) -> str:
    from scipy import stats

    short = plain(name.rpartition(".")[2])
    if re.search(r"\.(csv|tsv|txt|dat|xlsx?|json)$", name, re.I):
        return f"for measured values write empirical({name[:200]})"
    for names, call in IN_SCIPY.items():
        if short in names.split():
            return f"write scipy.stats.{call}"
    for names, call in OURS.items():
        if short in names.split():
            return f"write {call}"
    theirs = next((getattr(stats, n) for n in dir(stats) if plain(n) == short and n.islower()), 0)
    is_random = short[:1] in "rdpq" and short[1:] in FAMILY_OF  # As R's rnorm and dnorm.
    if short in FAMILY_OF or (is_random and not theirs):
        family = FAMILY_OF.get(short) or FAMILY_OF[short[1:]]
        return f"write {family}({LAWS[family].parameters}), without a number of draws or an x"
    if isinstance(theirs, stats.rv_continuous):
        shapes = f"{theirs.shapes}, " if theirs.shapes else ""
        return f"for SciPy's law of that name write scipy.stats.{theirs.name}({shapes}loc, scale)"
    if isinstance(theirs, stats.rv_discrete) or {short, short[1:]} & set(COUNTS.split()):
        return BY_VALUES
    for near in get_close_matches(short, LAWS, n=1, cutoff=0.8):
        if abs(len(near) - len(short)) < 2:  # A longer name, as logitnormal, is another law.
            return f"did you mean {near!r}?"
    return (
        "type its density, as in pdf(2*x, 0, 1), or give draws as empirical(FILE);"
        f" the named laws are {', '.join(LAWS)}"
    )
