"""Rest points with their stability beside egttools, and the cost of many species."""

from importlib.util import find_spec
from pathlib import Path

from benchmarks.measure import print_table, timed, verdict

GAMES = """
import numpy as np
games = np.random.default_rng(0).normal(size=(100, 3, 3))
from crossfeed_sym import analyze
"""
OURS = "found = [[(p.x, p.stability) for p in analyze(a).rest_points] for a in games]"
PEER = """
from egttools.analytical import replicator_equation
from egttools.analytical.utils import check_replicator_stability_pairwise_games, find_roots
def search(a, **starts):
    roots = find_roots(lambda x: replicator_equation(x, a), 3, **starts)
    return list(zip(roots, check_replicator_stability_pairwise_games(roots, a)))
"""
# The judge is neither program: it solves the linear equations of each face in floating point.
TRUTH = """
def solved(a, support):
    k = len(support)
    left = np.block([[a[np.ix_(support, support)], -np.ones((k, 1))], [np.ones(k), 0]])
    x = np.zeros(3)
    x[support] = np.linalg.solve(left, np.eye(k + 1)[k])[:k]
    return [x] if x[support].min() > 0 else []
supports = [[0], [1], [2], [0, 1], [0, 2], [1, 2], [0, 1, 2]]
truth = [[x for support in supports for x in solved(a, support)] for a in games]
class Missed:
    def __str__(self):  # Called after the clock has stopped.
        hits = [
            any(np.allclose(np.array(y, float), x, atol=1e-5) for y, _ in points)
            for expected, points in zip(truth, found) for x in expected
        ]
        return f"{hits.count(False)} of {len(hits)}"
answer = Missed()
"""
LARGE = """
import json, numpy as np
from crossfeed_sym import analyze
rng = np.random.default_rng(0)
def community(size, strength):
    return np.round(strength * rng.normal(size=(size, size)) - np.eye(size), 5), [1] * size
"""
SAVED = """
import tempfile, numpy as np
from crossfeed_sym import analyze, dynamics
folder = tempfile.TemporaryDirectory()
path = f"{folder.name}/A.txt"
np.savetxt(path, np.random.default_rng(0).normal(0, 0.02, (100, 100)) - np.eye(100))
"""
STEIN = Path(__file__).resolve().parents[2] / "shared" / "data" / "stein2013_parameters.csv"


def small_games() -> None:
    ours = timed(GAMES + TRUTH, OURS, repeats=3)
    assert ours is not None
    rows = [["analyze", f"{ours.seconds * 10:.2f}", ours.answer, "", ""]]
    searches = {"default": ("", 1), "100 starts": (", nb_initial_random_points=100", 30)}
    for name, (option, target) in searches.items():
        job = f"found = [search(a{option}) for a in games]"
        peer = timed(GAMES + TRUTH + PEER, job, 120, repeats=3) if find_spec("egttools") else None
        if peer is None:
            rows.append([f"egttools, {name}", "not installed, or no answer", "", "", ""])
            continue
        ratio = peer.seconds / ours.seconds
        met = verdict(ratio > target and ours.answer.startswith("0 "))
        figures = [f"{peer.seconds * 10:.2f}", peer.answer, f"{ratio:.1f}", f"{target}: {met}"]
        rows.append([f"egttools, {name}", *figures])
    header = ["Program", "ms a game", "Rest points missed", "Time over ours", "Target"]
    print_table("Rest points and stability of 100 random 3x3 games", header, rows)


def many_species() -> None:
    report = "json.dumps(result.to_json()); result.to_text(); answer = len(result.rest_points)"
    jobs = [
        ("Stein et al. (2013), 11 species", f"result = analyze({str(STEIN)!r})", 10),
        ("14 species, strong interactions", "a, r = community(14, 0.5)", 60),
        ("14 species, weak interactions", "a, r = community(14, 0.05)", 60),
    ]
    rows = []
    for name, job, limit in jobs:
        if "Stein" in name and not STEIN.exists():
            rows.append([name, "the data are not in ../shared/data", "", "", ""])
            continue
        made = job if "Stein" in name else f"{job}; result = analyze(a, growth=r)"
        run = timed(LARGE, f"{made}; {report}", 3 * limit)
        met = verdict(run is not None and run.seconds < limit and not run.megabytes > 1024)
        figures = [run.answer, f"{run.seconds:.1f}", f"{run.megabytes:.0f}"] if run else ["-"] * 3
        rows.append([name, *figures, f"{limit} s, 1 GB: {met}"])
    header = ["System", "Rest points", "Seconds", "MB", "Target"]
    print_table("A whole analysis as text and JSON, every eigenvalue included", header, rows)


def parameters() -> None:
    cycle = "1,alpha,beta; beta,1,alpha; alpha,beta,1"
    feeding = "dynamics.payoff([3, 2, 1], [[1, 7, 4], [6, 0, 9], [5, 8, 2]])"
    jobs = {
        "hawk-dove": "'(V-C)/2,V; 0,V/2', assume='V, C > 0'",
        "rock-paper-scissors": "'0,-b,a; a,0,-b; -b,a,0', assume='a, b > 0'",
        "May-Leonard": f"'{cycle}', growth='1,1,1', negate=True, assume='alpha, beta > 0'",
        "two competitors": "'-1,-a; -b,-1', growth='1,1', assume='a, b > 0'",
        "cross-feeding, eta free": f"{feeding}, assume='0 < eta < 1'",
        "a cycle with three free entries": "'0,-1,a; b,0,-1; -1,c,0'",
        "100 species, from savetxt": "path, growth=[1] * 100, start=1",
    }
    rows = []
    for name, arguments in jobs.items():
        job = (
            f"result = analyze({arguments}); result.to_text(); answer = len(result.regions) or '-'"
        )
        run = timed(SAVED, job, 30)
        figures = [run.answer, f"{run.seconds:.1f}"] if run else ["-"] * 2
        rows.append([name, *figures, f"10 s: {verdict(run is not None and run.seconds < 10)}"])
    print_table(
        "Parameters, and a large community with its trajectory",
        ["System", "Regions", "Seconds", "Target"],
        rows,
    )


def main() -> None:
    small_games()
    many_species()
    parameters()


if __name__ == "__main__":
    main()
