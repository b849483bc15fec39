"""Symbols that results share.

They carry no assumptions, so that a user's own ``Symbol("eta")`` is the same symbol.
"""

from collections.abc import Collection

import sympy as sp

eta = sp.Symbol("eta")
# What SymPy's words for a symbol say of it and zero.
DECLARED = {"positive": sp.Gt, "negative": sp.Lt, "nonnegative": sp.Ge, "nonpositive": sp.Le}
DECLARED |= {"nonzero": sp.Ne}
# The signs of left minus right under which a relation holds.
ALLOWED = {
    op: frozenset(sign for sign in (-1, 0, 1) if sp.Rel(sign, 0, op))
    for op in (">", "<", "==", ">=", "<=", "!=")
}


def fresh(name: str, taken: Collection[sp.Symbol]) -> sp.Symbol:
    """The symbol of that name, or with a subscript if a user's symbol has the name."""
    names = (name, *(f"{name}_{n}" for n in range(1, len(taken) + 1)))
    return next(symbol for symbol in map(sp.Symbol, names) if symbol not in taken)


def declared(x: sp.Symbol, plain: sp.Expr) -> list[sp.Basic]:
    """The strongest thing that a user's symbol says of its sign, if any, said of the plain one."""
    return [sign(plain, 0) for word, sign in DECLARED.items() if getattr(x, f"is_{word}")][:1]
