"""Checking the manuscripts of three sets of authors, as they stand and with planted slips."""

import copy
import json
import random
import re
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from unittest import mock

import sympy as sp

from benchmarks.measure import print_table, timed, verdict
from crossfeed_sym._formulas.reading.chains import read_chains
from crossfeed_sym._verification.manuscripts import chapters
from crossfeed_sym._verification.manuscripts.find.walk import find
from crossfeed_sym._verification.manuscripts.read.formulas import Read, canonical
from crossfeed_sym._verification.manuscripts.record import Entry

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "data" / "manuscripts"
SOURCES = ["popgen/popgen_notes.tex", "drift/drift.tex", "moran/main.tex"]
SETUP = "import gc; gc.set_threshold(100_000); from crossfeed_sym import verify"
JOB = """found = verify({file!r})
answer = json.dumps([[relation._entry.standing for relation in found], time.process_time()])"""
SECTION = r"""\section{Model K}
\[ \frac{dN}{dt} = r N \left(1 - \frac{N}{C}\right) - K h N \]
\[ N^* = C \left(1 - \frac{K h}{r}\right) \]
With $q = 1 - p$,
\[ w_{K} = p^2 + 2 p q (1 + K s) + q^2 = 1 + 2 K s p q = 1 + 2 K s p (1 + p) \]
\[ \int_0^1 (x + K)^2 dx = K^2 + K + \frac{1}{3} \]
\[ \frac{1}{1 + K s} \approx 1 - K s \]
"""


def slips(text: str) -> Iterator[str]:
    """The side with one sign, coefficient or exponent changed."""
    subscripts = [m.span() for m in re.finditer(r"_(?:\{(?:[^{}]|\{[^{}]*\})*\}|\w)", text)]
    for match in re.finditer(r"[-+]|\d+", text):
        if not any(start <= match.start() < end for start, end in subscripts):
            old = match[0]
            new = {"+": "-", "-": "+"}.get(old) or old[:-1] + str(int(old[-1]) % 8 + 1)
            yield text[: match.start()] + new + text[match.end() :]


def corrupted(files: list[Path], seed: int = 0) -> list[tuple[Entry, Entry]]:
    """Each displayed step that passes, and what is said of it with a slip in the same place."""
    found, choice = [], random.Random(seed).choice

    class Twice(chapters.Chapter):
        def _formula(self, k: int) -> Iterator[Entry]:
            one, state = self.read[k], copy.deepcopy((self.scope, self.last))
            entries = list(super()._formula(k))
            sides = [side for chain in one.chains for side in chain.sides[1:]]
            for place, (entry, side) in enumerate(zip(entries, sides, strict=False)):
                if entry.is_display and entry.outcome.holds:
                    wrong = choice([*slips(side.text)] or [f"2 \\cdot {side.text}"])
                    text = one.formula.text
                    text = text[: side.start] + wrong + text[side.start + len(side.text) :]
                    chains = canonical(read_chains(text, self.notation), self.scope.usage)
                    twin = copy.copy(self)
                    twin.scope, twin.last = copy.deepcopy(state)
                    twin.read = {**self.read, k: Read(replace(one.formula, text=text), chains)}
                    found.append((entry, list(chapters.Chapter._formula(twin, k))[place]))
            yield from entries

    with mock.patch.object(sp.Basic, "__deepcopy__", lambda self, memo: self, create=True):
        for file in files:
            for part in chapters.parts(find([file])[0], ()):
                list(Twice(part, 50).steps())
    return found


def measured(file: Path) -> tuple[Counter[str], float, float]:
    """How many relations have each standing; seconds of the processor; megabytes."""
    run = timed(SETUP, JOB.format(file=str(file)), limit=1800)
    assert run is not None, f"{file} takes more than half an hour"
    standings, seconds = json.loads(run.answer)
    return Counter(standings), seconds, run.megabytes


def real(files: list[Path]) -> Iterator[list[object]]:
    for file in files:
        count, seconds, megabytes = measured(file)
        passing = count["proved"] + count["agrees"]
        counts = [count.total(), count["unread"], passing, count["worth a look"], count["differs"]]
        yield [file.parent.name, *counts, f"{seconds:.1f}", f"{megabytes:.0f}"]


def planted(files: list[Path]) -> list[object]:
    count = Counter(wrong.standing for _, wrong in corrupted(files))
    passing, shown = count["proved"] + count["agrees"], count["differs"] + count["worth a look"]
    counts = [count["differs"], count["worth a look"], count.total() - shown - passing, passing]
    return [count.total(), *counts, f"95% shown: {verdict(shown >= 0.95 * count.total())}"]


def lengths() -> Iterator[list[object]]:
    limit = 30.0
    with tempfile.TemporaryDirectory() as folder:
        for displays in (100, 1000):
            file = Path(folder, "long.tex")
            file.write_text("".join(SECTION.replace("K", str(k + 2)) for k in range(displays // 5)))
            _, seconds, megabytes = measured(file)
            target = f"{limit:.0f} s, 500 MB: {verdict(seconds <= limit and not megabytes > 500)}"
            yield [displays, f"{seconds:.1f}", f"{megabytes:.0f}", target]
            limit = 12 * seconds


def main() -> None:
    print_table("A manuscript's length", ["Displays", "Seconds", "MB", "Target"], lengths())
    if not FOLDER.is_dir():
        print("\nThe real manuscripts are not in ../shared/data.")
        return
    files = [FOLDER / source for source in SOURCES]
    header = ["Source", "Relations", "Unread", "Pass", "Worth a look", "Differ", "Seconds", "MB"]
    print_table("Real manuscripts", header, real(files))
    header = ["Steps", "Differ", "Worth a look", "Not shown", "Still pass", "Target"]
    print_table("Planted slips", header, [planted(files)])
