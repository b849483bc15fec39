"""Flags that several commands share."""

import argparse
from collections.abc import Iterable
from typing import Any

from crossfeed_sym._coexistence.model.events import EVENTS
from crossfeed_sym._coexistence.model.models import MODELS
from crossfeed_sym._laws.names import law_help

LAWS = law_help()


def _listed(registry: Iterable[str]) -> str:
    default, *others, last = registry
    return f"{default} (default), {', '.join(others)} or {last}"


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", default="independent", help=_listed(MODELS))
    parser.add_argument(
        "--second",
        metavar="LAW",
        help="law of the second-order terms (default: the first-order law),"
        " or of the factor in a tree model (default: uniform)",
    )
    parser.add_argument("--event", default="coexistence", help=_listed(EVENTS))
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


def conditions(args: argparse.Namespace) -> str | None:
    return None if args.given is None else ",".join(args.given)


def add_digits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--digits", type=int, default=15, metavar="N", help="significant digits (default: 15)"
    )


def model_options(args: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(args, name) for name in ("model", "second", "event", "species")}
