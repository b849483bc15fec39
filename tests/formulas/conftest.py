import re
import shutil
import subprocess

import pytest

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
