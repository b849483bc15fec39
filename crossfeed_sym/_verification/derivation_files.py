"""Loading derivation files by path, and choosing among their claims."""

import os
import re
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from importlib import import_module, invalidate_caches
from itertools import count, takewhile
from pathlib import Path
from types import ModuleType
from typing import Any

from crossfeed_sym._core.errors import CrossfeedError, InputError, UndecidedError
from crossfeed_sym._verification.judge.record import Chapter
from crossfeed_sym._verification.section import Section

PACKAGE = Path(__file__).resolve().parents[1]
PAPERS = ("thesis", "vgl", "cressman", "gokhale", "bouzat")  # The order of the report.
_LOADS = count()
Target = str | os.PathLike[str]


def shipped_folder() -> Path:
    """Beside the package in a clone, and inside it in a wheel."""
    beside = PACKAGE.parent / "derivations"
    is_clone = beside.is_dir() and (PACKAGE.parent / "pyproject.toml").is_file()
    return beside if is_clone else PACKAGE / "_derivations"


def python_files(folder: Path) -> list[Path]:
    found = (path.relative_to(folder) for path in folder.rglob("*.py"))
    return sorted(folder / p for p in found if not any(part[0] in "._" for part in p.parts))


@cache
def shipped() -> tuple[Chapter, ...]:
    def order(chapter: Chapter) -> tuple[object, ...]:
        places = re.findall(r"\b[A-Z0-9](?:\.\d+)*\b(?! ?\()", chapter.source.partition(")")[2])
        rank = PAPERS.index(chapter.paper) if chapter.paper in PAPERS else len(PAPERS)
        return rank, [part.rjust(3) for part in (places or ["Z"])[0].split(".")]

    return tuple(sorted(load(python_files(shipped_folder())), key=order))


def load(files: Iterable[Path]) -> list[Chapter]:
    """The sections of these files. Those of one folder share the helpers that they import."""
    chapters, folders = [], dict[Path, dict[str, ModuleType]]()
    packages: dict[Path, str] = {}
    for file in dict.fromkeys(path.resolve() for path in files):
        modules = folders.setdefault(file.parent, {})
        with blaming(file), _importing_from(file.parent, modules):
            module = modules.get(file.stem) or _from_package(file, packages) or _executed(file)
        modules[file.stem] = module
        sections = {id(v): v for v in vars(module).values() if isinstance(v, Section)}
        chapters += [s._chapter(file) for s in sections.values() if s._module is vars(module)]
    seen: dict[str, Path] = {}
    for chapter in chapters:
        for claim in chapter.claims:
            if claim.id in seen:
                places = " and ".join(dict.fromkeys((seen[claim.id].name, chapter.file.name)))
                raise InputError(f"{claim.id} is stated twice, in {places}; add a suffix, as /a")
            seen[claim.id] = chapter.file
    return chapters


def _from_package(file: Path, packages: dict[Path, str]) -> ModuleType | None:
    """A file in a package, where it may import relatively, from another paper's folder too."""
    folders = list(takewhile(lambda folder: (folder / "__init__.py").is_file(), file.parents))
    folders = [folder for folder in folders if folder != PACKAGE]
    parts = file.with_suffix("").relative_to(folders[-1]).parts if folders else ()
    if not parts or not all(map(str.isidentifier, parts)):
        return None
    if (root := folders[-1]) not in packages:  # A new name each time, so that edits are seen.
        package = ModuleType(f"crossfeed_derivations_{next(_LOADS)}")
        package.__path__ = [str(root)]
        sys.modules[package.__name__], packages[root] = package, package.__name__
        invalidate_caches()
    return import_module(".".join((packages[root], *parts)))


