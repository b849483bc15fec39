"""Names with their scripts and accents, and whether a bracket after one is its argument."""

from difflib import get_close_matches
from typing import Any, ClassVar

import sympy as sp

from crossfeed_sym._core.errors import unknown
from crossfeed_sym._core.spelling import ACCENTS, letters, name_parts
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.printing.formula import formula_text
from crossfeed_sym._formulas.reading.functions import NAMES
from crossfeed_sym._formulas.reading.grammar import CLOSERS, Grammar, is_scalar, raised
from crossfeed_sym._formulas.reading.notation import ARGUMENT, DELAY, FORMULA, OWN, PRODUCT, SHIFT
from crossfeed_sym._formulas.reading.scripts import Scripts
from crossfeed_sym._formulas.reading.tokens import Token

# Before a bracket these letters are as likely to be functions as factors.
FUNCTION_LETTERS = (*"fghBEFGHIJKOPWY", "Phi", "phi", "psi", "Psi")
STEPS = ("h", "tau", "delta", "epsilon", "varepsilon", "dt", "dx")  # By these a symbol is shifted.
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
        is_species = all(t.kind in ("name", "symbol") and t.text.isupper() for t in inside)
        if self.at("[") and inside and is_species and self.notation.opaque and self.closer != "]":
            self.index += end  # A concentration: [ES] is not [E][S].
            return self.scripted(terms.operator("[]", sp.Symbol("".join(t.text for t in inside))))
        value = self.group()
        return self.marked(token, value) if is_scalar(value) else value

    def name(self) -> sp.Expr:
        token = self.peek()
        if token.kind == "name" and self.peek(1).kind == "(" and token.text in ("Gamma", "zeta"):
            return self.applied(self.take(), token.text.lower())
        if token.text == "W" and self.peek(1).kind == "_" and self.peek(3).kind == "-":
            return self.function(self.take())
        is_exponent = self.peek(-1).kind == "^" and self.index > 0
        head = self.head()
        if token.text in ("Delta", "d") and (change := self.change(token, head)) is not None:
            return change
        exponent = self.exponent_before_argument(head)
        if exponent is not None:
            value = self.group()
            arguments = list(value) if isinstance(value, sp.Tuple) else [value]
            if is_scalar(exponent) and exponent.is_Integer and exponent > 0:
                return self.build(token, raised, _term(head, arguments, False), exponent)
            return terms.called(terms.operator("power", head, exponent), *arguments)  # f^{-1}(x)
        value = self.called(token, head, is_exponent) if self.at("(", "[") else None
        if value is None:
            if self.mode == "survey" and not self.at("(", "["):
                self.notation.alone.add(head)
            return head
        return value

    def head(self) -> sp.Expr:
        """A name with all that is written above and below it."""
        token = self.take()
        if token.kind == "prose":
            return self.scripted(self.opaque(token, terms.prose(token.text)))
        if token.kind == "operator":
            return sp.Symbol(token.text)
        if token.kind != "accent":
            return self.marked(token, self.named(token))
        if not self.at("{", "number", *NAMELIKE):
            raise self.error("expected a letter under the accent")
        with self.nested():
            is_name = self.at("{") and self.past_name(1) == self.past(0) - 1
            if is_name and "^" not in self.kinds(1, self.past(0)):
                del self.tokens[self.index + self.past(0) - 1], self.tokens[self.index]
            inner = (
                self.head()
                if self.at(*NAMELIKE)
                else Grammar.group(self)
                if self.at("{")
                else self.number()
            )
        parts = name_parts(inner.name) if getattr(inner, "is_Symbol", False) else None
        suffix = next((k for k, command in ACCENTS.items() if command == token.text), "")
        if parts and suffix and not parts[1] and len(letters(parts[0])) == 1:
            name = "_".join(filter(None, (parts[0] + suffix, parts[2])))
            return sp.Symbol(self.notation.spelt(name))
        if token.text in ("dot", "ddot"):
            self.notation.varying.add(inner)
        return self.scripted(self.opaque(token, terms.operator(token.text, inner)))

    def change(self, token: Token, head: sp.Expr) -> sp.Expr | None:
        """``\\Delta p``, or a differential ``dp`` outside any integral or derivative."""
        is_delta, subscript = token.text == "Delta", str(head).partition("_")[2]
        acts = self.at(*NAMELIKE, "(", "[", "{", "function") and head.is_Symbol
        if not acts or not self.notation.opaque or subscript[:1].isdigit():
            return None
        if not is_delta and (subscript or self.at_differential()):
            return None
        if self.mode != "survey":
            if self.notation.is_alone(head):
                return None
            if not is_delta:
                self.doubts.append(
                    "d may be a number or a differential; if a number, assume d real"
                )
                if self.mode != "other":
                    return head
        elif not is_delta and self.at("(", "["):
            return None
        operand = self.operand()
        return terms.operator(token.text, operand, *[terms.prose(subscript)] * bool(subscript))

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
        if head.is_number:  # E(X), I(t) and e(t) are no multiples of a constant.
            if token.kind != "name" or len(token.text) > 1:
                return None
            head = sp.Symbol(token.text)
        is_square, is_spaced = self.at("["), bool(self.gap())
        inside = self.kinds(1, self.past(0) - 1)
        holds = _shape(head, value := self.look_ahead(), inside, self.peek(self.past(0)).kind)
        if not self.notation.opaque:
            self.require_factor(token, head, holds, is_square)
            return None
        is_number = is_exponent or token.text == "e"
        if self.mode == "survey":
            self.notation.brackets[head].add(holds)
            if holds == OWN or (is_number and holds != ARGUMENT):
                self.notation.alone.add(head)
                return None
        elif not self.acts(token, head, holds, is_square, is_spaced):
            return None
        self.group()
        arguments = list(value) if isinstance(value, sp.Tuple) else [value]
        return self.marked(token, self.build(token, _term, head, arguments, is_square))

    def acts(self, token: Token, head: sp.Expr, holds: str, square: bool, spaced: bool) -> bool:
        name = formula_text(head)
        is_word = (
            head.is_Symbol and name.isalpha() and len(letters((name_parts(name) or name)[0])) > 1
        )
        is_letter = token.text in FUNCTION_LETTERS and (token.text in "EP" or not spaced)
        looks_so = square or is_word or is_letter or token.kind in ("prose", "operator")
        looks_so |= token.text in ("Ocal", "o")
        if square and holds in (SHIFT, DELAY) and not self.latex and head in self.notation.alone:
            acts, is_doubtful = False, True
        else:
            acts, is_doubtful = self.notation.is_function(head, holds, looks_so)
        if token.text in "EP" and holds == FORMULA and square and head in self.notation.alone:
            is_doubtful = True
        if is_doubtful:
            self.doubts.append(
                f"{name} may be a function or a factor; for a factor write {name}*(...)"
            )
        acts ^= is_doubtful and self.mode == "other"
        if acts and is_word and name[3:] and get_close_matches(name.lower(), NAMES, cutoff=0.85):
            raise self.error(str(unknown("function", name, NAMES)), token)
        if not acts and holds != OWN and (holds == DELAY or not self.notation.is_alone(head)):
            self.remarks.append(f"{name}(...) was read as a product, not as a function.")
        return acts

    def require_factor(self, token: Token, head: sp.Expr, holds: str, square: bool) -> None:
        """Where only numbers will do: ``eta(7 - 2eta)`` is a product, but ``f(x)`` is not."""
        name, earlier = token.text[:40], self.notation.brackets[head]
        if len(letters(name)) > 1 and name.isalpha() and not self.latex and token.kind == "name":
            hint = str(unknown("function", name, NAMES)).partition("; choose")[0]
            raise self.error(f"{hint} (for a product write {name}*(...))", token)
        is_lone = self.peek(2).kind in (")", "]") and self.peek(1).kind in ("name", "number")
        is_letter = name in FUNCTION_LETTERS and (square or name not in "EIO") and holds != OWN
        is_call = (is_lone and holds == ARGUMENT) or is_letter or holds == DELAY in earlier
        if is_call and token.kind == "name" and not self.gap():
            cure = f"for a product write {head}*(...); for a function write out its formula"
            raise self.error(f"{head}(...) is ambiguous: {cure}", token)
        earlier.add(holds)

    def operator(self) -> sp.Expr:
        """``\\mathbb{E}_\\pi[X]``, ``Var(X)`` and ``\\det A``."""
        token, scripts = self.take(), {}
        while self.at("_", "^") and self.peek().kind not in scripts:
            sign = self.take().kind
            scripts[sign] = self.raw_script()
        if self.at(*CLOSERS):
            self.mark_condition()
            arguments = self.items(CLOSERS[self.take().kind])
        else:
            arguments = [self.bare_argument(token, "")]
        term = terms.operator(token.text, *arguments)
        for sign, script in sorted(scripts.items()):
            term = terms.operator({"_": "under", "^": "above"}[sign], term, script)
        return self.opaque(token, term)


