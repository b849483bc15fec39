"""Opaque terms: what a formula names without saying what it is.

Each is an undefined SymPy function, and so equal only to itself with equal arguments. Its name
tells its kind: ``f`` is a function, ``p_`` a sequence, and ``E[]`` an operator, which acts on what
is written and not on its value.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from crossfeed_sym._core.spelling import identity, letters, name_parts

ALL = sp.Symbol("...")  # The number of terms in a sum that states no range.
TIME = sp.Symbol("t")
DOTS = {"dot": 1, "ddot": 2}  # The order of each as a derivative.
ARRAYS = ("mathbf", "vec", "transpose", "matmul")  # Their products do not commute.
TRANSPARENT = ("call", "at", "O", "o")  # These operators act on values after all.
BINDERS = (sp.Integral, sp.Sum, sp.Product, sp.Limit)
MOMENTS = ("E", "P", "V", "Var", "var", "Cov", "cov", "mean")
LABEL = re.compile(
    "m(?:ax|in)|tot|eff|cri|opt|ini|obs|est|ext|int|res|mut|ref|rel|abs|avg|mean|net|out|new|old"
    "|pre|post|env|true|end|fin|inf|lim|sat|thr|ibd|eq$"
)

# SymPy 1.14 holds an empty product to be both positive and not, and asks in a random order.
getattr(sp.Product, "_prop_handler", {}).pop("extended_nonpositive", None)


class Partial(sp.Derivative):
    """A derivative that was written with a round d."""


def function(name: str, *arguments: sp.Expr) -> sp.Expr:
    return sp.Function(name)(*arguments)


def sequence(stem: str, *indices: sp.Expr) -> sp.Expr:
    return sp.Function(f"{stem}_")(*indices)


def operator(name: str, *arguments: Any) -> sp.Expr:
    return sp.Function(f"{name}[]")(*map(quoted, arguments))


def prose(words: str) -> sp.Expr:
    """Words may speak of an index, so they depend on each letter that stands alone in them."""
    named = sorted(set(re.findall(r"(?<![A-Za-z'])[A-Za-z](?![A-Za-z])", words)))
    return operator(f"text:{' '.join(words.split())}", *map(sp.Symbol, named))


def called(head: sp.Expr, *arguments: Any) -> sp.Expr:
    if head.is_Symbol:
        return function(head.name, *map(quoted, arguments))
    return operator("call", head, *arguments)


def quoted(value: Any) -> sp.Expr:
    """An event or a list as an argument, where nothing may settle or reorder it."""
    if is_scalar(value):
        return value
    if isinstance(value, sp.core.relational.Relational):
        return operator(value.rel_op, *value.args)
    if value.is_Atom:
        return prose(str(value))
    return operator("," if isinstance(value, sp.Tuple) else type(value).__name__, *value.args)


def kind(expr: Any) -> str:
    """The word function, sequence or operator; for anything else, the empty string."""
    if not isinstance(expr, AppliedUndef):
        return ""
    return {"_": "sequence", "]": "operator"}.get(expr.name[-1], "function")


def stem(term: sp.Expr) -> str:
    return str(term.name.removesuffix("[]" if kind(term) == "operator" else "_"))


def is_operator(expr: Any, *names: str) -> bool:
    return kind(expr) == "operator" and stem(expr) in names


def is_scalar(value: Any) -> bool:
    """Whether it is one formula, and no condition, list or matrix."""
    return isinstance(value, sp.Expr) and not value.is_Matrix


def is_applied(expr: Any) -> bool:
    """Whether it is a function at a place, or a term of a sequence."""
    return kind(expr) in ("function", "sequence")


def is_closed(expr: Any) -> bool:
    """Whether it is an operator that no value may enter."""
    return kind(expr) == "operator" and stem(expr) not in TRANSPARENT


def without_marks(head: sp.Expr) -> tuple[sp.Expr, int]:
    """What stands under the primes or dots, and how many they are."""
    order = 0
    while is_operator(head, "prime", *DOTS):
        head, order = head.args[0], order + DOTS.get(stem(head), 1)
    return head, order


def is_opaque(expr: Any) -> bool:
    return isinstance(expr, sp.Basic) and bool(expr.has(AppliedUndef))


def is_array(expr: Any) -> bool:
    """Whether this is a vector or a matrix, by its type face."""
    return is_opaque(expr) and any(is_operator(t, *ARRAYS) for t in expr.atoms(AppliedUndef))


def rewritten(expr: Any, rule: Callable[[Any], Any]) -> Any:
    """From the outside in: each part for which the rule gives something is replaced by it."""
    if (new := rule(expr)) is not None:
        return new
    if expr.is_Matrix:
        return expr.applyfunc(lambda entry: rewritten(entry, rule))
    parts = [rewritten(part, rule) for part in expr.args]
    return expr if tuple(parts) == expr.args else expr.func(*parts)


def indexed_by(body: sp.Expr, index: sp.Symbol) -> sp.Expr:
    """The body of a sum over i, in which ``x_i`` and ``A_ij`` are terms of sequences."""
    known = _arities([body])

    def term(name: str, subscript: str) -> sp.Expr | None:
        pieces = [p for part in subscript.split("_") for p in _pieces(part)]
        is_wrights = name == "F" and subscript in ("st", "is", "it")
        if is_wrights or identity(index.name) not in map(identity, pieces):
            return None
        counts = [*sorted(known[name]), subscript.count("_") + 1 if "_" in subscript else 0]
        counts += [1] * name.islower()  # x_{2i} has one index, and A_{2i} two.
        found = next(filter(None, (_indices(subscript, n) for n in [*counts, len(pieces)])))
        own = {x: index for x in sp.Tuple(*found).free_symbols if same(x, index)}
        return sequence(name, *found).xreplace(own)

    return _subscripts_replaced(body, term)


def as_sequences(exprs: Sequence[Any]) -> list[Any]:
    """The expressions with ``p_t`` as ``p[t]``, if p is a sequence in any of them."""
    exprs = [
        e.replace(sp.Indexed, lambda base, *indices: sequence(base.name, *indices)) for e in exprs
    ]
    known = _arities(exprs)

    def term(name: str, subscript: str) -> sp.Expr | None:
        found = next(filter(None, (_indices(subscript, n) for n in sorted(known[name]))), None)
        return sequence(name, *found) if found else None

    return [_subscripts_replaced(expr, term) for expr in exprs] if any(known.values()) else exprs


def same(a: sp.Symbol, b: sp.Symbol) -> bool:
    return identity(a.name) == identity(b.name)


def _arities(exprs: Collection[Any]) -> dict[str, set[int]]:
    found = defaultdict(set)
    for term in set().union(*(expr.atoms(AppliedUndef) for expr in exprs)):
        if kind(term) == "sequence":
            found[stem(term)].add(len(term.args))
    return found


def _subscripts_replaced(expr: Any, term: Callable[[str, str], sp.Expr | None]) -> Any:
    bound = {x for e in expr.atoms(sp.Derivative, sp.Integral, sp.Sum) for x in e.variables}

    def rule(part: Any) -> sp.Expr | None:
        is_named = (part.is_Symbol and part not in bound) or kind(part) == "function"
        parts = name_parts(part.name) if is_named else None
        if not parts or not parts[2]:
            return None
        head = term(("lam" if parts[0] == "lambda" else parts[0]) + parts[1], parts[2])
        if head is None or part.is_Symbol:
            return head
        return called(head, *(rewritten(argument, rule) for argument in part.args))

    return rewritten(expr, rule)


def _pieces(part: str) -> list[str]:
    is_spoken = re.search("[^aeiou\\d][aeiou][^aeiou\\d]", part) and len(letters(part)) == len(part)
    if LABEL.match(part) or (is_spoken and not set(part) <= set("ijklmnt")):
        return [part]
    return [p for run in re.findall(r"\d+|\D+", part) for p in letters(run) or [run]]


def _indices(subscript: str, count: int) -> list[sp.Expr] | None:
    """So many indices, if the subscript can be cut so: ``ij``, ``12``, ``2n`` or ``12_t``."""

    def value(piece: str) -> sp.Expr:
        if piece == "oo":
            return sp.oo
        return sp.Integer(piece) if piece.isdigit() else sp.Symbol(piece)

    def index(part: str) -> sp.Expr | None:
        pieces = [part] if part == "oo" else _pieces(part)
        if len(pieces) == 1 or (len(pieces) == 2 and pieces[0].isdigit()):
            return sp.Mul(*map(value, pieces))
        return None

    parts = subscript.split("_")
    pieces = [piece for part in parts for piece in _pieces(part)]
    for cut in (parts, pieces, list(subscript) if subscript.isdigit() else []):
        found = list(map(index, cut))
        if len(found) == count and None not in found:
            return found
    return None


def defined(expr: Any, name: sp.Expr, value: sp.Expr) -> Any:
    """The expression with a definition put in, once.

    ``f(x)`` or ``p[t]`` is defined for all its arguments; any other name only as it stands. The
    value of a symbol does not enter an operator: from p = 1/2 nothing follows for Var(p).
    """
    is_general = is_applied(name) and all(x.is_Symbol for x in name.args)

    def rule(part: Any) -> Any:
        if part == name:
            return value
        if is_general and part.func == name.func and len(part.args) == len(name.args):
            if value.has(part) and not part.free_symbols & name.free_symbols:
                return part  # The N(0) of N(t) = N(0)*exp(r*t).
            given = [rewritten(argument, rule) for argument in part.args]
            return _at(value, dict(zip(name.args, given, strict=True)))
        if name.is_Symbol and is_closed(part):
            return part
        return part if name in variables(part) else None

    return rewritten(expr, rule)


def _at(value: sp.Expr, point: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The value at a point whose symbols its own integrals and sums must not capture."""
    incoming = sp.Tuple(*point.values()).free_symbols
    if any(incoming & set(variables(part)) for part in value.atoms(*BINDERS)):
        value = value.as_dummy()
    return value.subs(point, simultaneous=True)


def variables(expr: Any) -> Sequence[sp.Basic]:
    """The variables of this integral, sum, product, limit or derivative."""
    if isinstance(expr, sp.Limit) or is_operator(expr, "at"):
        return expr.args[1:2]
    return expr.variables if isinstance(expr, (*BINDERS, sp.Derivative, sp.Subs)) else ()


def all_variables(expr: sp.Basic) -> set[sp.Basic]:
    """Those of all its parts."""
    return {x for part in sp.preorder_traversal(expr) for x in variables(part)}
