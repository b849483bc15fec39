"""The entry point: parse the arguments, run one command, print its result."""

import argparse
import gc
import io
import json
import os
import pkgutil
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

import crossfeed_sym
from crossfeed_sym._cli import commands
from crossfeed_sym._cli.options import call
from crossfeed_sym._core.deadline import report_unraisable
from crossfeed_sym._core.errors import CrossfeedError, InputError, InterruptedWarning, unknown
from crossfeed_sym._core.progress import say

BAD_INPUT, UNDECIDED, INTERRUPTED = 2, 3, 130
NAMES = [module.name for module in pkgutil.iter_modules(commands.__path__)]


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[:300]}; see '{self.prog} --help'")


def build_parser() -> Parser:
    parser = Parser(
        prog="crossfeed",
        description=(crossfeed_sym.__doc__ or "").partition("\n")[0],
        epilog="Exit status: 0 done or holds, 1 differs, 2 bad input, 3 undecided.",
    )
    parser.add_argument("--version", action="version", version=crossfeed_sym.__version__)
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in NAMES:
        command = import_module(f"{commands.__name__}.{name}")
        subparser = subparsers.add_parser(
            name,
            help=command.HELP,
            description=command.__doc__,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # An abbreviation would break when a flag is added.
        )
        command.configure(subparser)
        formats = getattr(command, "FORMATS", ("text", "latex", "json"))
        subparser.add_argument("--format", choices=formats, default="text", help="default: text")
        subparser.set_defaults(command=name, run=getattr(command, "run", call))
    return parser


def parse(words: Sequence[str]) -> argparse.Namespace:
    if words and not words[0].startswith("-") and words[0] not in NAMES:
        raise unknown("command", words[0], NAMES)
    # A formula or a matrix may begin with a minus; a space stops argparse taking it for a flag.
    words = [f" {w}" if w[:1] == "-" and w[1:2] not in "-" and w != "-h" else w for w in words]
    return build_parser().parse_args(words or ["--help"])


def render(result: Any, style: str) -> str:
    if style == "json":
        return json.dumps(result.to_json(), indent=2, allow_nan=False)
    return str(getattr(result, f"to_{style}")())


def show(text: str) -> None:
    try:
        say(text)
    except BrokenPipeError:  # The reader has gone, as `head` does: stay quiet at exit too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.set_int_max_str_digits(0)  # Exact answers can be long; the readers limit the input.
    try:
        args = parse(sys.argv[1:] if argv is None else argv)
        early: list[str] = []

        def show_early(text: str) -> None:
            """For the first lines of a long result, as they become known."""
            early.append(f"{text}\n")
            show(text)

        args.show_early = show_early
        with warnings.catch_warnings(action="ignore", category=InterruptedWarning):
            result = args.run(args)
        show(render(result, args.format).removeprefix("".join(early)))
        return int(result._exit_status())
    except CrossfeedError as error:
        bad = isinstance(error, InputError)
        print(f"crossfeed: {'error' if bad else 'undecided'}: {error}", file=sys.stderr)
        return BAD_INPUT if bad else UNDECIDED
    except KeyboardInterrupt:
        print("crossfeed: interrupted", file=sys.stderr)
        return INTERRUPTED


def program() -> int:
    """`main` for a process that ends with it, and so need not collect garbage with much care."""
    gc.set_threshold(100_000)
    os.environ.setdefault("SYMPY_CACHE_SIZE", "10000")  # Read when SymPy loads; its own is 1000.
    sys.unraisablehook = report_unraisable
    status = main()
    gc.freeze()  # Else Python walks all of SymPy once more as it exits.
    return status
