"""The files of a manuscript. None is read that lies outside the main file's folder."""

import codecs
import os
from collections.abc import Iterable
from pathlib import Path

from crossfeed_sym._core.errors import InputError

MARKDOWN = (".md", ".qmd", ".rmd", ".markdown")
SUFFIXES = (".tex", ".ltx", *MARKDOWN)
MAX_BYTES, MAX_FILES = 5_000_000, 1000  # For one manuscript, with all that it includes.


def is_manuscript(target: object) -> bool:
    return isinstance(target, str | os.PathLike) and str(target).lower().endswith(SUFFIXES)


class Folder:
    def __init__(self, main: Path) -> None:
        self.root = main.parent
        self.opened: list[Path] = []
        self._bytes = 0

    def locate(self, name: str, suffix: str, beside: Iterable[Path]) -> Path:
        """The file that TeX would take for the name, or else the one beside its includer."""
        root = os.path.realpath(self.root)
        names = [name] if name.lower().endswith(suffix) else [name + suffix, name]
        paths = [folder / each for folder in (self.root, *beside) for each in names]
        try:
            inside = [path for path in paths if Path(os.path.realpath(path)).is_relative_to(root)]
            for path in inside:
                if path.is_file():
                    return Path(os.path.normpath(path))
        except (OSError, ValueError):
            raise InputError(f"{name!r:.80} is no name for a file") from None
        if paths[0] not in inside:
            raise InputError(f"{name:.200} lies outside the manuscript's folder")
        raise InputError(f"{name:.200} is missing")

    def read(self, path: Path) -> str:
        try:
            if not path.is_file():
                raise InputError(f"{path} is {'no file' if path.exists() else 'missing'}")
            if self._bytes + path.stat().st_size > MAX_BYTES:
                raise InputError(f"{path} takes the manuscript past {MAX_BYTES // 10**6} MB")
            if len(self.opened) >= MAX_FILES:
                raise InputError(f"{path} takes the manuscript past {MAX_FILES} files")
            data = path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        self._bytes += len(data)
        self.opened.append(path.resolve())
        text = _decoded(data)
        if "\0" in text:
            raise InputError(f"{path} is not text")
        return text.replace("\r\n", "\n").replace("\r", "\n")


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    lines = []
    for line in data.splitlines(keepends=True):  # Co-authors' editors may each have had their way.
        try:
            lines.append(line.decode("utf-8"))
        except UnicodeDecodeError:
            lines.append(line.decode("cp1252", errors="replace"))
    return "".join(lines)
