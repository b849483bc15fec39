"""Bare LaTeX in the papers' notation, which the reader takes back as the same formula."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

import sympy as sp

from crossfeed_sym._core.spelling import ACCENTS, GREEK, SUBSCRIPTED, letters, name_parts
from crossfeed_sym._formulas.printing.order import chain, is_negative, is_quotient, quotient, terms
from crossfeed_sym._formulas.printing.terms import Writer
from crossfeed_sym._formulas.terms import ALL, Partial, is_opaque, is_operator, kind

ESCAPES = {c: f"\\{c}" for c in "#$%&_{}"} | {
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"},
    **{"−": "-", "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "ß": r"\ss{}"},
    **{"ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "ł": r"\l{}", "Ł": r"\L{}", '"': "''"},
    **{"≤": r"$\le$", "≥": r"$\ge$", "×": r"$\times$", "±": r"$\pm$", "∞": r"$\infty$"},
}
DIACRITICS = dict(
    zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327\u030b", "`'^~\"rvcH", strict=True)
)
OPERATORS = ("log", "exp", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth")
HEADS = {name: f"\\{name}" for name in OPERATORS} | {
    **{f"a{name}": f"\\arc{name}" for name in ("sin", "cos", "tan")},
    **{f"a{name}": f"\\{name}^{{-1}}" for name in ("sinh", "cosh", "tanh", "coth")},
    **{
        "gamma": r"\Gamma",
        "uppergamma": r"\Gamma",
        "zeta": r"\zeta",
        "Min": r"\min",
        "Max": r"\max",
    },
}
FENCES = {"Abs": ("|", "|"), "floor": (r"\lfloor ", r"\rfloor"), "ceiling": (r"\lceil ", r"\rceil")}
RELATIONS = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">"}
ATOMS = {sp.pi: r"\pi", sp.E: "e", sp.I: r"\mathrm{i}", sp.oo: r"\infty", -sp.oo: r"-\infty"}
ATOMS |= {sp.true: r"\text{true}", sp.false: r"\text{false}"}
CONNECTIVES = {sp.And: r"\text{ and }", sp.Or: r"\text{ or }", sp.Implies: r"\Rightarrow"}
# These reach to the end of the term, so as a factor they stand last or in brackets.
OPEN_ENDED = (sp.Sum, sp.Product, sp.Derivative, sp.Limit)


def escape_latex(text: object) -> str:
    """Text that stays text in a LaTeX document, in ASCII."""
    return "".join(map(_escape, unicodedata.normalize("NFC", str(text))))


def _escape(character: str) -> str:
    if character in ESCAPES:
        return ESCAPES[character]
    if character.isascii() or character.isspace():
        return character if character.isascii() and character.isprintable() else " "
    base, *marks = list(unicodedata.normalize("NFKD", character))
    if base.isascii() and not marks:
        return _escape(base)
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in DIACRITICS:
        return f"\\{DIACRITICS[marks[0]]}{{{base}}}"
    *kind, name = unicodedata.name(base, "?").replace("LAMDA", "LAMBDA").split()
    name = name.capitalize() if "CAPITAL" in kind else name.lower()
    return f"$\\{name}$" if "GREEK" in kind and name in GREEK else f"U+{ord(character):04X}"


def symbol(name: str) -> str:
    parts = name_parts(name)
    if parts is None:
        return f"\\text{{{escape_latex(name)}}}"
    stem, accent, subscript = parts
    if stem in GREEK:
        head = f"\\{stem}"
    elif len(stem) > 1 or name in ("e", "E", "I"):  # Plain, these would read as constants.
        head = f"\\mathit{{{stem}}}"
    else:
        head = stem
    if accent in ACCENTS:
        head = f"\\{ACCENTS[accent]}{{{head}}}"
    head += f"_{{{','.join(map(_subscript, subscript.split('_')))}}}" if subscript else ""
    return head + "^{*}" * (accent == "star")


def _with_superscript(text: str, superscript: str) -> str:
    """TeX takes no second superscript straight after a star."""
    return text + "{}" * bool(superscript and text.endswith("^{*}")) + superscript


def _subscript(text: str) -> str:
    def word(match: re.Match[str]) -> str:
        pieces = letters(match[0])
        if len(pieces) > 2 or "lam" in pieces or "lamda" in pieces:
            return f"\\mathrm{{{match[0]}}}"
        return "".join(f"\\{piece} " if piece in GREEK else piece for piece in pieces).strip()

    return re.sub("[A-Za-z]+", word, text)


def decimal_latex(text: str) -> str:
    mantissa, _, exponent = text.partition("e")
    return mantissa + (rf" \times 10^{{{int(exponent)}}}" if exponent else "")


def bracket(inside: str, left: str = "(", right: str = ")") -> str:
    if left == "|" or re.search(r"\\(frac|int|sum|prod|begin|binom|left)", inside):
        return f"\\left{left}{inside}\\right{right}"
    return f"{left}{inside}{right}"


def latex(expr: Any) -> str:
    if expr.is_Symbol:
        return symbol(expr.name)
    if expr.is_Atom and expr in ATOMS:
        return ATOMS[expr]
    if expr.is_Integer:
        return str(Decimal(expr.p))  # str() of a long int is refused by default.
    if expr.is_Rational or (is_quotient(expr) and not expr.is_Matrix):
        return signed(expr)
    if kind(expr):
        return Writer(latex, lambda words: f"\\text{{{escape_latex(words)}}}", True).term(expr)
    for type_, printer in PRINTERS:
        if isinstance(expr, type_):
            return printer(expr)
    return str(sp.latex(expr, symbol_names={s: symbol(s.name) for s in expr.atoms(sp.Symbol)}))


def signed(term: sp.Expr, first: bool = True) -> str:
    """A term of a sum, with the sign that joins it to those before."""
    sign = ("-" if first else "- ") if is_negative(term) else ("" if first else "+ ")
    above, below = quotient(term)
    if not below:
        return sign + product(above)
    # Logarithms and integrals stand beside the fraction, as the papers print them.
    beside = [
        f for f in above if f.has(sp.log, sp.Integral, sp.Piecewise, *OPEN_ENDED) and not f.is_Add
    ]
    above = [f for f in above if f not in beside]
    if not above and not any(f.has(sp.Integral, sp.Piecewise, *OPEN_ENDED) for f in beside):
        above, beside = beside, []
    top, bottom = (latex(f[0]) if len(f) == 1 else product(f) for f in (above or [sp.S.One], below))
    return f"{sign}\\frac{{{top}}}{{{bottom}}}" + (f" {product(beside)}" if beside else "")


def product(factors: Sequence[sp.Expr]) -> str:
    written = ""
    for place, item in enumerate(factors):
        text = factor(item, last=place == len(factors) - 1)
        is_call = written.endswith((r"\Gamma", r"\zeta")) and text.startswith(("(", r"\left("))
        needs_dot = is_call or text[0].isdigit() or text.startswith(r"\frac")
        written += (r" \cdot " if needs_dot else " ") * bool(written) + text
    return written


def needs_brackets(item: sp.Expr, last: bool = True) -> bool:
    return bool(item.is_Add or is_negative(item) or (isinstance(item, OPEN_ENDED) and not last))


def factor(item: sp.Expr, last: bool = True) -> str:
    return bracket(latex(item)) if needs_brackets(item, last) else latex(item)


def script(expr: sp.Expr) -> str:
    """An exponent or a limit, where a simple fraction is better set with a slash."""
    above, below = quotient(expr)
    simple = all(f.is_Atom or (f.is_Pow and f.base.is_Atom) for f in above + below)
    if len(below) != 1 or not simple:
        return latex(expr)
    return f"{'-' * is_negative(expr)}{product(above)}/{latex(below[0])}"


def _power(expr: sp.Pow) -> str:
    base, exponent = expr.args
    if exponent.is_Rational and exponent.p == 1 and exponent.q < 10:
        return f"\\sqrt{f'[{exponent.q}]' * (exponent.q > 2)}{{{latex(base)}}}"
    if type(base).__name__ in OPERATORS[:1] + OPERATORS[2:] and exponent.is_Integer:
        return f"{head(base)[0]}^{{{latex(exponent)}}}{bracket(latex(base.args[0]))}"
    if kind(base) in ("function", "sequence") or is_operator(base, "dot", "ddot", "[]"):
        return _with_superscript(latex(base), f"^{{{script(exponent)}}}")
    bare = base.is_Symbol or base.is_NumberSymbol or (base.is_Integer and base >= 0)
    text = latex(base) if bare or isinstance(base, sp.Abs) else bracket(latex(base))
    return _with_superscript(text, f"^{{{script(exponent)}}}")


def head(call: sp.Expr) -> tuple[str, Sequence[sp.Expr]]:
    """How a function is written before its bracket, and the arguments that go inside."""
    name, arguments = type(call).__name__, call.args
    if isinstance(call, sp.core.function.AppliedUndef):
        return symbol(name), arguments
    if name == "Heaviside":
        arguments = call.pargs
    for letter, known in SUBSCRIPTED.items():
        if name == known:
            x, *order = arguments if name == "LambertW" else arguments[::-1]
            return f"\\operatorname{{{letter}}}_{{{script(*order or [sp.S.Zero])}}}", [x]
    return HEADS.get(name) or f"\\operatorname{{{escape_latex(name)}}}", arguments


def _function(call: sp.Expr) -> str:
    name, inside = type(call).__name__, call.args[0]
    if name == "exp" and len(script(inside)) < 60 and not inside.has(sp.Integral, sp.Piecewise):
        return f"e^{{{script(inside)}}}"
    if name in FENCES:
        return bracket(latex(inside), *FENCES[name])
    if name == "binomial":
        return f"\\binom{{{latex(inside)}}}{{{latex(call.args[1])}}}"
    if name == "factorial":
        return (latex(inside) if inside.is_Symbol else bracket(latex(inside))) + "!"
    written, arguments = head(call)
    return written + bracket(", ".join(map(latex, arguments)))


def operator(expr: sp.Expr) -> tuple[str, sp.Expr, str]:
    """An integral, sum, derivative or limit: what stands before its body, the body, what after."""
    body = expr.args[0]
    if isinstance(expr, sp.Limit):
        _, x, point, side = expr.args
        mark = "" if point.is_infinite or side.name == "+-" else f"^{{{side.name}}}"
        return f"\\lim_{{{latex(x)} \\to {script(point)}{mark}}}", body, ""
    if isinstance(expr, sp.Derivative):
        is_explicit = not is_opaque(body) and body.has(*expr.variables)
        is_partial = isinstance(expr, Partial) or (is_explicit and len(body.free_symbols) > 1)
        d = r"\partial" if is_partial else "d"
        below = " ".join(
            f"{d} {_with_superscript(latex(x), _raised(n))}" for x, n in expr.variable_count
        )
        return f"\\frac{{{d}{_raised(expr.derivative_count)}}}{{{below}}}", body, ""
    if isinstance(expr, sp.Integral):
        ends = [f"_{{{script(r[1])}}}^{{{script(r[2])}}}" if r[2:] else "" for r in expr.limits]
        d = r"\mathrm{d}" if any(s.name == "d" for s in expr.atoms(sp.Symbol)) else "d"
        after = "".join(f" \\, {d}{latex(x)}" for x in expr.variables)
        return " ".join(f"\\int{end}" for end in reversed(ends)), body, after
    sign = r"\sum" if isinstance(expr, sp.Sum) else r"\prod"
    kept, empty = (body.args[0][1], body.args[-1][0]) if body.is_Piecewise else (sp.true, None)
    is_bare = all(tuple(limits[1:]) == (1, ALL) for limits in expr.limits)
    if is_bare and len(body.args) == 2 and empty == int(sign == r"\prod") and kept.is_Relational:
        return f"{sign}_{{{latex(kept)}}}", body.args[0][0], ""
    signs = [sign + _range(*limits) for limits in expr.limits]
    return " ".join(reversed(signs)), body, ""


def _range(index: sp.Expr, low: sp.Expr, high: sp.Expr) -> str:
    if high == ALL:
        return f"_{{{latex(index)}{f'={script(low)}' * (low != 1)}}}"
    return f"_{{{latex(index)}={script(low)}}}^{{{script(high)}}}"


def _raised(order: sp.Expr) -> str:
    return "" if order == 1 else f"^{{{latex(order)}}}"


def _operator(expr: sp.Expr) -> str:
    before, body, after = operator(expr)
    if isinstance(expr, sp.Derivative) and (body.is_Symbol or kind(body)):
        return before.replace("}{", f" {latex(body)}}}{{", 1)
    if isinstance(expr, sp.Derivative) and body.is_Mul and is_opaque(body):
        return f"{before} {bracket(latex(body))}"
    return f"{before} {guard_d(factor(body), after)}{after}"


def guard_d(text: str, after: str) -> str:
    """In an integrand, a symbol d is set so that it cannot be taken for a differential."""
    return (
        re.sub(r"(?<![A-Za-z\\{])d(?= )|(?<=\{)d(?= )", r"\\mathit{d}", text)
        if "mathrm" in after
        else text
    )


def where(condition: sp.Basic) -> str:
    return r"\text{otherwise}" if condition == sp.true else rf"\text{{for }} {latex(condition)}"


def _cases(expr: sp.Piecewise) -> str:
    rows = r" \\ ".join(f"{latex(value)} & {where(condition)}" for value, condition in expr.args)
    return rf"\begin{{cases}} {rows} \end{{cases}}"


def _logic(expr: sp.Basic) -> str:
    if links := chain(expr):
        return f"{latex(links[0])} {RELATIONS[links[1].rel_op]} {latex(links[1].rhs)}"
    parts = [bracket(latex(p)) if is_compound(p, expr) else latex(p) for p in expr.args]
    return f" {CONNECTIVES[expr.func]} ".join(parts)


def is_compound(part: sp.Basic, whole: sp.Basic) -> bool:
    """Whether a part of a condition needs brackets."""
    if isinstance(whole, sp.Implies):
        return isinstance(part, sp.Implies)
    return part.func in CONNECTIVES and not chain(part)


def _matrix(matrix: sp.MatrixBase) -> str:
    if matrix.cols > 10:  # The most that pmatrix takes.
        return latex(sp.Tuple(*(sp.Tuple(*row) for row in matrix.tolist())))
    rows = r" \\ ".join(" & ".join(map(latex, row)) for row in matrix.tolist())
    return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}"


PRINTERS: list[tuple[Any, Callable[[Any], str]]] = [
    (sp.MatrixBase, _matrix),
    (sp.Add, lambda e: " ".join(signed(t, first=not i) for i, t in enumerate(terms(e)))),
    (sp.Pow, _power),
    (sp.Piecewise, _cases),
    ((sp.Integral, *OPEN_ENDED), _operator),
    (
        sp.core.relational.Relational,
        lambda r: f"{latex(r.lhs)} {RELATIONS[r.rel_op]} {latex(r.rhs)}",
    ),
    (tuple(CONNECTIVES), _logic),
    (sp.Not, lambda e: r"\neg " + bracket(latex(e.args[0]))),
    (sp.Tuple, lambda e: bracket(", ".join(map(latex, e)))),
    (sp.NumberSymbol, lambda e: f"\\mathrm{{{e}}}"),
    (sp.Float, lambda e: decimal_latex(sp.sstr(e, full_prec=False))),
    (sp.CRootOf, lambda e: r"\operatorname{RootOf}" + bracket(f"{latex(e.expr)}, {e.index}")),
    (sp.Order, lambda e: "O" + bracket(latex(e.expr))),
    ((sp.Function, sp.Min, sp.Max), lambda e: _function(e) if _is_plain_call(e) else sp.latex(e)),
]


def _is_plain_call(call: sp.Basic) -> bool:
    return all(isinstance(argument, sp.Expr) for argument in call.args)
