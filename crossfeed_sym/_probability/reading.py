"""A question for `probability`, from inequalities, ``X, Y ~ LAW`` and ``NAME=VALUE``."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import InputError, unknown
from crossfeed_sym._core.spelling import identity
from crossfeed_sym._formulas.reading.formula import read_any, read_assumptions, read_formula
from crossfeed_sym._laws.law import Law
from crossfeed_sym._laws.reading import read_law
from crossfeed_sym._probability.question import Question

MAX_VARIABLES = 24
MAX_INEQUALITIES = 48
NAME = re.compile(r"[^\W\d_]\w{0,29}")


def listed(source: Any) -> list[Any]:
    return [] if source is None else list(source) if isinstance(source, list | tuple) else [source]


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
    return [
        sp.Symbol(s.name) > 0 if s.is_positive else sp.Symbol(s.name) < 0
        for s in sorted(symbols, key=str)
        if s.is_positive or s.is_negative
    ]


def read_question(inequalities: list[Any], let: Any, at: Any) -> Question:
    laws = read_variables(let)
    if not 0 < len(inequalities) <= MAX_INEQUALITIES:
        raise InputError(f"give from 1 to {MAX_INEQUALITIES} inequalities")
    sources = [with_variables(source, laws) for source in inequalities]
    known = [*laws, *(symbol for law in laws.values() for symbol in law.symbols)]
    parts = [part for c in read_assumptions(sources, known) for part in sp.And.make_args(c)]
    parts = [part for part in parts if not _is_idle(part, laws)]
    assumptions = [part for part in parts if part.free_symbols and not part.has(*laws)]
    assumptions += [sign for sign in declared_signs(sources) if not sign.has(*laws)]
    question = independent(
        sp.And(*(part for part in parts if part not in assumptions)), laws, assumptions
    )
    fixed = (a.args for a in assumptions if a.is_Equality and a.lhs.is_Symbol and a.rhs.is_number)
    values = dict(fixed) | dict(_values(at, question))
    return question.subs(values) if values else question


def _is_idle(part: sp.Basic, laws: dict[sp.Symbol, Law]) -> bool:
    """Such as t < oo, or that t is whole: a formula for every real t serves there too."""
    if isinstance(part, sp.Contains):
        return not part.has(*laws)
    is_order = isinstance(part, sp.Lt | sp.Le | sp.Gt | sp.Ge)
    return is_order and (part.gts == sp.oo or part.lts == -sp.oo)


def independent(
    event: sp.Basic, laws: dict[sp.Symbol, Law], assumptions: list[sp.Basic]
) -> Question:
    if not laws or (assumptions and not event.free_symbols):
        raise InputError("no inequality holds a random variable; declare one with --let 'X ~ LAW'")
    if event.has(sp.I, sp.Contains):
        raise InputError("an event must be made of inequalities between real formulas")
    for name in (symbol for law in laws.values() for symbol in law.symbols if symbol in laws):
        raise InputError(f"a law may not hold the variable {name}: the variables are independent")
    return Question(event, {n: law for n, law in laws.items() if event.has(n)}, tuple(assumptions))


def _values(at: Any, question: Question) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
    symbols = question.symbols | sp.Tuple(*question.assumptions).free_symbols
    pairs = (
        at.items() if isinstance(at, Mapping) else (str(t).partition("=")[::2] for t in listed(at))
    )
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
