import pytest

from crossfeed_sym import InputError
from crossfeed_sym._verification.manuscripts.find.pieces import Formula, Gap, Steering
from crossfeed_sym._verification.manuscripts.find.walk import find


@pytest.fixture
def found(tmp_path):
    def pieces(text, name="paper.tex", **others):
        for other, content in others.items():
            path = tmp_path / other.replace("__", "/").replace("_", ".")
            path.parent.mkdir(exist_ok=True)
            path.write_text(content, encoding="utf-8")
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return find([tmp_path / name])[0]

    return pieces


def formulas(pieces):
    return [(p.place().line, "".join(p.text.split())) for p in pieces if isinstance(p, Formula)]


def texts(pieces):
    return [text for _, text in formulas(pieces)]


def gaps(pieces):
    return [p.message for p in pieces if isinstance(p, Gap)]


def test_every_way_to_open_a_formula(found):
    source = r"""$a$$b$ \(c\) $$d$$
\[e\] \begin{equation*}f\end{equation*} \begin{math}g\end{math}
\begin{alignat}{2}h\end{alignat} \begin{IEEEeqnarray}{rCl}i\end{IEEEeqnarray}
\begin{subequations}\begin{gather}j \text{ if $k$}\end{gather}\end{subequations} 5\$ \\[2pt]"""
    assert formulas(found(source)) == [
        *[(1, letter) for letter in "abcd"],
        *[(2, letter) for letter in "efg"],
        (3, r"\begin{align}h\end{align}"),
        (3, r"\begin{eqnarray}i\end{eqnarray}"),
        (4, r"\begin{gather}j\text{if$k$}\end{gather}"),
    ]


def test_what_is_not_typeset_is_not_found(found):
    source = r"""% $a$
50\% $b$ \verb|$c$| \url{x%y} $d$ \begin{verbatim} $e$ % \end{verbatim}
\begin{comment} $f$ \end{comment} \iffalse $g$ \ifx ab \fi $h$ \else $i$ \fi
\newif\iflong \longtrue \iflong $j$ \else $k$ \fi $l \iff m % + n
$ \newcommand{\note}[1]{} \note{$o$} \replaced{$p$}{$q$}
\end{document} $r$"""
    assert texts(found(source)) == ["b", "d", "i", "j", r"l\iffm", "p"]


@pytest.mark.parametrize(
    ("definition", "use", "expanded"),
    [
        (
            r"\newcommand{\f}[2]{\frac{#1}{#2}}",
            r"\f ab + \f{\f12}{c}",
            r"\frac{a}{b}+\frac{\frac{1}{2}}{c}",
        ),
        (r"\newcommand*\p[2][n]{#2^{#1}}", r"\p{x} \p[3]{y}", "x^{n}y^{3}"),
        (r"\def\r(#1,#2){#2/#1}", r"\r(a,{b,c})", "{b,c}/a"),
        (r"\DeclareMathOperator*{\V}{Var}", r"\V(X)", r"\operatorname{Var}(X)"),
        (r"\DeclarePairedDelimiter\abs{|}{|}", r"\abs*{x}", r"\left|x\right|"),
        (r"\NewDocumentCommand{\g}{O{2} m}{#1#2}", r"\g{x}", "2x"),
        (r"\let\old\phi \renewcommand{\phi}{\old_0}", r"\phi", r"\phi_0"),
        (r"\def\a{1}\providecommand{\a}{2}\def\b{\ensuremath{\a}\xspace}", r"\b", "1"),
    ],
)
def test_macros(found, definition, use, expanded):
    assert texts(found(f"{definition}\n${use}$")) == [expanded]


def test_macros_may_open_displays_and_keep_the_lines_of_their_arguments(found):
    source = r"""\def\be{\begin{equation}}\def\ee{\end{equation}}
\newenvironment{eq}{\[}{\]}\newcommand{\row}[1]{\be #1 \ee}
\be a \ee \begin{eq} b \end{eq} \row{c
= d}"""
    pieces = found(source)
    assert formulas(pieces) == [(3, "a"), (3, "b"), (3, "c=d")]
    assert pieces[-1].place(pieces[-1].text.index("=")).line == 4


