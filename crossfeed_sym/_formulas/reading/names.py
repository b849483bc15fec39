"""Names with their scripts and accents, and whether a bracket after one is its argument."""

from difflib import get_close_matches
from typing import Any, ClassVar

import sympy as sp

from crossfeed_sym._core.errors import unknown
from crossfeed_sym._core.spelling import letters, name_parts
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._formulas.reading.brackets import Bracket, applied_to, as_arguments, shape
from crossfeed_sym._formulas.reading.functions import NAMES
from crossfeed_sym._formulas.reading.grammar import CLOSERS, Grammar, raised
from crossfeed_sym._formulas.reading.notation import ARGUMENT, DELAY, FORMULA, OWN, SHIFT
from crossfeed_sym._formulas.reading.scripts import Scripts
from crossfeed_sym._formulas.reading.signs import SUFFIXES
from crossfeed_sym._formulas.reading.tokens import Token
from crossfeed_sym._formulas.terms import is_scalar

# Before a bracket these letters are as likely to be functions as factors.
FUNCTION_LETTERS = (*"fghBEFGHIJKOPWY", "Phi", "phi", "psi", "Psi")
OF_RANDOM = ("V", "D", "M", "sigma", "mu")  # These are functions before an X, a Y or a Z.
OF_MATRICES = ("det", "tr", "Tr", "trace", "rank")
NAMELIKE = ("name", "symbol", "accent", "prose", "operator")
ENDS_OPERAND = (*NAMELIKE, "number", "constant", ")", "]", "}", "prime", "!", "rvert")


