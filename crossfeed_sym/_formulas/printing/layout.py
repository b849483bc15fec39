"""Breaking a long formula into lines that fit the page."""

import re
from collections.abc import Sequence

import sympy as sp

from crossfeed_sym._formulas.printing import latex as bare
from crossfeed_sym._formulas.printing.order import is_negative, is_quotient, quotient, terms
from crossfeed_sym._formulas.printing.width import width
from crossfeed_sym._formulas.terms import kind

PAGE = 325.0  # The text width of the article class, at any of its sizes, scaled to 10 pt.
TALL = 24  # More lines than this may have to break across pages.
TIMES = r"\times "  # Shown only where a line begins between two factors.


def display(expr: sp.Basic, left: str) -> str:
    whole = f"{left} = {bare.latex(expr)}" if left else bare.latex(expr)
    if width(whole) <= PAGE and not expr.is_Piecewise:
        return equation(whole)
    beside = width(left) < 70
    room = PAGE - 15 - (width(left) if beside else 10)
    if expr.is_Piecewise:
        cases = _cases(expr, room)
        if cases.count("\\\\") > TALL:
            rows = _listed(expr, room)
        elif beside or width(f"{left} = {cases}") <= PAGE:
            return equation(f"{left} = {cases}" if left else cases)
        else:
            rows = [cases]
    else:
        rows = lines(expr, room)
    if left:
        rows[0] = f"= {rows[0]}"
    rows = [f"&{row}" if i == 0 else f"&\\quad {row}" for i, row in enumerate(rows)]
    rows = [f"{left} {rows[0]}".strip(), *rows[1:]] if beside else [f"&{left}", *rows]
    newline = " \\displaybreak[0] \\\\\n" if len(rows) > TALL // 2 else " \\\\\n"
    return f"\\begin{{align*}}\n{newline.join(rows)}\n\\end{{align*}}"


def equation(*rows: str) -> str:
    """A display of bare mathematics. Several rows are aligned at the left."""
    if not rows[1:]:
        return f"\\begin{{equation*}}\n{rows[0]}\n\\end{{equation*}}"
    body = " \\\\\n&".join(rows)
    return f"\\begin{{align*}}\n&{body}\n\\end{{align*}}"


def ragged(text: str) -> str:
    """A paragraph in which IDs and long numbers leave TeX few places to break a line."""
    return f"\\begin{{flushleft}}\n{text}\n\\end{{flushleft}}"


def lines(expr: sp.Basic, room: float) -> list[str]:
    rows, used = [""], 0.0
    for part in _parts(expr, room - 40):
        joined = part.removeprefix(TIMES)
        if re.match(r"\d|\\frac", joined):
            joined = part
        size = width(joined)
        if rows[-1] and (used + size > room or rows[-1].endswith(r"\backslash")):
            rows.append(part)
            used = width(part)
        else:
            rows[-1] = f"{rows[-1]} {joined}".lstrip()
            used += size
    return rows


def _parts(expr: sp.Basic, room: float) -> list[str]:
    """The formula in parts, each within the room, between which a line may end."""
    whole = bare.latex(expr)
    if width(whole) <= room + 20 * (not expr.is_Add) or room < 30:
        return [whole]
    if expr.is_Matrix:
        return _parts(sp.Tuple(*(sp.Tuple(*row) for row in expr.tolist())), room)
    if expr.is_Integer and expr >= 0:
        size = int(room / 5)
        *groups, last = (whole[i : i + size] for i in range(0, len(whole), size))
        return [*(f"{group}\\backslash" for group in groups), last]
    if expr.is_Add or expr.is_Rational or is_quotient(expr):
        return [part for i, term in enumerate(terms(expr)) for part in _term(term, i == 0, room)]
    if expr.is_Piecewise:
        return [_cases(expr, room)]
    if expr.is_Relational:
        return _parts(expr.lhs, room) + _wrap(
            f"{bare.RELATIONS[expr.rel_op]} ", _parts(expr.rhs, room)
        )
    if isinstance(expr, sp.Not):
        return _wrap(r"\neg ", _bracketed(expr.args[0], room - 10))
    if expr.func in bare.CONNECTIVES:
        word = f"{bare.CONNECTIVES[expr.func]} "
        each = [
            (_bracketed if bare.is_compound(a, expr) else _parts)(a, room - 20) for a in expr.args
        ]
        return [part for i, parts in enumerate(each) for part in _wrap(word * (i > 0), parts)]
    return _enclosing(expr, room) or [whole]


