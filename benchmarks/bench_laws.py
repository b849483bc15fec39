"""Measured values, beside a plain NumPy simulation; and the search for closed forms."""

from benchmarks.bench_derive import OURS
from benchmarks.measure import print_table, timed, verdict

CLOCK = "\nimport time\ntime.perf_counter = time.process_time"  # As the limits of time count.
SAMPLE = CLOCK + "\nimport numpy as np\nvalues = np.random.default_rng(0).lognormal(size=1000)"
NUMPY = """
rng, hits = np.random.default_rng(1), 0
for _ in range(10):
    x, y, a, b, c, d = rng.choice(values, (6, 10**6))
    hits += np.count_nonzero((x + 25/28 * a > y + 25/28 * b) & (y + 25/28 * c > x + 25/28 * d))
answer = hits / 10**7
"""


def sample() -> list[list[str]]:
    one = timed(OURS + SAMPLE, "answer = derive(values, eta='25/28').value")
    curve, peer = timed(OURS + SAMPLE, "derive(values, eta='0:1:0.01')", 300), timed(SAMPLE, NUMPY)
    assert one and curve and peer and abs(float(one.answer) - float(peer.answer)) < 6e-4
    jobs = [
        ("1,000 values, one eta", one, f"NumPy, 3 digits and no interval: {peer.seconds:.2g} s"),
        ("the same, 101 values of eta", curve, ""),
    ]
    return [
        [
            job,
            f"{run.seconds:.2g} s, {run.megabytes:.0f} MB",
            other,
            f"10 s, 500 MB: {verdict(run.seconds < 10 and run.megabytes < 500)}",
        ]
        for job, run, other in jobs
    ]


def conjecture(law: str) -> list[str]:
    run = timed(OURS + CLOCK, f"answer = derive({law!r}, eta='1/2', identify=True).conjecture", 300)
    assert run
    found = "nothing" if run.answer == "None" else f"`{run.answer}`"
    target = f"60 s: {verdict(run.seconds < 60)}"
    return [f"`--identify`, {law}", f"{run.seconds:.2g} s: {found}", "", target]


def main() -> None:
    rows = [*sample(), *map(conjecture, ("gumbel", "logistic", "lognormal"))]
    print_table("Samples and closed forms", ["Job", "crossfeed", "Peer", "Target"], rows)
