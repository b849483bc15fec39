"""Formulas as text, JSON and LaTeX. Each reads back as the same formula."""

import builtins
import keyword
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import sympy as sp
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from crossfeed_sym._core.spelling import CONSTANTS, may_be_product, name_parts
from crossfeed_sym._core.symbols import eta
from crossfeed_sym._formulas.printing.latex import escape_latex, latex
from crossfeed_sym._formulas.printing.layout import display
from crossfeed_sym._formulas.printing.order import (
    chain,
    is_negative,
    is_quotient,
    printable,
    quotient,
    terms,
)
from crossfeed_sym._formulas.printing.terms import Writer
from crossfeed_sym._formulas.terms import kind

__all__ = ["display_latex", "escape_latex", "formula_json", "formula_latex", "formula_text"]


def formula_text(expr: Any) -> str:
    """Plain text in SymPy's spelling, in the order a person would write it."""
    expr = printable(expr)
    names = {symbol.name for symbol in expr.atoms(sp.Symbol)}
    return str(_Text(lambda name: _misread(name, names)).doprint(expr))


def condition_text(condition: sp.Basic, is_inner: bool = False) -> str:
    """As a person writes it: 0 < x <= 1, and x = 2. An inner one stands among others that hold."""
    if isinstance(condition, sp.Contains):
        return f"{condition.args[0]} integer"
    if links := chain(condition):
        return f"{formula_text(links[0])} {links[1].rel_op} {formula_text(links[1].rhs)}"
    if isinstance(condition, sp.And):
        return " and ".join(condition_text(part, True) for part in condition.args)
    if isinstance(condition, sp.Or):
        text = " or ".join(f"({condition_text(part)})" for part in condition.args)
        return f"({text})" if is_inner else text
    if isinstance(condition, sp.Eq | sp.Ne):
        return f" {condition.rel_op.replace('==', '=')} ".join(map(formula_text, condition.args))
    if condition.is_Relational and condition.lhs == eta and condition.rhs.is_Symbol:
        condition = condition.reversed  # SymPy sorts the sides by name.
    return formula_text(condition)


def formula_json(expr: Any) -> str:
    """The same, but a name such as ``gamma`` is marked as a symbol, so that sympify reads it."""
    expr = printable(expr)
    names = {symbol.name for symbol in expr.atoms(sp.Symbol)}

    def is_taken(name: str) -> bool:
        reserved = keyword.iskeyword(name) or name in sp.__all__ or hasattr(builtins, name)
        return reserved or not name_parts(name) or _misread(name, names)

    return str(_Json(is_taken).doprint(expr))


def formula_latex(expr: Any) -> str:
    """Bare mathematics on one line, without dollar signs."""
    return latex(printable(expr))


def display_latex(expr: Any, left: Any = None) -> str:
    """A whole display that fits the page. ``left`` is LaTeX of ours, or an expression."""
    if not isinstance(left, str):
        left = "" if left is None else formula_latex(left)
    return display(printable(expr), left)


def _misread(name: str, names: set[str]) -> bool:
    return name in CONSTANTS or may_be_product(name, names)


class _Text(StrPrinter):
    def __init__(self, is_taken: Callable[[str], bool]) -> None:
        super().__init__({"full_prec": False})
        self.is_taken = is_taken

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return f"Symbol({symbol.name!r})" if self.is_taken(symbol.name) else str(symbol.name)

    def _print_AppliedUndef(self, term: sp.Expr) -> str:
        def write(part: sp.Expr) -> str:  # The E of E(t) needs no mark as a symbol.
            return str(part.name if part.is_Symbol and part not in term.args else self._print(part))

        return Writer(write, lambda words: f'"{words}"', latex=False).term(term)

    def _print_Function(self, call: sp.Expr) -> str:
        return self._print_AppliedUndef(call) if kind(call) else str(super()._print_Function(call))

    def _print_Partial(self, derivative: sp.Derivative) -> str:
        return str(self._print_Derivative(derivative))

    def _print_Rational(self, number: sp.Rational) -> str:
        # str() of a long int is refused by default.
        return f"{Decimal(number.p)}" + (f"/{Decimal(number.q)}" if number.q != 1 else "")

    _print_Integer = _print_Rational

    def _print_Add(self, expr: sp.Add, order: None = None) -> str:
        first, *others = terms(expr)
        signs = ((" - " if is_negative(term) else " + ") + self._unsigned(term) for term in others)
        return self._print_Mul(first) + "".join(signs)

    def _print_Mul(self, expr: sp.Expr) -> str:
        return "-" * is_negative(expr) + self._unsigned(expr)

    def _print_Pow(self, expr: sp.Pow, rational: bool = False) -> str:
        return self._unsigned(expr) if is_quotient(expr) else str(super()._print_Pow(expr))

    def _unsigned(self, term: sp.Expr) -> str:
        above, below = quotient(term)
        top, bottom = (
            "*".join(self.parenthesize(f, PRECEDENCE["Mul"]) for f in side)
            for side in (above, below)
        )
        return top + ("" if not below else f"/({bottom})" if below[1:] else f"/{bottom}")

    def _print_MatrixBase(self, matrix: sp.MatrixBase) -> str:
        return f"Matrix({self._print(matrix.tolist())})"

    def _print_ComplexRootOf(self, root: sp.CRootOf) -> str:
        return f"CRootOf({self._print(root.expr)}, {root.index})"

    def _print_Limit(self, limit: sp.Limit) -> str:
        *arguments, side = limit.args
        return f"Limit({self.stringify(arguments, ', ')}, {side.name!r})"


class _Json(_Text):
    def _print_AppliedUndef(self, term: sp.Expr) -> str:
        is_plain = kind(term) == "function" and not self.is_taken(term.name)
        head = term.name if is_plain else f"Function({term.name!r})"
        return f"{head}({self.stringify(term.args, ', ')})"
