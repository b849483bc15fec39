"""Markdown, Quarto and R Markdown, rewritten line for line as the LaTeX that matters to us."""

import re

BALANCED = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*\}"
DEFINITION = (
    r"\\(?:(?:re)?newcommand|providecommand|DeclareMathOperator|def)\*?"
    rf"(?:\{{\\\w+\}}|\\\w+)(?:\[[^\]\n]*\]|\#\d|[ ])*{BALANCED}"
)
WITHIN = r"(?:(?!\n[ \t]*\n).)"  # Any character of the same paragraph.
IN_DISPLAY = r"(?!\n[ \t]*\n\s*(?:\#|[A-Za-z]{2,}[ ,]))."  # An empty line, but no new paragraph.
PART = re.compile(
    rf"""(?P<front>\A---[ ]*\n.*?\n(?:---|\.\.\.)[ ]*$)
    |^[ \t>]*(?P<fence>(?P<bar>`{{3,}}|~{{3,}})(?P<info>[^\n`]*)\n(?P<code>.*?)
        (?:^[ \t>]*(?P=bar)|\Z))
    |(?P<comment><!--.*?(?:-->|\Z))
    |(?P<html><(?P<tag>pre|code|script|style)\b.*?(?:</(?P=tag)>|\Z))
    |(?P<indented>(?<=\n\n)(?:(?:[ ]{{4}}|\t)[^\n]*\n)+)
    |(?P<quoted>\$`[^`\n]+`\$)
    |(?P<span>(?P<ticks>`{{1,3}}){WITHIN}{{1,999}}?(?P=ticks))
    |(?P<display>\$\$(?P<body>(?:{IN_DISPLAY}){{0,20000}}?)\$\$
        (?:\s*\{{\#(?P<label>[\w:.-]+)[^}}\n]*\}})?)
    |(?P<latex>\\begin\{{(?P<name>[a-zA-Z]+\*?)\}}.{{0,20000}}?\\end\{{(?P=name)\}}|{DEFINITION}
        |\\\[(?:(?!\\\[){WITHIN}){{0,20000}}?\\\]|\\\({WITHIN}{{0,999}}?\\\)|\\(?:input|include)\{{[^}}\n]*\}}
        |\$(?![\s$])(?:\\.|(?!\n[ \t]*\n)[^$\\`]|`r[ ][^`\n]*`){{1,999}}?(?<!\s)\$(?!\d))
    |(?P<unclosed>\$\$|\\begin\{{[a-zA-Z]+\*?\}})
    |(?P<include>\{{\{{<[ ]*include[ ]+(?P<file>[^>\n]+?)[ ]*>\}}\}})
    |(?P<heading>^\#{{1,6}}[ ]|^(?:===+|---+)[ ]*$)
    |(?P<caption>!\[(?P<words>[^\]\n]{{0,2000}})\])
    |(?P<other>\\[^\n]?|[$%{{}}])""",
    re.S | re.X | re.M,
)
ITEM = re.compile(r"\s|[-*+:]\s|\(?\w{1,3}[.)]\s")


def as_latex(text: str) -> str:
    return PART.sub(_rewritten, text)


def _rewritten(part: re.Match[str]) -> str:
    whole, kind = part[0], part.lastgroup
    blank = "\n" * whole.count("\n")
    if kind == "front":
        return "\n".join("".join(re.findall(DEFINITION, line)) for line in whole.split("\n"))
    if kind == "fence":
        return _fenced(part["info"].strip(), part["code"]) or blank
    if kind == "comment":
        steering = re.match(r"<!--+\s*(crossfeed:.*?)\s*--+>", whole, re.S)
        return (f"\\crossfeed{{{' '.join(steering[1].split())}}}" if steering else "") + blank
    if kind == "indented":  # Code, unless it goes on with an item of a list.
        above = part.string[max(0, part.start() - 5000) : part.start()].rstrip("\n")
        is_text = ITEM.match(above.rpartition("\n\n")[2]) or whole.lstrip().startswith("$$")
        return as_latex(whole) if is_text else blank
    if kind == "display":
        label = f"\\label{{{part['label']}}}" if part["label"] else ""
        body = _mathematics(part["body"])
        return f"$${body}{label}$$" + "\n" * (len(blank) - body.count("\n"))
    simple = {
        "latex": _mathematics(whole),
        "unclosed": whole,
        "quoted": whole.replace("`", ""),
        "include": "\\input{" + (part["file"] or "").strip("\"'") + "}",
        "heading": r"\section ",
        "caption": f"\\caption{{{as_latex(part['words'] or '') if kind == 'caption' else ''}}}",
    }
    return simple.get(kind or "", " " + blank)


def _fenced(info: str, code: str) -> str:
    if info in ("math", "{math}"):
        return f"$$\n{_mathematics(code)}$$"
    if info in ("{=latex}", "{=tex}"):
        return f"\n{code}"
    if child := re.search(r"""\bchild\s*[=:]\s*["']?([^"'\s,(){}]+)""", f"{info}\n{code[:200]}"):
        return f"\\input{{{child[1]}}}\n" + "\n" * code.count("\n") if "." in child[1] else ""
    return ""


def _mathematics(text: str) -> str:
    """Without the marks of a quotation, with bookdown's labels, and with no paragraph's end."""
    text = re.sub(r"\(\\#(eq:[\w:/-]+)\)", r"\\label{\1}", text)
    if re.fullmatch(r"[^\n]*(?:\n *>[^\n]*)+\n?", text):
        text = re.sub(r"\n *>", "\n", text)
    return re.sub(r"\n(?=[ \t]*\n)", "\n%", text)
