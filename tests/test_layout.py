"""The rules of docs/architecture.md that import-linter has no contract for."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LIBRARY = ROOT / "crossfeed_sym"
MODULES = {".".join(p.relative_to(ROOT).with_suffix("").parts): p for p in LIBRARY.rglob("*.py")}


def imported(path):
    """Also inside functions, and for type checkers."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_no_imports_run_in_a_circle():
    graph = {name: set(imported(path)) & MODULES.keys() for name, path in MODULES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) > 100  # It names any circle.


def test_the_folders_of_the_tests_are_those_of_the_library():
    folders = {
        path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/*/**/test_*.py")
    }
    assert [str(f) for f in folders if not (LIBRARY / f"_{f}").is_dir()] == []
    subjects = {path.name[1:] for path in LIBRARY.glob("_[a-z]*/") if path.is_dir()}
    assert subjects - {folder.parts[0] for folder in folders} == set()
