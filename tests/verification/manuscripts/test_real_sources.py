"""Coop's notes on population genetics, Holsinger's on drift, and a paper by Knight et al."""

from pathlib import Path

import pytest

from crossfeed_sym import verify

SOURCES = ["popgen/popgen_notes.tex", "drift/drift.tex", "moran/main.tex"]
SLIPS = {
    "drift.tex": {340, 625},
    "One_locus_selection.tex": {387, 1013, 1094},
    "Genetic_drift_selection.tex": {582},
    "main.tex": {396},
}


@pytest.mark.slow
def test_what_is_read_what_passes_and_what_is_shown(shared_data):
    found = [r for source in SOURCES for r in verify(shared_data / "manuscripts" / source)]
    displayed = [r for r in found if r._entry.is_display]
    assert sum(r.kind != "unread" for r in displayed) >= 0.9 * len(displayed)
    assert len({(r.left, r.printed) for r in found if r.verdict in ("proved", "agrees")}) >= 40
    shown = {(Path(r.file).name, r.line) for r in found if r.worth_a_look or r.verdict == "differs"}
    slips = {(file, line) for file, lines in SLIPS.items() for line in lines}
    assert slips <= shown and len(shown) <= 2 * len(slips)
    assert {(Path(r.file).name, r.line) for r in found if r.verdict == "differs"} <= slips


@pytest.mark.slow
def test_planted_slips_are_shown(shared_data, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).resolve().parents[3])
    from benchmarks.bench_manuscripts import corrupted

    found = [wrong for _, wrong in corrupted([shared_data / "manuscripts" / s for s in SOURCES])]
    assert [e.text for e in found if e.outcome.holds and e.outcome.kind == "step"] == []
    false = [entry for entry in found if not entry.outcome.holds]
    shown = [entry for entry in false if entry.standing in ("differs", "worth a look")]
    assert len(found) >= 40 and len(shown) >= 0.95 * len(false)
