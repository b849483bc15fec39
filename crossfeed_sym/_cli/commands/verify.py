"""Check each step of a manuscript; or derive what the papers print, claim by claim.

A manuscript (.tex, .md, .qmd, .Rmd) is only read, and the exit status is 1 if a step differs.
A derivation file is Python, and is run. Exit status 0 means that every claim has the verdict that
its file records, known errors included.

examples:
  crossfeed verify paper.tex
  crossfeed verify notes.qmd --assume "0 < p < 1" --all
  crossfeed verify thesis:2.15
  crossfeed verify thesis:B gokhale
  crossfeed verify my_paper.py --digits 30
"""

import argparse
import sys
from typing import Any

from crossfeed_sym._cli.options import call

HELP = "check the steps of a manuscript, or re-derive the papers' equations"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "targets",
        nargs="*",
        metavar="FILE_OR_ID",
        help="manuscripts; or derivation files, folders, ID prefixes (default: all)",
    )
    add("--digits", type=int, default=50, metavar="N", help="of numerical checks (default: 50)")
    add("--workers", type=int, metavar="N", help="processes (default: one for each core)")
    add(
        "--assume",
        action="append",
        default=[],
        metavar="CONDITION",
        help="a range or a definition that holds throughout a manuscript; may be repeated",
    )
    add("--all", action="store_true", help="also print the steps that need no attention")


def run(args: argparse.Namespace) -> Any:
    from crossfeed_sym._verification.verify import listener

    token = listener.set(args.show_early if args.format == "text" else None)
    try:
        found = call(args, *args.targets, targets=None)
    finally:
        listener.reset(token)
    if getattr(found, "interrupted", False) and args.format != "text":
        print("crossfeed: interrupted; this is what was finished", file=sys.stderr)
    for gap in getattr(found, "not_read", ()) if args.format == "json" else ():
        print(f"crossfeed: not read: {gap}", file=sys.stderr)  # The list holds only relations.
    return found
