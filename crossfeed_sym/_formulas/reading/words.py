"""Runs of letters: one name, a function, or a product such as ``xy``."""

import re

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.spelling import CONSTANTS, GREEK, letters, may_be_product
from crossfeed_sym._formulas.reading.dialects import is_foreign
from crossfeed_sym._formulas.reading.functions import function_name
from crossfeed_sym._formulas.reading.notation import Notation
from crossfeed_sym._formulas.reading.signs import OPERATORS, SIGNS, letter

BRACKET = re.compile(r"\s*(?:\\left|\\[bB]igg?l?)?\s*[(\[]")
# dN/dt, d/dt and d^2x/dt^2
SLASHED = re.compile(r"(?<![\w\\])d(?:\^\d|[²³])?\s?[^\s/*+=(),-]*(?:\(\w*\))?\s*/\s*d(?![\d_])\w+")
INDICES = "ijklmn"


class Words:
    """The words of one text, told apart by the other names in it and in the notation."""

    def __init__(self, text: str, notation: Notation, latex: bool) -> None:
        self.text, self.notation, self.latex = text, notation, latex
        notation.see(text)
        words = re.findall(r"(?<![A-Za-z_])[A-Za-z]+(?!\w)", text)
        greek = [found[0] for c in set(text) if not c.isascii() and (found := letter(c))]
        self.symbols = {*notation.symbols, *words, *greek} - {"e"}
        self.compartments = _compartments(text, notation) if notation.opaque and not latex else ()
        slashed = SLASHED.finditer(text) if notation.opaque and not latex else ()
        self.differentials = {
            place for m in slashed for place in (m.start(), m.start() + m[0].rindex("/") + 1)
        }

    def cut(self, word: str, place: int, is_subscript: bool) -> list[tuple[str, str]]:
        """The kinds and texts of the tokens that a word makes."""
        end = place + len(word)
        bracket = BRACKET.match(self.text, end)
        called, declared = bool(bracket), word in self.notation.symbols
        if is_subscript:
            return _factors(
                self.pieces(word, place, False) if self.latex else self.index(word, end)
            )
        is_spaced = self.text[place - 1 : place].isspace() and self.text[end : end + 1].isspace()
        if (
            word in SIGNS
            and (word != "as" or (is_spaced and "to " in self.text[end:]))
            and not (self.latex and (word == "in" or self.text[end : end + 1] in "_^"))
        ):
            return [(SIGNS[word], word)]
        if self.is_differential(word, place):
            return [("name", "d"), *self.cut(word[1:], place + 1, False)]
        if declared and (word in CONSTANTS or (word[1:] and not called and not self.latex)):
            return [("symbol" if word in CONSTANTS else "name", word)]
        is_known = function_name(word, called) or (bracket and is_foreign(word, bracket[0][-1]))
        if is_known and (called or word not in GREEK) and not (self.latex and word == "D"):
            return [("function", word)]
        if word in OPERATORS and called and (word[2:] or word not in self.notation.symbols):
            return [("operator", OPERATORS[word])]
        symbols = {*self.compartments, *(self.notation.symbols & {"E", "I"})}
        found = _factors(self.pieces(word, place, called))
        return [("symbol" if text in symbols else kind, text) for kind, text in found]

    def is_differential(self, word: str, place: int) -> bool:
        is_marked = not self.differentials.isdisjoint(range(place - 1, place + 1))
        return is_marked and word[0] == "d" and len(letters(word[1:])) == 1 and word not in GREEK

    def index(self, word: str, end: int) -> list[str]:
        """A subscript in plain text. That of ``p_tq_t`` is one letter, as TeX has it."""
        first, rest = word[0], word[1:]
        if not rest.isalpha() or word in GREEK or set(word) <= set(INDICES):
            return [word]
        if len(rest) == 1 and self.text[end : end + 1] == "_":
            return [first, " ", rest]
        head = self.text[: end - len(word)][-2:]
        is_known = re.search(rf"{re.escape(head + first)}(?![A-Za-z0-9])", self.text)
        return [first, " ", *rest] if is_known and self.symbols.issuperset(rest) else [word]

    def pieces(self, word: str, place: int, called: bool) -> list[str]:
        """A word as one name, or as the factors of a product."""
        if word in GREEK or word in CONSTANTS or word in ("lam", "lamda"):
            return [word]
        if self.latex:
            if len(word) == 2 and word[1].isdigit() and self.text[place - 1 : place] not in "{_^":
                raise InputError(f"{word} is ambiguous; write {word[0]}_{word[1]}")
            return [word] if called and self.is_name(word) else re.findall(r"\d+|.", word)
        if may_be_product(word, self.symbols):
            factors = letters(word)
            if self.symbols.issuperset(set(factors) - {"pi", "e"}):
                return factors
            cure = f"write {'*'.join(factors)}, or Symbol('{word}') for one symbol"
            raise InputError(f"{word} is ambiguous; {cure}")
        for cut in range(2, min(len(word), 7)):
            head, rest = word[:cut], word[cut:]
            argument = rest in (*self.symbols, "x", "eta") or rest.isdigit()
            if argument and function_name(head) and head not in GREEK:
                raise InputError(f"{word} is ambiguous; write {head}({rest})")
        return [word]

    def is_name(self, word: str) -> bool:
        """Whether letters before a bracket, in LaTeX, spell a word such as ``Skew``."""
        others = "".join(other for other in self.notation.words - {word} if len(other) < 5)
        is_spoken = re.fullmatch(r"[A-Za-z][a-z]{2,}", word) and re.search("[aeiou]", word[1:])
        return bool(is_spoken) and self.notation.opaque and not set(word) <= set(others)

    def is_eulers(self, number: str, place: int) -> bool:
        """Whether the e of ``2e-1`` is Euler's number. Beside a * it would be written 2*e."""
        around = self.text[max(place - 1, 0) : place + len(number) + 1]
        if not re.search("e[-+−]", number) or "*" in around:
            return False
        is_plain = re.fullmatch(r"(?:[2-9]|[1-9]\d)e.[1-9]", number)  # Nobody multiplies e by 1.
        if "*" in self.text and not is_plain:
            return False
        if not self.notation.e_alone and not (is_plain and "e" in self.notation.words):
            return False
        is_typeset = self.latex or (
            "*" not in self.text and (self.notation.e_alone or "+" in number)
        )
        if not (is_plain and is_typeset):
            raise InputError(f"beside e, {number} is ambiguous; write the power of 10, or *e")
        return True


def _compartments(text: str, notation: Notation) -> set[str]:
    """The I and E of an epidemic, which plain text would take for constants."""
    found = set(re.findall(r"\bd([IE])\s*/\s*d", text))
    if notation.words & {"S", "dS", "SI"} and not re.search(r"(?i)exp|sqrt|pi\b|\^\s*\(", text):
        found |= {"I"} | ({"E"} if notation.words & {"I", "dI", "SI"} else set())
    return found


def _factors(pieces: list[str]) -> list[tuple[str, str]]:
    """A space stands for a multiplication sign that has no place in the text."""
    kinds = {" ": ("*", "")}
    return [kinds.get(p) or ("number" if p.isdigit() else "name", p) for p in pieces]