def _executed(file: Path) -> ModuleType:
    module = ModuleType(f"crossfeed_derivation_{file.stem}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module  # Dataclasses look their module up.
    exec(compile(file.read_bytes(), str(file), "exec"), vars(module))
    return module


@contextmanager
def _importing_from(folder: Path, modules: dict[str, ModuleType]) -> Iterator[None]:
    """Make the folder importable, and leave no trace: another folder may use the same names."""
    before, quiet = set(sys.modules), sys.dont_write_bytecode
    sys.modules.update({name: module for name, module in modules.items() if name not in before})
    sys.path.insert(0, str(folder))
    sys.path_importer_cache.pop(str(folder), None)
    sys.dont_write_bytecode = True
    try:
        yield
    finally:
        sys.dont_write_bytecode = quiet
        sys.path.remove(str(folder))
        for name in set(sys.modules) - before:
            if getattr(sys.modules[name], "__file__", None) == str(folder / f"{name}.py"):
                modules[name] = sys.modules.pop(name)


@contextmanager
def blaming(file: Path, claim: str = "") -> Iterator[None]:
    """Turn a failure in a derivation file into one line that says where it happened."""
    try:
        yield
    except (Exception, SystemExit) as error:
        if claim and isinstance(error, UndecidedError):
            raise
        frames = traceback.extract_tb(error.__traceback__)
        own = [(f.filename, f.lineno) for f in frames if Path(f.filename).parent == file.parent]
        cause = str(error)
        if isinstance(error, SyntaxError) and error.filename:
            own, cause = [(error.filename, error.lineno)], error.msg
        if isinstance(error, SystemExit):
            cause = "it exits when loaded; call main() under if __name__ == '__main__'"
        elif not isinstance(error, CrossfeedError):
            cause = f"{type(error).__name__}: {' '.join(cause.split())[:200]}"
        place = f"{Path(own[-1][0]).name}, line {own[-1][1]}" if own else file.name
        raise InputError(f"{place}{f' ({claim})' if claim else ''}: {cause}") from None


def select(targets: Iterable[Target | Iterable[Target]]) -> list[Chapter]:
    """Files, folders and ID prefixes. A prefix narrows the files given, if it matches in them."""
    words: list[Any] = [w for t in targets for w in (t if isinstance(t, list | tuple) else [t])]
    if not words:
        return list(shipped())
    if not all(isinstance(word, str | os.PathLike) for word in words):
        raise InputError("give each derivation file or claim ID as text")
    paths = [word for word in words if _is_path(word)]
    own = [chapter for chapter in load(_files(paths)) if chapter.claims or chapter.omitted]
    if paths and not any(chapter.claims for chapter in own):
        raise InputError(f"{paths[0]} states no claims; bind a Section to a name at module level")
    narrowed: set[str] = set()
    added: set[str] = set()
    for prefix in (str(word).strip() for word in words if word not in paths):
        if found := _matching(prefix, own):
            narrowed |= found
        elif found := _matching(prefix, shipped()):
            added |= found
        else:
            raise _no_claim(prefix, [*own, *shipped()])
    return (_keeping(narrowed, own) if narrowed else own) + _keeping(
        added, shipped() if added else ()
    )


def _is_path(word: Target) -> bool:
    if not isinstance(word, str) or word.endswith(".py"):
        return True
    return word not in (*PAPERS, "new") and os.path.exists(word)


def _files(paths: Iterable[Target]) -> Iterator[Path]:
    for path in map(Path, paths):
        if os.path.isdir(path):
            yield from python_files(path)
        elif not os.path.isfile(path):
            raise InputError(f"there is no file {str(path)[:200]}")
        elif path.suffix != ".py":
            raise InputError(f"{path} is not a derivation file, which is Python and ends in .py")
        else:
            yield path


def _matching(prefix: str, chapters: Iterable[Chapter]) -> set[str]:
    """Whole parts are preferred, so that B.1 does not bring B.10 along."""
    begun = {c.id for chapter in chapters for c in chapter.claims if c.id.startswith(prefix)}
    return {name for name in begun if not name[len(prefix) :][:1].isalnum()} or begun


def _keeping(ids: set[str], chapters: Iterable[Chapter]) -> list[Chapter]:
    kept = []
    for chapter in chapters:
        if claims := tuple(claim for claim in chapter.claims if claim.id in ids):
            omitted = chapter.omitted if claims == chapter.claims else ()
            kept.append(replace(chapter, claims=claims, omitted=omitted))
    return kept


def _no_claim(prefix: str, chapters: list[Chapter]) -> InputError:
    for chapter in chapters:
        for reason, equations in chapter.omitted:
            if any(prefix == f"{chapter.paper}:{equation}" for equation in equations):
                return InputError(f"{prefix} is not a claim; it is left out as: {reason}")
    ids = [claim.id for chapter in chapters for claim in chapter.claims]
    papers = list(dict.fromkeys(chapter.paper for chapter in chapters))
    nearest = [name for name in ids if name.endswith(f":{prefix}")]
    nearest = nearest or get_close_matches(prefix[:60], papers + ids, n=1)
    cure = f"did you mean {nearest[0]}?" if nearest else f"the papers are {', '.join(papers)}"
    return InputError(f"no file or claim matches {prefix[:60]!r}; {cure}")
