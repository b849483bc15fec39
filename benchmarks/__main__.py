"""Run every benchmark, or those named, and print tables. --write puts them in the manual."""

import os
import platform
import sys
from importlib import import_module
from pathlib import Path

from benchmarks.measure import write_tables

NAMES = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)

if __name__ == "__main__":
    names = [word for word in sys.argv[1:] if word != "--write"]
    if set(names) - set(NAMES):
        sys.exit(f"choose from {', '.join(NAMES)}")
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}")
    for name in names or NAMES:
        import_module(f"benchmarks.bench_{name}").main()
        if "--write" in sys.argv:
            write_tables()
