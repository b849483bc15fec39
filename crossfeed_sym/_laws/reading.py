"""Laws from what people type, such as ``Uni(0, 1)`` or ``mixture(1/3, exp(2), 2/3, gamma(2))``."""

import os
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas.reading.formula import read_formula
from crossfeed_sym._laws.catalogue import law_of, takes_law
from crossfeed_sym._laws.conventions import spelled_law
from crossfeed_sym._laws.foreign import foreign_law, scipy_law
from crossfeed_sym._laws.law import Law
from crossfeed_sym._laws.names import FAMILY_OF, LAWS, plain
from crossfeed_sym._laws.sample import Sample, is_array, sample_of
from crossfeed_sym._laws.suggestions import unknown_law
from crossfeed_sym._laws.words import read_without_words
from crossfeed_sym._numeric.quadrature.densities import x
from crossfeed_sym._tables.entries import ArrayLike

MAX_LENGTH = 5000
MAX_NESTING = 8
CALL = re.compile(
    r"(?P<name>[^\W\d][\w ²'./-]*?)\s*(?:\((?P<round>.*)\)|\[(?P<square>.*)\])?", re.S
)
KEYWORD = re.compile(r"\s*\\?(?P<keyword>[^\W\d]\w*)\s*=(?!=)")
LATEX_NAME = re.compile(r"^\\(?:mathrm|text|operatorname|mathcal)\s*\{([^{}]*)\}")
SCIPY_NAME = re.compile(r"(?:(?:scipy|sp)\.stats|stats|scipy|st)\.(\w+)")
SQUARE = re.compile(r"\s*(?P<root>[^=+*/^-]+?)\s*(?:(?:\^|\*\*)\s*\{?2\}?|²)\s*")
QUOTED = re.compile(r"""(?<![^\s,=(])("[^"]*"|'[^']*')""")
NUMERAL = re.compile(r"[-+−\d\s.,/eE]*\d[-+−\d\s.,/eE]*")


class SciPyLaw(Protocol):
    def cdf(self, x: float, /) -> object: ...


LawLike: TypeAlias = str | sp.Basic | SciPyLaw | ArrayLike | list[float] | os.PathLike[str]


def read_law(source: Any) -> Law:
    """The law that a text, an array of values, or an object of SymPy or SciPy stands for."""
    if isinstance(source, Law):
        return source
    if isinstance(source, os.PathLike):
        return law_of("empirical", _from_file(os.fspath(source)))
    if is_array(source):
        return law_of("empirical", sample_of(source))
    if not isinstance(source, str):
        return foreign_law(source)
    if len(source) > MAX_LENGTH:
        cure = "; put the values in a file" if "empirical" in source[:100] else ""
        raise InputError(f"a law may have at most {MAX_LENGTH} characters{cure}")
    return _law(source, 0)


def _law(text: str, depth: int) -> Law:
    if depth > MAX_NESTING:
        raise InputError(f"laws may be nested at most {MAX_NESTING} deep")
    text = LATEX_NAME.sub(r"\1", text.strip().strip("$")).replace(r"\left(", "(")
    text = text.replace(r"\right)", ")")
    call = CALL.fullmatch(text) if len(list(split_arguments(text))) == 1 else None
    if call is None:
        example = f"constant({text[:60]})" if NUMERAL.fullmatch(text) else "gamma(2, scale=3)"
        raise InputError(f"cannot read the law {text[:60]!r}; write it as in {example}")
    name, inside = call["name"], call["round"] or call["square"] or ""
    words = list(split_arguments(inside)) if inside.strip() else []
    if scipy := SCIPY_NAME.fullmatch(name):
        return scipy_law(scipy[1], [_argument(name, i, w, depth) for i, w in enumerate(words)])
    if (family := FAMILY_OF.get(plain(name))) is None:
        raise unknown_law(name)
    if family == "empirical":
        return law_of(family, _sample(words))
    if plain(name) == "n" and len(words) == 2 and (square := SQUARE.fullmatch(words[1])):
        raise InputError(
            f"N takes a standard deviation, where books put a variance; write"
            f" normal({words[0].strip()}, sd={square['root']}), or var={words[1].strip()}"
        )
    return spelled_law(name, [_argument(family, i, word, depth) for i, word in enumerate(words)])


