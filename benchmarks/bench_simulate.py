"""Simulation against the bare drawing of its random numbers; two workers; memory."""

from benchmarks.measure import Timing, print_table, timed, verdict

SAMPLES = 2 * 10**7
DRAWS = {"uniform": "random", "exponential": "standard_exponential"}
EVENTS = ("three-pairs", "intransitive", "interior", "stable", "permanent")


def simulation(law: str, model: str, event: str, samples: int, workers: int = 1) -> Timing:
    options = f"{law!r}, eta='25/28', model={model!r}, event={event!r}, seed=1"
    setup = f"from crossfeed_sym import simulate; simulate({options}, samples=1)"
    job = f"answer = simulate({options}, samples={samples}, workers={workers}).hits"
    timing = timed(setup, job, limit=300, repeats=3 if samples <= SAMPLES else 1)
    assert timing is not None
    return timing


def drawing(law: str, model: str) -> Timing:
    """The twelve numbers of each community, at NumPy's best: into arrays that stay in cache."""
    first, second = DRAWS[law], DRAWS[law] if model == "independent" else "random"
    setup = "import numpy as np; rng = np.random.default_rng(1); a = np.empty((12, 4000))"
    job = f"for _ in range({SAMPLES // 4000}): rng.{first}(out=a[:3]); rng.{second}(out=a[3:])"
    timing = timed(setup, job, repeats=3)
    assert timing is not None
    return timing


def against_drawing() -> None:
    rows = []
    for law, model in (
        ("uniform", "independent"),
        ("exponential", "independent"),
        ("uniform", "tree"),
    ):
        for event in EVENTS:
            peer = drawing(law, model).seconds  # Anew, since a machine's speed drifts.
            ours = simulation(law, model, event, SAMPLES).seconds
            times = (f"{seconds / SAMPLES * 1e9:.0f}" for seconds in (ours, peer))
            rows.append(
                [law, model, event, *times, f"{ours / peer:.2f}", f"2: {verdict(ours <= 2 * peer)}"]
            )
    header = ["Law", "Model", "Event", "simulate, ns", "drawing alone, ns", "Ratio", "Target"]
    print_table("One community of three species, on one core", header, rows)


def scaling() -> None:
    small, large, shared = (
        simulation("uniform", "independent", "permanent", samples, workers)
        for samples, workers in ((10**7, 1), (10**8, 1), (10**8, 2))
    )
    gain = large.seconds / shared.seconds
    rows = [
        [
            "time for 1e8 samples, one worker and two",
            f"{large.seconds:.2f} s and {shared.seconds:.2f} s: {gain:.2f} times",
            f"1.7: {verdict(gain >= 1.7)}",
        ],
        [
            "their hits",
            f"{large.answer} and {shared.answer}",
            f"equal: {verdict(large.answer == shared.answer)}",
        ],
        [
            "memory at 1e7 and 1e8 samples",
            f"{small.megabytes:.0f} MB and {large.megabytes:.0f} MB",
            f"equal: {verdict(large.megabytes <= 1.02 * small.megabytes)}",
        ],
    ]
    print_table("Simulation at scale", ["Quantity", "Measured", "Target"], rows)


def main() -> None:
    against_drawing()
    scaling()


if __name__ == "__main__":
    main()
