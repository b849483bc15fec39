"""Formulas, numbers and conditions from what people type or paste: plain text or LaTeX."""

import numbers
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.spelling import identity
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.reading import limits
from crossfeed_sym._formulas.reading.chains import has_label, parsed, read_chains, scanned, survey
from crossfeed_sym._formulas.reading.notation import Notation
from crossfeed_sym._formulas.reading.signs import EQUALS
from crossfeed_sym._formulas.reading.tokens import Token
from crossfeed_sym._formulas.terms import is_scalar

DECIMAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")

KINDS: dict[str, Callable[[sp.Symbol], list[Boolean]]] = {
    **dict.fromkeys(("integer", "Z"), lambda x: [sp.Contains(x, sp.S.Integers)]),
    **dict.fromkeys(("real", "R"), lambda x: []),
    **{"positive": lambda x: [x > 0], "negative": lambda x: [x < 0]},
    **{"nonnegative": lambda x: [x >= 0], "nonzero": lambda x: [sp.Ne(x, 0)]},
    "constant": lambda x: [sp.Eq(terms.operator("d", x), 0)],
}
IN_WORDS = (
    r"(?P<names>[^<>=]+?)\s+(?:(?:is|are|in|\\in|∈)\s+)?(?:an?\s+)?(?:\\mathbb\{)?"
    rf"(?P<words>(?:(?:{'|'.join(KINDS)})s?\s*)+)\}}?"
)


Known = Iterable[sp.Symbol] | Notation  # With a table of notation, opaque terms are read too.


def listed(source: Any) -> list[Any]:
    """An argument that may be left out, or given once or several times."""
    return [] if source is None else list(source) if isinstance(source, list | tuple) else [source]


def read_formula(source: object, symbols: Known = ()) -> sp.Expr:
    """One formula, with exact numbers and plain symbols.

    ``symbols`` are in use beside the formula: they settle how ``xy`` or ``x_1`` is read, and
    take the place of a constant or function of the same name.
    """
    value = read_any(source, symbols)
    if isinstance(value, sp.Equality):
        raise InputError("expected a formula, not an equation; give one side at a time")
    if not is_scalar(value):
        raise InputError(f"expected one formula, not a condition or a list: {_shown(source)}")
    return value


def read_number(source: object, name: str = "the number") -> sp.Rational:
    """An exact fraction. A float is read as the decimal that it prints as."""
    try:
        value = read_any(source)
    except InputError as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"cannot read {name} from {_shown(source)}: {cause}") from None
    if not isinstance(value, sp.Rational):
        example = "a whole number, fraction or decimal, such as 25/28 or 0.25"
        raise InputError(f"{name} must be {example}, not {_shown(source)}")
    return value


def read_condition(source: object, symbols: Known = ()) -> Boolean:
    """A comparison, a chain such as ``0 < x < 1``, or several joined by ``and`` and ``or``."""
    value = _parse(source, symbols, named=False) if isinstance(source, str) else read_any(source)
    if not isinstance(value, Boolean) or isinstance(value, sp.Symbol):
        raise InputError(f"expected a condition, such as 0 < x < 1, not {_shown(source)}")
    return value


def read_assumptions(source: Any, symbols: Known = ()) -> tuple[Boolean, ...]:
    """One assumption or a list of them: conditions, or words such as ``m, n integer``."""
    if isinstance(source, list | tuple | sp.Tuple):
        return tuple(part for item in source for part in read_assumptions(item, symbols))
    if isinstance(source, sp.Contains):
        return (source,)
    if isinstance(source, str) and (match := re.fullmatch(IN_WORDS, source.strip()[:200])):
        named = [read_formula(name, symbols) for name in match["names"].split(",")]
        words = re.findall("|".join(KINDS), match["words"])
        is_opaque = isinstance(symbols, Notation)
        if all(x.is_Symbol or terms.kind(x) for x in named) and (
            is_opaque or "constant" not in words
        ):
            return tuple(part for x in named for word in words for part in KINDS[word](x))
    value = _parse(source, symbols, named=False) if isinstance(source, str) else source
    if isinstance(source, str) and isinstance(value, sp.Tuple):
        if not all(isinstance(part, Boolean) and not part.is_Symbol for part in value):
            raise InputError(
                f"give each symbol its own condition, as in a > 0, b > 0: {source!r:.60}"
            )
        return tuple(value)
    return (read_condition(sp.S(value) if isinstance(value, bool) else value),)


