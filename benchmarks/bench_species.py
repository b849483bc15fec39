"""Three and four species. No other program that we could run gives these."""

from benchmarks.bench_derive import OURS
from benchmarks.measure import print_table, timed, verdict

EVENTS = ("three-pairs", "two-pairs", "one-pair", "intransitive")
SIMULATE = "import time; from crossfeed_sym import simulate"
SAME_TIME = """
hits, samples, end = 0, 0, time.perf_counter() + {seconds}
while time.perf_counter() < end:
    hits += simulate({question}, samples=10**6, seed=samples).hits
    samples += 10**6
answer = f"{{hits / samples:.6f}} +- {{1.96 * hits**0.5 / samples:.6f}}"
"""


def slowest(title: str, calls: list[str], limit: int) -> list[str]:
    runs = [run for call in calls if (run := timed(OURS, call, 10 * limit))]
    seconds, megabytes = max(run.seconds for run in runs), max(run.megabytes for run in runs)
    met = len(runs) == len(calls) and seconds < limit and megabytes < 1000
    return [title, f"{seconds:.2f} s, {megabytes:.0f} MB", f"{limit} s, 1 GB: {verdict(met)}"]


def main() -> None:
    limits = {"uniform": 5, "exponential": 5, "beta(2, 2)": 15, "gamma(3)": 15}
    rows = [
        slowest(
            f"{law}, formula",
            [f"assert derive({law!r}, event={e!r}).method == 'exact'" for e in EVENTS],
            limit,
        )
        for law, limit in limits.items()
    ]
    four = "assert derive({!r}, event='all-pairs', species=4, eta='25/28').method == 'exact'"
    rows.append(
        slowest("four species, formula, those laws", [four.format(law) for law in limits], 30)
    )
    tree = "assert derive({!r}, model={!r}, event='one-pair', eta='25/28', digits=8).digits == 8"
    calls = [tree.format(law, model) for law in limits for model in ("tree", "consumer-tree")]
    rows.append(slowest("tree models, 8 digits, those laws", calls, 10))
    print_table("Three species and more, with validation", ["Job", "Slowest", "Target"], rows)
    angles()


def angles() -> None:
    """Permanence by the three angles, beside a simulation that is given the same time."""
    independent = ("uniform", "exponential", "gamma(2)", "normal")
    jobs = [(law, "independent", 9, 10) for law in independent]
    jobs += [(law, model, 7, 20) for law in independent[:2] for model in ("tree", "consumer-tree")]
    jobs += [(law, "independent", 6, 20) for law in ("lognormal", "weibull(3/2)")]
    rows = []
    for law, model, digits, limit in jobs:
        question = f"{law!r}, model={model!r}, event='permanent', eta='25/28'"
        job = f"r = derive({question}, digits={digits}); answer = f'{{r.value}} {{r.digits}}'"
        ours = timed(OURS, job, 10 * limit)
        assert ours
        value, found = ours.answer.split()
        peer = timed(
            SIMULATE, SAME_TIME.format(question=question, seconds=ours.seconds), 10 * limit
        )
        met = int(found) == digits and ours.seconds < limit and ours.megabytes < 500
        cost = f"{ours.seconds:.1f} s, {ours.megabytes:.0f} MB"
        target = f"{digits} digits, {limit} s, 500 MB: {verdict(met)}"
        rows.append([law, model, value, cost, peer.answer if peer else "none", target])
    header = ["Law", "Model", "Quadrature", "Cost", "Simulation in that time", "Target"]
    print_table("Three species are permanent, at eta = 25/28", header, rows)