def _named(text: str) -> tuple[str, str]:
    named = KEYWORD.match(text)
    return (named["keyword"], text[named.end() :]) if named else ("", text)


def _argument(family: str, position: int, text: str, depth: int) -> tuple[str, Any]:
    keyword, text = _named(text)
    if not text.strip():
        raise InputError(f"{family}: argument {position + 1} is empty")
    if not takes_law(family, position, keyword):
        return keyword, _value(family, text)
    if family == "mixture" and _is_number(text):
        return keyword, law_of("constant", _value(family, text))
    return keyword, _law(text, depth + 1)


def _value(family: str, text: str) -> sp.Expr:
    if family == "mixture" and plain(text.partition("(")[0]) in LAWS.keys() - {"beta", "gamma"}:
        raise InputError(
            "mixture: each weight comes before its law, as in mixture(1/3, 0, 2/3, exp)"
        )
    reader = partial(read_formula, symbols=[x] if family == "pdf" else [])
    try:
        return read_without_words(reader, re.sub(r"\b(?:np|numpy|math)\.", "", text))
    except InputError as error:
        raise InputError(f"{family}: {error}") from None


def _is_number(text: str) -> bool:
    """Among laws, exp(2) and gamma(3) are laws."""
    call = CALL.fullmatch(LATEX_NAME.sub(r"\1", text.strip()))
    if call and plain(call["name"]) in FAMILY_OF:
        return False
    try:
        return bool(read_formula(text).is_number)
    except InputError:
        return False


def _sample(words: list[str]) -> Sample:
    """From the values themselves, or from a file with its column and sheet."""
    if len(words) == 1 and (
        listed := re.fullmatch(r"\s*(?:\[(.*)\]|c\((.*)\))\s*", words[0], re.S)
    ):
        words = list(split_arguments(listed[1] or listed[2] or ""))
    if words and NUMERAL.fullmatch(words[0]):
        has_decimal_commas = re.fullmatch(r"\s*-?\d+,\d+(,\s+-?\d+(,\d+)?)+\s*", ",".join(words))
        if has_decimal_commas or any(re.search(r"\d\s+[-+.]?\d", word) for word in words):
            raise InputError("empirical: put commas between the values, and write decimal points")
        return sample_of([_value("empirical", word) for word in words])
    options = {}
    for position, (keyword, text) in enumerate(map(_named, words)):
        key = keyword.lower() or ("column" if position else "file")
        if key in options or key not in ("file", "column", "sheet") or not text.strip():
            break
        options[key] = text.strip()[1:-1] if QUOTED.fullmatch(text.strip()) else text.strip()
    if "file" not in options or len(options) < len(words):
        raise InputError(
            "write empirical(FILE), empirical(FILE, column=NAME, sheet=NAME) or"
            " empirical(0.2, 0.5, 0.9); put a name with a comma in quotes"
        )
    return _from_file(**options)


def _from_file(file: str, column: str | None = None, sheet: str | None = None) -> Sample:
    from crossfeed_sym._laws.column import read_column

    try:
        return read_column(Path(os.path.expanduser(file)), column, sheet)
    except InputError as error:
        raise InputError(f"empirical: {error}") from None


def split_arguments(text: str) -> Iterator[str]:
    """The text, cut at the commas that are inside no bracket and no quotes."""
    depth = start = 0
    for place, character in enumerate(QUOTED.sub(lambda match: " " * len(match[0]), text)):
        depth += (character in "([{") - (character in ")]}")
        if depth < 0:
            break
        if character == "," and depth == 0 and text[place - 1 : place] != "\\":
            yield text[start:place]
            start = place + 1
    if depth:
        raise InputError(f"the brackets in {text.strip()[:60]!r} do not match")
    yield text[start:]
