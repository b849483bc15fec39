"""Reading a manuscript chapter by chapter, into links of chains, each with what follows it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.progress import progress
from crossfeed_sym._formulas.reading.chains import Chain, Side, read_chains, survey
from crossfeed_sym._formulas.reading.notation import Notation
from crossfeed_sym._verification.judge.judge import GIVING_UP
from crossfeed_sym._verification.manuscripts.find.pieces import Formula, Piece
from crossfeed_sym._verification.manuscripts.read.usage import Usage

MAX_LENGTH = 20_000  # Characters in one formula.
RELATION = re.compile(r"[=<>≈≤≥]|\\(?:approx|simeq|equiv|coloneqq|[lg]eq?|ll|gg|in)(?![A-Za-z])")
EQUATION = re.compile(r"[=≈]|\\(?:approx|simeq|equiv|coloneqq)(?![A-Za-z])")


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
    for text in progress(texts, "surveying"):
        try:
            survey(text[:MAX_LENGTH], notation)
        except (InputError, *GIVING_UP):
            continue
    for name in functions:
        notation.declare_function(name)
    found = {
        k: _read(formula, notation)
        for k, formula in progress(formulas.items(), "reading")
        if formula.is_display or RELATION.search(formula.text) or formula.fault
    }
    chains = [chain for one in found.values() for chain in one.chains]
    links = (link for chain in chains for link in chain.links)
    usage = Usage((a.value, b.value) for a, _, b in links if a.is_formula and b.is_formula)
    canonical(chains, usage)
    return found, notation, usage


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