def test_included_files_and_own_packages(found):
    pieces = found(
        "\\usepackage{amsmath,own}\\input{parts/a}\n\\include{gone}\\input parts/b.tex $\\k$",
        own_sty=r"\newcommand{\k}{K}",
        parts__a_tex="\n$a$ \\input{b}",
        parts__b_tex="$b$ \\endinput $c$",
    )
    assert formulas(pieces) == [(2, "a"), (1, "b"), (1, "b"), (2, "K")]
    assert gaps(pieces) == ["gone is missing"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "latin-1", "utf-16"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_encodings(found, encoding, end):
    assert formulas(found(f"café{end}{end}$a × b$".encode(encoding))) == [(3, "a×b")]


def test_labels_belong_to_rows(found):
    rows = r"a=1\label{one}\\ b=2\nonumber\\ =3\label{two}\\ c=4"
    display = found(rf"\begin{{align}}{rows}\end{{align}}")[-1]
    labels = [display.label(display.text.index(f"={k}")) for k in "1234"]
    assert labels == ["one", "two", "two", ""]


def test_markdown(found):
    source = r"""---
title: "$x$"
header-includes:
  - \newcommand{\w}{W}
---
It costs $5 or $6, 10% off {, and $a\w$ `$b$`.

```{r}
d$x = e$y
```
<!-- $c$ -->
<!-- crossfeed: small s -->

    $d$

$$
e

$$ {#eq-e}

- item

    $f$

> $$g
> = h$$

```math
i
```
{{< include _part.qmd >}}
\begin{equation} k (\#eq:k) \end{equation}
"""
    pieces = found(source, "paper.qmd")
    assert formulas(pieces) == [
        (6, "aW"),
        (16, r"e\label{eq-e}"),
        (23, "f"),
        (25, "g=h"),
        (28, "i"),
        (32, r"k\label{eq:k}"),
    ]
    assert [(p.place.line, p.word, p.text) for p in pieces if isinstance(p, Steering)] == [
        (12, "small", "s")
    ]
    assert gaps(pieces) == ["_part.qmd is missing"]


def test_an_unclosed_display_in_markdown_does_not_swallow_the_next(found):
    pieces = found("$$ a = b\n\nThen we have\n\n$$ c $$", "paper.md")
    assert (gaps(pieces), texts(pieces)[-1]) == (["$$ is never closed"], "c")


def test_a_child_document_is_included(found):
    source = "```{r, child='kid.Rmd'}\n```\n$b$"
    assert formulas(found(source, "paper.Rmd", kid_Rmd="$a$")) == [(1, "a"), (3, "b")]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (r"\def\a{\b}\def\b{x\a} \a", r"the macro \a refers to itself"),
        (r"\def\a#1{#1#1} \a\a", r"the macro \a expands to more than 50,000 tokens"),
        (r"\input{paper}", "paper includes itself"),
        (r"\input{../other}", "../other lies outside the manuscript's folder"),
        (r"\begin{align} a = b", r"\begin{align} is never closed"),
        (r"\[ a = b", r"\[ is never closed"),
    ],
)
def test_a_fault_costs_only_its_own_place(found, source, message):
    pieces = found(source + "\n\n$z$")
    assert gaps(pieces) == [message]
    assert texts(pieces)[-1] == "z"


def test_a_link_out_of_the_folder_is_not_followed(tmp_path):
    (tmp_path / "paper").mkdir()
    (tmp_path / "private.tex").write_text("$a$")
    (tmp_path / "paper/link.tex").symlink_to(tmp_path / "private.tex")
    (tmp_path / "paper/main.tex").write_text(rf"\input{{link}} \input{{{tmp_path}/private}}")
    pieces, opened = find([tmp_path / "paper/main.tex"])
    assert (texts(pieces), len(gaps(pieces)), len(opened)) == ([], 2, 1)


@pytest.mark.parametrize(
    ("data", "cause"), [(b"x" * 5_000_001, "5 MB"), (b"a\0b", "not text")], ids=["long", "binary"]
)
def test_files_that_are_refused(found, data, cause):
    with pytest.raises(InputError, match=cause):
        found(data)
