"""Where one equation of a display ends and the next begins."""

import re
from dataclasses import dataclass, field

from crossfeed_sym._formulas.reading.signs import EQUALS, LAYOUT, RELATIONS
from crossfeed_sym._formulas.reading.tokens import Token, depths

WORDS = ("and", "implies", "iff")
PUNCTUATION = (",", ";", ".")
SEPARATORS = (*LAYOUT, *PUNCTUATION, *WORDS)
STATING = (*RELATIONS, "in", "notin")
UNFINISHED = (*STATING, "+", "-", "*", "/", "for", "or", "not", "^", "_")
REPEATED = (*RELATIONS, "+", "-", "*", "/", "for")  # May stand on both sides of a line break.
CONTINUING = (*STATING, "*", "/", "or", "^", "_", "over", "choose")
EQUATION_NUMBER = re.compile(r"\((?:\\text\{)?[A-Z]?[0-9.]*[0-9][a-z]?\}?\)")
UNCLEAR = "it is unclear whether a new equation begins here; align it with &, or put a comma first"


@dataclass
class Statement:
    """``before`` holds the kinds of the tokens that separate it from the last."""

    tokens: list[Token] = field(default_factory=list)
    before: tuple[str, ...] = ()

    def kinds(self) -> list[str]:
        """Those outside all brackets."""
        return [t.kind for t, d in zip(self.tokens, depths(self.tokens), strict=True) if d <= 0]

    @property
    def joined_by(self) -> str:
        """The strongest of the words before it, if there is one."""
        return next((word for word in reversed(WORDS) if word in self.before), "")

    @property
    def states(self) -> bool:
        return any(kind in STATING for kind in self.kinds())

    @property
    def is_comment(self) -> bool:
        kinds = [token.kind for token in self.tokens]
        return "prose" in kinds and set(kinds) <= {"prose", "(", ")", "[", "]", "for"}


