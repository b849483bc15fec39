"""Every notebook runs from top to bottom, and its stored outputs are what it shows today."""

from copy import deepcopy

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from notebooks.refresh import NOTEBOOKS, executed, read, staleness


@pytest.mark.slow
@pytest.mark.parametrize("name", NOTEBOOKS)
def test_stored_outputs_are_current(name):
    stored = read(NOTEBOOKS[name])
    changes = "\n".join(staleness(stored, executed(stored)))
    assert not changes, f"{changes}\n\nIf that is right, run: python run.py refresh {name}"


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_is_small_and_has_a_figure(name):
    assert NOTEBOOKS[name].stat().st_size < 600_000
    outputs = [output for cell in read(NOTEBOOKS[name]).cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)


@pytest.mark.slow
def test_what_counts_as_stale(monkeypatch):
    start = "import os, sys, time; import matplotlib.pyplot as plt; k = float(os.environ['K'])"
    cells = [
        start,
        "print(time.time(), file=sys.stderr); print(1, flush=k > 1); print(2)",
        "plt.plot([0, 1], [1, 2], linewidth=k);",
        "k",
        "plt.plot([0, 1], [1, k]);",
        "plt.bar([0, 1], [1, k]);",
        "plt.scatter([0, 1], [1, k]);",
    ]
    monkeypatch.setenv("K", "1")
    stored = executed(new_notebook(cells=list(map(new_code_cell, cells))))
    monkeypatch.setenv("K", "1.1")
    assert list(staleness(stored, executed(stored))) == [
        "cell 4 shows\n1.1\nin place of\n1.0",
        *(f"cell {number} plots other data" for number in (5, 6, 7)),
    ]
    edited = deepcopy(stored)
    edited.metadata.code_sha256 = "of other code"
    assert list(staleness(edited, stored)) == ["the code has changed since its outputs were stored"]
