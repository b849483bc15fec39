"""What is written above and below a name: subscripts, stars, primes and labels."""

import re
from itertools import pairwise
from typing import Any

import sympy as sp

from crossfeed_sym._core.spelling import CONSTANTS, letters
from crossfeed_sym._formulas import terms
from crossfeed_sym._formulas.reading.grammar import Grammar
from crossfeed_sym._formulas.reading.tokens import Token

SIGN_WORDS = {"+": "plus", "-": "minus", "*": "star"}
MARKS = {"†": "dagger", "\\dagger": "dagger", "\\circ": "circ", "+": "plus", "-": "minus"}


class Scripts(Grammar):
    counted: tuple[str, ...] = ()  # the indices of the open sums

    def named(self, token: Token) -> sp.Expr:
        name = "lam" if token.text in ("lambda", "lamda") else token.text
        raised, subscripts = self.early_superscript(name), []
        while self.accept("_"):
            subscripts.append(self.subscript())
        self.tokens[self.index : self.index] = raised
        if token.kind == "name" and len(letters(name)) == 1 and self.accept_star():
            name += "star"
        is_letter = token.kind == "symbol" or (self.latex and token.text in ("E", "I", "Pi"))
        if not subscripts and name in CONSTANTS and (token.kind == "constant" or not is_letter):
            return self.constant(name)
        name = token.text if token.kind == "symbol" else name
        if all(isinstance(subscript, str) for subscript in subscripts):
            return sp.Symbol(self.notation.spelt("_".join([name, *subscripts])))
        if subscripts[1:]:
            raise self.error("expected one subscript", token)
        return self.opaque(token, terms.sequence(name, *map(terms.quoted, subscripts[0])))

    def constant(self, name: str) -> sp.Expr:
        """Where the text gives e or pi a value of its own, each is read both ways."""
        value = getattr(sp.S, CONSTANTS[name])
        exponent = "".join(self.peek(ahead).text for ahead in range(1, self.past(1)))
        is_exponential = name == "e" and self.at("^") and not exponent.strip("{}").isdigit()
        if value not in self.notation.valued or is_exponential:
            return value
        self.doubts.append(f"{name} is read as a variable, since the text gives it a value")
        return value if self.mode == "other" else sp.Symbol(name)

    def early_superscript(self, name: str) -> list[Token]:
        """Take out the superscript of ``x^2_1`` or ``x'_1``, which belongs after the subscript."""
        width = 0
        while self.peek(width).kind == "prime":
            width += 1
        if self.at("^") and name != "e" and (self.peek(1).kind != "name" or self.latex):
            width = self.past(1) if self.peek(1).kind == "{" else 2
        if self.peek(width).kind != "_" or self.peek(1).kind == "function":
            return []
        return [self.tokens.pop(self.index) for _ in range(width)]

    def accept_star(self) -> bool:
        """The mark of an equilibrium, as in ``N^*`` and ``N^{*2}``."""
        for star in ("^*", "^{*}{}", "^{*}", "^{*"):
            if self.peek().text == "^" and all(self.peek(i).kind == k for i, k in enumerate(star)):
                if star == "^{*":
                    del self.tokens[self.index + 2]
                else:
                    self.index += len(star)
                return True
        return False

    def subscript(self) -> Any:
        """Letters and digits, which are part of the name; or else a list of indices."""
        end = self.past(0)
        is_group = self.at("{", "(")
        while not (is_group or self.latex) and self.peek(end).kind == "name":  # a_1b
            joined, following = self.peek(end), self.peek(end + 1).kind
            if joined.start != self.peek(end - 1).end or not joined.text.isascii():
                break
            if following == "_" and len(joined.text) == 1:  # x_1x_2
                break
            end += 1
        parts = self.tokens[self.index + is_group : self.index + end - is_group]
        name = "".join("_" if part.kind in (",", "to") else self.lowered(part) for part in parts)
        self.notation.free_indices |= {part.text for part in parts} - set(self.counted)
        name = SIGN_WORDS.get(parts[0].kind, name) if len(parts) == 1 else name
        is_closed = self.peek(end - 1).kind in ("}", ")") or not is_group
        is_plain = not any(part.kind in ("_", "accent") or "." in part.text[:2] for part in parts)
        if is_closed and is_plain and re.fullmatch(r"[A-Za-z0-9]+(?:[_ .][A-Za-z0-9]+)*\.?", name):
            self.index += end
            return re.sub("[ .]", "", name)
        pairs = pairwise(parts)
        if not is_group or any(
            len(a.text + b.text) == 2 and a.kind == b.kind == "name" for a, b in pairs
        ):
            raise self.error("cannot read this subscript; put commas between its indices")
        return self.items("}" if self.take().kind == "{" else ")")

    def lowered(self, token: Token) -> str:
        """In a subscript an upright i is a letter, and so is each of LaTeX's ``pi``."""
        is_spelt = self.latex and self.source[token.start : token.end] in ("pi", "xi", "mu", "nu")
        is_unit = token.kind == "constant" and token.text == "I"
        return "_".join(token.text) if is_spelt else "i" if is_unit else token.text

    def is_label(self, value: sp.Expr, inside: list[Token]) -> bool:
        """Whether a superscript in brackets is a label, as in ``x^{(2)}`` or ``p^{(t+1)}``."""
        kinds = [token.kind for token in inside]
        if kinds[:1] not in (["("], ["["]) or self.past(2) != len(inside) + 2:
            return False
        is_indices = all(token.text in "ijkl," for token in inside[1:-1])
        if is_indices or kinds[1:-1] in (["number"], ["name"], ["prose"]):
            self.notation.labelled.add(value)
            return True
        if value in self.notation.labelled:
            return kinds[1:-1] in (["name", "+", "number"], ["name", "-", "number"])
        if inside[1].text == "t" and kinds[2] in "+-" and self.notation.opaque and value.is_Symbol:
            self.doubts.append(
                "the superscript may be a power or a label; for a power drop its bracket"
            )
            return self.mode == "other"
        return False

    def raw_script(self) -> sp.Expr:
        """A script that only tells things apart, kept as it is written."""
        first, last = self.peek(), self.peek(self.past(0) - 1)
        self.index += self.past(0)
        if first.kind == "{":
            return terms.prose(self.source[first.end : last.start])
        return terms.prose(first.text)

    def scripted(self, term: sp.Expr) -> sp.Expr:
        """An opaque term with a subscript of its own."""
        token = self.peek()
        if self.accept("_"):
            found = self.subscript()
            if isinstance(found, str):
                pieces = re.findall(r"\d+|[A-Za-z]{3,}|[A-Za-z]", found)
                found = [sp.Integer(p) if p.isdigit() else sp.Symbol(p) for p in pieces]
            term = terms.operator("sub", term, *found)
        return self.marked(token, term)

    def marked(self, token: Token, value: sp.Expr) -> sp.Expr:
        """The value with the primes and labels that follow it: ``p'``, ``x^{(2)}``, ``A^T``."""
        while (mark := self.mark(token, value)) is not None:
            value = self.opaque(token, mark)
        return value

    def mark(self, token: Token, value: sp.Expr) -> sp.Expr | None:
        if self.accept("prime"):
            return terms.operator("prime", value)
        if not self.at("^") or (value.is_number and self.peek(1).kind != "mark"):
            return None
        end = self.past(1)
        inside = self.tokens[self.index + 1 : self.index + end]
        is_braced = inside[:1] and inside[0].kind == "{"
        inside = inside[1:-1] if is_braced else inside
        kinds, text = [t.kind for t in inside], "".join(t.text for t in inside)
        if kinds[:1] == ["prime"]:  # ^\prime and ^{\prime 2}
            del self.tokens[self.index + 1 + bool(is_braced)]
            self.index += (end - 1) * (len(kinds) == 1)
            return terms.operator("prime", value)
        is_name = token.kind not in ("(", "[", "{")
        if self.is_transposed(value, text, end):
            found = terms.operator("transpose", value)
        elif text in MARKS and (
            is_braced or text not in "+-" or self.peek(2).kind not in self.ATOMS
        ):
            found = terms.operator(MARKS[text], value)
        elif kinds == ["*"] and is_name:
            found = terms.operator("star", value)
        elif is_braced and is_name and self.is_label(value, inside):
            self.index += 2
            label = Grammar.group(self)
            if len(inside) > 3 and label.is_Mul:  # (ij) is not (ji).
                label = sp.Tuple(*(sp.Symbol(index.text) for index in inside[1:-1]))
            self.expect("}")
            return terms.operator("label", value, label)
        elif len(inside) == 1 and is_name and self.is_word(inside[0]):
            found = terms.operator("above", value, terms.prose(text))
        else:
            return None
        self.index += end
        return found

    def is_word(self, token: Token) -> bool:
        """An upright word in a superscript is a label: ``x^{\\mathrm{eq}}``."""
        is_upright = re.match(
            r"\\(?:text|mathrm|[mh]box|m(?:ax|in))|\{\s*\\rm", self.source[token.start : token.end]
        )
        return (
            bool(is_upright) and token.kind != "constant" and token.text not in self.notation.words
        )

    def is_transposed(self, value: sp.Expr, text: str, end: int) -> bool:
        """T is an exponent if it is a number elsewhere, or on a base such as ``1 + r``."""
        if text in ("\\top", "\\intercal"):
            return True
        if text != "T" or not self.notation.opaque or self.peek(end).kind == "_":
            return False
        is_matrix = value.is_Symbol or any(x.name[0].isupper() for x in value.free_symbols)
        is_number = self.mode != "survey" and sp.Symbol("T") in self.notation.alone
        return terms.is_array(value) or (is_matrix and not is_number)