def read_any(source: Any, symbols: Known = (), plain: bool = True) -> sp.Basic:
    """A formula, a condition, a tuple or a matrix. Unless plain, symbols keep their assumptions."""
    if isinstance(source, str):
        is_logic = re.search(r"\b(?:and|or|implies|Rightarrow)\b", source[: limits.MAX_LENGTH])
        has_pieces = re.search(r"cases|Piecewise|\b(?:for|if|when)\b", source[: limits.MAX_LENGTH])
        # In "x = 0 or y > 0", what stands before the equals sign is no name.
        return _parse(source, symbols, named=not is_logic or bool(has_pieces))
    if isinstance(source, sp.MatrixBase):
        source = sp.ImmutableMatrix(source)
    if isinstance(source, sp.Basic):
        exact = _exact(source.as_expr() if isinstance(source, sp.Poly) else source)
        return _plain(exact, symbols) if plain else exact
    if isinstance(source, numbers.Rational) and not isinstance(source, bool):
        return limits.checked(sp.Rational(int(source.numerator), int(source.denominator)))
    if isinstance(source, numbers.Real | Decimal) and DECIMAL.fullmatch(str(source)):
        return limits.exact_decimal(str(source))
    if isinstance(source, float) and abs(source) == float("inf"):
        return sp.oo if source > 0 else -sp.oo
    raise InputError(f"expected text, a number or a SymPy expression, not {_shown(source)}")


def _plain(expr: sp.Basic, symbols: Known) -> sp.Basic:
    known = symbols.symbols if isinstance(symbols, Notation) else [x.name for x in symbols]
    names = {identity(name): name for name in known}
    plain: dict[sp.Basic, sp.Basic] = {
        symbol: sp.Symbol(names.get(identity(symbol.name), symbol.name))
        for symbol in expr.atoms(sp.Symbol)
        if not symbol.is_Dummy
    }
    return expr.xreplace(plain)


def _exact(expr: sp.Basic) -> sp.Basic:
    exact = {}
    for number in expr.atoms(sp.Float):
        is_double = number._prec == 53 and sp.Float(float(number)) == number
        exact[number] = limits.exact_decimal(str(float(number) if is_double else number))
    return limits.checked(expr.xreplace(exact))


def _parse(text: str, symbols: Known, named: bool) -> sp.Basic:
    if DECIMAL.fullmatch(text[: limits.MAX_LENGTH + 1].strip()) and len(text) <= limits.MAX_LENGTH:
        return limits.exact_decimal(text.strip())
    notation = symbols
    if not isinstance(notation, Notation):
        notation = Notation(opaque=False, symbols={symbol.name for symbol in notation})
    tokens: list[Token] = []
    for statement in scanned(text, notation):
        if tokens and statement.tokens[0].kind != "for":
            word = statement.joined_by or ","
            tokens.append(statement.tokens[0]._replace(kind=word, text=word))
        tokens += statement.tokens
    if not tokens:
        raise InputError("the formula is empty")
    side = parsed(text, _unlabelled(text, tokens) if named else tokens, notation)
    if side.doubts:
        raise InputError(side.doubts[0])
    if not notation.opaque and terms.is_opaque(side.value):
        raise InputError("a subscript is part of a name here: it cannot run with a variable")
    return side.value


def _unlabelled(text: str, tokens: list[Token]) -> list[Token]:
    """Without the ``P(...) =`` before a formula."""
    place = next((i for i, token in enumerate(tokens) if token.kind in EQUALS), None)
    if place is None:
        return tokens
    notation = Notation()
    survey(text, notation)
    chains = read_chains(text, notation)
    if len(chains) != 1 or not chains[0].signs or not has_label(chains[0]):
        return tokens
    return [token for token in tokens if token.start > chains[0].signs[0].start]


def _shown(source: object) -> str:
    if isinstance(source, str | float | Decimal | bool | None):
        return repr(source.strip()[:60] if isinstance(source, str) else source)
    return f"this {type(source).__name__}"
