from collections import Counter

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from crossfeed_sym import InputError, invade
from crossfeed_sym._games.algebra.persistence import elimination, uninvaded
from crossfeed_sym._games.algebra.system import System
from crossfeed_sym._games.algebra.weights import diagonal_weights

R = sp.Rational
ONES = [1, 1, 1, 1]
EXAMPLE_3 = "-2,-5,-1,-5; -5,-2,-5,-1; -3,-1,-2,-3; -1,-3,-3,-2"
REMARK_3 = "-8,-7,-7,-9; -7,-8,-9,-7; -9,-5,-8,-5; -5,-9,-5,-8"
EITHER_ORDER = "-6,-2,-7,-2; -2,-6,-2,-7; -5,-2,-6,-2; -2,-5,-2,-6"


def test_example_1_is_only_suggested(crossfeed):
    words = ["-3,7,-4; -1,2,-1; 0,7,-3", "--growth", "-4,-1,-4", "--residents", "1,2"]
    run = crossfeed("invade", *words, "--format", "json")
    assert (run.status, run.json["outcome"], run.json["certificate"]) == (3, "undecided", None)
    assert run.json["invasion_rates"] == {"3": "3", "1": "-1"}
    assert run.json["resident_equilibrium"]["x"] == ["1", "1", "0"]
    assert [trial["limit"] for trial in run.json["numerical"]] == [["0", "1", "1"]]
    assert "Numerical, and not proved" in crossfeed("invade", *words).out


def test_example_2_meets_the_invasion_conditions_and_is_no_replacement():
    matrix = "-1,0,-1.1,0; 0,-1,-2,0; -2,1,-1,0; -3,1.1,0,-1"
    result = invade(matrix, [1, 2], growth=[2, 3, 2, 3])
    assert result.invasion_rates == {3: 1, 4: R(3, 10), 1: R(-1, 5), 2: -1}
    assert result.interior_equilibrium.x == (R(5, 8), R(1, 2), R(5, 4), R(67, 40))
    assert result.outcome == "undecided"
    assert {trial.suggests for trial in result.numerical} == {"coexistence"}


def test_example_3_has_dominance_and_no_outcome():
    result = invade(EXAMPLE_3, "1,2", growth=ONES)
    assert result.invasion_rates[3] == R(3, 7)
    assert set(result.dominance.values()) == {R(1, 2)}
    assert result.outcome == "undecided"
    assert {trial.fate for trial in result.numerical} == {"unsettled"}


def test_remark_3_is_a_replacement():
    result = invade(REMARK_3, "1,2", growth=ONES)
    assert result.invasion_rates == {3: R(1, 15), 4: R(1, 15), 1: R(-3, 13), 2: R(-3, 13)}
    assert (result.outcome, result.limit) == ("replacement", (0, 0, R(1, 13), R(1, 13)))
    assert result.numerical == ()


@pytest.mark.parametrize(
    ("matrix", "residents", "outcome", "theorem", "survivors"),
    [
        ("-1,-2; -2,-1", [1], "no-invasion", "Local stability", (1,)),
        ("-2,-1; -2,-2", [1], "no-invasion", "Local stability", (1,)),
        ("-2,-2; -2,-1", [1], "substitution", "Section 2", (2,)),
        ("-2,-1; -1,-1", [1], "substitution", "Section 2", (2,)),
        ("-2,-1; -1,-2", [1], "coexistence", "Volterra-Lyapunov", (1, 2)),
        ("-4,-1,-5; -1,-4,-1; -3,-1,-4", [1, 2], "substitution", "Theorem 2", (2, 3)),
        ("-4,-1,-5; -1,-4,-1; -3,-1,-4", [2, 1], "substitution", "Theorem 2", (2, 3)),
        ("-4,-3,-1; -5,-4,-1; -1,-1,-4", [2, 3], "substitution", "Theorem 2", (1, 3)),
        ("-4,1,-5; 1,-4,1; -3,1,-4", [1, 2], "substitution", "Theorem 3", (2, 3)),
        (EITHER_ORDER, [1, 2], "replacement", "Theorem 4", (3, 4)),
        (EITHER_ORDER, [2, 1], "replacement", "Theorem 4", (3, 4)),
        ("-4,-1,-5; -1,-4,-5; -1,-1,-1", [1, 2], "undecided", "Time averages", (3,)),
    ],
)
def test_each_theorem(matrix, residents, outcome, theorem, survivors):
    result = invade(matrix, residents, growth=[1] * (matrix.count(";") + 1))
    assert (result.outcome, result.survivors) == (outcome, survivors)
    assert result.certificate.theorem == theorem and all(result.certificate.hypotheses.values())
    assert theorem in result.to_text() and theorem in result.to_latex()


@pytest.mark.parametrize(
    ("matrix", "fate"), [("-1,-1; -1,-1", "unsettled"), ("-1,2; 2,-1", "explodes")]
)
def test_a_neutral_mutant_and_an_explosion_are_undecided(matrix, fate):
    result = invade(matrix, 1, growth="1,1")
    assert (result.outcome, result.survivors) == ("undecided", None)
    assert result.numerical[0].fate == fate


def end_of_orbit(a, r, start):
    def velocity(_, logs):
        return r + a @ np.exp(logs)

    return np.exp(solve_ivp(velocity, (0, 1e5), np.log(start), "LSODA", rtol=1e-7).y[:, -1])


