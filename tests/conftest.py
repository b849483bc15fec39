import gc
import json
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from crossfeed_sym._cli.main import main

gc.set_threshold(100_000)  # As the command does.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def crossfeed(capsys):
    """Run the command line in this process."""

    def run(*words):
        status = main([str(word) for word in words])
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def shared_data():
    """Other people's data files, which are kept beside the checkout and not in it."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the published data sets are not in ../shared/data")
    return folder


DOCUMENT = (
    "\\documentclass{article}\\usepackage{amsmath,amssymb}\\begin{document}\n%s\n\\end{document}"
)


@pytest.fixture
def pdflatex_if_installed(tmp_path):
    """Compile a document or a fragment, which must have no error and no overfull line."""

    def compile_(text):
        whole = text if text.startswith("\\documentclass") else DOCUMENT % text
        (tmp_path / "page.tex").write_text(whole, encoding="ascii")
        command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "-no-shell-escape", "page"]
        run = subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, errors="replace"
        )
        assert re.findall(r"^(?:!|Overfull).*\n.*", run.stdout, re.M) == []
        assert run.returncode == 0

    return compile_ if shutil.which("pdflatex") else None


@pytest.fixture
def pdflatex(pdflatex_if_installed):
    return pdflatex_if_installed or pytest.skip("pdflatex is not installed")
