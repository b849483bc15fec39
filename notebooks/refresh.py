"""Run the notebooks, or those named, and store their outputs: `python run.py refresh [NAME...]`.

The tests call a notebook stale if its code has changed since, or if a new run shows other text or
plots other data. Progress bars and the bytes of images do not count.
"""

import base64
import hashlib
import io
import json
import math
import os
import sys
from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode
from PIL import Image

NOTEBOOKS = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.ipynb"))}
FORMATS = ["image/png", "text/markdown", "text/latex", "text/plain"]  # One is kept, in this order.
TOLERANCE = 1e-3  # On plotted data: far above rounding, and below what the eye sees.

# Runs first in the kernel. Each figure then carries, for each panel that has scales, the sum over
# its curves, clouds and bars of their mean |x|, and the same of |y|.
PREAMBLE = """
%matplotlib inline
def _gist(figure):
    import numpy as np
    sums = []
    for axes in (axes for axes in figure.axes if axes.axison):
        drawn = [line.get_xydata() for line in axes.lines]
        drawn += [cloud.get_offsets() for cloud in axes.collections]
        drawn += [patch.get_patch_transform().transform(patch.get_path().vertices)
                  for patch in axes.patches]
        means = [abs(np.ma.masked_invalid(xy)).mean(axis=0).filled(0) for xy in drawn if len(xy)]
        sums += [float(f"{total:.5g}") for total in sum(means, np.zeros(2))]
    return {}, {"plotted": sums}
get_ipython().display_formatter.mimebundle_formatter.for_type("matplotlib.figure.Figure", _gist)
"""


def read(path: Path) -> NotebookNode:
    return nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def executed(stored: NotebookNode) -> NotebookNode:
    """A copy that was run in an empty folder, with the outputs that are worth keeping."""
    notebook = deepcopy(stored)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(PREAMBLE))
    with TemporaryDirectory() as folder:
        place = {"metadata": {"path": folder}}
        client = NotebookClient(notebook, timeout=600, resources=place, record_timing=False)
        if os.name == "posix":  # No open port, and so no warning of one.
            client.config.KernelManager.update(transport="ipc", ip=f"{folder}/kernel")
        client.execute()
    del notebook.cells[0]
    for count, cell in enumerate(code_cells(notebook), 1):
        cell.execution_count = count
        cell.outputs = _kept(cell.outputs, count)
    code = json.dumps([cell.source for cell in code_cells(notebook)])
    notebook.metadata = {
        **stored.metadata,
        "code_sha256": hashlib.sha256(code.encode()).hexdigest(),
    }
    return notebook


def _kept(outputs: list[NotebookNode], count: int) -> list[NotebookNode]:
    kept: list[NotebookNode] = []
    for output in outputs:
        if output.output_type != "stream":
            if "application/vnd.jupyter.widget-view+json" not in output.data:  # A progress bar.
                kept.append(_lightened(output, count))
        elif output.name == "stdout" and kept and "text" in kept[-1]:
            kept[-1].text += output.text  # Where printed text is cut depends on timing.
        elif output.name == "stdout":
            kept.append(output)
    return kept


def _lightened(output: NotebookNode, count: int) -> NotebookNode:
    kind = next(kind for kind in FORMATS if kind in output.data)
    output.data = {kind: output.data[kind]}
    if kind == "image/png":
        width = output.metadata.get(kind, {}).get("width")
        output.data[kind] = _compressed(output.data[kind], width)
    if "execution_count" in output:
        output.execution_count = count
    return output


def _compressed(png: str, width: int | None) -> str:
    """The picture with a palette, and no wider than it is shown."""
    image, small = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB"), io.BytesIO()
    image.thumbnail((width or image.width, image.height), Image.Resampling.LANCZOS)
    image.quantize(128, Image.Quantize.MAXCOVERAGE).save(small, "png", optimize=True)
    return base64.b64encode(small.getvalue()).decode()


def staleness(stored: NotebookNode, fresh: NotebookNode) -> Iterator[str]:
    """How the stored outputs differ from those of a new run."""
    if stored.metadata.get("code_sha256") != fresh.metadata.code_sha256:
        yield "the code has changed since its outputs were stored"
    for old, new in zip(code_cells(stored), code_cells(fresh), strict=True):
        if _text(old) != _text(new):
            yield f"cell {new.execution_count} shows\n{_text(new)}\nin place of\n{_text(old)}"
        elif not _close(_plotted(old), _plotted(new)):
            yield f"cell {new.execution_count} plots other data"


def _text(cell: NotebookNode) -> str:
    shown = [
        output.get("data") or {"text/plain": output.get("text", "")} for output in cell.outputs
    ]
    return "\n".join(
        "(a picture)" if "image/png" in data else "".join(data.values()) for data in shown
    )


def _plotted(cell: NotebookNode) -> list[float]:
    return [x for output in cell.outputs for x in output.get("metadata", {}).get("plotted", [])]


def _close(old: list[float], new: list[float]) -> bool:
    pairs = zip(old, new, strict=False)
    return len(old) == len(new) and all(math.isclose(*pair, rel_tol=TOLERANCE) for pair in pairs)


def main(names: list[str]) -> None:
    names = [Path(name).stem for name in names]
    if set(names) - set(NOTEBOOKS):
        sys.exit(f"choose from {', '.join(NOTEBOOKS)}")
    for path in map(NOTEBOOKS.__getitem__, names or NOTEBOOKS):
        text = nbformat.writes(executed(read(path))) + "\n"
        path.write_text(text, encoding="utf-8", newline="\n")
        print(f"{path.name}: {len(text) // 1000} kB", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
