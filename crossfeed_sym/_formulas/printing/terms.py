"""Opaque terms, as text and as LaTeX."""

from collections.abc import Callable

import sympy as sp

from crossfeed_sym._formulas.terms import is_operator, kind, stem

# For each operator: its form as text, and as LaTeX. A capital is an operand in brackets.
FORMS = {
    "E": ("E[#a]", r"\mathbb{E}\left[#a\right]"),
    "P": ("P(#a)", r"\mathbb{P}\left(#a\right)"),
    "V": ("V[#a]", r"\mathbb{V}\left[#a\right]"),
    "O": ("O(#a)", r"O\left(#a\right)"),
    "o": ("o(#a)", r"o\left(#a\right)"),
    "[]": ("[#1]", "[#1]"),
    ",": ("#a", "#a"),
    "mean": ("<#1>", r"\left\langle #1 \right\rangle"),
    "norm": ("||#1||", r"\left\| #1 \right\|"),
    "prime": ("#A'", "#A'"),
    "label": ("#A^{(#2)}", "{#A}^{(#2)}"),
    "sub": ("#A[#r]", "#A_{#r}"),
    "call": ("#A(#r)", "#A(#r)"),
    "power": ("#A**(#2)", "{#A}^{#2}"),
    "/": ("(#1)/(#2)", r"\frac{#1}{#2}"),
    "at": ("(#1 at #2 = #3)", r"\left. #1 \right|_{#2 = #3}"),
    "where": ("(#1 at #2)", r"\left. #1 \right|_{#2}"),
    "Not": ("not (#1)", r"\neg (#1)"),
    "nabla": ("nabla(#a)", r"\nabla #A"),
    "d": ("d(#1)", r"\mathrm{d}#A"),
    "transpose": ("#A^T", r"{#A}^{\top}"),
    **{name: (f"#A^{{{s}}}", f"{{#A}}^{{{s}}}") for name, s in (("plus", "+"), ("minus", "-"))},
    "star": ("#A^{*}", "{#A}^{*}"),
    **{name: (f"{name}(#1)", f"{{#A}}^{{\\{name}}}") for name in ("dagger", "circ")},
    **{name: (f"{name}(#1)", f"\\{name}{{#1}}") for name in ("dot", "ddot", "vec", "check")},
    **{name: (f"{name}(#1)", f"\\{name}{{#1}}") for name in ("underline", "breve", "mathbb")},
    **{name: (f"{name}(#1)", f"\\{name}{{#1}}") for name in ("mathcal", "mathfrak")},
    **{name: (f"{name}(#1)", f"\\wide{name}{{#1}}") for name in ("hat", "tilde")},
    "bar": ("bar(#1)", r"\overline{#1}"),
    "mathbf": ("bold(#1)", r"\boldsymbol{#1}"),
    "mathscr": ("mathscr(#1)", r"\mathcal{#1}"),
}
BETWEEN = {
    **{"==": ("=", "="), "!=": ("!=", r"\ne"), "<": ("<", "<"), ">": (">", ">")},
    **{"<=": ("<=", r"\le"), ">=": (">=", r"\ge"), "|": ("|", r"\mid")},
    **{"cap": ("and", r"\cap"), "cup": ("or", r"\cup")},
    **{"And": ("and", r"\text{ and }"), "Or": ("or", r"\text{ or }")},
}
PRODUCTS = {"matmul": ("@", ""), "inner": (".", r"\cdot"), "cross": ("x", r"\times")}
CHANGES = {"Delta": r"\Delta", "delta": r"\delta", "D": "D"}


class Writer:
    """``write`` prints a formula, and ``words`` what was typed as text."""

    def __init__(self, write: Callable[..., str], words: Callable[[str], str], latex: bool) -> None:
        self.write, self.words, self.latex = write, words, latex

    def term(self, term: sp.Expr) -> str:
        name, parts = stem(term), term.args
        if kind(term) != "operator":
            head, inside = self.write(sp.Symbol(name)), ", ".join(map(self.index, parts))
            if kind(term) == "function":
                return f"{head}({inside})"
            star = "^{*}" * head.endswith("^{*}")
            return (
                f"{head.removesuffix(star)}_{{{inside}}}{star}"
                if self.latex
                else f"{head}[{inside}]"
            )
        if name.startswith("text:"):
            return self.words(name.removeprefix("text:"))
        if name in BETWEEN or name in PRODUCTS:
            write = self.write if name in ("|", *list(BETWEEN)[:6]) else self.operand
            return f" {(BETWEEN | PRODUCTS)[name][self.latex]} ".join(map(write, parts))
        if name in (*CHANGES, "under", "above", "int"):
            return self.scripted(name, parts)
        general = (f"{name}(#a)", f"\\operatorname{{{name}}}\\left(#a\\right)")
        return self.filled(FORMS.get(name, general)[self.latex], parts)

    def index(self, part: sp.Expr) -> str:
        """A shift comes last: t + 1."""
        shift, rest = part.as_coeff_Add()
        is_shifted = rest != 0 and shift > 0 and not rest.could_extract_minus_sign()
        return f"{self.write(rest)} + {self.write(shift)}" if is_shifted else self.write(part)

    def scripted(self, name: str, parts: tuple[sp.Expr, ...]) -> str:
        if name == "int":
            form = ("int(#a)", "\\int" + "_{#3}" * bool(parts[2:]) + r" #A \, d#2")
        elif name in CHANGES:
            script = "_{#2}" * bool(parts[1:])
            form = (f"{name}{script}(#1)", f"{CHANGES[name]}{script} #A")
        else:
            script = f"{'_' if name == 'under' else '^'}{{{self.write(parts[1])}}}"
            whole = self.write(parts[0])
            place = whole.find("\\left") if self.latex and kind(parts[0]) == "operator" else -1
            return (
                whole[:place] + script + whole[place:]
                if place > 0
                else f"{self.operand(parts[0])}{script}"
            )
        return self.filled(form[self.latex], parts)

    def operand(self, part: sp.Expr) -> str:
        is_loose = is_operator(part, *BETWEEN, *PRODUCTS, *CHANGES, "d", "int")
        is_whole = (
            (kind(part) and not is_loose) or part.is_Symbol or (part.is_Integer and part >= 0)
        )
        return self.write(part) if is_whole else f"({self.write(part)})"

    def filled(self, form: str, parts: tuple[sp.Expr, ...]) -> str:
        first, *others = form.split("#")
        for other in others:
            if other[0] in "ar":
                first += ", ".join(map(self.write, parts[other[0] == "r" :]))
            else:
                first += (
                    self.operand(parts[0])
                    if other[0] == "A"
                    else self.write(parts[int(other[0]) - 1])
                )
            first += other[1:]
        return first