def test_every_proved_limit_is_where_an_orbit_goes():
    rng, seen = np.random.default_rng(7), Counter()
    for _ in range(150):
        size = rng.integers(2, 6)
        a = rng.integers(-9, 3, (size, size)) - np.diag(rng.integers(3, 9, size))
        r, count = rng.integers(2, 6, size), rng.integers(1, size)
        try:
            result = invade(a, range(1, count + 1), growth=r)
        except InputError:
            continue
        if result.limit:
            start = rng.uniform(0.01, 2, size)
            if result.certificate.scope == "rare-mutants":
                start = np.array(result.resident_equilibrium.x, float) + 1e-6 * start
            assert end_of_orbit(a, r, start) == pytest.approx(
                list(map(float, result.limit)), abs=2e-3
            )
            seen[result.outcome] += 1
    assert min(seen[name] for name in ("no-invasion", "substitution", "coexistence")) >= 3


@given(st.lists(st.integers(-4, 4), min_size=16, max_size=16), st.tuples(*[st.integers(9, 11)] * 2))
def test_theorem_4_by_elimination_and_its_weights(noise, rates):
    growth = np.array(rates * 2)
    base = np.array([row.split(",") for row in EITHER_ORDER.split(";")], dtype=int)
    a = (40 * base + np.reshape(noise, (4, 4))) * growth[:, None]
    result = invade(a, [1, 2], growth=growth)
    assert result.certificate.theorem == "Theorem 4"
    (target,) = uninvaded(System.of(a.tolist(), growth.tolist()))
    assert target.support == (2, 3) and elimination(target)
    rows = {i: w * sp.Matrix(a[i - 1]) / growth[i - 1] for i, w in result.dominance.items()}
    assert min(rows[3] + rows[4] - rows[1] - rows[2]) > 0
    assert (
        result.dominance[1] + result.dominance[2] == result.dominance[3] + result.dominance[4] == 1
    )


@given(st.lists(st.integers(-9, 9), min_size=16, max_size=16), st.permutations([1, 3, 10, 40]))
def test_diagonal_weights_are_found_where_they_were_hidden(entries, scales):
    m = np.reshape(entries, (4, 4))
    a = np.diag(scales) @ (5 * (m - m.T) - m @ m.T - 9 * np.eye(4, dtype=int))
    scaled = np.diag(diagonal_weights(System.of(a.tolist(), ONES), (0, 1, 2, 3))) @ a
    assert np.linalg.eigvalsh(scaled + scaled.T).max() < 0


def test_a_file_with_names(crossfeed, tmp_path):
    path = tmp_path / "system.csv"
    path.write_text(
        ",wild type,other,mutant,r\nwild type,-4,-1,-5,1\nother,-1,-4,-1,1\nmutant,-3,-1,-4,1\n"
    )
    run = crossfeed("invade", path, "--residents", "wild type, other")
    assert run.status == 0 and "survivors are other, mutant" in " ".join(run.out.split())


@pytest.mark.parametrize(
    ("matrix", "residents", "cause"),
    [
        ("-1,-2,-1; -1,-3,-1; -1,-1,-1", "1,2", "no equilibrium"),
        ("-1,-1,-1; -1,-1,-1; -1,-1,-1", "1,2", "continuum"),
        ("-2,0,0; 0,-2,0; 0,0,-2", "1,2,3", "as a mutant"),
        ("-2,0,0; 0,-2,0; 0,0,-2", "", "at least one name"),
        ("-2,0,0; 0,-2,0; 0,0,-2", "0,1", "from 1 to 3"),
        ("-2,0,0; 0,-2,0; 0,0,-2", "1,1", "twice"),
        ("-2,0,0; 0,-2,0; 0,0,-2", "wolf", "unknown species"),
    ],
)
def test_bad_residents(crossfeed, matrix, residents, cause):
    run = crossfeed("invade", matrix, "--growth", "1,1,1", "--residents", residents)
    assert (run.status, run.out) == (2, "") and cause in run.err


def test_a_range_of_residents_and_a_note_beside_the_outcome(tmp_path):
    path = tmp_path / "three.csv"
    path.write_text(",a,b,c,r,K\na,-2,0,0,1,5\nb,0,-2,0,1,7\nc,0,0,-2,1,9\n")
    result = invade(path, "1-2")
    assert result.residents == (1, 2) and "_cautions" not in result.to_json()
    assert "Note: these cells beside the matrix were left out" in result.to_text()


def test_numbered_strains_are_found_by_name_or_place():
    strains = {"matrix": [[-2, 0], [0, -2]], "species": ["101", "205"], "growth": [1, 1]}
    assert invade(strains, "205").residents == invade(strains, "2").residents == (2,)


def test_residents_that_oscillate_resist_a_mutant():
    # A predator with two prey, and a mutant predator that gains less from both.
    a = [[-1, -0.99, -10, -10], [-1.5, -1, -1, -1], [5, 0.5, 0, 0], [4, 0.4, 0, 0]]
    result = invade(a, [1, 2, 3], growth=[1, 1, -1, -1])
    assert result.resident_equilibrium.stability == "saddle"
    assert (result.outcome, result.limit) == ("no-invasion", None)
    assert "the residents are permanent" in result.certificate.hypotheses


def test_what_analyze_proves_permanent_is_coexistence():
    result = invade("-3,1; -1,0", [1], growth=[2, 3])  # The mutant alone grows without bound.
    assert (result.outcome, result.limit) == ("coexistence", (3, 7))


def test_a_strain_number_is_a_name():
    table = {"species": [168, 42], "A": [[-1, 0], [0, -1]], "r": [1, 1]}
    assert invade(table, "42").residents == (2,)
