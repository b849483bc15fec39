"""Progress bars, on standard error or in a notebook."""

import sys
from collections.abc import Iterable
from importlib.util import find_spec
from typing import TypeVar

T = TypeVar("T")


def progress(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """The items, with a bar that appears after a second: on a terminal or in Jupyter only."""
    in_jupyter = type(sys.stderr).__module__.startswith("ipykernel")
    if not (in_jupyter or (sys.stderr and sys.stderr.isatty())):
        return items
    if in_jupyter and find_spec("ipywidgets"):
        from tqdm.notebook import tqdm
    else:
        from tqdm import tqdm

    return tqdm(items, desc=label, total=total, delay=1, leave=False)