def _shape(head: sp.Expr, value: Any, inside: list[str], after: str) -> str:
    """What a bracket holds. ``inside`` has the kinds of its tokens, and ``after`` of the next."""
    if not is_scalar(value) or terms.is_operator(value, "|", "cap", "cup"):
        return ARGUMENT
    if _holds(value, head):
        return OWN
    is_single = not {"+", "-", "*", "/", "frac"} & set(inside)
    if value.is_Number and value.is_finite and after == "^":
        return FORMULA
    if value.is_Number and value.is_finite:
        return ARGUMENT if inside == ["number"] else FORMULA if "+" in inside else PRODUCT
    if is_single and (value.is_Atom or terms.kind(value)):
        return ARGUMENT
    if not {"+", "-"} & set(inside[1:]):
        return FORMULA if after == "^" else PRODUCT
    parts = sp.Add.make_args(value)
    if sp.Symbol("t") in parts and parts[1:]:
        return DELAY
    steps = [part for part in parts if _is_step(part.as_coeff_Mul()[1])]
    others = [part for part in parts if part not in steps]
    is_shifted = steps and len(others) == 1 and others[0].is_Symbol and inside[0] != "number"
    return SHIFT if is_shifted else FORMULA


def _holds(value: sp.Expr, head: sp.Expr) -> bool:
    return value == head or (not terms.kind(value) and any(_holds(a, head) for a in value.args))


def _is_step(part: sp.Expr) -> bool:
    return part == 1 or (part.is_Symbol and part.name in STEPS) or terms.is_operator(part, "Delta")


def _term(head: sp.Expr, arguments: list[Any], is_square: bool) -> sp.Expr:
    name, whole = str(head), terms.quoted(sp.Tuple(*arguments))
    if name in ("O", "Ocal", "o") and len(arguments) == 1 and not whole.args[0].is_number:
        return terms.operator(name[0], *arguments)
    is_random = any(x.name[0].isupper() for x in whole.free_symbols) or any(
        map(terms.is_opaque, whole.args)
    )
    if name in ("E", "P", "V") and ((is_square and name != "V") or is_random):
        return terms.operator(name, *arguments)
    if is_square and head.is_Symbol and "_" not in name:
        return terms.sequence(name, *whole.args)
    return terms.called(head, *arguments)
