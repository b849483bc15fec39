"""What all results have in common."""

from abc import ABC, abstractmethod
from typing import Any


class Result(ABC):
    """A frozen answer whose attributes are named as its JSON keys."""

    @abstractmethod
    def to_text(self) -> str:
        """The answer as the command prints it."""

    @abstractmethod
    def to_latex(self) -> str:
        """LaTeX to paste into a document that loads amsmath and amssymb."""

    @abstractmethod
    def to_json(self) -> Any:
        """Plain lists, dictionaries and strings, ready for ``json.dumps``."""

    def _exit_status(self) -> int:
        return 0

    def __str__(self) -> str:
        return self.to_text()

    def _repr_latex_(self) -> str | None:
        return self.to_latex()
