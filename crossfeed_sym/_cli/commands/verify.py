"""Derive what the papers print, and say claim by claim whether it holds.

Exit status 0 means that every claim has the verdict that its file records, known errors included.
A derivation file is Python, and is run.

examples:
  crossfeed verify thesis:2.15
  crossfeed verify thesis:B gokhale
  crossfeed verify my_paper.py --digits 30
"""

import argparse
from typing import Any

HELP = "re-derive the papers' equations, or those of your own file"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "targets",
        nargs="*",
        metavar="FILE_OR_ID",
        help="files, folders, ID prefixes (default: all)",
    )
    add("--digits", type=int, default=50, metavar="N", help="of numerical checks (default: 50)")
    add("--workers", type=int, metavar="N", help="processes (default: one for each core)")


def run(args: argparse.Namespace) -> Any:
    from crossfeed_sym._verification.verify import listener, verify

    token = listener.set(args.show_early if args.format == "text" else None)
    try:
        return verify(*args.targets, digits=args.digits, workers=args.workers)
    finally:
        listener.reset(token)
