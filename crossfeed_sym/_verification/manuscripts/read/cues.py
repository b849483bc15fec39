"""What the words beside a formula suggest. They never make a step pass or fail by themselves."""

import re

from crossfeed_sym._verification.manuscripts.find.pieces import Formula

APPROXIMATE = re.compile(
    r"approx|small|\blarge|\bweak|\brare|neglect|neglig|ignor|\bdrop|\border\b|-order|lineari[sz]"
    r"|taylor|close to|\bnear|roughly|\blimit\b|asymptot|leading|\\(?:ll|gg)\b|[≪≫]"
    r"|(?:\\to|\\rightarrow|→)\s*(?:0|\\infty|∞)",
    re.I,
)
SOLVING = re.compile(r"\bsol(?:v|ution)|rearrang|re-arrang|integrat(?:es|ing)|iterat", re.I)
SPECIAL = re.compile(
    r"\b(?:if|when|unless|case|suppos\w+|assum\w+|sett?(?:ing)?|put(?:ting)?|tak(?:e|ing)|instead"
    r"|choos\w+|rescal\w+|scal(?:ed?|ing)|\w*dimension\w*)\b",
    re.I,
)
CONDITION = re.compile(
    r"equilibri|steady|stationary|fixed point|\b(?:solve|sett?(?:ing)?|equat(?:e|ing)"
    r"|condition|requir\w+|must|satisf\w+|if|when|such that|suppos\w+)\b",
    re.I,
)
AT_REST = re.compile(r"equilibri|steady|stationary|fixed point|rest point", re.I)
DENIED = re.compile(
    r"\b(?:wrong(?:ly)?|false|incorrect(?:ly)?|mistake\w*|erroneous\w*|contradict\w+|absurd"
    r"|not (?:true|hold|the case))\b",
    re.I,
)
NAMING = re.compile(
    r"\b(?:where|with|let(?:ting)?|defin\w+|denot\w+|writ\w+|recall\w*|since|because|here|as)\b",
    re.I,
)
SUPPOSING = re.compile(r"\b(?:if|when|whenever|unless|at|for|case|set|setting)\b", re.I)
CASE = re.compile(r"=|\b(?:otherwise|else)\b|\{[\s(]*in\b", re.I)  # In words beside a row.
# Words set beside a row, with the rest of that row. The reader itself follows an "if" or a "for".
ANNOTATION = re.compile(
    r"(?:\\q?quad|&|\\[; ]|,)[\s(]*(\\(?:text\w*|[mh]box|mathrm)\s*\{"
    r"(?![\s,]*(?:and|or|for|if|when|where|with|as)\s*[}$])[^{}]*[a-z]{2}.*?)(?=\\\\|$)",
    re.S,
)
SENTENCE_END = re.compile(r"(?<![ .]\w)(?<!eq)(?<!Eq)(?<!eqn)[.?!]\s")


def lead_in(formula: Formula, sentences: int = 1) -> str:
    return " ".join(SENTENCE_END.split(formula.before.rstrip(" \n.:"))[-sentences:])


def within(formula: Formula) -> str:
    """The words of a display itself: beside its rows, and between them."""
    return " ".join([*ANNOTATION.findall(formula.text), formula.between])


def around(formula: Formula) -> str:
    return f"{lead_in(formula, 2)} {within(formula)} {SENTENCE_END.split(formula.after + ' ')[0]}"


def is_qualified(formula: Formula) -> bool:
    """Whether its own words may state a condition, as "at equilibrium" or "since a = b" do."""
    words = within(formula)
    return any(cue.search(words) for cue in (CASE, SPECIAL, SUPPOSING, AT_REST))


def is_named(formula: Formula) -> bool:
    """Whether the nearest such word before it is like "where", and not like "if"."""
    return _last(NAMING, lead_in(formula)) > _last(SUPPOSING, lead_in(formula))


def is_supposed(formula: Formula) -> bool:
    words = lead_in(formula)
    return _last(SUPPOSING, words) > max(_last(NAMING, words), len(words) - 16)


def is_case(formula: Formula, offset: int) -> bool:
    """Whether a condition in the formula follows an "if" or a "for", and not a "where"."""
    words = formula.text[:offset]
    return _last(SUPPOSING, words) > _last(NAMING, words)


def _last(pattern: re.Pattern[str], words: str) -> int:
    return max((match.end() for match in pattern.finditer(words)), default=-1)
