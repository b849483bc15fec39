"""Flags that several commands share, and how flags become keywords."""

import argparse
from collections.abc import Iterable
from typing import Any

import crossfeed_sym
from crossfeed_sym._coexistence.model.events import EVENTS
from crossfeed_sym._coexistence.model.models import MODELS
from crossfeed_sym._laws.names import law_help

LAWS = law_help()


def listed(registry: Iterable[str]) -> str:
    """The first name is the default."""
    default, *others, last = registry
    return f"{default} (default), {', '.join(others)} or {last}"


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", default="independent", help=listed(MODELS))
    parser.add_argument(
        "--second",
        metavar="LAW",
        help="law of the second-order terms (default: the first-order law),"
        " or of the factor in a tree model (default: uniform)",
    )
    parser.add_argument("--event", default="coexistence", help=listed(EVENTS))
    parser.add_argument(
        "--species", type=int, metavar="N", help="default: 2 for coexistence, else 3"
    )


def add_given(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--given",
        action="append",
        metavar="EVENT",
        help="condition on this event; several, repeated or with commas, give a result for each",
    )


def add_digits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--digits", type=int, default=15, metavar="N", help="significant digits (default: 15)"
    )


def call(args: argparse.Namespace, *words: Any, **changes: Any) -> Any:
    """The command's function, with the flags as keywords. None leaves a keyword at its default."""
    flags = {name: value for name, value in (vars(args) | changes).items() if value is not None}
    given = {
        name: flags[name] for name in flags.keys() - {"command", "format", "run", "show_early"}
    }
    return getattr(crossfeed_sym, args.command)(*words, **given)
