"""LaTeX for a formula, or for a claim's formula as it should be printed.

A long formula is broken to fit the page. The output needs amsmath and amssymb.

examples:
  crossfeed latex "eta*(7 - 2*eta)/30"
  crossfeed latex thesis:2.41 --format latex
"""

import argparse

HELP = "typeset a formula or a claim"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "formula", metavar="FORMULA_OR_ID", help="plain text, LaTeX or a claim's ID"
    )
