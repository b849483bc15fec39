"""Reading a manuscript chapter by chapter, into links of chains, each with what follows it."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.progress import progress
from crossfeed_sym._formulas.reading.chains import Chain, Side, Sign, read_chains, survey
from crossfeed_sym._formulas.reading.notation import Notation
from crossfeed_sym._formulas.reading.signs import EQUALS, INEQUALITIES, SIGNS
from crossfeed_sym._verification.judge.judge import GIVING_UP
from crossfeed_sym._verification.manuscripts.find.pieces import Formula, Piece
from crossfeed_sym._verification.manuscripts.read.usage import Usage

MAX_LENGTH = 20_000  # Characters in one formula.


def _any_sign(kinds: Collection[str], *others: str) -> re.Pattern[str]:
    """Each way in which the reader knows these signs to be spelt, but for plain words."""
    signs = [
        *others,
        *(text for text, kind in SIGNS.items() if kind in kinds and not text.isalpha()),
    ]
    return re.compile("|".join(re.escape(s) + "(?![A-Za-z])" * s[-1].isalpha() for s in signs))


EQUATION = _any_sign(EQUALS)
RELATION = _any_sign((*EQUALS, *INEQUALITIES, "in"), r"\ll", r"\gg", "≪", "≫")


@dataclass
class Read:
    """A formula as chains, or else the ``fault`` that kept it from being read."""

    formula: Formula
    chains: list[Chain] = field(default_factory=list)
    fault: str = ""


def cause(error: InputError | None) -> str:
    return str(error).partition("\n")[0]


def read(
    pieces: Sequence[Piece], functions: Sequence[str]
) -> tuple[dict[int, Read], Notation, Usage]:
    """The formulas of one chapter that state something, by their position among the pieces."""
    notation = Notation(latex=True)
    formulas = {k: piece for k, piece in enumerate(pieces) if isinstance(piece, Formula)}
    texts = dict.fromkeys(formula.text for formula in formulas.values() if not formula.fault)
    links = _surveyed(texts, notation)
    if valued := {left.value for left, sign, right in links if _is_variable(left, sign, right)}:
        _surveyed(texts, notation := Notation(latex=True, valued=valued))
    notation.matrices = {
        name.value
        for name, _, value in links
        if isinstance(name.value, sp.Symbol) and isinstance(value.value, sp.MatrixBase)
    }
    for name in functions:
        notation.declare_function(name)
    found = {
        k: _read(formula, notation)
        for k, formula in progress(formulas.items(), "reading")
        if formula.is_display or RELATION.search(formula.text) or formula.fault
    }
    chains = [chain for one in found.values() for chain in one.chains]
    links = [link for chain in chains for link in chain.links]
    usage = Usage((a.value, b.value) for a, _, b in links if a.is_formula and b.is_formula)
    canonical(chains, usage)
    return found, notation, usage


def _surveyed(texts: Collection[str], notation: Notation) -> list[tuple[Side, Sign, Side]]:
    """The links of a first reading, from which the notation learns."""
    links = []
    for text in progress(texts, "surveying"):
        with suppress(InputError, *GIVING_UP):
            links += [link for chain in survey(text[:MAX_LENGTH], notation) for link in chain.links]
    return links


def _is_variable(left: Side, sign: Sign, right: Side) -> bool:
    """Whether the left side is an e or a pi that cannot be the constant: e = 0.1, or e < 1."""
    if left.value not in (sp.E, sp.pi) or not right.is_formula:
        return False
    if not right.value.is_Rational:
        return sign.kind in EQUALS and bool(right.value.free_symbols)
    if sign.kind in EQUALS:  # What is nearer may be a slip in its digits.
        return bool(abs(right.value - left.value) > 0.5)
    return sign.kind in INEQUALITIES and not sp.Rel(left.value, right.value, sign.kind)


def canonical(chains: list[Chain], usage: Usage) -> list[Chain]:
    for chain in chains:
        chain.sides = [_canonical(side, usage) for side in chain.sides]
        chain.where = [_canonical(side, usage) for side in chain.where]
    return chains


def _read(formula: Formula, notation: Notation) -> Read:
    if formula.fault or len(formula.text) > MAX_LENGTH:
        return Read(formula, fault=formula.fault or f"it has more than {MAX_LENGTH:,} characters")
    try:
        return Read(formula, read_chains(formula.text, notation))
    except InputError as error:
        return Read(formula, fault=cause(error))
    except GIVING_UP as error:
        return Read(formula, fault=f"it cannot be evaluated ({type(error).__name__})")


def _canonical(side: Side, usage: Usage) -> Side:
    def one(value: sp.Basic | None) -> sp.Basic | None:
        is_plain = isinstance(value, sp.Basic) and not value.is_Matrix
        try:
            return usage.canonical(value) if is_plain else value
        except GIVING_UP:
            return value

    return replace(side, value=one(side.value), other=one(side.other))
