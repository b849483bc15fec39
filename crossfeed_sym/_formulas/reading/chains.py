"""A display as chains of relations, ``A = B = C``, in which each side is read by itself."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import sympy as sp

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import InputError
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.reading import limits
from crossfeed_sym._formulas.reading.braces import without_idle_braces
from crossfeed_sym._formulas.reading.latex import LatexGrammar
from crossfeed_sym._formulas.reading.notation import Notation
from crossfeed_sym._formulas.reading.signs import EQUALS, RELATIONS
from crossfeed_sym._formulas.reading.statements import Statement, is_condition, statements
from crossfeed_sym._formulas.reading.tokens import Scanner, Token, depths, error_at

PROBABILITY = re.compile(r"(?:P|\\Pr|\\mathbb\{P\})\s*(?:\\left)?\((?:[^()]|\([^()]*\))*\)")


@dataclass(frozen=True)
class Side:
    """Its ``value`` is None if it is empty, or if it has an ``error``.

    Where the notation leaves ``doubts``, ``other`` is the other reading.
    """

    value: Any
    text: str = ""
    start: int = 0
    error: InputError | None = None
    other: Any = None
    doubts: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()

    @property
    def is_formula(self) -> bool:
        return terms.is_scalar(self.value)

    @property
    def read_otherwise(self) -> Any:
        return self.value if self.other is None else self.other


class Sign(NamedTuple):
    kind: str  # "=", "approx", "like" (as \sim and \propto), "<", "<=", ">", ">=" or "!="
    text: str
    start: int


@dataclass
class Chain:
    """``where`` holds the conditions written beside it, and ``comments`` the words."""

    sides: list[Side]
    signs: list[Sign]
    where: list[Side] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    small: list[sp.Expr] = field(default_factory=list)  # s for s -> 0, and 1/N for N -> oo
    joined_by: str = ""  # to the chain before: "and", "implies" or "iff"

    @property
    def links(self) -> list[tuple[Side, Sign, Side]]:
        return list(zip(self.sides, self.signs, self.sides[1:], strict=False))

    @property
    def is_equation(self) -> bool:
        return any(sign.kind in EQUALS for sign in self.signs)


def scanned(text: str, notation: Notation) -> list[Statement]:
    if len(text) > limits.MAX_LENGTH:
        raise InputError(f"a formula may have at most {limits.MAX_LENGTH} characters")
    scanner = Scanner(text, notation)
    tokens = scanner.tokens()
    return statements(without_idle_braces(tokens, text) if scanner.latex else tokens, text)


def parsed(text: str, tokens: list[Token], notation: Notation, mode: str = "") -> Side:
    """These tokens as one formula or condition."""
    for token in tokens:
        if token.kind == "bad":
            raise error_at(text, token.start, token.text)
    grammar = LatexGrammar(text, tokens, notation, mode)
    try:
        value = within(limits.MAX_SECONDS, grammar.whole)
    except RecursionError:
        raise InputError("the formula is nested too deeply") from None
    if value is None:
        raise InputError(f"the formula takes more than {limits.MAX_SECONDS} s to write out")
    start, end = tokens[0].start, tokens[-1].end
    found = (tuple(dict.fromkeys(notes)) for notes in (grammar.doubts, grammar.remarks))
    return Side(limits.checked(value), text[start:end], start, None, None, *found)


def survey(text: str, notation: Notation) -> list[Chain]:
    """Teach the notation how this text uses its names. What it gives is only a first reading."""
    notation.see(text[: limits.MAX_LENGTH])
    return read_chains(text, notation, "survey")


def read_chains(text: str, notation: Notation, mode: str = "") -> list[Chain]:
    """The chains of a display that has been surveyed. An unreadable side costs only itself."""
    chains: list[Chain] = []
    comments: list[str] = []
    found = scanned(text, notation)
    for statement in found:
        tokens = statement.tokens
        if statement.is_comment and found[1:]:
            words = " ".join(t.text for t in tokens if t.kind in ("prose", "for"))
            (chains[-1].comments if chains else comments).append(words)
        elif chains and (small := _tends(tokens, notation)):
            chains[-1].small.append(small)
        elif chains and _qualifies(statement, chains[-1]):
            chains[-1].where.append(_side(text, tokens[tokens[0].kind == "for" :], notation, mode))
        else:
            chains.append(_chain(text, statement, notation, mode))
            chains[-1].comments, comments = comments, []
    return chains


def _tends(tokens: list[Token], notation: Notation) -> sp.Expr | None:
    """The small parameter of ``as s \\to 0`` or ``(N \\to \\infty)``."""
    kept = [token for token in tokens if token.kind not in ("for", "(", ")")]
    if [token.kind for token in kept[:2]] != ["name", "to"] or len(kept) != 3:
        return None
    x = sp.Symbol(notation.spelt(kept[0].text.replace("lambda", "lam")))
    return {"0": x, "oo": 1 / x}.get(kept[2].text)


def _qualifies(statement: Statement, last: Chain) -> bool:
    """Whether the statement is a condition on the chain before it, and no claim of its own."""
    kinds = statement.kinds()
    if kinds[0] == "for" or is_condition(statement):
        return True
    if {"newline", "implies", "iff"} & set(statement.before) or not last.is_equation:
        return False
    is_range = statement.states and ("dots" in kinds or not set(EQUALS) & set(kinds))
    return is_range or bool(last.where and "and" in statement.before)


def _chain(text: str, statement: Statement, notation: Notation, mode: str) -> Chain:
    tokens, kinds = statement.tokens, statement.kinds()
    is_logic = {"or", "and", "not", "in", "notin", "implies"} & set(kinds) and "for" not in kinds
    runs: list[list[Token]] = [[]]
    signs: list[Sign] = []
    is_open = not is_logic  # The relations after a "for" belong to a function in pieces.
    for token, depth in zip(tokens, depths(tokens), strict=True):
        is_open &= token.kind != "for" or depth > 0
        if depth <= 0 and token.kind in RELATIONS and is_open:
            signs.append(Sign(token.kind, token.text, token.start))
            runs.append([])
        else:
            runs[-1].append(token)
    sides = [_side(text, run, notation, mode) for run in runs]
    for place, sign in enumerate(signs, 1):
        if not runs[place]:
            error = error_at(text, sign.start, f"expected a formula after '{sign.text}'")
            sides[place] = Side(None, "", sign.start, error)
        elif _may_assign(text, sign, runs[place]):
            error = error_at(text, sign.start, "<- is ambiguous; write =, or < -")
            sides[place] = replace(sides[place], value=None, error=error)
    return Chain(sides, signs, joined_by=statement.joined_by)


def _may_assign(text: str, sign: Sign, run: list[Token]) -> bool:
    """R's ``y<-exp(-x)``, which has no space to tell it from an inequality."""
    is_number = [token.kind for token in run] == ["-", "number"]
    return text.startswith("<-", sign.start) and sign.kind == "<" and not is_number


