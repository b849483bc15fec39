"""The named families. Each states its parameters, their domain, its density and its sampler."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp
from sympy import Expr, exp, log, oo, pi, sqrt

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._laws.law import Part, Standard
from crossfeed_sym._numeric.quadrature.densities import x

FAMILIES: dict[str, Callable[..., Standard]] = {}
MAX_SHAPE = 10_000
MAX_PARTS = 24
ZERO, ONE = sp.S.Zero, sp.S.One


def family(declaration: Callable[..., Standard]) -> Callable[..., Standard]:
    FAMILIES[declaration.__name__] = declaration
    return declaration


def on(low: Any, high: Any, density: Any) -> tuple[Part, ...]:
    return (Part(sp.S(density), sp.S(low), sp.S(high)),)


def positive(**values: Expr) -> None:
    for name, value in values.items():
        if value.is_positive is False or (value.is_number and not value.is_positive):
            raise InputError(f"{name} must be positive, not {value}")


def shapes(**values: Expr) -> None:
    positive(**values)
    for name, value in values.items():
        if value.is_number and value > MAX_SHAPE:
            raise InputError(f"{name} is past the limit of {MAX_SHAPE}")


def ordered(**values: Expr) -> None:
    (first, low), (last, high) = values.items()
    if (high - low).is_extended_positive is False or high == low:
        raise InputError(f"{first} must be less than {last}, but they are {low} and {high}")


@family
def uniform(a: Expr = ZERO, b: Expr = ONE) -> Standard:
    ordered(a=a, b=b)
    return Standard(on(0, 1, 1), lambda rng, n: rng.random(n), a, b - a)


@family
def exponential(rate: Expr = ONE) -> Standard:
    positive(rate=rate)
    return Standard(on(0, oo, exp(-x)), lambda rng, n: rng.standard_exponential(n), scale=1 / rate)


@family
def gamma(shape: Expr, rate: Expr = ONE) -> Standard:
    shapes(shape=shape)
    positive(rate=rate)
    order = shape - sp.S.Half
    return Standard(
        on(0, oo, x ** (shape - 1) * exp(-x) / sp.gamma(shape)),
        lambda rng, n: rng.standard_gamma(float(shape), n),
        scale=1 / rate,
        survival=sp.uppergamma(shape, x, evaluate=False) / sp.gamma(shape),
        difference=(x / 2) ** order * sp.besselk(order, x) / (sqrt(pi) * sp.gamma(shape)),
        ratio=x ** (shape - 1)
        / (1 + x) ** (2 * shape)
        * sp.gamma(2 * shape)
        / sp.gamma(shape) ** 2,
    )


@family
def chisquared(k: Expr) -> Standard:
    shapes(k=k)
    return gamma(k / 2, sp.S.Half)


@family
def beta(a: Expr, b: Expr) -> Standard:
    shapes(a=a, b=b)
    density = x ** (a - 1) * (1 - x) ** (b - 1) * sp.gamma(a + b) / (sp.gamma(a) * sp.gamma(b))
    return Standard(on(0, 1, density), lambda rng, n: rng.beta(float(a), float(b), n))


@family
def triangular(low: Expr = ZERO, mode: Expr | None = None, high: Expr = ONE) -> Standard:
    ordered(low=low, high=high)
    peak = sp.S.Half if mode is None else sp.cancel((mode - low) / (high - low))
    if peak.is_negative or (1 - peak).is_negative:
        raise InputError(f"the mode {mode} must lie between low and high, {low} and {high}")
    rising = on(0, peak, 2 * x / peak) if peak != 0 else ()
    falling = on(peak, 1, 2 * (1 - x) / (1 - peak)) if peak != 1 else ()
    return Standard(
        rising + falling, lambda rng, n: rng.triangular(0, float(peak), 1, n), low, high - low
    )


@family
def laplace(location: Expr = ZERO, scale: Expr = ONE) -> Standard:
    positive(scale=scale)
    parts = on(-oo, 0, exp(x) / 2) + on(0, oo, exp(-x) / 2)
    return Standard(parts, lambda rng, n: rng.laplace(size=n), location, scale)


@family
def normal(mean: Expr = ZERO, sd: Expr = ONE) -> Standard:
    positive(sd=sd)
    return Standard(
        on(-oo, oo, exp(-(x**2) / 2) / sqrt(2 * pi)),
        lambda rng, n: rng.standard_normal(n),
        mean,
        sd,
        difference=exp(-(x**2) / 4) / (2 * sqrt(pi)),
        tail=sp.erfc(x / 2) / 2,
        survival=sp.erfc(x / sqrt(2)) / 2,
    )


@family
def halfnormal(sd: Expr = ONE) -> Standard:
    positive(sd=sd)
    return Standard(
        on(0, oo, sqrt(2 / pi) * exp(-(x**2) / 2)),
        lambda rng, n: np.abs(rng.standard_normal(n)),
        scale=sd,
        survival=sp.erfc(x / sqrt(2)),
        difference=exp(-(x**2) / 4) * sp.erfc(x / 2) / sqrt(pi),
        tail=sp.erfc(x / 2) ** 2 / 2,
    )


@family
def lognormal(mu: Expr = ZERO, sigma: Expr = ONE) -> Standard:
    shapes(sigma=sigma)

    def density(spread: Expr) -> Expr:
        return exp(-(log(x) ** 2) / (2 * spread**2)) / (x * spread * sqrt(2 * pi))

    return Standard(
        on(0, oo, density(sigma)),
        lambda rng, n: np.exp(float(sigma) * rng.standard_normal(n)),
        scale=exp(mu),
        survival=sp.erfc(log(x) / (sqrt(2) * sigma)) / 2,
        ratio=density(sqrt(2) * sigma),
    )


@family
def loguniform(a: Expr, b: Expr) -> Standard:
    positive(a=a)
    ordered(a=a, b=b)
    return Standard(
        on(1, b / a, 1 / (x * log(b / a))),
        lambda rng, n: np.exp(float(log(b / a)) * rng.random(n)),
        scale=a,
        survival=1 - log(x) / log(b / a),
    )


@family
def weibull(shape: Expr, scale: Expr = ONE) -> Standard:
    shapes(shape=shape)
    positive(scale=scale)
    return Standard(
        on(0, oo, shape * x ** (shape - 1) * exp(-(x**shape))),
        lambda rng, n: rng.weibull(float(shape), n),
        scale=scale,
        survival=exp(-(x**shape)),
        ratio=shape * x ** (shape - 1) / (1 + x**shape) ** 2,
    )


@family
def rayleigh(scale: Expr = ONE) -> Standard:
    positive(scale=scale)
    return Standard(
        on(0, oo, x * exp(-(x**2) / 2)),
        lambda rng, n: rng.rayleigh(1, n),
        scale=scale,
        survival=exp(-(x**2) / 2),
    )


@family
def pareto(shape: Expr, minimum: Expr = ONE) -> Standard:
    shapes(shape=shape)
    positive(minimum=minimum)
    return Standard(
        on(1, oo, shape * x ** (-shape - 1)),
        lambda rng, n: 1 + rng.pareto(float(shape), n),
        scale=minimum,
        survival=x**-shape,
        ratio=shape * x ** (shape - 1) / 2,
    )


@family
def logistic(location: Expr = ZERO, scale: Expr = ONE) -> Standard:
    positive(scale=scale)
    return Standard(
        on(-oo, oo, exp(-x) / (1 + exp(-x)) ** 2),
        lambda rng, n: rng.logistic(size=n),
        location,
        scale,
        difference=exp(-x) * (x - 2 + (x + 2) * exp(-x)) / (1 - exp(-x)) ** 3,
        tail=exp(-x) * (x - 1 + exp(-x)) / (1 - exp(-x)) ** 2,
        survival=1 / (1 + exp(x)),
    )


@family
def gumbel(location: Expr = ZERO, scale: Expr = ONE) -> Standard:
    positive(scale=scale)
    return Standard(
        on(-oo, oo, exp(-x - exp(-x))),
        lambda rng, n: rng.gumbel(size=n),
        location,
        scale,
        difference=exp(-x) / (1 + exp(-x)) ** 2,
        tail=1 / (1 + exp(x)),
        survival=1 - exp(-exp(-x)),
    )


@family
def cauchy(location: Expr = ZERO, scale: Expr = ONE) -> Standard:
    positive(scale=scale)
    return Standard(
        on(-oo, oo, 1 / (pi * (1 + x**2))),
        lambda rng, n: rng.standard_cauchy(n),
        location,
        scale,
        difference=2 / (pi * (4 + x**2)),
        tail=sp.atan(2 / x) / pi,
        survival=ONE / 2 - sp.atan(x) / pi,
    )


@family
def student(df: Expr, location: Expr = ZERO, scale: Expr = ONE) -> Standard:
    shapes(df=df)
    positive(scale=scale)
    height = sp.gamma((df + 1) / 2) / (sqrt(df * pi) * sp.gamma(df / 2))
    density = height * (1 + x**2 / df) ** (-(df + 1) / 2)
    return Standard(
        on(-oo, oo, density), lambda rng, n: rng.standard_t(float(df), n), location, scale
    )


@family
def binomial(n: Expr, p: Expr) -> Standard:
    if not (n.is_Integer and 0 < n < MAX_PARTS):
        raise InputError(
            f"n must be a whole number from 1 to {MAX_PARTS - 1}; past that, give draws as"
            " empirical(FILE)"
        )
    if p.is_negative or (1 - p).is_negative:
        raise InputError(f"p must lie in [0, 1], not {p}")
    weights = ((sp.S(k), sp.binomial(n, k) * p**k * (1 - p) ** (n - k)) for k in range(n + 1))
    atoms = tuple(atom for atom in weights if atom[1] != 0)
    return Standard((), lambda rng, size: 1.0 * rng.binomial(int(n), float(p), size), atoms=atoms)


@family
def bernoulli(p: Expr) -> Standard:
    return binomial(ONE, p)


@family
def constant(c: Expr = ONE) -> Standard:
    return Standard((), lambda rng, n: np.zeros(n), c, atoms=((ZERO, ONE),))
