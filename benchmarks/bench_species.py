"""Three and four species. No other program that we could run gives these."""

from benchmarks.bench_derive import OURS
from benchmarks.measure import print_table, timed, verdict

EVENTS = ("three-pairs", "two-pairs", "one-pair", "intransitive")
SETUP = "import time; from crossfeed_sym import derive, simulate"
SAME_TIME = """
begun = time.process_time()
result = derive({question}, digits={digits})
spent = time.process_time() - begun
hits = samples = 0
while time.process_time() < begun + 2 * spent:
    hits += simulate({question}, samples=10**6, seed=samples).hits
    samples += 10**6
simulated = f"{{hits / samples:.6f}} +- {{1.96 * hits**0.5 / samples:.6f}}"
answer = f"{{result.to_json()['value']}};{{result.digits}};{{spent}};{{simulated}}"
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
        run = timed(SETUP, SAME_TIME.format(question=question, digits=digits), 30 * limit)
        assert run
        value, found, seconds, simulated = run.answer.split(";")
        met = int(found) == digits and float(seconds) < limit and run.megabytes < 500
        cost = f"{float(seconds):.1f} s, {run.megabytes:.0f} MB"
        target = f"{digits} digits, {limit} s, 500 MB: {verdict(met)}"
        rows.append([law, model, digits, value, cost, simulated, target])
    header = [
        "Law",
        "Model",
        "Digits asked",
        "Quadrature",
        "Cost",
        "Simulation in that time",
        "Target",
    ]
    print_table("Three species are permanent, at eta = 25/28", header, rows)
