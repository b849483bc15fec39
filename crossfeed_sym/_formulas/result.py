"""What all results have in common: text, LaTeX, JSON, and their looks in Python and Jupyter."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from typing import Any, ClassVar, NamedTuple, TypeVar

import sympy as sp

from crossfeed_sym._core.turns import in_turn
from crossfeed_sym._formulas.printing import passages
from crossfeed_sym._formulas.printing.formula import formula_json
from crossfeed_sym._formulas.printing.passages import PAGE_WIDTH, WIDTH, Passage


class Style(NamedTuple):
    """A way to write passages, the characters on its lines, and what parts two results."""

    write: Callable[[Sequence[Passage]], str]
    width: int
    between: str


TEXT = Style(passages.as_text, WIDTH, "\n\n\n")
LATEX = Style(passages.as_latex, PAGE_WIDTH, "\n\n")
MARKDOWN = Style(passages.as_markdown, WIDTH, "\n\n---\n\n")


class Record:
    """A dataclass whose JSON keys are its public fields, unless `_keys` names others.

    Each value is made `plain`, unless `_spellings` has another function for its key.
    """

    _spellings: ClassVar[Mapping[str, Callable[[Any], object]]] = {}

    def to_json(self) -> Any:
        """Plain lists, dictionaries, numbers and strings, ready for ``json.dumps``."""
        return {key: self._spellings.get(key, plain)(getattr(self, key)) for key in self._keys()}

    def _keys(self) -> list[str]:
        return _public(self)


class Result(Record):
    """A frozen answer. A subclass describes itself in its `_passages`."""

    def __init_subclass__(cls) -> None:
        # A dataclass would list its fields instead, unless the class itself has a repr.
        if "__repr__" not in vars(cls):
            cls.__repr__ = Result.__repr__  # type: ignore[method-assign]
        for name in ("to_text", "to_latex", "to_json", "_repr_markdown_"):  # They round numbers.
            setattr(cls, name, in_turn(getattr(cls, name)))

    def _passages(self, width: int) -> Sequence[Passage]:
        """The report, for lines of that many characters."""
        return ()

    def _written(self, style: Style) -> str:
        return style.write(self._passages(style.width))

    def to_text(self) -> str:
        """The answer as the command prints it."""
        return self._written(TEXT)

    def to_latex(self) -> str:
        """LaTeX to paste into a document that loads amsmath and amssymb."""
        return self._written(LATEX)

    def _repr_markdown_(self) -> str:
        return self._written(MARKDOWN)

    def _exit_status(self) -> int:
        return 130 if getattr(self, "interrupted", False) else 0

    def __repr__(self) -> str:
        return self.to_text()

    def __str__(self) -> str:
        return self.to_text()


R = TypeVar("R", bound=Result, covariant=True)


class Results(tuple[R, ...], Result):
    """The answers to several questions that were asked at once, in order.

    They are shown one after another, unless `_passages` sets them together.
    """

    def _written(self, style: Style) -> str:
        return super()._written(style) or style.between.join(one._written(style) for one in self)

    def to_json(self) -> list[dict[str, Any]]:
        return [one.to_json() for one in self]

    def _exit_status(self) -> int:
        return max((one._exit_status() for one in self), default=0)


def plain(value: Any) -> Any:
    """Dataclasses become dictionaries, tuples and arrays lists, and SymPy objects strings."""
    if isinstance(value, sp.Basic):
        return formula_json(value)
    if hasattr(value, "to_json"):
        return value.to_json()
    if is_dataclass(value):
        return {name: plain(getattr(value, name)) for name in _public(value)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return list(map(plain, value))
    return value.tolist() if hasattr(value, "tolist") else value


def _public(record: Any) -> list[str]:
    return [field.name for field in fields(record) if not field.name.startswith("_")]
