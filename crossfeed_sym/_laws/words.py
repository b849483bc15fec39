"""Words that would pass for symbols and mean something else: prose, units and missing values."""

import re
from collections.abc import Callable, Iterable
from typing import TypeVar

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.spelling import letters
from crossfeed_sym._laws.annotations import UNIT

Read = TypeVar("Read")
MISSING = re.compile(r"(?<![\w\\])(?<!_\{)(?:(?i:nan|null|none|missing)|NA|na|N/A|NA_\w+)(?!\w)")
PROSE = re.compile(
    r"(?<![\w\\])(?<!_\{)(?:given|when|whenever|where|provided|conditional|assuming|unless|such"
    r"|that|than|then|the|with|between|least|most|plus|minus|times|divided|squared|percent|about"
    r"|roughly|but|while|except|if|is|are|of|for)(?!\w)",
    re.I,
)
SPELT_UNIT = re.compile(
    r"(?:nano|micro|milli|centi|kilo)?(?:gram|lit(?:re|er)|met(?:re|er)|mole?|molar|sec(?:ond)?)s?"
    r"|(?:minute|hr|hour|day|wk|week|month|yr|year|generation|degree|unit|cell|k?cal|k?da)s?"
    r"|mins|pct|pp[mb]|fold|(?:hundred|thousand|[mb]illion)s?",
    re.I,
)
TEXT = re.compile(r"\\(?:text\w*|mathrm|mbox)\s*\{([^{}]*)\}|\\[,;: ]|\\q?quad")


def read_without_words(
    reader: Callable[[str], Read], text: str, declared: Iterable[sp.Symbol | str] = ()
) -> Read:
    """What the reader makes of the text, unless it would take such a word for a symbol."""
    known, source = set(map(str, declared)), text
    text = TEXT.sub(lambda match: f" {match[1] or ''} ", text)
    for word in MISSING.findall(text):
        if not known & {word, *word.split("/")}:
            raise InputError(f"{word} is a missing value; give a number")
    for word in () if "cases" in text else PROSE.findall(text):
        if word not in known:
            cure = (
                "'given' introduces a condition" if re.search("[<>]", text) else "write a formula"
            )
            raise InputError(f"{word!r} is a word of prose, not a symbol; {cure}")
    read = reader(source)
    for word in sorted({symbol.name for symbol in sp.Tuple(read).free_symbols} - known):
        is_word = word.isalpha() and len(letters(word)) > 1 and word in text
        if is_word and _is_unit_or_prose(word, text):
            raise InputError(
                f"{word!r} reads as a word or a unit, not a symbol; leave it out, or write the"
                " product with *"
            )
    return read


def _is_unit_or_prose(word: str, text: str) -> bool:
    """As in "5 mM", "1 whilst X" and "around 3". The cost of "2 cost" is a factor."""
    text = re.sub(r"\b(?:and|or|not)\b|\\[A-Za-z]+", ",", text)
    is_unit = UNIT.fullmatch(word) or SPELT_UNIT.fullmatch(word)
    after_value = re.search(rf"(?:[\d)]\s*|\w\s+){word}\b", text)
    return bool((is_unit and after_value) or re.search(rf"(?<![^\W\d]){word}\s+[\w(]", text))
