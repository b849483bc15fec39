"""Progress bars, on standard error or in a notebook."""

import sys
from collections.abc import Iterable
from contextlib import nullcontext
from importlib.util import find_spec
from multiprocessing import parent_process
from typing import TypeVar

T = TypeVar("T")


def progress(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """The items, with a bar that appears after a second: on a terminal or in Jupyter only."""
    in_jupyter = type(sys.stderr).__module__.startswith("ipykernel")
    if not (in_jupyter or (sys.stderr and sys.stderr.isatty())) or parent_process():
        return items
    if in_jupyter and find_spec("ipywidgets"):
        from tqdm.notebook import tqdm
    else:
        from tqdm import tqdm

    class Bar(tqdm):
        monitor_interval = 0  # With a thread still about, workers could not be forked.

    return Bar(items, desc=label, total=total, delay=1, leave=False)


def say(text: str) -> None:
    """Print at once, above any bar."""
    bars = sys.modules.get("tqdm")
    with bars.tqdm.external_write_mode() if bars else nullcontext():
        print(text, flush=True)
