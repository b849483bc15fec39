import subprocess
import sys

import pytest

from crossfeed_sym._coexistence.model.events import EVENTS
from crossfeed_sym._coexistence.model.models import MODELS
from crossfeed_sym._games.survival.names import ENSEMBLES
from crossfeed_sym._laws.names import LAWS


def test_the_command_runs_without_docstrings():
    command = [sys.executable, "-OO", "-m", "crossfeed_sym", "derive", "uniform"]
    assert "eta*(7 - 2*eta)/30" in subprocess.check_output(command, text=True)


def test_help_loads_nothing_heavy():
    script = (
        "import sys; from crossfeed_sym._cli.main import build_parser; build_parser();"
        "print({'sympy', 'numpy', 'flint', 'mpmath'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("command", "names"), [("derive", [*EVENTS, *MODELS, *LAWS]), ("survival", ENSEMBLES)]
)
def test_help_lists_every_name(crossfeed, capsys, command, names):
    with pytest.raises(SystemExit):
        crossfeed(command, "--help")
    text = "".join(capsys.readouterr().out.split())
    assert [name for name in names if name not in text] == []
