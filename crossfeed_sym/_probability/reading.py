"""A question for `probability`, from inequalities, ``X, Y ~ LAW`` and ``NAME=VALUE``."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import Any, TypeAlias

import sympy as sp

from crossfeed_sym._core.errors import InputError, unknown
from crossfeed_sym._core.spelling import identity
from crossfeed_sym._core.symbols import declared
from crossfeed_sym._formulas.reading.formula import listed, read_any, read_assumptions, read_formula
from crossfeed_sym._laws.law import Law
from crossfeed_sym._laws.reading import LawLike, read_law
from crossfeed_sym._laws.words import read_without_words
from crossfeed_sym._probability.question import Question

MAX_VARIABLES = 24
MAX_INEQUALITIES = 48
NAME = re.compile(r"[^\W\d_]\w{0,29}")
COMPARISON = re.compile(r"[<>=≤≥≠]|\\(?:[lgn]eq?|[lg]t)\b")
GIVEN = re.compile(
    r"\\(?:text\w*|mathrm|mbox)\s*\{\s*given(?: that)?\s*\}|\bgiven(?: that)?\b|\\mid\b|∣", re.I
)
WRAPPED = re.compile(
    r"\s*(?:Pr?|Prob|\\Pr|\\mathbb\{P\})\s*(?:\\left)?[(\[](.*?)(?:\\right)?[)\]]\s*", re.S
)

Variables: TypeAlias = str | Sequence[str] | Mapping[str, LawLike] | Mapping[sp.Symbol, LawLike]
Conditions: TypeAlias = str | sp.Basic | Sequence[str | sp.Basic]
Number: TypeAlias = str | float | Fraction | sp.Expr


def read_variables(let: Any) -> dict[sp.Symbol, Law]:
    """From texts such as ``X, Y ~ uniform``, or a mapping from names to laws."""
    laws: dict[sp.Symbol, Law] = {}
    for names, source in let.items() if isinstance(let, Mapping) else map(_declared, listed(let)):
        law = read_law(source)
        for name in re.split(r"[,\s]+", str(names).strip()):
            if not NAME.fullmatch(name):
                raise InputError(f"{name[:40]!r} is no name for a variable; use a letter or a word")
            if identity(name) in {identity(other.name) for other in laws}:
                raise InputError(f"{name} is given a law twice")
            laws[sp.Symbol(name)] = law
            if len(laws) > MAX_VARIABLES:
                raise InputError(f"there may be at most {MAX_VARIABLES} variables")
    return laws


def _declared(text: Any) -> list[str]:
    parts = re.split(r"~|∼|\\sim\b", text) if isinstance(text, str) else []
    if len(parts) != 2:
        raise InputError(f"declare variables as in 'X, Y ~ uniform(0, 1)', not {text!r:.60}")
    return parts


def with_variables(source: Any, laws: dict[sp.Symbol, Law]) -> Any:
    """With plain symbols for any sympy.stats variables, whose laws join the others."""
    variables = (
        [a for a in sp.preorder_traversal(source) if hasattr(a, "pspace")]
        if isinstance(source, sp.Basic)
        else []
    )
    for variable in variables:
        law = read_law(variable)
        if laws.setdefault(sp.Symbol(variable.name), law) != law:
            raise InputError(f"{variable.name} is given a law twice")
    return source.xreplace({v: sp.Symbol(v.name) for v in variables}) if variables else source


def declared_signs(sources: list[Any]) -> list[sp.Basic]:
    """What SymPy symbols say of their own signs, as assumptions on plain symbols."""
    symbols = sp.Tuple(*(s for s in sources if isinstance(s, sp.Basic))).free_symbols
    signed = (x for x in sorted(symbols, key=str) if x.is_positive or x.is_negative)
    return [sign for x in signed for sign in declared(x, sp.Symbol(x.name))]


def read_question(inequalities: list[Any], let: Any, at: Any, given: Any = None) -> Question:
    laws = read_variables(let)
    events, conditions = _with_conditions(inequalities, listed(given))
    if not events or len(events) + len(conditions) > MAX_INEQUALITIES:
        raise InputError(f"give from 1 to {MAX_INEQUALITIES} inequalities")
    events, conditions = (
        [with_variables(s, laws) for s in group] for group in (events, conditions)
    )
    pairs = list(at.items()) if isinstance(at, Mapping) else list(map(_assigned, listed(at)))
    valued = [str(name).strip() for name, _ in pairs]
    event, stated = _read(events, laws, valued)
    condition, assumptions = _read(conditions, laws, valued)
    assumptions = stated + assumptions
    assumptions += [sign for sign in declared_signs(events + conditions) if not sign.has(*laws)]
    if stated and conditions and not event.free_symbols:
        raise InputError("the event holds no random variable; declare one with --let 'X ~ LAW'")
    _refuse_other_case(assumptions, sp.Tuple(event, condition), laws)
    question = independent(event, laws, assumptions, condition)
    fixed = (a.args for a in assumptions if a.is_Equality and a.lhs.is_Symbol and a.rhs.is_number)
    values = dict(fixed) | dict(_values(pairs, question))
    return question.subs(values) if values else question


def _refuse_other_case(
    assumptions: list[sp.Basic], asked: sp.Basic, laws: dict[sp.Symbol, Law]
) -> None:
    """With X declared and unused, x > 1 was hardly meant as an idle assumption."""
    used = asked.free_symbols.union(*(law.symbols for law in laws.values()))
    unused = {name.name.lower(): name for name in laws if name not in used}
    for name in sorted(map(str, sp.Tuple(*assumptions).free_symbols - used)):
        if name.lower() in unused:
            raise InputError(f"{name} has no law; did you mean {unused[name.lower()]}?")


def _with_conditions(inequalities: list[Any], given: list[Any]) -> tuple[list[Any], list[Any]]:
    """The events and the conditions. All that follows the word "given" is a condition."""
    sources = [_plain(source) if isinstance(source, str) else source for source in inequalities]
    for k, source in enumerate(sources):
        if isinstance(source, str) and GIVEN.search(source):
            event, *conditions = GIVEN.split(source)
            if sources[k + 1 :] and event.strip():
                raise InputError("put the inequality with 'given' last, or use --given")
            if not (later := [*filter(str.strip, conditions), *sources[k + 1 :]]):
                raise InputError("no condition follows 'given'")
            return [*sources[:k], *filter(str.strip, [event])], later + given
    return sources, given


def _is_whole(text: str) -> bool:
    depths = list(accumulate((c in "([") - (c in ")]") for c in text))
    return min(depths, default=0) >= 0


def _plain(text: str) -> str:
    """Without a P(...) around it, and with "given" for a bar between two bare comparisons."""
    wrapped = WRAPPED.fullmatch(text)
    inner = wrapped[1] if wrapped and _is_whole(wrapped[1]) else text
    sides = inner.split("|")
    if len(sides) != 2 or not all(COMPARISON.search(side) and _is_whole(side) for side in sides):
        return inner
    if not any(re.fullmatch(r"\s*\(.*\)\s*", side) for side in sides):
        return " given ".join(sides)
    if inner != text:  # Without the P, it is Python's "or".
        raise InputError("this bar may mean 'given' or 'or'; write the word")
    return inner


def _read(
    sources: list[Any], laws: dict[sp.Symbol, Law], valued: list[str]
) -> tuple[sp.Basic, list[sp.Basic]]:
    """What they say of the random variables, and what they assume of symbols.

    A word that is ``valued``, by ``at``, is a symbol wherever it stands.
    """
    known = [*laws, *(symbol for law in laws.values() for symbol in law.symbols)]
    parts: list[sp.Basic] = []
    for source in sources:
        reader = partial(read_assumptions, symbols=known)
        is_formula = isinstance(source, str) and COMPARISON.search(source)  # Not "t is real".
        read = read_without_words(reader, source, known + valued) if is_formula else reader(source)
        stated = (part for c in read for part in sp.ordered(sp.And.make_args(c)))
        parts += [part for part in stated if not _is_idle(part, laws)]
    assumptions = [part for part in parts if part.free_symbols and not part.has(*laws)]
    return sp.And(*(part for part in parts if part not in assumptions)), assumptions


def _is_idle(part: sp.Basic, laws: dict[sp.Symbol, Law]) -> bool:
    """Such as t < oo, or that t is whole: a formula for every real t serves there too."""
    if isinstance(part, sp.Contains):
        return not part.has(*laws)
    is_order = isinstance(part, sp.Lt | sp.Le | sp.Gt | sp.Ge)
    return is_order and (part.gts == sp.oo or part.lts == -sp.oo)


def independent(
    event: sp.Basic,
    laws: dict[sp.Symbol, Law],
    assumptions: list[sp.Basic],
    given: sp.Basic = sp.true,
) -> Question:
    if not laws or (assumptions and not event.free_symbols):
        raise InputError("no inequality holds a random variable; declare one with --let 'X ~ LAW'")
    both = sp.Tuple(event, given)
    if both.has(sp.I, sp.Contains):
        raise InputError("an event must be made of inequalities between real formulas")
    for name in (symbol for law in laws.values() for symbol in law.symbols if symbol in laws):
        raise InputError(f"a law may not hold the variable {name}: the variables are independent")
    return Question(
        event, {n: law for n, law in laws.items() if both.has(n)}, tuple(assumptions), given
    )


def _assigned(text: Any) -> tuple[str, str]:
    return str(text).partition("=")[::2]


def _values(pairs: list[Any], question: Question) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
    symbols = question.symbols | sp.Tuple(*question.assumptions).free_symbols
    seen = set()
    for name, source in pairs:
        if source == "":
            raise InputError(f"give a value as in --at t=1/2, not {name!r:.40}")
        symbol = read_any(name, [*symbols, *question.laws])
        if symbol in question.laws or symbol in seen or not symbols:
            reason = "has two values" if symbol in seen else "is no symbol of this question"
            raise InputError(f"{str(name).strip():.40} {reason}")
        if symbol not in symbols:
            raise unknown("symbol", str(name).strip(), sorted(map(str, symbols)))
        value = read_formula(source)
        if not (value.is_number and value.is_real):
            raise InputError(f"the value of {symbol} must be a real number, not {value}")
        seen.add(symbol)
        yield symbol, value
