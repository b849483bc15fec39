"""The table of notation: which names are numbers and which are functions, by how they are used.

The look of ``r(1 - x)`` or ``N(t + 1)`` does not tell a product from a function. So all the text
is surveyed first, and read afterwards.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field

import sympy as sp

from crossfeed_sym._core.spelling import identity

# What a bracket after a name holds.
OWN = "the name itself"  # n(1 - n/K)
ARGUMENT = "an argument"  # f(x), x(2), W(s, p), P(X > 0)
DELAY = "a shifted time"  # N(t - tau)
SHIFT = "a shifted symbol"  # u(x + 1)
PRODUCT = "a product"  # u(2x), where a factor would need no bracket
FORMULA = "a formula"  # k(2a + 2b)


@dataclass
class Notation:
    """``latex`` says that all text is LaTeX. Unless ``opaque``, opaque terms are refused.

    ``symbols`` are names in use beside the text. They tell ``xy`` apart, and take the place of a
    constant of the same name.
    """

    latex: bool = False
    opaque: bool = True
    symbols: set[str] = field(default_factory=set)
    alone: set[sp.Expr] = field(default_factory=set)
    assumed: set[sp.Expr] = field(default_factory=set)  # alone, but only in an assumption
    varying: set[sp.Expr] = field(default_factory=set)
    brackets: dict[sp.Expr, set[str]] = field(default_factory=lambda: defaultdict(set))
    labelled: set[sp.Expr] = field(default_factory=set)  # as the x of x^{(2)}
    free_indices: set[str] = field(default_factory=set)  # in a subscript outside any sum over them
    words: set[str] = field(default_factory=set)  # runs of letters, outside commands and \text
    e_alone: bool = False
    matrices: set[sp.Expr] = field(default_factory=set)  # names whose value is a matrix
    valued: set[sp.Expr] = field(default_factory=set)  # constants given another value: e = 0.1
    integrated: sp.Expr | None = None  # the variable of the latest integral
    spellings: dict[object, str] = field(default_factory=dict)

    def see(self, text: str) -> None:
        """What the scanner must know before it can cut the text into tokens."""
        text = re.sub(
            r"\\(?:text\w*|[mh]box|label|tag|begin|end)\s*\{[^{}]*\}|\\[A-Za-z]+", " ", text
        )
        text = re.sub(r"(?<=[\d.])[eE][-+−]?\d+|_\{[^{}]*\}|_\w", " ", text)
        self.words.update(re.findall("[A-Za-z]+", text))
        self.e_alone |= bool(re.search(r"(?<![A-Za-z])e(?![A-Za-z_\d]|[\s}]*(?:\^|\*\*))", text))

    def spelt(self, name: str) -> str:
        """One spelling for ``x1`` and ``x_1``: that of a symbol in use, or else the first seen."""
        if identity(name) not in self.spellings:
            known = sorted(x for x in self.symbols if identity(x) == identity(name))
            self.spellings[identity(name)] = known[0] if known else name
        return self.spellings[identity(name)]

    def declare_function(self, name: str | sp.Expr) -> None:
        head = sp.Symbol(self.spelt(name)) if isinstance(name, str) else name
        self.brackets[head].add(ARGUMENT)
        self.alone.discard(head)

    def is_alone(self, head: sp.Expr) -> bool:
        return head in self.alone or head in self.assumed

    def is_function(self, head: sp.Expr, holds: str, looks_so: bool) -> tuple[bool, bool]:
        """Whether the name acts on this bracket, and whether the other reading is as likely.

        ``looks_so`` is for a name such as f, or a square bracket: it breaks a tie.
        """
        shapes = self.brackets[head] | {holds}
        if holds in (OWN, ARGUMENT):
            return holds == ARGUMENT, False
        if holds == DELAY and (ARGUMENT in shapes or head in self.varying):
            return True, False
        if head in self.alone:
            return ARGUMENT in shapes and holds == SHIFT, ARGUMENT in shapes
        if ARGUMENT in shapes:
            return True, False
        if looks_so or (DELAY in shapes and shapes <= {SHIFT, DELAY}):
            return True, head in self.assumed
        if shapes == {SHIFT} or PRODUCT in shapes:
            return True, True
        return False, False
