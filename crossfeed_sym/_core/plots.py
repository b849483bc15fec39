"""What all plots share: the optional import, the style, and saving."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.files import replacing, writable

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
SUFFIXES = (".pdf", ".png", ".svg", ".eps", ".jpg", ".jpeg")


def require_plotting(path: str | os.PathLike[str] | None = None) -> None:
    """Refuse, before any long work, a plot that could not be drawn or saved."""
    if find_spec("matplotlib") is None:
        raise InputError('plots need matplotlib: install the extra with pip install ".[plot]"')
    if path is not None and writable(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"the plot file {path} must end in one of {', '.join(SUFFIXES)}")


@contextmanager
def drawing(path: str | os.PathLike[str], size: tuple[float, float] = (5, 3.6)) -> Iterator[Any]:
    """Axes to draw on; the figure is saved to the path when the block ends well."""
    require_plotting(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):  # Journals refuse Type 3 fonts.
        figure = Figure(figsize=size, dpi=200, layout="constrained")
        yield figure.subplots()
        with replacing(path) as scratch:
            figure.savefig(scratch)
