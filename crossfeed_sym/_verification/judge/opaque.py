"""Judging formulas with opaque terms: a pass must hold whatever they mean.

Each term gives way to a symbol of its own. An identity in those symbols is an identity. A witness
in them counts only if they are plainly free, since the terms may be related.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._core.factoring import cancels, factor_list
from crossfeed_sym._core.spelling import name_parts
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._formulas.terms import ALL, BINDERS, is_opaque, is_operator, kind, rewritten
from crossfeed_sym._verification.judge import definitions, sizes
from crossfeed_sym._verification.judge.definitions import Link
from crossfeed_sym._verification.judge.record import Judgement

Compare = Callable[[Any, Any, tuple[sp.Basic, ...]], Judgement]


class StandIns:
    """A symbol for each opaque term, named as the term is written."""

    def __init__(self) -> None:
        self.terms: dict[sp.Symbol, sp.Expr] = {}

    def symbol(self, term: sp.Expr) -> sp.Symbol:
        for symbol, known in self.terms.items():
            if _is_same(term, known):
                return symbol
        name = formula_text(self.restored(term))
        while sp.Symbol(name) in self.terms or name_parts(name):
            name += " "
        self.terms[sp.Symbol(name)] = term
        return sp.Symbol(name)

    def restored(self, expr: Any) -> Any:
        for symbol, term in reversed(self.terms.items()):
            expr = expr.xreplace({symbol: term})
        return expr

    def frozen(self, link: Link) -> Link:
        """Operators are closed first, so that no rule of calculus reaches into them."""
        lengths, running = {ALL}, set()
        for part in sp.preorder_traversal(sp.Tuple(link.sides, *link.assumptions)):
            if variables := terms.variables(part):
                running |= {term for term in part.atoms(AppliedUndef) if term.has(*variables)}
            if isinstance(part, sp.Sum | sp.Product):
                lengths |= sp.Tuple(*part.limits).free_symbols

        def rule(part: Any) -> Any:
            is_open = part in running or part.has(*lengths)
            return self.symbol(part) if terms.is_closed(part) and not is_open else None

        return link.mapped(lambda expr: rewritten(expr, rule))

    def replaced(self, expr: Any) -> Any:
        def rule(part: Any) -> Any:
            if isinstance(part, sp.Integral | sp.Sum) and _is_unknown(part):
                return self.linear(part)
            is_whole = isinstance(part, (*BINDERS, sp.Derivative, sp.Subs)) and _is_unknown(part)
            return self.symbol(part) if kind(part) or is_whole else None

        return rewritten(expr, rule)

    def linear(self, whole: sp.Expr) -> sp.Expr:
        """A sum or an integral term by term, with constant factors outside."""
        body, limits = whole.function, whole.limits
        found = []
        for part in sp.Add.make_args(sp.expand_mul(sp.expand_multinomial(body))):
            outside, inside = part.as_independent(*whole.variables, as_Add=False)
            rest = whole.func(inside, *limits)
            found.append(
                self.replaced(outside) * (self.symbol(rest) if _is_unknown(rest) else rest)
            )
        return sp.Add(*found)


def _is_unknown(expr: sp.Basic) -> bool:
    return is_opaque(expr) or bool(expr.has(ALL))


def _is_same(a: sp.Expr, b: sp.Expr) -> bool:
    if a == b or a.func != b.func or len(a.args) != len(b.args):
        return bool(a == b)
    if kind(a):
        pairs = zip(a.args, b.args, strict=True)
        return all(x == y or _is_same(x, y) or cancels(x - y) for x, y in pairs)
    return isinstance(a, BINDERS[:3]) and bool(a.as_dummy() == b.as_dummy())


def prepared(left: Any, right: Any, assumptions: Iterable[sp.Basic]) -> tuple[Link, StandIns]:
    """The link with all that is known put in, and its operators closed."""
    stand_ins = StandIns()
    link = stand_ins.frozen(definitions.with_definitions(left, right, assumptions))
    return definitions.differentiated(link), stand_ins


def needs_care(*exprs: Any) -> bool:
    return any(is_opaque(e) or e.has(sp.Derivative, sp.Indexed, ALL) for e in exprs)


def whatever_they_mean(link: Link, stand_ins: StandIns, compare: Compare) -> Judgement:
    """The verdict on a prepared link. Sums of unknown length are tried at several sizes."""
    whole = link.mapped(sizes.written_out)
    judgement = _judged(whole, stand_ins, compare, link if whole != link else None)
    if judgement.verdict != "undecided" or not (tried := sizes.to_try(link)):
        return judgement
    found = []
    for size, instance in tried:
        at_size = _judged(instance, stand_ins, compare, link)
        if at_size.witness and ALL in size and sizes.has_stated_length(link):
            return Judgement("undecided", "it depends on the range of a sum that states none")
        if witness := at_size.witness:
            place = {"terms" if x == ALL else x.name: str(n) for x, n in size.items()}
            return replace(at_size, witness=replace(witness, point=place | dict(witness.point)))
        if not at_size.holds:
            return judgement
        found.append(at_size.digits)
    digits = min(filter(None, found), default=None)
    largest = max(max(size.values()) for size, _ in tried)
    return Judgement(
        "agrees", f"equal at {len(tried)} sizes up to {largest}, for any terms", digits
    )


def _judged(link: Link, stand_ins: StandIns, compare: Compare, summed: Link | None) -> Judgement:
    """``summed`` is the link before its sums were written out, if any were."""
    present = sorted(link.sides.atoms(AppliedUndef), key=sp.default_sort_key)
    conditions = definitions.for_every_term(link.assumptions, present)
    plain = link._replace(assumptions=tuple(conditions)).mapped(stand_ins.replaced)
    judgement = compare(plain.left, plain.right, plain.assumptions)
    if not judgement.witness:
        return judgement
    essential = _essential(plain)
    used = {x: stand_ins.restored(x) for x in plain.sides.free_symbols & stand_ins.terms.keys()}
    tied = _tied(conditions, stand_ins)
    doubtful = [
        x
        for x, term in used.items()
        if x in essential and (_head(term) in tied or not _is_free(x, used, plain, summed))
    ]
    if summed:
        doubtful += _related_to_sums(essential - used.keys(), used, summed)
    if chances := [x for x, term in used.items() if is_operator(term, "P", "V", "Var", "var")]:
        ranges = [(x > 0) & (x < 1) for x in chances]  # A witness must be a value they can have.
        judgement = compare(plain.left, plain.right, (*plain.assumptions, *ranges))
        doubtful += chances * (not judgement.witness)
    if not doubtful:
        return judgement
    names = sorted({x.name.strip() for x in doubtful}, key=lambda name: (len(name), name))
    listed = ", ".join(name[:60] for name in names[:4]) + ", ..." * bool(names[4:])
    return Judgement("undecided", f"it depends on what is meant by {listed}")


def _essential(link: Link) -> set[sp.Symbol]:
    """The symbols on which the difference of the sides depends."""
    if not all(map(terms.is_scalar, link.sides)):
        return set(link.sides.free_symbols)
    _, factors = factor_list(link.left - link.right)
    return set().union(*(factor.free_symbols for factor, _ in factors))


def _tied(conditions: list[sp.Basic], stand_ins: StandIns) -> set[Any]:
    """The functions and sequences of which an assumption may say more than is being used."""
    found = set()
    for condition in conditions:
        inside = stand_ins.restored(condition).atoms(AppliedUndef)
        is_general = any(term.free_symbols for term in inside if kind(term) != "operator")
        if is_general and (len(inside) > 1 or isinstance(condition, sp.Equality)):
            found |= set(map(_head, inside))
    return found


def _head(term: sp.Expr) -> Any:
    if isinstance(term, sp.Derivative) or is_operator(term, "call"):
        return _head(term.args[0])
    return term.func


def _is_free(x: sp.Symbol, used: dict[sp.Symbol, sp.Expr], link: Link, summed: Link | None) -> bool:
    """Whether the term stands on both sides, and nothing else that is written could fix it."""
    term, others = used[x], [other for y, other in used.items() if y != x]
    if summed and kind(term) == "sequence":
        return all(side.has(term.func) for side in summed.sides)
    if not all(side.has(x) for side in link.sides):
        return False
    inner = term.expr if isinstance(term, sp.Derivative) else term
    if any(other.has(inner) and kind(other) == "operator" for other in others):
        return False
    if kind(inner) == "sequence":
        return True
    if kind(inner) == "function":
        return all(call == inner for other in others for call in other.atoms(inner.func))
    is_simple = kind(term) == "operator" and all(_is_name(a) for a in term.args)
    return is_simple and not any(other.free_symbols & term.free_symbols for other in others)


def _is_name(argument: sp.Expr) -> bool:
    is_plain = terms.is_applied(argument) or is_operator(argument, "|", "==")
    return bool(argument.is_Symbol or is_plain)


def _related_to_sums(
    symbols: set[sp.Symbol], used: dict[sp.Symbol, sp.Expr], summed: Link
) -> list[sp.Symbol]:
    """Names that may stand for a mean or a total, or for the number of terms."""
    stems = {terms.stem(term)[0].lower() for term in used.values() if kind(term) == "sequence"}

    def is_related(x: sp.Symbol) -> bool:
        is_one_sided = not all(side.has(x) for side in summed.sides)
        stem, accent, _ = name_parts(x.name) or ("", "", "")
        return is_one_sided or bool(accent) or stem.lower() in stems

    return sorted(filter(is_related, symbols), key=str)
