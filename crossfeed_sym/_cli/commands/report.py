"""Write a document for pdflatex: the verdicts, the errata, the derivations and the new results.

It takes the same selection as verify, and has its exit status. A .md file gets the errata alone.

examples:
  crossfeed report checked.tex paper.tex
  crossfeed report all.tex
  crossfeed report appendix.tex thesis:B
  crossfeed report mine.tex my_paper.py
"""

import argparse
from typing import Any

from crossfeed_sym._cli.commands import verify
from crossfeed_sym._cli.options import call

HELP = "write the verified derivations as a LaTeX document"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE.tex", help="the file to write")
    verify.configure(parser)


def run(args: argparse.Namespace) -> Any:
    return call(args, args.file, *args.targets, file=None, targets=None)
