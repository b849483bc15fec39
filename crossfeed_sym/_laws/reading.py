"""Laws from what people type, such as ``Uni(0, 1)`` or ``mixture(1/3, exp(2), 2/3, gamma(2))``."""

import re
from collections.abc import Iterator
from typing import Any

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas.reading.formula import read_formula
from crossfeed_sym._laws.catalogue import family_name, make_law, takes_law
from crossfeed_sym._laws.law import Law
from crossfeed_sym._numeric.quadrature.densities import x

MAX_LENGTH = 5000
MAX_NESTING = 8
CALL = re.compile(r"(?P<name>[^\W\d][\w ²-]*?)\s*(?:\((?P<round>.*)\)|\[(?P<square>.*)\])?", re.S)
KEYWORD = re.compile(r"\s*\\?(?P<keyword>[^\W\d]\w*)\s*=(?!=)")
LATEX_NAME = re.compile(r"^\\(?:mathrm|text|operatorname|mathcal)\s*\{([^{}]*)\}")


def read_law(source: Any) -> Law:
    """The law that a text, a sympy.stats variable or a frozen scipy.stats law stands for."""
    if isinstance(source, Law):
        return source
    if not isinstance(source, str):
        from crossfeed_sym._laws.foreign import foreign_law

        return foreign_law(source)
    if len(source) > MAX_LENGTH:
        raise InputError(f"a law may have at most {MAX_LENGTH} characters")
    return _law(source, 0)


def _law(text: str, depth: int) -> Law:
    if depth > MAX_NESTING:
        raise InputError(f"laws may be nested at most {MAX_NESTING} deep")
    text = LATEX_NAME.sub(r"\1", text.strip().strip("$")).replace(r"\left(", "(")
    text = text.replace(r"\right)", ")")
    pieces = list(split_arguments(text))
    call = CALL.fullmatch(text) if len(pieces) == 1 else None
    if call is None:
        raise InputError(f"cannot read the law {text[:60]!r}; write it as in gamma(2, scale=3)")
    family = family_name(call["name"])
    inside = call["round"] or call["square"] or ""
    words = split_arguments(inside) if inside.strip() else ()
    return make_law(family, [_argument(family, i, word, depth) for i, word in enumerate(words)])


def _argument(family: str, position: int, text: str, depth: int) -> tuple[str, Any]:
    named = KEYWORD.match(text)
    keyword, text = (named["keyword"], text[named.end() :]) if named else ("", text)
    if not text.strip():
        raise InputError(f"{family}: argument {position + 1} is empty")
    if takes_law(family, position, keyword):
        return keyword, _law(text, depth + 1)
    try:
        return keyword, read_formula(text, [x] if family == "pdf" else [])
    except InputError as error:
        raise InputError(f"{family}: {error}") from None


def split_arguments(text: str) -> Iterator[str]:
    """The text, cut at the commas that are inside no bracket."""
    depth = start = 0
    for place, character in enumerate(text):
        depth += (character in "([{") - (character in ")]}")
        if depth < 0:
            break
        if character == "," and depth == 0 and text[place - 1 : place] != "\\":
            yield text[start:place]
            start = place + 1
    if depth:
        raise InputError(f"the brackets in {text.strip()[:60]!r} do not match")
    yield text[start:]
