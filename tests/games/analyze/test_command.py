"""The analyze command: its three formats, its plots and its refusals."""

import shutil
import subprocess

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure

from crossfeed_sym import analyze


def typed(matrix):
    return "; ".join(",".join(map(str, row)) for row in matrix)


def test_json_holds_exact_strings(crossfeed):
    found = crossfeed("analyze", "0,-1,1; 1,0,-1; -1,1,0", "--format", "json").json
    centre = found["rest_points"][-1]
    assert (found["permanent"], found["portrait"]) == (False, {"number": 16, "reversed": False})
    assert (found["continua"], found["permanent_subsets"]) == ([], None)
    assert (centre["x"], centre["support"]) == (["1/3"] * 3, [1, 2, 3])
    assert (centre["stability"], centre["nash"], centre["ess"]) == ("non-hyperbolic", True, False)
    assert {sp.sympify(value) ** 2 for value in centre["eigenvalues"]} == {sp.Rational(-1, 3)}


def test_the_text_leads_with_the_verdict_and_uses_names(crossfeed, tmp_path):
    (path := tmp_path / "pair.csv").write_text("Hawk,Dove\n-1,2\n0,1\n")
    lines = crossfeed("analyze", path).out.splitlines()
    assert lines[0].startswith("Permanent")
    assert lines[-1].endswith("names in A1:B1")
    assert ["1/2", "1/2", "sink", "Nash,", "ESS", "-", "-1/2"] in [line.split() for line in lines]
    assert any(line.split()[:2] == ["Hawk", "Dove"] for line in lines)


def test_an_undecided_verdict_has_its_own_exit_status(crossfeed):
    matrix = "-1,-0.8,-1.2; -1.2,-1,-0.8; -0.8,-1.2,-1"
    run = crossfeed("analyze", matrix, "--growth", "1,1,1", "--format", "json")
    assert (run.status, run.json["permanent"]) == (3, None)


def test_a_trajectory_from_the_command_line(crossfeed):
    run = crossfeed("analyze", "-2,-1; -1,-2", "--start", "0.3,0.7", "--format", "json")
    assert run.json["trajectory"]["times"][-1] == 100
    assert run.json["trajectory"]["states"][-1] == pytest.approx([0.5, 0.5])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_fits_whatever_the_names(tmp_path):
    names = ["a_b & 5%", r"\input{x} $", "Müller^#"]
    results = [
        analyze({"matrix": "0,6,-4; -3,0,5; -1,3,0", "species": names}, subsets=True),
        analyze("0,-1,1; 1,0,0; 1,0,0", start="0.2,0.3,0.5"),
        analyze("0,6,-4; -3,0,5; -1,3,0"),
        analyze(-np.eye(5) - 1e-7, growth=[1e-6] * 5),
    ]
    body = "\n\n".join(result.to_latex() for result in results)
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}\raggedright"
    (tmp_path / "a.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "a.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert log.returncode == 0
    assert "Overfull" not in log.stdout


def test_a_portrait_marks_each_rest_point_by_its_stability():
    axes = Figure().subplots()
    analyze("0,6,-4; -3,0,5; -1,3,0").draw(axes)
    marks = {line.get_label(): line.get_xydata() for line in axes.lines}
    assert np.allclose(marks["sink"], [[0, 0], [0.5, 3**0.5 / 6]])
    assert np.allclose(marks["source"], [[1, 0]])
    assert len(marks["saddle"]) == 3


def test_separatrices_and_nullclines():
    """By symmetry the basins meet on the diagonal."""
    axes = Figure().subplots()
    analyze("-1,-2; -2,-1", growth="1,1").draw(axes)
    lines = {line.get_label(): line.get_xydata() for line in axes.lines}
    assert np.allclose(*lines["separatrix, to a saddle"].T, atol=1e-3)
    assert np.allclose(lines["nullcline of $x_{1}$"] @ [1, 2], 1)


def test_a_slow_saddle_keeps_its_separatrices():
    axes = Figure().subplots()
    analyze("0,-2,2; 1,0,1; 3,1,0").draw(axes)
    bold = [line.get_xydata() for line in axes.lines if line.get_linewidth() in (1.3, 1.7)]
    assert len(bold) == 4 and all(np.hypot(*(xy[0] - xy[-1])) > 0.1 for xy in bold)


def test_drawn_orbits_keep_the_invariant_of_a_centre():
    axes = Figure().subplots()
    analyze("0,-1; 1,0", growth="1,-1").draw(axes)
    orbits = [line.get_xydata() for line in axes.lines if line.get_label().startswith("_")]
    assert len(orbits) > 5
    assert all(np.ptp((x - np.log(x)).sum(1)) < 1e-4 for x in orbits)


def test_a_bifurcation_diagram_shows_the_sink():
    axes = Figure().subplots()
    analyze("(V-2)/2,V; 0,V/2", assume="V > 0").draw(axes)
    solid = [line.get_xydata() for line in axes.lines if line.get_linewidth() == 2.6]
    v, hawks = np.concatenate([xy[np.isfinite(xy[:, 1])] for xy in solid]).T
    assert len(v) > 1000 and np.allclose(hawks, np.minimum(v / 2, 1))


def test_a_degenerate_portrait_names_the_source_of_its_number():
    assert "third party" in analyze("0,-1,1; 1,0,-1; -1,1,0").to_text()
    assert "third party" not in analyze("0,-1,2; 2,0,-1; -1,2,0").to_text()


@pytest.mark.parametrize(
    "words",
    [
        ["0,0; 0,0"],
        ["0,a; b,0"],
        ["0,0,0; 0,0,0; 0,0,0", "--start", "1,0,0"],
        [typed(np.eye(4, dtype=int))],
        ["-1", "--growth", "2"],
        ["0,0; 0,0", "--growth", "0,0"],
        ["1,1; 1,1", "--growth", "1,1"],
        ["1,0,0; 0,1,0; 0,0,1", "--growth", "1,1,1"],
    ],
)
def test_degenerate_systems_can_be_drawn(crossfeed, tmp_path, words):
    run = crossfeed("analyze", *words, "--plot", tmp_path / "plot.svg")
    assert (run.status, run.err) == (0, "")
    assert "<svg" in (tmp_path / "plot.svg").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([typed(np.eye(201, dtype=int))], "limit of 200; choose some with --only"),
        ([typed(np.eye(15, dtype=int)), "--subsets"], "limited to"),
        (["1,2; 3"], "not square"),
        (["1,x?; 3,4"], "row 1, column 2"),
        (["1,1/0; 3,4"], "row 1, column 2"),
        (["5"], "two species"),
        ([""], "empty"),
        (["missing.csv"], "cannot read"),
        (["0,1; 1,0", "--lotka-volterra"], "needs growth rates"),
        (["0,1; 1,0", "--growth", "1,2,3"], "2 values"),
        (["0,1; 1,0", "--start", "0.3,0.3"], "sum to 1"),
        (["0,1; 1,0", "--time", "5"], "--start"),
        (["0,1; 1,0", "--plot", "picture.doc"], "must end in"),
    ],
)
def test_refusals(crossfeed, words, message):
    run = crossfeed("analyze", *words)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
