"""Communities too large for their boundary, parts of them, and densities that explode."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossfeed_sym import InputError, UndecidedError, analyze, dynamics
from crossfeed_sym._games.algebra.interior import interior
from crossfeed_sym._games.algebra.permanence import permanence
from crossfeed_sym._games.algebra.rest_points import RestPoint
from crossfeed_sym._games.algebra.system import System


def community(size, strength):
    """Random interactions, and growth rates that put the rest point near all ones."""
    a = strength * np.random.default_rng(size).normal(size=(size, size)) - np.eye(size)
    return a, -a.sum(1)


def test_a_hundred_species_as_numpy_saves_them(crossfeed, tmp_path):
    a, r = community(100, 0.03)
    np.savetxt(tmp_path / "A.txt", a)
    np.savetxt(tmp_path / "r.txt", r)
    words = tmp_path / "A.txt", "--growth", tmp_path / "r.txt", "--start", "2"
    found = crossfeed("analyze", *words, "--format", "json").json
    (point,) = found["rest_points"]
    assert (found["complete"], found["permanent"], point["stability"]) == (False, True, "sink")
    assert found["trajectory"]["states"][-1] == pytest.approx([1] * 100)
    assert any("boundary was not examined" in note for note in found["notes"])


def test_a_start_in_a_file_is_matched_by_name(tmp_path):
    (tmp_path / "start.csv").write_text("b,0.75\na,0.25\n")
    result = analyze({"matrix": "0,1; 1,0", "species": ["a", "b"]}, start=tmp_path / "start.csv")
    assert result.trajectory.states[0] == pytest.approx([0.25, 0.75])


def test_past_mays_bound_the_rest_point_is_unstable():
    a, r = community(30, 0.4)
    (point,) = analyze(a, growth=r).rest_points
    assert point.stability == "saddle"
    assert complex(point.eigenvalues[0]).real == pytest.approx(np.linalg.eigvals(a).real.max())


@given(st.integers(0, 10**6), st.booleans(), st.integers(0, 6))
def test_the_interior_alone_never_contradicts_the_whole_analysis(seed, is_game, damping):
    a = np.random.default_rng(seed).integers(-3, 4, (4, 4)) - damping * np.eye(4, dtype=int)
    a[:, 0] -= a.sum(1) * is_game
    system = System.of(a.tolist(), None if is_game else (-a.sum(1)).tolist())
    found = interior(system)
    assert found.permanence.permanent in (None, permanence(system).permanent)
    if found.point:
        exact = RestPoint(system.face((0, 1, 2, 3)))
        assert (found.point.stability, found.point.ess) == (exact.stability, exact.ess)


def test_a_large_zero_sum_game_is_not_called_stable():
    cycle = np.roll(np.eye(17, dtype=int), 1, 0)
    result = analyze(cycle - cycle.T)
    assert (result.permanent, result.rest_points[0].stability) == (False, "non-hyperbolic")


def test_species_that_cannot_be_at_rest_are_named():
    result = analyze(-np.eye(18), growth=[1] * 16 + [-1, -2])
    assert (result.permanent, result.rest_points) == (False, ())
    assert "x17, x18" in result.to_text()


@pytest.mark.parametrize("only", ["3,17-18", [3, 17, 18], ["x3", "x17", "x18"], "3 17 18"])
def test_only(only):
    a, r = community(20, 0.1)
    part, kept = analyze(a, growth=r, only=only), [2, 16, 17]
    alone = analyze(a[np.ix_(kept, kept)], growth=r[kept])
    assert (part.species, part.complete) == (("3", "17", "18"), True)
    assert [p.x for p in part.rest_points] == [p.x for p in alone.rest_points]


@pytest.mark.parametrize(
    ("only", "message"), [("hawk,dov", "did you mean"), ("1,1", "twice"), ("1,4", "from 1 to 3")]
)
def test_only_refuses(only, message):
    with pytest.raises(InputError, match=message):
        analyze({"matrix": np.eye(3), "species": ["hawk", "dove", "bully"]}, only=only)


def test_competition_coefficients(crossfeed):
    verdict, note, *_ = crossfeed("analyze", "1,0.5;0.4,1", "--growth", "1,1").out.split("\n\n")
    assert verdict.startswith("Not permanent") and "explode" in note and "--negate" in note
    found = crossfeed(
        "analyze", "1,0.5;0.4,1", "--growth", "1,1", "--negate", "--format", "json"
    ).json
    assert (found["permanent"], found["rest_points"][-1]["x"]) == (True, ["5/8", "3/4"])


def test_an_exploding_trajectory_leaves_the_rest():
    """x' = x (1 + x) from 1 blows up at log 2."""
    result = analyze("1", growth="1", start="1")
    assert result.permanent is False
    assert result.trajectory.times[-1] == pytest.approx(np.log(2), abs=0.01)
    assert "ends early" in result.notes[-1]
    with pytest.raises(UndecidedError, match="explode"):
        dynamics.trajectory("1", "1", 100, growth="1")
