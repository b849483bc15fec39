"""Every example in the README and the manual is run, and must print what the page shows.

A page runs top to bottom in an empty folder. A block fenced as `console` holds `$ crossfeed`
commands and their output, `pycon` a doctest, and `LANGUAGE title="NAME"` a file to create.
Three dots stand for any text.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.M | re.S)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_console(body, crossfeed):
    for example in re.split(r"^\$ ", body.replace(" \\\n", " "), flags=re.M)[1:]:
        line, _, shown = example.partition("\n")
        program, *words = shlex.split(line.replace("python run.py", "crossfeed", 1))
        assert program == "crossfeed", line
        run = crossfeed(*words)
        printed = run.out + run.err
        if shown.strip():
            assert doctest.OutputChecker().check_output(shown, printed, FLAGS), f"{line}\n{printed}"
        else:
            assert run.status == 0, f"{line}\n{printed}"


def run_doctest(body, names, page):
    test = doctest.DocTestParser().get_doctest(body, names, page.name, str(page), 0)
    report = []
    outcome = doctest.DocTestRunner(optionflags=FLAGS).run(
        test, out=report.append, clear_globs=False
    )
    assert not outcome.failed, "".join(report)
    names.update(test.globs)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_examples(page, crossfeed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    names = {}
    for language, title, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if title:
            Path(title).write_text(body, encoding="utf-8")
        elif language == "console":
            run_console(body, crossfeed)
        elif language == "pycon":
            run_doctest(body, names, page)
        else:
            assert language != "python", "write Python examples as pycon, so that they run"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`|\$.*?\$", "", page.read_text(encoding="utf-8"), flags=re.S)
    links = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []
