"""Values by quadrature, beside nested mpmath.quad and nested scipy.integrate.quad."""

from benchmarks.bench_derive import OURS
from benchmarks.measure import print_table, timed, verdict

# Both peers get the reduced integral, with the inner distribution function in closed form.
NESTED = """
def density(x): return exp(-log(x)**2/2) / (x * sqrt(2*pi))
def beyond(x): return erfc(log(x) / sqrt(2)) / 2
def integrand(z):
    tail = integral(lambda y: density(y) * beyond(y + z*28/25))
    return integral(lambda y: density(y) * density(y + z)) * tail * (1 - tail)
answer = 2 * integral(integrand)
"""
MPMATH = """
from mpmath import *
mp.dps = 30
def integral(f): return quad(f, [0, 1, inf])
"""
SCIPY = """
from math import *
from scipy.integrate import quad
def integral(f): return quad(f, 0, inf, epsabs=1e-13, epsrel=1e-12, limit=200)[0]
"""
SIGNED = ["laplace", "normal", "logistic", "gumbel", "cauchy", "normal(1e6, 1e-3)"]
POSITIVE = [
    *("uniform", "exponential", "gamma(1/2)", "gamma(5/2)", "chisquared(3)", "triangular"),
    *("beta(1/2, 1/2)", "beta(2, 5)", "halfnormal", "rayleigh", "pareto(1)", "pareto(5/2)"),
    *("lognormal", "lognormal(0, 0.01)", "lognormal(0, 3)", "weibull(3/2)", "weibull(3)"),
    *("truncated(normal, 0, 2)", "mixture(1/2, lognormal, 1/2, uniform)", "pdf(sin(x)/2, 0, pi)"),
]


def against(digits: int, name: str, setup: str, gain: float) -> list[str]:
    job = f"answer = derive('lognormal', eta='25/28', digits={digits}).value"
    ours, peer = timed(OURS, job, repeats=3), timed(setup, NESTED, 600, 3 if gain == 1 else 1)
    assert ours and peer and abs(float(ours.answer) - float(peer.answer)) < 1e-11
    target = f"{gain} times as fast: {verdict(ours.seconds * gain <= peer.seconds)}"
    measured = f"{ours.seconds:.3g} s", f"{name}: {peer.seconds:.3g} s"
    return [f"lognormal, {digits} digits", *measured, target]


def every_law() -> list[str]:
    cases = [(law, "independent") for law in SIGNED + POSITIVE]
    cases += [(law, model) for law in POSITIVE for model in ("tree", "consumer-tree")]
    jobs = (
        f"answer = derive({law!r}, model={model!r}, eta='25/28').digits" for law, model in cases
    )
    runs = [run for job in jobs if (run := timed(OURS, job)) and run.answer == "15"]
    seconds, megabytes = max(run.seconds for run in runs), max(run.megabytes for run in runs)
    measured = f"{len(runs)} of {len(cases)} cases, at most {seconds:.2f} s and {megabytes:.0f} MB"
    met = len(runs) == len(cases) and seconds < 5 and megabytes < 500
    return [
        f"15 digits, {len(SIGNED + POSITIVE)} laws in their models",
        measured,
        "",
        f"5 s, 500 MB: {verdict(met)}",
    ]


def main() -> None:
    rows = [against(30, "mpmath", MPMATH, 5), against(12, "SciPy", SCIPY, 1), every_law()]
    print_table("Two species, by quadrature", ["Job", "crossfeed", "Peer", "Target"], rows)
