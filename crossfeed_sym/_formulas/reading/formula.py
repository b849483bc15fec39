"""Formulas, numbers and conditions from what people type or paste: plain text or LaTeX."""

import numbers
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.spelling import identity
from crossfeed_sym._formulas.reading import limits
from crossfeed_sym._formulas.reading.grammar import is_scalar
from crossfeed_sym._formulas.reading.latex import LatexGrammar
from crossfeed_sym._formulas.reading.tokens import LAYOUT, SPACING, Scanner, is_latex

DECIMAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
FRAME = rf"(?:\s|&|\\\\|{SPACING}|{LAYOUT}|\\(?:begin|end)\{{(?!d?cases|.matrix)[a-z]+\*?\}})*+"
BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
# The "P(...) =" before a formula, and the full stop and equation number after it.
LEFT_SIDE = (
    rf"{FRAME}(?P<side>(?P<head>\\?[^\W\d_]+)(?:{BRACED})?(?:_(?:{BRACED}|\\?\w+))?\s*"
    rf"(?:(?:\\left|\\[bB]igl)?[(\[](?:[^()]|\([^()]*\))*?[)\]])?{FRAME}(?::?=|\\approx))(?!=)"
)
NUMBERED = r"(?:\\q?quad|[.,]\s)\s*\((?:\\text\{)?[A-Z0-9]+(?:\.[0-9]+)?[a-z]?\}?\)"
ENDING = rf"(?P<ending>[.,;]?(?:\s*{NUMBERED})?){FRAME}\Z"

KINDS: dict[str, Callable[[sp.Symbol], list[Boolean]]] = {
    **dict.fromkeys(("integer", "Z"), lambda x: [sp.Contains(x, sp.S.Integers)]),
    **dict.fromkeys(("real", "R"), lambda x: []),
    **{"positive": lambda x: [x > 0], "negative": lambda x: [x < 0]},
    **{"nonnegative": lambda x: [x >= 0], "nonzero": lambda x: [sp.Ne(x, 0)]},
}
IN_WORDS = (
    r"(?P<names>[^<>=]+?)\s+(?:(?:is|are|in|\\in|∈)\s+)?(?:an?\s+)?(?:\\mathbb\{)?"
    rf"(?P<words>(?:(?:{'|'.join(KINDS)})s?\s*)+)\}}?"
)


def read_formula(source: object, symbols: Iterable[sp.Symbol] = ()) -> sp.Expr:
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


def read_condition(source: object, symbols: Iterable[sp.Symbol] = ()) -> Boolean:
    """A comparison, a chain such as ``0 < x < 1``, or several joined by ``and`` and ``or``."""
    value = _parse(source, symbols, named=False) if isinstance(source, str) else read_any(source)
    if not isinstance(value, Boolean) or isinstance(value, sp.Symbol):
        raise InputError(f"expected a condition, such as 0 < x < 1, not {_shown(source)}")
    return value


def read_assumptions(source: Any, symbols: Iterable[sp.Symbol] = ()) -> tuple[Boolean, ...]:
    """One assumption or a list of them: conditions, or words such as ``m, n integer``."""
    if isinstance(source, list | tuple | sp.Tuple):
        return tuple(part for item in source for part in read_assumptions(item, symbols))
    if isinstance(source, sp.Contains):
        return (source,)
    if isinstance(source, str) and (match := re.fullmatch(IN_WORDS, source.strip()[:200])):
        named = [read_formula(name, symbols) for name in match["names"].split(",")]
        words = re.findall("|".join(KINDS), match["words"])
        if all(x.is_Symbol for x in named):
            return tuple(part for x in named for word in words for part in KINDS[word](x))
    value = _parse(source, symbols, named=False) if isinstance(source, str) else source
    if isinstance(source, str) and isinstance(value, sp.Tuple):
        if not all(isinstance(part, Boolean) and not part.is_Symbol for part in value):
            raise InputError(
                f"give each symbol its own condition, as in a > 0, b > 0: {source!r:.60}"
            )
        return tuple(value)
    return (read_condition(sp.S(value) if isinstance(value, bool) else value),)


def read_any(source: Any, symbols: Iterable[sp.Symbol] = (), plain: bool = True) -> sp.Basic:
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
        return _checked(sp.Rational(int(source.numerator), int(source.denominator)))
    if isinstance(source, numbers.Real | Decimal) and DECIMAL.fullmatch(str(source)):
        return limits.exact_decimal(str(source))
    if isinstance(source, float) and abs(source) == float("inf"):
        return sp.oo if source > 0 else -sp.oo
    raise InputError(f"expected text, a number or a SymPy expression, not {_shown(source)}")


def _plain(expr: sp.Basic, symbols: Iterable[sp.Symbol]) -> sp.Basic:
    names = {identity(symbol.name): symbol.name for symbol in symbols}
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
    return _checked(expr.xreplace(exact))


def _parse(text: str, symbols: Iterable[sp.Symbol], named: bool) -> sp.Basic:
    if len(text) > limits.MAX_LENGTH:
        raise InputError(f"a formula may have at most {limits.MAX_LENGTH} characters")
    if DECIMAL.fullmatch(text.strip()):
        return limits.exact_decimal(text.strip())
    if not text.strip():
        raise InputError("the formula is empty")
    names = sorted(symbol.name for symbol in symbols)
    tokens = Scanner(_unframed(text, named), text, names).tokens()
    try:
        value = within(limits.MAX_SECONDS, LatexGrammar(text, tokens, names).whole)
    except RecursionError:
        raise InputError("the formula is nested too deeply") from None
    if value is None:
        raise InputError(f"the formula takes more than {limits.MAX_SECONDS} s to write out")
    return _checked(value)


def _unframed(text: str, named: bool) -> str:
    """The text with comments, name and number blanked out, so that places stay as they are."""

    def blank(start: int, end: int) -> str:
        return text[:start] + " " * (end - start) + text[end:]

    if is_latex(text):
        text = re.sub(r"(?<![\\0-9])%.*", lambda comment: " " * len(comment[0]), text)
        text = re.sub(r"\.(?=\s*\\end\{d?cases)", " ", text)
    if named and ("=" in text or "approx" in text) and (left := re.match(LEFT_SIDE, text[:2000])):
        recurs = re.search(
            rf"(?<![A-Za-z\\]){re.escape(left['head'])}(?![A-Za-z])", text[left.end() :]
        )
        operator = left["head"].lstrip("\\") in ("frac", "sqrt", "int", "sum", "binom")
        is_function = re.match(r"\\?(log|ln|exp|a?(sin|cos|tan)h?)\b", left["head"])
        if not (operator or is_function or (recurs and "_" not in left["side"])):
            text = blank(*left.span("side"))
    tail = max(0, len(text) - 200)
    if re.search("[.,;]|quad", text[tail:]) and (end := re.compile(ENDING).search(text, tail)):
        text = blank(*end.span("ending"))
    return text


def _checked(value: sp.Basic) -> sp.Basic:
    if value.has(sp.zoo, sp.nan):
        raise InputError("the formula has no value (a division by zero, or the like)")
    if limits.digits_in(value) > 2 * limits.MAX_DIGITS:
        raise InputError(limits.TOO_LONG)
    return value


def _shown(source: object) -> str:
    if isinstance(source, str | float | Decimal | bool | None):
        return repr(source.strip()[:60] if isinstance(source, str) else source)
    return f"this {type(source).__name__}"
