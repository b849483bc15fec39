"""What `check` is asked: the links to judge, and what is assumed."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._core.spelling import CONSTANTS, letters
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._formulas.reading.chains import Chain, Side, Sign, has_label, read_chains, survey
from crossfeed_sym._formulas.reading.formula import (
    IN_WORDS,
    listed,
    read_any,
    read_assumptions,
    read_condition,
    read_formula,
)
from crossfeed_sym._formulas.reading.notation import ARGUMENT, Notation
from crossfeed_sym._formulas.terms import is_scalar
from crossfeed_sym._verification.judge.domain import conjuncts

MAX_LINKS = 200
NO_TARGET = "give --law LAW or --equals FORMULA to check the formula against"


class Link(NamedTuple):
    """Against a law, ``right`` is None. ``where`` holds the conditions written beside it."""

    left: Side
    sign: str
    right: Side | None
    where: tuple[sp.Basic, ...] = ()
    is_definition: bool = False  # It only gives a name its value.


@dataclass
class Question:
    links: list[Link]
    assumptions: tuple[sp.Basic, ...]
    small: tuple[sp.Expr, ...]
    remarks: list[str] = field(default_factory=list)


def read_question(formula: Any, equals: Any, assume: Any, small: Any, has_law: bool) -> Question:
    """Two conditions to compare, a formula and its target, or equations by themselves."""
    sources = [formula] if equals is None else [formula, equals]
    assume, small = listed(assume), listed(small)
    notation = _surveyed(sources, assume, has_law)
    chains = [chains_of(source, notation) for source in sources]
    sides = [side for found in chains for chain in found for side in chain.sides]
    values = [side.value for side in sides if side.value is not None]
    notation.symbols |= {x.name for value in values for x in value.free_symbols}
    assumptions = read_assumptions(assume, notation)
    question = Question([], assumptions, tuple(_small(small, notation, values)))
    if equals is not None and _are_conditions(*chains):
        left, right = (Side(_condition(source, notation)) for source in sources)
        question.links.append(Link(left, "=", right))
    elif equals is not None or has_law:
        _add_against(question, *chains)
    else:
        _add_equations(question, chains[0])
    if len(question.links) > MAX_LINKS:
        raise InputError(f"a check may have at most {MAX_LINKS} links")
    return question


def _surveyed(sources: list[Any], assume: list[Any], has_law: bool) -> Notation:
    """Each formula is read knowing the others, which settle what ``xy`` or ``r(1 - x)`` means."""
    # The I of LaTeX's \beta S I is that of beta*S*I, unless Symbol('I') sets the two apart.
    is_typed = all(isinstance(source, str) and "Symbol(" not in source for source in sources)
    constants = CONSTANTS.keys() - ({"E", "I"} if is_typed else set())
    names = {x.name for x in _survey(sources, Notation()) if x.name not in constants}
    names |= {"eta"} if has_law else set()
    # Beside x and y, a word xy is their product.
    names -= {x for x in names if names - {x} >= set(letters(x)) and x.isalpha()}
    notation = Notation(symbols=names)
    for text in (source for source in (*sources, *assume) if isinstance(source, str)):
        notation.see(text[:10_000])
    _survey(sources, notation)
    _survey_assumptions(assume, notation)
    if has_law:  # A probability holds numbers alone: eta, and the parameters of the law.
        factors = {x for x, holds in notation.brackets.items() if ARGUMENT not in holds}
        notation.alone |= {sp.Symbol("eta"), *(x for x in factors if x.is_Symbol)}
    return notation


def _survey_assumptions(assume: list[Any], notation: Notation) -> None:
    """``N > 0`` may speak of a function N, but ``k = 2`` and ``d real`` speak of numbers."""
    stated = replace(notation, alone=set())
    for source in assume:
        if isinstance(source, str) and (words := re.fullmatch(IN_WORDS, source.strip()[:200])):
            source = words["names"].replace(",", "+")
        _survey([source], stated)
        with suppress(InputError):
            equations = [c for c in read_assumptions(source, stated) if c.is_Equality]
            notation.alone |= {c.lhs for c in equations if c.lhs.is_Symbol}
    notation.assumed |= stated.alone


def _survey(sources: list[Any], notation: Notation) -> set[sp.Symbol]:
    """The symbols that stand alone in the sources."""
    for source in sources:
        if isinstance(source, str):
            survey(source, notation)
        else:
            with suppress(InputError):
                value = read_any(source)
                notation.alone |= value.free_symbols
                for term in value.atoms(sp.core.function.AppliedUndef):
                    notation.declare_function(terms.stem(term))
    return {x for x in notation.alone if x.is_Symbol}


def chains_of(source: Any, notation: Notation) -> list[Chain]:
    """The chains of a text that has been surveyed, or of a SymPy object. All must be readable."""
    if not isinstance(source, str):
        value = _from_sympy(read_any(source, notation, plain=False))
        if isinstance(value, sp.Equality):
            return [Chain([Side(side) for side in value.args], [Sign("=", "=", 0)])]
        return [Chain([Side(value, str(source))], [])]
    chains = read_chains(source, notation)
    if not chains:
        raise InputError("the formula is empty")
    for chain in chains:
        named = chain.sides[1:] if has_label(chain) else chain.sides  # A label may be unreadable.
        for side in (*named, *chain.where):
            if side.error:
                raise side.error
    return chains


def _from_sympy(value: Any) -> Any:
    """An object as SymPy means it. The judge takes each symbol for a real number."""
    symbols = value.free_symbols - value.atoms(sp.Indexed)
    modules = (type(part).__module__ for part in sp.preorder_traversal(value))
    is_random = any(module.startswith("sympy.stats") for module in modules)
    if is_random or not all(x.is_Symbol and x.is_commutative for x in symbols):
        raise InputError("symbols must be numbers; type matrices and random variables as LaTeX")

    def rule(part: Any) -> Any:
        if isinstance(part, sp.Order):
            return terms.operator("O", part.expr)
        is_idle = isinstance(part, sp.Derivative) and not part.expr.has(*part.variables)
        return sp.S.Zero if is_idle else None

    return terms.rewritten(value, rule)


def _small(sources: list[Any], notation: Notation, values: list[Any]) -> list[sp.Expr]:
    parts = [p for s in sources for p in (s.split(",") if isinstance(s, str) else [s])]
    found = [read_formula(part, notation) for part in parts]
    for parameter in found:
        name = 1 / parameter if parameter.is_Pow else parameter
        if not (name.is_Symbol or terms.kind(name)):
            raise InputError("--small takes a name such as s, or 1/N for a large N")
        if not any(value.has(name) for value in values):
            raise InputError(f"the small parameter {formula_text(name)} is not in the formula")
    return found


def _are_conditions(left: list[Chain], right: list[Chain]) -> bool:
    """Whether the two are to be equivalent, and not equal."""
    if left[1:] or right[1:]:
        return True
    (ours,), (theirs,) = left, right
    is_inequality = ours.signs and not ours.is_equation
    if is_inequality or not isinstance(theirs.sides[-1].value, sp.Expr | sp.Tuple | sp.MatrixBase):
        return True
    if len(theirs.signs) != 1:
        return bool(theirs.signs)
    # "P = ..." is a formula with a label, unless the other equation holds that P too.
    stated = ours.sides[1:] if has_label(ours) or not ours.signs else ours.sides
    return not has_label(theirs, *(side.value for side in stated))


def _condition(source: Any, notation: Notation) -> Any:
    if not isinstance(source, str):
        return read_any(source, notation, plain=False)
    with suppress(InputError):
        return sp.And(*read_assumptions(source, notation))
    with suppress(InputError):
        return read_formula(source, notation)
    return read_condition(source, notation)


def _add_against(question: Question, ours: list[Chain], theirs: list[Chain] | None = None) -> None:
    """The links of the formula, and one more to what it should equal: ``theirs``, or a law."""
    chain, *others = ours
    if others:
        raise InputError("give one formula, not several equations, to hold against a law")
    if chain.signs and not chain.is_equation:
        raise InputError("expected a formula on each side, not a condition")
    target = theirs[0].sides[-1] if theirs else None
    if theirs and theirs[0].signs:
        question.remarks.append(_passed_over(theirs[0].sides[0]))
    where = _where(question, chain) + (_where(question, theirs[0]) if theirs else ())
    is_named = _is_named(question, chain, target.value if target else None)
    _add_links(question, chain, is_named, where)
    question.links.append(Link(chain.sides[-1], "=", target, where))


def _add_equations(question: Question, chains: list[Chain]) -> None:
    """What stands among several chains and is no equation is kept, to be shown as not judged."""
    for chain in chains:
        first, last = chain.sides[0], chain.sides[-1]
        if chain.is_equation and (first.value is not None or chain.signs[1:]):
            _add_equation(question, chain)
        elif chains[1:] and last.text:
            question.links.append(Link(first, chain.signs[0].kind if chain.signs else "", last))
    if not question.links or any(chain.joined_by in ("implies", "iff") for chain in chains):
        raise InputError(NO_TARGET)


def _add_equation(question: Question, chain: Chain) -> None:
    """A name and one value make a link, since there is nothing else to check."""
    is_named, where = _is_named(question, chain), _where(question, chain)
    if not is_named or chain.signs[1:]:
        _add_links(question, chain, is_named, where)
        return
    ((name, sign, value),) = chain.links
    if name.text in ("E", "I"):
        name = Side(sp.Symbol(name.text), name.text)
    question.links.append(Link(name, sign.kind, value, where, name.value.is_Symbol))


def _add_links(
    question: Question, chain: Chain, is_named: bool, where: tuple[sp.Basic, ...]
) -> None:
    """A chain that begins with a name, or with its sign, is checked from its second side."""
    if is_named:
        question.remarks.append(_passed_over(chain.sides[0]))
    links = chain.links[1:] if is_named or chain.sides[0].value is None else chain.links
    question.links += [Link(left, sign.kind, right, where) for left, sign, right in links]


def _is_named(question: Question, chain: Chain, target: Any = None) -> bool:
    """Whether the first side is a label to which no assumption gives a value."""
    return has_label(chain, target) and not _has_value(chain.sides[0], question)


def _passed_over(label: Side) -> str:
    name = " ".join(label.text.split())[:60] if label.text else formula_text(label.value)
    return f"{name} is taken as a name for what follows, and is not checked."


def _has_value(side: Side, question: Question) -> bool:
    """Whether an assumed equation says what this name is."""
    value = side.value.expr if isinstance(side.value, sp.Derivative) else side.value
    if value is None:
        return False
    names = _names(value)
    equations = [c for c in conjuncts(question.assumptions) if c.is_Equality]
    return any(names & _names(c.lhs) or c.has(value) for c in equations)


def _names(value: sp.Expr) -> set[str]:
    """What a name or a term is about: the f of ``f(2)`` or ``f'(x)``, the p of ``p_t``."""
    if value.is_Symbol:
        return {value.name, value.name.partition("_")[0] + "_"}
    if terms.is_applied(value):
        return {value.name}
    return _names(value.args[0]) if terms.kind(value) and value.args else set()


def _where(question: Question, chain: Chain) -> tuple[sp.Basic, ...]:
    """The conditions beside the chain. Its comments and limits go into the question."""
    question.remarks += [f'The words "{words[:80]}" are passed over.' for words in chain.comments]
    question.small += tuple(x for x in chain.small if x not in question.small)
    found = []
    for side in chain.where:
        parts = side.value if isinstance(side.value, sp.Tuple) else [side.value]
        if any(is_scalar(part) and not part.is_Symbol for part in parts):
            raise InputError(f"expected a condition, such as 0 < x < 1, not {side.text[:60]!r}")
        found += [part for part in parts if not part.is_Symbol]  # "for all x" says nothing.
    return tuple(found)