class Names(Scripts):
    ATOMS: ClassVar[dict[str, str]] = Grammar.ATOMS | {
        **dict.fromkeys(("name", "symbol", "constant", "accent", "prose"), "name"),
        **{"operator": "operator", "{": "bracket", "(": "bracket", "[": "bracket"},
    }
    ahead: tuple[Token, Any, int] | None = None  # a bracket that has been read, and what it left

    def group(self) -> Any:
        if self.ahead and self.ahead[0] is self.peek():
            _, value, left = self.ahead
            self.index = len(self.tokens) - left
            return value
        return super().group()

    def look_ahead(self) -> Any:
        """The bracket that follows, which is not read a second time if it is a factor."""
        start, token = self.index, self.peek()
        self.mark_condition()
        value = self.group()
        self.ahead, self.index = (token, value, len(self.tokens) - self.index), start
        return value

    def mark_condition(self) -> None:
        """The bar of ``P(A|B)`` is the one that no other bar closes."""
        places: list[int] = []
        ahead = 1
        while ahead < self.past(0) - 1 and len(places) < 9:
            places += [ahead] * (self.peek(ahead).kind == "|")
            ahead = self.past(ahead)
        for ahead in places[::2] if len(places) % 2 else ():
            if self.peek(ahead - 1).kind in ENDS_OPERAND:
                self.tokens[self.index + ahead] = self.peek(ahead)._replace(kind="mid")
                return

    def bracket(self) -> Any:
        token, end = self.peek(), self.past(0)
        inside = self.tokens[self.index + 1 : self.index + end - 1]
        if self.at("{") and inside and self.past_name(1) == end - 1 and self.latex:
            is_raised = self.peek(end).kind == "^" and "^" in self.kinds(1, end)
            if not is_raised:  # Braces that a macro left around a name.
                self.tokens[self.index : self.index + end] = inside
                return self.atom()
        if self.at_species():
            self.index += end
            return self.scripted(terms.operator("[]", sp.Symbol("".join(t.text for t in inside))))
        value = self.group()
        if not is_scalar(value):
            return value
        is_entry = token.kind == "(" and self.at("_") and self.notation.opaque  # (Ax)_i
        return self.scripted(value) if is_entry else self.marked(token, value)

    def at_species(self) -> bool:
        """A concentration: [ES] is not [E][S]."""
        inside = self.tokens[self.index + 1 : self.index + self.past(0) - 1]
        is_species = inside and all(
            t.kind in ("name", "symbol") and t.text.isupper() for t in inside
        )
        return bool(self.at("[") and is_species and self.notation.opaque and self.closer != "]")

    def name(self) -> sp.Expr:
        token = self.peek()
        if token.kind == "name" and self.peek(1).kind == "(" and token.text in ("Gamma", "zeta"):
            return self.applied(self.take(), token.text.lower())
        if token.text == "W" and self.peek(1).kind == "_" and self.peek(3).kind == "-":
            return self.function(self.take())
        is_exponent = self.peek(-1).kind == "^" and self.index > 0
        head = self.head()
        if token.text in ("Delta", "d") and self.may_be_change(head, token.text == "Delta"):
            return self.change(token, head)
        exponent = self.exponent_before_argument(head)
        if exponent is not None:
            value = self.group()
            if is_scalar(exponent) and exponent.is_Integer and exponent > 0:
                return self.build(token, raised, applied_to(head, value, False), exponent)
            inverse = terms.operator("power", head, exponent)  # f^{-1}(x)
            return terms.called(inverse, *as_arguments(value))
        if self.at("(", "["):
            value = self.called(token, head, is_exponent)
            return head if value is None else value
        if self.mode == "survey":
            self.notation.alone.add(head)
        return head

    def head(self) -> sp.Expr:
        """A name with all that is written above and below it."""
        token = self.take()
        if token.kind == "prose":
            return self.scripted(self.opaque(token, terms.prose(token.text)))
        if token.kind == "operator":
            return sp.Symbol(token.text)
        if token.kind == "accent":
            return self.accented(token)
        return self.marked(token, self.named(token))

    def under_accent(self) -> Any:
        if not self.at("{", "number", *NAMELIKE):
            raise self.error("expected a letter under the accent")
        is_name = self.at("{") and self.past_name(1) == self.past(0) - 1
        if is_name and "^" not in self.kinds(1, self.past(0)):  # Its braces are idle.
            del self.tokens[self.index + self.past(0) - 1], self.tokens[self.index]
        if self.at(*NAMELIKE):
            return self.head()
        return Grammar.group(self) if self.at("{") else self.number()

    def accented(self, token: Token) -> sp.Expr:
        """A letter with one accent is a symbol; anything else under one is opaque."""
        with self.nested():
            inner = self.under_accent()
        parts = name_parts(inner.name) if getattr(inner, "is_Symbol", False) else None
        suffix = SUFFIXES.get(token.text)
        if parts and suffix and not parts[1] and len(letters(parts[0])) == 1:
            name = "_".join(filter(None, (parts[0] + suffix, parts[2])))
            return sp.Symbol(self.notation.spelt(name))
        if token.text in terms.DOTS:
            self.notation.varying.add(inner)
        return self.scripted(self.opaque(token, terms.operator(token.text, inner)))

    def may_be_change(self, head: sp.Expr, is_delta: bool) -> bool:
        """Whether a Delta or a d stands before an operand, and is not known to be a number."""
        subscript = str(head).partition("_")[2]
        start = self.past(1) if is_delta and self.at("^") else 0  # The second difference.
        acts = self.peek(start).kind in (*NAMELIKE, "(", "[", "{", "function") and head.is_Symbol
        if not acts or not self.notation.opaque or subscript[:1].isdigit():
            return False
        if not is_delta and (subscript or self.at_differential()):
            return False
        if self.mode == "survey":
            return is_delta or not self.at("(", "[")
        return not self.notation.is_alone(head)

    def change(self, token: Token, head: sp.Expr) -> sp.Expr:
        """``\\Delta p``, or a differential ``dp`` outside any integral or derivative."""
        if token.text == "d" and self.mode != "survey":
            self.doubts.append("d may be a number or a differential; if a number, assume d real")
            if self.mode != "other":
                return head
        order = self.script() if self.accept("^") else sp.S.One
        if not (order.is_Integer and 0 < order < 10):
            raise self.error("expected the order of the difference", token)
        term, subscript = self.operand(), str(head).partition("_")[2]
        for _ in range(order):
            term = terms.operator(token.text, term, *[terms.prose(subscript)] * bool(subscript))
        return term

    def at_differential(self) -> bool:
        return False

    def operand(self) -> Any:
        """What a prefix acts on. Only for time is it plain that Δt^2 is the square of Δt."""
        with self.nested():
            return self.atom() if self.peek().text == "t" else self.power()

    def exponent_before_argument(self, head: sp.Expr) -> Any:
        """The 2 of ``N^2(t)``."""
        if not self.at("^") or not self.notation.opaque or head.is_number:
            return None
        end = self.past(1)
        inside = self.kinds(end + 1, self.past(end) - 1)
        is_argument = self.past_name(end + 1) == self.past(end) - 1 and "^" not in inside
        is_known = ARGUMENT in self.notation.brackets[head] and head not in self.notation.alone
        if self.peek(end).kind != "(" or not inside or not (is_argument or is_known):
            return None
        self.take()
        return self.script()

    def called(self, token: Token, head: sp.Expr, is_exponent: bool) -> sp.Expr | None:
        """The name at the arguments that follow; None if the bracket is a factor."""
        if head.is_number:  # E(X), I(t) and pi(x) are no multiples of a constant.
            if token.kind != "name" or token.text not in ("E", "I", "e", "pi"):
                return None
            is_number = head in self.notation.alone and self.mode != "survey"
            head = sp.Symbol(token.text)
            self.notation.alone |= {head} if is_number else set()
        if token.text in "kK" and self.at_species():  # A rate constant, as in k_1[S].
            return None
        bracket = self.bracket_after(head)
        if not self.notation.opaque:
            self.require_factor(token, head, bracket)
            return None
        if self.mode == "survey":
            self.notation.brackets[head].add(bracket.holds)
            is_number = is_exponent or token.text in ("e", "pi")
            if bracket.holds == OWN or (is_number and bracket.holds != ARGUMENT):
                self.notation.alone.add(head)
                return None
        elif not self.acts(token, head, bracket):
            return None
        self.group()
        term = self.build(token, applied_to, head, bracket.value, bracket.is_square)
        return self.marked(token, term)

    def bracket_after(self, head: sp.Expr) -> Bracket:
        is_square, is_spaced = self.at("["), bool(self.gap())
        inside = self.kinds(1, self.past(0) - 1)
        value, after = self.look_ahead(), self.peek(self.past(0)).kind
        is_scale = inside[:1] == ["number"] and (str(head).endswith("_0") or after == "^")
        return Bracket(value, shape(head, value, inside, after), is_square, is_spaced or is_scale)

    def acts(self, token: Token, head: sp.Expr, bracket: Bracket) -> bool:
        """Whether the name is a function of the bracket. A doubt or a guess is noted."""
        name = str(head) if head.is_Symbol else formula_text(head)
        acts, is_doubtful = self.weigh(token, head, bracket)
        if is_doubtful:
            cure = f"for a factor write {name}*(...)"
            self.doubts.append(f"{name} may be a function or a factor; {cure}")
            acts ^= self.mode == "other"
        if acts:
            is_long = _is_word(head) and len(name) > 3
            if is_long and get_close_matches(name.lower(), NAMES, cutoff=0.85):  # Misspelt.
                raise self.error(str(unknown("function", name, NAMES)), token)
        elif bracket.holds != OWN:
            is_like_call = bracket.holds == DELAY or (name, bracket.holds) == ("pi", SHIFT)
            if is_like_call or not self.notation.is_alone(head):
                self.remarks.append(f"{name}(...) was read as a product, not as a function.")
        return acts

    def weigh(self, token: Token, head: sp.Expr, bracket: Bracket) -> tuple[bool, bool]:
        """`Notation.is_function`, and two doubts of a square bracket after what stands alone."""
        holds, looks_so = bracket.holds, _looks_like_function(token, head, bracket)
        acts, is_doubtful = self.notation.is_function(head, holds, looks_so)
        if bracket.is_square and head in self.notation.alone:
            if holds in (SHIFT, DELAY) and not self.latex:  # x[t + 1] may index the whole x.
                return False, True
            is_doubtful |= token.text in "EP" and holds == FORMULA  # E[X + Y]
        return acts, is_doubtful

    def require_factor(self, token: Token, head: sp.Expr, bracket: Bracket) -> None:
        """Where only numbers will do: ``eta(7 - 2eta)`` is a product, but ``f(x)`` is not."""
        name, holds, earlier = token.text[:40], bracket.holds, self.notation.brackets[head]
        if len(letters(name)) > 1 and name.isalpha() and not self.latex and token.kind == "name":
            hint = str(unknown("function", name, NAMES)).partition("; choose")[0]
            raise self.error(f"{hint} (for a product write {name}*(...))", token)
        is_lone = self.peek(2).kind in (")", "]") and self.peek(1).kind in ("name", "number")
        is_letter = name in FUNCTION_LETTERS and (bracket.is_square or name not in "EIO")
        is_call = (
            (is_lone and holds == ARGUMENT)
            or (is_letter and holds != OWN)
            or (holds == DELAY and DELAY in earlier)
        )
        if is_call and token.kind == "name" and not self.gap():
            cure = f"for a product write {head}*(...); for a function write out its formula"
            raise self.error(f"{head}(...) is ambiguous: {cure}", token)
        earlier.add(holds)

    def operator(self) -> sp.Expr:
        """``\\mathbb{E}_\\pi[X]``, ``Var(X)`` and ``\\det A``."""
        token, scripts, start = self.take(), {}, self.index
        while self.at("_", "^") and self.peek().kind not in scripts:
            sign = self.take().kind
            scripts[sign] = self.raw_script()
        if not self.at_factor() and token.text[1:] and "_" not in scripts:  # As in tr^2 - 4 det.
            self.index = start
            return sp.Symbol(token.text)
        outer, self.in_matrices = self.in_matrices, token.text in OF_MATRICES
        if self.at(*CLOSERS):
            self.mark_condition()
            arguments = self.items(CLOSERS[self.take().kind])
        else:
            arguments = [self.bare_argument(token, "")]
        self.in_matrices = outer
        if token.text in OF_MATRICES[:-1] and getattr(arguments[0], "is_Matrix", False):
            return self.build(token, sp.det if token.text == "det" else sp.trace, *arguments)
        term = terms.operator(token.text, *arguments)
        for sign, script in sorted(scripts.items()):
            term = terms.operator({"_": "under", "^": "above"}[sign], term, script)
        return self.opaque(token, term)


def _is_word(head: sp.Expr) -> bool:
    name = head.name if head.is_Symbol else ""
    return name.isalpha() and len(letters((name_parts(name) or name)[0])) > 1


def _looks_like_function(token: Token, head: sp.Expr, bracket: Bracket) -> bool:
    """By its spelling alone, which counts only where the use of the name does not tell."""
    if bracket.is_square or _is_word(head) or token.kind in ("prose", "operator"):
        return True
    if token.text in ("E", "P", "Ocal", "o"):
        return True
    if token.text in FUNCTION_LETTERS:
        return not bracket.is_like_factor
    return token.text in OF_RANDOM and bracket.is_random
