"""The ways in which signs are spelt, in plain text, Unicode and LaTeX."""

import unicodedata

from crossfeed_sym._core import spelling

SIGN_NAMES = {
    **{"minus": "-", "times": "*", "slash": "/", "power": "^", "le": "<=", "ge": ">=", "ne": "!="},
    **{"lt": "<", "gt": ">", "eq": "=", "bar": "|", "open": "(", "close": ")"},
    **{"lbrack": "[", "rbrack": "]"},
    **{f"{word}_": word for word in ("and", "or", "not", "in", "for")},
}


def _table(**spellings: str) -> dict[str, str]:
    return {word: SIGN_NAMES.get(k, k) for k, words in spellings.items() for word in words.split()}


SIGNS = {sign: sign for sign in "+-*/^_()[]{}|,;!<>=&"} | _table(
    minus="− – ‐ ‑",
    times=r"× · ⋅ ∗ .* \cdot \times \ast \star \bullet",
    slash=r"÷ ⁄ ∕ ./ \div",
    power="** .^",
    le=r"<= ≤ ⩽ \le \leq \leqslant \leqq",
    ge=r">= ≥ ⩾ \ge \geq \geqslant \geqq",
    ne=r"!= ≠ ~= \ne \neq",
    lt=r"\lt",
    gt=r"\gt",
    eq=r"== := =: ≡ ≔ \equiv \coloneqq \eqqcolon \triangleq",
    approx=r"≈ ≃ \approx \simeq \approxeq \cong \doteq",
    like=r"∼ ∝ ≪ ≫ \sim \propto \ll \gg \lesssim \gtrsim",
    bar=r"\vert",
    mid=r"∣ \mid",
    norm=r"‖ \| \Vert \lVert \rVert",
    open=r"\{ \lbrace",
    close=r"\} \rbrace",
    lbrack=r"\lbrack",
    rbrack=r"\rbrack",
    langle=r"⟨ \langle",
    rangle=r"⟩ \rangle",
    and_=r"and ∧ \wedge \land",
    or_=r"or ∨ \vee \lor",
    cap=r"∩ \cap",
    cup=r"∪ \cup",
    implies=r"implies ⇒ ⟹ \Rightarrow \implies \Longrightarrow \therefore",
    iff=r"iff ⇔ ⟺ \iff \Leftrightarrow \Longleftrightarrow",
    not_=r"not ¬ \neg \lnot",
    in_=r"in ∈ \in",
    notin=r"∉ \notin",
    for_=r"for if when where whenever with as ∀ \forall",
    true="True true otherwise else",
    false="False false",
    frac=r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac",
    binom=r"\binom \dbinom \tbinom",
    over=r"\over",
    choose=r"\choose",
    root=r"√ \sqrt",
    int=r"∫ \int",
    sum=r"∑ \sum",
    prod=r"∏ \prod",
    lim=r"\lim",
    to=r"→ -> \to \rightarrow \longrightarrow",
    d=r"∂ 𝜕 \partial",
    prime=r"' ′ ’ \prime",
    percent=r"\%",
    range="..",
    dots=r"... … ⋯ \dots \ldots \cdots \dotsc \dotsb",
    mark=r"† \dagger \top \intercal \circ",
    **{name: f"\\{name}" for name in ("lvert", "rvert", "lfloor", "rfloor", "lceil", "rceil")},
)
EQUALS, INEQUALITIES = ("=", "approx"), ("<", "<=", ">", ">=")
RELATIONS = (*EQUALS, *INEQUALITIES, "like", "!=")
OPENING = ("(", "[", "{", "lvert", "lfloor", "lceil", "langle", "cases", "matrix")
CLOSING = (")", "]", "}", "rvert", "rfloor", "rceil", "rangle", "done")
LAYOUT = ("newline", "amp", "quad")
# Other symbols that only ever name something.
EMBLEMS = ("venus", "mars", "female", "male")
ACCENTS = {
    **{name: name for name in ("hat", "bar", "tilde", "mathcal", "dot", "ddot", "vec", "check")},
    **{name: name for name in ("mathbb", "mathfrak", "mathscr", "underline", "breve")},
    **{"widehat": "hat", "widetilde": "tilde", "overline": "bar", "cal": "mathcal"},
    **dict.fromkeys(("mathbf", "boldsymbol", "bm", "pmb", "bf", "textbf"), "mathbf"),
    **{"overrightarrow": "vec", "mathds": "mathbb", "mathbbm": "mathbb"},
    **{"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0305": "bar"},
    **{"\u0307": "dot", "\u0308": "ddot", "\u20d7": "vec"},
}
SUFFIXES = {accent: suffix for suffix, accent in spelling.ACCENTS.items()}  # As in xhat.
FACES = {"BOLD": "mathbf", "SCRIPT": "mathcal", "DOUBLE-STRUCK": "mathbb", "FRAKTUR": "mathfrak"}
# They act on what follows, and nothing is known of them.
OPERATORS = {"Pr": "P", "Prob": "P"} | {
    name: name
    for name in (
        *("Var", "var", "Cov", "cov", "Corr", "corr", "Cor", "cor"),
        *("det", "tr", "Tr", "trace", "diag", "rank", "nabla"),
    )
}


def letter(character: str) -> tuple[str, list[str]] | None:
    """The name of a Greek, italic or accented letter, and its accents."""
    base, *marks = list(unicodedata.normalize("NFKD", character.replace("∆", "Δ")))
    words = unicodedata.name(base, "").split()
    if words[:1] == ["GREEK"] and len(words) == 4:
        name = words[-1].replace("LAMDA", "LAMBDA")
        name = name.capitalize() if words[1] == "CAPITAL" else name.lower()
    elif base.isascii() and base.isalpha():
        name = "ell" if character == "ℓ" else base
    else:
        return None
    described = unicodedata.name(character[0], "")
    if "MODIFIER" in described or "ORDINAL" in described or set(marks) - ACCENTS.keys():
        return None
    faces = [face for word, face in FACES.items() if word in described and name != "ell"]
    return name, [*(ACCENTS[mark] for mark in marks), *faces]
