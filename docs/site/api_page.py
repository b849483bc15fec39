"""Fills docs/api.md from the package itself, so that no public name can be missed."""

import re
from collections.abc import Iterator
from functools import cached_property
from inspect import get_annotations, getmembers, isclass, isfunction
from typing import get_args, get_type_hints

from sphinx.application import Sphinx
from sphinx.util.typing import stringify_annotation

import crossfeed_sym

PUBLIC = {name: getattr(crossfeed_sym, name) for name in dir(crossfeed_sym)}
FUNCTIONS = {name: found for name, found in PUBLIC.items() if isfunction(found)}
MODULES = ["dynamics", "multiplayer", "claims"]
MEMBERS = ["members:", "exclude-members: to_text, to_latex, to_json"]


def our_classes(hint: object) -> Iterator[type]:
    if isclass(hint) and hint.__module__.startswith("crossfeed_sym."):
        yield hint
    for part in get_args(hint):
        yield from our_classes(part)


def attributes(record: type) -> dict[str, object]:
    """The types of its public fields and properties."""
    hints = {name: hint for base in record.__mro__ for name, hint in get_annotations(base).items()}
    for name, member in getmembers(record):
        if isinstance(member, property | cached_property):
            getter = member.fget if isinstance(member, property) else member.func
            hints[name] = getter.__annotations__["return"]
    return {name: hint for name, hint in hints.items() if not name.startswith("_")}


def results() -> list[type]:
    """What the functions return, and the records inside that."""
    found: list[type] = []

    def add(hint: object) -> None:
        for record in our_classes(hint):
            if record not in found:
                found.append(record)
                for inner in attributes(record).values():
                    add(inner)

    for function in FUNCTIONS.values():
        add(get_type_hints(function)["return"])
    return found


def directive(name: str, target: str, *options: str) -> str:
    lines = [f".. {name}:: {target}", *(f"   :{option}" for option in options)]
    return "\n```{eval-rst}\n" + "\n".join(lines) + "\n```\n"


def sections() -> Iterator[str]:
    yield "\n## Functions\n"
    yield from (directive("autofunction", f"crossfeed_sym.{name}") for name in FUNCTIONS)
    yield "\n## Results\n"
    inherited = "inherited-members: object, tuple, Sequence"
    for record in results():
        yield directive(
            "autoclass", f"{record.__module__}.{record.__name__}()", *MEMBERS, inherited
        )
    yield "\n## Errors\n"
    for name in (name for name, found in PUBLIC.items() if isclass(found)):
        yield directive("autoexception", f"crossfeed_sym.{name}")
    for module in MODULES:
        yield f"\n## `crossfeed_sym.{module}`\n"
        yield directive("automodule", f"crossfeed_sym.{module}", *MEMBERS)


def fill(app: Sphinx, name: str, source: list[str]) -> None:
    if name == "docs/api":
        source[0] += "".join(sections())


def complete(
    app: Sphinx, kind: str, name: str, found: object, options: object, lines: list[str]
) -> None:
    """End a function's docstring with a link to its result, and a class's with its attributes."""
    if found in FUNCTIONS.values():
        records = our_classes(get_type_hints(found)["return"])
        links = [f":class:`~{record.__module__}.{record.__name__}`" for record in records]
        lines += ["", f"Returns {' or '.join(links)}."] if links else []
    elif kind == "class" and isclass(found):
        if lines and lines[0].startswith(
            f"{found.__name__}("
        ):  # Python's stand-in for a docstring.
            lines.clear()
        lines.append("")
        for attribute, hint in attributes(found).items():
            short = re.sub(r"(\w+\.)+(?=\w)", "", stringify_annotation(hint))
            lines.append(f"| **{attribute}**: ``{short}``")


def skip_tuple_fields(
    app: Sphinx, kind: str, name: str, member: object, skip: bool, options: object
) -> bool | None:
    """A named tuple documents each field as "Alias for field number 0"."""
    return True if type(member).__name__ == "_tuplegetter" else None


def setup(app: Sphinx) -> None:
    app.connect("source-read", fill)
    app.connect("autodoc-process-docstring", complete)
    app.connect("autodoc-skip-member", skip_tuple_fields)
