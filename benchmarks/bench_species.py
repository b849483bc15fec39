"""Three and four species. No peer that we could run gives these, so the limits are absolute."""

from benchmarks.bench_derive import OURS
from benchmarks.measure import print_table, timed, verdict

EVENTS = ("three-pairs", "two-pairs", "one-pair", "intransitive")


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