def _enclosing(expr: sp.Basic, room: float) -> list[str] | None:
    if expr.is_Pow:
        return _wrap("", _bracketed(expr.base, room - 10), f"^{{{bare.script(expr.exp)}}}")
    if isinstance(expr, (sp.Integral, *bare.OPEN_ENDED)):
        before, body, after = bare.operator(expr)
        inner = [bare.guard_d(part, after) for part in _factor(body, room - 15)]
        if width(before + inner[0]) > room + 20 or width(inner[-1] + after) > room + 20:
            return [before, *inner, after] if after else [before, *inner]
        return _wrap(f"{before} ", inner, after)
    if isinstance(expr, sp.Tuple):
        return _listing("", expr, room)
    if isinstance(expr, sp.CRootOf):
        return _listing(r"\operatorname{RootOf}", [expr.expr, sp.Integer(expr.index)], room)
    if isinstance(expr, sp.Function | sp.Min | sp.Max) and kind(expr) in ("", "function"):
        return _listing(*bare.head(expr), room)
    return None


def _listing(head: str, items: Sequence[sp.Basic], room: float) -> list[str]:
    each = [_parts(item, room - 8 - width(head)) for item in items]
    parts = [part for parts in each[:-1] for part in _wrap("", parts, ",")] + each[-1]
    return _wrap(f"{head}\\Bigl(", parts, r"\Bigr)")


def _wrap(before: str, parts: list[str], after: str = "") -> list[str]:
    parts = [before + parts[0], *parts[1:]]
    return [*parts[:-1], parts[-1] + after]


def _bracketed(expr: sp.Basic, room: float) -> list[str]:
    return _wrap(r"\Bigl(", _parts(expr, room - 6), r"\Bigr)")


def _factor(item: sp.Expr, room: float, last: bool = True) -> list[str]:
    if width(whole := bare.factor(item, last)) <= room:
        return [whole]
    return (_bracketed if bare.needs_brackets(item, last) else _parts)(item, room)


def _product(factors: Sequence[sp.Expr], room: float, last: bool = True) -> list[str]:
    each = [_factor(f, room, last and i == len(factors) - 1) for i, f in enumerate(factors)]
    return [part for i, parts in enumerate(each) for part in _wrap(TIMES * (i > 0), parts)]


def _term(term: sp.Expr, first: bool, room: float) -> list[str]:
    if width(whole := bare.signed(term, first)) <= room + 20:
        return [whole]
    sign = "- " if is_negative(term) else "+ " * (not first)
    above, below = quotient(term)
    if not below:
        return _wrap(sign, _product(above, room))
    bottom = bare.latex(below[0]) if len(below) == 1 else bare.product(below)
    if width(bottom) > room:
        under = _parts(below[0], room - 15) if len(below) == 1 else _product(below, room - 15)
        return _wrap(sign, _product(above, room, last=False)) + _wrap(
            r"\Big/ \Bigl(", under, r"\Bigr)"
        )
    count = 0  # The small factors stay above the line.
    while count < len(above) - 1 and width(bare.product(above[: count + 1])) < room / 2:
        count += 1
    top = bare.product(above[:count]) or "1"
    return [f"{sign}\\frac{{{top}}}{{{bottom}}}", *_wrap(TIMES, _product(above[count:], room))]


def _stacked(rows: list[str]) -> str:
    if len(rows) == 1:
        return rows[0]
    body = " \\\\\n&\\quad ".join(rows)
    return f"\\begin{{aligned}} &{body} \\end{{aligned}}"


def _cases(expr: sp.Piecewise, room: float) -> str:
    conditions = [_stacked(_condition(c, room / 2)) for _, c in expr.args]
    room -= max(map(width, conditions)) + 40
    rows = [
        f"\\displaystyle {_stacked(_lines_or_one(value, room))} & {condition}"
        for (value, _), condition in zip(expr.args, conditions, strict=True)
    ]
    return "\\begin{cases}\n" + " \\\\[2ex]\n".join(rows) + "\n\\end{cases}"


def _lines_or_one(expr: sp.Basic, room: float) -> list[str]:
    return [whole] if width(whole := bare.latex(expr)) <= room + 10 else lines(expr, room)


def _condition(condition: sp.Basic, room: float) -> list[str]:
    if width(whole := bare.where(condition)) <= room or condition == sp.true:
        return [whole]
    return _wrap(r"\text{for } ", lines(condition, room - 20))


def _listed(expr: sp.Piecewise, room: float) -> list[str]:
    """Pieces one after the other, since a brace cannot break across pages."""
    rows = []
    for value, condition in expr.args:
        rows += lines(value, room) + _wrap(r"\qquad ", _condition(condition, room - 25), ";")
    return [*rows[:-1], rows[-1].removesuffix(";")]
