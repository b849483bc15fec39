"""The public surface. Add to these tables freely; what is in them must never go."""

import ast
import importlib
import inspect
import pkgutil
import re
from pathlib import Path

import pytest

import crossfeed_sym
from crossfeed_sym._cli.main import NAMES

ROOT = Path(__file__).resolve().parents[1]
ARGUMENTS = {
    "analyze": (
        "matrix lotka_volterra growth transpose sheet subsets start time plot assume negate only"
    ),
    "check": "formula equals law model second event species eta assume digits small",
    "density": "formula let at",
    "distribution": "formula let at",
    "derive": "law model second event species eta digits steps series plot given identify validate",
    "ellipse": "law eta second alpha digits plot",
    "invade": "matrix residents growth transpose sheet",
    "latex": "formula",
    "mutualism": (
        "p group_size benefit cost threshold intra_group_size intra_benefit intra_cost omega"
        " rates plot"
    ),
    "probability": "inequalities let at digits given",
    "report": "file targets digits workers assume all",
    "simulate": (
        "law eta model second event species given samples seed workers executor scheduler"
    ),
    "survival": (
        "species ensemble low high band density rewiring threshold time realisations seed"
        " workers executor plot"
    ),
    "verify": "targets digits workers assume all",
}
OTHER_NAMES = ["eta", "CrossfeedError", "InputError", "UndecidedError"]
MODULES = {
    "claims": "Estimate Finding Found Section main",
    "dynamics": (
        "RestPoint Trajectory fitness jacobian payoff rest_point rest_points state to_game"
        " to_lotka_volterra trajectory uptakes vector_field zero_diagonal"
    ),
    "multiplayer": "GroupGame game snowdrift synergy",
}
FLAGS = {
    "analyze": "lotka-volterra growth transpose sheet subsets start time plot assume negate only",
    "check": "equals law model second event species eta assume digits small",
    "derive": "model second event species eta digits steps series plot given identify validate",
    "ellipse": "second eta alpha digits plot",
    "invade": "residents growth lotka-volterra transpose sheet",
    "latex": "",
    "mutualism": (
        "p group-size benefit cost threshold intra-group-size intra-benefit intra-cost omega"
        " rates plot"
    ),
    "probability": "let at digits given",
    "report": "digits workers assume all",
    "simulate": "eta model second event species given samples seed workers scheduler",
    "survival": (
        "species ensemble low high band density rewiring threshold time realisations seed"
        " workers plot"
    ),
    "verify": "digits workers assume all",
}
KEYS = {
    "analyze": (
        "species permanent certificate portrait rest_points continua permanent_subsets"
        " undecided_subsets trajectory notes complete parameters assumptions regions"
        " permanent_if undecided_if simplified"
    ),
    "check": "verdict digits witness reason left right assumptions note steps",
    "derive": (
        "expression latex method value error digits low high series steps notes law second"
        " model event species eta table given portrait conjecture mpmath_digits"
    ),
    "ellipse": (
        "xi_minor xi_major a b theta outside digits minor major law second eta alpha notes"
    ),
    "invade": (
        "species residents mutants resident_equilibrium mutant_equilibrium"
        " interior_equilibrium invasion_rates outcome survivors limit certificate dominance"
        " checked numerical notes"
    ),
    "latex": "latex display note",
    "mutualism": "parameters advantages regimes rest_points continua",
    "probability": "expression latex method value error digits low high series steps notes",
    "report": "file verdicts",
    "simulate": (
        "eta estimate low high hits samples undecided seed drawn interrupted law second model"
        " species event given sweep portrait"
    ),
    "survival": (
        "mean_survivors low high error distribution unsettled attitudes received_attitudes"
        " times history simplex_error species ensemble entries band density rewiring threshold"
        " time realisations seed interrupted"
    ),
    "verify": (
        "id source equation printed derived verdict recorded digits reason witness note finding"
        " in_paper mpmath_digits"
    ),
}
EXAMPLES = {
    "analyze": ["0,1;1,0"],
    "check": ["x", "--equals", "x"],
    "derive": ["uniform"],
    "ellipse": ["uniform", "--eta", "1/2"],
    "invade": ["-2,-1;-1,-2", "--growth", "1,1", "--residents", "1"],
    "latex": ["x"],
    "mutualism": ["--p", "1"],
    "probability": ["X>1/2", "--let", "X~uniform"],
    "report": ["r.tex", "thesis:2.11"],
    "simulate": ["uniform", "--eta", "1", "--samples", "99"],
    "survival": ["--species", "3", "--realisations", "9"],
    "verify": ["thesis:2.11"],
}


def test_the_public_names_are_these():
    assert set(crossfeed_sym.__all__) == {*ARGUMENTS, *OTHER_NAMES}
    modules = (module.name for module in pkgutil.iter_modules(crossfeed_sym.__path__))
    assert {name for name in modules if not name.startswith("_")} == set(MODULES)
    for module, names in MODULES.items():
        assert importlib.import_module(f"crossfeed_sym.{module}").__all__ == names.split()
    assert set(NAMES) == set(FLAGS)


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments(name):
    function = getattr(crossfeed_sym, name)
    assert list(inspect.signature(function).parameters) == ARGUMENTS[name].split()
    assert function.__doc__


@pytest.mark.parametrize("name", FLAGS)
def test_flags(name, crossfeed, capsys):
    with pytest.raises(SystemExit, match="0"):
        crossfeed(name, "--help")
    listed = re.findall(r"^  (?:-h, )?--([a-z-]+)", capsys.readouterr().out, re.M)
    assert set(listed) == {"help", "format", *FLAGS[name].split()}
    mistake = crossfeed(name, *EXAMPLES[name], "--nonsense")
    assert (mistake.status, len(mistake.err.splitlines())) == (2, 1)


@pytest.mark.parametrize("name", KEYS)
def test_json_keys_and_every_format(name, crossfeed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runs = [crossfeed(name, *EXAMPLES[name], "--format", s) for s in ("text", "latex", "json")]
    assert all(run.status == 0 and run.out.strip() for run in runs)
    record = runs[-1].json[0] if name == "verify" else runs[-1].json
    assert set(record) == set(KEYS[name].split())


def test_derivations_use_only_the_public_api():
    for path in (ROOT / "derivations").rglob("*.py"):
        imports = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        sources = [node.module or "" for node in imports if isinstance(node, ast.ImportFrom)]
        assert [source for source in sources if source.startswith("crossfeed_sym._")] == []
