"""What the author tells the check: in comments, by --assume, and in passing in the text."""

import re
from collections.abc import Iterator

import sympy as sp

from crossfeed_sym._core.errors import InputError, unknown
from crossfeed_sym._formulas.reading.chains import Chain
from crossfeed_sym._formulas.reading.formula import read_any, read_assumptions
from crossfeed_sym._formulas.reading.signs import INEQUALITIES
from crossfeed_sym._formulas.terms import is_opaque
from crossfeed_sym._verification.judge.domain import Domain
from crossfeed_sym._verification.judge.points import Points
from crossfeed_sym._verification.manuscripts.find.pieces import Formula, Steering
from crossfeed_sym._verification.manuscripts.read.definitions import Definition, gives_value
from crossfeed_sym._verification.manuscripts.read.scope import Scope
from crossfeed_sym._verification.manuscripts.record import Statement

WORDS = ("assume", "small", "function", "forget", "skip")
NAME = r"\$\\?([A-Za-z]+(?:_\{?\w+\}?)?)\$"
SIZED = re.compile(
    rf"{NAME} (?:is|are|be|becomes|gets) (?:\w+ )?(small|large)|(small|large) (?:values of )?{NAME}"
)


def names(comment: Steering) -> list[str]:
    return [name.strip().lstrip("\\") for name in comment.text.replace("$", "").split(",")]


def steer(comment: Steering, scope: Scope) -> None:
    """A comment that cannot be followed is an error, lest its author believe that it was."""
    try:
        if comment.word not in WORDS:
            raise unknown("steering word", comment.word, WORDS)
        if comment.word != "skip" and not comment.text:
            raise InputError(f"say what, after {comment.word!r}")
        if comment.word == "assume":
            _assume(comment, scope)
        elif comment.word in ("small", "forget"):
            for text in comment.text.split(","):
                _parameter(comment.word, text, scope)
    except InputError as error:
        place = comment.place if comment.place.line else "--assume"
        raise InputError(f"{place}: {error}") from None


def _as_symbols(text: str) -> list[sp.Symbol]:
    """In a manuscript E and I are letters."""
    return [sp.Symbol(name) for name in ("E", "I") if name in text]


def _parameter(word: str, text: str, scope: Scope) -> None:
    value = read_any(text, _as_symbols(text))
    if word == "forget":
        scope.forget(value)
    elif isinstance(value, sp.Expr) and (value.is_Symbol or (1 / value).is_Symbol):
        scope.small.append(value)
    else:
        raise InputError("name a small symbol, as s, or a large one, as 1/N")


def _assume(comment: Steering, scope: Scope) -> None:
    for stated in read_assumptions(comment.text, _as_symbols(comment.text)):
        for condition in sp.And.make_args(scope.usage.canonical(stated)):
            if isinstance(condition, sp.Eq):
                source = Statement(condition.lhs, "=", condition.rhs, comment.place)
                if gives_value(source):
                    scope.define(Definition(source.left, source.right, source), replaces=True)
                    continue
            scope.assumed.append(condition)
    ranges = [c for c in scope.assumed if not isinstance(c, sp.Eq) and not is_opaque(c)]
    points = Points(Domain(sp.Tuple(*ranges).free_symbols, ranges), ())
    if points.space.is_exact and not points.domain.integers and points.every("boundary", 200) == []:
        raise InputError("no value meets all the assumptions")


def overhear(chain: Chain, scope: Scope) -> None:
    """Take in a range such as 0 < p < 1, or a size such as N >> 1."""
    sides, signs = chain.sides, chain.signs
    if not signs and isinstance(sides[0].value, sp.logic.boolalg.Boolean | sp.Rel):
        conditions = [c for c in sp.And.make_args(sides[0].value) if not c.has(sp.Eq)]
    else:
        conditions = list(_inequalities(chain, scope))
    own = [c for c in conditions if c.is_Relational or isinstance(c, sp.Contains)]
    for letters in {frozenset(c.free_symbols) for c in own if 0 < len(c.free_symbols) <= 2}:
        scope.ranges[letters] = sp.And(*(c for c in own if c.free_symbols == letters))


def _inequalities(chain: Chain, scope: Scope) -> Iterator[sp.Basic]:
    for left, sign, right in chain.links:
        if not (left.is_formula and right.is_formula):
            continue
        a, b = left.value, right.value
        if sign.text in (r"\ll", r"\gg", "≪", "≫"):
            a, b = (a, b) if sign.text in (r"\ll", "≪") else (b, a)
            a, b = (side.args[0] if isinstance(side, sp.Abs) else side for side in (a, b))
            is_small(a if a.is_Symbol else 1 / b if b.is_Symbol else None, scope)
        elif sign.kind in INEQUALITIES and all(map(_is_simple, (a, b))):
            yield sp.Rel(a, b, sign.kind)


def _is_simple(side: sp.Expr) -> bool:
    return bool(
        side.is_Symbol or side.is_Rational or (isinstance(side, sp.Abs) and side.args[0].is_Symbol)
    )


def overhear_words(formula: Formula, scope: Scope) -> None:
    for match in SIZED.finditer(f"{formula.before} {formula.after[:120]}"):
        x = sp.Symbol(re.sub("[{}]", "", match[1] or match[4]))
        is_small(x if "small" in (match[2], match[3]) else 1 / x, scope)


def is_small(parameter: sp.Expr | None, scope: Scope) -> None:
    if parameter is not None:
        others = [p for p in scope.said_small if p.free_symbols != parameter.free_symbols]
        scope.said_small = [*others[-3:], parameter]
