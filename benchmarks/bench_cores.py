"""The whole of `crossfeed verify` on every core, beside one core and beside an earlier commit."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

import psutil

from benchmarks.measure import print_table, verdict

ROOT = Path(__file__).resolve().parents[1]
EARLIER = "db889a9"  # The last commit that used one core, and did not ask mpmath.
SHARE, MEGABYTES = 0.6, 1000


class Run(NamedTuple):
    seconds: float
    processor: float
    megabytes: float
    output: str

    def cells(self, peer: "Run") -> list[object]:
        claims = self.output.splitlines()[-1].split()[0]
        return [
            claims,
            *map(round, (self.seconds, self.processor, self.megabytes)),
            f"{self.seconds / peer.seconds:.2f}",
        ]


def verified(folder: Path, *flags: str) -> Run:
    """Memory is the peak of the sum over all processes, shared pages counting in each."""
    command = [sys.executable, "-m", "crossfeed_sym", "verify", *flags]
    start, peak, spent = time.perf_counter(), 0, dict[int, float]()
    with tempfile.TemporaryFile("w+") as output:
        parent = psutil.Popen(command, cwd=folder, stdout=output)
        while parent.poll() is None:
            with suppress(psutil.Error):
                family = [parent, *parent.children(recursive=True)]
                peak = max(peak, sum(one.memory_info().rss for one in family))
                spent |= {one.pid: sum(one.cpu_times()[:2]) for one in family}
            time.sleep(0.25)
        output.seek(0)
        return Run(time.perf_counter() - start, sum(spent.values()), peak / 2**20, output.read())


def earlier() -> Run:
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "earlier.zip")
        subprocess.run(["git", "archive", "-o", archive, EARLIER], cwd=ROOT, check=True)
        with ZipFile(archive) as files:
            files.extractall(folder)
        return verified(Path(folder))


def main() -> None:
    shared, before, alone = verified(ROOT), earlier(), verified(ROOT, "--workers", "1")
    if alone.output != shared.output:
        sys.exit("the output depends on the number of workers")
    met = verdict(shared.seconds <= SHARE * before.seconds and shared.megabytes < MEGABYTES)
    rows = [
        [f"commit {EARLIER}, without mpmath", *before.cells(before), ""],
        ["one core", *alone.cells(before), ""],
        ["every core", *shared.cells(before), f"{SHARE}, {MEGABYTES} MB: {met}"],
    ]
    header = ["verify", "Claims", "Seconds", "Processor seconds", "MB", "Relative time", "Target"]
    print_table("All claims, on every core", header, rows)
