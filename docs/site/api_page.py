"""Fills docs/api.md from the package itself, so that no public name can be missed."""

from collections.abc import Iterator
from inspect import isclass, isfunction
from typing import get_args, get_type_hints

from sphinx.application import Sphinx

import crossfeed_sym

MODULES = ["dynamics", "multiplayer", "claims"]


def our_classes(hint: object) -> Iterator[type]:
    if isclass(hint) and hint.__module__.startswith("crossfeed_sym."):
        yield hint
    for part in get_args(hint):
        yield from our_classes(part)


def directive(name: str, target: str, *options: str) -> str:
    lines = [f".. {name}:: {target}", *(f"   :{option}" for option in options)]
    return "\n```{eval-rst}\n" + "\n".join(lines) + "\n```\n"


def sections() -> Iterator[str]:
    public = {name: getattr(crossfeed_sym, name) for name in sorted(crossfeed_sym.__all__)}
    functions = {name: found for name, found in public.items() if isfunction(found)}
    yield "\n## Functions\n"
    yield from (directive("autofunction", f"crossfeed_sym.{name}") for name in functions)
    yield "\n## Results\n"
    returned = (get_type_hints(function)["return"] for function in functions.values())
    for result in dict.fromkeys(found for hint in returned for found in our_classes(hint)):
        options = ["members:", "undoc-members:", "inherited-members: Result, tuple, Sequence"]
        yield directive("autoclass", f"{result.__module__}.{result.__name__}()", *options)
    yield "\n## Errors\n"
    for name in (name for name, found in public.items() if isclass(found)):
        yield directive("autoexception", f"crossfeed_sym.{name}")
    for module in MODULES:
        yield f"\n## `crossfeed_sym.{module}`\n"
        yield directive("automodule", f"crossfeed_sym.{module}", "members:", "undoc-members:")


def fill(app: Sphinx, name: str, source: list[str]) -> None:
    if name == "docs/api":
        source[0] += "".join(sections())


def name_results(
    app: Sphinx, kind: str, name: str, found: object, options: object, lines: list[str]
) -> None:
    """End a command's docstring with a link to what it returns."""
    if kind == "function" and name.count(".") == 1:
        results = our_classes(get_type_hints(found)["return"])
        links = [f":class:`~{result.__module__}.{result.__name__}`" for result in results]
        lines += ["", f"Returns {' or '.join(links)}."] if links else []


def setup(app: Sphinx) -> None:
    app.connect("source-read", fill)
    app.connect("autodoc-process-docstring", name_results)
