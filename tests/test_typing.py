"""What an editor and `help` show of the public API."""

import ast
import doctest
import importlib
import inspect
import os
import re
import shutil
import subprocess
import sys
import typing
from functools import cached_property
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from matplotlib.axes import Axes
from numpy.typing import NDArray

import crossfeed_sym

MODULES = [
    importlib.import_module(f"crossfeed_sym.{m}") for m in ("claims", "dynamics", "multiplayer")
]
PUBLIC = {
    f"{module.__name__}.{name}".removeprefix("crossfeed_sym."): getattr(module, name)
    for module in (crossfeed_sym, *MODULES)
    for name in module.__all__
}
LATE = {"np": np, "NDArray": NDArray, "Axes": Axes}  # Imported only for type checkers.
FUNCTIONS = {name: value for name, value in PUBLIC.items() if inspect.isfunction(value)}


def annotations(thing):
    """Of a function and its overloads; or of a class's public attributes and methods."""
    if inspect.isfunction(thing):
        plain = inspect.unwrap(thing)
        for version in typing.get_overloads(plain) or [plain]:
            hints = typing.get_type_hints(version, localns=LATE)
            names = [*inspect.signature(version).parameters, "return"]
            yield from ((n, hints.get(n, typing.Any)) for n in names if n not in ("self", "cls"))
        return
    yield from (
        (n, hint) for n, hint in typing.get_type_hints(thing, localns=LATE).items() if n[0] != "_"
    )
    for name, member in inspect.getmembers(thing):
        member = member.func if isinstance(member, cached_property) else member
        member = getattr(member, "fget", member)
        is_ours = inspect.isfunction(member) and member.__module__.startswith("crossfeed_sym")
        if is_ours and name[0] != "_" and name != "to_json":  # JSON is of any type.
            yield from ((f"{name}: {n}", hint) for n, hint in annotations(member))
    yield from (("base", base) for base in getattr(thing, "__orig_bases__", ()))


def parts(hint):
    yield hint
    if getattr(typing.get_origin(hint), "__module__", "").partition(".")[0] != "numpy":
        for inner in hint if isinstance(hint, list) else typing.get_args(hint):
            yield from parts(inner)


def test_nothing_public_is_of_any_type():
    waiting = [value for value in PUBLIC.values() if callable(value) and hasattr(value, "__name__")]
    seen, vague = set(waiting), []
    for thing in waiting:
        for name, hint in annotations(thing):
            found = list(parts(hint))
            vague += [f"{thing.__name__}, {name}"] * (typing.Any in found)
            for kind in filter(inspect.isclass, found):
                if kind.__module__.startswith("crossfeed_sym") and kind not in seen:
                    seen.add(kind)
                    waiting.append(kind)
    assert len(seen) > len(PUBLIC) + 20  # The results, and their parts, were reached.
    assert sorted(set(vague)) == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_docstring_names_every_parameter(name):
    prose = FUNCTIONS[name].__doc__.partition(">>>")[0]
    parameters = inspect.signature(FUNCTIONS[name]).parameters
    assert [p for p in parameters if not re.search(rf"``{p}\b", prose)] == []


@pytest.mark.parametrize("name", [*FUNCTIONS, "claims.Section"])
def test_the_docstring_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {m.__name__.rpartition(".")[2]: m for m in MODULES} | {"sp": sp}
    names |= {n: getattr(m, n) for m in (MODULES[0], crossfeed_sym) for n in m.__all__}
    test = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, 0)
    flags = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
    failed, attempted = doctest.DocTestRunner(optionflags=flags).run(test)
    assert attempted and not failed


@pytest.mark.slow
def test_mypy_reads_a_users_script(tmp_path):
    """The copy is found as an installed package is, by its py.typed."""
    shutil.copytree(Path(crossfeed_sym.__file__).parent, tmp_path / "site" / "crossfeed_sym")
    script = shutil.copy(Path(__file__).with_name("users_script.py"), tmp_path)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    command = [sys.executable, "-m", "mypy", "--strict", script]
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr


def test_editors_see_the_names_that_python_does():
    tree = ast.parse(Path(crossfeed_sym.__file__).read_text(encoding="utf-8"))
    (typed,) = (node.body for node in tree.body if isinstance(node, ast.If))
    homes = {alias.asname: line.module for line in typed for alias in line.names}
    assert homes == {name: f"crossfeed_sym.{home}" for name, home in crossfeed_sym._HOMES.items()}