def _side(text: str, tokens: list[Token], notation: Notation, mode: str) -> Side:
    if not tokens:
        return Side(None)
    try:
        side = parsed(text, tokens, notation, mode)
    except InputError as error:
        return Side(None, text[tokens[0].start : tokens[-1].end], tokens[0].start, error)
    if side.doubts and not mode:
        with suppress(InputError):
            return replace(side, other=parsed(text, tokens, notation, "other").value)
    return side


def has_label(chain: Chain, *others: Any) -> bool:
    """Whether the first side only names the rest. In plain text, so do ``E =`` and ``I =``."""
    first, rest = chain.sides[0], [*(side.value for side in chain.sides[1:]), *others]
    if not chain.signs or chain.signs[0].kind not in EQUALS:
        return False
    if first.error:  # A probability names the rest, whatever its event is.
        return bool(PROBABILITY.fullmatch(first.text))
    return is_label(sp.Symbol(first.text) if first.text in ("E", "I") else first.value, rest)


def is_label(value: Any, others: list[Any]) -> bool:
    """Whether a left side only names the rest, as ``P`` or ``P(A > 0)`` or ``p_{t+1}`` does."""
    inner = value.expr if isinstance(value, sp.Derivative) else value
    if not (getattr(inner, "is_Symbol", False) or terms.kind(inner)):
        return False
    if isinstance(value, sp.Derivative) and inner.is_Symbol and inner in value.variables:
        return False
    rest = sp.Tuple(*(other for other in others if isinstance(other, sp.Basic)))
    if value.is_Symbol:
        return not any(terms.same(value, x) for x in rest.free_symbols)
    is_kin = terms.kind(value) == "function" or terms.is_operator(value, *terms.MOMENTS)
    recurs = rest.has(value.func if is_kin else value)
    return not recurs and not terms.is_operator(value, "O", "o", "at")
