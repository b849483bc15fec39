"""A law as it was understood, in words that read back as the same law."""

from typing import Any

from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._laws.law import Law

PLAIN = ("uniform", "loguniform", "beta", "chisquared", "constant", "mixture", "truncated", "pdf")


def law_text(law: Law) -> str:
    """With a keyword wherever conventions differ, as between a rate and a scale."""
    if law.family == "scipy":
        return _scipy_text(law.arguments[0][1])
    if law.family == "empirical":
        return f"empirical({law.arguments[0][1]})"
    words = [
        law_text(value)
        if isinstance(value, Law)
        else ("" if law.family in PLAIN else f"{keyword}=") + formula_text(value)
        for keyword, value in law.arguments
    ]
    return f"{law.family}({', '.join(words)})"


def _scipy_text(frozen: Any) -> str:
    if not hasattr(frozen, "dist"):
        return f"scipy.stats.{frozen}"
    words = [*map(str, frozen.args), *(f"{key}={value}" for key, value in frozen.kwds.items())]
    return f"scipy.stats.{frozen.dist.name}({', '.join(words)})"