def statements(tokens: list[Token], source: str) -> list[Statement]:
    """The statements, without their layout. A condition after "for" is one of its own."""
    gaps, pieces = _pieces(_unwrapped(tokens))
    if pieces[1:] and _is_equation_number(gaps[-1], pieces[-1], source):
        del pieces[-1]
    found: list[Statement] = []
    columns: dict[int, Statement] = {}  # In each, the statement that a later row may continue.
    is_piecewise, cell, last = _is_piecewise(gaps, pieces), 0, Statement()
    for place, (gap, piece) in enumerate(zip(gaps, pieces, strict=False)):
        piece.before = _kinds(gap)
        for kind in piece.before:
            cell = 0 if kind == "newline" else cell + (kind == "amp")
        if found and _resumes(last, piece):  # An align has two cells to a column.
            last = columns[max(column for column in columns if column <= cell // 2)]
        row = _row(gaps[place + 1 :], pieces[place:])
        if found and (is_piecewise or not _begins(last, gap, piece, row)):
            last.tokens = _joined(last, gap, piece, row)
            continue
        if not found or _leads(piece, cell):
            is_first = not found or "newline" in piece.before  # In its row, however far indented.
            columns |= dict.fromkeys((0, cell // 2) if is_first else (cell // 2,), piece)
        found.append(last := piece)
    return [_cleaned(statement, source) for statement in found]


def _is_unfinished(tokens: list[Token]) -> bool:
    """Whether they end with a sign that wants more. The star of ``N^*`` does not."""
    is_script = _kinds(tokens[-2:-1]) in (("^",), ("_",)) and tokens[-1].kind in ("*", "+", "-")
    return tokens[-1].kind in UNFINISHED and not is_script


def _is_annotation(piece: Statement) -> bool:
    """Whether it is a condition or a remark. Plain words that begin a row may be a left side."""
    first = next((token for token in piece.tokens if token.kind != "("), piece.tokens[0])
    if first.kind == "for" or is_condition(piece) or _tends(piece):
        return True
    if "newline" in piece.before:
        return first.kind == "prose" and piece.tokens[0].text.startswith("(")
    return first.kind == "prose" or (piece.states and not set(EQUALS) & set(piece.kinds()))


def _leads(piece: Statement, cell: int) -> bool:
    """Whether the rows below continue this statement, and not the one beside which it stands."""
    is_aligned = cell == 0 or "amp" in piece.before
    return (is_aligned or bool(piece.joined_by)) and not _is_annotation(piece)


def _resumes(last: Statement, piece: Statement) -> bool:
    """Whether the piece begins with a sign after an empty cell, and so goes on from above."""
    first = piece.tokens[0].kind
    is_below = "newline" in piece.before or piece.before.count("amp") > 1
    if not is_below or first not in (*CONTINUING, "+", "-") or _is_unfinished(last.tokens):
        return False
    if _is_annotation(last):
        return True
    if last.states:  # More terms belong to the last equation in their column.
        return first in STATING or "amp" in last.before
    return set(last.before) <= {"amp", "quad"}  # Else it is a left side that awaits its sign.


def _kinds(tokens: list[Token]) -> tuple[str, ...]:
    return tuple(token.kind for token in tokens)


def _is_equation_number(gap: list[Token], piece: Statement, source: str) -> bool:
    """A final ``(3.2a)``, set apart by a wide space, or by punctuation and a space."""
    kinds = set(_kinds(gap))
    if not kinds & {"quad", ".", ","} or gap[-1].end > piece.tokens[0].start:
        return False
    written = source[piece.tokens[0].start : piece.tokens[-1].end]
    is_spaced = "quad" in kinds or source[gap[-1].end] == " "
    return is_spaced and bool(EQUATION_NUMBER.fullmatch(written))


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """A brace around a system of equations is layout, and not a function in pieces."""
    kinds = [t.kind for t in tokens if t.kind not in SEPARATORS]
    if kinds[:1] != ["cases"] or kinds[-1] != "done" or kinds.count("cases") > 1:
        return tokens
    row = kinds[: kinds.index("row")] if "row" in kinds else kinds
    cell = row.index("cell") if "cell" in row else len(row)
    if "=" not in row[: cell + 2]:
        return tokens
    renamed = {"row": "newline", "cell": "amp", "cases": "quad", "done": "quad"}
    return [t._replace(kind=renamed.get(t.kind, t.kind)) for t in tokens]


def _pieces(tokens: list[Token]) -> tuple[list[list[Token]], list[Statement]]:
    """The runs between separators outside all brackets, each with the gap before it."""
    gaps: list[list[Token]] = []
    pieces: list[Statement] = []
    gap: list[Token] = []
    for token, depth in zip(tokens, depths(tokens), strict=True):
        if depth <= 0 and token.kind in SEPARATORS:
            gap.append(token)
            continue
        if gap or not pieces or (depth <= 0 and token.kind == "for"):
            gaps.append(gap)
            pieces.append(Statement())
        gap = []
        pieces[-1].tokens.append(token)
    return gaps, pieces


def _is_piecewise(gaps: list[list[Token]], pieces: list[Statement]) -> bool:
    """``1 + x for x < 0; 1 - x otherwise``."""
    pairs = zip(gaps[1:], pieces[1:], strict=False)
    is_listed = any(";" in _kinds(gap) and not piece.states for gap, piece in pairs)
    return is_listed and any(piece.tokens[0].kind == "for" for piece in pieces)


def _row(gaps: list[list[Token]], pieces: list[Statement]) -> list[Token]:
    """The first piece, with what only alignment separates from it."""
    tokens = list(pieces[0].tokens)
    for gap, piece in zip(gaps[:20], pieces[1:21], strict=False):
        is_bound = _is_unfinished(tokens) or piece.tokens[0].kind in (*CONTINUING, "+", "-")
        kinds = set(_kinds(gap))
        if not is_bound or kinds - set(LAYOUT):
            break
        if "newline" in kinds and piece.tokens[0].kind not in STATING:
            break
        if "newline" in kinds and tokens[0].kind in ("+", "-"):
            break
        tokens += [*gap, *piece.tokens]
    return tokens


def _begins(last: Statement, gap: list[Token], piece: Statement, row: list[Token]) -> bool:
    """Whether the piece begins a statement, by the first rule that applies."""
    kinds, first = set(_kinds(gap)), piece.tokens[0].kind
    if _is_unfinished(last.tokens) or first in CONTINUING:
        return False
    if first == "for" or (piece.is_comment and gap and "newline" not in kinds):
        return last.states or piece.is_comment
    both_state = last.states and Statement(row).states
    if kinds & set(WORDS):  # An "and" may join two conditions.
        return both_state or "and" not in kinds
    if kinds & set(PUNCTUATION):
        return _ends_sentence(last, gap, piece, both_state)
    if first in ("+", "-"):  # More terms, unless the row is set as an equation of its own.
        return both_state and (_is_aligned(gap, row) or gap[0].text.startswith("gather"))
    if both_state:
        is_indented = {"newline", "amp"} <= kinds
        return not is_indented or "amp" in last.before or _is_aligned([], row)
    is_wide = "amp" in kinds or any(token.text == "\\qquad" for token in gap)
    is_beside = is_wide and "newline" not in kinds
    return is_beside or last.is_comment or is_condition(piece) or _tends(piece)


def _ends_sentence(last: Statement, gap: list[Token], piece: Statement, both_state: bool) -> bool:
    """Whether punctuation ends the statement, and does not stand in a number or a list."""
    before, first = last.tokens[-1], piece.tokens[0]
    if before.kind == first.kind == "number" and gap[0].end == first.start:
        return False  # 1,000 and 0,5 are for the grammar to refuse.
    is_counted = before.kind == "dots" or "dots" in _kinds(piece.tokens)
    is_spaced = any(token.kind in LAYOUT for token in gap)
    return both_state or (is_spaced and not is_counted and first.kind not in ("+", "-"))


def _is_aligned(gap: list[Token], row: list[Token]) -> bool:
    """Whether the row has a left side of its own, before the & of its equals sign."""
    kinds = _kinds(row)
    sign = next(i for i, kind in enumerate(kinds) if kind in STATING)
    is_indented = "newline" in _kinds(gap) and gap[-1].kind != "newline"
    return "amp" in kinds[sign - 1 : sign + 2] and not is_indented


def _tends(piece: Statement) -> bool:
    return [token.kind for token in piece.tokens if token.kind not in "()"][1:2] == ["to"]


def is_condition(piece: Statement) -> bool:
    """Whether it is a condition in brackets, such as ``(x > 0)``."""
    return piece.kinds() == ["(", ")"] and (Statement(piece.tokens[1:-1]).states or _tends(piece))


def _joined(last: Statement, gap: list[Token], piece: Statement, row: list[Token]) -> list[Token]:
    first, kinds = piece.tokens[0], _kinds(gap)
    is_open = _is_unfinished(last.tokens)
    if first.kind == "-" and last.states and Statement(row).states and not is_open:
        is_continued = "newline" in kinds and (
            gap[-1].kind != "newline" or gap[0].text.startswith(("multline", "split"))
        )
        if not is_continued and {"newline", "quad"} & set(kinds):
            return [*last.tokens, first._replace(kind="bad", text=UNCLEAR), *piece.tokens]
    if first.kind in (*STATING, "for") or last.tokens[-1].kind == "for":
        gap = [token for token in gap if token.kind not in PUNCTUATION]
    return [*last.tokens, *gap, *piece.tokens]


def _cleaned(statement: Statement, source: str) -> Statement:
    """Without layout. A sign that is repeated after a line break is one sign."""
    kept: list[Token] = []
    is_broken = False
    for token in statement.tokens:
        if token.kind in LAYOUT:
            is_broken |= token.kind == "newline"
            continue
        if kept and kept[-1].kind in REPEATED and _is_unfinished(kept):
            is_pasted = "\\" not in source and "\n" in source[kept[-1].end : token.start]
            if (is_broken or is_pasted or token.kind == "for") and token.kind == kept[-1].kind:
                is_broken = False
                continue
            if is_broken and (kept[-1].kind, token.kind) == ("-", "+"):
                token = token._replace(kind="bad", text="the signs around a line break differ")
        kept.append(token)
        is_broken = False
    return Statement(kept, statement.before)
