"""Timing that every benchmark shares: each job runs in a new process, so no cache is warm."""

import json
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

HARNESS = """
import json, sys, time
{setup}
start = time.perf_counter()
{job}
seconds = time.perf_counter() - start
try:
    import resource
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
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


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
