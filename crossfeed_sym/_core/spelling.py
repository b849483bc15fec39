"""How symbols and functions are spelt. Readers and printers share it, so that they agree."""

import re
from collections.abc import Collection

GREEK = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa"),
    *("lambda", "mu", "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi"),
    *("omega", "varepsilon", "vartheta", "varphi", "varrho", "ell", "Gamma", "Delta", "Theta"),
    *("Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"),
)
# As in SymPy, an accent is a suffix of the name: xtilde, Ecal. So is the star of xstar.
ACCENTS = {"tilde": "tilde", "hat": "hat", "bar": "bar", "cal": "mathcal"}
CONSTANTS = {
    **{"pi": "Pi", "Pi": "Pi", "e": "Exp1", "E": "Exp1", "I": "ImaginaryUnit"},
    **dict.fromkeys(("oo", "inf", "Inf", "infinity", "Infinity"), "Infinity"),
    **{name: name for name in ("EulerGamma", "Catalan", "GoldenRatio")},
}
# Written with their order as a subscript: \operatorname{K}_{0}(x).
SUBSCRIPTED = {"W": "LambertW", "Li": "polylog", "E": "expint"} | {
    letter: f"bessel{letter.lower()}" for letter in "IJKY"
}
TRIGONOMETRIC = tuple(f + h for h in ("", "h") for f in ("sin", "cos", "tan", "cot", "sec", "csc"))

_LETTER = "|".join(sorted([*GREEK, "lamda", "lam"], key=len, reverse=True)) + "|[A-Za-z]"
_NAME = re.compile(
    rf"({_LETTER}|[A-Za-z]+?)({'|'.join(ACCENTS)}|star)?(?:_?(\d\w*)|_(\w+))?", re.ASCII
)


def name_parts(name: str) -> tuple[str, str, str] | None:
    """The stem, accent and subscript of a name such as ``xtilde_1``; None for other text."""
    match = _NAME.fullmatch(name)
    if match is None:
        return None
    stem, accent, subscript = match[1], match[2] or "", match[3] or match[4] or ""
    if accent and len(letters(stem)) > 1:  # The word "local" has no accent.
        stem, accent = stem + accent, ""
    return ("lambda" if stem in ("lam", "lamda") else stem), accent, subscript


def identity(name: str) -> object:
    """What two spellings of one symbol share: ``x1`` and ``x_1``, ``lam`` and ``lambda``."""
    return name_parts(name) or name


def letters(word: str) -> list[str]:
    """A word cut into Latin letters and the names of Greek ones."""
    return re.findall(_LETTER, word)


def may_be_product(word: str, others: Collection[str]) -> bool:
    """Whether a word such as ``xy`` could mean a product, beside these other symbols."""
    parts = name_parts(word)
    if parts is None or parts[1] or parts[2] or len(factors := letters(word)) < 2:
        return False
    present = [factor in others or factor == "pi" for factor in factors]
    return all(present) or (len(factors) == 2 and any(present))
