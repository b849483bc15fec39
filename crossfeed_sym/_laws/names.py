"""The registry of laws by name. It loads no SymPy, so that the help can list it at once."""

import textwrap
from typing import NamedTuple


class Entry(NamedTuple):
    """`aliases` are other names. conventions.py has those that order their arguments otherwise."""

    parameters: str
    aliases: str = ""


LAWS = {
    "uniform": Entry("a, b", "u uni unif"),
    "exponential": Entry("rate", "exp expo expon"),
    "gamma": Entry("shape, rate", "γ erlang"),
    "chisquared": Entry("k", "chi2 chisq chisquare χ2 χ²"),
    "beta": Entry("a, b", "β"),
    "triangular": Entry("low, mode, high", "tri triang triangle"),
    "laplace": Entry("location, scale"),
    "normal": Entry("mean, sd", "n norm gauss gaussian"),
    "halfnormal": Entry("sd", "halfnorm"),
    "truncnormal": Entry("mean, sd, low, high", "truncnorm truncatednormal"),
    "lognormal": Entry("mu, sigma", "lognorm lnorm"),
    "loguniform": Entry("a, b", "reciprocal"),
    "weibull": Entry("shape, scale", "weibullmin"),
    "rayleigh": Entry("scale"),
    "pareto": Entry("shape, minimum"),
    "logistic": Entry("location, scale", "logis"),
    "gumbel": Entry("location, scale", "gumbelr"),
    "cauchy": Entry("location, scale"),
    "student": Entry("df, location, scale", "t studentt studentst"),
    "constant": Entry("c", "const"),
    "bernoulli": Entry("p", "bern"),
    "binomial": Entry("n, p", "binom bin"),
    "mixture": Entry("w1, law1, w2, law2, ...", "mix"),
    "truncated": Entry("law, low, high", "trunc truncate"),
    "shifted": Entry("law, location, scale"),
    "pdf": Entry("formula in x, low, high", "density"),
    "empirical": Entry("FILE, column=NAME"),
}
FAMILY_OF = {
    name: family for family, law in LAWS.items() for name in (family, *law.aliases.split())
}


def plain(name: str) -> str:
    """The name as the registry spells it."""
    return "".join(letter for letter in name.lower() if letter not in "_- '")


def law_help() -> str:
    calls = (f"{name}({law.parameters})".replace(" ", "\0") for name, law in LAWS.items())
    text = (
        f"Laws: {', '.join(calls)}. Many also take mean= and sd=, and the keywords of R and SciPy;"
        " scipy.stats.NAME(...) is any continuous law of SciPy's."
    )
    return textwrap.fill(text, 92).replace("\0", " ")
