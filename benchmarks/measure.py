"""Timing that every benchmark shares: each job runs in a new process, so no cache is warm."""

import json
import re
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

PAGE = Path(__file__).resolve().parents[1] / "docs" / "benchmarks.md"
TABLES: dict[str, list[list[str]]] = {}  # Those printed so far, by title.

HARNESS = """
import json, sys, time
{setup}
start = time.perf_counter()
{job}
seconds = time.perf_counter() - start
try:
    import resource
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    if sys.platform == "linux":  # There that figure is never below the parent's.
        peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
except ImportError:
    megabytes = float("nan")
print(json.dumps([seconds, megabytes, str(globals().get("answer", ""))]))
"""


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float
    answer: str


def timed(setup: str, job: str, limit: float = 60, repeats: int = 1) -> Timing | None:
    """The fastest run of the job, without its setup; None past the limit.

    The job may leave its result in a variable named ``answer``.
    """
    command = [sys.executable, "-c", HARNESS.format(setup=setup, job=job)]
    runs = []
    for _ in range(repeats):
        try:
            out = subprocess.check_output(command, text=True, timeout=limit)
        except subprocess.TimeoutExpired:
            return None
        runs.append(Timing(*json.loads(out.splitlines()[-1])))
    return min(runs, key=lambda run: run.seconds)


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def line(cells: Iterable[object]) -> str:
    return "| " + " | ".join(map(str, cells)) + " |\n"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """The title is that of the table on the page. What we aim at goes in a column "Target"."""
    print(f"\n**{title}**\n")
    TABLES[title] = [list(map(str, row)) for row in (header, ["---"] * len(header), *rows)]
    print("".join(map(line, TABLES[title])), end="", flush=True)


def with_table(page: str, title: str, table: list[list[str]]) -> str:
    """The page with these figures under that title, and without the targets."""
    place = re.search(rf"^\*\*{re.escape(title)}\*\*\n\n((?:\|.*\n)+)", page, re.M)
    if place is None:
        print(f"{PAGE.name} has no table '{title}'", file=sys.stderr)
        return page
    kept = [k for k, heading in enumerate(table[0]) if heading != "Target"]
    text = "".join(line(row[k] for k in kept) for row in table)
    return page[: place.start(1)] + text + page[place.end(1) :]


def write_tables() -> None:
    page = PAGE.read_text(encoding="utf-8")
    for title, table in TABLES.items():
        page = with_table(page, title, table)
    PAGE.write_text(page, encoding="utf-8")
    TABLES.clear()
