"""Writing the verified claims as a LaTeX document, or their errata as Markdown."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.files import replacing, writable
from crossfeed_sym._formulas.result import Result
from crossfeed_sym._verification.derivation_files import Target
from crossfeed_sym._verification.judge.record import VERDICTS
from crossfeed_sym._verification.judging import Selection
from crossfeed_sym._verification.verify import Verification, checked_digits, verified
from crossfeed_sym._verification.write import claims_text, errata
from crossfeed_sym._verification.write.document import document


@dataclass(frozen=True)
class Report(Result):
    """The file that was written, and how many of its claims have each verdict."""

    file: str
    verdicts: dict[str, int]
    _verification: Verification = field(repr=False, compare=False)
    _document: str = field(repr=False, compare=False)

    def to_text(self) -> str:
        return f"Wrote {self.file}. {claims_text.summary(self._verification._results)}"

    def to_latex(self) -> str:
        return self._document

    def _exit_status(self) -> int:
        return self._verification._exit_status()


def report(
    file: str | os.PathLike[str],
    *targets: Target | Sequence[Target],
    digits: int = 50,
    workers: int | None = None,
) -> Report:
    """Verify as ``verify`` does, and write a document for pdflatex to a ``.tex`` file, or the
    errata alone to a ``.md`` file."""
    if not isinstance(file, str | os.PathLike) or not str(file).lower().endswith((".tex", ".md")):
        raise InputError(f"name the file to write first, ending in .tex or .md, not {file!r:.80}")
    path, digits = writable(file), checked_digits(digits)
    selection = Selection(targets, digits)
    chapters, verification = selection.chapters, verified(selection, workers)
    if verification.interrupted:  # Half a report must not replace a whole one.
        raise KeyboardInterrupt
    results = {judged.claim.id: judged for judged in verification._results}
    typeset = document(chapters, results, digits)
    text = errata.page(chapters, results) if path.suffix.lower() == ".md" else typeset
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
    counts = Counter(claim.verdict for claim in verification)
    return Report(str(path), {v: counts[v] for v in VERDICTS}, verification, typeset)
