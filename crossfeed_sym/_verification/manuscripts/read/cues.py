"""What the words beside a formula suggest. They never make a step pass or fail by themselves."""

import re

from crossfeed_sym._verification.manuscripts.find.pieces import Formula

APPROXIMATE = re.compile(
    r"approx|small|\blarge|\bweak|\brare|neglect|neglig|ignor|\bdrop|\border\b|-order|lineari[sz]"
    r"|taylor|close to|\bnear|roughly|\blimit\b|asymptot|leading",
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
SENTENCE_END = re.compile(r"(?<![ .]\w)(?<!eq)(?<!Eq)(?<!eqn)[.?!]\s")


def lead_in(formula: Formula, sentences: int = 1) -> str:
    return " ".join(SENTENCE_END.split(formula.before.rstrip(" \n.:"))[-sentences:])


def around(formula: Formula) -> str:
    return f"{lead_in(formula, 2)} {SENTENCE_END.split(formula.after + ' ')[0]}"


def is_named(formula: Formula) -> bool:
    """Whether the nearest such word before it is like "where", and not like "if"."""
    return _last(NAMING, formula) > _last(SUPPOSING, formula)


def is_supposed(formula: Formula) -> bool:
    return _last(SUPPOSING, formula) > max(_last(NAMING, formula), len(lead_in(formula)) - 16)


def _last(words: re.Pattern[str], formula: Formula) -> int:
    return max((match.end() for match in words.finditer(lead_in(formula))), default=-1)
