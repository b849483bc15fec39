"""Verifying the shipped claims, and checking hard integrals beside plain mpmath."""

from benchmarks.measure import print_table, timed, verdict

VERIFY = "from crossfeed_sym import verify"
CHECK = "from crossfeed_sym import check"
MPMATH = "from mpmath import *\nmp.dps = 50"
TWO_SPECIES = ("thesis:1", "thesis:2", "thesis:B", "thesis:D", "thesis:4")
SELECTIONS = [  # What is verified, and the target in seconds.
    ("one claim, thesis:2.33", ("thesis:2.33",), None),
    ("thesis: chapters 1 and 2, (4.3)-(4.19), Appendices B and D", TWO_SPECIES, 60),
]
MEGABYTES = 2048
INTEGRALS = [  # The integrand, its limits and the value.
    ("x**(-9/10)", "0", "1", "10"),
    ("(1 - x)**(-9/10)", "0", "1", "10"),
    ("(sin(pi*x)/(pi*x))**2", "-inf", "inf", "1"),
    ("sin(x**2)", "0", "inf", "sqrt(pi/8)"),
    ("exp(-(x - 1000)**2)", "-inf", "inf", "sqrt(pi)"),
    ("x**3/(exp(x) - 1)", "0", "inf", "pi**4/15"),
]


def verifying(label: str, targets: tuple[str, ...], seconds: int | None) -> list[object]:
    run = timed(VERIFY, f"answer = len(verify(*{targets!r}))", limit=900)
    target = f"{seconds} s, {MEGABYTES} MB" if seconds else ""
    if run is None:
        return [label, "", "over 900", "", f"{target}: {verdict(False)}"]
    if seconds:
        target += f": {verdict(run.seconds < seconds and not run.megabytes > MEGABYTES)}"
    return [label, run.answer, f"{run.seconds:.1f}", f"{run.megabytes:.0f}", target]


def integrating(body: str, low: str, high: str, value: str) -> list[object]:
    call = f"check('Integral({body}, (x, {low}, {high}))', equals='{value}')"
    ours = timed(CHECK, f"answer = {call}.verdict")
    exactly = body.replace("9/10", "mpf(9)/10")
    error = f"abs(quad(lambda x: {exactly}, [{low}, {high}]) / ({value}) - 1)"
    peer = timed(MPMATH, f"answer = int(min(50, max(0, -log10({error}))))")
    cells = [(run.answer, f"{run.seconds:.2f}") if run else ("", "over 60") for run in (ours, peer)]
    return [f"`{body}` over ({low}, {high})", *cells[0], *cells[1]]


def main() -> None:
    header = ["Selection", "Claims", "Seconds", "MB", "Target"]
    print_table("The papers' claims", header, (verifying(*row) for row in SELECTIONS))
    header = ["Integral", "check", "Seconds", "Right digits of mpmath.quad, of 50", "Seconds"]
    print_table("Hard integrals", header, (integrating(*row) for row in INTEGRALS))
