"""Two-species formulas, beside sympy.integrate and Maxima on the reduced integral."""

import shutil
import subprocess
import sys
import time
from statistics import geometric_mean

from benchmarks.measure import Timing, print_table, timed, verdict

# SymPy imports more of itself at the first sum of symbols: that is setup, for both sides.
OURS = "import sympy as sp; sp.Symbol('a') + 1; from crossfeed_sym import derive, eta"
SYMPY = """
from sympy import *
x, y, z, w, eta = symbols("x y z w eta", positive=True); x + 1
"""
REDUCED = """
f = {density}
top = {top}
density = integrate(f.subs(x, y) * f.subs(x, y + z), (y, 0, top - z))
tail = integrate(density, (z, w, top)).subs(w, z / eta)
answer = 2 * integrate(density * tail * (1 - tail), (z, 0, top * eta))
"""
MAXIMA = """display2d: false$ gamma_expand: true$ assume(z > 0, w > 0, eta > 0, z < 1, w < 1)$
f(x) := {density}$ start: elapsed_real_time()$
d: integrate(f(y) * f(y + z), y, 0, {inner})$ g: subst(z/eta, w, integrate(d, z, w, {top}))$
p: factor(2 * integrate(expand(d * g * (1 - g)), z, 0, {outer}))$
print("seconds", elapsed_real_time() - start, float(subst(1/2, eta, p)))$
"""
LAWS = {  # The density, and the upper end of its support.
    "uniform": ("x**0", "1"),
    "exponential": ("exp(-x)", "oo"),
    "gamma(2)": ("x*exp(-x)", "oo"),
    "gamma(5)": ("x**4*exp(-x)/24", "oo"),
    "beta(2, 2)": ("6*x*(1 - x)", "1"),
    "beta(2, 5)": ("30*x*(1 - x)**4", "1"),
    "triangular": ("Piecewise((4*x, 2*x < 1), (4 - 4*x, True))", "1"),
}


def maxima(density: str, top: str) -> tuple[float, float] | None:
    """Its own clock, which leaves out its start, and its value at eta = 1/2."""
    if not shutil.which("maxima") or "Piecewise" in density:
        return None
    ends = ("1 - z", "1", "eta") if top == "1" else ("inf",) * 3
    script = MAXIMA.format(density=density, inner=ends[0], top=ends[1], outer=ends[2])
    command = ["maxima", "--very-quiet", f"--batch-string={script}"]
    runs = [subprocess.check_output(command, text=True, timeout=60).split() for _ in range(3)]
    return min((float(words[-2]), float(words[-1])) for words in runs)


def at_half(formula: str) -> float:
    import sympy as sp

    return float(sp.sympify(formula).subs("eta", sp.S.Half))


def compared(law: str) -> tuple[Timing, Timing | None, float | None]:
    density, top = LAWS[law]
    ours = timed(OURS, f"answer = derive({law!r}).expression", repeats=3)
    peer = timed(SYMPY, REDUCED.format(density=density, top=top))
    fastest = maxima(density, top)
    assert ours is not None
    values = [*([at_half(peer.answer)] if peer else []), *([fastest[1]] if fastest else [])]
    assert all(abs(value - at_half(ours.answer)) < 1e-12 for value in values), law
    return ours, peer, fastest[0] if fastest else None


def wall(*words: str) -> float:
    def once() -> float:
        start = time.perf_counter()
        subprocess.run([sys.executable, *words], check=True, capture_output=True)
        return time.perf_counter() - start

    return min(once() for _ in range(7))


def main() -> None:
    runs = {law: compared(law) for law in LAWS}
    print_table(
        "Two-species formula, in seconds (ours with validation)",
        ["Law", "crossfeed", "sympy.integrate", "Maxima"],
        (
            [
                law,
                f"{ours.seconds:.3f}",
                f"{peer.seconds:.2f}" if peer else "none in 60",
                "not run" if fast is None else f"{fast:.2f}",
            ]
            for law, (ours, peer, fast) in runs.items()
        ),
    )
    gains = [peer.seconds / ours.seconds for ours, peer, _ in runs.values() if peer]
    pairs = [(ours.seconds, fast) for ours, _, fast in runs.values() if fast is not None]
    total, theirs = sum(a for a, _ in pairs), sum(b for _, b in pairs)
    big = timed(OURS, "derive('gamma(20)')")
    assert big is not None
    command, bare = wall("-m", "crossfeed_sym", "derive", "uniform"), wall("-c", "import sympy")
    mean = geometric_mean(gains)
    rows = [
        [
            "`sympy.integrate`'s time over ours, least",
            f"{min(gains):.1f}",
            f"1: {verdict(min(gains) >= 1)}",
        ],
        ["the same, geometric mean", f"{mean:.1f}", f"10: {verdict(mean >= 10)}"],
        [
            "the laws that Maxima ran, in total",
            f"{total:.2f} s; Maxima {theirs:.2f} s" if pairs else "not run",
            f"less: {verdict(total < theirs)}" if pairs else "",
        ],
        [
            "gamma(20)",
            f"{big.seconds:.2f} s, {big.megabytes:.0f} MB",
            f"5 s, 500 MB: {verdict(big.seconds < 5 and big.megabytes < 500)}",
        ],
        [
            "the whole command `derive uniform`",
            f"{command:.2f} s; `import sympy` {bare:.2f} s",
            f"2.5 times: {verdict(command <= 2.5 * bare)}",
        ],
    ]
    print_table("Two species, in summary", ["Quantity", "Measured", "Target"], rows)
