"""Going through a manuscript in order, so that each step knows what the text has said."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from crossfeed_sym._core.progress import progress
from crossfeed_sym._formulas.reading.chains import Chain, Side
from crossfeed_sym._verification.manuscripts.chains import NO_FORMULAS, Walk
from crossfeed_sym._verification.manuscripts.find.pieces import (
    Break,
    Formula,
    Gap,
    Piece,
    Place,
    Steering,
)
from crossfeed_sym._verification.manuscripts.judge.algebra import FAILURES
from crossfeed_sym._verification.manuscripts.judge.setting import Setting
from crossfeed_sym._verification.manuscripts.read import cues, steering
from crossfeed_sym._verification.manuscripts.read.definitions import (
    Definition,
    gives_value,
    last_share,
)
from crossfeed_sym._verification.manuscripts.read.formulas import (
    EQUATION,
    Read,
    cause,
    read,
)
from crossfeed_sym._verification.manuscripts.read.scope import Scope
from crossfeed_sym._verification.manuscripts.read.usage import unknowns
from crossfeed_sym._verification.manuscripts.record import Entry, Outcome, Statement

AHEAD = 40  # Pieces after a display among which its "where" is sought.


def entries(pieces: Sequence[Piece], assume: Sequence[str], digits: int) -> Iterator[Entry | Gap]:
    chapters = parts(pieces, assume)
    steps = (found for chapter in chapters for found in Chapter(chapter, digits).steps())
    for found in progress(steps, "checking", sum(map(len, chapters))):
        yield from found


def parts(pieces: Sequence[Piece], assume: Sequence[str]) -> list[list[Piece]]:
    """The chapters. Comments before the first formula hold for all, as ``assume`` does."""
    first = next((k for k, piece in enumerate(pieces) if isinstance(piece, Formula)), len(pieces))
    lasting = [Steering(Place("--assume", 0), "assume", text) for text in assume]
    lasting += [p for p in pieces[:first] if isinstance(p, Steering) and p.word != "skip"]
    found: list[list[Piece]] = []
    for piece in pieces:
        if piece == Break("chapter"):
            found.append([*lasting])
        elif piece not in lasting:
            found[-1].append(piece)
    return found


class Chapter:
    def __init__(self, pieces: Sequence[Piece], digits: int) -> None:
        self.pieces, self.digits = pieces, digits
        comments = [p for p in pieces if isinstance(p, Steering) and p.word == "function"]
        functions = [name for comment in comments for name in steering.names(comment)]
        self.read, self.notation, usage = read(pieces, functions)
        self.scope = Scope(usage)
        self.last: Walk | None = None
        self.skips = False

    def steps(self) -> Iterator[list[Entry | Gap]]:
        """What there is to say of each piece."""
        for k, piece in enumerate(self.pieces):
            if isinstance(piece, Steering):
                steering.steer(piece, self.scope)
                self.skips |= piece.word == "skip"
            elif isinstance(piece, Break) and not self._leads_to_display(k):
                self.scope.end("section" if piece.level == "section" else "paragraph")
            if k in self.read:
                yield list(self._formula(k))
            else:
                yield [piece] if isinstance(piece, Gap) else []

    def _leads_to_display(self, k: int) -> bool:
        """An empty line just before a display ends no thought."""
        following = self._next_display(k)
        is_paragraph = self.pieces[k] == Break("paragraph")
        return is_paragraph and following is not None and following.before.rstrip(" ")[-1:] == "\n"

    def _next_display(self, k: int) -> Formula | None:
        following = self.pieces[k + 1] if k + 1 < len(self.pieces) else None
        return following if isinstance(following, Formula) and following.is_display else None

    def _formula(self, k: int) -> Iterator[Entry]:
        one, formula = self.read[k], self.read[k].formula
        if formula.is_display and self.skips:
            one, self.skips = Read(formula, fault="it is skipped, as a comment asks"), False
        if one.fault and (formula.is_display or EQUATION.search(formula.text)):
            yield _unread(formula, one.fault)
        if formula.is_display:
            steering.overhear_words(formula, self.scope)
        for chain in one.chains:
            if not formula.is_aside and not chain.is_equation:
                steering.overhear(chain, self.scope)
            if formula.is_display or (chain.is_equation and chain.sides[0].text):
                yield from self._guarded(k, chain)
        if formula.is_display:
            values = [s.value for chain in one.chains for s in chain.sides if s.is_formula]
            self.scope.displayed.update(*map(unknowns, values))
            if not self._is_continued(k):
                self.scope.end("paragraph")

    def _is_continued(self, k: int) -> bool:
        following = self._next_display(k)
        return following is not None and following.before.strip() in ("", "and", "or")

    def _guarded(self, k: int, chain: Chain) -> Iterator[Entry]:
        """A formula on which SymPy gives up costs only the rest of its chain."""
        try:
            yield from self._chain(k, chain)
        except FAILURES as error:
            reason = f"it cannot be evaluated ({type(error).__name__})"
            yield _unread(self.read[k].formula, reason, chain.sides[0].start)

    def _chain(self, k: int, chain: Chain) -> Iterator[Entry]:
        formula, first = self.read[k].formula, chain.sides[0]
        if not chain.signs and not first.is_formula and EQUATION.search(first.text):
            yield _unread(formula, cause(first.error) if first.error else NO_FORMULAS, first.start)
        for parameter in chain.small:
            steering.is_small(parameter, self.scope)
        setting = self._setting(k, chain)
        walk = Walk(setting, first, first)
        if not first.text and self.last and formula.is_display:
            walk = replace(self.last, setting=setting)
        yield from walk.through(chain)
        for side in () if formula.is_aside else chain.where:
            for definition in (d for d in _where(formula, [side]) if not d.is_special):
                if cues.is_case(formula, side.start):
                    definition.span, definition.is_special = "section", True
                self.scope.define(definition, replaces=True)
        self.last = walk if formula.is_display else self.last

    def _setting(self, k: int, chain: Chain) -> Setting:
        formula, chains = self.read[k].formula, self.read[k].chains
        others = [other for other in chains if other is not chain and other.signs]
        row = [other for other in others if _is_in_row(formula, chain, other)]
        conditions = [c for side in chain.where for c in _conditions(side) if not c.has(sp.Eq)]
        labels = re.findall(r"\\ref\{([^{}]*)\}", cues.lead_in(formula, 2))
        return Setting(
            self.scope,
            formula,
            self.digits,
            where=tuple(conditions),
            ahead=(*_where(formula, chain.where), *self._ahead(k)),
            row=tuple(_values(formula, row)),
            beside=tuple(_values(formula, others)),
            cited=tuple(self.scope.labelled[x] for x in labels[::-1] if x in self.scope.labelled),
            is_first=chain is chains[0],
            is_implied=chain.joined_by in ("implies", "iff"),
            is_qualified=_is_qualified(formula, chain),
        )

    def _ahead(self, k: int) -> Iterator[Definition]:
        """The definitions in the "where" clause, or the like, that follows a display."""
        if not self.read[k].formula.is_display:
            return
        for later in range(k + 1, min(k + AHEAD, len(self.pieces))):
            if later not in self.read:
                if self.pieces[later] == Break("section"):
                    return
                continue
            formula = self.read[later].formula
            if cues.SENTENCE_END.search(formula.before.lstrip(". ")) or formula.is_aside:
                return
            if cues.is_named(formula) or formula.before.strip() == "and":
                yield from _values(formula, self.read[later].chains)
            elif formula.is_display:
                return


def _is_in_row(formula: Formula, chain: Chain, other: Chain) -> bool:
    """Whether the other stands further on in a row of the chain, and is no consequence of it."""
    end = other.signs[0].start
    between = (formula.text[sign.start : end] for sign in chain.signs if sign.start < end)
    return other.joined_by not in ("implies", "iff") and any("\\\\" not in text for text in between)


def _is_qualified(formula: Formula, chain: Chain) -> bool:
    """By words, a limit, several cases, or a condition that the judge cannot be given."""
    if chain.small or cues.is_qualified(formula) or any(side.error for side in chain.where):
        return True
    cases = [side.start for side in chain.where if cues.is_case(formula, side.start)]
    if any(cases[0] < sign.start < cases[-1] for sign in chain.signs if cases):
        return True
    equations = [c for side in chain.where for c in _conditions(side) if c.has(sp.Eq)]
    return len(equations) > len(list(_where(formula, chain.where)))  # Some define no name.


def _values(formula: Formula, chains: Sequence[Chain]) -> Iterator[Definition]:
    for chain in chains:
        name, value = chain.sides[0], chain.sides[-1]
        if {sign.kind for sign in chain.signs} == {"="} and name.is_formula and value.is_formula:
            yield from _definition(name.value, value.value, formula.place(chain.signs[0].start))


def _conditions(side: Side) -> tuple[sp.Basic, ...]:
    is_condition = isinstance(side.value, sp.logic.boolalg.Boolean) and not side.value.is_Symbol
    return tuple(sp.And.make_args(side.value)) if is_condition else ()


def _where(formula: Formula, sides: Sequence[Side]) -> Iterator[Definition]:
    for side in sides:
        for condition in _conditions(side):
            if isinstance(condition, sp.Eq):
                yield from _definition(condition.lhs, condition.rhs, formula.place(side.start))


def _definition(name: sp.Expr, value: sp.Expr, place: Place) -> Iterator[Definition]:
    source = Statement(name, "=", value, place)
    if gives_value(source):
        is_number = not unknowns(value)
        yield Definition(name, value, source, "paragraph" if is_number else "chapter", is_number)
    elif share := last_share(source):
        yield share


def _unread(formula: Formula, reason: str, start: int = 0) -> Entry:
    sign = EQUATION.search(formula.text, start)
    offset = sign.start() if sign else start
    text = " ".join(formula.text[start:].split())
    outcome = Outcome("unread", reason=reason)
    return Entry(
        formula.place(offset), formula.label(offset), text, formula.is_display, None, outcome
    )
