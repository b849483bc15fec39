"""Findings: the root errors behind the claims that differ, and remarks on claims that hold."""

from dataclasses import dataclass
from typing import Literal

from crossfeed_sym._core.errors import InputError, unknown

Rank = Literal["conclusion", "formula", "misprint", "remark"]
RANKS: dict[str, str] = {
    "conclusion": "Changes a conclusion",
    "formula": "Changes a formula or a number",
    "misprint": "Misprints",
    "remark": "Remarks",
}


@dataclass(frozen=True)
class Finding:
    """One error, stated once. Each claim that suffers from it names it as ``finding=``.

    ``rank`` is what the error changes: a ``"conclusion"`` of the paper; a ``"formula"`` or number
    that a reader would use; or nothing beyond its own lines, a ``"misprint"``. A ``"remark"`` is no
    error, and is reported with claims that hold. ``title`` states it in a line, and ``text`` gives
    the evidence, the correction and what is not affected.

    >>> Finding("misprint", "(3) lacks a factor 2", "(4) has it again.").rank
    'misprint'
    """

    rank: Rank
    title: str
    text: str = ""

    def __post_init__(self) -> None:
        if self.rank not in tuple(RANKS):
            raise unknown("rank", str(self.rank), RANKS)
        if not (isinstance(self.title, str) and self.title.strip() and isinstance(self.text, str)):
            raise InputError("a finding needs a title, and its title and text must be text")
        for name in ("title", "text"):  # So that a long one can be written over several lines.
            object.__setattr__(self, name, " ".join(getattr(self, name).split()))
