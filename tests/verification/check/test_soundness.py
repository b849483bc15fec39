"""Random trees with functions and indices, typeset by hand here and not by our printer."""

import random

import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.core.function import AppliedUndef

from crossfeed_sym import InputError, check
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.reading.chains import read_chains, survey
from crossfeed_sym._formulas.reading.notation import Notation

x, y, t, X = sp.symbols("x y t X")
LEAVES = st.sampled_from(["x", "y", "t", 2, 3]) | st.tuples(
    st.sampled_from(["N", "u", "p", "a", "E", "Var", "label", "Delta", "prime"]), st.integers(1, 2)
)
TREES = st.recursive(
    LEAVES,
    lambda parts: (
        st.tuples(st.sampled_from("+-*/"), parts, parts)
        | st.tuples(st.sampled_from(["square", "f", "g", "mean"]), parts)
    ),
    max_leaves=5,
)
# For each kind of node: its meaning, and its spellings.
NODES = {
    "+": (lambda a, b: a + b, ["(#1 + #2)", r"\left(#1+#2\right)", r"\bigl[#1 + #2\bigr]"]),
    "-": (lambda a, b: a - b, ["(#1 - #2)", "(#1 − #2)", r"\left( #1 - \\ - #2 \right)"]),
    "*": (lambda a, b: a * b, [r"(#1 \cdot #2)", r"(#1 \times #2)", "(#1)(#2)"]),
    "/": (lambda a, b: a / (b**2 + 1), [r"\frac{#1}{(#2)^2+1}", r"{#1 \over (#2)^2+1}"]),
    "square": (lambda a: a**2, ["(#1)^2", r"\left(#1\right)^{2}", "(#1)²"]),
    "f": (lambda a: terms.function("f", a), ["f(#1)", r"f\left(#1\right)", "𝑓(#1)", "{f}(#1)"]),
    "g": (lambda a: terms.function("g", a, y), ["g(#1, y)", r"g\big(#1; y\big)"]),
    "mean": (lambda a: terms.operator("E", X * a), [r"\mathbb{E}[X \cdot #1]", r"E[X \cdot #1]"]),
    "N": (lambda n: terms.function("N", t + n), ["N(t+#1)", r"N \left( t + #1 \right)"]),
    "u": (lambda n: terms.function("u", n), ["u(#1)", r"u\left(#1\right)"]),
    "p": (lambda n: terms.sequence("p", t + n), ["p_{t+#1}", "p[t+#1]", "{p}_{t + #1}"]),
    "a": (lambda n: terms.sequence("a", t, t - n), ["a_{t,t-#1}", "a[t, t-#1]"]),
    "E": (lambda n: terms.operator("E", X**n), ["E[X^#1]", r"\mathbb{E}\left(X^#1\right)"]),
    "Var": (lambda n: terms.operator("Var", n * X), [r"\hbox{Var}(#1 X)", r"{\rm Var}[#1 X]"]),
    "label": (lambda n: terms.operator("label", x, n), ["x^{(#1)}"]),
    "Delta": (lambda n: n * terms.operator("Delta", y), [r"(#1 \Delta y)", "(#1 Δy)"]),
    "prime": (lambda n: n * terms.operator("prime", y), ["(#1 y')", r"(#1 y^{\prime})"]),
}


def meaning(tree):
    if not isinstance(tree, tuple):
        return sp.Symbol(tree) if isinstance(tree, str) else sp.Integer(tree)
    return NODES[tree[0]][0](*map(meaning, tree[1:]))


def typeset(tree, draw):
    if not isinstance(tree, tuple):
        return str(tree)
    first, *rest = draw.choice(NODES[tree[0]][1]).split("#")
    return first + "".join(typeset(tree[int(part[0])], draw) + part[1:] for part in rest)


def at_random(expr, seed):
    """The value with a polynomial of its own for each opaque term, at a random point."""

    def polynomial(term):
        draw = random.Random(f"{seed} {term.name}")
        return draw.randint(1, 99) + sum(draw.randint(1, 99) * a + a**2 for a in term.args)

    draw = random.Random(seed)
    point = {s: sp.Rational(draw.randint(1, 999), 97) for s in (x, y, t, X)}
    return expr.replace(lambda e: isinstance(e, AppliedUndef), polynomial).subs(point)


@settings(max_examples=150)
@given(TREES, st.integers(0, 10**6))
def test_a_tree_reads_back_equal_or_is_refused(tree, seed):
    text, notation = typeset(tree, random.Random(seed)), Notation(latex=True)
    survey(text, notation)
    (chain,) = read_chains(text, notation)
    (side,) = chain.sides
    assert side.error or at_random(side.value, seed) == at_random(meaning(tree), seed), text
    assert not side.error or "ambiguous" in str(side.error), text


def tempting(tree, draw):
    """The tree rearranged, at times by a rule that would hold if functions were factors."""
    if not isinstance(tree, tuple) or (isinstance(tree[1], int) and tree[0].isalpha()):
        return tree
    kind, *parts = tree[0], *(tempting(part, draw) for part in tree[1:])
    if kind in "+*" and draw.random() < 0.7:
        return kind, *reversed(parts)
    if kind == "square":
        return "*", parts[0], parts[0]
    if kind in ("f", "mean") and isinstance(parts[0], tuple) and parts[0][0] in "+-":
        return parts[0][0], (kind, parts[0][1]), (kind, parts[0][2])
    if kind in ("f", "mean") and isinstance(parts[0], tuple) and parts[0][0] == "*":
        return "*", parts[0][1], (kind, parts[0][2])
    return kind, *parts


@settings(max_examples=80)
@given(TREES, st.integers(0, 10**6))
def test_a_pass_holds_for_random_functions(tree, seed):
    draw = random.Random(seed)
    other = tempting(tree, draw)
    is_true = all(at_random(meaning(tree) - meaning(other), seed + k) == 0 for k in range(2))
    try:
        verdict = check(rf"{typeset(tree, draw)} \,", equals=rf"{typeset(other, draw)} \,").verdict
    except InputError:
        return
    assert (verdict in ("proved", "agrees")) == is_true
