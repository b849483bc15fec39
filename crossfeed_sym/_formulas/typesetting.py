"""Chains of relations as LaTeX, in the order in which they were written."""

import re

from crossfeed_sym._formulas.printing.formula import display_latex, escape_latex, formula_latex
from crossfeed_sym._formulas.printing.latex import RELATIONS
from crossfeed_sym._formulas.printing.layout import PAGE, equation, lines
from crossfeed_sym._formulas.printing.order import printable
from crossfeed_sym._formulas.printing.width import width
from crossfeed_sym._formulas.reading.chains import Chain, Side, Sign

JOINS = {"": r", \qquad", "and": r"\quad \text{and} \quad"}
JOINS |= {"implies": r"\quad \Rightarrow \quad", "iff": r"\quad \Leftrightarrow \quad"}
UNICODE = {"∼": r"\sim", "∝": r"\propto", "≪": r"\ll", "≫": r"\gg"}


def typeset_chains(chains: list[Chain]) -> tuple[str, str]:
    """The bare mathematics on one line, and a whole display that fits the page."""
    bare = " ".join(
        f"{JOINS[chain.joined_by] * bool(place)} {_line(chain)}".strip()
        for place, chain in enumerate(chains)
    ).replace(r" , \qquad", r", \qquad")
    first = chains[0]
    if not chains[1:] and [s.kind for s in first.signs] == ["="] and not _beside(first):
        left, right = first.sides
        if left.value is not None and "." not in right.text and width(_side(left)) < PAGE / 2:
            return bare, display_latex(right.value, _side(left))
    if width(bare) <= PAGE:
        return bare, equation(bare)
    rows = " \\\\\n".join(row for chain in chains for row in _rows(chain))
    return bare, f"\\begin{{align*}}\n{rows}\n\\end{{align*}}"


def _side(side: Side) -> str:
    if side.text in ("E", "I") or re.fullmatch(r"-?\d+\.\d+", side.text):  # A name, or a decimal.
        return side.text
    return "" if side.value is None else formula_latex(side.value)


def _sign(sign: Sign) -> str:
    if sign.kind == "like":
        return UNICODE.get(sign.text, sign.text)
    return {"=": "=", "approx": r"\approx"}.get(sign.kind) or RELATIONS[sign.kind]


def _beside(chain: Chain) -> str:
    limits = [
        f"{formula_latex(*x.free_symbols)} \\to " + ("0" if x.is_Symbol else r"\infty")
        for x in chain.small
    ]
    conditions = r" \text{ and } ".join([*map(_side, chain.where), *limits])
    words = "".join(rf" \qquad \text{{{escape_latex(words)}}}" for words in chain.comments)
    return rf" \quad \text{{for }} {conditions}" * bool(conditions) + words


def _line(chain: Chain) -> str:
    links = zip(chain.signs, chain.sides[1:], strict=True)
    rest = "".join(f" {_sign(sign)} {_side(side)}" for sign, side in links)
    return (_side(chain.sides[0]) + rest + _beside(chain)).strip()


def _rows(chain: Chain) -> list[str]:
    """Each side begins a row, so that no left side is too wide for the alignment."""
    rows = []
    lead = "" if chain.joined_by in ("", "and") else JOINS[chain.joined_by]
    for sign, side in zip([lead, *map(_sign, chain.signs)], chain.sides, strict=True):
        if side.value is not None:
            first, *others = lines(printable(side.value), PAGE - 40)
            rows += [f"&{sign} {first}".replace("& ", "&"), *(f"&\\quad {row}" for row in others)]
    return rows + [f"&{_beside(chain)}"] * bool(_beside(chain))
