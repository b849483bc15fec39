"""Survival of random replicators beside a loop over nashpy; examples of invade and mutualism."""

from importlib.util import find_spec

from benchmarks.measure import Timing, print_table, timed, verdict

REALISATIONS, PEER_RUNS = 1000, 100
OURS = f"""
result = survival(32, "full", low=LOW, high=LOW + 1, time=5000, realisations={REALISATIONS}, seed=1)
answer = f"{{result.mean_survivors:.2f}} {{int(result.simplex_error > 1e-6)}}"
"""
# The same job, with a point every 10 units of time so that odeint does not give up between two.
PEER = f"""
rng, counts, left = np.random.default_rng(1), [], 0
for _ in range({PEER_RUNS}):
    game = nashpy.Game(rng.uniform(LOW, LOW + 1, (32, 32)))
    x = game.replicator_dynamics(rng.dirichlet(np.ones(32)), np.linspace(0, 5000, 501))
    if abs(x.sum(1) - 1).max() < 1e-6 and x.min() > -1e-6:
        counts.append((x[-1] > 1e-3 / 32).sum())
    else:
        left += 1
answer = f"{{np.mean(counts):.2f}} {{left}}" if counts else f"- {{left}}"
"""
PEER_SETUP = "import warnings, nashpy, numpy as np; warnings.simplefilter('ignore')"
INVASIONS = {
    "Example 1": ("-3,7,-4; -1,2,-1; 0,7,-3", "-4,-1,-4"),
    "Example 2": ("-1,0,-1.1,0; 0,-1,-2,0; -2,1,-1,0; -3,1.1,0,-1", "2,3,2,3"),
    "Example 3": ("-2,-5,-1,-5; -5,-2,-5,-1; -3,-1,-2,-3; -1,-3,-3,-2", "1,1,1,1"),
    "Remark 3": ("-8,-7,-7,-9; -7,-8,-9,-7; -9,-5,-8,-5; -5,-9,-5,-8", "1,1,1,1"),
}
MUTUALISMS = (
    "--p 1",
    "--p 1/2",
    "--p 1/2 --intra-cost 3 --omega 4/3",
    "--p 0.8 --group-size 5,8 --threshold 2,3",
    "--p 0.6 --group-size 12 --intra-group-size 12 --threshold 4 --omega 0.9,1.1",
)


def survival_rows(low: float) -> list[list[object]]:
    entries, given = f"{low:g} to {low + 1:g}", f"; LOW = {low}"
    ours = timed("from crossfeed_sym import survival" + given, OURS, limit=120)
    if ours is None:
        return [[entries, "crossfeed", "over 120", "", "", "", verdict(False)]]
    mean, left = ours.answer.split()
    met = ours.seconds < 30 and ours.megabytes < 500 and left == "0"
    target = f"30 s, 500 MB: {verdict(met)}"
    rows = [[entries, "crossfeed", *cost(ours), mean, "none" if left == "0" else "some", target]]
    peer = timed(PEER_SETUP + given, PEER, limit=120) if find_spec("nashpy") else None
    if peer is None:
        return [*rows, [entries, "nashpy", "not installed, or over 120", "", "", "", ""]]
    mean, left = peer.answer.split()
    scaled = cost(peer, REALISATIONS / PEER_RUNS)
    return [*rows, [entries, "nashpy", *scaled, mean, f"{left} of {PEER_RUNS}", ""]]


def cost(run: Timing, factor: float = 1) -> list[object]:
    return [f"{run.seconds * factor:.1f}", f"{run.megabytes:.0f}"]


def command_row(label: str, words: list[str]) -> list[object]:
    """The whole command, imports included."""
    job = f"from crossfeed_sym._cli.main import main; answer = main({words!r})"
    run = timed("", job, repeats=2)
    met = run is not None and run.seconds < 3 and run.answer in ("0", "3")
    return [label, f"{run.seconds:.2f}" if run else "over 60", f"3 s: {verdict(met)}"]


def main() -> None:
    print_table(
        f"{REALISATIONS} full games of 32 species to time 5000 (nashpy: {PEER_RUNS}, scaled up)",
        ["Entries", "Program", "Seconds", "MB", "Mean survivors", "Left the simplex", "Target"],
        [row for low in (-1.5, -0.5, 0.5) for row in survival_rows(low)],
    )
    commands = {
        f"invade, {name}": ["invade", matrix, "--growth", growth, "--residents", "1,2"]
        for name, (matrix, growth) in INVASIONS.items()
    } | {f"mutualism {flags}": ["mutualism", *flags.split()] for flags in MUTUALISMS}
    rows = (command_row(label, words) for label, words in commands.items())
    print_table("Invasion and mutualism", ["Command", "Seconds", "Target"], rows)


if __name__ == "__main__":
    main()
