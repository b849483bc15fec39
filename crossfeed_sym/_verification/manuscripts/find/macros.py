"""The author's macros, expanded by substitution. Nothing of TeX is run."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._verification.manuscripts.find.pieces import Place
from crossfeed_sym._verification.manuscripts.find.tokens import Stream, Token, spelled, tokens

MAX_GROWTH, MAX_TOKENS = 50_000, 2_000_000  # From the macros on one line, and from all.
# A style may restyle these, and they still mean what they did.
FIXED = re.compile(
    r"\\(?:begin|end|label|tag|input|include|caption|chapter|(?:sub)*section|item|par|left|right"
    r"|[dt]?frac|sqrt|sum|prod|int|lim|exp|log|ln|[][()\\])"
)
CONDITIONAL = re.compile(r"\\if(?:x|num|dim|odd|case|cat|[mhv]mode|defined|csname|pdf|\w*tex)?")


@dataclass(frozen=True)
class Parameter:
    default: list[Token] | None = None  # If it is optional.
    end: str = ""  # If a delimiter ends it.


@dataclass(frozen=True)
class Macro:
    body: list[Token]
    parameters: tuple[Parameter, ...] = ()
    opening: tuple[str, ...] = ()  # Tokens that may stand before the arguments, and are dropped.
    fault: str = ""


class Macros:
    def __init__(self) -> None:
        self.known = {r"\hbar": Macro(list(tokens(r"\bar{h}", "")))}
        self.switches = {r"\iftrue": True, r"\iffalse": False}
        self._growth = self._total = 0
        self._outermost, self._place = "", Place("", 0)
        commands = ["newcommand", "renewcommand", "DeclareRobustCommand", "newrobustcmd"]
        self._definers: dict[str, Callable[[Stream], None]] = {
            **{f"\\{name}": self._command for name in commands},
            **{f"\\{kind}def": self._def for kind in ("", "g", "e", "x")},
            **{f"\\{kind}newenvironment": self._environment for kind in ("", "re")},
            **{f"\\{k}DocumentCommand": self._document for k in ("New", "Renew", "Declare")},
            r"\providecommand": partial(self._command, replaces=False),
            r"\DeclareMathOperator": self._operator,
            r"\DeclarePairedDelimiter": self._delimiters,
            r"\let": self._let,
            r"\newif": self._switch,
        }

    def next(self, stream: Stream) -> Token | None:
        """The next token that is no macro, definition or switch of the author's."""
        while token := stream.take():
            if token.kind != "command":
                return token
            if token.text in self.known:
                self.expand(token.text, token, stream)
            elif not self.define(token, stream):
                return token
        return None

    def define(self, token: Token, stream: Stream) -> bool:
        """Take in the definition or the switch that this token begins, if it does."""
        name = token.text
        if name in self._definers:
            self._definers[name](stream)
        elif name in self.switches:
            stream.put_back(self._branches(stream)[not self.switches[name]])
        elif (m := re.fullmatch(r"\\(\w+)(true|false)", name)) and f"\\if{m[1]}" in self.switches:
            self.switches[f"\\if{m[1]}"] = m[2] == "true"
        else:
            return False
        return True

    def expand(self, name: str, call: Token, stream: Stream) -> None:
        macro = self.known[name]
        if not call.origin:
            if call.place != self._place:
                self._growth = 0
            self._outermost, self._place = name, call.place
        if fault := macro.fault or f"the macro {name} refers to itself" * (name in call.origin):
            stream.put_back([Token("fault", fault, call.place)])
            return
        for text in macro.opening:
            stream.accept(text)
        arguments = {f"#{k}": _argument(p, stream) for k, p in enumerate(macro.parameters, 1)}
        origin = call.origin | {name}
        found: list[Token] = []
        for token in macro.body:
            if token.text in arguments:
                found += arguments[token.text]
            else:
                found.append(Token(token.kind, token.text.replace("##", "#"), call.place, origin))
            if len(found) > MAX_GROWTH:
                break
        self._growth += len(found) + 1
        self._total += len(found) + 1
        self._keep_within_limit(call)
        if self._growth > MAX_GROWTH:
            fault = f"the macro {self._outermost} expands to more than {MAX_GROWTH:,} tokens"
            self.known[self._outermost], self._growth = Macro([], fault=fault), 0
            stream.pending = [token for token in stream.pending if not token.origin]
            found = [Token("fault", fault, call.place)]
        stream.put_back(found)

    def _set(self, name: str, macro: Macro) -> None:
        is_internal = any(t.kind == "command" and "@" in t.text for t in macro.body)
        if name.startswith("\\") and not (FIXED.fullmatch(name) or is_internal):
            self.known[name] = macro

    def _command(self, stream: Stream, replaces: bool = True) -> None:
        stream.accept("*")
        name, parameters = stream.name(), _parameters(stream)
        macro = Macro(stream.argument(), parameters)
        if replaces or name not in self.known:
            self._set(name, macro)

    def _environment(self, stream: Stream) -> None:
        stream.accept("*")
        name, parameters = stream.name(), _parameters(stream)
        self._set(f"\\begin{{{name}}}", Macro(stream.argument(), parameters))
        self._set(f"\\end{{{name}}}", Macro(stream.argument()))

    def _document(self, stream: Stream) -> None:
        name, kinds = stream.name(), Stream(stream.argument())
        parameters, fault = [], ""
        while kind := kinds.name():
            if kind not in ("m", "O"):
                fault = f"the macro {name} has an argument of a kind other than m and O"
            parameters.append(Parameter(kinds.argument() if kind == "O" else None))
        self._set(name, Macro(stream.argument(), tuple(parameters), fault=fault))

    def _def(self, stream: Stream) -> None:
        name = stream.name()
        opening: list[str] = []
        parameters: list[Parameter] = []
        for token in stream.until("{"):
            if token.text[0] == "#":
                parameters.append(Parameter())
            elif parameters:
                parameters[-1] = Parameter(end=parameters[-1].end or token.text.strip())
            elif token.kind != "space":
                opening.append(token.text)
        self._set(name, Macro(stream.until("}"), tuple(parameters), tuple(opening)))

    def _let(self, stream: Stream) -> None:
        name = stream.name()
        stream.accept("=")
        meaning = stream.argument()
        if (other := spelled(meaning)) in self.known:
            self._set(name, self.known[other])
        elif other in (r"\relax", r"\undefined"):
            self.known.pop(name, None)
        elif other in self.switches:
            self.switches[name] = self.switches[other]
        else:  # It keeps this meaning, whatever becomes of the other name.
            self._set(name, Macro([token._replace(kind="primitive") for token in meaning]))

    def _operator(self, stream: Stream) -> None:
        stream.accept("*")
        name = stream.name()
        self._set(name, Macro(list(tokens(f"\\operatorname{{{stream.name()}}}", ""))))

    def _delimiters(self, stream: Stream) -> None:
        name, left, right = stream.name(), stream.name(), stream.name()
        body = list(tokens(f"\\left{left} #2\\right{right} ", ""))
        self._set(name, Macro(body, (Parameter([]), Parameter()), ("*",)))

    def _switch(self, stream: Stream) -> None:
        self.switches[stream.name()] = False

    def _branches(self, stream: Stream) -> tuple[list[Token], list[Token]]:
        """The tokens of a conditional before and after its else."""
        branches: tuple[list[Token], list[Token]] = ([], [])
        depth, is_else = 0, False
        while (token := stream.take()) and (depth or token.text != r"\fi"):
            self._total += 1
            if depth == 0 and token.text == r"\else":
                is_else = True
                continue
            branches[is_else].append(token)
            opens = token.text in self.switches or CONDITIONAL.fullmatch(token.text)
            depth += bool(opens) - (token.text == r"\fi")
            self._keep_within_limit(token)
        if token is None and (rest := branches[0] + branches[1]):
            stream.put_back([Token("fault", "a conditional is never closed", rest[0].place)])
        return branches

    def _keep_within_limit(self, token: Token) -> None:
        if self._total > MAX_TOKENS:
            raise InputError(f"{token.place}: the macros expand to more than {MAX_TOKENS:,} tokens")


def _parameters(stream: Stream) -> tuple[Parameter, ...]:
    count = spelled(stream.optional() or [])
    if not re.fullmatch("[1-9]", count):
        return ()
    return (Parameter(stream.optional()), *[Parameter()] * (int(count) - 1))


def _argument(parameter: Parameter, stream: Stream) -> list[Token]:
    if parameter.default is not None:
        given = stream.optional()
        return parameter.default if given is None else given
    return stream.until(parameter.end) if parameter.end else stream.argument()
